/** The members of `set` and `frozenset`. */
import type { PyDict } from "../dict/dict.ts";
import { joinReprs } from "../list/sequences.ts";
import { isError, keyError, typeError, typeErrorType } from "../model/errors.ts";
import { declareMembers, type PyType, typeOf, type Value, withType } from "../model/object.ts";
import { emptyTuple, NotImplemented, PyList, PyTuple } from "../model/values.ts";
import { sizeField, type TypeBuilder } from "../native/declare.ts";
import { checkArgumentCount, refuseKeywords } from "../native/subclass-arguments.ts";
import { callMethod } from "../protocol/call.ts";
import { compareOrdered, Comparison } from "../protocol/compare.ts";
import { guardRepr } from "../protocol/display.ts";
import { forEach } from "../protocol/each.ts";
import { toArray } from "../protocol/iteration.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import {
  difference,
  intersection,
  isDisjoint,
  isSubset,
  isSuperset,
  removeAll,
  setOf,
  toggleAll,
  updateSet,
} from "./algebra.ts";
import { hashUnordered } from "./hash.ts";
import { SetIterator } from "./iterator.ts";
import { elementHash, frozenSetType, PySet, setType } from "./set.ts";

/** A set cannot be an element, but it can be searched for as the frozenset that it equals. */
function searchHash(key: Value): Resumable<number> {
  if (!(key instanceof PySet) || key.isFrozen) return elementHash(key);
  try {
    return elementHash(key);
  } catch (error) {
    if (!isError(error, typeErrorType)) throw error;
    return elementHash(withType(wait(setOf(key)), frozenSetType));
  }
}

function discard(self: PySet, key: Value): Resumable<boolean> {
  return self.deleteWithHash(key, wait(searchHash(key)));
}

function show(self: PySet): Resumable<string> {
  const type = typeOf(self);
  if (self.size === 0) return `${type.name}()`;
  return guardRepr(self, `${type.name}(...)`, () => {
    const elements = `{${wait(joinReprs({ items: self.keys() }))}}`;
    return type === setType ? elements : `${type.name}(${elements})`;
  });
}

function compareSets(self: PySet, other: Value, comparison: Comparison): Resumable<boolean | undefined> {
  if (!(other instanceof PySet)) return undefined;
  if (comparison === Comparison.Ne) return !wait(compareSets(self, other, Comparison.Eq));
  if (!compareOrdered(self.size, other.size, comparison)) return false;
  return comparison >= Comparison.Gt ? isSubset(other, self) : isSubset(self, other);
}

/** A result is a set or a frozenset as its left operand is, and never of a subclass. */
function like(model: PySet, result: PySet): PySet {
  return model.isFrozen ? withType(result, frozenSetType) : result;
}

function union(self: PySet, others: readonly Value[]): Resumable<PySet> {
  const result = wait(setOf(self));
  for (const other of others) if (other !== self) wait(updateSet(result, other));
  return result;
}

function intersectAll(self: PySet, others: readonly Value[]): Resumable<PySet> {
  if (others.length === 0) return setOf(self);
  let shared = self;
  for (const other of others) shared = wait(intersection(shared, other));
  return shared;
}

function subtractAll(self: PySet, others: readonly Value[]): Resumable<PySet> {
  const result = others.length === 0 ? wait(setOf(self)) : wait(difference(self, others[0]));
  for (let i = 1; i < others.length; i++) wait(removeAll(result, others[i]));
  return result;
}

function symmetricDifference(self: PySet, other: Value): Resumable<PySet> {
  const result = wait(setOf(other));
  wait(toggleAll(result, self));
  return result;
}

