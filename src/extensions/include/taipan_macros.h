/* Part of Python.h: what the stable ABI leaves to the compiler. */

#define _PyObject_CAST(object) ((PyObject *)(object))
#define _PyCFunction_CAST(function) ((PyCFunction)(_Py_funcptr_t)(function))

/* References. A count whose low half is negative never changes. */

static inline int _Py_IsImmortal(PyObject *object) {
    return (int32_t)object->ob_refcnt < 0;
}

static inline PyObject *_Py_Hold(PyObject *object) {
    if (object != NULL && !_Py_IsImmortal(object)) object->ob_refcnt++;
    return object;
}

static inline void _Py_Drop(PyObject *object) {
    if (object != NULL && !_Py_IsImmortal(object) && (uint32_t)--object->ob_refcnt == 0) _Py_Dealloc(object);
}

static inline void _Py_Replace(void *place, PyObject *object) {
    PyObject *old;
    memcpy(&old, place, sizeof old);
    memcpy(place, &object, sizeof object);
    _Py_Drop(old);
}

#define Py_NewRef(object) _Py_Hold(_PyObject_CAST(object))
#define Py_XNewRef(object) Py_NewRef(object)
#define Py_INCREF(object) ((void)Py_NewRef(object))
#define Py_XINCREF(object) Py_INCREF(object)
#define Py_DECREF(object) _Py_Drop(_PyObject_CAST(object))
#define Py_XDECREF(object) Py_DECREF(object)
#define Py_SETREF(place, object) _Py_Replace(&(place), _PyObject_CAST(object))
#define Py_XSETREF(place, object) Py_SETREF(place, object)
#define Py_CLEAR(place) Py_SETREF(place, NULL)
#define Py_VISIT(object)                                                            \
    do {                                                                            \
        PyObject *_py_visited = _PyObject_CAST(object);                             \
        int _py_status = _py_visited == NULL ? 0 : visit(_py_visited, arg);         \
        if (_py_status != 0) return _py_status;                                     \
    } while (0)

/* Headers */

#define Py_REFCNT(object) ((Py_ssize_t)(uint32_t)_PyObject_CAST(object)->ob_refcnt)
#define Py_SET_REFCNT(object, count) ((void)(_PyObject_CAST(object)->ob_refcnt = (count)))
#define Py_TYPE(object) (_PyObject_CAST(object)->ob_type)
#define Py_SET_TYPE(object, type) ((void)(Py_TYPE(object) = (type)))
#define Py_IS_TYPE(object, type) (Py_TYPE(object) == (type))
#define Py_SIZE(object) (((PyVarObject *)(object))->ob_size)
#define Py_SET_SIZE(object, size) ((void)(Py_SIZE(object) = (size)))

/* Constants */

#define Py_None (&_Py_NoneStruct)
#define Py_True ((PyObject *)&_Py_TrueStruct)
#define Py_False ((PyObject *)&_Py_FalseStruct)
#define Py_Ellipsis (&_Py_EllipsisObject)
#define Py_NotImplemented (&_Py_NotImplementedStruct)
#define Py_Is(a, b) ((a) == (b))
#define Py_IsNone(object) ((object) == Py_None)
#define Py_IsTrue(object) ((object) == Py_True)
#define Py_IsFalse(object) ((object) == Py_False)
#define Py_RETURN_NONE return Py_NewRef(Py_None)
#define Py_RETURN_TRUE return Py_NewRef(Py_True)
#define Py_RETURN_FALSE return Py_NewRef(Py_False)
#define Py_RETURN_NOTIMPLEMENTED return Py_NewRef(Py_NotImplemented)
#define Py_RETURN_RICHCOMPARE(a, b, op)                                                        \
    return PyBool_FromLong((op) == Py_LT   ? (a) < (b)                                         \
                           : (op) == Py_LE ? (a) <= (b)                                        \
                           : (op) == Py_EQ ? (a) == (b)                                        \
                           : (op) == Py_NE ? (a) != (b)                                        \
                           : (op) == Py_GT ? (a) > (b)                                         \
                                           : (a) >= (b))

/* Checks of type */

static inline int _Py_HasType(PyObject *object, PyTypeObject *type) {
    return object->ob_type == type || PyType_IsSubtype(object->ob_type, type);
}

