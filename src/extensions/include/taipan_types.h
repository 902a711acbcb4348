/* Part of Python.h: the types and constants of the stable ABI. */

#define PyAPI_FUNC(result) __attribute__((visibility("default"))) result
#define PyAPI_DATA(type) extern __attribute__((visibility("default"))) type
#define _Py_NO_RETURN __attribute__((noreturn))
#ifdef __cplusplus
#define _Py_EXPORT extern "C" __attribute__((visibility("default")))
#define PY_CXX_CONST const
#else
#define _Py_EXPORT __attribute__((visibility("default")))
#ifndef PY_CXX_CONST
#define PY_CXX_CONST
#endif
#endif
#define PyMODINIT_FUNC _Py_EXPORT PyObject *
#define PyMODEXPORT_FUNC _Py_EXPORT PySlot *

typedef ssize_t Py_ssize_t, Py_hash_t;
typedef size_t Py_uhash_t;
typedef intptr_t Py_intptr_t;
typedef uintptr_t Py_uintptr_t;
typedef uint8_t Py_UCS1;
typedef uint16_t Py_UCS2;
typedef uint32_t Py_UCS4;
#define PY_LONG_LONG long long
#define PY_SSIZE_T_MAX ((Py_ssize_t)(SIZE_MAX >> 1))
#define PY_SSIZE_T_MIN (-PY_SSIZE_T_MAX - 1)
#define PY_SIZE_MAX SIZE_MAX

typedef struct _typeobject PyTypeObject;
typedef struct _longobject PyLongObject;
typedef struct _frame PyFrameObject;
typedef struct PyCodeObject PyCodeObject;
typedef struct _is PyInterpreterState;
typedef struct _ts PyThreadState;
typedef struct PyInterpreterGuard PyInterpreterGuard;
typedef struct PyInterpreterView PyInterpreterView;
typedef struct PyThreadStateToken PyThreadStateToken;
typedef struct _Py_tss_t Py_tss_t;
typedef struct PyLongWriter PyLongWriter;
typedef struct PyUnicodeWriter PyUnicodeWriter;
typedef struct PyBytesWriter PyBytesWriter;
typedef struct { double real, imag; } Py_complex;
typedef struct PyMutex { uint8_t _bits; } PyMutex;
typedef struct { int cf_flags, cf_feature_version; } PyCompilerFlags;

/* Objects */

typedef struct _object {
    Py_ssize_t ob_refcnt;
    PyTypeObject *ob_type;
} PyObject;

typedef struct {
    PyObject ob_base;
    Py_ssize_t ob_size;
} PyVarObject;

#define PyObject_HEAD PyObject ob_base;
#define PyObject_VAR_HEAD PyVarObject ob_base;
#define _Py_IMMORTAL_COUNT 0xC0000000
#define PyObject_HEAD_INIT(type) {_Py_IMMORTAL_COUNT, (type)},
#define PyVarObject_HEAD_INIT(type, size) {PyObject_HEAD_INIT(type)(size)},

#define Py_LT 0
#define Py_LE 1
#define Py_EQ 2
#define Py_NE 3
#define Py_GT 4
#define Py_GE 5

#define Py_CONSTANT_NONE 0
#define Py_CONSTANT_FALSE 1
#define Py_CONSTANT_TRUE 2
#define Py_CONSTANT_ELLIPSIS 3
#define Py_CONSTANT_NOT_IMPLEMENTED 4
#define Py_CONSTANT_ZERO 5
#define Py_CONSTANT_ONE 6
#define Py_CONSTANT_EMPTY_STR 7
#define Py_CONSTANT_EMPTY_BYTES 8
#define Py_CONSTANT_EMPTY_TUPLE 9

/* Buffers */

typedef struct {
    void *buf;
    PyObject *obj;
    Py_ssize_t len, itemsize;
    int readonly, ndim;
    char *format;
    Py_ssize_t *shape, *strides, *suboffsets;
    void *internal;
} Py_buffer;

#define PyBUF_MAX_NDIM 64
#define PyBUF_SIMPLE 0
#define PyBUF_WRITABLE 0x1
#define PyBUF_WRITEABLE 0x1
#define PyBUF_FORMAT 0x4
#define PyBUF_ND 0x8
#define PyBUF_STRIDES 0x18
#define PyBUF_C_CONTIGUOUS 0x38
#define PyBUF_F_CONTIGUOUS 0x58
#define PyBUF_ANY_CONTIGUOUS 0x98
#define PyBUF_INDIRECT 0x118
#define PyBUF_CONTIG 0x9
#define PyBUF_CONTIG_RO 0x8
#define PyBUF_STRIDED 0x19
#define PyBUF_STRIDED_RO 0x18
#define PyBUF_RECORDS 0x1d
#define PyBUF_RECORDS_RO 0x1c
#define PyBUF_FULL 0x11d
#define PyBUF_FULL_RO 0x11c
#define PyBUF_READ 0x100
#define PyBUF_WRITE 0x200

