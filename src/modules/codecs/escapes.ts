/** The codecs that spell text and bytes as Python's literals do. */
import { BytesBuilder, latin1Text } from "../../objects/bytes/builder.ts";
import { hexDigitValue } from "../../objects/bytes/hex.ts";
import { type Decoded, DecodeRecovery } from "../../objects/codecs/recovery.ts";
import { deprecationWarningType, isError, keyErrorType, valueError } from "../../objects/model/errors.ts";
import { current } from "../../objects/model/state.ts";
import { pointAt, pointsOf, type Str, strLength } from "../../objects/model/text.ts";
import { call1, importFrom } from "../../objects/protocol/call.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { StrBuilder } from "../../objects/str/concatenate.ts";
import { escapePoint, spellAscii } from "../../objects/str/repr.ts";

const BACKSLASH = 0x5c;
const SIMPLE_ESCAPES = new Map(
  Object.entries({ "\\": 0x5c, "'": 0x27, '"': 0x22, a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 }),
);
const HEX_ESCAPE_SIZES = new Map(Object.entries({ x: 2, u: 4, U: 8 }));

function spellAll(units: Iterable<number>, spell: (unit: number) => string): Uint8Array {
  const output = new BytesBuilder();
  for (const unit of units) output.addLatin1(spell(unit));
  return output.finish();
}

export function encodeBytesEscapes(data: Uint8Array): Uint8Array {
  return spellAll(data, (byte) => spellAscii(byte, 0x27));
}

export function encodeEscapes(text: Str): Uint8Array {
  return spellAll(pointsOf(text), (point) => spellAscii(point, BACKSLASH));
}

export function encodeRawEscapes(text: Str): Uint8Array {
  return spellAll(pointsOf(text), (point) => (point < 0x100 ? String.fromCharCode(point) : escapePoint(point)));
}

/** Up to `limit` digits in the radix, as text. */
function digitsAt(data: Uint8Array, at: number, limit: number, radix: number): string {
  let end = at;
  while (end < at + limit && end < data.length && hexDigitValue(data[end]) >>> 0 < radix) end++;
  return latin1Text(data.subarray(at, end));
}

/** `sequence` is what followed the backslash in the first escape that means nothing. */
function warnOfInvalid(prefix: string, sequence: string | undefined): Resumable<void> {
  if (sequence === undefined) return;
  const kind = sequence.length > 1 ? "octal escape" : "escape";
  const message = `${prefix}"\\${sequence}" is an invalid ${kind} sequence. Such sequences will not work in the future. `;
  return current.interpreter.warn(deprecationWarningType, message);
}

export function decodeBytesEscapes(data: Uint8Array, errors: string): Resumable<Uint8Array> {
  const output = new BytesBuilder(data.length);
  let invalid: string | undefined;
  for (let at = 0; at < data.length;) {
    if (data[at] !== BACKSLASH) {
      output.addByte(data[at++]);
      continue;
    }
    if (at + 1 === data.length) throw valueError("Trailing \\ in string");
    const letter = String.fromCharCode(data[at + 1]);
    const octal = digitsAt(data, at + 1, 3, 8);
    if (octal !== "") {
      if (parseInt(octal, 8) > 0xff) invalid ??= octal;
      output.addByte(parseInt(octal, 8));
      at += 1 + octal.length;
    } else if (letter === "x") {
      const digits = digitsAt(data, at + 2, 2, 16);
      if (digits.length === 2) output.addByte(parseInt(digits, 16));
      else if (errors === "strict") throw valueError(`invalid \\x escape at position ${at}`);
      else if (errors === "replace") output.addLatin1("?");
      else if (errors !== "ignore") throw valueError(`decoding error; unknown error handling code: ${errors}`);
      at += 2 + digits.length;
    } else {
      if (SIMPLE_ESCAPES.has(letter)) output.addByte(SIMPLE_ESCAPES.get(letter)!);
      else if (letter !== "\n") {
        invalid ??= letter;
        output.addLatin1(`\\${letter}`);
      }
      at += 2;
    }
  }
  wait(warnOfInvalid("b", invalid));
  return output.finish();
}

