/** What `str` methods need to know of a code point. */

function matcher(pattern: RegExp): (point: number) => boolean {
  return (point) => pattern.test(String.fromCodePoint(point));
}

export const isAlpha = matcher(/\p{L}/u);
export const isDecimal = matcher(/\p{Nd}/u);
export const isDigit = matcher(/[\p{Nd}\xb2\xb3\xb9\u2070\u2074-\u2079\u2080-\u2089\u2460-\u2468]/u);
export const isNumeric = matcher(/\p{N}/u);
export const isLower = matcher(/\p{Lowercase}/u);
export const isUpper = matcher(/\p{Uppercase}/u);
export const isTitle = matcher(/\p{Lt}/u);
export const isCased = matcher(/\p{Cased}/u);
export const isCaseIgnorable = matcher(/\p{Case_Ignorable}/u);
export const isPrintable = matcher(/[^\p{C}\p{Z}]| /u);
export const isIdentifierStart = matcher(/[\p{XID_Start}_]/u);
export const isIdentifierPart = matcher(/\p{XID_Continue}/u);

export function isAlphanumeric(point: number): boolean {
  return isAlpha(point) || isNumeric(point);
}

export function isSpace(point: number): boolean {
  if (point <= 0x20) return point >= 0x1c || (point >= 9 && point <= 13);
  if (point < 0x1680) return point === 0x85 || point === 0xa0;
  if (point >= 0x2000 && point <= 0x200a) return true;
  return (
    point === 0x1680 || point === 0x2028 || point === 0x2029 || point === 0x202f || point === 0x205f || point === 0x3000
  );
}

export function isLineBreak(point: number): boolean {
  if (point < 0x20) return (point >= 10 && point <= 13) || (point >= 0x1c && point <= 0x1e);
  return point === 0x85 || point === 0x2028 || point === 0x2029;
}

/** The full case mappings, as JavaScript strings. */
export const lowerOf = (point: number): string => String.fromCodePoint(point).toLowerCase();
export const upperOf = (point: number): string => String.fromCodePoint(point).toUpperCase();
export const foldOf = (point: number): string => upperOf(point).toLowerCase();
export function titleOf(point: number): string {
  const [first, ...rest] = upperOf(point);
  return first + rest.join("").toLowerCase();
}
