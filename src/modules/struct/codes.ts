/** How each format character of `struct` reads and writes its value. Native sizes are those of a 64-bit system. */
import { nativeSizes } from "../../objects/buffer/items.ts";
import { copyRange, newBytes } from "../../objects/bytes/builder.ts";
import { PyByteArray } from "../../objects/bytes/bytearray.ts";
import { toComplex } from "../../objects/complex/construct.ts";
import { packHalf, unpackHalf } from "../../objects/float/pack.ts";
import { defineException, exceptionType, newError, overflowError, PyException } from "../../objects/model/errors.ts";
import type { Int, Value } from "../../objects/model/object.ts";
import { PyBytes, PyComplex, PyFloat } from "../../objects/model/values.ts";
import { isTrue } from "../../objects/protocol/compare.ts";
import { hasIndex, toFloat, toIndex } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";

export const structErrorType = defineException("struct.error", exceptionType);
export const structError = (message: string): PyException => newError(structErrorType, message);

export const enum Kind {
  Padding,
  Signed,
  Unsigned,
  Pointer,
  Bool,
  Char,
  Bytes,
  Pascal,
  Float,
  Complex,
}

/** The kind and the size; the native size, where it differs; a standard size of 0 means native only. */
export const CODES: Record<string, readonly [Kind, number, number?] | undefined> = {
  x: [Kind.Padding, 1],
  b: [Kind.Signed, 1],
  B: [Kind.Unsigned, 1],
  h: [Kind.Signed, 2],
  H: [Kind.Unsigned, 2],
  i: [Kind.Signed, 4],
  I: [Kind.Unsigned, 4],
  l: [Kind.Signed, 4, nativeSizes.long],
  L: [Kind.Unsigned, 4, nativeSizes.long],
  q: [Kind.Signed, 8],
  Q: [Kind.Unsigned, 8],
  n: [Kind.Signed, 0, 8],
  N: [Kind.Unsigned, 0, 8],
  P: [Kind.Pointer, 0, 8],
  "?": [Kind.Bool, 1],
  c: [Kind.Char, 1],
  s: [Kind.Bytes, 1],
  p: [Kind.Pascal, 1],
  e: [Kind.Float, 2],
  f: [Kind.Float, 4],
  d: [Kind.Float, 8],
  F: [Kind.Complex, 8],
  D: [Kind.Complex, 16],
  Zf: [Kind.Complex, 8],
  Zd: [Kind.Complex, 16],
};

/** A run of `count` values of one kind, each of `size` bytes. */
export interface Field {
  readonly code: string;
  readonly kind: Kind;
  readonly offset: number;
  readonly size: number;
  readonly count: number;
  readonly isLittleEndian: boolean;
}

const TWO_32 = 4294967296;
/** How many values an integer of each size can take. */
const SPANS = [1, 2 ** 8, 2 ** 16, 2 ** 24, 2 ** 32, 2 ** 40, 2 ** 48, 2 ** 56, 2 ** 64];
/** Floats pass through here, because making a DataView for each buffer would cost more than the copy. */
const scratch = new DataView(new ArrayBuffer(8));

/** Up to four bytes, in the low bits of a signed integer. */
function readWord(data: Uint8Array, at: number, size: number, isLittleEndian: boolean): number {
  let word = 0;
  if (isLittleEndian) for (let i = size - 1; i >= 0; i--) word = (word << 8) | data[at + i];
  else for (let i = 0; i < size; i++) word = (word << 8) | data[at + i];
  return word;
}

function writeWord(data: Uint8Array, at: number, size: number, isLittleEndian: boolean, word: number): void {
  for (let i = 0; i < size; i++) data[at + (isLittleEndian ? i : size - 1 - i)] = word >> (8 * i);
}

function loadScratch(data: Uint8Array, at: number, isLittleEndian: boolean): void {
  scratch.setInt32(0, readWord(data, isLittleEndian ? at + 4 : at, 4, isLittleEndian));
  scratch.setInt32(4, readWord(data, isLittleEndian ? at : at + 4, 4, isLittleEndian));
}

function storeScratch(data: Uint8Array, at: number, isLittleEndian: boolean): void {
  writeWord(data, isLittleEndian ? at + 4 : at, 4, isLittleEndian, scratch.getInt32(0));
  writeWord(data, isLittleEndian ? at : at + 4, 4, isLittleEndian, scratch.getInt32(4));
}

function readInt({ kind, size, isLittleEndian }: Field, data: Uint8Array, at: number): Int {
  if (size < 8) {
    const word = readWord(data, at, size, isLittleEndian);
    return kind === Kind.Signed ? (word << (32 - 8 * size)) >> (32 - 8 * size) : word >>> 0;
  }
  loadScratch(data, at, isLittleEndian);
  const value = (kind === Kind.Signed ? scratch.getInt32(0) : scratch.getUint32(0)) * TWO_32 + scratch.getUint32(4);
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  return kind === Kind.Signed ? scratch.getBigInt64(0) : scratch.getBigUint64(0);
}

