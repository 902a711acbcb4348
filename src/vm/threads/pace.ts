/**
 * How many ticks may pass between two looks at the clock. A tick takes anything from a nanosecond to a second, so where
 * a limit or a page depends on it, the count follows the speed that the program has just had.
 *
 *     while True: sorted(million_items)
 */
import { current } from "../../objects/model/state.ts";
import type { Scheduler } from "./scheduler.ts";

/** How often a busy interpreter asks about descriptors and signals. */
export const POLL_MS = 2;
export const SIGNAL_MS = 25;

const TICKS_ALONE = 20_000;
const TICKS_SHARED = 1000;
const TICKS_AT_FIRST = 500;
const PERIOD_MS = 0.03;
const FEWEST = 1;

export class Pace {
  private ticks = FEWEST;
  private last = 0;
  private hasWorked = false;

  constructor(private readonly scheduler: Scheduler) {}

  /** Nothing is known of the code that is about to run. */
  restart(): void {
    this.ticks = FEWEST;
    current.ticks = Math.min(current.ticks, this.budget());
  }

  /** A browser's clock is coarse, and often shows no time passing. The count settles all the same. */
  lookAtClock(now: number): void {
    if (!this.hasWorked) current.interpreter.host.prepareForWork?.();
    this.hasWorked = true;
    const elapsed = now - this.last;
    this.last = now;
    const factor = elapsed < PERIOD_MS / 2 ? 2 : PERIOD_MS / elapsed;
    this.ticks = Math.max(FEWEST, Math.min(TICKS_ALONE, Math.floor(this.ticks * factor)));
    current.ticks = this.budget();
  }

  budget(): number {
    const { limits, ownsProcess, running } = this.scheduler;
    const isPunctual = limits.guard !== null || (!ownsProcess && running?.isSynchronous === false);
    return isPunctual ? Math.min(this.ticks, this.usualBudget()) : this.usualBudget();
  }

  private usualBudget(): number {
    const { threads, switchIntervalMs } = this.scheduler;
    if (threads.length < 2) return this.hasWorked ? TICKS_ALONE : TICKS_AT_FIRST;
    return Math.max(10, Math.min(TICKS_SHARED, Math.floor(switchIntervalMs * TICKS_SHARED)));
  }
}
