/*
 * Part of Python.h, outside the Limited API: the structures that extensions read directly. Sizes and offsets are those
 * of CPython 3.15, which tests/extensions checks. A field that Taipan never fills is part of some padding.
 */

typedef PySendResult (*sendfunc)(PyObject *, PyObject *, PyObject **);

typedef struct {
    binaryfunc nb_add, nb_subtract, nb_multiply, nb_remainder, nb_divmod;
    ternaryfunc nb_power;
    unaryfunc nb_negative, nb_positive, nb_absolute;
    inquiry nb_bool;
    unaryfunc nb_invert;
    binaryfunc nb_lshift, nb_rshift, nb_and, nb_xor, nb_or;
    unaryfunc nb_int;
    void *nb_reserved;
    unaryfunc nb_float;
    binaryfunc nb_inplace_add, nb_inplace_subtract, nb_inplace_multiply, nb_inplace_remainder;
    ternaryfunc nb_inplace_power;
    binaryfunc nb_inplace_lshift, nb_inplace_rshift, nb_inplace_and, nb_inplace_xor, nb_inplace_or;
    binaryfunc nb_floor_divide, nb_true_divide, nb_inplace_floor_divide, nb_inplace_true_divide;
    unaryfunc nb_index;
    binaryfunc nb_matrix_multiply, nb_inplace_matrix_multiply;
} PyNumberMethods;

typedef struct {
    lenfunc sq_length;
    binaryfunc sq_concat;
    ssizeargfunc sq_repeat, sq_item;
    void *was_sq_slice;
    ssizeobjargproc sq_ass_item;
    void *was_sq_ass_slice;
    objobjproc sq_contains;
    binaryfunc sq_inplace_concat;
    ssizeargfunc sq_inplace_repeat;
} PySequenceMethods;

typedef struct { lenfunc mp_length; binaryfunc mp_subscript; objobjargproc mp_ass_subscript; } PyMappingMethods;
typedef struct { unaryfunc am_await, am_aiter, am_anext; sendfunc am_send; } PyAsyncMethods;
typedef struct { getbufferproc bf_getbuffer; releasebufferproc bf_releasebuffer; } PyBufferProcs;

struct _typeobject {
    PyObject_VAR_HEAD
    const char *tp_name;
    Py_ssize_t tp_basicsize, tp_itemsize;
    destructor tp_dealloc;
    Py_ssize_t tp_vectorcall_offset;
    getattrfunc tp_getattr;
    setattrfunc tp_setattr;
    PyAsyncMethods *tp_as_async;
    reprfunc tp_repr;
    PyNumberMethods *tp_as_number;
    PySequenceMethods *tp_as_sequence;
    PyMappingMethods *tp_as_mapping;
    hashfunc tp_hash;
    ternaryfunc tp_call;
    reprfunc tp_str;
    getattrofunc tp_getattro;
    setattrofunc tp_setattro;
    PyBufferProcs *tp_as_buffer;
    unsigned long tp_flags;
    const char *tp_doc;
    traverseproc tp_traverse;
    inquiry tp_clear;
    richcmpfunc tp_richcompare;
    Py_ssize_t tp_weaklistoffset;
    unaryfunc tp_iter, tp_iternext;
    PyMethodDef *tp_methods;
    PyMemberDef *tp_members;
    PyGetSetDef *tp_getset;
    PyTypeObject *tp_base;
    PyObject *tp_dict;
    descrgetfunc tp_descr_get;
    descrsetfunc tp_descr_set;
    Py_ssize_t tp_dictoffset;
    initproc tp_init;
    allocfunc tp_alloc;
    newfunc tp_new;
    freefunc tp_free;
    inquiry tp_is_gc;
    PyObject *tp_bases, *tp_mro, *tp_cache;
    void *tp_subclasses;
    PyObject *tp_weaklist;
    destructor tp_del;
    unsigned int tp_version_tag;
    destructor tp_finalize;
    vectorcallfunc tp_vectorcall;
    void *_padding[2];
};

typedef struct _heaptypeobject {
    PyTypeObject ht_type;
    PyAsyncMethods as_async;
    PyNumberMethods as_number;
    PyMappingMethods as_mapping;
    PySequenceMethods as_sequence;
    PyBufferProcs as_buffer;
    PyObject *ht_name, *ht_slots, *ht_qualname, *_keys, *ht_module, *_name;
    void *ht_token, *_padding[3];
} PyHeapTypeObject;

/* Numbers. An int's tag is 8 times its number of 30-bit digits, plus 1 if it is zero or 2 if it is negative. */

typedef uint32_t digit;
#define PyLong_SHIFT 30
#define PyLong_MASK ((digit)0x3fffffff)

