/** `stat` and its kin. */
import type { FileStatus, HostPath } from "../../host/host.ts";
import { valueError } from "../../objects/model/errors.ts";
import { declareMembers, type Value } from "../../objects/model/object.ts";
import { fromBigInt, PyFloat, type PyTuple } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { defineStructSequence, newStructSequence } from "../../objects/tuple/struct-sequence.ts";
import { flushFilesToDisk } from "../io/open-files.ts";
import { hostCall } from "./errors.ts";
import { files, type PathArgument, relativeTo, toPath, toPathOrDescriptor } from "./paths.ts";

const TIMES = ["st_atime", "st_mtime", "st_ctime"];
const FIRST_TIME = 7;
const BILLION = 1_000_000_000n;
const LONGEST_NAME = 255;

const statResultType = defineStructSequence(
  "os.stat_result",
  [
    ...["st_mode", "st_ino", "st_dev", "st_nlink", "st_uid", "st_gid", "st_size", null, null, null],
    ...TIMES,
    ...TIMES.map((name) => `${name}_ns`),
    ...["st_blksize", "st_blocks", "st_rdev"],
  ],
  10,
);

// A result made from ten items has only whole seconds, and those stand in.
declareMembers(statResultType, (t) =>
  TIMES.forEach((name, i) => t.member(name, (self: PyTuple) => self.more?.[i] ?? self.items[FIRST_TIME + i])),
);

const statvfsResultType = defineStructSequence(
  "os.statvfs_result",
  "f_bsize f_frsize f_blocks f_bfree f_bavail f_files f_ffree f_favail f_flag f_namemax f_fsid".split(" "),
  10,
);

function wholeSeconds(nanoseconds: bigint): number {
  return Number((nanoseconds < 0n ? nanoseconds - BILLION + 1n : nanoseconds) / BILLION);
}

export function newStatResult(status: FileStatus): PyTuple {
  const times = [status.atimeNs, status.mtimeNs, status.ctimeNs];
  const seconds = times.map(wholeSeconds);
  return newStructSequence(statResultType, [
    status.mode,
    fromBigInt(status.ino),
    fromBigInt(status.dev),
    status.nlink,
    status.uid,
    status.gid,
    status.size,
    ...seconds,
    ...seconds.map((whole, i) => new PyFloat(whole + Number(times[i] - BigInt(whole) * BILLION) * 1e-9)),
    ...times.map(fromBigInt),
    status.blksize,
    status.blocks,
    fromBigInt(status.rdev),
  ]);
}

export function statusOf(target: HostPath | number, followLinks: boolean, filename?: Value): FileStatus {
  flushFilesToDisk();
  return hostCall(() => files().stat(target, followLinks), filename);
}

/** `relativeTo`, for the functions that also take `follow_symlinks`. */
export function targetOf(
  path: PathArgument<HostPath | number>,
  dirFd: Value,
  followLinks: boolean,
  caller: string,
): Resumable<HostPath | number> {
  const target = wait(relativeTo(dirFd, path, caller));
  if (typeof target === "number" && !followLinks) {
    throw valueError(`${caller}: cannot use fd and follow_symlinks together`);
  }
  return target;
}

function statvfs(target: HostPath | number, filename?: Value): PyTuple {
  const status = hostCall(
    () => files().statFileSystem(typeof target === "number" ? files().pathOf(target) : target),
    filename,
  );
  const { blockSize, blocks, blocksFree, blocksAvailable, files: inodes, filesFree } = status;
  const { fragmentSize, filesAvailable, flags, longestName, id } = status.details ?? {
    fragmentSize: blockSize,
    filesAvailable: filesFree,
    flags: 0,
    longestName: LONGEST_NAME,
    id: statusOf(target, true, filename).dev,
  };
  const fields = [
    blockSize,
    fragmentSize,
    blocks,
    blocksFree,
    blocksAvailable,
    inodes,
    filesFree,
    filesAvailable,
    flags,
    longestName,
    id,
  ];
  return newStructSequence(
    statvfsResultType,
    fields.map((field) => fromBigInt(BigInt(field))),
  );
}

export function declareStatus(m: ModuleBuilder): void {
  m.types(statResultType, statvfsResultType);
  m.function(
    "stat(path, *, dir_fd=None, follow_symlinks: bool = True)",
    (given: Value, dirFd: Value, follow: boolean) => {
      const path = wait(toPathOrDescriptor(given, "stat"));
      return newStatResult(statusOf(wait(targetOf(path, dirFd, follow, "stat")), follow, path.object));
    },
    "Return the status of a path or descriptor.",
  );
  m.function("lstat(path, *, dir_fd=None)", (given: Value, dirFd: Value) => {
    const path = wait(toPath(given, "lstat"));
    return newStatResult(statusOf(wait(relativeTo(dirFd, path, "lstat")), false, path.object));
  });
  m.function("fstat(fd: int32)", (fd: number) => newStatResult(statusOf(fd, true)));
  m.function("statvfs(path)", (given: Value) => {
    const path = wait(toPathOrDescriptor(given, "statvfs"));
    return statvfs(path.target, path.object);
  });
  m.function("fstatvfs(fd: int32, /)", (fd: number) => statvfs(fd));
  m.function(
    "access(path, mode: int32, *, dir_fd=None, effective_ids: bool = False, follow_symlinks: bool = True)",
    (given: Value, mode: number, dirFd: Value, _effective: boolean, follow: boolean) => {
      const target = wait(relativeTo(dirFd, wait(toPath(given, "access")), "access"));
      return (!follow && isLink(target)) || files().access(target, mode);
    },
  );

  // Linux's packing of a device's two numbers.
  const device = (number: number | bigint): bigint => BigInt.asUintN(64, BigInt(number));
  m.function("major(device: int, /)", (number: number | bigint) =>
    Number(((device(number) >> 8n) & 0xfffn) | ((device(number) >> 32n) & 0xfffff000n)),
  );
  m.function("minor(device: int, /)", (number: number | bigint) =>
    Number((device(number) & 0xffn) | ((device(number) >> 12n) & 0xffffff00n)),
  );
  m.function("makedev(major: int, minor: int, /)", (major: number | bigint, minor: number | bigint) => {
    const [high, low] = [device(major), device(minor)];
    return fromBigInt(
      ((high & 0xfffn) << 8n) | ((high & 0xfffff000n) << 32n) | (low & 0xffn) | ((low & 0xffffff00n) << 12n),
    );
  });
}

export function isLink(path: HostPath): boolean {
  try {
    files().readlink(path);
    return true;
  } catch {
    return false;
  }
}
