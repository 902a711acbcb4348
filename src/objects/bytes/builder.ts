/** Making arrays of bytes. */
import { memoryError } from "../model/errors.ts";
import { PyBytes } from "../model/values.ts";

/** The longest bytes or bytearray. Every index then fits 32 bits. */
export const MAX_BYTES_LENGTH = 2 ** 31 - 1;

export const emptyBytes = new PyBytes(new Uint8Array(0));

/** Takes `data` over. */
export function newBytes(data: Uint8Array): PyBytes {
  return data.length === 0 ? emptyBytes : new PyBytes(data);
}

export function allocateBytes(length: number): Uint8Array {
  if (length > MAX_BYTES_LENGTH) throw memoryError();
  return new Uint8Array(length);
}

/** A copy of part of `data`. For a few bytes, a loop beats the engine's `slice`. */
export function copyRange(data: Uint8Array, start: number, end: number): Uint8Array {
  if (end - start > 32) return data.slice(start, end);
  const copy = new Uint8Array(end - start);
  for (let i = start; i < end; i++) copy[i - start] = data[i];
  return copy;
}

export function concatenateBytes(parts: readonly Uint8Array[]): Uint8Array {
  let length = 0;
  for (const part of parts) length += part.length;
  const result = allocateBytes(length);
  let at = 0;
  for (const part of parts) {
    result.set(part, at);
    at += part.length;
  }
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

/** The low byte of each code unit. */
export function latin1Bytes(text: string): Uint8Array {
  const data = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) data[i] = text.charCodeAt(i);
  return data;
}

const CHUNK = 4096;

/** A character for each byte. */
export function latin1Text(data: Uint8Array): string {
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
    this.store.set(data, this.length);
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
