/**
 * Writing LZMA and LZMA2. Matches are found through hash chains, and one is put off if the next byte starts a better
 * one. The output does not depend on how the input is cut up, because a symbol waits until it can see far enough.
 */
import type { Encoder, Sink } from "../coders.ts";
import { LONGEST_MATCH, type LzmaProperties, Model, packProperties, SHORTEST_MATCH } from "./model.ts";
import { SymbolWriter } from "./symbol-writer.ts";
import { Window } from "./window.ts";

export interface LzmaOptions extends LzmaProperties {
  dictionarySize: number;
  /** A match this long ends the search. */
  niceLength: number;
  /** How many earlier places are tried for a match. */
  depth: number;
}

/** The chains take four bytes for each byte in reach. */
const FARTHEST_REACH = 1 << 23;
const HASH_BITS = 18;
const HASHED_BYTES = 4;
const LOOKAHEAD = LONGEST_MATCH + HASHED_BYTES + 1;
const PIECE = 1 << 16;
const LARGEST_CHUNK = 1 << 21;
const LARGEST_PACKED_CHUNK = 1 << 16;

/** Roughly how many bits a match saves over literals. */
function worth(length: number, distance: number): number {
  return 5 * length - (32 - Math.clz32(distance)) - 7;
}

abstract class MatchingEncoder implements Encoder {
  protected readonly window: Window;
  protected writer: SymbolWriter;
  /** In the stream: the next byte to encode, and the next to enter the chains. */
  protected position = 0;
  private hashed = 0;
  private readonly reach: number;
  /** Positions, modulo 2**32. A wrong one does no harm, since bytes are always compared. */
  private readonly heads = new Int32Array(1 << HASH_BITS);
  private chains = new Int32Array(PIECE);
  /** The best match at `searched`. */
  private searched = -1;
  private length = 0;
  private distance = 0;

  constructor(
    protected readonly options: LzmaOptions,
    protected readonly sink: Sink,
  ) {
    this.reach = Math.min(options.dictionarySize, FARTHEST_REACH);
    this.window = new Window(Math.max(this.reach, 2 * LARGEST_PACKED_CHUNK));
    this.writer = new SymbolWriter(new Model(options));
  }

  protected abstract afterSymbol(): void;
  protected abstract end(): void;

  write(data: Uint8Array): void {
    for (let at = 0; at < data.length; at += PIECE) {
      this.window.append(data.subarray(at, at + PIECE), LOOKAHEAD);
      this.encodeAllBut(LOOKAHEAD);
    }
  }

  finish(): void {
    this.encodeAllBut(0);
    this.end();
  }

  private encodeAllBut(count: number): void {
    const total = this.window.dropped + this.window.end;
    while (this.chains.length < Math.min(total, this.reach)) {
      const grown = new Int32Array(this.chains.length * 2);
      grown.set(this.chains);
      this.chains = grown;
    }
    while (this.position < total - count) {
      this.position += this.encodeSymbol(this.position);
      this.afterSymbol();
    }
  }

  /** Gives the number of bytes that the symbol stands for. */
  private encodeSymbol(position: number): number {
    const { writer, window } = this;
    const at = position - window.dropped;
    let [repeatIndex, repeatLength] = [0, 0];
    for (let i = 0; i < 4; i++) {
      const length = this.matchLength(at, writer.model.recent[i]);
      if (length <= repeatLength) continue;
      repeatIndex = i;
      repeatLength = length;
    }
    this.search(position);
    const { length, distance } = this;
    const matchWorth = length === 0 ? 0 : worth(length, distance);
    const repeatWorth = repeatLength < SHORTEST_MATCH ? 0 : worth(repeatLength, 0);
    const best = Math.max(matchWorth, repeatWorth);
    if (best === 0 || (Math.max(length, repeatLength) < this.options.niceLength && this.isBetterNext(position, best))) {
      writer.writeLiteral(position, window.data, at);
      return 1;
    }
    if (repeatWorth === best) writer.writeRepeat(position, repeatLength, repeatIndex);
    else writer.writeMatch(position, length, distance);
    return repeatWorth === best ? repeatLength : length;
  }

