/** `tuple`. C fills a new one without a call, so its items are read when Python first sees it. */
import { type PyType, type Value, withType } from "../../objects/model/object.ts";
import { PyTuple, tupleType } from "../../objects/model/values.ts";
import { lookup } from "../../objects/protocol/lookup.ts";
import { countOf, known, newObject, sizeFieldOf } from "../heap.ts";
import { newReference, valueAt } from "../links.ts";
import { readWord, WORD, writeWord } from "../memory.ts";
import { type Address, native } from "../native.ts";
import { defineLayout } from "./layout.ts";

const HASH = 24;
export const TUPLE_ITEMS = 32;

export const tupleItemAt = (tuple: Address, index: number): Address => readWord(tuple + TUPLE_ITEMS + index * WORD);

/** With `isLast` their holder is about to be freed, and so is any item that nothing else holds. */
export function readItems(array: Address, count: number, isLast = false): Value[] {
  const items: Value[] = [];
  for (let i = 0; i < count; i++) {
    const item = readWord(array + i * WORD);
    items.push(item === 0 ? null : valueAt(item, isLast && countOf(item) === 1));
  }
  return items;
}

export const readTupleItems = (tuple: Address, isLast = false): Value[] =>
  readItems(tuple + TUPLE_ITEMS, sizeFieldOf(tuple), isLast);

export function writeItems(array: Address, items: readonly Value[]): void {
  for (let i = 0; i < items.length; i++) writeWord(array + i * WORD, newReference(items[i]));
}

/** A tuple that only C knows of. It takes over the references that `fill` puts in it. */
export function newRawTuple(count: number, fill: (array: Address) => void): Address {
  if (count === 0) return native.addon.emptyTuple;
  const tuple = newObject(known.tuple, TUPLE_ITEMS + count * WORD);
  writeWord(tuple + 2 * WORD, count);
  writeWord(tuple + HASH, -1);
  fill(tuple + TUPLE_ITEMS);
  return tuple;
}

export const tupleReference = (items: readonly Value[]): Address =>
  newRawTuple(items.length, (array) => writeItems(array, items));

/** A named tuple of C's kind may have more fields than items. */
export const fieldCount = (type: PyType): number => (type.isHeap ? 0 : ((lookup(type, "n_fields") ?? 0) as number));

defineLayout<PyTuple>(tupleType, {
  size: TUPLE_ITEMS,
  itemSize: WORD,
  destructor: "tupleDealloc",
  count: ({ items, shape }) =>
    shape.type === tupleType ? items.length : Math.max(items.length, fieldCount(shape.type)),
  write({ items, more, shape }, address, link) {
    writeItems(address + TUPLE_ITEMS, items);
    writeWord(address + 2 * WORD, items.length);
    writeWord(address + HASH, -1);
    if (shape.type.isHeap) return;
    more?.forEach((field, i) => writeWord(address + TUPLE_ITEMS + (items.length + i) * WORD, link.keep(field)));
  },
  read(address, type) {
    const tuple = withType(new PyTuple(readTupleItems(address)), type);
    const { length } = tuple.items;
    if (fieldCount(type) > 0) tuple.more = readItems(address + TUPLE_ITEMS + length * WORD, fieldCount(type) - length);
    return tuple;
  },
  isUnfinished: (address) =>
    sizeFieldOf(address) > 0 && (tupleItemAt(address, 0) === 0 || tupleItemAt(address, sizeFieldOf(address) - 1) === 0),
  reread(tuple, address) {
    readTupleItems(address).forEach((item, i) => ((tuple.items as Value[])[i] = item));
    tuple.knownHash = 0;
  },
});
