/** The two forms of `str`. Each text has exactly one: a JavaScript string unless it would hold a surrogate. */
import { PyObject, strType, type Value } from "./object.ts";
import { sliceText } from "./slicing.ts";

export type Str = string | PyWideStr;

/** Text with at least one astral character or surrogate code point. Owns `points`, which never change. */
export class PyWideStr extends PyObject {
  /** What `toJs` gave. */
  utf16: string | null = null;
  /** A longer array that `points` begins, whose rest the next concatenation may claim (str/concatenate.ts). */
  room: Uint32Array | null = null;

  constructor(readonly points: Uint32Array) {
    super();
  }
}
PyWideStr.prototype.shape = strType.rootShape;

/** An instance of a subclass of str. */
export class PyStrObject extends PyObject {
  constructor(readonly value: Str) {
    super();
  }
}

const SURROGATE = /[\ud800-\udfff]/;
/** How many arguments one call of `String.fromCharCode` takes safely, even on a deep stack. */
const CHUNK = 4096;
/** Up to this length, the engine joins strings by copying them. */
const LONGEST_FLAT = 12;

/** The str for any JavaScript string. Text that may hold a surrogate must pass through here to become a value. */
export function fromJs(text: string): Str {
  return SURROGATE.test(text) ? widen(text) : text;
}

function widen(text: string): PyWideStr {
  let count = 0;
  for (let i = 0; i < text.length; count++) i += text.codePointAt(i)! > 0xffff ? 2 : 1;
  const points = new Uint32Array(count);
  for (let i = 0, n = 0; n < count; n++) i += (points[n] = text.codePointAt(i)!) > 0xffff ? 2 : 1;
  const wide = new PyWideStr(points);
  wide.utf16 = text;
  return wide;
}

/** Whether a JavaScript string would need a surrogate to hold this code point. */
export function isWidePoint(point: number): boolean {
  return point >= 0xd800 && (point > 0xffff || point < 0xe000);
}

export function fromCodePoint(point: number): Str {
  if (!isWidePoint(point)) return String.fromCharCode(point);
  const points = new Uint32Array(1);
  points[0] = point;
  return new PyWideStr(points);
}

/** Copies the points from `start` up to `end`. */
export function fromCodePoints(points: ArrayLike<number>, start = 0, end = points.length): Str {
  for (let i = start; i < end; i++) {
    if (!isWidePoint(points[i])) continue;
    const copy = new Uint32Array(end - start);
    for (let k = start; k < end; k++) copy[k - start] = points[k];
    return new PyWideStr(copy);
  }
  return encodeUtf16(points, start, end);
}

/** As UTF-16. A high surrogate code point followed by a low one becomes indistinguishable from a pair. */
export function toJs(text: Str): string {
  return typeof text === "string" ? text : (text.utf16 ??= encodeUtf16(text.points, 0, text.points.length));
}

function encodeUtf16(points: ArrayLike<number>, start: number, end: number): string {
  let text = "";
  if (end - start <= LONGEST_FLAT) {
    for (let i = start; i < end; i++)
      text += points[i] > 0xffff ? String.fromCodePoint(points[i]) : String.fromCharCode(points[i]);
    return text;
  }
  for (let i = start; i < end;) {
    const units: number[] = [];
    for (const stop = Math.min(end, i + CHUNK); i < stop; i++) {
      const point = points[i];
      if (point > 0xffff) units.push(0xd7c0 + (point >> 10), 0xdc00 | (point & 0x3ff));
      else units.push(point);
    }
    text += String.fromCharCode.apply(null, units);
  }
  return text;
}

/** In code points. */
export function strLength(text: Str): number {
  return typeof text === "string" ? text.length : text.points.length;
}

export function pointAt(text: Str, index: number): number {
  return typeof text === "string" ? text.charCodeAt(index) : text.points[index];
}

/** The code points, which the caller must not change. */
export function pointsOf(text: Str): Uint32Array {
  if (typeof text !== "string") return text.points;
  const points = new Uint32Array(text.length);
  for (let i = 0; i < text.length; i++) points[i] = text.charCodeAt(i);
  return points;
}

/** `text[start:end]`, for `0 <= start <= end <= len(text)`. */
export function substring(text: Str, start: number, end: number): Str {
  if (typeof text === "string") return sliceText(text, start, end);
  return end - start === text.points.length ? text : fromCodePoints(text.points, start, end);
}

/** The text of a str or of an instance of a subclass; undefined for anything else. */
export function strValue(value: Value | undefined): Str | undefined {
  if (typeof value === "string" || value instanceof PyWideStr) return value;
  return value instanceof PyStrObject ? value.value : undefined;
}

/** `strValue`, as a JavaScript string. */
export function textValue(value: Value | undefined): string | undefined {
  const text = strValue(value);
  return text === undefined ? undefined : toJs(text);
}
