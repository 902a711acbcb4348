/**
 * Positions in a text stream. A decoder may be part way through a character, so a position is a recipe: go to a byte
 * offset, give the decoder its flags, feed it some bytes, and skip some of the text. Most often it is the offset alone.
 */
import type { Int } from "../../objects/model/object.ts";
import { strLength } from "../../objects/model/text.ts";
import { fromBigInt } from "../../objects/model/values.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { ioError, NO_BYTES } from "./stream.ts";
import type { Decoder } from "./text-codec.ts";

export interface TextPosition {
  offset: number;
  flags: bigint;
  bytesToFeed: number;
  charactersToSkip: number;
  /** The bytes to feed end the stream. */
  isFinal: boolean;
}

/** The last chunk of input, and the decoder's flags before it. */
export interface Snapshot {
  flags: bigint;
  input: Uint8Array;
}

/** The opaque int that `tell` gives. */
export function packPosition({ offset, flags, bytesToFeed, charactersToSkip, isFinal }: TextPosition): Int {
  const recipe = BigInt(bytesToFeed) | (BigInt(charactersToSkip) << 32n) | (BigInt(isFinal) << 64n);
  return fromBigInt(BigInt(offset) | (BigInt.asUintN(64, flags) << 64n) | (recipe << 128n));
}

export function unpackPosition(cookie: Int): TextPosition {
  const field = (shift: bigint, bits: number): bigint => BigInt.asUintN(bits, BigInt(cookie) >> shift);
  return {
    offset: Number(field(0n, 64)),
    flags: field(64n, 64),
    bytesToFeed: Number(field(128n, 32)),
    charactersToSkip: Number(field(160n, 32)),
    isFinal: field(192n, 1) === 1n,
  };
}

export function restoreDecoder(decoder: Decoder, offset: number, flags: bigint): Resumable<void> {
  if (offset === 0 && flags === 0n) wait(decoder.reset());
  else wait(decoder.setState({ pending: NO_BYTES, flags }));
}

/**
 * The position after `used` characters of a snapshot that starts at `offset`. `guess` estimates it in bytes.
 * This decodes the chunk again, so the caller restores the decoder's state afterwards.
 */
export function positionWithin(
  decoder: Decoder,
  snapshot: Snapshot,
  offset: number,
  used: number,
  guess: number,
): Resumable<TextPosition> {
  const { input } = snapshot;
  // The latest point, not past the target, at which the decoder holds no bytes.
  let safe = { bytes: 0, characters: 0, flags: snapshot.flags };
  for (let bytes = Math.min(guess, input.length), step = 1; ; step *= 2) {
    wait(decoder.setState({ pending: NO_BYTES, flags: snapshot.flags }));
    if (bytes <= 0) break;
    const characters = strLength(wait(decoder.decode(input.subarray(0, bytes), false)));
    const { pending, flags } = wait(decoder.getState());
    if (characters <= used && pending.length === 0) {
      safe = { bytes, characters, flags };
      break;
    }
    bytes -= characters <= used ? pending.length : step;
  }
  let { bytes, characters } = safe;
  while (characters < used && bytes < input.length) {
    characters += strLength(wait(decoder.decode(input.subarray(bytes, ++bytes), false)));
    const { pending, flags } = wait(decoder.getState());
    if (pending.length === 0 && characters <= used) safe = { bytes, characters, flags };
  }
  const isFinal = characters < used;
  if (isFinal && characters + strLength(wait(decoder.decode(NO_BYTES, true))) < used) {
    throw ioError("can't reconstruct logical file position");
  }
  const charactersToSkip = used - safe.characters;
  return { offset: offset + safe.bytes, flags: safe.flags, bytesToFeed: bytes - safe.bytes, charactersToSkip, isFinal };
}
