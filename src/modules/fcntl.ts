/** `fcntl`: control of descriptors, and locks on files. */
import { bytesOf, writableBytesOf } from "../objects/buffer/buffer.ts";
import { systemError, typeError, valueError } from "../objects/model/errors.ts";
import { typeName, type Value } from "../objects/model/object.ts";
import { textValue } from "../objects/model/text.ts";
import { PyBytes } from "../objects/model/values.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { hasIndex, toSize } from "../objects/protocol/number.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { retry } from "../vm/threads/blocking.ts";
import { isOpenTwice, flushFilesToDisk } from "./io/open-files.ts";
import { toDescriptor } from "./posix/paths.ts";
import { lockRange, lockTaken } from "./posix/pipes.ts";
import { constants, systemCall } from "./posix/system.ts";
import { reclaimSparingly } from "../vm/collection.ts";

const enum Lock {
  Shared = 1,
  Exclusive = 2,
  NonBlocking = 4,
  Unlock = 8,
}
/** The kernel writes as much as the request implies, whatever the argument's size. */
const SPARE_BYTES = 16384;

function control(name: "fcntl" | "ioctl", file: Value, request: number, argument: Value, mutates: boolean): Resumable {
  const fd = wait(toDescriptor(file));
  const perform = (given: number | Uint8Array): number =>
    systemCall(({ descriptors }) => descriptors[name](fd, request, given));
  if (hasIndex(argument)) return perform(wait(toSize(argument)));
  const text = textValue(argument);
  const data = text === undefined ? wait(bytesOf(argument)) : new TextEncoder().encode(text);
  if (data === undefined)
    throw typeError(
      `${name}() argument 3 must be an integer, a bytes-like object, or a string, not ${typeName(argument)}`,
    );
  const copy = new Uint8Array(data.length + SPARE_BYTES);
  copy.set(data);
  const result = perform(copy);
  if (copy.subarray(data.length).some((byte) => byte !== 0)) throw systemError("buffer overflow");
  const writable = mutates ? wait(writableBytesOf(argument)) : undefined;
  writable?.set(copy.subarray(0, data.length));
  return writable === undefined ? new PyBytes(copy.slice(0, data.length)) : result;
}

function lockFile(file: Value, operation: number): Resumable<null> {
  const fd = wait(toDescriptor(file));
  flushFilesToDisk();
  const attempt = (): true | undefined =>
    systemCall(({ descriptors }) => descriptors.tryLockFile(fd, operation)) || undefined;
  if (attempt()) return null;
  if (isOpenTwice(fd)) wait(reclaimSparingly());
  return lockTaken(wait(retry(attempt, operation & Lock.NonBlocking ? 0 : Infinity)));
}

function lockPart(file: Value, operation: number, length: number, start: number, whence: number): Resumable<null> {
  const type = operation === Lock.Unlock ? 2 : operation & Lock.Shared ? 0 : operation & Lock.Exclusive ? 1 : -1;
  if (type < 0) throw valueError("unrecognized lockf argument");
  return lockRange(wait(toDescriptor(file)), type, whence, start, length, !(operation & Lock.NonBlocking));
}

export default function fill(m: ModuleBuilder): void {
  m.values({ FD_CLOEXEC: 1, FASYNC: 0o20000, FICLONE: 0x40049409, ...constants("LOCK_", "SH=1 EX=2 NB=4 UN=8") });
  m.values(constants("F_", "DUPFD=0 GETFD=1 SETFD=2 GETFL=3 SETFL=4 GETLK=5 SETLK=6 SETLKW=7 SETOWN=8 GETOWN=9"));
  m.values(constants("F_", "RDLCK=0 WRLCK=1 UNLCK=2 OFD_GETLK=36 OFD_SETLK=37 OFD_SETLKW=38 DUPFD_CLOEXEC=1030"));
  m.values(constants("F_", "SETPIPE_SZ=1031 GETPIPE_SZ=1032"));
  m.function("fcntl(fd, cmd: int32, arg=0, /)", (file: Value, command: number, argument: Value) =>
    control("fcntl", file, command, argument, false),
  );
  m.function(
    "ioctl(fd, request: size, arg=0, mutate_flag: bool = True, /)",
    (file: Value, request: number, argument: Value, mutates: boolean) =>
      control("ioctl", file, request >>> 0, argument, mutates),
  );
  m.function("flock(fd, operation: int32, /)", lockFile);
  m.function("lockf(fd, cmd: int32, len: size = 0, start: size = 0, whence: int32 = 0, /)", lockPart);
}
