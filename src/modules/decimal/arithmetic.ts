/** The operations whose exact results are worked out on integers, and then rounded once. */
import { bigSquareRoot } from "../math/integer.ts";
import { Condition, type Context, fit, propagateNaN, Rounding } from "./context.ts";
import { compareSizes, Decimal, digitCount, fromSigned, infinity, shifted, withoutZeros } from "./decimal.ts";

/** If `small` lies wholly below every digit that can survive in its sum with `large`, one digit can stand for it. */
function asAddend(small: Decimal, large: Decimal, context: Context): Decimal {
  const floor = Math.min(large.exponent, large.adjusted - context.precision - 1) - 1;
  if (large.coefficient === 0n || small.adjusted >= floor) return small;
  return new Decimal(small.isNegative, small.coefficient === 0n ? 0n : 1n, floor);
}

export function add(a: Decimal, b: Decimal, context: Context): Decimal {
  if (!a.isFinite || !b.isFinite) {
    if (a.isNaN || b.isNaN) return propagateNaN(context, a, b);
    if (a.isInfinite && b.isInfinite && a.isNegative !== b.isNegative) return context.invalid();
    return a.isInfinite ? a : b;
  }
  if (a.exponent - b.exponent > context.precision) b = asAddend(b, a, context);
  else if (b.exponent - a.exponent > context.precision) a = asAddend(a, b, context);
  const exponent = Math.min(a.exponent, b.exponent);
  const sum = shifted(a.signedCoefficient, a.exponent - exponent) + shifted(b.signedCoefficient, b.exponent - exponent);
  if (sum !== 0n) return fit(fromSigned(sum, exponent), context);
  const isNegative = a.isNegative === b.isNegative ? a.isNegative : context.rounding === Rounding.Floor;
  return fit(new Decimal(isNegative, 0n, exponent), context);
}

export function subtract(a: Decimal, b: Decimal, context: Context): Decimal {
  return add(a, b.isNaN ? b : b.withSign(!b.isNegative), context);
}

/** `0 + x`, with `x` given the sign `isNegative`. */
export function signed(x: Decimal, isNegative: boolean, context: Context): Decimal {
  if (x.isNaN) return propagateNaN(context, x);
  return fit(x.withSign(isNegative && (!x.isZero || context.rounding === Rounding.Floor)), context);
}

function exactProduct(a: Decimal, b: Decimal, context: Context): Decimal {
  const isNegative = a.isNegative !== b.isNegative;
  if (a.isFinite && b.isFinite) return new Decimal(isNegative, a.coefficient * b.coefficient, a.exponent + b.exponent);
  if (a.isNaN || b.isNaN) return propagateNaN(context, a, b);
  return a.isZero || b.isZero ? context.invalid() : infinity(isNegative);
}

export function multiply(a: Decimal, b: Decimal, context: Context): Decimal {
  return fit(exactProduct(a, b, context), context);
}

export function multiplyAdd(a: Decimal, b: Decimal, c: Decimal, context: Context): Decimal {
  const product = exactProduct(a, b, context);
  return context.raised & Condition.InvalidOperation ? product : add(product, c, context);
}

/** For a truncated, inexact result: a last digit that is neither 0 nor 5 makes any later rounding come out right. */
const sticky = (coefficient: bigint): bigint => (coefficient % 5n === 0n ? coefficient + 1n : coefficient);

function byZero(a: Decimal, isNegative: boolean, context: Context): Decimal {
  if (a.isZero) return context.invalid(Condition.DivisionUndefined);
  context.raised |= Condition.DivisionByZero;
  return infinity(isNegative);
}

