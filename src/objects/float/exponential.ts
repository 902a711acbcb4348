/**
 * `exp`, `log` and `pow`, all but correctly rounded, as the C library's are. The engine's own are often one unit
 * off, which shows: `10 ** -5` would print as 9.999999999999999e-06.
 *
 * Both directions reduce the argument with one table, of 2**(i/128) as pairs of doubles, and finish with a short
 * series. What rounding drops on the way is carried in a second double.
 */
import { exponentOf, scaleByTwo } from "./bits.ts";
import { productError, sumError } from "./error-free.ts";

const STEPS = 128;
/** ln(2) / 128, in a part whose multiples are exact and the rest. */
const STEP_HIGH = 0.6931471803691238 / STEPS;
const STEP_LOW = 1.9082149292705877e-10 / STEPS;
const LN2_LOW = 2.3190468138462996e-17;
const LOG2E_LOW = 2.0355273740931033e-17;
const LOG10E = 0.4342944819032518;
const LOG10E_LOW = 1.098319650216765e-17;

/** For i from 0 to 128, 2**(i/128) as two doubles. */
const powers = new Float64Array(2 * (STEPS + 1));
/** For each 512th of the way from 1 to 2, the i whose power is nearest. */
const nearest = new Uint8Array(512);
/** What the last logarithm's rounding dropped. */
const dropped = new Float64Array(1);

function fillTables(): void {
  const bits = 128n;
  const one = 1n << bits;
  let root = 2n * one;
  for (let halvings = 1; halvings < STEPS; halvings *= 2) {
    const square = root << bits;
    for (let i = 0; i < 8; i++) root = (root + square / root) >> 1n;
  }
  for (let i = 0, value = one; i <= STEPS; i++, value = i === STEPS ? 2n * one : (value * root) >> bits) {
    const high = Number(value);
    powers[2 * i] = high / Number(one);
    powers[2 * i + 1] = Number(value - BigInt(high)) / Number(one);
  }
  for (let i = 0; i < 512; i++) nearest[i] = Math.round(Math.log2(1 + (i + 0.5) / 512) * STEPS);
}

/** `e ** (x + tail)`, where `tail` is far smaller than `x`. */
function extendedExp(x: number, tail: number): number {
  if (!(Math.abs(x) < 746)) return Math.exp(x);
  if (powers[0] === 0) fillTables();
  const steps = Math.floor(x * (STEPS / Math.LN2) + 0.5) | 0;
  const r = x - steps * STEP_HIGH + (tail - steps * STEP_LOW);
  const series = r + r * r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120 + r * (1 / 720)))));
  const at = 2 * (steps & (STEPS - 1));
  return scaleByTwo(powers[at] + (powers[at + 1] + powers[at] * series), steps >> 7);
}

/** The logarithm of a finite `x > 0`, with the rest of it in `dropped`. */
function extendedLog(x: number): number {
  if (powers[0] === 0) fillTables();
  const exponent = exponentOf(x) - 1;
  const m = scaleByTwo(x, -exponent);
  const i = nearest[((m - 1) * 512) | 0];
  // m * 2**(-i/128) is 1 + r + rTail, with r below 1/256.
  const inverse = powers[2 * (STEPS - i)] / 2;
  const product = m * inverse;
  const r = product - 1;
  const rTail = productError(m, inverse, product) + (m * powers[2 * (STEPS - i) + 1]) / 2;
  const square = r * r;
  const series =
    square * r * (1 / 3 - r * (1 / 4 - r * (1 / 5 - r * (1 / 6 - r * (1 / 7 - r * (1 / 8 - r * (1 / 9)))))));
  const steps = exponent * STEPS + i;
  const whole = steps * STEP_HIGH;
  const first = whole + r;
  const second = first - square / 2;
  const small = series - productError(r, r, square) / 2 + rTail * (1 - r + square);
  const tail = sumError(whole, r, first) + sumError(first, -square / 2, second) + small + steps * STEP_LOW;
  const result = second + tail;
  dropped[0] = second - result + tail;
  return result;
}

export function exp(x: number): number {
  return extendedExp(x, 0);
}

export function exp2(x: number): number {
  const scaled = x * Math.LN2;
  return extendedExp(scaled, productError(x, Math.LN2, scaled) + x * LN2_LOW);
}

export function log(x: number): number {
  return x > 0 && x < Infinity ? extendedLog(x) : Math.log(x);
}

function scaledLog(x: number, factor: number, factorTail: number): number {
  if (!(x > 0 && x < Infinity)) return Math.log(x);
  const natural = extendedLog(x);
  const product = natural * factor;
  return product + (productError(natural, factor, product) + natural * factorTail + dropped[0] * factor);
}

export function log2(x: number): number {
  return scaledLog(x, Math.LOG2E, LOG2E_LOW);
}

export function log10(x: number): number {
  return scaledLog(x, LOG10E, LOG10E_LOW);
}

/** `1 / (high + low)`, where `low` is far smaller than `high`. */
function extendedInverse(high: number, low: number): number {
  const inverse = 1 / high;
  const product = inverse * high;
  return inverse + inverse * (1 - product - productError(inverse, high, product) - inverse * low);
}

/** `base ** 1.5` or its inverse, as in every law of gravity. */
function threeHalvesPower(base: number, isInverse: boolean): number {
  const root = Math.sqrt(base);
  const square = root * root;
  const high = base * root;
  const low = productError(base, root, high) + (root * (base - square - productError(root, root, square))) / 2;
  return isInverse ? extendedInverse(high, low) : high + low;
}

function smallWholePower(base: number, exponent: number): number {
  let high = base;
  let low = 0;
  for (let left = Math.abs(exponent); left > 1; left--) {
    const product = high * base;
    low = low * base + productError(high, base, product);
    high = product;
  }
  return exponent < 0 ? extendedInverse(high, low) : high + low;
}

function positivePower(base: number, exponent: number): number {
  if (exponent === 0.5) return Math.sqrt(base);
  if (base > 1e-30 && base < 1e30 && Math.abs(exponent) <= 8) {
    if (Math.abs(exponent) === 1.5) return threeHalvesPower(base, exponent < 0);
    if (exponent !== 0 && Number.isInteger(exponent)) return smallWholePower(base, exponent);
  }
  return generalPower(base, exponent);
}

function generalPower(base: number, exponent: number): number {
  const natural = extendedLog(base);
  const product = exponent * natural;
  return extendedExp(product, productError(exponent, natural, product) + exponent * dropped[0]);
}

/** C's `pow`. */
export function power(base: number, exponent: number): number {
  const size = Math.abs(base);
  if (size > 0 && size < Infinity && Math.abs(exponent) < 2 ** 64) {
    if (base > 0) return positivePower(base, exponent);
    if (!Number.isInteger(exponent)) return NaN;
    return exponent % 2 === 0 ? positivePower(size, exponent) : -positivePower(size, exponent);
  }
  return base === 1 || (base === -1 && !Number.isNaN(exponent)) ? 1 : base ** exponent;
}
