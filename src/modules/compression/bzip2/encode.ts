/** Writing the bzip2 format. */
import { BytesBuilder } from "../../../objects/bytes/builder.ts";
import type { Encoder, Sink } from "../coders.ts";
import * as format from "./format.ts";
import { sortRotations } from "./rotations.ts";

const { GROUP_SIZE, moveToFront } = format;
const REFINEMENTS = 4;
/** A little under the format's limit, for the sake of old readers. */
const LONGEST_CODE_WRITTEN = 17;
const BLOCK_MARGIN = 20;

class BitWriter {
  private bytes = new BytesBuilder();
  private bits = 0;
  count = 0;

  /** At most 24 bits. */
  write(width: number, value: number): void {
    this.bits = (this.bits << width) | value;
    for (this.count += width; this.count >= 8;) this.bytes.addByte(this.bits >>> (this.count -= 8));
  }

  writeMark(mark: number[], crc: number): void {
    for (const half of mark) this.write(24, half);
    this.write(16, crc >>> 16);
    this.write(16, crc & 0xffff);
  }

  takeBytes(): Uint8Array {
    const bytes = this.bytes.finish();
    this.bytes = new BytesBuilder();
    return bytes;
  }
}

/** Move-to-front, with each run of zeros as a number in the digits 1 and 2, and then the end symbol. */
function toSymbols(column: Uint8Array, used: Uint8Array): Uint16Array {
  const order = used.slice();
  const symbols = new Uint16Array(column.length + 1);
  let count = 0;
  for (let i = 0; i < column.length;) {
    let run = 0;
    for (; i < column.length && column[i] === order[0]; i++) run++;
    for (; run > 0; run = (run - 1) >> 1) symbols[count++] = (run - 1) & 1;
    if (i === column.length) break;
    let index = 1;
    while (order[index] !== column[i]) index++;
    moveToFront(order, index);
    symbols[count++] = index + 1;
    i++;
  }
  symbols[count++] = used.length + 1;
  return symbols.subarray(0, count);
}

/** Huffman's lengths, with the counts flattened until no code is too long. */
function codeLengths(counts: Int32Array): Uint8Array {
  const lengths = new Uint8Array(counts.length);
  const trees = Array.from(counts, (count, symbol) => ({ weight: Math.max(count, 1), symbols: [symbol] }));
  trees.sort((a, b) => b.weight - a.weight);
  while (trees.length > 1) {
    const [a, b] = trees.splice(-2);
    const joined = { weight: a.weight + b.weight, symbols: a.symbols.concat(b.symbols) };
    for (const symbol of joined.symbols) lengths[symbol]++;
    trees.splice(trees.findLastIndex((tree) => tree.weight > joined.weight) + 1, 0, joined);
  }
  return Math.max(...lengths) <= LONGEST_CODE_WRITTEN ? lengths : codeLengths(counts.map((count) => count >> 1));
}

function canonicalCodes(lengths: Uint8Array): Int32Array {
  const codes = new Int32Array(lengths.length);
  for (let length = 1, code = 0; length <= LONGEST_CODE_WRITTEN; length++, code <<= 1) {
    for (let symbol = 0; symbol < lengths.length; symbol++) if (lengths[symbol] === length) codes[symbol] = code++;
  }
  return codes;
}

function cheapestTable(tables: Uint8Array[], symbols: Uint16Array, start: number, end: number): number {
  let [best, lowest] = [0, 1 << 20];
  for (let table = 0; table < tables.length; table++) {
    const lengths = tables[table];
    let cost = 0;
    for (let i = start; i < end; i++) cost += lengths[symbols[i]];
    if (cost >= lowest) continue;
    best = table;
    lowest = cost;
  }
  return best;
}

