/** Text as a JSON string. */
import { type Str, toJs } from "../../objects/model/text.ts";

const BEYOND_ASCII = /[\x7f-\uffff]/g;
const NEEDS_ESCAPE = /[^ !#-[\]-\uffff]/g;
const NOT_PLAIN_ASCII = /[^ !#-[\]-~]/;
/** Up to this length, a loop beats a regular expression. */
const SHORT = 24;

function isPlainAscii(text: string): boolean {
  if (text.length > SHORT) return !NOT_PLAIN_ASCII.test(text);
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit < 0x20 || unit > 0x7e || unit === 0x22 || unit === 0x5c) return false;
  }
  return true;
}

function escapeUnit(char: string): string {
  return `\\u${(0x10000 + char.charCodeAt(0)).toString(16).slice(1)}`;
}

export function quoteAscii(text: Str): string {
  if (typeof text === "string" && isPlainAscii(text)) return '"' + text + '"';
  return JSON.stringify(toJs(text)).replace(BEYOND_ASCII, escapeUnit);
}

/** As a JavaScript string. */
export function quote(text: Str): string {
  if (typeof text === "string") return isPlainAscii(text) ? '"' + text + '"' : JSON.stringify(text);
  // The engine would escape lone surrogates.
  return `"${toJs(text).replace(NEEDS_ESCAPE, (char) => JSON.stringify(char).slice(1, -1))}"`;
}
