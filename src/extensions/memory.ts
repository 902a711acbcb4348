/** Reading and writing the process's memory, through windows that are opened on it as they are needed. */
import { latin1Text } from "../objects/bytes/builder.ts";
import { decodeUtf8, encodeUtf8 } from "../objects/codecs/utf8.ts";
import { memoryError } from "../objects/model/errors.ts";
import type { Int } from "../objects/model/object.ts";
import { fromJs, type Str, toJs } from "../objects/model/text.ts";
import { barrier } from "../objects/protocol/suspension.ts";
import { type Address, callNative, exactInt, highHalf, joinHalves, lowHalf, native } from "./native.ts";

export const WORD = 8;
/** The engine counts a window as memory in use, so they are small. Each overlaps the next. */
const WINDOW = 2 ** 20;
const OFFSET_MASK = WINDOW - 1;
const OVERLAP = 4096;

interface Window {
  readonly number: number;
  readonly view: DataView;
  readonly bytes: Uint8Array;
  readonly text: Buffer;
}

const windows = new Map<number, Window>();
const MOST_WINDOWS = 512;
const recent = new Array<Window | undefined>(256).fill(undefined);

function openWindow(number: number): Window {
  let window = windows.get(number);
  if (window === undefined) {
    if (windows.size === MOST_WINDOWS) windows.clear();
    const buffer = native.addon.memoryAt(number * WINDOW, WINDOW + OVERLAP);
    windows.set(
      number,
      (window = { number, view: new DataView(buffer), bytes: new Uint8Array(buffer), text: Buffer.from(buffer) }),
    );
  }
  return (recent[number & 255] = window);
}

function windowAt(address: Address): Window {
  const number = address === (address | 0) ? address >> 20 : Math.floor(address / WINDOW);
  const window = recent[number & 255];
  return window?.number === number ? window : openWindow(number);
}

/** An address, or a size, which is rounded past 2**53. */
export function readWord(address: Address): number {
  const { view } = windowAt(address);
  const at = address & OFFSET_MASK;
  return joinHalves(view.getInt32(at, true), view.getInt32(at + 4, true));
}

/** An integer of 1, 2, 4 or 8 bytes. */
export function readInteger(address: Address, size: number, isSigned: boolean): Int {
  const { view } = windowAt(address);
  const at = address & OFFSET_MASK;
  if (size === 1) return isSigned ? view.getInt8(at) : view.getUint8(at);
  if (size === 2) return isSigned ? view.getInt16(at, true) : view.getUint16(at, true);
  const top = isSigned ? view.getInt32(at + size - 4, true) : view.getUint32(at + size - 4, true);
  return size === 4 ? top : exactInt(view.getInt32(at, true), top);
}

export function readInt(address: Address): number {
  return windowAt(address).view.getInt32(address & OFFSET_MASK, true);
}

export function writeInt(address: Address, value: number): void {
  windowAt(address).view.setInt32(address & OFFSET_MASK, value, true);
}

/** Changes a reference count, unless it is immortal or would fall below zero. Returns what it was. */
export function addToCount(address: Address, change: 1 | -1): number {
  const { view } = windowAt(address);
  const count = view.getInt32(address & OFFSET_MASK, true);
  if (count >= 0 && count + change >= 0) view.setInt32(address & OFFSET_MASK, count + change, true);
  return count;
}

export function writeWord(address: Address, value: Int): void {
  const { view } = windowAt(address);
  const isSmall = typeof value === "number" && value === (value | 0);
  view.setInt32(address & OFFSET_MASK, isSmall ? value : lowHalf(value), true);
  view.setInt32((address & OFFSET_MASK) + 4, isSmall ? value >> 31 : highHalf(value), true);
}

/** For a result that the caller may not want. */
export function writeOptional(address: Address, value: Int): void {
  if (address !== 0) writeWord(address, value);
}

/** Keeps the low `size` bytes. */
export function writeInteger(address: Address, size: number, value: Int): void {
  if (size === 8) writeWord(address, value);
  else if (size === 4) writeInt(address, lowHalf(value));
  else if (size === 2) windowAt(address).view.setInt16(address & OFFSET_MASK, lowHalf(value), true);
  else windowAt(address).view.setInt8(address & OFFSET_MASK, lowHalf(value));
}

export function readReal(address: Address, size = 8): number {
  const { view } = windowAt(address);
  return size === 8 ? view.getFloat64(address & OFFSET_MASK, true) : view.getFloat32(address & OFFSET_MASK, true);
}

export function writeReal(address: Address, value: number, size = 8): void {
  const { view } = windowAt(address);
  if (size === 8) view.setFloat64(address & OFFSET_MASK, value, true);
  else view.setFloat32(address & OFFSET_MASK, value, true);
}

export function readWords(address: Address, count: number): number[] {
  const words: number[] = [];
  for (let i = 0; i < count; i++) words.push(readWord(address + i * WORD));
  return words;
}

/** The addresses of an array's entries, up to the one whose first word is zero. */
export function entriesAt(array: Address, entrySize: number): Address[] {
  const entries: Address[] = [];
  for (let entry = array; entry !== 0 && readWord(entry) !== 0; entry += entrySize) entries.push(entry);
  return entries;
}

