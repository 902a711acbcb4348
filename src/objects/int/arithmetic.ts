/** Integer arithmetic. Numbers stay numbers while the result is safe; adding 0 turns a -0 into 0. */
import { noteAllocation } from "../lifetime/heap.ts";
import { floatPower } from "../float/arithmetic.ts";
import { exponentOf, scaleByTwo } from "../float/bits.ts";
import { memoryError, overflowError, type PyException, valueError, zeroDivisionError } from "../model/errors.ts";
import type { Int } from "../model/object.ts";
import { fromBigInt, PyFloat } from "../model/values.ts";
import { intToFloat } from "../protocol/number.ts";

const MAX_SAFE = 9007199254740991;
const TWO_32 = 4294967296;
/** The engine's limit on the size of a bigint. */
export const MAX_INT_BITS = 2 ** 30;

export const divisionByZero = (): PyException => zeroDivisionError("division by zero");

export function intAdd(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number" && Math.abs(a + b) <= MAX_SAFE) return a + b;
  if (a === 0 || b === 0) return a === 0 ? b : a;
  return fromBigInt(BigInt(a) + BigInt(b));
}

export function intSubtract(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number" && Math.abs(a - b) <= MAX_SAFE) return a - b;
  return fromBigInt(BigInt(a) - BigInt(b));
}

export function intMultiply(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number" && Math.abs(a * b) <= MAX_SAFE) return a * b + 0;
  if (a === 0 || b === 1) return a;
  if (b === 0 || a === 1) return b;
  return fromBigInt(BigInt(a) * BigInt(b));
}

/** Divisors below this are short enough for the engine's own division. */
const LONG_DIVISOR = 1n << 1000n;
/** How many bits were dropped from the last long divisor. The next is usually about as long. */
const lastDivisor = { shift: 0n };

/**
 * `a // b` for positive numbers, where their leading bits settle it; else undefined. The engine copies and
 * multiplies both in full, however small the quotient is.
 */
function estimateQuotient(a: bigint, b: bigint): number | undefined {
  let leading = Number(b >> lastDivisor.shift);
  if (!(leading > 2 ** 64 && leading < 2 ** 900)) {
    lastDivisor.shift = BigInt(bitLength(b) - 256);
    leading = Number(b >> lastDivisor.shift);
  }
  const ratio = Number(a >> lastDivisor.shift) / leading;
  const quotient = Math.floor(ratio * (1 - 2 ** -48));
  return quotient < TWO_32 && quotient === Math.floor(ratio * (1 + 2 ** -48)) ? quotient : undefined;
}

export function intFloorDivide(a: Int, b: Int): Int {
  if (b === 0) throw divisionByZero();
  // A quotient of safe integers is never close enough to a whole number to be rounded to it.
  if (typeof a === "number" && typeof b === "number") return Math.floor(a / b) + 0;
  const dividend = BigInt(a);
  const divisor = BigInt(b);
  const estimate = divisor > LONG_DIVISOR && dividend > 0n ? estimateQuotient(dividend, divisor) : undefined;
  if (estimate !== undefined) return estimate;
  if (dividend === 0n || dividend < 0n === divisor < 0n) return fromBigInt(dividend / divisor);
  return fromBigInt((divisor < 0n ? dividend - 1n : dividend + 1n) / divisor - 1n);
}

export function intRemainder(a: Int, b: Int): Int {
  if (b === 0) throw divisionByZero();
  if (typeof a === "number" && typeof b === "number") {
    // Dividing is several times as fast as the engine's `%` on doubles.
    if (a >= 0 && b > 0) return a - Math.floor(a / b) * b;
    const rest = a % b;
    return rest !== 0 && rest < 0 !== b < 0 ? rest + b : rest + 0;
  }
  const divisor = BigInt(b);
  const rest = BigInt(a) % divisor;
  return fromBigInt(rest !== 0n && rest < 0n !== divisor < 0n ? rest + divisor : rest);
}

export function intDivmod(a: Int, b: Int): [quotient: Int, remainder: Int] {
  const quotient = intFloorDivide(a, b);
  return [quotient, typeof a === "number" ? intRemainder(a, b) : intSubtract(a, intMultiply(quotient, b))];
}

/** `a / b` correctly rounded, or an infinity. Both are positive. */
export function divideToFloat(a: bigint, b: bigint): number {
  const magnitude = bitLength(a) - bitLength(b);
  if (magnitude > 1025) return Infinity;
  if (magnitude < -1076) return 0;
  // Two or three bits more than the result keeps, the last of which also says whether anything was left over.
  const shift = Math.max(magnitude, -1021) - 55;
  const dividend = shift < 0 ? a << BigInt(-shift) : a;
  const divisor = shift > 0 ? b << BigInt(shift) : b;
  let quotient = dividend / divisor;
  if (quotient * divisor !== dividend) quotient |= 1n;
  const extra = Math.max(bitLength(quotient) - 53, 2);
  const half = 1n << BigInt(extra - 1);
  const roundsUp = (quotient & half) !== 0n && (quotient & (3n * half - 1n)) !== 0n;
  return scaleByTwo(Number(quotient >> BigInt(extra)) + (roundsUp ? 1 : 0), shift + extra);
}

/** The quotient as a JavaScript number, to be boxed. */
export function intTrueDivide(a: Int, b: Int): number {
  if (b === 0) throw divisionByZero();
  if (typeof a === "number" && typeof b === "number") return a / b;
  const size = a === 0 ? 0 : divideToFloat(BigInt(intAbs(a)), BigInt(intAbs(b)));
  if (size === Infinity) throw overflowError("integer division result too large for a float");
  return a < 0 !== b < 0 ? -size : size;
}

