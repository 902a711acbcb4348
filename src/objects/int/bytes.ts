/** Integers to and from bytes. Long ones pass through hexadecimal text, which the engine converts in linear time. */
import { allocateBytes, latin1Text } from "../bytes/builder.ts";
import { overflowError } from "../model/errors.ts";
import type { Int } from "../model/object.ts";
import { fromBigInt } from "../model/values.ts";
import { bitLength, intInvert } from "./arithmetic.ts";

const hexDigit = (nibble: number): number => nibble + (nibble < 10 ? 48 : 87);
const nibbleOf = (code: number): number => code - (code < 97 ? 48 : 87);

export function intFromBytes(data: Uint8Array, isLittleEndian: boolean, isSigned: boolean): Int {
  const { length } = data;
  const first = isLittleEndian ? length - 1 : 0;
  const step = isLittleEndian ? -1 : 1;
  let value = isSigned && length > 0 && data[first] > 127 ? -1 : 0;
  let taken = 0;
  for (; taken < length && Math.abs(value) < 2 ** 45; taken++) value = value * 256 + data[first + taken * step];
  if (taken === length) return value;
  const hex = new Uint8Array(length * 2);
  for (let i = 0; i < length; i++) {
    const byte = data[first + i * step];
    hex[i * 2] = hexDigit(byte >> 4);
    hex[i * 2 + 1] = hexDigit(byte & 15);
  }
  const unsigned = BigInt(`0x${latin1Text(hex)}`);
  return fromBigInt(isSigned ? BigInt.asIntN(length * 8, unsigned) : unsigned);
}

/** Raises OverflowError if it does not fit. */
export function intToBytes(value: Int, length: number, isLittleEndian: boolean, isSigned: boolean): Uint8Array {
  const isNegative = value < 0;
  if (isNegative && !isSigned) throw overflowError("can't convert negative int to unsigned");
  // In two's complement, a negative number has the flipped bits of its inverse.
  const size = isNegative ? intInvert(value) : value;
  if (bitLength(size) + (isSigned && value !== 0 ? 1 : 0) > length * 8) throw overflowError("int too big to convert");
  const data = allocateBytes(length);
  const flip = isNegative ? 255 : 0;
  if (isNegative) data.fill(flip);
  const step = isLittleEndian ? 1 : -1;
  let at = isLittleEndian ? 0 : length - 1;
  if (typeof size === "number") {
    for (let rest = size; rest > 0; rest = Math.floor(rest / 256), at += step) data[at] = rest ^ flip;
  } else {
    const hex = size.toString(16);
    for (let i = hex.length - 1; i >= 0; i -= 2, at += step) {
      data[at] = (nibbleOf(hex.charCodeAt(i)) | (i > 0 ? nibbleOf(hex.charCodeAt(i - 1)) << 4 : 0)) ^ flip;
    }
  }
  return data;
}
