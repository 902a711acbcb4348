/** Dicts. */
import { dictType, PyDict } from "../../objects/dict/dict.ts";
import { dictContents, frozenDictType } from "../../objects/dict/frozen-dict.ts";
import { updateDict } from "../../objects/dict/update.ts";
import { keyError } from "../../objects/model/errors.ts";
import { nativeType, type Value } from "../../objects/model/object.ts";
import { fromJs, textValue } from "../../objects/model/text.ts";
import { newTuple, PyList } from "../../objects/model/values.ts";
import { typeChanged } from "../../objects/protocol/lookup.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { call, getAttr, getIterator, toArray } from "../../objects/protocol/plain.ts";
import { api, badCall, inC, inFullApi, required } from "../declare.ts";
import type { DictLink } from "../layouts/builtins.ts";
import { lend, newReference, noteStored, optionalValueAt, valueAt } from "../links.ts";
import { readWord, writeOptional, writeWord } from "../memory.ts";
import type { Address } from "../native.ts";
import { ignoringErrors, optionalResult } from "./objects.ts";

function asDict(value: Value | undefined): PyDict {
  if (value instanceof PyDict) return value;
  throw badCall();
}

/** C writes to the dicts of its types directly. */
function noteChange({ observer }: PyDict, key?: Value): void {
  const type = (observer as DictLink | null)?.namespaceOf;
  if (type) typeChanged(type, textValue(key));
}

function pop(dict: Value, key: Value): Value | undefined {
  const value = asDict(dict).delete(key);
  noteChange(dict as PyDict, key);
  return value;
}

/** Stores an item, unless `overrides` is false and the key has one. Gives the value that the key then has. */
function store(owner: Address, key: Value, item: Address, overrides = true): Value {
  const [dict, given] = [asDict(optionalValueAt(owner)), valueAt(required(item))];
  const { size } = dict;
  const value = overrides ? (dict.set(key, given), given) : dict.setDefault(key, given);
  noteChange(dict, key);
  if (overrides || dict.size !== size) noteStored(owner, item);
  return value;
}

const contentsAt = (address: Address): PyDict | undefined => dictContents(optionalValueAt(address) ?? null);
const readable = (value: Value): PyDict => asDict(dictContents(value));

function merge(target: Value, source: PyDict, overrides: number): void {
  const dict = asDict(target);
  if (overrides) dict.merge(source);
  else source.forEach((key, value) => dict.setDefault(key, value));
  noteChange(dict);
}

function mergeMapping(target: Value, mapping: Value, overrides = 1): void {
  if (!(mapping instanceof PyDict)) getAttr(mapping, "keys");
  const source = new PyDict();
  barrier(() => updateDict(source, mapping));
  merge(target, source, overrides);
}

for (const [suffix, kind] of [
  ["", "object"],
  ["String", "text"],
]) {
  const keyOf = suffix === "" ? (key: Value): Value => key : (key: Value): Value => fromJs(key as string);
  api(`raw PyDict_GetItem${suffix}(raw, ${kind})`, (owner: Address, key: Value) =>
    ignoringErrors(
      `PyDict_GetItem${suffix}`,
      suffix ? "PyDict_GetItemStringRef()" : "PyDict_GetItemRef() or PyDict_GetItemWithError()",
      () => lend(owner, contentsAt(owner)?.get(keyOf(key))),
    ),
  );
  api(`int PyDict_GetItem${suffix}Ref(object, ${kind}, PyObject **)`, (dict: Value, key: Value, out: Address) =>
    optionalResult(out, () => readable(dict).get(keyOf(key))),
  );
  api(`int PyDict_SetItem${suffix}(raw, ${kind}, raw)`, (owner: Address, key: Value, item: Address) => {
    store(owner, keyOf(key), item);
  });
  api(`int PyDict_DelItem${suffix}(object, ${kind})`, (dict: Value, key: Value) => {
    if (pop(dict, keyOf(key)) === undefined) throw keyError(keyOf(key));
  });
  inFullApi(() =>
    api(`int PyDict_Pop${suffix}(object, ${kind}, PyObject **)`, (dict: Value, key: Value, out: Address) =>
      optionalResult(out, () => pop(dict, keyOf(key))),
    ),
  );
}

