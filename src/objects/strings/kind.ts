/**
 * What str and bytes have in common: both are strings of units (code points or bytes). The algorithms in this folder
 * are written once against a StringKind; str/ and bytes/ add fast paths and the methods.
 */
export interface StringKind<T> {
  readonly empty: T;
  length(text: T): number;
  at(text: T, index: number): number;
  /** For `0 <= start <= end <= length`. */
  slice(text: T, start: number, end: number): T;
  /** The first position of `part` that lies wholly between `start` and `end`, or -1. */
  find(text: T, part: T, start: number, end: number): number;
  findLast(text: T, part: T, start: number, end: number): number;
  concatenate(parts: readonly T[]): T;
  repeatUnit(unit: number, count: number): T;
  isSpace(unit: number): boolean;
  isLineBreak(unit: number): boolean;
}

/** The ends of a string that an operation works on. */
export const enum Side {
  Left = 1,
  Right = 2,
  Both = 3,
}