/* The functions that an extension supplies */

typedef void (*_Py_funcptr_t)(void);
typedef PyObject *(*unaryfunc)(PyObject *);
typedef PyObject *(*binaryfunc)(PyObject *, PyObject *);
typedef PyObject *(*ternaryfunc)(PyObject *, PyObject *, PyObject *);
typedef unaryfunc reprfunc, getiterfunc, iternextfunc;
typedef binaryfunc getattrofunc, PyCFunction;
typedef ternaryfunc descrgetfunc, PyCFunctionWithKeywords;
typedef int (*inquiry)(PyObject *);
typedef Py_ssize_t (*lenfunc)(PyObject *);
typedef lenfunc hashfunc;
typedef PyObject *(*ssizeargfunc)(PyObject *, Py_ssize_t);
typedef int (*ssizeobjargproc)(PyObject *, Py_ssize_t, PyObject *);
typedef int (*objobjproc)(PyObject *, PyObject *);
typedef int (*objobjargproc)(PyObject *, PyObject *, PyObject *);
typedef objobjargproc setattrofunc, descrsetfunc, initproc;
typedef int (*visitproc)(PyObject *, void *);
typedef int (*traverseproc)(PyObject *, visitproc, void *);
typedef void (*freefunc)(void *);
typedef void (*PyOS_sighandler_t)(int);
typedef int (*_Py_pending_call)(void *);
typedef void (*destructor)(PyObject *);
typedef destructor PyCapsule_Destructor;
typedef PyObject *(*getattrfunc)(PyObject *, char *);
typedef int (*setattrfunc)(PyObject *, char *, PyObject *);
typedef PyObject *(*richcmpfunc)(PyObject *, PyObject *, int);
typedef PyObject *(*newfunc)(PyTypeObject *, PyObject *, PyObject *);
typedef PyObject *(*allocfunc)(PyTypeObject *, Py_ssize_t);
typedef int (*getbufferproc)(PyObject *, Py_buffer *, int);
typedef void (*releasebufferproc)(PyObject *, Py_buffer *);
typedef PyObject *(*getter)(PyObject *, void *);
typedef int (*setter)(PyObject *, PyObject *, void *);
typedef PyObject *(*vectorcallfunc)(PyObject *, PyObject *const *, size_t, PyObject *);
typedef PyObject *(*PyCFunctionFast)(PyObject *, PyObject *const *, Py_ssize_t);
typedef PyObject *(*PyCFunctionFastWithKeywords)(PyObject *, PyObject *const *, Py_ssize_t, PyObject *);
typedef PyObject *(*PyCMethod)(PyObject *, PyTypeObject *, PyObject *const *, Py_ssize_t, PyObject *);
typedef PyCFunctionFast _PyCFunctionFast;
typedef PyCFunctionFastWithKeywords _PyCFunctionFastWithKeywords;

#define PY_VECTORCALL_ARGUMENTS_OFFSET ((size_t)1 << 63)
#define Py_CLEANUP_SUPPORTED 0x20000

/* Methods and attributes */

typedef struct PyMethodDef {
    const char *ml_name;
    PyCFunction ml_meth;
    int ml_flags;
    const char *ml_doc;
} PyMethodDef;

#define METH_VARARGS 0x1
#define METH_KEYWORDS 0x2
#define METH_NOARGS 0x4
#define METH_O 0x8
#define METH_CLASS 0x10
#define METH_STATIC 0x20
#define METH_COEXIST 0x40
#define METH_FASTCALL 0x80
#define METH_METHOD 0x200

typedef struct PyGetSetDef {
    const char *name;
    getter get;
    setter set;
    const char *doc;
    void *closure;
} PyGetSetDef;

typedef struct PyMemberDef {
    const char *name;
    int type;
    Py_ssize_t offset;
    int flags;
    const char *doc;
} PyMemberDef;

#define Py_T_SHORT 0
#define Py_T_INT 1
#define Py_T_LONG 2
#define Py_T_FLOAT 3
#define Py_T_DOUBLE 4
#define Py_T_STRING 5
#define _Py_T_OBJECT 6
#define Py_T_CHAR 7
#define Py_T_BYTE 8
#define Py_T_UBYTE 9
#define Py_T_USHORT 10
#define Py_T_UINT 11
#define Py_T_ULONG 12
#define Py_T_STRING_INPLACE 13
#define Py_T_BOOL 14
#define Py_T_OBJECT_EX 16
#define Py_T_LONGLONG 17
#define Py_T_ULONGLONG 18
#define Py_T_PYSSIZET 19
#define _Py_T_NONE 20
#define Py_READONLY 1
#define Py_AUDIT_READ 2
#define Py_RELATIVE_OFFSET 8