#define PyObject_TypeCheck(object, type) _Py_HasType(_PyObject_CAST(object), (type))
#ifdef Py_LIMITED_API
#define PyType_HasFeature(type, flag) ((PyType_GetFlags(type) & (flag)) != 0)
#else
#define PyType_HasFeature(type, flag) (((type)->tp_flags & (flag)) != 0)
#endif
#define PyType_FastSubclass(type, flag) PyType_HasFeature(type, flag)
#define PyType_IS_GC(type) PyType_HasFeature(type, Py_TPFLAGS_HAVE_GC)
#define PyLong_Check(object) PyType_HasFeature(Py_TYPE(object), Py_TPFLAGS_LONG_SUBCLASS)
#define PyList_Check(object) PyType_HasFeature(Py_TYPE(object), Py_TPFLAGS_LIST_SUBCLASS)
#define PyTuple_Check(object) PyType_HasFeature(Py_TYPE(object), Py_TPFLAGS_TUPLE_SUBCLASS)
#define PyBytes_Check(object) PyType_HasFeature(Py_TYPE(object), Py_TPFLAGS_BYTES_SUBCLASS)
#define PyUnicode_Check(object) PyType_HasFeature(Py_TYPE(object), Py_TPFLAGS_UNICODE_SUBCLASS)
#define PyDict_Check(object) PyType_HasFeature(Py_TYPE(object), Py_TPFLAGS_DICT_SUBCLASS)
#define PyType_Check(object) PyType_HasFeature(Py_TYPE(object), Py_TPFLAGS_TYPE_SUBCLASS)
#define PyBool_Check(object) PyObject_TypeCheck(object, &PyBool_Type)
#define PyByteArray_Check(object) PyObject_TypeCheck(object, &PyByteArray_Type)
#define PyCFunction_Check(object) PyObject_TypeCheck(object, &PyCFunction_Type)
#define PyComplex_Check(object) PyObject_TypeCheck(object, &PyComplex_Type)
#define PyDictItems_Check(object) PyObject_TypeCheck(object, &PyDictItems_Type)
#define PyDictKeys_Check(object) PyObject_TypeCheck(object, &PyDictKeys_Type)
#define PyDictValues_Check(object) PyObject_TypeCheck(object, &PyDictValues_Type)
#define PyFloat_Check(object) PyObject_TypeCheck(object, &PyFloat_Type)
#define PyFrozenSet_Check(object) PyObject_TypeCheck(object, &PyFrozenSet_Type)
#define PyMemoryView_Check(object) PyObject_TypeCheck(object, &PyMemoryView_Type)
#define PyModule_Check(object) PyObject_TypeCheck(object, &PyModule_Type)
#define PyRange_Check(object) PyObject_TypeCheck(object, &PyRange_Type)
#define PySet_Check(object) PyObject_TypeCheck(object, &PySet_Type)
#define PySlice_Check(object) PyObject_TypeCheck(object, &PySlice_Type)
#define PyTraceBack_Check(object) PyObject_TypeCheck(object, &PyTraceBack_Type)
#define PyCallIter_Check(object) PyObject_TypeCheck(object, &PyCallIter_Type)
#define PySeqIter_Check(object) PyObject_TypeCheck(object, &PySeqIter_Type)
#define PyByteArray_CheckExact(object) Py_IS_TYPE(object, &PyByteArray_Type)
#define PyBytes_CheckExact(object) Py_IS_TYPE(object, &PyBytes_Type)
#define PyCapsule_CheckExact(object) Py_IS_TYPE(object, &PyCapsule_Type)
#define PyCFunction_CheckExact(object) Py_IS_TYPE(object, &PyCFunction_Type)
#define PyComplex_CheckExact(object) Py_IS_TYPE(object, &PyComplex_Type)
#define PyDict_CheckExact(object) Py_IS_TYPE(object, &PyDict_Type)
#define PyFloat_CheckExact(object) Py_IS_TYPE(object, &PyFloat_Type)
#define PyFrozenSet_CheckExact(object) Py_IS_TYPE(object, &PyFrozenSet_Type)
#define PyList_CheckExact(object) Py_IS_TYPE(object, &PyList_Type)
#define PyLong_CheckExact(object) Py_IS_TYPE(object, &PyLong_Type)
#define PyModule_CheckExact(object) Py_IS_TYPE(object, &PyModule_Type)
#define PySet_CheckExact(object) Py_IS_TYPE(object, &PySet_Type)
#define PyTuple_CheckExact(object) Py_IS_TYPE(object, &PyTuple_Type)
#define PyType_CheckExact(object) Py_IS_TYPE(object, &PyType_Type)
#define PyUnicode_CheckExact(object) Py_IS_TYPE(object, &PyUnicode_Type)
#define PyAnySet_Check(object) (PySet_Check(object) || PyFrozenSet_Check(object))
#define PyAnySet_CheckExact(object) (PySet_CheckExact(object) || PyFrozenSet_CheckExact(object))
#define PyWeakref_CheckRef(object) PyObject_TypeCheck(object, &_PyWeakref_RefType)
#define PyWeakref_CheckProxy(object) \
    (Py_IS_TYPE(object, &_PyWeakref_ProxyType) || Py_IS_TYPE(object, &_PyWeakref_CallableProxyType))
