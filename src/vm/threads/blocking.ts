/**
 * How a native waits. Other threads run meanwhile, and so do signal handlers: if one raises, the wait ends with that
 * exception, and otherwise it goes on. Times are in milliseconds, and Infinity is no limit.
 */
import type { Watch } from "../../host/waiter.ts";
import { collector } from "../../objects/lifetime/collector.ts";
import { runtimeError } from "../../objects/model/errors.ts";
import { current } from "../../objects/model/state.ts";
import { type Resumable, setAside, wait } from "../../objects/protocol/suspension.ts";
import { reclaim, stallTime } from "../collection.ts";
import { runInterrupts } from "./checkpoint.ts";
import { BENEATH_BARRIER, currentScheduler } from "./scheduler.ts";
import { NO_WATCHES, Wait } from "./thread.ts";

const SHORTEST_PAUSE_MS = 0.25;
const LONGEST_PAUSE_MS = 20;

/** Whether the wait was satisfied, rather than timed out. No other thread runs between that and its return. */
export function waitFor(until: Wait): Resumable<boolean> {
  const scheduler = currentScheduler();
  scheduler.order?.adopt(until);
  const start = performance.now();
  const mayStall = !until.needsEventLoop && (until.condition !== null || until.watches.length > 0);
  for (;;) {
    const thread = scheduler.running;
    if (thread === null) return scheduler.runSync(() => waitFor(until)) as boolean;
    if (thread.interrupts.length > 0) wait(runInterrupts(thread));
    else if (until.isSatisfied()) return true;
    else if (until.isExpired(performance.now())) return false;
    else {
      if (scheduler.ownsProcess) collector().flushFiles?.();
      const stall = mayStall ? stallTime(until, start) : Infinity;
      if (stall <= performance.now()) wait(reclaim());
      else wait(scheduler.suspend(thread, stall < Infinity ? new Wait(until.condition, stall, until.watches) : until));
    }
  }
}

/** Waits for a condition that another thread makes true. It is asked often, and must run no Python code. */
export function waitUntil(condition: () => boolean, timeout: number): Resumable<boolean> {
  return waitFor(new Wait(condition, performance.now() + timeout));
}

/** Waits until any of the watches has something in `found`. With a timeout of 0 it only looks. */
export function waitForWatches(watches: readonly Watch[], timeout: number): Resumable<boolean> {
  const until = new Wait(null, performance.now() + timeout, watches);
  const { waiter } = current.interpreter.host;
  if (waiter !== undefined) waiter.poll(watches, 0);
  else for (const watch of watches) watch.found = watch.wanted;
  if (until.isSatisfied()) return true;
  if (timeout > 0) return waitFor(until);
  wait(yieldToThreads());
  return false;
}

/** Waits until a blocking read or write (`Readiness.Read` or `Write`) of a pipe, terminal or socket would not block. */
export function waitForDescriptor(descriptor: number, wanted: number): Resumable<void> {
  const { waiter } = current.interpreter.host;
  // Look again on waking: another thread may have been first.
  for (;;) {
    const watch: Watch = { descriptor, wanted, found: 0 };
    waiter?.poll([watch], 0);
    if (waiter === undefined || watch.found !== 0) return;
    wait(waitFor(new Wait(null, Infinity, [watch])));
  }
}

/**
 * For what no descriptor announces: tries `attempt`, less and less often, until it gives something. Gives undefined
 * if the time ran out. A watch that becomes ready brings the next try forward.
 */
export function retry<T>(
  attempt: () => Resumable<T | undefined>,
  timeout: number,
  watches: readonly Watch[] = NO_WATCHES,
): Resumable<T | undefined> {
  const start = performance.now();
  const deadline = start + timeout;
  for (let pause = SHORTEST_PAUSE_MS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
    const result = wait(attempt());
    const now = performance.now();
    if (result !== undefined || now >= deadline) return result;
    if (stallTime({ deadline }, start) <= now) wait(reclaim());
    for (const watch of watches) watch.found = 0;
    wait(waitFor(new Wait(null, Math.min(deadline, now + pause), watches)));
  }
}

/** Runs the handlers of the signals that have come, for a native that may just have caused one. */
export function handleSignals(): Resumable<null> {
  const scheduler = currentScheduler();
  scheduler.signals.collect();
  if (scheduler.running !== null) wait(runInterrupts(scheduler.running));
  return null;
}

export function sleep(duration: number): Resumable<null> {
  if (duration > 0) for (const release of collector().beforeSharing) wait(release());
  if (duration <= 0) wait(yieldToThreads());
  else wait(waitFor(new Wait(null, performance.now() + duration)));
  return null;
}

/** Lets the other threads have a turn, where that is possible. */
export function yieldToThreads(): Resumable<void> {
  if (current.barriers === 0 && currentScheduler().threads.length > 1) return setAside(new Wait(null, 0));
}

/** Whether `waitForPromise` would work here. */
export function canWaitForPromise(): boolean {
  return currentScheduler().canVisitEventLoop();
}

/** If the promise is rejected, this throws what `errorFor` makes of the reason. */
export function waitForPromise<T>(
  promise: PromiseLike<T>,
  errorFor = (reason: unknown): unknown => reason,
): Resumable<T> {
  const scheduler = currentScheduler();
  const outcomes: PromiseSettledResult<T>[] = [];
  const settle = (outcome: PromiseSettledResult<T>): void => {
    outcomes.push(outcome);
    if (scheduler.threads.length > 0) scheduler.wake();
  };
  promise.then(
    (value) => settle({ status: "fulfilled", value }),
    (reason) => settle({ status: "rejected", reason }),
  );
  if (!scheduler.canVisitEventLoop()) {
    throw runtimeError(
      scheduler.threads.some((thread) => thread.isSynchronous)
        ? "cannot wait for a promise under run(); use runAsync()"
        : `cannot wait for a promise ${BENEATH_BARRIER}`,
    );
  }
  wait(waitForEventLoop(() => outcomes.length > 0, promise));
  const [outcome] = outcomes;
  if (outcome.status === "rejected") throw errorFor(outcome.reason);
  return outcome.value;
}

/** Lets the event loop have a turn, so that the engine can release weakly held objects, where that is possible. */
export function visitEventLoop(): Resumable<void> {
  const scheduler = currentScheduler();
  if (!scheduler.canVisitEventLoop()) return;
  const { pump } = scheduler;
  const { visits } = pump;
  pump.visitDue = 0;
  wait(waitForEventLoop(() => pump.visits !== visits));
}

function waitForEventLoop(condition: () => boolean, promise?: PromiseLike<unknown>): Resumable<boolean> {
  const until = new Wait(condition, Infinity);
  if (promise !== undefined) until.promise = promise;
  until.needsEventLoop = true;
  return waitFor(until);
}
