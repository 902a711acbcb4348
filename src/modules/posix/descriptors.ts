/** Opening, reading, writing and closing by descriptor. */
import { HostError } from "../../host/host.ts";
import { requireBytes, writableBytesOf } from "../../objects/buffer/buffer.ts";
import { allocateBytes, concatenateBytes } from "../../objects/bytes/builder.ts";
import { typeError } from "../../objects/model/errors.ts";
import { typeName, type Value } from "../../objects/model/object.ts";
import { PyBytes } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { mapEach } from "../../objects/protocol/each.ts";
import { toArray } from "../../objects/protocol/iteration.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { openPath } from "../io/file-io.ts";
import { despiteDropped, disownDescriptor } from "../io/open-files.ts";
import { trimmed } from "../io/stream.ts";
import { hostCall, osError } from "./errors.ts";
import { files, relativeTo, toPath } from "./paths.ts";
import { kindOfDescriptor, readDescriptor, type Transferred, writeDescriptor } from "./transfer.ts";

const LARGEST_READ = 0x7ffff000;

function counted(count: Transferred): number {
  if (count === null) throw osError("EAGAIN");
  return count;
}

function roomFor(length: number): Uint8Array {
  if (length < 0) throw osError("EINVAL");
  return allocateBytes(Math.min(length, LARGEST_READ));
}

function checkedOffset(offset: number): number {
  if (offset < 0) throw osError("EINVAL");
  return offset;
}

export function read(fd: number, into: Uint8Array): Resumable<number> {
  const count = wait(readDescriptor(fd, into, kindOfDescriptor(fd)));
  return counted(count);
}

export function write(fd: number, data: Uint8Array): Resumable<number> {
  return counted(wait(writeDescriptor(fd, data, kindOfDescriptor(fd))));
}

export function toWritableParts(buffers: Value): Resumable<Uint8Array[]> {
  return mapEach(wait(toArray(buffers)), (buffer) => {
    const part = wait(writableBytesOf(buffer));
    if (part === undefined) throw typeError(`a read-write bytes-like object is required, not '${typeName(buffer)}'`);
    return part;
  });
}

/** Deals out the first `count` bytes, and gives `count`. */
export function scatter(bytes: Uint8Array, count: number, parts: readonly Uint8Array[]): number {
  let at = 0;
  for (const part of parts) part.set(bytes.subarray(at, Math.min(count, (at += part.length))));
  return count;
}

function readScattered(fd: number, buffers: Value): Resumable<number> {
  const parts = wait(toWritableParts(buffers));
  const room = roomFor(parts.reduce((total, part) => total + part.length, 0));
  return scatter(room, wait(read(fd, room)), parts);
}

function close(fd: number): void {
  disownDescriptor(fd);
  files().close(fd);
}

export function declareDescriptors(m: ModuleBuilder): void {
  m.function(
    "open(path, flags: int32, mode: int32 = 511, *, dir_fd=None)",
    (given: Value, flags: number, mode: number, dirFd: Value) => {
      const path = wait(toPath(given, "open"));
      return openPath(wait(relativeTo(dirFd, path, "open")), flags, mode, path.object);
    },
    "Open a file, and return its descriptor.",
  );
  m.function("close(fd: int32)", (fd: number) => hostCall(() => close(fd)));
  m.function("closerange(fd_low: int32, fd_high: int32, /)", (low: number, high: number) => {
    for (let fd = Math.max(low, 0); fd < Math.min(high, 1 << 16); fd++) {
      try {
        close(fd);
      } catch (error) {
        if (!(error instanceof HostError)) throw error;
      }
    }
  });
  m.function("dup(fd: int32, /)", (fd: number) => wait(despiteDropped(() => hostCall(() => files().duplicate(fd)))));
  m.function("lseek(fd: int32, position: size, whence: int32, /)", (fd: number, position: number, whence: number) =>
    hostCall(() => files().seek(fd, position, whence)),
  );
  m.function("read(fd: int32, length: size, /)", (fd: number, length: number) => {
    const room = roomFor(length);
    return new PyBytes(trimmed(room, wait(read(fd, room))));
  });
  m.function("readinto(fd: int32, buffer: writable, /)", (fd: number, into: Uint8Array) => read(fd, into));
  m.function("readv(fd: int32, buffers, /)", readScattered);
  m.function("pread(fd: int32, length: size, offset: size, /)", (fd: number, length: number, offset: number) => {
    const room = roomFor(length);
    const count = hostCall(() => files().read(fd, room, checkedOffset(offset)));
    return new PyBytes(trimmed(room, count));
  });
  m.function("write(fd: int32, data: buffer, /)", write);
  m.function("writev(fd: int32, buffers, /)", (fd: number, buffers: Value) =>
    write(fd, concatenateBytes(wait(mapEach(wait(toArray(buffers)), requireBytes)))),
  );
  m.function("pwrite(fd: int32, data: buffer, offset: size, /)", (fd: number, data: Uint8Array, offset: number) =>
    hostCall(() => files().write(fd, data, checkedOffset(offset))),
  );
  m.function("isatty(fd: int32, /)", (fd: number) => files().isTerminal(fd));
  m.function("device_encoding(fd: int32)", (fd: number) => (files().isTerminal(fd) ? "utf-8" : null));
  m.function("get_blocking(fd: int32, /)", (fd: number) => hostCall(() => (files().stat(fd), files().isBlocking(fd))));
}
