/** `_codecs`. Each codec function returns its output, and how much of its input it used. */
import { requireBytes } from "../../objects/buffer/buffer.ts";
import { newBytes } from "../../objects/bytes/builder.ts";
import "../../objects/codecs/codecs.ts";
import { decodeAscii, decodeLatin1, encodeAscii, encodeLatin1 } from "../../objects/codecs/latin1.ts";
import type { Decoded } from "../../objects/codecs/recovery.ts";
import { lookupCodec, registerSearcher, runCodec, unregisterSearcher } from "../../objects/codecs/registry.ts";
import { decodeUtf8Chunk, encodeUtf8 } from "../../objects/codecs/utf8.ts";
import { defineConverter } from "../../objects/model/converter-table.ts";
import type { Value } from "../../objects/model/object.ts";
import { type Str, strLength, strValue } from "../../objects/model/text.ts";
import { PyBytes, PyTuple } from "../../objects/model/values.ts";
import { converterNamed, wrongArgument } from "../../objects/native/converters.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { buildEncodingMap, decodeByMap, encodeByMap } from "./charmap.ts";
import { declareErrorHandlers } from "./error-handlers.ts";
import { decodeBytesEscapes, decodeEscapes, encodeBytesEscapes, encodeEscapes, encodeRawEscapes } from "./escapes.ts";
import { decodeUnits, encodeUnits, type UnitSize } from "./utf16.ts";
import { decodeUtf7, encodeUtf7 } from "./utf7.ts";

const optionalText = converterNamed("text | None");
defineConverter("errors", (value, label) => wait(optionalText(value, label)) ?? "strict");
defineConverter("buffer_or_utf8", (value) => {
  const text = strValue(value);
  return text === undefined ? requireBytes(value) : encodeUtf8(text);
});

function encoded(data: Uint8Array, consumed: number): PyTuple {
  return new PyTuple([newBytes(data), consumed]);
}

function decoded({ text, consumed }: Decoded): PyTuple {
  return new PyTuple([text, consumed]);
}

function declareEncoder(
  m: ModuleBuilder,
  name: string,
  encode: (text: Str, errors: string) => Resumable<Uint8Array>,
): void {
  m.function(`${name}_encode(str: str, errors: errors = None, /)`, (text: Str, errors: string) =>
    encoded(wait(encode(text, errors)), strLength(text)),
  );
}

function declareDecoder(
  m: ModuleBuilder,
  name: string,
  decode: (data: Uint8Array, errors: string, isFinal: boolean) => Resumable<Decoded>,
): void {
  m.function(
    `${name}_decode(data: buffer, errors: errors = None, final: bool = False, /)`,
    (data: Uint8Array, errors: string, isFinal: boolean) => decoded(wait(decode(data, errors, isFinal))),
  );
}

function declareUnitCodecs(m: ModuleBuilder, size: UnitSize): void {
  const name = `utf_${size * 8}`;
  m.function(
    `${name}_encode(str: str, errors: errors = None, byteorder: int32 = 0, /)`,
    (text: Str, errors: string, order: number) =>
      encoded(wait(encodeUnits(text, errors, size, order)), strLength(text)),
  );
  m.function(
    `${name}_ex_decode(data: buffer, errors: errors = None, byteorder: int32 = 0, final: bool = False, /)`,
    (data: Uint8Array, errors: string, given: number, isFinal: boolean) => {
      const { text, consumed, order } = wait(decodeUnits(data, errors, isFinal, size, given));
      return new PyTuple([text, consumed, order]);
    },
  );
  for (const [suffix, order] of [
    ["", 0],
    ["_le", -1],
    ["_be", 1],
  ] as const) {
    if (order !== 0) declareEncoder(m, name + suffix, (text, errors) => encodeUnits(text, errors, size, order));
    declareDecoder(m, name + suffix, (data, errors, isFinal) => decodeUnits(data, errors, isFinal, size, order));
  }
}

