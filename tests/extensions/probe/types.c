/* Heap types: slots, members, methods and inheritance. */
#include "probe.h"

typedef struct {
    PyObject_HEAD
    int items[3];
    short small;
    double weight;
    char flag;
    PyObject *label;
    long exports;
} Triple;

#define TRIPLE ((Triple *)self)

static int triple_init(PyObject *self, PyObject *args, PyObject *named) {
    static char *names[] = {"a", "b", "c", NULL};
    int *items = TRIPLE->items;
    return PyArg_ParseTupleAndKeywords(args, named, "i|ii:Triple", names, items, items + 1, items + 2) ? 0 : -1;
}

static PyObject *triple_repr(PyObject *self) {
    return PyUnicode_FromFormat("<%d %d %d>", TRIPLE->items[0], TRIPLE->items[1], TRIPLE->items[2]);
}

static int is_triple(PyObject *object) {
    return PyType_GetSlot(Py_TYPE(object), Py_tp_repr) == triple_repr;
}

static long total(PyObject *self) {
    return is_triple(self) ? TRIPLE->items[0] + TRIPLE->items[1] + TRIPLE->items[2] : PyLong_AsLong(self);
}

static PyObject *triple_subtract(PyObject *a, PyObject *b) {
    if (!(is_triple(a) || PyLong_Check(a)) || !(is_triple(b) || PyLong_Check(b))) Py_RETURN_NOTIMPLEMENTED;
    return PyLong_FromLong(total(a) - total(b));
}

static PyObject *triple_compare(PyObject *self, PyObject *other, int op) {
    if (!is_triple(other)) Py_RETURN_NOTIMPLEMENTED;
    Py_RETURN_RICHCOMPARE(total(self), total(other), op);
}

static int triple_bool(PyObject *self) {
    return total(self) != 0;
}

static Py_ssize_t triple_length(PyObject *self) {
    return 3;
}

static PyObject *triple_item(PyObject *self, Py_ssize_t index) {
    return index >= 0 && index < 3 ? PyLong_FromLong(TRIPLE->items[index]) : PyErr_Format(PyExc_IndexError, "no item %zd", index);
}

static int triple_assign(PyObject *self, Py_ssize_t index, PyObject *value) {
    TRIPLE->items[index % 3] = value == NULL ? 0 : PyLong_AsLong(value);
    return PyErr_Occurred() ? -1 : 0;
}

static PyObject *triple_repeat(PyObject *self, Py_ssize_t count) {
    return PyLong_FromLong(total(self) * count);
}

static PyObject *triple_call(PyObject *self, PyObject *args, PyObject *named) {
    return Py_BuildValue("OOO", self, args, named == NULL ? Py_None : named);
}

static int triple_export(PyObject *self, Py_buffer *view, int flags) {
    TRIPLE->exports++;
    return PyBuffer_FillInfo(view, self, TRIPLE->items, sizeof TRIPLE->items, 0, flags);
}

static void triple_release(PyObject *self, Py_buffer *view) {
    TRIPLE->exports--;
}

static PyObject *get_item(PyObject *self, void *index) {
    return triple_item(self, (Py_ssize_t)index);
}

static int set_item(PyObject *self, PyObject *value, void *index) {
    return triple_assign(self, (Py_ssize_t)index, value);
}

FUNCTION(sum) {
    return PyLong_FromLong(total(self));
}

FUNCTION(filled) {
    return PyObject_CallFunctionObjArgs(self, args, args, args, NULL);
}

FUNCTION(selfless) {
    return PyBool_FromLong(self == NULL);
}

static PyObject *count(PyObject *self, PyTypeObject *defining, PyObject *const *args, Py_ssize_t given, PyObject *names) {
    return Py_BuildValue("Ol", defining, ++((State *)PyType_GetModuleState(defining))->counter);
}

