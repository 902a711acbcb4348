/** How a memoryview is represented, and how one is taken of any object. Its methods are in memoryview.ts. */
import { bufferError, toPythonError, typeError, valueError } from "../model/errors.ts";
import { defineType, PyObject, typeName, typeOf, type Value } from "../model/object.ts";
import { current } from "../model/state.ts";
import { PyBytes } from "../model/values.ts";
import { PyBuiltin } from "../native/builtin.ts";
import type { TypeBuilder } from "../native/declare.ts";
import { callSpecial } from "../protocol/call.ts";
import { lookup } from "../protocol/lookup.ts";
import { PyExporter } from "./exporter.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

/** The values of `inspect.BufferFlags`. */
export const enum BufferFlags {
  Simple = 0,
  Writable = 1,
  Strides = 0x18,
  FullReadOnly = 0x11c,
}

export type Order = "C" | "F" | "A";

/** One export of an object's memory, which a view shares with its slices and casts. */
export class Export {
  views = 0;
  readonly resizes: number;

  constructor(
    readonly owner: Value,
    readonly memory: Uint8Array,
    /** What may change size beneath the views. */
    readonly exporter: PyExporter | null = null,
    /** Runs when the last view is released. */
    readonly onRelease: (() => Resumable<Value | void>) | null = null,
  ) {
    this.resizes = exporter?.resizes ?? 0;
  }
}

/** The item at `[i, j...]` starts at `offset + i * strides[0] + j * strides[1]...` in the export's memory. */
export class PyMemoryView extends PyObject {
  isReleased = false;
  /** How many natives are using it while they run Python code. */
  pins = 0;
  /** It is inside its `with` block, and so pins its exporter. */
  isEntered = false;
  hash: Value = null;

  constructor(
    readonly source: Export,
    public isReadOnly: boolean,
    public format: string,
    public itemSize: number,
    public offset: number,
    public extents: readonly number[],
    public strides: readonly number[],
  ) {
    super();
    source.views++;
  }

  /** A view of bytes that no Python object owns. */
  static over(data: Uint8Array, isReadOnly: boolean): PyMemoryView {
    return new PyMemoryView(new Export(null, data), isReadOnly, "B", 1, 0, [data.length], [1]);
  }

  /** The export's memory, if the view may still be used. */
  memory(): Uint8Array {
    if (this.isReleased) throw valueError("operation forbidden on released memoryview object");
    const { source } = this;
    if (source.exporter !== null && source.exporter.resizes !== source.resizes) {
      throw bufferError(`the ${typeName(source.owner)} was re-sized while this memoryview of it existed`);
    }
    return source.memory;
  }

  /** Another view of the same items, for the caller to adjust. */
  clone(source: Export = this.source): PyMemoryView {
    this.memory();
    return new PyMemoryView(
      source,
      this.isReadOnly,
      this.format,
      this.itemSize,
      this.offset,
      this.extents,
      this.strides,
    );
  }

  get byteLength(): number {
    let length = this.itemSize;
    for (const extent of this.extents) length *= extent;
    return length;
  }

  isContiguous(order: Order): boolean {
    const { extents, strides } = this;
    if (extents.length === 1) return extents[0] === 1 || strides[0] === this.itemSize;
    if (order === "A") return this.isContiguous("C") || this.isContiguous("F");
    let expected = this.itemSize;
    for (let i = 0; i < extents.length; i++) {
      const axis = order === "F" ? i : extents.length - 1 - i;
      if (extents[axis] > 1 && strides[axis] !== expected) return false;
      expected *= extents[axis];
    }
    return true;
  }

  contiguousBytes(): Uint8Array {
    const memory = this.memory();
    if (!this.isContiguous("C")) throw bufferError("memoryview: underlying buffer is not C-contiguous");
    const length = this.byteLength;
    return length === memory.length ? memory : memory.subarray(this.offset, this.offset + length);
  }

  /** Where each item starts. */
  itemOffsets(order: Order): number[] {
    let offsets = [this.offset];
    for (let i = 0; i < this.extents.length; i++) {
      const axis = order === "F" ? this.extents.length - 1 - i : i;
      const inner: number[] = [];
      for (const base of offsets)
        for (let k = 0; k < this.extents[axis]; k++) inner.push(base + k * this.strides[axis]);
      offsets = inner;
    }
    return offsets;
  }

  copyBytes(order: Order): Uint8Array {
    const memory = this.memory();
    if (this.isContiguous(order)) return memory.slice(this.offset, this.offset + this.byteLength);
    const copy = new Uint8Array(this.byteLength);
    let at = 0;
    for (const offset of this.itemOffsets(order))
      for (let i = 0; i < this.itemSize; i++) copy[at++] = memory[offset + i];
    return copy;
  }

