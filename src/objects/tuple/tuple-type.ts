/** The members of `tuple`. */
import type { PyDict } from "../dict/dict.ts";
import { concatenateItems, repeatItems } from "../list/arrays.ts";
import { TupleIterator } from "../list/iterators.ts";
import {
  compareItems,
  countItems,
  hasItem,
  indexOfItem,
  joinReprs,
  repetitions,
  sliceItems,
} from "../list/sequences.ts";
import { indexError, typeError, valueError } from "../model/errors.ts";
import { declareMembers, type PyType, typeName, typeOf, type Value, withType } from "../model/object.ts";
import { emptyTuple, newTuple, PySlice, PyTuple, tupleType } from "../model/values.ts";
import { checkArgumentCount, refuseKeywords } from "../native/subclass-arguments.ts";
import { guardRepr } from "../protocol/display.ts";
import { fullHash, hash32Items } from "../protocol/hash.ts";
import { toArray } from "../protocol/iteration.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { subscriptIndex } from "../slice/indices.ts";

function isExact(value: Value): value is PyTuple & { isExact: true } {
  return typeOf(value) === tupleType;
}

function toTuple(iterable: Value): Resumable<PyTuple> {
  return isExact(iterable) ? iterable : newTuple(wait(toArray(iterable)));
}

function create(cls: PyType, args: Value[], keywords: PyDict | null): Resumable<PyTuple> {
  refuseKeywords(cls, tupleType, "__init__", keywords);
  checkArgumentCount("tuple", args, 0, 1);
  const iterable = args.length === 0 ? emptyTuple : args[0];
  if (cls === tupleType) return toTuple(iterable);
  if (isExact(iterable)) return withType(new PyTuple(iterable.items), cls);
  const items = wait(toArray(iterable));
  return withType(new PyTuple(items), cls);
}

function subscript(self: PyTuple, key: Value): Resumable {
  const { items } = self;
  if (key instanceof PySlice) {
    const selected = wait(sliceItems(items, key));
    const isWhole = selected.length === items.length && (key.step === null || key.step === 1);
    return isWhole && isExact(self) ? self : newTuple(selected);
  }
  const index = wait(subscriptIndex(key, "tuple"));
  const position = index < 0 ? index + items.length : index;
  if (position < 0 || position >= items.length) throw indexError("tuple index out of range");
  return items[position];
}

function concatenate(self: PyTuple, other: Value): PyTuple {
  if (!(other instanceof PyTuple)) throw typeError(`can only concatenate tuple (not "${typeName(other)}") to tuple`);
  if (self.items.length === 0 && isExact(other)) return other;
  if (other.items.length === 0 && isExact(self)) return self;
  return newTuple(concatenateItems(self.items, other.items));
}

function repeat(self: PyTuple, count: Value): Resumable<PyTuple> {
  const times = wait(repetitions(count));
  return times === 1 && isExact(self) ? self : newTuple(repeatItems(self.items, times));
}

tupleType.constructDirectly = (args) => (args.length === 1 ? toTuple(args[0]) : undefined);

declareMembers(tupleType, (t) => {
  t.doc("A sequence that cannot be changed. Given an iterable, it holds the items of that.", "(iterable=(), /)");
  t.classMethod("__new__(cls, /, *args, **kwargs)", create);
  t.method("__repr__(self, /) -> str", (self: PyTuple) =>
    guardRepr(self, "(...)", () => `(${wait(joinReprs(self))}${self.items.length === 1 ? "," : ""})`),
  );
  t.method("__hash__(self, /)", (self: PyTuple) => fullHash(hash32Items(self.items)));
  t.comparisons((self: PyTuple, other, comparison) =>
    other instanceof PyTuple ? compareItems(self, other, comparison) : undefined,
  );
  t.method("__iter__(self, /)", (self: PyTuple) => new TupleIterator(self));
  t.method("__len__(self, /)", (self: PyTuple) => self.items.length);
  t.method("__getitem__(self, key, /)", subscript);
  t.method("__contains__(self, key, /)", hasItem);
  t.sequenceOperator("__add__(self, value, /)", concatenate);
  t.sequenceOperator("__mul__(self, value, /)", repeat);
  t.sequenceOperator("__rmul__(self, value, /)", repeat);
  t.method("__getnewargs__(self, /)", (self: PyTuple) => new PyTuple([newTuple(self.items)]));
  t.size((self: PyTuple) => 32 + 8 * self.items.length);
  t.method(
    "index(self, value, start: bound = 0, stop: bound = sys.maxsize, /)",
    (self: PyTuple, value: Value, start: number, stop: number) => {
      const position = wait(indexOfItem(self, value, start, stop));
      if (position < 0) throw valueError("tuple.index(x): x not in tuple");
      return position;
    },
    "The position of the first item equal to the value.",
  );
  t.method("count(self, value, /)", countItems, "How many items equal the value.");
  t.generic();
});
