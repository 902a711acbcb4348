/**
 * LZMA codes a sequence of literals, matches, and repeats of the last four distances. Every decision is a bit with
 * its own adaptive probability, and the bits go through a range coder. The encoder and the decoder keep the same model.
 */
import { CorruptData } from "../coders.ts";

export interface LzmaProperties {
  /** How many bits of the byte before, and of the position, choose a literal's probabilities. */
  lc: number;
  lp: number;
  /** How many bits of the position choose the other probabilities. */
  pb: number;
}

export const SHORTEST_MATCH = 2;
export const LONGEST_MATCH = 273;
export const PROBABILITY_BITS = 11;
export const CERTAINTY = 1 << PROBABILITY_BITS;
export const ADAPTATION_SHIFT = 5;
/** States from this one up follow a match of some kind. */
export const AFTER_MATCH = 7;
/** Distance slots from this one up have direct bits, and then four modelled ones. */
export const FIRST_DIRECT_SLOT = 14;

/** Where each group of probabilities starts. */
export const enum At {
  IsMatch = 0,
  IsRepeat = 192,
  IsOlderRepeat = 204,
  IsThirdOrFourth = 216,
  IsFourth = 228,
  IsLongRepeat = 240,
  Slots = 432,
  ShortDistances = 688,
  Alignment = 816,
  MatchLengths = 832,
  RepeatLengths = 1346,
  Literals = 1860,
}

/** Within a group of length probabilities, after its two choices. */
export const enum LengthAt {
  Low = 2,
  Middle = 130,
  High = 258,
}

export const stateAfterLiteral = (state: number): number => (state < 4 ? 0 : state < 10 ? state - 3 : state - 6);
export const stateAfterMatch = (state: number): number => (state < AFTER_MATCH ? 7 : 10);
export const stateAfterRepeat = (state: number): number => (state < AFTER_MATCH ? 8 : 11);
export const stateAfterShortRepeat = (state: number): number => (state < AFTER_MATCH ? 9 : 11);

export class Model {
  readonly probabilities: Uint16Array;
  state = 0;
  /** Each is one less than a distance, the latest first. */
  readonly recent = new Int32Array(4);

  constructor(readonly properties: LzmaProperties) {
    this.probabilities = new Uint16Array(At.Literals + (0x300 << (properties.lc + properties.lp))).fill(CERTAINTY / 2);
  }

  literalsAt(position: number, previous: number): number {
    const { lc, lp } = this.properties;
    return At.Literals + 0x300 * (((position & ((1 << lp) - 1)) << lc) + (previous >> (8 - lc)));
  }

  /** Makes `distance` the latest, in place of the one at `index`. */
  promote(index: number, distance: number): void {
    const { recent } = this;
    for (let i = index; i > 0; i--) recent[i] = recent[i - 1];
    recent[0] = distance;
  }
}

export function areValidProperties({ lc, lp, pb }: LzmaProperties): boolean {
  return lc + lp <= 4 && pb <= 4;
}

export function packProperties({ lc, lp, pb }: LzmaProperties): number {
  return (pb * 5 + lp) * 9 + lc;
}

export function unpackProperties(byte: number, complaint?: string): LzmaProperties {
  const properties = { lc: byte % 9, lp: Math.floor(byte / 9) % 5, pb: Math.floor(byte / 45) };
  if (!areValidProperties(properties)) throw new CorruptData(complaint);
  return properties;
}