function pointNamed(name: string): Resumable<number | undefined> {
  try {
    const found = wait(call1(wait(importFrom("unicodedata", "lookup")), name)) as Str;
    return strLength(found) === 1 ? pointAt(found, 0) : undefined;
  } catch (error) {
    if (isError(error, keyErrorType)) return undefined;
    throw error;
  }
}

/** What an escape stands for (a code point, or -1 for nothing), or what is wrong with it. */
type Escape = { end: number; point: number } | { end: number; reason: string; isCutOff: boolean };

function hexEscape(data: Uint8Array, at: number, letter: string, isRaw: boolean): Escape {
  const size = HEX_ESCAPE_SIZES.get(letter)!;
  const digits = digitsAt(data, at + 2, size, 16);
  const end = at + 2 + digits.length;
  if (digits.length < size)
    return { end, reason: `truncated \\${letter}${"X".repeat(size)} escape`, isCutOff: end === data.length };
  const point = parseInt(digits, 16);
  if (point <= 0x10ffff) return { end, point };
  return { end, reason: isRaw ? "\\Uxxxxxxxx out of range" : "illegal Unicode character", isCutOff: false };
}

function namedEscape(data: Uint8Array, at: number): Resumable<Escape> {
  const reason = "malformed \\N character escape";
  if (data[at + 2] !== 0x7b) return { end: at + 2, reason, isCutOff: at + 2 === data.length };
  const close = data.indexOf(0x7d, at);
  if (close < 0) return { end: data.length, reason, isCutOff: true };
  if (close === at + 3) return { end: close, reason, isCutOff: false };
  const point = wait(pointNamed(latin1Text(data.subarray(at + 3, close))));
  return point === undefined
    ? { end: close + 1, reason: "unknown Unicode character name", isCutOff: false }
    : { end: close + 1, point };
}

/** Undefined if the backslash and the byte after it stand for themselves. */
function readEscape(data: Uint8Array, at: number, isRaw: boolean): Resumable<Escape | undefined> {
  if (at + 1 === data.length) return { end: at + 1, reason: "\\ at end of string", isCutOff: true };
  const letter = String.fromCharCode(data[at + 1]);
  if (HEX_ESCAPE_SIZES.has(letter) && !(isRaw && letter === "x")) return hexEscape(data, at, letter, isRaw);
  if (isRaw) return undefined;
  if (letter === "N") return namedEscape(data, at);
  if (letter === "\n" || SIMPLE_ESCAPES.has(letter)) return { end: at + 2, point: SIMPLE_ESCAPES.get(letter) ?? -1 };
  const octal = digitsAt(data, at + 1, 3, 8);
  return octal === "" ? undefined : { end: at + 1 + octal.length, point: parseInt(octal, 8) };
}

export function decodeEscapes(input: Uint8Array, errors: string, isFinal: boolean, isRaw: boolean): Resumable<Decoded> {
  const output = new StrBuilder();
  const recovery = new DecodeRecovery(isRaw ? "rawunicodeescape" : "unicodeescape", input, errors, output);
  let invalid: string | undefined;
  let at = 0;
  for (let data = input; at < data.length; data = recovery.data) {
    if (data[at] !== BACKSLASH || (isRaw && isFinal && at + 1 === data.length)) {
      output.addPoint(data[at++]);
      continue;
    }
    const escape = wait(readEscape(data, at, isRaw));
    if (escape === undefined) {
      if (!isRaw) invalid ??= String.fromCharCode(data[at + 1]);
      output.add(latin1Text(data.subarray(at, (at += 2))));
    } else if ("point" in escape) {
      if (escape.point > 0xff && data[at + 1] <= 0x37) invalid ??= escape.point.toString(8);
      if (escape.point >= 0) output.addPoint(escape.point);
      at = escape.end;
    } else if (escape.isCutOff && !isFinal) break;
    else at = wait(recovery.repair(at, escape.end, escape.reason));
  }
  wait(warnOfInvalid("", invalid));
  return { text: output.finish(), consumed: isFinal ? input.length : at };
}