function declareEscapeCodecs(m: ModuleBuilder): void {
  for (const [name, isRaw] of [
    ["unicode_escape", false],
    ["raw_unicode_escape", true],
  ] as const) {
    declareEncoder(m, name, isRaw ? encodeRawEscapes : encodeEscapes);
    m.function(
      `${name}_decode(data: buffer_or_utf8, errors: errors = None, final: bool = True, /)`,
      (data: Uint8Array, errors: string, isFinal: boolean) =>
        decoded(wait(decodeEscapes(data, errors, isFinal, isRaw))),
    );
  }
  m.function("escape_decode(data: buffer_or_utf8, errors: errors = None, /)", (data: Uint8Array, errors: string) =>
    encoded(wait(decodeBytesEscapes(data, errors)), data.length),
  );
  m.function("escape_encode(data, errors: errors = None, /)", (source: Value) => {
    if (!(source instanceof PyBytes)) throw wrongArgument("escape_encode() argument 1", "bytes", source);
    return encoded(encodeBytesEscapes(source.data), source.data.length);
  });
}

function declareSingleByteCodecs(m: ModuleBuilder): void {
  declareEncoder(m, "ascii", encodeAscii);
  declareEncoder(m, "latin_1", encodeLatin1);
  m.function(
    "ascii_decode(data: buffer, errors: errors = None, /)",
    (data: Uint8Array, errors: string) => new PyTuple([wait(decodeAscii(data, errors)), data.length]),
  );
  m.function(
    "latin_1_decode(data: buffer, errors: errors = None, /)",
    (data: Uint8Array) => new PyTuple([decodeLatin1(data), data.length]),
  );
  m.function("charmap_build(map: str, /)", buildEncodingMap);
  m.function(
    "charmap_encode(str: str, errors: errors = None, mapping=None, /)",
    (text: Str, errors: string, mapping: Value) =>
      encoded(
        mapping === null ? wait(encodeLatin1(text, errors)) : wait(encodeByMap(text, errors, mapping)),
        strLength(text),
      ),
  );
  m.function(
    "charmap_decode(data: buffer, errors: errors = None, mapping=None, /)",
    (data: Uint8Array, errors: string, mapping: Value) =>
      new PyTuple([mapping === null ? decodeLatin1(data) : wait(decodeByMap(data, errors, mapping)), data.length]),
  );
  m.function("readbuffer_encode(data: buffer_or_utf8, errors: errors = None, /)", (data: Uint8Array) =>
    encoded(data.slice(), data.length),
  );
}

export default function fill(m: ModuleBuilder): void {
  m.function("register(search_function, /)", registerSearcher, "Adds a function that finds codecs by name.");
  m.function("unregister(search_function, /)", unregisterSearcher, "Removes a search function.");
  m.function("lookup(encoding: cstring, /)", lookupCodec, "The CodecInfo for an encoding.");
  for (const direction of ["encode", "decode"] as const) {
    m.function(
      `${direction}(obj, encoding: cstring = 'utf-8', errors: cstring = ?)`,
      (input: Value, encoding: string, errors?: string) =>
        runCodec(wait(lookupCodec(encoding)), direction, input, encoding, errors),
      `Has the encoding's codec ${direction} the object.`,
    );
  }
  m.function("_normalize_encoding(encoding: text)", (name: string) => name.match(/[a-zA-Z0-9.]+/g)?.join("_") ?? "");
  declareErrorHandlers(m);
  declareEncoder(m, "utf_8", encodeUtf8);
  declareDecoder(m, "utf_8", decodeUtf8Chunk);
  declareEncoder(m, "utf_7", encodeUtf7);
  declareDecoder(m, "utf_7", decodeUtf7);
  declareUnitCodecs(m, 2);
  declareUnitCodecs(m, 4);
  declareEscapeCodecs(m);
  declareSingleByteCodecs(m);
}
