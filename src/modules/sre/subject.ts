/** The str or bytes-like object that is searched, and taking pieces out of it. */
import { bytesOf } from "../../objects/buffer/buffer.ts";
import { concatenateBytes, copyRange, latin1Bytes, latin1Text, newBytes } from "../../objects/bytes/builder.ts";
import { typeError } from "../../objects/model/errors.ts";
import { typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { detached, sliceText } from "../../objects/model/slicing.ts";
import { fromCodePoints, type Str, strValue } from "../../objects/model/text.ts";
import { bytesType, PyBytes } from "../../objects/model/values.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { mapEach } from "../../objects/protocol/each.ts";
import { concatenate } from "../../objects/str/concatenate.ts";
import type { Hit } from "./engine.ts";
import type { Units } from "./matcher.ts";

/** Bytes reach a RegExp as Latin-1 text. A long one is converted once, however many times it is searched. */
const bytesAsText = new WeakMap<PyBytes, string>();
const LONGEST_AS_TEXT = 2 ** 26;

function textOfBytes(bytes: PyBytes): string {
  if (bytes.data.length < 128) return latin1Text(bytes.data);
  let text = bytesAsText.get(bytes);
  if (text === undefined) bytesAsText.set(bytes, (text = latin1Text(bytes.data)));
  return text;
}

export function isText(subject: Value): boolean {
  return typeof subject === "string" || strValue(subject) !== undefined;
}

export function unitsOf(subject: Value): Resumable<Units> {
  const text = strValue(subject);
  if (text !== undefined) return typeof text === "string" ? text : text.points;
  if (subject instanceof PyBytes && subject.data.length <= LONGEST_AS_TEXT) return textOfBytes(subject);
  const data = wait(bytesOf(subject));
  if (data === undefined) throw typeError(`expected string or bytes-like object, got '${typeName(subject)}'`);
  return data;
}

export function truncate(units: Units, end: number): Units {
  if (end >= units.length) return units;
  return typeof units === "string" ? units.slice(0, end) : units.subarray(0, end);
}

export function piece(subject: Value, start: number, end: number): Resumable {
  const text = strValue(subject);
  if (typeof text === "string") return sliceText(text, start, end);
  if (text !== undefined) return fromCodePoints(text.points, start, Math.max(start, end));
  // A bytearray may have shrunk since it was searched.
  const data = wait(bytesOf(subject))!;
  if (start === 0 && end === data.length && typeOf(subject) === bytesType) return subject;
  return newBytes(copyRange(data, Math.min(start, end, data.length), Math.min(end, data.length)));
}

/** What a group matched, or `fallback`. */
export function groupPiece(subject: Value, hit: Hit, group: number, fallback: Value): Resumable {
  if (hit.texts !== null) {
    const text = hit.text(group);
    return text === undefined
      ? fallback
      : isText(subject)
        ? detached(text, hit.texts.input)
        : newBytes(latin1Bytes(text));
  }
  const start = hit.startOf(group);
  return start < 0 ? fallback : piece(subject, start, hit.endOf(group));
}

/** `"".join(pieces)`, or `b"".join(pieces)`. */
export function joinPieces(pieces: readonly Value[], asText: boolean): Resumable {
  const convert = <T>(item: Value, index: number, converted: T | undefined): T => {
    if (converted !== undefined) return converted;
    const expected = asText ? "str instance" : "a bytes-like object";
    throw typeError(`sequence item ${index}: expected ${expected}, ${typeName(item)} found`);
  };
  if (asText) return concatenate(pieces.map((item, i): Str => convert(item, i, strValue(item))));
  return newBytes(concatenateBytes(wait(mapEach(pieces, (item, i) => convert(item, i, wait(bytesOf(item)))))));
}
