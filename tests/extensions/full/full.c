/* An extension that reads and writes CPython 3.15's structures, as compiled packages do. It builds against both headers. */
#include <Python.h>
#include <datetime.h>
#ifndef TAIPAN
#include <frameobject.h>
#endif

#define FUNCTION(name) static PyObject *name(PyObject *self, PyObject *arg)
#define ENTRY(name, flags) {#name, name, flags, NULL}
#define STATIC_TYPE(name) PyVarObject_HEAD_INIT(NULL, 0).tp_name = "full." name

static PyObject *kept, *borrowed;

FUNCTION(keep) {
    Py_XSETREF(kept, Py_NewRef(arg));
    Py_RETURN_NONE;
}

/* What the macros show of the kept object. */
FUNCTION(look) {
    if (PyDict_Check(kept)) return PyLong_FromSsize_t(PyDict_GET_SIZE(kept));
    if (PySet_Check(kept)) return PyLong_FromSsize_t(PySet_GET_SIZE(kept));
    if (PyByteArray_Check(kept)) return PyBytes_FromStringAndSize(PyByteArray_AS_STRING(kept), PyByteArray_GET_SIZE(kept));
    if (PyBytes_Check(kept)) return PyBytes_FromString(PyBytes_AS_STRING(kept));
    if (PyFloat_Check(kept)) return PyFloat_FromDouble(PyFloat_AS_DOUBLE(kept));
    if (PyLong_Check(kept)) return Py_BuildValue("kI", ((PyLongObject *)kept)->long_value.lv_tag & ~4UL, ((PyLongObject *)kept)->long_value.ob_digit[0]);
    if (PyMethod_Check(kept)) return PyTuple_Pack(1, PyMethod_GET_SELF(kept));
    if (PySlice_Check(kept)) return Py_NewRef(((PySliceObject *)kept)->stop);
    if (PyMemoryView_Check(kept)) return Py_BuildValue("sn", PyMemoryView_GET_BUFFER(kept)->format, PyMemoryView_GET_BUFFER(kept)->shape[0]);
    if (PyDateTime_Check(kept))
        return Py_BuildValue("iiiO", PyDateTime_GET_YEAR(kept), PyDateTime_DATE_GET_MINUTE(kept), PyDateTime_DATE_GET_MICROSECOND(kept), PyDateTime_DATE_GET_TZINFO(kept));
    if (PyDelta_Check(kept)) return PyDelta_FromDSU(PyDateTime_DELTA_GET_DAYS(kept), 86400, -1);
    if (PyUnicode_Check(kept)) {
        Py_ssize_t length = PyUnicode_GET_LENGTH(kept);
        PyObject *backwards = PyUnicode_New(length, PyUnicode_MAX_CHAR_VALUE(kept));
        for (Py_ssize_t i = 0; i < length; i++)
            PyUnicode_WRITE(PyUnicode_KIND(backwards), PyUnicode_DATA(backwards), i, PyUnicode_READ_CHAR(kept, length - 1 - i));
        return Py_BuildValue("iN", PyUnicode_KIND(kept), backwards);
    }
    PyObject *copy = PyTuple_New(PySequence_Fast_GET_SIZE(kept));
    for (Py_ssize_t i = 0; i < PyTuple_GET_SIZE(copy); i++) PyTuple_SET_ITEM(copy, i, Py_NewRef(PySequence_Fast_GET_ITEM(kept, i)));
    return copy;
}

/* As Cython appends: with no call, while there is room. */
FUNCTION(push) {
    PyListObject *list = (PyListObject *)kept;
    if (list->allocated <= Py_SIZE(list)) return PyList_Append(kept, arg) < 0 ? NULL : Py_NewRef(Py_None);
    list->ob_item[Py_SIZE(list)] = Py_NewRef(arg);
    Py_SET_SIZE(list, Py_SIZE(list) + 1);
    Py_RETURN_NONE;
}

FUNCTION(filled_by) {
    PyObject *list = PyList_New(1);
    PyList_SET_ITEM(list, 0, PyLong_FromLong(1000));
    Py_XDECREF(PyObject_CallOneArg(arg, list));
    return Py_BuildValue("nN", PyList_GET_SIZE(list), list);
}

FUNCTION(looks_unique) {
    PyObject *value = PyObject_GetAttrString(arg, "value");
    int is_unique = Py_REFCNT(value) == 1;
    Py_DECREF(value);
    return PyBool_FromLong(is_unique);
}

