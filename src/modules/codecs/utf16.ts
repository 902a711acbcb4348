/** UTF-16 and UTF-32. */
import { BytesBuilder } from "../../objects/bytes/builder.ts";
import { isSurrogate } from "../../objects/codecs/handlers.ts";
import { type Decoded, DecodeRecovery, EncodeRecovery } from "../../objects/codecs/recovery.ts";
import { pointAt, pointsOf, type Str, strLength } from "../../objects/model/text.ts";
import { PyBytes } from "../../objects/model/values.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { StrBuilder } from "../../objects/str/concatenate.ts";

/** Bytes in a code unit. */
export type UnitSize = 2 | 4;

/** Negative for little-endian, positive for big-endian, and 0 for what a byte-order mark says. */
export type ByteOrder = number;

const MARK = 0xfeff;

function encodingName(size: UnitSize, order: ByteOrder): string {
  return `utf-${size * 8}${order < 0 ? "-le" : order > 0 ? "-be" : ""}`;
}

export function encodeUnits(text: Str, errors: string, size: UnitSize, order: ByteOrder): Resumable<Uint8Array> {
  const length = strLength(text);
  const output = new BytesBuilder((length + (order === 0 ? 1 : 0)) * size);
  const add = (unit: number): void => {
    for (let i = 0; i < size; i++) output.addByte(unit >> (8 * (order > 0 ? size - 1 - i : i)));
  };
  const recovery = new EncodeRecovery(encodingName(size, order), text, errors);
  const repair = (at: number): Resumable<number> => {
    const reason = "surrogates not allowed";
    const { replacement, position } = wait(recovery.repair(at, at + 1, reason));
    const isBytes = replacement instanceof PyBytes;
    const fits = isBytes ? replacement.data.length % size === 0 : pointsOf(replacement).every((point) => point < 0x80);
    if (!fits) throw recovery.error(at, at + 1, reason);
    if (isBytes) output.add(replacement.data);
    else pointsOf(replacement).forEach(add);
    return position;
  };
  if (order === 0) add(MARK);
  for (let at = 0; at < length;) {
    const point = pointAt(text, at);
    if (isSurrogate(point)) {
      at = wait(repair(at));
      continue;
    }
    const needsPair = point > 0xffff && size === 2;
    if (needsPair) add(0xd7c0 + (point >> 10));
    add(needsPair ? 0xdc00 | (point & 0x3ff) : point);
    at++;
  }
  return output.finish();
}

function unitAt(data: Uint8Array, at: number, size: UnitSize, isBigEndian: boolean): number {
  let unit = 0;
  for (let i = 0; i < size; i++) unit = unit * 256 + data[at + (isBigEndian ? i : size - 1 - i)];
  return unit;
}

function markedOrder(data: Uint8Array, size: UnitSize): ByteOrder {
  if (data.length < size) return 0;
  return unitAt(data, 0, size, false) === MARK ? -1 : unitAt(data, 0, size, true) === MARK ? 1 : 0;
}

export function decodeUnits(
  input: Uint8Array,
  errors: string,
  isFinal: boolean,
  size: UnitSize,
  given: ByteOrder,
): Resumable<Decoded & { order: ByteOrder }> {
  const order = given || markedOrder(input, size);
  const output = new StrBuilder();
  const recovery = new DecodeRecovery(encodingName(size, order || -1), input, errors, output);
  let at = order === given ? 0 : size;
  for (let data = input; at < data.length; data = recovery.data) {
    const unit = at + size <= data.length ? unitAt(data, at, size, order > 0) : -1;
    if (unit < 0 || (size === 2 && unit >> 10 === 0x36 && at + 4 > data.length)) {
      if (!isFinal) break;
      at = wait(recovery.repair(at, data.length, unit < 0 ? "truncated data" : "unexpected end of data"));
    } else if (unit > 0x10ffff) {
      at = wait(recovery.repair(at, at + 4, "code point not in range(0x110000)"));
    } else if (!isSurrogate(unit)) {
      output.addPoint(unit);
      at += size;
    } else if (size === 4) {
      at = wait(recovery.repair(at, at + 4, "code point in surrogate code point range(0xd800, 0xe000)"));
    } else if (unit >= 0xdc00) {
      at = wait(recovery.repair(at, at + 2, "illegal encoding"));
    } else {
      const low = unitAt(data, at + 2, 2, order > 0);
      if (low >> 10 === 0x37) output.addPoint(((unit - 0xd7c0) << 10) | (low & 0x3ff));
      at = low >> 10 === 0x37 ? at + 4 : wait(recovery.repair(at, at + 2, "illegal UTF-16 surrogate"));
    }
  }
  return { text: output.finish(), consumed: isFinal ? input.length : at, order };
}
