/**
 * `list`. Both sides change one without telling the other, so it has one array at a time. While it is *shared*, that is
 * C's, and Python's `items` is a proxy for it. Once C holds no reference, the items move back.
 */
import { memoryError } from "../../objects/model/errors.ts";
import { type Value, withType } from "../../objects/model/object.ts";
import { listType, PyList } from "../../objects/model/values.ts";
import { callRaw, crossing } from "../calls.ts";
import { countOf, sizeFieldOf } from "../heap.ts";
import { drop, Link, newReference, valueAt } from "../links.ts";
import { bytesAt, readWord, WORD, writeWord } from "../memory.ts";
import { type Address, native } from "../native.ts";
import { defineLayout } from "./layout.ts";
import { readItems, writeItems } from "./tuples.ts";

const enum List {
  Size = 16,
  Items = 24,
  Allocated = 32,
  End = 40,
}

/** A list this long that keeps coming back to C is not moved back after each call. */
const LONG = 256;
const MOST_VISITS = 2;

export const readListItems = (list: Address, isLast = false): Value[] =>
  readItems(readWord(list + List.Items), sizeFieldOf(list), isLast);

const visits = new WeakMap<PyList, number>();

function indexIn(key: string | symbol): number {
  if (typeof key !== "string") return -1;
  const first = key.charCodeAt(0);
  return first >= 0x30 && first <= 0x39 ? Number(key) : -1;
}

export class ListLink extends Link {
  private view: SharedItems | null = null;
  /** A list may hold itself. */
  private isBeingWritten = false;

  /** Makes C's array the one. `list.items` is where the items will move back to. */
  share(list: PyList): void {
    this.view = new SharedItems(this, list.items);
    list.items = new Proxy(list.items, this.view);
    if (this.isResident) this.view = null;
    else crossing.afterCall.push(() => this.afterCall());
  }

  write(list: PyList): void {
    // It waited its turn, deep in other containers, and has been written meanwhile.
    if (this.view !== null) return;
    const items = list.items.slice();
    this.resize(0);
    this.reserve(items.length);
    this.isBeingWritten = true;
    writeItems(readWord(this.address + List.Items), items);
    this.isBeingWritten = false;
    writeWord(this.address + List.Size, items.length);
    if (items.length > LONG) visits.set(list, (visits.get(list) ?? 0) + 1);
    if (this.isResident) list.items = [];
    this.share(list);
  }

  override refresh(): void {
    if (this.isResident || this.isBeingWritten) return;
    if (this.view === null) this.write(this.value as PyList);
    else this.view.uses = 0;
  }

  override retire(): void {
    const { view } = this;
    if (view === null || this.value === undefined) return;
    const items = readListItems(this.address);
    const home = view.home!;
    home.length = Math.min(home.length, items.length);
    for (let i = 0; i < items.length; i++) home[i] = items[i];
    view.link = this.view = null;
    (this.value as PyList).items = home;
  }

  /** For the collector of cycles, which must not be able to reach the items from here. */
  override weaken(): void {
    if (this.view !== null) this.view.home!.length = 0;
    super.weaken();
  }

  get isIdle(): boolean {
    return !this.isResident && this.number !== 0 && countOf(this.address) === 1;
  }

  private afterCall(): void {
    if (this.isIdle && (visits.get(this.value as PyList) ?? 0) <= MOST_VISITS) this.retire();
  }

  private reserve(count: number): void {
    if (
      count > readWord(this.address + List.Allocated) &&
      callRaw(native.addon.reserveItems, this.address, count)[1] < 0
    )
      throw memoryError();
  }

  /** New items are None. */
  resize(count: number): void {
    const old = sizeFieldOf(this.address);
    this.reserve(count);
    const array = readWord(this.address + List.Items);
    const removed: Address[] = [];
    for (let i = count; i < old; i++) removed.push(readWord(array + i * WORD));
    if (count > old) bytesAt(array + old * WORD, (count - old) * WORD).fill(0);
    writeWord(this.address + List.Size, count);
    for (let i = old; i < count; i++) this.store(i, null);
    removed.forEach(drop);
  }

  store(index: number, value: Value): void {
    const reference = newReference(value);
    const place = readWord(this.address + List.Items) + index * WORD;
    const old = readWord(place);
    writeWord(place, reference);
    drop(old);
  }
}

/** Once the list is no longer shared, code that still has the proxy gets Python's own array through it. */
class SharedItems implements ProxyHandler<Value[]> {
  /** How often Python has used it since C was last given it. */
  uses = 0;

  constructor(
    public link: ListLink | null,
    readonly home: Value[] | null,
  ) {}

  /** Moving the items back costs as much as a share of them does through the proxy, so that is when it is done. */
  private live(): ListLink | null {
    const { link } = this;
    if (link === null || link.number === 0) return null;
    if (4 * ++this.uses > sizeFieldOf(link.address) && link.isIdle) link.retire();
    return this.link;
  }

  get(home: Value[], key: string | symbol): unknown {
    const link = this.live();
    if (link === null) return Reflect.get(home, key);
    const size = sizeFieldOf(link.address);
    if (key === "length") return size;
    const index = indexIn(key);
    if (index < 0) return key === "assign" ? (items: Value[]) => this.assign(link, items) : Reflect.get(home, key);
    if (index >= size) return undefined;
    const item = readWord(readWord(link.address + List.Items) + index * WORD);
    return item === 0 ? null : valueAt(item);
  }

  set(home: Value[], key: string | symbol, value: Value | undefined): boolean {
    const link = this.live();
    const index = indexIn(key);
    if (link === null || (index < 0 && key !== "length")) return Reflect.set(home, key, value);
    if (index < 0) link.resize(value as number);
    else {
      if (index >= sizeFieldOf(link.address)) link.resize(index + 1);
      link.store(index, value ?? null);
    }
    return true;
  }

  has(home: Value[], key: string | symbol): boolean {
    const link = this.live();
    return link === null || indexIn(key) < 0 ? Reflect.has(home, key) : indexIn(key) < sizeFieldOf(link.address);
  }

  /** An array deletes an item only on its way to a shorter length. */
  deleteProperty(home: Value[], key: string | symbol): boolean {
    return this.live() !== null || Reflect.deleteProperty(home, key);
  }

  private assign(link: ListLink, items: Value[]): true {
    link.resize(items.length);
    items.forEach((item, i) => link.store(i, item));
    return true;
  }
}

defineLayout<PyList>(listType, {
  size: List.End,
  destructor: "listDealloc",
  Link: ListLink,
  write: (list, _address, link) => (link as ListLink).write(list),
  read: (_address, type) => withType(new PyList([]), type),
});
