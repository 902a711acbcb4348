/** Starting threads, and `_ThreadHandle`, by which one is joined. */
import {
  isError,
  newError,
  pythonFinalizationErrorType,
  runtimeError,
  systemExitType,
  toPythonError,
} from "../../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, type Value } from "../../objects/model/object.ts";
import { current, perInterpreter } from "../../objects/model/state.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { waitUntil } from "../../vm/threads/blocking.ts";
import { currentScheduler } from "../../vm/threads/scheduler.ts";
import { toDuration } from "../time/timestamp.ts";

export class ThreadHandle extends PyObject {
  ident = 0;
  state: "new" | "running" | "done" = "new";
}
export const threadHandleType = defineType("_thread._ThreadHandle", ThreadHandle);

/** The threads that Python code started and that have not ended, and whether each is a daemon. */
export const startedThreads = perInterpreter(() => new Map<ThreadHandle, boolean>());

/** `body` is resumable. */
export function startThread(handle: ThreadHandle, callee: Value, body: () => Resumable, isDaemon: boolean): void {
  const scheduler = currentScheduler();
  if (scheduler.isFinalizing)
    throw newError(pythonFinalizationErrorType, "can't create new thread at interpreter shutdown");
  if (handle.state !== "new") throw runtimeError("thread already started");
  const identity = scheduler.newIdentity();
  const started = startedThreads();
  handle.ident = identity.ident;
  handle.state = "running";
  started.set(handle, isDaemon);
  const run = (): Resumable<void> => {
    try {
      wait(body());
    } catch (thrown) {
      const error = toPythonError(thrown);
      if (isError(error, systemExitType)) return;
      wait(current.interpreter.reportUnraisable(error, "Exception ignored in thread started by", callee));
    }
  };
  const finish = (): void => {
    handle.state = "done";
    started.delete(handle);
    identity.state = new WeakMap();
  };
  const thread = scheduler.start(identity, run, finish);
  // On the command line, the main thread's end is the end: it has joined whichever threads it means to.
  thread.isDaemon = isDaemon || scheduler.ownsProcess;
}

function join(self: ThreadHandle, seconds: Value): Resumable<null> {
  const timeout = seconds === null ? -1 : wait(toDuration(seconds));
  const scheduler = currentScheduler();
  if (self.state === "new") throw runtimeError("thread not started");
  if (self.state === "done") return null;
  if (self.ident === scheduler.identity.ident) throw runtimeError("Cannot join current thread");
  if (scheduler.isFinalizing) throw newError(pythonFinalizationErrorType, "cannot join thread at interpreter shutdown");
  wait(waitUntil(() => self.state === "done", timeout < 0 ? Infinity : timeout));
  return null;
}

/** Waits for every other thread that is not a daemon. */
export function joinAll(): Resumable<null> {
  const { ident } = currentScheduler().identity;
  const started = startedThreads();
  const isOver = (): boolean => {
    for (const [handle, isDaemon] of started)
      if (!isDaemon && handle.ident !== ident && handle.state !== "done") return false;
    return true;
  };
  wait(waitUntil(isOver, Infinity));
  return null;
}

declareMembers(threadHandleType, (t) => {
  t.classMethod("__new__(cls, /)", () => new ThreadHandle());
  t.property("ident", (self: ThreadHandle) => self.ident);
  t.method("join(self, timeout=None, /)", join);
  t.method("is_done(self, /)", (self: ThreadHandle) => self.state === "done");
  t.method("_set_done(self, /)", (self: ThreadHandle) => {
    if (self.state === "new") throw runtimeError("thread not started");
    self.state = "done";
  });
  t.method("__repr__(self, /)", (self: ThreadHandle) => `<_thread._ThreadHandle object: ident=${self.ident}>`);
});
