/** Growing, cutting and copying arrays. Positions count items, and have been checked. */
import { noteAllocation } from "../../objects/lifetime/heap.ts";
import { type ItemType, PyArray, type Store } from "../../objects/buffer/array.ts";
import { MAX_BYTES_LENGTH } from "../../objects/bytes/builder.ts";
import { memoryError, valueError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import type { SliceIndices } from "../../objects/slice/indices.ts";
import { convertItem, storeItem } from "./items.ts";

function allocate(item: ItemType, count: number): Store {
  if (count * item.size > MAX_BYTES_LENGTH) throw memoryError();
  noteAllocation(count * item.size);
  return new item.Store(count * item.lanes);
}

export const newArray = (item: ItemType, count = 0): PyArray => new PyArray(item, allocate(item, count));

/** The elements in use, not copied. */
export const contents = (array: PyArray): Store => array.store.subarray(0, array.length * array.item.lanes);

/** The items gained hold anything. */
export function resize(array: PyArray, length: number): void {
  if (length === array.length) return;
  array.beforeResize("cannot resize an array that is exporting buffers");
  const { item, store } = array;
  const capacity = store.length / item.lanes;
  if (length > capacity) {
    const roomy = Math.min(capacity + (capacity >>> 1) + 8, Math.floor(MAX_BYTES_LENGTH / item.size));
    (array.store = allocate(item, Math.max(length, roomy))).set(store);
  } else if (length < array.length && capacity > 256 && length < capacity / 4) {
    array.store = store.slice(0, length * item.lanes);
  }
  array.length = length;
}

/** Makes the items from `start` up to `end` into `count` items that hold anything. */
export function makeRoom(array: PyArray, start: number, end: number, count: number): void {
  const { length, item } = array;
  const growth = count - (end - start);
  if (growth > 0) resize(array, length + growth);
  else if (growth < 0) array.beforeResize("cannot resize an array that is exporting buffers");
  if (growth !== 0 && end < length)
    array.store.copyWithin((end + growth) * item.lanes, end * item.lanes, length * item.lanes);
  if (growth < 0) resize(array, length + growth);
}

export function append(array: PyArray, item: Value): Resumable<void> {
  const value = wait(convertItem(array.item, item));
  resize(array, array.length + 1);
  storeItem(array, array.length - 1, value);
}

/** `elements` are what the array's store holds, and may be part of it. */
export function appendElements(array: PyArray, elements: Store): void {
  const { length, item } = array;
  resize(array, length + elements.length / item.lanes);
  array.store.set(elements, length * item.lanes);
}

export function appendBytes(array: PyArray, data: Uint8Array): void {
  const { length, item } = array;
  if (data.length % item.size !== 0) throw valueError("bytes length not a multiple of item size");
  resize(array, length + data.length / item.size);
  array.bytes().set(data, length * item.size);
}

export function copyItem(to: PyArray, toIndex: number, from: PyArray, fromIndex: number): void {
  const { lanes } = to.item;
  for (let lane = 0; lane < lanes; lane++) to.store[toIndex * lanes + lane] = from.store[fromIndex * lanes + lane];
}

export function copyOf(array: PyArray, start = 0, count = array.length): PyArray {
  const { item } = array;
  return new PyArray(item, array.store.slice(start * item.lanes, (start + count) * item.lanes));
}

export function sliceOf(array: PyArray, { start, step, count }: SliceIndices): PyArray {
  if (step === 1) return copyOf(array, start, count);
  const slice = newArray(array.item, count);
  for (let i = 0; i < count; i++) copyItem(slice, i, array, start + i * step);
  return slice;
}

export function deleteSlice(array: PyArray, { start, step, count }: SliceIndices): void {
  if (count === 0) return;
  if (step === 1) return makeRoom(array, start, start + count, 0);
  array.beforeResize("cannot resize an array that is exporting buffers");
  const first = step > 0 ? start : start + (count - 1) * step;
  const last = first + (count - 1) * Math.abs(step);
  let kept = first;
  for (let i = first; i < array.length; i++)
    if (i > last || (i - first) % step !== 0) copyItem(array, kept++, array, i);
  resize(array, kept);
}

export function repeatInPlace(array: PyArray, times: number): PyArray {
  const unit = array.length * array.item.lanes;
  resize(array, times > 0 ? array.length * times : 0);
  const total = array.length * array.item.lanes;
  for (let done = unit; done < total; done *= 2) array.store.copyWithin(done, 0, Math.min(done, total - done));
  return array;
}

/** Reverses each run of `size` bytes. */
export function swapBytes(data: Uint8Array, size: number): void {
  for (let at = 0; at < data.length; at += size) {
    for (let low = at, high = at + size - 1; low < high; low++, high--)
      [data[low], data[high]] = [data[high], data[low]];
  }
}
