/** bytes and bytearray as a StringKind. */
import type { Value } from "../model/object.ts";
import { bytesType, PyBytes } from "../model/values.ts";
import type { StringKind } from "../strings/kind.ts";
import { findLastUnits, findUnits } from "../strings/search.ts";
import { allocateBytes, concatenateBytes, copyRange, emptyBytes, newBytes } from "./builder.ts";
import { PyByteArray } from "./bytearray.ts";

export type ByteString = PyBytes | PyByteArray;

export function isAsciiSpace(byte: number): boolean {
  return byte === 0x20 || (byte >= 9 && byte <= 13);
}

function find(data: Uint8Array, part: Uint8Array, start: number, end: number): number {
  return part.length === 1 && end === data.length ? data.indexOf(part[0], start) : findUnits(data, part, start, end);
}

export const bytesKind: StringKind<Uint8Array> = {
  empty: emptyBytes.data,
  length: (data) => data.length,
  at: (data, index) => data[index],
  slice: copyRange,
  find,
  findLast: findLastUnits,
  concatenate: concatenateBytes,
  repeatUnit: (byte, count) => allocateBytes(count).fill(byte),
  isSpace: isAsciiSpace,
  isLineBreak: (byte) => byte === 10 || byte === 13,
};

export function contentsOf(self: ByteString): Uint8Array {
  return self instanceof PyBytes ? self.data : self.bytes();
}

/** The contents of a bytes or a bytearray; undefined for any other object. */
export function byteStringContents(value: Value): Uint8Array | undefined {
  return value instanceof PyBytes ? value.data : value instanceof PyByteArray ? value.bytes() : undefined;
}

/** A bytes or a bytearray, whichever `self` is, that takes `data` over. */
export function sameKind(self: ByteString, data: Uint8Array): ByteString {
  return self instanceof PyBytes ? newBytes(data) : new PyByteArray(data);
}

/** `sameKind` for a result that may be `own`, the very contents of `self`. */
export function derived(self: ByteString, own: Uint8Array, result: Uint8Array): ByteString {
  if (result !== own) return sameKind(self, result);
  return self.shape === bytesType.rootShape ? self : sameKind(self, own.slice());
}
