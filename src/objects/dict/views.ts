/** What `keys()`, `values()` and `items()` return. */
import { declareMembers, defineType, PyObject, type PyType, typeOf, type Value } from "../model/object.ts";
import { PyList, PyTuple } from "../model/values.ts";
import type { TypeBuilder } from "../native/declare.ts";
import { compareOrdered, Comparison, sameOrEqual } from "../protocol/compare.ts";
import { guardRepr, repr } from "../protocol/display.ts";
import { contains, length } from "../protocol/items.ts";
import { iterate, toArray } from "../protocol/iteration.ts";
import { intersection, removeAll, toggleAll, updateSet } from "../set/algebra.ts";
import { PySet, setType } from "../set/set.ts";
import type { PyDict } from "./dict.ts";
import { DictIterator, Part } from "./iterators.ts";
import { PyMappingProxy } from "./mapping-proxy.ts";
import { forEachEntry } from "../protocol/each.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

export class PyDictView extends PyObject {
  /** `owner` is the dict itself, or the frozendict that holds it. */
  constructor(
    type: PyType,
    readonly owner: PyObject,
    readonly contents: PyDict,
    readonly part: Part,
  ) {
    super();
    this.shape = type.rootShape;
  }
}

export const viewTypes = ["keys", "values", "items"].map((name) =>
  defineType(`dict_${name}`, class extends PyObject {}),
);

function isSetLike(value: Value): value is PySet | PyDictView {
  return value instanceof PySet || (value instanceof PyDictView && value.part !== Part.Value);
}

function viewContains({ contents: dict, part }: PyDictView, item: Value): Resumable<boolean> {
  if (part === Part.Key) return dict.has(item);
  if (!(item instanceof PyTuple) || item.items.length !== 2) return false;
  const value = dict.get(item.items[0]);
  return value !== undefined && sameOrEqual(value, item.items[1]);
}

/** Whether `container`'s answer for some item of `iterable` is `wanted`. */
function someMembershipIs(wanted: boolean, iterable: Value, container: Value): Resumable<boolean> {
  const iterator = wait(iterate(iterable));
  for (let item; (item = wait(iterator.next())) !== undefined;)
    if (wait(contains(container, item)) === wanted) return true;
  return false;
}

function compareViews(self: PyDictView, other: Value, comparison: Comparison): Resumable<boolean | undefined> {
  if (!isSetLike(other)) return undefined;
  if (comparison === Comparison.Ne) return !wait(compareViews(self, other, Comparison.Eq));
  if (!compareOrdered(self.contents.size, wait(length(other)), comparison)) return false;
  return comparison >= Comparison.Gt
    ? !wait(someMembershipIs(false, other, self))
    : !wait(someMembershipIs(false, self, other));
}

function toSet(iterable: Value): Resumable<PySet> {
  const set = new PySet();
  wait(updateSet(set, iterable instanceof PyDictView && iterable.part === Part.Key ? iterable.owner : iterable));
  return set;
}

function intersect(self: PyDictView, other: Value): Resumable<PySet> {
  if (typeOf(other) === setType && self.contents.size <= (other as PySet).size)
    return intersection(other as PySet, self);
  const swaps = other instanceof PyDictView && isSetLike(other) && other.contents.size > self.contents.size;
  const shared = new PySet();
  const iterator = wait(iterate(swaps ? self : other));
  for (let item; (item = wait(iterator.next())) !== undefined;)
    if (wait(viewContains(swaps ? other : self, item))) shared.add(item);
  return shared;
}

/** Values that the two have in common need not be hashable. */
function differingItems(a: PyDict, b: PyDict): Resumable<PySet> {
  const unmatched = a.copy();
  const result = new PySet();
  wait(
    forEachEntry(b, (key, value) => {
      const own = unmatched.get(key);
      if (own !== undefined && wait(sameOrEqual(own, value))) unmatched.delete(key);
      else result.add(new PyTuple([key, value]));
    }),
  );
  unmatched.forEach((key, value) => result.add(new PyTuple([key, value])));
  return result;
}

function combine(a: Value, b: Value, change: (set: PySet, other: Value) => Resumable<Value | void>): Resumable<PySet> {
  const isItems = (value: Value): value is PyDictView => value instanceof PyDictView && value.part === Part.Item;
  if (change === toggleAll && isItems(a) && isItems(b)) return differingItems(a.contents, b.contents);
  const result = wait(toSet(a));
  wait(change(result, b));
  return result;
}

function declareSetOperations(t: TypeBuilder): void {
  t.method("__contains__(self, key, /)", viewContains);
  t.comparisons(compareViews);
  for (const [name, change] of Object.entries({ sub: removeAll, or: updateSet, xor: toggleAll })) {
    t.method(`__${name}__(self, value, /)`, (self: Value, other: Value) => combine(self, other, change));
    t.method(`__r${name}__(self, value, /)`, (self: Value, other: Value) => combine(other, self, change));
  }
  t.method("__and__(self, value, /)", intersect);
  t.method("__rand__(self, value, /)", intersect);
  t.method(
    "isdisjoint(self, object, /)",
    (self: PyDictView, other: Value) => {
      const swaps = isSetLike(other) && wait(length(other)) > self.contents.size;
      return swaps ? !wait(someMembershipIs(true, self, other)) : !wait(someMembershipIs(true, other, self));
    },
    "Whether it has no item in common with the iterable.",
  );
}

viewTypes.forEach((type, part) =>
  declareMembers(type, (t) => {
    t.method("__repr__(self, /) -> str", (self: PyDictView) =>
      guardRepr(self, "...", () => `${typeOf(self).name}(${wait(repr(new PyList(wait(toArray(self)))))})`),
    );
    t.method("__len__(self, /)", (self: PyDictView) => self.contents.size);
    t.method("__iter__(self, /)", (self: PyDictView) => new DictIterator(self.contents, self.part, 2));
    t.method("__reversed__(self, /)", (self: PyDictView) => new DictIterator(self.contents, self.part, -2));
    t.property("mapping", (self: PyDictView) => new PyMappingProxy(self.owner));
    if (part !== Part.Value) declareSetOperations(t);
  }),
);
