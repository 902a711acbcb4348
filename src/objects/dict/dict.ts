/**
 * A dict is a list of keys and values in insertion order, with one of three ways to find a key:
 *
 * - a scan, while it is small and each key is plain (a str that is not huge, a small int, None, or compared by identity);
 * - a Map from key to position, while each key is plain: the engine hashes those natively;
 * - an open-addressed table of Python's hashes, from the first key that is not plain. It also serves ints, which it
 *   finds faster than a Map does, and dicts too large for a Map.
 *
 * A deleted entry leaves a hole, except at the end, and `first` skips the holes at the front.
 */
import { checkItemCount, MAX_ITEMS } from "../list/arrays.ts";
import { type Assumption, invalidateAll } from "../model/assumption.ts";
import { runtimeError } from "../model/errors.ts";
import { defineType, PyObject, type SizeObserver, type Value } from "../model/object.ts";
import { fromJs, textValue } from "../model/text.ts";
import { PyTuple } from "../model/values.ts";
import { sameOrEqual } from "../protocol/compare.ts";
import { comparesByIdentity } from "../protocol/lookup.ts";
import { LONGEST_ENGINE_HASHED } from "../protocol/text-hash.ts";
import { tableHash } from "./table-hash.ts";
import { barrier } from "../protocol/suspension.ts";

/** In entries: how long a dict is always scanned, and how much scanning a longer one gets before it gets a Map. */
const SCAN_LIMIT = 16;
const SCAN_ALLOWANCE = 1500;
/** V8 cannot grow a Map that has more keys than this. */
const MAP_LIMIT = 2 ** 23 - 1;
const EMPTY = -1;
const DELETED = -2;

/** Mirrors one str key of a namespace, so that code reads a global without a search. */
export class DictCell {
  value: Value | undefined = undefined;
  position = -1;
  /** How often a value has been replaced. */
  changes = 0;
  dependents: Assumption[] | null = null;

  assign(value: Value | undefined): void {
    if (this.value === value) return;
    if (this.value !== undefined) this.changes++;
    this.value = value;
    const dependents = this.dependents;
    if (dependents !== null) {
      this.dependents = null;
      invalidateAll(dependents);
    }
  }
}

/** A typed array is half the size, but takes as long to make as filling a few hundred slots. */
function newSlots(capacity: number): Int32Array | number[] {
  if (capacity > 512) return new Int32Array(capacity).fill(EMPTY);
  const slots: number[] = new Array(capacity);
  for (let slot = 0; slot < capacity; slot++) slots[slot] = EMPTY;
  return slots;
}

class HashTable {
  slots = newSlots(8);
  /** Slots that are not EMPTY. */
  filled = 0;

  /** One hash for each entry, holes included. */
  constructor(public hashes: number[]) {}

  place(hash: number, position: number): void {
    const slots = this.slots;
    const mask = slots.length - 1;
    let slot = hash & mask;
    for (let perturb = hash >>> 5; slots[slot] >= 0; perturb >>>= 5) slot = (slot * 5 + perturb + 1) & mask;
    if (slots[slot] === EMPTY) this.filled++;
    slots[slot] = position;
  }

  slotOf(position: number): number {
    const slots = this.slots;
    const mask = slots.length - 1;
    const hash = this.hashes[position >> 1];
    let slot = hash & mask;
    for (let perturb = hash >>> 5; slots[slot] !== position; perturb >>>= 5) slot = (slot * 5 + perturb + 1) & mask;
    return slot;
  }

  copy(): HashTable {
    const copy = new HashTable(this.hashes.slice());
    copy.slots = this.slots.slice();
    copy.filled = this.filled;
    return copy;
  }

  rebuild(entries: readonly (Value | undefined)[], size: number): void {
    let capacity = 8;
    while (capacity < size * 3) capacity *= 2;
    this.slots = newSlots(capacity);
    this.filled = 0;
    for (let at = 0; at < entries.length; at += 2) if (entries[at] !== undefined) this.place(this.hashes[at >> 1], at);
  }
}

function isPlain(key: Value): boolean {
  if (typeof key === "object") return key === null || comparesByIdentity(key.shape.type);
  return typeof key === "string" ? key.length <= LONGEST_ENGINE_HASHED : typeof key === "number";
}

function hashKey(key: Value): number {
  return tableHash(key, "dict key");
}

/** Those that all interpreters see. They keep no table, since each interpreter may hash strings in its own way. */
export const sharedDicts = new WeakSet<PyDict>();

export class PyDict extends PyObject {
  /** Key, value, key, value... Both are undefined in a hole. Only this class writes to it. */
  entries: (Value | undefined)[] = [];
  size = 0;
  /** The position of the first key. */
  first = 0;
  private scanned = 0;
  /** Changes with each deletion, so that an iterator notices one whose place has been taken again. */
  deletions = 0;
  private positions: Map<Value, number> | null = null;
  private table: HashTable | null = null;
  private cells: Map<string, DictCell> | null = null;
  observer: SizeObserver | null = null;

