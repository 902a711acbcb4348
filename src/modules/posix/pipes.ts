/** Pipes, locks, and the flags of descriptors. */
import {
  F_GETFD,
  F_GETFL,
  F_SETFD,
  F_SETFL,
  FD_CLOEXEC,
  O_CLOEXEC,
  O_NONBLOCK,
  S_IFREG,
} from "../../host/file-constants.ts";
import { WOULD_BLOCK } from "../../host/posix.ts";
import { Readiness } from "../../host/waiter.ts";
import type { Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { PyTuple } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { retry, waitForDescriptor } from "../../vm/threads/blocking.ts";
import { despiteDropped, flushFilesToDisk } from "../io/open-files.ts";
import { hostCall, osError } from "./errors.ts";
import { files, relativeTo, toPath } from "./paths.ts";
import { systemCall } from "./system.ts";
import { kindOfDescriptor } from "./transfer.ts";

/** Little enough that a blocking socket which says it is ready takes it without a long wait. */
const LARGEST_BLOCKING_SEND = 16384;
const enum RangeLock {
  Write = 1,
  Unlock = 2,
}

function fcntl(fd: number, command: number, argument = 0): number {
  return systemCall(({ descriptors }) => descriptors.fcntl(fd, command, argument));
}

export function setInheritable(fd: number, isInheritable: boolean): void {
  fcntl(fd, F_SETFD, isInheritable ? 0 : FD_CLOEXEC);
}

export function setBlocking(fd: number, isBlocking: boolean): void {
  const flags = fcntl(fd, F_GETFL);
  const wanted = isBlocking ? flags & ~O_NONBLOCK : flags | O_NONBLOCK;
  if (wanted !== flags) fcntl(fd, F_SETFL, wanted);
}

function duplicateOnto(fd: number, target: number, isInheritable: boolean): number {
  if (target < 0) throw osError("EBADF");
  hostCall(() => files().duplicate(fd, target));
  if (!isInheritable && current.interpreter.host.posix !== undefined) setInheritable(target, false);
  return target;
}

function sendFile(to: number, from: number, offset: number | null, count: number): Resumable<number> {
  flushFilesToDisk();
  const send = (most: number): number => {
    const sent = systemCall(({ descriptors }) => descriptors.sendFile(to, from, offset, most));
    if (sent === WOULD_BLOCK) throw osError("EAGAIN");
    return sent;
  };
  if (count < 0) throw osError("EINVAL");
  if (kindOfDescriptor(to) === S_IFREG || !hostCall(() => files().isBlocking(to))) return send(count);
  wait(waitForDescriptor(to, Readiness.Write));
  return send(Math.min(count, LARGEST_BLOCKING_SEND));
}

export function lockRange(
  fd: number,
  type: number,
  whence: number,
  start: number,
  length: number,
  waits: boolean,
): Resumable<null> {
  const attempt = (): true | undefined =>
    systemCall(({ descriptors }) => descriptors.tryLockRange(fd, type, whence, start, length)) || undefined;
  return lockTaken(wait(retry(attempt, waits ? Infinity : 0)));
}

export function lockTaken(isTaken: true | undefined): null {
  if (!isTaken) throw osError("EAGAIN");
  return null;
}

export function declarePipes(m: ModuleBuilder): void {
  const pipe = (flags: number): Resumable =>
    new PyTuple(wait(despiteDropped(() => systemCall(({ descriptors }) => descriptors.pipe(flags)))));
  m.function("pipe()", () => pipe(O_CLOEXEC), "Make a pipe, and return its read and write descriptors.");
  m.function("pipe2(flags: int32, /)", pipe);
  m.function("mkfifo(path, mode: int32 = 438, *, dir_fd=None)", (given: Value, mode: number, dirFd: Value) => {
    const path = wait(relativeTo(dirFd, wait(toPath(given, "mkfifo")), "mkfifo"));
    systemCall(({ descriptors }) => descriptors.makeFifo(path, mode));
  });
  m.function("dup2(fd: int32, fd2: int32, inheritable: bool = True)", duplicateOnto);
  m.function("get_inheritable(fd: int32, /)", (fd: number) => (fcntl(fd, F_GETFD) & FD_CLOEXEC) === 0);
  m.function("set_inheritable(fd: int32, inheritable: int32, /)", (fd: number, flag: number) =>
    setInheritable(fd, !!flag),
  );
  m.function("set_blocking(fd: int32, blocking: bool, /)", setBlocking);
  if (current.interpreter.host.posix !== undefined) {
    // `shutil` and `socket` use it wherever it exists.
    m.function("sendfile(out_fd: int32, in_fd: int32, offset: size | None, count: size)", sendFile);
  }
  m.values({ F_ULOCK: 0, F_LOCK: 1, F_TLOCK: 2 });
  m.function("lockf(fd: int32, command: int32, length: size, /)", (fd: number, command: number, length: number) => {
    if (command < 0 || command > 2) throw osError("EINVAL");
    return lockRange(fd, command === 0 ? RangeLock.Unlock : RangeLock.Write, 1, 0, length, command === 1);
  });
}