struct _longobject { PyObject_HEAD struct { uintptr_t lv_tag; digit ob_digit[1]; } long_value; };
typedef struct { PyObject_HEAD double ob_fval; } PyFloatObject;
typedef struct { PyObject_HEAD Py_complex cval; } PyComplexObject;

#define PyFloat_AS_DOUBLE(object) (((PyFloatObject *)(object))->ob_fval)

/* Text. A compact str has its characters after its structure, which is the shortest one if they are all ASCII. */

typedef struct {
    PyObject_HEAD
    Py_ssize_t length;
    Py_hash_t hash;
    struct { unsigned int interned : 2, kind : 3, compact : 1, ascii : 1; } state;
} PyASCIIObject;
typedef struct { PyASCIIObject _base; Py_ssize_t utf8_length; char *utf8; } PyCompactUnicodeObject;
typedef struct { PyCompactUnicodeObject _base; union { void *any; } data; } PyUnicodeObject;
enum { PyUnicode_1BYTE_KIND = 1, PyUnicode_2BYTE_KIND = 2, PyUnicode_4BYTE_KIND = 4 };

static inline void *_Py_Characters(PyASCIIObject *text) {
    if (!text->state.compact) return ((PyUnicodeObject *)text)->data.any;
    return (char *)text + (text->state.ascii ? sizeof(PyASCIIObject) : sizeof(PyCompactUnicodeObject));
}

#define PyUnicode_GET_LENGTH(text) (((PyASCIIObject *)(text))->length)
#define PyUnicode_KIND(text) ((int)((PyASCIIObject *)(text))->state.kind)
#define PyUnicode_IS_ASCII(text) (((PyASCIIObject *)(text))->state.ascii)
#define PyUnicode_DATA(text) _Py_Characters((PyASCIIObject *)(text))
#define PyUnicode_1BYTE_DATA(text) ((Py_UCS1 *)PyUnicode_DATA(text))
#define PyUnicode_2BYTE_DATA(text) ((Py_UCS2 *)PyUnicode_DATA(text))
#define PyUnicode_4BYTE_DATA(text) ((Py_UCS4 *)PyUnicode_DATA(text))
#define PyUnicode_READY(text) 0
#define PyUnicode_READ(kind, data, i) \
    ((kind) == 1 ? ((const Py_UCS1 *)(data))[i] : (kind) == 2 ? ((const Py_UCS2 *)(data))[i] : ((const Py_UCS4 *)(data))[i])
#define PyUnicode_WRITE(kind, data, i, c) \
    ((void)((kind) == 1 ? (((Py_UCS1 *)(data))[i] = (Py_UCS1)(c)) : (kind) == 2 ? (((Py_UCS2 *)(data))[i] = (Py_UCS2)(c)) : (((Py_UCS4 *)(data))[i] = (c))))
#define PyUnicode_READ_CHAR(text, i) PyUnicode_READ(PyUnicode_KIND(text), PyUnicode_DATA(text), i)
#define PyUnicode_MAX_CHAR_VALUE(text) \
    (PyUnicode_IS_ASCII(text) ? 0x7fU : PyUnicode_KIND(text) == 1 ? 0xffU : PyUnicode_KIND(text) == 2 ? 0xffffU : 0x10ffffU)

typedef struct { PyObject_VAR_HEAD Py_hash_t ob_shash; char ob_sval[1]; } PyBytesObject;
typedef struct { PyObject_VAR_HEAD Py_ssize_t ob_alloc; char *ob_bytes, *ob_start; void *_padding[2]; } PyByteArrayObject;
typedef struct { PyObject_VAR_HEAD Py_ssize_t _owns_view; void *_padding[3]; Py_buffer view; void *_more[2]; } PyMemoryViewObject;

#define PyBytes_AS_STRING(object) (((PyBytesObject *)(object))->ob_sval)
#define PyBytes_GET_SIZE(object) Py_SIZE(object)
#define PyByteArray_AS_STRING(object) (((PyByteArrayObject *)(object))->ob_start)
#define PyByteArray_GET_SIZE(object) Py_SIZE(object)
#define PyMemoryView_GET_BUFFER(object) (&((PyMemoryViewObject *)(object))->view)

/* Containers */

typedef struct { PyObject_VAR_HEAD Py_hash_t ob_hash; PyObject *ob_item[1]; } PyTupleObject;
typedef struct { PyObject_VAR_HEAD PyObject **ob_item; Py_ssize_t allocated; } PyListObject;
typedef struct { PyObject_HEAD Py_ssize_t ma_used; void *_padding[3]; } PyDictObject;
typedef struct { PyObject_HEAD Py_ssize_t fill, used; void *_padding[21]; } PySetObject;
typedef struct { PyObject_HEAD PyObject *start, *stop, *step; } PySliceObject;

