/** The iterator protocol. */
import { isError, type PyException, stopIterationType, toPythonError, typeError } from "../model/errors.ts";
import { type PyType, typeName, typeOf, type Value } from "../model/object.ts";
import { listType, PyIterator, type PyList, PyRange, tupleType } from "../model/values.ts";
import { SequenceIterator } from "../iterators/sequence-iterator.ts";
import { checkItemCount } from "../list/arrays.ts";
import { rangeItems } from "../range/arithmetic.ts";
import { PyBuiltin } from "../native/builtin.ts";
import { callSpecial, invokeBound } from "./call.ts";
import { lookup } from "./lookup.ts";
import { barrier, type Outcome, resumeWith, Unwind } from "./suspension.ts";
import { PyCallable } from "../model/callable.ts";
import { hasTrait, Trait } from "./traits.ts";

export function isIterator(value: Value): boolean {
  const type = typeOf(value);
  return hasTrait(type, Trait.NativeIterator) || lookup(type, "__next__") !== undefined;
}

/** A native `__getitem__` with no `__len__` beside it takes keys, not positions: `int | str` is no sequence. */
function takesPositions(type: PyType): boolean {
  const method = lookup(type, "__getitem__");
  return method instanceof PyBuiltin && !type.isHeap ? lookup(type, "__len__") !== undefined : method !== undefined;
}

export function isIterable(value: Value): boolean {
  const type = typeOf(value);
  return lookup(type, "__iter__") !== undefined || takesPositions(type);
}

/** Python's `iter(value)`. */
export function getIterator(value: Value): Value {
  const type = typeOf(value);
  if (hasTrait(type, Trait.NativeIterator)) return value;
  const method = lookup(type, "__iter__");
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
    const method = lookup(typeOf(this.source), "__next__");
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

/** `finish(toArray(iterable))`, but resumable. */
export function collect<R extends Outcome>(iterable: Value, finish: (items: Value[]) => R): R {
  const type = typeOf(iterable);
  if (type === listType || type === tupleType || iterable instanceof PyRange) return finish(toArray(iterable));
  const items: Value[] = [];
  return consume(
    iterate(iterable),
    (item) => checkItemCount(items.push(item)),
    () => finish(items),
  );
}
