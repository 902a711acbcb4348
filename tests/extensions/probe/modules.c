/* The modules in this library: one for each way of defining one, and one for each way of going wrong. */
#include "probe.h"

static long freed_modules;

FUNCTION(count) {
    return PyLong_FromLong(++((State *)PyModule_GetState(self))->counter);
}

FUNCTION(fail) {
    return PyErr_Format(((State *)PyModule_GetState(self))->error, "failed with %R", args);
}

FUNCTION(freed) {
    return PyLong_FromLong(freed_modules);
}

static int traverse_state(PyObject *module, visitproc visit, void *arg) {
    State *state = PyModule_GetState(module);
    Py_VISIT(state->error);
    Py_VISIT(state->node_type);
    Py_VISIT(state->kept);
    return 0;
}

static int clear_state(PyObject *module) {
    State *state = PyModule_GetState(module);
    Py_CLEAR(state->error);
    Py_CLEAR(state->node_type);
    Py_CLEAR(state->kept);
    return 0;
}

static void free_state(void *module) {
    clear_state(module);
    freed_modules++;
}

static int add_error(PyObject *module) {
    State *state = PyModule_GetState(module);
    state->error = PyErr_NewExceptionWithDoc("probe.Error", "The probe's own.", PyExc_ValueError, NULL);
    return PyModule_AddObjectRef(module, "Error", state->error);
}

static int add_the_rest(PyObject *module) {
    PyMethodDef *tables[] = {call_functions, object_functions, lifetime_functions, thread_functions};
    for (int i = 0; i < 4; i++)
        if (PyModule_AddFunctions(module, tables[i]) < 0) return -1;
    if (PyModule_AddIntConstant(module, "API", Py_LIMITED_API >> 16 & 0xff) < 0) return -1;
    if (PyModule_AddStringConstant(module, "GREETING", "h\xc3\xa9llo") < 0) return -1;
    return add_types(module) < 0 ? -1 : add_node_type(module);
}

static PyMethodDef state_functions[] = {ENTRY(count, METH_NOARGS), ENTRY(fail, METH_O), ENTRY(freed, METH_NOARGS), {0}};

#if SINCE(15)
PyABIInfo_VAR(abi);
#endif

static PyModuleDef_Slot probe_slots[] = {
#if SINCE(15)
    {Py_mod_abi, &abi},
#endif
#if SINCE(12)
    {Py_mod_multiple_interpreters, Py_MOD_PER_INTERPRETER_GIL_SUPPORTED},
#endif
    {Py_mod_exec, add_error},
    {Py_mod_exec, add_the_rest},
    {0},
};

PyModuleDef probe_definition = {PyModuleDef_HEAD_INIT, "probe",        "Exercises the API.", sizeof(State), state_functions,
                                probe_slots,           traverse_state, clear_state,          free_state};

PyMODINIT_FUNC PyInit_probe(void) {
    return PyModuleDef_Init(&probe_definition);
}

#define MULTI_PHASE(name, size, ...)                                                               \
    PyMODINIT_FUNC PyInit_##name(void) {                                                           \
        static PyModuleDef_Slot slots[] = {__VA_ARGS__, {0}};                                      \
        static PyModuleDef definition = {PyModuleDef_HEAD_INIT, #name, NULL, size, NULL, slots};   \
        return PyModuleDef_Init(&definition);                                                      \
    }

PyMODINIT_FUNC PyInit_small(void) {
    static PyModuleDef_Slot slots[] = {{Py_mod_exec, add_error}, {0}};
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "small",     NULL,      sizeof(State), state_functions, slots,
                                     traverse_state,        clear_state, free_state};
    return PyModuleDef_Init(&definition);
}

static PyObject *single_error;
static long initializations;
static PyModuleDef single_definition;

FUNCTION(complain) {
    PyErr_SetString(single_error, "as promised");
    return NULL;
}

FUNCTION(find_self) {
    return Py_XNewRef(PyState_FindModule(&single_definition));
}

