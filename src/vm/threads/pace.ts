/**
 * How many ticks may pass between two looks at the clock. A tick takes anything from a nanosecond to a second, so the
 * count follows the speed that the program has just had. Where the host has a ticker, that also cuts it short.
 *
 *     while True: sorted(million_items)
 */
import { TICKER_MS } from "../../host/host.ts";
import { current, ticks } from "../../objects/model/state.ts";
import type { Scheduler } from "./scheduler.ts";

/** How often a busy interpreter asks about descriptors and signals. */
export const POLL_MS = 2;
export const SIGNAL_MS = 25;

const TICKS_ALONE = 20_000;
const TICKS_SHARED = 1000;
/** A program that runs for longer is not tiny. */
const TICKS_AT_FIRST = 500;
const PERIOD_MS = 0.03;
/** The same, where only signals and threads depend on it. */
const RELAXED_PERIOD_MS = 2;
const FEWEST = 1;

export class Pace {
  private count = FEWEST;
  private given = FEWEST;
  private last = 0;
  private ticksSoFar = 0;

  constructor(private readonly scheduler: Scheduler) {}

  /** Nothing is known of the code that is about to run. */
  restart(): void {
    this.count = this.isPunctual ? FEWEST : Math.max(this.count, TICKS_AT_FIRST);
    ticks[0] = Math.min(ticks[0], this.refill());
  }

  /** A browser's clock is coarse, and often shows no time passing. The count settles all the same. */
  lookAtClock(now: number): void {
    const used = Math.max(1, this.given - ticks[0]);
    if (this.ticksSoFar < TICKS_AT_FIRST && (this.ticksSoFar += used) >= TICKS_AT_FIRST)
      current.interpreter.host.prepareForWork?.();
    const elapsed = now - this.last;
    const period = this.isPunctual ? PERIOD_MS : RELAXED_PERIOD_MS;
    // A ticker zeroes the count, so a late look does not tell how many ticks were used.
    const fitting = elapsed > TICKER_MS ? FEWEST : Math.floor((used * period) / Math.max(elapsed, 1e-4));
    this.count = Math.max(FEWEST, Math.min(TICKS_ALONE, 2 * this.count, fitting));
    ticks[0] = this.refill(now);
  }

  /** How many ticks the running thread may have from now. */
  refill(now = performance.now()): number {
    const { threads, switchIntervalMs } = this.scheduler;
    if (this.isPunctual) this.scheduler.host.keepTicking?.(ticks);
    const shared = Math.max(10, Math.min(TICKS_SHARED, Math.floor(switchIntervalMs * TICKS_SHARED)));
    this.last = now;
    return (this.given = threads.length < 2 ? this.count : Math.min(this.count, shared));
  }

  /** A limit or a page depends on it. */
  private get isPunctual(): boolean {
    const { limits, ownsProcess, running } = this.scheduler;
    return limits.guard !== null || (!ownsProcess && running?.isSynchronous === false);
  }
}
