// The machine's own file system, through `node:fs`.

import fs from "node:fs";
import {
  type DirectoryEntry,
  type FileKind,
  type Files,
  type FileStatus,
  type FileSystemStatus,
  HostError,
  type HostPath,
} from "../host.ts";
import { hasEscapedBytes, pathFromBytes, pathToBytes } from "../path-text.ts";
import { builtinModule } from "./builtin-modules.ts";
import { type FileDescriptors, NodeDescriptors } from "./descriptors.ts";
import { tryLoad } from "./libc/foreign.ts";
import { exactFileSystemStatus, setExactTimes } from "./libc/linux-files.ts";
import { withSpareIfNeeded } from "./spare-descriptors.ts";
import { attempt } from "./system-error.ts";

const LINUX_NULL_DEVICE = 0x103;
const LINUX_PSEUDO_TERMINALS = 136;
const AS_BYTES = { encoding: "buffer" } as const;

function native(path: HostPath): string | Buffer {
  return hasEscapedBytes(path) ? Buffer.from(pathToBytes(path)) : path;
}

function kindOf(entry: Pick<fs.Stats, "isFile" | "isDirectory" | "isSymbolicLink">): FileKind {
  if (entry.isFile()) return "file";
  if (entry.isDirectory()) return "directory";
  return entry.isSymbolicLink() ? "symlink" : "other";
}

/** As text, because Node takes a negative number for "now". It keeps microseconds, and rounds them down. */
function seconds(nanoseconds: bigint): string {
  return String((Number(nanoseconds / 1000n) + 0.5 * Math.sign(Number(nanoseconds))) / 1e6);
}

export class NodeFiles implements Files {
  constructor(private readonly descriptors: FileDescriptors = new NodeDescriptors()) {}

  readFile(path: HostPath): Uint8Array | undefined {
    try {
      const data = withSpareIfNeeded(() => fs.readFileSync(native(path)));
      return new Uint8Array(data.buffer, data.byteOffset, data.length);
    } catch {
      return undefined;
    }
  }

  kindOf(path: HostPath): FileKind | undefined {
    try {
      const status = fs.statSync(native(path), { throwIfNoEntry: false });
      return status && kindOf(status);
    } catch {
      return undefined;
    }
  }

  open(path: HostPath, flags: number, mode: number): number {
    return this.descriptors.open(native(path), flags, mode);
  }

  close(fd: number): void {
    this.descriptors.close(fd);
  }

  read(fd: number, into: Uint8Array, position?: number): number {
    return this.descriptors.read(fd, into, position);
  }

  write(fd: number, data: Uint8Array, position?: number): number {
    return this.descriptors.write(fd, data, position);
  }

  seek(fd: number, offset: number, whence: number): number {
    return this.descriptors.seek(fd, offset, whence);
  }

  duplicate(fd: number, target?: number): number {
    return this.descriptors.duplicate(fd, target);
  }

  isTerminal(fd: number): boolean {
    try {
      const real = this.descriptors.real(fd);
      const status = fs.fstatSync(real);
      if (!status.isCharacterDevice() || status.rdev === LINUX_NULL_DEVICE) return false;
      // `node:tty` is slow to load, and nearly every terminal is a pseudo-terminal.
      if (process.platform === "linux" && status.rdev >> 8 === LINUX_PSEUDO_TERMINALS) return true;
      return builtinModule("node:tty").isatty(real);
    } catch {
      return false;
    }
  }

  isBlocking(fd: number): boolean {
    return this.descriptors.isBlocking(fd);
  }

  sync(fd: number): void {
    attempt(() => fs.fsyncSync(this.descriptors.real(fd)));
  }

  stat(file: HostPath | number, followLinks = true): FileStatus {
    const known = typeof file === "number" ? this.descriptors.statusOf?.(file) : undefined;
    if (known !== undefined) return known;
    const status = attempt(() => {
      if (typeof file === "number") return fs.fstatSync(this.descriptors.real(file), { bigint: true });
      return (followLinks ? fs.statSync : fs.lstatSync)(native(file), { bigint: true });
    });
    return {
      mode: Number(status.mode),
      ino: BigInt.asUintN(64, status.ino),
      dev: BigInt.asUintN(64, status.dev),
      nlink: Number(status.nlink),
      uid: Number(status.uid),
      gid: Number(status.gid),
      size: Number(status.size),
      atimeNs: status.atimeNs,
      mtimeNs: status.mtimeNs,
      ctimeNs: status.ctimeNs,
      blksize: Number(status.blksize),
      blocks: Number(status.blocks),
      rdev: status.rdev,
    };
  }

