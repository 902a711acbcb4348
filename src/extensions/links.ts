/**
 * How an object and its `PyObject *` belong together. What C sees has CPython's layout (layouts/), and C's own code
 * counts references to it and destroys it. A *link* ties that memory to a Python object, and owns one reference. So
 * nothing that Python can see ever looks unique to C, and a count of 1 means that C holds none.
 *
 * - A *mirror* is memory made for an ordinary object when C is first given it. It is freed once C holds none.
 * - A *resident* has memory that lasts as long as the object: an instance of a C type, a class, a module or a capsule.
 *   Once C holds none, the link holds the object weakly, and lets go of the memory when the engine has collected it.
 * - A number is copied each time it crosses, and has no link. Nor has what C has made and Python has not seen.
 *
 * Nobody says when a count falls to 1, so lifetime/sweeping.ts looks from time to time.
 */
import { PyDict } from "../objects/dict/dict.ts";
import { PySet } from "../objects/set/set.ts";
import { dictContents } from "../objects/dict/frozen-dict.ts";
import { PyObject, PyType, type SizeObserver, type Value } from "../objects/model/object.ts";
import { floatType, PyFloat, PyModule } from "../objects/model/values.ts";
import {
  countOf,
  freeBlock,
  isInArena,
  known,
  linkNumberAt,
  makeImmortal,
  setLinkNumber,
  typeFieldOf,
} from "./heap.ts";
import { floatReference, intReference, readFloat, readLong } from "./layouts/numbers.ts";
import { addToCount, readWord, WORD } from "./memory.ts";
import { type Address, callNative, Field, native, setWord, word } from "./native.ts";

/** A Map cannot grow without end. Past this, equal strings may get different pointers. */
const MOST_MIRRORS = 8_000_000;

const MOST_STORED = 64;

/** By number. 0 is none. */
export const links: (Link | undefined)[] = [undefined];
const freeNumbers: number[] = [];
/** The links of objects outside the arena, which have no header to hold a number. */
const outsiders = new Map<Address, Link>();
const recentOutsiders = new Array<Link | undefined>(1024).fill(undefined);
const mirrors = new Map<Value, Link>();
/** The links of classes and modules. Other residents have theirs in a property. */
export const attached = new WeakMap<PyObject, Link>();

/** A dict or a set has its link already, as its observer. */
type SizedLink = Link & SizeObserver;
type Linked = PyObject & { link?: Link | null };

/** What the next sweep must look at. */
export const fresh = {
  links: [] as Link[],
  /** References to what has no link, for C to borrow. */
  numbers: [] as Address[],
  /** Counts the links that were ever made. */
  clock: 0,
  /** The clock when the oldest call into C that is still open began. */
  since: 0,
  /** A sweep is due once this is used up. */
  credit: 0,
};

export const linkCount = (): number => links.length - freeNumbers.length;

export class Link {
  /** 0 once it has been undone. */
  number: number;
  /** Undefined while the object is held weakly. */
  value: Value | undefined = undefined;
  isResident = false;
  /** It has a weak handle, or had one until the object died. */
  isWatched = false;
  /** A sweep will come to it. */
  isListed = false;
  /** For how many ticks a mirror stays while the call that got it runs, since that may use it without a reference. */
  grace = 8192;
  /** When C was last given it. */
  stamp = fresh.clock;
  /** Which class its memory was last found to agree with, and which version of that. */
  edition = -1;
  /** What Python sees in place of the watched object, if its class has `__del__`. */
  handle: WeakRef<PyObject> | null = null;
  /** References to items that C has borrowed from it or stored in it, by their links or, for numbers, their values. */
  lent: Map<Link | Value, Address> | null = null;
  /** References that fields of its memory hold, and that its destructor in C knows nothing of. */
  held: Address[] | null = null;

  /** References to what C has stored in it lately. They join `lent` if the link lasts. */
  stored: Address[] | null = null;
  /** Its memory owns nothing but its type, so no destructor need be called. */
  isPlain = false;

  /** Its object has no state, and can be made again, so it is held weakly even while C holds the memory. */
  isReplaceable = false;

  /** The caller gives it its reference. */
  constructor(readonly address: Address) {
    links[(this.number = freeNumbers.pop() ?? links.length)] = this;
    if (isInArena(address)) setLinkNumber(address, this.number);
    else outsiders.set(address, this);
    fresh.clock++;
  }

  /** Holds the object strongly, until a sweep finds that C holds none. */
  strengthen(value: Value): Value {
    this.value = value;
    if (this.isListed) return value;
    this.isListed = true;
    fresh.links.push(this);
    fresh.credit--;
    return value;
  }

  /** Python could now tell its object from one that was made again. */
  keepIdentity(object: PyObject): void {
    this.isReplaceable = false;
    this.strengthen(object);
  }

  /** Ties it to an object. */
  attach(value: Value, isResident: boolean): this {
    this.isResident = isResident;
    if (value instanceof PyType || value instanceof PyModule) attached.set(value, this);
    else if (isResident) (value as Linked).link = this;
    else if (value instanceof PyDict || value instanceof PySet) value.observer = this as Link as SizedLink;
    else if (mirrors.size < MOST_MIRRORS && (typeof value !== "string" || !mirrors.has(value)))
      mirrors.set(value, this);
    this.strengthen(value);
    return this;
  }

