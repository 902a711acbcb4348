/** The objects that the ABI exports by name. */
import { capsuleType } from "../modules/types.ts";
import { memoryViewType } from "../objects/buffer/view.ts";
import { byteArrayType } from "../objects/bytes/bytearray.ts";
import { dictType } from "../objects/dict/dict.ts";
import { mappingProxyType } from "../objects/dict/mapping-proxy.ts";
import { builtinExceptionTypes, osErrorType, recursionError, tracebackType } from "../objects/model/errors.ts";
import {
  boolType,
  intType,
  nativeType,
  objectType,
  type PyType,
  strType,
  typeOf,
  typeType,
  type Value,
} from "../objects/model/object.ts";
import { current } from "../objects/model/state.ts";
import * as values from "../objects/model/values.ts";
import * as builtin from "../objects/native/builtin.ts";
import { getSetDescriptorType, memberDescriptorType, propertyType } from "../objects/native/descriptors.ts";
import { frozenSetType, setType } from "../objects/set/set.ts";
import { frozenDictType } from "../objects/dict/frozen-dict.ts";
import { barrier } from "../objects/protocol/suspension.ts";
import { crossing } from "./calls.ts";
import { arena, known, makeImmortal, typeFieldOf } from "./heap.ts";
import { instanceMethodType } from "./layouts/callables.ts";
import { linkForGood, newReference, typeAddress } from "./links.ts";
import { findSymbol, readWord, WORD, writeWord } from "./memory.ts";
import { moduleDefinitionType } from "./modules.ts";
import { Field, native, setWord, word } from "./native.ts";
import { ClassLink, describe } from "./types/classes.ts";
import { ownerNumber } from "./types/thunks.ts";

/** A name stands for a type that this file has no other use for. */
export const TYPE_SYMBOLS: Record<string, PyType | string> = {
  PyType_Type: typeType,
  PyBaseObject_Type: objectType,
  PyBool_Type: boolType,
  PyByteArray_Type: byteArrayType,
  PyBytes_Type: values.bytesType,
  PyCapsule_Type: capsuleType,
  PyCFunction_Type: builtin.builtinFunctionType,
  PyClassMethodDescr_Type: builtin.classMethodDescriptorType,
  PyComplex_Type: values.complexType,
  PyDict_Type: dictType,
  PyDictProxy_Type: mappingProxyType,
  PyEllipsis_Type: values.ellipsisType,
  PyFloat_Type: values.floatType,
  PyFrozenDict_Type: frozenDictType,
  PyInstanceMethod_Type: instanceMethodType,
  PyFrozenSet_Type: frozenSetType,
  PyGetSetDescr_Type: getSetDescriptorType,
  PyList_Type: values.listType,
  PyLong_Type: intType,
  PyMemberDescr_Type: memberDescriptorType,
  PyMemoryView_Type: memoryViewType,
  PyMethodDescr_Type: builtin.methodDescriptorType,
  PyModule_Type: values.moduleType,
  PyModuleDef_Type: moduleDefinitionType,
  PyProperty_Type: propertyType,
  PyRange_Type: values.rangeType,
  PySet_Type: setType,
  PySlice_Type: values.sliceType,
  PyTraceBack_Type: tracebackType,
  PyTuple_Type: values.tupleType,
  PyUnicode_Type: strType,
  PyWrapperDescr_Type: builtin.wrapperDescriptorType,
  Py_GenericAliasType: "types.GenericAlias",
  _PyNone_Type: "NoneType",
  _PyNotImplemented_Type: "NotImplementedType",
  _PyMethodWrapper_Type: "method-wrapper",
  PyAsyncGen_Type: "async_generator",
  PyCell_Type: "cell",
  PyClassMethod_Type: "classmethod",
  PyCode_Type: "code",
  PyCoro_Type: "coroutine",
  PyFrame_Type: "frame",
  PyFunction_Type: "function",
  PyGen_Type: "generator",
  PyMethod_Type: "method",
  PyStaticMethod_Type: "staticmethod",
  PyByteArrayIter_Type: "bytearray_iterator",
  PyBytesIter_Type: "bytes_iterator",
  PyCallIter_Type: "callable_iterator",
  PyDictItems_Type: "dict_items",
  PyDictIterItem_Type: "dict_itemiterator",
  PyDictIterKey_Type: "dict_keyiterator",
  PyDictIterValue_Type: "dict_valueiterator",
  PyDictKeys_Type: "dict_keys",
  PyDictRevIterItem_Type: "dict_reverseitemiterator",
  PyDictRevIterKey_Type: "dict_reversekeyiterator",
  PyDictRevIterValue_Type: "dict_reversevalueiterator",
  PyDictValues_Type: "dict_values",
  PyEnum_Type: "enumerate",
  PyFilter_Type: "filter",
  PyListIter_Type: "list_iterator",
  PyListRevIter_Type: "list_reverseiterator",
  PyLongRangeIter_Type: "longrange_iterator",
  PyMap_Type: "map",
  PyRangeIter_Type: "range_iterator",
  PyReversed_Type: "reversed",
  PySeqIter_Type: "iterator",
  PySetIter_Type: "set_iterator",
  PySuper_Type: "super",
  PyTupleIter_Type: "tuple_iterator",
  PyUnicodeIter_Type: "str_iterator",
  PyZip_Type: "zip",
  _PyWeakref_CallableProxyType: "weakref.CallableProxyType",
  _PyWeakref_ProxyType: "weakref.ProxyType",
  _PyWeakref_RefType: "weakref.ReferenceType",
};

