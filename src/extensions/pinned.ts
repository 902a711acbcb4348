/** Bytes that the engine owns and C may point to: they do not move, and a zero follows them. */
import { MAX_BYTES_LENGTH } from "../objects/bytes/builder.ts";
import { memoryError } from "../objects/model/errors.ts";
import { type Address, native } from "./native.ts";

const SLAB_SIZE = 8192;
const LONGEST_IN_SLAB = 512;
const ALIGNMENT = 16;

const addresses = new WeakMap<ArrayBufferLike, Address>();
const slab = { buffer: new ArrayBuffer(0), free: 0 };

function newBuffer(size: number): ArrayBuffer {
  const buffer = new ArrayBuffer(size);
  addresses.set(buffer, native.addon.addressOf(new Uint8Array(buffer)));
  return buffer;
}

/** Filled with zeros. */
export function allocatePinned(length: number): Uint8Array {
  if (length > MAX_BYTES_LENGTH) throw memoryError();
  if (length > LONGEST_IN_SLAB) return new Uint8Array(newBuffer(length + 1), 0, length);
  if (length >= slab.free) slab.buffer = newBuffer((slab.free = SLAB_SIZE));
  const data = new Uint8Array(slab.buffer, SLAB_SIZE - slab.free, length);
  slab.free -= (length + ALIGNMENT) & -ALIGNMENT;
  return data;
}

/** The address of any array. It is good while the array lives. */
export function addressOf(data: Uint8Array): Address {
  const start = addresses.get(data.buffer);
  if (start !== undefined) return start + data.byteOffset;
  return data.length === 0 ? addressOf(allocatePinned(0)) : native.addon.addressOf(data);
}