/* As NumPy keeps its loops: the dict owns the tuple, and a cache only points to it. */
FUNCTION(store_borrowed) {
    borrowed = Py_BuildValue("(si)", "loop", 1234);
    PyDict_SetDefaultRef(kept, arg, borrowed, NULL);
    Py_DECREF(borrowed);
    Py_RETURN_NONE;
}

FUNCTION(read_borrowed) {
    return Py_NewRef(PyTuple_GET_ITEM(borrowed, 1));
}

FUNCTION(fill_late) {
    PyObject *tuple = PyTuple_New(1);
    PyDict_SetItemString(arg, "late", tuple);
    PyTuple_SET_ITEM(tuple, 0, PyUnicode_FromString("filled"));
    Py_DECREF(tuple);
    Py_RETURN_NONE;
}

FUNCTION(slots_of) {
    PyTypeObject *type = Py_TYPE(arg);
    lenfunc length = type->tp_as_sequence == NULL ? NULL : type->tp_as_sequence->sq_length;
    return Py_BuildValue("sNnN", type->tp_name, type->tp_repr(arg), length == NULL ? -1 : length(arg), PyBool_FromLong(type->tp_iter != NULL));
}

FUNCTION(float_repr) {
    return PyFloat_Type.tp_repr(arg);
}

/* As Cython catches an error, and adds a line to the traceback of the next. */
FUNCTION(translate) {
    PyThreadState *state = PyThreadState_Get();
    if (PyObject_CallNoArgs(arg) != NULL) Py_RETURN_NONE;
    PyObject *outer = state->exc_info->exc_value, *globals = PyDict_New();
    state->exc_info->exc_value = state->current_exception;
    state->current_exception = NULL;
    PyCodeObject *code = PyCode_NewEmpty("module.pyx", "translate", 12);
    PyFrameObject *frame = PyFrame_New(state, code, globals, NULL);
    PyErr_SetString(PyExc_LookupError, "translated");
    Py_SETREF(state->exc_info->exc_value, outer);
    PyTraceBack_Here(frame);
    Py_DECREF(frame), Py_DECREF(code), Py_DECREF(globals);
    return NULL;
}

FUNCTION(descend) {
    volatile char room[256] = {0};
    if (Py_EnterRecursiveCall(" in descend") != 0) return NULL;
    PyObject *result = descend(self, arg);
    Py_LeaveRecursiveCall();
    return room[0] ? NULL : result;
}

/* As pybind11 does: it finds its thread's state in storage, and counts in that. */
static Py_tss_t storage = Py_tss_NEEDS_INIT;

FUNCTION(thread_is_known) {
    PyThreadState *state = PyThreadState_Get(), *stored = PyThread_tss_get(&storage);
    PyThread_tss_set(&storage, state);
    return Py_BuildValue("si", stored == NULL ? "new" : stored == state ? "known" : "confused", state->gilstate_counter);
}

/* As mypyc does. */
FUNCTION(items_by_hand) {
    typedef struct { PyObject_HEAD PyObject *dict; } View;
    View *view = PyObject_GC_New(View, &PyDictItems_Type);
    view->dict = Py_NewRef(arg);
    PyObject_GC_Track(view);
    return (PyObject *)view;
}

FUNCTION(type_by_hand) {
    PyHeapTypeObject *heap = (PyHeapTypeObject *)PyType_Type.tp_alloc(&PyType_Type, 0);
    heap->ht_name = PyUnicode_FromString("ByHand");
    heap->ht_qualname = Py_NewRef(heap->ht_name);
    heap->ht_type.tp_name = "ByHand";
    heap->ht_type.tp_flags = Py_TPFLAGS_HEAPTYPE | Py_TPFLAGS_BASETYPE;
    PyObject_SetAttrString((PyObject *)heap, "early", Py_True);
    heap->ht_type.tp_bases = PyTuple_Pack(1, arg);
    heap->ht_type.tp_base = (PyTypeObject *)Py_NewRef(arg);
    return PyType_Ready(&heap->ht_type) < 0 ? NULL : (PyObject *)heap;
}

/* Static types: a family of scalars, and a block of memory whose type has a metaclass. */

static PyObject *scalar_negative(PyObject *self) {
    PyObject *made = Py_TYPE(self)->tp_alloc(Py_TYPE(self), 0);
    ((PyFloatObject *)made)->ob_fval = -PyFloat_AS_DOUBLE(self);
    return made;
}

