/* Releasing the lock, and threads that C starts. */
#include "probe.h"

#include <pthread.h>
#include <semaphore.h>

/* CPython exports these, but leaves them out of its limited header. */
int PyGILState_Check(void);
void PyThreadState_DeleteCurrent(void);
PyThreadState *PyThreadState_GetUnchecked(void);

FUNCTION(lock_states) {
    PyThreadState *own = PyThreadState_Get();
    int before = PyGILState_Check();
    PyThreadState *saved = PyEval_SaveThread();
    int released = PyGILState_Check();
    PyGILState_STATE previous = PyGILState_Ensure();
    int is_own_again = PyThreadState_Get() == own;
    PyGILState_STATE nested = PyGILState_Ensure();
    PyGILState_Release(nested);
    PyGILState_Release(previous);
    int has_none = 1;
#if SINCE(13)
    has_none = PyThreadState_GetUnchecked() == NULL;
#endif
    PyEval_RestoreThread(saved);
    return Py_BuildValue("iiiiiii", before, saved == own, released, is_own_again, previous, nested, has_none);
}

FUNCTION(call_in_new_state) {
    PyThreadState *fresh = PyThreadState_New(PyInterpreterState_Get());
    PyThreadState *own = PyThreadState_Swap(fresh);
    PyObject *result = PyObject_CallNoArgs(args);
    PyThreadState_Clear(fresh);
    int is_fresh = PyThreadState_Swap(own) == fresh;
    PyThreadState_Delete(fresh);
    return Py_BuildValue("Ni", result, is_fresh);
}

typedef struct {
    pthread_t thread;
    /* NULL to use PyGILState_Ensure. */
    PyInterpreterState *interpreter;
    PyObject *callee, *results;
    int times;
} Job;

static void *run_job(void *argument) {
    Job *job = argument;
    for (int i = 0; i < job->times; i++) {
        PyGILState_STATE previous = PyGILState_UNLOCKED;
        if (job->interpreter == NULL) previous = PyGILState_Ensure();
        else PyEval_RestoreThread(PyThreadState_New(job->interpreter));
        PyObject *result = PyObject_CallFunction(job->callee, "i", i);
        if (result == NULL) {
            result = Py_NewRef(PyErr_Occurred());
            PyErr_Clear();
        }
        PyList_Append(job->results, result);
        Py_DECREF(result);
        if (job->interpreter == NULL) PyGILState_Release(previous);
        else PyThreadState_Clear(PyThreadState_Get()), PyThreadState_DeleteCurrent();
    }
    return NULL;
}

/* start(callable, times, makes_own_state): a thread that calls it. */
FUNCTION(start) {
    PyObject *callee;
    int times, makes_own_state;
    PARSE("Oip", &callee, &times, &makes_own_state);
    Job *job = malloc(sizeof *job);
    *job = (Job){0, makes_own_state ? PyInterpreterState_Get() : NULL, Py_NewRef(callee), PyList_New(0), times};
    pthread_create(&job->thread, NULL, run_job, job);
    return PyCapsule_New(job, NULL, NULL);
}

FUNCTION(join) {
    Job *job = PyCapsule_GetPointer(args, NULL);
    Py_BEGIN_ALLOW_THREADS
    pthread_join(job->thread, NULL);
    Py_END_ALLOW_THREADS
    PyObject *results = job->results;
    Py_DECREF(job->callee);
    free(job);
    return results;
}

FUNCTION(new_gate) {
    sem_t *gate = malloc(sizeof *gate);
    sem_init(gate, 0, 0);
    return PyCapsule_New(gate, NULL, NULL);
}

FUNCTION(wait_at) {
    sem_t *gate = PyCapsule_GetPointer(args, NULL);
    Py_BEGIN_ALLOW_THREADS
    while (sem_wait(gate) != 0) {}
    Py_END_ALLOW_THREADS
    Py_RETURN_NONE;
}

FUNCTION(open_gate) {
    return status(sem_post(PyCapsule_GetPointer(args, NULL)));
}

FUNCTION(interpreter_id) {
    return PyLong_FromLongLong(PyInterpreterState_GetID(PyInterpreterState_Get()));
}

PyMethodDef thread_functions[] = {
    ENTRY(lock_states, METH_NOARGS), ENTRY(call_in_new_state, METH_O), ENTRY(start, METH_VARARGS), ENTRY(join, METH_O),
    ENTRY(new_gate, METH_NOARGS),    ENTRY(wait_at, METH_O),           ENTRY(open_gate, METH_O),
    ENTRY(interpreter_id, METH_NOARGS), {0},
};
