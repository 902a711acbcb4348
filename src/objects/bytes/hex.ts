/** Bytes as hexadecimal digits. */
import { bytesOf } from "../buffer/buffer.ts";
import { typeError, valueError } from "../model/errors.ts";
import { typeName, type Value } from "../model/object.ts";
import { pointAt, strValue, textValue } from "../model/text.ts";
import { PyBytes } from "../model/values.ts";
import { length } from "../protocol/items.ts";

import { allocateBytes, BytesBuilder, latin1Text } from "./builder.ts";
import { isAsciiSpace } from "./kind.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

const DIGITS = "0123456789abcdef";

/** The value of a hexadecimal digit, or -1. */
export function hexDigitValue(unit: number): number {
  if (unit >= 0x30 && unit <= 0x39) return unit - 0x30;
  return (unit | 0x20) >= 0x61 && (unit | 0x20) <= 0x66 ? (unit | 0x20) - 0x57 : -1;
}

/** The code of the `sep` argument of `hex`, or -1 for none. */
export function hexSeparator(separator: Value | undefined, highest = 0x7f): Resumable<number> {
  if (separator === undefined) return -1;
  if (wait(length(separator)) !== 1) throw valueError("sep must be length 1.");
  const text = strValue(separator);
  if (text === undefined && !(separator instanceof PyBytes)) throw typeError("sep must be str or bytes.");
  const code = text === undefined ? (separator as PyBytes).data[0] : pointAt(text, 0);
  if (code > highest) throw valueError("sep must be ASCII.");
  return code;
}

/** Groups are counted from the right if `groupSize` is positive, and from the left if it is negative. */
export function hexBytes(data: Uint8Array, separator: number, groupSize: number): Uint8Array {
  const size = separator < 0 ? 0 : Math.abs(groupSize);
  const separators = size === 0 || data.length === 0 ? 0 : Math.floor((data.length - 1) / size);
  const output = allocateBytes(data.length * 2 + separators);
  for (let i = 0, at = 0; i < data.length; i++) {
    if (separators > 0 && i > 0 && (groupSize < 0 ? i : data.length - i) % size === 0) output[at++] = separator;
    output[at++] = DIGITS.charCodeAt(data[i] >> 4);
    output[at++] = DIGITS.charCodeAt(data[i] & 15);
  }
  return output;
}

export function hexText(data: Uint8Array, separator = -1, groupSize = 1): string {
  return latin1Text(hexBytes(data, separator, groupSize));
}

export function parseHex(source: Value): Resumable<Uint8Array> {
  const data = strValue(source) === undefined ? wait(bytesOf(source)) : undefined;
  const text = data === undefined ? textValue(source) : latin1Text(data);
  if (text === undefined) throw typeError(`fromhex() argument must be str or bytes-like, not ${typeName(source)}`);
  const notADigit = (at: number): Value =>
    valueError(`non-hexadecimal number found in fromhex() arg at position ${at}`);
  const firstWide = data === undefined ? text.search(/[\x80-\uffff]/) : -1;
  if (firstWide >= 0) throw notADigit(firstWide);
  const output = new BytesBuilder(text.length >> 1);
  for (let at = 0; at < text.length; at++) {
    if (isAsciiSpace(text.charCodeAt(at))) continue;
    const high = hexDigitValue(text.charCodeAt(at));
    if (high < 0) throw notADigit(at);
    if (++at === text.length) throw valueError("fromhex() arg must contain an even number of hexadecimal digits");
    const low = hexDigitValue(text.charCodeAt(at));
    if (low < 0) throw notADigit(at);
    output.addByte((high << 4) | low);
  }
  return output.finish();
}
