/**
 * A set is an open-addressed table. Programs come to rely on the order in which small ints leave a set, so it
 * probes and grows at the same points as CPython's: a run of ten slots, then a jump that brings in higher bits.
 *
 * `table` holds key, hash, key, hash... A slot with no key is either unused, which ends a search, or vacated.
 */
import { tableHash } from "../dict/table-hash.ts";
import { checkItemCount, emptySlots } from "../list/arrays.ts";
import { memoryError } from "../model/errors.ts";
import { defineType, type Int, PyObject, type SizeObserver, type Value, withType } from "../model/object.ts";
import { sameOrEqual } from "../protocol/compare.ts";
import { barrier } from "../protocol/suspension.ts";

type Table = (Value | undefined)[];

/** What a slot with no key has for a hash. */
const UNUSED = undefined;
const VACATED = 1;
const RUN = 9;
const MOST_SLOTS = 2 ** 25;
const MAX_ELEMENTS = 20_000_000;

function newTable(slots: number): Table {
  return emptySlots(slots * 2);
}

/** Stores a key known to be absent, in a table with no vacated slot. */
function place(table: Table, key: Value, hash: number): void {
  const mask = (table.length >> 1) - 1;
  for (let slot = hash & mask, perturb = hash >>> 5; ; slot = (slot * 5 + perturb + 1) & mask, perturb >>>= 5) {
    const last = (slot + RUN <= mask ? slot + RUN : slot) << 1;
    for (let at = slot << 1; at <= last; at += 2) {
      if (table[at] !== undefined) continue;
      table[at] = key;
      table[at + 1] = hash;
      return;
    }
  }
}

export function elementHash(key: Value): number {
  return tableHash(key, "set element");
}

/** Represents both `set` and `frozenset`. */
export class PySet extends PyObject {
  /** Only this class writes to it. */
  table: Table = newTable(8);
  size = 0;
  /** Slots that are not unused. */
  private filled = 0;
  /** Where `pop` looks first. */
  private finger = 0;
  /** A frozenset's hash, once it is known. */
  hash: Int | null = null;
  /** A frozenset's `tableHash`, or 0 until that is known. */
  knownHash = 0;
  observer: SizeObserver | null = null;

  constructor() {
    super();
    this.shape = setType.rootShape;
  }

  get isFrozen(): boolean {
    return this.shape.type.layout === frozenSetType;
  }

  has(key: Value): boolean {
    return this.find(key, elementHash(key)) >= 0;
  }

  add(key: Value): void {
    this.addWithHash(key, elementHash(key));
  }

  /** Whether the key was there. */
  delete(key: Value): boolean {
    return this.deleteWithHash(key, elementHash(key));
  }

  /** The key's position in `table`, or the complement of the position that it would take. */
  find(key: Value, hash: number): number {
    const table = this.table;
    const mask = (table.length >> 1) - 1;
    let vacated = -1;
    for (let slot = hash & mask, perturb = hash >>> 5; ; slot = (slot * 5 + perturb + 1) & mask, perturb >>>= 5) {
      const last = (slot + RUN <= mask ? slot + RUN : slot) << 1;
      for (let at = slot << 1; at <= last; at += 2) {
        const other = table[at];
        if (other === undefined) {
          if (table[at + 1] === UNUSED) return ~(vacated >= 0 && table[vacated] === undefined ? vacated : at);
          vacated = at;
        } else if (table[at + 1] === hash) {
          if (other === key) return at;
          const found = barrier(sameOrEqual, other, key);
          // `__eq__` may have changed the set.
          if (this.table !== table || table[at] !== other) return this.find(key, hash);
          if (found) return at;
        }
      }
    }
  }

  addWithHash(key: Value, hash: number): void {
    const at = ~this.find(key, hash);
    if (at < 0) return;
    if (this.size === MAX_ELEMENTS) throw memoryError();
    checkItemCount(this.size);
    const table = this.table;
    if (table[at + 1] === UNUSED) this.filled++;
    table[at] = key;
    table[at + 1] = hash;
    this.size++;
    this.observer?.resized();
    if (this.isCrowded(0)) this.resize(this.size * (this.size > 50000 ? 2 : 4));
  }

