/** What running code stops for now and then: limits, the heap, signals, the event loop and other threads. */
import { flushIfDue } from "../../objects/lifetime/pacing.ts";
import { checkHeap, type HeapWatcher } from "../../objects/lifetime/heap.ts";
import { debugging } from "../../objects/model/errors.ts";
import { current, ticks } from "../../objects/model/state.ts";
import { type Resumable, setAside, wait } from "../../objects/protocol/suspension.ts";
import { currentScheduler } from "./scheduler.ts";
import { type Thread, Wait } from "./thread.ts";

/** What a thread waits for when a checkpoint has set it aside. */
export const NO_WAIT = new Wait(null, 0);

export function runInterrupts(thread: Thread): Resumable<void> {
  for (let action; (action = thread.interrupts.shift()) !== undefined;) {
    // If this one raises, the next checkpoint takes up the others.
    if (thread.interrupts.length > 0) ticks[0] = Math.min(ticks[0], 100);
    wait(action());
  }
}

/** CPython runs a native's loop without a switch, and programs rely on that for short ones. */
const NATIVE_SLICE_MS = 50;

/** The VM calls this whenever `--ticks[0] < 0`. */
export function checkpoint(isInNative = false): Resumable<void> {
  return debugging.alwaysUnwinds ? unwindAndLook(isInNative) : look(isInNative);
}

function unwindAndLook(isInNative: boolean): Resumable<void> {
  wait(setAside());
  wait(look(isInNative));
  ticks[0] = 0;
}

function takeCensus(watcher: HeapWatcher): Resumable<void> {
  wait(setAside());
  watcher.takeCensus();
}

function look(isInNative: boolean): Resumable<void> {
  const scheduler = currentScheduler();
  const now = performance.now();
  scheduler.pace.lookAtClock(now);
  scheduler.limits.check();
  scheduler.sharing?.giveWay();
  const thread = scheduler.running;
  if (thread === null) return;
  if (checkHeap(now) && current.barriers === 0) return setAside(NO_WAIT);
  if (scheduler.ownsProcess) flushIfDue(now);
  for (const watcher of current.interpreter.heapWatchers) if (watcher.wantsCensus(now)) return takeCensus(watcher);
  scheduler.signals.collectIfDue(now);
  if (thread.interrupts.length > 0) return runInterrupts(thread);
  const isSliceOver = scheduler.isSliceOver(isInNative ? now - NATIVE_SLICE_MS : now);
  if (!isSliceOver && !scheduler.pump.isVisitDue(now)) return;
  if (isInNative && !isSliceOver && scheduler.order === null) scheduler.keepTurn(thread);
  if (current.barriers === 0) return setAside(NO_WAIT);
  scheduler.runOthersIfStarved(now);
}
