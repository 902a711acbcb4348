/* Tuples and lists. While C holds a list, its array here is the only one (layouts/lists.ts). */
#include "layer.h"

PyTupleObject empty_tuple = {PyVarObject_HEAD_INIT(&PyTuple_Type, 0) -1, {NULL}};

PyObject *PyTuple_New(Py_ssize_t count) {
    if (count == 0) return (PyObject *)&empty_tuple;
    if (count < 0) return PyErr_BadInternalCall(), NULL;
    if (count > PY_SSIZE_T_MAX / 16) return PyErr_NoMemory();
    PyObject *tuple = new_object(&PyTuple_Type, offsetof(PyTupleObject, ob_item) + count * sizeof tuple);
    if (tuple == NULL) return NULL;
    Py_SET_SIZE(tuple, count);
    ((PyTupleObject *)tuple)->ob_hash = -1;
    memset(_Py_TupleItems(tuple), 0, count * sizeof tuple);
    return tuple;
}

PyObject *PyTuple_FromArray(PyObject *const *items, Py_ssize_t count) {
    PyObject *tuple = PyTuple_New(count);
    for (Py_ssize_t i = 0; tuple != NULL && i < count; i++) PyTuple_SET_ITEM(tuple, i, Py_XNewRef(items[i]));
    return tuple;
}

PyObject *PyTuple_Pack(Py_ssize_t count, ...) {
    PyObject *tuple = PyTuple_New(count);
    va_list items;
    va_start(items, count);
    for (Py_ssize_t i = 0; tuple != NULL && i < count; i++) PyTuple_SET_ITEM(tuple, i, Py_NewRef(va_arg(items, PyObject *)));
    va_end(items);
    return tuple;
}

void tuple_dealloc(PyObject *tuple) {
    for (Py_ssize_t i = 0; i < Py_SIZE(tuple); i++) Py_XDECREF(PyTuple_GET_ITEM(tuple, i));
    plain_dealloc(tuple);
}

static int is_of_family(PyObject *object, unsigned long flag) {
    if (object != NULL && Py_TYPE(object)->tp_flags & flag) return 1;
    PyErr_BadInternalCall();
    return 0;
}

#define IS_TUPLE(object) is_of_family(object, Py_TPFLAGS_TUPLE_SUBCLASS)
#define IS_LIST(object) is_of_family(object, Py_TPFLAGS_LIST_SUBCLASS)

static PyObject *get_item(PyObject *sequence, Py_ssize_t index, const char *subject) {
    if ((size_t)index < (size_t)Py_SIZE(sequence)) return PySequence_Fast_GET_ITEM(sequence, index);
    return PyErr_Format(PyExc_IndexError, "%s index out of range", subject);
}

/* Takes the reference over, even if it fails. */
static int set_item(int is_valid, PyObject *sequence, Py_ssize_t index, PyObject *item, const char *subject) {
    if (is_valid && (size_t)index < (size_t)Py_SIZE(sequence)) {
        Py_XSETREF(PySequence_Fast_ITEMS(sequence)[index], item);
        return 0;
    }
    Py_XDECREF(item);
    if (is_valid) PyErr_Format(PyExc_IndexError, "%s assignment index out of range", subject);
    return -1;
}

static void clip(PyObject *sequence, Py_ssize_t *start, Py_ssize_t *stop) {
    *start = Py_MIN(Py_MAX(*start, 0), Py_SIZE(sequence));
    *stop = Py_MIN(Py_MAX(*stop, *start), Py_SIZE(sequence));
}

Py_ssize_t PyTuple_Size(PyObject *tuple) { return IS_TUPLE(tuple) ? Py_SIZE(tuple) : -1; }
Py_ssize_t PyList_Size(PyObject *list) { return IS_LIST(list) ? Py_SIZE(list) : -1; }
PyObject *PyTuple_GetItem(PyObject *tuple, Py_ssize_t i) { return IS_TUPLE(tuple) ? get_item(tuple, i, "tuple") : NULL; }
PyObject *PyList_GetItem(PyObject *list, Py_ssize_t i) { return IS_LIST(list) ? get_item(list, i, "list") : NULL; }
int PyTuple_SetItem(PyObject *tuple, Py_ssize_t i, PyObject *item) { return set_item(IS_TUPLE(tuple), tuple, i, item, "tuple"); }
int PyList_SetItem(PyObject *list, Py_ssize_t i, PyObject *item) { return set_item(IS_LIST(list), list, i, item, "list"); }

PyObject *PyList_GetItemRef(PyObject *list, Py_ssize_t index) {
    return PyList_Check(list) ? Py_XNewRef(get_item(list, index, "list")) : PyErr_Format(PyExc_TypeError, "expected a list");
}

PyObject *PyTuple_GetSlice(PyObject *tuple, Py_ssize_t start, Py_ssize_t stop) {
    if (!IS_TUPLE(tuple)) return NULL;
    clip(tuple, &start, &stop);
    return PyTuple_FromArray(_Py_TupleItems(tuple) + start, stop - start);
}

