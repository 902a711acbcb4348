/** Reading the bzip2 format. */
import { CorruptData, type Decoding, type Input } from "../coders.ts";
import * as format from "./format.ts";

const { GROUP_SIZE, LONGEST_CODE, moveToFront } = format;
const PIECE = 1 << 16;
const LONGEST_RUN = 255;

function check(isSound: boolean): void {
  if (!isSound) throw new CorruptData();
}

class BitReader {
  /** The low `count` bits have been taken from the input, and not yet read. */
  bits = 0;
  count = 0;

  constructor(readonly input: Input) {}

  /** Whether `width` bits, at most 24, can be read now. */
  has(width: number): boolean {
    const { input } = this;
    for (; this.count < width; this.count += 8) {
      if (input.at === input.data.length) return false;
      this.bits = (this.bits << 8) | input.data[input.at++];
    }
    return true;
  }

  peek(width: number): number {
    return (this.bits >>> (this.count - width)) & ((1 << width) - 1);
  }

  *read(width: number): Decoding<number> {
    while (!this.has(width)) yield null;
    const value = this.peek(width);
    this.count -= width;
    return value;
  }

  *readCrc(): Decoding<number> {
    return ((yield* this.read(16)) << 16) | (yield* this.read(16));
  }
}

/** A canonical code: those of each length are consecutive numbers. */
class HuffmanTable {
  /** By length: the first code that is too large, padded to the longest length, and where its symbols start. */
  private readonly limits = new Int32Array(LONGEST_CODE + 1);
  private readonly offsets = new Int32Array(LONGEST_CODE + 1);
  private readonly symbols: number[] = [];
  private readonly shortest: number;

  constructor(lengths: number[]) {
    this.shortest = Math.min(...lengths);
    for (let length = 1, code = 0; length <= LONGEST_CODE; length++, code <<= 1) {
      this.offsets[length] = this.symbols.length - code;
      for (let symbol = 0; symbol < lengths.length; symbol++) {
        if (lengths[symbol] !== length) continue;
        this.symbols.push(symbol);
        code++;
      }
      this.limits[length] = code << (LONGEST_CODE - length);
    }
  }

  /** -1 if the input ends within the code. A mark always follows, so looking ahead never passes the stream's end. */
  decode(reader: BitReader): number {
    const known = reader.has(LONGEST_CODE) ? LONGEST_CODE : reader.count;
    const ahead = reader.peek(known) << (LONGEST_CODE - known);
    let length = this.shortest;
    while (length <= known && ahead >= this.limits[length]) length++;
    check(length <= LONGEST_CODE);
    if (length > known) return -1;
    reader.count -= length;
    return this.symbols[this.offsets[length] + (ahead >> (LONGEST_CODE - length))];
  }
}

function* readUsedBytes(reader: BitReader): Decoding<Uint8Array> {
  const used: number[] = [];
  const rows = yield* reader.read(16);
  for (let row = 0; row < 16; row++) {
    const columns = rows & (0x8000 >> row) ? yield* reader.read(16) : 0;
    for (let column = 0; column < 16; column++) if (columns & (0x8000 >> column)) used.push(row * 16 + column);
  }
  check(used.length > 0);
  return Uint8Array.from(used);
}

/** The table for each group of symbols. */
function* readTables(reader: BitReader, symbolCount: number): Decoding<HuffmanTable[]> {
  const tableCount = yield* reader.read(3);
  const selectors = new Uint8Array(yield* reader.read(15));
  check(tableCount >= 2 && tableCount <= format.MOST_TABLES && selectors.length > 0);
  const order = format.firstNumbers(tableCount);
  for (let i = 0; i < selectors.length; i++) {
    let index = 0;
    while (yield* reader.read(1)) check(++index < tableCount);
    selectors[i] = moveToFront(order, index);
  }
  const tables: HuffmanTable[] = [];
  while (tables.length < tableCount) {
    const lengths: number[] = [];
    for (let length = yield* reader.read(5); lengths.length < symbolCount;) {
      check(length >= 1 && length <= LONGEST_CODE);
      if (yield* reader.read(1)) length += (yield* reader.read(1)) ? -1 : 1;
      else lengths.push(length);
    }
    tables.push(new HuffmanTable(lengths));
  }
  return Array.from(selectors, (selector) => tables[selector]);
}

