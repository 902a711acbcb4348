/** A context's precision and limits, and fitting a result to them. Operations note what happens in `raised`. */
import { defineType, PyObject, type Value } from "../../objects/model/object.ts";
import { Decimal, digitCount, infinity, Kind, LIMIT, NAN, powerOfTen, shifted, SMALL_POWERS } from "./decimal.ts";

export const enum Rounding {
  Up,
  Down,
  Ceiling,
  Floor,
  HalfUp,
  HalfDown,
  HalfEven,
  ZeroFiveUp,
}
export const ROUNDING_NAMES = ["UP", "DOWN", "CEILING", "FLOOR", "HALF_UP", "HALF_DOWN", "HALF_EVEN", "05UP"].map(
  (name) => `ROUND_${name}`,
);

/** The lowest that is trapped is the one raised. The first five are all the signal InvalidOperation. */
export const enum Condition {
  InvalidOperation = 1,
  ConversionSyntax = 2,
  DivisionImpossible = 4,
  DivisionUndefined = 8,
  InvalidContext = 16,
  AnyInvalid = 31,
  FloatOperation = 32,
  DivisionByZero = 64,
  Overflow = 128,
  Underflow = 256,
  Subnormal = 512,
  Inexact = 1024,
  Rounded = 2048,
  Clamped = 4096,
}

export class Context extends PyObject {
  precision = 28;
  rounding = Rounding.HalfEven;
  minExponent = -999999;
  maxExponent = 999999;
  capitals = 1;
  clamp = 0;
  flags = 0;
  traps = Condition.AnyInvalid | Condition.DivisionByZero | Condition.Overflow;
  /** The conditions of the operation in progress. */
  raised = 0;
  /** The mappings that Python sees of `flags` and `traps`. */
  readonly views: { flags?: Value; traps?: Value } = {};

  /** The lowest exponent of a subnormal number. */
  get tiny(): number {
    return this.minExponent - this.precision + 1;
  }

  /** The highest exponent of a number with all its digits. */
  get top(): number {
    return this.maxExponent - this.precision + 1;
  }

  get highestExponent(): number {
    return this.clamp ? this.top : this.maxExponent;
  }

  copy(): Context {
    const { precision, rounding, minExponent, maxExponent, capitals, clamp, flags, traps } = this;
    return Object.assign(new Context(), {
      precision,
      rounding,
      minExponent,
      maxExponent,
      capitals,
      clamp,
      flags,
      traps,
    });
  }

  /** Calls `operate` with another rounding. */
  withRounding<T>(rounding: Rounding, operate: () => T): T {
    const own = this.rounding;
    this.rounding = rounding;
    try {
      return operate();
    } finally {
      this.rounding = own;
    }
  }

  invalid(condition = Condition.InvalidOperation): Decimal {
    this.raised |= condition;
    return NAN;
  }
}
export const contextType = defineType("decimal.Context", Context, { subclassable: true });

/** A context in which nothing that fits in memory is rounded. */
export const unlimitedContext = (): Context =>
  Object.assign(new Context(), { precision: LIMIT, minExponent: -LIMIT, maxExponent: LIMIT });

/** `half` compares what was dropped, which is not zero, with half a unit. */
function roundsAway(rounding: Rounding, isNegative: boolean, kept: bigint, half: number): boolean {
  switch (rounding) {
    case Rounding.HalfEven:
      return half > 0 || (half === 0 && (kept & 1n) === 1n);
    case Rounding.HalfUp:
      return half >= 0;
    case Rounding.HalfDown:
      return half > 0;
    case Rounding.ZeroFiveUp:
      return kept % 5n === 0n;
    default:
      return rounding === Rounding.Up || rounding === (isNegative ? Rounding.Floor : Rounding.Ceiling);
  }
}

/** A finite `x` with the given exponent, whatever the precision. */
export function rescale(x: Decimal, exponent: number, rounding: Rounding, context?: Context): Decimal {
  const places = exponent - x.exponent;
  if (places <= 0 || x.coefficient === 0n) return new Decimal(x.isNegative, shifted(x.coefficient, -places), exponent);
  const unit = powerOfTen(places < SMALL_POWERS.length ? places : Math.min(places, x.digits + 1));
  const kept = x.coefficient / unit;
  const twice = (x.coefficient - kept * unit) << 1n;
  if (context) context.raised |= twice === 0n ? Condition.Rounded : Condition.Rounded | Condition.Inexact;
  const isAway = twice !== 0n && roundsAway(rounding, x.isNegative, kept, twice < unit ? -1 : twice > unit ? 1 : 0);
  return new Decimal(x.isNegative, isAway ? kept + 1n : kept, exponent);
}

/** A finite `x` with no more than `digits` digits. */
export function roundToDigits(x: Decimal, digits: number, rounding: Rounding, context?: Context): Decimal {
  if (x.digits <= digits) return x;
  const rounded = rescale(x, x.exponent + x.digits - digits, rounding, context);
  return rounded.coefficient < powerOfTen(digits) ? rounded : rescale(rounded, rounded.exponent + 1, rounding);
}

export function largestFinite(isNegative: boolean, context: Context): Decimal {
  return new Decimal(isNegative, powerOfTen(context.precision) - 1n, context.top);
}

function overflow(isNegative: boolean, context: Context): Decimal {
  context.raised |= Condition.Overflow | Condition.Inexact | Condition.Rounded;
  return roundsAway(context.rounding, isNegative, 9n, 1) ? infinity(isNegative) : largestFinite(isNegative, context);
}

function fitSubnormal(x: Decimal, context: Context): Decimal {
  context.raised |= Condition.Subnormal;
  if (x.exponent >= context.tiny) return x;
  const result = rescale(x, context.tiny, context.rounding, context);
  if (context.raised & Condition.Inexact) context.raised |= Condition.Underflow;
  if (result.coefficient === 0n) context.raised |= Condition.Clamped;
  return result;
}

function fitPayload(x: Decimal, context: Context): Decimal {
  const room = context.precision - context.clamp;
  return digitCount(x.coefficient) <= room ? x : new Decimal(x.isNegative, x.coefficient % powerOfTen(room), 0, x.kind);
}

/** The nearest number to `x` that the context can hold. It may be `x` itself. */
export function fit(x: Decimal, context: Context): Decimal {
  if (x.kind !== Kind.Finite) return x.isNaN ? fitPayload(x, context) : x;
  const { precision } = context;
  const isShort = precision < SMALL_POWERS.length && x.coefficient < SMALL_POWERS[precision];
  if (isShort && x.exponent >= context.minExponent && x.exponent <= context.top) return x;
  if (x.coefficient !== 0n) {
    const isSubnormal = x.adjusted < context.minExponent;
    x = isSubnormal ? fitSubnormal(x, context) : roundToDigits(x, context.precision, context.rounding, context);
    if (x.adjusted > context.maxExponent) return overflow(x.isNegative, context);
  }
  if (x.exponent >= context.tiny && x.exponent <= context.highestExponent) return x;
  context.raised |= Condition.Clamped;
  return rescale(x, x.exponent < context.tiny ? context.tiny : context.highestExponent, context.rounding);
}

/** The result of an operation of which some operand is a NaN. */
export function propagateNaN(context: Context, ...operands: Decimal[]): Decimal {
  const signaling = operands.find((x) => x.kind === Kind.SignalingNaN);
  if (signaling) context.invalid();
  const { isNegative, coefficient } = signaling ?? operands.find((x) => x.isNaN)!;
  return fitPayload(new Decimal(isNegative, coefficient, 0, Kind.QuietNaN), context);
}
