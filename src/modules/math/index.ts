/** `math`. Each hot function has a body of its own, so that the engine can inline it where it is called. */
import { copySign, exponentOf, isNegative, scaleByTwo } from "../../objects/float/bits.ts";
import { floatDivide } from "../../objects/float/arithmetic.ts";
import { exp, exp2, log, log10, log2, power } from "../../objects/float/exponential.ts";
import { hypot, norm } from "../../objects/float/hypot.ts";
import { floatRepr } from "../../objects/float/text.ts";
import { bitLength, divideToFloat, floatToInt } from "../../objects/int/arithmetic.ts";
import { isError, overflowError, overflowErrorType, typeError, valueError } from "../../objects/model/errors.ts";
import { type Int, typeName, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { floatType, newTuple, PyFloat } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { getAttr } from "../../objects/protocol/attribute.ts";
import { trySpecial } from "../../objects/protocol/call.ts";
import { mapEach } from "../../objects/protocol/each.ts";
import { toArray } from "../../objects/protocol/iteration.ts";
import { hasIndex, intValue, toFloat, toIndex } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { erf, erfc } from "./error-function.ts";
import { multiplyAdd, nearestRemainder, stepToward } from "./exact.ts";
import { gamma, isPole, logGamma } from "./gamma.ts";
import { fsum, prod, sumprod } from "./sums.ts";

const SMALLEST_NORMAL = 2.2250738585072014e-308;
const UNIT_RANGE = "a number in range from -1 up to 1";
const OFF_POLES = "a noninteger or positive integer";

function refuse(expected: string, x: number): never {
  throw valueError(`expected ${expected}, got ${floatRepr(x)}`);
}

function finite(x: number): number {
  return Math.abs(x) === Infinity ? refuse("a finite input", x) : x;
}

/** `result`, unless it is an infinity that a finite `x` gave. */
function inRange(result: number, x: number): number {
  if (Math.abs(result) === Infinity && Number.isFinite(x)) throw overflowError("math range error");
  return result;
}

/** `result`, unless it is a NaN that two numbers gave. */
function inDomain(result: number, x: number, y: number): number {
  if (Number.isNaN(result) && !Number.isNaN(x) && !Number.isNaN(y)) throw valueError("math domain error");
  return result;
}

function intLogarithm(n: Int, logarithm: (x: number) => number): number {
  if (n <= 0) throw valueError("expected a positive input");
  if (Number(n) < Infinity) return logarithm(Number(n));
  const bits = bitLength(n);
  return logarithm(divideToFloat(BigInt(n), 1n << BigInt(bits))) + logarithm(2) * bits;
}

/** Unlike other functions, logarithms take an int too large for a float. */
function logarithmOf(value: Value, logarithm: (x: number) => number): Resumable<number> {
  if (value instanceof PyFloat && value.value > 0) return logarithm(value.value);
  const whole = intValue(value);
  if (whole !== undefined) return intLogarithm(whole, logarithm);
  let x: number;
  try {
    x = wait(toFloat(value));
  } catch (error) {
    if (isError(error, overflowErrorType) && hasIndex(value)) return intLogarithm(wait(toIndex(value)), logarithm);
    throw error;
  }
  return x <= 0 ? refuse("a positive input", x) : logarithm(x);
}

function pow(x: number, y: number): number {
  const result = y === 2 ? x * x : power(x, y);
  if (Number.isFinite(result) || !Number.isFinite(x) || !Number.isFinite(y)) return result;
  return inRange(inDomain(x === 0 ? NaN : result, x, y), x);
}

function fma(x: number, y: number, z: number): number {
  const result = multiplyAdd(x, y, z);
  if (Number.isFinite(result)) return result;
  if ([x, y, z].some(Number.isNaN)) return NaN;
  if (Number.isNaN(result)) throw valueError("invalid operation in fma");
  if ([x, y, z].every(Number.isFinite)) throw overflowError("overflow in fma");
  return result;
}

function floor(x: Value): Resumable {
  if (x instanceof PyFloat && x.shape.type === floatType) return floatToInt(Math.floor(x.value));
  const result = typeof x === "number" ? x : wait(trySpecial(x, "__floor__"));
  return result === undefined ? floatToInt(Math.floor(wait(toFloat(x)))) : result;
}

function ceil(x: Value): Resumable {
  if (x instanceof PyFloat && x.shape.type === floatType) return floatToInt(Math.ceil(x.value));
  const result = typeof x === "number" ? x : wait(trySpecial(x, "__ceil__"));
  return result === undefined ? floatToInt(Math.ceil(wait(toFloat(x)))) : result;
}

function trunc(x: Value): Resumable {
  if (x instanceof PyFloat && x.shape.type === floatType) return floatToInt(x.value);
  const result = wait(trySpecial(x, "__trunc__"));
  if (result === undefined) throw typeError(`type ${typeName(x)} doesn't define __trunc__ method`);
  return result;
}

function frexp(x: number): Value {
  const exponent = x === 0 || !Number.isFinite(x) ? 0 : exponentOf(x);
  return newTuple([new PyFloat(scaleByTwo(x, -exponent)), exponent]);
}

function ldexp(x: number, exponent: Value): number {
  const whole = intValue(exponent);
  if (whole === undefined) throw typeError("Expected an int as second argument to ldexp.");
  return inRange(scaleByTwo(x, Number(whole)), x);
}

function modf(x: number): Value {
  return newTuple([new PyFloat(Math.abs(x) === Infinity ? copySign(0, x) : x % 1), new PyFloat(Math.trunc(x))]);
}

function nextafter(x: number, y: number, steps: Int | null): number {
  if (steps !== null && steps < 0) throw valueError("steps must be a non-negative integer");
  return stepToward(x, y, BigInt(steps ?? 1));
}

function ulp(x: number): number {
  if (!Number.isFinite(x)) return Math.abs(x);
  return Math.abs(x) < SMALLEST_NORMAL ? Number.MIN_VALUE : scaleByTwo(1, exponentOf(x) - 53);
}

function isclose(a: number, b: number, relative: number, absolute: number): boolean {
  if (relative < 0 || absolute < 0) throw valueError("tolerances must be non-negative");
  if (a === b || !Number.isFinite(a) || !Number.isFinite(b)) return a === b;
  const gap = Math.abs(a - b);
  return gap <= absolute || gap <= relative * Math.max(Math.abs(a), Math.abs(b));
}

function dist(p: Value, q: Value): Resumable<number> {
  const [from, to] = [wait(toArray(p)), wait(toArray(q))];
  if (from.length !== to.length) throw valueError("both points must have the same number of dimensions");
  return norm(wait(mapEach(from, (x, i) => wait(toFloat(x)) - wait(toFloat(to[i])))));
}

function checkedGamma(x: number): number {
  if (isPole(x) || x === -Infinity) refuse(OFF_POLES, x);
  return Number.isFinite(x) ? inRange(gamma(x), x) : x;
}

function checkedLogGamma(x: number): number {
  if (isPole(x)) refuse(OFF_POLES, x);
  return Number.isFinite(x) ? inRange(logGamma(x), x) : Math.abs(x);
}

function declareRealFunctions(m: ModuleBuilder): void {
  const unary = (name: string, body: (x: number) => number, doc: string): unknown =>
    m.function(`${name}(x: float, /) -> float`, body, doc);
  unary("acos", (x) => (Math.abs(x) > 1 ? refuse(UNIT_RANGE, x) : Math.acos(x)), "The arc cosine, in radians.");
  unary("asin", (x) => (Math.abs(x) > 1 ? refuse(UNIT_RANGE, x) : Math.asin(x)), "The arc sine, in radians.");
  unary("atan", Math.atan, "The arc tangent, in radians.");
  unary("acosh", (x) => (x < 1 ? refuse("argument value not less than 1", x) : Math.acosh(x)), "The inverse of cosh.");
  unary("asinh", Math.asinh, "The inverse of sinh.");
  unary(
    "atanh",
    (x) => (Math.abs(x) >= 1 ? refuse("a number between -1 and 1", x) : Math.atanh(x)),
    "The inverse of tanh.",
  );
  unary("cos", (x) => Math.cos(finite(x)), "The cosine of x radians.");
  unary("sin", (x) => Math.sin(finite(x)), "The sine of x radians.");
  unary("tan", (x) => Math.tan(finite(x)), "The tangent of x radians.");
  unary("cosh", (x) => inRange(Math.cosh(x), x), "The hyperbolic cosine.");
  unary("sinh", (x) => inRange(Math.sinh(x), x), "The hyperbolic sine.");
  unary("tanh", Math.tanh, "The hyperbolic tangent.");
  unary("degrees", (x) => x * (180 / Math.PI), "An angle in radians, as degrees.");
  unary("radians", (x) => x * (Math.PI / 180), "An angle in degrees, as radians.");
  unary("sqrt", (x) => (x < 0 ? refuse("a nonnegative input", x) : Math.sqrt(x)), "The square root.");
  unary("cbrt", Math.cbrt, "The cube root.");
  unary("exp", (x) => inRange(exp(x), x), "e to the power x.");
  unary("exp2", (x) => inRange(exp2(x), x), "2 to the power x.");
  unary("expm1", (x) => inRange(Math.expm1(x), x), "exp(x) - 1, accurate for a small x.");
  unary(
    "log1p",
    (x) => (x <= -1 ? refuse("argument value > -1", x) : Math.log1p(x)),
    "log(1 + x), accurate for a small x.",
  );
  unary("erf", erf, "The error function.");
  unary("erfc", erfc, "1 - erf(x), accurate for a large x.");
  unary("gamma", checkedGamma, "The gamma function.");
  unary("lgamma", checkedLogGamma, "The natural logarithm of the size of gamma(x).");
  unary("fabs", Math.abs, "The absolute value, as a float.");
  unary("ulp", ulp, "The value of the last bit of x.");

  const binary = (name: string, body: (x: number, y: number) => number, doc: string): unknown =>
    m.function(`${name}(x: float, y: float, /) -> float`, body, doc);
  binary("copysign", copySign, "The size of x with the sign of y.");
  binary(
    "fmax",
    (x, y) => (Number.isNaN(x) ? y : Number.isNaN(y) ? x : Math.max(x, y)),
    "The larger; a NaN is ignored.",
  );
  binary(
    "fmin",
    (x, y) => (Number.isNaN(x) ? y : Number.isNaN(y) ? x : Math.min(x, y)),
    "The smaller; a NaN is ignored.",
  );
  binary("fmod", (x, y) => inDomain(x % y, x, y), "The remainder of x / y, with the sign of x.");
  binary("remainder", (x, y) => inDomain(nearestRemainder(x, y), x, y), "x less the multiple of y nearest to it.");
  binary("pow", pow, "x to the power y, as a float.");
  m.function("atan2(y: float, x: float, /) -> float", Math.atan2, "The angle of the point (x, y), in radians.");
  m.function("fma(x: float, y: float, z: float, /) -> float", fma, "x * y + z, rounded once.");
  m.function(
    "log(x, base=?, /) -> float",
    (x: Value, base: Value | undefined) =>
      base === undefined ? logarithmOf(x, log) : floatDivide(wait(logarithmOf(x, log)), wait(logarithmOf(base, log))),
    "The logarithm to the given base, or else to base e.",
  );
  m.function("log2(x, /) -> float", (x: Value) => logarithmOf(x, log2), "The logarithm to base 2.");
  m.function("log10(x, /) -> float", (x: Value) => logarithmOf(x, log10), "The logarithm to base 10.");
}

function declareTests(m: ModuleBuilder): void {
  const test = (name: string, body: (x: number) => boolean, doc: string): unknown =>
    m.function(`${name}(x: float, /)`, body, doc);
  test("isfinite", Number.isFinite, "Whether x is neither an infinity nor a NaN.");
  test("isinf", (x) => Math.abs(x) === Infinity, "Whether x is an infinity.");
  test("isnan", Number.isNaN, "Whether x is a NaN.");
  test("isnormal", (x) => Number.isFinite(x) && Math.abs(x) >= SMALLEST_NORMAL, "Whether x has full precision.");
  test("issubnormal", (x) => x !== 0 && Math.abs(x) < SMALLEST_NORMAL, "Whether x is too small for full precision.");
  test("signbit", isNegative, "Whether the sign of x is negative.");
  m.function(
    "isclose(a: float, b: float, *, rel_tol: float = 1e-09, abs_tol: float = 0.0)",
    isclose,
    "Whether a and b differ by no more than one of the tolerances.",
  );
}

export default function fill(m: ModuleBuilder): Resumable<void> {
  m.doc("Mathematical functions of real numbers.");
  declareRealFunctions(m);
  declareTests(m);
  m.function("floor(x, /)", floor, "The largest integer that is not above x.");
  m.function("ceil(x, /)", ceil, "The smallest integer that is not below x.");
  m.function("trunc(x, /)", trunc, "x rounded toward zero to an integer.");
  m.function("frexp(x: float, /)", frexp, "The pair (m, e) for which x is m * 2**e and 0.5 <= abs(m) < 1.");
  m.function("ldexp(x: float, i, /) -> float", ldexp, "x * 2**i.");
  m.function("modf(x: float, /)", modf, "The fraction and the whole part of x, as floats.");
  m.function(
    "nextafter(x: float, y: float, /, *, steps: int | None = None) -> float",
    nextafter,
    "The next float from x toward y.",
  );
  m.function(
    "hypot(*coordinates) -> float",
    (values: Value[]) =>
      values.length === 2
        ? hypot(wait(toFloat(values[0])), wait(toFloat(values[1])))
        : norm(wait(mapEach(values, toFloat))),
    "The distance from the origin.",
  );
  m.function("dist(p, q, /) -> float", dist, "The distance between two points.");
  m.function("fsum(seq, /)", fsum, "The sum of floats, rounded once.");
  m.function("sumprod(p, q, /)", sumprod, "The sum of the products of pairs from p and q.");
  m.function("prod(iterable, /, *, start=1)", prod, "The product of start and the items.");
  const constants = { pi: Math.PI, e: Math.E, tau: 2 * Math.PI, inf: Infinity, nan: NaN };
  for (const [name, value] of Object.entries(constants)) m.value(name, new PyFloat(value));

  const integer = wait(current.interpreter.importModule("_math_integer"));
  for (const name of ["comb", "factorial", "gcd", "isqrt", "lcm", "perm"]) m.value(name, wait(getAttr(integer, name)));
  m.value("integer", integer);
  current.interpreter.modules.set("math.integer", integer);
}
