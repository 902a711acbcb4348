// Extended attributes, copies within the kernel, exact file times, and descriptors for events, timers and memory.

import type { FileSystemStatus, HostPath } from "../../host.ts";
import type { AttributeOwner, LinuxFiles, TimerSetting, Transfer } from "../../linux.ts";
import { pathFromBytes } from "../../path-text.ts";
import { checkedTransfer } from "./descriptors.ts";
import { checked, cString, declare } from "./foreign.ts";

const c = declare({
  getxattr: "long(void*, void*, void*, size_t)",
  lgetxattr: "long(void*, void*, void*, size_t)",
  fgetxattr: "long(int, void*, void*, size_t)",
  setxattr: "int(void*, void*, void*, size_t, int)",
  lsetxattr: "int(void*, void*, void*, size_t, int)",
  fsetxattr: "int(int, void*, void*, size_t, int)",
  removexattr: "int(void*, void*)",
  lremovexattr: "int(void*, void*)",
  fremovexattr: "int(int, void*)",
  listxattr: "long(void*, void*, size_t)",
  llistxattr: "long(void*, void*, size_t)",
  flistxattr: "long(int, void*, size_t)",
  copy_file_range: "long(int, void*, int, void*, size_t, uint)",
  splice: "long(int, void*, int, void*, size_t, uint)",
  memfd_create: "int(void*, uint)",
  eventfd: "int(uint, int)",
  timerfd_create: "int(int, int)",
  timerfd_settime: "int(int, int, void*, void*)",
  timerfd_gettime: "int(int, void*)",
  utimensat: "int(int, void*, void*, int)",
  statvfs: "int(void*, void*)",
  futimens: "int(int, void*)",
});

const LARGEST_ATTRIBUTE = 65536;
const BILLION = 1_000_000_000n;
const AT_FDCWD = -100;
const AT_SYMLINK_NOFOLLOW = 0x100;
const SPLICE_F_NONBLOCK = 2;

/** Node's `statfs` leaves out the size of a fragment, which is the unit of its counts. */
export function exactFileSystemStatus(path: HostPath): FileSystemStatus {
  const fields = new BigUint64Array(16);
  checked(c.statvfs(cString(path), fields));
  const [
    blockSize,
    fragmentSize,
    blocks,
    blocksFree,
    blocksAvailable,
    files,
    filesFree,
    filesAvailable,
    ,
    flags,
    longestName,
  ] = Array.from(fields, Number);
  const details = { fragmentSize, filesAvailable, flags, longestName, id: fields[8] };
  return { blockSize, blocks, blocksFree, blocksAvailable, files, filesFree, details };
}

function attributeCall(
  verb: "get" | "set" | "remove" | "list",
  { file, followLinks }: AttributeOwner,
  ...args: (Uint8Array | number)[]
): number {
  if (typeof file === "number") return checked(c[`f${verb}xattr`](file, ...args));
  return checked(c[`${followLinks ? "" : "l"}${verb}xattr`](cString(file), ...args));
}

function transferArguments({ from, fromOffset, to, toOffset, count }: Transfer): (number | BigInt64Array | null)[] {
  const pointerTo = (offset: number | null) => (offset === null ? null : BigInt64Array.of(BigInt(offset)));
  return [from, pointerTo(fromOffset), to, pointerTo(toOffset), count];
}

/** An array of `struct timespec`. */
function timespecs(...times: bigint[]): BigInt64Array {
  const fraction = (time: bigint): bigint => ((time % BILLION) + BILLION) % BILLION;
  return BigInt64Array.from(times.flatMap((time) => [(time - fraction(time)) / BILLION, fraction(time)]));
}

export function setExactTimes(file: HostPath | number, atimeNs: bigint, mtimeNs: bigint, followLinks: boolean): void {
  const times = timespecs(atimeNs, mtimeNs);
  if (typeof file === "number") checked(c.futimens(file, times));
  else checked(c.utimensat(AT_FDCWD, cString(file), times, followLinks ? 0 : AT_SYMLINK_NOFOLLOW));
}

export const linuxFiles: LinuxFiles = {
  getAttribute(owner, name) {
    const room = new Uint8Array(LARGEST_ATTRIBUTE);
    return room.slice(0, attributeCall("get", owner, cString(name), room, room.length));
  },
  setAttribute: (owner, name, value, flags) =>
    void attributeCall("set", owner, cString(name), cString(value), value.length, flags),
  removeAttribute: (owner, name) => void attributeCall("remove", owner, cString(name)),
  listAttributes(owner) {
    const room = new Uint8Array(LARGEST_ATTRIBUTE);
    const names = pathFromBytes(room.subarray(0, attributeCall("list", owner, room, room.length)));
    return names.split("\0").slice(0, -1);
  },
  copyRange: (transfer) => checked(c.copy_file_range(...transferArguments(transfer), 0)),
  splice: (transfer, flags) => checkedTransfer(c.splice(...transferArguments(transfer), flags | SPLICE_F_NONBLOCK)),
  createMemoryFile: (name, flags) => checked(c.memfd_create(cString(name), flags)),
  createEvent: (initial, flags) => checked(c.eventfd(initial, flags)),
  createTimer: (clock, flags) => checked(c.timerfd_create(clock, flags)),
  exchangeTimer(fd, setting, flags = 0): TimerSetting {
    const old = timespecs(0n, 0n);
    checked(
      setting ? c.timerfd_settime(fd, flags, timespecs(setting[1], setting[0]), old) : c.timerfd_gettime(fd, old),
    );
    return [old[2] * BILLION + old[3], old[0] * BILLION + old[1]];
  },
};
