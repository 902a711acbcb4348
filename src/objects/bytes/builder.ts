/** Making arrays of bytes. */
import { noteAllocation } from "../lifetime/heap.ts";
import { memoryError } from "../model/errors.ts";
import { PyBytes } from "../model/values.ts";

/** The longest bytes or bytearray. Every index then fits 32 bits. */
export const MAX_BYTES_LENGTH = 2 ** 31 - 1;

export const emptyBytes = new PyBytes(new Uint8Array(0));

const singleBytes: (PyBytes | undefined)[] = Array.from({ length: 256 });

/** Shared, since an array costs the engine two hundred bytes. */
export function singleByte(byte: number): PyBytes {
  return (singleBytes[byte] ??= new PyBytes(Uint8Array.of(byte)));
}

/** Takes `data` over. */
export function newBytes(data: Uint8Array): PyBytes {
  return data.length > 1 ? new PyBytes(data) : data.length === 0 ? emptyBytes : singleByte(data[0]);
}

/** `bytes[start:stop]`, for exactly that type. */
export function sliceOfBytes(bytes: PyBytes, start: number, stop: number): PyBytes {
  const { data } = bytes;
  start = start < 0 ? Math.max(0, start + data.length) : start;
  stop = stop < 0 ? stop + data.length : Math.min(stop, data.length);
  if (stop - start === data.length) return bytes;
  if (stop <= start) return emptyBytes;
  return stop === start + 1 ? singleByte(data[start]) : new PyBytes(copyRange(data, start, stop));
}

/** The engine keeps arrays up to this length in its own heap. Longer ones cost ten times as much to allocate. */
const LONGEST_ON_HEAP = 64;
const LONGEST_POOLED = 2048;
const POOL_SIZE = 16384;
/** Arrays of middling length are cut from one buffer, so always heed `byteOffset`. */
const pool = { buffer: new ArrayBuffer(0), free: 0 };

/** Filled with zeros. */
export function allocateBytes(length: number): Uint8Array {
  if (length > MAX_BYTES_LENGTH) throw memoryError();
  if (length > LONGEST_POOLED) noteAllocation(length);
  if (length <= LONGEST_ON_HEAP || length > LONGEST_POOLED) return new Uint8Array(length);
  if (length > pool.free) pool.buffer = new ArrayBuffer((pool.free = POOL_SIZE));
  const data = new Uint8Array(pool.buffer, POOL_SIZE - pool.free, length);
  pool.free -= (length + 7) & ~7;
  return data;
}

/** For a few bytes, a loop beats a call into the engine. */
const FEW_BYTES = 16;

function copyInto(target: Uint8Array, at: number, data: Uint8Array): void {
  if (data.length > FEW_BYTES) target.set(data, at);
  else for (let i = 0; i < data.length; i++) target[at + i] = data[i];
}

/** A copy of part of `data`. */
export function copyRange(data: Uint8Array, start: number, end: number): Uint8Array {
  if (end - start > LONGEST_POOLED) return data.slice(start, end);
  const copy = allocateBytes(end - start);
  if (copy.length > LONGEST_ON_HEAP) copy.set(data.subarray(start, end));
  else for (let i = start; i < end; i++) copy[i - start] = data[i];
  return copy;
}

export function concatenateBytes(parts: readonly Uint8Array[]): Uint8Array {
  let length = 0;
  for (let i = 0; i < parts.length; i++) length += parts[i].length;
  const result = allocateBytes(length);
  for (let i = 0, at = 0; i < parts.length; at += parts[i++].length) copyInto(result, at, parts[i]);
  return result;
}

export function repeatBytes(data: Uint8Array, count: number): Uint8Array {
  if (count <= 0 || data.length === 0) return new Uint8Array(0);
  const result = allocateBytes(data.length * count);
  if (data.length === 1) return data[0] === 0 ? result : result.fill(data[0]);
  result.set(data);
  for (let done = data.length; done < result.length; done *= 2) result.copyWithin(done, 0, done);
  return result;
}

const LONG_TEXT = 200;
const encoders: { utf8?: InstanceType<typeof TextEncoder> } = {};

/** The low byte of each code unit. */
export function latin1Bytes(text: string): Uint8Array {
  const data = allocateBytes(text.length);
  // Only ASCII fits in as many bytes of UTF-8 as it has characters.
  if (text.length > LONG_TEXT && (encoders.utf8 ??= new TextEncoder()).encodeInto(text, data).read === text.length)
    return data;
  for (let i = 0; i < text.length; i++) data[i] = text.charCodeAt(i);
  return data;
}

const CHUNK = 4096;
/** Up to this length, the engine joins strings by copying them. */
const LONGEST_FLAT = 12;
const decoders: { ascii?: TextDecoder } = {};

export function isAsciiBytes(data: Uint8Array): boolean {
  for (let i = 0; i < data.length; i++) if (data[i] > 0x7f) return false;
  return true;
}

function shortText(data: Uint8Array): string {
  let text = "";
  let i = 0;
  for (; i + 4 <= data.length; i += 4) text += String.fromCharCode(data[i], data[i + 1], data[i + 2], data[i + 3]);
  for (; i < data.length; i++) text += String.fromCharCode(data[i]);
  return text;
}

/** The first bytes of `data`, which are known to be ASCII. */
export function asciiText(data: Uint8Array, length: number): string {
  if (length > LONGEST_FLAT) return (decoders.ascii ??= new TextDecoder()).decode(data.subarray(0, length));
  let text = "";
  for (let i = 0; i < length; i++) text += String.fromCharCode(data[i]);
  return text;
}

/** A character for each byte. */
export function latin1Text(data: Uint8Array): string {
  if (data.length <= LONGEST_FLAT) return shortText(data);
  // Browsers' decoders refuse shared memory.
  if (data.length > LONGEST_ON_HEAP && data.buffer instanceof ArrayBuffer && isAsciiBytes(data)) {
    return (decoders.ascii ??= new TextDecoder()).decode(data);
  }
  if (data.length <= CHUNK) return String.fromCharCode.apply(null, data as unknown as number[]);
  let text = "";
  for (let i = 0; i < data.length; i += CHUNK) text += latin1Text(data.subarray(i, i + CHUNK));
  return text;
}

export class BytesBuilder {
  length = 0;
  private store: Uint8Array;

  constructor(capacity = 64) {
    this.store = allocateBytes(capacity);
  }

  addByte(byte: number): void {
    if (this.length === this.store.length) this.grow(1);
    this.store[this.length++] = byte;
  }

  add(data: Uint8Array): void {
    if (this.length + data.length > this.store.length) this.grow(data.length);
    copyInto(this.store, this.length, data);
    this.length += data.length;
  }

  addLatin1(text: string): void {
    for (let i = 0; i < text.length; i++) this.addByte(text.charCodeAt(i));
  }

  finish(): Uint8Array {
    return this.length === this.store.length ? this.store : copyRange(this.store, 0, this.length);
  }

  private grow(extra: number): void {
    const grown = allocateBytes(Math.max(this.length + extra, Math.min(this.length * 2 + 16, MAX_BYTES_LENGTH)));
    grown.set(this.store);
    this.store = grown;
  }
}
