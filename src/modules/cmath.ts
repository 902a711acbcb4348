/**
 * `cmath`. Finite arguments follow Kahan's "Branch Cuts for Complex Elementary Functions"; infinities and NaNs
 * follow Annex G of the C standard. Each circular function is its hyperbolic one, turned by a right angle.
 */
import { complexDivide, hasInfinity, isFiniteComplex, isInfinite } from "../objects/complex/arithmetic.ts";
import { copySign, scaleByTwo } from "../objects/float/bits.ts";
import { productError, sumError } from "../objects/float/error-free.ts";
import { exp as realExp, log as realLog } from "../objects/float/exponential.ts";
import { hypot } from "../objects/float/hypot.ts";
import { overflowError, type PyException, valueError } from "../objects/model/errors.ts";
import type { Value } from "../objects/model/object.ts";
import { newTuple, PyComplex, PyFloat } from "../objects/model/values.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";

type ComplexFunction = (z: PyComplex) => PyComplex;

const LARGE = Number.MAX_VALUE / 4;
const LOG_LARGE = Math.log(LARGE);
const SMALLEST_NORMAL = 2.2250738585072014e-308;
const HALF_PI = Math.PI / 2;

const complex = (real: number, imag: number): PyComplex => new PyComplex(real, imag);
const domainError = (): PyException => valueError("math domain error");
const isHuge = ({ real, imag }: PyComplex): boolean => Math.abs(real) > LARGE || Math.abs(imag) > LARGE;
const isTiny = ({ real, imag }: PyComplex): boolean =>
  Math.abs(real) < SMALLEST_NORMAL && Math.abs(imag) < SMALLEST_NORMAL;
/** `copySign`, where a NaN counts as positive. */
const signedLike = (size: number, sign: number): number => (Number.isNaN(sign) ? size : copySign(size, sign));
/** `log(abs(z) / 2)`, which does not overflow. */
const logHalf = (z: PyComplex): number => realLog(hypot(z.real / 2, z.imag / 2));

function inRange(z: PyComplex): PyComplex {
  if (hasInfinity(z)) throw overflowError("math range error");
  return z;
}

/** `f(i * z) / i`. */
function turned(f: ComplexFunction): ComplexFunction {
  return (z) => {
    const { real, imag } = f(complex(-z.imag, z.real));
    return complex(imag, -real);
  };
}

function sqrt(z: PyComplex): PyComplex {
  const { real: x, imag: y } = z;
  if (isInfinite(y)) return complex(Infinity, y);
  if (isInfinite(x)) return x > 0 ? complex(x, 0 * y) : complex(Math.abs(0 * y), signedLike(Infinity, y));
  if (x === 0 && y === 0) return complex(0, y);
  const scale = isTiny(z) ? 53 : -3;
  const across = scaleByTwo(Math.abs(x), scale);
  const major = scaleByTwo(Math.sqrt(across + hypot(across, scaleByTwo(y, scale))), -(scale + 1) / 2);
  const minor = Math.abs(y) / (2 * major);
  return x >= 0 ? complex(major, copySign(minor, y)) : complex(minor, copySign(major, y));
}

function logSize(z: PyComplex): number {
  const { real: x, imag: y } = z;
  if (x === 0 && y === 0) throw domainError();
  if (isHuge(z)) return logHalf(z) + Math.LN2;
  if (isTiny(z)) return realLog(hypot(x * 2 ** 53, y * 2 ** 53)) - 53 * Math.LN2;
  const size = hypot(x, y);
  if (!(size > 0.5 && size < 2)) return realLog(size);
  // Near the unit circle the answer lies in the digits that the squares lose.
  const [across, up] = [x * x, y * y];
  const square = across + up;
  const lost = sumError(across, up, square) + productError(x, x, across) + productError(y, y, up);
  return Math.log1p(square - 1 + lost) / 2;
}

const phase = (z: PyComplex): number => Math.atan2(z.imag, z.real);
const log = (z: PyComplex): PyComplex => complex(logSize(z), phase(z));

function logToBase(z: PyComplex, base: PyComplex | undefined): PyComplex {
  if (base === undefined) return log(z);
  if (base.real === 1 && base.imag === 0) throw domainError();
  return complexDivide(log(z), log(base));
}

