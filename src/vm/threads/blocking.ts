/**
 * How a native waits. Every function here is resumable, and takes the rest of the native as `then`, which may be
 * resumable too. Other threads run meanwhile, and so do signal handlers: if one raises, the wait ends with that
 * exception, and otherwise it goes on. Times are in milliseconds, and Infinity is no limit.
 */
import type { Watch } from "../../host/waiter.ts";
import { runtimeError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { type Outcome, runTask, type Task, Unwind } from "../../objects/protocol/suspension.ts";
import { runInterrupts } from "./checkpoint.ts";
import { currentScheduler } from "./scheduler.ts";
import { NO_WATCHES, Wait } from "./thread.ts";

const SHORTEST_PAUSE_MS = 0.25;
const LONGEST_PAUSE_MS = 20;

/** `then` learns whether the wait was satisfied, rather than timed out. No other thread runs in between. */
export function waitFor<R extends Outcome>(wait: Wait, then: (isSatisfied: boolean) => R): R {
  const scheduler = currentScheduler();
  const again = (): R => waitFor(wait, then);
  scheduler.order?.adopt(wait);
  for (;;) {
    const thread = scheduler.running;
    if (thread === null) return scheduler.runSync(again as () => Value) as R;
    if (thread.interrupts.length > 0) return runInterrupts(thread, again);
    if (wait.isSatisfied()) return then(true);
    if (wait.deadline <= performance.now()) return then(false);
    scheduler.suspend(thread, wait, again);
  }
}

/** Waits for a condition that another thread makes true. It is asked often, and must run no Python code. */
export function waitUntil<R extends Outcome>(
  condition: () => boolean,
  timeout: number,
  then: (isSatisfied: boolean) => R,
): R {
  return waitFor(new Wait(condition, performance.now() + timeout), then);
}

/** Waits until any of the watches has something in `found`. With a timeout of 0 it only looks. */
export function waitForWatches<R extends Outcome>(
  watches: readonly Watch[],
  timeout: number,
  then: (isSatisfied: boolean) => R,
): R {
  const wait = new Wait(null, performance.now() + timeout, watches);
  const { waiter } = current.interpreter.host;
  if (waiter !== undefined) waiter.poll(watches, 0);
  else for (const watch of watches) watch.found = watch.wanted;
  if (wait.isSatisfied()) return then(true);
  return timeout <= 0 ? yieldToThreads(() => then(false)) : waitFor(wait, then);
}

/** Waits until a blocking read or write (`Readiness.Read` or `Write`) of a pipe, terminal or socket would not block. */
export function waitForDescriptor<R extends Outcome>(descriptor: number, wanted: number, then: () => R): R {
  const watch: Watch = { descriptor, wanted, found: 0 };
  const { waiter } = current.interpreter.host;
  waiter?.poll([watch], 0);
  if (waiter === undefined || watch.found !== 0) return then();
  // Look again on waking: another thread may have been first.
  return waitFor(new Wait(null, Infinity, [watch]), () => waitForDescriptor(descriptor, wanted, then));
}

/**
 * For what no descriptor announces: tries `attempt`, less and less often, until it gives something. `then` gets
 * undefined if the time ran out. A watch that becomes ready brings the next try forward.
 */
export function retry<T, R extends Outcome>(
  attempt: () => T | undefined,
  timeout: number,
  then: (result: T | undefined) => R,
  watches: readonly Watch[] = NO_WATCHES,
): R {
  const deadline = performance.now() + timeout;
  function* keepTrying(): Task<R> {
    for (let pause = SHORTEST_PAUSE_MS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
      const result = attempt();
      const now = performance.now();
      if (result !== undefined || now >= deadline) return (yield () => then(result)) as R;
      for (const watch of watches) watch.found = 0;
      yield () => waitFor(new Wait(null, Math.min(deadline, now + pause), watches), () => null);
    }
  }
  return runTask(keepTrying());
}

/** Runs the handlers of the signals that have come, for a native that may just have caused one. */
export function handleSignals(): null {
  const scheduler = currentScheduler();
  scheduler.signals.collect();
  return scheduler.running === null ? null : runInterrupts(scheduler.running, () => null);
}

export function sleep(duration: number): null {
  if (duration <= 0) return yieldToThreads(() => null);
  return waitFor(new Wait(null, performance.now() + duration), () => null);
}

/** Lets the other threads have a turn, where that is possible. */
export function yieldToThreads<R extends Outcome>(then: () => R): R {
  if (current.barriers > 0 || currentScheduler().threads.length < 2) return then();
  throw new Unwind(then, new Wait(null, 0));
}

/** Whether `waitForPromise` would work here. */
export function canWaitForPromise(): boolean {
  return currentScheduler().canVisitEventLoop();
}

/** If the promise is rejected, `recover` gets the reason; without one, the reason is thrown. */
export function waitForPromise<T, R extends Outcome>(
  promise: PromiseLike<T>,
  then: (value: T) => R,
  recover?: (reason: unknown) => R,
): R {
  const scheduler = currentScheduler();
  let finish: (() => R) | null = null;
  const settle = (rest: () => R): void => {
    finish = rest;
    if (scheduler.threads.length > 0) scheduler.wake();
  };
  const fail = (reason: unknown): R => {
    if (recover === undefined) throw reason;
    return recover(reason);
  };
  promise.then(
    (value) => settle(() => then(value)),
    (reason) => settle(() => fail(reason)),
  );
  if (!scheduler.canVisitEventLoop()) {
    throw runtimeError(
      scheduler.threads.some((thread) => thread.isSynchronous)
        ? "cannot wait for a promise under run(); use runAsync()"
        : "cannot wait for a promise inside a method that native code called, such as __eq__ or __repr__",
    );
  }
  const wait = new Wait(() => finish !== null, Infinity);
  wait.needsEventLoop = true;
  wait.promise = promise;
  return waitFor(wait, () => finish!());
}

/** Lets the event loop have a turn, so that the engine can release weakly held objects, where that is possible. */
export function visitEventLoop<R extends Outcome>(then: () => R): R {
  const scheduler = currentScheduler();
  if (!scheduler.canVisitEventLoop()) return then();
  const { visits } = scheduler.pump;
  scheduler.pump.visitDue = 0;
  const wait = new Wait(() => scheduler.pump.visits !== visits, Infinity);
  wait.needsEventLoop = true;
  return waitFor(wait, then);
}