  statFileSystem(path: HostPath): FileSystemStatus {
    if (tryLoad()) return exactFileSystemStatus(path);
    const { bsize, blocks, bfree, bavail, files, ffree } = attempt(() => fs.statfsSync(native(path)));
    return { blockSize: bsize, blocks, blocksFree: bfree, blocksAvailable: bavail, files, filesFree: ffree };
  }

  truncate(file: HostPath | number, size: number): void {
    if (size < 0) throw new HostError("EINVAL");
    attempt(() => {
      if (typeof file === "number") fs.ftruncateSync(this.descriptors.real(file), size);
      else fs.truncateSync(native(file), size);
    });
  }

  chmod(file: HostPath | number, mode: number): void {
    attempt(() => {
      if (typeof file === "number") fs.fchmodSync(this.descriptors.real(file), mode & 0o7777);
      else fs.chmodSync(native(file), mode & 0o7777);
    });
  }

  chown(file: HostPath | number, uid: number, gid: number, followLinks: boolean): void {
    attempt(() => {
      if (typeof file === "number") fs.fchownSync(this.descriptors.real(file), uid, gid);
      else (followLinks ? fs.chownSync : fs.lchownSync)(native(file), uid, gid);
    });
  }

  setTimes(file: HostPath | number, atimeNs: bigint, mtimeNs: bigint, followLinks: boolean): void {
    const isFinerThanNode = atimeNs % 1000n !== 0n || mtimeNs % 1000n !== 0n;
    if (isFinerThanNode && tryLoad()) return setExactTimes(file, atimeNs, mtimeNs, followLinks);
    const [accessed, modified] = [seconds(atimeNs), seconds(mtimeNs)];
    attempt(() => {
      if (typeof file === "number") fs.futimesSync(this.descriptors.real(file), accessed, modified);
      else (followLinks ? fs.utimesSync : fs.lutimesSync)(native(file), accessed, modified);
    });
  }

  access(path: HostPath, mode: number): boolean {
    try {
      fs.accessSync(native(path), mode);
      return true;
    } catch {
      return false;
    }
  }

  list(path: HostPath): DirectoryEntry[] {
    return attempt(() => {
      const entries = fs.readdirSync(native(path), { withFileTypes: true });
      // Node replaces bytes that are not UTF-8. Asking for bytes every time would be slower.
      if (!entries.some((entry) => entry.name.includes("\ufffd"))) {
        return entries.map((entry) => ({ name: entry.name, kind: kindOf(entry) }));
      }
      return fs.readdirSync(native(path), AS_BYTES).map((bytes) => {
        const name = pathFromBytes(bytes);
        return { name, kind: kindOf(fs.lstatSync(native(`${path}/${name}`))) };
      });
    });
  }

  mkdir(path: HostPath, mode: number): void {
    attempt(() => fs.mkdirSync(native(path), mode & 0o7777));
  }

  rmdir(path: HostPath): void {
    attempt(() => fs.rmdirSync(native(path)));
  }

  unlink(path: HostPath): void {
    attempt(() => fs.unlinkSync(native(path)));
  }

  rename(from: HostPath, to: HostPath): void {
    attempt(() => fs.renameSync(native(from), native(to)));
  }

  link(existing: HostPath, path: HostPath): void {
    attempt(() => fs.linkSync(native(existing), native(path)));
  }

  symlink(target: HostPath, path: HostPath): void {
    attempt(() => fs.symlinkSync(native(target), native(path)));
  }

  readlink(path: HostPath): HostPath {
    return pathFromBytes(attempt(() => fs.readlinkSync(native(path), AS_BYTES)));
  }

  realpath(path: HostPath): HostPath {
    return pathFromBytes(attempt(() => fs.realpathSync.native(native(path), AS_BYTES)));
  }

  pathOf(fd: number): HostPath {
    return this.descriptors.pathOf(fd);
  }

  /** Not `process.cwd()`, which remembers its answer after the folder is renamed or removed. */
  cwd(): HostPath {
    return this.realpath(".");
  }

  chdir(path: HostPath): void {
    if (!hasEscapedBytes(path)) return attempt(() => process.chdir(path));
    // `process.chdir` takes only text.
    const fd = this.open(path, 0, 0);
    try {
      this.chdir(this.pathOf(fd));
    } finally {
      this.close(fd);
    }
  }

  umask(mask: number): number {
    return attempt(() => process.umask(mask & 0o777));
  }
}
