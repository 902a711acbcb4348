/**
 * `erf` and `erfc`. Below 6, a short Taylor series goes from the nearest 64th, whose values are worked out on
 * bigints when first needed. From 6 on, Laplace's continued fraction converges quickly.
 */
import { productError } from "../../objects/float/error-free.ts";
import { exp } from "../../objects/float/exponential.ts";

const STEPS = 64;
const SERIES_LIMIT = 6;
const BITS = 400n;
const ONE = 1n << BITS;
/** 2 / sqrt(pi) - 1 */
const SLOPE_EXCESS = 0.1283791670955126;
const ROOT_PI = 1.772453850905516;

/** Each value is a double and what its rounding dropped. */
interface Anchor {
  readonly erf: readonly [number, number];
  readonly erfc: readonly [number, number];
  readonly slope: number;
}
const anchors = new Map<number, Anchor>();

/** `exp(-x * x)` and its integral from zero, in fixed point, at `x = step / 64`. */
function gaussian(step: number): [height: bigint, area: bigint] {
  let [height, area] = [0n, 0n];
  for (let n = 0n, term = ONE; term !== 0n; term = (-term * BigInt(step * step)) / (BigInt(STEPS * STEPS) * ++n)) {
    height += term;
    area += term / (2n * n + 1n);
  }
  return [height, (area * BigInt(step)) / BigInt(STEPS)];
}

function split(fixed: bigint): [number, number] {
  const high = Number(fixed);
  return [high / Number(ONE), Number(fixed - BigInt(high)) / Number(ONE)];
}

/** The integral to infinity; what lies past 10 is below 2**-148. */
const WHOLE_AREA = { value: 0n };

function anchorAt(step: number): Anchor {
  let anchor = anchors.get(step);
  if (anchor === undefined) {
    const whole = (WHOLE_AREA.value ||= gaussian(10 * STEPS)[1]);
    const [height, area] = gaussian(step).map((fixed) => (fixed << BITS) / whole);
    anchors.set(step, (anchor = { erf: split(area), erfc: split(ONE - area), slope: split(height)[0] }));
  }
  return anchor;
}

/** `(erf(from + h) - erf(from)) / (slope * h) - 1`. The derivatives follow the recurrence of Hermite's polynomials. */
function curvature(from: number, h: number): number {
  let sum = 0;
  for (let n = 1, before = 0, term = 1; n <= 11; n++) {
    const next = (-2 * h * (from * term + h * before)) / n;
    before = term;
    term = next;
    sum += term / (n + 1);
  }
  return sum;
}

/** `erf(x)` or `erfc(x)` for `0 <= x < 6`. */
function fromAnchor(x: number, isComplement: boolean): number {
  const step = Math.round(x * STEPS);
  const anchor = anchorAt(step);
  const h = x - step / STEPS;
  const linear = anchor.slope * h;
  const rise = linear + linear * curvature(step / STEPS, h);
  return isComplement ? anchor.erfc[0] + (anchor.erfc[1] - rise) : anchor.erf[0] + (anchor.erf[1] + rise);
}

export function erf(x: number): number {
  const size = Math.abs(x);
  if (!(size < SERIES_LIMIT)) return Math.sign(x);
  if (size < 0.5 / STEPS) return x + x * (SLOPE_EXCESS + (1 + SLOPE_EXCESS) * curvature(0, x));
  return Math.sign(x) * fromAnchor(size, false);
}

export function erfc(x: number): number {
  if (!(x >= 0)) return 1 - erf(x);
  if (x < SERIES_LIMIT) return fromAnchor(x, true);
  if (x > 28) return 0;
  let fraction = x;
  for (let n = 20; n > 0; n--) fraction = x + n / 2 / fraction;
  const square = x * x;
  return exp(-square) * ((1 - productError(x, x, square)) / (ROOT_PI * fraction));
}
