/* Numbers, text, containers, slices, buffers and attributes. */
#include "probe.h"

/* CPython exports these, but leaves them out of its limited header. */
int PyFloat_Pack2(double, char *, int), PyFloat_Pack4(double, char *, int), PyFloat_Pack8(double, char *, int);
double PyFloat_Unpack2(const char *, int), PyFloat_Unpack4(const char *, int), PyFloat_Unpack8(const char *, int);

#define ROUND_TRIP(name, type, from, to) \
    FUNCTION(name) {                     \
        type value = from(args);         \
        return PyErr_Occurred() ? NULL : to(value); \
    }

ROUND_TRIP(as_long, long, PyLong_AsLong, PyLong_FromLong)
ROUND_TRIP(as_unsigned, unsigned long long, PyLong_AsUnsignedLongLong, PyLong_FromUnsignedLongLong)
ROUND_TRIP(as_size, Py_ssize_t, PyLong_AsSsize_t, PyLong_FromSsize_t)
ROUND_TRIP(as_masked, unsigned long, PyLong_AsUnsignedLongMask, PyLong_FromUnsignedLong)
ROUND_TRIP(as_pointer, void *, PyLong_AsVoidPtr, PyLong_FromVoidPtr)
ROUND_TRIP(as_double, double, PyFloat_AsDouble, PyFloat_FromDouble)
ROUND_TRIP(hash, Py_hash_t, PyObject_Hash, PyLong_FromSsize_t)

FUNCTION(pack) {
    int size, is_little;
    double x;
    char bytes[8];
    PARSE("idp", &size, &x, &is_little);
    if ((size == 2 ? PyFloat_Pack2 : size == 4 ? PyFloat_Pack4 : PyFloat_Pack8)(x, bytes, is_little) < 0) return NULL;
    x = (size == 2 ? PyFloat_Unpack2 : size == 4 ? PyFloat_Unpack4 : PyFloat_Unpack8)(bytes, is_little);
    return Py_BuildValue("y#d", bytes, (Py_ssize_t)size, x);
}

FUNCTION(arithmetic) {
    PyObject *a, *b, *sum;
    PARSE("OO", &a, &b);
    if ((sum = PyNumber_Add(a, b)) == NULL) return NULL;
    return Py_BuildValue("NNNNNi", sum, PyNumber_Multiply(a, b), PyNumber_Power(a, b, Py_None), PyNumber_Negative(a),
                         PyObject_RichCompare(a, b, Py_LT), PyObject_RichCompareBool(a, a, Py_EQ));
}

FUNCTION(kinds) {
    char found[16], *at = found;
    int checks[] = {PyLong_Check(args),     PyLong_CheckExact(args), PyBool_Check(args),   PyFloat_Check(args), PyUnicode_Check(args),
                    PyBytes_Check(args),    PyTuple_Check(args),     PyList_Check(args),   PyDict_Check(args),  PyType_Check(args),
                    PySequence_Check(args), PyMapping_Check(args),   PyNumber_Check(args), PyCallable_Check(args), args == Py_Ellipsis};
    for (int i = 0; i < 15; i++) *at++ = checks[i] ? "iIbfsytldTqmnc."[i] : '-';
    return PyUnicode_FromStringAndSize(found, 15);
}

FUNCTION(same) {
    PyObject *a, *b;
    PARSE("OO", &a, &b);
    return PyBool_FromLong(a == b);
}

FUNCTION(text) {
    Py_ssize_t size, length;
    const char *utf8 = PyUnicode_AsUTF8AndSize(args, &size);
    if (utf8 == NULL) return NULL;
    wchar_t *wide = PyUnicode_AsWideCharString(args, &length);
    PyObject *result = Py_BuildValue("nniNNN", size, PyUnicode_GetLength(args), utf8[size], PyUnicode_DecodeUTF8(utf8, size, NULL),
                                     PyUnicode_FromWideChar(wide, length), PyUnicode_AsEncodedString(args, "ascii", "backslashreplace"));
    PyMem_Free(wide);
    return result;
}

FUNCTION(decode) {
    char *data = PyBytes_AsString(args);
    return data == NULL ? NULL : PyUnicode_FromString(data);
}

/* Fills the bytes only once they are in a tuple. */
FUNCTION(reverse_bytes) {
    char *source;
    Py_ssize_t size;
    if (PyBytes_AsStringAndSize(args, &source, &size) < 0) return NULL;
    PyObject *made = PyBytes_FromStringAndSize(NULL, size);
    PyObject *result = Py_BuildValue("(N)", made);
    for (Py_ssize_t i = 0; i < size; i++) PyBytes_AsString(made)[i] = source[size - 1 - i];
    return result;
}