function acos(z: PyComplex): PyComplex {
  const { real: x, imag: y } = z;
  if (isHuge(z) && (hasInfinity(z) || isFiniteComplex(z))) {
    return complex(Math.atan2(Math.abs(y), x), signedLike(logHalf(z) + 2 * Math.LN2, -y));
  }
  if (!isFiniteComplex(z)) return complex(x === 0 ? HALF_PI : NaN, NaN);
  const [a, b] = [sqrt(complex(1 - x, -y)), sqrt(complex(1 + x, y))];
  return complex(2 * Math.atan2(a.real, b.real), Math.asinh(b.real * a.imag - b.imag * a.real));
}

function acosh(z: PyComplex): PyComplex {
  const { real: x, imag: y } = z;
  if (isHuge(z)) return complex(logHalf(z) + 2 * Math.LN2, phase(z));
  if (!isFiniteComplex(z)) return complex(NaN, x === 0 ? HALF_PI : NaN);
  const [a, b] = [sqrt(complex(x - 1, y)), sqrt(complex(x + 1, y))];
  return complex(Math.asinh(a.real * b.real + a.imag * b.imag), 2 * Math.atan2(a.imag, b.real));
}

function asinh(z: PyComplex): PyComplex {
  const { real: x, imag: y } = z;
  if (isHuge(z)) return complex(signedLike(logHalf(z) + 2 * Math.LN2, x), Math.atan2(y, Math.abs(x)));
  if (!isFiniteComplex(z)) return complex(NaN, y === 0 ? y : NaN);
  const [a, b] = [sqrt(complex(1 + y, -x)), sqrt(complex(1 - y, x))];
  return complex(Math.asinh(a.real * b.imag - b.real * a.imag), Math.atan2(y, a.real * b.real - a.imag * b.imag));
}

function atanh(z: PyComplex): PyComplex {
  const { real: x, imag: y } = z;
  if (hasInfinity(z)) return complex(signedLike(0, x), Number.isNaN(y) ? NaN : copySign(HALF_PI, y));
  if (!isFiniteComplex(z)) return complex(x === 0 ? x : NaN, NaN);
  if (x < 0) {
    const mirrored = atanh(complex(-x, -y));
    return complex(-mirrored.real, -mirrored.imag);
  }
  const height = Math.abs(y);
  if (Math.max(x, height) > Math.sqrt(LARGE)) {
    const half = hypot(x / 2, y / 2);
    return complex(x / 4 / half / half, copySign(HALF_PI, y));
  }
  if (x === 1 && height < Math.sqrt(SMALLEST_NORMAL)) {
    if (height === 0) throw domainError();
    return complex(-realLog(Math.sqrt(height) / Math.sqrt(hypot(height, 2))), copySign(Math.atan2(2, -height) / 2, y));
  }
  const square = y * y;
  return complex(
    Math.log1p((4 * x) / ((1 - x) * (1 - x) + square)) / 4,
    Math.atan2(2 * y, (1 - x) * (1 + x) - square) / 2,
  );
}

/** `f(x) * cos(y) + g(x) * sin(y) * i`, where `f` and `g` grow like `exp`; they alone may overflow where this does not. */
function spiral(f: (x: number) => number, g: (x: number) => number, { real: x, imag: y }: PyComplex): PyComplex {
  if (!Number.isFinite(x)) return complex(f(x) * Math.cos(y), y === 0 ? y * signedLike(1, g(x)) : g(x) * Math.sin(y));
  const isSteep = Math.abs(f(x)) > LARGE;
  const [reduced, factor] = isSteep ? [x - Math.sign(x), Math.E] : [x, 1];
  return inRange(complex(f(reduced) * Math.cos(y) * factor, g(reduced) * Math.sin(y) * factor));
}

function refuseEndlessAngle({ real: x, imag: y }: PyComplex): void {
  if (isInfinite(y) && !Number.isNaN(x)) throw domainError();
}

function exp(z: PyComplex): PyComplex {
  if (Number.isFinite(z.imag)) return spiral(realExp, realExp, z);
  if (z.real === -Infinity) return complex(0, 0);
  refuseEndlessAngle(z);
  return complex(z.real === Infinity ? Infinity : NaN, NaN);
}

function cosh(z: PyComplex): PyComplex {
  if (Number.isFinite(z.imag))
    return Number.isNaN(z.real) && z.imag === 0 ? complex(NaN, 0) : spiral(Math.cosh, Math.sinh, z);
  refuseEndlessAngle(z);
  return complex(isInfinite(z.real) ? Infinity : NaN, z.real === 0 ? 0 : NaN);
}

function sinh(z: PyComplex): PyComplex {
  if (Number.isFinite(z.imag)) return spiral(Math.sinh, Math.cosh, z);
  refuseEndlessAngle(z);
  return complex(isInfinite(z.real) || z.real === 0 ? Math.abs(z.real) : NaN, NaN);
}

