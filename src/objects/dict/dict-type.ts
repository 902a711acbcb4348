/** The members of `dict`. */
import { keyError } from "../model/errors.ts";
import { declareMembers, type PyType, typeOf, type Value, withType } from "../model/object.ts";
import { NotImplemented, PyTuple } from "../model/values.ts";
import { sizeField } from "../native/declare.ts";
import { call } from "../protocol/call.ts";
import { guardRepr } from "../protocol/display.ts";
import { setItem } from "../protocol/items.ts";
import { iterate } from "../protocol/iteration.ts";
import { dictType, PyDict } from "./dict.ts";
import { dictContents } from "./frozen-dict.ts";
import { declareReading, missingItem, showItems } from "./reading.ts";
import { fillDict, fillFromArguments, fillWithKeys, updateDict } from "./update.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

function subscript(self: PyDict, key: Value): Resumable {
  const value = self.get(key);
  return value === undefined ? missingItem(self, key) : value;
}

function get(self: PyDict, key: Value, fallback: Value): Value {
  const value = self.get(key);
  return value === undefined ? fallback : value;
}

function pop(self: PyDict, key: Value, fallback: Value | undefined): Value {
  const value = self.size === 0 ? undefined : self.delete(key);
  if (value !== undefined) return value;
  if (fallback === undefined) throw keyError(key);
  return fallback;
}

function popItem(self: PyDict): PyTuple {
  if (self.size === 0) throw keyError("popitem(): dictionary is empty");
  const last = self.entries.length - 2;
  return new PyTuple([self.entries[last] as Value, self.deleteAt(last)]);
}

function copy(self: Value): Resumable<PyDict> {
  const result = new PyDict();
  wait(updateDict(result, self));
  return result;
}

function union(a: Value, b: Value): Resumable {
  if (dictContents(a) === undefined || dictContents(b) === undefined) return NotImplemented;
  const result = wait(copy(a));
  wait(updateDict(result, b));
  return result;
}

function fromKeys(cls: PyType, keys: Value, value: Value): Resumable {
  const result = wait(call(cls));
  if (typeOf(result) === dictType) return fillWithKeys(result as PyDict, keys, value);
  const iterator = wait(iterate(keys));
  for (let key; (key = wait(iterator.next())) !== undefined;) wait(setItem(result, key, value));
  return result;
}

dictType.constructDirectly = (args) => {
  if (args.length > 1) return undefined;
  const dict = new PyDict();
  return args.length === 0 ? dict : fillDict(dict, args[0]);
};

declareMembers(dictType, (t) => {
  t.doc("dict(**items)\ndict(mapping, **items)\ndict(pairs, **items)\n\nA mapping that keeps its keys in order.");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) => withType(new PyDict(), cls));
  t.method("__init__(self, /, *args, **kwargs)", (self: PyDict, args: Value[], keywords: PyDict | null) =>
    fillFromArguments(self, "dict", args, keywords, null),
  );
  t.method("__repr__(self, /) -> str", (self: PyDict) => guardRepr(self, "{...}", () => showItems(self)));
  declareReading(t, (self: PyDict) => self);
  t.method("__len__(self, /)", sizeField);
  t.method("__getitem__(self, key, /)", subscript);
  t.method("__contains__(self, key, /)", (self: PyDict, key: Value) => self.has(key));
  t.method("__setitem__(self, key, value, /)", (self: PyDict, key: Value, value: Value) => self.set(key, value));
  t.method("__delitem__(self, key, /)", (self: PyDict, key: Value) => {
    if (self.delete(key) === undefined) throw keyError(key);
  });
  t.method("__or__(self, value, /)", union);
  t.method("__ror__(self, value, /)", (self: Value, other: Value) => union(other, self));
  t.method("__ior__(self, value, /)", (self: PyDict, other: Value) => fillDict(self, other));
  t.method("get(self, key, default=None, /)", get, "The key's value, or the default.");
  t.method(
    "setdefault(self, key, default=None, /)",
    (self: PyDict, key: Value, value: Value) => self.setDefault(key, value),
    "The key's value, after giving it the default if it had none.",
  );
  t.method("pop(self, key, default=?, /)", pop, "Remove the key and return its value, or else the default.");
  t.method("popitem(self, /)", popItem, "Remove the last item and return it as a (key, value) pair.");
  t.method(
    "update(self, /, *args, **kwargs)",
    (self: PyDict, args: Value[], keywords: PyDict | null) => fillFromArguments(self, "update", args, keywords, null),
    "Set the items of a mapping or of an iterable of pairs, and then the keyword arguments.",
  );
  t.classMethod("fromkeys(type, iterable, value=None, /)", fromKeys, "A new dict that gives every key the one value.");
  t.method("clear(self, /)", (self: PyDict) => self.clear(), "Remove every item.");
  t.method("copy(self, /)", copy, "A new dict of the same items.");
});
