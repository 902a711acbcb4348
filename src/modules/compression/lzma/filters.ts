/** Chains of filters: up to three converters, and then LZMA or LZMA2. */
import { concatenateBytes } from "../../../objects/bytes/builder.ts";
import { CorruptData, type Decoding, type Encoder, type Input, type Sink, viewOf } from "../coders.ts";
import { BRANCH_FILTERS, type Converter, deltaConverter, type Direction } from "./converters.ts";
import { check, decodeLzma, decodeLzma2 } from "./decode.ts";
import { Lzma2Encoder, LzmaEncoder, type LzmaOptions } from "./encode.ts";
import { areValidProperties, packProperties, unpackProperties } from "./model.ts";

export type Filter =
  | ({ kind: "lzma1" | "lzma2" } & LzmaOptions)
  | { kind: "delta"; distance: number }
  | { kind: "branch"; id: number; start: number };

export const DELTA_ID = 3;
export const LZMA2_ID = 0x21;
export const LZMA1_ID = 0x4000000000000001n;
export const PRESET_EXTREME = 2 ** 31;
export const MOST_FILTERS = 4;
export const UNSUPPORTED_OPTIONS = "Invalid or unsupported options";

const PRESET_DICTIONARY_BITS = [18, 20, 21, 22, 22, 23, 23, 24, 25, 26];
const PRESET_DEPTHS = [4, 8, 12, 16, 24, 32, 48, 64, 96, 128];
/** What a decoder needs besides its dictionary. */
const DECODER_MEMORY = 1 << 16;

export function presetOptions(preset: number): LzmaOptions | undefined {
  const level = preset % PRESET_EXTREME;
  if (level > 9) return undefined;
  const dictionarySize = 2 ** PRESET_DICTIONARY_BITS[level];
  const isExtreme = preset >= PRESET_EXTREME;
  const depth = isExtreme ? 512 : PRESET_DEPTHS[level];
  return { lc: 3, lp: 0, pb: 2, dictionarySize, niceLength: isExtreme ? 273 : 128, depth };
}

function isValid(filter: Filter): boolean {
  if (filter.kind === "delta") return filter.distance >= 1 && filter.distance <= 256;
  if (filter.kind === "branch") return filter.start % BRANCH_FILTERS.get(filter.id)!.alignment === 0;
  return areValidProperties(filter) && filter.niceLength >= 2 && filter.niceLength <= 273;
}

export function checkChain(filters: Filter[]): void {
  const isInPlace = (filter: Filter, i: number): boolean =>
    filter.kind.startsWith("lzma") === (i === filters.length - 1);
  check(filters.length > 0 && filters.every(isInPlace) && filters.every(isValid), UNSUPPORTED_OPTIONS);
}

export const lzma2DictionarySize = (code: number): number =>
  Math.min((2 + (code & 1)) * 2 ** ((code >> 1) + 11), 2 ** 32 - 1);

export function littleEndian(value: number): number[] {
  return [value & 255, (value >>> 8) & 255, (value >>> 16) & 255, value >>> 24];
}

export function encodeProperties(filter: Filter): number[] {
  check(isValid(filter), UNSUPPORTED_OPTIONS);
  if (filter.kind === "delta") return [filter.distance - 1];
  if (filter.kind === "branch") return filter.start === 0 ? [] : littleEndian(filter.start);
  if (filter.kind === "lzma1") return [packProperties(filter), ...littleEndian(filter.dictionarySize)];
  let code = 0;
  while (lzma2DictionarySize(code) < filter.dictionarySize) code++;
  return [code];
}

export function decodeProperties(id: number | bigint, data: Uint8Array): Filter {
  const usual = presetOptions(6)!;
  if (id === DELTA_ID && data.length === 1) return { kind: "delta", distance: data[0] + 1 };
  if (id === LZMA2_ID && data.length === 1 && data[0] <= 40) {
    return { kind: "lzma2", ...usual, dictionarySize: lzma2DictionarySize(data[0]) };
  }
  if (id === LZMA1_ID && data.length === 5) {
    const dictionarySize = viewOf(data).getUint32(1, true);
    return { kind: "lzma1", ...usual, ...unpackProperties(data[0], UNSUPPORTED_OPTIONS), dictionarySize };
  }
  if (typeof id === "number" && BRANCH_FILTERS.has(id) && (data.length === 0 || data.length === 4)) {
    return { kind: "branch", id, start: data.length === 0 ? 0 : viewOf(data).getUint32(0, true) };
  }
  throw new CorruptData(UNSUPPORTED_OPTIONS);
}

/** Feeds a converter, holding back what it cannot yet decide. */
class Conversion {
  private readonly convert: Converter;
  private position = 0;
  rest: Uint8Array = new Uint8Array(0);

  constructor(filter: Filter & { kind: "delta" | "branch" }, direction: Direction) {
    if (filter.kind === "delta") this.convert = deltaConverter(filter.distance, direction);
    else [this.convert, this.position] = [BRANCH_FILTERS.get(filter.id)!.create(direction), filter.start];
  }

  pass(data: Uint8Array): Uint8Array {
    const joined = concatenateBytes([this.rest, data]);
    const done = this.convert(joined, this.position);
    this.position += done;
    this.rest = joined.subarray(done);
    return joined.subarray(0, done);
  }
}

export function chainEncoder([filter, ...later]: Filter[], sink: Sink): Encoder {
  if ("lc" in filter) {
    check(filter.dictionarySize >= 4096 && filter.dictionarySize <= 1.5 * 2 ** 30, UNSUPPORTED_OPTIONS);
    return filter.kind === "lzma1" ? new LzmaEncoder(filter, sink) : new Lzma2Encoder(filter, sink);
  }
  const [conversion, next] = [new Conversion(filter, 1), chainEncoder(later, sink)];
  return {
    write: (data) => next.write(conversion.pass(data)),
    finish() {
      next.write(conversion.rest);
      next.finish();
    },
  };
}

/** `size` is that of the output, which only LZMA needs. */
export function* decodeChain(
  input: Input,
  [filter, ...later]: Filter[],
  memoryLimit: number,
  size = Infinity,
): Decoding {
  if ("lc" in filter) {
    const { dictionarySize } = filter;
    check(dictionarySize + DECODER_MEMORY <= memoryLimit, "Memory usage limit exceeded");
    return yield* filter.kind === "lzma1"
      ? decodeLzma(input, filter, dictionarySize, size)
      : decodeLzma2(input, dictionarySize);
  }
  const conversion = new Conversion(filter, -1);
  for (const piece of decodeChain(input, later, memoryLimit)) yield piece && conversion.pass(piece);
  yield conversion.rest;
}
