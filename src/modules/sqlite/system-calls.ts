/** What SQLite's WebAssembly build imports: Emscripten's system calls, here on the interpreter's host. */
import { ERRNO, type ErrnoName } from "../../host/errno.ts";
import { SEEK_CUR, SEEK_SET } from "../../host/file-constants.ts";
import { type FileStatus, type Host, HostError } from "../../host/host.ts";
import { pathFromBytes, pathToBytes } from "../../host/path-text.ts";
import { timeFromSeconds } from "../time/calendar.ts";
import { localTime } from "../time/zone.ts";
import type { Memory } from "./memory.ts";
import { OpenFiles } from "./open-files.ts";

/** Emscripten numbers errors as WASI does. SQLite tells these apart. */
const ERRORS: Partial<Record<ErrnoName, number>> = {
  EACCES: 2,
  EAGAIN: 6,
  EBADF: 8,
  EEXIST: 20,
  EINVAL: 28,
  EISDIR: 31,
  ENOENT: 44,
  ENOSPC: 51,
  ENOSYS: 52,
  ENOTDIR: 54,
  EPERM: 63,
  EROFS: 69,
};
const WASI_ERRORS = new Map(
  Object.entries(ERRORS).map(([name, number]) => [ERRNO[name as ErrnoName] as number, number]),
);
const WASI_EIO = 29;

const [F_GETLK, F_SETLK] = [12, 13];
const O_LARGEFILE = 0o100000;
const AT_SYMLINK_NOFOLLOW = 0x100;
/** The descriptor that stands for /dev/urandom, which not every host has. */
const RANDOM = 2 ** 30;

type Calls = Record<string, (...args: never[]) => number | void>;

export interface Surroundings {
  readonly host: Host;
  readonly memory: Memory;
  allocatePages(size: number): number;
  /** Keeps what is not a system call's failure, such as a sandbox's limit, until SQLite has returned. */
  putOff(thrown: unknown): void;
}

function writeStatus({ view }: Memory, at: number, status: FileStatus): void {
  const words = [Number(BigInt.asIntN(32, status.dev)), status.mode, status.nlink, status.uid, status.gid, 0];
  words.forEach((word, i) => view.setInt32(at + 4 * i, word, true));
  view.setBigInt64(at + 24, BigInt(status.size), true);
  view.setInt32(at + 32, 4096, true);
  view.setBigUint64(at + 88, status.ino, true);
}

function pathCalls({ host: { files }, memory }: Surroundings, open: OpenFiles): Calls {
  // SQLite makes every path absolute, so the directory that a call starts from does not matter.
  const path = (address: number): string => pathFromBytes(memory.terminated(address));
  const stat = (file: string | number, into: number, follows = true): void =>
    writeStatus(memory, into, files.stat(file, follows));
  const giveText = (text: string, into: number, size: number): number => {
    const bytes = pathToBytes(text);
    if (bytes.length >= size) throw new HostError("EINVAL");
    memory.bytes(into, size).fill(0).set(bytes);
    return bytes.length;
  };
  return {
    __syscall_openat: (_from: number, name: number, flags: number, more: number) =>
      path(name) === "/dev/urandom"
        ? RANDOM
        : open.open(path(name), flags & ~O_LARGEFILE, more === 0 ? 0 : memory.word(more)),
    __syscall_faccessat(_from: number, name: number, mode: number) {
      if (!files.access(path(name), mode)) throw new HostError("EACCES");
    },
    __syscall_stat64: (name: number, into: number) => stat(path(name), into),
    __syscall_lstat64: (name: number, into: number) => stat(path(name), into, false),
    __syscall_newfstatat: (_from: number, name: number, into: number, flags: number) =>
      stat(path(name), into, !(flags & AT_SYMLINK_NOFOLLOW)),
    __syscall_fstat64: (fd: number, into: number) => stat(open.get(fd).fd, into),
    __syscall_getcwd: (into: number, size: number) => giveText(files.cwd(), into, size) + 1,
    __syscall_readlinkat: (_from: number, name: number, into: number, size: number) =>
      giveText(files.readlink(path(name)), into, size),
    __syscall_unlinkat: (_from: number, name: number) => files.unlink(path(name)),
    __syscall_mkdirat: (_from: number, name: number, mode: number) => files.mkdir(path(name), mode),
    __syscall_rmdir: (name: number) => files.rmdir(path(name)),
    __syscall_chmod: (name: number, mode: number) => files.chmod(path(name), mode),
    __syscall_fchmod: (fd: number, mode: number) => files.chmod(open.get(fd).fd, mode),
    __syscall_fchown32: (fd: number, user: number, group: number) => files.chown(open.get(fd).fd, user, group, true),
    __syscall_ftruncate64: (fd: number, size: bigint) => files.truncate(open.get(fd).fd, Number(size)),
    __syscall_fcntl64(fd: number, command: number, more: number) {
      if (command === F_GETLK || command === F_SETLK)
        open.lock(fd, memory.bytes(memory.word(more), 32), command === F_GETLK);
    },
    // As root, SQLite gives a journal to the owner of its database. Anybody else's attempt fails harmlessly.
    __syscall_geteuid32: () => 0,
  };
}

