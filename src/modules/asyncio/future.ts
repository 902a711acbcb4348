/** The state of `asyncio.Future`. */
import { finalizeSnapshot } from "../../objects/lifetime/finalizers.ts";
import {
  isError,
  newError,
  type PyException,
  type PyTraceback,
  runtimeError,
  stopIterationType,
  typeError,
} from "../../objects/model/errors.ts";
import { defineType, PyObject, typeOf, type Value } from "../../objects/model/object.ts";
import { call, callMethod, importFrom } from "../../objects/protocol/call.ts";
import { isTrue, sameOrEqual } from "../../objects/protocol/compare.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { filter } from "../../objects/protocol/each.ts";
import { NativeAwaiter } from "../../vm/generators/delegation.ts";
import { returned } from "../../vm/generators/generator.ts";
import { exceptionToRaise, instantiate } from "../../vm/raising.ts";
import { callSoon, errorTypes, eventLoop } from "./loops.ts";

export const enum State {
  Pending,
  Cancelled,
  Finished,
}

export class Future extends PyObject {
  /** Null until `__init__`. */
  loop: Value = null;
  state = State.Pending;
  value: Value = null;
  error: PyException | null = null;
  /** Each callback, followed by its context. */
  callbacks: Value[] | null = null;
  /** It has been yielded by `await`, and no task has taken it up yet. */
  isBlocking = false;
  cancelMessage: Value = null;
  /** What a cancelled task's coroutine raised, for the first who asks. */
  cancellation: PyException | null = null;
  sourceTraceback: Value = null;
  /** Those who wait for it other than through a task's own callback. */
  otherWaiters: Set<Value> | null = null;
  /** Set while nobody has seen the error. It calls off the report of that. */
  unseenError: (() => void) | null = null;
  private traceback: PyTraceback | null = null;

  initialize(loop: Value): Resumable<void> {
    if (this.loop !== null) throw runtimeError(`${typeOf(this).name} object is already initialized`);
    this.loop = loop ?? wait(eventLoop());
    if (wait(isTrue(wait(callMethod(this.loop, "get_debug")))))
      this.sourceTraceback = wait(call(wait(importFrom("asyncio.format_helpers", "extract_stack"))));
  }

  initialized(): this {
    if (this.loop === null) throw runtimeError("Future object is not initialized.");
    return this;
  }

  addCallback(callback: Value, context: Value): Resumable<void> {
    if (this.state !== State.Pending) wait(callSoon(this.loop, [callback, this, context]));
    else if (this.callbacks === null) this.callbacks = [callback, context];
    else this.callbacks.push(callback, context);
  }

  /** Gives how many were equal to it. */
  removeCallback(callback: Value): Resumable<number> {
    // Comparing may run code that changes the list.
    const candidates = this.callbacks?.filter((_, i) => i % 2 === 0) ?? [];
    const equal = new Set(wait(filter(candidates, (each) => sameOrEqual(each, callback))));
    const all = this.callbacks ?? [];
    const kept = all.filter((_, i) => !equal.has(all[i - (i % 2)]));
    this.callbacks = kept.length === 0 ? null : kept;
    return (all.length - kept.length) / 2;
  }

  succeed(value: Value): Resumable<void> {
    this.checkPending();
    this.value = value;
    return this.settle(State.Finished);
  }

  fail(given: Value): Resumable<void> {
    this.checkPending();
    let error = wait(instantiate(given));
    if (error === undefined) throw typeError("invalid exception object");
    this.checkPending();
    if (isError(error as unknown, stopIterationType)) {
      const stop = error;
      error = runtimeError("StopIteration interacts badly with generators and cannot be raised into a Future");
      error.cause = error.context = stop;
      error.suppressContext = true;
    }
    this.error = error;
    this.traceback = error.traceback;
    wait(this.settle(State.Finished));
    // The snapshot must know that the error is unseen, too.
    this.unseenError = () => {};
    this.unseenError = finalizeSnapshot(this);
  }

  /** Gives false if it is too late. */
  cancel(message: Value): Resumable<boolean> {
    this.markErrorSeen();
    if (this.state !== State.Pending) return false;
    this.cancelMessage = message;
    wait(this.settle(State.Cancelled));
    return true;
  }

  markErrorSeen(): void {
    if (this.unseenError === null) return;
    this.unseenError();
    this.unseenError = null;
  }

  cancelledError(): Resumable<PyException> {
    const { cancellation, cancelMessage } = this;
    this.cancellation = null;
    return (
      cancellation ?? (wait(call(errorTypes().cancelled, cancelMessage === null ? [] : [cancelMessage])) as PyException)
    );
  }

  /** What `result()` would raise, for a future that is done. */
  takeFailure(): Resumable<PyException | null> {
    if (this.state === State.Cancelled) return this.cancelledError();
    if (this.error === null) return null;
    this.markErrorSeen();
    this.error.traceback = this.traceback;
    return this.error;
  }

  result(): Resumable {
    if (this.state === State.Pending) throw newError(errorTypes().invalidState, "Result is not set.");
    const failure = wait(this.takeFailure());
    if (failure !== null) throw wait(exceptionToRaise(failure));
    return this.value;
  }

  exception(): Resumable {
    if (this.state === State.Pending) throw newError(errorTypes().invalidState, "Exception is not set.");
    if (this.state === State.Cancelled) throw wait(exceptionToRaise(wait(this.cancelledError())));
    this.markErrorSeen();
    return this.error;
  }

  private checkPending(): void {
    if (this.state !== State.Pending) throw newError(errorTypes().invalidState, "invalid state");
  }

  private settle(state: State): Resumable<void> {
    const { callbacks } = this;
    this.state = state;
    if (callbacks === null) return;
    this.callbacks = null;
    for (let i = 0; i < callbacks.length; i += 2) wait(callSoon(this.loop, [callbacks[i], this, callbacks[i + 1]]));
  }
}
export const futureType = defineType("_asyncio.Future", Future, {
  subclassable: true,
  hasDict: true,
  hasWeakref: true,
});

export class FutureAwaiter extends NativeAwaiter {
  /** Null once it has been closed. */
  constructor(public future: Future | null) {
    super();
  }

  send(): Resumable<Value | undefined> {
    const { future } = this;
    if (future === null || future.state !== State.Pending) {
      returned.value = future && wait(future.result());
      return undefined;
    }
    if (future.isBlocking) throw runtimeError("await wasn't used with future");
    future.isBlocking = true;
    return future;
  }
}
export const awaiterType = defineType("_asyncio.FutureIter", FutureAwaiter);
