/** Turning slices, subscripts and `start` and `stop` arguments into positions in a sequence. */
import { intAdd } from "../int/arithmetic.ts";
import { defineConverter } from "../model/converter-table.ts";
import { indexErrorType, typeError, valueError } from "../model/errors.ts";
import { type Int, typeName, type Value } from "../model/object.ts";
import { PySlice } from "../model/values.ts";
import { hasIndex, toIndex, toSize } from "../protocol/number.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

export interface SliceIndices {
  readonly start: number;
  readonly stop: number;
  readonly step: number;
  /** How many items the slice selects. */
  readonly count: number;
}

/** One part of a slice, of any size. */
export function sliceInt(value: Value): Resumable<Int> {
  if (!hasIndex(value)) throw typeError("slice indices must be integers or None or have an __index__ method");
  return toIndex(value);
}

/** One part of a slice. An int too large for a number is clamped, since no sequence is that long. */
export function toBound(value: Value): Resumable<number> {
  if (typeof value === "number") return value;
  const index = wait(sliceInt(value));
  if (typeof index === "number") return index;
  return index < 0n ? -Number.MAX_SAFE_INTEGER : Number.MAX_SAFE_INTEGER;
}
defineConverter("bound", (value) => {
  if (!hasIndex(value)) throw typeError("slice indices must be integers or have an __index__ method");
  return toBound(value);
});

/** Counts a negative bound from the end, and keeps the result between 0 and `length`. */
export function clampBound(bound: number, length: number): number {
  if (bound >= 0) return bound > length ? length : bound;
  return bound + length < 0 ? 0 : bound + length;
}

function clampBackwards(bound: number, length: number): number {
  if (bound >= 0) return bound >= length ? length - 1 : bound;
  return bound + length < 0 ? -1 : bound + length;
}

export function sliceIndices(slice: PySlice, length: number): Resumable<SliceIndices> {
  const step = slice.step === null ? 1 : wait(toBound(slice.step));
  if (step > 0) {
    const start = slice.start === null ? 0 : clampBound(wait(toBound(slice.start)), length);
    const stop = slice.stop === null ? length : clampBound(wait(toBound(slice.stop)), length);
    const count = stop <= start ? 0 : step === 1 ? stop - start : Math.floor((stop - start - 1) / step) + 1;
    return { start, stop, step, count };
  }
  if (step === 0) throw valueError("slice step cannot be zero");
  const start = slice.start === null ? length - 1 : clampBackwards(wait(toBound(slice.start)), length);
  const stop = slice.stop === null ? -1 : clampBackwards(wait(toBound(slice.stop)), length);
  return {
    start,
    stop,
    step,
    count: start <= stop ? 0 : step === -1 ? start - stop : Math.floor((start - stop - 1) / -step) + 1,
  };
}

/** `sliceIndices` for a length of any size. */
export function exactIndices(slice: PySlice, length: Int): Resumable<[start: Int, stop: Int, step: Int]> {
  const step = slice.step === null ? 1 : wait(sliceInt(slice.step));
  if (step === 0) throw valueError("slice step cannot be zero");
  const lowest = step < 0 ? -1 : 0;
  const highest = intAdd(length, lowest);
  const clamp = (part: Value, fallback: Int): Resumable<Int> => {
    if (part === null) return fallback;
    const index = wait(sliceInt(part));
    const position = index < 0 ? intAdd(index, length) : index;
    return position < lowest ? lowest : position > highest ? highest : position;
  };
  return [
    wait(clamp(slice.start, step < 0 ? highest : lowest)),
    wait(clamp(slice.stop, step < 0 ? lowest : highest)),
    step,
  ];
}

function isPlain(part: Value): boolean {
  return part === null || typeof part === "number";
}

/** The slice with every `__index__` called. Those may resize a mutable sequence, so measure it afterwards. */
export function plainSlice(slice: PySlice): Resumable<PySlice> {
  if (isPlain(slice.start) && isPlain(slice.stop) && isPlain(slice.step)) return slice;
  const step = slice.step === null ? null : wait(toBound(slice.step));
  const start = slice.start === null ? null : wait(toBound(slice.start));
  return new PySlice(start, slice.stop === null ? null : wait(toBound(slice.stop)), step);
}

/** A subscript that is not a slice, still negative if it counts from the end. `kind` names the sequence. */
export function subscriptIndex(key: Value, kind: string): Resumable<number> {
  if (typeof key === "number") return key;
  if (!hasIndex(key)) throw typeError(`${kind} indices must be integers or slices, not ${typeName(key)}`);
  return toSize(key, indexErrorType);
}
