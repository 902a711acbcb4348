/** `_thread`, on the green threads of vm/threads. */
import { PyDict } from "../../objects/dict/dict.ts";
import { newError, runtimeErrorType, systemExitType, typeError, valueError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { PyFloat, PyTuple } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { call, callWithDict, isCallable } from "../../objects/protocol/call.ts";
import { handleSignals } from "../../vm/threads/blocking.ts";
import { currentInterpreter } from "../../vm/interpreter.ts";
import { currentScheduler } from "../../vm/threads/scheduler.ts";
import { SIGNAL_LIMIT } from "../../vm/threads/signals.ts";
import { joinAll, startedThreads, startThread, ThreadHandle, threadHandleType } from "./handle.ts";
import { localType } from "./local.ts";
import { lockType, newLock, recursiveLockType, TIMEOUT_MAX } from "./lock.ts";

const SMALLEST_STACK = 0x8000;

function startNewThread(callee: Value, args: Value, keywords: Value | undefined): number {
  if (!isCallable(callee)) throw typeError("first arg must be callable");
  if (!(args instanceof PyTuple)) throw typeError("2nd arg must be a tuple");
  if (keywords !== undefined && !(keywords instanceof PyDict)) throw typeError("optional 3rd arg must be a dictionary");
  const handle = new ThreadHandle();
  startThread(handle, callee, () => callWithDict(callee, args.items, keywords ?? null), true);
  return handle.ident;
}

function startJoinableThread(callee: Value, given: Value, isDaemon: boolean): ThreadHandle {
  if (!isCallable(callee)) throw typeError("thread function must be callable");
  const handle = given ?? new ThreadHandle();
  if (!(handle instanceof ThreadHandle)) throw typeError("'handle' must be a _ThreadHandle");
  startThread(handle, callee, () => call(callee, []), isDaemon);
  return handle;
}

function exitThread(): never {
  throw newError(systemExitType);
}

export default function fill(m: ModuleBuilder): void {
  const scheduler = currentScheduler();
  let stackSize = 0;
  m.doc("Threads and locks, on which threading is built.");
  m.types(lockType, recursiveLockType, localType, threadHandleType);
  m.values({ LockType: lockType, error: runtimeErrorType, TIMEOUT_MAX: new PyFloat(TIMEOUT_MAX) });
  for (const name of ["start_new_thread", "start_new"])
    m.function(`${name}(function, args, kwargs=?, /)`, startNewThread);
  for (const name of ["allocate_lock", "allocate"]) m.function(`${name}()`, newLock);
  for (const name of ["exit", "exit_thread"]) m.function(`${name}()`, exitThread);
  m.function("start_joinable_thread(function, handle=None, daemon: bool = True)", startJoinableThread);
  m.function("get_ident()", () => scheduler.identity.ident);
  m.function("get_native_id()", () => current.interpreter.host.pid + scheduler.identity.serial);
  m.function("_get_main_thread_ident()", () => scheduler.main.ident);
  m.function("daemon_threads_allowed()", () => true);
  m.function("_is_main_interpreter()", () => !currentInterpreter().options.isSubinterpreter);
  m.function("_count()", () => startedThreads().size);
  m.function("_shutdown()", joinAll);
  m.function("_make_thread_handle(ident: size, /)", (ident: number) =>
    Object.assign(new ThreadHandle(), { ident, state: "running" }),
  );
  m.function("interrupt_main(signum: int32 = 2, /)", (signal: number) => {
    if (signal < 1 || signal >= SIGNAL_LIMIT) throw valueError("signal number out of range");
    scheduler.signals.deliver(signal);
    return handleSignals();
  });
  // Frames are on the heap, so the size is only remembered.
  m.function("stack_size(size: size = 0, /)", (size: number) => {
    if (size < 0) throw valueError("size must be 0 or a positive value");
    if (size > 0 && size < SMALLEST_STACK) throw valueError(`size not valid: ${size} bytes`);
    const previous = stackSize;
    stackSize = size;
    return previous;
  });
}
