/** The members of `range`. */
import { intAdd, intMultiply, intNegate, intSubtract } from "../int/arithmetic.ts";
import { joinReprs } from "../list/sequences.ts";
import { indexError, typeError, valueError } from "../model/errors.ts";
import { declareMembers, type Int, type PyType, typeName, type Value } from "../model/object.ts";
import { type PyIterator, PyRange, PySlice, PyTuple, rangeType } from "../model/values.ts";
import { Comparison, sameOrEqual } from "../protocol/compare.ts";
import { hash } from "../protocol/hash.ts";
import { hasIndex, toIndex } from "../protocol/number.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { exactIndices } from "../slice/indices.ts";
import { checkedRangeLength, positionInRange, rangeItem, rangeLength } from "./arithmetic.ts";
import { countFrom } from "./iterators.ts";

function create(_: PyType, first: Int, stop: Int | undefined, step: Int): PyRange {
  if (step === 0) throw valueError("range() arg 3 must not be zero");
  return stop === undefined ? new PyRange(0, first, 1) : new PyRange(first, stop, step);
}

function iterateRange(self: PyRange): PyIterator {
  return countFrom(self.start, self.step, rangeLength(self));
}

function subscript(self: PyRange, key: Value): Resumable {
  const length = rangeLength(self);
  if (key instanceof PySlice) {
    const [start, stop, step] = wait(exactIndices(key, length));
    return new PyRange(rangeItem(self, start), rangeItem(self, stop), intMultiply(self.step, step));
  }
  if (!hasIndex(key)) throw typeError(`range indices must be integers or slices, not ${typeName(key)}`);
  const index = wait(toIndex(key));
  const position = index < 0 ? intAdd(index, length) : index;
  if (position < 0 || position >= length) throw indexError("range object index out of range");
  return rangeItem(self, position);
}

/** An instance of a subclass of int may have its own idea of equality. */
function isPlainInt(value: Value): boolean {
  return typeof value === "number" || typeof value === "bigint" || typeof value === "boolean";
}

function find(self: PyRange, value: Value): Resumable<Int> {
  if (isPlainInt(value)) return positionInRange(self, wait(toIndex(value)));
  const iterator = iterateRange(self);
  for (let item, i = 0; (item = wait(iterator.next())) !== undefined; i++) if (wait(sameOrEqual(item, value))) return i;
  return -1;
}

function count(self: PyRange, value: Value): Resumable<number> {
  if (isPlainInt(value)) return wait(find(self, value)) < 0 ? 0 : 1;
  let matches = 0;
  const iterator = iterateRange(self);
  for (let item; (item = wait(iterator.next())) !== undefined;) if (wait(sameOrEqual(item, value))) matches++;
  return matches;
}

/** What ranges with the same items have in common. */
function essence(self: PyRange): PyTuple {
  const length = rangeLength(self);
  return new PyTuple([length, length > 0 ? self.start : null, length > 1 ? self.step : null]);
}

rangeType.constructDirectly = (args) => {
  if (args.length === 1) return new PyRange(0, wait(toIndex(args[0])), 1);
  if (args.length !== 2 && args.length !== 3) return undefined;
  return create(
    rangeType,
    wait(toIndex(args[0])),
    wait(toIndex(args[1])),
    args.length === 3 ? wait(toIndex(args[2])) : 1,
  );
};

declareMembers(rangeType, (t) => {
  t.doc("range(stop)\nrange(start, stop[, step])\n\nThe ints from start, in steps, up to but not including stop.");
  t.classMethod("__new__(cls, start: int, stop: int = ?, step: int = 1, /)", create);
  t.method("__repr__(self, /)", ({ start, stop, step }: PyRange) => {
    return `range(${wait(joinReprs({ items: step === 1 ? [start, stop] : [start, stop, step] }))})`;
  });
  t.method("__hash__(self, /)", (self: PyRange) => hash(essence(self)));
  t.comparisons((self: PyRange, other, comparison) => {
    if (!(other instanceof PyRange) || (comparison !== Comparison.Eq && comparison !== Comparison.Ne)) return undefined;
    return wait(sameOrEqual(essence(self), essence(other))) === (comparison === Comparison.Eq);
  });
  t.method("__iter__(self, /)", iterateRange);
  t.method("__reversed__(self, /)", (self: PyRange) => {
    const length = rangeLength(self);
    return countFrom(rangeItem(self, intSubtract(length, 1)), intNegate(self.step), length);
  });
  t.method("__bool__(self, /)", (self: PyRange) => rangeLength(self) > 0);
  t.method("__len__(self, /)", checkedRangeLength);
  t.method("__getitem__(self, key, /)", subscript);
  t.method("__contains__(self, key, /)", (self: PyRange, value: Value) => wait(find(self, value)) >= 0);
  t.method("__reduce__(self, /)", ({ start, stop, step }: PyRange) => {
    return new PyTuple([rangeType, new PyTuple([start, stop, step])]);
  });
  t.method("count(self, object, /)", count, "How many items equal the value.");
  t.method(
    "index(self, object, /)",
    (self: PyRange, value: Value) => {
      const position = wait(find(self, value));
      if (position >= 0) return position;
      const kind = isPlainInt(value) ? "range" : "sequence";
      throw valueError(`${kind}.index(x): x not in ${kind}`);
    },
    "The position of the item equal to the value.",
  );
  for (const name of ["start", "stop", "step"] as const) t.member(name, (self: PyRange) => self[name]);
});
