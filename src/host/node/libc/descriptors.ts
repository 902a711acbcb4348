// Pipes, descriptor flags, locks and epoll.

import { ERRNO } from "../../errno.ts";
import { F_GETFL, F_SETFL, O_NONBLOCK } from "../../file-constants.ts";
import { HostError } from "../../host.ts";
import { type Descriptors, WOULD_BLOCK } from "../../posix.ts";
import { allocate, checked, cString, declare, errno } from "./foreign.ts";
import { translatedFlags } from "./open-flags.ts";

const c = declare({
  pipe2: "int(void*, int)",
  mkfifo: "int(void*, uint)",
  fcntl: "int(int, int, void*)",
  ioctl: "int(int, ulong, void*)",
  flock: "int(int, int)",
  lseek: "long(int, long, int)",
  dup2: "int(int, int)",
  sendfile: "long(int, int, void*, size_t)",
  epoll_create1: "int(int)",
  epoll_ctl: "int(int, int, int, void*)",
  epoll_wait: "int(int, void*, int, int)",
});

const F_SETLK = 6;
const F_DUPFD_CLOEXEC = 1030;
const LOCK_NB = 4;
const EPOLL_CLOEXEC = 0o2000000;
/** `struct epoll_event` is packed on x86-64 alone. Its size, and where its data is, in 32-bit words. */
const EVENT_WORDS = process.arch === "x64" ? 3 : 4;
const EVENT_DATA = EVENT_WORDS - 2;
const MOST_EVENTS = 1024;

const scratch: { events?: Uint32Array } = {};

function eventBuffer(): Uint32Array {
  return (scratch.events ??= new Uint32Array(MOST_EVENTS * EVENT_WORDS));
}

function asPointer(argument: number | Uint8Array): bigint | Uint8Array {
  return typeof argument === "number" ? BigInt.asUintN(64, BigInt(argument)) : argument;
}

/** `checked`, but WOULD_BLOCK is no failure. */
export function checkedTransfer(result: number): number {
  if (result !== -1) return result;
  const code = errno();
  if (code === ERRNO.EAGAIN || code === ERRNO.EINTR) return WOULD_BLOCK;
  throw new HostError(code);
}

export const descriptors: Descriptors = {
  pipe(flags) {
    const ends = new Int32Array(2);
    checked(c.pipe2(ends, translatedFlags(flags)));
    return [ends[0], ends[1]];
  },
  makeFifo: (path, mode) => void checked(c.mkfifo(cString(path), mode)),
  fcntl(fd, command, argument) {
    const given = command === F_SETFL && typeof argument === "number" ? translatedFlags(argument) : argument;
    const result = checked(c.fcntl(fd, command, asPointer(given)));
    return command === F_GETFL ? translatedFlags(result) : result;
  },
  ioctl: (fd, request, argument) => checked(c.ioctl(fd, request, asPointer(argument))),
  tryLockFile: (fd, operation) => checkedTransfer(c.flock(fd, operation | LOCK_NB)) === 0,
  tryLockRange(fd, type, whence, start, length) {
    const lock = allocate(32);
    lock.setInt16(0, type, true);
    lock.setInt16(2, whence, true);
    lock.setBigInt64(8, BigInt(start), true);
    lock.setBigInt64(16, BigInt(length), true);
    return checkedTransfer(c.fcntl(fd, F_SETLK, lock)) === 0;
  },
  sendFile: (to, from, offset, count) =>
    checkedTransfer(c.sendfile(to, from, offset === null ? null : BigInt64Array.of(BigInt(offset)), count)),
  createEpoll: () => checked(c.epoll_create1(EPOLL_CLOEXEC)),
  controlEpoll(epoll, operation, fd, events) {
    const event = eventBuffer();
    event[0] = events;
    event[EVENT_DATA] = fd;
    checked(c.epoll_ctl(epoll, operation, fd, event));
  },
  readEpoll(epoll, most) {
    const events = eventBuffer();
    const count = checkedTransfer(c.epoll_wait(epoll, events, Math.min(most, MOST_EVENTS), 0));
    const ready: number[] = [];
    for (let at = 0; at < count * EVENT_WORDS; at += EVENT_WORDS) ready.push(events[at + EVENT_DATA], events[at]);
    return ready;
  },
};

export const descriptorCalls = {
  seek: (fd: number, offset: number, whence: number): number => Number(checked(c.lseek(fd, offset, whence))),
  duplicate: (fd: number, target?: number): number =>
    target === undefined ? descriptors.fcntl(fd, F_DUPFD_CLOEXEC, 0) : checked(c.dup2(fd, target)),
  isBlocking: (fd: number): boolean => (descriptors.fcntl(fd, F_GETFL, 0) & O_NONBLOCK) === 0,
};
