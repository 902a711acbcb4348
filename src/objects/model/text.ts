/** The two forms of `str`. Each text has exactly one: a JavaScript string unless it would hold a surrogate. */
import { PyObject, strType, type Value } from "./object.ts";

export type Str = string | PyWideStr;

/** Text with at least one astral character or surrogate code point. */
export class PyWideStr extends PyObject {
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

/** The str for any JavaScript string. Text that may hold a surrogate must pass through here to become a value. */
export function fromJs(text: string): Str {
  return SURROGATE.test(text) ? new PyWideStr(Uint32Array.from(text, (char) => char.codePointAt(0)!)) : text;
}

export function fromCodePoints(points: ArrayLike<number>): Str {
  for (let i = 0; i < points.length; i++) {
    if (points[i] > 0xffff || (points[i] & 0xf800) === 0xd800) return new PyWideStr(Uint32Array.from(points));
  }
  return encodeUtf16(points);
}

/** As UTF-16. A high surrogate code point followed by a low one becomes indistinguishable from a pair. */
export function toJs(text: Str): string {
  return typeof text === "string" ? text : encodeUtf16(text.points);
}

function encodeUtf16(points: ArrayLike<number>): string {
  let text = "";
  for (let i = 0; i < points.length; i++) text += String.fromCodePoint(points[i]);
  return text;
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
