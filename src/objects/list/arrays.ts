/** What lists and tuples do alike with their arrays. Every array made here is packed, which engines index fastest. */
import { checkHeap, noteAllocation, noteGrowth } from "../lifetime/heap.ts";
import { memoryError } from "../model/errors.ts";
import type { Value } from "../model/object.ts";

/** V8 ends the process when an array must grow past 2**27 items, and it grows by half at a time. */
export const MAX_ITEMS = 80_000_000;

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
