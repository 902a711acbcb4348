/** What running code stops for now and then: limits, the heap, signals, the event loop and other threads. */
import { checkHeap } from "../../objects/lifetime/heap.ts";
import { current } from "../../objects/model/state.ts";
import { andThen, type Outcome, Unwind } from "../../objects/protocol/suspension.ts";
import { currentScheduler } from "./scheduler.ts";
import { type Thread, Wait } from "./thread.ts";

/** What a thread waits for when a checkpoint has set it aside. */
export const NO_WAIT = new Wait(null, 0);

/** Runs what has interrupted the thread, and then `rest`. Resumable. */
export function runInterrupts<R extends Outcome>(thread: Thread, rest: () => R): R {
  const action = thread.interrupts.shift();
  if (action === undefined) return rest();
  // If this one raises, the next checkpoint takes up the others.
  if (thread.interrupts.length > 0) current.ticks = Math.min(current.ticks, 100);
  return andThen(action, () => runInterrupts(thread, rest));
}

/** The VM calls this whenever `--current.ticks < 0`. Resumable. */
export function checkpoint(): void {
  const scheduler = currentScheduler();
  const now = performance.now();
  scheduler.pace.lookAtClock(now);
  scheduler.limits.check();
  scheduler.sharing?.giveWay();
  const thread = scheduler.running;
  if (thread === null) return;
  if (checkHeap(now) && current.barriers === 0) throw new Unwind(() => null, NO_WAIT);
  scheduler.signals.collectIfDue(now);
  if (thread.interrupts.length > 0) return void runInterrupts(thread, () => null);
  if (!scheduler.pump.isVisitDue(now) && !scheduler.isSliceOver(now)) return;
  if (current.barriers === 0) throw new Unwind(() => null, NO_WAIT);
  scheduler.runOthersIfStarved(now);
}
