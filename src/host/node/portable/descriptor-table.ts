// The portable host's descriptors. Node has no `dup`, `lseek` or `fcntl`, so the numbers that Python sees are this
// table's own. Each stands for a descriptor of the system's, or for an endpoint on the I/O thread.

import fs from "node:fs";
import * as flag from "../../file-constants.ts";
import { type FileStatus, HostError } from "../../host.ts";
import { Readiness } from "../../waiter.ts";
import { type FileDescriptors, nativeFlags } from "../descriptors.ts";
import { builtinModule } from "../builtin-modules.ts";
import { attempt } from "../system-error.ts";
import { type IoThread, LARGEST_MESSAGE, type Remote } from "./io-thread.ts";
import type { Endpoint } from "./io/endpoint.ts";
import type { SocketState } from "./sockets.ts";

/** What duplicates of a descriptor share. */
export interface OpenFile {
  /** As for `open`. */
  flags: number;
  /** The system's descriptor. */
  real?: number;
  /** The endpoint. With `real`, it only reads. */
  id?: number;
  path?: string;
  /** As in `st_mode`, once known. */
  kind?: number;
  offset: number;
  /** `offset` is no longer the system's. */
  isSeeked?: boolean;
  /** It was open at the start and has not been used, so it may be Node's own, which must stay open. */
  isDoubtful?: boolean;
  /** The system cannot say what it is. */
  isOpaque?: boolean;
  socket?: SocketState;
}

const MOST_DESCRIPTORS = 1 << 20;
const LARGEST_TRANSFER = 0x7ffff000;
const NULL_DEVICE = process.platform === "win32" ? "\\\\.\\nul" : "/dev/null";

function inheritedNumbers(): number[] {
  try {
    return process.platform === "win32" ? [0, 1, 2] : fs.readdirSync("/dev/fd").map(Number);
  } catch {
    return [0, 1, 2];
  }
}

export class DescriptorTable implements FileDescriptors {
  readonly inheritable = new Set<number>();
  /** The keys that a raw terminal turns into signals. */
  readonly signalKeys = new Uint8Array(new SharedArrayBuffer(1));
  private readonly files = new Map<number, OpenFile>();
  private readonly holders = new Map<OpenFile, number>();

  constructor(readonly io: IoThread) {
    for (const real of inheritedNumbers()) {
      try {
        const kind = fs.fstatSync(real).mode & flag.S_IFMT;
        this.place(real, { real, kind, flags: flag.O_RDWR, offset: 0, isDoubtful: real > 2 }, real <= 2);
      } catch {
        // Otherwise it was the one that listed them. Windows may refuse to describe a stream that can be written.
        if (real <= 2)
          this.place(real, { real, kind: flag.S_IFREG, flags: flag.O_RDWR, offset: 0, isOpaque: true }, true);
      }
    }
  }

  find(fd: number): OpenFile | undefined {
    return this.files.get(fd);
  }

  get(fd: number): OpenFile {
    const file = this.files.get(fd);
    if (file === undefined) throw new HostError("EBADF");
    return file;
  }

  /** Gives `file` the lowest free number from `lowest` on. */
  add(file: OpenFile, lowest = 0): number {
    let fd = lowest;
    while (this.files.has(fd)) fd++;
    return this.place(fd, file, false);
  }

  place(fd: number, file: OpenFile, isInheritable: boolean): number {
    if (fd < 0 || fd >= MOST_DESCRIPTORS) throw new HostError("EBADF");
    this.holders.set(file, (this.holders.get(file) ?? 0) + 1);
    if (this.files.has(fd)) this.close(fd);
    this.files.set(fd, file);
    if (isInheritable) this.inheritable.add(fd);
    return fd;
  }

  kindOf(file: OpenFile): number {
    return (file.kind ??= attempt(() => fs.fstatSync(file.real!)).mode & flag.S_IFMT);
  }

  /** The endpoint that says when `file` can be read, or undefined if it always can. */
  inputOf(file: OpenFile): number | undefined {
    if (file.id !== undefined) return file.id;
    const kind = this.kindOf(file);
    const isTerminal = kind === flag.S_IFCHR && builtinModule("node:tty").isatty(file.real!);
    if (kind !== flag.S_IFIFO && kind !== flag.S_IFSOCK && !isTerminal) return undefined;
    file.isDoubtful = false;
    return (file.id = this.io.service.adoptInput(file.real!, this.signalKeys));
  }

  real(fd: number): number {
    const { real } = this.get(fd);
    if (real === undefined) throw new HostError("EINVAL");
    return real;
  }

  statusOf(fd: number): FileStatus | undefined {
    const { real, kind, id = 0, isOpaque } = this.get(fd);
    if (real !== undefined && !isOpaque) return undefined;
    const zeros = { uid: 0, gid: 0, size: 0, blocks: 0, dev: 0n, rdev: 0n, atimeNs: 0n, mtimeNs: 0n, ctimeNs: 0n };
    return { ...zeros, mode: kind! | 0o600, ino: BigInt(id), nlink: 1, blksize: 4096 };
  }

  pathOf(fd: number): string {
    const { path } = this.get(fd);
    if (path === undefined) throw new HostError("ENOTSUP");
    return path;
  }

