/** The sequence, mapping and iterator protocols. */
import { PyDict } from "../../objects/dict/dict.ts";
import { isError, keyErrorType, stopIterationType, typeError, typeErrorType } from "../../objects/model/errors.ts";
import { typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { fromJs } from "../../objects/model/text.ts";
import { listType, PyList, PySlice, tupleType } from "../../objects/model/values.ts";
import { SequenceIterator } from "../../objects/iterators/sequence-iterator.ts";
import type { PyBuiltin } from "../../objects/native/builtin.ts";
import { isIterator, stepper } from "../../objects/protocol/iteration.ts";
import { lookup } from "../../objects/protocol/lookup.ts";
import { Operator } from "../../objects/protocol/operators.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import {
  binaryOp,
  call,
  callMethod,
  contains,
  deleteItem,
  getAttr,
  getItem,
  getIterator,
  importFrom,
  inPlaceOp,
  length,
  setItem,
  toArray,
} from "../../objects/protocol/plain.ts";
import { api, inC } from "../declare.ts";
import { newReference } from "../links.ts";
import { writeWord } from "../memory.ts";
import type { Address } from "../native.ts";
import { slotOf } from "../types/compiled-class.ts";
import { callBuiltin } from "./imports.ts";
import { ignoringErrors, optionalResult } from "./objects.ts";

export const isSequence = (value: Value): boolean =>
  !(value instanceof PyDict) && slotOf(typeOf(value), "sq_item") !== 0;
const isMapping = (value: Value): boolean => slotOf(typeOf(value), "mp_subscript") !== 0;

/** Calls a slot that is in C, so that neither its arguments nor its result need be shown to Python. */
const bySlot = (table: string, slot: string, args: string, condition = "1"): string =>
  `if (a != NULL && ${condition} && IS_COMPILED(SLOT(a, ${table}, ${slot}))) return Py_TYPE(a)->tp_as_${table}->${slot}(${args});`;
const SIZE = "if (IS_EXACT_SEQUENCE(a)) return Py_SIZE(a);" + bySlot("sequence", "sq_length", "a");
const itemAt = (index: string): string =>
  `if (IS_EXACT_SEQUENCE(a) && (size_t)${index} < (size_t)Py_SIZE(a)) return Py_NewRef(PySequence_Fast_GET_ITEM(a, ${index}));`;

/** Refuses a mapping. What is neither is left for the operation to complain of. */
function asSequence(value: Value): Value {
  if (!isSequence(value) && isMapping(value)) throw typeError(`${typeName(value)} is not a sequence`);
  return value;
}

function indexed(value: Value): Value {
  if (!isSequence(asSequence(value))) throw typeError(`'${typeName(value)}' object does not support indexing`);
  return value;
}

function supporting(value: Value, method: string, verb: string): Value {
  const isOwn = (lookup(typeOf(value), method) as PyBuiltin | undefined)?.isLastResort;
  if (isOwn || (isSequence(value) && isOwn !== false && lookup(typeOf(value), method) !== undefined)) return value;
  throw typeError(`'${typeName(value)}' object can't be ${verb}`);
}

function optionalItem(mapping: Value, key: Value): Value | undefined {
  try {
    return getItem(mapping, key);
  } catch (error) {
    if (isError(error, keyErrorType)) return undefined;
    throw error;
  }
}

