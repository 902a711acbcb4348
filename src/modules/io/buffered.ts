/**
 * The buffer behind BufferedReader, BufferedWriter and BufferedRandom.
 *
 * `input[start:end]` has been read ahead, and `output[:pending]` is yet to be written. At most one of them holds
 * anything, so the stream's position is the raw stream's, less the one and plus the other. A Task that calls the raw
 * stream runs `exclusively`; the plain paths step aside while one does.
 */
import { S_IFIFO } from "../../host/file-constants.ts";
import { ERRNO } from "../../host/errno.ts";
import { SEEK_CUR, SEEK_SET } from "../../host/file-constants.ts";
import { PyMemoryView } from "../../objects/buffer/view.ts";
import { copyRange } from "../../objects/bytes/builder.ts";
import {
  Abort,
  blockingIOErrorType,
  PyException,
  runtimeError,
  typeError,
  valueError,
  valueErrorType,
} from "../../objects/model/errors.ts";
import { defineType, typeOf, type Value } from "../../objects/model/object.ts";
import { PyBytes } from "../../objects/model/values.ts";
import { findAttr } from "../../objects/protocol/attribute.ts";
import { call, callMethod } from "../../objects/protocol/call.ts";
import { repr } from "../../objects/protocol/display.ts";
import { toSize } from "../../objects/protocol/number.ts";
import { barrier, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { waitUntil } from "../../vm/threads/blocking.ts";
import { currentScheduler } from "../../vm/threads/scheduler.ts";
import type { Transferred } from "../posix/transfer.ts";
import { nextLine, readToEnd } from "./base.ts";
import { type FileIO, fileIOType } from "./file-io.ts";
import { takesAtOnce } from "../posix/transfer.ts";
import { openFiles, type UnwrittenStream } from "./open-files.ts";
import { borrowBuffer, isWorthReusing, returnBuffer } from "./spare-buffers.ts";
import {
  bufferedIOBaseType,
  callUntilDone,
  ioError,
  isClosed,
  joinBytes,
  NativeStream,
  NO_BYTES,
  STREAM_TYPE,
  trimmed,
} from "./stream.ts";

const UNKNOWN = -1;
const NEWLINE = 10;
const HOST_CALLER = { isFinished: false };

/** What was read into a borrowed buffer. */
function bytesFrom(room: Uint8Array, count: number): PyBytes {
  if (count === room.length || !isWorthReusing(room.length)) return new PyBytes(trimmed(room, count));
  const data = copyRange(room, 0, count);
  returnBuffer(room);
  return new PyBytes(data);
}

export class Buffered extends NativeStream implements UnwrittenStream {
  /** Undefined before `__init__` and after `detach`. */
  raw: Value | undefined = undefined;
  isDetached = false;
  size = 0;
  private input: Uint8Array = NO_BYTES;
  /** The raw stream is reading into `input`, or raised while it did and may have kept a view. */
  private isFilling = false;
  private start = 0;
  private end = 0;
  private output: Uint8Array = NO_BYTES;
  private pending = 0;
  private rawPosition = UNKNOWN;
  /** The thread whose Task is under way. */
  private holder: { isFinished: boolean } | null = null;

  attach(raw: Value, size: number): void {
    this.discard();
    this.raw = raw;
    this.size = size;
    this.isDetached = false;
  }

  /** Drops both buffers. */
  discard(): void {
    if (!this.isFilling) returnBuffer(this.input);
    this.input = this.output = NO_BYTES;
    this.start = this.end = 0;
    this.rawPosition = UNKNOWN;
    this.dropOutput(this.pending);
  }

  attached(): Value {
    if (this.raw !== undefined) return this.raw;
    throw valueError(this.isDetached ? "raw stream has been detached" : "I/O operation on uninitialized object");
  }

  isClosed(): Resumable<boolean> {
    return isClosed(this.attached());
  }

  /** What was read ahead stays readable after the raw stream is closed. */
  checkOpen(operation: string): Resumable<void> {
    this.attached();
    if (this.start === this.end && wait(this.isClosed())) throw valueError(`${operation} closed file`);
  }

  /** The raw stream, if it is a FileIO whose methods nothing overrides. */
  plainFile(): FileIO | undefined {
    const { raw } = this;
    return raw !== undefined && typeOf(raw) === fileIOType && (raw as FileIO).dict?.size === 1
      ? (raw as FileIO)
      : undefined;
  }

  goesToDisk(): boolean {
    const file = this.plainFile();
    return file !== undefined && file.isRegular && file.ownsDescriptor && file.fd > 2 && this.holder === null;
  }

  flushToDisk(): void {
    if (this.goesToDisk()) barrier(() => this.exclusively(() => this.flush()));
  }

  /** Whether so much more could be written to its pipe now, without blocking. */
  fitsInPipe(extra: number): boolean {
    const file = this.plainFile();
    if (file?.kind !== S_IFIFO || !file.ownsDescriptor || file.fd <= 2 || this.holder !== null) return false;
    return takesAtOnce(file.fd, this.pending + extra);
  }

  release(): Resumable<void> {
    if (this.fitsInPipe(0)) wait(this.exclusively(() => this.flush()));
  }

  exclusively<T>(task: () => Resumable<T>): Resumable<T> {
    const scheduler = currentScheduler();
    const thread = scheduler.running ?? HOST_CALLER;
    if (this.holder === thread) throw runtimeError(`reentrant call inside ${wait(repr(this))}`);
    if (this.holder !== null) {
      const isFree = (): boolean => this.holder === null || this.holder.isFinished || scheduler.isFinalizing;
      wait(waitUntil(isFree, Infinity));
    }
    this.holder = thread;
    try {
      return wait(task());
    } finally {
      this.holder = null;
    }
  }

  // The raw stream

  private readRaw(into: Uint8Array): Resumable<Transferred> {
    const file = this.plainFile();
    const result = file
      ? wait(file.readInto(into))
      : wait(callUntilDone(this.attached(), "readinto", [PyMemoryView.over(into, false)]));
    return this.moved(result, into.length, "readinto");
  }

  private writeRaw(data: Uint8Array): Resumable<Transferred> {
    const file = this.plainFile();
    let result: Value;
    try {
      result = wait(file ? file.write(data) : callUntilDone(this.attached(), "write", [PyMemoryView.over(data, true)]));
    } catch (thrown) {
      // What a limit has refused must not be tried again by each later flush.
      if (thrown instanceof Abort) this.pending = 0;
      throw thrown;
    }
    // A file that is open for appending writes at its end, wherever it was.
    this.rawPosition = UNKNOWN;
    return this.moved(result, data.length, "write");
  }

  private moved(result: Value, most: number, method: string): Resumable<Transferred> {
    if (result === null) return null;
    let count: number;
    try {
      count = wait(toSize(result, valueErrorType));
    } catch (cause) {
      if (!(cause instanceof PyException)) throw cause;
      throw Object.assign(ioError(`raw ${method}() failed`), { cause, context: cause, suppressContext: true });
    }
    if (count < 0 || count > most) {
      throw ioError(`raw ${method}() returned invalid length ${count} (should have been between 0 and ${most})`);
    }
    if (this.rawPosition !== UNKNOWN) this.rawPosition += count;
    return count;
  }

  private locateRaw(method: "seek" | "tell", ...args: number[]): Resumable<number> {
    const position = wait(toSize(wait(callMethod(this.attached(), method, args)), valueErrorType));
    if (position < 0) throw ioError(`Raw stream returned invalid position ${position}`);
    return (this.rawPosition = position);
  }

  // Reading

  private take(count: number): Uint8Array {
    return copyRange(this.input, this.start, (this.start += count));
  }

  private takeInto(into: Uint8Array): number {
    const count = Math.min(into.length, this.end - this.start);
    into.set(this.input.subarray(this.start, (this.start += count)));
    return count;
  }

  /** Call only when nothing is left of what was read ahead. */
  private fill(): Resumable<Transferred> {
    if (this.pending > 0) wait(this.flush());
    if (this.input === NO_BYTES) this.input = borrowBuffer(this.size);
    this.start = this.end = 0;
    this.isFilling = true;
    const count = wait(this.readRaw(this.input));
    this.isFilling = false;
    this.end = count ?? 0;
    return count;
  }

  /** Reads past the buffer. Call only when nothing is left of what was read ahead. */
  private readDirectly(into: Uint8Array): Resumable<Transferred> {
    if (this.pending > 0) wait(this.flush());
    this.start = this.end = 0;
    return this.readRaw(into);
  }

  /** Resumable, like the other public methods that give a Value. */
  read(size: number): Resumable {
    if (this.holder === null && size > 0 && size <= this.end - this.start) return new PyBytes(this.take(size));
    this.attached();
    if (size < -1) throw valueError("read length must be non-negative or -1");
    wait(this.checkOpen("read of"));
    return this.exclusively(() => (size < 0 ? this.readAll() : this.readSome(size)));
  }

  private readSome(size: number): Resumable {
    const room = borrowBuffer(size);
    const count = wait(this.gather(room, false));
    return count === null ? null : bytesFrom(room, count);
  }

  private readAll(): Resumable {
    if (this.pending > 0) wait(this.flush());
    const parts = this.start < this.end ? [this.take(this.end - this.start)] : [];
    const raw = this.attached();
    this.start = this.end = 0;
    this.rawPosition = UNKNOWN;
    if (wait(findAttr(raw, "readall")) === undefined) return readToEnd(raw, parts);
    const rest = wait(callMethod(raw, "readall"));
    if (rest !== null && !(rest instanceof PyBytes)) throw typeError("readall() should return bytes");
    if (parts.length === 0) return rest;
    return new PyBytes(rest === null ? parts[0] : joinBytes([parts[0], rest.data]));
  }

  readInto(into: Uint8Array, isOnce: boolean): Resumable {
    wait(this.checkOpen("readinto of"));
    if (this.holder === null && into.length <= this.end - this.start) return this.takeInto(into);
    return this.exclusively(() => this.gather(into, isOnce));
  }

  /** Fills `into`, or stops after one raw read if `isOnce`. Null if nothing was ready. */
  private gather(into: Uint8Array, isOnce: boolean): Resumable<Transferred> {
    let filled = this.takeInto(into);
    while (filled < into.length) {
      const rest = into.subarray(filled);
      let count: Transferred;
      if (rest.length > this.size) count = wait(this.readDirectly(rest));
      else if (isOnce && filled > 0) break;
      else count = wait(this.fill()) && this.takeInto(rest);
      if (count === null && filled === 0) return null;
      if (!count) break;
      filled += count;
      if (isOnce) break;
    }
    return filled;
  }

  read1(size: number): Resumable {
    wait(this.checkOpen("read of"));
    const most = size < 0 ? this.size : size;
    if (most === 0) return new PyBytes(NO_BYTES);
    if (this.holder === null && this.start < this.end)
      return new PyBytes(this.take(Math.min(most, this.end - this.start)));
    return this.exclusively(() => this.readOnce(most));
  }

  private readOnce(most: number): Resumable {
    if (this.start < this.end) return new PyBytes(this.take(Math.min(most, this.end - this.start)));
    const room = borrowBuffer(most);
    return bytesFrom(room, wait(this.readDirectly(room)) ?? 0);
  }

  peek(): Resumable {
    if (this.start === this.end) wait(this.fill());
    return new PyBytes(this.input.slice(this.start, this.end));
  }

  /** The length of the line that was read ahead, or -1 if it goes on. */
  private lineLength(limit: number): number {
    const { input, start } = this;
    const isLimited = limit >= 0 && limit <= this.end - start;
    const stop = isLimited ? start + limit : this.end;
    for (let at = start; at < stop; at++) if (input[at] === NEWLINE) return at + 1 - start;
    return isLimited ? limit : -1;
  }

  readLine(limit: number): Resumable {
    const length = this.holder === null ? this.lineLength(limit) : -1;
    if (length > 0) return new PyBytes(this.take(length));
    wait(this.checkOpen("readline of"));
    return this.exclusively(() => this.gatherLine(limit));
  }

  private gatherLine(limit: number): Resumable {
    const parts: Uint8Array[] = [];
    for (;;) {
      const length = this.lineLength(limit);
      const part = this.take(length < 0 ? this.end - this.start : length);
      if (part.length > 0) parts.push(part);
      if (limit >= 0) limit -= part.length;
      if (length >= 0 || !wait(this.fill())) return new PyBytes(joinBytes(parts));
    }
  }

  next(): Resumable<Value | undefined> {
    const type = this.shape.type;
    if (type.isHeap || type === bufferedWriterType) return nextLine(this);
    const length = this.holder === null ? this.lineLength(-1) : -1;
    return length > 0 ? new PyBytes(this.take(length)) : lineOrEnd(wait(this.readLine(-1)));
  }

  // Writing

  private append(data: Uint8Array): void {
    if (data.length === 0) return;
    const total = this.pending + data.length;
    if (total > this.output.length) {
      const larger = new Uint8Array(Math.max(total, Math.min(this.size, Math.max(2 * total, 1024))));
      larger.set(this.output.subarray(0, this.pending));
      this.output = larger;
    }
    if (this.pending === 0) openFiles().unwritten.add(this);
    this.output.set(data, this.pending);
    this.pending = total;
  }

  /** Takes data to write later, however much is pending, so that a full disk cannot lose it. */
  keep(data: Uint8Array): Resumable<void> {
    if (this.end > 0) wait(this.rewind());
    this.append(data);
  }

  private dropOutput(count: number): void {
    if (count === 0) return;
    this.output.copyWithin(0, count, this.pending);
    if ((this.pending -= count) === 0) openFiles().unwritten.delete(this);
  }

  private fits(data: Uint8Array): boolean {
    return data.length < this.size && this.pending + data.length <= this.size;
  }

  write(data: Uint8Array): Resumable {
    if (wait(this.isClosed())) throw valueError("write to closed file");
    if (this.holder !== null || this.end > 0 || !this.fits(data)) return this.exclusively(() => this.writeSlowly(data));
    this.append(data);
    return data.length;
  }

  private writeSlowly(data: Uint8Array): Resumable {
    if (wait(this.isClosed())) throw valueError("write to closed file");
    wait(this.rewind());
    let written = 0;
    if (this.fits(data) || wait(this.drain())) {
      while (data.length - written >= this.size) {
        const count = wait(this.writeRaw(data.subarray(written)));
        if (count === null) break;
        written += count;
      }
    }
    const kept = data.subarray(written, written + Math.max(0, this.size - this.pending));
    this.append(kept);
    if (written + kept.length < data.length) throw wait(wouldBlock(written + kept.length));
    return data.length;
  }

  /** Writes what is pending. False if a non-blocking stream would not take it all. */
  private drain(): Resumable<boolean> {
    let written = 0;
    try {
      while (written < this.pending) {
        const count = wait(this.writeRaw(this.output.subarray(written, this.pending)));
        if (count === null) return false;
        written += count;
      }
      return true;
    } finally {
      this.dropOutput(written);
    }
  }

  flush(): Resumable<null> {
    if (!wait(this.drain())) throw wait(wouldBlock(0));
    return null;
  }

  // Position

  /** Gives back what was read ahead. */
  private rewind(): Resumable<void> {
    const ahead = this.end - this.start;
    if (ahead > 0) wait(this.locateRaw("seek", -ahead, SEEK_CUR));
    this.start = this.end = 0;
  }

  /** Brings the raw stream to this stream's position. */
  synchronize(): Resumable<null> {
    wait(this.flush());
    wait(this.rewind());
    return null;
  }

  tell(): Resumable<number> {
    const position = wait(this.locateRaw("tell"));
    return Math.max(0, position - (this.end - this.start) + this.pending);
  }

  seek(target: number, whence: number): Resumable<number> {
    if (this.start < this.end && (whence === SEEK_SET || whence === SEEK_CUR)) {
      const rawPosition = this.rawPosition === UNKNOWN ? wait(this.locateRaw("tell")) : this.rawPosition;
      const start = whence === SEEK_CUR ? this.start + target : target - rawPosition + this.end;
      if (start >= 0 && start <= this.end) {
        this.start = start;
        return Math.max(0, rawPosition - this.end + start);
      }
    }
    wait(this.flush());
    const position = wait(
      this.locateRaw("seek", whence === SEEK_CUR ? target - (this.end - this.start) : target, whence),
    );
    this.start = this.end = 0;
    return position;
  }

  truncate(size: Value): Resumable {
    wait(this.synchronize());
    this.rawPosition = UNKNOWN;
    return callMethod(this.attached(), "truncate", [size]);
  }
}

function lineOrEnd(line: Value): Value | undefined {
  return (line as PyBytes).data.length === 0 ? undefined : line;
}

function wouldBlock(written: number): Resumable {
  return call(blockingIOErrorType, [ERRNO.EAGAIN, "write could not complete without blocking", written]);
}

export class BufferedReader extends Buffered {}
export class BufferedWriter extends Buffered {}
export class BufferedRandom extends Buffered {}

const options = { ...STREAM_TYPE, base: bufferedIOBaseType };
export const bufferedReaderType = defineType("_io.BufferedReader", BufferedReader, options);
export const bufferedWriterType = defineType("_io.BufferedWriter", BufferedWriter, options);
export const bufferedRandomType = defineType("_io.BufferedRandom", BufferedRandom, options);
