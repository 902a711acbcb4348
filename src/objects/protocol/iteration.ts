/** The iterator protocol. */
import { isError, stopIterationType, typeError } from "../model/errors.ts";
import { type PyType, typeName, typeOf, type Value } from "../model/object.ts";
import { listType, PyIterator, type PyList, PyRange, tupleType } from "../model/values.ts";
import { SequenceIterator } from "../iterators/sequence-iterator.ts";
import { checkItemCount, MAX_ITEMS } from "../list/arrays.ts";
import { rangeItems } from "../range/arithmetic.ts";
import { PyBuiltin } from "../native/builtin.ts";
import { callSpecial } from "./call.ts";
import { special } from "./lookup.ts";
import { hasTrait, Trait } from "./traits.ts";
import { Special } from "../model/special-names.ts";
import { type Resumable, wait } from "./suspension.ts";
import { tick } from "./ticks.ts";

export function isIterator(value: Value): boolean {
  const type = typeOf(value);
  return hasTrait(type, Trait.NativeIterator) || special(type, Special.Next) !== undefined;
}

/** A native `__getitem__` with no `__len__` beside it takes keys, not positions: `int | str` is no sequence. */
function takesPositions(type: PyType): boolean {
  const method = special(type, Special.GetItem);
  return method instanceof PyBuiltin && !type.isHeap ? special(type, Special.Len) !== undefined : method !== undefined;
}

export function isIterable(value: Value): boolean {
  const type = typeOf(value);
  return type === listType || special(type, Special.Iter) !== undefined || takesPositions(type);
}

/** Python's `iter(value)`. */
export function getIterator(value: Value): Resumable {
  const type = typeOf(value);
  if (hasTrait(type, Trait.NativeIterator)) return value;
  const method = special(type, Special.Iter);
  if (method === undefined && takesPositions(type)) return new SequenceIterator(value);
  if (method === undefined || method === null) throw typeError(`'${type.fullName}' object is not iterable`);
  const iterator = wait(callSpecial(method, value));
  if (!isIterator(iterator))
    throw typeError(`${type.fullName}.__iter__() must return an iterator, not ${typeName(iterator)}`);
  return iterator;
}

/**
 * For the `catch` around a callback, whose StopIteration ends the iterator that called it:
 *
 *     list(map(next, iterators))
 */
export function endOnStop(error: unknown): undefined {
  if (!isError(error, stopIterationType)) throw error;
}

/** Steps an iterator written in Python. Never shown to Python code: that sees `source`. */
export class ForeignIterator extends PyIterator {
  constructor(readonly source: Value) {
    super();
  }

  next(): Resumable<Value | undefined> {
    wait(tick());
    const method = special(typeOf(this.source), Special.Next);
    if (method === undefined) throw typeError(`'${typeName(this.source)}' object is not an iterator`);
    try {
      return wait(callSpecial(method, this.source));
    } catch (error) {
      return endOnStop(error);
    }
  }
}

/** Something with `next()` for an object that is already an iterator. */
export function stepper(iterator: Value): PyIterator {
  if (hasTrait(typeOf(iterator), Trait.NativeIterator)) return iterator as PyIterator;
  const isNative = iterator instanceof PyIterator && !iterator.shape.type.isHeap && isIterator(iterator);
  return isNative ? iterator : new ForeignIterator(iterator);
}

/** The Python object behind what `iterate` or `stepper` gave. */
export function iteratorObject(iterator: PyIterator): Value {
  return iterator instanceof ForeignIterator ? iterator.source : iterator;
}

/** `for (let item; (item = wait(iterator.next())) !== undefined; )` then walks the iterable. */
export function iterate(iterable: Value): Resumable<PyIterator> {
  return stepper(wait(getIterator(iterable)));
}

/** The items, in a new array. */
export function toArray(iterable: Value): Resumable<Value[]> {
  const type = typeOf(iterable);
  if (type === listType || type === tupleType) return (iterable as PyList).items.slice();
  if (iterable instanceof PyRange) return rangeItems(iterable);
  return drainInto([], wait(iterate(iterable)));
}

/** Adds the rest of an iterator's items to an array, and returns that. */
export function drainInto(items: Value[], iterator: PyIterator): Resumable<Value[]> {
  const batch = { items, limit: MAX_ITEMS, takesObjects: true };
  for (let item; (item = wait(iterator.nextMany(batch))) !== undefined;) checkItemCount(items.push(item));
  return items;
}

/** How many numbers a consumer that does not keep them takes at once. */
export const BATCH_SIZE = 256;
