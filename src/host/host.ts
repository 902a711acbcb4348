// The operating system, as the interpreter sees it. Nothing here knows a Python object.
//
// Every host speaks Linux: errno values, open flags and mode bits are those in `errno.ts` and
// `file-constants.ts`, whatever lies beneath. A failure is a thrown `HostError`.

import type { ErrnoName } from "./errno.ts";
import { ERRNO } from "./errno.ts";
import type { Posix } from "./posix.ts";
import type { Tls } from "./tls.ts";
import type { Waiter } from "./waiter.ts";

/** A failed system call. It does not extend `Error`: probing for files is common, and stack traces are slow. */
export class HostError {
  readonly errno: number;

  /** `message` takes the place of the usual text for the number. */
  constructor(
    errno: number | ErrnoName,
    readonly message?: string,
  ) {
    this.errno = typeof errno === "number" ? errno : ERRNO[errno];
  }
}

/**
 * A file name as well-formed JavaScript text, except that each byte which is not UTF-8 appears as a lone
 * surrogate from U+DC80 to U+DCFF (Python's `surrogateescape`). See `path-text.ts`.
 */
export type HostPath = string;

export interface FileStatus {
  mode: number;
  ino: bigint;
  dev: bigint;
  nlink: number;
  uid: number;
  gid: number;
  size: number;
  atimeNs: bigint;
  mtimeNs: bigint;
  ctimeNs: bigint;
  blksize: number;
  blocks: number;
  rdev: bigint;
}

export interface FileSystemStatus {
  blockSize: number;
  blocks: number;
  blocksFree: number;
  blocksAvailable: number;
  files: number;
  filesFree: number;
  /** Where the host can tell. `blocks` are counted in fragments, which otherwise are as large as a block. */
  details?: { fragmentSize: number; filesAvailable: number; flags: number; longestName: number; id: bigint };
}

export type FileKind = "file" | "directory" | "symlink" | "other";

export interface DirectoryEntry {
  name: HostPath;
  kind: FileKind;
}

/** A file system at the level of descriptors. Descriptors 0, 1 and 2 are the standard streams. */
export interface Files {
  /** The whole of a regular file, or undefined if it cannot be read for any reason. */
  readFile(path: HostPath): Uint8Array | undefined;
  /** Where a file must first be downloaded, a promise that `readFile` is worth trying. Undefined if it is already. */
  whenReadable?(path: HostPath): Promise<void> | undefined;
  /** What `path` leads to, or undefined if nothing can be found there. Never throws. */
  kindOf(path: HostPath): FileKind | undefined;

  open(path: HostPath, flags: number, mode: number): number;
  close(fd: number): void;
  /** Reads at `position`, or at the descriptor's own offset if there is none. Gives 0 at the end. */
  read(fd: number, into: Uint8Array, position?: number): number;
  write(fd: number, data: Uint8Array, position?: number): number;
  seek(fd: number, offset: number, whence: number): number;
  /** A second descriptor for the same open file: `target` if given, else a free one. */
  duplicate(fd: number, target?: number): number;
  isTerminal(fd: number): boolean;
  /** False for a descriptor in non-blocking mode. */
  isBlocking(fd: number): boolean;
  sync(fd: number): void;
  /**
   * Where `read` or `write` fails with EAGAIN only because the host cannot block (input typed into a page),
   * a promise that it is worth trying again. Undefined if the descriptor is truly non-blocking.
   */
  whenReady?(fd: number): Promise<void> | undefined;

  /** The functions that take `HostPath | number` act on a descriptor when given a number. */
  stat(file: HostPath | number, followLinks?: boolean): FileStatus;
  statFileSystem(path: HostPath): FileSystemStatus;
  truncate(file: HostPath | number, size: number): void;
  chmod(file: HostPath | number, mode: number): void;
  chown(file: HostPath | number, uid: number, gid: number, followLinks: boolean): void;
  setTimes(file: HostPath | number, atimeNs: bigint, mtimeNs: bigint, followLinks: boolean): void;
  access(path: HostPath, mode: number): boolean;