/* Slots */

typedef struct PySlot {
    uint16_t sl_id, sl_flags;
    union {
        uint32_t sl_reserved;
    };
    union {
        void *sl_ptr;
        _Py_funcptr_t sl_func;
        Py_ssize_t sl_size;
        int64_t sl_int64;
        uint64_t sl_uint64;
    };
} PySlot;

#define PySlot_OPTIONAL 0x1
#define PySlot_STATIC 0x2
#define PySlot_INTPTR 0x4
#define Py_slot_end 0
#define Py_slot_invalid 0xffff
#define _PySlot_WITH(id, flags, member, value) {(id), (flags), {0}, {.member = value}}
#define PySlot_PTR(id, value) {(id), PySlot_INTPTR, {0}, {(void *)(value)}}
#define PySlot_PTR_STATIC(id, value) {(id), PySlot_INTPTR | PySlot_STATIC, {0}, {(void *)(value)}}
#define PySlot_DATA(id, value) PySlot_PTR(id, value)
#define PySlot_STATIC_DATA(id, value) _PySlot_WITH(id, PySlot_STATIC, sl_ptr, (void *)(value))
#define PySlot_FUNC(id, value) _PySlot_WITH(id, 0, sl_func, (_Py_funcptr_t)(value))
#define PySlot_SIZE(id, value) _PySlot_WITH(id, 0, sl_size, (Py_ssize_t)(value))
#define PySlot_INT64(id, value) _PySlot_WITH(id, 0, sl_int64, (int64_t)(value))
#define PySlot_UINT64(id, value) _PySlot_WITH(id, 0, sl_uint64, (uint64_t)(value))
#define PySlot_END {0, 0, {0}, {NULL}}

/* Types */

typedef struct {
    int slot;
    void *pfunc;
} PyType_Slot;

typedef struct {
    const char *name;
    int basicsize, itemsize;
    unsigned int flags;
    PyType_Slot *slots;
} PyType_Spec;

#define Py_TP_USE_SPEC NULL
#define Py_TPFLAGS_DEFAULT 0
#define Py_TPFLAGS_HAVE_FINALIZE (1UL << 0)
#define Py_TPFLAGS_MANAGED_WEAKREF (1UL << 3)
#define Py_TPFLAGS_MANAGED_DICT (1UL << 4)
#define Py_TPFLAGS_SEQUENCE (1UL << 5)
#define Py_TPFLAGS_MAPPING (1UL << 6)
#define Py_TPFLAGS_DISALLOW_INSTANTIATION (1UL << 7)
#define Py_TPFLAGS_IMMUTABLETYPE (1UL << 8)
#define Py_TPFLAGS_HEAPTYPE (1UL << 9)
#define Py_TPFLAGS_BASETYPE (1UL << 10)
#define Py_TPFLAGS_HAVE_VECTORCALL (1UL << 11)
#define Py_TPFLAGS_READY (1UL << 12)
#define Py_TPFLAGS_READYING (1UL << 13)
#define Py_TPFLAGS_HAVE_GC (1UL << 14)
#define Py_TPFLAGS_METHOD_DESCRIPTOR (1UL << 17)
#define Py_TPFLAGS_HAVE_VERSION_TAG (1UL << 18)
#define Py_TPFLAGS_VALID_VERSION_TAG (1UL << 19)
#define Py_TPFLAGS_IS_ABSTRACT (1UL << 20)
#define Py_TPFLAGS_ITEMS_AT_END (1UL << 23)
#define Py_TPFLAGS_LONG_SUBCLASS (1UL << 24)
#define Py_TPFLAGS_LIST_SUBCLASS (1UL << 25)
#define Py_TPFLAGS_TUPLE_SUBCLASS (1UL << 26)
#define Py_TPFLAGS_BYTES_SUBCLASS (1UL << 27)
#define Py_TPFLAGS_UNICODE_SUBCLASS (1UL << 28)
#define Py_TPFLAGS_DICT_SUBCLASS (1UL << 29)
#define Py_TPFLAGS_BASE_EXC_SUBCLASS (1UL << 30)
#define Py_TPFLAGS_TYPE_SUBCLASS (1UL << 31)

typedef struct PyStructSequence_Field {
    const char *name, *doc;
} PyStructSequence_Field;

typedef struct PyStructSequence_Desc {
    const char *name, *doc;
    PyStructSequence_Field *fields;
    int n_in_sequence;
} PyStructSequence_Desc;

/* Modules */

typedef struct PyModuleDef_Base {
    PyObject_HEAD
    PyObject *(*m_init)(void);
    Py_ssize_t m_index;
    PyObject *m_copy;
} PyModuleDef_Base;

typedef struct PyModuleDef_Slot {
    int slot;
    void *value;
} PyModuleDef_Slot;

