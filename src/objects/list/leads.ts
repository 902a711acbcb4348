/**
 * Sorting without comparing. A key's *lead* is 64 bits that order as the key does, except that different keys may
 * share one: a number's bits, the first characters of a str, the lead of a tuple's first item. A radix sort puts
 * the leads in order, and only the keys that share one are left to compare.
 */
import type { Value } from "../model/object.ts";
import { floatType, PyFloat, PyTuple, tupleType } from "../model/values.ts";

const SIGN = 1 << 31;
/** Input that changes direction less often than this has long runs, which merging handles better. */
const FEWEST_TURNS = 16;

const bits = new DataView(new ArrayBuffer(8));

function firstItem(key: Value): Value | undefined {
  return key instanceof PyTuple && key.shape === tupleType.rootShape && key.items.length > 0 ? key.items[0] : undefined;
}

function sharedPrefix(texts: readonly string[]): number {
  const first = texts[0];
  let shared = first.length;
  for (let i = 1; i < texts.length && shared > 0; i++) {
    let at = 0;
    while (at < shared && at < texts[i].length && texts[i].charCodeAt(at) === first.charCodeAt(at)) at++;
    shared = at;
  }
  return shared;
}

export class Leads {
  private readonly high: Uint32Array;
  private readonly low: Uint32Array;
  /** Keys with the same lead are equal. */
  isExact = false;

  private constructor(count: number) {
    this.high = new Uint32Array(count);
    this.low = new Uint32Array(count);
  }

  /** Null if the keys have no leads, or are mostly in order already. */
  static of(keys: readonly Value[]): Leads | null {
    const parts = firstItem(keys[0]) === undefined ? keys : keys.map(firstItem);
    const isText = typeof parts[0] === "string";
    if (!isText && typeof parts[0] !== "number" && !(parts[0] instanceof PyFloat)) return null;
    const leads = new Leads(keys.length);
    if (!(isText ? leads.readTexts(parts) : leads.readInt32s(parts) || leads.readNumbers(parts))) return null;
    leads.isExact = !isText && parts === keys;
    return leads.isShuffled() ? leads : null;
  }

  areSame(a: number, b: number): boolean {
    return this.low[a] === this.low[b] && this.high[a] === this.high[b];
  }

  /** Sorts positions by their leads, stably. */
  sort(order: number[]): void {
    const count = order.length;
    const width = count > 4096 ? 11 : 8;
    const mask = (1 << width) - 1;
    const starts = new Int32Array(mask + 1);
    // Each holds pairs: a word of a lead, and its position.
    let from = new Int32Array(2 * count);
    let to = new Int32Array(2 * count);
    for (let i = 0; i < count; i++) from[2 * i + 1] = order[i];
    for (const words of [this.low, this.high]) {
      let varying = 0;
      for (let at = 0; at < from.length; at += 2) varying |= (from[at] = words[from[at + 1]]) ^ words[0];
      for (let shift = 0; shift < 32; shift += width) {
        if (((varying >>> shift) & mask) === 0) continue;
        distribute(from, to, starts, shift);
        [from, to] = [to, from];
      }
    }
    for (let i = 0; i < count; i++) order[i] = from[2 * i + 1];
  }

  private readInt32s(parts: readonly (Value | undefined)[]): boolean {
    for (let i = 0; i < parts.length; i++) {
      const part = parts[i];
      if (typeof part !== "number" || (part | 0) !== part) return false;
      this.low[i] = part ^ SIGN;
    }
    return true;
  }

  private readNumbers(parts: readonly (Value | undefined)[]): boolean {
    for (let i = 0; i < parts.length; i++) {
      const part = parts[i];
      const number = part instanceof PyFloat && part.shape === floatType.rootShape ? part.value : part;
      if (typeof number !== "number" || Number.isNaN(number)) return false;
      // Adding zero makes -0.0 the same as 0.0. A negative number's bits order backwards.
      bits.setFloat64(0, number + 0);
      const negative = bits.getInt32(0) >> 31;
      this.high[i] = bits.getInt32(0) ^ (negative | SIGN);
      this.low[i] = bits.getInt32(4) ^ negative;
    }
    return true;
  }

  /** A byte for each of eight characters. One that does not fit ends the lead. */
  private readTexts(parts: readonly (Value | undefined)[]): boolean {
    if (!parts.every((part) => typeof part === "string")) return false;
    const start = sharedPrefix(parts);
    for (let i = 0; i < parts.length; i++) {
      const text = parts[i];
      for (let at = 0, unit = 0; at < 8 && unit < 255 && start + at < text.length; at++) {
        unit = Math.min(text.charCodeAt(start + at), 255);
        (at < 4 ? this.high : this.low)[i] |= unit << (24 - 8 * (at & 3));
      }
    }
    return true;
  }

  private isShuffled(): boolean {
    const { high, low } = this;
    let wasFalling = false;
    for (let i = 1, turns = 0; i < low.length; i++) {
      if (this.areSame(i, i - 1)) continue;
      const isFalling = high[i] === high[i - 1] ? low[i] < low[i - 1] : high[i] < high[i - 1];
      if (isFalling !== wasFalling && ++turns === FEWEST_TURNS) return true;
      wasFalling = isFalling;
    }
    return false;
  }
}

/** One pass of the radix sort, on the digit at `shift`. */
function distribute(from: Int32Array, to: Int32Array, starts: Int32Array, shift: number): void {
  const mask = starts.length - 1;
  starts.fill(0);
  for (let at = 0; at < from.length; at += 2) starts[(from[at] >>> shift) & mask]++;
  for (let digit = 0, total = 0; digit <= mask; digit++) {
    total += starts[digit];
    starts[digit] = total - starts[digit];
  }
  for (let at = 0; at < from.length; at += 2) {
    const target = 2 * starts[(from[at] >>> shift) & mask]++;
    to[target] = from[at];
    to[target + 1] = from[at + 1];
  }
}