  list(path: HostPath): DirectoryEntry[];
  mkdir(path: HostPath, mode: number): void;
  rmdir(path: HostPath): void;
  unlink(path: HostPath): void;
  rename(from: HostPath, to: HostPath): void;
  link(existing: HostPath, path: HostPath): void;
  symlink(target: HostPath, path: HostPath): void;
  readlink(path: HostPath): HostPath;
  realpath(path: HostPath): HostPath;
  /** A path that leads to what `fd` has open. Calls that take a `dir_fd` start from it. */
  pathOf(fd: number): HostPath;

  cwd(): HostPath;
  chdir(path: HostPath): void;
  /** Sets the mask for new files' modes, and gives the one before. */
  umask(mask: number): number;
}

export interface Environment {
  get(name: string): string | undefined;
  set(name: string, value: string): void;
  unset(name: string): void;
  entries(): [name: string, value: string][];
}

export interface Clocks {
  /** Nanoseconds since 1970. */
  wallNs(): bigint;
  /** Milliseconds, with a fraction, from some fixed moment. Never goes back. */
  monotonicMs(): number;
  /** Processor time used so far, in microseconds. */
  processorUs(): { user: number; system: number };
  /** Stops the JavaScript thread. Absent where that is forbidden, as on a page's main thread. */
  sleepMs?(milliseconds: number): void;
}

export interface SystemIdentity {
  sysname: string;
  nodename: string;
  release: string;
  version: string;
  machine: string;
  cpuCount: number;
}

/** A hash in progress. */
export interface Digest {
  update(data: Uint8Array): void;
  copy(): Digest;
  /** The hash of the data so far; more may still be added. Only SHAKE lets `length` vary. */
  read(length: number): Uint8Array;
}

/** Algorithms go by OpenSSL's names. Each call gives undefined for one that the host lacks. */
export interface Hashing {
  start(algorithm: string): Digest | undefined;
  pbkdf2(
    algorithm: string,
    password: Uint8Array,
    salt: Uint8Array,
    rounds: number,
    length: number,
  ): Uint8Array | undefined;
}

export interface Host {
  /** The value of `sys.platform`. */
  readonly platform: string;
  /** It has only what Node's own APIs offer, so no `dir_fd`, epoll or other calls of Linux's. */
  readonly isPortable?: boolean;
  readonly pid: number;
  readonly files: Files;
  readonly environment: Environment;
  readonly clocks: Clocks;
  /** Absent where descriptors are always ready and no signal comes. */
  readonly waiter?: Waiter;
  /** Absent where there are no processes, sockets or terminals. */
  readonly posix?: Posix;
  /** Loads TLS, where there is any. As with a native module, the Node build gives it at once. */
  loadTls?(): { default: Tls } | Promise<{ default: Tls }>;
  /** Has the engine free all that is unreachable, where it can be made to. */
  collectGarbage?(): void;
  /** Waits for the engine's optimiser, which keeps alive all that the functions in its queue refer to. */
  finishOptimising?(): void;
  /** Called once, when the program that owns the process turns out not to be tiny. */
  prepareForWork?(): void;
  /** Has another thread zero the first word of this shared memory every TICKER_MS, for as long as it keeps changing. */
  keepTicking?(memory: Int32Array): void;
  /** Whether the heap is so nearly full, even after a collection, that the engine would soon end the process. */
  isHeapExhausted?(): boolean;
  /** Whether so little of the heap is in use that memory may be traded for speed. */
  isHeapSmall?(): boolean;
  /** What the engine's heap and its buffers take now, garbage included, where that can be seen. */
  heapBytes?(): number;
  /** Native hash functions, which are many times as fast as those in JavaScript. */
  readonly hashing?: Hashing;
  /** Fills `into` with bytes fit for cryptography. */
  randomBytes(into: Uint8Array): void;
  identity(): SystemIdentity;
}

export const TICKER_MS = 20;