api("new PyDict_New()", () => new PyDict());
api("new PyDictProxy_New(object)", (mapping: Value) => call(nativeType("mappingproxy"), [mapping]));
api("raw PyDict_GetItemWithError(raw, object)", (owner: Address, key: Value) =>
  lend(owner, asDict(contentsAt(owner)).get(key)),
);
api(
  "int PyDict_SetDefaultRef(raw, object, raw, PyObject **)",
  (owner: Address, key: Value, fallback: Address, out: Address) => {
    writeOptional(out, 0);
    const dict = optionalValueAt(owner);
    const { size } = asDict(dict);
    const value = store(owner, key, fallback, false);
    if (out !== 0) writeWord(out, newReference(value));
    return asDict(dict).size === size;
  },
);
api("int PyDict_Contains(object, object)", (dict: Value, key: Value) => readable(dict).has(key));
api(
  "Py_ssize_t PyDict_Size(object)",
  (dict: Value) => readable(dict).size,
  "if (a != NULL && PyDict_Check(a)) return PyDict_GET_SIZE(a);",
);
api("void PyDict_Clear(object)", (dict: Value) => void (dict instanceof PyDict && dict.clear()));
api("new PyDict_Copy(object)", (dict: Value) => asDict(dict).copy());
api("new PyDict_Keys(object)", (dict: Value) => new PyList(readable(dict).keys()));
api("new PyDict_Values(object)", (dict: Value) => new PyList(readable(dict).values()));
api("new PyDict_Items(object)", (dict: Value) => {
  const items: Value[] = [];
  readable(dict).forEach((key, value) => items.push(newTuple([key, value])));
  return new PyList(items);
});
api(
  "int PyDict_Next(raw, Py_ssize_t *, PyObject **, PyObject **) or 0",
  (owner: Address, cursor: Address, key: Address, value: Address) => {
    const entries = contentsAt(owner)?.entries ?? [];
    let at = 2 * readWord(cursor);
    while (at >= 0 && at < entries.length && entries[at] === undefined) at += 2;
    if (at < 0 || at >= entries.length) return false;
    writeWord(cursor, at / 2 + 1);
    if (key !== 0) writeWord(key, lend(owner, entries[at]));
    if (value !== 0) writeWord(value, lend(owner, entries[at + 1]));
    return true;
  },
  "if (a != NULL && PyDict_Check(a) && PyDict_GET_SIZE(a) == 0) return 0;",
);
api("int PyDict_Update(object, object)", mergeMapping);
api("int PyDict_Merge(object, object, int)", mergeMapping);
api("int PyDict_MergeFromSeq2(object, object, int)", (dict: Value, pairs: Value, overrides: number) => {
  const items = toArray(pairs);
  const dicts = overrides ? [getIterator(new PyList(items))] : items.map((pair) => new PyList([pair]));
  for (const source of dicts) merge(dict, call(dictType, [source]) as PyDict, overrides);
});

inFullApi(() => {
  api("int PyDict_ContainsString(object, text)", (dict: Value, key: string) => readable(dict).has(fromJs(key)));
  api("raw PyDict_SetDefault(raw, object, raw)", (owner: Address, key: Value, fallback: Address) =>
    lend(owner, store(owner, key, fallback, false)),
  );
  api("new PyFrozenDict_New(object?)", (items?: Value) => call(frozenDictType, items === undefined ? [] : [items]));
  inC("raw _PyDict_NewPresized(Py_ssize_t)", "return PyDict_New();");
  inC("raw _PyDict_GetItem_KnownHash(raw, raw, Py_hash_t)", "return PyDict_GetItemWithError(a, b);");
  inC("int _PyDict_SetItem_KnownHash(raw, raw, raw, Py_hash_t)", "return PyDict_SetItem(a, b, c);");
});
