/** The objects that the ABI exports by name. */
import { capsuleType } from "../modules/types.ts";
import { memoryViewType } from "../objects/buffer/view.ts";
import { byteArrayType } from "../objects/bytes/bytearray.ts";
import { dictType } from "../objects/dict/dict.ts";
import { mappingProxyType } from "../objects/dict/mapping-proxy.ts";
import { builtinExceptionTypes, osErrorType, tracebackType } from "../objects/model/errors.ts";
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
import { barrier } from "../objects/protocol/suspension.ts";
import { frozenSetType, setType } from "../objects/set/set.ts";
import { startCells, typeAddress } from "./links.ts";
import { findSymbol, readWord } from "./memory.ts";
import { moduleDefinitionType } from "./modules.ts";
import { linkForGood } from "./residents.ts";
import { bindStaticTypes } from "./types/classes.ts";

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
  bindStaticTypes(types);
  startCells(findSymbol("_Py_NoneStruct"));
  for (const [name, value] of Object.entries(OBJECT_SYMBOLS))
    linkForGood(findSymbol(name), value, typeAddress(typeOf(value)));
}
