/**
 * The gamma function and its logarithm. With `x = n + t`, where `n` is the nearest integer:
 *
 *     gamma(x) = gamma(1 + t) * (1 + t) * (2 + t) * ... * (n - 1 + t)      if n > 0
 *     gamma(x) = gamma(1 + t) / (t * (t - 1) * ... * (t + n))              otherwise
 *
 * Every factor is exact, and the product is kept in two doubles, so the result is good to about one unit in the last
 * place, and factorials are correctly rounded.
 */
import { scaleByTwo } from "../../objects/float/bits.ts";
import { productError, sumError } from "../../objects/float/error-free.ts";
import { log } from "../../objects/float/exponential.ts";

/** The Taylor series of `(1 / gamma(1 + t) - 1) / t`. */
const SERIES = [
  0.5772156649015329, -0.6558780715202539, -0.04200263503409524, 0.16653861138229148, -0.04219773455554433,
  -0.009621971527876973, 0.0072189432466631, -0.0011651675918590652, -0.00021524167411495098, 0.0001280502823881162,
  -2.013485478078824e-5, -1.2504934821426706e-6, 1.133027231981696e-6, -2.056338416977607e-7, 6.116095104481416e-9,
  5.002007644469223e-9, -1.18127457048702e-9, 1.0434267116911005e-10, 7.782263439905071e-12, -3.696805618642206e-12,
  5.100370287454476e-13, -2.0583260535665066e-14,
];
/** Beyond this size, gamma overflows or underflows. */
const LARGEST = 190;
/** Each factor is divided by 16, which keeps the longest product in range. */
const FACTOR_SHIFT = 4;
const HALF_LOG_TWO_PI = 0.9189385332046728;

/** A number, and what its rounding dropped. */
type Wide = [high: number, low: number];

function times([high, low]: Wide, factor: number): Wide {
  const product = high * factor;
  return [product, low * factor + productError(high, factor, product)];
}

function quotient([a, aLow]: Wide, [b, bLow]: Wide): number {
  const first = a / b;
  const [back, backLow] = times([b, bLow], first);
  return first + (a - back - backLow + aLow) / b;
}

export const isPole = (x: number): boolean => x <= 0 && Number.isInteger(x);

/** For a finite `x` that is not a pole. */
export function gamma(x: number): number {
  if (Math.abs(x) > LARGEST) return x > 0 ? Infinity : Math.floor(x) % 2 === 0 ? 0 : -0;
  if (Math.abs(x) < 2 ** -60) return 1 / x;
  const n = Math.round(x);
  const t = x - n;
  const excess = t * SERIES.reduceRight((sum, coefficient) => sum * t + coefficient);
  let above: Wide = [1, 0];
  let below: Wide = [1 + excess, sumError(1, excess, 1 + excess)];
  for (let i = 1; i < n; i++) above = times(above, (t + i) / 2 ** FACTOR_SHIFT);
  for (let i = 0; i >= n; i--) below = times(below, (t + i) / 2 ** FACTOR_SHIFT);
  return scaleByTwo(quotient(above, below), (n - 1) * FACTOR_SHIFT);
}

/** For a finite `x` that is not a pole. */
export function logGamma(x: number): number {
  if (Math.abs(x) < 2 ** -60) return -log(Math.abs(x));
  if (Math.abs(x) < 100) return log(Math.abs(gamma(x)));
  // Euler's reflection formula.
  if (x < 0) return log(Math.abs(Math.PI / (x * Math.sin(Math.PI * (x - Math.round(x)))))) - logGamma(-x);
  // Stirling's series.
  const logarithm = log(x);
  const tail = (1 / 12 - (1 / 360 - 1 / (1260 * x * x)) / (x * x)) / x;
  return x * (logarithm - 1) + (HALF_LOG_TWO_PI - logarithm / 2 + tail);
}
