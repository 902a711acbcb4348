/** The calls on files and descriptors that only Linux has. */
import { O_CLOEXEC, O_NONBLOCK } from "../../host/file-constants.ts";
import { HostError } from "../../host/host.ts";
import type { AttributeOwner, LinuxFiles, TimerSetting, Transfer } from "../../host/linux.ts";
import { WOULD_BLOCK } from "../../host/posix.ts";
import { allocateBytes } from "../../objects/bytes/builder.ts";
import { overflowError, valueError } from "../../objects/model/errors.ts";
import type { Int, Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { fromBigInt, newTuple, PyBytes, PyFloat, PyList } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { barrier, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { retry } from "../../vm/threads/blocking.ts";
import { despiteDropped, flushFilesToDisk } from "../io/open-files.ts";
import { read, write } from "./descriptors.ts";
import { isHostError, osError } from "./errors.ts";
import { secondsToNanoseconds } from "./metadata.ts";
import { fromHostText, toDescriptor, toHostText, toPathOrDescriptor } from "./paths.ts";
import { declareScheduling } from "./scheduling.ts";
import { targetOf } from "./status.ts";
import { constants, integerCall, systemCall } from "./system.ts";

const SPLICE_F_NONBLOCK = 2;

function linuxCall<T>(action: (linux: LinuxFiles) => Resumable<T>): T {
  return systemCall(({ linuxFiles }) => barrier(() => action(linuxFiles)));
}

function onAttributes<T>(
  caller: string,
  given: Value,
  followLinks: boolean,
  action: (linux: LinuxFiles, owner: AttributeOwner) => Resumable<T>,
): Resumable<T> {
  const path = wait(toPathOrDescriptor(given, caller));
  const owner = { file: wait(targetOf(path, null, followLinks, caller)), followLinks };
  return systemCall(({ linuxFiles }) => {
    try {
      return barrier(() => action(linuxFiles, owner));
    } catch (error) {
      // Without libc, `shutil.copystat` must go on as it does on a file system that has no attributes.
      throw isHostError(error, "ENOSYS") ? new HostError("ENOTSUP") : error;
    }
  }, path.object);
}

function declareAttributes(m: ModuleBuilder): void {
  const follow = "*, follow_symlinks: bool = True";
  m.values(constants("XATTR_", "CREATE=1 REPLACE=2 SIZE_MAX=65536"));
  m.function(`getxattr(path, attribute, ${follow})`, (path: Value, name: Value, follows: boolean) =>
    onAttributes(
      "getxattr",
      path,
      follows,
      (linux, owner) => new PyBytes(linux.getAttribute(owner, wait(toHostText(name)))),
    ),
  );
  m.function(
    `setxattr(path, attribute, value: buffer, flags: int32 = 0, ${follow})`,
    (path: Value, name: Value, value: Uint8Array, flags: number, follows: boolean) =>
      onAttributes("setxattr", path, follows, (linux, owner) =>
        linux.setAttribute(owner, wait(toHostText(name)), value, flags),
      ),
  );
  m.function(`removexattr(path, attribute, ${follow})`, (path: Value, name: Value, follows: boolean) =>
    onAttributes("removexattr", path, follows, (linux, owner) => linux.removeAttribute(owner, wait(toHostText(name)))),
  );
  m.function(`listxattr(path=None, ${follow})`, (path: Value, follows: boolean) => {
    const names = wait(onAttributes("listxattr", path ?? ".", follows, (linux, owner) => linux.listAttributes(owner)));
    return new PyList(names.map((name) => fromHostText(name)));
  });
}

type TransferArguments = [from: number, to: number, count: number, fromOffset: number | null, toOffset: number | null];

function toTransfer(...[from, to, count, fromOffset, toOffset]: TransferArguments): Transfer {
  if (count < 0) throw valueError("count cannot be negative");
  return { from, to, count, fromOffset, toOffset };
}

function declareTransfers(m: ModuleBuilder): void {
  const parameters =
    "src: int32, dst: int32, count: size, offset_src: size | None = None, offset_dst: size | None = None";
  m.values(constants("SPLICE_F_", "MOVE=1 NONBLOCK=2 MORE=4"));
  m.function(`copy_file_range(${parameters})`, (...args: TransferArguments) =>
    linuxCall((linux) => linux.copyRange(toTransfer(...args))),
  );
  m.function(
    `splice(${parameters}, flags: int32 = 0)`,
    (from: number, to: number, count: number, fromOffset: number | null, toOffset: number | null, flags: number) => {
      const attempt = (): number | undefined => {
        const moved = linuxCall((linux) => linux.splice(toTransfer(from, to, count, fromOffset, toOffset), flags));
        if (moved === WOULD_BLOCK && flags & SPLICE_F_NONBLOCK) throw osError("EAGAIN");
        return moved === WOULD_BLOCK ? undefined : moved;
      };
      const moved = wait(retry(attempt, Infinity));
      return moved!;
    },
  );
}

function unsigned(value: Int, bits: number): bigint {
  if (value < 0) throw valueError("Cannot convert negative int");
  if (value >= 2 ** bits) throw overflowError(`Python int too large for C unsigned ${bits > 32 ? "long long" : "int"}`);
  return BigInt(value);
}

function declareEvents(m: ModuleBuilder): void {
  m.values({ EFD_CLOEXEC: O_CLOEXEC, EFD_NONBLOCK: O_NONBLOCK, EFD_SEMAPHORE: 1 });
  m.function(`eventfd(initval: int, flags: int32 = ${O_CLOEXEC})`, (initial: Int, flags: number) =>
    wait(despiteDropped(() => linuxCall((linux) => linux.createEvent(Number(unsigned(initial, 32)), flags)))),
  );
  m.function("eventfd_read(fd)", (fd: Value) => {
    const counter = new BigUint64Array(1);
    wait(read(wait(toDescriptor(fd)), new Uint8Array(counter.buffer)));
    return fromBigInt(counter[0]);
  });
  m.function("eventfd_write(fd, value: int)", (fd: Value, value: Int) => {
    wait(write(wait(toDescriptor(fd)), new Uint8Array(BigUint64Array.of(unsigned(value, 64)).buffer)));
    return null;
  });
}

function declareTimers(m: ModuleBuilder): void {
  const exchange = (fd: Value, setting?: TimerSetting, flags?: number): TimerSetting => {
    if (setting?.some((time) => time < 0n)) throw osError("EINVAL");
    return linuxCall((linux) => linux.exchangeTimer(wait(toDescriptor(fd)), setting, flags));
  };
  const inSeconds = (setting: TimerSetting): Value => newTuple(setting.map((time) => new PyFloat(Number(time) / 1e9)));
  const inNanoseconds = (setting: TimerSetting): Value => newTuple(setting.map(fromBigInt));
  m.values({ TFD_CLOEXEC: O_CLOEXEC, TFD_NONBLOCK: O_NONBLOCK, TFD_TIMER_ABSTIME: 1, TFD_TIMER_CANCEL_ON_SET: 2 });
  m.function("timerfd_create(clockid: int32, /, *, flags: int32 = 0)", (clock: number, flags: number) =>
    wait(despiteDropped(() => linuxCall((linux) => linux.createTimer(clock, flags | O_CLOEXEC)))),
  );
  m.function(
    "timerfd_settime(fd, /, *, flags: int32 = 0, initial=0.0, interval=0.0)",
    (fd: Value, flags: number, initial: Value, interval: Value) =>
      inSeconds(exchange(fd, [wait(secondsToNanoseconds(initial)), wait(secondsToNanoseconds(interval))], flags)),
  );
  m.function(
    "timerfd_settime_ns(fd, /, *, flags: int32 = 0, initial: int = 0, interval: int = 0)",
    (fd: Value, flags: number, initial: Int, interval: Int) =>
      inNanoseconds(exchange(fd, [BigInt(initial), BigInt(interval)], flags)),
  );
  m.function("timerfd_gettime(fd, /)", (fd: Value) => inSeconds(exchange(fd)));
  m.function("timerfd_gettime_ns(fd, /)", (fd: Value) => inNanoseconds(exchange(fd)));
}

function declareStorage(m: ModuleBuilder): void {
  const succeeded = (errno: number): void => {
    if (errno !== 0) throw osError(errno);
  };
  m.values({ SEEK_DATA: 3, SEEK_HOLE: 4 });
  m.values(constants("POSIX_FADV_", "NORMAL=0 RANDOM=1 SEQUENTIAL=2 WILLNEED=3 DONTNEED=4 NOREUSE=5"));
  m.function(
    "posix_fadvise(fd: int32, offset: size, length: size, advice: int32, /)",
    (fd: number, offset: number, length: number, advice: number) =>
      succeeded(integerCall("posix_fadvise", fd, offset, length, advice)),
  );
  m.function(
    "posix_fallocate(fd: int32, offset: size, length: size, /)",
    (fd: number, offset: number, length: number) => succeeded(integerCall("posix_fallocate", fd, offset, length)),
  );
  m.function("sync()", () => {
    flushFilesToDisk();
    integerCall("sync");
  });
}

export function declareLinux(m: ModuleBuilder): void {
  const { host } = current.interpreter;
  // The library uses these wherever they exist.
  if (host.platform !== "linux" || host.posix === undefined || host.isPortable) return;
  m.values({ MFD_CLOEXEC: 1, MFD_ALLOW_SEALING: 2, GRND_NONBLOCK: 1, GRND_RANDOM: 2 });
  m.function("memfd_create(name, flags: int32 = 1)", (name: Value, flags: number) =>
    linuxCall((linux) => linux.createMemoryFile(wait(toHostText(name)), flags)),
  );
  // The flags matter only while the system is starting.
  m.function("getrandom(size: size, flags: int32 = 0)", (size: number) => {
    if (size < 0) throw osError("EINVAL");
    const data = allocateBytes(size);
    host.randomBytes(data);
    return new PyBytes(data);
  });
  m.values(constants("RTLD_", "LAZY=1 NOW=2 NOLOAD=4 DEEPBIND=8 GLOBAL=0x100 LOCAL=0 NODELETE=0x1000"));
  declareScheduling(m);
  declareStorage(m);
  declareAttributes(m);
  declareTransfers(m);
  declareEvents(m);
  declareTimers(m);
}
