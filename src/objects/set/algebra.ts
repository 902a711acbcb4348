/**
 * Unions, intersections and differences. Which operand is walked decides the order of the result and which of two
 * equal elements it holds, so each choice here is also CPython's.
 */
import { dictType, type PyDict } from "../dict/dict.ts";
import { typeOf, type Value } from "../model/object.ts";
import { listType, type PyList, tupleType } from "../model/values.ts";
import { consume, consumeAll, iterate } from "../protocol/iteration.ts";
import { barrier } from "../protocol/suspension.ts";
import { elementHash, PySet } from "./set.ts";

/** Visits each item with its hash until `visit` returns true. Sets and dicts know the hashes already. */
function someElement(iterable: Value, visit: (key: Value, hash: number) => boolean | void): boolean {
  if (iterable instanceof PySet) return iterable.some(visit);
  if (typeOf(iterable) === dictType) {
    const dict = iterable as PyDict;
    for (let at = dict.first; at < dict.entries.length; at += 2) {
      const key = dict.entries[at];
      if (key !== undefined && visit(key, dict.hashAt(at))) return true;
    }
    return false;
  }
  const iterator = iterate(iterable);
  for (let key; (key = iterator.next()) !== undefined;) if (visit(key, elementHash(key))) return true;
  return false;
}

/** Adds every item, and returns `result`. Resumable. */
export function fillSet(set: PySet, iterable: Value, result: Value): Value {
  const type = typeOf(iterable);
  if (iterable instanceof PySet) {
    set.merge(iterable);
  } else if (type === listType || type === tupleType) {
    const sequence = iterable as PyList;
    for (let i = 0; i < sequence.items.length; i++) set.add(sequence.items[i]);
  } else if (type === dictType) {
    set.reserve((iterable as PyDict).size);
    someElement(iterable, (key, hash) => set.addWithHash(key, hash));
  } else {
    return (result === set && set.size === 0 ? consumeAll : consume)(
      iterate(iterable),
      (key) => set.add(key),
      () => result,
    );
  }
  return result;
}

export function updateSet(set: PySet, iterable: Value): void {
  if (iterable instanceof PySet) set.merge(iterable);
  else barrier(() => fillSet(set, iterable, null));
}

export function setOf(iterable: Value): PySet {
  const set = new PySet();
  updateSet(set, iterable);
  return set;
}

export function intersection(set: PySet, other: Value): PySet {
  if (other === set) return setOf(set);
  const result = new PySet();
  if (other instanceof PySet) {
    if (other.size > set.size) result.addSelected(set, other, true);
    else result.addSelected(other, set, true);
  } else {
    someElement(other, (key, hash) => {
      if (set.find(key, hash) < 0) return false;
      result.addWithHash(key, hash);
      return result.size >= set.size;
    });
  }
  return result;
}

export function removeAll(set: PySet, other: Value): void {
  if (other === set) return set.clear();
  const doomed = other instanceof PySet && other.size >> 3 > set.size ? intersection(set, other) : other;
  someElement(doomed, (key, hash) => void set.deleteWithHash(key, hash));
  set.tidy();
}

export function difference(set: PySet, other: Value): PySet {
  const isSearchable = other instanceof PySet || typeOf(other) === dictType;
  if (!isSearchable || set.size >> 2 > (other as PySet | PyDict).size) {
    const copy = setOf(set);
    removeAll(copy, other);
    return copy;
  }
  const result = new PySet();
  if (other instanceof PySet) result.addSelected(set, other, false);
  else set.some((key, hash) => void ((other as PyDict).findWithHash(key, hash) < 0 && result.addWithHash(key, hash)));
  return result;
}

/** Removes the elements that `other` has too, and adds its others. */
export function toggleAll(set: PySet, other: Value): void {
  if (other === set) return set.clear();
  someElement(other instanceof PySet || typeOf(other) === dictType ? other : setOf(other), (key, hash) => {
    if (!set.deleteWithHash(key, hash)) set.addWithHash(key, hash);
  });
}

export function isSubset(set: PySet, other: Value): boolean {
  if (!(other instanceof PySet)) return intersection(set, other).size === set.size;
  return set.size <= other.size && !set.someIn(other, false);
}

export function isSuperset(set: PySet, other: Value): boolean {
  return other instanceof PySet ? isSubset(other, set) : !someElement(other, (key, hash) => set.find(key, hash) < 0);
}

export function isDisjoint(set: PySet, other: Value): boolean {
  if (other instanceof PySet) return other.size > set.size ? !set.someIn(other, true) : !other.someIn(set, true);
  return !someElement(other, (key, hash) => set.find(key, hash) >= 0);
}
