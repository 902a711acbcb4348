/**
 * The buffer protocol. Natives borrow an object's bytes for the length of a call with `bytesOf` or
 * `writableBytesOf`, and need not give them back. Only a memoryview holds on to them.
 *
 * Without reference counts, nobody can tell a view that is in use from one that was dropped. So only a view inside
 * its `with` block stops its exporter from changing size. Any other view lets it, and raises BufferError itself
 * if it is used afterwards.
 */
import { defineConverter } from "../model/converter-table.ts";
import { typeError } from "../model/errors.ts";
import { PyObject, typeName, typeOf, type Value } from "../model/object.ts";
import { PyBytes } from "../model/values.ts";
import { wrongArgument } from "../native/converters.ts";
import { PyBuiltin } from "../native/builtin.ts";
import { lookup } from "../protocol/lookup.ts";
import { PyExporter } from "./exporter.ts";
import { BufferFlags, PyMemoryView, viewOf } from "./view.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

export { PyExporter } from "./exporter.ts";
export { declareBuffer } from "./view.ts";

export function isBuffer(value: Value): boolean {
  if (!(value instanceof PyObject)) return false;
  return value instanceof PyBytes || (lookup(typeOf(value), "__buffer__") ?? null) !== null;
}

function exportsNatively(value: PyObject): boolean {
  return !value.shape.type.isHeap || lookup(value.shape.type, "__buffer__") instanceof PyBuiltin;
}

function borrow(value: Value, flags: number): Resumable<Uint8Array | undefined> {
  if (!isBuffer(value)) return undefined;
  const view = wait(viewOf(value, flags));
  try {
    return flags & BufferFlags.Writable && view.isReadOnly ? undefined : view.contiguousBytes();
  } finally {
    wait(view.release());
  }
}

/** The bytes of a bytes-like object, not copied; undefined for any other object. */
export function bytesOf(value: Value): Resumable<Uint8Array | undefined> {
  if (!(value instanceof PyObject)) return undefined;
  if (value instanceof PyBytes && exportsNatively(value)) return value.data;
  if (value instanceof PyExporter && exportsNatively(value)) return value.bytes();
  return value instanceof PyMemoryView ? value.contiguousBytes() : borrow(value, BufferFlags.Simple);
}

/** Like `bytesOf`, but undefined for what is read-only too. */
export function writableBytesOf(value: Value): Resumable<Uint8Array | undefined> {
  if (!(value instanceof PyObject) || value instanceof PyBytes) return undefined;
  if (value instanceof PyExporter && exportsNatively(value)) return value.isReadOnly ? undefined : value.bytes();
  if (!(value instanceof PyMemoryView)) return borrow(value, BufferFlags.Writable);
  return value.isReadOnly || !value.isContiguous("C") ? undefined : value.contiguousBytes();
}

/** `bytesOf`, or the usual TypeError. */
export function requireBytes(value: Value): Resumable<Uint8Array> {
  const data = wait(bytesOf(value));
  if (data === undefined) throw typeError(`a bytes-like object is required, not '${typeName(value)}'`);
  return data;
}

/** A copy of any buffer's bytes, even one with gaps; undefined for any other object. */
export function copyBytesOf(value: Value): Resumable<Uint8Array | undefined> {
  if (!isBuffer(value)) return undefined;
  if (value instanceof PyBytes && exportsNatively(value)) return value.data.slice();
  if (value instanceof PyExporter && exportsNatively(value)) return value.bytes().slice();
  const view = wait(viewOf(value, BufferFlags.FullReadOnly));
  try {
    return view.copyBytes("C");
  } finally {
    wait(view.release());
  }
}

/** Runs `action`, which may call Python code, while `value` cannot change size. */
export function whilePinned<T>(value: Value, action: () => Resumable<T>): Resumable<T> {
  const holder = value instanceof PyMemoryView || value instanceof PyExporter ? value : null;
  if (holder === null) return action();
  holder.pin();
  try {
    return wait(action());
  } finally {
    holder.unpin();
  }
}

defineConverter("buffer", requireBytes);
defineConverter("writable", (value, label) => {
  const data = wait(writableBytesOf(value));
  if (data === undefined) throw wrongArgument(label, "read-write bytes-like object", value);
  return data;
});
