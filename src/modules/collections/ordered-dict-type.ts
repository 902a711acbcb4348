/** The members of `OrderedDict`. Unlike a dict's, they go through the item methods that a subclass overrides. */
import { PyDict } from "../../objects/dict/dict.ts";
import { dictContents } from "../../objects/dict/frozen-dict.ts";
import { Part } from "../../objects/dict/iterators.ts";
import { dictsEqual, showItems } from "../../objects/dict/reading.ts";
import { updateDict } from "../../objects/dict/update.ts";
import { PyDictView } from "../../objects/dict/views.ts";
import { keyError, runtimeError, typeError, valueError } from "../../objects/model/errors.ts";
import { declareMembers, type PyType, typeOf, type Value, withType } from "../../objects/model/object.ts";
import { emptyTuple, NotImplemented, PyTuple } from "../../objects/model/values.ts";
import { findAttr } from "../../objects/protocol/attribute.ts";
import { call, callMethod } from "../../objects/protocol/call.ts";
import { Comparison, sameOrEqual } from "../../objects/protocol/compare.ts";
import { guardRepr } from "../../objects/protocol/display.ts";
import { every, forEachEntry } from "../../objects/protocol/each.ts";
import { contains, getItem, setItem } from "../../objects/protocol/items.ts";
import { getIterator, iterate } from "../../objects/protocol/iteration.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { declareInstanceDict } from "../../objects/type/instance-dict.ts";
import { OrderedDictIterator, orderedDictType, orderedViewTypes, PyOrderedDict } from "./ordered-dict.ts";

function assign(self: PyOrderedDict, key: Value, value: Value): void {
  const size = self.size;
  self.set(key, value);
  if (self.size !== size) self.reordered();
}

function pop(self: PyOrderedDict, key: Value, fallback: Value | undefined): Value {
  const value = self.delete(key);
  if (value !== undefined) self.reordered();
  else if (fallback === undefined) throw keyError(key);
  return value === undefined ? fallback! : value;
}

function popItem(self: PyOrderedDict, isLast: boolean): Value {
  if (self.size === 0) throw keyError("dictionary is empty");
  const position = isLast ? self.entries.length - 2 : self.first;
  self.reordered();
  return new PyTuple([self.entries[position] as Value, self.deleteAt(position)]);
}

function moveToEnd(self: PyOrderedDict, key: Value, isLast: boolean): void {
  const position = self.find(key);
  if (position < 0) throw keyError(key);
  if (position === (isLast ? self.entries.length - 2 : self.first)) return;
  if (isLast) self.moveToEnd(position);
  else self.moveToFront(position);
  self.reordered();
}

function forEachItem(iterable: Value, visit: (item: Value) => Resumable<Value | void>): Resumable<void> {
  const iterator = wait(iterate(iterable));
  for (let item; (item = wait(iterator.next())) !== undefined;) wait(visit(item));
}

function assignPair(target: Value, pair: Value): Resumable<void> {
  const parts = wait(iterate(pair));
  const key = wait(parts.next());
  if (key === undefined) throw valueError("need more than 0 values to unpack");
  const value = wait(parts.next());
  if (value === undefined) throw valueError("need more than 1 value to unpack");
  if (wait(parts.next()) !== undefined) throw valueError("too many values to unpack (expected 2)");
  return setItem(target, key, value);
}

function updateFrom(target: Value, source: Value): Resumable {
  const keys = wait(findAttr(source, "keys"));
  if (keys !== undefined) {
    wait(forEachItem(wait(call(keys)), (key) => setItem(target, key, wait(getItem(source, key)))));
  } else {
    const items = wait(findAttr(source, "items"));
    wait(forEachItem(items === undefined ? source : wait(call(items)), (pair) => assignPair(target, pair)));
  }
  return target;
}

function update(self: PyOrderedDict, args: Value[], keywords: PyDict | null): Resumable<void> {
  if (args.length > 1) throw typeError(`update() takes at most 1 positional argument (${args.length} given)`);
  if (args.length === 1) wait(updateFrom(self, args[0]));
  return forEachEntry(keywords, (key, value) => setItem(self, key, value));
}

function union(self: PyOrderedDict, left: Value, right: Value): Resumable {
  if (dictContents(left) === undefined || dictContents(right) === undefined) return NotImplemented;
  return updateFrom(wait(call(typeOf(self), [left])), right);
}

function copy(self: PyOrderedDict): Resumable {
  const result = wait(call(typeOf(self)));
  if (typeOf(self) === orderedDictType) {
    (result as PyOrderedDict).merge(self);
    return result;
  }
  const version = self.version;
  for (const key of self.keys()) {
    wait(setItem(result, key, wait(getItem(self, key))));
    if (self.version !== version) throw runtimeError("OrderedDict mutated during iteration");
  }
  return result;
}

