// Descriptors on `node:fs`, which has neither `lseek` nor `dup`.
//
// Both go to libc once that is loaded, and `dup` loads it. Otherwise they are imitated: a file that has been seeked is read and
// written at an offset kept here, and a duplicate is a reserved number that stands for the same open file.

import fs from "node:fs";
import * as flag from "../file-constants.ts";
import { type Files, type FileStatus, HostError } from "../host.ts";
import { descriptorCalls as libc } from "./libc/descriptors.ts";
import { isLoaded, tryLoad, whenLoaded } from "./libc/foreign.ts";
import { translatedFlags } from "./libc/open-flags.ts";
import { isRuntimeDescriptor } from "./runtime-descriptors.ts";
import { givingUpSpare, isSpareDescriptor } from "./spare-descriptors.ts";
import { attempt, toHostError } from "./system-error.ts";

interface OpenFile {
  /** The operating system's descriptor. */
  fd: number;
  offset: number;
  appends: boolean;
  /** `offset` is no longer the operating system's. */
  seeked: boolean;
}

/** The most that Node moves in one call. */
const LARGEST_TRANSFER = 0x7ffff000;
const PORTABLE_FLAGS = [
  "O_CREAT",
  "O_EXCL",
  "O_NOCTTY",
  "O_TRUNC",
  "O_APPEND",
  "O_NONBLOCK",
  "O_DSYNC",
  "O_DIRECTORY",
  "O_NOFOLLOW",
  "O_SYNC",
] as const;

/** On Windows, the file is deleted when it is closed. Linux has no flag with this bit. */
export const O_TEMPORARY = 0o100000000;
const WINDOWS_TEMPORARY = 0x40;

export function nativeFlags(flags: number): number {
  if (process.platform === "linux" && /x64|arm/.test(process.arch)) return translatedFlags(flags);
  let native = flags & flag.O_ACCMODE;
  for (const name of PORTABLE_FLAGS) if ((flags & flag[name]) === flag[name]) native |= fs.constants[name];
  return flags & O_TEMPORARY && process.platform === "win32" ? native | WINDOWS_TEMPORARY : native;
}

/** What `NodeFiles` needs of a table of descriptors. */
export interface FileDescriptors extends Pick<
  Files,
  "close" | "read" | "write" | "seek" | "duplicate" | "isBlocking" | "pathOf"
> {
  open(path: string | Buffer, flags: number, mode: number): number;
  /** The operating system's descriptor for `fd`. */
  real(fd: number): number;
  /** For a descriptor that the operating system knows nothing of. */
  statusOf?(fd: number): FileStatus | undefined;
}

export class NodeDescriptors implements FileDescriptors {
  private readonly files = new Map<number, OpenFile>();

  constructor() {
    // From then on a child process may share a file, so its offset must be the operating system's.
    whenLoaded(() => {
      for (const { fd, offset, seeked } of this.files.values()) if (seeked) libc.seek(fd, offset, flag.SEEK_SET);
      this.files.clear();
    });
  }

  pathOf(fd: number): string {
    const real = this.real(fd);
    attempt(() => fs.fstatSync(real));
    if (process.platform !== "linux") throw new HostError("ENOTSUP");
    return `/proc/self/fd/${real}`;
  }

  real(fd: number): number {
    if (fd < 0 || isRuntimeDescriptor(fd)) throw new HostError("EBADF");
    return this.files.get(fd)?.fd ?? fd;
  }

  open(path: string | Buffer, flags: number, mode: number): number {
    const fd = attempt(() => fs.openSync(path, nativeFlags(flags), mode & 0o7777));
    if (!isLoaded()) this.files.set(fd, { fd, offset: 0, appends: (flags & flag.O_APPEND) !== 0, seeked: false });
    return fd;
  }

  close(fd: number): void {
    const real = this.real(fd);
    this.files.delete(fd);
    if (real !== fd) this.closeIfUnused(real);
    if (!this.isUsed(fd)) attempt(() => fs.closeSync(fd));
  }

  read(fd: number, into: Uint8Array, position?: number): number {
    const file = this.files.get(fd);
    const at = position ?? (file?.seeked ? file.offset : null);
    let count: number;
    try {
      count = fs.readSync(file?.fd ?? fd, into, 0, Math.min(into.length, LARGEST_TRANSFER), at);
    } catch (error) {
      throw toHostError(error);
    }
    if (file !== undefined && position === undefined) file.offset += count;
    return count;
  }

  write(fd: number, data: Uint8Array, position?: number): number {
    const file = this.files.get(fd);
    const at = position ?? (file?.seeked && !file.appends ? file.offset : null);
    let count: number;
    try {
      count = fs.writeSync(file?.fd ?? fd, data, 0, Math.min(data.length, LARGEST_TRANSFER), at);
    } catch (error) {
      throw toHostError(error);
    }
    if (file !== undefined && position === undefined) {
      file.offset = file.appends && file.seeked ? fs.fstatSync(file.fd).size : file.offset + count;
    }
    return count;
  }

  seek(fd: number, offset: number, whence: number): number {
    if (isLoaded() || (fd > 2 && !this.files.has(fd) && tryLoad())) return libc.seek(fd, offset, whence);
    const status = attempt(() => fs.fstatSync(this.real(fd)));
    if (status.isFIFO() || status.isSocket() || status.isCharacterDevice()) throw new HostError("ESPIPE");
    const file = this.track(fd);
    const target = offset + [0, file.offset, status.size][whence];
    if (!(target >= 0)) throw new HostError("EINVAL");
    file.seeked ||= target !== file.offset || file.appends;
    return (file.offset = target);
  }

  duplicate(fd: number, target?: number): number {
    attempt(() => fs.fstatSync(this.real(fd)));
    if (target !== undefined && tryLoad() && isSpareDescriptor(target)) {
      const spare = target;
      return givingUpSpare(spare, () => libc.duplicate(fd, spare));
    }
    if (target !== undefined && isRuntimeDescriptor(target))
      throw new HostError("EBUSY", `descriptor ${target} belongs to Node and cannot be replaced`);
    if (tryLoad()) return libc.duplicate(this.real(fd), target);
    const file = this.track(fd);
    if (target === undefined) target = attempt(() => fs.openSync(process.execPath, "r"));
    else attempt(() => fs.fstatSync(target!));
    const replaced = this.real(target);
    this.files.set(target, file);
    this.closeIfUnused(replaced);
    return target;
  }

  isBlocking(fd: number): boolean {
    if (isLoaded()) return libc.isBlocking(fd);
    // Only Linux tells this without libc.
    try {
      const flags = /^flags:\s*(\d+)/m.exec(fs.readFileSync(`/proc/self/fdinfo/${this.real(fd)}`, "latin1"));
      return flags === null || (parseInt(flags[1], 8) & flag.O_NONBLOCK) === 0;
    } catch {
      return true;
    }
  }

  private track(fd: number): OpenFile {
    let file = this.files.get(fd);
    if (file === undefined) this.files.set(fd, (file = { fd, offset: 0, appends: false, seeked: false }));
    return file;
  }

  private isUsed(real: number): boolean {
    for (const file of this.files.values()) if (file.fd === real) return true;
    return false;
  }

  private closeIfUnused(real: number): void {
    if (!this.files.has(real) && !this.isUsed(real)) attempt(() => fs.closeSync(real));
  }
}