typedef struct PyModuleDef {
    PyModuleDef_Base m_base;
    const char *m_name, *m_doc;
    Py_ssize_t m_size;
    PyMethodDef *m_methods;
    PyModuleDef_Slot *m_slots;
    traverseproc m_traverse;
    inquiry m_clear;
    freefunc m_free;
} PyModuleDef;

#define PyModuleDef_HEAD_INIT {PyObject_HEAD_INIT(NULL) NULL, 0, NULL}
#define PYTHON_API_VERSION 1013
#define PYTHON_ABI_VERSION 3
#define Py_MOD_MULTIPLE_INTERPRETERS_NOT_SUPPORTED ((void *)0)
#define Py_MOD_MULTIPLE_INTERPRETERS_SUPPORTED ((void *)1)
#define Py_MOD_PER_INTERPRETER_GIL_SUPPORTED ((void *)2)
#define Py_MOD_GIL_USED ((void *)0)
#define Py_MOD_GIL_NOT_USED ((void *)1)

typedef struct PyABIInfo {
    uint8_t abiinfo_major_version, abiinfo_minor_version;
    uint16_t flags;
    uint32_t build_version, abi_version;
} PyABIInfo;

#define PyABIInfo_STABLE 0x1
#define PyABIInfo_GIL 0x2
#define PyABIInfo_FREETHREADED 0x4
#define PyABIInfo_INTERNAL 0x8
#define PyABIInfo_FREETHREADING_AGNOSTIC (PyABIInfo_GIL | PyABIInfo_FREETHREADED)
#ifdef Py_LIMITED_API
#define PyABIInfo_DEFAULT_FLAGS (PyABIInfo_STABLE | PyABIInfo_GIL)
#else
#define PyABIInfo_DEFAULT_FLAGS PyABIInfo_GIL
#endif
#if !defined(Py_LIMITED_API)
#define PyABIInfo_DEFAULT_ABI_VERSION Py_PACK_VERSION(PY_MAJOR_VERSION, PY_MINOR_VERSION)
#elif Py_LIMITED_API + 0 < 0x03020000
#define PyABIInfo_DEFAULT_ABI_VERSION Py_PACK_VERSION(3, 2)
#else
#define PyABIInfo_DEFAULT_ABI_VERSION Py_LIMITED_API
#endif
#define PyABIInfo_VAR(name) \
    static PyABIInfo name = {1, 0, PyABIInfo_DEFAULT_FLAGS, PY_VERSION_HEX, PyABIInfo_DEFAULT_ABI_VERSION}

/* Numbers */

typedef struct PyLongLayout {
    uint8_t bits_per_digit, digit_size;
    int8_t digits_order, digit_endianness;
} PyLongLayout;

typedef struct PyLongExport {
    int64_t value;
    uint8_t negative;
    Py_ssize_t ndigits;
    const void *digits;
    Py_uintptr_t _reserved;
} PyLongExport;

#define Py_ASNATIVEBYTES_DEFAULTS -1
#define Py_ASNATIVEBYTES_BIG_ENDIAN 0
#define Py_ASNATIVEBYTES_LITTLE_ENDIAN 1
#define Py_ASNATIVEBYTES_NATIVE_ENDIAN 3
#define Py_ASNATIVEBYTES_UNSIGNED_BUFFER 4
#define Py_ASNATIVEBYTES_REJECT_NEGATIVE 8
#define Py_ASNATIVEBYTES_ALLOW_INDEX 16
#define Py_DTSF_SIGN 0x1
#define Py_DTSF_ADD_DOT_0 0x2
#define Py_DTSF_ALT 0x4
#define Py_DTST_FINITE 0
#define Py_DTST_INFINITE 1
#define Py_DTST_NAN 2
#define Py_HUGE_VAL HUGE_VAL
#define Py_NAN ((double)NAN)
#define Py_MATH_PI 3.14159265358979323846
#define Py_MATH_E 2.7182818284590452354

/* Threads, and running code */

typedef enum { PyGILState_LOCKED, PyGILState_UNLOCKED } PyGILState_STATE;
typedef enum { PY_LOCK_FAILURE, PY_LOCK_ACQUIRED, PY_LOCK_INTR } PyLockStatus;
typedef enum { PYGEN_ERROR = -1, PYGEN_RETURN, PYGEN_NEXT } PySendResult;
typedef void *PyThread_type_lock;
typedef struct {
    void *_unused[2];
} PyCriticalSection;
typedef struct {
    void *_unused[3];
} PyCriticalSection2;

#define WAIT_LOCK 1
#define NOWAIT_LOCK 0
#define PYTHREAD_INVALID_THREAD_ID ((unsigned long)-1)
#define Py_PRINT_RAW 1
#define Py_single_input 256
#define Py_file_input 257
#define Py_eval_input 258
