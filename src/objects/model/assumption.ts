/** What compiled code takes for granted. Whoever changes the fact invalidates it, and the code stops being used. */
export interface Assumption {
  invalidate(): void;
}

export function invalidateAll(assumptions: readonly Assumption[]): void {
  for (const assumption of assumptions) assumption.invalidate();
}
