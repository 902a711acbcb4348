/**
 * Hashes, 64 bits wide as in CPython, and computed in two int32 halves so that none needs a bigint.
 *
 * Each function named `hash32...` returns the low half and leaves the high half in `lastHash.high`.
 * `fullHash(low)` joins the two, so a `__hash__` method is, for example, `fullHash(hash32Items(self.items))`.
 * Equal numbers hash alike: a number's hash is its value modulo 2**61 - 1, with its sign.
 */
import { typeError } from "../model/errors.ts";
import { type Int, type PyObject, typeName, type Value } from "../model/object.ts";
import { bytesType, type PyBytes, floatType, type PyFloat, type PyTuple, tupleType } from "../model/values.ts";
import { hasTrait, Trait } from "./traits.ts";
import { callSpecial } from "./call.ts";
import { objectId } from "./identity.ts";
import { comparesByIdentity, special } from "./lookup.ts";
import { intValue } from "./number.ts";
import { hash32Bytes, hash32Str, lastHash } from "./text-hash.ts";
import { Special } from "../model/special-names.ts";
import { barrier } from "./suspension.ts";

export { hash32Bytes, hash32Str, lastHash };

export const HASH_MODULUS = 2305843009213693951n;
export const HASH_INFINITY = 314159;
export const HASH_IMAGINARY = 1000003;
const HASH_NONE = 0xfca86420;
const TWO_32 = 4294967296;

const scratch = new DataView(new ArrayBuffer(8));

/** The hash whose low half was just returned. */
export function fullHash(low: number): Int {
  const joined = lastHash.high * TWO_32 + (low >>> 0);
  if (Number.isSafeInteger(joined)) return joined;
  scratch.setInt32(0, lastHash.high);
  scratch.setInt32(4, low);
  return scratch.getBigInt64(0);
}

/** Finishes a hash from its halves. No hash is -1. */
export function hash32Halves(high: number, low: number): number {
  lastHash.high = high;
  return (high & low) === -1 ? -2 : low;
}

/** The high half of the unsigned product. A double is exact enough once the low half is taken away. */
export function multiplyHigh(a: number, b: number): number {
  return (((a >>> 0) * (b >>> 0) - (Math.imul(a, b) >>> 0)) / TWO_32 + 0.5) | 0;
}

/** The carry out of the low halves, where `sum` is `addend` plus something. */
function carry(sum: number, addend: number): number {
  return sum >>> 0 < addend >>> 0 ? 1 : 0;
}

function hash32SmallInt(value: number): number {
  const low = value | 0;
  return hash32Halves(low === value ? low >> 31 : Math.floor(value / TWO_32) | 0, low);
}

function hash32Word(value: bigint): number {
  scratch.setBigInt64(0, value);
  return hash32Halves(scratch.getInt32(0), scratch.getInt32(4));
}

export function hash32Int(value: Int): number {
  return typeof value === "number" ? hash32SmallInt(value) : hash32Word(value % HASH_MODULUS);
}

export function hash32Identity(object: PyObject): number {
  return hash32SmallInt(objectId(object) / 16);
}

/** A NaN hashes as the object that holds it. */
export function hash32Float(value: number, holder: PyObject): number {
  if (Number.isSafeInteger(value)) return hash32SmallInt(value);
  if (Number.isNaN(value)) return hash32Identity(holder);
  if (!Number.isFinite(value)) return hash32SmallInt(value > 0 ? HASH_INFINITY : -HASH_INFINITY);
  scratch.setFloat64(0, value);
  const biased = (scratch.getInt32(0) >>> 20) & 0x7ff;
  let high = (scratch.getInt32(0) & 0xfffff) | (biased === 0 ? 0 : 0x100000);
  let low = scratch.getInt32(4);
  // Modulo 2**61 - 1, multiplying by a power of two rotates 61 bits.
  for (let turn = (Math.max(biased, 1) - 1075 + 61 * 18) % 61; turn > 0; turn -= 28) {
    const step = Math.min(turn, 28);
    const wrapped = high >>> (29 - step);
    high = ((high << step) | (low >>> (32 - step))) & 0x1fffffff;
    low = (low << step) | wrapped;
  }
  return value < 0 ? hash32Halves(~high + (low === 0 ? 1 : 0), -low | 0) : hash32Halves(high, low);
}

