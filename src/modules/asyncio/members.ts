/** What Python sees of futures and tasks. */
import { PyDict } from "../../objects/dict/dict.ts";
import { runtimeError, stopIteration, valueError } from "../../objects/model/errors.ts";
import { declareMembers, type PyType, typeOf, type Value, withType } from "../../objects/model/object.ts";
import { fromJs } from "../../objects/model/text.ts";
import { newTuple, PyList } from "../../objects/model/values.ts";
import { itself, type TypeBuilder } from "../../objects/native/declare.ts";
import { call, callMethod, importFrom } from "../../objects/protocol/call.ts";
import { isTrue } from "../../objects/protocol/compare.ts";
import { strObject } from "../../objects/protocol/display.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { newFrozenSet } from "../../objects/set/set.ts";
import { delegationResult } from "../../vm/generators/delegation.ts";
import { checkThrowArguments, thrownException } from "../../vm/generators/generator-types.ts";
import { copyContext } from "../contextvars.ts";
import { awaiterType, Future, FutureAwaiter, futureType, State } from "./future.ts";
import { Step, stepType, Task, taskType } from "./task.ts";

const STATE_NAMES = ["PENDING", "CANCELLED", "FINISHED"];

function report({ loop, sourceTraceback }: Future, message: string, details: Record<string, Value>): Resumable<void> {
  const context = PyDict.from(Object.entries({ message: fromJs(message), ...details }));
  if (sourceTraceback !== null) context.set("source_traceback", sourceTraceback);
  wait(callMethod(loop, "call_exception_handler", [context]));
}

function reportUnseenError(self: Future): Resumable<void> {
  if (self.unseenError === null) return;
  self.markErrorSeen();
  return report(self, `${typeOf(self).name} exception was never retrieved`, { exception: self.error, future: self });
}

function callbackList({ callbacks }: Future): Value {
  return callbacks && new PyList(callbacks.flatMap((each, i) => (i % 2 ? [] : [newTuple([each, callbacks[i + 1]])])));
}

function waiters({ callbacks, otherWaiters }: Future): Value {
  const tasks = callbacks?.flatMap((each) => (each instanceof Step ? [each.task] : [])) ?? [];
  const all = [...tasks, ...(otherWaiters ?? [])];
  return all.length === 0 ? null : newFrozenSet(all);
}

function declareFutureState(t: TypeBuilder): void {
  t.property("_state", (self: Future) => STATE_NAMES[self.initialized().state]);
  t.property("_loop", (self: Future) => self.loop);
  t.property("_callbacks", (self: Future) => callbackList(self.initialized()));
  t.property("_result", (self: Future) => self.initialized().value);
  t.property("_exception", (self: Future) => self.initialized().error);
  t.property("_source_traceback", (self: Future) => self.sourceTraceback);
  t.property("_asyncio_awaited_by", waiters);
  t.property(
    "_asyncio_future_blocking",
    (self: Future) => self.isBlocking,
    (self, value) => (self.initialized().isBlocking = wait(isTrue(value))),
  );
  t.property(
    "_cancel_message",
    (self: Future) => self.cancelMessage,
    (self, value) => (self.cancelMessage = value),
  );
  t.property(
    "_log_traceback",
    (self: Future) => self.initialized().unseenError !== null,
    (self, value) => {
      if (wait(isTrue(value))) throw valueError("_log_traceback can only be set to False");
      self.markErrorSeen();
    },
  );
}

declareMembers(futureType, (t) => {
  t.doc("A result that is yet to come, for use within one event loop.", "(*, loop=None)");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) => withType(new Future(), cls));
  t.method("__init__(self, /, *, loop=None)", (self: Future, loop: Value) => self.initialize(loop));
  t.method("__repr__(self, /)", (self: Future) =>
    call(wait(importFrom("asyncio.base_futures", "_future_repr")), [self.initialized()]),
  );
  t.method("__del__(self, /)", reportUnseenError);
  for (const name of ["__await__", "__iter__"])
    t.method(`${name}(self, /)`, (self: Future) => new FutureAwaiter(self.initialized()));
  t.method("result(self, /)", (self: Future) => self.result());
  t.method("exception(self, /)", (self: Future) => self.exception());
  t.method("set_result(self, result, /)", (self: Future, value: Value) => self.initialized().succeed(value));
  t.method("set_exception(self, exception, /)", (self: Future, error: Value) => self.initialized().fail(error));
  t.method("cancel(self, /, msg=None)", (self: Future, message: Value) => self.initialized().cancel(message));
  t.method("cancelled(self, /)", (self: Future) => self.state === State.Cancelled);
  t.method("done(self, /)", (self: Future) => self.state !== State.Pending);
  t.method("get_loop(self, /)", (self: Future) => self.initialized().loop);
  t.method("add_done_callback(self, fn, /, *, context=None)", (self: Future, callback: Value, context: Value) =>
    self.initialized().addCallback(callback, context ?? copyContext()),
  );
  t.method("remove_done_callback(self, fn, /)", (self: Future, callback: Value) =>
    self.initialized().removeCallback(callback),
  );
  t.method("_make_cancelled_error(self, /)", (self: Future) => self.cancelledError());
  t.generic();
  declareFutureState(t);
});

