/* The error indicator. It is in the thread state, where code that Cython wrote reads and writes it. */
#include "layer.h"

/* Calls among C functions that TypeScript never sees. */
#define DEEPEST_RECURSION 2000

const unsigned long Py_Version = PY_VERSION_HEX;

PyObject *PyErr_Occurred(void) {
    return RAISED == NULL ? NULL : (PyObject *)Py_TYPE(RAISED);
}

PyObject *PyErr_GetRaisedException(void) {
    PyObject *error = RAISED;
    RAISED = NULL;
    return error;
}

void PyErr_SetRaisedException(PyObject *error) {
    Py_XSETREF(RAISED, error);
}

void PyErr_Clear(void) {
    Py_CLEAR(RAISED);
}

void PyErr_Fetch(PyObject **type, PyObject **value, PyObject **traceback) {
    *value = PyErr_GetRaisedException();
    *type = *value == NULL ? NULL : Py_NewRef(Py_TYPE(*value));
    *traceback = *value == NULL ? NULL : PyException_GetTraceback(*value);
}

int PyErr_GivenExceptionMatches(PyObject *given, PyObject *wanted) {
    if (given == NULL || wanted == NULL) return 0;
    if (PyTuple_Check(wanted)) {
        for (Py_ssize_t i = 0; i < Py_SIZE(wanted); i++)
            if (PyErr_GivenExceptionMatches(given, PyTuple_GET_ITEM(wanted, i))) return 1;
        return 0;
    }
    if (PyExceptionInstance_Check(given)) given = (PyObject *)Py_TYPE(given);
    if (!PyExceptionClass_Check(given) || !PyExceptionClass_Check(wanted)) return given == wanted;
    return PyType_IsSubtype((PyTypeObject *)given, (PyTypeObject *)wanted);
}

int PyErr_ExceptionMatches(PyObject *wanted) {
    return PyErr_GivenExceptionMatches(RAISED, wanted);
}

int Py_EnterRecursiveCall(const char *place) {
    if (THIS_THREAD->recursion < DEEPEST_RECURSION) return THIS_THREAD->recursion++, 0;
    PyErr_Format(PyExc_RecursionError, "maximum recursion depth exceeded%s", place);
    return -1;
}

void Py_LeaveRecursiveCall(void) {
    THIS_THREAD->recursion--;
}

void Py_FatalError(const char *message) {
    fprintf(stderr, "Fatal Python error: %s\n", message);
    abort();
}

void _Py_FatalErrorFunc(const char *function, const char *message) {
    fprintf(stderr, "Fatal Python error: %s: %s\n", function, message);
    abort();
}

void lacks_lock(const char *function) {
    _Py_FatalErrorFunc(function, "the function must be called with the GIL held");
    abort();
}
