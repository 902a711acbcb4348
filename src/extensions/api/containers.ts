/** Tuples, lists, sets and named tuples. The items of a new tuple or list are None until C sets them. */
import { checkItemCount } from "../../objects/list/arrays.ts";
import { append, assignSubscript, deleteSubscript, insert } from "../../objects/list/mutation.ts";
import { sortList } from "../../objects/list/sort.ts";
import { indexError, keyErrorType, newError, typeError } from "../../objects/model/errors.ts";
import type { PyType, Value } from "../../objects/model/object.ts";
import { fromJs } from "../../objects/model/text.ts";
import { newTuple, PyList, PySlice, PyTuple } from "../../objects/model/values.ts";
import { typeDict } from "../../objects/protocol/lookup.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { getAttr, toArray } from "../../objects/protocol/plain.ts";
import { newFrozenSet, newSet, PySet } from "../../objects/set/set.ts";
import { defineStructSequence, newStructSequence } from "../../objects/tuple/struct-sequence.ts";
import { api, badCall, required, type Variadic } from "../declare.ts";
import { drop, lend, lendPart, linkAt, noteSize, noteStored, optionalValueAt, typeAddress, valueAt } from "../links.ts";
import { entriesAt, findSymbol, readInt, readOptionalText, readText, readWord, WORD } from "../memory.ts";
import type { Address } from "../native.ts";

function asTuple(value: Value | undefined): PyTuple {
  if (value instanceof PyTuple) return value;
  throw badCall();
}

function asList(value: Value | undefined): PyList {
  if (value instanceof PyList) return value;
  throw badCall();
}

function blanks(count: number): Value[] {
  if (count < 0) throw badCall();
  checkItemCount(count);
  const items: Value[] = [];
  for (let i = 0; i < count; i++) items.push(null);
  return items;
}

function checked(index: number, items: readonly Value[], subject: string): number {
  if (index < 0 || index >= items.length) throw indexError(`${subject} index out of range`);
  return index;
}

const between = (items: readonly Value[], start: number, stop: number): Value[] =>
  items.slice(Math.max(start, 0), Math.max(stop, 0));

/** Takes the reference over, even if it fails. */
function setPart(owner: Address, index: number, item: Address, store: (tuple: PyTuple, value: Value) => void): void {
  try {
    const tuple = asTuple(optionalValueAt(owner));
    store(tuple, optionalValueAt(item) ?? null);
    tuple.knownHash = 0;
    const parts = (linkAt(owner).parts ??= []);
    [item, parts[index]] = [parts[index] ?? 0, item || undefined];
  } finally {
    drop(item);
  }
}

api("new PyTuple_New(Py_ssize_t)", (count: number) => newTuple(blanks(count)));
api("new PyTuple_Pack(Py_ssize_t, ...)", (count: number, args: Variadic) =>
  newTuple(blanks(count).map(() => valueAt(required(args.word())))),
);
api(
  "Py_ssize_t PyTuple_Size(object)",
  (tuple: Value) => asTuple(tuple).items.length,
  "if (a != NULL && a->ob_type == &PyTuple_Type) return Py_SIZE(a);",
);
api("raw PyTuple_GetItem(raw, Py_ssize_t)", (owner: Address, index: number) => {
  const { items } = asTuple(optionalValueAt(owner));
  return lendPart(owner, items[checked(index, items, "tuple")], index);
});
api("int PyTuple_SetItem(raw, Py_ssize_t, raw)", (owner: Address, index: number, item: Address) =>
  setPart(
    owner,
    index,
    item,
    ({ items }, value) => ((items as Value[])[checked(index, items, "tuple assignment")] = value),
  ),
);
api("new PyTuple_GetSlice(object, Py_ssize_t, Py_ssize_t)", (tuple: Value, start: number, stop: number) =>
  newTuple(between(asTuple(tuple).items, start, stop)),
);

function listItem(list: Value | undefined, index: number): Value {
  const { items } = asList(list);
  return items[checked(index, items, "list")];
}

/** `item` is what `change` puts in the list, if anything. */
function changeList(owner: Address, item: Address, change: (list: PyList) => void): void {
  const list = asList(optionalValueAt(owner));
  change(list);
  noteSize(owner, list);
  if (item !== 0) noteStored(owner, item, true);
}

