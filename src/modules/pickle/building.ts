/** What the opcodes that make and fill objects do. */
import { dictType, PyDict } from "../../objects/dict/dict.ts";
import { valueError } from "../../objects/model/errors.ts";
import { PyObject, PyType, typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { textValue } from "../../objects/model/text.ts";
import { listType, PyList, PyTuple } from "../../objects/model/values.ts";
import { findAttr, getAttr, setAttr, setOwnAttribute } from "../../objects/protocol/attribute.ts";
import { call, call1, callMethod, importFrom, callWithDict } from "../../objects/protocol/call.ts";
import { setItem } from "../../objects/protocol/items.ts";
import { lookup } from "../../objects/protocol/lookup.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { PyGetSet } from "../../objects/native/descriptors.ts";
import { forEachEntry } from "../../objects/protocol/each.ts";
import { PySet } from "../../objects/set/set.ts";
import { unpicklingError } from "./format.ts";
import { tableOf } from "./globals.ts";

export function append(list: Value, items: Value[]): Resumable<void> {
  if (typeOf(list) === listType) {
    for (const item of items) (list as PyList).items.push(item);
    return;
  }
  const extend = items.length === 0 ? undefined : wait(findAttr(list, "extend"));
  if (extend !== undefined) wait(call1(extend, new PyList(items)));
  else for (const item of items) wait(callMethod(list, "append", [item]));
}

/** `items` has keys and values in turn. */
export function setItems(dict: Value, items: Value[], opcode: string): Resumable {
  if (items.length % 2 === 1) throw unpicklingError(`odd number of items for ${opcode}`);
  const isPlain = typeOf(dict) === dictType;
  for (let i = 0; i < items.length; i += 2) {
    if (isPlain) (dict as PyDict).set(items[i], items[i + 1]);
    else wait(setItem(dict, items[i], items[i + 1]));
  }
  return dict;
}

export function addItems(set: Value, items: Value[]): Resumable<void> {
  if (set instanceof PySet && lookup(typeOf(set), "add") !== undefined) for (const item of items) set.add(item);
  else for (const item of items) wait(callMethod(set, "add", [item]));
}

/** As Python 2 made an instance of an old-style class. */
export function instantiate(cls: Value, args: Value[]): Resumable {
  const skipsInit = args.length === 0 && cls instanceof PyType && wait(findAttr(cls, "__getinitargs__")) === undefined;
  return skipsInit ? callMethod(cls, "__new__", [cls]) : call(cls, args);
}

export function newObject(cls: Value, args: Value, keywords?: Value): Resumable {
  const refuse = (what: string, expected: string, value: Value): never => {
    const opcode = keywords === undefined ? "NEWOBJ" : "NEWOBJ_EX";
    throw unpicklingError(`${opcode} ${what} argument must be a ${expected}, not ${typeName(value)}`);
  };
  if (!(cls instanceof PyType)) return refuse("class", "type", cls);
  if (!(args instanceof PyTuple)) return refuse("args", "tuple", args);
  if (keywords !== undefined && !(keywords instanceof PyDict)) return refuse("kwargs", "dict", keywords);
  return callWithDict(wait(getAttr(cls, "__new__")), [cls, ...args.items], keywords ?? null);
}

export function applyState(object: Value, given: Value): Resumable<void> {
  const setState = wait(findAttr(object, "__setstate__"));
  if (setState !== undefined) return void wait(call1(setState, given));
  const [state, slots] = given instanceof PyTuple && given.items.length === 2 ? given.items : [given, null];
  if (state !== null) {
    if (!(state instanceof PyDict)) throw unpicklingError("state is not a dictionary");
    // Asking for `__dict__` would leave the instance with slower attributes for good.
    const type = typeOf(object);
    const isPlain =
      object instanceof PyObject &&
      type.hasDict &&
      !(object instanceof PyType) &&
      lookup(type, "__dict__") instanceof PyGetSet;
    wait(
      forEachEntry(state, (key, value) => {
        if (isPlain && typeof key === "string") setOwnAttribute(object, key, value);
        else wait(setItem(wait(getAttr(object, "__dict__")), key, value));
      }),
    );
  }
  if (slots === null) return;
  if (!(slots instanceof PyDict)) throw unpicklingError("slot state is not a dictionary");
  return forEachEntry(slots, (key, value) => {
    const name = textValue(key);
    if (name === undefined) wait(call(wait(importFrom("builtins", "setattr")), [object, key, value]));
    else wait(setAttr(object, name, value));
  });
}

/** The global that `copyreg.add_extension` gave this code. */
export function extension(code: number, findClass: (module: Value, name: Value) => Resumable): Resumable {
  if (code <= 0) throw unpicklingError("EXT specifies code <= 0");
  const cache = wait(tableOf("copyreg", "_extension_cache"));
  if (!cache.has(code)) {
    const names = wait(tableOf("copyreg", "_inverted_registry")).get(code);
    if (!(names instanceof PyTuple) || names.items.length !== 2)
      throw valueError(`unregistered extension code ${code}`);
    cache.set(code, wait(findClass(names.items[0], names.items[1])));
  }
  return cache.get(code)!;
}
