// Finds the end of a numeric literal.

import { C, isDigit, LOWER_CASE_BIT, mayContinueName } from "./characters.ts";
import type { Cursor } from "./cursor.ts";

const RADIXES = new Map<number, { name: string; digits: string }>([
  [C.LowerX, { name: "hexadecimal", digits: "0123456789abcdefABCDEF" }],
  [C.LowerO, { name: "octal", digits: "01234567" }],
  [C.LowerB, { name: "binary", digits: "01" }],
]);

/** `1if x else 2` is still accepted, with a warning. */
const KEYWORD_AFTER_NUMBER = /^(?:i[fns]|(?:and|else|for|or|not)(?![\w\u0080-\uffff]))/;

/** Moves the cursor over the number that starts at it. */
export function scanNumber(cursor: Cursor): void {
  const start = cursor.position;
  const leadingZero = cursor.at(start) === C.Zero;
  const radix = leadingZero ? RADIXES.get(cursor.at(start + 1) | LOWER_CASE_BIT) : undefined;
  if (radix !== undefined) return scanPrefixed(cursor, radix.name, radix.digits);

  let c = skipDigits(cursor);
  const integerEnd = cursor.position;
  if (c === C.Dot) {
    cursor.position++;
    c = skipDigits(cursor);
  }
  if ((c | LOWER_CASE_BIT) === C.LowerE) {
    const next = cursor.at(cursor.position + 1);
    const signed = next === C.Plus || next === C.Minus;
    if (!signed && !isDigit(next)) return checkEnd(cursor, "decimal");
    cursor.position += signed ? 2 : 1;
    if (!isDigit(cursor.at(cursor.position))) throw cursor.error("invalid decimal literal");
    c = skipDigits(cursor);
  }
  if ((c | LOWER_CASE_BIT) === C.LowerJ) {
    cursor.position++;
    return checkEnd(cursor, "imaginary");
  }
  if (leadingZero && cursor.position === integerEnd && integerEnd > start + 1 && !cursor.extraTokens) {
    const zeros = cursor.source.slice(start, integerEnd).search(/[1-9]/);
    if (zeros >= 0) {
      throw cursor.error(
        "leading zeros in decimal integer literals are not permitted; use an 0o prefix for octal integers",
        cursor.tokenColumn + 1,
        cursor.tokenColumn + 1 + zeros,
      );
    }
  }
  checkEnd(cursor, "decimal");
}

/** Skips digits with single underscores between them, and returns the character that follows. */
function skipDigits(cursor: Cursor): number {
  let c = cursor.at(cursor.position);
  while (isDigit(c)) {
    c = cursor.at(++cursor.position);
    if (c === C.Underscore) {
      c = cursor.at(++cursor.position);
      if (!isDigit(c)) throw cursor.error("invalid decimal literal");
    }
  }
  return c;
}

function scanPrefixed(cursor: Cursor, name: string, digits: string): void {
  cursor.position += 2;
  let c = cursor.at(cursor.position);
  let empty: boolean;
  do {
    if (c === C.Underscore) c = cursor.at(++cursor.position);
    const runStart = cursor.position;
    while (digits.includes(String.fromCharCode(c))) c = cursor.at(++cursor.position);
    empty = cursor.position === runStart;
  } while (!empty && c === C.Underscore);
  if (isDigit(c)) {
    cursor.position++;
    throw cursor.error(`invalid digit '${String.fromCharCode(c)}' in ${name} literal`);
  }
  if (empty) throw cursor.error(`invalid ${name} literal`);
  checkEnd(cursor, name);
}

function checkEnd(cursor: Cursor, name: string): void {
  const c = cursor.at(cursor.position);
  if (c >= 128 || !mayContinueName(c) || cursor.extraTokens) return;
  const message = `invalid ${name} literal`;
  if (!KEYWORD_AFTER_NUMBER.test(cursor.source.slice(cursor.position, cursor.position + 5)))
    throw cursor.error(message);
  cursor.warn(message);
}