api("new PyList_New(Py_ssize_t)", (count: number) => new PyList(blanks(count)));
api("Py_ssize_t PyList_Size(object)", (list: Value) => asList(list).items.length);
api("raw PyList_GetItem(raw, Py_ssize_t)", (owner: Address, index: number) =>
  lend(owner, listItem(optionalValueAt(owner), index)),
);
api("new PyList_GetItemRef(object, Py_ssize_t)", (list: Value, index: number) => {
  if (!(list instanceof PyList)) throw typeError("expected a list");
  return listItem(list, index);
});
api("int PyList_SetItem(raw, Py_ssize_t, raw)", (owner: Address, index: number, item: Address) => {
  try {
    changeList(
      owner,
      item,
      ({ items }) => (items[checked(index, items, "list assignment")] = optionalValueAt(item) ?? null),
    );
  } finally {
    drop(item);
  }
});
api("int PyList_Append(raw, raw)", (owner: Address, item: Address) =>
  changeList(owner, item, (list) => append(list, valueAt(required(item)))),
);
api("int PyList_Insert(raw, Py_ssize_t, raw)", (owner: Address, index: number, item: Address) =>
  changeList(owner, item, (list) => insert(list, index, valueAt(required(item)))),
);
api(
  "new PyList_GetSlice(object, Py_ssize_t, Py_ssize_t)",
  (list: Value, start: number, stop: number) => new PyList(between(asList(list).items, start, stop)),
);
api(
  "int PyList_SetSlice(raw, Py_ssize_t, Py_ssize_t, object?)",
  (owner: Address, start: number, stop: number, items?: Value) =>
    changeList(owner, 0, (list) => {
      const clamp = (index: number): number => Math.min(Math.max(index, 0), list.items.length);
      const slice = new PySlice(clamp(start), clamp(stop), null);
      if (items === undefined) barrier(() => deleteSubscript(list, slice));
      else barrier(() => assignSubscript(list, slice, items));
    }),
);
api("int PyList_Sort(object)", (list: Value) => barrier(() => sortList(asList(list), null, false)));
api("int PyList_Reverse(object)", (list: Value) => void asList(list).items.reverse());
api("new PyList_AsTuple(object)", (list: Value) => newTuple(asList(list).items.slice()));

function asSet(value: Value, mayBeFrozen = false): PySet {
  if (value instanceof PySet && (mayBeFrozen || !value.isFrozen)) return value;
  throw badCall();
}

api("new PySet_New(object?)", (items?: Value) => newSet(items === undefined ? [] : toArray(items)));
api("new PyFrozenSet_New(object?)", (items?: Value) => newFrozenSet(items === undefined ? [] : toArray(items)));
api("Py_ssize_t PySet_Size(object)", (set: Value) => asSet(set, true).size);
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

api("PyTypeObject *PyStructSequence_NewType(PyStructSequence_Desc *)", (description: Address) => {
  const unnamed = readWord(findSymbol("PyStructSequence_UnnamedField"));
  const names = entriesAt(readWord(description + 2 * WORD), 2 * WORD).map(readWord);
  const type = defineStructSequence(
    readText(readWord(description)),
    names.map((name) => (name === unnamed ? null : readText(name))),
    readInt(description + 3 * WORD),
  );
  const doc = readOptionalText(readWord(description + WORD));
  if (doc !== undefined) typeDict(type).set("__doc__", fromJs(doc));
  return typeAddress(type);
});
api("new PyStructSequence_New(type)", (type: PyType) =>
  newStructSequence(type, blanks(getAttr(type, "n_fields") as number)),
);
api("void PyStructSequence_SetItem(raw, Py_ssize_t, raw)", (owner: Address, index: number, item: Address) =>
  setPart(owner, index, item, ({ items, more }, value) => {
    if (index < items.length) (items as Value[])[index] = value;
    else more![index - items.length] = value;
  }),
);
api("raw PyStructSequence_GetItem(raw, Py_ssize_t)", (owner: Address, index: number) => {
  const { items, more } = asTuple(optionalValueAt(owner));
  return lendPart(owner, (index < items.length ? items[index] : more?.[index - items.length]) ?? null, index);
});