static PyNumberMethods scalar_numbers = {.nb_negative = scalar_negative};
static PyTypeObject Meta = {STATIC_TYPE("Meta"), .tp_base = &PyType_Type};
static PyTypeObject Scalar = {STATIC_TYPE("Scalar"), .tp_basicsize = sizeof(PyObject), .tp_flags = Py_TPFLAGS_BASETYPE};
static PyTypeObject Real = {
    STATIC_TYPE("Real"), .tp_basicsize = sizeof(PyFloatObject), .tp_flags = Py_TPFLAGS_BASETYPE, .tp_base = &Scalar, .tp_as_number = &scalar_numbers,
};

typedef struct { PyObject_HEAD char *memory; } Block;
#define BLOCK_SIZE (8 << 20)
static long live_blocks, most_blocks;

static PyObject *block_new(PyTypeObject *type, PyObject *args, PyObject *keywords) {
    Block *block = (Block *)type->tp_alloc(type, 0);
    block->memory = malloc(BLOCK_SIZE);
    if (++live_blocks > most_blocks) most_blocks = live_blocks;
    return (PyObject *)block;
}

static void block_dealloc(PyObject *self) {
    live_blocks--;
    free(((Block *)self)->memory);
    Py_TYPE(self)->tp_free(self);
}

static PyTypeObject BlockType = {STATIC_TYPE("Block"), .tp_basicsize = sizeof(Block), .tp_new = block_new, .tp_dealloc = block_dealloc};

/* As NumPy answers a simple request: with no dimensions, though there is more than one item. */
static int pair_buffer(PyObject *self, Py_buffer *view, int flags) {
    static int items[] = {1, 2};
    *view = (Py_buffer){items, Py_NewRef(self), sizeof items, sizeof(int), 1};
    return 0;
}

static PyObject *pair_new(PyTypeObject *type, PyObject *args, PyObject *keywords) {
    return PyErr_Format(PyExc_TypeError, "this tp_new is replaced once the type is ready");
}

static PyBufferProcs pair_buffers = {pair_buffer, NULL};
static PyTypeObject Pair = {STATIC_TYPE("Pair"), .tp_basicsize = sizeof(PyObject), .tp_new = pair_new, .tp_as_buffer = &pair_buffers};

FUNCTION(blocks) {
    return Py_BuildValue("ll", live_blocks, most_blocks);
}

/* As NumPy does, long after the type is ready. */
FUNCTION(document) {
    Scalar.tp_doc = "Written late.";
    ((PyCFunctionObject *)arg)->m_ml->ml_doc = "So was this.";
    return PyDict_SetItemString(Scalar.tp_dict, "added", Py_True) < 0 ? NULL : (PyType_Modified(&Scalar), Py_NewRef(Py_None));
}

static PyMethodDef functions[] = {
    ENTRY(keep, METH_O), ENTRY(look, METH_NOARGS), ENTRY(push, METH_O), ENTRY(filled_by, METH_O), ENTRY(looks_unique, METH_O),
    ENTRY(store_borrowed, METH_O), ENTRY(read_borrowed, METH_NOARGS), ENTRY(fill_late, METH_O), ENTRY(slots_of, METH_O),
    ENTRY(float_repr, METH_O), ENTRY(translate, METH_O), ENTRY(descend, METH_NOARGS), ENTRY(thread_is_known, METH_NOARGS),
    ENTRY(items_by_hand, METH_O), ENTRY(type_by_hand, METH_O), ENTRY(blocks, METH_NOARGS), ENTRY(document, METH_O), {NULL},
};
static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "full", NULL, -1, functions};

PyMODINIT_FUNC PyInit_full(void) {
    PyObject *module = PyModule_Create(&definition);
    PyDateTime_IMPORT;
    PyThread_tss_create(&storage);
    Py_SET_TYPE(&BlockType, &Meta);
    if (PyType_Ready(&Meta) < 0 || PyType_Ready(&Scalar) < 0) return NULL;
    Real.tp_bases = PyTuple_Pack(2, &Scalar, &PyFloat_Type);
    Real.tp_new = PyFloat_Type.tp_new;
    if (PyModule_AddType(module, &Real) < 0 || PyModule_AddType(module, &Scalar) < 0 || PyModule_AddType(module, &BlockType) < 0) return NULL;
    if (PyModule_AddType(module, &Pair) < 0) return NULL;
    Pair.tp_new = PyType_GenericNew;
    return module;
}
