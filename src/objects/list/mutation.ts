/** Growing and shrinking a list. */
import { lengthHint } from "../iterators/length-hint.ts";
import { indexError, memoryError, typeError, valueError } from "../model/errors.ts";
import { typeOf, type Value } from "../model/object.ts";
import { listType, type PyList, PyRange, PySlice, tupleType } from "../model/values.ts";
import { drainInto, isIterable, iterate, toArray } from "../protocol/iteration.ts";
import { rangeItems } from "../range/arithmetic.ts";
import { clampBound, plainSlice, sliceIndices, subscriptIndex } from "../slice/indices.ts";
import { appendItems, checkItemCount, MAX_ITEMS } from "./arrays.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

/** Up to this many items, a loop moves them faster than the engine's `splice` starts. */
const SHORT_MOVE = 24;

export function append(list: PyList, item: Value): void {
  if (list.items.push(item) <= MAX_ITEMS) return;
  list.items.pop();
  throw memoryError();
}

/** `list.extend(iterable)`, which then returns `result`. */
export function extend(list: PyList, iterable: Value, isNew = false): Resumable<PyList> {
  const type = typeOf(iterable);
  if (type === listType || type === tupleType || iterable === list) {
    const extra = (iterable as PyList).items;
    if (list.items.length === 0 && extra.length > 0) list.replaceItems(extra.slice());
    else appendItems(list.items, extra);
  } else if (iterable instanceof PyRange) {
    if (list.items.length === 0) list.replaceItems(rangeItems(iterable));
    else appendItems(list.items, rangeItems(iterable));
  } else {
    const iterator = wait(iterate(iterable));
    // The hint saves nothing here, but a class can see that it is asked for, and its errors get through.
    if (type.isHeap) wait(lengthHint(iterable, 0));
    // A list that is being made is out of the iterator's reach, so its array stays the same.
    if (isNew) wait(drainInto(list.items, iterator));
    else for (let item; (item = wait(iterator.next())) !== undefined;) append(list, item);
  }
  return list;
}

export function insert(list: PyList, index: number, item: Value): void {
  const items = list.items;
  const length = items.length;
  checkItemCount(length + 1);
  const position = index < 0 ? Math.max(0, index + length) : Math.min(index, length);
  if (length - position > SHORT_MOVE) return void items.splice(position, 0, item);
  items.push(item);
  for (let at = length; at > position; at--) items[at] = items[at - 1];
  items[position] = item;
}

export function removeAt(items: Value[], position: number): Value {
  const last = items.length - 1;
  if (last - position > SHORT_MOVE) return position === 0 ? items.shift()! : items.splice(position, 1)[0];
  const item = items[position];
  for (let at = position; at < last; at++) items[at] = items[at + 1];
  items.pop();
  return item;
}

export function pop(list: PyList, index: number): Value {
  const items = list.items;
  if (items.length === 0) throw indexError("pop from empty list");
  if (index === -1) return items.pop()!;
  const position = index < 0 ? index + items.length : index;
  if (position < 0 || position >= items.length) throw indexError("pop index out of range");
  return removeAt(items, position);
}

function assignedPosition(list: PyList, key: Value): Resumable<number> {
  const index = wait(subscriptIndex(key, "list"));
  const position = index < 0 ? index + list.items.length : index;
  if (position < 0 || position >= list.items.length) throw indexError("list assignment index out of range");
  return position;
}

function replaceRange(items: Value[], start: number, count: number, source: readonly Value[]): void {
  const length = items.length;
  const growth = source.length - count;
  if (growth > 0) {
    checkItemCount(length + growth);
    for (let i = 0; i < growth; i++) items.push(source[0]);
    for (let at = length - 1; at >= start + count; at--) items[at + growth] = items[at];
  } else if (growth < 0) {
    items.splice(start + source.length, -growth);
  }
  for (let i = 0; i < source.length; i++) items[start + i] = source[i];
}

/** `list[start:stop] = other`, for two different lists. */
export function assignRange({ items }: PyList, start: number, stop: number, other: PyList): void {
  const first = clampBound(start, items.length);
  replaceRange(items, first, Math.max(0, clampBound(stop, items.length) - first), other.items);
}

function assignSlice(list: PyList, key: PySlice, value: Value): Resumable<void> {
  const slice = wait(plainSlice(key));
  if (slice.step === 0) throw valueError("slice step cannot be zero");
  const type = typeOf(value);
  const isArray = type === listType || type === tupleType;
  if (!isArray && !isIterable(value)) throw typeError("must assign iterable to extended slice");
  const source = isArray && value !== list ? (value as PyList).items : wait(toArray(value));
  const items = list.items;
  const { start, step, count } = wait(sliceIndices(slice, items.length));
  if (step === 1) return replaceRange(items, start, count, source);
  if (source.length !== count)
    throw valueError(`attempt to assign sequence of size ${source.length} to extended slice of size ${count}`);
  for (let i = 0; i < count; i++) items[start + i * step] = source[i];
}

function deleteSlice(list: PyList, key: PySlice): Resumable<void> {
  const slice = wait(plainSlice(key));
  const items = list.items;
  const { start, step, count } = wait(sliceIndices(slice, items.length));
  if (count === 0) return;
  if (step === 1) return void items.splice(start, count);
  const lowest = step > 0 ? start : start + (count - 1) * step;
  let to = lowest;
  for (let at = lowest, doomed = lowest, left = count; at < items.length; at++) {
    if (at !== doomed) items[to++] = items[at];
    else if (--left > 0) doomed += Math.abs(step);
  }
  items.length = to;
}

export function assignSubscript(list: PyList, key: Value, value: Value): Resumable<void> {
  if (key instanceof PySlice) return assignSlice(list, key, value);
  const position = wait(assignedPosition(list, key));
  list.items[position] = value;
}

export function deleteSubscript(list: PyList, key: Value): Resumable<void> {
  if (key instanceof PySlice) return deleteSlice(list, key);
  const position = wait(assignedPosition(list, key));
  removeAt(list.items, position);
}
