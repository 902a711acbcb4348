/** `list.sort`: computing keys, choosing the cheapest way to compare them, and applying the order found. */
import { valueError } from "../model/errors.ts";
import type { Value } from "../model/object.ts";
import { floatType, PyFloat, type PyList, PyTuple, tupleType } from "../model/values.ts";
import { call1 } from "../protocol/call.ts";
import { lessThan, sameOrEqual } from "../protocol/compare.ts";
import { Ordering } from "./ordering.ts";

/** From this size, a typed array repays what it costs to make. */
const NATIVE_SORT_SIZE = 200;

function isExactTuple(value: Value): value is PyTuple {
  return value instanceof PyTuple && value.shape === tupleType.rootShape;
}

function isExactFloat(value: Value): value is PyFloat {
  return value instanceof PyFloat && value.shape === floatType.rootShape;
}

function tuplePrecedes(a: readonly Value[], b: readonly Value[]): boolean {
  const shared = a.length < b.length ? a.length : b.length;
  for (let i = 0; i < shared; i++) {
    const x = a[i];
    const y = b[i];
    if (typeof x === "number" && typeof y === "number") {
      if (x !== y) return x < y;
    } else if (typeof x === "string" && typeof y === "string") {
      if (x !== y) return x < y;
    } else if (isExactFloat(x) && isExactFloat(y)) {
      if (x !== y && x.value !== y.value) return x.value < y.value;
    } else if (!sameOrEqual(x, y)) return precedes(x, y);
  }
  return a.length < b.length;
}

/** `a < b`, without a lookup for the kinds of value that are usually put in order. */
export function precedes(a: Value, b: Value): boolean {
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
  protected less(a: number, b: number): boolean {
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

function orderingOf(keys: readonly Value[]): Ordering<Value> {
  const numbers = asNumbers(keys);
  if (numbers !== null) return new NumberOrdering(numbers);
  return keys.every((key) => typeof key === "string") ? new TextOrdering(keys) : new ValueOrdering(keys);
}

/** Equal ints cannot be told apart, so any sort of them is stable. Declines what a merge sort does in few passes. */
function sortSmallInts(items: Value[]): boolean {
  const count = items.length;
  let turns = 0;
  let wasFalling = false;
  let previous = 0;
  for (let i = 0; i < count; i++) {
    const item = items[i];
    if (typeof item !== "number" || (item | 0) !== item) return false;
    if (item < previous !== wasFalling) {
      wasFalling = !wasFalling;
      turns++;
    }
    previous = item;
  }
  if (turns < 16) return false;
  let from = new Int32Array(items as number[]);
  let to = new Int32Array(count);
  const starts = new Int32Array(256);
  // A radix sort, least significant byte first. Flipping the sign bit puts negative numbers first.
  for (let shift = 0; shift < 32; shift += 8) {
    starts.fill(0);
    for (let i = 0; i < count; i++) starts[((from[i] ^ 0x80000000) >>> shift) & 255]++;
    if (starts.includes(count)) continue;
    for (let digit = 0, total = 0; digit < 256; digit++) {
      total += starts[digit];
      starts[digit] = total - starts[digit];
    }
    for (let i = 0; i < count; i++) to[starts[((from[i] ^ 0x80000000) >>> shift) & 255]++] = from[i];
    [from, to] = [to, from];
  }
  for (let i = 0; i < count; i++) items[i] = from[i];
  return true;
}

/** Sorts in place, or raises and leaves `items` as it was. */
export function sortItems(items: Value[], key: Value, reverse: boolean): void {
  if (key === null && items.length >= NATIVE_SORT_SIZE && sortSmallInts(items)) {
    if (reverse) items.reverse();
    return;
  }
  const original = items.slice();
  let keys = original;
  if (key !== null) {
    keys = [];
    for (let i = 0; i < original.length; i++) keys.push(call1(key, original[i]));
  }
  if (items.length < 2) return;
  const order = orderingOf(keys).sort(reverse);
  for (let i = 0; i < order.length; i++) items[i] = original[order[i]];
}

/** The list looks empty to the key function and to comparisons, which must leave it so. */
export function sortList(list: PyList, key: Value, reverse: boolean): void {
  const items = list.items;
  const standIn: Value[] = (list.items = []);
  let wasChanged: boolean;
  try {
    sortItems(items, key, reverse);
  } finally {
    wasChanged = list.items !== standIn || standIn.length > 0;
    list.items = items;
  }
  if (wasChanged) throw valueError("list modified during sort");
}