for (const name of ["Size", "Length"]) {
  api(`Py_ssize_t PyObject_${name}(object)`, length, SIZE);
  api(`Py_ssize_t PySequence_${name}(object)`, (value: Value) => length(asSequence(value)), SIZE);
  api(`Py_ssize_t PyMapping_${name}(object)`, (value: Value) => {
    if (!isMapping(value) && lookup(typeOf(value), "__len__") !== undefined)
      throw typeError(`${typeName(value)} is not a mapping`);
    return length(value);
  });
}
api(
  "new PyObject_GetItem(object, object)",
  getItem,
  `long n = -1; if (b != NULL && PyLong_CheckExact(b)) read_long(b, &n); ${itemAt("n")} ${bySlot("mapping", "mp_subscript", "a, b", "b != NULL")}`,
);
api(
  "int PyObject_SetItem(object, object, object)",
  setItem,
  "if (a != NULL && PyDict_CheckExact(a)) return PyDict_SetItem(a, b, c);" +
    bySlot("mapping", "mp_ass_subscript", "a, b, c", "b != NULL && c != NULL"),
);
api("int PyObject_DelItem(object, object)", deleteItem);
api("int PyObject_DelItemString(object, text)", (mapping: Value, key: string) => deleteItem(mapping, fromJs(key)));

inC("int PySequence_Check(raw)", "return !PyDict_Check(a) && SLOT(a, sequence, sq_item) != NULL;");
api(
  "new PySequence_GetItem(object, exact size)",
  (value: Value, index: Value) => getItem(indexed(value), index),
  itemAt("b") + bySlot("sequence", "sq_item", "a, b", "b >= 0"),
);
api("int PySequence_SetItem(object, exact size, object?)", (value: Value, index: Value, item?: Value) =>
  item === undefined ? deleteItem(asSequence(value), index) : setItem(asSequence(value), index, item),
);
api("int PySequence_DelItem(object, exact size)", (value: Value, index: Value) => deleteItem(asSequence(value), index));
api("new PySequence_GetSlice(object, exact size, exact size)", (value: Value, start: Value, stop: Value) =>
  getItem(value, new PySlice(start, stop, null)),
);
api(
  "int PySequence_SetSlice(object, exact size, exact size, object?)",
  (value: Value, start: Value, stop: Value, items?: Value) =>
    items === undefined
      ? deleteItem(value, new PySlice(start, stop, null))
      : setItem(value, new PySlice(start, stop, null), items),
);
api("int PySequence_DelSlice(object, exact size, exact size)", (value: Value, start: Value, stop: Value) =>
  deleteItem(value, new PySlice(start, stop, null)),
);
for (const [prefix, operate] of [
  ["", binaryOp],
  ["InPlace", inPlaceOp],
] as const) {
  api(
    `new PySequence_${prefix}Concat(object, object)`,
    (a: Value, b: Value) => barrier(() => operate(supporting(a, "__add__", "concatenated"), b, Operator.Add)),
    bySlot("sequence", "sq_concat", "a, b", "b != NULL"),
  );
  api(`new PySequence_${prefix}Repeat(object, exact size)`, (a: Value, count: Value) =>
    barrier(() => operate(supporting(a, "__mul__", "repeated"), count, Operator.Multiply)),
  );
}
api("int PySequence_Contains(object, object)", contains);
api("int PySequence_In(object, object)", contains);
api("Py_ssize_t PySequence_Count(object, object)", (value: Value, item: Value) =>
  call(importFrom("_operator", "countOf"), [value, item]),
);
api("Py_ssize_t PySequence_Index(object, object)", (value: Value, item: Value) =>
  call(importFrom("_operator", "indexOf"), [value, item]),
);
api(
  "new PySequence_Tuple(object)",
  (value: Value) => call(tupleType, [value]),
  "if (IS_EXACT_SEQUENCE(a)) return PyList_Check(a) ? PyList_AsTuple(a) : Py_NewRef(a);",
);
api(
  "new PySequence_List(object)",
  (value: Value) => call(listType, [value]),
  "if (a != NULL && PyList_CheckExact(a)) return PyList_GetSlice(a, 0, Py_SIZE(a));",
);

function listOf(iterable: Value, complaint: () => string): PyList {
  let iterator: Value;
  try {
    iterator = getIterator(iterable);
  } catch (error) {
    throw isError(error, typeErrorType) ? typeError(complaint()) : error;
  }
  return new PyList(toArray(iterator));
}

