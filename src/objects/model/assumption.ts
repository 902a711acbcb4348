/** What compiled code takes for granted. Whoever changes the fact withdraws it, and the code stops being used. */
export interface Assumption {
  withdraw(): void;
}

/** Withdraws each of the assumptions. */
export function withdrawAll(assumptions: readonly Assumption[]): void {
  for (const assumption of assumptions) assumption.withdraw();
}
