// Backslash escapes in string and bytes literals.

import { codePointsOf, joinText, type TextConstant, textFromCodePoints } from "./constant.ts";

/** An escape that cannot be decoded. The message is the one Python shows. */
export class EscapeError {
  readonly message: string;

  constructor(message: string) {
    this.message = message;
  }
}

export interface EscapeOptions {
  /** Gives the code point for the name in `\N{...}`, or null or undefined if there is none. */
  lookupCharacterName?: ((name: string) => number | null | undefined) | undefined;
  /** Told of each escape that means nothing: what follows the backslash, and where the backslash is. */
  onInvalid(sequence: string, index: number): void;
}

const SIMPLE_ESCAPES: Readonly<Record<string, string>> = {
  "\n": "",
  "\\": "\\",
  "'": "'",
  '"': '"',
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};
const HEX_DIGITS: Readonly<Record<string, number>> = { x: 2, u: 4, U: 8 };

/** The warning for an escape that means nothing, and the message when warnings are errors. */
export function invalidEscapeMessages(sequence: string): [warning: string, error: string] {
  const problem = `"\\${sequence}" is an invalid ${/^[0-7]/.test(sequence) ? "octal " : ""}escape sequence.`;
  const advice = `Did you mean "\\\\${sequence}"? A raw string is also an option.`;
  return [`${problem} Such sequences will not work in the future. ${advice}`, `${problem} ${advice}`];
}

export function decodeText(body: string, options: EscapeOptions): TextConstant {
  return decode(body, false, options);
}

export function decodeBytes(body: string, options: EscapeOptions): Uint8Array {
  return Uint8Array.from(codePointsOf(decode(body, true, options)));
}

function decode(body: string, bytes: boolean, options: EscapeOptions): TextConstant {
  // Only a surrogate escape needs the slower list of code points.
  let points: number[] | null = null;
  let text = "";
  let index = 0;
  for (let slash = body.indexOf("\\"); slash >= 0 && slash + 1 < body.length; slash = body.indexOf("\\", index)) {
    text += body.slice(index, slash);
    const letter = body[slash + 1];
    index = slash + 2;
    const simple = SIMPLE_ESCAPES[letter];
    if (simple !== undefined) {
      text += simple;
      continue;
    }
    let point: number;
    if (letter >= "0" && letter <= "7") {
      const digits = /^[0-7]+/.exec(body.slice(slash + 1, slash + 4))![0];
      index = slash + 1 + digits.length;
      point = parseInt(digits, 8);
      if (point > 0o377) options.onInvalid(digits, slash);
    } else if (letter === "x" || (!bytes && (letter === "u" || letter === "U"))) {
      point = hexEscape(body, slash, bytes);
      index += HEX_DIGITS[letter];
    } else if (letter === "N" && !bytes) {
      point = namedEscape(body, slash, options);
      index = body.indexOf("}", index) + 1;
    } else {
      if (letter < "\x80") options.onInvalid(letter, slash);
      text += "\\";
      index--;
      continue;
    }
    if (point >= 0xd800 && point <= 0xdfff) {
      points ??= [];
      for (const earlier of codePointsOf(text)) points.push(earlier);
      points.push(point);
      text = "";
    } else text += String.fromCodePoint(point);
  }
  text += body.slice(index);
  return points === null ? text : joinText([textFromCodePoints(points), text]);
}

function hexEscape(body: string, slash: number, bytes: boolean): number {
  const letter = body[slash + 1];
  const size = HEX_DIGITS[letter];
  const digits = /^[0-9a-fA-F]*/.exec(body.slice(slash + 2, slash + 2 + size))![0];
  const end = slash + 2 + digits.length;
  if (digits.length < size) {
    if (bytes) throw new EscapeError(`(value error) invalid \\x escape at position ${slash}`);
    throw unicodeError(body, slash, end, `truncated \\${letter}${"X".repeat(size)} escape`);
  }
  const point = parseInt(digits, 16);
  if (point > 0x10ffff) throw unicodeError(body, slash, end, "illegal Unicode character");
  return point;
}

function namedEscape(body: string, slash: number, { lookupCharacterName }: EscapeOptions): number {
  const malformed = "malformed \\N character escape";
  if (body[slash + 2] !== "{") throw unicodeError(body, slash, slash + 2, malformed);
  const close = body.indexOf("}", slash);
  if (close < 0) throw unicodeError(body, slash, body.length, malformed);
  if (close === slash + 3) throw unicodeError(body, slash, close, malformed);
  if (lookupCharacterName === undefined) {
    throw new EscapeError("(unicode error) \\N escapes not supported (can't load unicodedata module)");
  }
  const point = lookupCharacterName(body.slice(slash + 3, close));
  if (point === null || point === undefined)
    throw unicodeError(body, slash, close + 1, "unknown Unicode character name");
  return point;
}

function unicodeError(body: string, start: number, end: number, reason: string): EscapeError {
  // Python counts positions in a copy where each character beyond ASCII is spelled as ten: \UXXXXXXXX.
  const position = (index: number): number =>
    codePointsOf(body.slice(0, index)).reduce((sum, point) => sum + (point < 128 ? 1 : 10), 0);
  const range = `${position(start)}-${position(end) - 1}`;
  return new EscapeError(`(unicode error) 'unicodeescape' codec can't decode bytes in position ${range}: ${reason}`);
}
