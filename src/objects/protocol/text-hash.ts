/**
 * The hash of str and bytes: SipHash-1-3 with a secret key, so that nobody can prepare texts that collide. A str is
 * taken as 1, 2 or 4 bytes a character, whichever its largest needs, so a fixed seed gives CPython's values.
 * As in hash.ts, a function gives the low half and leaves the high one.
 */
import { current } from "../model/state.ts";
import type { Str } from "../model/text.ts";
import { absorb, block, BLOCK_BYTES, lastHash, startHash } from "./siphash.ts";

export { lastHash };

/** The hash of anything longer is remembered, so that looking the same key up again takes constant time. */
const SHORT = BLOCK_BYTES / 2;
const MOST_REMEMBERED_UNITS = 2 ** 23;
/** The engine's own hash of a longer string is just its length, so a Map can take only a few of those. */
export const LONGEST_ENGINE_HASHED = 2 ** 14 - 1;
const PAST_LATIN1 = /[\u0100-\uffff]/;

type Halves = readonly [high: number, low: number];

export class HashKey {
  readonly texts = new Map<string, Halves>();
  textUnits = 0;
  readonly arrays = new WeakMap<object, Halves>();

  constructor(
    readonly words: Int32Array,
    /** Where nobody can know the values, so many bits are left out, and `hash(text)` is never a bigint. */
    readonly droppedBits: number,
  ) {}
}

/** Engines seed `Math.random` from the system's entropy, and nothing else is at hand without slowing start-up. */
const processKey = new HashKey(
  new Int32Array(4).map(() => Math.random() * 2 ** 32),
  11,
);

/** The key for a PYTHONHASHSEED, or else the process's own. */
export function hashKeyFor(seed: number | undefined): HashKey {
  if (seed === undefined) return processKey;
  // Seed 0 gives zeros, and any other starts the generator of Microsoft's `rand`.
  let x = seed;
  const bytes = new Uint8Array(16).map(() => seed && (x = (Math.imul(x, 214013) + 2531011) | 0) >> 16);
  return new HashKey(new Int32Array(bytes.buffer), 0);
}

function currentKey(): HashKey {
  // The build compiles the library without an interpreter.
  return current.interpreter?.hashKey ?? processKey;
}

/** `block` has the last `size` of `total` bytes, and zeros to the end of the int32 after them. No hash is -1. */
function finish(key: HashKey, size: number, total: number): number {
  if (total === 0) return (lastHash.high = 0);
  const last = (size >> 3) * 2 + 1;
  block[last] = (size & 4 ? block[last] : 0) | (total << 24);
  const low = absorb((size >> 3) + 1, true);
  return (low & (lastHash.high >>= key.droppedBits)) === -1 ? -2 : low;
}

/** Fills `block` with characters of 8 or 16 bits. Gives all the bits that any of them has. */
function loadText(text: string, start: number, end: number, bits: number): number {
  let seen = 0;
  let word = 0;
  let filled = 0;
  for (let at = start; at < end; at++) {
    const unit = text.charCodeAt(at);
    seen |= unit;
    word |= unit << filled;
    block[filled >> 5] = word;
    if (((filled += bits) & 31) === 0) word = 0;
  }
  block[filled >> 5] = word;
  return seen;
}

function loadBytes(bytes: Uint8Array, start: number, end: number): void {
  let word = 0;
  let filled = 0;
  for (let at = start; at < end; at++) {
    word |= bytes[at] << filled;
    block[filled >> 5] = word;
    if (((filled += 8) & 31) === 0) word = 0;
  }
  block[filled >> 5] = word;
}

/** `load` is given a range of the `total` bytes. */
function hashInBlocks(key: HashKey, total: number, load: (start: number, end: number) => unknown): Halves {
  startHash(key.words);
  let at = 0;
  for (; at + BLOCK_BYTES <= total; at += BLOCK_BYTES) {
    load(at, at + BLOCK_BYTES);
    absorb(BLOCK_BYTES / 8, false);
  }
  load(at, total);
  const low = finish(key, total - at, total);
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
    const shift = PAST_LATIN1.test(text) ? 1 : 0;
    halves = hashInBlocks(key, text.length << shift, (start, end) =>
      loadText(text, start >> shift, end >> shift, 8 << shift),
    );
    key.texts.set(text, halves);
  }
  return recall(halves);
}

function hashLongArray(key: HashKey, data: Uint8Array | Uint32Array): number {
  let halves = key.arrays.get(data);
  if (halves === undefined) {
    const bytes = data instanceof Uint8Array ? data : bytesOfPoints(data);
    key.arrays.set(data, (halves = hashInBlocks(key, bytes.length, (start, end) => loadBytes(bytes, start, end))));
  }
  return recall(halves);
}

function bytesOfPoints(points: Uint32Array): Uint8Array {
  const units = points.some((point) => point > 0xffff) ? points : Uint16Array.from(points);
  return new Uint8Array(units.buffer, units.byteOffset, units.byteLength);
}

function hashPoints(key: HashKey, points: Uint32Array): number {
  if (points.length > BLOCK_BYTES / 4 || !points.some((point) => point > 0xffff)) return hashLongArray(key, points);
  startHash(key.words);
  block.set(points);
  block[points.length] = 0;
  return finish(key, 4 * points.length, 4 * points.length);
}

export function hash32Str(text: Str): number {
  const key = currentKey();
  if (typeof text !== "string") return hashPoints(key, text.points);
  if (text.length > SHORT) return hashLongText(key, text);
  let size = text.length;
  if (loadText(text, 0, size, 8) > 0xff) {
    loadText(text, 0, size, 16);
    size *= 2;
  }
  startHash(key.words);
  return finish(key, size, size);
}

/** `data` must never change. */
export function hash32Bytes(data: Uint8Array): number {
  const key = currentKey();
  if (data.length > SHORT) return hashLongArray(key, data);
  loadBytes(data, 0, data.length);
  startHash(key.words);
  return finish(key, data.length, data.length);
}
