/**
 * Takes the place of the clock in deciding which thread runs when, for a run that must be repeatable. It is told of
 * every wait that has a deadline, and ends those itself.
 */
import type { Wait } from "./thread.ts";

export interface TurnOrder {
  /** In place of `Scheduler.runNext`. */
  runNext(): boolean;
  /** At a checkpoint: whether the running thread must give way to others. */
  isSliceOver(): boolean;
  /** May take over the wait's deadline. It hears of one wait many times. */
  adopt(wait: Wait): void;
  /** The earliest of the deadlines that it has taken over. */
  nextDeadline(): number;
}
