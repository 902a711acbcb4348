/**
 * The state of `asyncio.Task`: a future that drives a coroutine. Each step runs it to its next `await` of a pending
 * future, whose callback is then the next step. Steps are resumable, so a coroutine may block or give way to a thread.
 */
import { PyCallable } from "../../objects/model/callable.ts";
import {
  isError,
  keyboardInterruptType,
  newError,
  type PyException,
  runtimeError,
  stopIterationType,
  systemExitType,
  toPythonError,
  typeError,
} from "../../objects/model/errors.ts";
import { defineType, type Value } from "../../objects/model/object.ts";
import { perInterpreter } from "../../objects/model/state.ts";
import { findAttr, getAttr, setAttr } from "../../objects/protocol/attribute.ts";
import { call, callMethod, importFrom, invoke } from "../../objects/protocol/call.ts";
import { isTrue } from "../../objects/protocol/compare.ts";
import { repr, strObject } from "../../objects/protocol/display.ts";
import { andThen, type Outcome } from "../../objects/protocol/suspension.ts";
import { delegationResult, sendTo, stopValue } from "../../vm/generators/delegation.ts";
import { PyCoroutine, PyGenerator } from "../../vm/generators/generator.ts";
import { Context, copyContext, runInContext } from "../contextvars.ts";
import { Future, futureType, State } from "./future.ts";
import { callSoon, errorTypes, loopOf, type LoopTasks, tasksOf } from "./loops.ts";

const unnamedTasks = perInterpreter(() => ({ count: 0 }));

/** Whether no subclass can have changed what its methods do. */
function isPlainFuture(value: Value): value is Future {
  return value instanceof Future && !value.shape.type.isHeap;
}

/** What a loop calls to have a task go on: with no argument, or with the future that the task waited for. */
export class Step extends PyCallable {
  readonly bindsSelf = false;

  constructor(
    readonly task: Task,
    private readonly error: PyException | null = null,
  ) {
    super();
  }

  get(): Value {
    return this;
  }

  invoke(args: readonly Value[]): Value {
    return this.task.step(args.length === 0 ? this.error : failureOf(args[0]));
  }
}
export const stepType = defineType("_asyncio.TaskStepMethWrapper", Step);

function failureOf(future: Value): PyException | null {
  if (isPlainFuture(future) && future.state !== State.Pending) return future.takeFailure();
  try {
    callMethod(future, "result");
    return null;
  } catch (thrown) {
    return toPythonError(thrown);
  }
}

export class Task extends Future {
  coroutine: Value = null;
  context: Value = null;
  /** A number stands for "Task-" and that number. */
  name: Value = null;
  /** The future that it waits for. */
  awaited: Value = null;
  /** A cancellation that is yet to be raised in the coroutine. */
  mustCancel = false;
  cancelRequests = 0;
  reportsIfPending = false;
  private siblings: LoopTasks | null = null;
  private nextStep: Step | null = null;

  /** Resumable. */
  start(coroutine: Value, loop: Value, name: Value, context: Value, isEager: boolean): Value {
    this.initialize(loop);
    if (!(
      coroutine instanceof PyCoroutine || isTrue(call(importFrom("asyncio.coroutines", "iscoroutine"), [coroutine]))
    ))
      throw typeError(`a coroutine was expected, got ${repr(coroutine)}`);
    this.coroutine = coroutine;
    this.context = context ?? copyContext();
    this.name = name === null ? ++unnamedTasks().count : strObject(name);
    this.reportsIfPending = true;
    this.siblings = tasksOf(this.loop);
    this.nextStep = new Step(this);
    if (isEager && isTrue(callMethod(this.loop, "is_running"))) return this.startEagerly(this.siblings);
    callSoon(this.loop, [this.nextStep, this.context]);
    this.siblings.unfinished.add(this);
    return null;
  }

  /** Gives false if it is too late. */
  requestCancel(message: Value): boolean {
    this.markErrorSeen();
    if (this.state !== State.Pending) return false;
    this.cancelRequests++;
    if (this.awaited !== null && this.cancelAwaited(message)) return true;
    this.mustCancel = true;
    this.cancelMessage = message;
    return true;
  }