FUNCTION(drain) {
    PyObject *iterator = PyObject_GetIter(args), *item;
    if (iterator == NULL) return NULL;
    PyObject *list = PyList_New(0), *set = PySet_New(NULL);
    while ((item = PyIter_Next(iterator)) != NULL) {
        PyList_Insert(list, 0, item);
        PySet_Add(set, item);
        Py_DECREF(item);
    }
    Py_DECREF(iterator);
    PyObject *result = PyErr_Occurred() ? NULL : Py_BuildValue("Nnn", PyList_AsTuple(list), Py_SIZE(list), PySet_Size(set));
    Py_DECREF(list);
    Py_DECREF(set);
    return result;
}

FUNCTION(invert) {
    PyObject *inverse = PyDict_New(), *key, *value;
    for (Py_ssize_t at = 0; inverse != NULL && PyDict_Next(args, &at, &key, &value);)
        if (PyDict_SetItem(inverse, value, key) < 0) Py_CLEAR(inverse);
    return inverse;
}

FUNCTION(item) {
    PyObject *container;
    Py_ssize_t index;
    PARSE("On", &container, &index);
    if (PyTuple_Check(container)) return Py_XNewRef(PyTuple_GetItem(container, index));
    return PyList_Check(container) ? Py_XNewRef(PyList_GetItem(container, index)) : PySequence_GetItem(container, index);
}

/* A borrowed pointer must outlast any number of temporaries. */
FUNCTION(borrow_for_long) {
    PyObject *first = PyList_GetItem(args, 0), *named = PyDict_GetItemString(PyList_GetItem(args, 1), "key");
    const char *utf8 = PyUnicode_AsUTF8AndSize(named, NULL);
    for (int i = 0; i < 20000; i++) Py_DECREF(i % 2 ? PyUnicode_FromFormat("%d", i) : PyFloat_FromDouble(i));
    return Py_BuildValue("OOs", first, named, utf8);
}

FUNCTION(indices) {
    PyObject *slice;
    Py_ssize_t length, start, stop, step;
    PARSE("O!n", &PySlice_Type, &slice, &length);
    if (PySlice_Unpack(slice, &start, &stop, &step) < 0) return NULL;
    PyObject *unpacked = Py_BuildValue("nnn", start, stop, step);
    length = PySlice_AdjustIndices(length, &start, &stop, step);
    return Py_BuildValue("NnnnN", unpacked, start, stop, length, PySlice_New(NULL, Py_Ellipsis, NULL));
}

FUNCTION(attribute) {
    PyObject *object, *name, *value = NULL;
    PARSE("OO|O", &object, &name, &value);
    if (value == NULL) return PyObject_GetAttr(object, name);
    return status(PyObject_SetAttr(object, name, value == Py_Ellipsis ? NULL : value));
}

/* view(object, flags, callable): describes the buffer, calls while it is held, and writes to it if it can. */
FUNCTION(view) {
    PyObject *object, *during;
    int flags;
    Py_buffer view;
    PARSE("OiO", &object, &flags, &during);
    if (PyObject_GetBuffer(object, &view, flags) < 0) return NULL;
    if (flags & PyBUF_WRITABLE) *(char *)view.buf = '!';
    PyObject *result = Py_BuildValue("nnizinnN", view.len, view.itemsize, view.readonly, view.format, view.ndim,
                                     view.shape ? view.shape[0] : -1, view.strides ? view.strides[0] : -1, PyObject_CallNoArgs(during));
    PyBuffer_Release(&view);
    return result;
}

FUNCTION(point) {
    static PyStructSequence_Field fields[] = {{"x", NULL}, {"y", NULL}, {"hidden", NULL}, {0}};
    static PyStructSequence_Desc description = {"probe.point", NULL, fields, 2};
    PyTypeObject *type = PyStructSequence_NewType(&description);
    PyObject *made = PyStructSequence_New(type);
    for (int i = 0; i < 3; i++) PyStructSequence_SetItem(made, i, PyLong_FromLong(1000 * i));
    Py_DECREF(type);
    return made;
}

PyMethodDef object_functions[] = {
    ENTRY(as_long, METH_O),         ENTRY(as_unsigned, METH_O),     ENTRY(as_size, METH_O),   ENTRY(as_masked, METH_O),
    ENTRY(as_pointer, METH_O),      ENTRY(as_double, METH_O),       ENTRY(hash, METH_O),      ENTRY(pack, METH_VARARGS),
    ENTRY(arithmetic, METH_VARARGS), ENTRY(kinds, METH_O),          ENTRY(same, METH_VARARGS), ENTRY(text, METH_O),
    ENTRY(decode, METH_O),          ENTRY(reverse_bytes, METH_O),   ENTRY(drain, METH_O),     ENTRY(invert, METH_O),
    ENTRY(item, METH_VARARGS),      ENTRY(borrow_for_long, METH_O), ENTRY(indices, METH_VARARGS),
    ENTRY(attribute, METH_VARARGS), ENTRY(view, METH_VARARGS),      ENTRY(point, METH_NOARGS), {0},
};
