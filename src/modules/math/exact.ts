/** Operations on doubles whose results IEEE 754 fixes exactly, and which JavaScript lacks. */
import { copySign, decompose, fromBits, isNegative, toBits } from "../../objects/float/bits.ts";
import { productError, sumError } from "../../objects/float/error-free.ts";
import { divideToFloat } from "../../objects/int/arithmetic.ts";

/** Products and their errors neither overflow nor underflow for factors of this size. */
export const isModerate = (x: number): boolean => Math.abs(x) > 1e-120 && Math.abs(x) < 1e120;

function exactMultiplyAdd(x: number, y: number, z: number): number {
  const [[a, aScale], [b, bScale], [c, cScale]] = [x, y, z].map(decompose);
  const scale = Math.min(aScale + bScale, cScale, 0);
  const sum = ((BigInt(a) * BigInt(b)) << BigInt(aScale + bScale - scale)) + (BigInt(c) << BigInt(cScale - scale));
  if (sum === 0n) return 0;
  const unit = 1n << BigInt(-scale);
  return sum < 0n ? -divideToFloat(-sum, unit) : divideToFloat(sum, unit);
}

/** `x * y + z`, rounded once. */
export function multiplyAdd(x: number, y: number, z: number): number {
  const product = x * y;
  if (x === 0 || y === 0 || !Number.isFinite(x) || !Number.isFinite(y)) return product + z;
  if (!Number.isFinite(z)) return z;
  if (isModerate(x) && isModerate(y) && isModerate(z)) {
    const sum = product + z;
    const rest = sumError(product, z, sum) + productError(x, y, product);
    // The rounding of `rest` matters only beside a tie.
    if (sum + rest * (1 + 2 ** -50) === sum + rest * (1 - 2 ** -50)) return sum + rest;
  }
  return exactMultiplyAdd(x, y, z);
}

/** `x - n * y` for the whole `n` nearest to `x / y`, which is the even one at a tie. */
export function nearestRemainder(x: number, y: number): number {
  const unit = Math.abs(y);
  const below = Math.abs(x) % unit;
  const above = unit - below;
  const roundsDown = below === above ? Math.abs(x) % (2 * unit) < unit : below < above;
  const rest = roundsDown ? below : -above;
  return isNegative(x) ? -rest : rest;
}

/** A double's place among all doubles, counted from zero. */
const rank = (x: number): bigint => (x < 0 ? -toBits(-x) : toBits(Math.abs(x)));

/** The double `steps` places from `x` in the direction of `y`, and no further than `y`. */
export function stepToward(x: number, y: number, steps: bigint): number {
  if (steps === 0n || Number.isNaN(x)) return x;
  if (Number.isNaN(y)) return y;
  const [from, to] = [rank(x), rank(y)];
  const distance = to > from ? to - from : from - to;
  // One step onto zero keeps the sign that it came from.
  if (steps > distance || (steps === distance && steps > 1n)) return y;
  const reached = to > from ? from + steps : from - steps;
  if (reached === 0n) return copySign(0, x);
  return reached < 0n ? -fromBits(-reached) : fromBits(reached);
}