#define PyWeakref_Check(object) (PyWeakref_CheckRef(object) || PyWeakref_CheckProxy(object))
#define PyExceptionInstance_Check(object) PyType_HasFeature(Py_TYPE(object), Py_TPFLAGS_BASE_EXC_SUBCLASS)
#define PyExceptionInstance_Class(object) _PyObject_CAST(Py_TYPE(object))
#define PyExceptionClass_Check(object) \
    (PyType_Check(object) && PyType_HasFeature((PyTypeObject *)(object), Py_TPFLAGS_BASE_EXC_SUBCLASS))

/* Memory */

#define PyMem_New(T, count) ((size_t)(count) > PY_SSIZE_T_MAX / sizeof(T) ? NULL : (T *)PyMem_Malloc((count) * sizeof(T)))
#define PyMem_Resize(memory, T, count) \
    ((memory) = (size_t)(count) > PY_SSIZE_T_MAX / sizeof(T) ? NULL : (T *)PyMem_Realloc(memory, (count) * sizeof(T)))
#define PyMem_Del PyMem_Free
#define PyObject_New(T, type) ((T *)_PyObject_New(type))
#define PyObject_NewVar(T, type, count) ((T *)_PyObject_NewVar(type, count))
#define PyObject_GC_New(T, type) ((T *)_PyObject_GC_New(type))
#define PyObject_GC_NewVar(T, type, count) ((T *)_PyObject_GC_NewVar(type, count))
#define PyObject_GC_Resize(T, object, count) ((T *)_PyObject_GC_Resize((PyVarObject *)(object), count))
#define PyObject_Del PyObject_Free

/* Threads */

#define Py_BEGIN_ALLOW_THREADS { PyThreadState *_save = PyEval_SaveThread();
#define Py_BLOCK_THREADS PyEval_RestoreThread(_save);
#define Py_UNBLOCK_THREADS _save = PyEval_SaveThread();
#define Py_END_ALLOW_THREADS PyEval_RestoreThread(_save); }
#define Py_BEGIN_CRITICAL_SECTION(object) {
#define Py_END_CRITICAL_SECTION() }
#define Py_BEGIN_CRITICAL_SECTION2(a, b) {
#define Py_END_CRITICAL_SECTION2() }
#define PyThreadState_GET() PyThreadState_Get()

/* Short ways to call */

#define PyModule_Create(definition) PyModule_Create2(definition, PYTHON_ABI_VERSION)
#define PyModule_FromDefAndSpec(definition, spec) PyModule_FromDefAndSpec2(definition, spec, PYTHON_ABI_VERSION)
#define PyModule_AddIntMacro(module, name) PyModule_AddIntConstant(module, #name, name)
#define PyModule_AddStringMacro(module, name) PyModule_AddStringConstant(module, #name, name)
#define PyImport_ImportModuleEx(name, globals, locals, names) PyImport_ImportModuleLevel(name, globals, locals, names, 0)
#define PyMapping_DelItem PyObject_DelItem
#define PyMapping_DelItemString PyObject_DelItemString
#define PyLong_FromPid PyLong_FromLong
#define PyLong_AsPid PyLong_AsLong
#define _Py_PARSE_PID "i"

/* Conveniences */

#define PyDoc_STR(text) text
#define PyDoc_VAR(name) static const char name[]
#define PyDoc_STRVAR(name, text) PyDoc_VAR(name) = text
#define Py_UNUSED(name) _unused_##name __attribute__((unused))
#define Py_ABS(x) ((x) < 0 ? -(x) : (x))
#define Py_MIN(a, b) ((a) > (b) ? (b) : (a))
#define Py_MAX(a, b) ((a) > (b) ? (a) : (b))
#define Py_ARRAY_LENGTH(array) (sizeof(array) / sizeof((array)[0]))
#define Py_MEMBER_SIZE(T, member) sizeof(((T *)0)->member)
#define Py_CHARMASK(c) ((unsigned char)((c) & 0xff))
#define _Py_QUOTED(x) #x
#define Py_STRINGIFY(x) _Py_QUOTED(x)
#define Py_SAFE_DOWNCAST(value, wide, narrow) ((narrow)(value))
#define Py_UNREACHABLE() __builtin_unreachable()
#define Py_DEPRECATED(version) __attribute__((deprecated))
#define Py_ALWAYS_INLINE __attribute__((always_inline))
#define Py_NO_INLINE __attribute__((noinline))
#define Py_LOCAL(type) static type
#define Py_LOCAL_INLINE(type) static inline type
#define Py_EXPORTED_SYMBOL __attribute__((visibility("default")))
