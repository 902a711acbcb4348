/** The members of `frozendict`. */
import { PyException, typeError, typeErrorType } from "../model/errors.ts";
import { declareMembers, type Int, type PyType, typeOf, type Value, withType } from "../model/object.ts";
import { textValue } from "../model/text.ts";
import { NotImplemented, PyTuple } from "../model/values.ts";
import { call } from "../protocol/call.ts";
import { guardRepr } from "../protocol/display.ts";
import { setItem } from "../protocol/items.ts";
import { toArray } from "../protocol/iteration.ts";
import { hashUnordered } from "../set/hash.ts";
import { PyDict } from "./dict.ts";
import { dictContents, frozenDictType, PyFrozenDict } from "./frozen-dict.ts";
import { declareReading, missingItem, showItems } from "./reading.ts";
import { fillFromArguments, fillWithKeys, updateDict } from "./update.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

function find(self: PyFrozenDict, key: Value): Value | undefined {
  try {
    return self.contents.get(key);
  } catch (error) {
    const isPlain = error instanceof PyException && typeOf(error) === typeErrorType;
    const message = isPlain ? textValue(error.args.items[0]) : undefined;
    throw message?.startsWith("cannot use") ? typeError(message.replace(" a dict key", " a frozendict key")) : error;
  }
}

function create(cls: PyType, args: Value[], keywords: PyDict | null): Resumable {
  if (cls === frozenDictType && keywords === null && args.length === 1 && typeOf(args[0]) === cls) return args[0];
  const result = withType(new PyFrozenDict(new PyDict()), cls);
  return fillFromArguments(result.contents, "frozendict", args, keywords, result);
}

function merged(...mappings: Value[]): Resumable<PyFrozenDict> {
  const contents = new PyDict();
  for (const mapping of mappings) wait(updateDict(contents, mapping));
  return new PyFrozenDict(contents);
}

function union(a: Value, b: Value): Resumable {
  const [left, right] = [dictContents(a), dictContents(b)];
  if (left === undefined || right === undefined) return NotImplemented;
  if (right.size === 0 && typeOf(a) === frozenDictType) return a;
  if (left.size === 0 && typeOf(a) === frozenDictType && typeOf(b) === frozenDictType) return b;
  return a instanceof PyFrozenDict ? merged(a, b) : wait(merged(a, b)).contents;
}

function fromKeys(cls: PyType, keys: Value, value: Value): Resumable {
  const start = wait(call(cls));
  if (!(start instanceof PyFrozenDict)) {
    for (const key of wait(toArray(keys))) wait(setItem(start, key, value));
    return start;
  }
  const result = wait(merged(start));
  wait(fillWithKeys(result.contents, keys, value));
  return cls === frozenDictType ? result : call(cls, [result]);
}

function hashItems(self: PyFrozenDict): Int {
  const pairs: Value[] = [];
  self.contents.forEach((key, value) => pairs.push(new PyTuple([key, value])));
  return hashUnordered(pairs);
}

declareMembers(frozenDictType, (t) => {
  t.doc("A mapping that keeps its keys in order and cannot be changed. It takes the arguments of dict().");
  t.classMethod("__new__(cls, /, *args, **kwargs)", create);
  t.method("__repr__(self, /) -> str", (self: PyFrozenDict) => {
    const name = typeOf(self).name;
    return self.contents.size === 0
      ? `${name}()`
      : `${name}(${wait(guardRepr(self, "{...}", () => showItems(self.contents)))})`;
  });
  t.method("__hash__(self, /)", (self: PyFrozenDict) => (self.hash ??= hashItems(self)));
  declareReading(t, (self: PyFrozenDict) => self.contents);
  t.method("__len__(self, /)", (self: PyFrozenDict) => self.contents.size);
  t.method("__getitem__(self, key, /)", (self: PyFrozenDict, key: Value) => {
    const value = find(self, key);
    return value === undefined ? missingItem(self, key) : value;
  });
  t.method("__contains__(self, key, /)", (self: PyFrozenDict, key: Value) => find(self, key) !== undefined);
  t.method("__or__(self, value, /)", union);
  t.method("__ror__(self, value, /)", (self: Value, other: Value) => union(other, self));
  t.method("__getnewargs__(self, /)", (self: PyFrozenDict) => new PyTuple([self.contents.copy()]));
  t.method(
    "get(self, key, default=None, /)",
    (self: PyFrozenDict, key: Value, fallback: Value) => {
      const value = find(self, key);
      return value === undefined ? fallback : value;
    },
    "The key's value, or the default.",
  );
  t.classMethod("fromkeys(type, iterable, value=None, /)", fromKeys, "One that gives every key the one value.");
  t.method(
    "copy(self, /)",
    (self: PyFrozenDict) => (typeOf(self) === frozenDictType ? self : merged(self)),
    "A frozendict of the same items.",
  );
});