/** Turns a block's symbols into the last column of its sorted rotations. */
class ColumnReader {
  size = 0;
  private symbolsRead = 0;
  private runWeight = 1;

  constructor(
    private readonly column: Int32Array,
    private readonly order: Uint8Array,
    private readonly tables: HuffmanTable[],
  ) {}

  /** False if the input ran out first. */
  readToEnd(reader: BitReader): boolean {
    const { column, order, tables } = this;
    for (; ; this.symbolsRead++) {
      const group = (this.symbolsRead / GROUP_SIZE) | 0;
      check(group < tables.length);
      const symbol = tables[group].decode(reader);
      if (symbol < 0 || symbol > order.length) return symbol >= 0;
      const end = this.size + (symbol < 2 ? this.runWeight << symbol : 1);
      const byte = symbol < 2 ? order[0] : moveToFront(order, symbol - 1);
      this.runWeight = symbol < 2 ? this.runWeight * 2 : 1;
      check(end <= column.length);
      for (let i = this.size; i < end; i++) column[i] = byte;
      this.size = end;
    }
  }
}

/** Undoes the sorting and the shortening of runs, a piece at a time. */
class BlockExpander {
  crc = -1;
  remaining: number;
  private row: number;
  private previous = -1;
  private repeats = 0;

  /** Each cell has its byte, and gains the row that follows it in the upper bits. */
  constructor(
    private readonly cells: Int32Array,
    origin: number,
  ) {
    const starts = new Int32Array(257);
    for (let i = 0; i < cells.length; i++) starts[cells[i] + 1]++;
    for (let byte = 1; byte < 256; byte++) starts[byte] += starts[byte - 1];
    for (let i = 0; i < cells.length; i++) cells[starts[cells[i] & 255]++] |= i << 8;
    this.row = cells[origin] >>> 8;
    this.remaining = cells.length;
  }

  nextPiece(): Uint8Array {
    const piece = new Uint8Array(PIECE + LONGEST_RUN);
    let { row, previous, repeats, remaining, crc } = this;
    let size = 0;
    for (; remaining > 0 && size < PIECE; remaining--) {
      const cell = this.cells[row];
      const byte = cell & 255;
      row = cell >>> 8;
      if (repeats === 4) {
        for (let i = 0; i < byte; i++) piece[size++] = previous;
        repeats = 0;
      } else {
        repeats = byte === previous ? repeats + 1 : 1;
        piece[size++] = previous = byte;
      }
    }
    for (let i = 0; i < size; i++) crc = format.addToCrc(crc, piece[i]);
    Object.assign(this, { row, previous, repeats, remaining, crc });
    return piece.subarray(0, size);
  }
}

function* decodeBlock(reader: BitReader, column: Int32Array): Decoding<number> {
  const crc = yield* reader.readCrc();
  // The "randomised" blocks of bzip2 0.9.0 and earlier are not read.
  check((yield* reader.read(1)) === 0);
  const origin = yield* reader.read(24);
  const used = yield* readUsedBytes(reader);
  const columnReader = new ColumnReader(column, used, yield* readTables(reader, used.length + 2));
  while (!columnReader.readToEnd(reader)) yield null;
  check(origin < columnReader.size);
  const expander = new BlockExpander(column.subarray(0, columnReader.size), origin);
  while (expander.remaining > 0) yield expander.nextPiece();
  check(~expander.crc === crc);
  return crc;
}

export function* decodeBzip2(input: Input): Decoding {
  const reader = new BitReader(input);
  for (const byte of format.SIGNATURE) check((yield* reader.read(8)) === byte);
  const level = (yield* reader.read(8)) - format.DIGIT_ZERO;
  check(level >= 1 && level <= 9);
  const column = new Int32Array(level * format.BLOCK_UNIT);
  for (let crc = 0; ;) {
    const first = yield* reader.read(24);
    const mark = first === format.END_MARK[0] ? format.END_MARK : format.BLOCK_MARK;
    check(first === mark[0] && (yield* reader.read(24)) === mark[1]);
    if (mark === format.END_MARK) return check((yield* reader.readCrc()) === crc);
    crc = format.addToStreamCrc(crc, yield* decodeBlock(reader, column));
  }
}
