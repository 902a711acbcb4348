/** Tuples, lists, sets and named tuples. Most of what concerns the first two is in native/sequences.c. */
import { sortList } from "../../objects/list/sort.ts";
import { keyErrorType, newError } from "../../objects/model/errors.ts";
import type { PyType, Value } from "../../objects/model/object.ts";
import { fromJs } from "../../objects/model/text.ts";
import { PyList } from "../../objects/model/values.ts";
import { hash } from "../../objects/protocol/hash.ts";
import { lookup, typeDict } from "../../objects/protocol/lookup.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { toArray } from "../../objects/protocol/plain.ts";
import { newFrozenSet, newSet, PySet } from "../../objects/set/set.ts";
import { defineStructSequence } from "../../objects/tuple/struct-sequence.ts";
import { api, badCall, inC, inFullApi, inLayer } from "../declare.ts";
import { makeImmortal, newZeroedObject } from "../heap.ts";
import { fieldCount, TUPLE_ITEMS } from "../layouts/tuples.ts";
import { borrow, typeAddress } from "../links.ts";
import { entriesAt, findSymbol, readInt, readOptionalText, readText, readWord, WORD, writeWord } from "../memory.ts";
import type { Address } from "../native.ts";
import { ClassLink, describe, symbol } from "../types/classes.ts";

for (const kind of ["Tuple", "List"])
  inLayer(
    `raw Py${kind}_New(Py_ssize_t)`,
    `Py_ssize_t Py${kind}_Size(raw)`,
    `raw Py${kind}_GetItem(raw, Py_ssize_t)`,
    `int Py${kind}_SetItem(raw, Py_ssize_t, raw)`,
    `raw Py${kind}_GetSlice(raw, Py_ssize_t, Py_ssize_t)`,
  );
inLayer(
  "raw PyTuple_Pack(Py_ssize_t, ...)",
  "raw PyList_GetItemRef(raw, Py_ssize_t)",
  "int PyList_Append(raw, raw)",
  "int PyList_Insert(raw, Py_ssize_t, raw)",
  "int PyList_SetSlice(raw, Py_ssize_t, Py_ssize_t, raw)",
  "int PyList_Reverse(raw)",
  "raw PyList_AsTuple(raw)",
);
api("int PyList_Sort(object)", (list: Value) => {
  if (!(list instanceof PyList)) throw badCall();
  const sorted = new PyList(list.items.slice());
  barrier(() => sortList(sorted, null, false));
  list.replaceItems(sorted.items);
});

function asSet(value: Value, mayBeFrozen = false): PySet {
  if (value instanceof PySet && (mayBeFrozen || !value.isFrozen)) return value;
  throw badCall();
}

api("new PySet_New(object?)", (items?: Value) => newSet(items === undefined ? [] : toArray(items)));
api("new PyFrozenSet_New(object?)", (items?: Value) => newFrozenSet(items === undefined ? [] : toArray(items)));
api(
  "Py_ssize_t PySet_Size(object)",
  (set: Value) => asSet(set, true).size,
  "if (a != NULL && PyAnySet_CheckExact(a)) return PySet_GET_SIZE(a);",
);
api("int PySet_Contains(object, object)", (set: Value, key: Value) => asSet(set, true).has(key));
// A frozenset is filled this way before anyone else has seen it.
api("int PySet_Add(object, object)", (set: Value, key: Value) => asSet(set, true).add(key));
api("int PySet_Discard(object, object)", (set: Value, key: Value) => asSet(set).delete(key));
api("int PySet_Clear(object)", (set: Value) => asSet(set).clear());
api("new PySet_Pop(object)", (set: Value) => {
  const key = asSet(set).pop();
  if (key === undefined) throw newError(keyErrorType, "pop from an empty set");
  return key;
});

function newStructSequenceType(description: Address): PyType {
  const unnamed = readWord(findSymbol("PyStructSequence_UnnamedField"));
  const names = entriesAt(readWord(description + 2 * WORD), 2 * WORD).map(readWord);
  const type = defineStructSequence(
    readText(readWord(description)),
    names.map((name) => (name === unnamed ? null : readText(name))),
    readInt(description + 3 * WORD),
  );
  const doc = readOptionalText(readWord(description + WORD));
  if (doc !== undefined) typeDict(type).set("__doc__", fromJs(doc));
  return type;
}

/** For a type whose memory is the extension's. */
function initStructSequenceType(address: Address, description: Address): void {
  const type = newStructSequenceType(description);
  writeWord(makeImmortal(address) + WORD, symbol("PyType_Type"));
  describe(new ClassLink(address).attach(type, true), type, true);
}

api("PyTypeObject *PyStructSequence_NewType(PyStructSequence_Desc *)", (description: Address) =>
  typeAddress(newStructSequenceType(description)),
);
api("raw PyStructSequence_New(type)", (type: PyType) => {
  const tuple = newZeroedObject(typeAddress(type), TUPLE_ITEMS + fieldCount(type) * WORD);
  writeWord(tuple + 2 * WORD, lookup(type, "n_sequence_fields") as number);
  return tuple;
});
inC("void PyStructSequence_SetItem(raw, Py_ssize_t, raw)", "PyTuple_SET_ITEM(a, b, c);");
inC("raw PyStructSequence_GetItem(raw, Py_ssize_t)", "return PyTuple_GET_ITEM(a, b);");

inFullApi(() => {
  inLayer(
    "raw PyTuple_FromArray(PyObject *const *, Py_ssize_t)",
    "int _PyTuple_Resize(PyObject **, Py_ssize_t)",
    "int PyList_Clear(raw)",
  );
  inC("int PyList_Extend(raw, raw)", "return PyList_SetSlice(a, PY_SSIZE_T_MAX, PY_SSIZE_T_MAX, b);");
  api("int PyStructSequence_InitType2(PyTypeObject *, PyStructSequence_Desc *)", initStructSequenceType);
  api("void PyStructSequence_InitType(PyTypeObject *, PyStructSequence_Desc *)", initStructSequenceType);
  api("int _PySet_Update(object, object)", (set: Value, items: Value) =>
    toArray(items).forEach((item) => asSet(set).add(item)),
  );
  api(
    "int _PySet_NextEntry(object, Py_ssize_t *, PyObject **, Py_hash_t *)",
    (set: Value, cursor: Address, key: Address, hashOut: Address) => {
      const { table } = asSet(set, true);
      let at = 2 * readWord(cursor);
      while (at < table.length && table[at] === undefined) at += 2;
      if (at >= table.length) return false;
      writeWord(cursor, at / 2 + 1);
      writeWord(key, borrow(table[at]));
      writeWord(hashOut, hash(table[at]!));
      return true;
    },
  );
});