  deleteWithHash(key: Value, hash: number): boolean {
    const at = this.find(key, hash);
    if (at >= 0) this.deleteAt(at);
    return at >= 0;
  }

  pop(): Value | undefined {
    if (this.size === 0) return undefined;
    const table = this.table;
    let at = this.finger & (table.length - 1);
    while (table[at] === undefined) at = (at + 2) & (table.length - 1);
    const key = table[at];
    this.deleteAt(at);
    this.finger = at + 2;
    return key;
  }

  clear(): void {
    this.table = newTable(8);
    this.size = this.filled = 0;
    this.observer?.resized();
  }

  /** Takes over the contents of `other`, which must not be used again. */
  become(other: PySet): void {
    this.table = other.table;
    this.size = other.size;
    this.observer?.resized();
    this.filled = other.filled;
  }

  /** Grows once, ahead of `count` additions. */
  reserve(count: number): void {
    if (this.isCrowded(count)) this.resize((this.size + count) * 2);
  }

  /** Shrinks the table after many deletions. */
  tidy(): void {
    if (this.filled - this.size > this.table.length >> 3) this.resize(this.size * (this.size > 50000 ? 2 : 4));
  }

  /** Adds every element of `other`, without hashing it again. */
  merge(other: PySet): void {
    if (other === this || other.size === 0) return;
    this.reserve(other.size);
    if (this.filled > 0) return this.addSelected(other, null, true);
    if (this.table.length === other.table.length && other.filled === other.size) this.table = other.table.slice();
    else this.placeAll(other.table);
    this.size = this.filled = other.size;
    this.observer?.resized();
  }

  /** Adds the elements of `source` that `filter` has, or those that it lacks. With no filter, adds all. */
  addSelected(source: PySet, filter: PySet | null, wantsShared: boolean): void {
    for (let at = 0; at < source.table.length; at += 2) {
      const key = source.table[at];
      if (key === undefined) continue;
      const hash = source.table[at + 1] as number;
      if (filter === null || filter.find(key, hash) >= 0 === wantsShared) this.addWithHash(key, hash);
    }
  }

  /** Whether `other` has some element of this, or lacks some. */
  someIn(other: PySet, wantsShared: boolean): boolean {
    for (let at = 0; at < this.table.length; at += 2) {
      const key = this.table[at];
      if (key !== undefined && other.find(key, this.table[at + 1] as number) >= 0 === wantsShared) return true;
    }
    return false;
  }

  /** Visits elements until `visit` returns true. Safe against changes, though it may then miss or repeat some. */
  some(visit: (key: Value, hash: number) => boolean | void): boolean {
    for (let at = 0; at < this.table.length; at += 2) {
      const key = this.table[at];
      if (key !== undefined && visit(key, this.table[at + 1] as number)) return true;
    }
    return false;
  }

  /** The elements, in a new array. */
  keys(): Value[] {
    const keys: Value[] = [];
    const table = this.table;
    for (let at = 0; at < table.length; at += 2) if (table[at] !== undefined) keys.push(table[at] as Value);
    return keys;
  }

  private isCrowded(extra: number): boolean {
    return (this.filled + extra) * 5 >= ((this.table.length >> 1) - 1) * 3;
  }

  private deleteAt(at: number): void {
    this.table[at] = undefined;
    this.table[at + 1] = VACATED;
    this.size--;
    this.observer?.resized();
  }

  private placeAll(source: Table): void {
    for (let at = 0; at < source.length; at += 2) {
      const key = source[at];
      if (key !== undefined) place(this.table, key, source[at + 1] as number);
    }
  }

  private resize(moreThan: number): void {
    let slots = 8;
    while (slots <= moreThan && slots < MOST_SLOTS) slots *= 2;
    const old = this.table;
    this.table = newTable(slots);
    this.filled = this.size;
    this.placeAll(old);
  }
}

const options = { subclassable: true, hasWeakref: true, matchesSelf: true };
export const setType = defineType("set", PySet, options);
export const frozenSetType = defineType("frozenset", class extends PyObject {}, options);

export function newSet(items: readonly Value[] = []): PySet {
  const set = new PySet();
  for (let i = 0; i < items.length; i++) set.add(items[i]);
  return set;
}

export function newFrozenSet(items: readonly Value[] = []): PySet {
  return withType(newSet(items), frozenSetType);
}
