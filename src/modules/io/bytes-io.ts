/** `BytesIO`: a binary stream in memory. It shares a bytes object's data until it has to change it. */
import { allocateBytes, copyRange } from "../../objects/bytes/builder.ts";
import { declareBuffer, PyExporter, requireBytes } from "../../objects/buffer/buffer.ts";
import { viewOf } from "../../objects/buffer/view.ts";
import { overflowError, typeError, valueError } from "../../objects/model/errors.ts";
import { declareMembers, defineType, type PyType, typeName, type Value, withType } from "../../objects/model/object.ts";
import { fromBigInt, newTuple, PyBytes, PyList, PyTuple } from "../../objects/model/values.ts";
import { iterate } from "../../objects/protocol/iteration.ts";
import { intValue, toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { lineOrStop } from "./base.ts";
import {
  bufferedIOBaseType,
  closedFile,
  NativeStream,
  NO_BYTES,
  restoreAttributes,
  STREAM_TYPE,
  toLimit,
} from "./stream.ts";

/** The contents, which `getbuffer` exports. Bytes past `length` are zero. */
class Contents extends PyExporter {
  data: Uint8Array = NO_BYTES;
  length = 0;
  /** A bytes object has `data` too. */
  isShared = false;

  bytes(): Uint8Array {
    this.reserve(this.length);
    return this.data.subarray(0, this.length);
  }

  /** Makes `data` its own, and at least this long. */
  reserve(length: number): void {
    if (length <= this.data.length && !this.isShared) return;
    const grown = allocateBytes(
      length > this.length ? Math.max(length, this.length + (this.length >> 1), 64) : this.length,
    );
    grown.set(this.data.subarray(0, this.length));
    this.data = grown;
    this.isShared = false;
  }

  replace(data: Uint8Array, isShared: boolean): void {
    this.beforeResize();
    this.data = data;
    this.length = data.length;
    this.isShared = isShared;
  }
}
const contentsType = defineType("_io._BytesIOBuffer", Contents);
declareMembers(contentsType, (t) => declareBuffer(t));

export class BytesIO extends NativeStream {
  readonly contents = new Contents();
  position = 0;
  closed = false;

  isClosed(): boolean {
    return this.closed;
  }

  open(): Contents {
    if (this.closed) throw closedFile();
    return this.contents;
  }

  /** How many bytes a read of `limit` would give. */
  private available(limit: number): number {
    const rest = Math.max(0, this.open().length - this.position);
    return limit < 0 ? rest : Math.min(limit, rest);
  }

  read(limit: number): PyBytes {
    const count = this.available(limit);
    const { data, isShared } = this.contents;
    const start = this.position;
    this.position += count;
    return new PyBytes(isShared && count === data.length ? data : copyRange(data, start, start + count));
  }

  readLine(limit: number): PyBytes {
    const { data } = this.contents;
    const stop = this.position + this.available(limit);
    let end = this.position;
    while (end < stop && data[end++] !== 10);
    return this.read(end - this.position);
  }

  readInto(into: Uint8Array): number {
    const count = this.available(into.length);
    into.set(this.contents.data.subarray(this.position, (this.position += count)));
    return count;
  }

  write(data: Uint8Array): number {
    const contents = this.open();
    const end = this.position + data.length;
    if (contents.pins > 0 || (end > contents.length && data.length > 0)) contents.beforeResize();
    if (data.length === 0) return 0;
    if (end >= 2 ** 63) throw overflowError("new buffer size too large");
    contents.reserve(end);
    contents.data.set(data, this.position);
    contents.length = Math.max(contents.length, (this.position = end));
    return data.length;
  }

  next(): Value | undefined {
    const line = this.readLine(-1);
    return line.data.length === 0 ? undefined : line;
  }
}
export const bytesIOType = defineType("_io.BytesIO", BytesIO, { ...STREAM_TYPE, base: bufferedIOBaseType });

/** A position as an int. One that was seeked far past the end may have been rounded up to 2**63. */
export function positionValue(position: number): Value {
  if (position <= Number.MAX_SAFE_INTEGER) return position;
  return fromBigInt(position >= 2 ** 63 ? 2n ** 63n - 1n : BigInt(position));
}

function reset(self: BytesIO, initial: Value): Resumable<void> {
  if (initial instanceof PyBytes) self.contents.replace(initial.data, true);
  else self.contents.replace(initial === null ? NO_BYTES : wait(requireBytes(initial)).slice(), false);
  self.position = 0;
  self.closed = false;
}

function getValue(self: BytesIO): PyBytes {
  const { data, length, isShared } = self.open();
  return new PyBytes(isShared ? data : data.slice(0, length));
}

function seek(self: BytesIO, offset: number, whence: number): Value {
  const { length } = self.open();
  if (offset < 0 && whence === 0) throw valueError(`negative seek value ${offset}`);
  if (whence < 0 || whence > 2) throw valueError(`invalid whence (${whence}, should be 0, 1 or 2)`);
  const origin = whence === 0 ? 0 : whence === 1 ? self.position : length;
  if (origin > 0 && origin + offset >= 2 ** 63 && offset > 0) throw overflowError("new position too large");
  return positionValue((self.position = Math.max(0, origin + offset)));
}

function truncate(self: BytesIO, size: Value): Resumable {
  const length = size === null ? self.position : wait(toLimit(size));
  const contents = self.open();
  if (contents.pins > 0) contents.beforeResize();
  if (length < 0) throw valueError(`negative size value ${length}`);
  if (length < contents.length) contents.replace(contents.data.slice(0, length), false);
  return positionValue(length);
}

function readLines(self: BytesIO, size: Value): Resumable {
  self.open();
  if (size !== null && intValue(size) === undefined)
    throw typeError(`integer argument expected, got '${typeName(size)}'`);
  const hint = wait(toLimit(size));
  const start = self.position;
  const lines: Value[] = [];
  for (let line; (hint <= 0 || self.position - start < hint) && (line = self.next()) !== undefined;) lines.push(line);
  return new PyList(lines);
}

function setState(self: BytesIO, state: Value): Resumable<void> {
  if (!(state instanceof PyTuple) || state.items.length < 3) {
    throw typeError(`${typeName(self)}.__setstate__ argument should be 3-tuple, got ${typeName(state)}`);
  }
  const [initial, position, attributes] = state.items;
  self.open();
  wait(requireBytes(initial));
  wait(reset(self, initial));
  if (intValue(position) === undefined)
    throw typeError(`second item of state must be an integer, not ${typeName(position)}`);
  if (wait(toSize(position)) < 0) throw valueError("position value cannot be negative");
  self.position = wait(toSize(position));
  restoreAttributes(self, attributes, "third");
}

declareMembers(bytesIOType, (t) => {
  t.doc("A binary stream in memory.");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) => withType(new BytesIO(), cls));
  t.method("__init__(self, initial_bytes=b'')", reset);
  for (const name of ["readable", "writable", "seekable"])
    t.method(`${name}(self, /)`, (self: BytesIO) => (self.open(), true));
  t.method("isatty(self, /)", (self: BytesIO) => (self.open(), false));
  t.method("flush(self, /)", (self: BytesIO) => void self.open());
  t.method("close(self, /)", (self: BytesIO) => {
    self.contents.replace(NO_BYTES, false);
    self.closed = true;
  });
  t.property("closed", (self: BytesIO) => self.closed);
  t.method("tell(self, /)", (self: BytesIO) => (self.open(), positionValue(self.position)));
  t.method("seek(self, pos: size, whence: int32 = 0, /)", seek);
  t.method("truncate(self, size=None, /)", truncate);
  for (const name of ["read", "read1"]) {
    t.method(`${name}(self, size: limit = -1, /)`, (self: BytesIO, limit: number) => self.read(limit));
  }
  t.method("readline(self, size: limit = -1, /)", (self: BytesIO, limit: number) => self.readLine(limit));
  t.method("readlines(self, size=None, /)", readLines);
  t.method("readinto(self, buffer: writable, /)", (self: BytesIO, into: Uint8Array) => self.readInto(into));
  t.method("write(self, b: buffer, /)", (self: BytesIO, data: Uint8Array) => self.write(data));
  t.method("writelines(self, lines, /)", (self: BytesIO, lines: Value) => {
    self.open();
    const iterator = wait(iterate(lines));
    for (let line; (line = wait(iterator.next())) !== undefined;) self.write(wait(requireBytes(line)));
  });
  t.method("getvalue(self, /)", getValue);
  t.method("getbuffer(self, /)", (self: BytesIO) => viewOf(self.open()));
  t.method("__iter__(self, /)", (self: Value) => self);
  t.method("__next__(self, /)", (self: BytesIO) => lineOrStop(self.next()));
  t.method("__getstate__(self, /)", (self: BytesIO) =>
    newTuple([getValue(self), positionValue(self.position), self.dict?.copy() ?? null]),
  );
  t.method("__setstate__(self, state, /)", setState);
});