function declareShared(t: TypeBuilder): void {
  t.method("__repr__(self, /) -> str", show);
  t.comparisons(compareSets);
  t.method("__iter__(self, /)", (self: PySet) => new SetIterator(self));
  t.method("__len__(self, /)", sizeField);
  t.method("__contains__(self, object, /)", (self: PySet, key: Value) => self.find(key, wait(searchHash(key))) >= 0);
  t.size((self: PySet) => 72 + 8 * self.table.length);
  t.method("__reduce__(self, /)", (self: PySet) => {
    return new PyTuple([
      typeOf(self),
      new PyTuple([new PyList(wait(toArray(self)))]),
      wait(callMethod(self, "__getstate__")),
    ]);
  });
  const operators = {
    or: (a: PySet, b: PySet): Resumable<PySet> => union(a, [b]),
    and: intersection,
    sub: difference,
    xor: symmetricDifference,
  };
  for (const [name, operate] of Object.entries(operators)) {
    t.method(`__${name}__(self, value, /)`, (self: PySet, other: Value) =>
      other instanceof PySet ? like(self, wait(operate(self, other))) : NotImplemented,
    );
    t.method(`__r${name}__(self, value, /)`, (self: PySet, other: Value) =>
      other instanceof PySet ? like(other, wait(operate(other, self))) : NotImplemented,
    );
  }
  const derive = <T>(signature: string, operate: (self: PySet, operand: T) => Resumable<PySet>, doc: string): void =>
    void t.method(signature, (self: PySet, operand: T) => like(self, wait(operate(self, operand))), doc);
  derive("union(self, /, *others)", union, "A new set of the elements of this and of all the others.");
  derive("intersection(self, /, *others)", intersectAll, "A new set of the elements that all the others have too.");
  derive("difference(self, /, *others)", subtractAll, "A new set of the elements that none of the others has.");
  derive("symmetric_difference(self, other, /)", symmetricDifference, "A new set of the elements in just one of two.");
  t.method("isdisjoint(self, other, /)", isDisjoint, "Whether the two have no element in common.");
  t.method("issubset(self, other, /)", isSubset, "Whether the other has every element of this.");
  t.method("issuperset(self, other, /)", isSuperset, "Whether this has every element of the other.");
  t.method(
    "copy(self, /)",
    (self: PySet) => (typeOf(self) === frozenSetType ? self : like(self, wait(setOf(self)))),
    "A set of the same elements.",
  );
  t.generic();
}

setType.constructDirectly = (args) => {
  if (args.length > 1) return undefined;
  const set = new PySet();
  return args.length === 0 ? set : updateSet(set, args[0], true);
};

declareMembers(setType, (t) => {
  t.doc("An unordered collection of distinct, hashable elements.", "(iterable=(), /)");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) => withType(new PySet(), cls));
  t.method("__init__(self, /, *args, **kwargs)", (self: PySet, args: Value[], keywords: PyDict | null) => {
    if (keywords !== null) throw typeError("set() takes no keyword arguments");
    checkArgumentCount(typeOf(self).name, args, 0, 1);
    self.clear();
    if (args.length > 0) wait(updateSet(self, args[0]));
  });
  declareShared(t);
  const keepShared = (self: PySet, other: Value): Resumable<void> => self.become(wait(intersection(self, other)));
  for (const [name, change] of Object.entries({ or: updateSet, and: keepShared, sub: removeAll, xor: toggleAll })) {
    t.method(`__i${name}__(self, value, /)`, (self: PySet, other: Value) => {
      if (!(other instanceof PySet)) return NotImplemented;
      wait(change(self, other));
      return self;
    });
  }
  t.method("add(self, object, /)", (self: PySet, key: Value) => self.add(key), "Add an element.");
  t.method(
    "discard(self, object, /)",
    (self: PySet, key: Value) => void wait(discard(self, key)),
    "Remove an element if it is there.",
  );
  t.method(
    "remove(self, object, /)",
    (self: PySet, key: Value) => {
      if (!wait(discard(self, key))) throw keyError(key);
    },
    "Remove an element, or raise KeyError.",
  );
  t.method(
    "pop(self, /)",
    (self: PySet) => {
      if (self.size === 0) throw keyError("pop from an empty set");
      return self.pop();
    },
    "Remove some element and return it.",
  );
  t.method("clear(self, /)", (self: PySet) => self.clear(), "Remove every element.");
  t.method(
    "update(self, /, *others)",
    (self: PySet, others: Value[]) => {
      for (const other of others) wait(updateSet(self, other));
    },
    "Add the elements of all the others.",
  );
  t.method(
    "intersection_update(self, /, *others)",
    (self: PySet, others: Value[]) => self.become(wait(intersectAll(self, others))),
    "Keep only the elements that all the others have too.",
  );
  t.method(
    "difference_update(self, /, *others)",
    (self: PySet, others: Value[]) => forEach(others, (other) => removeAll(self, other)),
    "Remove the elements of all the others.",
  );
  t.method("symmetric_difference_update(self, other, /)", toggleAll, "Keep the elements in just one of the two.");
});

function createFrozen(cls: PyType, iterable: Value): Resumable {
  if (cls === frozenSetType && typeOf(iterable) === cls) return iterable;
  const set = withType(new PySet(), cls);
  return updateSet(set, iterable, true);
}

frozenSetType.constructDirectly = (args) => (args.length === 1 ? createFrozen(frozenSetType, args[0]) : undefined);

declareMembers(frozenSetType, (t) => {
  t.doc("A set that cannot be changed, and so can be hashed.", "(iterable=(), /)");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType, args: Value[], keywords: PyDict | null) => {
    refuseKeywords(cls, frozenSetType, "__init__", keywords);
    checkArgumentCount(cls.name, args, 0, 1);
    return createFrozen(cls, args.length === 0 ? emptyTuple : args[0]);
  });
  t.method("__hash__(self, /)", (self: PySet) => (self.hash ??= hashUnordered(self.keys())));
  declareShared(t);
});