  /** Has the engine tell when the object dies. */
  watch(object: PyObject): void {
    if (this.isWatched) return;
    this.isWatched = true;
    setWord(0, this.number);
    native.addon.watch(object);
  }

  /** The watched object, unless it has died. */
  watched(): PyObject | undefined {
    if (!this.isWatched) return undefined;
    setWord(0, this.number);
    return native.addon.watched();
  }

  get hasDied(): boolean {
    return this.value === undefined && readWord(word(Field.Handles / 2) + this.number * WORD) === 0;
  }

  weaken(): void {
    this.watch(this.value as PyObject);
    if (!this.isResident) this.leaveMirrors();
    this.value = undefined;
  }

  /** The object. If it has died while C still had a pointer, which it had not counted, it is made again. */
  object(): Value {
    if (this.value !== undefined) return this.value;
    const survivor = this.handle?.deref() ?? this.watched();
    if (survivor !== undefined) return this.attach(survivor, this.isResident).value!;
    if (!this.isResident) return null;
    this.isWatched = false;
    return hooks.remake(this);
  }

  /** C is about to be given it again. */
  refresh(): void {}

  /** C holds no reference to the mirror, and it is about to be freed. */
  retire(): void {}

  /** Keeps a reference for a field of its memory. */
  keep(value: Value | undefined): Address {
    const address = newReference(value);
    if (address !== 0 && countOf(address) >= 0) (this.held ??= []).push(address);
    return address;
  }

  references(): Address[] {
    return [...(this.held ?? []), ...(this.stored ?? []), ...(this.lent?.values() ?? [])];
  }

  dropReferences(): void {
    const { held, stored, lent } = this;
    this.held = this.stored = this.lent = null;
    if (held !== null) for (const reference of held) drop(reference);
    if (stored !== null) for (const reference of stored) drop(reference);
    lent?.forEach(drop);
  }

  /** Parts the object from the memory, but keeps the reference. */
  undo(): void {
    const { address, number } = this;
    const object = this.value ?? (this.hasDied ? undefined : this.watched());
    if (object instanceof PyDict || object instanceof PySet) object.observer = null;
    if (!this.isResident) this.leaveMirrors();
    else if (object !== undefined && (object as Linked).link === this) (object as Linked).link = null;
    if (this.isWatched && readWord(word(Field.Handles / 2) + number * WORD) !== 0)
      callNative(native.addon.disposeHandle, number);
    if (isInArena(address)) setLinkNumber(address, 0);
    else {
      outsiders.delete(address);
      recentOutsiders[(address >>> 4) & 1023] = undefined;
    }
    links[number] = this.value = undefined;
    freeNumbers.push(number);
    this.number = 0;
  }

  private leaveMirrors(): void {
    const { value } = this;
    if (value === undefined || value instanceof PyDict || value instanceof PySet) return;
    if (typeof value !== "string" || mirrors.get(value) === this) mirrors.delete(value);
  }
}

/** What later files supply, since they import this one. */
export const hooks = {
  /** Gives memory to an object that has none. */
  settle: null as unknown as (value: Value) => Link,
  /** The object for memory that has no link. With `isLast`, the memory is about to be freed, and need not get one. */
  adopt: null as unknown as (address: Address, isLast: boolean) => Value,
  remake: null as unknown as (link: Link) => Value,
  /** Brings an object's `ob_type`, and the slots in that, up to date. */
  retype: null as unknown as (link: Link, type: PyType) => void,
  /** Runs `tp_dealloc`. */
  destroy: null as unknown as (address: Address) => void,
};

/** Gives a value that never dies its address. */
export function linkForGood(address: Address, value: Value): Link {
  return new Link(makeImmortal(address)).attach(value, false);
}

export function findLink(address: Address): Link | undefined {
  if (isInArena(address)) return links[linkNumberAt(address)];
  const slot = (address >>> 4) & 1023;
  const recent = recentOutsiders[slot];
  return recent?.address === address ? recent : (recentOutsiders[slot] = outsiders.get(address));
}

/** The link that a value has already. */
export function existingLink(value: Value): Link | undefined {
  if (typeof value !== "object" || value === null) return mirrors.get(value);
  if (value instanceof PyType || value instanceof PyModule) return attached.get(value);
  if (value instanceof PyDict || value instanceof PySet) return (value.observer ?? undefined) as Link | undefined;
  return (value as Linked).link ?? mirrors.get(value);
}

/** The link of a value that is about to be given to C. */
export function linkOf(value: Value): Link {
  const link = existingLink(value);
  if (link === undefined) return hooks.settle(value);
  link.stamp = fresh.clock;
  if (link.value === undefined) link.strengthen(value);
  link.refresh();
  if (typeof value === "object" && value !== null) {
    const { type } = value.shape;
    if (type.isHeap && link.edition !== editionOf(type)) hooks.retype(link, type);
  }
  return link;
}

