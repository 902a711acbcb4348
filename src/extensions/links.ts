/**
 * How an object and its `PyObject *` belong together. The count in the header is of C's references alone, and while
 * it is above zero the object is kept alive.
 *
 * - A *mirror* is a cell, made when C is first given an ordinary object. C may go on using an object that it has
 *   just let go of, if something else holds it; so a cell whose count is zero is reclaimed only when the outermost
 *   call into C ends, or after thousands of others have joined it.
 * - A *resident* (residents.ts) has memory that lasts as long as the object: an instance of a C type, a class, a
 *   module or a capsule.
 *
 * A container's link holds a reference to each item that C has borrowed from it or stored in it.
 */
import { dictContents } from "../objects/dict/frozen-dict.ts";
import { Instance } from "../objects/model/instance.ts";
import { intType, PyObject, PyType, type Shape, strType, typeOf, type Value } from "../objects/model/object.ts";
import { floatType, PyBytes, PyFloat, PyList, PyModule, PyTuple } from "../objects/model/values.ts";
import {
  cellAddress,
  cellAt,
  CellFlag,
  cells,
  freeCell,
  IMMORTAL,
  markDying,
  newCell,
  numberIn,
  Part,
  setContent,
} from "./cells.ts";
import { addToCount, readInt, writeInt } from "./memory.ts";
import { MirrorTable } from "./mirror-table.ts";
import { type Address, Field, native } from "./native.ts";

const FIRST_SMALL_INT = -5;
const LAST_SMALL_INT = 256;
const DYING_LIMIT = 4096;
/** A dying object counts once more for each of these many items, so that large ones do not linger. */
const WEIGHT_SHIFT = 12;

export class Link {
  /** Borrowed from it, or stored in it. */
  lent: Set<Link> | null = null;
  /** A tuple's items, by position. */
  parts: (Address | undefined)[] | null = null;
  /** A str's UTF-8. */
  encoded: Uint8Array | null = null;
  /** A mirror's class, if that could die. C may take a reference to it at any time. */
  heldType: Address = 0;

  constructor(
    readonly address: Address,
    /** Undefined while the object is held weakly. */
    public value: Value | undefined,
  ) {}

  object(): Value {
    return this.value as Value;
  }

  /** Its count has fallen to zero. */
  release(): void {}

  /** The references that it owns. */
  references(): Address[] {
    const held = this.parts?.filter((part) => part !== undefined) ?? [];
    for (const link of this.lent ?? []) held.push(link.address);
    return held;
  }

  dropLent(): void {
    if (this.lent === null && this.parts === null) return;
    const { lent, parts } = this;
    this.lent = this.parts = null;
    if (lent !== null) for (const link of lent) drop(link.address);
    if (parts !== null) for (const part of parts) drop(part ?? 0);
  }
}

/** An instance of a C type that derives from `object`. Others find their links through `attached`. */
export class CompiledInstance extends Instance {
  constructor(
    shape: Shape,
    public link: Link | null,
  ) {
    super(shape);
  }
}

/** By cell number. */
export const cellLinks: (Link | undefined)[] = [];
export const mirrors = new MirrorTable<Link>();
export const residents = new Map<Address, Link>();
export const attached = new WeakMap<PyObject, Link>();

/** What later files supply, since they import this one. */
export const hooks = {
  /** Makes the resident of a class, a module or an instance of a C type. */
  settle: null as unknown as (object: PyObject) => Link,
  /** The link for memory that nothing is known of. */
  adopt: null as unknown as (address: Address) => Link,
};

const common = { int: 0, float: 0, str: 0, none: 0 };

/** The small ints must get the first cells. */
export function startCells(none: Address): void {
  common.none = none;
  common.int = typeAddress(intType);
  common.float = typeAddress(floatType);
  common.str = typeAddress(strType);
  for (let value = FIRST_SMALL_INT; value <= LAST_SMALL_INT; value++)
    makeImmortal(cellAddress(newCell(common.int, value, CellFlag.HoldsInt)));
}

export function makeImmortal(address: Address): void {
  writeInt(address, IMMORTAL);
}

export function typeAddress(type: PyType): Address {
  return (attached.get(type) ?? hooks.settle(type)).address;
}

export function hold(address: Address): Address {
  const index = cellAt(address);
  if (index === 0) addToCount(address, 1);
  else if (cells.halves[index * Part.All] >= 0) cells.halves[index * Part.All]++;
  return address;
}

