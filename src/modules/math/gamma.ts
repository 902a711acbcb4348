/**
 * The gamma function and its logarithm, by Lanczos's approximation:
 *
 *     gamma(x) = lanczosSum(x) * (x + G - 1/2) ** (x - 1/2) / exp(x + G - 1/2)
 *
 * G and the numerator are the 13-term set for doubles that Boost.Math publishes.
 */
import { exp, log, power } from "../../objects/float/exponential.ts";

const G = 6.02468004077673;
const SHIFT = G - 0.5;
/** Coefficients from the constant term up. The denominator is x (x + 1) ... (x + 11). */
const NUMERATOR = [
  23531376880.41076, 42919803642.6491, 35711959237.35567, 17921034426.03721, 6039542586.352028, 1439720407.3117216,
  248874557.86205417, 31426415.585400194, 2876370.6289353725, 186056.26539522348, 8071.672002365816, 210.82427775157936,
  2.5066282746310002,
];
const DENOMINATOR = [
  0, 39916800, 120543840, 150917976, 105258076, 45995730, 13339535, 2637558, 357423, 32670, 1925, 66, 1,
];
const LOG_PI = 1.1447298858494002;

/** For a large `x`, both polynomials are taken in 1/x so that they cannot overflow. */
function polynomial(coefficients: readonly number[], x: number): number {
  if (x < 5) return coefficients.reduceRight((sum, coefficient) => sum * x + coefficient);
  return coefficients.reduce((sum, coefficient) => sum / x + coefficient);
}

const lanczosSum = (x: number): number => polynomial(NUMERATOR, x) / polynomial(DENOMINATOR, x);

/** `sin(pi * x)` for `x >= 0`, reduced before the multiplication rounds it. */
function sinPi(x: number): number {
  const quarter = Math.round(2 * (x % 2));
  const angle = Math.PI * ((x % 2) - quarter / 2);
  const size = quarter & 1 ? Math.cos(angle) : Math.sin(angle);
  return quarter & 2 ? -size : size;
}

export const isPole = (x: number): boolean => x <= 0 && Number.isInteger(x);

/** For a finite `x` that is not a pole. */
export function gamma(x: number): number {
  const size = Math.abs(x);
  if (Number.isInteger(x) && x <= 23) {
    let factorial = 1;
    for (let i = 2; i < x; i++) factorial *= i;
    return factorial;
  }
  if (size < 1e-20) return 1 / x;
  if (size > 200) return x > 0 ? Infinity : -0 / sinPi(size);
  const base = size + SHIFT;
  // The power magnifies the rounding of `base`; this undoes that to first order.
  const drift = ((size > SHIFT ? base - size - SHIFT : base - SHIFT - size) * G) / base;
  // A large power is applied in two halves, which do not overflow.
  const first = power(base, size < 140 ? size - 0.5 : size / 2 - 0.25);
  const second = size < 140 ? 1 : first;
  if (x > 0) {
    const factor = lanczosSum(size) / exp(base);
    return (factor + drift * factor) * first * second;
  }
  const reflected = ((-Math.PI / sinPi(size) / size) * exp(base)) / lanczosSum(size);
  return (reflected - drift * reflected) / first / second;
}

/** For a finite `x` that is not a pole. */
export function logGamma(x: number): number {
  const size = Math.abs(x);
  if (x === 1 || x === 2) return 0;
  if (size < 1e-20) return -log(size);
  const direct = log(lanczosSum(size)) - G + (size - 0.5) * (log(size + G - 0.5) - 1);
  return x > 0 ? direct : LOG_PI - log(Math.abs(sinPi(size))) - log(size) - direct;
}
