/** `list.sort`: computing keys, choosing the cheapest way to compare them, and applying the order found. */
import { valueError } from "../model/errors.ts";
import type { Value } from "../model/object.ts";
import { floatType, PyFloat, type PyList, PyTuple, tupleType } from "../model/values.ts";
import { call1 } from "../protocol/call.ts";
import { lessThan, sameOrEqual } from "../protocol/compare.ts";
import { Leads } from "./leads.ts";
import { Ordering } from "./ordering.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { tick } from "../protocol/ticks.ts";

/** From this size, a radix sort repays what its arrays cost to make. */
const RADIX_SIZE = 300;
/** Up to this size, a list of ints or of strs is sorted where it stands. */
const INSERTION_SIZE = 16;

function isExactTuple(value: Value): value is PyTuple {
  return value instanceof PyTuple && value.shape === tupleType.rootShape;
}

function isExactFloat(value: Value): value is PyFloat {
  return value instanceof PyFloat && value.shape === floatType.rootShape;
}

function tuplePrecedes(a: readonly Value[], b: readonly Value[]): Resumable<boolean> {
  const shared = a.length < b.length ? a.length : b.length;
  for (let i = 0; i < shared; i++) {
    const x = a[i];
    const y = b[i];
    if (typeof x === "number" && typeof y === "number") {
      if (x !== y) return x < y;
    } else if (typeof x === "string" && typeof y === "string") {
      if (x !== y) return x < y;
    } else if (typeof x === "boolean" && typeof y === "boolean") {
      if (x !== y) return y;
    } else if (isExactFloat(x) && isExactFloat(y)) {
      if (x !== y && x.value !== y.value) return x.value < y.value;
    } else if (!wait(sameOrEqual(x, y))) return precedes(x, y);
  }
  return a.length < b.length;
}

/** `a < b`, without a lookup for the kinds of value that are usually put in order. */
export function precedes(a: Value, b: Value): Resumable<boolean> {
  if (typeof a === "number" && typeof b === "number") return a < b;
  if (typeof a === "string" && typeof b === "string") return a < b;
  if (isExactTuple(a) && isExactTuple(b)) return tuplePrecedes(a.items, b.items);
  return isExactFloat(a) && isExactFloat(b) ? a.value < b.value : lessThan(a, b);
}

class NumberOrdering extends Ordering<number> {
  protected less(a: number, b: number): boolean {
    return this.keys[a] < this.keys[b];
  }
}

class TextOrdering extends Ordering<string> {
  protected less(a: number, b: number): boolean {
    return this.keys[a] < this.keys[b];
  }
}

class ValueOrdering extends Ordering<Value> {
  protected less(a: number, b: number): Resumable<boolean> {
    return precedes(this.keys[a], this.keys[b]);
  }
}

/** The keys unboxed, if each is an int or a float. */
function asNumbers(keys: readonly Value[]): number[] | null {
  const numbers: number[] = [];
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i];
    if (typeof key === "number") numbers.push(key);
    else if (isExactFloat(key)) numbers.push(key.value);
    else return null;
  }
  return numbers;
}

function orderingOf(keys: readonly Value[], order: number[]): Ordering<Value> {
  const numbers = asNumbers(keys);
  if (numbers !== null) return new NumberOrdering(numbers, order);
  return keys.every((key) => typeof key === "string") ? new TextOrdering(keys, order) : new ValueOrdering(keys, order);
}

/** The positions of the keys, in sorted order. Equal keys keep theirs, even with `reverse`. */
function sortedPositions(keys: readonly Value[], reverse: boolean): Resumable<number[]> {
  const count = keys.length;
  const order: number[] = new Array(count);
  for (let i = 0; i < count; i++) order[i] = reverse ? count - 1 - i : i;
  const leads = count < RADIX_SIZE ? null : Leads.of(keys);
  if (leads === null) wait(orderingOf(keys, order).sort(0, count));
  else leads.sort(order);
  if (leads !== null && !leads.isExact) {
    const ties = orderingOf(keys, order);
    for (let start = 0, end = 1; start < count; start = end++) {
      while (end < count && leads.areSame(order[start], order[end])) end++;
      if (end - start > 1) wait(ties.sort(start, end));
    }
  }
  return reverse ? order.reverse() : order;
}

/** Declines unless the items are all ints or all strs, where equal ones cannot be told apart. */
function sortFewPrimitives(items: Value[], reverse: boolean): boolean {
  const isText = typeof items[0] === "string";
  for (let i = 0; i < items.length; i++)
    if (isText ? typeof items[i] !== "string" : typeof items[i] !== "number") return false;
  for (let i = 1; i < items.length; i++) {
    const item = items[i];
    let at = i;
    for (; at > 0 && item! < items[at - 1]! !== reverse; at--) items[at] = items[at - 1];
    items[at] = item;
  }
  return true;
}

/** Sorts in place, or raises and leaves `items` as it was. */
export function sortItems(items: Value[], key: Value = null, reverse = false): Resumable<void> {
  if (key === null && items.length <= INSERTION_SIZE && sortFewPrimitives(items, reverse)) return;
  const original = items.slice();
  const keys = key === null ? original : wait(keysOf(original, key));
  if (items.length < 2) return;
  const order = wait(sortedPositions(keys, reverse));
  for (let i = 0; i < order.length; i++) items[i] = original[order[i]];
}

function keysOf(items: readonly Value[], key: Value): Resumable<Value[]> {
  const keys = items.slice();
  for (let i = 0; i < keys.length; i++) {
    wait(tick());
    keys[i] = wait(call1(key, keys[i]));
  }
  return keys;
}

/** Notices an item being added, even if it is taken out again. */
class WriteWatcher implements ProxyHandler<Value[]> {
  wasWritten = false;

  set(items: Value[], name: string | symbol, value: unknown): boolean {
    this.wasWritten ||= name !== "length";
    return Reflect.set(items, name, value);
  }
}

/** The list looks empty to the key function and to comparisons, which must leave it so. */
export function sortList(list: PyList, key: Value, reverse: boolean): Resumable<null> {
  const items = list.items;
  const watcher = new WriteWatcher();
  const placeholder = (list.items = new Proxy<Value[]>([], watcher));
  let wasChanged: boolean;
  try {
    wait(sortItems(items, key, reverse));
  } finally {
    wasChanged = list.items !== placeholder || watcher.wasWritten;
    list.items = items;
  }
  if (wasChanged) throw valueError("list modified during sort");
  return null;
}