  pin(): void {
    this.pins++;
    this.source.exporter?.pin();
  }

  unpin(): void {
    this.pins--;
    this.source.exporter?.unpin();
  }

  enter(): void {
    this.memory();
    if (!this.isEntered) this.source.exporter?.pin();
    this.isEntered = true;
  }

  release(): Resumable<void> {
    if (this.isReleased) return;
    if (this.pins > 0) throw bufferError(`memoryview has ${this.pins} exported buffer${this.pins === 1 ? "" : "s"}`);
    this.isReleased = true;
    if (this.isEntered) this.source.exporter?.unpin();
    if (--this.source.views === 0) wait(this.source.onRelease?.());
  }
}
export const memoryViewType = defineType("memoryview", PyMemoryView, { hasWeakref: true, collection: "sequence" });

/** The `obj` of a view that came from a `__buffer__` method written in Python. */
class BufferWrapper extends PyObject {}
defineType("_buffer_wrapper", BufferWrapper);

function nativeView(
  value: PyBytes | PyExporter | PyMemoryView,
  flags: number,
  onRelease: (() => Resumable<Value | void>) | null,
): PyMemoryView {
  const wantsWritable = (flags & BufferFlags.Writable) !== 0;
  if (value instanceof PyMemoryView) {
    value.memory();
    if (wantsWritable && value.isReadOnly) throw bufferError("memoryview: underlying buffer is not writable");
    if ((flags & BufferFlags.Strides) !== BufferFlags.Strides) value.contiguousBytes();
    return value.clone();
  }
  if (wantsWritable && (value instanceof PyBytes || value.isReadOnly)) throw bufferError("Object is not writable.");
  if (value instanceof PyBytes) {
    return new PyMemoryView(new Export(value, value.data, null, onRelease), true, "B", 1, 0, [value.data.length], [1]);
  }
  const source = new Export(value, value.bytes(), value, onRelease);
  const size = value.itemSize;
  return new PyMemoryView(source, value.isReadOnly, value.format, size, 0, [source.memory.length / size], [size]);
}

/** Calls a `__release_buffer__` written in Python. Its errors cannot be caught. */
function notifyRelease(owner: Value, view: PyMemoryView): Resumable<void> {
  const method = lookup(typeOf(owner), "__release_buffer__") ?? null;
  if (method === null || method instanceof PyBuiltin) return;
  try {
    wait(callSpecial(method, owner, view));
  } catch (thrown) {
    const message = `Exception ignored while calling __release_buffer__ of ${typeName(owner)}`;
    wait(current.interpreter.reportUnraisable(toPythonError(thrown), message));
  }
}

/** A new view of any object that has the protocol. */
export function viewOf(value: Value, flags: number = BufferFlags.FullReadOnly): Resumable<PyMemoryView> {
  const type = typeOf(value);
  const method = lookup(type, "__buffer__") ?? null;
  if (method === null) throw typeError(`memoryview: a bytes-like object is required, not '${type.fullName}'`);
  const isNative = value instanceof PyBytes || value instanceof PyExporter || value instanceof PyMemoryView;
  if (isNative && method instanceof PyBuiltin) {
    if (!type.isHeap) return nativeView(value, flags, null);
    return nativeView(value, flags, () => {
      const temporary = nativeView(value, flags, null);
      temporary.enter();
      wait(notifyRelease(value, temporary));
      wait(temporary.release());
    });
  }
  const given = wait(callSpecial(method, value, flags));
  if (!(given instanceof PyMemoryView)) {
    throw typeError(`${type.fullName}.__buffer__() must return a memoryview, not ${typeName(given)}`);
  }
  wait(nativeView(given, flags, null).release());
  if (method instanceof PyBuiltin) return given;
  const release = (): Resumable<void> => {
    wait(notifyRelease(value, given));
    if (given.source.owner === value) wait(given.release());
  };
  return given.clone(new Export(new BufferWrapper(), given.memory(), given.source.exporter, release));
}

/** Gives the type of a PyExporter `__buffer__` and `__release_buffer__`. */
export function declareBuffer(t: TypeBuilder, canRelease = true): void {
  t.method("__buffer__(self, flags: int32, /)", (self: PyExporter, flags: number) => nativeView(self, flags, null));
  if (!canRelease) return;
  t.method("__release_buffer__(self, buffer, /)", (self: Value, view: Value) => {
    if (!(view instanceof PyMemoryView)) throw typeError("expected a memoryview object");
    if (view.isReleased) throw valueError("memoryview's buffer has already been released");
    const owner = self instanceof PyMemoryView ? self.source.owner : self;
    if (view.source.owner !== owner) throw valueError("memoryview's buffer does not point to this object");
    wait(view.release());
  });
}
