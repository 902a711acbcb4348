/** Converting one argument as a unit of a `PyArg_Parse` format says. */
import { isBuffer } from "../../objects/buffer/buffer.ts";
import { PyByteArray } from "../../objects/bytes/bytearray.ts";
import { byteStringContents } from "../../objects/bytes/kind.ts";
import { encodeText } from "../../objects/codecs/codecs.ts";
import { toComplex } from "../../objects/complex/construct.ts";
import { deprecationWarningType, overflowError, PyException, valueError } from "../../objects/model/errors.ts";
import { hasType, type Int, typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { pointAt, strLength, strValue } from "../../objects/model/text.ts";
import { PyBytes } from "../../objects/model/values.ts";
import { lookup } from "../../objects/protocol/lookup.ts";
import { hasIndex } from "../../objects/protocol/number.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { isTrue, toFloat, toIndex } from "../../objects/protocol/plain.ts";
import { fillView, getBuffer, releaseBuffer, View } from "../buffers.ts";
import { callRaw } from "../calls.ts";
import { typeAt, type Variadic } from "../declare.ts";
import { toLong, toLongLong, toSsize } from "../integers.ts";
import {
  allocateCopy,
  bytesAt,
  free,
  readOptionalText,
  readWord,
  withScratch,
  writeInt,
  writeInteger,
  writeReal,
  writeWord,
} from "../memory.ts";
import type { Address } from "../native.ts";
import { BYTES_DATA } from "../layouts/builtins.ts";
import { utf8Of } from "../strings.ts";

/** An argument of the wrong type. The parser says which argument it was. */
export class Mismatch {
  readonly path: number[] = [];
  constructor(readonly complaint: string) {}
}

export const mismatch = (expected: string, value: Value): Mismatch =>
  new Mismatch(`must be ${expected}, not ${value === null ? "None" : typeName(value)}`);

export interface Parsing {
  readonly out: Variadic;
  /** What to undo if a later argument fails. */
  readonly cleanups: (() => void)[];
  /** A borrowed pointer to the argument being converted. */
  pointer(): Address;
}

type Convert = (value: Value, parsing: Parsing) => void;

const SUPPORTS_CLEANUP = 0x20000;

const integer =
  (size: number, convert: (value: Value) => Int): Convert =>
  (value, { out }) => {
    const number = convert(value);
    writeInteger(out.word(), size, number);
  };

const ranged = (size: number, least: number, most: number, name: string): Convert =>
  integer(size, (value) => {
    const number = toLong(value);
    if (number < least || number > most)
      throw overflowError(`${name} integer is ${number < least ? "less than minimum" : "greater than maximum"}`);
    return number;
  });

const masked = (size: number): Convert =>
  integer(size, (value) => {
    if (size === 8 && !hasIndex(value)) throw mismatch("int", value);
    const number = toIndex(value);
    if (number >= 2 ** (8 * size) || number < -(2 ** (8 * size - 1)))
      barrier(() => current.interpreter.warn(deprecationWarningType, "integer value out of range"));
    return number;
  });

const real =
  (size: number): Convert =>
  (value, { out }) => {
    const number = toFloat(value);
    writeReal(out.word(), number, size);
  };

const instance =
  (name: string, isRight: (value: Value) => boolean): Convert =>
  (value, parsing) => {
    if (!isRight(value)) throw mismatch(name, value);
    writeWord(parsing.out.word(), parsing.pointer());
  };

/** Memory that stays put without being held: only an exporter that is never told of a release has that. */
function unheldBytes(value: Value, parsing: Parsing): [Address, number] {
  if (value instanceof PyBytes) return [parsing.pointer() + BYTES_DATA, value.data.length];
  if (isBuffer(value) && lookup(typeOf(value), "__release_buffer__") !== undefined)
    throw mismatch("read-only bytes-like object", value);
  return withScratch(View.End, (view) => {
    getBuffer(parsing.pointer(), view, 0);
    const found: [Address, number] = [readWord(view + View.Memory), readWord(view + View.Length)];
    releaseBuffer(view);
    return found;
  });
}

/** The units `s`, `z` and `y`, alone or with `#` or `*`. */
function text(letter: string, suffix: string): Convert {
  return (value, parsing) => {
    const target = parsing.out.word();
    const encoded = letter !== "y" && strValue(value) !== undefined ? utf8Of(parsing.pointer()) : undefined;
    const isNull = letter === "z" && value === null;
    if (suffix === "*") {
      if (isNull) fillView(target, 0, 0, 0, true, 0);
      else if (encoded !== undefined) fillView(target, parsing.pointer(), ...encoded, true, 0);
      else getBuffer(parsing.pointer(), target, 0);
      return void parsing.cleanups.push(() => releaseBuffer(target));
    }
    if (suffix === "" && letter !== "y" && encoded === undefined && !isNull)
      throw mismatch(letter === "s" ? "str" : "str or None", value);
    const [address, length] = isNull ? [0, 0] : (encoded ?? unheldBytes(value, parsing));
    if (suffix === "" && bytesAt(address, length).includes(0))
      throw valueError(`embedded null ${letter === "y" ? "byte" : "character"}`);
    writeWord(target, address);
    if (suffix === "#") writeWord(parsing.out.word(), length);
  };
}

/** The units `es` and `et`, alone or with `#`. */
function encodedText(passesBytes: boolean, hasLength: boolean): Convert {
  return (value, { out, cleanups }) => {
    const encoding = readOptionalText(out.word());
    const target = out.word();
    const given = strValue(value);
    const data =
      given !== undefined
        ? barrier(() => encodeText(given, encoding))
        : passesBytes
          ? byteStringContents(value)
          : undefined;
    if (data === undefined) throw mismatch(passesBytes ? "str, bytes or bytearray" : "str", value);
    const length = hasLength ? out.word() : 0;
    if (!hasLength && data.includes(0)) throw mismatch("encoded string without null bytes", value);
    if (hasLength && readWord(target) !== 0) {
      if (data.length >= readWord(length))
        throw valueError(`encoded string too long (${data.length}, maximum length ${readWord(length) - 1})`);
      bytesAt(readWord(target), data.length + 1)
        .fill(0)
        .set(data);
    } else {
      writeWord(target, allocateCopy(data));
      cleanups.push(() => (free(readWord(target)), writeWord(target, 0)));
    }
    if (hasLength) writeWord(length, data.length);
  };
}

function convertByFunction(_value: Value, parsing: Parsing): void {
  const [converter, target] = [parsing.out.word(), parsing.out.word()];
  const [, status, error] = callRaw(converter, parsing.pointer(), target);
  if (status === 0) throw error ?? new Mismatch("(unspecified)");
  if (status === SUPPORTS_CLEANUP) parsing.cleanups.push(() => callRaw(converter, 0, target));
}

function writable(value: Value, parsing: Parsing): void {
  const { out, cleanups } = parsing;
  const view = out.word();
  try {
    getBuffer(parsing.pointer(), view, 1);
  } catch (error) {
    throw error instanceof PyException ? mismatch("read-write bytes-like object", value) : error;
  }
  cleanups.push(() => releaseBuffer(view));
}

const CONVERTERS: Record<string, Convert> = {
  b: ranged(1, 0, 0xff, "unsigned byte"),
  h: ranged(2, -0x8000, 0x7fff, "signed short"),
  i: ranged(4, -(2 ** 31), 2 ** 31 - 1, "signed"),
  l: integer(8, toLong),
  L: integer(8, toLongLong),
  n: integer(8, (value) => toSsize(toIndex(value))),
  B: masked(1),
  H: masked(2),
  I: masked(4),
  k: masked(8),
  K: masked(8),
  p: integer(4, (value) => Number(isTrue(value))),
  f: real(4),
  d: real(8),
  D: (value, { out }) => {
    const [{ real: x, imag: y }, target] = [barrier(() => toComplex(value)), out.word()];
    writeReal(target, x);
    writeReal(target + 8, y);
  },
  c: integer(1, (value) => {
    const data = byteStringContents(value);
    if (data === undefined) throw mismatch("a byte string of length 1", value);
    if (data.length === 1) return data[0];
    throw new Mismatch(
      `must be a byte string of length 1, not a ${value instanceof PyBytes ? "bytes" : "bytearray"} object of length ${data.length}`,
    );
  }),
  C: (value, { out }) => {
    const given = strValue(value);
    if (given === undefined) throw mismatch("a unicode character", value);
    if (strLength(given) !== 1)
      throw new Mismatch(`must be a unicode character, not a string of length ${strLength(given)}`);
    writeInt(out.word(), pointAt(given, 0));
  },
  O: (_value, parsing) => writeWord(parsing.out.word(), parsing.pointer()),
  "O!": (value, parsing) => {
    const type = typeAt(parsing.out.word());
    if (!hasType(value, type)) throw mismatch(type.fullName, value);
    writeWord(parsing.out.word(), parsing.pointer());
  },
  "O&": convertByFunction,
  S: instance("bytes", (value) => value instanceof PyBytes),
  Y: instance("bytearray", (value) => value instanceof PyByteArray),
  U: instance("str", (value) => strValue(value) !== undefined),
  "w*": writable,
  es: encodedText(false, false),
  "es#": encodedText(false, true),
  et: encodedText(true, false),
  "et#": encodedText(true, true),
};
for (const letter of "szy") for (const suffix of ["", "#", "*"]) CONVERTERS[letter + suffix] = text(letter, suffix);

export function converterFor(code: string): Convert {
  if (Object.hasOwn(CONVERTERS, code)) return CONVERTERS[code];
  return () => {
    throw new Mismatch("(impossible<bad format char>)");
  };
}

/** How many of the variadic arguments a unit takes. */
export const outputsOf = (code: string): number => (code.endsWith("*") ? 1 : code.length);
