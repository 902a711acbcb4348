/** What the encodings of `binascii` share: their errors, alphabets and line wrapping. */
import { allocateBytes, latin1Bytes } from "../../objects/bytes/builder.ts";
import { defineException, newError, type PyException, valueErrorType } from "../../objects/model/errors.ts";

export const errorType = defineException("binascii.Error", valueErrorType);
export const codingError = (message: string): PyException => newError(errorType, message);

const UPPER = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
const LOWER = UPPER.toLowerCase();
const DIGITS = "0123456789";
const run = (first: number, length: number): Uint8Array => Uint8Array.from({ length }, (_, i) => first + i);

export const ALPHABETS = {
  BASE64: latin1Bytes(`${UPPER}${LOWER}${DIGITS}+/`),
  URLSAFE_BASE64: latin1Bytes(`${UPPER}${LOWER}${DIGITS}-_`),
  CRYPT: latin1Bytes(`./${DIGITS}${UPPER}${LOWER}`),
  UU: run(32, 64),
  BINHEX: latin1Bytes("!\"#$%&'()*+,-012345689@ABCDEFGHIJKLMNPQRSTUVXYZ[`abcdefhijklmpqr"),
  BASE85: latin1Bytes(`${DIGITS}${UPPER}${LOWER}!#$%&()*+-;<=>?@^_\`{|}~`),
  ASCII85: run(33, 85),
  Z85: latin1Bytes(`${DIGITS}${LOWER}${UPPER}.-:+=^!/*?&<>()[]{}@%$#`),
  BASE32: latin1Bytes(`${UPPER}234567`),
  BASE32HEX: latin1Bytes(DIGITS + UPPER.slice(0, 22)),
};

export const EQUALS = 61;
export const NEWLINE = 10;

const tables = new WeakMap<Uint8Array, Int8Array>();

/** Each byte's value as a digit, or -1. `alphabet` must never change. */
export function digitTable(alphabet: Uint8Array): Int8Array {
  let table = tables.get(alphabet);
  if (table === undefined) {
    table = new Int8Array(256).fill(-1);
    for (let digit = 0; digit < alphabet.length; digit++) table[alphabet[digit]] = digit;
    tables.set(alphabet, table);
  }
  return table;
}

/** Breaks `text` into lines of whole groups, at most `width` long where one fits. A width of 0 means one line. */
export function wrapLines(text: Uint8Array, width: number, group: number): Uint8Array {
  const line = Math.max(width - (width % group), group);
  if (width === 0 || text.length <= line) return text;
  const wrapped = allocateBytes(text.length + Math.ceil(text.length / line) - 1).fill(NEWLINE);
  for (let from = 0, to = 0; from < text.length; from += line, to += line + 1)
    wrapped.set(text.subarray(from, from + line), to);
  return wrapped;
}

export const trimmed = (data: Uint8Array, length: number): Uint8Array =>
  length === data.length ? data : data.slice(0, length);
