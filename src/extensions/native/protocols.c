/* Calls and operators among objects whose slots are in C, which need not cross over, and the thunks for all others. */
#include "layer.h"

/* A slot has at most three parameters, so a thunk puts its number in the fourth. */
__attribute__((used)) INTERNAL intptr_t run_thunk(intptr_t a, intptr_t b, intptr_t c, int number) {
    return cross("a slot", DO_THUNK, 0, 4, a, b, c, (intptr_t)number);
}

#if defined(__x86_64__)
#define THUNK_CODE "movl $.Lnumber, %ecx\n jmp run_thunk\n"
#elif defined(__aarch64__)
#define THUNK_CODE "mov w3, #.Lnumber\n b run_thunk\n"
#elif defined(__riscv)
#define THUNK_CODE "li a3, .Lnumber\n tail run_thunk\n"
#elif defined(__powerpc64__)
#define THUNK_CODE "li 6, .Lnumber\n b run_thunk\n nop\n"
#else
#error "C extensions are not supported on this processor"
#endif

__asm__(".pushsection .text\n .balign 16\n .globl thunks\n .hidden thunks\n thunks:\n .set .Lnumber, 0\n"
        ".rept " Py_STRINGIFY(THUNK_COUNT) "\n" THUNK_CODE ".balign " Py_STRINGIFY(THUNK_SIZE) "\n"
        ".set .Lnumber, .Lnumber + 1\n .endr\n .popsection");

int PyType_IsSubtype(PyTypeObject *type, PyTypeObject *base) {
    if (type == base) return 1;
    if (type->tp_mro == NULL) return type->tp_base == NULL ? base == &PyBaseObject_Type : PyType_IsSubtype(type->tp_base, base);
    for (Py_ssize_t i = 0; i < Py_SIZE(type->tp_mro); i++)
        if (PyTuple_GET_ITEM(type->tp_mro, i) == (PyObject *)base) return 1;
    return 0;
}

/* Calls */

static PyObject *checked(PyObject *callee, PyObject *result) {
    if (result != NULL || RAISED != NULL) return result;
    return PyErr_Format(PyExc_SystemError, "%R returned NULL without setting an exception", callee);
}

/* Whether the arguments suit a convention that takes them as they are. TypeScript does the rest, and words the errors. */
static int call_definition(PyMethodDef *definition, PyObject *self, PyObject *const *args, Py_ssize_t count, PyObject *names, PyObject **result) {
    int convention = definition->ml_flags & ~(METH_CLASS | METH_STATIC | METH_COEXIST);
    _Py_funcptr_t target = (_Py_funcptr_t)definition->ml_meth;
    if (convention == (METH_FASTCALL | METH_KEYWORDS)) *result = ((PyCFunctionFastWithKeywords)target)(self, args, count, names);
    else if (names != NULL && Py_SIZE(names) > 0) return 0;
    else if (convention == METH_FASTCALL) *result = ((PyCFunctionFast)target)(self, args, count);
    else if (convention == METH_NOARGS && count == 0) *result = definition->ml_meth(self, NULL);
    else if (convention == METH_O && count == 1) *result = definition->ml_meth(self, args[0]);
    else if ((convention & ~METH_KEYWORDS) != METH_VARARGS) return 0;
    else {
        PyObject *tuple = PyTuple_FromArray(args, count);
        *result = tuple == NULL ? NULL : ((PyCFunctionWithKeywords)target)(self, tuple, NULL);
        Py_XDECREF(tuple);
    }
    return 1;
}

/* The `vectorcall` of a built-in function. */
PyObject *call_function(PyObject *function, PyObject *const *args, size_t count, PyObject *names) {
    PyObject *result;
    if (call_definition(((PyCFunctionObject *)function)->m_ml, PyCFunction_GET_SELF(function), args, PyVectorcall_NARGS(count), names, &result))
        return checked(function, result);
    return _Py_CallInPython(function, args, count, names);
}

PyObject *call_method_descriptor(PyObject *object, PyObject *const *args, size_t flagged_count, PyObject *names) {
    PyMethodDescrObject *descriptor = (PyMethodDescrObject *)object;
    Py_ssize_t count = PyVectorcall_NARGS(flagged_count);
    PyObject *result;
    if (count > 0 && PyObject_TypeCheck(args[0], descriptor->d_common.d_type) &&
        call_definition(descriptor->d_method, args[0], args + 1, count - 1, names, &result))
        return checked(object, result);
    return _Py_CallInPython(object, args, flagged_count, names);
}

static int is_compiled_class(PyObject *callee) {
    PyTypeObject *type = (PyTypeObject *)callee;
    return Py_TYPE(callee) == &PyType_Type && type->tp_flags & Py_TPFLAGS_IMMUTABLETYPE && IS_COMPILED(type->tp_new) &&
           (type->tp_init == PyBaseObject_Type.tp_init || IS_COMPILED(type->tp_init));
}