int _PyTuple_Resize(PyObject **place, Py_ssize_t count) {
    PyObject *old = *place;
    *place = IS_TUPLE(old) ? PyTuple_New(count) : NULL;
    for (Py_ssize_t i = 0; *place != NULL && i < count && i < Py_SIZE(old); i++)
        PyTuple_SET_ITEM(*place, i, Py_XNewRef(PyTuple_GET_ITEM(old, i)));
    Py_XDECREF(old);
    return *place == NULL ? -1 : 0;
}

/* Makes room for `count` items in all. */
int reserve_items(PyObject *object, Py_ssize_t count) {
    PyListObject *list = (PyListObject *)object;
    if (count <= list->allocated) return 0;
    if (list->allocated > 0 && count < PY_SSIZE_T_MAX / 16) count += count / 4 + 4;
    PyObject **items = count > PY_SSIZE_T_MAX / 16 ? NULL : PyObject_Realloc(list->ob_item, count * sizeof *items);
    if (items == NULL) return PyErr_NoMemory(), -1;
    list->ob_item = items;
    list->allocated = count;
    return 0;
}

PyObject *PyList_New(Py_ssize_t count) {
    if (count < 0) return PyErr_BadInternalCall(), NULL;
    PyObject *list = new_object(&PyList_Type, sizeof(PyListObject));
    if (list == NULL) return NULL;
    memset(list + 1, 0, sizeof(PyListObject) - sizeof *list);
    if (reserve_items(list, count) < 0) return Py_DECREF(list), NULL;
    if (count > 0) memset(&PyList_GET_ITEM(list, 0), 0, count * sizeof list);
    Py_SET_SIZE(list, count);
    return list;
}

/* A destructor that runs meanwhile finds the list empty. */
void drop_items(PyObject *object) {
    PyListObject *list = (PyListObject *)object;
    PyObject **items = list->ob_item;
    Py_ssize_t count = Py_SIZE(list);
    list->ob_item = NULL;
    list->allocated = list->ob_base.ob_size = 0;
    for (Py_ssize_t i = 0; i < count; i++) Py_XDECREF(items[i]);
    PyMem_Free(items);
}

void list_dealloc(PyObject *list) {
    drop_items(list);
    plain_dealloc(list);
}

int PyList_Clear(PyObject *list) {
    return IS_LIST(list) ? (drop_items(list), 0) : -1;
}

int PyList_Insert(PyObject *list, Py_ssize_t index, PyObject *item) {
    if (item == NULL) return PyErr_BadInternalCall(), -1;
    if (!IS_LIST(list) || reserve_items(list, Py_SIZE(list) + 1) < 0) return -1;
    Py_ssize_t count = Py_SIZE(list)++;
    index = index < 0 ? Py_MAX(index + count, 0) : Py_MIN(index, count);
    PyObject **place = &PyList_GET_ITEM(list, index);
    if (index < count) memmove(place + 1, place, (count - index) * sizeof item);
    *place = Py_NewRef(item);
    return 0;
}

int PyList_Append(PyObject *list, PyObject *item) {
    return PyList_Insert(list, PY_SSIZE_T_MAX, item);
}

PyObject *PyList_GetSlice(PyObject *list, Py_ssize_t start, Py_ssize_t stop) {
    if (!IS_LIST(list)) return NULL;
    clip(list, &start, &stop);
    PyObject *part = PyList_New(stop - start);
    for (Py_ssize_t i = start; part != NULL && i < stop; i++) PyList_SET_ITEM(part, i - start, Py_XNewRef(PyList_GET_ITEM(list, i)));
    return part;
}

PyObject *PyList_AsTuple(PyObject *list) {
    return IS_LIST(list) ? PyTuple_FromArray(((PyListObject *)list)->ob_item, Py_SIZE(list)) : NULL;
}

int PyList_SetSlice(PyObject *list, Py_ssize_t start, Py_ssize_t stop, PyObject *iterable) {
    if (!IS_LIST(list)) return -1;
    PyObject *given = iterable == NULL ? PyTuple_New(0) : iterable == list ? PyList_AsTuple(list) : PySequence_Fast(iterable, "can only assign an iterable");
    if (given == NULL) return -1;
    clip(list, &start, &stop);
    Py_ssize_t count = Py_SIZE(given), after = Py_SIZE(list) - stop;
    /* It keeps the old items alive until the list is whole again. */
    PyObject *removed = PyList_GetSlice(list, start, stop);
    int status = removed == NULL ? -1 : reserve_items(list, start + count + after + 1);
    if (status == 0) {
        PyObject **items = &PyList_GET_ITEM(list, 0);
        for (Py_ssize_t i = start; i < stop; i++) Py_XDECREF(items[i]);
        memmove(items + start + count, items + stop, after * sizeof list);
        for (Py_ssize_t i = 0; i < count; i++) items[start + i] = Py_NewRef(PySequence_Fast_GET_ITEM(given, i));
        Py_SET_SIZE(list, start + count + after);
    }
    Py_XDECREF(removed);
    Py_DECREF(given);
    return status;
}

int PyList_Reverse(PyObject *list) {
    if (!IS_LIST(list)) return -1;
    for (Py_ssize_t low = 0, high = Py_SIZE(list) - 1; low < high; low++, high--) {
        PyObject *item = PyList_GET_ITEM(list, low);
        PyList_SET_ITEM(list, low, PyList_GET_ITEM(list, high));
        PyList_SET_ITEM(list, high, item);
    }
    return 0;
}
