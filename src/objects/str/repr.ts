/** `repr` of text and bytes, and `ascii`. */
import type { Value } from "../model/object.ts";
import { pointAt, type Str, strLength, strValue } from "../model/text.ts";
import { reprObject } from "../protocol/display.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { isPrintable } from "./character.ts";

const NEEDS_NO_ESCAPE = /^[ -&(-[\]-~]*$/;

/** `\xe9`, `\u20ac` or `\U0001f600`. */
export function escapePoint(point: number): string {
  const digits = point.toString(16);
  if (point < 0x100) return `\\x${digits.padStart(2, "0")}`;
  return point < 0x10000 ? `\\u${digits.padStart(4, "0")}` : `\\U${digits.padStart(8, "0")}`;
}

/** How a literal spells a code point, if all but ASCII is to be escaped. `quote` is the code of its quote. */
export function spellAscii(point: number, quote: number): string {
  if (point === quote || point === 0x5c) return `\\${String.fromCharCode(point)}`;
  if (point >= 0x20 && point < 0x7f) return String.fromCharCode(point);
  return point === 10 ? "\\n" : point === 13 ? "\\r" : point === 9 ? "\\t" : escapePoint(point);
}

/** `repr(text)`, as a JavaScript string. */
export function quoteText(text: Str): string {
  if (typeof text === "string" && NEEDS_NO_ESCAPE.test(text)) return `'${text}'`;
  const prefersDouble =
    typeof text === "string"
      ? text.includes("'") && !text.includes('"')
      : text.points.includes(0x27) && !text.points.includes(0x22);
  const quote = prefersDouble ? '"' : "'";
  let result = quote;
  for (let i = 0, length = strLength(text); i < length; i++) {
    const point = pointAt(text, i);
    result += point > 0x7f && isPrintable(point) ? String.fromCodePoint(point) : spellAscii(point, quote.charCodeAt(0));
  }
  return result + quote;
}

/** `repr(bytes(data))`. */
export function quoteBytes(data: Uint8Array): string {
  const quote = data.includes(0x27) && !data.includes(0x22) ? '"' : "'";
  const escaped = quote.charCodeAt(0);
  let result = `b${quote}`;
  for (let i = 0; i < data.length; i++) result += spellAscii(data[i], escaped);
  return result + quote;
}

/** `ascii(value)`. */
export function asciiRepr(value: Value): Resumable<string> {
  return escapeNonAscii(strValue(wait(reprObject(value)))!);
}

export function escapeNonAscii(text: Str): string {
  if (typeof text === "string") return text.replace(/[\x80-\uffff]/g, (char) => escapePoint(char.charCodeAt(0)));
  let result = "";
  for (const point of text.points) result += point < 0x80 ? String.fromCharCode(point) : escapePoint(point);
  return result;
}
