/** What lists and tuples do alike with their arrays. Every array made here is packed, which engines index fastest. */
import { checkHeap, noteAllocation, noteGrowth } from "../lifetime/heap.ts";
import { memoryError, typeError } from "../model/errors.ts";
import { typeName, type Value } from "../model/object.ts";
import { checkTextSize } from "../model/state.ts";
import type { PySlice } from "../model/values.ts";
import { compare, compareOrdered, Comparison, sameOrEqual } from "../protocol/compare.ts";
import { repr } from "../protocol/display.ts";
import { hasIndex, toSize } from "../protocol/number.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { sliceIndices } from "../slice/indices.ts";

/** V8 ends the process when an array must grow past 2**27 items, and it grows by half at a time. */
export const MAX_ITEMS = 80_000_000;

/** Code that compares items reads `items` anew each time, because `__eq__` may change a list. */
export interface Sequence {
  readonly items: readonly Value[];
}

/** For an array that grows an item at a time. */
export function checkItemCount(count: number): void {
  if (count > MAX_ITEMS) throw memoryError();
  if ((count & 0x3fff) !== 0 || count === 0) return;
  checkHeap();
  noteGrowth();
}

/** For an array that is made, or gains `added` items, all at once. */
export function reserveItems(count: number, added = count): void {
  if (count > MAX_ITEMS) throw memoryError();
  noteAllocation(added * 8);
}

export function concatenateItems(a: readonly Value[], b: readonly Value[]): Value[] {
  reserveItems(a.length + b.length);
  if (b.length > 16) return a.concat(b);
  // `concat` has a high fixed cost.
  const joined = a.length > 16 ? a.concat(b) : [];
  if (joined.length > 0) return joined;
  for (let i = 0; i < a.length; i++) joined.push(a[i]);
  for (let i = 0; i < b.length; i++) joined.push(b[i]);
  return joined;
}

/** `extra` may be `items` itself. */
export function appendItems(items: Value[], extra: readonly Value[]): void {
  const count = extra.length;
  reserveItems(items.length + count, count);
  for (let i = 0; i < count; i++) items.push(extra[i]);
}

/** The right operand of a sequence's `*`. */
export function repetitions(count: Value): Resumable<number> {
  if (!hasIndex(count)) throw typeError(`can't multiply sequence by non-int of type '${typeName(count)}'`);
  return Math.max(0, wait(toSize(count)));
}

export function repeatItems<T>(items: readonly T[], times: number): T[] {
  const total = items.length * times;
  reserveItems(total);
  let repeated: T[] = [];
  while (repeated.length < total && repeated.length < 64) {
    for (let i = 0; i < items.length; i++) repeated.push(items[i]);
  }
  while (repeated.length * 2 <= total && total > 0) repeated = repeated.concat(repeated);
  return repeated.length === total ? repeated : repeated.concat(repeated.slice(0, total - repeated.length));
}

/** The slots of a hash table or a ring, each undefined. The array has holes, so it must not become a list's. */
export function emptySlots(count: number): (Value | undefined)[] {
  // V8 makes a longer `new Array` a hash table.
  if (count > 2 ** 25) return repeatItems([undefined], count);
  const slots: (Value | undefined)[] = new Array(count);
  // Otherwise the engine would take it for an array of numbers, and convert it later.
  slots[0] = undefined;
  return slots;
}

function reversed(items: Value[]): Value[] {
  for (let low = 0, high = items.length - 1; low < high; low++, high--) {
    const item = items[low];
    items[low] = items[high];
    items[high] = item;
  }
  return items;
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
