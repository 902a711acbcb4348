/** `pow` with a modulus. */
import { valueError } from "../model/errors.ts";
import type { Int } from "../model/object.ts";
import { fromBigInt } from "../model/values.ts";
import { intAbs, intDivmod, intMultiply, intRemainder, intSubtract } from "./arithmetic.ts";

function inverse(value: Int, modulus: Int): Int {
  let [a, b, x, y]: Int[] = [value, modulus, 1, 0];
  while (b !== 0) {
    const [quotient, rest] = intDivmod(a, b);
    [a, b, x, y] = [b, rest, y, intSubtract(x, intMultiply(quotient, y))];
  }
  if (a !== 1) throw valueError("base is not invertible for the given modulus");
  return intRemainder(x, modulus);
}

/** Below this, `multiplyModulo` is exact. */
const SMALL_MODULUS = 2 ** 34;
const SPLIT = 2 ** 17;

function multiplyModulo(a: number, b: number, modulus: number): number {
  const high = Math.floor(b / SPLIT);
  const upper = a * high - Math.floor((a * high) / modulus) * modulus;
  const sum = upper * SPLIT + a * (b - high * SPLIT);
  return sum - Math.floor(sum / modulus) * modulus;
}

function smallPower(base: number, exponent: number, modulus: number): number {
  let result = 1;
  for (let square = base, rest = exponent; rest > 0; rest = Math.floor(rest / 2)) {
    if (rest & 1) result = multiplyModulo(result, square, modulus);
    square = multiplyModulo(square, square, modulus);
  }
  return result;
}

/** Takes the exponent a digit at a time: in base 32 where a table of powers pays for itself. */
function largePower(base: bigint, exponent: Int, modulus: bigint): bigint {
  const width = exponent > 2 ** 200 ? 5 : exponent > 2 ** 24 ? 2 : 1;
  const radix = 1 << width;
  const powers = [1n, base];
  while (powers.length < radix) powers.push((powers[powers.length - 1] * base) % modulus);
  let result = 1n;
  for (const char of exponent.toString(radix)) {
    for (let i = 0; i < width; i++) result = (result * result) % modulus;
    if (char !== "0") result = (result * powers[parseInt(char, radix)]) % modulus;
  }
  return result;
}

export function intPowerModulo(base: Int, exponent: Int, modulus: Int): Int {
  if (modulus === 0) throw valueError("pow() 3rd argument cannot be 0");
  const size = intAbs(modulus);
  if (size === 1) return 0;
  const reduced = exponent < 0 ? inverse(intRemainder(base, size), size) : intRemainder(base, size);
  const count = intAbs(exponent);
  const result =
    size < SMALL_MODULUS && typeof count === "number"
      ? smallPower(reduced as number, count, size as number)
      : fromBigInt(largePower(BigInt(reduced), count, BigInt(size)));
  return modulus < 0 && result !== 0 ? intSubtract(result, size) : result;
}