  constructor() {
    super();
    // With these from the start, subclasses in Python add no maps for the engine to tell apart.
    const inherited = this.shape;
    this.shape = inherited;
    this.dict = undefined;
    this.id = 0;
  }

  static from(pairs: Iterable<readonly [Value, Value]>): PyDict {
    const dict = new PyDict();
    for (const [key, value] of pairs) dict.set(key, value);
    return dict;
  }

  /** Takes over key, value, key, value... where the keys are different JavaScript strings. */
  static withDistinctNames(entries: Value[]): PyDict {
    const dict = new PyDict();
    dict.entries = entries;
    dict.size = entries.length >> 1;
    return dict;
  }

  /** The key's position in `entries`, or -1. */
  find(key: Value): number {
    if (this.table === null) {
      if (isPlain(key)) return this.findPlain(key);
      const hash = hashKey(key);
      // Neither an empty dict nor a tuple among plain keys can match, so neither is a reason to switch.
      if (this.size === 0 || (key instanceof PyTuple && !key.shape.type.isHeap)) return -1;
      return this.findWithHash(key, hash);
    }
    return this.findHashed(key, hashKey(key));
  }

  get(key: Value): Value | undefined {
    const position = this.find(key);
    return position < 0 ? undefined : this.entries[position + 1];
  }

  /** `get`, for a name as a JavaScript string. One with a surrogate is kept in its other form, which is hashed. */
  getByName(name: string): Value | undefined {
    const found = this.get(name);
    if (found !== undefined || this.table === null) return found;
    const key = fromJs(name);
    return key === name ? undefined : this.get(key);
  }

  /** `get`, for a name that has often been at the position `hint.position`. */
  getHinted(name: string, hint: { position: number }): Value | undefined {
    const entries = this.entries;
    const expected = hint.position;
    if (expected < entries.length && entries[expected] === name) return entries[expected + 1];
    const position = this.find(name);
    if (position >= 0) return this.entries[(hint.position = position) + 1];
    return this.table === null ? undefined : this.getByName(name);
  }

  has(key: Value): boolean {
    return this.find(key) >= 0;
  }

  set(key: Value, value: Value): void {
    if (this.table === null && isPlain(key)) {
      const position = this.findPlain(key);
      if (position >= 0) this.replaceAt(position, value);
      else this.appendPlain(key, value);
    } else {
      this.setWithHash(key, hashKey(key), value);
    }
  }

  /** The key's value, after giving it `value` if it had none. Hashes the key once. */
  setDefault(key: Value, value: Value): Value {
    if (this.table === null && isPlain(key)) {
      const position = this.findPlain(key);
      if (position >= 0) return this.entries[position + 1] as Value;
      this.appendPlain(key, value);
      return value;
    }
    const hash = hashKey(key);
    const position = this.findWithHash(key, hash);
    if (position >= 0) return this.entries[position + 1] as Value;
    this.appendHashed(key, hash, value);
    return value;
  }

  /** The `tableHash` of the key at a position, without running Python code. */
  hashAt(position: number): number {
    return this.table === null ? hashKey(this.entries[position] as Value) : this.table.hashes[position >> 1];
  }

  /** `find`, for a key whose `tableHash` is known. */
  findWithHash(key: Value, hash: number): number {
    if (this.table === null) {
      if (isPlain(key)) return this.findPlain(key);
      if (this.size === 0) return -1;
      if (sharedDicts.has(this)) return this.copy().findWithHash(key, hash);
      this.useHashes();
    }
    return this.findHashed(key, hash);
  }

  /** `set`, for a key whose `tableHash` is known. */
  setWithHash(key: Value, hash: number, value: Value): void {
    const position = this.findWithHash(key, hash);
    if (position >= 0) this.replaceAt(position, value);
    else if (this.table === null && isPlain(key)) this.appendPlain(key, value);
    else this.appendHashed(key, hash, value);
  }

  /** The position here of the key that `other` has at `position`, or -1. */
  findKeyOf(other: PyDict, position: number): number {
    const key = other.entries[position] as Value;
    return other.table === null ? this.find(key) : this.findWithHash(key, other.table.hashes[position >> 1]);
  }

  /** Makes an entry the last, in amortised constant time. */
  moveToEnd(position: number): void {
    if (position === this.entries.length - 2) return;
    this.entries.push(undefined, undefined);
    this.table?.hashes.push(0);
    this.relocate(position, this.entries.length - 2);
    while (this.entries[this.first] === undefined) this.first += 2;
    this.compactIfSparse();
  }

