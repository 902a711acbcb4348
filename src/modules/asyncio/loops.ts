/** What is known of event loops: which runs in this thread, and the tasks of each. */
import { runtimeError } from "../../objects/model/errors.ts";
import { PyObject, type PyType, type Value } from "../../objects/model/object.ts";
import { perInterpreter } from "../../objects/model/state.ts";
import { findAttr, getAttr } from "../../objects/protocol/attribute.ts";
import { call, callMethod, importFrom } from "../../objects/protocol/call.ts";
import { repr } from "../../objects/protocol/display.ts";
import { barrier, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { perThread } from "../../vm/threads/scheduler.ts";

const CONTEXT = ["context"];

export const thisThread = perThread(() => ({ loop: null as Value }));

/** They are looked up late, because `asyncio` imports this module before it is whole. */
export const errorTypes = perInterpreter(() => ({
  cancelled: barrier(() => importFrom("asyncio.exceptions", "CancelledError")) as PyType,
  invalidState: barrier(() => importFrom("asyncio.exceptions", "InvalidStateError")) as PyType,
}));

export class LoopTasks {
  /** Held strongly: a weak reference to each would keep all that they touch out of the engine's cheap collections. */
  readonly unfinished = new Set<Value>();
  current: Value = null;

  enter(task: Value): Resumable<void> {
    if (this.current !== null)
      throw runtimeError(
        `Cannot enter into task ${wait(repr(task))} while another task ${wait(repr(this.current))} is being executed.`,
      );
    this.current = task;
  }

  leave(task: Value): Resumable<void> {
    if (this.current !== task)
      throw runtimeError(
        `Invalid attempt to leave task ${wait(repr(task))} while task ${wait(repr(this.current))} is entered.`,
      );
    this.current = null;
  }

  swap(task: Value): Value {
    const previous = this.current;
    this.current = task;
    return previous;
  }
}

const tasksByLoop = new WeakMap<PyObject, LoopTasks>();

export function tasksOf(loop: Value): LoopTasks {
  if (!(loop instanceof PyObject)) return new LoopTasks();
  let tasks = tasksByLoop.get(loop);
  if (tasks === undefined) tasksByLoop.set(loop, (tasks = new LoopTasks()));
  return tasks;
}

export function runningLoop(): Value {
  const { loop } = thisThread();
  if (loop === null) throw runtimeError("no running event loop");
  return loop;
}

export function eventLoop(): Resumable {
  return (
    thisThread().loop ??
    callMethod(wait(call(wait(importFrom("asyncio.events", "_get_event_loop_policy")))), "get_event_loop")
  );
}

/** Of anything that acts as a future. */
export function loopOf(future: Value): Resumable {
  const getLoop = wait(findAttr(future, "get_loop"));
  return getLoop === undefined ? getAttr(future, "_loop") : call(getLoop);
}

/** `args` are the callback, its arguments, and its context. */
export function callSoon(loop: Value, args: Value[]): Resumable<void> {
  wait(callMethod(loop, "call_soon", args, CONTEXT));
}
