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
import { call, callMethod, importFrom } from "../../objects/protocol/call.ts";
import { isTrue } from "../../objects/protocol/compare.ts";
import { repr, strObject } from "../../objects/protocol/display.ts";
import { type Outcome, type Resumable, wait } from "../../objects/protocol/suspension.ts";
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

  invoke(args: readonly Value[]): Resumable {
    return this.task.step(args.length === 0 ? this.error : wait(failureOf(args[0])));
  }
}
export const stepType = defineType("_asyncio.TaskStepMethWrapper", Step);

function failureOf(future: Value): Resumable<PyException | null> {
  if (isPlainFuture(future) && future.state !== State.Pending) return future.takeFailure();
  try {
    wait(callMethod(future, "result"));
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

  start(coroutine: Value, loop: Value, name: Value, context: Value, isEager: boolean): Resumable {
    wait(this.initialize(loop));
    if (!(
      coroutine instanceof PyCoroutine ||
      wait(isTrue(wait(call(wait(importFrom("asyncio.coroutines", "iscoroutine")), [coroutine]))))
    ))
      throw typeError(`a coroutine was expected, got ${wait(repr(coroutine))}`);
    this.coroutine = coroutine;
    this.context = context ?? copyContext();
    this.name = name === null ? ++unnamedTasks().count : wait(strObject(name));
    this.reportsIfPending = true;
    this.siblings = tasksOf(this.loop);
    this.nextStep = new Step(this);
    if (isEager && wait(isTrue(wait(callMethod(this.loop, "is_running"))))) return this.startEagerly(this.siblings);
    wait(callSoon(this.loop, [this.nextStep, this.context]));
    this.siblings.unfinished.add(this);
    return null;
  }

  /** Gives false if it is too late. */
  requestCancel(message: Value): Resumable<boolean> {
    this.markErrorSeen();
    if (this.state !== State.Pending) return false;
    this.cancelRequests++;
    if (this.awaited !== null && wait(this.cancelAwaited(message))) return true;
    this.mustCancel = true;
    this.cancelMessage = message;
    return true;
  }

  step(given: PyException | null): Resumable {
    if (this.state !== State.Pending)
      throw newError(errorTypes().invalidState, `__step(): already done: ${wait(repr(this))} ${wait(repr(given))}`);
    const siblings = this.siblings!;
    wait(siblings.enter(this));
    let error = given;
    if (this.mustCancel && !isError(error, errorTypes().cancelled)) error = wait(this.cancelledError());
    this.mustCancel = false;
    this.awaited = null;
    return this.advance(error, siblings, null);
  }

  private startEagerly(siblings: LoopTasks): Resumable {
    if (!(this.context instanceof Context)) throw typeError("an instance of Context was expected");
    wait(
      runInContext(this.context as Context, () => {
        siblings.unfinished.add(this);
        return this.advance(null, siblings, siblings.swap(this));
      }),
    );
    if (this.state !== State.Pending) this.coroutine = null;
    return null;
  }

  /** Runs the coroutine as the current task, and then gives that place back to `outer`. */
  private advance(error: PyException | null, siblings: LoopTasks, outer: Value): Resumable {
    const finish = (yielded: Outcome, raised: PyException | null): Resumable => {
      try {
        if (raised !== null) wait(this.end(raised));
        else if (yielded === undefined) wait(this.returnWith(delegationResult()));
        else wait(this.waitFor(yielded));
      } finally {
        siblings.current = outer;
        if (this.state !== State.Pending) siblings.unfinished.delete(this);
      }
      return null;
    };
    let yielded: Outcome;
    try {
      yielded =
        error === null
          ? wait(sendTo(this.coroutine, null))
          : wait(call(wait(getAttr(this.coroutine, "throw")), [error]));
    } catch (thrown) {
      return finish(undefined, toPythonError(thrown));
    }
    return finish(yielded, null);
  }

  private returnWith(value: Value): Resumable<void> {
    if (this.mustCancel) wait(this.cancel(this.cancelMessage));
    else wait(this.succeed(value));
    this.mustCancel = false;
  }

  private end(raised: PyException): Resumable<void> {
    const isA = (type: Parameters<typeof isError>[1]): boolean => isError(raised, type);
    if (isA(stopIterationType)) return this.returnWith(stopValue(raised));
    if (isA(errorTypes().cancelled)) {
      this.cancellation = raised;
      return void wait(this.cancel(null));
    }
    wait(this.fail(raised));
    if (isA(keyboardInterruptType) || isA(systemExitType)) throw raised;
  }

  private waitFor(yielded: Value): Resumable<void> {
    if (yielded === null) return callSoon(this.loop, [this.nextStep, this.context]);
    const isPlain = isPlainFuture(yielded);
    const problem =
      isPlain && yielded.isBlocking && yielded.loop === this.loop ? null : wait(this.problemWith(yielded));
    if (problem !== null || yielded === this) {
      const error = runtimeError(problem ?? `Task cannot await on itself: ${wait(repr(this))}`);
      return callSoon(this.loop, [new Step(this, error), this.context]);
    }
    if (isPlain) {
      yielded.isBlocking = false;
      wait(yielded.addCallback(this.nextStep, this.context));
    } else {
      wait(setAttr(yielded, "_asyncio_future_blocking", false));
      wait(callMethod(yielded, "add_done_callback", [this.nextStep, this.context], ["context"]));
    }
    this.awaited = yielded;
    if (this.mustCancel && wait(this.cancelAwaited(this.cancelMessage))) this.mustCancel = false;
  }

  /** Why it cannot wait for that; null if it can. */
  private problemWith(yielded: Value): Resumable<string | null> {
    const isBlocking = wait(findAttr(yielded, "_asyncio_future_blocking")) ?? null;
    if (isBlocking === null) {
      return yielded instanceof PyGenerator
        ? `yield was used instead of yield from for generator in task ${wait(repr(this))} with ${wait(repr(yielded))}`
        : `Task got bad yield: ${wait(repr(yielded))}`;
    }
    if (wait(loopOf(yielded)) !== this.loop)
      return `Task ${wait(repr(this))} got Future ${wait(repr(yielded))} attached to a different loop`;
    return wait(isTrue(isBlocking))
      ? null
      : `yield was used instead of yield from in task ${wait(repr(this))} with ${wait(repr(yielded))}`;
  }

  private cancelAwaited(message: Value): Resumable<boolean> {
    return isTrue(wait(callMethod(this.awaited, "cancel", [message], ["msg"])));
  }
}
export const taskType = defineType("_asyncio.Task", Task, { base: futureType, subclassable: true });
