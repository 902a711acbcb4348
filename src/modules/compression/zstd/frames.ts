/** Walking a Zstandard frame (RFC 8878), which says where it ends and lets the library be fed a block at a time. */
import { CorruptData, type Decoding, type Input, viewOf } from "../coders.ts";
import { LARGEST_BLOCK, ZstdStream } from "./library.ts";

const SIGNATURE = 0xfd2fb528;
const SKIPPABLE = 0x184d2a5;
const [RAW, REPEATED, COMPRESSED] = [0, 1, 2];
const CORRUPTION = "Data corruption detected";
/** A whole frame that holds one byte. */
const PROBE = Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0x20, 1, 9, 0, 0, 0);

export interface FrameHeader {
  bytes: Uint8Array;
  contentSize: bigint | null;
  dictionaryId: number;
  hasChecksum: boolean;
}

function littleEndian(bytes: Uint8Array): bigint {
  return bytes.reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n);
}

/** Null for a frame of other data, which has then been skipped. */
export function* readHeader(input: Input): Decoding<FrameHeader | null> {
  const signature = viewOf(yield* input.peek(4)).getUint32(0, true);
  if (signature >>> 4 === SKIPPABLE) {
    yield* input.take(viewOf(yield* input.take(8)).getUint32(4, true));
    return null;
  }
  if (signature !== SIGNATURE) throw new CorruptData("Unknown frame descriptor");
  const flags = (yield* input.peek(5))[4];
  const isOneSegment = (flags & 0x20) !== 0;
  const dictionaryAt = isOneSegment ? 5 : 6;
  const sizeAt = dictionaryAt + [0, 1, 2, 4][flags & 3];
  const sizeWidth = [Number(isOneSegment), 2, 4, 8][flags >> 6];
  const bytes = yield* input.take(sizeAt + sizeWidth);
  return {
    bytes,
    contentSize: sizeWidth === 0 ? null : littleEndian(bytes.subarray(sizeAt)) + (sizeWidth === 2 ? 256n : 0n),
    dictionaryId: Number(littleEndian(bytes.subarray(dictionaryAt, sizeAt))),
    hasChecksum: (flags & 4) !== 0,
  };
}

/** Yields each block with its header, and then any checksum. */
export function* readBlocks(input: Input, header: FrameHeader): Decoding {
  for (let isLast = false; !isLast;) {
    const fields = Number(littleEndian(yield* input.peek(3)));
    const [kind, size] = [(fields >> 1) & 3, fields >> 3];
    if (![RAW, REPEATED, COMPRESSED].includes(kind) || size > LARGEST_BLOCK) throw new CorruptData(CORRUPTION);
    isLast = (fields & 1) === 1;
    yield yield* input.take(3 + (kind === REPEATED ? 1 : size));
  }
  if (header.hasChecksum) yield yield* input.take(4);
}

export function* decodeZstd(input: Input): Decoding {
  const header = yield* readHeader(input);
  if (header === null) return;
  if (header.dictionaryId !== 0) throw new CorruptData("Dictionary mismatch");
  const stream = new ZstdStream();
  try {
    stream.pass("decompressChunk", header.bytes);
    for (const block of readBlocks(input, header)) {
      const output = block && stream.pass("decompressChunk", block);
      // The bindings hide errors, so they show only as a block that gives nothing, and a stream that cannot go on.
      if (output?.length === 0 && block!.length > 5) throw new CorruptData(CORRUPTION);
      yield output;
    }
    if (stream.pass("decompressChunk", PROBE).length !== 1) throw new CorruptData(CORRUPTION);
  } finally {
    stream.free();
  }
}

export function mayStartFrame(data: Uint8Array): boolean {
  return data[0] === (SIGNATURE & 0xff);
}