export function divide(a: Decimal, b: Decimal, context: Context): Decimal {
  if (a.isNaN || b.isNaN) return propagateNaN(context, a, b);
  const isNegative = a.isNegative !== b.isNegative;
  if (a.isInfinite) return b.isInfinite ? context.invalid() : infinity(isNegative);
  if (b.isInfinite) {
    context.raised |= Condition.Clamped;
    return new Decimal(isNegative, 0n, context.tiny);
  }
  if (b.isZero) return byZero(a, isNegative, context);
  const ideal = a.exponent - b.exponent;
  if (a.isZero) return fit(new Decimal(isNegative, 0n, ideal), context);
  const needed = Math.max(context.precision + 1 + b.digits - a.digits, 0);
  // A quotient that ends at all ends within a few places for each digit of the divisor, however great the precision.
  for (let places = needed > 200 ? Math.min(needed, 4 * b.digits) : needed; ; places = needed) {
    const dividend = shifted(a.coefficient, places);
    const quotient = dividend / b.coefficient;
    if (quotient * b.coefficient === dividend) {
      return fit(withoutZeros(new Decimal(isNegative, quotient, ideal - places), ideal), context);
    }
    if (places === needed) return fit(new Decimal(isNegative, sticky(quotient), ideal - places), context);
  }
}

/** The truncated quotient and the remainder of finite numbers; undefined if the quotient has too many digits. */
function wholeDivision(a: Decimal, b: Decimal, context: Context): [quotient: Decimal, rest: Decimal] | undefined {
  const exponent = Math.min(a.exponent, b.exponent);
  const gap = a.isZero ? -1 : a.adjusted - b.adjusted;
  if (gap > context.precision) return undefined;
  const dividend = shifted(a.coefficient, a.exponent - exponent);
  const divisor = gap < 0 ? dividend + 1n : shifted(b.coefficient, b.exponent - exponent);
  const quotient = dividend / divisor;
  if (digitCount(quotient) > context.precision) return undefined;
  return [
    new Decimal(a.isNegative !== b.isNegative, quotient, 0),
    new Decimal(a.isNegative, dividend - quotient * divisor, exponent),
  ];
}

export function divideWhole(a: Decimal, b: Decimal, context: Context): Decimal {
  if (a.isNaN || a.isInfinite || b.isNaN || b.isZero) return divide(a, b, context);
  if (b.isInfinite) return new Decimal(a.isNegative !== b.isNegative, 0n, 0);
  const parts = wholeDivision(a, b, context);
  return parts ? fit(parts[0], context) : context.invalid(Condition.DivisionImpossible);
}

export function remainder(a: Decimal, b: Decimal, context: Context, isNearest = false): Decimal {
  if (a.isNaN || b.isNaN) return propagateNaN(context, a, b);
  if (a.isInfinite) return context.invalid();
  if (b.isZero) return context.invalid(a.isZero ? Condition.DivisionUndefined : Condition.InvalidOperation);
  if (b.isInfinite) return fit(a, context);
  const parts = wholeDivision(a, b, context);
  if (parts === undefined) return context.invalid(Condition.DivisionImpossible);
  const [quotient, rest] = parts;
  const half = isNearest ? compareSizes(new Decimal(false, rest.coefficient * 2n, rest.exponent), b) : -1;
  if (half < 0 || (half === 0 && (quotient.coefficient & 1n) === 0n)) return fit(rest, context);
  if (digitCount(quotient.coefficient + 1n) > context.precision) return context.invalid(Condition.DivisionImpossible);
  const beyond = shifted(b.coefficient, b.exponent - rest.exponent) - rest.coefficient;
  return fit(new Decimal(!a.isNegative, beyond, rest.exponent), context);
}

/** Always rounds halves to even. */
export function squareRoot(x: Decimal, context: Context): Decimal {
  if (x.isNaN) return propagateNaN(context, x);
  const ideal = Math.floor(x.exponent / 2);
  if (x.isZero) return fit(new Decimal(x.isNegative, 0n, ideal), context);
  if (x.isNegative) return context.invalid();
  if (x.isInfinite) return x;
  let square = shifted(x.coefficient, x.exponent - 2 * ideal);
  let root = bigSquareRoot(square);
  let places = 0;
  if (root * root !== square) {
    places = Math.max(context.precision + 1 - digitCount(root), 0);
    square = shifted(square, 2 * places);
    root = sticky(bigSquareRoot(square));
  }
  return context.withRounding(Rounding.HalfEven, () => fit(new Decimal(false, root, ideal - places), context));
}
