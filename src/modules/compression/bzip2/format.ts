/**
 * A bzip2 stream is "BZh", a digit for the block size, blocks, and a trailer, with no padding between them. A block's
 * bytes pass through: runs of four or more shortened, the Burrows-Wheeler transform, move-to-front, runs of zeros
 * counted in two symbols, and Huffman codes whose table is chosen afresh every fifty symbols.
 */

export const SIGNATURE = [0x42, 0x5a, 0x68];
export const DIGIT_ZERO = 0x30;
export const BLOCK_UNIT = 100_000;
/** Each is 48 bits, in halves. */
export const BLOCK_MARK = [0x314159, 0x265359];
export const END_MARK = [0x177245, 0x385090];
export const GROUP_SIZE = 50;
export const MOST_TABLES = 6;
export const LONGEST_CODE = 20;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  return crc;
});

/** A block's CRC starts at -1, and is stored inverted. */
export function addToCrc(crc: number, byte: number): number {
  return (crc << 8) ^ CRC_TABLE[(crc >>> 24) ^ byte];
}

export function addToStreamCrc(crc: number, blockCrc: number): number {
  return ((crc << 1) | (crc >>> 31)) ^ blockCrc;
}

/** Moves the item at `index` to the front, and gives it. */
export function moveToFront(order: Uint8Array, index: number): number {
  const item = order[index];
  for (let i = index; i > 0; i--) order[i] = order[i - 1];
  return (order[0] = item);
}

export function firstNumbers(count: number): Uint8Array {
  return new Uint8Array(count).map((_, i) => i);
}
