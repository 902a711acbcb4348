/** A deque is a ring: an array whose length is a power of two, in which the items start at `head` and wrap round. */
import { emptySlots } from "../../objects/list/arrays.ts";
import { defineType, PyObject, type Value } from "../../objects/model/object.ts";

type Ring = (Value | undefined)[];

const SMALLEST = 8;

export class PyDeque extends PyObject {
  size = 0;
  /** -1 if there is no limit. */
  limit = -1;
  /** Changes whenever items are added, removed or moved. */
  version = 0;
  private ring: Ring = emptySlots(SMALLEST);
  private head = 0;

  at(index: number): Value {
    return this.ring[(this.head + index) & (this.ring.length - 1)] as Value;
  }

  put(index: number, item: Value | undefined): void {
    this.ring[(this.head + index) & (this.ring.length - 1)] = item;
  }

  append(item: Value): void {
    if (this.size === this.ring.length) this.resize(this.size * 2);
    this.put(this.size++, item);
    this.changed();
    if (this.size - 1 === this.limit) this.popLeft();
  }

  appendLeft(item: Value): void {
    if (this.size === this.ring.length) this.resize(this.size * 2);
    this.ring[(this.head = (this.head - 1) & (this.ring.length - 1))] = item;
    this.changed();
    if (this.size++ === this.limit) this.pop();
  }

  /** It must not be empty. */
  pop(): Value {
    const item = this.at(--this.size);
    this.put(this.size, undefined);
    this.shrunk();
    return item;
  }

  /** It must not be empty. */
  popLeft(): Value {
    const { ring, head } = this;
    const item = ring[head] as Value;
    ring[head] = undefined;
    this.head = (head + 1) & (ring.length - 1);
    this.size--;
    this.shrunk();
    return item;
  }

  /** Moves whichever side is shorter. There must be room under the limit. */
  insert(index: number, item: Value): void {
    if (index < this.size >> 1) {
      this.appendLeft(item);
      for (let i = 0; i < index; i++) this.put(i, this.at(i + 1));
    } else {
      this.append(item);
      for (let i = this.size - 1; i > index; i--) this.put(i, this.at(i - 1));
    }
    this.put(index, item);
  }

  removeAt(index: number): void {
    if (index < this.size >> 1) {
      for (let i = index; i > 0; i--) this.put(i, this.at(i - 1));
      this.popLeft();
    } else {
      for (let i = index + 1; i < this.size; i++) this.put(i - 1, this.at(i));
      this.pop();
    }
  }

  /** To the right, by the shorter way round. */
  rotate(steps: number): void {
    const size = this.size;
    if (size < 2) return;
    const right = ((steps % size) + size) % size;
    if (right <= size >> 1) for (let i = 0; i < right; i++) this.appendLeft(this.pop());
    else for (let i = right; i < size; i++) this.append(this.popLeft());
    this.changed();
  }

  reverse(): void {
    for (let low = 0, high = this.size - 1; low < high; low++, high--) {
      const item = this.at(low);
      this.put(low, this.at(high));
      this.put(high, item);
    }
    this.changed();
  }

  clear(): void {
    if (this.size === 0) return;
    this.size = 0;
    this.resize(SMALLEST);
    this.changed();
  }

  /** In a new array. */
  toArray(): Value[] {
    const items: Value[] = [];
    for (let i = 0; i < this.size; i++) items.push(this.at(i));
    return items;
  }

  private changed(): void {
    this.version = (this.version + 1) & 0x3fffffff;
  }

  private shrunk(): void {
    this.changed();
    if (this.ring.length > 1024 && this.size < this.ring.length >> 3) this.resize(this.ring.length >> 2);
  }

  private resize(capacity: number): void {
    const ring = emptySlots(capacity);
    for (let i = 0; i < this.size; i++) ring[i] = this.at(i);
    this.ring = ring;
    this.head = 0;
  }
}

export const dequeType = defineType("collections.deque", PyDeque, {
  subclassable: true,
  hasWeakref: true,
  collection: "sequence",
});