export function hash32Complex(real: number, imag: number, holder: PyObject): number {
  const realLow = hash32Float(real, holder);
  const realHigh = lastHash.high;
  const imagLow = hash32Float(imag, holder);
  const high = Math.imul(lastHash.high, HASH_IMAGINARY) + multiplyHigh(imagLow, HASH_IMAGINARY);
  const low = (Math.imul(imagLow, HASH_IMAGINARY) + realLow) | 0;
  return hash32Halves((high + realHigh + carry(low, realLow)) | 0, low);
}

// The first, second and fifth primes of 64-bit xxHash.
const PRIME1_HIGH = 0x9e3779b1 | 0;
const PRIME1_LOW = 0x85ebca87 | 0;
const PRIME2_HIGH = 0xc2b2ae3d | 0;
const PRIME2_LOW = 0x27d4eb4f;
const PRIME5_HIGH = 0x27d4eb2f;
const PRIME5_LOW = 0x165667c5;

/** A tuple's hash: one xxHash round for each item. A slice's is the same without the length. */
export function hash32Items(items: readonly Value[], countsLength = true): number {
  let high = PRIME5_HIGH;
  let low = PRIME5_LOW;
  for (let i = 0; i < items.length; i++) {
    const item = items[i];
    const lane = typeof item === "number" ? hash32SmallInt(item) : hash32(item);
    const crossed = (Math.imul(lane, PRIME2_HIGH) + Math.imul(lastHash.high, PRIME2_LOW)) | 0;
    const sumLow = (low + Math.imul(lane, PRIME2_LOW)) | 0;
    const sumHigh = (high + crossed + multiplyHigh(lane, PRIME2_LOW) + carry(sumLow, low)) | 0;
    const turnedLow = (sumLow << 31) | (sumHigh >>> 1);
    const turnedHigh = (sumHigh << 31) | (sumLow >>> 1);
    low = Math.imul(turnedLow, PRIME1_LOW);
    high =
      (Math.imul(turnedLow, PRIME1_HIGH) + Math.imul(turnedHigh, PRIME1_LOW) + multiplyHigh(turnedLow, PRIME1_LOW)) | 0;
  }
  if (countsLength) {
    const sum = (low + (items.length ^ PRIME5_LOW ^ 3527539)) | 0;
    high = (high + PRIME5_HIGH + carry(sum, low)) | 0;
    low = sum;
  }
  return (high & low) === -1 ? hash32Halves(0, 1546275796) : hash32Halves(high, low);
}

function hash32Object(object: PyObject): number {
  const type = object.shape.type;
  if (type === tupleType) return hash32Items((object as PyTuple).items);
  if (type === floatType) return hash32Float((object as PyFloat).value, object);
  if (comparesByIdentity(type)) return hash32Identity(object);
  if (type === bytesType) return hash32Bytes((object as PyBytes).data);
  if (hasTrait(type, Trait.PlainTuple)) return hash32Items((object as PyTuple).items);
  const method = special(type, Special.Hash);
  if (method === undefined || method === null) throw typeError(`unhashable type: '${typeName(object)}'`);
  const result = intValue(barrier(callSpecial, method, object));
  if (result === undefined) throw typeError("__hash__ method should return an integer");
  // A result that is already a hash stays as it is, so that `__hash__` can pass on that of a part.
  return typeof result === "bigint" && BigInt.asIntN(64, result) === result ? hash32Word(result) : hash32Int(result);
}

/** The low half of `hash(value)`. */
export function hash32(value: Value): number {
  if (typeof value === "number") return hash32SmallInt(value);
  if (typeof value === "string") return hash32Str(value);
  if (typeof value === "object") return value === null ? hash32SmallInt(HASH_NONE) : hash32Object(value);
  return typeof value === "boolean" ? hash32Halves(0, value ? 1 : 0) : hash32Int(value);
}

/** Python's `hash(value)`. */
export function hash(value: Value): Int {
  if (typeof value === "number") return value === -1 ? -2 : value;
  return fullHash(hash32(value));
}

/** `object.__hash__`. */
export function identityHash(value: Value): Int {
  return typeof value === "object" && value !== null ? objectId(value) / 16 : hash(value);
}
