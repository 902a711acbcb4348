/**
 * `TextIOWrapper`: text over a binary stream.
 *
 * Reading decodes a chunk at a time into `decoded`, of which `used` characters are gone. Writing gathers a chunk
 * before passing it on; text bound for UTF-8 is gathered as a string, and encoded in one go.
 */
import { SEEK_CUR, SEEK_END, SEEK_SET } from "../../host/file-constants.ts";
import { bytesOf } from "../../objects/buffer/buffer.ts";
import { encodeUtf8 } from "../../objects/codecs/utf8.ts";
import { blockingIOErrorType, newError, typeError, valueError } from "../../objects/model/errors.ts";
import { defineType, typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { mayShareManyParts } from "../../objects/model/slicing.ts";
import { pointAt, type Str, strLength } from "../../objects/model/text.ts";
import { PyBytes } from "../../objects/model/values.ts";
import { callMethod } from "../../objects/protocol/call.ts";
import { isTrue, equals, lessThan } from "../../objects/protocol/compare.ts";
import { repr } from "../../objects/protocol/display.ts";
import { toIndex, toSize } from "../../objects/protocol/number.ts";
import { barrier, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { concatenate, concatenatePair } from "../../objects/str/concatenate.ts";
import { Buffered } from "./buffered.ts";
import { bytesIOType } from "./bytes-io.ts";
import { isFileWriter } from "./dropped-writers.ts";
import { hasLineBreak, lineEnd, type Newline, substring, translateOutput } from "./newlines.ts";
import { openFiles, type UnwrittenStream } from "./open-files.ts";
import {
  callUntilDone,
  closedFile,
  ioError,
  isClosed,
  joinBytes,
  NativeStream,
  NO_BYTES,
  STREAM_TYPE,
  textIOBaseType,
  unsupported,
} from "./stream.ts";
import { current } from "../../objects/model/state.ts";
import { nextTextLine } from "./string-io.ts";
import type { Decoder, Encoder } from "./text-codec.ts";
import { packPosition, positionWithin, restoreDecoder, type Snapshot, unpackPosition } from "./text-position.ts";

export class TextWrapper extends NativeStream implements UnwrittenStream {
  /** Undefined before `__init__` and after `detach`. */
  buffer: Value | undefined = undefined;
  isDetached = false;
  encoding = "";
  errors = "";
  newline: Newline = null;
  private readonly systemNewline = current.interpreter.host.platform === "win32" ? "\r\n" : null;
  isLineBuffered = false;
  writesThrough = false;
  chunkSize = 8192;
  hasRead1 = false;
  isSeekable = false;
  /** Iteration turns this off, and with it the snapshots that `tell` needs. */
  canTell = false;
  decoder: Decoder | null = null;
  encoder: Encoder | null = null;

  /** Something has been read since the last write or seek. */
  hasRead = false;
  private decoded: Str = "";
  private used = 0;
  /** Its lines may keep all of `decoded` alive. */
  private sharesLines = false;
  private snapshot: Snapshot | null = null;

  /** Unwritten: `pendingParts`, and then `pendingText`. */
  private pendingParts: Uint8Array[] = [];
  private pendingText = "";
  private pendingSize = 0;

  attached(): Value {
    if (this.buffer !== undefined) return this.buffer;
    throw valueError(this.isDetached ? "underlying buffer has been detached" : "I/O operation on uninitialized object");
  }

  isClosed(): Resumable<boolean> {
    return isClosed(this.attached());
  }

  private checkOpen(): Resumable<void> {
    this.attached();
    if (wait(isClosed(this))) throw closedFile();
  }

  forgetInput(): void {
    this.decoded = "";
    this.used = 0;
    this.snapshot = null;
    this.hasRead = false;
  }

  // Writing

  /** Resumable, like the other public methods that give a Value. */
  write(given: Str): Resumable {
    wait(this.checkOpen());
    const { encoder } = this;
    if (encoder === null) throw unsupported("not writable");
    const text = translateOutput(given, this.newline ?? this.systemNewline);
    const wasEmpty = this.pendingSize === 0;
    if (encoder.isUtf8 && typeof text === "string") {
      this.pendingText += text;
      this.pendingSize += text.length;
    } else {
      const data = wait(encoder.encode(text));
      wait(this.encodePendingText());
      this.pendingParts.push(data);
      this.pendingSize += data.length;
    }
    // The two directions of a socket or a pair of pipes are independent, so what was read ahead there still stands.
    if (this.isSeekable && (this.hasRead || this.snapshot !== null)) {
      this.forgetInput();
      wait(this.decoder?.reset());
    }
    const endsLine = this.isLineBuffered && hasLineBreak(text);
    if (endsLine || this.writesThrough || this.pendingSize >= this.chunkSize) {
      return this.finishWrite(endsLine, strLength(given));
    }
    if (wasEmpty && this.pendingSize > 0 && typeOf(this.buffer!) !== bytesIOType) openFiles().unwritten.add(this);
    return strLength(given);
  }

  private finishWrite(flushes: boolean, count: number): Resumable {
    wait(this.passOn());
    if (flushes) wait(callMethod(this.attached(), "flush"));
    return count;
  }

  private encodePendingText(): Resumable<void> {
    if (this.pendingText !== "") this.pendingParts.push(wait(encodeUtf8(this.pendingText)));
    this.pendingText = "";
  }

  /** Removes what is unwritten, and gives it. */
  takePending(): Resumable<Uint8Array> {
    wait(this.encodePendingText());
    const data = joinBytes(this.pendingParts);
    this.pendingParts = [];
    this.pendingSize = 0;
    openFiles().unwritten.delete(this);
    return data;
  }

  /** Gives what is unwritten to the binary stream. */
  passOn(): Resumable<void> {
    if (this.pendingSize > 0) wait(callUntilDone(this.attached(), "write", [new PyBytes(wait(this.takePending()))]));
  }

  flush(): Resumable {
    wait(this.checkOpen());
    this.canTell = this.isSeekable;
    wait(this.passOn());
    return callMethod(this.attached(), "flush");
  }

  flushToDisk(): void {
    const { buffer } = this;
    if (!(buffer instanceof Buffered) || buffer.shape.type.isHeap || !buffer.goesToDisk()) return;
    barrier(() => buffer.keep(wait(this.takePending())));
    buffer.flushToDisk();
  }

  release(): Resumable<void> {
    const { buffer } = this;
    const isPipe = buffer instanceof Buffered && !buffer.shape.type.isHeap && buffer.fitsInPipe(this.pendingSize);
    if (isPipe || isFileWriter(buffer)) wait(this.passOn());
    if (isPipe) wait(buffer.release());
  }

  // Reading

  private take(count: number): Str {
    const { decoded, used } = this;
    this.used += count;
    return this.sharesLines && typeof decoded === "string"
      ? decoded.slice(used, this.used)
      : substring(decoded, used, this.used);
  }

  private get available(): number {
    return strLength(this.decoded) - this.used;
  }

  private startReading(): Resumable<Decoder> {
    wait(this.checkOpen());
    if (this.decoder === null) throw unsupported("not readable");
    if (this.pendingSize > 0) wait(this.passOn());
    return this.decoder;
  }

  /** Replaces `decoded`. False at the end of the input. */
  private readChunk(decoder: Decoder, wanted: number): Resumable<boolean> {
    const before = this.canTell ? wait(decoder.getState()) : null;
    const method = this.hasRead1 ? "read1" : "read";
    const chunk = wait(callUntilDone(this.attached(), method, [Math.max(this.chunkSize, Math.min(wanted, 1 << 24))]));
    const data = wait(inputBytes(chunk, method));
    this.decoded = wait(decoder.decode(data, data.length === 0));
    this.sharesLines = mayShareManyParts();
    this.used = 0;
    this.hasRead = true;
    if (before !== null) {
      this.snapshot = {
        flags: before.flags,
        input: before.pending.length === 0 ? data : joinBytes([before.pending, data]),
      };
    }
    return data.length > 0 || this.decoded !== "";
  }

  read(size: number): Resumable {
    if (size <= 0 || size > this.available) return size < 0 ? this.readAll() : this.readSome(size);
    wait(this.checkOpen());
    return this.take(size);
  }

  private readAll(): Resumable {
    const decoder = wait(this.startReading());
    const data = wait(inputBytes(wait(callMethod(this.attached(), "read")), "read"));
    const rest = wait(decoder.decode(data, true));
    const text = concatenatePair(this.take(this.available), rest);
    if (this.snapshot !== null) this.forgetInput();
    return text;
  }

  private readSome(size: number): Resumable {
    const decoder = wait(this.startReading());
    const parts: Str[] = [];
    for (let wanted = size; ;) {
      const count = Math.min(wanted, this.available);
      parts.push(this.take(count));
      wanted -= count;
      if (wanted === 0 || !wait(this.readChunk(decoder, wanted))) return concatenate(parts);
    }
  }

  /** The next line, if all of it has been decoded. */
  private readyLine(): Resumable<Str | undefined> {
    const end = lineEnd(this.decoded, this.used, this.newline);
    if (end < 0) return undefined;
    wait(this.checkOpen());
    return this.take(end - this.used);
  }

  readLine(limit: number): Resumable {
    return (limit < 0 ? wait(this.readyLine()) : undefined) ?? this.gatherLine(limit < 0 ? Infinity : limit);
  }

  private gatherLine(limit: number): Resumable {
    const decoder = wait(this.startReading());
    const parts: Str[] = [];
    let endsInReturn = false;
    for (let wanted = limit; wanted > 0;) {
      if (this.available === 0) {
        if (wait(this.readChunk(decoder, 0))) continue;
        this.forgetInput();
        break;
      }
      const isSplitEnding = endsInReturn && pointAt(this.decoded, this.used) === 10;
      const end = isSplitEnding ? this.used + 1 : lineEnd(this.decoded, this.used, this.newline);
      const count = Math.min(wanted, end < 0 ? this.available : end - this.used);
      parts.push(this.take(count));
      wanted -= count;
      if (end >= 0) break;
      endsInReturn = this.newline === "\r\n" && pointAt(this.decoded, this.used - 1) === 13;
    }
    return concatenate(parts);
  }

  next(): Resumable<Value | undefined> {
    this.canTell = false;
    const isExact = this.shape.type === textWrapperType;
    const ready = isExact ? wait(this.readyLine()) : undefined;
    if (ready !== undefined) return ready;
    this.attached();
    const line = wait(isExact ? this.readLine(-1) : nextTextLine(this));
    if (line !== undefined && line !== "") return line;
    this.snapshot = null;
    this.canTell = this.isSeekable;
    return undefined;
  }

  // Position

  private checkSeekable(): Resumable<void> {
    wait(this.checkOpen());
    if (!this.isSeekable) throw unsupported("underlying stream is not seekable");
  }

  tell(): Resumable {
    wait(this.checkSeekable());
    if (!this.canTell) throw ioError("telling position disabled by next() call");
    wait(this.passOn());
    wait(callMethod(this, "flush"));
    const end = wait(callMethod(this.attached(), "tell"));
    const { decoder, snapshot, used } = this;
    if (decoder === null || snapshot === null) return end;
    const guess = used === 0 ? 0 : Math.floor((used * snapshot.input.length) / strLength(this.decoded));
    const state = wait(decoder.getState());
    try {
      return packPosition(
        wait(positionWithin(decoder, snapshot, wait(toSize(end)) - snapshot.input.length, used, guess)),
      );
    } finally {
      wait(decoder.setState(state));
    }
  }

  seek(target: Value, whence: number): Resumable {
    wait(this.checkSeekable());
    if (whence !== SEEK_SET && whence !== SEEK_CUR && whence !== SEEK_END) {
      throw valueError(`invalid whence (${whence}, should be 0, 1 or 2)`);
    }
    if (whence !== SEEK_SET && !wait(equals(target, 0))) {
      throw unsupported(`can't do nonzero ${whence === SEEK_CUR ? "cur" : "end"}-relative seeks`);
    }
    const cookie = whence === SEEK_CUR ? wait(callMethod(this, "tell")) : target;
    if (wait(lessThan(cookie, 0))) throw valueError(`negative seek position ${wait(repr(cookie))}`);
    wait(callMethod(this, "flush"));
    if (whence !== SEEK_END) return this.goTo(cookie);
    this.forgetInput();
    wait(this.decoder?.reset());
    const end = wait(callMethod(this.attached(), "seek", [0, SEEK_END]));
    wait(this.encoder?.restart?.(!wait(isTrue(end))));
    return end;
  }

  private goTo(cookie: Value): Resumable {
    const { offset, flags, bytesToFeed, charactersToSkip, isFinal } = unpackPosition(wait(toIndex(cookie)));
    const { decoder } = this;
    wait(callMethod(this.attached(), "seek", [offset]));
    this.forgetInput();
    if (decoder !== null) wait(restoreDecoder(decoder, offset, flags));
    this.snapshot = { flags, input: NO_BYTES };
    if (charactersToSkip > 0 && decoder !== null) {
      this.snapshot.input = wait(inputBytes(wait(callMethod(this.attached(), "read", [bytesToFeed])), "read"));
      this.decoded = wait(decoder.decode(this.snapshot.input, isFinal));
      this.hasRead = true;
      if (strLength(this.decoded) < charactersToSkip) throw ioError("can't restore logical file position");
      this.used = charactersToSkip;
    }
    wait(this.encoder?.restart?.(offset === 0 && flags === 0n));
    return cookie;
  }
}
export const textWrapperType = defineType("_io.TextIOWrapper", TextWrapper, { ...STREAM_TYPE, base: textIOBaseType });

function inputBytes(chunk: Value, method: string): Resumable<Uint8Array> {
  if (chunk instanceof PyBytes) return chunk.data;
  if (chunk === null) throw newError(blockingIOErrorType, "Read returned None.");
  const data = wait(bytesOf(chunk));
  if (data !== undefined) return data.slice();
  throw typeError(`underlying ${method}() should have returned a bytes-like object, not '${typeName(chunk)}'`);
}
