/**
 * Exponentials, logarithms and powers. Each is approximated to a few more digits than the precision, and again to
 * more if that leaves the rounding in doubt (Ziv's strategy). The series are summed in binary fixed point.
 */
import { bitLength } from "../../objects/int/arithmetic.ts";
import { intPowerModulo } from "../../objects/int/modular.ts";
import { fromBigInt } from "../../objects/model/values.ts";
import { bigSquareRoot } from "../math/integer.ts";
import { divide } from "./arithmetic.ts";
import { Condition, type Context, fit, propagateNaN, Rounding } from "./context.ts";
import {
  compareSizes,
  Decimal,
  fromSigned,
  infinity,
  isWhole,
  LIMIT,
  ONE,
  powerOfTen,
  roughLog10,
  shifted,
  withoutZeros,
} from "./decimal.ts";

/** An approximation is within this many units of its last digit. */
const ERROR = 10n;
/** An exponent past every context's limits. */
const BEYOND = 4 * LIMIT;

/** Enough for `digits` digits, after multiplying by any exponent and after the series have added up their errors. */
const bitsFor = (digits: number): bigint => BigInt(Math.ceil(digits * Math.log2(10) + Math.sqrt(digits) * 2) + 80);
const toFixed = (x: Decimal, bits: bigint): bigint => shifted(x.signedCoefficient << bits, x.exponent);
const fromFixed = (fixed: bigint, bits: bigint, places: number): Decimal =>
  fromSigned(shifted(fixed, places) >> bits, -places);

/** For `x` between 0.1 and 10. Roots bring it near 1, where the series for atanh is quick. */
function fixedLog(x: bigint, bits: bigint): bigint {
  const one = 1n << bits;
  const nearness = Number(bits) - Math.floor(Math.sqrt(Number(bits)) / 3);
  let doublings = 1n;
  for (; bitLength(x - one) > nearness; doublings++) x = bigSquareRoot(x << bits);
  const ratio = ((x < one ? one - x : x - one) << bits) / (x + one);
  const square = (ratio * ratio) >> bits;
  let sum = 0n;
  for (let power = ratio, n = 1n; power !== 0n; power = (power * square) >> bits, n += 2n) sum += power / n;
  return (x < one ? -sum : sum) << doublings;
}

const knownLog10 = { bits: 0n, value: 0n };

function fixedLog10(bits: bigint): bigint {
  if (bits > knownLog10.bits) Object.assign(knownLog10, { bits, value: fixedLog(10n << bits, bits) });
  return knownLog10.value >> (knownLog10.bits - bits);
}

/** For a small `x >= 0`. */
function fixedExp(x: bigint, bits: bigint): bigint {
  const halvings = BigInt(Math.floor(Math.sqrt(Number(bits)) / 2));
  let sum = 0n;
  for (let term = 1n << bits, n = 1n; term !== 0n; term = ((term * x) >> (bits + halvings)) / n++) sum += term;
  for (let i = 0n; i < halvings; i++) sum = (sum * sum) >> bits;
  return sum;
}

/** At least `digits` digits of the logarithm of a finite `x > 0` other than 1. */
function approximateLog(x: Decimal, digits: number, isCommon: boolean): Decimal {
  const isNearOne = x.adjusted === 0 || x.adjusted === -1;
  const zeros = isNearOne ? -fromSigned(x.coefficient - shifted(1n, -x.exponent), x.exponent).adjusted : 0;
  const places = digits + zeros + 2;
  const bits = bitsFor(places);
  const tens = isNearOne ? 0 : x.adjusted;
  const rest = fixedLog(toFixed(new Decimal(false, x.coefficient, x.exponent - tens), bits), bits);
  const natural = tens === 0 ? rest : rest + BigInt(tens) * fixedLog10(bits);
  return fromFixed(isCommon ? (natural << bits) / fixedLog10(bits) : natural, bits, places);
}

/** At least `digits` digits of `e ** x`, or of something that rounds as it does. */
function approximateExp(x: Decimal, digits: number): Decimal {
  const nearOne = powerOfTen(digits) + (x.isNegative ? -2n : 2n) * ERROR;
  if (x.adjusted < -digits) return fromSigned(nearOne, -digits);
  if (x.adjusted >= 16) return fromSigned(nearOne, x.isNegative ? -BEYOND : BEYOND);
  const bits = bitsFor(digits);
  const [fixed, unit] = [toFixed(x, bits), fixedLog10(bits)];
  const tens = fixed / unit - (x.isNegative ? 1n : 0n);
  const { coefficient } = fromFixed(fixedExp(fixed - tens * unit, bits), bits, digits);
  return fromSigned(coefficient, Number(tens) - digits);
}

/** After `attempts` doubtful results, the true one is taken to lie exactly on the boundary. */
function refine(approximate: (digits: number) => Decimal, context: Context, attempts = Infinity): Decimal {
  for (let guard = 8, attempt = 1; ; guard *= 3, attempt++) {
    const x = approximate(context.precision + guard);
    const halfUnit = 5n * powerOfTen(x.digits - context.precision - 1);
    const past = (x.coefficient + ERROR) % halfUnit;
    if (past > 2n * ERROR) return fit(x, context);
    if (attempt < attempts) continue;
    context.raised |= Condition.Inexact;
    const result = fit(new Decimal(x.isNegative, x.coefficient + ERROR - past, x.exponent), context);
    if (context.raised & Condition.Subnormal) context.raised |= Condition.Underflow;
    return result;
  }
}

