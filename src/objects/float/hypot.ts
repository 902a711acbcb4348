/** Euclidean length, all but correctly rounded, which the engine's `Math.hypot` is not. */
import { exponentOf, scaleByTwo } from "./bits.ts";
import { productError, sumError } from "./error-free.ts";

/** One step of Newton's method takes in what the sum `total` lost. */
function correctedRoot(total: number, lost: number): number {
  const root = Math.sqrt(total);
  const square = root * root;
  return root + (total - square - productError(root, root, square) + lost) / (2 * root);
}

export function norm(coordinates: readonly number[]): number {
  let largest = 0;
  for (const x of coordinates) {
    if (Math.abs(x) === Infinity) return Infinity;
    largest = Math.max(largest, Math.abs(x));
  }
  if (!(largest > 0)) return largest;
  const exponent = largest > 1e-100 && largest < 1e100 ? 0 : exponentOf(largest);
  let total = 0;
  let lost = 0;
  for (const coordinate of coordinates) {
    const x = exponent === 0 ? coordinate : scaleByTwo(coordinate, -exponent);
    const square = x * x;
    const sum = total + square;
    lost += productError(x, x, square) + sumError(total, square, sum);
    total = sum;
  }
  return scaleByTwo(correctedRoot(total, lost), exponent);
}

export function hypot(x: number, y: number): number {
  const across = x * x;
  const up = y * y;
  const total = across + up;
  if (!(total > 1e-200 && total < 1e200)) return norm([x, y]);
  return correctedRoot(total, productError(x, x, across) + (productError(y, y, up) + sumError(across, up, total)));
}
