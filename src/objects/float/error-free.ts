/** The exact rounding error of a sum or a product, with which a pair of doubles carries twice the precision. */

/** `a + b - sum`, where `sum` is the rounded `a + b`. */
export function sumError(a: number, b: number, sum: number): number {
  const part = sum - a;
  return a - (sum - part) + (b - part);
}

/** The leading 26 bits of `x`, which must be below 2**996. */
export function upperHalf(x: number): number {
  const spread = x * 134217729;
  return spread - (spread - x);
}

/** `a * b - product`, where `product` is the rounded `a * b` (Dekker's method). */
export function productError(a: number, b: number, product: number): number {
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}
