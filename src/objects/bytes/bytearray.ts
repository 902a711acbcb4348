/** How a bytearray is represented. Its methods are in bytearray-type.ts and methods.ts. */
import { PyExporter } from "../buffer/exporter.ts";
import { defineType, type SizeObserver } from "../model/object.ts";
import { allocateBytes, MAX_BYTES_LENGTH } from "./builder.ts";

/** Its contents are the first `length` bytes of `store`, which it owns. */
export class PyByteArray extends PyExporter {
  length: number;
  observer: SizeObserver | null = null;

  constructor(public store: Uint8Array) {
    super();
    this.length = store.length;
  }

  bytes(): Uint8Array {
    return this.length === this.store.length ? this.store : this.store.subarray(0, this.length);
  }

  /** The bytes gained hold anything. */
  resize(length: number): void {
    if (length === this.length) return;
    this.beforeResize();
    const capacity = this.store.length;
    if (length > capacity) {
      const grown = allocateBytes(Math.max(length, Math.min(capacity + (capacity >>> 1) + 16, MAX_BYTES_LENGTH)));
      grown.set(this.store);
      this.store = grown;
    } else if (length < this.length && capacity > 256 && length < capacity / 4) {
      this.store = this.store.slice(0, length);
    }
    this.length = length;
    this.observer?.resized();
  }

  /** Takes `data` over as its contents. */
  adopt(data: Uint8Array): void {
    this.beforeResize();
    this.store = data;
    this.length = data.length;
    this.observer?.resized();
  }

  append(byte: number): void {
    this.resize(this.length + 1);
    this.store[this.length - 1] = byte;
  }

  extend(data: Uint8Array): void {
    const at = this.length;
    this.resize(at + data.length);
    this.store.set(data, at);
  }

  /** `self[start:end] = data`, where `data` is not this object's own memory. */
  splice(start: number, end: number, data: Uint8Array): void {
    const { length } = this;
    const growth = data.length - (end - start);
    if (growth < 0) {
      this.beforeResize();
      if (start === 0 && length + growth > 64) {
        // `del buffer[:n]` is how protocols consume their input, so it moves nothing.
        this.store = this.store.subarray(-growth);
        this.length += growth;
        this.observer?.resized();
      } else {
        this.store.copyWithin(end + growth, end, length);
        this.resize(length + growth);
      }
    } else if (growth > 0) {
      this.resize(length + growth);
      this.store.copyWithin(end + growth, end, length);
    }
    this.store.set(data, start);
  }
}
export const byteArrayType = defineType("bytearray", PyByteArray, { subclassable: true, matchesSelf: true });
