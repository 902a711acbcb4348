/**
 * Unions, intersections and differences. Which operand is walked decides the order of the result and which of two
 * equal elements it holds, so each choice here is also CPython's.
 */
import { dictType, type PyDict } from "../dict/dict.ts";
import { typeOf, type Value } from "../model/object.ts";
import { listType, type PyIterator, type PyList, tupleType } from "../model/values.ts";
import { BATCH_SIZE, iterate } from "../protocol/iteration.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { elementHash, PySet } from "./set.ts";

/** Visits each item with its hash until `visit` returns true. Sets and dicts know the hashes already. */
function someElement(iterable: Value, visit: (key: Value, hash: number) => boolean | void): Resumable<boolean> {
  if (iterable instanceof PySet) return iterable.some(visit);
  if (typeOf(iterable) === dictType) {
    const dict = iterable as PyDict;
    for (let at = dict.first; at < dict.entries.length; at += 2) {
      const key = dict.entries[at];
      if (key !== undefined && visit(key, dict.hashAt(at))) return true;
    }
    return false;
  }
  const iterator = wait(iterate(iterable));
  for (let key; (key = wait(iterator.next())) !== undefined;) if (visit(key, elementHash(key))) return true;
  return false;
}

/** Adds every item, and returns `result`. */
export function updateSet(set: PySet, iterable: Value, isNew = false): Resumable<PySet> {
  const type = typeOf(iterable);
  if (iterable instanceof PySet) {
    set.merge(iterable);
  } else if (type === listType || type === tupleType) {
    const sequence = iterable as PyList;
    for (let i = 0; i < sequence.items.length; i++) set.add(sequence.items[i]);
  } else if (type === dictType) {
    set.reserve((iterable as PyDict).size);
    wait(someElement(iterable, (key, hash) => set.addWithHash(key, hash)));
  } else {
    const iterator = wait(iterate(iterable));
    for (let key; (key = isNew ? wait(nextIntoSet(iterator, set)) : wait(iterator.next())) !== undefined;) set.add(key);
  }
  return set;
}

/** `next`, which may first add numbers to a set that the iterator cannot see. */
export function nextIntoSet(iterator: PyIterator, set: PySet): Resumable<Value | undefined> {
  const items: Value[] = [];
  const item = wait(iterator.nextMany({ items, limit: BATCH_SIZE, takesObjects: false }));
  for (let i = 0; i < items.length; i++) set.add(items[i]);
  return item;
}

export function setOf(iterable: Value): Resumable<PySet> {
  const set = new PySet();
  wait(updateSet(set, iterable));
  return set;
}

export function intersection(set: PySet, other: Value): Resumable<PySet> {
  if (other === set) return setOf(set);
  const result = new PySet();
  if (other instanceof PySet) {
    if (other.size > set.size) result.addSelected(set, other, true);
    else result.addSelected(other, set, true);
  } else {
    wait(
      someElement(other, (key, hash) => {
        if (set.find(key, hash) < 0) return false;
        result.addWithHash(key, hash);
        return result.size >= set.size;
      }),
    );
  }
  return result;
}

export function removeAll(set: PySet, other: Value): Resumable<void> {
  if (other === set) return set.clear();
  const doomed = other instanceof PySet && other.size >> 3 > set.size ? wait(intersection(set, other)) : other;
  wait(someElement(doomed, (key, hash) => void set.deleteWithHash(key, hash)));
  set.tidy();
}

export function difference(set: PySet, other: Value): Resumable<PySet> {
  const isSearchable = other instanceof PySet || typeOf(other) === dictType;
  if (!isSearchable || set.size >> 2 > (other as PySet | PyDict).size) {
    const copy = wait(setOf(set));
    wait(removeAll(copy, other));
    return copy;
  }
  const result = new PySet();
  if (other instanceof PySet) result.addSelected(set, other, false);
  else set.some((key, hash) => void ((other as PyDict).findWithHash(key, hash) < 0 && result.addWithHash(key, hash)));
  return result;
}

/** Removes the elements that `other` has too, and adds its others. */
export function toggleAll(set: PySet, other: Value): Resumable<void> {
  if (other === set) return set.clear();
  wait(
    someElement(other instanceof PySet || typeOf(other) === dictType ? other : wait(setOf(other)), (key, hash) => {
      if (!set.deleteWithHash(key, hash)) set.addWithHash(key, hash);
    }),
  );
}

export function isSubset(set: PySet, other: Value): Resumable<boolean> {
  if (!(other instanceof PySet)) return wait(intersection(set, other)).size === set.size;
  return set.size <= other.size && !set.someIn(other, false);
}

export function isSuperset(set: PySet, other: Value): Resumable<boolean> {
  return other instanceof PySet
    ? isSubset(other, set)
    : !wait(someElement(other, (key, hash) => set.find(key, hash) < 0));
}

export function isDisjoint(set: PySet, other: Value): Resumable<boolean> {
  if (other instanceof PySet) return other.size > set.size ? !set.someIn(other, true) : !other.someIn(set, true);
  return !wait(someElement(other, (key, hash) => set.find(key, hash) >= 0));
}