/** The memory itself, not a copy. */
export function bytesAt(address: Address, length: number): Uint8Array {
  if (length === 0) return new Uint8Array(0);
  const at = address & OFFSET_MASK;
  if (at + length <= WINDOW + OVERLAP) return windowAt(address).bytes.subarray(at, at + length);
  return new Uint8Array(native.addon.memoryAt(address, length));
}

export function lengthOfString(address: Address): number {
  for (let start = address; ;) {
    const { bytes } = windowAt(start);
    const first = start & OFFSET_MASK;
    // A search by the engine might read past the end of the string, into memory that is not mapped.
    for (let at = first; at < WINDOW; at++) if (bytes[at] === 0) return start + at - first - address;
    start += WINDOW - first;
  }
}

/** Without its terminator. A negative length means that it has one. */
export function stringAt(address: Address, length = -1): Uint8Array {
  return bytesAt(address, length < 0 ? lengthOfString(address) : length);
}

/** Up to this length, the engine joins strings by copying them. */
const LONGEST_FLAT = 12;

export function readStr(address: Address, length = lengthOfString(address), errors = "strict"): Str {
  if (length <= LONGEST_FLAT && length > 0) {
    const { bytes } = windowAt(address);
    const first = address & OFFSET_MASK;
    let text = "";
    for (let at = first; at < first + length && bytes[at] < 0x80; at++) text += String.fromCharCode(bytes[at]);
    if (text.length === length) return text;
  }
  return barrier(() => decodeUtf8(bytesAt(address, length), errors));
}

export function readLatin1(address: Address, length: number): string {
  const { bytes, text } = windowAt(address);
  const first = address & OFFSET_MASK;
  if (first + length > bytes.length) return Buffer.from(native.addon.memoryAt(address, length)).toString("latin1");
  if (length > LONGEST_FLAT) return text.toString("latin1", first, first + length);
  let short = "";
  for (let at = first; at < first + length; at++) short += String.fromCharCode(bytes[at]);
  return short;
}

/** With a zero after it. */
export function writeLatin1(address: Address, text: string): void {
  const window = windowAt(address);
  const first = address & OFFSET_MASK;
  const { length } = text;
  if (length <= 32) for (let i = 0; i < length; i++) window.bytes[first + i] = text.charCodeAt(i);
  else if (first + length <= window.bytes.length) window.text.write(text, first, "latin1");
  else Buffer.from(native.addon.memoryAt(address, length)).write(text, "latin1");
  writeInteger(address + length, 1, 0);
}

const remembered = new Map<number, string>();
const MOST_REMEMBERED = 1024;

/** For names and formats, which are mostly constants: the same text comes back as the same string. */
export function readText(address: Address): string {
  const { bytes } = windowAt(address);
  const first = address & OFFSET_MASK;
  const known = remembered.get(address & 0x3fffffff);
  if (known !== undefined) {
    let i = 0;
    while (i < known.length && bytes[first + i] === known.charCodeAt(i)) i++;
    if (i === known.length && bytes[first + i] === 0) return known;
  }
  const data = stringAt(address);
  if (data.length >= OVERLAP || data.some((byte) => byte >= 0x80)) return toJs(barrier(() => decodeUtf8(data)));
  if (remembered.size === MOST_REMEMBERED) remembered.clear();
  const text = latin1Text(data);
  remembered.set(address & 0x3fffffff, text);
  return text;
}

export function readOptionalText(address: Address): string | undefined {
  return address === 0 ? undefined : readText(address);
}

/** Filled with zeros. */
export function allocate(size: number): Address {
  const address = callNative(native.addon.calloc, 1, Math.max(size, 1));
  if (address === 0) throw memoryError();
  return address;
}

export function free(address: Address): void {
  if (address !== 0) callNative(native.addon.free, address);
}

/** A copy that ends in a zero of up to four bytes, for the caller to free. */
export function allocateCopy(data: Uint8Array): Address {
  const address = allocate(data.length + 4);
  bytesAt(address, data.length).set(data);
  return address;
}

export function allocateText(text: string): Address {
  return allocateCopy(barrier(() => encodeUtf8(fromJs(text), "surrogateescape")));
}

const constants = new Map<string, Address>();

/** A C string that is never freed. */
export function constantText(text: string): Address {
  if (!constants.has(text)) constants.set(text, allocateText(text));
  return constants.get(text)!;
}

const SCRATCH_SIZE = 128;
const spareScratch: Address[] = [];

/** Memory with any contents, to be given back with the same size. */
export function takeScratch(size: number): Address {
  return size > SCRATCH_SIZE ? allocate(size) : (spareScratch.pop() ?? allocate(SCRATCH_SIZE));
}

export function returnScratch(address: Address, size: number): void {
  if (size > SCRATCH_SIZE) free(address);
  else spareScratch.push(address);
}

export function withScratch<T>(size: number, action: (address: Address) => T): T {
  const address = takeScratch(size);
  try {
    return action(address);
  } finally {
    returnScratch(address, size);
  }
}

/** The address of a symbol of one library, or with 0 of the process; 0 if there is none. */
export function findSymbol(name: string, library: Address = 0): Address {
  return withScratch(3 * name.length + 1, (text) => {
    const data = barrier(() => encodeUtf8(fromJs(`${name}\0`)));
    bytesAt(text, data.length).set(data);
    return callNative(native.addon.findSymbol, library, text);
  });
}