#define _Py_TupleItems(tuple) ((PyObject **)((char *)(tuple) + offsetof(PyTupleObject, ob_item)))
#define PyTuple_GET_SIZE(tuple) Py_SIZE(tuple)
#define PyTuple_GET_ITEM(tuple, i) (_Py_TupleItems(tuple)[i])
#define PyTuple_SET_ITEM(tuple, i, item) ((void)(PyTuple_GET_ITEM(tuple, i) = _PyObject_CAST(item)))
#define PyList_GET_SIZE(list) Py_SIZE(list)
#define PyList_GET_ITEM(list, i) (((PyListObject *)(list))->ob_item[i])
#define PyList_SET_ITEM(list, i, item) ((void)(PyList_GET_ITEM(list, i) = _PyObject_CAST(item)))
#define PySequence_Fast_GET_SIZE(sequence) Py_SIZE(sequence)
#define PySequence_Fast_ITEMS(sequence) (PyList_Check(sequence) ? &PyList_GET_ITEM(sequence, 0) : _Py_TupleItems(sequence))
#define PySequence_Fast_GET_ITEM(sequence, i) (PySequence_Fast_ITEMS(sequence)[i])
#define PyStructSequence_GET_ITEM PyStructSequence_GetItem
#define PyStructSequence_SET_ITEM PyStructSequence_SetItem
#define PyDict_GET_SIZE(dict) (((PyDictObject *)(dict))->ma_used)
#define PySet_GET_SIZE(set) (((PySetObject *)(set))->used)

/* Callables and descriptors */

typedef struct {
    PyObject_HEAD
    PyMethodDef *m_ml;
    PyObject *m_self, *m_module, *m_weakreflist;
    vectorcallfunc vectorcall;
} PyCFunctionObject;
typedef struct { PyCFunctionObject func; PyTypeObject *mm_class; } PyCMethodObject;
typedef struct { PyObject_HEAD PyObject *im_func, *im_self; void *_padding[2]; } PyMethodObject;
typedef struct { PyObject_HEAD PyObject *func; void *_padding; } PyInstanceMethodObject;
typedef struct { PyObject_HEAD PyTypeObject *d_type; PyObject *d_name, *d_qualname; } PyDescrObject;
typedef struct { PyDescrObject d_common; PyMethodDef *d_method; vectorcallfunc vectorcall; } PyMethodDescrObject;

#define PyCFunction_GET_FUNCTION(function) (((PyCFunctionObject *)(function))->m_ml->ml_meth)
#define PyCFunction_GET_FLAGS(function) (((PyCFunctionObject *)(function))->m_ml->ml_flags)
#define PyCFunction_GET_SELF(function) (((PyCFunctionObject *)(function))->m_self)
#define PyMethod_GET_FUNCTION(method) (((PyMethodObject *)(method))->im_func)
#define PyMethod_GET_SELF(method) (((PyMethodObject *)(method))->im_self)
#define PyMethod_Check(object) Py_IS_TYPE(object, &PyMethod_Type)
#define PyFunction_Check(object) Py_IS_TYPE(object, &PyFunction_Type)
#define PyCode_Check(object) Py_IS_TYPE(object, &PyCode_Type)
#define PyGen_Check(object) Py_IS_TYPE(object, &PyGen_Type)

/* Exceptions and threads */

#define PyException_HEAD PyObject_HEAD PyObject *dict, *args, *notes, *traceback, *context, *cause; char suppress_context;
typedef struct { PyException_HEAD } PyBaseExceptionObject;
typedef struct { PyException_HEAD PyObject *value; } PyStopIterationObject;

typedef struct _err_stackitem { PyObject *exc_value; struct _err_stackitem *previous_item; } _PyErr_StackItem;

struct _ts {
    PyThreadState *prev, *next;
    PyInterpreterState *interp;
    void *_padding1[14];
    PyObject *current_exception;
    _PyErr_StackItem *exc_info;
    PyObject *dict;
    int gilstate_counter;
    PyObject *async_exc;
    unsigned long thread_id;
    void *_padding2[8];
    uint64_t id;
    void *_padding3[4];
    _PyErr_StackItem exc_state;
    void *_padding4[73];
};

struct _Py_tss_t { int _is_initialized; unsigned int _key; };
#define Py_tss_NEEDS_INIT {0}
#define Py_TRASHCAN_BEGIN(object, destructor)
#define Py_TRASHCAN_END