  /** Makes an entry the first, in amortised constant time: holes are opened at the front many at once. */
  moveToFront(position: number): void {
    if (position === this.first) return;
    if (this.first === 0) {
      let rank = 0;
      for (let at = 0; at < position; at += 2) if (this.entries[at] !== undefined) rank++;
      this.compact((this.size >> 1) + 1);
      position = this.first + rank * 2;
    }
    this.relocate(position, (this.first -= 2));
    this.dropTrailingHoles();
  }

  /** Removes a key and returns its value, or undefined if it is not there. */
  delete(key: Value): Value | undefined {
    const position = this.find(key);
    return position < 0 ? undefined : this.deleteAt(position);
  }

  replaceAt(position: number, value: Value): void {
    this.entries[position + 1] = value;
    if (this.cells !== null) this.updateCell(this.entries[position]!, position, value);
  }

  deleteAt(position: number): Value {
    const entries = this.entries;
    const key = entries[position] as Value;
    const value = entries[position + 1] as Value;
    this.positions?.delete(key);
    if (this.table !== null) this.table.slots[this.table.slotOf(position)] = DELETED;
    entries[position] = entries[position + 1] = undefined;
    this.size--;
    this.observer?.resized();
    this.deletions = (this.deletions + 1) & 0x3fffffff;
    this.dropTrailingHoles();
    if (this.size === 0) this.first = 0;
    else while (entries[this.first] === undefined) this.first += 2;
    if (this.cells !== null) this.updateCell(key, -1, undefined);
    return value;
  }

  clear(): void {
    this.entries = [];
    this.size = this.first = 0;
    this.observer?.resized();
    this.positions = this.table = null;
    if (this.cells !== null) for (const name of this.cells.keys()) this.updateCell(name, -1, undefined);
  }

  /** Sets every item of `other`, without hashing its keys again. */
  merge(other: PyDict): void {
    // Unless they are mostly holes, the entries can be taken over as they are.
    if (this.size === 0 && this.cells === null && other.entries.length <= other.size * 4) {
      this.entries = other.entries.slice();
      this.size = other.size;
      this.observer?.resized();
      this.first = other.first;
      this.positions = null;
      this.table = other.table === null ? null : other.table.copy();
      return;
    }
    const end = other.entries.length;
    for (let at = other.first; at < end; at += 2) {
      const key = other.entries[at];
      if (key === undefined) continue;
      if (other.table === null) this.set(key, other.entries[at + 1] as Value);
      else this.setWithHash(key, other.table.hashes[at >> 1], other.entries[at + 1] as Value);
      if (other.entries.length !== end) throw runtimeError("dict mutated during update");
    }
  }

  copy(): PyDict {
    const copy = new PyDict();
    copy.merge(this);
    return copy;
  }

  keys(): Value[] {
    return this.column(0);
  }

  values(): Value[] {
    return this.column(1);
  }

  /** Safe against changes made by `visit`, though it may then miss or repeat items. */
  forEach(visit: (key: Value, value: Value) => void): void {
    for (let at = this.first; at < this.entries.length; at += 2) {
      const key = this.entries[at];
      if (key !== undefined) visit(key, this.entries[at + 1] as Value);
    }
  }

  cell(name: string): DictCell {
    let cell = this.cells?.get(name);
    if (cell === undefined) {
      cell = new DictCell();
      cell.position = this.find(name);
      if (cell.position >= 0) cell.value = this.entries[cell.position + 1];
      (this.cells ??= new Map()).set(name, cell);
    }
    return cell;
  }

  /** `set`, for the holder of the name's cell. */
  setThrough(cell: DictCell, name: string, value: Value): void {
    if (cell.position < 0) return this.set(name, value);
    this.entries[cell.position + 1] = value;
    cell.assign(value);
  }

  private column(offset: number): Value[] {
    const column: Value[] = [];
    const entries = this.entries;
    for (let at = this.first + offset; at < entries.length; at += 2) {
      const item = entries[at];
      if (item !== undefined) column.push(item);
    }
    return column;
  }

  private findPlain(key: Value): number {
    const entries = this.entries;
    if (entries.length > SCAN_LIMIT) {
      if (typeof key === "number" && this.positions === null && typeof entries[this.first] === "number") {
        this.useHashes();
        return this.findHashed(key, hashKey(key));
      }
      // A Map is slow to make, and many dicts are only filled and read once.
      const mayScan = this.positions === null && (this.scanned += entries.length) < SCAN_ALLOWANCE;
      if (!mayScan) return (this.positions ?? this.indexPlainKeys()).get(key) ?? -1;
    }
    // One loop for each kind of key keeps the engine's comparisons specialised.
    if (typeof key === "string") {
      for (let at = 0; at < entries.length; at += 2) {
        const other = entries[at];
        if (typeof other === "string" && other === key) return at;
      }
    } else {
      for (let at = 0; at < entries.length; at += 2) if (entries[at] === key) return at;
    }
    return -1;
  }

