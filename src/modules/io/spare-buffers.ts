/** Large buffers for reading into. A new one costs more than the few bytes that mostly arrive, so they are reused. */
import { perInterpreter } from "../../objects/model/state.ts";

const SMALLEST = 8192;
const LARGEST = 256 * 1024;
const MOST_KEPT = 8;

const spares = perInterpreter((): Uint8Array[] => []);

export function isWorthReusing(size: number): boolean {
  return size >= SMALLEST && size <= LARGEST;
}

/** It may hold old data. */
export function borrowBuffer(size: number): Uint8Array {
  const kept = spares();
  const at = isWorthReusing(size) ? kept.findIndex((buffer) => buffer.length === size) : -1;
  return at < 0 ? new Uint8Array(size) : kept.splice(at, 1)[0];
}

/** Nothing may use it afterwards. */
export function returnBuffer(buffer: Uint8Array): void {
  if (isWorthReusing(buffer.length) && spares().push(buffer) > MOST_KEPT) spares().shift();
}
