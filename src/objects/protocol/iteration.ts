/** The iterator protocol. */
import { isError, type PyException, stopIterationType, toPythonError, typeError } from "../model/errors.ts";
import { type PyType, typeName, typeOf, type Value } from "../model/object.ts";
import { listType, PyIterator, type PyList, PyRange, tupleType } from "../model/values.ts";
import { SequenceIterator } from "../iterators/sequence-iterator.ts";
import { checkItemCount, MAX_ITEMS } from "../list/arrays.ts";
import { rangeItems } from "../range/arithmetic.ts";
import { PyBuiltin } from "../native/builtin.ts";
import { callSpecial, invokeBound } from "./call.ts";
import { special } from "./lookup.ts";
import { andThen, barrier, type Outcome, resumeWith, Unwind } from "./suspension.ts";
import { PyCallable } from "../model/callable.ts";
import { hasTrait, Trait } from "./traits.ts";
import { Special } from "../model/special-names.ts";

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
export function getIterator(value: Value): Value {
  const type = typeOf(value);
  if (hasTrait(type, Trait.NativeIterator)) return value;
  const method = special(type, Special.Iter);
  if (method === undefined && takesPositions(type)) return new SequenceIterator(value);
  if (method === undefined || method === null) throw typeError(`'${type.fullName}' object is not iterable`);
  const iterator = callSpecial(method, value);
  if (!isIterator(iterator))
    throw typeError(`${type.fullName}.__iter__() must return an iterator, not ${typeName(iterator)}`);
  return iterator;
}

function endOnStop(error: PyException): undefined {
  if (!isError(error, stopIterationType)) throw error;
}

/** Steps an iterator written in Python. Never shown to Python code: that sees `source`. */
export class ForeignIterator extends PyIterator {
  constructor(readonly source: Value) {
    super();
  }

  next(): Value | undefined {
    return barrier(() => this.advance());
  }

  override advance(): Value | undefined {
    const method = special(typeOf(this.source), Special.Next);
    if (method === undefined) throw typeError(`'${typeName(this.source)}' object is not an iterator`);
    try {
      const isUnbound = method instanceof PyCallable && method.bindsSelf;
      return isUnbound ? method.invoke1(this.source) : invokeBound(method, this.source, []);
    } catch (thrown) {
      if (!(thrown instanceof Unwind)) return endOnStop(toPythonError(thrown));
      thrown.continuations.push((item, error) => (error === null ? item : endOnStop(error)));
      throw thrown;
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

/** `for (let item; (item = iterator.next()) !== undefined; )` then walks the iterable. */
export function iterate(iterable: Value): PyIterator {
  return stepper(getIterator(iterable));
}

/** The items, in a new array. */
export function toArray(iterable: Value): Value[] {
  const type = typeOf(iterable);
  if (type === listType || type === tupleType) return (iterable as PyList).items.slice();
  if (iterable instanceof PyRange) return rangeItems(iterable);
  const items: Value[] = [];
  const iterator = iterate(iterable);
  for (let item; (item = iterator.next()) !== undefined;) checkItemCount(items.push(item));
  return items;
}

/** Gives each item to `visit` until that returns true, and then returns `finish()`. Resumable. */
export function consume<R extends Outcome>(
  iterator: PyIterator,
  visit: (item: Value) => boolean | void,
  finish: () => R,
): R {
  for (;;) {
    let item: Outcome;
    try {
      item = iterator.advance();
    } catch (thrown) {
      throw resumeWith(thrown, (late) =>
        late === undefined || visit(late) ? finish() : consume(iterator, visit, finish),
      );
    }
    if (item === undefined || visit(item)) return finish();
  }
}

/** Gives `visit` what the resumable `apply` makes of each item, and then returns `finish()`. Resumable. */
export function consumeThrough<R extends Outcome>(
  iterator: PyIterator,
  apply: (item: Value) => Value,
  visit: (result: Value) => void,
  finish: () => R,
): R {
  const afterResult = (result: Value): R => (visit(result), consumeThrough(iterator, apply, visit, finish));
  const afterItem = (item: Outcome): R => (item === undefined ? finish() : andThen(() => apply(item), afterResult));
  for (;;) {
    let item: Outcome;
    let result: Value;
    try {
      item = iterator.advance();
      if (item === undefined) break;
      result = apply(item);
    } catch (thrown) {
      throw item === undefined ? resumeWith(thrown, afterItem) : resumeWith(thrown, afterResult);
    }
    visit(result);
  }
  return finish();
}

export const BATCH_SIZE = 256;

/** `consume`, for a `visit` that takes every item, and whose work on numbers and strings the iterator cannot see. */
export function consumeAll<R extends Outcome>(iterator: PyIterator, visit: (item: Value) => void, finish: () => R): R {
  const items: Value[] = [];
  const batch = { items, limit: BATCH_SIZE, takesObjects: false };
  for (;;) {
    let item: Outcome;
    try {
      item = iterator.advanceMany(batch);
    } catch (thrown) {
      items.forEach((early) => visit(early));
      throw resumeWith(thrown, (late) =>
        late === undefined ? finish() : (visit(late), consumeAll(iterator, visit, finish)),
      );
    }
    for (let i = 0; i < items.length; i++) visit(items[i]);
    if (item === undefined) return finish();
    if (items.length > 0) items.length = 0;
    visit(item);
  }
}

/** Adds the rest of an iterator's items to an array, and returns `finish` of that. Resumable. */
export function drainInto<R extends Outcome>(items: Value[], iterator: PyIterator, finish: (items: Value[]) => R): R {
  const batch = { items, limit: MAX_ITEMS, takesObjects: true };
  for (;;) {
    let item: Outcome;
    try {
      item = iterator.advanceMany(batch);
    } catch (thrown) {
      throw resumeWith(thrown, (late) =>
        late === undefined ? finish(items) : (items.push(late), drainInto(items, iterator, finish)),
      );
    }
    if (item === undefined) return finish(items);
    checkItemCount(items.push(item));
  }
}

/** `finish(toArray(iterable))`, but resumable. */
export function collect<R extends Outcome>(iterable: Value, finish: (items: Value[]) => R): R {
  const type = typeOf(iterable);
  if (type === listType || type === tupleType || iterable instanceof PyRange) return finish(toArray(iterable));
  return drainInto([], iterate(iterable), finish);
}