  private indexPlainKeys(): Map<Value, number> {
    const positions = new Map<Value, number>();
    const entries = this.entries;
    for (let at = this.first; at < entries.length; at += 2)
      if (entries[at] !== undefined) positions.set(entries[at]!, at);
    return (this.positions = positions);
  }

  private appendPlain(key: Value, value: Value): void {
    // The search that came before may have switched to hashes.
    if (this.table !== null || this.size >= MAP_LIMIT) return this.appendHashed(key, hashKey(key), value);
    checkItemCount(this.size);
    this.compactIfSparse();
    this.positions?.set(key, this.entries.length);
    this.append(key, value);
  }

  private append(key: Value, value: Value): void {
    const position = this.entries.length;
    this.entries.push(key, value);
    this.size++;
    this.observer?.resized();
    if (this.cells !== null) this.updateCell(key, position, value);
  }

  private dropTrailingHoles(): void {
    const entries = this.entries;
    while (entries.length > 0 && entries[entries.length - 2] === undefined) {
      entries.pop();
      entries.pop();
      this.table?.hashes.pop();
    }
  }

  /** Moves an entry into a hole. */
  private relocate(from: number, to: number): void {
    const { entries, table } = this;
    const key = (entries[to] = entries[from] as Value);
    entries[to + 1] = entries[from + 1];
    entries[from] = entries[from + 1] = undefined;
    this.positions?.set(key, to);
    if (table !== null) {
      table.slots[table.slotOf(from)] = to;
      table.hashes[to >> 1] = table.hashes[from >> 1];
    }
    if (this.cells !== null) this.updateCell(key, to, entries[to + 1]);
  }

  private appendHashed(key: Value, hash: number, value: Value): void {
    checkItemCount(this.size * 2 + 2);
    this.compactIfSparse();
    const table = this.useHashes();
    if (table.filled * 3 >= table.slots.length * 2 - 1) table.rebuild(this.entries, this.size + 1);
    table.hashes.push(hash);
    table.place(hash, this.entries.length);
    this.append(key, value);
  }

  private findHashed(key: Value, hash: number): number {
    const { table, entries } = this;
    if (table === null) return this.find(key);
    const slots = table.slots;
    const mask = slots.length - 1;
    for (let slot = hash & mask, perturb = hash >>> 5; ; slot = (slot * 5 + perturb + 1) & mask, perturb >>>= 5) {
      const position = slots[slot];
      if (position === EMPTY) return -1;
      if (position === DELETED) continue;
      if (typeof key === "number" && entries[position] === key) return position;
      if (table.hashes[position >> 1] !== hash) continue;
      const other = entries[position] as Value;
      if (other === key) return position;
      const found = barrier(sameOrEqual, other, key);
      // `__eq__` may have changed the dict.
      if (this.table !== table || table.slots !== slots || entries[position] !== other)
        return this.findHashed(key, hash);
      if (found) return position;
    }
  }

  private useHashes(): HashTable {
    if (this.table !== null) return this.table;
    const hashes: number[] = [];
    const entries = this.entries;
    for (let at = 0; at < entries.length; at += 2) hashes.push(entries[at] === undefined ? 0 : hashKey(entries[at]!));
    const table = new HashTable(hashes);
    if (this.size > 0) table.rebuild(entries, this.size);
    this.positions = null;
    return (this.table = table);
  }

  private compactIfSparse(): void {
    const used = this.entries.length;
    if (used > this.size * 4 + 8 || (used >= MAX_ITEMS && used > this.size * 2)) this.compact(0);
  }

  /** Closes every hole, and leaves `room` new ones at the front. */
  private compact(room: number): void {
    const { entries: old, table } = this;
    const entries: (Value | undefined)[] = [];
    const hashes: number[] = [];
    for (let i = 0; i < room; i++) {
      entries.push(undefined, undefined);
      hashes.push(0);
    }
    for (let at = this.first; at < old.length; at += 2) {
      const key = old[at];
      if (key === undefined) continue;
      if (table !== null) hashes.push(table.hashes[at >> 1]);
      if (this.cells !== null) this.updateCell(key, entries.length, old[at + 1]);
      entries.push(key, old[at + 1]);
    }
    this.entries = entries;
    this.first = room * 2;
    this.positions = null;
    if (table !== null) {
      table.hashes = hashes;
      table.rebuild(entries, this.size + 1);
    }
  }

  private updateCell(key: Value, position: number, value: Value | undefined): void {
    const name = textValue(key);
    const cell = name === undefined ? undefined : this.cells!.get(name);
    if (cell === undefined) return;
    cell.position = position;
    cell.assign(value);
  }
}

export const dictType = defineType("dict", PyDict, { subclassable: true, matchesSelf: true, collection: "mapping" });
