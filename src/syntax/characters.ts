// Character codes and classes, and the conversions between UTF-16 indexes, code points and UTF-8 columns.

export const enum C {
  End = -1,
  Tab = 9,
  LineFeed = 10,
  FormFeed = 12,
  Return = 13,
  Space = 32,
  DoubleQuote = 34,
  Hash = 35,
  Quote = 39,
  Plus = 43,
  Minus = 45,
  Dot = 46,
  Zero = 48,
  Nine = 57,
  Colon = 58,
  UpperN = 78,
  Backslash = 92,
  Underscore = 95,
  LowerA = 97,
  LowerB = 98,
  LowerE = 101,
  LowerF = 102,
  LowerJ = 106,
  LowerO = 111,
  LowerX = 120,
  LowerZ = 122,
  LeftBrace = 123,
  RightBrace = 125,
}

/** Set this bit to make an ASCII letter lower case. */
export const LOWER_CASE_BIT = 32;

export function isDigit(c: number): boolean {
  return c >= C.Zero && c <= C.Nine;
}

/** Anything beyond ASCII passes here, and is checked once the whole name is known. */
export function mayStartName(c: number): boolean {
  const lower = c | LOWER_CASE_BIT;
  return (lower >= C.LowerA && lower <= C.LowerZ) || c === C.Underscore || c >= 128;
}

export function mayContinueName(c: number): boolean {
  return mayStartName(c) || isDigit(c);
}

export function isAscii(text: string): boolean {
  return !/[\u0080-\uffff]/.test(text);
}

/** The bytes that a UTF-16 code unit takes in UTF-8. Each half of a pair counts for two. */
export function utf8Width(unit: number): number {
  return unit < 0x80 ? 1 : unit < 0x800 || (unit >= 0xd800 && unit <= 0xdfff) ? 2 : 3;
}

export function countCodePoints(text: string): number {
  let count = text.length;
  for (let index = 0; index < text.length; index++) {
    if ((text.charCodeAt(index) & 0xfc00) === 0xdc00) count--;
  }
  return count;
}

/** Turns an offset into a line's UTF-8 bytes into one into its characters. Both count from 1. */
export function characterOffset(line: string, byteOffset: number): number {
  if (byteOffset <= 0) return byteOffset;
  let bytes = 0;
  let characters = 0;
  for (const character of line) {
    if (bytes >= byteOffset) return characters;
    bytes += character.length === 2 ? 4 : utf8Width(character.charCodeAt(0));
    characters++;
  }
  return bytes >= byteOffset ? characters : characters + 1;
}