/** Each table starts by favouring an equal share of the symbols, and is then fitted to the groups that choose it. */
function chooseTables(symbols: Uint16Array, symbolCount: number): { tables: Uint8Array[]; selectors: Uint8Array } {
  const tableCount = Math.min(format.MOST_TABLES, 2 + Math.floor(symbols.length / 600));
  const totals = new Int32Array(symbolCount);
  for (let i = 0; i < symbols.length; i++) totals[symbols[i]]++;
  let tables: Uint8Array[] = Array.from({ length: tableCount }, () => new Uint8Array(symbolCount).fill(1));
  for (let symbol = 0, table = 0, seen = 0; symbol < symbolCount; symbol++) {
    tables[table][symbol] = 0;
    seen += totals[symbol];
    if (table < tableCount - 1 && seen * tableCount >= symbols.length * (table + 1)) table++;
  }
  const selectors = new Uint8Array(Math.ceil(symbols.length / GROUP_SIZE));
  for (let round = 0; round < REFINEMENTS; round++) {
    const counts = tables.map(() => new Int32Array(symbolCount));
    for (let group = 0; group < selectors.length; group++) {
      const end = Math.min(symbols.length, (group + 1) * GROUP_SIZE);
      const chosen = counts[(selectors[group] = cheapestTable(tables, symbols, group * GROUP_SIZE, end))];
      for (let i = group * GROUP_SIZE; i < end; i++) chosen[symbols[i]]++;
    }
    tables = counts.map(codeLengths);
  }
  return { tables, selectors };
}

function writeUsedBytes(out: BitWriter, block: Uint8Array): Uint8Array {
  const rows = new Uint16Array(16);
  for (let i = 0; i < block.length; i++) rows[block[i] >> 4] |= 0x8000 >> (block[i] & 15);
  for (const row of rows) out.write(1, Number(row !== 0));
  for (const row of rows) if (row !== 0) out.write(16, row);
  return format.firstNumbers(256).filter((byte) => rows[byte >> 4] & (0x8000 >> (byte & 15)));
}

function writeBlock(out: BitWriter, block: Uint8Array): void {
  const { column, origin } = sortRotations(block);
  out.write(1, 0);
  out.write(24, origin);
  const used = writeUsedBytes(out, block);
  const symbols = toSymbols(column, used);
  const { tables, selectors } = chooseTables(symbols, used.length + 2);
  out.write(3, tables.length);
  out.write(15, selectors.length);
  const order = format.firstNumbers(tables.length);
  for (const selector of selectors) {
    const index = order.indexOf(selector);
    moveToFront(order, index);
    out.write(index + 1, (2 << index) - 2);
  }
  for (const lengths of tables) {
    let written = lengths[0];
    out.write(5, written);
    for (const length of lengths) {
      for (; written !== length; written += Math.sign(length - written)) out.write(2, written < length ? 2 : 3);
      out.write(1, 0);
    }
  }
  const codes = tables.map(canonicalCodes);
  for (let i = 0; i < symbols.length; i++) {
    const table = selectors[(i / GROUP_SIZE) | 0];
    out.write(tables[table][symbols[i]], codes[table][symbols[i]]);
  }
}

export class Bzip2Encoder implements Encoder {
  private readonly out = new BitWriter();
  private readonly block: Uint8Array;
  private size = 0;
  private blockCrc = -1;
  private streamCrc = 0;
  private previous = -1;
  /** From the fourth byte of a run, the block's last byte is the count of those that follow. */
  private repeats = 0;

  constructor(
    level: number,
    private readonly sink: Sink,
  ) {
    this.block = new Uint8Array(level * format.BLOCK_UNIT);
    for (const byte of [...format.SIGNATURE, format.DIGIT_ZERO + level]) this.out.write(8, byte);
  }

  write(data: Uint8Array): void {
    const { block } = this;
    for (let i = 0; i < data.length; i++) {
      const byte = data[i];
      this.blockCrc = format.addToCrc(this.blockCrc, byte);
      this.repeats = byte === this.previous && this.repeats < 255 ? this.repeats + 1 : 1;
      this.previous = byte;
      if (this.repeats > 4) block[this.size - 1]++;
      else block[this.size++] = byte;
      if (this.repeats === 4) block[this.size++] = 0;
      if (this.size >= block.length - BLOCK_MARGIN) this.endBlock();
    }
  }

  finish(): void {
    if (this.size > 0) this.endBlock();
    this.out.writeMark(format.END_MARK, this.streamCrc);
    this.out.write(-this.out.count & 7, 0);
    this.sink(this.out.takeBytes());
  }

  private endBlock(): void {
    this.out.writeMark(format.BLOCK_MARK, ~this.blockCrc);
    writeBlock(this.out, this.block.subarray(0, this.size));
    this.sink(this.out.takeBytes());
    this.streamCrc = format.addToStreamCrc(this.streamCrc, ~this.blockCrc);
    this.size = 0;
    this.blockCrc = this.previous = -1;
  }
}