/** `Py_XDECREF`. */
export function drop(address: Address): void {
  const index = cellAt(address);
  if (index !== 0) {
    const at = index * Part.All;
    if (cells.halves[at] <= 0 || --cells.halves[at] > 0) return;
    markDying(index);
    if (native.halves[Field.DyingWeight] > DYING_LIMIT) reclaimOlder();
  } else if (address !== 0 && addToCount(address, -1) === 1) linkAt(address).release();
}

/** `newReference` and `drop` for a resident that is already known, as the receiver of a call is. */
export function holdResident(link: Link, value: Value): Address {
  link.value = value;
  addToCount(link.address, 1);
  return link.address;
}

export function dropResident(link: Link): void {
  if (addToCount(link.address, -1) === 1) link.release();
}

/** The cells of numbers that C was given lately, so that `f(x, x)` gets one pointer twice. */
const recentNumbers = new Int32Array(256);

function numberReference(number: number, kind: CellFlag): Address {
  const slot = (kind === CellFlag.HoldsInt ? number : number * 61) & 255;
  const index = recentNumbers[slot];
  const at = index * Part.All;
  if (cells.halves[at + Part.Flags] & kind && Object.is(numberIn(index, kind), number)) return hold(cellAddress(index));
  recentNumbers[slot] = newCell(kind === CellFlag.HoldsInt ? common.int : common.float, number, kind);
  return cellAddress(recentNumbers[slot]);
}

function fitsInCell(value: Value): value is PyFloat {
  return value instanceof PyFloat && value.shape.type === floatType && !Number.isNaN(value.value);
}

function sizeOf(value: Value): number {
  if (value instanceof PyTuple || value instanceof PyList) return value.items.length;
  return value instanceof PyBytes ? value.data.length : typeof value === "string" ? value.length : 0;
}

/** Its count is 1. */
function newMirror(value: Value): Link {
  const type = typeOf(value);
  const address = type === strType ? common.str : typeAddress(type);
  let index: number;
  if (typeof value === "number") index = newCell(address, value, CellFlag.HoldsInt);
  else if (fitsInCell(value)) index = newCell(address, value.value, CellFlag.HoldsFloat);
  else {
    const size = sizeOf(value);
    index = newCell(address, size, 0);
    native.halves[Field.DyingWeight] += size >> WEIGHT_SHIFT;
  }
  const link = setCellLink(index, value);
  if (type.isHeap) link.heldType = newReference(type);
  mirrors.add(value, link);
  return link;
}

function setCellLink(index: number, value: Value): Link {
  while (cellLinks.length < index) cellLinks.push(undefined);
  return (cellLinks[index] = new Link(cellAddress(index), value));
}

/** The link of a value, with a new reference. */
function holdLink(value: Value): Link {
  let link = value instanceof CompiledInstance ? (value.link ?? undefined) : mirrors.get(value);
  if (link === undefined) {
    if (typeof value !== "object") return newMirror(value);
    const object = value as PyObject;
    if (!(object instanceof PyType || object instanceof PyModule || object.shape.type.compiled))
      return newMirror(value);
    link = attached.get(object) ?? hooks.settle(object);
  } else if (value instanceof PyList) noteSize(link.address, value);
  link.value = value;
  hold(link.address);
  return link;
}

/** Keeps `Py_SIZE` of a list true. */
export function noteSize(address: Address, list: PyList): void {
  const index = cellAt(address);
  if (index !== 0) setContent(index, list.items.length);
}

const isSmallInt = (value: number): boolean => value >= FIRST_SMALL_INT && value <= LAST_SMALL_INT;

/** Undefined is NULL. */
export function newReference(value: Value | undefined): Address {
  if (typeof value === "number")
    return isSmallInt(value) ? cellAddress(1 + value - FIRST_SMALL_INT) : numberReference(value, CellFlag.HoldsInt);
  if (value === undefined || value === null) return value === null ? common.none : 0;
  return fitsInCell(value) ? numberReference(value.value, CellFlag.HoldsFloat) : holdLink(value).address;
}

/** A pointer that is good for the rest of the call. */
export function borrow(value: Value | undefined): Address {
  const address = newReference(value);
  drop(address);
  return address;
}

