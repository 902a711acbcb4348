/** What lists and tuples do alike that may run Python code: searching, comparing, showing and slicing. */
import { noteAllocation } from "../lifetime/heap.ts";
import { typeError } from "../model/errors.ts";
import { typeName, type Value } from "../model/object.ts";
import { checkTextSize } from "../model/state.ts";
import type { PySlice } from "../model/values.ts";
import { compare, compareOrdered, Comparison, sameOrEqual } from "../protocol/compare.ts";
import { repr } from "../protocol/display.ts";
import { hasIndex, toSize } from "../protocol/number.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { sliceIndices } from "../slice/indices.ts";
import { MAX_ITEMS } from "./arrays.ts";

/** Code that compares items reads `items` anew each time, because `__eq__` may change a list. */
export interface Sequence {
  readonly items: readonly Value[];
}

/** The right operand of a sequence's `*`. */
export function repetitions(count: Value): Resumable<number> {
  if (!hasIndex(count)) throw typeError(`can't multiply sequence by non-int of type '${typeName(count)}'`);
  return Math.max(0, wait(toSize(count)));
}

export function sliceItems(items: readonly Value[], slice: PySlice): Resumable<Value[]> {
  const { start, step, count } = wait(sliceIndices(slice, items.length));
  noteAllocation(count * 8);
  if (step === 1) return items.slice(start, start + count);
  if (step === -1) return reversed(items.slice(start + 1 - count, start + 1));
  // A copy is the quickest way to a packed array of just the right size.
  const selected = items.slice(0, count);
  for (let i = 0, at = start; i < count; i++, at += step) selected[i] = items[at];
  return selected;
}

/** The position of the first item equal to `value` from `start` up to `stop`, or -1. */
export function findItem(sequence: Sequence, value: Value, start: number, stop: number): Resumable<number> {
  for (let i = start; i < stop && i < sequence.items.length; i++) {
    const item = sequence.items[i];
    if (typeof item === "number" && typeof value === "number") {
      if (item === value) return i;
    } else if (typeof item === "string" && typeof value === "string") {
      if (item === value) return i;
    } else if (wait(sameOrEqual(item, value))) return i;
  }
  return -1;
}

/** `findItem`, with bounds as `index` takes them. */
export function indexOfItem(sequence: Sequence, value: Value, start: number, stop: number): Resumable<number> {
  const length = sequence.items.length;
  return findItem(sequence, value, start < 0 ? Math.max(0, start + length) : start, stop < 0 ? stop + length : stop);
}

export function hasItem(sequence: Sequence, value: Value): Resumable<boolean> {
  return wait(findItem(sequence, value, 0, MAX_ITEMS)) >= 0;
}

export function countItems(sequence: Sequence, value: Value): Resumable<number> {
  let count = 0;
  for (let at = -1; (at = wait(findItem(sequence, value, at + 1, MAX_ITEMS))) >= 0;) count++;
  return count;
}

/** The first pair of items that differ decides, and failing that the lengths. */
export function compareItems(a: Sequence, b: Sequence, comparison: Comparison): Resumable {
  const isEquality = comparison === Comparison.Eq || comparison === Comparison.Ne;
  let i = 0;
  while (i < a.items.length && i < b.items.length && wait(sameOrEqual(a.items[i], b.items[i]))) i++;
  if (i >= a.items.length || i >= b.items.length) return compareOrdered(a.items.length, b.items.length, comparison);
  return isEquality ? comparison === Comparison.Ne : compare(a.items[i], b.items[i], comparison);
}

export function joinReprs(sequence: Sequence): Resumable<string> {
  let text = "";
  for (let i = 0; i < sequence.items.length; i++)
    checkTextSize((text += (i > 0 ? ", " : "") + wait(repr(sequence.items[i]))).length);
  return text;
}

function reversed(items: Value[]): Value[] {
  for (let low = 0, high = items.length - 1; low < high; low++, high--) {
    const item = items[low];
    items[low] = items[high];
    items[high] = item;
  }
  return items;
}