static PyType_Slot triple_slots[] = {
    {Py_tp_doc, "Triple(a, b=0, c=0)\n--\n\nThree ints."},
    {Py_tp_new, PyType_GenericNew},
    {Py_tp_init, triple_init},
    {Py_tp_repr, triple_repr},
    {Py_tp_richcompare, triple_compare},
    {Py_tp_hash, total},
    {Py_tp_call, triple_call},
    {Py_nb_subtract, triple_subtract},
    {Py_nb_bool, triple_bool},
    {Py_sq_length, triple_length},
    {Py_sq_item, triple_item},
    {Py_sq_ass_item, triple_assign},
    {Py_sq_repeat, triple_repeat},
    {Py_bf_getbuffer, triple_export},
    {Py_bf_releasebuffer, triple_release},
    {Py_tp_methods, (PyMethodDef[]){ENTRY(sum, METH_NOARGS), ENTRY(filled, METH_O | METH_CLASS), ENTRY(selfless, METH_NOARGS | METH_STATIC),
                                    ENTRY(count, METH_METHOD | METH_FASTCALL | METH_KEYWORDS), {0}}},
    {Py_tp_members, (PyMemberDef[]){{"small", T_SHORT, offsetof(Triple, small), 0, "A short."},
                                    {"weight", T_DOUBLE, offsetof(Triple, weight)},
                                    {"flag", T_BOOL, offsetof(Triple, flag)},
                                    {"label", T_OBJECT_EX, offsetof(Triple, label)},
                                    {"exports", T_LONG, offsetof(Triple, exports), READONLY},
                                    {0}}},
    {Py_tp_getset, (PyGetSetDef[]){{"first", get_item, NULL, "The first."}, {"last", get_item, set_item, NULL, (void *)2}, {0}}},
    {0},
};

typedef struct {
    PyObject_HEAD
    long left;
} Countdown;

static PyObject *countdown_next(PyObject *self) {
    return ((Countdown *)self)->left == 0 ? NULL : PyLong_FromLong(((Countdown *)self)->left--);
}

FUNCTION(start) {
    Countdown *made = PyObject_New(Countdown, (PyTypeObject *)self);
    made->left = PyLong_AsLong(args);
    return (PyObject *)made;
}

static PyType_Slot countdown_slots[] = {
    {Py_tp_iter, PyObject_SelfIter},
    {Py_tp_iternext, countdown_next},
    {Py_tp_methods, (PyMethodDef[]){ENTRY(start, METH_O | METH_CLASS), {0}}},
    {0},
};

/* A dict whose missing keys stand for themselves, by way of the base's own slot. */
static PyObject *lenient_item(PyObject *self, PyObject *key) {
    PyObject *found = ((binaryfunc)PyType_GetSlot(&PyDict_Type, Py_mp_subscript))(self, key);
    if (found != NULL || !PyErr_ExceptionMatches(PyExc_KeyError)) return found;
    PyErr_Clear();
    return Py_NewRef(key);
}

static PyObject *shouting_attribute(PyObject *self, PyObject *name) {
    PyObject *found = PyObject_GenericGetAttr(self, name);
    if (found != NULL) return found;
    PyErr_Clear();
    return PyObject_CallMethod(name, "upper", NULL);
}

static PyObject *describe_access(PyObject *self, PyObject *instance, PyObject *owner) {
    return Py_BuildValue("iO", instance != NULL, owner);
}

static int add_type(PyObject *module, const char *name, int size, unsigned flags, PyType_Slot *slots, void *base) {
    PyType_Spec spec = {name, size, 0, flags, slots};
    PyObject *type = PyType_FromModuleAndSpec(module, &spec, base);
    int result = type == NULL ? -1 : PyModule_AddType(module, (PyTypeObject *)type);
    Py_XDECREF(type);
    return result;
}

#if SINCE(12)
static PyType_Slot coded_slots[] = {{Py_tp_members, (PyMemberDef[]){{"code", Py_T_INT, 0, Py_RELATIVE_OFFSET}, {0}}}, {0}};
#endif

int add_types(PyObject *module) {
    unsigned sealed = Py_TPFLAGS_IMMUTABLETYPE | Py_TPFLAGS_DISALLOW_INSTANTIATION;
    PyType_Slot lenient_slots[] = {{Py_mp_subscript, lenient_item}, {0}};
    PyType_Slot shouting_slots[] = {{Py_tp_getattro, shouting_attribute}, {Py_tp_descr_get, describe_access}, {0}};
    int has_failed = add_type(module, "probe.Triple", sizeof(Triple), Py_TPFLAGS_BASETYPE, triple_slots, NULL) ||
                     add_type(module, "probe.Countdown", sizeof(Countdown), sealed, countdown_slots, NULL) ||
#if SINCE(12)
                     add_type(module, "probe.CodedError", -(int)sizeof(int), 0, coded_slots, PyExc_LookupError) ||
#endif
                     add_type(module, "probe.Lenient", 0, 0, lenient_slots, &PyDict_Type) ||
                     add_type(module, "probe.Shouting", 0, 0, shouting_slots, NULL);
    return has_failed ? -1 : 0;
}
