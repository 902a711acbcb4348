/* Destructors, cycles and capsules. */
#include "probe.h"

static long live_nodes, live_capsules, finalized_nodes;

typedef struct {
    PyObject_HEAD
    PyObject *next, *on_death, *weak_references;
} Node;

#define NODE ((Node *)self)

static PyObject *node_new(PyTypeObject *type, PyObject *args, PyObject *named) {
    PyObject *next = NULL, *self;
    PARSE("|O", &next);
    if ((self = ((allocfunc)PyType_GetSlot(type, Py_tp_alloc))(type, 0)) == NULL) return NULL;
    NODE->next = Py_XNewRef(next);
    live_nodes++;
    return self;
}

static int node_traverse(PyObject *self, visitproc visit, void *arg) {
    Py_VISIT(Py_TYPE(self));
    Py_VISIT(NODE->next);
    Py_VISIT(NODE->on_death);
    return 0;
}

static int node_clear(PyObject *self) {
    Py_CLEAR(NODE->next);
    Py_CLEAR(NODE->on_death);
    return 0;
}

static void node_dealloc(PyObject *self) {
    PyTypeObject *type = Py_TYPE(self);
    PyObject_GC_UnTrack(self);
    if (NODE->weak_references != NULL) PyObject_ClearWeakRefs(self);
    if (NODE->on_death != NULL) Py_XDECREF(PyObject_CallNoArgs(NODE->on_death));
    node_clear(self);
    ((freefunc)PyType_GetSlot(type, Py_tp_free))(self);
    Py_DECREF(type);
    live_nodes--;
}

static void count_finalization(PyObject *self) {
    finalized_nodes++;
}

int add_node_type(PyObject *module) {
    static PyMemberDef members[] = {{"next", T_OBJECT, offsetof(Node, next)},
                                    {"on_death", T_OBJECT, offsetof(Node, on_death)},
                                    {"__weaklistoffset__", T_PYSSIZET, offsetof(Node, weak_references), READONLY},
                                    {0}};
    PyType_Slot slots[] = {{Py_tp_new, node_new},         {Py_tp_traverse, node_traverse}, {Py_tp_clear, node_clear},
                           {Py_tp_dealloc, node_dealloc}, {Py_tp_members, members},        {0}};
    PyType_Spec spec = {"probe.Node", sizeof(Node), 0, Py_TPFLAGS_HAVE_GC | Py_TPFLAGS_BASETYPE, slots};
    PyType_Spec finalizing = {"probe.Finalizing", 0, 0, 0, (PyType_Slot[]){{Py_tp_finalize, count_finalization}, {0}}};
    State *state = PyModule_GetState(module);
    state->node_type = PyType_FromSpec(&spec);
    if (PyModule_AddObjectRef(module, "Node", state->node_type) < 0) return -1;
    return PyModule_AddObject(module, "Finalizing", PyType_FromSpecWithBases(&finalizing, state->node_type));
}

FUNCTION(census) {
    return Py_BuildValue("lll", live_nodes, live_capsules, finalized_nodes);
}

/* keep(value): holds it in C, and returns what was held before. */
FUNCTION(keep) {
    State *state = PyModule_GetState(self);
    PyObject *old = state->kept;
    state->kept = Py_NewRef(args);
    return old == NULL ? Py_NewRef(Py_None) : old;
}

/* How many nodes more are alive, after one that Python never saw is dropped. */
FUNCTION(make_and_drop) {
    long before = live_nodes;
    PyObject *empty = PyTuple_New(0);
    Py_DECREF(node_new((PyTypeObject *)((State *)PyModule_GetState(self))->node_type, empty, NULL));
    Py_DECREF(empty);
    return PyLong_FromLong(live_nodes - before);
}

static void free_capsule(PyObject *capsule) {
    PyMem_Free(PyCapsule_GetPointer(capsule, "probe.capsule"));
    live_capsules--;
}

FUNCTION(wrap) {
    long *memory = PyMem_Malloc(sizeof *memory);
    *memory = PyLong_AsLong(args);
    live_capsules++;
    return PyCapsule_New(memory, "probe.capsule", free_capsule);
}

FUNCTION(unwrap) {
    PyObject *capsule;
    const char *name;
    PARSE("Oz", &capsule, &name);
    long *memory = capsule == Py_None ? PyCapsule_Import(name, 0) : PyCapsule_GetPointer(capsule, name);
    return memory == NULL ? NULL : PyLong_FromLong(*memory);
}

PyMethodDef lifetime_functions[] = {
    ENTRY(census, METH_NOARGS), ENTRY(keep, METH_O),         ENTRY(make_and_drop, METH_NOARGS),
    ENTRY(wrap, METH_O),        ENTRY(unwrap, METH_VARARGS), {0},
};
