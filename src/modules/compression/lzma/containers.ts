/**
 * The file formats. An .xz stream is a header, blocks, an index of the blocks' sizes, and a footer, each padded to four
 * bytes and guarded by a CRC. An .lzma file is five bytes of properties, eight of size, and the data.
 */
import { crc32 } from "../checksums.ts";
import { type Decoding, type Encoder, type Input, type Sink, viewOf } from "../coders.ts";
import { check } from "./decode.ts";
import type { LzmaOptions } from "./encode.ts";
import * as chain from "./filters.ts";
import { type Filter, littleEndian, UNSUPPORTED_OPTIONS } from "./filters.ts";
import { type Digest, isCheckSupported, newDigest } from "./integrity.ts";
import { packProperties, unpackProperties } from "./model.ts";

export const XZ_SIGNATURE = [0xfd, 0x37, 0x7a, 0x58, 0x5a, 0];
const XZ_ENDING = [0x59, 0x5a];
const WRONG_FORMAT = "Input format not supported by decoder";
const HAS_PACKED_SIZE = 0x40;
const HAS_SIZE = 0x80;

/** A block's size without its padding, and the size of its contents. */
type BlockSizes = [packed: number, unpacked: number];

const crcOf = (bytes: ArrayLike<number>): number[] => littleEndian(crc32(Uint8Array.from(bytes)));
const padding = (size: number): number[] => Array<number>(-size & 3).fill(0);
const startsWith = (data: Uint8Array, bytes: Iterable<number>): boolean => [...bytes].every((b, i) => data[i] === b);

function sealed(bytes: number[]): number[] {
  const padded = [...bytes, ...padding(bytes.length)];
  return [...padded, ...crcOf(padded)];
}

function varint(value: number): number[] {
  return value < 128 ? [value] : [128 | (value % 128), ...varint(Math.floor(value / 128))];
}

function streamHeader(checkId: number): number[] {
  return [...XZ_SIGNATURE, 0, checkId, ...crcOf([0, checkId])];
}

/** The index and the footer, which the blocks determine. */
function streamEnding(blocks: BlockSizes[], checkId: number): number[] {
  const index = sealed([0, ...[blocks.length, ...blocks.flat()].flatMap(varint)]);
  const footer = [...littleEndian(index.length / 4 - 1), 0, checkId];
  return [...index, ...crcOf(footer), ...footer, ...XZ_ENDING];
}

function blockHeader(filters: Filter[]): number[] {
  const fields = filters.flatMap((filter) => {
    const properties = chain.encodeProperties(filter);
    const id = filter.kind === "branch" ? filter.id : filter.kind === "delta" ? chain.DELTA_ID : chain.LZMA2_ID;
    return [id, properties.length, ...properties];
  });
  return sealed([Math.ceil((fields.length + 2) / 4), filters.length - 1, ...fields]);
}

/** Writes one block, or none if there is no data. */
export class XzEncoder implements Encoder {
  private readonly header: number[];
  private readonly contents: Encoder;
  private readonly digest: Digest;
  private packedSize = 0;
  private size = 0;

  constructor(
    filters: Filter[],
    private readonly checkId: number,
    private readonly sink: Sink,
  ) {
    check(isCheckSupported(checkId), "Unsupported integrity check");
    check(filters.at(-1)!.kind === "lzma2", UNSUPPORTED_OPTIONS);
    this.header = blockHeader(filters);
    this.digest = newDigest(checkId);
    this.contents = chain.chainEncoder(filters, (data) => {
      this.packedSize += data.length;
      sink(data);
    });
    sink(Uint8Array.from(streamHeader(checkId)));
  }

  write(data: Uint8Array): void {
    if (this.size === 0 && data.length > 0) this.sink(Uint8Array.from(this.header));
    this.size += data.length;
    this.digest.update(data);
    this.contents.write(data);
  }

  finish(): void {
    const blocks: BlockSizes[] = [];
    if (this.size > 0) {
      this.contents.finish();
      const digest = this.digest.digest();
      this.sink(Uint8Array.from([...padding(this.packedSize), ...digest]));
      blocks.push([this.header.length + this.packedSize + digest.length, this.size]);
    }
    this.sink(Uint8Array.from(streamEnding(blocks, this.checkId)));
  }
}