static PyObject *construct(PyTypeObject *type, PyObject *args, PyObject *keywords) {
    PyObject *made = type->tp_new(type, args, keywords);
    if (made == NULL || !PyObject_TypeCheck(made, type) || Py_TYPE(made)->tp_init == PyBaseObject_Type.tp_init) return made;
    if (Py_TYPE(made)->tp_init(made, args, keywords) < 0) Py_CLEAR(made);
    return made;
}

static vectorcallfunc vectorcall_of(PyObject *callee) {
    PyTypeObject *type = Py_TYPE(callee);
    if (!(type->tp_flags & Py_TPFLAGS_HAVE_VECTORCALL) || type->tp_vectorcall_offset <= 0) return NULL;
    return *(vectorcallfunc *)((char *)callee + type->tp_vectorcall_offset);
}

int call_with_tuple(PyObject *callee, PyObject *args, PyObject *keywords, PyObject **result) {
    if (callee == NULL || args == NULL || !PyTuple_Check(args) || (keywords != NULL && !PyDict_Check(keywords))) return 0;
    vectorcallfunc vectorcall = vectorcall_of(callee);
    if (vectorcall != NULL && keywords != NULL && PyDict_GET_SIZE(keywords) > 0) return 0;
    if (vectorcall == NULL && !is_compiled_class(callee) && !IS_COMPILED(Py_TYPE(callee)->tp_call)) return 0;
    if (Py_EnterRecursiveCall(" while calling a Python object") < 0) return *result = NULL, 1;
    if (vectorcall != NULL) *result = vectorcall(callee, _Py_TupleItems(args), Py_SIZE(args), NULL);
    else if (is_compiled_class(callee)) *result = construct((PyTypeObject *)callee, args, keywords);
    else *result = Py_TYPE(callee)->tp_call(callee, args, keywords);
    Py_LeaveRecursiveCall();
    *result = checked(callee, *result);
    return 1;
}

int call_directly(PyObject *callee, PyObject *const *args, size_t count, PyObject *names, PyObject **result) {
    if (callee == NULL) return 0;
    vectorcallfunc vectorcall = vectorcall_of(callee);
    if (vectorcall != NULL) {
        if (Py_EnterRecursiveCall(" while calling a Python object") < 0) return *result = NULL, 1;
        *result = checked(callee, vectorcall(callee, args, count, names));
        Py_LeaveRecursiveCall();
        return 1;
    }
    if (names != NULL || !is_compiled_class(callee)) return 0;
    PyObject *tuple = PyTuple_FromArray(args, PyVectorcall_NARGS(count));
    *result = NULL;
    if (tuple != NULL) call_with_tuple(callee, tuple, NULL, result);
    Py_XDECREF(tuple);
    return 1;
}

/* Operators */

#define COMPARED(x, y, comparison)                                                                       \
    PyBool_FromLong(comparison == Py_LT ? x < y : comparison == Py_LE ? x <= y : comparison == Py_EQ ? x == y \
                    : comparison == Py_NE ? x != y : comparison == Py_GT ? x > y : x >= y)

int compare_directly(PyObject *a, PyObject *b, int comparison, PyObject **result) {
    long x, y;
    if (a == NULL || b == NULL || Py_TYPE(a) != Py_TYPE(b)) return 0;
    if (PyLong_CheckExact(a) && read_long(a, &x) && read_long(b, &y)) *result = COMPARED(x, y, comparison);
    else if (PyFloat_CheckExact(a)) *result = COMPARED(PyFloat_AS_DOUBLE(a), PyFloat_AS_DOUBLE(b), comparison);
    else if (!PyUnicode_CheckExact(a)) return 0;
    else {
        x = comparison == Py_EQ || comparison == Py_NE ? !equal_text(a, b) : compare_text(a, b);
        *result = COMPARED(x, 0, comparison);
    }
    return 1;
}

/* Adds, subtracts or multiplies two floats or two ints. `offset` is the operator's in PyNumberMethods. */
int operate_directly(PyObject *a, PyObject *b, size_t offset, PyObject **result) {
    int adds = offset == offsetof(PyNumberMethods, nb_add), subtracts = offset == offsetof(PyNumberMethods, nb_subtract);
    long x, y, z;
    if (a == NULL || b == NULL || Py_TYPE(a) != Py_TYPE(b)) return 0;
    if (PyFloat_CheckExact(a)) {
        double u = PyFloat_AS_DOUBLE(a), v = PyFloat_AS_DOUBLE(b);
        *result = PyFloat_FromDouble(adds ? u + v : subtracts ? u - v : u * v);
        return 1;
    }
    if (!PyLong_CheckExact(a) || !read_long(a, &x) || !read_long(b, &y)) return 0;
    if (adds ? __builtin_add_overflow(x, y, &z) : subtracts ? __builtin_sub_overflow(x, y, &z) : __builtin_mul_overflow(x, y, &z))
        return 0;
    *result = PyLong_FromLong(z);
    return 1;
}