export const OBJECT_SYMBOLS: Record<string, Value> = {
  _Py_NoneStruct: null,
  _Py_TrueStruct: true,
  _Py_FalseStruct: false,
  _Py_EllipsisObject: values.Ellipsis,
  _Py_NotImplementedStruct: values.NotImplemented,
};

export const EXCEPTION_SYMBOLS: Record<string, PyType> = {
  ...Object.fromEntries(builtinExceptionTypes.filter(({ name }) => name[0] !== "_").map((type) => [type.name, type])),
  EnvironmentError: osErrorType,
  IOError: osErrorType,
};

export function bindSymbols(): void {
  barrier(() => current.interpreter.importModule("_weakref"));
  const types = new Map<PyType, number>();
  for (const [name, type] of Object.entries(TYPE_SYMBOLS))
    types.set(typeof type === "string" ? nativeType(type) : type, findSymbol(name));
  for (const [name, type] of Object.entries(EXCEPTION_SYMBOLS)) types.set(type, readWord(findSymbol(`PyExc_${name}`)));
  const addressOf = (type: PyType): number => types.get(type)!;
  // The interpreters of a process share all these, and the first fills them in.
  const isFirst = typeFieldOf(addressOf(typeType)) === 0;
  arena.start = word(Field.Arena / 2);
  Object.assign(known, { int: addressOf(intType), float: addressOf(values.floatType) });
  Object.assign(known, {
    str: addressOf(strType),
    bytes: addressOf(values.bytesType),
    tuple: addressOf(values.tupleType),
  });
  Object.assign(known, {
    none: findSymbol("_Py_NoneStruct"),
    true: findSymbol("_Py_TrueStruct"),
    false: findSymbol("_Py_FalseStruct"),
  });
  const links = new Map<PyType, ClassLink>();
  for (const [type, address] of types) {
    writeWord(makeImmortal(address) + WORD, addressOf(typeType));
    links.set(type, new ClassLink(address).attach(type, true));
    ownerNumber(type);
  }
  linkForGood(native.addon.emptyTuple, values.emptyTuple);
  for (const [name, value] of Object.entries(OBJECT_SYMBOLS))
    writeWord(linkForGood(findSymbol(name), value).address + WORD, typeAddress(typeOf(value)));
  // A type inherits from the slots of its bases.
  if (isFirst)
    for (const type of [...types.keys()].sort((a, b) => a.mro.length - b.mro.length))
      describe(links.get(type)!, type, true);
  setWord(Field.Overflow / 2, makeImmortal(newReference(recursionError("maximum recursion depth exceeded"))));
  crossing.selectThread();
}