  private isBetterNext(position: number, worthNow: number): boolean {
    this.search(position + 1);
    if (this.length > 0 && worth(this.length, this.distance) > worthNow + 2) return true;
    const repeated = this.matchLength(position + 1 - this.window.dropped, this.writer.model.recent[0]);
    return worth(repeated, 0) > worthNow + 2;
  }

  private matchLength(at: number, distance: number): number {
    const { data, end } = this.window;
    const limit = distance < at ? Math.min(LONGEST_MATCH, end - at) : 0;
    let length = 0;
    while (length < limit && data[at + length] === data[at + length - distance - 1]) length++;
    return length;
  }

  private search(position: number): void {
    if (this.searched === position) return;
    this.searched = position;
    this.length = 0;
    const { chains, heads } = this;
    const { data, end, dropped } = this.window;
    const at = position - dropped;
    if (at + HASHED_BYTES > end) return;
    const mask = chains.length - 1;
    for (let i = this.hashed - dropped, place = this.hashed | 0; i <= at; i++, place = (place + 1) | 0) {
      const word = data[i] | (data[i + 1] << 8) | (data[i + 2] << 16) | (data[i + 3] << 24);
      const hash = Math.imul(word, 0x9e3779b1) >>> (32 - HASH_BITS);
      chains[place & mask] = heads[hash];
      heads[hash] = place;
    }
    this.hashed = position + 1;
    const farthest = Math.min(at, this.reach - 1);
    const enough = Math.min(this.options.niceLength, end - at);
    let bestWorth = 0;
    for (let tries = this.options.depth, place = position | 0, nearer = -1; tries > 0; tries--) {
      place = chains[place & mask];
      const distance = ((position | 0) - place - 1) | 0;
      if (distance <= nearer || distance >= farthest) return;
      nearer = distance;
      if (data[at + this.length] !== data[at + this.length - distance - 1]) continue;
      const length = this.matchLength(at, distance);
      if (length < SHORTEST_MATCH || worth(length, distance) <= bestWorth) continue;
      bestWorth = worth(length, distance);
      this.length = length;
      this.distance = distance;
      if (length >= enough) return;
    }
  }
}

export class LzmaEncoder extends MatchingEncoder {
  protected afterSymbol(): void {
    if (this.writer.size >= PIECE) this.sink(this.writer.takeBytes());
  }

  protected end(): void {
    this.writer.writeMatch(this.position, SHORTEST_MATCH, -1);
    this.sink(this.writer.finish());
  }
}

/** See `decodeLzma2` for the chunks' headers. */
export class Lzma2Encoder extends MatchingEncoder {
  private chunkStart = 0;
  /** How much the next packed chunk must start afresh, from 0 to 3. */
  private reset = 3;

  protected afterSymbol(): void {
    const isFull = this.position - this.chunkStart > LARGEST_CHUNK - LONGEST_MATCH;
    if (isFull || this.writer.size > LARGEST_PACKED_CHUNK - 64) this.endChunk();
  }

  protected end(): void {
    if (this.position > this.chunkStart) this.endChunk();
    this.sink(Uint8Array.of(0));
  }

  private endChunk(): void {
    const { window, reset, options } = this;
    const packed = this.writer.finish();
    const last = this.position - this.chunkStart - 1;
    if (packed.length <= last) {
      const header = [0x80 | (reset << 5) | (last >> 16), last >> 8, last, (packed.length - 1) >> 8, packed.length - 1];
      this.sink(Uint8Array.from(reset >= 2 ? [...header, packProperties(options)] : header));
      this.sink(packed);
      this.reset = 0;
      this.writer = new SymbolWriter(this.writer.model);
    } else {
      this.sink(Uint8Array.of(reset === 3 ? 1 : 2, last >> 8, last));
      this.sink(window.data.slice(this.chunkStart - window.dropped, this.position - window.dropped));
      this.reset = reset >= 2 ? 2 : 1;
      this.writer = new SymbolWriter(new Model(options));
    }
    this.chunkStart = this.position;
  }
}
