/** The operations that choose between operands, or work on a number's exponent or digits. */
import { add } from "./arithmetic.ts";
import { Condition, type Context, fit, largestFinite, propagateNaN, rescale, Rounding } from "./context.ts";
import {
  compareSizes,
  compareTotal,
  compareValues,
  Decimal,
  fromSigned,
  infinity,
  Kind,
  powerOfTen,
  shifted,
  withoutZeros,
} from "./decimal.ts";

export function quantize(x: Decimal, model: Decimal, context: Context, rounding = context.rounding): Decimal {
  if (x.isNaN || model.isNaN) return propagateNaN(context, x, model);
  if (x.isInfinite || model.isInfinite) return x.kind === model.kind ? x : context.invalid();
  const { exponent } = model;
  if (exponent < context.tiny || exponent > context.maxExponent) return context.invalid();
  if (!x.isZero && x.adjusted - exponent >= context.precision) return context.invalid();
  const result = rescale(x, exponent, rounding, context);
  if (result.digits <= context.precision && result.adjusted <= context.maxExponent) return fit(result, context);
  context.raised = 0;
  return context.invalid();
}

/** Only if `isExact` does it report that it rounded. */
export function toIntegral(x: Decimal, context: Context, isExact: boolean, rounding = context.rounding): Decimal {
  if (x.isNaN) return propagateNaN(context, x);
  return x.exponent >= 0 ? x : rescale(x, 0, rounding, isExact ? context : undefined);
}

export function normalize(x: Decimal, context: Context): Decimal {
  if (x.isNaN) return propagateNaN(context, x);
  const fitted = fit(x, context);
  if (fitted.isZero) return new Decimal(x.isNegative, 0n, 0);
  return fitted.isInfinite ? fitted : withoutZeros(fitted, context.highestExponent);
}

export function compare(a: Decimal, b: Decimal, context: Context, refusesNaN = false): Decimal {
  if (!a.isNaN && !b.isNaN) return fromSigned(BigInt(compareValues(a, b)));
  if (refusesNaN) context.invalid();
  return propagateNaN(context, a, b);
}

/** The greater if `direction` is 1, and the lesser if it is -1. A number is chosen over a quiet NaN. */
export function extreme(a: Decimal, b: Decimal, context: Context, direction: number, isBySize: boolean): Decimal {
  if (a.kind === Kind.QuietNaN && !b.isNaN) return fit(b, context);
  if (b.kind === Kind.QuietNaN && !a.isNaN) return fit(a, context);
  if (a.isNaN || b.isNaN) return propagateNaN(context, a, b);
  const order = (isBySize ? compareSizes(a, b) : 0) || compareTotal(a, b);
  return fit(order === -direction ? b : a, context);
}

export function neighbour(x: Decimal, context: Context, isBelow: boolean): Decimal {
  if (x.isNaN) return propagateNaN(context, x);
  if (x.isInfinite) return x.isNegative === isBelow ? x : largestFinite(x.isNegative, context);
  const directed = context.copy();
  directed.rounding = isBelow ? Rounding.Floor : Rounding.Ceiling;
  const fitted = fit(x, directed);
  return directed.raised & Condition.Inexact ? fitted : add(x, new Decimal(isBelow, 1n, context.tiny - 1), directed);
}

export function nextToward(x: Decimal, target: Decimal, context: Context): Decimal {
  if (x.isNaN || target.isNaN) return propagateNaN(context, x, target);
  const order = compareValues(x, target);
  if (order === 0) return x.withSign(target.isNegative);
  const next = neighbour(x, context, order > 0);
  if (next.isFinite && next.adjusted >= context.minExponent) return next;
  context.raised |= Condition.Inexact | Condition.Rounded;
  context.raised |= next.isInfinite ? Condition.Overflow : Condition.Underflow | Condition.Subnormal;
  if (next.isZero) context.raised |= Condition.Clamped;
  return next;
}

export function exponentOf(x: Decimal, context: Context): Decimal {
  if (x.isNaN) return propagateNaN(context, x);
  if (x.isZero) context.raised |= Condition.DivisionByZero;
  return x.isZero || x.isInfinite ? infinity(x.isZero) : fit(fromSigned(BigInt(x.adjusted)), context);
}

/** Applies `operate` to a finite `x` and a count, which must be a plain integer no larger than `limit`. */
function withCount(
  x: Decimal,
  count: Decimal,
  limit: number,
  context: Context,
  operate: (count: number) => Decimal,
): Decimal {
  if (x.isNaN || count.isNaN) return propagateNaN(context, x, count);
  if (count.isInfinite || count.exponent !== 0 || count.coefficient > limit) return context.invalid();
  return x.isInfinite ? x : operate(Number(count.signedCoefficient));
}

export function scale(x: Decimal, count: Decimal, context: Context): Decimal {
  return withCount(x, count, 2 * (context.maxExponent + context.precision), context, (places) =>
    fit(new Decimal(x.isNegative, x.coefficient, x.exponent + places), context),
  );
}

/** Moves the digits left within the precision. If `wraps`, those that leave at one end come in at the other. */
export function shiftDigits(x: Decimal, count: Decimal, context: Context, wraps: boolean): Decimal {
  const { precision } = context;
  return withCount(x, count, precision, context, (places) => {
    const whole = powerOfTen(precision);
    const digits = x.coefficient % whole;
    const wrapped = wraps ? shifted(digits, places < 0 ? places + precision : places - precision) : 0n;
    return new Decimal(x.isNegative, (shifted(digits, places) + wrapped) % whole, x.exponent);
  });
}

/** Reads operands whose digits are all 0 or 1 as bits. */
export function logical(operands: Decimal[], context: Context, operate: (...bits: bigint[]) => bigint): Decimal {
  const isLogical = (x: Decimal): boolean =>
    x.isFinite && !x.isNegative && x.exponent === 0 && /^[01]+$/.test(`${x.coefficient}`);
  if (!operands.every(isLogical)) return context.invalid();
  const bits = operate(...operands.map((x) => BigInt(`0b${x.coefficient}`)));
  return fromSigned(BigInt(BigInt.asUintN(context.precision, bits).toString(2)));
}

export const isNormal = (x: Decimal, context: Context): boolean =>
  x.isFinite && !x.isZero && x.adjusted >= context.minExponent;
export const isSubnormal = (x: Decimal, context: Context): boolean => x.isFinite && !x.isZero && !isNormal(x, context);

export function classOf(x: Decimal, context: Context): string {
  if (x.isNaN) return x.kind === Kind.QuietNaN ? "NaN" : "sNaN";
  const size = x.isInfinite ? "Infinity" : x.isZero ? "Zero" : isNormal(x, context) ? "Normal" : "Subnormal";
  return (x.isNegative ? "-" : "+") + size;
}
