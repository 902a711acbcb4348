/** `FileIO`: a descriptor as a raw stream. */
import { allocateBytes } from "../../objects/bytes/builder.ts";
import * as flag from "../../host/file-constants.ts";
import { type FileStatus, HostError } from "../../host/host.ts";
import { Readiness } from "../../host/waiter.ts";
import { PyException, resourceWarningType, runtimeError, typeError, valueError } from "../../objects/model/errors.ts";
import { declareMembers, defineType, type PyType, typeName, type Value, withType } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { PyBytes } from "../../objects/model/values.ts";
import { converterNamed } from "../../objects/native/converters.ts";
import { findAttr, setAttr } from "../../objects/protocol/attribute.ts";
import { call } from "../../objects/protocol/call.ts";
import { guardRepr, repr } from "../../objects/protocol/display.ts";
import { hasIndex, intValue, toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { waitForDescriptor } from "../../vm/threads/blocking.ts";
import { hostCall, osError } from "../posix/errors.ts";
import { files, toHostText, warnIfBoolDescriptor } from "../posix/paths.ts";
import { readDescriptor, type Transferred, writeDescriptor } from "../posix/transfer.ts";
import { flushAndMarkClosed, nextLine } from "./base.ts";
import { finishDroppedWriters } from "./dropped-writers.ts";
import { despiteDropped, disownDescriptor, flushFilesToDisk, ownDescriptor } from "./open-files.ts";
import {
  DEFAULT_BUFFER_SIZE,
  joinBytes,
  NativeStream,
  rawIOBaseType,
  refusePickling,
  STREAM_TYPE,
  thenAlways,
  trimmed,
  unsupported,
} from "./stream.ts";

export class FileIO extends NativeStream {
  fd = -1;
  /** The letter of its mode: r, w, x or a. */
  purpose = "w";
  isReadable = false;
  isWritable = false;
  ownsDescriptor = true;
  /** Its kind of file, as in `st_mode`. */
  kind = 0;
  blockSize = DEFAULT_BUFFER_SIZE;
  isSeekable: boolean | undefined = undefined;
  /** Node, or a parent process, may leave a standard stream non-blocking. Output must not be lost for that. */
  waitsWhenFull = false;

  get isRegular(): boolean {
    return this.kind === flag.S_IFREG;
  }

  get mode(): string {
    return `${this.purpose}b${this.isReadable && this.isWritable ? "+" : ""}`;
  }

  isClosed(): boolean {
    return this.fd < 0;
  }

  next(): Resumable<Value | undefined> {
    return nextLine(this);
  }

  descriptor(): number {
    if (this.fd < 0) throw valueError("I/O operation on closed file");
    return this.fd;
  }

  readInto(into: Uint8Array): Resumable<Transferred> {
    return readDescriptor(this.readableDescriptor(), into, this.kind);
  }

  /** Resumable, unless the file is regular. */
  write(data: Uint8Array): Resumable<Transferred> {
    const fd = this.writableDescriptor();
    for (;;) {
      const count = wait(writeDescriptor(fd, data, this.kind));
      if (count !== null || !this.waitsWhenFull) return count;
      wait(waitForDescriptor(fd, Readiness.Write));
    }
  }

  seek(offset: number, whence: number): number {
    const fd = this.descriptor();
    return hostCall(() => files().seek(fd, offset, whence));
  }

  readableDescriptor(): number {
    this.descriptor();
    if (!this.isReadable) throw unsupported("File not open for reading");
    return this.fd;
  }

  writableDescriptor(): number {
    this.descriptor();
    if (!this.isWritable) throw unsupported("File not open for writing");
    return this.fd;
  }
}
export const fileIOType = defineType("_io.FileIO", FileIO, { ...STREAM_TYPE, base: rawIOBaseType });

const PURPOSE_FLAGS: Record<string, number> = {
  r: 0,
  w: flag.O_CREAT | flag.O_TRUNC,
  x: flag.O_CREAT | flag.O_EXCL,
  a: flag.O_CREAT | flag.O_APPEND,
};

/** Sets what the file is open for, and gives the flags for that. */
function applyMode(file: FileIO, mode: string): number {
  if (/[^rwxab+]/.test(mode)) throw valueError(`invalid mode: ${mode}`);
  const purpose = mode.replaceAll("b", "").replace("+", "");
  if (purpose.length !== 1 || purpose === "+") {
    throw valueError("Must have exactly one of create/read/write/append mode and at most one plus");
  }
  const updates = mode.includes("+");
  file.purpose = purpose;
  file.isReadable = updates || purpose === "r";
  file.isWritable = updates || purpose !== "r";
  const access = updates ? flag.O_RDWR : file.isReadable ? flag.O_RDONLY : flag.O_WRONLY;
  return access | PURPOSE_FLAGS[purpose] | flag.O_CLOEXEC;
}

/** Opens a path, making room among the descriptors if need be. */
export function openPath(path: string, flags: number, mode: number, filename: Value): Resumable<number> {
  flushFilesToDisk();
  wait(finishDroppedWriters(path));
  return despiteDropped(() => hostCall(() => files().open(path, flags, mode), filename));
}

function descriptorFromOpener(opener: Value, name: Value, flags: number): Resumable<number> {
  const fd = intValue(wait(call(opener, [name, flags])));
  if (fd === undefined) throw typeError("expected integer from opener");
  if (fd < 0) throw valueError(`opener returned ${fd}`);
  return wait(converterNamed("int32")(fd, "")) as number;
}

function examine(file: FileIO, name: Value): Resumable<void> {
  const status: FileStatus = hostCall(() => files().stat(file.fd));
  file.kind = status.mode & flag.S_IFMT;
  if (file.kind === flag.S_IFDIR) throw osError("EISDIR", name);
  if (status.blksize > 1) file.blockSize = status.blksize;
  file.isSeekable = file.isRegular
    ? true
    : file.kind === flag.S_IFIFO || file.kind === flag.S_IFSOCK
      ? false
      : undefined;
  wait(setAttr(file, "name", name));
  if (file.purpose === "a" && file.isRegular && status.size > 0) file.seek(0, flag.SEEK_END);
}

/** `FileIO.__init__`. */
export function initializeFile(
  file: FileIO,
  name: Value,
  mode: string,
  closefd: boolean,
  opener: Value,
): Resumable<null> {
  release(file);
  let given: number | undefined;
  if (hasIndex(name)) {
    wait(warnIfBoolDescriptor(name));
    const number = wait(toSize(name));
    if (number < 0 && number >= -0x80000000) throw valueError("negative file descriptor");
    if ((number | 0) === number) given = number;
  }
  const path = given === undefined ? wait(toHostText(name)) : "";
  const flags = applyMode(file, mode);
  if (given === undefined && !closefd) throw valueError("Cannot use closefd=False with file name");
  file.ownsDescriptor = closefd;
  file.fd =
    given ??
    (opener === null ? wait(openPath(path, flags, 0o666, name)) : wait(descriptorFromOpener(opener, name, flags)));
  try {
    wait(examine(file, name));
  } catch (error) {
    const { fd } = file;
    file.fd = -1;
    if (given === undefined) closeQuietly(fd);
    throw error;
  }
  if (closefd) ownDescriptor(file, file.fd);
  return null;
}

function closeQuietly(fd: number): void {
  try {
    files().close(fd);
  } catch (error) {
    if (!(error instanceof HostError)) throw error;
  }
}

function release(file: FileIO): null {
  const { fd } = file;
  file.fd = -1;
  if (fd < 0 || !file.ownsDescriptor) return null;
  disownDescriptor(fd);
  hostCall(() => files().close(fd));
  return null;
}

function readAll(file: FileIO): Resumable {
  const fd = file.readableDescriptor();
  const parts: Uint8Array[] = [];
  // One byte more than the file has, so that the read which finds the end has somewhere to put nothing.
  let room = allocateBytes(file.isRegular ? hostCall(() => files().stat(fd)).size + 1 : 65536);
  let filled = 0;
  for (;;) {
    const count = wait(file.readInto(room.subarray(filled))) as Transferred;
    if (count === null && filled === 0 && parts.length === 0) return null;
    if (count === null || count === 0) return new PyBytes(joinBytes([...parts, trimmed(room, filled)]));
    filled += count;
    if (filled < room.length) continue;
    parts.push(room);
    room = new Uint8Array(Math.min(65536 * 2 ** parts.length, 1 << 24));
    filled = 0;
  }
}

function read(file: FileIO, size: number): Resumable {
  if (size < 0) return readAll(file);
  file.readableDescriptor();
  const room = new Uint8Array(Math.min(size, 0x7ffff000));
  const count = wait(file.readInto(room));
  return count === null ? null : new PyBytes(trimmed(room, count));
}

function isSeekable(file: FileIO): boolean {
  file.descriptor();
  try {
    return (file.isSeekable ??= file.seek(0, flag.SEEK_CUR) >= 0);
  } catch (error) {
    if (!(error instanceof PyException)) throw error;
    return (file.isSeekable = false);
  }
}

/** A stream's repr shows its name, which might be the stream itself. */
export function reprOnce(stream: NativeStream, show: () => Resumable<string>): Resumable<string> {
  const text = wait(guardRepr(stream, "", show));
  if (text === "") throw runtimeError(`reentrant call inside ${typeName(stream)}.__repr__`);
  return text;
}

function describe(file: FileIO): Resumable<string> {
  if (file.fd < 0) return `<${typeName(file)} [closed]>`;
  const name = wait(findAttr(file, "name"));
  const subject = name === undefined ? `fd=${file.fd}` : wait(reprOnce(file, () => `name=${wait(repr(name))}`));
  return `<${typeName(file)} ${subject} mode='${file.mode}' closefd=${wait(repr(file.ownsDescriptor))}>`;
}

declareMembers(fileIOType, (t) => {
  t.doc("A file or descriptor, as an unbuffered binary stream.");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) => withType(new FileIO(), cls));
  t.method(
    "__init__(self, file, mode: cstring = 'r', closefd: bool = True, opener=None)",
    (self: FileIO, name: Value, mode: string, closefd: boolean, opener: Value) =>
      initializeFile(self, name, mode, closefd, opener),
  );
  t.method("read(self, size: limit = -1, /)", read);
  t.method("readall(self, /)", (self: FileIO) => readAll(self));
  t.method("readinto(self, buffer: writable, /)", (self: FileIO, into: Uint8Array) => self.readInto(into));
  t.method("write(self, b: buffer, /)", (self: FileIO, data: Uint8Array) => self.write(data));
  t.method("seek(self, pos, whence: int32 = 0, /)", (self: FileIO, position: Value, whence: number) => {
    self.descriptor();
    return self.seek(wait(toSize(position)), whence);
  });
  t.method("tell(self, /)", (self: FileIO) => self.seek(0, flag.SEEK_CUR));
  t.method("truncate(self, size=None, /)", (self: FileIO, size: Value) => {
    const fd = self.writableDescriptor();
    const end = size === null ? self.seek(0, flag.SEEK_CUR) : wait(toSize(size));
    hostCall(() => files().truncate(fd, end));
    return end;
  });
  t.method("close(self, /)", (self: FileIO) =>
    thenAlways(
      () => flushAndMarkClosed(self),
      () => release(self),
    ),
  );
  t.method("seekable(self, /)", isSeekable);
  t.method("readable(self, /)", (self: FileIO) => (self.descriptor(), self.isReadable));
  t.method("writable(self, /)", (self: FileIO) => (self.descriptor(), self.isWritable));
  t.method("fileno(self, /)", (self: FileIO) => self.descriptor());
  t.method("isatty(self, /)", (self: FileIO) => files().isTerminal(self.descriptor()));
  t.method("_isatty_open_only(self, /)", (self: FileIO) => self.kind === flag.S_IFCHR && files().isTerminal(self.fd));
  t.method("_dealloc_warn(self, source, /)", (self: FileIO, source: Value) => {
    if (self.fd >= 0 && self.ownsDescriptor)
      wait(current.interpreter.warn(resourceWarningType, `unclosed file ${wait(repr(source))}`));
  });
  t.method("__repr__(self, /) -> str", describe);
  refusePickling(t);
  t.property("closed", (self: FileIO) => self.fd < 0).doc = "True if the file is closed";
  t.property("closefd", (self: FileIO) => self.ownsDescriptor);
  t.property("mode", (self: FileIO) => self.mode);
  t.property("_blksize", (self: FileIO) => self.blockSize);
});
