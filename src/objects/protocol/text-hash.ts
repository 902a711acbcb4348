/**
 * The hash of str and bytes: HalfSipHash-1-3, SipHash's form for 32-bit words, over 16-bit units. It has a secret key,
 * so nobody can prepare texts that collide. As in hash.ts, a function gives the low half and leaves the high one.
 */
import { current } from "../model/state.ts";
import type { Str } from "../model/text.ts";

export const lastHash = { high: 0 };

/** The hash of anything longer is remembered, so that looking the same key up again takes constant time. */
const BLOCK = 400;
const MOST_REMEMBERED_UNITS = 2 ** 23;
/** The engine's own hash of a longer string is just its length, so a Map can take only a few of those. */
export const LONGEST_ENGINE_HASHED = 2 ** 14 - 1;

type Units = Uint8Array | Uint16Array;
type Halves = readonly [high: number, low: number];

export class HashKey {
  readonly texts = new Map<string, Halves>();
  textUnits = 0;
  readonly arrays = new WeakMap<object, Halves>();

  constructor(
    readonly first: number,
    readonly second: number,
  ) {}
}

/** Engines seed `Math.random` from the system's entropy, and nothing else is at hand without slowing start-up. */
const processKey = new HashKey((Math.random() * 2 ** 32) | 0, (Math.random() * 2 ** 32) | 0);

/** The key for a PYTHONHASHSEED, or else the process's own. */
export function hashKeyFor(seed: number | undefined): HashKey {
  return seed === undefined ? processKey : new HashKey(seed | 0, 0);
}

function currentKey(): HashKey {
  // The build compiles the library without an interpreter.
  return current.interpreter?.hashKey ?? processKey;
}

/** A block of input, two units to a word. Copying it here lets one loop serve strings and arrays at full speed. */
const words = new Int32Array(BLOCK / 2 + 1);

/** Hashes the first `count` of `words`. Gives one half of the result, and leaves the other in `lastHash`. */
function sipHash(first: number, second: number, count: number): number {
  let a = first;
  let b = second;
  let c = a ^ 0x6c796765;
  let d = b ^ 0x74656462;
  // A round for each word, and three more with no input.
  for (let i = 0; i < count + 3; i++) {
    const word = i < count ? words[i] : 0;
    if (i === count) c ^= 0xff;
    d ^= word;
    a = (a + b) | 0;
    b = ((b << 5) | (b >>> 27)) ^ a;
    a = (a << 16) | (a >>> 16);
    c = (c + d) | 0;
    d = ((d << 8) | (d >>> 24)) ^ c;
    a = (a + d) | 0;
    d = ((d << 7) | (d >>> 25)) ^ a;
    c = (c + b) | 0;
    b = ((b << 13) | (b >>> 19)) ^ c;
    c = (c << 16) | (c >>> 16);
    a ^= word;
  }
  // The high half keeps 21 bits, so that `hash(text)` is never a bigint. Its last one is 0, so that none is -1.
  lastHash.high = ((a ^ c) >> 11) & ~1;
  return b ^ d;
}

/** Fills `words`, the last of them with any odd unit and the length. Gives how many there are. */
function loadText(text: string, start: number, end: number): number {
  let count = 0;
  let at = start;
  for (; at + 1 < end; at += 2) words[count++] = text.charCodeAt(at) | (text.charCodeAt(at + 1) << 16);
  words[count] = (end << 16) | (at < end ? text.charCodeAt(at) : 0);
  return count + 1;
}

function loadArray(units: Units, start: number, end: number): number {
  let count = 0;
  let at = start;
  for (; at + 1 < end; at += 2) words[count++] = units[at] | (units[at + 1] << 16);
  words[count] = (end << 16) | (at < end ? units[at] : 0);
  return count + 1;
}

/** The hash of each block changes the key for the next. */
function hashBlocks(key: HashKey, length: number, load: (start: number, end: number) => number): Halves {
  let low = (lastHash.high = 0);
  for (let at = 0; at < length; at += BLOCK)
    low = sipHash(key.first ^ low, key.second ^ lastHash.high, load(at, Math.min(length, at + BLOCK)));
  return [lastHash.high, low];
}

function recall([high, low]: Halves): number {
  lastHash.high = high;
  return low;
}

function hashLongText(key: HashKey, text: string): number {
  let halves = key.texts.get(text);
  if (halves === undefined) {
    if (key.textUnits > MOST_REMEMBERED_UNITS) {
      key.texts.clear();
      key.textUnits = 0;
    }
    key.textUnits += text.length <= LONGEST_ENGINE_HASHED ? text.length : MOST_REMEMBERED_UNITS / 8;
    key.texts.set(text, (halves = hashBlocks(key, text.length, (start, end) => loadText(text, start, end))));
  }
  return recall(halves);
}

export function hash32Str(text: Str): number {
  if (typeof text !== "string") return hash32Bytes(text.points);
  const key = currentKey();
  if (text.length > BLOCK) return hashLongText(key, text);
  return text.length === 0 ? (lastHash.high = 0) : sipHash(key.first, key.second, loadText(text, 0, text.length));
}

/** Agrees with `hash32Str` on Latin-1 text. `data` must never change. */
export function hash32Bytes(data: Uint8Array | Uint32Array): number {
  const key = currentKey();
  const units = data instanceof Uint8Array ? data : new Uint16Array(data.buffer, data.byteOffset, 2 * data.length);
  if (units.length > BLOCK) return hashLongArray(key, data, units);
  return units.length === 0 ? (lastHash.high = 0) : sipHash(key.first, key.second, loadArray(units, 0, units.length));
}

function hashLongArray(key: HashKey, data: object, units: Units): number {
  let halves = key.arrays.get(data);
  if (halves === undefined)
    key.arrays.set(data, (halves = hashBlocks(key, units.length, (start, end) => loadArray(units, start, end))));
  return recall(halves);
}