function descriptorCalls({ host, memory }: Surroundings, open: OpenFiles): Calls {
  const transfer = (direction: "read" | "write") => (fd: number, pieces: number, count: number, result: number) => {
    let total = 0;
    for (let at = pieces; at < pieces + 8 * count; at += 8) {
      const piece = memory.bytes(memory.word(at), memory.word(at + 4));
      let size = piece.length;
      if (fd === RANDOM) host.randomBytes(piece);
      else open.get(fd).position += size = host.files[direction](open.get(fd).fd, piece, open.get(fd).position);
      total += size;
      if (size < piece.length) break;
    }
    memory.setWord(result, total);
  };
  return {
    fd_read: transfer("read"),
    fd_write: transfer("write"),
    fd_seek(fd: number, offset: bigint, whence: number, result: number) {
      const file = open.get(fd);
      file.position =
        Number(offset) +
        (whence === SEEK_SET ? 0 : whence === SEEK_CUR ? file.position : host.files.stat(file.fd).size);
      memory.view.setBigInt64(result, BigInt(file.position), true);
    },
    fd_sync: (fd: number) => host.files.sync(open.get(fd).fd),
    fd_close: (fd: number) => (fd === RANDOM ? 0 : open.close(fd)),
    clock_time_get: (_clock: number, _precision: bigint, result: number) =>
      memory.view.setBigInt64(result, host.clocks.wallNs(), true),
    environ_sizes_get: (count: number, size: number) => [count, size].forEach((address) => memory.setWord(address, 0)),
    environ_get: () => 0,
  };
}

function runtimeCalls({ host: { clocks }, memory, allocatePages }: Surroundings): Calls {
  return {
    emscripten_date_now: () => Number(clocks.wallNs() / 1_000_000n),
    emscripten_get_now: () => clocks.monotonicMs(),
    emscripten_get_heap_max: () => 2 ** 31,
    emscripten_resize_heap: (size: number) => Number(memory.growTo(size >>> 0)),
    _tzset_js: () => 0,
    _localtime_js(moment: bigint, into: number) {
      const { offset, isDst } = localTime().zone(Number(moment));
      const { second, minute, hour, day, month, year, weekday, yearDay } = timeFromSeconds(Number(moment) + offset);
      const fields = [
        second,
        minute,
        hour,
        day,
        month - 1,
        year - 1900,
        (weekday + 1) % 7,
        yearDay - 1,
        Number(isDst),
        offset,
      ];
      fields.forEach((field, i) => memory.setWord(into + 4 * i, field));
    },
    // Only the index of a write-ahead log is mapped, and it starts empty: see `OpenFiles.lock`.
    _mmap_js(
      size: number,
      _protection: number,
      _flags: number,
      _fd: number,
      _offset: bigint,
      isOwned: number,
      result: number,
    ) {
      const address = allocatePages(size);
      if (address === 0) throw new HostError("ENOMEM");
      memory.bytes(address, size).fill(0);
      memory.setWord(isOwned, 1);
      memory.setWord(result, address);
    },
    _munmap_js: () => 0,
  };
}

export function importsFor(module: WebAssembly.Module, surroundings: Surroundings): WebAssembly.Imports {
  const open = new OpenFiles(surroundings.host);
  const calls = {
    ...pathCalls(surroundings, open),
    ...descriptorCalls(surroundings, open),
    ...runtimeCalls(surroundings),
  };
  const imports: WebAssembly.Imports = { env: { memory: surroundings.memory.memory }, wasi_snapshot_preview1: {} };
  for (const { module: group, name, kind } of WebAssembly.Module.imports(module)) {
    if (kind !== "function") continue;
    const sign = group === "env" ? -1 : 1;
    imports[group][name] = (...args: never[]): number => {
      try {
        return name in calls ? (calls[name](...args) ?? 0) : sign * ERRORS.ENOSYS!;
      } catch (thrown) {
        if (!(thrown instanceof HostError)) surroundings.putOff(thrown);
        return sign * ((thrown instanceof HostError && WASI_ERRORS.get(thrown.errno)) || WASI_EIO);
      }
    };
  }
  return imports;
}
