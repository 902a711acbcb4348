/** Writing LZMA's symbols through the range coder. */
import { BytesBuilder } from "../../../objects/bytes/builder.ts";
import * as lzma from "./model.ts";
import { At, LengthAt, type Model } from "./model.ts";

const WORD = 2 ** 32;

export class SymbolWriter {
  private bytes = new BytesBuilder();
  /** Up to 33 bits: the top one is a carry into bytes that are being held back. */
  private low = 0;
  /** Unsigned, and kept as signed. */
  private range = -1;
  /** A byte that a carry could yet change, and how many are held in all: the rest are 0xff. */
  private held = 0;
  private heldCount = 1;

  constructor(readonly model: Model) {}

  /** How many bytes `finish` would give. */
  get size(): number {
    return this.bytes.length + this.heldCount + 4;
  }

  takeBytes(): Uint8Array {
    const bytes = this.bytes.finish();
    this.bytes = new BytesBuilder();
    return bytes;
  }

  finish(): Uint8Array {
    for (let i = 0; i < 5; i++) this.shift();
    return this.takeBytes();
  }

  /** `position` counts from the start of the stream; `at` is the literal's place in `data`. */
  writeLiteral(position: number, data: Uint8Array, at: number): void {
    const { model } = this;
    this.writeBit(At.IsMatch + model.state * 16 + this.phaseOf(position), 0);
    const base = model.literalsAt(position, at === 0 ? 0 : data[at - 1]);
    let agrees = model.state >= lzma.AFTER_MATCH;
    const expected = agrees ? data[at - model.recent[0] - 1] : 0;
    for (let shift = 7, symbol = 1; shift >= 0; shift--) {
      const bit = (data[at] >> shift) & 1;
      const expectedBit = (expected >> shift) & 1;
      this.writeBit(base + (agrees ? (1 + expectedBit) << 8 : 0) + symbol, bit);
      symbol = (symbol << 1) | bit;
      agrees &&= bit === expectedBit;
    }
    model.state = lzma.stateAfterLiteral(model.state);
  }

  /** `distance` is one less than the true one, and -1 is the end mark. */
  writeMatch(position: number, length: number, distance: number): void {
    const { model } = this;
    const phase = this.phaseOf(position);
    this.writeBit(At.IsMatch + model.state * 16 + phase, 1);
    this.writeBit(At.IsRepeat + model.state, 0);
    this.writeLength(At.MatchLengths, phase, length);
    const width = 30 - Math.clz32(distance);
    const slot = width < 1 ? distance : 2 * width + 2 + ((distance >>> width) & 1);
    this.writeTree(At.Slots + Math.min(length - lzma.SHORTEST_MATCH, 3) * 64, 6, slot);
    if (slot >= lzma.FIRST_DIRECT_SLOT) {
      for (let shift = width - 1; shift >= 4; shift--) this.writeDirect((distance >>> shift) & 1);
      this.writeReversed(At.Alignment, 4, distance);
    } else if (slot >= 4) this.writeReversed(At.ShortDistances + ((2 | (slot & 1)) << width) - slot, width, distance);
    model.promote(3, distance);
    model.state = lzma.stateAfterMatch(model.state);
  }

  writeRepeat(position: number, length: number, index: number): void {
    const { model } = this;
    const { state } = model;
    const phase = this.phaseOf(position);
    this.writeBit(At.IsMatch + state * 16 + phase, 1);
    this.writeBit(At.IsRepeat + state, 1);
    this.writeBit(At.IsOlderRepeat + state, index === 0 ? 0 : 1);
    if (index === 0) this.writeBit(At.IsLongRepeat + state * 16 + phase, 1);
    else this.writeBit(At.IsThirdOrFourth + state, index >> 1);
    if (index > 1) this.writeBit(At.IsFourth + state, index & 1);
    this.writeLength(At.RepeatLengths, phase, length);
    model.promote(index, model.recent[index]);
    model.state = lzma.stateAfterRepeat(state);
  }

  private phaseOf(position: number): number {
    return position & ((1 << this.model.properties.pb) - 1);
  }

  private writeLength(base: number, phase: number, length: number): void {
    this.writeBit(base, length < 10 ? 0 : 1);
    if (length < 10) return this.writeTree(base + LengthAt.Low + phase * 8, 3, length - 2);
    this.writeBit(base + 1, length < 18 ? 0 : 1);
    if (length < 18) this.writeTree(base + LengthAt.Middle + phase * 8, 3, length - 10);
    else this.writeTree(base + LengthAt.High, 8, length - 18);
  }

  private writeTree(base: number, width: number, value: number): void {
    const path = value | (1 << width);
    for (let shift = width - 1; shift >= 0; shift--) this.writeBit(base + (path >> (shift + 1)), (path >> shift) & 1);
  }

  private writeReversed(base: number, width: number, value: number): void {
    for (let i = 0, node = 1; i < width; i++) {
      const bit = (value >>> i) & 1;
      this.writeBit(base + node, bit);
      node = (node << 1) | bit;
    }
  }

  private writeDirect(bit: number): void {
    this.range >>>= 1;
    if (bit === 1) this.low += this.range;
    if (this.range >>> 24 === 0) this.shift();
  }

  private writeBit(index: number, bit: number): void {
    const { probabilities } = this.model;
    const probability = probabilities[index];
    const bound = Math.imul(this.range >>> lzma.PROBABILITY_BITS, probability);
    if (bit === 0) {
      this.range = bound;
      probabilities[index] = probability + ((lzma.CERTAINTY - probability) >> lzma.ADAPTATION_SHIFT);
    } else {
      this.low += bound >>> 0;
      this.range = (this.range - bound) | 0;
      probabilities[index] = probability - (probability >> lzma.ADAPTATION_SHIFT);
    }
    if (this.range >>> 24 === 0) this.shift();
  }

  private shift(): void {
    const carry = this.low >= WORD ? 1 : 0;
    const top = this.low >>> 24;
    if (carry === 1 || top !== 0xff) {
      for (; this.heldCount > 0; this.heldCount--, this.held = 0xff) this.bytes.addByte(this.held + carry);
      this.held = top;
    }
    this.heldCount++;
    this.low = (this.low & 0xffffff) * 256;
    this.range <<= 8;
  }
}