  open(path: string | Buffer, flags: number, mode: number): number {
    const name = process.platform === "win32" && /^nul$/i.test(String(path)) ? NULL_DEVICE : path;
    const real = attempt(() => fs.openSync(name, nativeFlags(flags), mode & 0o7777));
    const whole = typeof path === "string" ? builtinModule("node:path").resolve(path) : undefined;
    return this.add({
      real,
      flags: flags & ~(flag.O_CREAT | flag.O_EXCL | flag.O_TRUNC | flag.O_CLOEXEC),
      offset: 0,
      path: whole,
    });
  }

  close(fd: number): void {
    const file = this.get(fd);
    this.files.delete(fd);
    this.inheritable.delete(fd);
    const others = this.holders.get(file)! - 1;
    if (others > 0) return void this.holders.set(file, others);
    this.holders.delete(file);
    const { real, id } = file;
    if (id !== undefined) this.io.service.release(id);
    // A stream closes its own descriptor, unless that is a standard one.
    if (real === undefined || file.isDoubtful || (id !== undefined && real > 2)) return;
    attempt(() => fs.closeSync(real));
    // Node would take the next file for a standard stream.
    if (real <= 2) attempt(() => fs.openSync(NULL_DEVICE, "r+"));
  }

  duplicate(fd: number, target?: number): number {
    const file = this.get(fd);
    if (target === undefined) return this.add(file);
    return target === fd ? fd : this.place(target, file, true);
  }

  isBlocking(fd: number): boolean {
    return (this.get(fd).flags & flag.O_NONBLOCK) === 0;
  }

  /** Tries `attempt` on an endpoint until it gives something, if the descriptor blocks. */
  private transfer<T>(file: OpenFile, wanted: Readiness, attempt: (endpoint: Remote<Endpoint>) => T | null): T {
    for (;;) {
      const result = attempt(this.io.object<Endpoint>(file.id!));
      if (result !== null) return result;
      if (file.flags & flag.O_NONBLOCK) throw new HostError("EAGAIN");
      this.io.service.poll([file.id!], [wanted], 60_000);
    }
  }

  read(fd: number, into: Uint8Array, position?: number): number {
    const file = this.get(fd);
    if (this.inputOf(file) !== undefined) {
      if (position !== undefined) throw new HostError("ESPIPE");
      const most = Math.min(into.length, LARGEST_MESSAGE);
      if (most === 0) return 0;
      const data = this.transfer<Uint8Array>(file, Readiness.Read, (endpoint) => endpoint.read(most, false));
      into.set(data);
      return data.length;
    }
    const at = position ?? (file.isSeeked ? file.offset : null);
    const count = attempt(() => fs.readSync(file.real!, into, 0, Math.min(into.length, LARGEST_TRANSFER), at));
    if (position === undefined) file.offset += count;
    return count;
  }

  write(fd: number, data: Uint8Array, position?: number): number {
    const file = this.get(fd);
    if (file.real === undefined) {
      if (position !== undefined) throw new HostError("ESPIPE");
      const piece = Uint8Array.prototype.slice.call(data, 0, LARGEST_MESSAGE);
      return this.transfer(file, Readiness.Write, (endpoint) => endpoint.write(piece));
    }
    file.isDoubtful = false;
    const appends = (file.flags & flag.O_APPEND) !== 0;
    const count = this.writeReal(file, data, position ?? (file.isSeeked && !appends ? file.offset : null));
    if (position === undefined)
      file.offset = appends && file.isSeeked ? fs.fstatSync(file.real).size : file.offset + count;
    return count;
  }

  private writeReal(file: OpenFile, data: Uint8Array, position: number | null): number {
    const real = file.real!;
    // A console shows bytes in its own code page, unless they go through Node's stream.
    if (process.platform === "win32" && file.kind === flag.S_IFCHR && (real === 1 || real === 2)) {
      const stream = real === 1 ? process.stdout : process.stderr;
      if (stream.isTTY) return (stream.write(Buffer.from(data)), data.length);
    }
    for (;;) {
      try {
        return attempt(() => fs.writeSync(real, data, 0, Math.min(data.length, LARGEST_TRANSFER), position));
      } catch (error) {
        // Reading a socket as a stream makes it non-blocking for writes too.
        if (file.flags & flag.O_NONBLOCK || (error as HostError).errno !== new HostError("EAGAIN").errno) throw error;
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      }
    }
  }

  seek(fd: number, offset: number, whence: number): number {
    const file = this.get(fd);
    const kind = this.kindOf(file);
    const isTerminal = kind === flag.S_IFCHR && builtinModule("node:tty").isatty(file.real!);
    if (kind === flag.S_IFIFO || kind === flag.S_IFSOCK || isTerminal) throw new HostError("ESPIPE");
    if (kind === flag.S_IFCHR) return 0;
    const start = whence === flag.SEEK_END ? attempt(() => fs.fstatSync(file.real!)).size : [0, file.offset][whence];
    const target = start + offset;
    if (!(target >= 0)) throw new HostError("EINVAL");
    file.isSeeked ||= target !== file.offset || (file.flags & flag.O_APPEND) !== 0;
    return (file.offset = target);
  }
}