function parseBlockHeader(header: Uint8Array): { filters: Filter[]; packedSize?: number; size?: number } {
  const body = header.subarray(0, -4);
  check(startsWith(header.subarray(-4), crcOf(body)));
  let at = 2;
  const readNumber = (): number => {
    check(at < body.length);
    const byte = body[at++];
    return byte < 128 ? byte : byte - 128 + 128 * readNumber();
  };
  const flags = body[1];
  const packedSize = flags & HAS_PACKED_SIZE ? readNumber() : undefined;
  const size = flags & HAS_SIZE ? readNumber() : undefined;
  const filters = Array.from({ length: (flags & 3) + 1 }, () => {
    const [id, length] = [readNumber(), readNumber()];
    return chain.decodeProperties(id, body.subarray(at, (at += length)));
  });
  check((flags & 0x3c) === 0 && body.subarray(at).every((byte) => byte === 0), UNSUPPORTED_OPTIONS);
  chain.checkChain(filters);
  return { filters, packedSize, size };
}

function* expect(input: Input, bytes: Iterable<number>): Decoding {
  for (const byte of bytes) check((yield* input.take(1))[0] === byte);
}

function* decodeBlock(input: Input, checkId: number, memoryLimit: number): Decoding<BlockSizes> {
  const header = yield* input.take((input.data[input.at] + 1) * 4);
  const stated = parseBlockHeader(header);
  const digest = newDigest(checkId);
  const start = input.position;
  let size = 0;
  for (const piece of chain.decodeChain(input, stated.filters, memoryLimit)) {
    if (piece !== null) digest.update(piece);
    size += piece?.length ?? 0;
    yield piece;
  }
  const packedSize = input.position - start;
  check(size === (stated.size ?? size) && packedSize === (stated.packedSize ?? packedSize));
  const sum = digest.digest();
  yield* expect(input, [...padding(packedSize), ...sum]);
  return [header.length + packedSize + sum.length, size];
}

export function* decodeXz(input: Input, memoryLimit: number, noteCheck: (checkId: number) => void): Decoding {
  const header = yield* input.take(12);
  check(startsWith(header, XZ_SIGNATURE), WRONG_FORMAT);
  const checkId = header[7];
  check(startsWith(header, streamHeader(checkId)));
  check(isCheckSupported(checkId), "Unsupported integrity check");
  noteCheck(checkId);
  const blocks: BlockSizes[] = [];
  while ((yield* input.peek(1))[0] !== 0) blocks.push(yield* decodeBlock(input, checkId, memoryLimit));
  yield* expect(input, streamEnding(blocks, checkId));
}

export function aloneEncoder(options: LzmaOptions, sink: Sink): Encoder {
  // Readers that guess the format take only the sizes of dictionary that LZMA2 has.
  const dictionarySize = chain.lzma2DictionarySize(chain.encodeProperties({ ...options, kind: "lzma2" })[0]);
  sink(Uint8Array.from([packProperties(options), ...littleEndian(dictionarySize), ...Array<number>(8).fill(0xff)]));
  return chain.chainEncoder([{ ...options, kind: "lzma1" }], sink);
}

/** The format has no signature, so when it `isGuessed` only a likely header is taken. */
export function* decodeAlone(input: Input, memoryLimit: number, isGuessed: boolean): Decoding {
  unpackProperties((yield* input.peek(1))[0], WRONG_FORMAT);
  const properties = yield* input.take(5);
  const dictionarySize = viewOf(properties).getUint32(1, true);
  check(!isGuessed || dictionarySize === 2 ** 32 - 1 || /^(11?)?0*$/.test(dictionarySize.toString(2)), WRONG_FORMAT);
  const stated = viewOf(yield* input.take(8)).getBigInt64(0, true);
  check(stated >= -1n && (!isGuessed || stated < 2n ** 38n), WRONG_FORMAT);
  const filter = chain.decodeProperties(chain.LZMA1_ID, properties);
  yield* chain.decodeChain(input, [filter], memoryLimit, stated === -1n ? Infinity : Number(stated));
}
