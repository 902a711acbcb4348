/* Calling conventions, argument formats and errors. */
#include "probe.h"

static PyObject *or_none(PyObject *object) {
    return object == NULL ? Py_None : object;
}

FUNCTION(no_arguments) {
    return PyBool_FromLong(args == NULL && PyModule_Check(self));
}

FUNCTION(echo) {
    return Py_NewRef(args);
}

FUNCTION(positional) {
    return Py_NewRef(args);
}

static PyObject *keywords(PyObject *self, PyObject *args, PyObject *named) {
    return PyTuple_Pack(2, args, named == NULL || PyDict_Size(named) == 0 ? Py_None : named);
}

static PyObject *fast(PyObject *self, PyObject *const *args, Py_ssize_t count) {
    PyObject *list = PyList_New(count);
    for (Py_ssize_t i = 0; i < count; i++) PyList_SetItem(list, i, Py_NewRef(args[i]));
    return list;
}

static PyObject *fast_keywords(PyObject *self, PyObject *const *args, Py_ssize_t count, PyObject *names) {
    return Py_BuildValue("NnO", fast(self, args, count + (names == NULL ? 0 : PyTuple_Size(names))), count, or_none(names));
}

static int halve(PyObject *object, void *out) {
    long value = PyLong_AsLong(object);
    *(long *)out = value / 2;
    return !(value == -1 && PyErr_Occurred());
}

/* parse(format, args): a format with one unit, and what C received. */
FUNCTION(parse) {
    const char *format;
    PyObject *given;
    union {
        unsigned char byte;
        short half;
        int word;
        long wide;
        float single;
        double real;
        char *text;
        PyObject *object;
        Py_buffer view;
    } out;
    Py_ssize_t size = 0;
    int is_parsed;
    PARSE("sO!", &format, &PyTuple_Type, &given);
    memset(&out, 0, sizeof out);
    const char *unit = format + strspn(format, "(|");
    if (unit[0] == 'e') is_parsed = PyArg_ParseTuple(given, format, "latin-1", &out, &size);
    else if (unit[1] == '!') is_parsed = PyArg_ParseTuple(given, format, &PyList_Type, &out);
    else if (unit[1] == '&') is_parsed = PyArg_ParseTuple(given, format, halve, &out);
    else is_parsed = PyArg_ParseTuple(given, format, &out, &size);
    if (!is_parsed) return NULL;
    PyObject *result;
    if (unit[1] == '*') {
        result = Py_BuildValue("y#i", out.view.buf, out.view.len, out.view.readonly);
        PyBuffer_Release(&out.view);
    } else if (strchr("szye", unit[0])) {
        result = strchr(unit, '#') ? Py_BuildValue("y#", out.text, size) : Py_BuildValue("y", out.text);
        if (unit[0] == 'e') PyMem_Free(out.text);
    } else if (strchr("bBc", unit[0])) result = PyLong_FromLong(out.byte);
    else if (strchr("hH", unit[0])) result = PyLong_FromLong(out.half);
    else if (strchr("iIpC", unit[0])) result = PyLong_FromLong(out.word);
    else if (strchr("fd", unit[0])) result = PyFloat_FromDouble(unit[0] == 'f' ? out.single : out.real);
    else result = strchr("OSUY", unit[0]) && unit[1] != '&' ? Py_NewRef(or_none(out.object)) : PyLong_FromLong(out.wide);
    return result;
}

/* parse_named(format, names, args, kwargs): up to four ints. */
FUNCTION(parse_named) {
    const char *format;
    PyObject *names, *given, *named;
    char *list[5] = {0};
    int out[4] = {-1, -1, -1, -1};
    PARSE("sOOO", &format, &names, &given, &named);
    for (Py_ssize_t i = 0; i < PyTuple_Size(names); i++) list[i] = (char *)PyUnicode_AsUTF8AndSize(PyTuple_GetItem(names, i), NULL);
    if (!PyArg_ParseTupleAndKeywords(given, named, format, list, out, out + 1, out + 2, out + 3)) return NULL;
    return Py_BuildValue("[iiii]", out[0], out[1], out[2], out[3]);
}

FUNCTION(parse_pair) {
    int number;
    const char *text;
    return PyArg_Parse(args, "(is)", &number, &text) ? Py_BuildValue("si", text, number) : NULL;
}

FUNCTION(unpack) {
    PyObject *first, *second = Py_Ellipsis;
    return PyArg_UnpackTuple(args, "unpack", 1, 2, &first, &second) ? PyTuple_Pack(2, first, second) : NULL;
}

static PyObject *negated(void *number) {
    return PyLong_FromLong(-*(long *)number);
}

FUNCTION(build) {
    long five = 5;
    return Py_BuildValue("NNN (bBhHiI) (lkLKn) (fd) (cC) (s s# z y y# U) {s:i, s:[O&O]} ()", Py_BuildValue(""),
                         Py_BuildValue("i", 1), Py_BuildValue("(i)", 1), -1, 255, -2, 65535, INT_MIN, UINT_MAX, LONG_MIN,
                         ULONG_MAX, LLONG_MAX, ULLONG_MAX, PY_SSIZE_T_MAX, 1.5f, -0.25, 'x', 0x1F40D, "caf\xc3\xa9", "abcdef",
                         (Py_ssize_t)3, NULL, "by", "a\0b", (Py_ssize_t)3, "u", "one", 1, "list", negated, &five, Py_None);
}

