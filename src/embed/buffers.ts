/** ArrayBuffers, typed arrays and DataViews, in the terms of Python's buffer protocol. */
import { isKind, standIns } from "./members.ts";

/** By `struct` format. */
const TYPED_ARRAYS: Record<
  string,
  { new (buffer: ArrayBuffer): ArrayBufferView; BYTES_PER_ELEMENT: number; name: string }
> = {
  b: Int8Array,
  B: Uint8Array,
  h: Int16Array,
  H: Uint16Array,
  i: Int32Array,
  I: Uint32Array,
  q: BigInt64Array,
  Q: BigUint64Array,
  f: Float32Array,
  d: Float64Array,
};

/** A stand-in for a buffer has these: its format, and a copy of its present bytes. */
export const FORMAT: unique symbol = Symbol("format");
export const BYTES: unique symbol = Symbol("bytes");

export interface Memory {
  bytes: Uint8Array;
  format: string;
  itemSize: number;
  /** The buffer is elsewhere, so a change to `bytes` would be lost. */
  isCopy: boolean;
}

/** Undefined for what is not a buffer. */
export function bufferFormat(value: object): string | undefined {
  if (standIns.has(value)) return Reflect.get(value, FORMAT) as string | undefined;
  if (!ArrayBuffer.isView(value))
    return isKind(value, "ArrayBuffer") || isKind(value, "SharedArrayBuffer") ? "B" : undefined;
  if (isKind(value, "Float16Array")) return "e";
  return Object.keys(TYPED_ARRAYS).find((format) => isKind(value, TYPED_ARRAYS[format].name)) ?? "B";
}

export function memoryOf(buffer: object): Memory {
  const format = bufferFormat(buffer)!;
  const itemSize = format === "e" ? 2 : TYPED_ARRAYS[format].BYTES_PER_ELEMENT;
  if (standIns.has(buffer)) return { bytes: Reflect.get(buffer, BYTES) as Uint8Array, format, itemSize, isCopy: true };
  const bytes = ArrayBuffer.isView(buffer)
    ? new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.byteLength)
    : new Uint8Array(buffer as ArrayBuffer);
  return { bytes, format, itemSize, isCopy: false };
}

/** A new typed array with a copy of these bytes. */
export function typedArray(format: string, bytes: Uint8Array): ArrayBufferView {
  return new (TYPED_ARRAYS[format] ?? Uint16Array)(new Uint8Array(bytes).buffer);
}
