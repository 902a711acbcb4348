/** `math.integer`, which is built in as `_math_integer`. */
import {
  bitLength,
  intAbs,
  intAdd,
  intFloorDivide,
  intMultiply,
  intSubtract,
  MAX_INT_BITS,
} from "../../objects/int/arithmetic.ts";
import { memoryError, overflowError, valueError } from "../../objects/model/errors.ts";
import type { Int, Value } from "../../objects/model/object.ts";
import { fromBigInt } from "../../objects/model/values.ts";
import { ModuleBuilder } from "../../objects/native/declare.ts";
import { toIndex } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";

const LARGEST_COUNT = 2n ** 63n - 1n;
const LEHMER_THRESHOLD = 1n << 128n;

function smallGcd(a: number, b: number): number {
  while (b > 0x7fffffff || (a > 0x7fffffff && b > 0)) {
    const rest = a - Math.floor(a / b) * b;
    a = b;
    b = rest;
  }
  if (b === 0) return a;
  let x = a | 0;
  for (let y = b | 0; y !== 0;) {
    const rest = x % y;
    x = y;
    y = rest;
  }
  return x;
}

/** Lehmer's method: Euclid's steps are found from the leading 50 bits, and applied to the whole numbers at once. */
function largeGcd(a: bigint, b: bigint): Int {
  if (a < b) [a, b] = [b, a];
  for (let bits = b > LEHMER_THRESHOLD ? bitLength(a) : 0; b > LEHMER_THRESHOLD;) {
    const leading = Number(a >> BigInt(bits - 50));
    bits = leading === 0 ? bitLength(a) : bits - 50 + bitLength(leading);
    const shift = BigInt(bits - 50);
    let [x, y, p, q, r, s] = [Number(a >> shift), Number(b >> shift), 1, 0, 0, 1];
    while (y + r !== 0 && y + s !== 0) {
      const quotient = Math.floor((x + p) / (y + r));
      if (quotient !== Math.floor((x + q) / (y + s))) break;
      [x, y, p, q, r, s] = [y, x - quotient * y, r, s, p - quotient * r, q - quotient * s];
    }
    [a, b] = q === 0 ? [b, a % b] : [BigInt(p) * a + BigInt(q) * b, BigInt(r) * a + BigInt(s) * b];
  }
  while (b > 9007199254740991n) [a, b] = [b, a % b];
  return b === 0n ? fromBigInt(a) : smallGcd(Number(b), Number(a % b));
}

export function gcd(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number") return smallGcd(Math.abs(a), Math.abs(b));
  return largeGcd(BigInt(intAbs(a)), BigInt(intAbs(b)));
}

function lcm(a: Int, b: Int): Int {
  return a === 0 || b === 0 ? 0 : intAbs(intMultiply(intFloorDivide(a, gcd(a, b)), b));
}

function fold(values: readonly Value[], combine: (a: Int, b: Int) => Int, identity: Int): Resumable<Int> {
  let result = values.length === 0 ? identity : intAbs(wait(toIndex(values[0])));
  for (let i = 1; i < values.length; i++) result = combine(result, wait(toIndex(values[i])));
  return result;
}

/** The root of the upper half of the bits is one step of Newton's method away from the root or the next integer. */
export function bigSquareRoot(n: bigint, bits = bitLength(n)): bigint {
  if (bits <= 52) return BigInt(Math.floor(Math.sqrt(Number(n))));
  const half = (bits - 1) >> 2;
  const guess = (bigSquareRoot(n >> BigInt(2 * half), bits - 2 * half) + 1n) << BigInt(half);
  let root = (guess + n / guess) >> 1n;
  while (root * root > n) root--;
  return root;
}

function isqrt(n: Int): Int {
  if (n < 0) throw valueError("isqrt() argument must be nonnegative");
  return n < 2 ** 52 ? Math.floor(Math.sqrt(Number(n))) : fromBigInt(bigSquareRoot(BigInt(n)));
}

/** `top * (top - 1) * ...` with `count` factors, split so that the large multiplications are balanced. */
function fallingProduct(top: Int, count: number): Int {
  if (count > 8) {
    if (count > MAX_INT_BITS / Math.max(bitLength(top) - 3, 1)) throw memoryError();
    const half = count >> 1;
    return intMultiply(fallingProduct(top, half), fallingProduct(intSubtract(top, half), count - half));
  }
  let product: Int = 1;
  for (let i = 0; i < count; i++) product = intMultiply(product, intSubtract(top, i));
  return product;
}

function factorial(n: Int): Int {
  if (n < 0) throw valueError("factorial() not defined for negative values");
  if (n > LARGEST_COUNT) throw overflowError(`factorial() argument should not exceed ${LARGEST_COUNT}`);
  return fallingProduct(n, Number(n));
}

function checkChoice(n: Int, k: Int): void {
  if (n < 0 || k < 0) throw valueError(`${n < 0 ? "n" : "k"} must be a non-negative integer`);
}

function perm(n: Int, k: Int | null): Int {
  if (k === null) return factorial(n);
  checkChoice(n, k);
  if (k > n) return 0;
  if (k > LARGEST_COUNT) throw overflowError(`k must not exceed ${LARGEST_COUNT}`);
  return fallingProduct(n, Number(k));
}

function comb(n: Int, k: Int): Int {
  checkChoice(n, k);
  if (k > n) return 0;
  const fewer = intAdd(k, k) > n ? intSubtract(n, k) : k;
  if (fewer > LARGEST_COUNT) throw overflowError(`min(n - k, k) must not exceed ${LARGEST_COUNT}`);
  const count = Number(fewer);
  if (typeof n === "number") {
    let ways = 1;
    let i = 0;
    for (; i < count && ways * (n - i) <= Number.MAX_SAFE_INTEGER; i++) ways = (ways * (n - i)) / (i + 1);
    if (i === count) return ways;
  }
  return intFloorDivide(fallingProduct(n, count), fallingProduct(count, count));
}

export default function fill({ module }: ModuleBuilder): void {
  const m = new ModuleBuilder("math.integer", module);
  m.value("__name__", m.name);
  m.doc("Mathematical functions of integers.");
  m.function("comb(n: int, k: int, /)", comb, "The number of ways to choose k of n items, in no order.");
  m.function("factorial(n: int, /)", factorial, "The product of the integers from 1 to n.");
  m.function("gcd(*integers)", (values: Value[]) => fold(values, gcd, 0), "The greatest common divisor.");
  m.function("isqrt(n: int, /)", isqrt, "The square root, rounded down to an integer.");
  m.function("lcm(*integers)", (values: Value[]) => fold(values, lcm, 1), "The least common multiple.");
  m.function("perm(n: int, k: int | None = None, /)", perm, "The number of ways to choose k of n items, in order.");
}