export function exp(x: Decimal, context: Context): Decimal {
  if (x.isNaN) return propagateNaN(context, x);
  if (x.isInfinite) return x.isNegative ? fromSigned(0n) : x;
  if (x.isZero) return ONE;
  return context.withRounding(Rounding.HalfEven, () => refine((digits) => approximateExp(x, digits), context));
}

/** To base 10 if `isCommon`, and else to base e. */
export function logarithm(x: Decimal, context: Context, isCommon: boolean): Decimal {
  if (x.isNaN) return propagateNaN(context, x);
  if (x.isZero) return infinity(true);
  if (x.isNegative) return context.invalid();
  if (x.isInfinite) return x;
  const isPowerOfTen = withoutZeros(x).coefficient === 1n;
  if (isPowerOfTen && x.adjusted === 0 && !isCommon) return fromSigned(0n);
  return context.withRounding(Rounding.HalfEven, () =>
    isPowerOfTen && isCommon
      ? fit(fromSigned(BigInt(x.adjusted)), context)
      : refine((digits) => approximateLog(x, digits, isCommon), context),
  );
}

/** `base ** n` for a finite `base` and a whole `n`, unless that has far more digits than the precision. */
function wholePower(base: Decimal, n: Decimal, context: Context): Decimal | undefined {
  const bare = withoutZeros(base);
  const count = n.adjusted > 20 ? Infinity : Number(shifted(n.coefficient, n.exponent));
  if (bare.coefficient !== 1n && roughLog10(bare.coefficient) * count > 3 * context.precision + 200) return undefined;
  const coefficient = bare.coefficient === 1n ? 1n : bare.coefficient ** BigInt(count);
  const exponent = bare.exponent === 0 ? 0 : Math.max(-BEYOND, Math.min(bare.exponent * count, BEYOND));
  if (n.isNegative) return divide(ONE, new Decimal(base.isNegative, coefficient, exponent), context);
  const zeros =
    bare.exponent === base.exponent ? 0 : Math.min((bare.exponent - base.exponent) * count, context.precision);
  return fit(new Decimal(base.isNegative, shifted(coefficient, zeros), exponent - zeros), context);
}

function isOdd(n: Decimal): boolean {
  return isWhole(n) && n.exponent <= 0 && (shifted(n.coefficient, n.exponent) & 1n) === 1n;
}

export function power(x: Decimal, y: Decimal, context: Context): Decimal {
  if (x.isNaN || y.isNaN) return propagateNaN(context, x, y);
  if (y.isZero) return x.isZero ? context.invalid() : ONE;
  if (x.isNegative && !x.isZero && !isWhole(y)) return context.invalid();
  const isNegative = x.isNegative && isOdd(y);
  const size = compareSizes(x, ONE);
  if (x.isZero || x.isInfinite || (y.isInfinite && size !== 0)) {
    return size > 0 === y.isNegative ? new Decimal(isNegative, 0n, 0) : infinity(isNegative);
  }
  const exact = isWhole(y) ? wholePower(x.withSign(isNegative), y, context) : undefined;
  if (exact !== undefined) return exact;
  if (size === 0) {
    context.raised |= Condition.Inexact | Condition.Rounded;
    return fit(new Decimal(false, powerOfTen(context.precision - 1), 1 - context.precision), context);
  }
  const approximate = (digits: number): Decimal => {
    const log = approximateLog(x.withSign(false), digits + 20, false);
    return approximateExp(
      fromSigned(log.signedCoefficient * y.signedCoefficient, log.exponent + y.exponent),
      digits,
    ).withSign(isNegative);
  };
  // A fractional power may be exact, as 6.25 ** 0.5 is; it still counts as inexact.
  return refine(approximate, context, isWhole(y) ? Infinity : 4);
}

export function powerModulo(x: Decimal, y: Decimal, modulus: Decimal, context: Context): Decimal {
  const operands = [x, y, modulus];
  if (operands.some((operand) => operand.isNaN)) return propagateNaN(context, ...operands);
  const isUndefined = modulus.isZero || (y.isZero ? x.isZero : y.isNegative);
  if (!operands.every(isWhole) || isUndefined || modulus.adjusted >= context.precision) return context.invalid();
  const divisor = fromBigInt(shifted(modulus.coefficient, modulus.exponent));
  const raise = (base: bigint, count: bigint): bigint =>
    BigInt(intPowerModulo(fromBigInt(base), fromBigInt(count), divisor));
  // Large exponents are applied modulo the divisor, so that neither operand is written out in full.
  const base = shifted(x.coefficient, Math.min(x.exponent, 0)) * raise(10n, BigInt(Math.max(x.exponent, 0)));
  let result = raise(base, shifted(y.coefficient, Math.min(y.exponent, 0)));
  for (let tens = y.isZero ? 0 : y.exponent; tens > 0; tens -= 1000)
    result = raise(result, powerOfTen(Math.min(tens, 1000)));
  return new Decimal(x.isNegative && isOdd(y), result, 0);
}
