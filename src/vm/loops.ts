/**
 * Loops and unpacking. A `for` loop keeps two stack slots: [list or tuple, index], [stop, next] for a range with
 * step 1, or [iterator, undefined].
 */
import { dictType, type PyDict } from "../objects/dict/dict.ts";
import { checkItemCount } from "../objects/list/arrays.ts";
import { isError, typeError, typeErrorType, valueError } from "../objects/model/errors.ts";
import { typeName, typeOf, type Value } from "../objects/model/object.ts";
import { listType, newTuple, type PyIterator, PyList, PyRange, PyTuple, tupleType } from "../objects/model/values.ts";
import { isIterable, iterate, toArray } from "../objects/protocol/iteration.ts";
import { noteOther, Seen } from "./feedback.ts";
import type { Routine } from "./routine.ts";
import { resumeWith } from "../objects/protocol/suspension.ts";

type Slots = (Value | undefined)[];

/** Which form a loop over the value takes: Seen.List, Tuple, Ints or Other. */
export function loopKind(iterable: Value): Seen {
  const type = typeOf(iterable);
  if (type === listType) return Seen.List;
  if (type === tupleType) return Seen.Tuple;
  const isCounted =
    iterable instanceof PyRange &&
    iterable.step === 1 &&
    typeof iterable.start === "number" &&
    typeof iterable.stop === "number";
  return isCounted ? Seen.Ints : Seen.Other;
}

/** The first of a loop's two slots. */
export function loopSource(iterable: Value, kind: Seen): Value {
  return kind === Seen.Other ? iterate(iterable) : kind === Seen.Ints ? (iterable as PyRange).stop : iterable;
}

/** The second of a loop's two slots. */
export function loopPosition(iterable: Value, kind: Seen): Value | undefined {
  return kind === Seen.Other ? undefined : kind === Seen.Ints ? (iterable as PyRange).start : 0;
}

/** The items of a tuple or a list that is to be unpacked. */
export function notedItems(routine: Routine, pc: number, value: Value): readonly Value[] | undefined {
  const isTuple = value instanceof PyTuple && value.shape.type === tupleType;
  if (!isTuple && !(value instanceof PyList && value.shape.type === listType)) return undefined;
  routine.feedback[pc] |= isTuple ? Seen.Tuple : Seen.List;
  return (value as PyList).items;
}

/** The next item of the loop whose slots end at `sp`. Resumable. */
export function notedAdvance(routine: Routine, pc: number, slots: Slots, sp: number): Value | undefined {
  const source = slots[sp - 2] as Value;
  const position = slots[sp - 1] as number | undefined;
  if (position === undefined) {
    noteOther(routine, pc, (source as PyIterator).shape === undefined ? null : source);
    return (source as PyIterator).advance();
  }
  slots[sp - 1] = position + 1;
  if (typeof source === "number") {
    routine.feedback[pc] |= Seen.Ints;
    return position < source ? position : undefined;
  }
  routine.feedback[pc] |= source instanceof PyList ? Seen.List : Seen.Tuple;
  const items = (source as PyList).items;
  return position < items.length ? items[position] : undefined;
}

function iterateToUnpack(value: Value): PyIterator {
  try {
    return iterate(value);
  } catch (error) {
    if (isError(error, typeErrorType) && !isIterable(value))
      throw typeError(`cannot unpack non-iterable ${typeName(value)} object`);
    throw error;
  }
}

/** Adds items until there are `most` or no more. If it is set aside, its outcome is a tuple of what `finish` gives. */
function take(items: Value[], iterator: PyIterator, most: number, finish: (items: Value[]) => Value[]): Value[] {
  try {
    for (let item; items.length < most && (item = iterator.advance()) !== undefined;) checkItemCount(items.push(item));
  } catch (thrown) {
    throw resumeWith(thrown, (late) =>
      newTuple(late === undefined ? finish(items) : (items.push(late), take(items, iterator, most, finish))),
    );
  }
  return finish(items);
}

/** Exactly `count` items. The caller must not change or keep the array. Resumable, as `take` is. */
export function unpack(value: Value, count: number): readonly Value[] {
  const type = typeOf(value);
  const isSequence = type === tupleType || type === listType;
  return isSequence && (value as PyList).items.length === count
    ? (value as PyList).items
    : unpackIterable(value, count);
}

function unpackIterable(value: Value, count: number): Value[] {
  return take([], iterateToUnpack(value), count + 1, (items) => {
    if (items.length === count) return items;
    if (items.length < count) throw valueError(`not enough values to unpack (expected ${count}, got ${items.length})`);
    const type = typeOf(value);
    const isSequence = type === tupleType || type === listType;
    const size = isSequence ? (value as PyList).items.length : type === dictType ? (value as PyDict).size : 0;
    throw valueError(`too many values to unpack (expected ${count}${size > count ? `, got ${size}` : ""})`);
  });
}

/** The values for `a, *b, c = value`; `arg` is UNPACK_EX's. Resumable, as `take` is. */
export function unpackStarred(value: Value, arg: number): readonly Value[] {
  const before = arg & 0xff;
  const after = arg >> 8;
  const split = (items: Value[]): Value[] => {
    if (items.length < before + after)
      throw valueError(`not enough values to unpack (expected at least ${before + after}, got ${items.length})`);
    return [
      ...items.slice(0, before),
      new PyList(items.slice(before, items.length - after)),
      ...items.slice(items.length - after),
    ];
  };
  const isSequence = typeOf(value) === listType || typeOf(value) === tupleType;
  return isSequence ? split(toArray(value)) : take([], iterateToUnpack(value), Infinity, split);
}