export function valueAt(address: Address): Value {
  if (address === common.none) return null;
  const index = cellAt(address);
  if (index === 0) return (residents.get(address) ?? hooks.adopt(address)).object();
  const link = index < cellLinks.length ? cellLinks[index] : undefined;
  if (link !== undefined) return link.value as Value;
  const flags = cells.halves[index * Part.All + Part.Flags];
  return flags & CellFlag.HoldsFloat ? new PyFloat(numberIn(index, flags)) : numberIn(index, flags);
}

export function optionalValueAt(address: Address): Value | undefined {
  return address === 0 ? undefined : valueAt(address);
}

/** `valueAt`, using the reference up. */
export function takeValue(address: Address): Value {
  if (address === common.none) return null;
  const value = valueAt(address);
  drop(address);
  return value;
}

export function linkAt(address: Address): Link {
  const index = cellAt(address);
  if (index === 0) return residents.get(address) ?? hooks.adopt(address);
  return cellLinks[index] ?? setCellLink(index, valueAt(address));
}

/** A pointer to an item that is good for as long as C holds the container, and that holds the item. */
export function lend(owner: Address, item: Value | undefined): Address {
  if (item === undefined || (typeof item === "number" && isSmallInt(item))) return newReference(item);
  return keep(linkAt(owner), holdLink(item));
}

/** `lend`, for an item that C has just stored. Lists of numbers are too common, and too long, to pay for that. */
export function noteStored(owner: Address, item: Address, skipsNumbers = false): void {
  if (skipsNumbers && cells.halves[cellAt(item) * Part.All + Part.Flags] & (CellFlag.HoldsInt | CellFlag.HoldsFloat))
    return;
  if (readInt(item) >= 0) keep(linkAt(owner), linkAt(hold(item)));
}

function keep(owner: Link, item: Link): Address {
  const lent = (owner.lent ??= new Set());
  const { size } = lent;
  if (lent.add(item).size === size) drop(item.address);
  else if (size >= 16 && size > 2 * countItems(owner.value)) dropStale(owner);
  return item.address;
}

function itemsOf(container: Value | undefined): readonly (Value | undefined)[] {
  if (container instanceof PyList || container instanceof PyTuple) return container.items;
  const entries = container === undefined ? undefined : dictContents(container)?.entries;
  if (entries !== undefined) return entries;
  const dict = container instanceof PyObject ? container.dict : undefined;
  return dict === undefined ? [] : [dict, ...dict.entries];
}

function countItems(container: Value | undefined): number {
  const isNamespace = container instanceof PyModule || container instanceof PyType;
  return itemsOf(isNamespace ? container.dict : container).length;
}

/** Lets go of what has left the container. */
export function dropStale(owner: Link): void {
  if (owner.lent === null || owner.value === undefined) return;
  const present = new Set(itemsOf(owner.value));
  // Several cells may hold one number, and the newest is the one in use.
  for (const link of [...owner.lent].reverse()) {
    if (!present.delete(link.value) && owner.lent?.delete(link)) drop(link.address);
  }
}

/** `lend`, for a tuple. */
export function lendPart(owner: Address, item: Value, position: number): Address {
  const parts = (linkAt(owner).parts ??= []);
  return (parts[position] ??= newReference(item));
}

const dying = { older: 0 };

function reclaim(first: number, sparesRecent: boolean): void {
  for (let index = first, next; index !== 0; index = next) {
    const at = index * Part.All;
    const flags = cells.halves[at + Part.Flags];
    next = cells.halves[at + Part.Next];
    cells.halves[at + Part.Flags] = flags & ~(CellFlag.IsDying | CellFlag.DiedAgain);
    if (cells.halves[at + Part.Count] !== 0) continue;
    if (sparesRecent && flags & CellFlag.DiedAgain) {
      markDying(index);
      continue;
    }
    const link = index < cellLinks.length ? cellLinks[index] : undefined;
    freeCell(index);
    if (link === undefined) continue;
    cellLinks[index] = undefined;
    mirrors.remove(link.value as Value, link);
    link.dropLent();
    if (link.heldType !== 0) drop(link.heldType);
  }
}

/** Frees the cells that were dying already the last time. */
export function reclaimOlder(sparesRecent = true): void {
  const { older } = dying;
  dying.older = native.halves[Field.DyingCells];
  native.halves[Field.DyingCells] = native.halves[Field.DyingWeight] = 0;
  reclaim(older, sparesRecent);
}

/** For when no C is running. */
export function reclaimAll(): void {
  while (native.halves[Field.DyingCells] !== 0 || dying.older !== 0) reclaimOlder(false);
}
