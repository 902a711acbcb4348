/** Where a pickler writes: a buffer, cut into frames from protocol 4 on, and passed to the file a frame at a time. */
import { allocateBytes, copyRange, MAX_BYTES_LENGTH, newBytes } from "../../objects/bytes/builder.ts";
import type { Value } from "../../objects/model/object.ts";
import { call1 } from "../../objects/protocol/call.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { Op } from "./format.ts";

const FRAME_TARGET = 1 << 16;
const FRAME_HEADER = 9;
const SMALLEST_FRAME = 4;

const scratch = new DataView(new ArrayBuffer(8));

export class Output {
  private data = allocateBytes(64);
  private length = 0;
  /** Where the open frame's header will go, or -1. */
  private frame = -1;

  /** `write` is None if the whole pickle is wanted as bytes. */
  constructor(private readonly write: Value) {}

  byte(byte: number): void {
    if (this.length === this.data.length) this.reserve(1);
    this.data[this.length++] = byte;
  }

  /** An opcode, and a little-endian number of `size` bytes. */
  counted(op: Op, value: number, size: number): void {
    this.reserve(size + 1);
    this.place(this.length, op, value, size);
    this.length += size + 1;
  }

  float(value: number): void {
    scratch.setFloat64(0, value);
    this.byte(Op.BinFloat);
    for (let i = 0; i < 8; i++) this.byte(scratch.getUint8(i));
  }

  latin1(text: string): void {
    this.reserve(text.length);
    for (let i = 0; i < text.length; i++) this.data[this.length++] = text.charCodeAt(i);
  }

  bytes(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.data.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** An opcode, a length and that many bytes. A long run goes outside any frame, and is not copied for a file. */
  payload(op: Op, size: number, bytes: Uint8Array, owner?: Value): Resumable<void> {
    const isLong = bytes.length >= FRAME_TARGET;
    const reopens = isLong && this.frame >= 0;
    if (reopens) this.closeFrame();
    this.counted(op, bytes.length, size);
    if (isLong && this.write !== null) {
      wait(this.flush());
      wait(call1(this.write, owner ?? newBytes(bytes)));
    } else this.bytes(bytes);
    if (reopens) this.openFrame();
  }

  openFrame(): void {
    this.reserve(FRAME_HEADER);
    this.frame = this.length;
    this.length += FRAME_HEADER;
  }

  /** Between two objects, a frame may end. */
  boundary(): Resumable<void> {
    if (this.frame < 0 || this.length - this.frame - FRAME_HEADER < FRAME_TARGET) return;
    this.closeFrame();
    if (this.write !== null) wait(this.flush());
    this.openFrame();
  }

  /** The pickle, unless it goes to a file. */
  finish(): Resumable {
    if (this.frame >= 0) this.closeFrame();
    if (this.write === null) return newBytes(copyRange(this.data, 0, this.length));
    wait(this.flush());
    return null;
  }

  private closeFrame(): void {
    const { frame } = this;
    const size = this.length - frame - FRAME_HEADER;
    if (size >= SMALLEST_FRAME) this.place(frame, Op.Frame, size, 8);
    else {
      this.data.copyWithin(frame, frame + FRAME_HEADER, this.length);
      this.length -= FRAME_HEADER;
    }
    this.frame = -1;
  }

  private flush(): Resumable<void> {
    const bytes = newBytes(copyRange(this.data, 0, this.length));
    this.length = 0;
    wait(call1(this.write, bytes));
  }

  private place(at: number, op: Op, value: number, size: number): void {
    this.data[at] = op;
    for (let i = 0; i < size; i++) this.data[at + 1 + i] = i < 4 ? value >> (8 * i) : 0;
  }

  private reserve(count: number): void {
    const needed = this.length + count;
    if (needed <= this.data.length) return;
    const grown = allocateBytes(Math.max(needed, Math.min(4 * this.data.length, 2 * needed + 4096, MAX_BYTES_LENGTH)));
    grown.set(this.data);
    this.data = grown;
  }
}
