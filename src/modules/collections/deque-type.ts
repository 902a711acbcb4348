/** The members of `deque`. */
import { checkItemCount } from "../../objects/list/arrays.ts";
import { joinReprs, repetitions } from "../../objects/list/sequences.ts";
import {
  indexError,
  indexErrorType,
  type PyException,
  runtimeError,
  typeError,
  valueError,
} from "../../objects/model/errors.ts";
import { declareMembers, type PyType, typeName, typeOf, type Value, withType } from "../../objects/model/object.ts";
import { emptyTuple, PyList, PyTuple } from "../../objects/model/values.ts";
import { sizeField } from "../../objects/native/declare.ts";
import { call, callMethod } from "../../objects/protocol/call.ts";
import { compare, compareOrdered, Comparison, sameOrEqual } from "../../objects/protocol/compare.ts";
import { guardRepr } from "../../objects/protocol/display.ts";
import { getIterator, iterate, toArray } from "../../objects/protocol/iteration.ts";
import { hasIndex, intValue, toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { clampBound } from "../../objects/slice/indices.ts";
import { DequeIterator, ReversedDequeIterator } from "./deque-iterators.ts";
import { dequeType, PyDeque } from "./deque.ts";

/** Returns `result`. */
function extend(self: PyDeque, iterable: Value, isLeft = false): Resumable<PyDeque> {
  const iterator = wait(iterate(iterable === self ? new PyList(wait(toArray(self))) : iterable));
  for (let item; (item = wait(iterator.next())) !== undefined;) {
    if (isLeft) self.appendLeft(item);
    else self.append(item);
  }
  return self;
}

function initialize(self: PyDeque, iterable: Value | undefined, limit: Value): Resumable<void> {
  if (limit !== null && intValue(limit) === undefined) throw typeError("an integer is required");
  if (limit !== null && wait(toSize(limit)) < 0) throw valueError("maxlen must be non-negative");
  self.limit = limit === null ? -1 : wait(toSize(limit));
  self.clear();
  if (iterable !== undefined) wait(extend(self, iterable));
}

function copy(self: PyDeque): Resumable<PyDeque> {
  const result = wait(call(typeOf(self), self.limit < 0 ? [self] : [self, self.limit]));
  if (!(result instanceof PyDeque)) throw typeError(`${typeName(self)}() must return a deque, not ${typeName(result)}`);
  return result;
}

function repeat(self: PyDeque, times: number): PyDeque {
  const items = self.toArray();
  if (items.length === 0) return self;
  const needed = self.limit < 0 ? times : Math.min(times, Math.ceil(self.limit / items.length));
  checkItemCount(needed * items.length);
  self.clear();
  for (let i = 0; i < needed; i++) for (const item of items) self.append(item);
  return self;
}

function position(self: PyDeque, key: Value): Resumable<number> {
  if (!hasIndex(key)) throw typeError(`sequence index must be integer, not '${typeName(key)}'`);
  const index = wait(toSize(key, indexErrorType));
  if (index < -self.size || index >= self.size) throw indexError("deque index out of range");
  return index < 0 ? index + self.size : index;
}

/** The position of the first equal item, or -1. `error` makes what is raised if a comparison changes the deque. */
function find(
  self: PyDeque,
  value: Value,
  start: number,
  stop: number,
  error: (text: string) => PyException,
): Resumable<number> {
  const version = self.version;
  for (let i = start; i < stop; i++) {
    const isEqual = wait(sameOrEqual(self.at(i), value));
    if (self.version !== version) throw error("deque mutated during iteration");
    if (isEqual) return i;
  }
  return -1;
}

function count(self: PyDeque, value: Value): Resumable<number> {
  let matches = 0;
  for (let at = -1; (at = wait(find(self, value, at + 1, self.size, runtimeError))) >= 0;) matches++;
  return matches;
}

function index(self: PyDeque, value: Value, start: number, stop: number): Resumable<number> {
  const at = wait(find(self, value, clampBound(start, self.size), clampBound(stop, self.size), runtimeError));
  if (at < 0) throw valueError("deque.index(x): x not in deque");
  return at;
}

function remove(self: PyDeque, value: Value): Resumable<void> {
  const at = wait(find(self, value, 0, self.size, indexError));
  if (at < 0) throw valueError("deque.remove(x): x not in deque");
  self.removeAt(at);
}

function insert(self: PyDeque, at: number, item: Value): void {
  if (self.size === self.limit) throw indexError("deque already at its maximum size");
  self.insert(clampBound(at, self.size), item);
}

function nonEmpty(self: PyDeque): PyDeque {
  if (self.size === 0) throw indexError("pop from an empty deque");
  return self;
}

function compareDeques(self: PyDeque, other: Value, comparison: Comparison): Resumable<Value | undefined> {
  if (!(other instanceof PyDeque)) return undefined;
  const isEquality = comparison === Comparison.Eq || comparison === Comparison.Ne;
  if (isEquality && (self === other || self.size !== other.size))
    return (self === other) === (comparison === Comparison.Eq);
  const [left, right] = [wait(iterate(self)), wait(iterate(other))];
  for (;;) {
    const [a, b] = [wait(left.next()), wait(right.next())];
    if (a === undefined || b === undefined) return compareOrdered(+(a !== undefined), +(b !== undefined), comparison);
    if (!wait(sameOrEqual(a, b))) return compare(a, b, comparison);
  }
}

dequeType.constructDirectly = (args) => {
  if (args.length > 1) return undefined;
  const deque = new PyDeque();
  return args.length === 0 ? deque : extend(deque, args[0]);
};

declareMembers(dequeType, (t) => {
  t.doc("A sequence that grows and shrinks quickly at both ends. At maxlen, adding at one end drops from the other.");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) => withType(new PyDeque(), cls));
  t.method("__init__(self, /, iterable=?, maxlen=None)", initialize);
  t.method("__repr__(self, /) -> str", (self: PyDeque) =>
    guardRepr(self, "[...]", () => {
      const limit = self.limit < 0 ? "" : `, maxlen=${self.limit}`;
      return `${typeOf(self).name}([${wait(joinReprs({ items: wait(toArray(self)) }))}]${limit})`;
    }),
  );
  t.comparisons(compareDeques);
  t.method("__iter__(self, /)", (self: PyDeque) => new DequeIterator(self));
  t.method("__reversed__(self, /)", (self: PyDeque) => new ReversedDequeIterator(self));
  t.method("__len__(self, /)", sizeField);
  t.method("__getitem__(self, key, /)", (self: PyDeque, key: Value) => self.at(wait(position(self, key))));
  t.method("__setitem__(self, key, value, /)", (self: PyDeque, key: Value, item: Value) =>
    self.put(wait(position(self, key)), item),
  );
  t.method("__delitem__(self, key, /)", (self: PyDeque, key: Value) => self.removeAt(wait(position(self, key))));
  t.method("__contains__(self, key, /)", (self: PyDeque, item: Value) => {
    return wait(find(self, item, 0, self.size, runtimeError)) >= 0;
  });
  t.sequenceOperator("__add__(self, value, /)", (self: PyDeque, other: Value) => {
    if (!(other instanceof PyDeque)) throw typeError(`can only concatenate deque (not "${typeName(other)}") to deque`);
    return extend(wait(copy(self)), other);
  });
  t.sequenceOperator("__iadd__(self, value, /)", (self: PyDeque, other: Value) => extend(self, other));
  for (const name of ["__mul__", "__rmul__", "__imul__"]) {
    t.sequenceOperator(`${name}(self, value, /)`, (self: PyDeque, times: Value) =>
      repeat(name === "__imul__" ? self : wait(copy(self)), wait(repetitions(times))),
    );
  }
  t.method("__copy__(self, /)", copy);
  t.size((self: PyDeque) => 128 + 8 * self.size);
  t.method("__reduce__(self, /)", (self: PyDeque) => {
    const args = self.limit < 0 ? emptyTuple : new PyTuple([emptyTuple, self.limit]);
    return new PyTuple([typeOf(self), args, wait(callMethod(self, "__getstate__")), wait(getIterator(self))]);
  });
  t.property("maxlen", (self: PyDeque) => (self.limit < 0 ? null : self.limit));
  t.method("append(self, item, /)", (self: PyDeque, item: Value) => self.append(item), "Add an item on the right.");
  t.method("appendleft(self, item, /)", (self: PyDeque, item: Value) => self.appendLeft(item), "Add one on the left.");
  t.method("pop(self, /)", (self: PyDeque) => nonEmpty(self).pop(), "Remove the rightmost item and return it.");
  t.method("popleft(self, /)", (self: PyDeque) => nonEmpty(self).popLeft(), "Remove the leftmost item and return it.");
  t.method(
    "extend(self, iterable, /)",
    (self: PyDeque, items: Value) => void wait(extend(self, items)),
    "Add each item on the right.",
  );
  t.method(
    "extendleft(self, iterable, /)",
    (self: PyDeque, items: Value) => void wait(extend(self, items, true)),
    "Add each item on the left, which reverses them.",
  );
  t.method("clear(self, /)", (self: PyDeque) => self.clear(), "Remove every item.");
  t.method("copy(self, /)", copy, "A new deque of the same items.");
  t.method("count(self, value, /)", count, "How many items equal the value.");
  t.method("index(self, value, start: bound = 0, stop: bound = sys.maxsize, /)", index, "Where the value first is.");
  t.method("insert(self, index: size, value, /)", insert, "Put an item before the one at the index.");
  t.method("remove(self, value, /)", remove, "Remove the first item equal to the value.");
  t.method("reverse(self, /)", (self: PyDeque) => self.reverse(), "Reverse the items in place.");
  t.method(
    "rotate(self, n: size = 1, /)",
    (self: PyDeque, steps: number) => self.rotate(steps),
    "Move n items from the right end to the left, or the other way if n is negative.",
  );
  t.generic();
});
