/* An extension that exercises the Limited API. It builds against Taipan's header and against CPython's, from 3.11. */
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <structmember.h>

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#define SINCE(minor) (Py_LIMITED_API >= 0x03000000 + ((minor) << 16))
#define FUNCTION(name) static PyObject *name(PyObject *self, PyObject *args)
#define ENTRY(name, flags) {#name, (PyCFunction)(void (*)(void))name, flags, NULL}
#define PARSE(...) if (!PyArg_ParseTuple(args, __VA_ARGS__)) return NULL

typedef struct {
    long counter;
    PyObject *error, *node_type, *kept;
} State;

/* Turns a status into an object, or into the error. */
static inline PyObject *status(Py_ssize_t result) {
    return result == -1 && PyErr_Occurred() ? NULL : PyLong_FromSsize_t(result);
}

extern PyMethodDef call_functions[], object_functions[], lifetime_functions[], thread_functions[];
extern PyModuleDef probe_definition;
int add_types(PyObject *module);
int add_node_type(PyObject *module);
