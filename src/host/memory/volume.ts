/**
 * A volume is one tree of files in a virtual file system: memory, a real folder, or the library. It never follows a
 * link or sees `..`: `VirtualFiles` resolves those, and hands it the names that lead down from its root.
 */
import { type DirectoryEntry, type FileStatus, HostError, type HostPath } from "../host.ts";

export type Names = readonly string[];

/** An open file, without an offset of its own. */
export interface Handle {
  /** Absent for a stream, which cannot seek. */
  size?(): number;
  stat(): FileStatus;
  read(into: Uint8Array, position: number): number;
  write(data: Uint8Array, position: number): number;
  truncate?(size: number): void;
  whenReady?(): Promise<void> | undefined;
  close?(): void;
}

export interface Volume {
  /** Null if it is read-only. */
  readonly writer: VolumeWriter | null;
  /** Undefined if nothing is there. */
  modeOf(names: Names): number | undefined;
  stat(names: Names): FileStatus;
  /** For what exists and is not a link, or with O_CREAT for a new name in a folder that exists. */
  open(names: Names, flags: number, mode: number): Handle;
  list(names: Names): DirectoryEntry[];
  readlink(names: Names): HostPath;
}

export interface VolumeWriter {
  mkdir(names: Names, mode: number): void;
  rmdir(names: Names): void;
  unlink(names: Names): void;
  rename(from: Names, to: Names): void;
  link(existing: Names, names: Names): void;
  symlink(target: HostPath, names: Names): void;
  chmod(names: Names, mode: number): void;
  setTimes(names: Names, atimeNs: bigint, mtimeNs: bigint): void;
}

export function fail(errno: ConstructorParameters<typeof HostError>[0]): never {
  throw new HostError(errno);
}

export function plainStatus(mode: number, size: number, dev: number, ino: number, timeNs = 0n): FileStatus {
  return {
    mode,
    ino: BigInt(ino),
    dev: BigInt(dev),
    nlink: 1,
    uid: 0,
    gid: 0,
    size,
    atimeNs: timeNs,
    mtimeNs: timeNs,
    ctimeNs: timeNs,
    blksize: 4096,
    blocks: Math.ceil(size / 512),
    rdev: 0n,
  };
}

export function copyOut(content: Uint8Array, into: Uint8Array, position: number): number {
  const part = content.subarray(position, position + into.length);
  into.set(part);
  return part.length;
}