function tanh(z: PyComplex): PyComplex {
  const { real: x, imag: y } = z;
  if (!isInfinite(x)) refuseEndlessAngle(z);
  if (Math.abs(x) > LOG_LARGE && (isInfinite(x) || Number.isFinite(y))) {
    return complex(Math.sign(x), Number.isFinite(y) ? 4 * Math.sin(y) * Math.cos(y) * realExp(-2 * Math.abs(x)) : 0);
  }
  if (!isFiniteComplex(z)) return complex(x === 0 ? x : NaN, y === 0 ? y : NaN);
  const [along, around, secant] = [Math.tanh(x), Math.tan(y), 1 / Math.cosh(x)];
  const denominator = 1 + along * around * (along * around);
  return complex((along * (1 + around * around)) / denominator, (around / denominator) * secant * secant);
}

function polar(z: PyComplex): Value {
  const size = hypot(z.real, z.imag);
  if (size === Infinity && isFiniteComplex(z)) throw overflowError("math range error");
  return newTuple([new PyFloat(size), new PyFloat(phase(z))]);
}

function rect(size: number, angle: number): PyComplex {
  if (angle === 0) return complex(size, Number.isNaN(size) ? 0 : angle * copySign(1, size));
  if (Number.isFinite(angle)) return complex(size * Math.cos(angle), size * Math.sin(angle));
  if (size === 0) return complex(0, 0);
  refuseEndlessAngle(complex(size, angle));
  return complex(isInfinite(size) ? Infinity : NaN, NaN);
}

function isclose(a: PyComplex, b: PyComplex, relative: number, absolute: number): boolean {
  if (relative < 0 || absolute < 0) throw valueError("tolerances must be non-negative");
  if (a.real === b.real && a.imag === b.imag) return true;
  if (hasInfinity(a) || hasInfinity(b)) return false;
  const gap = hypot(a.real - b.real, a.imag - b.imag);
  return gap <= absolute || gap <= relative * Math.max(hypot(a.real, a.imag), hypot(b.real, b.imag));
}

export default function fill(m: ModuleBuilder): void {
  const unary = (name: string, body: (z: PyComplex) => Value, doc: string): unknown =>
    m.function(`${name}(z: complex, /)`, body, doc);
  m.doc("Mathematical functions of complex numbers.");
  unary("acos", acos, "The arc cosine.");
  unary("asin", turned(asinh), "The arc sine.");
  unary("atan", turned(atanh), "The arc tangent.");
  unary("acosh", acosh, "The inverse of cosh.");
  unary("asinh", asinh, "The inverse of sinh.");
  unary("atanh", atanh, "The inverse of tanh.");
  unary("cos", (z) => cosh(complex(-z.imag, z.real)), "The cosine.");
  unary("sin", turned(sinh), "The sine.");
  unary("tan", turned(tanh), "The tangent.");
  unary("cosh", cosh, "The hyperbolic cosine.");
  unary("sinh", sinh, "The hyperbolic sine.");
  unary("tanh", tanh, "The hyperbolic tangent.");
  unary("exp", exp, "e to the power z.");
  unary("sqrt", sqrt, "The square root.");
  unary("log10", (z) => complex(logSize(z) / Math.LN10, phase(z) / Math.LN10), "The logarithm to base 10.");
  unary("phase", (z) => new PyFloat(phase(z)), "The angle, in radians.");
  unary("polar", polar, "The pair (abs(z), phase(z)).");
  unary("isfinite", isFiniteComplex, "Whether both parts are finite.");
  unary("isinf", hasInfinity, "Whether either part is an infinity.");
  unary("isnan", (z) => Number.isNaN(z.real) || Number.isNaN(z.imag), "Whether either part is a NaN.");
  m.function("log(z: complex, base: complex = ?, /)", logToBase, "The logarithm to the given base, or else to base e.");
  m.function("rect(r: float, phi: float, /)", rect, "The number of size r and angle phi.");
  m.function(
    "isclose(a: complex, b: complex, *, rel_tol: float = 1e-09, abs_tol: float = 0.0)",
    isclose,
    "Whether a and b differ by no more than one of the tolerances.",
  );
  const constants = { pi: Math.PI, e: Math.E, tau: 2 * Math.PI, inf: Infinity, nan: NaN };
  for (const [name, value] of Object.entries(constants)) m.value(name, new PyFloat(value));
  m.values({ infj: complex(0, Infinity), nanj: complex(0, NaN) });
}
