/* Prints where the fields that Taipan fills are. Built against CPython 3.15's headers, it must print the same. */
#include <Python.h>
#include <datetime.h>
#include <stddef.h>

#define AT(T, field) printf(#T "." #field " %zu\n", offsetof(T, field))
#define SIZE(T) printf(#T " %zu\n", sizeof(T))

int main(void) {
    SIZE(PyTypeObject), AT(PyTypeObject, tp_flags), AT(PyTypeObject, tp_dict), AT(PyTypeObject, tp_mro), AT(PyTypeObject, tp_vectorcall);
    SIZE(PyHeapTypeObject), AT(PyHeapTypeObject, as_mapping), AT(PyHeapTypeObject, ht_name), AT(PyHeapTypeObject, ht_module), AT(PyHeapTypeObject, ht_token);
    AT(PyNumberMethods, nb_float), AT(PyNumberMethods, nb_index), AT(PySequenceMethods, sq_contains);
    AT(PyLongObject, long_value.ob_digit), AT(PyFloatObject, ob_fval), SIZE(PyComplexObject);
    SIZE(PyASCIIObject), AT(PyASCIIObject, state), AT(PyCompactUnicodeObject, utf8), SIZE(PyUnicodeObject);
    AT(PyBytesObject, ob_sval), AT(PyByteArrayObject, ob_start), SIZE(PyByteArrayObject), AT(PyMemoryViewObject, view);
    AT(PyTupleObject, ob_item), AT(PyListObject, allocated), SIZE(PyDictObject), AT(PySetObject, used), SIZE(PySetObject), AT(PySliceObject, step);
    AT(PyCFunctionObject, vectorcall), SIZE(PyCMethodObject), AT(PyMethodObject, im_self), AT(PyMethodDescrObject, vectorcall);
    SIZE(PyBaseExceptionObject), AT(PyStopIterationObject, value);
    SIZE(PyThreadState), AT(PyThreadState, current_exception), AT(PyThreadState, gilstate_counter), AT(PyThreadState, thread_id);
    AT(PyThreadState, id), AT(PyThreadState, exc_state);
    AT(PyDateTime_DateTime, fold), AT(PyDateTime_DateTime, tzinfo), AT(PyDateTime_Time, tzinfo), AT(PyDateTime_Delta, microseconds), SIZE(PyDateTime_CAPI);
    return 0;
}
