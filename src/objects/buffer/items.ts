/** Reading and writing one item of a memoryview, by its `struct` format. Native formats are little-endian here. */
import { packHalf, unpackHalf } from "../float/pack.ts";
import {
  isError,
  notImplementedError,
  overflowErrorType,
  typeError,
  typeErrorType,
  valueError,
} from "../model/errors.ts";
import type { Int, Value } from "../model/object.ts";
import { fromBigInt, PyBytes, PyFloat } from "../model/values.ts";
import { isTrue } from "../protocol/compare.ts";
import { toFloat, toIndex } from "../protocol/number.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

export interface ItemFormat {
  readonly size: number;
  read(memory: Uint8Array, offset: number): Value;
  /** The item's bytes, or undefined if the value is out of range. */
  encode(value: Value): Resumable<Uint8Array | undefined>;
}

const scratch = new DataView(new ArrayBuffer(8));
const scratchBytes = new Uint8Array(scratch.buffer);

function load(memory: Uint8Array, offset: number, size: number): DataView {
  for (let i = 0; i < size; i++) scratchBytes[i] = memory[offset + i];
  return scratch;
}

function integer(size: number, isSigned: boolean): ItemFormat {
  const bits = size * 8;
  const wrap = isSigned ? BigInt.asIntN : BigInt.asUintN;
  return {
    size,
    read(memory, offset): Int {
      if (size === 8) return fromBigInt(wrap(64, load(memory, offset, 8).getBigInt64(0, true)));
      const raised = load(memory, offset, size).getInt32(0, true) << (32 - bits);
      return isSigned ? raised >> (32 - bits) : raised >>> (32 - bits);
    },
    encode(value): Resumable<Uint8Array<ArrayBuffer> | undefined> {
      const whole = BigInt(wait(toIndex(value)));
      if (wrap(bits, whole) !== whole) return undefined;
      scratch.setBigInt64(0, whole, true);
      return scratchBytes.slice(0, size);
    },
  };
}

function real(size: number, get: (view: DataView) => number, set: (x: number) => boolean | void): ItemFormat {
  return {
    size,
    read: (memory, offset) => new PyFloat(get(load(memory, offset, size))),
    encode: (value) => (set(wait(toFloat(value))) === false ? undefined : scratchBytes.slice(0, size)),
  };
}

function setHalf(x: number): boolean {
  const bits = packHalf(x);
  if (bits !== undefined) scratch.setUint16(0, bits, true);
  return bits !== undefined;
}

const character: ItemFormat = {
  size: 1,
  read: (memory, offset) => new PyBytes(memory.slice(offset, offset + 1)),
  encode(value) {
    if (!(value instanceof PyBytes)) throw typeError("expected bytes");
    return value.data.length === 1 ? value.data : undefined;
  },
};

/** The command sets this at its start on Windows, where C's `long` is narrower. */
export const nativeSizes = { long: 8 };

function makeFormat(code: string): ItemFormat | undefined {
  const size = { b: 1, h: 2, i: 4, l: nativeSizes.long, q: 8, n: 8 }[code.toLowerCase()];
  if (size !== undefined) return integer(size, code >= "a");
  switch (code) {
    case "P":
      return integer(8, false);
    case "c":
      return character;
    case "?":
      return {
        size: 1,
        read: (memory, offset) => memory[offset] !== 0,
        encode: (value) => Uint8Array.of(+wait(isTrue(value))),
      };
    case "e":
      return real(2, (view) => unpackHalf(view.getUint16(0, true)), setHalf);
    case "f":
      return real(
        4,
        (view) => view.getFloat32(0, true),
        (x) => scratch.setFloat32(0, x, true),
      );
    case "d":
      return real(
        8,
        (view) => view.getFloat64(0, true),
        (x) => scratch.setFloat64(0, x, true),
      );
    default:
      return undefined;
  }
}

const formats = new Map<string, ItemFormat | undefined>();

/** Undefined unless the format is one native code, perhaps after "@". */
export function findItemFormat(format: string): ItemFormat | undefined {
  const code = format[0] === "@" ? format.slice(1) : format;
  if (code.length !== 1) return undefined;
  if (!formats.has(code)) formats.set(code, makeFormat(code));
  return formats.get(code);
}

export function itemFormat(format: string): ItemFormat {
  const found = findItemFormat(format);
  if (found !== undefined) return found;
  throw notImplementedError(
    format.length === 1 ? `memoryview: format ${format} not supported` : `memoryview: unsupported format ${format}`,
  );
}

export function encodeItem(format: string, value: Value): Resumable<Uint8Array> {
  let data: Uint8Array | undefined;
  try {
    data = wait(itemFormat(format).encode(value));
  } catch (error) {
    if (isError(error, typeErrorType)) throw typeError(`memoryview: invalid type for format '${format}'`);
    if (!isError(error, overflowErrorType)) throw error;
  }
  if (data === undefined) throw valueError(`memoryview: invalid value for format '${format}'`);
  return data;
}
