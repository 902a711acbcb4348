/** The codecs that look each byte or character up in a table. */
import { BytesBuilder } from "../../objects/bytes/builder.ts";
import { DecodeRecovery, EncodeRecovery } from "../../objects/codecs/recovery.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import { typeError } from "../../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, typeName, type Value } from "../../objects/model/object.ts";
import { pointAt, pointsOf, type Str, strLength, strValue } from "../../objects/model/text.ts";
import { PyBytes } from "../../objects/model/values.ts";
import { every } from "../../objects/protocol/each.ts";
import { intValue } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { StrBuilder } from "../../objects/str/concatenate.ts";
import { mappedUnit } from "../../objects/str/translate.ts";

/** Marks a byte that has no character. */
const UNDEFINED = 0xfffe;
const REASON = "character maps to <undefined>";

class EncodingMap extends PyObject {
  constructor(readonly bytes: Map<number, number>) {
    super();
  }
}
declareMembers(defineType("EncodingMap", EncodingMap), (t) => {
  t.method("size(self, /)", (self: EncodingMap) => self.bytes.size * 16, "Roughly how many bytes the table takes.");
});

/** Inverts a decoding table. */
export function buildEncodingMap(table: Str): Value {
  if (table === "") throw typeError("bad argument type for built-in operation");
  const points = pointsOf(table).subarray(0, 256);
  const pairs = Array.from(points, (point, byte) => [point, byte] as const);
  if (points[0] !== 0 || points.some((point) => point > 0xffff)) return PyDict.from(pairs);
  return new EncodingMap(new Map(pairs.filter(([point]) => point !== UNDEFINED)));
}

function encodePoint(point: number, mapping: Value): Resumable<number | Uint8Array | undefined> {
  if (mapping instanceof EncodingMap) return mapping.bytes.get(point);
  const mapped = wait(mappedUnit(mapping, point)) ?? null;
  if (mapped === null) return undefined;
  if (mapped instanceof PyBytes) return mapped.data;
  const byte = intValue(mapped);
  if (byte === undefined)
    throw typeError(`character mapping must return integer, bytes or None, not ${typeName(mapped)}`);
  if (byte < 0 || byte > 255) throw typeError("character mapping must be in range(256)");
  return byte as number;
}

export function encodeByMap(text: Str, errors: string, mapping: Value): Resumable<Uint8Array> {
  const length = strLength(text);
  const output = new BytesBuilder(length);
  const recovery = new EncodeRecovery("charmap", text, errors);
  const add = (point: number): Resumable<boolean> => {
    const encoded = wait(encodePoint(point, mapping));
    if (typeof encoded === "number") output.addByte(encoded);
    else if (encoded !== undefined) output.add(encoded);
    return encoded !== undefined;
  };
  for (let at = 0; at < length;) {
    if (wait(add(pointAt(text, at++)))) continue;
    const start = at - 1;
    while (at < length && wait(encodePoint(pointAt(text, at), mapping)) === undefined) at++;
    const { replacement, position } = wait(recovery.repair(start, at, REASON));
    if (replacement instanceof PyBytes) output.add(replacement.data);
    else if (!wait(every([...pointsOf(replacement)], add))) throw recovery.error(start, at, REASON);
    at = position;
  }
  return output.finish();
}

function decodeByte(byte: number, mapping: Value): Resumable<number | Str> {
  if (typeof mapping === "string") return byte < mapping.length ? mapping.charCodeAt(byte) : UNDEFINED;
  const mapped = wait(mappedUnit(mapping, byte)) ?? UNDEFINED;
  const text = strValue(mapped);
  if (text !== undefined) return strLength(text) === 1 ? pointAt(text, 0) : text;
  const point = intValue(mapped);
  if (point === undefined) throw typeError("character mapping must return integer, None or str");
  if (point < 0 || point > 0x10ffff) throw typeError("character mapping must be in range(0x110000)");
  return point as number;
}

export function decodeByMap(input: Uint8Array, errors: string, mapping: Value): Resumable<Str> {
  const output = new StrBuilder();
  const recovery = new DecodeRecovery("charmap", input, errors, output);
  for (let at = 0; at < recovery.data.length;) {
    const decoded = wait(decodeByte(recovery.data[at++], mapping));
    if (decoded === UNDEFINED) at = wait(recovery.repair(at - 1, at, REASON));
    else if (typeof decoded === "number") output.addPoint(decoded);
    else output.add(decoded);
  }
  return output.finish();
}
