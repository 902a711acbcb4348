/** What an unpickler reads. From a file it takes only what it needs, so that the next pickle is left whole. */
import { concatenateBytes, MAX_BYTES_LENGTH } from "../../objects/bytes/builder.ts";
import { decodeUtf8 } from "../../objects/codecs/utf8.ts";
import { eofErrorType, newError, overflowError, type PyException, valueError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import type { Str } from "../../objects/model/text.ts";
import { PyBytes } from "../../objects/model/values.ts";
import { call, call1 } from "../../objects/protocol/call.ts";
import { repr } from "../../objects/protocol/display.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { unpicklingError } from "./format.ts";

/** A damaged length must not claim more memory than the file has bytes. */
const FIRST_PIECE = 1 << 20;
const NEWLINE = 0x0a;

const scratch = new DataView(new ArrayBuffer(8));
const truncated = (): PyException => unpicklingError("pickle data was truncated");

function asBytes(result: Value): Resumable<Uint8Array> {
  if (result instanceof PyBytes) return result.data;
  throw valueError(`read() returned non-bytes object (${wait(repr(result))})`);
}

export interface File {
  read: Value;
  readline: Value;
}

export class Input {
  private at = 0;

  constructor(
    private data: Uint8Array,
    private readonly file: File | null,
  ) {}

  opcode(): Resumable<number> {
    if (this.at === this.data.length && !wait(this.refill(1))) throw newError(eofErrorType, "Ran out of input");
    return this.data[this.at++];
  }

  /** Little-endian, and unsigned. */
  number(size: number): Resumable<number> {
    wait(this.need(size));
    let value = 0;
    for (let i = size - 1; i >= 0; i--) value = value * 256 + this.data[this.at + i];
    this.at += size;
    return value;
  }

  /** A length of eight bytes. */
  longSize(): Resumable<number> {
    const size = wait(this.number(8));
    if (size >= 2 ** 63) throw overflowError("pickled data exceeds system's maximum size");
    return size;
  }

  float(): Resumable<number> {
    wait(this.need(8));
    for (let i = 0; i < 8; i++) scratch.setUint8(i, this.data[this.at++]);
    return scratch.getFloat64(0);
  }

  /** Not a copy. */
  bytes(count: number): Resumable<Uint8Array> {
    wait(this.need(count));
    return this.data.subarray(this.at, (this.at += count));
  }

  text(count: number): Resumable<Str> {
    wait(this.need(count));
    // The engine joins so few characters by copying them, which is faster than a decoder's call.
    if (count > 12) return decodeUtf8(wait(this.bytes(count)), "surrogatepass");
    const { data, at } = this;
    let text = "";
    for (let i = at; i < at + count; i++) {
      if (data[i] >= 0x80) return decodeUtf8(wait(this.bytes(count)), "surrogatepass");
      text += String.fromCharCode(data[i]);
    }
    this.at += count;
    return text;
  }

  /** Without its newline. */
  line(): Resumable<Uint8Array> {
    if (this.at === this.data.length && this.file !== null) this.take(wait(asBytes(wait(call(this.file.readline)))));
    const end = this.data.indexOf(NEWLINE, this.at);
    if (end < 0) throw truncated();
    const line = this.data.subarray(this.at, end);
    this.at = end + 1;
    return line;
  }

  /** Makes sure that so many bytes are at hand. */
  need(count: number): Resumable<void> {
    if (this.at + count <= this.data.length) return;
    if (this.file !== null && this.at < this.data.length) throw unpicklingError("pickle exhausted before end of frame");
    if (count > MAX_BYTES_LENGTH || !wait(this.refill(count))) throw truncated();
  }

  private refill(count: number): Resumable<boolean> {
    if (this.file === null) return false;
    const pieces: Uint8Array[] = [];
    for (let total = 0; total < count;) {
      const piece = wait(asBytes(wait(call1(this.file.read, Math.min(count - total, Math.max(total, FIRST_PIECE))))));
      if (piece.length === 0) return false;
      pieces.push(piece);
      total += piece.length;
    }
    this.take(pieces.length === 1 ? pieces[0] : concatenateBytes(pieces));
    return true;
  }

  private take(data: Uint8Array): void {
    this.data = data;
    this.at = 0;
  }
}