/** `base ** exponent`, where the exponent is not negative. */
export function wholePower(base: Int, exponent: Int): Int {
  if (exponent === 0 || base === 1) return 1;
  if (base === 0) return 0;
  if (base === -1) return intAnd(exponent, 1) === 1 ? -1 : 1;
  if (typeof base === "number" && typeof exponent === "number" && exponent < 53) {
    let result = 1;
    for (let square = base, rest = exponent; rest > 0; rest >>= 1, square *= square) if (rest & 1) result *= square;
    if (Math.abs(result) <= MAX_SAFE) return result;
  }
  const bits = typeof base === "number" ? Math.log2(Math.abs(base)) : bitLength(base) - 1;
  if (bits * Number(exponent) >= MAX_INT_BITS) throw memoryError();
  noteAllocation((bits * Number(exponent)) / 8);
  return fromBigInt(BigInt(base) ** BigInt(exponent));
}

/** A float for a negative exponent. */
export function intPower(base: Int, exponent: Int): Int | PyFloat {
  if (exponent >= 0) return wholePower(base, exponent);
  return new PyFloat(floatPower(intToFloat(base), intToFloat(exponent)) as number);
}

export function intLeftShift(a: Int, count: Int): Int {
  if (count < 0) throw valueError("negative shift count");
  if (a === 0) return 0;
  if (typeof a === "number" && typeof count === "number" && count < 53) {
    const result = count < 31 ? a * (1 << count) : scaleByTwo(a, count);
    if (Math.abs(result) <= MAX_SAFE) return result;
  }
  if (count >= MAX_INT_BITS) throw count >= 2 ** 63 ? overflowError("too many digits in integer") : memoryError();
  noteAllocation(Number(count) / 8);
  return BigInt(a) << BigInt(count);
}

export function intRightShift(a: Int, count: Int): Int {
  if (count < 0) throw valueError("negative shift count");
  if (typeof a === "bigint") return fromBigInt(a >> BigInt(count > MAX_INT_BITS ? MAX_INT_BITS : count));
  if (typeof count === "bigint" || count > 53) return a < 0 ? -1 : 0;
  if (count < 31) return (a | 0) === a ? a >> count : Math.floor(a / (1 << count));
  return Math.floor(scaleByTwo(a, -count));
}

const highWord = (value: number): number => Math.floor(value / TWO_32);

/** Only -2**53 can be out of range here. */
function joinWords(high: number, low: number): Int {
  const joined = high * TWO_32 + (low >>> 0);
  return joined < -MAX_SAFE ? BigInt(joined) : joined;
}

export function intAnd(a: Int, b: Int): Int {
  if (typeof a !== "number" || typeof b !== "number") return fromBigInt(BigInt(a) & BigInt(b));
  return (a | 0) === a && (b | 0) === b ? a & b : joinWords(highWord(a) & highWord(b), a & b);
}

export function intOr(a: Int, b: Int): Int {
  if (typeof a !== "number" || typeof b !== "number") return fromBigInt(BigInt(a) | BigInt(b));
  return (a | 0) === a && (b | 0) === b ? a | b : joinWords(highWord(a) | highWord(b), a | b);
}

export function intXor(a: Int, b: Int): Int {
  if (typeof a !== "number" || typeof b !== "number") return fromBigInt(BigInt(a) ^ BigInt(b));
  return (a | 0) === a && (b | 0) === b ? a ^ b : joinWords(highWord(a) ^ highWord(b), a ^ b);
}

export function intNegate(a: Int): Int {
  return typeof a === "number" ? 0 - a : -a;
}

export function intAbs(a: Int): Int {
  return a < 0 ? -a : a;
}

export function intInvert(a: Int): Int {
  return intSubtract(-1, a);
}

/** Of the absolute value. */
export function bitLength(value: Int): number {
  const size = intAbs(value);
  if (typeof size === "number") return size < TWO_32 ? 32 - Math.clz32(size) : 64 - Math.clz32(size / TWO_32);
  const nearest = Number(size);
  if (nearest < Infinity) {
    const length = exponentOf(nearest);
    return size < scaleByTwo(1, length - 1) ? length - 1 : length;
  }
  // A shift past the end costs nothing, so searching from above copies the number only about once.
  let length = 0;
  let rest = size;
  for (let step = MAX_INT_BITS / 2; step >= 512; step /= 2) {
    const shifted = rest >> BigInt(step);
    if (shifted !== 0n) [rest, length] = [shifted, length + step];
  }
  return length + bitLength(fromBigInt(rest));
}

function countWordBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** How many ones the absolute value has. */
export function bitCount(value: Int): number {
  const size = intAbs(value);
  if (typeof size === "number") return countWordBits(size | 0) + countWordBits(highWord(size));
  const hex = size.toString(16);
  let count = 0;
  for (let i = 0; i < hex.length; i += 8) count += countWordBits(parseInt(hex.slice(i, i + 8), 16) | 0);
  return count;
}

/** The int for a float, without its fraction. */
export function floatToInt(x: number): Int {
  if (Math.abs(x) <= MAX_SAFE) return Math.trunc(x) + 0;
  if (Number.isNaN(x)) throw valueError("cannot convert float NaN to integer");
  if (!Number.isFinite(x)) throw overflowError("cannot convert float infinity to integer");
  return BigInt(x);
}

/** `round(value, places)`. */
export function intRound(value: Int, places: Int): Int {
  if (places >= 0) return value;
  if (-places > bitLength(value)) return 0;
  const unit = wholePower(10, intNegate(places));
  const [quotient, rest] = intDivmod(value, unit);
  const twice = intAdd(rest, rest);
  const roundsUp = twice > unit || (twice === unit && intAnd(quotient, 1) === 1);
  return intMultiply(roundsUp ? intAdd(quotient, 1) : quotient, unit);
}