static PyMethodDef single_functions[] = {ENTRY(complain, METH_NOARGS), ENTRY(find_self, METH_NOARGS), {0}};
static PyModuleDef single_definition = {PyModuleDef_HEAD_INIT, "single", "One phase.", -1, single_functions};

PyMODINIT_FUNC PyInit_single(void) {
    PyObject *module = PyModule_Create(&single_definition);
    /* The module's reference is the only one, as in much old code. */
    single_error = PyErr_NewException("single.error", NULL, NULL);
    PyModule_AddObject(module, "error", single_error);
    PyModule_AddIntConstant(module, "initializations", ++initializations);
    return module;
}

static PyObject *create_namespace(PyObject *spec, PyModuleDef *definition) {
    PyObject *types = PyImport_ImportModule("types");
    PyObject *made = PyObject_CallMethod(types, "SimpleNamespace", NULL);
    Py_DECREF(types);
    return made;
}

static int fail_loudly(PyObject *module) {
    PyErr_SetString(PyExc_KeyError, "no luck");
    return -1;
}

static int fail_silently(PyObject *module) {
    return -1;
}

MULTI_PHASE(custom, 0, {Py_mod_create, create_namespace})
MULTI_PHASE(custom_with_state, 8, {Py_mod_create, create_namespace})
MULTI_PHASE(loud, 0, {Py_mod_exec, fail_loudly})
MULTI_PHASE(silent, 0, {Py_mod_exec, fail_silently})
MULTI_PHASE(unknown_slot, 0, {999, NULL})
MULTI_PHASE(negative_size, -1, {Py_mod_exec, add_error})

PyMODINIT_FUNC PyInit_null(void) {
    return NULL;
}

#if SINCE(15)
static PyABIInfo internal = {1, 0, PyABIInfo_INTERNAL, 0, 0x030e00f0};
static PyABIInfo free_threaded = {1, 0, PyABIInfo_STABLE | PyABIInfo_FREETHREADED, 0, 0x030f0000};
static PyABIInfo newer = {1, 0, PyABIInfo_STABLE | PyABIInfo_GIL, 0, 0x03100000};
static PyABIInfo unchecked = {0, 0, PyABIInfo_INTERNAL | PyABIInfo_FREETHREADED, 0, 0x04000000};

MULTI_PHASE(abi_internal, 0, {Py_mod_abi, &internal})
MULTI_PHASE(abi_free_threaded, 0, {Py_mod_abi, &free_threaded})
MULTI_PHASE(abi_newer, 0, {Py_mod_abi, &newer})
MULTI_PHASE(abi_unchecked, 0, {Py_mod_abi, &unchecked})

FUNCTION(check_abi) {
    PyABIInfo info = {0};
    const char *name;
    PARSE("zbHI", &name, &info.abiinfo_major_version, &info.flags, &info.abi_version);
    return status(PyABIInfo_Check(&info, name));
}

static int add_slotted_type(PyObject *module) {
    PySlot slots[] = {PySlot_STATIC_DATA(Py_tp_name, "hooked.Plain"), PySlot_SIZE(Py_tp_extra_basicsize, 24),
                      PySlot_DATA(Py_tp_module, module), PySlot_END};
    return PyModule_Add(module, "Plain", PyType_FromSlots(slots));
}

PyMODEXPORT_FUNC PyModExport_hooked(void) {
    static PyMethodDef functions[] = {ENTRY(count, METH_NOARGS), ENTRY(check_abi, METH_VARARGS), {0}};
    static PySlot slots[] = {
        PySlot_STATIC_DATA(Py_mod_abi, &abi),          PySlot_STATIC_DATA(Py_mod_doc, "From slots alone."),
        PySlot_STATIC_DATA(Py_mod_methods, functions), PySlot_SIZE(Py_mod_state_size, sizeof(State)),
        PySlot_FUNC(Py_mod_exec, add_slotted_type),    {.sl_id = 998, .sl_flags = PySlot_OPTIONAL},
        PySlot_END,
    };
    return slots;
}
#endif
