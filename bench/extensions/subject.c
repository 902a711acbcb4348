/* What the benchmark calls: the least that each kind of call can do. */
#include <Python.h>

static PyObject *nothing(PyObject *self, PyObject *unused) {
    Py_RETURN_NONE;
}

static PyObject *echo(PyObject *self, PyObject *value) {
    return Py_NewRef(value);
}

static PyObject *add_fast(PyObject *self, PyObject *const *args, Py_ssize_t count) {
    return PyLong_FromLong(PyLong_AsLong(args[0]) + PyLong_AsLong(args[1]));
}

static PyObject *describe(PyObject *self, PyObject *args) {
    int number;
    const char *text;
    PyObject *anything;
    return PyArg_ParseTuple(args, "isO", &number, &text, &anything) ? Py_BuildValue("[siO]", text, number, anything) : NULL;
}

static PyObject *call_back(PyObject *self, PyObject *callee) {
    return PyObject_CallNoArgs(callee);
}

typedef struct {
    PyObject_HEAD
    PyObject *content;
} Box;

static int box_traverse(PyObject *self, visitproc visit, void *arg) {
    Py_VISIT(Py_TYPE(self));
    Py_VISIT(((Box *)self)->content);
    return 0;
}

static int box_clear(PyObject *self) {
    Py_CLEAR(((Box *)self)->content);
    return 0;
}

static void box_dealloc(PyObject *self) {
    PyTypeObject *type = Py_TYPE(self);
    PyObject_GC_UnTrack(self);
    box_clear(self);
    PyObject_GC_Del(self);
    Py_DECREF(type);
}

static PyObject *box_put(PyObject *self, PyObject *content) {
    box_clear(self);
    ((Box *)self)->content = Py_NewRef(content);
    Py_RETURN_NONE;
}

static int add_box(PyObject *module) {
    static PyMethodDef methods[] = {{"put", box_put, METH_O}, {0}};
    PyType_Slot slots[] = {{Py_tp_new, PyType_GenericNew}, {Py_tp_traverse, box_traverse}, {Py_tp_clear, box_clear},
                           {Py_tp_dealloc, box_dealloc},   {Py_tp_methods, methods},       {0}};
    PyType_Spec spec = {"subject.Box", sizeof(Box), 0, Py_TPFLAGS_HAVE_GC, slots};
    return PyModule_AddObject(module, "Box", PyType_FromSpec(&spec));
}

PyMODINIT_FUNC PyInit_subject(void) {
    static PyMethodDef functions[] = {
        {"nothing", nothing, METH_NOARGS},    {"echo", echo, METH_O},           {"add", (PyCFunction)add_fast, METH_FASTCALL},
        {"describe", describe, METH_VARARGS}, {"call_back", call_back, METH_O}, {0},
    };
    static PyModuleDef_Slot slots[] = {{Py_mod_exec, add_box}, {0}};
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "subject", NULL, 0, functions, slots};
    return PyModuleDef_Init(&definition);
}
