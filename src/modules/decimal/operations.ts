/** The operations that are methods of both Decimal and Context, each with its description. */
import type { Value } from "../../objects/model/object.ts";
import { add, divide, divideWhole, multiply, remainder, signed, squareRoot, subtract } from "./arithmetic.ts";
import type { Context } from "./context.ts";
import { compareTotal, type Decimal, exactDecimal, fromSigned, Kind } from "./decimal.ts";
import {
  classOf,
  compare,
  exponentOf,
  extreme,
  isNormal,
  isSubnormal,
  logical,
  neighbour,
  nextToward,
  normalize,
  scale,
  shiftDigits,
} from "./digits.ts";
import { decimalText } from "./text.ts";
import { exp, logarithm } from "./transcendental.ts";
import { newTuple } from "../../objects/model/values.ts";

type Described<Operation> = Record<string, [operate: Operation, doc: string]>;
type Unary = (x: Decimal, context: Context) => Value;
type Binary = (a: Decimal, b: Decimal, context: Context) => Value;

export const WITHOUT_CONTEXT: Described<(x: Decimal) => Value> = {
  is_finite: [(x) => x.isFinite, "Whether it is neither an infinity nor a NaN."],
  is_infinite: [(x) => x.isInfinite, "Whether it is an infinity."],
  is_nan: [(x) => x.isNaN, "Whether it is a NaN of either kind."],
  is_qnan: [(x) => x.kind === Kind.QuietNaN, "Whether it is a quiet NaN."],
  is_snan: [(x) => x.kind === Kind.SignalingNaN, "Whether it is a signaling NaN."],
  is_signed: [(x) => x.isNegative, "Whether its sign is negative."],
  is_zero: [(x) => x.isZero, "Whether it is a zero."],
  copy_abs: [(x) => x.withSign(false), "The absolute value, not rounded."],
  copy_negate: [(x) => x.withSign(!x.isNegative), "The negation, not rounded."],
};

export const UNARY: Described<Unary> = {
  exp: [exp, "e to this power, correctly rounded."],
  ln: [(x, context) => logarithm(x, context, false), "The natural logarithm, correctly rounded."],
  log10: [(x, context) => logarithm(x, context, true), "The logarithm to base 10, correctly rounded."],
  sqrt: [squareRoot, "The square root, correctly rounded."],
  next_minus: [(x, context) => neighbour(x, context, true), "The next number below that the context can hold."],
  next_plus: [(x, context) => neighbour(x, context, false), "The next number above that the context can hold."],
  normalize: [normalize, "The number rounded, without trailing zeros."],
  logb: [exponentOf, "The exponent of the first digit."],
  logical_invert: [(x, context) => logical([x], context, (bits) => ~bits), "Each digit, which is 0 or 1, inverted."],
  is_normal: [isNormal, "Whether it is finite, not zero and not subnormal."],
  is_subnormal: [isSubnormal, "Whether it is not zero and its first digit lies below Emin."],
  number_class: [classOf, "A name such as '+Normal', '-Zero' or 'NaN'."],
  to_eng_string: [(x, context) => decimalText(x, context.capitals, true), "Text whose exponent is a multiple of 3."],
};

export const BINARY: Described<Binary> = {
  compare: [compare, "Decimal -1, 0 or 1, or a NaN if either operand is one."],
  compare_signal: [(a, b, context) => compare(a, b, context, true), "Like compare, but any NaN signals."],
  compare_total: [(a, b) => fromSigned(BigInt(compareTotal(a, b))), "Compares in an order of all representations."],
  compare_total_mag: [
    (a, b) => fromSigned(BigInt(compareTotal(a.withSign(false), b.withSign(false)))),
    "Like compare_total, without the signs.",
  ],
  max: [(a, b, context) => extreme(a, b, context, 1, false), "The greater operand; a quiet NaN is ignored."],
  min: [(a, b, context) => extreme(a, b, context, -1, false), "The lesser operand; a quiet NaN is ignored."],
  max_mag: [(a, b, context) => extreme(a, b, context, 1, true), "Like max, by absolute value."],
  min_mag: [(a, b, context) => extreme(a, b, context, -1, true), "Like min, by absolute value."],
  next_toward: [nextToward, "The next number from the first operand toward the second."],
  remainder_near: [(a, b, context) => remainder(a, b, context, true), "The remainder nearest to zero."],
  copy_sign: [(a, b) => a.withSign(b.isNegative), "The first operand with the sign of the second."],
  same_quantum: [
    (a, b) => (a.isNaN || b.isNaN ? a.isNaN === b.isNaN : a.kind === b.kind && a.exponent === b.exponent),
    "Whether the exponents are the same.",
  ],
  logical_and: [(a, b, context) => logical([a, b], context, (x, y) => x & y), "'and' of digits that are 0 or 1."],
  logical_or: [(a, b, context) => logical([a, b], context, (x, y) => x | y), "'or' of digits that are 0 or 1."],
  logical_xor: [(a, b, context) => logical([a, b], context, (x, y) => x ^ y), "'xor' of digits that are 0 or 1."],
  rotate: [(a, b, context) => shiftDigits(a, b, context, true), "The digits rotated left within the precision."],
  shift: [(a, b, context) => shiftDigits(a, b, context, false), "The digits shifted left within the precision."],
  scaleb: [scale, "The first operand with the second added to its exponent."],
};

/** By the name of Context's method, with the name of Decimal's operator. */
export const UNARY_OPERATORS: Record<string, [operator: string, operate: Unary]> = {
  abs: ["abs", (x, context) => signed(x, false, context)],
  minus: ["neg", (x, context) => signed(x, !x.isNegative, context)],
  plus: ["pos", (x, context) => signed(x, x.isNegative, context)],
};

export const BINARY_OPERATORS: Record<string, [operator: string, operate: Binary]> = {
  add: ["add", add],
  subtract: ["sub", subtract],
  multiply: ["mul", multiply],
  divide: ["truediv", divide],
  divide_int: ["floordiv", divideWhole],
  remainder: ["mod", remainder],
  divmod: ["divmod", (a, b, context) => newTuple([divideWhole(a, b, context), exactDecimal(remainder(a, b, context))])],
};