function haveSameOrder(a: PyOrderedDict, b: PyOrderedDict): Resumable<boolean> {
  const [versionOfA, versionOfB] = [a.version, b.version];
  const [keys, others] = [a.keys(), b.keys()];
  const agree = wait(
    every(keys, (key, i) => {
      const isEqual = i < others.length && wait(sameOrEqual(key, others[i]));
      if (a.version !== versionOfA || b.version !== versionOfB)
        throw runtimeError("OrderedDict mutated during iteration");
      return isEqual;
    }),
  );
  return agree && keys.length === others.length;
}

function show(self: PyOrderedDict): Resumable<string> {
  const name = typeOf(self).name;
  if (self.size === 0) return `${name}()`;
  return guardRepr(self, "...", () => {
    const items = new PyDict();
    wait(updateDict(items, self));
    return `${name}(${wait(showItems(items))})`;
  });
}

declareMembers(orderedDictType, (t) => {
  t.doc("A dict whose keys can be moved to either end, and whose order counts when it is compared with another.");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) => withType(new PyOrderedDict(), cls));
  t.method("__init__(self, /, *args, **kwargs)", (self: PyOrderedDict, args: Value[], keywords: PyDict | null) => {
    if (args.length > 1) throw typeError(`expected at most 1 argument, got ${args.length}`);
    wait(update(self, args, keywords));
  });
  declareInstanceDict(t);
  t.method("__repr__(self, /) -> str", show);
  t.comparisons((self: PyOrderedDict, other, comparison) => {
    const items = dictContents(other);
    if (items === undefined || (comparison !== Comparison.Eq && comparison !== Comparison.Ne)) return undefined;
    const isEqual =
      wait(dictsEqual(self, items)) && (!(other instanceof PyOrderedDict) || wait(haveSameOrder(self, other)));
    return isEqual === (comparison === Comparison.Eq);
  });
  t.method("__iter__(self, /)", (self: PyOrderedDict) => new OrderedDictIterator(self, Part.Key, 2));
  t.method("__reversed__(self, /)", (self: PyOrderedDict) => new OrderedDictIterator(self, Part.Key, -2));
  t.method("__setitem__(self, key, value, /)", assign);
  t.method("__delitem__(self, key, /)", (self: PyOrderedDict, key: Value) => void pop(self, key, undefined));
  t.method("__or__(self, value, /)", (self: PyOrderedDict, other: Value) => union(self, self, other));
  t.method("__ror__(self, value, /)", (self: PyOrderedDict, other: Value) => union(self, other, self));
  t.method("__ior__(self, value, /)", updateFrom);
  t.size((self: PyOrderedDict) => 88 + 16 * self.entries.length);
  t.method("__reduce__(self, /)", (self: PyOrderedDict) => {
    const state = wait(callMethod(self, "__getstate__"));
    return new PyTuple([typeOf(self), emptyTuple, state, null, wait(getIterator(wait(callMethod(self, "items"))))]);
  });
  ["keys", "values", "items"].forEach((name, part) => {
    t.method(
      `${name}(self, /)`,
      (self: PyOrderedDict) => new PyDictView(orderedViewTypes[part], self, self, part),
      `A live view of the ${name}.`,
    );
  });
  t.classMethod(
    "fromkeys(type, /, iterable, value=None)",
    (cls: PyType, keys: Value, value: Value) => {
      const result = wait(call(cls));
      wait(forEachItem(keys, (key) => setItem(result, key, value)));
      return result;
    },
    "A new one that gives every key the one value.",
  );
  t.method(
    "setdefault(self, /, key, default=None)",
    (self: PyOrderedDict, key: Value, value: Value) => {
      if (wait(contains(self, key))) return getItem(self, key);
      wait(setItem(self, key, value));
      return value;
    },
    "The key's value, after giving it the default if it had none.",
  );
  t.method("pop(self, /, key, default=?)", pop, "Remove the key and return its value, or else the default.");
  t.method("popitem(self, /, last: bool = True)", popItem, "Remove the last item, or the first, and return it.");
  t.method("move_to_end(self, /, key, last: bool = True)", moveToEnd, "Make a key the last, or the first.");
  t.method("update(self, /, *args, **kwargs)", update, "Set the items of a mapping or of pairs, then the keywords.");
  t.method("copy(self, /)", copy, "A new one of the same items.");
  t.method(
    "clear(self, /)",
    (self: PyOrderedDict) => {
      self.clear();
      self.reordered();
    },
    "Remove every item.",
  );
});