FUNCTION(build_badly) {
    const char *format;
    PARSE("s", &format);
    return Py_BuildValue(format, NULL, NULL);
}

FUNCTION(format_text) {
    PyObject *text = PyUnicode_FromString("\xe2\x82\xacuro");
    PyObject *result = Py_BuildValue(
        "NNN", PyUnicode_FromFormat("%d %u %ld %zd %llu %x %c %% %05d %.3d", -1, 7u, LONG_MIN, (Py_ssize_t)-4, ULLONG_MAX, 255, 0x3b1, 42, 7),
        PyUnicode_FromFormat("%s|%.2s|%6s|%U|%.2U|%V|%S|%R|%A", "plain", "cut", "pad", text, text, NULL, "else", args, args, text),
        PyBytes_FromFormat("%d %s %c %x %zu%%", -3, "text", 'c', 171, (size_t)9));
    Py_DECREF(text);
    return result;
}

FUNCTION(call_back) {
    PyObject *callee, *given, *named;
    PARSE("OOO", &callee, &given, &named);
    return PyObject_Call(callee, given, named == Py_None ? NULL : named);
}

FUNCTION(call_every_way) {
    return Py_BuildValue("[NNNNNN]", PyObject_CallNoArgs(args), PyObject_CallFunction(args, "is", 1, "two"),
                         PyObject_CallFunction(args, "((ii))", 3, 4), PyObject_CallFunctionObjArgs(args, Py_None, Py_True, NULL),
                         PyObject_CallMethod(args, "__call__", "d", 2.5), PyObject_CallObject(args, NULL));
}

#if SINCE(12)
static PyObject *call_vector(PyObject *self, PyObject *const *args, Py_ssize_t count, PyObject *names) {
    return PyObject_Vectorcall(args[0], args + 1, (count - 1) | PY_VECTORCALL_ARGUMENTS_OFFSET, names);
}
#endif

FUNCTION(raise_object) {
    PyObject *type, *value;
    PARSE("OO", &type, &value);
    PyErr_SetObject(type, value);
    return NULL;
}

FUNCTION(raise_errno) {
    const char *path;
    int code;
    PARSE("iz", &code, &path);
    Py_BEGIN_ALLOW_THREADS
    errno = code;
    Py_END_ALLOW_THREADS
    return PyErr_SetFromErrnoWithFilename(PyExc_OSError, path);
}

/* catch(callable, wanted): the error if it matches, which is otherwise raised again. */
FUNCTION(catch) {
    PyObject *callee, *wanted, *type, *value, *traceback;
    PARSE("OO", &callee, &wanted);
    PyObject *result = PyObject_CallNoArgs(callee);
    if (result != NULL) return result;
    int matches = PyErr_ExceptionMatches(wanted);
    PyErr_Fetch(&type, &value, &traceback);
    PyErr_NormalizeException(&type, &value, &traceback);
    if (matches) return Py_BuildValue("NNN", type, value, traceback == NULL ? Py_NewRef(Py_None) : traceback);
    PyErr_Restore(type, value, traceback);
    return NULL;
}

FUNCTION(break_rules) {
    if (args == Py_None) return NULL;
    PyErr_SetString(PyExc_KeyError, "left behind");
    return Py_NewRef(args);
}

FUNCTION(warn) {
    return status(PyErr_WarnFormat(args, 1, "number %d", 7));
}

FUNCTION(ignore) {
    PyErr_SetNone(PyExc_ZeroDivisionError);
    PyErr_WriteUnraisable(args);
    Py_RETURN_NONE;
}

PyMethodDef call_functions[] = {
    ENTRY(no_arguments, METH_NOARGS),
    {"echo", echo, METH_O, "echo($module, value, /)\n--\n\nGives it back."},
    ENTRY(positional, METH_VARARGS),
    ENTRY(keywords, METH_VARARGS | METH_KEYWORDS),
    ENTRY(fast, METH_FASTCALL),
    ENTRY(fast_keywords, METH_FASTCALL | METH_KEYWORDS),
    ENTRY(parse, METH_VARARGS),
    ENTRY(parse_named, METH_VARARGS),
    ENTRY(parse_pair, METH_O),
    ENTRY(unpack, METH_VARARGS),
    ENTRY(build, METH_NOARGS),
    ENTRY(build_badly, METH_VARARGS),
    ENTRY(format_text, METH_O),
    ENTRY(call_back, METH_VARARGS),
    ENTRY(call_every_way, METH_O),
#if SINCE(12)
    ENTRY(call_vector, METH_FASTCALL | METH_KEYWORDS),
#endif
    ENTRY(raise_object, METH_VARARGS),
    ENTRY(raise_errno, METH_VARARGS),
    ENTRY(catch, METH_VARARGS),
    ENTRY(break_rules, METH_O),
    ENTRY(warn, METH_O),
    ENTRY(ignore, METH_O),
    {0},
};
