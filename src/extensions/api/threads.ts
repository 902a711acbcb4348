/** Threads. Most of this must work without the lock, and so is in native/threads.c. */
import { PyDict } from "../../objects/dict/dict.ts";
import type { Int, Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { exceptionToRaise } from "../../vm/raising.ts";
import { currentScheduler } from "../../vm/threads/scheduler.ts";
import type { Thread } from "../../vm/threads/thread.ts";
import { callRaw, failure } from "../calls.ts";
import type { Address } from "../native.ts";
import { api, inC, inFullApi, inLayer } from "../declare.ts";
import { clearThreadState } from "../threads.ts";
import { lasting } from "./imports.ts";

inLayer(
  "PyThreadState *PyEval_SaveThread()",
  "void PyEval_RestoreThread(PyThreadState *)",
  "void PyEval_AcquireThread(PyThreadState *)",
  "void PyEval_ReleaseThread(PyThreadState *)",
  "PyGILState_STATE PyGILState_Ensure()",
  "void PyGILState_Release(PyGILState_STATE)",
  "int PyGILState_Check()",
  "PyThreadState *PyGILState_GetThisThreadState()",
  "PyThreadStateToken *PyThreadState_Ensure(PyInterpreterGuard *)",
  "void PyThreadState_Release(PyThreadStateToken *)",
  "int Py_AddPendingCall(_Py_pending_call, void *)",
  "PyInterpreterState *PyInterpreterState_Get()",
  "int64_t PyInterpreterState_GetID(PyInterpreterState *)",
  "PyThreadState *PyThreadState_New(PyInterpreterState *)",
  "PyThreadState *PyThreadState_Swap(PyThreadState *)",
  "PyThreadState *PyThreadState_Get()",
  "PyThreadState *PyThreadState_GetUnchecked()",
  "void PyThreadState_Delete(PyThreadState *)",
  "void PyThreadState_DeleteCurrent()",
  "PyInterpreterState *PyThreadState_GetInterpreter(PyThreadState *)",
  "uint64_t PyThreadState_GetID(PyThreadState *)",
  "unsigned long PyThread_get_thread_ident()",
  "unsigned long PyThread_get_thread_native_id()",
  "unsigned long PyThread_start_new_thread(freefunc, void *)",
  "PyThread_type_lock PyThread_allocate_lock()",
  "void PyThread_free_lock(PyThread_type_lock)",
  "int PyThread_acquire_lock(PyThread_type_lock, int)",
  "PyLockStatus PyThread_acquire_lock_timed(PyThread_type_lock, long long, int)",
  "void PyThread_release_lock(PyThread_type_lock)",
  "Py_tss_t *PyThread_tss_alloc()",
  "void PyThread_tss_free(Py_tss_t *)",
  "int PyThread_tss_is_created(Py_tss_t *)",
  "int PyThread_tss_create(Py_tss_t *)",
  "void PyThread_tss_delete(Py_tss_t *)",
  "int PyThread_tss_set(Py_tss_t *, void *)",
  "void *PyThread_tss_get(Py_tss_t *)",
);

const interpreterDict = new PyDict();

api("void PyThreadState_Clear(PyThreadState *)", clearThreadState);
inC(
  "raw PyThreadState_GetDict()",
  "PyThreadState *state = PyThreadState_Get(); return state->dict ? state->dict : (state->dict = PyDict_New());",
);
api("raw PyInterpreterState_GetDict(PyInterpreterState *)", () => lasting(interpreterDict));
// There is nothing to set up, and with one lock for everything a critical section needs none of its own.
for (const name of ["PyEval_InitThreads", "PyThread_init_thread"]) inC(`void ${name}()`, "");
inC("void PyCriticalSection_Begin(PyCriticalSection *, raw)", "");
inC("void PyCriticalSection_End(PyCriticalSection *)", "");
inC("void PyCriticalSection2_Begin(PyCriticalSection2 *, raw, raw)", "");
inC("void PyCriticalSection2_End(PyCriticalSection2 *)", "");

// An interpreter's memory is never freed, so its address serves as a view of it and as a guard.
inC("PyInterpreterGuard *PyInterpreterGuard_FromCurrent()", "return (void *)PyInterpreterState_Get();");
inC("PyInterpreterGuard *PyInterpreterGuard_FromView(PyInterpreterView *)", "return (void *)a;");
inC("void PyInterpreterGuard_Close(PyInterpreterGuard *)", "");
inC("PyInterpreterView *PyInterpreterView_FromCurrent()", "return (void *)PyInterpreterState_Get();");
inC("PyInterpreterView *PyInterpreterView_FromMain()", "return (void *)main_interpreter;");
inC("void PyInterpreterView_Close(PyInterpreterView *)", "");
inC("PyThreadStateToken *PyThreadState_EnsureFromView(PyInterpreterView *)", "return PyThreadState_Ensure((void *)a);");
inC("void PyThread_exit_thread()", "pthread_exit(NULL);");
api("new PyThread_GetInfo()", () => current.interpreter.sys.get("thread_info"));

api("int _Py_CallInMainThread(_Py_pending_call, opaque)", (target: Address, argument: Int) => {
  const scheduler = currentScheduler();
  const main = scheduler.threads.find((thread) => thread.identity === scheduler.main);
  if (main === undefined) return -1;
  return scheduler.interrupt(main, () => {
    const [, status, error] = callRaw(target, argument);
    if (status !== 0) throw error ?? failure();
    return null;
  });
});
api("int PyThreadState_SetAsyncExc(unsigned long, object?)", (ident: Int, error?: Value) => {
  const scheduler = currentScheduler();
  const thread = scheduler.threads.find(({ identity }) => identity.ident === ident);
  if (thread === undefined) return 0;
  const isFirst = !asynchronousErrors.has(thread);
  asynchronousErrors.set(thread, error);
  if (isFirst) scheduler.interrupt(thread, () => raiseAsynchronous(thread));
  return 1;
});

const asynchronousErrors = new WeakMap<Thread, Value | undefined>();

function raiseAsynchronous(thread: Thread): null {
  const error = asynchronousErrors.get(thread);
  asynchronousErrors.delete(thread);
  if (error !== undefined) throw barrier(() => exceptionToRaise(error));
  return null;
}

inFullApi(() => {
  inLayer("void PyMutex_Lock(PyMutex *)", "void PyMutex_Unlock(PyMutex *)");
  inC("int PyMutex_IsLocked(PyMutex *)", "return a->_bits & 1;");
  inC("PyInterpreterState *PyInterpreterState_Main()", "return main_interpreter;");
  inC("PyInterpreterState *PyInterpreterState_Head()", "return main_interpreter;");
  inC("void PyThreadState_EnterTracing(PyThreadState *)", "");
  inC("void PyThreadState_LeaveTracing(PyThreadState *)", "");
});
