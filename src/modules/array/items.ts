/** The type codes of `array`, and reading and writing one item. Each kind has its own access, which keeps it fast. */
import { nativeSizes } from "../../objects/buffer/items.ts";
import { ItemKind, type ItemType, type PyArray } from "../../objects/buffer/array.ts";
import { toComplex } from "../../objects/complex/construct.ts";
import { packHalf, unpackHalf } from "../../objects/float/pack.ts";
import { indexError, overflowError, typeError, valueError } from "../../objects/model/errors.ts";
import { type Int, typeName, type Value } from "../../objects/model/object.ts";
import { fromCodePoint, pointAt, strLength, strValue } from "../../objects/model/text.ts";
import { PyComplex, PyFloat } from "../../objects/model/values.ts";
import { toFloat, toIndex } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";

const TWO_32 = 4294967296;

export const ITEM_TYPES = new Map<string, ItemType>(
  (
    [
      ["b", ItemKind.Int8, Int8Array, 1],
      ["B", ItemKind.Uint8, Uint8Array, 1],
      ["u", ItemKind.Character, Uint32Array, 1],
      ["w", ItemKind.Character, Uint32Array, 1],
      ["h", ItemKind.Int16, Int16Array, 1],
      ["H", ItemKind.Uint16, Uint16Array, 1],
      ["i", ItemKind.Int32, Int32Array, 1],
      ["I", ItemKind.Uint32, Uint32Array, 1],
      ["l", nativeSizes.long === 8 ? ItemKind.Int64 : ItemKind.Int32, Int32Array, nativeSizes.long / 4],
      ["L", nativeSizes.long === 8 ? ItemKind.Uint64 : ItemKind.Uint32, Uint32Array, nativeSizes.long / 4],
      ["q", ItemKind.Int64, Int32Array, 2],
      ["Q", ItemKind.Uint64, Uint32Array, 2],
      ["e", ItemKind.Half, Uint16Array, 1],
      ["f", ItemKind.Float32, Float32Array, 1],
      ["d", ItemKind.Float64, Float64Array, 1],
      ["Zf", ItemKind.Complex64, Float32Array, 2],
      ["Zd", ItemKind.Complex128, Float64Array, 2],
    ] as const
  ).map(([code, kind, Store, lanes]) => [code, { code, kind, size: Store.BYTES_PER_ELEMENT * lanes, lanes, Store }]),
);

function joinWords(high: number, low: number): Int {
  const value = high * TWO_32 + low;
  return Math.abs(value) <= Number.MAX_SAFE_INTEGER ? value : (BigInt(high) << 32n) + BigInt(low);
}

export function itemAt({ kind, store }: PyArray, i: number): Value {
  switch (kind) {
    case ItemKind.Float64:
      return new PyFloat(store[i]);
    case ItemKind.Float32:
      return new PyFloat(store[i]);
    case ItemKind.Int8:
    case ItemKind.Int16:
    case ItemKind.Int32:
      return store[i];
    case ItemKind.Uint8:
    case ItemKind.Uint16:
    case ItemKind.Uint32:
      return store[i];
    case ItemKind.Int64:
    case ItemKind.Uint64:
      return joinWords(store[2 * i + 1], store[2 * i] >>> 0);
    case ItemKind.Half:
      return new PyFloat(unpackHalf(store[i]));
    case ItemKind.Character:
      if (store[i] > 0x10ffff) throw valueError("chr() arg not in range(0x110000)");
      return fromCodePoint(store[i]);
    default:
      return new PyComplex(store[2 * i], store[2 * i + 1]);
  }
}

/** By kind: the least value, one more than the greatest, and the C type that errors name. */
const RANGES: (readonly [number, number, string])[] = [
  [-128, 128, "signed char"],
  [0, 256, "unsigned byte integer"],
  [-32768, 32768, "signed short integer"],
  [0, 65536, "unsigned short"],
  [-(2 ** 31), 2 ** 31, "signed integer"],
  [0, TWO_32, "unsigned int"],
];

function smallInteger(kind: ItemKind, item: Value): Resumable<number> {
  const value = typeof item === "number" ? item : wait(toIndex(item));
  const range = RANGES[kind];
  if (value >= range[0] && value < range[1]) return value as number;
  if (value < 0 && kind === ItemKind.Uint32) throw overflowError("can't convert negative value to unsigned int");
  throw overflowError(`${range[2]} is ${value < 0 ? "less than minimum" : "greater than maximum"}`);
}

function largeInteger({ kind, code }: ItemType, item: Value): Resumable<Int> {
  const value = typeof item === "number" ? item : wait(toIndex(item));
  const isSigned = kind === ItemKind.Int64;
  if (isSigned ? value >= -(2 ** 63) && value < 2 ** 63 : value >= 0 && value < 2 ** 64) return value;
  if (!isSigned && value < 0) {
    throw overflowError(`can't convert negative ${code === "L" ? "value to unsigned int" : "int to unsigned"}`);
  }
  if (code === "q" || code === "Q") throw overflowError("int too big to convert");
  throw overflowError(`Python int too large to convert to C ${isSigned ? "" : "unsigned "}long`);
}

function character(item: Value): number {
  const text = strValue(item);
  if (text !== undefined && strLength(text) === 1) return pointAt(text, 0);
  const found = text === undefined ? typeName(item) : `a string of length ${strLength(text)}`;
  throw typeError(`array item must be a unicode character, not ${found}`);
}

/** What `storeItem` takes. */
export type Converted = Int | PyComplex;

/** May run Python code, which may resize any array. */
export function convertItem(type: ItemType, item: Value): Resumable<Converted> {
  const { kind } = type;
  if (kind <= ItemKind.Uint32) return smallInteger(kind, item);
  if (kind <= ItemKind.Float64) return toFloat(item);
  if (kind <= ItemKind.Uint64) return largeInteger(type, item);
  if (kind === ItemKind.Character) return character(item);
  if (kind !== ItemKind.Half) return toComplex(item);
  const bits = packHalf(wait(toFloat(item)));
  if (bits === undefined) throw overflowError("float too large to pack with e format");
  return bits;
}

export function storeItem({ kind, store, length }: PyArray, i: number, value: Converted): void {
  if (i >= length) throw indexError("array assignment index out of range");
  if (typeof value === "object") {
    store[2 * i] = value.real;
    store[2 * i + 1] = value.imag;
  } else if (typeof value === "bigint") {
    store[2 * i] = Number(value & 0xffffffffn);
    store[2 * i + 1] = Number(value >> 32n);
  } else if (kind === ItemKind.Int64 || kind === ItemKind.Uint64) {
    store[2 * i] = value;
    store[2 * i + 1] = Math.floor(value / TWO_32);
  } else if (kind === ItemKind.Int8 || kind === ItemKind.Int16 || kind === ItemKind.Int32) {
    store[i] = value;
  } else if (kind === ItemKind.Float32 || kind === ItemKind.Float64) {
    store[i] = value;
  } else {
    store[i] = value;
  }
}