api(
  "new PySequence_Fast(object, text?)",
  (value: Value, complaint = "") => listOf(value, () => complaint),
  "if (IS_EXACT_SEQUENCE(a)) return Py_NewRef(a);",
);

inC("int PyMapping_Check(raw)", "return a != NULL && SLOT(a, mapping, mp_subscript) != NULL;");
api("new PyMapping_GetItemString(object, text)", (mapping: Value, key: string) => getItem(mapping, fromJs(key)));
api("int PyMapping_SetItemString(object, text, object)", (mapping: Value, key: string, value: Value) =>
  setItem(mapping, fromJs(key), value),
);
for (const [suffix, kind] of [
  ["", "object"],
  ["String", "text"],
]) {
  const find = (mapping: Value, key: Value): Value | undefined =>
    optionalItem(mapping, typeof key === "string" ? fromJs(key) : key);
  api(
    `int PyMapping_GetOptionalItem${suffix}(object, ${kind}, PyObject **)`,
    (mapping: Value, key: Value, out: Address) => optionalResult(out, () => find(mapping, key)),
  );
  api(
    `int PyMapping_HasKey${suffix}WithError(object, ${kind})`,
    (mapping: Value, key: Value) => find(mapping, key) !== undefined,
  );
  api(`int PyMapping_HasKey${suffix}(object, ${kind}) or 0`, (mapping: Value, key: Value) =>
    ignoringErrors(
      `PyMapping_HasKey${suffix}`,
      `PyMapping_HasKey${suffix}WithError(), PyMapping_GetOptionalItem${suffix}() or PyObject_GetItem()`,
      () => find(mapping, key) !== undefined,
    ),
  );
}
for (const name of ["Keys", "Values", "Items"]) {
  api(`new PyMapping_${name}(object)`, (mapping: Value) => {
    const found = callMethod(mapping, name.toLowerCase());
    return listOf(
      found,
      () => `${typeName(mapping)}.${name.toLowerCase()}() must return an iterable, not ${typeName(found)}`,
    );
  });
}

function nextItem(iterator: Value): Value | undefined {
  if (!isIterator(iterator)) throw typeError(`expected an iterator, got '${typeName(iterator)}'`);
  return barrier(() => stepper(iterator).next());
}

api("new PyObject_GetIter(object)", getIterator);
api("new PyObject_GetAIter(object)", (value: Value) => callBuiltin("aiter", value));
inC("int PyIter_Check(raw)", "return Py_TYPE(a)->tp_iternext != NULL;");
api("int PyAIter_Check(object)", (value: Value) => lookup(typeOf(value), "__anext__") !== undefined);
api(
  "new PyIter_Next(object)",
  nextItem,
  `if (a != NULL && IS_COMPILED(Py_TYPE(a)->tp_iternext)) {
    PyObject *item = Py_TYPE(a)->tp_iternext(a);
    if (item == NULL && PyErr_ExceptionMatches(PyExc_StopIteration)) PyErr_Clear();
    return item;
  }`,
);
api("int PyIter_NextItem(object, PyObject **)", (iterator: Value, out: Address) =>
  optionalResult(out, () => nextItem(iterator)),
);
api("PySendResult PyIter_Send(object, object, PyObject **)", (iterator: Value, sent: Value, out: Address) => {
  writeWord(out, 0);
  try {
    writeWord(
      out,
      newReference(
        sent === null && isIterator(iterator) ? callMethod(iterator, "__next__") : callMethod(iterator, "send", [sent]),
      ),
    );
    return 1;
  } catch (error) {
    if (!isError(error, stopIterationType)) throw error;
    return writeWord(out, newReference(getAttr(error, "value")));
  }
});
api("new PySeqIter_New(object)", (sequence: Value) => new SequenceIterator(sequence));
api("new PyCallIter_New(object, object)", (callable: Value, sentinel: Value) =>
  callBuiltin("iter", callable, sentinel),
);