export const editionOf = (type: PyType): number => (type.version & 0x3fff) * 0x10000 + type.dictShape.hash;

export const typeAddress = (type: PyType): Address => linkOf(type).address;

export function hold(address: Address): Address {
  addToCount(address, 1);
  return address;
}

/** `Py_XDECREF`. */
export function drop(address: Address): void {
  if (address === 0 || addToCount(address, -1) !== 1) return;
  const type = typeFieldOf(address);
  if ((type === known.int || type === known.float) && isInArena(address)) freeBlock(address);
  else hooks.destroy(address);
}

/** A NaN is equal to nothing, so containers find it only by its identity. */
function isCopied(value: Value): value is PyFloat {
  return value instanceof PyFloat && value.shape.type === floatType && !Number.isNaN(value.value);
}

const isNumber = (value: Value): boolean => typeof value === "number" || typeof value === "bigint" || isCopied(value);

/** Undefined is NULL. */
export function newReference(value: Value | undefined): Address {
  if (typeof value === "object") {
    if (value === null) return known.none;
    return isCopied(value) ? floatReference(value.value) : hold(linkOf(value).address);
  }
  if (typeof value === "string") return hold(linkOf(value).address);
  if (typeof value === "boolean") return value ? known.true : known.false;
  return value === undefined ? 0 : intReference(value);
}

/** Turns a reference into a pointer that is good for the rest of the call. */
export function keepBriefly(address: Address): Address {
  fresh.numbers.push(address);
  fresh.credit--;
  return address;
}

/** A pointer that is good for the rest of the call. */
export function borrow(value: Value | undefined): Address {
  if (value === undefined) return 0;
  return isNumber(value) ? keepBriefly(newReference(value)) : linkOf(value).address;
}

export function valueAt(address: Address, isLast = false): Value {
  if (address === known.none) return null;
  const type = typeFieldOf(address);
  if (type === known.int) return readLong(address);
  const link = findLink(address);
  if (link !== undefined) return link.value === undefined ? link.object() : link.value;
  if (type === known.float) {
    const number = readFloat(address);
    if (!Number.isNaN(number)) return new PyFloat(number);
  }
  return hooks.adopt(address, isLast);
}

export function optionalValueAt(address: Address): Value | undefined {
  return address === 0 ? undefined : valueAt(address);
}

/** `valueAt`, using the reference up. */
export function takeValue(address: Address): Value {
  if (address === known.none) return null;
  const value = valueAt(address, countOf(address) === 1);
  drop(address);
  return value;
}

/** For anything but a number. */
export function linkAt(address: Address): Link {
  return findLink(address) ?? (valueAt(address), findLink(address)!);
}

/** A pointer to an item that is good for as long as C holds the container, and that holds the item. */
export function lend(owner: Address, item: Value | undefined): Address {
  if (item === undefined) return 0;
  const key = isNumber(item) ? keyOfNumber(item) : linkOf(item);
  if (key instanceof Link && countOf(key.address) < 0) return key.address;
  const link = linkAt(owner);
  return link.lent?.get(key) ?? addLent(link, key, key instanceof Link ? hold(key.address) : newReference(item));
}

/** `lend`, for an item that C has just stored, and may go on using. */
export function noteStored(owner: Address, item: Address): void {
  if (countOf(item) < 0) return;
  const link = linkAt(owner);
  if (link.stored === null) link.stored = [hold(item)];
  else if (link.stored.push(hold(item)) >= MOST_STORED) lendStored(link);
}

/** A number that was stored is known by its value, as a float is once it has been looked up again. */
function lendStored(owner: Link): void {
  const stored = owner.stored ?? [];
  owner.stored = null;
  for (const item of stored) {
    const key = findLink(item) ?? keyOfNumber(valueAt(item));
    const earlier = owner.lent?.get(key);
    if (earlier === undefined) addLent(owner, key, item);
    else keepBriefly(item);
  }
}

/** A float is another object each time it crosses. */
const keyOfNumber = (value: Value): Value =>
  isCopied(value) ? `${Object.is(value.value, -0) ? "-0" : value.value}` : value;

function addLent(owner: Link, key: Link | Value, reference: Address): Address {
  const { size } = (owner.lent ??= new Map()).set(key, reference);
  if (size >= 16 && size > 2 * itemsOf(owner.value).length) dropStale(owner, key);
  return reference;
}

function itemsOf(container: Value | undefined): readonly (Value | undefined)[] {
  if (!(container instanceof PyObject)) return [];
  return (dictContents(container) ?? container.dict)?.entries ?? [];
}

/** Lets go of what has left the container. */
export function dropStale(owner: Link, spared?: Link | Value): void {
  lendStored(owner);
  const { lent, value } = owner;
  if (lent === null || value === undefined) return;
  const present = new Set<Value | undefined>(itemsOf(value).map((item) => item && keyOfNumber(item))).add(
    (value as PyObject).dict,
  );
  for (const [key, reference] of lent) {
    if (key === spared || present.has(key instanceof Link ? key.value : key)) continue;
    lent.delete(key);
    keepBriefly(reference);
  }
}
