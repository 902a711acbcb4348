/**
 * How many ticks may pass between two looks at the clock, where a limit or a page depends on it. A tick takes anything
 * from a nanosecond to a second, so the count follows the speed that the program has just had.
 *
 *     while True: sorted(million_items)
 */
const PERIOD_MS = 0.03;
const FEWEST = 1;

export class Pace {
  ticks = FEWEST;
  private last = 0;

  constructor(private readonly most: number) {}

  /** Nothing is known of the code that is about to run. */
  restart(): void {
    this.ticks = FEWEST;
  }

  /** A browser's clock is coarse, and often shows no time passing. The count settles all the same. */
  adjust(now: number): void {
    const elapsed = now - this.last;
    this.last = now;
    const factor = elapsed < PERIOD_MS / 2 ? 2 : PERIOD_MS / elapsed;
    this.ticks = Math.max(FEWEST, Math.min(this.most, Math.floor(this.ticks * factor)));
  }
}
