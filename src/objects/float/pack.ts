/** IEEE 754 half-precision floats, which the engine has no type for. */
import { copySign, exponentOf, isNegative, roundHalfEven, scaleByTwo } from "./bits.ts";

const INFINITY_BITS = 0x7c00;

/** The 16 bits nearest to `x`; undefined if it is finite and too large. */
export function packHalf(x: number): number | undefined {
  const sign = isNegative(x) ? 0x8000 : 0;
  if (!Number.isFinite(x)) return sign | INFINITY_BITS | (Number.isNaN(x) ? 0x200 : 0);
  const exponent = Math.max(exponentOf(x) - 1, -14);
  // The leading bit of the significand, and any carry out of it, adds to the exponent's field.
  const bits = (exponent + 14) * 1024 + roundHalfEven(scaleByTwo(Math.abs(x), 10 - exponent));
  return bits >= INFINITY_BITS ? undefined : sign | bits;
}

export function unpackHalf(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  const sign = bits & 0x8000 ? -1 : 1;
  if (exponent === 31) return copySign(fraction === 0 ? Infinity : NaN, sign);
  return sign * (exponent === 0 ? scaleByTwo(fraction, -24) : scaleByTwo(fraction + 1024, exponent - 25));
}
