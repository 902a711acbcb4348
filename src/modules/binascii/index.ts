/** `binascii`. */
import { bytesOf, requireBytes } from "../../objects/buffer/buffer.ts";
import { allocateBytes, concatenateBytes, latin1Bytes, newBytes } from "../../objects/bytes/builder.ts";
import { hexBytes, hexDigitValue, hexSeparator } from "../../objects/bytes/hex.ts";
import { defineConverter } from "../../objects/model/converter-table.ts";
import {
  defineException,
  deprecationWarningType,
  exceptionType,
  typeError,
  valueError,
} from "../../objects/model/errors.ts";
import { type Int, typeName, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { textValue } from "../../objects/model/text.ts";
import { PyBytes } from "../../objects/model/values.ts";
import { wrongArgument } from "../../objects/native/converters.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { crc32 } from "../compression/checksums.ts";
import { ALPHABETS, codingError, errorType, NEWLINE, trimmed, wrapLines } from "./alphabets.ts";
import { decodeDigits, encodeDigits, groupOf } from "./base64.ts";
import { decodeAscii85, decodeBase85, encodeAscii85, encodeBase85 } from "./base85.ts";
import { crc16 } from "./crc16.ts";
import { decodeQuotedPrintable, decodeUuLine, encodeQuotedPrintable, encodeUuLine } from "./mail.ts";

const incompleteType = defineException("binascii.Incomplete", exceptionType);
const NOTHING = new Uint8Array(0);

defineConverter("ascii_buffer", (value) => {
  const text = textValue(value);
  if (text !== undefined && /[\x80-\uffff]/.test(text))
    throw valueError("string argument should contain only ASCII characters");
  const data = text === undefined ? wait(bytesOf(value)) : latin1Bytes(text);
  if (data === undefined) throw typeError(`argument should be bytes, buffer or ASCII string, not '${typeName(value)}'`);
  return data;
});

defineConverter("fixed_bytes", (value, label) => {
  if (!(value instanceof PyBytes)) throw wrongArgument(label, "bytes", value);
  return requireBytes(value);
});

defineConverter("line_width", (value) => {
  const width = wait(toSize(value));
  if (width < 0) throw valueError("Cannot convert negative int");
  return width;
});

type Optional = Uint8Array | undefined;

function alphabetOr(given: Optional, standard: Uint8Array): Uint8Array {
  if (given && given.length !== standard.length) throw valueError(`alphabet must have length ${standard.length}`);
  return given ?? standard;
}

function hexlify(data: Uint8Array, separator: Value | undefined, groupSize: number): Resumable<Uint8Array> {
  return hexBytes(data, wait(hexSeparator(separator, 0xff)), groupSize);
}

function unhexlify(text: Uint8Array, ignored: Uint8Array): Uint8Array {
  const data = allocateBytes(text.length >> 1);
  let count = 0;
  for (let i = 0, pair = 0; i < text.length; i++) {
    const byte = text[i];
    const digit = hexDigitValue(byte);
    if (digit < 0 && ignored.includes(byte)) continue;
    if (digit < 0) throw codingError("Non-hexadecimal digit found");
    pair = (pair << 4) | digit;
    if (count++ & 1) data[(count >> 1) - 1] = pair;
  }
  if (count & 1) throw codingError("Odd number of hexadecimal digits");
  return trimmed(data, count >> 1);
}

function encodeBase64(
  data: Uint8Array,
  isPadded: boolean,
  width: number,
  endsLine: boolean,
  given: Optional,
): Uint8Array {
  const alphabet = alphabetOr(given, ALPHABETS.BASE64);
  if (width > 0) {
    const lines = wrapLines(encodeDigits(data, alphabet, isPadded), width, groupOf(alphabet));
    return endsLine ? concatenateBytes([lines, Uint8Array.of(NEWLINE)]) : lines;
  }
  const text = encodeDigits(data, alphabet, isPadded, endsLine ? 1 : 0);
  if (endsLine) text[text.length - 1] = NEWLINE;
  return text;
}

function lowWord(value: Int): Resumable<number> {
  if (value >= 2 ** 32 || value < -(2 ** 31))
    wait(current.interpreter.warn(deprecationWarningType, "integer value out of range"));
  return typeof value === "number" ? value >>> 0 : Number(BigInt.asUintN(32, value));
}

export default function fill(m: ModuleBuilder): void {
  const coder = <Args extends unknown[]>(
    signature: string,
    body: (...args: Args) => Resumable<Uint8Array>,
    doc: string,
  ): unknown => m.function(signature, (...args: unknown[]) => newBytes(wait(body(...(args as Args)))), doc);
  m.doc("Conversions between binary data and its encodings as ASCII.");
  m.types(errorType, incompleteType);
  for (const [name, alphabet] of Object.entries(ALPHABETS)) m.value(`${name}_ALPHABET`, newBytes(alphabet));

  for (const name of ["hexlify", "b2a_hex"]) {
    coder(`${name}(data: buffer, sep=?, bytes_per_sep: size = 1)`, hexlify, "Two hexadecimal digits for each byte.");
  }
  for (const name of ["unhexlify", "a2b_hex"]) {
    coder(`${name}(hexstr: ascii_buffer, /, *, ignorechars: buffer = b'')`, unhexlify, "Decodes hexadecimal digits.");
  }
  coder(
    "b2a_base64(data: buffer, /, *, padded: bool = True, wrapcol: line_width = 0, newline: bool = True, alphabet: buffer = ?)",
    encodeBase64,
    "Encodes as base64.",
  );
  coder(
    "a2b_base64(data: ascii_buffer, /, *, strict_mode: bool = ?, padded: bool = True, alphabet: fixed_bytes = ?, ignorechars: buffer = ?, canonical: bool = False)",
    (
      text: Uint8Array,
      isStrict: boolean | undefined,
      isPadded: boolean,
      given: Optional,
      chars: Optional,
      isCanonical: boolean,
    ) => {
      const ignored = (isStrict ?? chars !== undefined) ? (chars ?? NOTHING) : null;
      return decodeDigits(text, { alphabet: alphabetOr(given, ALPHABETS.BASE64), isPadded, ignored, isCanonical });
    },
    "Decodes base64. Stray bytes are skipped, unless strict_mode is true or ignorechars is given.",
  );
  coder(
    "b2a_base32(data: buffer, /, *, padded: bool = True, wrapcol: line_width = 0, alphabet: buffer = ?)",
    (data: Uint8Array, isPadded: boolean, width: number, given: Optional) =>
      wrapLines(encodeDigits(data, alphabetOr(given, ALPHABETS.BASE32), isPadded), width, 8),
    "Encodes as base32.",
  );
  coder(
    "a2b_base32(data: ascii_buffer, /, *, padded: bool = True, alphabet: fixed_bytes = ?, ignorechars: buffer = b'', canonical: bool = False)",
    (text: Uint8Array, isPadded: boolean, given: Optional, ignored: Uint8Array, isCanonical: boolean) =>
      decodeDigits(text, { alphabet: alphabetOr(given, ALPHABETS.BASE32), isPadded, ignored, isCanonical }),
    "Decodes base32.",
  );
  coder(
    "b2a_base85(data: buffer, /, *, pad: bool = False, wrapcol: line_width = 0, alphabet: buffer = ?)",
    (data: Uint8Array, isPadded: boolean, width: number, given: Optional) =>
      wrapLines(encodeBase85(data, alphabetOr(given, ALPHABETS.BASE85), isPadded), width, 5),
    "Encodes as base85.",
  );
  coder(
    "a2b_base85(data: ascii_buffer, /, *, alphabet: fixed_bytes = ?, ignorechars: buffer = b'', canonical: bool = False)",
    (text: Uint8Array, given: Optional, ignored: Uint8Array, isCanonical: boolean) =>
      decodeBase85(text, alphabetOr(given, ALPHABETS.BASE85), ignored, isCanonical),
    "Decodes base85.",
  );
  coder(
    "b2a_ascii85(data: buffer, /, *, foldspaces: bool = False, wrapcol: line_width = 0, pad: bool = False, adobe: bool = False)",
    encodeAscii85,
    "Encodes as Ascii85.",
  );
  coder(
    "a2b_ascii85(data: ascii_buffer, /, *, foldspaces: bool = False, adobe: bool = False, ignorechars: buffer = b'', canonical: bool = False)",
    decodeAscii85,
    "Decodes Ascii85.",
  );
  coder("b2a_uu(data: buffer, /, *, backtick: bool = False)", encodeUuLine, "Up to 45 bytes as a line of uuencode.");
  coder("a2b_uu(data: ascii_buffer, /)", decodeUuLine, "Decodes a line of uuencode.");
  coder(
    "b2a_qp(data: buffer, quotetabs: bool = False, istext: bool = True, header: bool = False)",
    encodeQuotedPrintable,
    "Encodes as quoted-printable.",
  );
  coder("a2b_qp(data: ascii_buffer, header: bool = False)", decodeQuotedPrintable, "Decodes quoted-printable.");
  m.function(
    "crc32(data: buffer, crc: int = 0, /)",
    (data: Uint8Array, crc: Int) => crc32(data, wait(lowWord(crc))),
    "The CRC-32, going on from crc.",
  );
  m.function(
    "crc_hqx(data: buffer, crc: int, /)",
    (data: Uint8Array, crc: Int) => crc16(data, wait(lowWord(crc))),
    "The CRC-CCITT, going on from crc.",
  );
}
