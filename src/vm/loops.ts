/**
 * Loops and unpacking. A `for` loop keeps two stack slots: [list or tuple, index], [stop, next] for a range with
 * step 1, or [iterator, undefined].
 */
import { dictType, type PyDict } from "../objects/dict/dict.ts";
import { isError, typeError, typeErrorType, valueError } from "../objects/model/errors.ts";
import { typeName, typeOf, type Value } from "../objects/model/object.ts";
import { listType, type PyIterator, PyList, PyRange, PyTuple, tupleType } from "../objects/model/values.ts";
import { drainInto, isIterable, iterate, toArray } from "../objects/protocol/iteration.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { noteOther, Seen } from "./feedback.ts";
import type { Routine } from "./routine.ts";

type Slots = (Value | undefined)[];

/** Which form a loop over the value takes: Seen.List, Tuple, Range or Other. */
export function loopKind(iterable: Value): Seen {
  const type = typeOf(iterable);
  if (type === listType) return Seen.List;
  if (type === tupleType) return Seen.Tuple;
  const isCounted =
    iterable instanceof PyRange &&
    iterable.step === 1 &&
    typeof iterable.start === "number" &&
    typeof iterable.stop === "number";
  return isCounted ? Seen.Range : Seen.Other;
}

/** The first of a loop's two slots. */
export function loopSource(iterable: Value, kind: Seen): Resumable {
  return kind === Seen.Other ? iterate(iterable) : kind === Seen.Range ? (iterable as PyRange).stop : iterable;
}

/** The second of a loop's two slots. */
export function loopPosition(iterable: Value, kind: Seen): Value | undefined {
  return kind === Seen.Other ? undefined : kind === Seen.Range ? (iterable as PyRange).start : 0;
}

/** The items of a tuple or a list that is to be unpacked. */
export function notedItems(routine: Routine, pc: number, value: Value): readonly Value[] | undefined {
  const isTuple = value instanceof PyTuple && value.shape.type === tupleType;
  if (!isTuple && !(value instanceof PyList && value.shape.type === listType)) return undefined;
  routine.feedback[pc] |= isTuple ? Seen.Tuple : Seen.List;
  return (value as PyList).items;
}

/** The next item of the loop whose slots end at `sp`. */
export function notedAdvance(routine: Routine, pc: number, slots: Slots, sp: number): Resumable<Value | undefined> {
  const source = slots[sp - 2] as Value;
  const position = slots[sp - 1] as number | undefined;
  if (position === undefined) {
    noteOther(routine, pc, (source as PyIterator).shape === undefined ? null : source);
    return (source as PyIterator).next();
  }
  slots[sp - 1] = position + 1;
  if (typeof source === "number") {
    routine.feedback[pc] |= Seen.Range;
    return position < source ? position : undefined;
  }
  routine.feedback[pc] |= source instanceof PyList ? Seen.List : Seen.Tuple;
  const items = (source as PyList).items;
  return position < items.length ? items[position] : undefined;
}

function iterateToUnpack(value: Value): Resumable<PyIterator> {
  try {
    return wait(iterate(value));
  } catch (error) {
    if (isError(error, typeErrorType) && !isIterable(value))
      throw typeError(`cannot unpack non-iterable ${typeName(value)} object`);
    throw error;
  }
}

/** Takes items until there are `most` or no more. */
function take(iterator: PyIterator, most: number): Resumable<Value[]> {
  const items: Value[] = [];
  for (let item; items.length < most && (item = wait(iterator.next())) !== undefined;) items.push(item);
  return items;
}

/** Exactly `count` items. The caller must not change or keep the array. */
export function unpack(value: Value, count: number): Resumable<readonly Value[]> {
  const type = typeOf(value);
  const isSequence = type === tupleType || type === listType;
  return isSequence && (value as PyList).items.length === count
    ? (value as PyList).items
    : unpackIterable(value, count);
}

function unpackIterable(value: Value, count: number): Resumable<Value[]> {
  const items = wait(take(wait(iterateToUnpack(value)), count + 1));
  if (items.length === count) return items;
  if (items.length < count) throw valueError(`not enough values to unpack (expected ${count}, got ${items.length})`);
  const type = typeOf(value);
  const isSequence = type === tupleType || type === listType;
  const size = isSequence ? (value as PyList).items.length : type === dictType ? (value as PyDict).size : 0;
  throw valueError(`too many values to unpack (expected ${count}${size > count ? `, got ${size}` : ""})`);
}

/** The values for `a, *b, c = value`; `arg` is UNPACK_EX's. */
export function unpackStarred(value: Value, arg: number): Resumable<readonly Value[]> {
  const before = arg & 0xff;
  const after = arg >> 8;
  const isSequence = typeOf(value) === listType || typeOf(value) === tupleType;
  const items = isSequence ? wait(toArray(value)) : wait(drainInto([], wait(iterateToUnpack(value))));
  if (items.length < before + after)
    throw valueError(`not enough values to unpack (expected at least ${before + after}, got ${items.length})`);
  return [
    ...items.slice(0, before),
    new PyList(items.slice(before, items.length - after)),
    ...items.slice(items.length - after),
  ];
}