  /** Resumable. */
  step(given: PyException | null): Value {
    if (this.state !== State.Pending)
      throw newError(errorTypes().invalidState, `__step(): already done: ${repr(this)} ${repr(given)}`);
    const siblings = this.siblings!;
    siblings.enter(this);
    let error = given;
    if (this.mustCancel && !isError(error, errorTypes().cancelled)) error = this.cancelledError();
    this.mustCancel = false;
    this.awaited = null;
    return this.advance(error, siblings, null);
  }

  private startEagerly(siblings: LoopTasks): Value {
    if (!(this.context instanceof Context)) throw typeError("an instance of Context was expected");
    return andThen(
      () =>
        runInContext(this.context as Context, () => {
          siblings.unfinished.add(this);
          return this.advance(null, siblings, siblings.swap(this));
        }),
      () => {
        if (this.state !== State.Pending) this.coroutine = null;
        return null;
      },
    );
  }

  /** Runs the coroutine as the current task, and then gives that place back to `outer`. Resumable. */
  private advance(error: PyException | null, siblings: LoopTasks, outer: Value): Value {
    const finish = (yielded: Outcome, raised: PyException | null): Value => {
      try {
        if (raised !== null) this.end(raised);
        else if (yielded === undefined) this.returnWith(delegationResult());
        else this.waitFor(yielded);
      } finally {
        siblings.current = outer;
        if (this.state !== State.Pending) siblings.unfinished.delete(this);
      }
      return null;
    };
    return andThen<Outcome, Value>(
      () => (error === null ? sendTo(this.coroutine, null) : invoke(getAttr(this.coroutine, "throw"), [error])),
      (yielded) => finish(yielded, null),
      (raised) => finish(undefined, raised),
    );
  }

  private returnWith(value: Value): void {
    if (this.mustCancel) this.cancel(this.cancelMessage);
    else this.succeed(value);
    this.mustCancel = false;
  }

  private end(raised: PyException): void {
    const isA = (type: Parameters<typeof isError>[1]): boolean => isError(raised, type);
    if (isA(stopIterationType)) return this.returnWith(stopValue(raised));
    if (isA(errorTypes().cancelled)) {
      this.cancellation = raised;
      return void this.cancel(null);
    }
    this.fail(raised);
    if (isA(keyboardInterruptType) || isA(systemExitType)) throw raised;
  }

  private waitFor(yielded: Value): void {
    if (yielded === null) return callSoon(this.loop, [this.nextStep, this.context]);
    const isPlain = isPlainFuture(yielded);
    const problem = isPlain && yielded.isBlocking && yielded.loop === this.loop ? null : this.problemWith(yielded);
    if (problem !== null || yielded === this) {
      const error = runtimeError(problem ?? `Task cannot await on itself: ${repr(this)}`);
      return callSoon(this.loop, [new Step(this, error), this.context]);
    }
    if (isPlain) {
      yielded.isBlocking = false;
      yielded.addCallback(this.nextStep, this.context);
    } else {
      setAttr(yielded, "_asyncio_future_blocking", false);
      callMethod(yielded, "add_done_callback", [this.nextStep, this.context], ["context"]);
    }
    this.awaited = yielded;
    if (this.mustCancel && this.cancelAwaited(this.cancelMessage)) this.mustCancel = false;
  }

  /** Why it cannot wait for that; null if it can. */
  private problemWith(yielded: Value): string | null {
    const isBlocking = findAttr(yielded, "_asyncio_future_blocking") ?? null;
    if (isBlocking === null) {
      return yielded instanceof PyGenerator
        ? `yield was used instead of yield from for generator in task ${repr(this)} with ${repr(yielded)}`
        : `Task got bad yield: ${repr(yielded)}`;
    }
    if (loopOf(yielded) !== this.loop)
      return `Task ${repr(this)} got Future ${repr(yielded)} attached to a different loop`;
    return isTrue(isBlocking)
      ? null
      : `yield was used instead of yield from in task ${repr(this)} with ${repr(yielded)}`;
  }

  private cancelAwaited(message: Value): boolean {
    return isTrue(callMethod(this.awaited, "cancel", [message], ["msg"]));
  }
}
export const taskType = defineType("_asyncio.Task", Task, { base: futureType, subclassable: true });
