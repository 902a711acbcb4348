/** `str`: one, two or four bytes for each character, as few as its greatest allows. */
import { encodeUtf8 } from "../../objects/codecs/utf8.ts";
import { fromCodePoints, fromJs, type Str, strLength } from "../../objects/model/text.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { known, newObject } from "../heap.ts";
import { allocate, allocateCopy, bytesAt, readInt, readLatin1, readWord, writeLatin1, writeWord } from "../memory.ts";
import type { Address } from "../native.ts";

export const enum Text {
  Length = 16,
  Hash = 24,
  State = 32,
  AsciiData = 40,
  Utf8Length = AsciiData,
  Utf8 = 48,
  /** The characters of a compact str, or else a pointer to them. */
  Data = 56,
  End = 64,
}

const enum State {
  KindShift = 2,
  Compact = 1 << 5,
  Ascii = 1 << 6,
}

/** A number with the highest bit of its greatest character. */
function bitsOf(text: Str): number {
  let bits = 0;
  if (typeof text !== "string") for (const point of text.points) bits |= point;
  else if (text.length > 64) return !/[^\0-\x7f]/.test(text) ? 0 : /[^\0-\xff]/.test(text) ? 0x100 : 0x80;
  else for (let i = 0; i < text.length; i++) bits |= text.charCodeAt(i);
  return bits;
}

const kindFor = (bits: number): number => (bits < 0x100 ? 1 : bits < 0x10000 ? 2 : 4);

function bufferAt(address: Address, size: number): Buffer {
  const { buffer, byteOffset } = bytesAt(address, size);
  return Buffer.from(buffer, byteOffset, size);
}

function writeCharacters(data: Address, text: Str, kind: number): void {
  if (kind === 1) return writeLatin1(data, text as string);
  const length = strLength(text);
  const bytes = bufferAt(data, (length + 1) * kind).fill(0, length * kind);
  if (typeof text === "string") bytes.write(text, "utf16le");
  else
    new (kind === 2 ? Uint16Array : Uint32Array)(bytes.buffer as ArrayBuffer, bytes.byteOffset, length).set(
      text.points,
    );
}

function writeHeader(address: Address, text: Str, bits: number, isCompact: boolean): void {
  writeWord(address + Text.Length, strLength(text));
  writeWord(address + Text.Hash, -1);
  const shape = (isCompact ? State.Compact : 0) | (bits < 0x80 ? State.Ascii : 0);
  writeWord(address + Text.State, (kindFor(bits) << State.KindShift) | shape);
}

export function newText(text: Str): Address {
  const bits = bitsOf(text);
  const data = bits < 0x80 ? Text.AsciiData : Text.Data;
  const address = newObject(known.str, data + (strLength(text) + 1) * kindFor(bits));
  writeHeader(address, text, bits, true);
  if (bits >= 0x80) {
    writeWord(address + Text.Utf8Length, 0);
    writeWord(address + Text.Utf8, 0);
  }
  writeCharacters(address + data, text, kindFor(bits));
  return address;
}

/** For an instance of a subclass, whose own fields may follow the structure. */
export function writeSeparateText(address: Address, text: Str): void {
  const bits = bitsOf(text);
  const data = allocate((strLength(text) + 1) * kindFor(bits));
  writeHeader(address, text, bits, false);
  writeWord(address + Text.Data, data);
  writeCharacters(data, text, kindFor(bits));
}

function dataOf(address: Address, state: number): Address {
  if (!(state & State.Compact)) return readWord(address + Text.Data);
  return address + (state & State.Ascii ? Text.AsciiData : Text.Data);
}

export function readCharacters(address: Address): Str {
  const state = readInt(address + Text.State);
  const length = readWord(address + Text.Length);
  const kind = (state >> State.KindShift) & 7;
  if (length === 0) return "";
  if (kind === 1) return readLatin1(dataOf(address, state), length);
  const bytes = bufferAt(dataOf(address, state), length * kind);
  const units = kind === 2 ? bytes.toString("utf16le") : undefined;
  // Two surrogates here are two characters, where JavaScript would see a pair.
  if (units !== undefined && fromJs(units) === units) return units;
  return fromCodePoints(
    new (kind === 2 ? Uint16Array : Uint32Array)(bytes.buffer as ArrayBuffer, bytes.byteOffset, length),
  );
}

/** Its UTF-8, with a zero after it, which lasts as long as the memory does. */
export function utf8At(address: Address): [data: Address, length: number] {
  const state = readInt(address + Text.State);
  if (state & State.Ascii) return [dataOf(address, state), readWord(address + Text.Length)];
  if (readWord(address + Text.Utf8) === 0) {
    const encoded = barrier(() => encodeUtf8(readCharacters(address)));
    writeWord(address + Text.Utf8, allocateCopy(encoded));
    writeWord(address + Text.Utf8Length, encoded.length);
  }
  return [readWord(address + Text.Utf8), readWord(address + Text.Utf8Length)];
}
