/** Changing a file's mode, owner, times and length. */
import type { HostPath } from "../../host/host.ts";
import { notImplementedError, overflowError, typeError, valueError } from "../../objects/model/errors.ts";
import { typeName, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { PyTuple } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { mapEach } from "../../objects/protocol/each.ts";
import { intValue } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { flushFilesToDisk } from "../io/open-files.ts";
import { toTimestamp } from "../time/timestamp.ts";
import { hostCall } from "./errors.ts";
import { files, toDescriptor, toPath, toPathOrDescriptor } from "./paths.ts";
import { isLink, targetOf } from "./status.ts";
import { toId } from "./system.ts";

function chown(target: HostPath | number, uid: Value, gid: Value, follow: boolean, filename?: Value): void {
  const [user, group] = [toId(uid, "uid"), toId(gid, "gid")];
  hostCall(() => files().chown(target, user, group, follow), filename);
}

export function secondsToNanoseconds(value: Value): Resumable<bigint> {
  const seconds = wait(toTimestamp(value));
  const whole = Math.floor(seconds);
  return BigInt(whole) * 1_000_000_000n + BigInt(Math.floor((seconds - whole) * 1e9));
}

function exactNanoseconds(value: Value): bigint {
  const count = intValue(value);
  if (count === undefined) throw typeError(`'${typeName(value)}' object cannot be interpreted as an integer`);
  if (Math.abs(Number(count)) >= 2 ** 63 * 1e9) throw overflowError("timestamp out of range for platform time_t");
  return BigInt(count);
}

function timesToSet(times: Value, ns: Value | undefined): Resumable<bigint[]> {
  const isPair = (value: Value): value is PyTuple => value instanceof PyTuple && value.items.length === 2;
  if (times !== null && ns !== undefined)
    throw valueError("utime: you may specify either 'times' or 'ns' but not both");
  if (times !== null) {
    if (!isPair(times)) throw typeError("utime: 'times' must be either a tuple of two numbers or None");
    return mapEach(times.items, secondsToNanoseconds);
  }
  if (ns === undefined) return Array<bigint>(2).fill(current.interpreter.host.clocks.wallNs());
  if (!isPair(ns)) throw typeError("utime: 'ns' must be a tuple of two ints");
  return ns.items.map(exactNanoseconds);
}

function truncate(target: HostPath | number, length: number, filename?: Value): void {
  flushFilesToDisk();
  hostCall(() => files().truncate(target, length), filename);
}

export function declareMetadata(m: ModuleBuilder): void {
  m.function(
    "chmod(path, mode: int32, *, dir_fd=None, follow_symlinks: bool = True)",
    (given: Value, mode: number, dirFd: Value, follow: boolean) => {
      const path = wait(toPathOrDescriptor(given, "chmod"));
      const target = wait(targetOf(path, dirFd, follow, "chmod"));
      if (!follow && isLink(target as HostPath)) {
        throw notImplementedError("chmod: follow_symlinks unavailable on this platform");
      }
      hostCall(() => files().chmod(target, mode), path.object);
    },
  );
  m.function("fchmod(fd: int32, mode: int32)", (fd: number, mode: number) => hostCall(() => files().chmod(fd, mode)));
  m.function(
    "chown(path, uid, gid, *, dir_fd=None, follow_symlinks: bool = True)",
    (given: Value, uid: Value, gid: Value, dirFd: Value, follow: boolean) => {
      const path = wait(toPathOrDescriptor(given, "chown"));
      chown(wait(targetOf(path, dirFd, follow, "chown")), uid, gid, follow, path.object);
    },
  );
  m.function("fchown(fd: int32, uid, gid)", (fd: number, uid: Value, gid: Value) => chown(fd, uid, gid, true));
  m.function("lchown(path, uid, gid)", (given: Value, uid: Value, gid: Value) => {
    const path = wait(toPath(given, "lchown"));
    chown(path.target, uid, gid, false, path.object);
  });
  m.function(
    "utime(path, times=None, *, ns=?, dir_fd=None, follow_symlinks: bool = True)",
    (given: Value, times: Value, ns: Value | undefined, dirFd: Value, follow: boolean) => {
      const path = wait(toPathOrDescriptor(given, "utime"));
      const [accessed, modified] = wait(timesToSet(times, ns));
      const target = wait(targetOf(path, dirFd, follow, "utime"));
      flushFilesToDisk();
      hostCall(() => files().setTimes(target, accessed, modified, follow), path.object);
    },
  );
  m.function("truncate(path, length: size)", (given: Value, length: number) => {
    const path = wait(toPathOrDescriptor(given, "truncate"));
    truncate(path.target, length, path.object);
  });
  m.function("ftruncate(fd: int32, length: size, /)", (fd: number, length: number) => truncate(fd, length));
  m.function("umask(mask: int32, /)", (mask: number) => hostCall(() => files().umask(mask)));
  for (const name of ["fsync", "fdatasync"]) {
    m.function(`${name}(fd)`, (given: Value) => {
      const fd = wait(toDescriptor(given));
      hostCall(() => files().sync(fd));
    });
  }
}
