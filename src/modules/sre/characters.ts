/** The classes of characters and the case mappings that patterns use. The locale is always "C", so it is ASCII. */
import { isAlphanumeric, isDecimal, isLineBreak, isSpace, lowerOf, upperOf } from "../../objects/str/character.ts";

export type CharacterTest = (point: number) => boolean;
export type CaseFold = (point: number) => number;

/** Remembers the answers for the Basic Multilingual Plane. */
function remembered(compute: (point: number) => number): (point: number) => number {
  let known: Int32Array | undefined;
  return (point) => {
    if (point > 0xffff) return compute(point);
    return ((known ??= new Int32Array(0x10000))[point] ||= compute(point) + 1) - 1;
  };
}

export const asciiLower: CaseFold = (point) => (point >= 65 && point <= 90 ? point + 32 : point);
export const asciiUpper: CaseFold = (point) => (point >= 97 && point <= 122 ? point - 32 : point);

const fullLower = remembered((point) => (point > 0x10ffff ? point : lowerOf(point).codePointAt(0)!));
export const unicodeLower: CaseFold = (point) => (point < 128 ? asciiLower(point) : fullLower(point));
export const unicodeUpper = remembered((point) => (point > 0x10ffff ? point : upperOf(point).codePointAt(0)!));

const isAsciiDigit: CharacterTest = (point) => point >= 48 && point <= 57;
const isAsciiSpace: CharacterTest = (point) => point === 32 || (point >= 9 && point <= 13);
export const isAsciiLetter: CharacterTest = (point) => asciiUpper(point) >= 65 && asciiUpper(point) <= 90;
export const isAsciiWord: CharacterTest = (point) => isAsciiLetter(point) || isAsciiDigit(point) || point === 95;

const wordFlag = remembered((point) => +isAlphanumeric(point));
const digitFlag = remembered((point) => +isDecimal(point));
export const isUnicodeWord: CharacterTest = (point) => (point < 128 ? isAsciiWord(point) : wordFlag(point) === 1);
const isUnicodeDigit: CharacterTest = (point) => (point < 256 ? isAsciiDigit(point) : digitFlag(point) === 1);

/** By half the number that compiled code gives a category. An odd number is the complement. */
export const CATEGORIES: readonly CharacterTest[] = [
  isAsciiDigit,
  isAsciiSpace,
  isAsciiWord,
  (point) => point === 10,
  isAsciiWord,
  isUnicodeDigit,
  isSpace,
  isUnicodeWord,
  isLineBreak,
];
export const FIRST_UNICODE_CATEGORY = 10;

/** A character of the Basic Multilingual Plane, as a RegExp has it. */
export function spell(point: number): string {
  return `\\u${point.toString(16).padStart(4, "0")}`;
}

/** What one character may be. */
export class CharacterSet {
  /** As a class of a RegExp, once that is known: for any text, and for Latin-1 alone. */
  spelling: string | undefined = undefined;
  latin1Spelling: string | undefined = undefined;
  private latin1: Uint8Array | null = null;

  constructor(
    readonly test: CharacterTest,
    /** It holds either every character past U+00FF or none of them. */
    readonly isUniformPastLatin1: boolean,
  ) {}

  has(point: number): boolean {
    if (point > 255) return this.test(point);
    return ((this.latin1 ??= new Uint8Array(256))[point] ||= this.test(point) ? 1 : 2) === 1;
  }
}
