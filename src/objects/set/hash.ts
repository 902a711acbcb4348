/** A hash of items that does not depend on their order, with the values that CPython gives a frozenset. */
import type { Int, Value } from "../model/object.ts";
import { fullHash, hash32, hash32Halves, lastHash, multiplyHigh } from "../protocol/hash.ts";

const SPREAD = 3644798167 | 0;
const SIZE_FACTOR = 1927868237;

export function hashUnordered(items: readonly Value[]): Int {
  let low = Math.imul(items.length + 1, SIZE_FACTOR);
  let high = multiplyHigh(items.length + 1, SIZE_FACTOR);
  for (let i = 0; i < items.length; i++) {
    // Each hash is spread first, so that near ones do not cancel out.
    const itemLow = hash32(items[i]);
    const mixedLow = itemLow ^ 89869747 ^ (itemLow << 16);
    const mixedHigh = lastHash.high ^ ((lastHash.high << 16) | (itemLow >>> 16));
    low ^= Math.imul(mixedLow, SPREAD);
    high ^= Math.imul(mixedHigh, SPREAD) + multiplyHigh(mixedLow, SPREAD);
  }
  low ^= ((low >>> 11) | (high << 21)) ^ ((low >>> 25) | (high << 7));
  high ^= (high >>> 11) ^ (high >>> 25);
  const sum = (Math.imul(low, 69069) >>> 0) + 907133923;
  high = (Math.imul(high, 69069) + multiplyHigh(low, 69069) + (sum > 0xffffffff ? 1 : 0)) | 0;
  return (high & sum) === -1 ? 590923713 : fullHash(hash32Halves(high, sum | 0));
}