declareMembers(awaiterType, (t) => {
  const next = (self: FutureAwaiter): Resumable => {
    const future = wait(self.send());
    if (future === undefined) throw stopIteration(delegationResult());
    return future;
  };
  t.method("__iter__(self, /)", itself);
  t.method("__next__(self, /)", next);
  t.method("send(self, value, /)", next);
  t.method("throw(self, /, *args)", (self: FutureAwaiter, args: Value[]) => {
    wait(checkThrowArguments("throw", args));
    const error = wait(thrownException(args));
    self.future = null;
    throw error;
  });
  t.method("close(self, /)", (self: FutureAwaiter) => (self.future = null));
});

declareMembers(stepType, (t) => {
  t.method("__call__(self, /, *args)", (self: Step, args: Value[]) => self.invoke(args));
  t.property("__self__", (self: Step) => self.task);
  t.property("__qualname__", () => "Task.task_wakeup");
});

declareMembers(taskType, (t) => {
  const helper = (name: string, ...args: Value[]): Resumable =>
    call(wait(importFrom("asyncio.base_tasks", name)), args);
  const parameters = "coro, *, loop=None, name=None, context=None, eager_start";
  t.doc("A future that runs a coroutine.", `(${parameters}=False)`);
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) => withType(new Task(), cls));
  t.method(
    `__init__(self, /, ${parameters}: bool = False)`,
    (self: Task, coroutine: Value, loop: Value, name: Value, context: Value, isEager: boolean) =>
      self.start(coroutine, loop, name, context, isEager),
  );
  t.method("__repr__(self, /)", (self: Task) => helper("_task_repr", self.initialized()));
  t.method("__del__(self, /)", (self: Task) => {
    if (self.state === State.Pending && self.reportsIfPending)
      wait(report(self, "Task was destroyed but it is pending!", { task: self }));
    wait(reportUnseenError(self));
  });
  for (const name of ["set_result", "set_exception"]) {
    t.method(`${name}(self, value, /)`, () => {
      throw runtimeError(`Task does not support ${name} operation`);
    });
  }
  t.method("cancel(self, /, msg=None)", (self: Task, message: Value) => self.requestCancel(message));
  t.method("cancelling(self, /)", (self: Task) => self.cancelRequests);
  t.method("uncancel(self, /)", (self: Task) => {
    if (self.cancelRequests > 0 && --self.cancelRequests === 0) self.mustCancel = false;
    return self.cancelRequests;
  });
  t.method("get_coro(self, /)", (self: Task) => self.coroutine);
  t.method("get_context(self, /)", (self: Task) => self.context);
  t.method("get_name(self, /)", ({ name }: Task) => (typeof name === "number" ? `Task-${name}` : name));
  t.method("set_name(self, value, /)", (self: Task, name: Value) => void (self.name = wait(strObject(name))));
  t.method("get_stack(self, /, *, limit=None)", (self: Task, limit: Value) => helper("_task_get_stack", self, limit));
  t.method("print_stack(self, /, *, limit=None, file=None)", (self: Task, limit: Value, file: Value) =>
    helper("_task_print_stack", self, limit, file),
  );
  t.property("_coro", (self: Task) => self.coroutine);
  t.property("_fut_waiter", (self: Task) => self.awaited);
  t.property("_must_cancel", (self: Task) => self.mustCancel);
  t.property(
    "_log_destroy_pending",
    (self: Task) => self.reportsIfPending,
    (self, value) => (self.reportsIfPending = wait(isTrue(value))),
  );
  t.generic();
});
