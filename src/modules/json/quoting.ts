/** Text as a JSON string. */
import { type Str, toJs } from "../../objects/model/text.ts";

const NOT_PLAIN_ASCII = /[^ !#-[\]-~]/;
/** Up to this length, a loop beats a regular expression. */
const SHORT = 32;
const HEX_PAIRS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));
const SHORT_ESCAPES = new Map([
  [0x22, '\\"'],
  [0x5c, "\\\\"],
  [8, "\\b"],
  [9, "\\t"],
  [10, "\\n"],
  [12, "\\f"],
  [13, "\\r"],
]);

/** Escapes what JSON requires, and every code unit above `highest`. */
function quoteBelow(text: string, highest: number): string {
  let quoted = '"';
  let copied = 0;
  const first = text.length > SHORT ? text.search(NOT_PLAIN_ASCII) : 0;
  for (let i = first < 0 ? text.length : first; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit >= 0x20 && unit <= highest && unit !== 0x22 && unit !== 0x5c) continue;
    const escape = (unit <= 0x5c && SHORT_ESCAPES.get(unit)) || "\\u" + HEX_PAIRS[unit >> 8] + HEX_PAIRS[unit & 0xff];
    quoted += text.slice(copied, i) + escape;
    copied = i + 1;
  }
  return quoted + (copied === 0 ? text : text.slice(copied)) + '"';
}

export function quoteAscii(text: Str): string {
  return quoteBelow(toJs(text), 0x7e);
}

/** As a JavaScript string. */
export function quote(text: Str): string {
  return quoteBelow(toJs(text), 0xffff);
}
