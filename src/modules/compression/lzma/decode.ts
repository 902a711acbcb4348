/** Reading LZMA, and LZMA2, which cuts it into chunks. */
import { CorruptData, type Decoding, type Input, viewOf } from "../coders.ts";
import * as lzma from "./model.ts";
import { At, LengthAt, type LzmaProperties, Model } from "./model.ts";
import { Window } from "./window.ts";

const PIECE = 1 << 16;
/** No symbol takes more input than this. */
const LONGEST_SYMBOL = 20;
const END_MARK = -1;
const SIGN = 1 << 31;

const enum Stop {
  Full,
  Starved,
  Marked,
}

export function check(isSound: boolean, reason?: string): void {
  if (!isSound) throw new CorruptData(reason);
}

class LzmaDecoder {
  /** Both are unsigned, and kept as signed so that they stay small integers. */
  private range = 0;
  private code = 0;
  private literal = 0;
  /** Near the end of the input, the probabilities that a symbol changed, so that it can be taken back. */
  private journal: number[] | null = null;

  constructor(
    private readonly input: Input,
    private readonly window: Window,
    private readonly model: Model,
  ) {}

  /** Decodes `size` bytes, or up to the end mark if that is Infinity. */
  *decode(size: number, mayHaveMark: boolean): Decoding {
    const start = yield* this.input.take(5);
    check(start[0] === 0);
    this.range = -1;
    this.code = viewOf(start).getInt32(1);
    const { window } = this;
    for (let remaining = size; remaining > 0 || this.code !== 0;) {
      window.reserve(PIECE + lzma.LONGEST_MATCH);
      const from = window.end;
      const stop = this.decodeUpTo(from + Math.max(1, Math.min(remaining, PIECE)));
      remaining -= window.end - from;
      check(remaining >= 0);
      const known = this.input.data;
      yield window.data.slice(from, window.end);
      if (stop === Stop.Marked) return check(mayHaveMark && this.code === 0 && (remaining === 0 || size === Infinity));
      // More input may have come while that piece was being handed over.
      if (stop === Stop.Starved && this.input.data === known) yield null;
    }
  }

  private decodeUpTo(limit: number): Stop {
    const { window, input, model } = this;
    const { data } = window;
    while (window.end < limit) {
      const length = input.data.length - input.at >= LONGEST_SYMBOL ? this.readSymbol() : this.trySymbol();
      if (length < 0) return Stop.Starved;
      if (length === 0) {
        data[window.end++] = this.literal;
        continue;
      }
      const distance = model.recent[0];
      if (distance === END_MARK) return Stop.Marked;
      check(distance >= 0 && distance < window.end && distance < window.reach);
      const end = window.end + length;
      for (let i = window.end; i < end; i++) data[i] = data[i - distance - 1];
      window.end = end;
    }
    return Stop.Full;
  }

  /** `readSymbol`, or -1 with nothing changed if the input runs out first. */
  private trySymbol(): number {
    const { input, model, range, code } = this;
    const [at, state, recent] = [input.at, model.state, model.recent.slice()];
    const journal: number[] = (this.journal = []);
    const length = this.readSymbol();
    this.journal = null;
    if (input.at <= input.data.length) return length;
    for (let i = 0; i < journal.length; i += 2) model.probabilities[journal[i]] = journal[i + 1];
    model.recent.set(recent);
    [this.range, this.code, input.at, model.state] = [range, code, at, state];
    return -1;
  }

  /** The length of a match at the latest distance, or 0 for a literal. */
  private readSymbol(): number {
    const { model, window } = this;
    const { state } = model;
    const position = (window.dropped + window.end) & 15;
    const phase = position & ((1 << model.properties.pb) - 1);
    if (this.readBit(At.IsMatch + state * 16 + phase) === 0) {
      this.literal = this.readLiteral(position);
      model.state = lzma.stateAfterLiteral(state);
      return 0;
    }
    if (this.readBit(At.IsRepeat + state) === 0) {
      const length = this.readLength(At.MatchLengths, phase);
      model.promote(3, this.readDistance(length));
      model.state = lzma.stateAfterMatch(state);
      return length;
    }
    if (this.readBit(At.IsOlderRepeat + state) === 1) {
      const index = this.readBit(At.IsThirdOrFourth + state) === 0 ? 1 : 2 + this.readBit(At.IsFourth + state);
      model.promote(index, model.recent[index]);
    } else if (this.readBit(At.IsLongRepeat + state * 16 + phase) === 0) {
      model.state = lzma.stateAfterShortRepeat(state);
      return 1;
    }
    model.state = lzma.stateAfterRepeat(state);
    return this.readLength(At.RepeatLengths, phase);
  }

  private readLiteral(position: number): number {
    const { model } = this;
    const { data, end } = this.window;
    const base = model.literalsAt(position, end === 0 ? 0 : data[end - 1]);
    let symbol = 1;
    // After a match, the byte that would have continued it is the context for as long as the two agree.
    if (model.state >= lzma.AFTER_MATCH) {
      for (let expected = data[end - model.recent[0] - 1]; symbol < 0x100; expected <<= 1) {
        const expectedBit = (expected >> 7) & 1;
        const bit = this.readBit(base + ((1 + expectedBit) << 8) + symbol);
        symbol = (symbol << 1) | bit;
        if (bit !== expectedBit) break;
      }
    }
    while (symbol < 0x100) symbol = (symbol << 1) | this.readBit(base + symbol);
    return symbol & 0xff;
  }

