/** What compiled code takes for granted. Whoever changes the fact invalidates it, and the code stops being used. */
export interface Assumption {
  invalidate(): void;
}

export function invalidateAll(assumptions: readonly Assumption[]): void {
  for (const assumption of assumptions) assumption.invalidate();
}

export class WeakAssumption implements Assumption {
  private readonly target: WeakRef<Assumption>;

  constructor(target: Assumption) {
    this.target = new WeakRef(target);
  }

  get isDead(): boolean {
    return this.target.deref() === undefined;
  }

  invalidate(): void {
    this.target.deref()?.invalidate();
  }
}

/** A fact that never changes, such as what `len` is, must not gather dead dependents for ever. */
export function addDependent(dependents: Assumption[], assumption: Assumption): void {
  if (dependents.at(-1) === assumption || dependents.push(assumption) % 256 !== 0) return;
  let count = 0;
  for (const each of dependents) if (!(each instanceof WeakAssumption && each.isDead)) dependents[count++] = each;
  dependents.length = count;
}
