/** The members of `list`. */
import { indexError, typeError, valueError } from "../model/errors.ts";
import { declareMembers, type PyType, typeName, type Value, withType } from "../model/object.ts";
import { listType, PyList, PySlice } from "../model/values.ts";
import { checkArgumentCount, refuseKeywords } from "../native/subclass-arguments.ts";
import type { PyDict } from "../dict/dict.ts";
import { Comparison } from "../protocol/compare.ts";
import { guardRepr } from "../protocol/display.ts";
import { plainSlice, subscriptIndex } from "../slice/indices.ts";
import { concatenateItems, MAX_ITEMS, repeatItems } from "./arrays.ts";
import { ListIterator, ReversedListIterator } from "./iterators.ts";
import { append, assignSubscript, deleteSubscript, extend, insert, pop, removeAt } from "./mutation.ts";
import {
  compareItems,
  countItems,
  findItem,
  hasItem,
  indexOfItem,
  joinReprs,
  repetitions,
  sliceItems,
} from "./sequences.ts";
import { sortList } from "./sort.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

function subscript(self: PyList, key: Value): Resumable {
  if (key instanceof PySlice) {
    const slice = wait(plainSlice(key));
    return new PyList(wait(sliceItems(self.items, slice)));
  }
  const index = wait(subscriptIndex(key, "list"));
  const position = index < 0 ? index + self.items.length : index;
  if (position < 0 || position >= self.items.length) throw indexError("list index out of range");
  return self.items[position];
}

function repeated(self: PyList, count: Value): Resumable<Value[]> {
  const times = wait(repetitions(count));
  return repeatItems(self.items, times);
}

function clear(self: PyList): void {
  if (self.items.length > 0) self.replaceItems([]);
}

function initialize(self: PyList, args: Value[], keywords: PyDict | null): Resumable<void> {
  refuseKeywords(self, listType, "__new__", keywords);
  checkArgumentCount("list", args, 0, 1);
  clear(self);
  if (args.length > 0) wait(extend(self, args[0]));
}

listType.constructDirectly = (args) => {
  if (args.length > 1) return undefined;
  const list = new PyList([]);
  return args.length === 0 ? list : extend(list, args[0], true);
};

declareMembers(listType, (t) => {
  t.doc("A sequence that can be changed. Given an iterable, it starts with the items of that.", "(iterable=(), /)");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) => withType(new PyList([]), cls));
  t.method("__init__(self, /, *args, **kwargs)", initialize);
  t.method("__repr__(self, /) -> str", (self: PyList) => guardRepr(self, "[...]", () => `[${wait(joinReprs(self))}]`));
  t.comparisons((self: PyList, other, comparison) => {
    if (!(other instanceof PyList)) return undefined;
    const isEquality = comparison === Comparison.Eq || comparison === Comparison.Ne;
    if (isEquality && self.items.length !== other.items.length) return comparison === Comparison.Ne;
    return compareItems(self, other, comparison);
  });
  t.method("__iter__(self, /)", (self: PyList) => new ListIterator(self));
  t.method("__reversed__(self, /)", (self: PyList) => new ReversedListIterator(self));
  t.method("__len__(self, /)", (self: PyList) => self.items.length);
  t.method("__getitem__(self, index, /)", subscript);
  t.method("__setitem__(self, key, value, /)", assignSubscript);
  t.method("__delitem__(self, key, /)", deleteSubscript);
  t.method("__contains__(self, key, /)", hasItem);
  t.sequenceOperator("__add__(self, value, /)", (self: PyList, other: Value) => {
    if (!(other instanceof PyList)) throw typeError(`can only concatenate list (not "${typeName(other)}") to list`);
    return new PyList(concatenateItems(self.items, other.items));
  });
  for (const name of ["__mul__", "__rmul__"]) {
    t.sequenceOperator(
      `${name}(self, value, /)`,
      (self: PyList, count: Value) => new PyList(wait(repeated(self, count))),
    );
  }
  t.sequenceOperator("__iadd__(self, value, /)", (self: PyList, other: Value) => extend(self, other));
  t.sequenceOperator("__imul__(self, value, /)", (self: PyList, count: Value) => {
    self.replaceItems(wait(repeated(self, count)));
    return self;
  });
  t.size((self: PyList) => 40 + 8 * self.items.length);
  t.method("append(self, object, /)", append, "Add an item at the end.");
  t.method(
    "extend(self, iterable, /)",
    (self: PyList, iterable: Value) => void wait(extend(self, iterable)),
    "Add each item of the iterable at the end.",
  );
  t.method("insert(self, index: size, object, /)", insert, "Put an item before the one at the index.");
  t.method("pop(self, index: size = -1, /)", pop, "Remove the item at the index, by default the last, and return it.");
  t.method(
    "remove(self, value, /)",
    (self: PyList, value: Value) => {
      const position = wait(findItem(self, value, 0, MAX_ITEMS));
      if (position < 0) throw valueError("list.remove(x): x not in list");
      if (position < self.items.length) removeAt(self.items, position);
    },
    "Remove the first item equal to the value.",
  );
  t.method("clear(self, /)", clear, "Remove every item.");
  t.method("copy(self, /)", (self: PyList) => new PyList(self.items.slice()), "A new list of the same items.");
  t.method(
    "index(self, value, start: bound = 0, stop: bound = sys.maxsize, /)",
    (self: PyList, value: Value, start: number, stop: number) => {
      const position = wait(indexOfItem(self, value, start, stop));
      if (position < 0) throw valueError("list.index(x): x not in list");
      return position;
    },
    "The position of the first item equal to the value.",
  );
  t.method("count(self, value, /)", countItems, "How many items equal the value.");
  t.method("reverse(self, /)", (self: PyList) => void self.items.reverse(), "Reverse the items in place.");
  t.method(
    "sort(self, /, *, key=None, reverse: bool = False)",
    sortList,
    "Sort in place, by key(item) if a key is given. Equal items keep their order.",
  );
  t.generic();
});
