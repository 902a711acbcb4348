/** Threads. Most of this must work without the lock, and so is in native/threads.c. */
import { PyDict } from "../../objects/dict/dict.ts";
import { api, inC, inLayer } from "../declare.ts";
import { clearThreadState, threadState, threadStateAddress } from "../threads.ts";
import { newReference } from "../links.ts";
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
  "PyInterpreterState *PyInterpreterState_Get()",
  "int64_t PyInterpreterState_GetID(PyInterpreterState *)",
  "PyThreadState *PyThreadState_New(PyInterpreterState *)",
  "PyThreadState *PyThreadState_Swap(PyThreadState *)",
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

api("PyThreadState *PyThreadState_Get()", threadStateAddress);
api("void PyThreadState_Clear(PyThreadState *)", clearThreadState);
api("raw PyThreadState_GetDict()", () => (threadState().dict ||= newReference(new PyDict())));
api("raw PyInterpreterState_GetDict(PyInterpreterState *)", () => lasting(interpreterDict));
// There is nothing to set up, and with one lock for everything a critical section needs none of its own.
for (const name of ["PyEval_InitThreads", "PyThread_init_thread"]) inC(`void ${name}()`, "");
inC("void PyCriticalSection_Begin(PyCriticalSection *, raw)", "");
inC("void PyCriticalSection_End(PyCriticalSection *)", "");
inC("void PyCriticalSection2_Begin(PyCriticalSection2 *, raw, raw)", "");
inC("void PyCriticalSection2_End(PyCriticalSection2 *)", "");
