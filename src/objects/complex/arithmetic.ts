/** Complex arithmetic. As in Annex G of the C standard, an infinite operand is not lost to `inf - inf` or `0 * inf`. */
import { copySign } from "../float/bits.ts";
import { exp, log, power } from "../float/exponential.ts";
import { hypot } from "../float/hypot.ts";
import { overflowError, zeroDivisionError } from "../model/errors.ts";
import { PyComplex } from "../model/values.ts";

export const isInfinite = (x: number): boolean => Math.abs(x) === Infinity;
export const hasInfinity = (z: PyComplex): boolean => isInfinite(z.real) || isInfinite(z.imag);
export const isFiniteComplex = (z: PyComplex): boolean => Number.isFinite(z.real) && Number.isFinite(z.imag);

/** Which way an infinite number points, in parts that are 1 or 0; for any other, itself with NaNs made zero. */
function direction(z: PyComplex): PyComplex {
  const part = hasInfinity(z)
    ? (x: number) => copySign(isInfinite(x) ? 1 : 0, x)
    : (x: number) => (Number.isNaN(x) ? copySign(0, x) : x);
  return new PyComplex(part(z.real), part(z.imag));
}

export function complexMultiply(a: PyComplex, b: PyComplex): PyComplex {
  const real = a.real * b.real - a.imag * b.imag;
  const imag = a.real * b.imag + a.imag * b.real;
  return Number.isNaN(real) && Number.isNaN(imag) ? recoverProduct(a, b) : new PyComplex(real, imag);
}

function recoverProduct(a: PyComplex, b: PyComplex): PyComplex {
  const terms = [a.real * b.real, a.imag * b.imag, a.real * b.imag, a.imag * b.real];
  if (!hasInfinity(a) && !hasInfinity(b) && !terms.some(isInfinite)) return new PyComplex(NaN, NaN);
  const [x, y] = [direction(a), direction(b)];
  return new PyComplex(Infinity * (x.real * y.real - x.imag * y.imag), Infinity * (x.real * y.imag + x.imag * y.real));
}

function recoverQuotient(a: PyComplex, b: PyComplex): PyComplex {
  const isHuge = hasInfinity(a) && isFiniteComplex(b);
  if (!isHuge && !(hasInfinity(b) && isFiniteComplex(a))) return new PyComplex(NaN, NaN);
  const [x, y, scale] = [direction(a), direction(b), isHuge ? Infinity : 0];
  return new PyComplex(scale * (x.real * y.real + x.imag * y.imag), scale * (x.imag * y.real - x.real * y.imag));
}

/** Smith's method, which divides through by the larger part of `b` so that nothing overflows needlessly. */
export function complexDivide(a: PyComplex, b: PyComplex): PyComplex {
  if (b.real === 0 && b.imag === 0) throw zeroDivisionError("division by zero");
  const isWide = Math.abs(b.real) >= Math.abs(b.imag);
  const ratio = isWide ? b.imag / b.real : b.real / b.imag;
  const scale = isWide ? b.real + b.imag * ratio : b.real * ratio + b.imag;
  const real = (isWide ? a.real + a.imag * ratio : a.real * ratio + a.imag) / scale;
  const imag = (isWide ? a.imag - a.real * ratio : a.imag * ratio - a.real) / scale;
  return Number.isNaN(real) && Number.isNaN(imag) ? recoverQuotient(a, b) : new PyComplex(real, imag);
}

/** `a / b` for a real `a`, which has no zero imaginary part to disturb the signs of the result. */
export function realOverComplex(a: number, b: PyComplex): PyComplex {
  if (b.real === 0 && b.imag === 0) throw zeroDivisionError("division by zero");
  const isWide = Math.abs(b.real) >= Math.abs(b.imag);
  const ratio = isWide ? b.imag / b.real : b.real / b.imag;
  const scale = isWide ? b.real + b.imag * ratio : b.real * ratio + b.imag;
  if (Number.isNaN(ratio) && Number.isFinite(a) && hasInfinity(b)) {
    const { real, imag } = direction(b);
    return new PyComplex(0 * (a * real), 0 * (-a * imag));
  }
  return isWide ? new PyComplex(a / scale, (-a * ratio) / scale) : new PyComplex((a * ratio) / scale, -a / scale);
}

function repeatedProduct(base: PyComplex, count: number): PyComplex {
  let result = new PyComplex(1, 0);
  for (let square = base, rest = count; rest > 0; rest >>= 1) {
    if (rest & 1) result = complexMultiply(result, square);
    if (rest > 1) square = complexMultiply(square, square);
  }
  return result;
}

function polarPower(base: PyComplex, exponent: PyComplex): PyComplex {
  const size = hypot(base.real, base.imag);
  const angle = Math.atan2(base.imag, base.real);
  let length = power(size, exponent.real);
  let phase = angle * exponent.real;
  if (exponent.imag !== 0) {
    length *= exp(-angle * exponent.imag);
    phase += exponent.imag * log(size);
  }
  return new PyComplex(length * Math.cos(phase), length * Math.sin(phase));
}

function uncheckedPower(base: PyComplex, exponent: PyComplex): PyComplex | undefined {
  if (exponent.imag === 0 && Number.isInteger(exponent.real) && Math.abs(exponent.real) <= 100) {
    const product = repeatedProduct(base, Math.abs(exponent.real));
    if (exponent.real >= 0) return product;
    return product.real === 0 && product.imag === 0 ? undefined : complexDivide(new PyComplex(1, 0), product);
  }
  if (base.real !== 0 || base.imag !== 0) return polarPower(base, exponent);
  return exponent.imag !== 0 || exponent.real < 0 ? undefined : new PyComplex(0, 0);
}

export function complexPower(base: PyComplex, exponent: PyComplex): PyComplex {
  const result = uncheckedPower(base, exponent);
  if (result === undefined) throw zeroDivisionError("zero to a negative or complex power");
  if (hasInfinity(result)) throw overflowError("complex exponentiation");
  return result;
}

export function complexAbs(z: PyComplex): number {
  const size = hypot(z.real, z.imag);
  if (size === Infinity && isFiniteComplex(z)) throw overflowError("absolute value too large");
  return size;
}