  private readLength(base: number, phase: number): number {
    if (this.readBit(base) === 0) return 2 + this.readTree(base + LengthAt.Low + phase * 8, 3);
    if (this.readBit(base + 1) === 0) return 10 + this.readTree(base + LengthAt.Middle + phase * 8, 3);
    return 18 + this.readTree(base + LengthAt.High, 8);
  }

  private readDistance(length: number): number {
    const slot = this.readTree(At.Slots + Math.min(length - lzma.SHORTEST_MATCH, 3) * 64, 6);
    if (slot < 4) return slot;
    const width = (slot >> 1) - 1;
    const least = (2 | (slot & 1)) << width;
    if (slot < lzma.FIRST_DIRECT_SLOT) return least | this.readReversed(At.ShortDistances + least - slot, width);
    return least | (this.readDirect(width - 4) << 4) | this.readReversed(At.Alignment, 4);
  }

  private readTree(base: number, width: number): number {
    let node = 1;
    for (let i = 0; i < width; i++) node = (node << 1) | this.readBit(base + node);
    return node - (1 << width);
  }

  private readReversed(base: number, width: number): number {
    let value = 0;
    for (let i = 0, node = 1; i < width; i++) {
      const bit = this.readBit(base + node);
      node = (node << 1) | bit;
      value |= bit << i;
    }
    return value;
  }

  private readDirect(width: number): number {
    let value = 0;
    for (let i = 0; i < width; i++) {
      this.range >>>= 1;
      const bit = (this.code ^ SIGN) < (this.range ^ SIGN) ? 0 : 1;
      this.code = (this.code - (this.range & -bit)) | 0;
      value = (value << 1) | bit;
      if (this.range >>> 24 === 0) this.refill();
    }
    return value;
  }

  private readBit(index: number): number {
    const { probabilities } = this.model;
    const probability = probabilities[index];
    const bound = Math.imul(this.range >>> lzma.PROBABILITY_BITS, probability);
    let bit = 0;
    if (this.journal !== null) this.journal.push(index, probability);
    if ((this.code ^ SIGN) < (bound ^ SIGN)) {
      this.range = bound;
      probabilities[index] = probability + ((lzma.CERTAINTY - probability) >> lzma.ADAPTATION_SHIFT);
    } else {
      this.range = (this.range - bound) | 0;
      this.code = (this.code - bound) | 0;
      probabilities[index] = probability - (probability >> lzma.ADAPTATION_SHIFT);
      bit = 1;
    }
    if (this.range >>> 24 === 0) this.refill();
    return bit;
  }

  private refill(): void {
    const { input } = this;
    this.range <<= 8;
    this.code = (this.code << 8) | (input.at < input.data.length ? input.data[input.at] : 0);
    input.at++;
  }
}

const SMALLEST_DICTIONARY = 4096;

export function decodeLzma(input: Input, properties: LzmaProperties, dictionarySize: number, size: number): Decoding {
  const window = new Window(Math.max(dictionarySize, SMALLEST_DICTIONARY));
  return new LzmaDecoder(input, window, new Model(properties)).decode(size, true);
}

/**
 * A chunk's first byte is 0 at the end, 1 or 2 before plain bytes, or else has its top bit set. Then the next two bits
 * say how much starts afresh: nothing, the model, the properties too, or the dictionary too, as it also does after a 1.
 */
export function* decodeLzma2(input: Input, dictionarySize: number): Decoding {
  let window: Window | undefined;
  let model: Model | undefined;
  for (;;) {
    const [control] = yield* input.take(1);
    if (control === 0) return;
    if (control === 1 || control >= 0xe0) {
      window = new Window(Math.max(dictionarySize, SMALLEST_DICTIONARY));
      model = undefined;
    }
    if (window === undefined || (control > 2 && control < 0x80)) throw new CorruptData();
    const size = viewOf(yield* input.take(2)).getUint16(0) + 1;
    if (control < 0x80) {
      yield* copyPlain(input, window, size);
      continue;
    }
    const packedSize = viewOf(yield* input.take(2)).getUint16(0) + 1;
    if (control >= 0xc0) model = new Model(lzma.unpackProperties((yield* input.take(1))[0]));
    else if (model === undefined) throw new CorruptData();
    else if (control >= 0xa0) model = new Model(model.properties);
    const end = input.position + packedSize;
    for (const piece of new LzmaDecoder(input, window, model).decode(((control & 0x1f) << 16) + size, false)) {
      check(input.position <= end);
      yield piece;
    }
    check(input.position === end);
  }
}

function* copyPlain(input: Input, window: Window, size: number): Decoding {
  for (let remaining = size; remaining > 0;) {
    const bytes = yield* input.take(Math.max(1, Math.min(remaining, input.available)));
    window.append(bytes);
    remaining -= bytes.length;
    yield bytes;
  }
}
