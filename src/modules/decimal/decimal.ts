/**
 * Decimal numbers, as in Cowlishaw's General Decimal Arithmetic: a sign, a whole coefficient and a power of ten.
 * Exponents are JavaScript numbers, and the limits keep the sum of any two exact.
 */
import { bitLength, MAX_INT_BITS } from "../../objects/int/arithmetic.ts";
import { memoryError } from "../../objects/model/errors.ts";
import { defineType, PyObject } from "../../objects/model/object.ts";

/** The greatest precision, and the greatest size of a context's exponent limits. */
export const LIMIT = 999_999_999_999_999;

/** In the order of `compare_total`. */
export const enum Kind {
  Finite,
  Infinite,
  SignalingNaN,
  QuietNaN,
}

export class Decimal extends PyObject {
  private counted = 0;

  /** A NaN's coefficient is its payload. */
  constructor(
    readonly isNegative: boolean,
    readonly coefficient: bigint,
    readonly exponent: number,
    readonly kind: Kind = Kind.Finite,
  ) {
    super();
  }

  get digits(): number {
    return (this.counted ||= digitCount(this.coefficient));
  }

  /** The exponent of its first digit. */
  get adjusted(): number {
    return this.exponent + this.digits - 1;
  }

  get isFinite(): boolean {
    return this.kind === Kind.Finite;
  }

  get isInfinite(): boolean {
    return this.kind === Kind.Infinite;
  }

  get isNaN(): boolean {
    return this.kind >= Kind.SignalingNaN;
  }

  get isZero(): boolean {
    return this.kind === Kind.Finite && this.coefficient === 0n;
  }

  get signedCoefficient(): bigint {
    return this.isNegative ? -this.coefficient : this.coefficient;
  }

  withSign(isNegative: boolean): Decimal {
    return new Decimal(isNegative, this.coefficient, this.exponent, this.kind);
  }
}
export const decimalType = defineType("decimal.Decimal", Decimal, { subclassable: true });

/** `x`, unless it is an instance of a subclass. */
export const exactDecimal = (x: Decimal): Decimal => (x.shape.type === decimalType ? x : x.withSign(x.isNegative));
export const fromSigned = (value: bigint, exponent = 0): Decimal =>
  new Decimal(value < 0n, value < 0n ? -value : value, exponent);
export const infinity = (isNegative: boolean): Decimal => new Decimal(isNegative, 0n, 0, Kind.Infinite);
export const NAN = new Decimal(false, 0n, 0, Kind.QuietNaN);
export const ONE = new Decimal(false, 1n, 0);

export const SMALL_POWERS = Array.from({ length: 310 }, (_, i) => 10n ** BigInt(i));
/** Work at a high precision asks for the same few powers again and again. */
const largePowers = new Map<number, bigint>();

export function powerOfTen(exponent: number): bigint {
  if (exponent < SMALL_POWERS.length) return SMALL_POWERS[exponent];
  if (exponent * Math.log2(10) >= MAX_INT_BITS) throw memoryError();
  let power = largePowers.get(exponent);
  if (power === undefined) {
    if (largePowers.size >= 16) largePowers.clear();
    largePowers.set(exponent, (power = (5n ** BigInt(exponent)) << BigInt(exponent)));
  }
  return power;
}

/** `coefficient * 10**places`, rounded toward zero. */
export function shifted(coefficient: bigint, places: number): bigint {
  if (places === 0 || coefficient === 0n) return coefficient;
  return places > 0 ? coefficient * powerOfTen(places) : coefficient / powerOfTen(-places);
}

export function roughLog10(value: bigint): number {
  const nearest = Number(value);
  if (nearest < Infinity) return Math.log10(nearest);
  const dropped = bitLength(value) - 64;
  return Math.log10(Number(value >> BigInt(dropped))) + dropped * Math.log10(2);
}

export function digitCount(coefficient: bigint): number {
  if (coefficient < 1_000_000_000_000_000n) {
    let count = 1;
    for (let value = Number(coefficient), limit = 10; value >= limit; limit *= 10) count++;
    return count;
  }
  const estimate = roughLog10(coefficient);
  const nearest = Math.round(estimate);
  if (Math.abs(estimate - nearest) > 1e-6) return Math.ceil(estimate);
  return coefficient >= powerOfTen(nearest) ? nearest + 1 : nearest;
}

/** The same finite, non-zero value with trailing zeros dropped, as far as the exponent `highest`. */
export function withoutZeros(x: Decimal, highest = Infinity): Decimal {
  let { coefficient, exponent } = x;
  for (let step = 1; step >= 1;) {
    const divides = exponent + step <= highest && step < x.digits && coefficient % powerOfTen(step) === 0n;
    if (divides) [coefficient, exponent] = [coefficient / powerOfTen(step), exponent + step];
    step = divides ? step * 2 : step / 2;
  }
  return new Decimal(x.isNegative, coefficient, exponent);
}

export const isWhole = (x: Decimal): boolean =>
  x.isFinite && (x.exponent >= 0 || x.isZero || withoutZeros(x, 0).exponent === 0);

/** -1, 0 or 1, by absolute value. Neither is a NaN. */
export function compareSizes(a: Decimal, b: Decimal): number {
  if (!a.isFinite || !b.isFinite) return a.kind - b.kind;
  const gap = a.coefficient === 0n || b.coefficient === 0n ? 0 : a.exponent - b.exponent;
  if (gap !== 0 && a.adjusted !== b.adjusted) return Math.sign(a.adjusted - b.adjusted);
  const [x, y] = [shifted(a.coefficient, Math.max(gap, 0)), shifted(b.coefficient, Math.max(-gap, 0))];
  return x < y ? -1 : x > y ? 1 : 0;
}

/** -1, 0 or 1. Neither is a NaN. */
export function compareValues(a: Decimal, b: Decimal): number {
  if (a.isNegative === b.isNegative) return a.isNegative ? compareSizes(b, a) : compareSizes(a, b);
  return a.isZero && b.isZero ? 0 : a.isNegative ? -1 : 1;
}

/** An order of all representations, NaNs among them. */
export function compareTotal(a: Decimal, b: Decimal): number {
  if (a.isNegative !== b.isNegative) return a.isNegative ? -1 : 1;
  if (a.isNegative) [a, b] = [b, a];
  if (a.kind !== b.kind) return Math.sign(a.kind - b.kind);
  if (a.isNaN) return Math.sign(Number(a.coefficient - b.coefficient));
  return compareSizes(a, b) || Math.sign(a.exponent - b.exponent);
}