function writeInt(
  { code, kind, size, isLittleEndian }: Field,
  data: Uint8Array,
  at: number,
  item: Value,
): Resumable<void> {
  if (typeof item !== "number" && !hasIndex(item)) throw structError("required argument is not an integer");
  const value = typeof item === "number" ? item : wait(toIndex(item));
  const lowest = kind === Kind.Unsigned ? 0 : -SPANS[size] / 2;
  const limit = kind === Kind.Signed ? SPANS[size] / 2 : SPANS[size];
  if (value < lowest || value >= limit) {
    if (kind === Kind.Pointer) throw structError("int too large to convert");
    throw structError(`'${code}' format requires ${BigInt(lowest)} <= number <= ${BigInt(limit) - 1n}`);
  }
  if (size < 8) return writeWord(data, at, size, isLittleEndian, value as number);
  if (typeof value === "bigint") {
    scratch.setBigUint64(0, value);
  } else {
    scratch.setInt32(0, Math.floor(value / TWO_32));
    scratch.setInt32(4, value);
  }
  storeScratch(data, at, isLittleEndian);
}

function readFloat(data: Uint8Array, at: number, size: number, isLittleEndian: boolean): number {
  if (size === 2) return unpackHalf(readWord(data, at, 2, isLittleEndian));
  if (size === 4) scratch.setInt32(0, readWord(data, at, 4, isLittleEndian));
  else loadScratch(data, at, isLittleEndian);
  return size === 4 ? scratch.getFloat32(0) : scratch.getFloat64(0);
}

function writeFloat(data: Uint8Array, at: number, size: number, isLittleEndian: boolean, x: number): void {
  if (size === 8) {
    scratch.setFloat64(0, x);
    storeScratch(data, at, isLittleEndian);
  } else if (size === 4) {
    scratch.setFloat32(0, x);
    writeWord(data, at, 4, isLittleEndian, scratch.getInt32(0));
  } else {
    const bits = packHalf(x);
    if (bits === undefined) throw overflowError("float too large to pack with e format");
    writeWord(data, at, 2, isLittleEndian, bits);
  }
}

function converted<T>(item: Value, convert: (item: Value) => Resumable<T>, name: string): Resumable<T> {
  try {
    return wait(convert(item));
  } catch (error) {
    throw error instanceof PyException ? structError(`required argument is not a ${name}`) : error;
  }
}

function writeBytes({ code, kind, size }: Field, data: Uint8Array, at: number, item: Value): void {
  const content = item instanceof PyBytes ? item.data : item instanceof PyByteArray ? item.bytes() : undefined;
  if (content === undefined) throw structError(`argument for '${code}' must be a bytes object`);
  if (size === 0) return;
  const start = kind === Kind.Pascal ? 1 : 0;
  const length = Math.min(content.length, size - start);
  data.set(length === content.length ? content : content.subarray(0, length), at + start);
  if (kind === Kind.Pascal) data[at] = Math.min(length, 255);
}

export function readValue(field: Field, data: Uint8Array, at: number): Value {
  const { size, isLittleEndian } = field;
  switch (field.kind) {
    case Kind.Float:
      return new PyFloat(readFloat(data, at, size, isLittleEndian));
    case Kind.Complex:
      return new PyComplex(
        readFloat(data, at, size / 2, isLittleEndian),
        readFloat(data, at + size / 2, size / 2, isLittleEndian),
      );
    case Kind.Bool:
      return data[at] !== 0;
    case Kind.Char:
    case Kind.Bytes:
      return newBytes(copyRange(data, at, at + size));
    case Kind.Pascal:
      return newBytes(copyRange(data, at + 1, at + 1 + (size === 0 ? 0 : Math.min(data[at], size - 1))));
    default:
      return readInt(field, data, at);
  }
}

/** The field's bytes must be zero beforehand. */
export function writeValue(field: Field, data: Uint8Array, at: number, item: Value): Resumable<void> {
  const { size, isLittleEndian } = field;
  switch (field.kind) {
    case Kind.Float: {
      const x = item instanceof PyFloat ? item.value : wait(converted(item, toFloat, "float"));
      if (size === 4 && Number.isFinite(x) && !Number.isFinite(Math.fround(x))) {
        throw overflowError("float too large to pack with f format");
      }
      return writeFloat(data, at, size, isLittleEndian, x);
    }
    case Kind.Complex: {
      const { real, imag } = wait(converted(item, toComplex, "complex"));
      writeFloat(data, at, size / 2, isLittleEndian, real);
      return writeFloat(data, at + size / 2, size / 2, isLittleEndian, imag);
    }
    case Kind.Bool:
      data[at] = wait(isTrue(item)) ? 1 : 0;
      return;
    case Kind.Char:
      if (!(item instanceof PyBytes) || item.data.length !== 1) {
        throw structError("char format requires a bytes object of length 1");
      }
      data[at] = item.data[0];
      return;
    case Kind.Bytes:
    case Kind.Pascal:
      return writeBytes(field, data, at, item);
    default:
      return writeInt(field, data, at, item);
  }
}
