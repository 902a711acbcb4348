/** A socket. As in CPython, one with a timeout is non-blocking beneath; every wait goes through the scheduler. */
import { ERRNO } from "../../host/errno.ts";
import { Family, type SocketAddress, type Sockets, WOULD_BLOCK } from "../../host/posix.ts";
import { Readiness } from "../../host/waiter.ts";
import { overflowError, valueError } from "../../objects/model/errors.ts";
import { PyObject, type Value } from "../../objects/model/object.ts";
import { current, perInterpreter } from "../../objects/model/state.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { retry, waitFor, waitForWatches } from "../../vm/threads/blocking.ts";
import { Wait } from "../../vm/threads/thread.ts";
import { flushFilesToDisk, disownDescriptor, ownDescriptor } from "../io/open-files.ts";
import { isHostError, osError, toOsError } from "../posix/errors.ts";
import { setBlocking } from "../posix/pipes.ts";
import { system } from "../posix/system.ts";
import { kernelTimeout } from "../posix/transfer.ts";
import { toDuration } from "../time/timestamp.ts";
import { socketCall, timedOut } from "./errors.ts";

export const SOL_SOCKET = 1;
export const SOCK_NONBLOCK = 0o4000;
const SOCK_TYPE_MASK = 0xf;
const SO_ERROR = 4;
export const MSG_DONTWAIT = 0x40;

export const socketDefaults = perInterpreter(() => ({ timeout: Infinity }));

/** Milliseconds, and Infinity for None. */
export function toSocketTimeout(seconds: Value): Resumable<number> {
  if (seconds === null) return Infinity;
  const timeout = wait(toDuration(seconds));
  if (timeout < 0) throw valueError("Timeout value out of range");
  if (timeout > 0x7fffffff) throw overflowError("timeout doesn't fit into C timeval");
  return timeout;
}

export function integerOption(fd: number, level: number, option: number): number {
  const value = new Uint8Array(4);
  value.set(socketCall((sockets) => sockets.getOption(fd, level, option, 4)));
  return new Int32Array(value.buffer)[0];
}

export class Socket extends PyObject {
  fd = -1;
  family = 0;
  type = 0;
  protocol = 0;
  timeout = Infinity;
  /** TLS reads and writes the descriptor itself, and must never block in it. */
  carriesTls = false;

  adopt(fd: number, family: number, type: number, protocol: number): this {
    this.fd = fd;
    this.family = family;
    this.type = type & SOCK_TYPE_MASK;
    this.protocol = protocol;
    this.timeout = type & SOCK_NONBLOCK ? 0 : socketDefaults().timeout;
    ownDescriptor(this, fd);
    if (this.timeout !== Infinity && !(type & SOCK_NONBLOCK)) setBlocking(fd, false);
    return this;
  }

  detach(): number {
    const { fd } = this;
    this.fd = -1;
    if (fd >= 0) disownDescriptor(fd);
    return fd;
  }

  setTimeout(timeout: number): void {
    this.timeout = timeout;
    setBlocking(this.fd, timeout === Infinity && !this.carriesTls);
  }

  /**
   * Tries `attempt`, waiting whenever it gives WOULD_BLOCK, and goes on with its count.
   * `deadline` is for a series of transfers that share one timeout.
   */
  transfer(
    wanted: Readiness,
    flags: number,
    attempt: (sockets: Sockets) => number,
    deadline?: number,
  ): Resumable<number> {
    if (wanted === Readiness.Write) flushFilesToDisk();
    const count = socketCall(attempt);
    if (count !== WOULD_BLOCK) return count;
    if (this.timeout === 0 || (flags & MSG_DONTWAIT && this.timeout === Infinity)) throw osError("EAGAIN");
    const blocks = this.timeout === Infinity;
    const limit = (): number => performance.now() + (blocks ? kernelTimeout(this.fd, wanted) : this.timeout);
    const until = this.waitUntilReady(wanted, deadline ?? limit());
    const isReady = wait(waitFor(until));
    if (!isReady) throw blocks ? osError("EAGAIN") : timedOut();
    return this.transfer(wanted, flags, attempt, until.deadline);
  }

  sendAll(data: Uint8Array, flags: number): Resumable<null> {
    flushFilesToDisk();
    const sent = socketCall((sockets) => sockets.send(this.fd, data, flags));
    return sent === data.length ? null : this.sendRest(data.subarray(Math.max(0, sent)), flags);
  }

  accept(): Resumable<[fd: number, peer: SocketAddress | null]> {
    let peer: SocketAddress | null = null;
    const attempt = (sockets: Sockets): number => {
      // `accept` has no flag that stops it from blocking, and another process may take the connection first.
      const blocks = this.timeout === Infinity;
      if (blocks && !this.isReadable()) return WOULD_BLOCK;
      const accepted = sockets.accept(this.fd, blocks);
      peer = accepted.peer;
      return accepted.fd;
    };
    const fd = wait(this.transfer(Readiness.Read, 0, attempt));
    return [fd, peer];
  }

  /** Gives an error number, 0, or null if the time ran out. */
  connect(address: SocketAddress): Resumable<number | null> {
    const { fd, timeout } = this;
    const blocks = timeout === Infinity && !this.carriesTls;
    const start = (): number => {
      if (blocks) setBlocking(fd, false);
      const errno = socketCall((sockets) => sockets.connect(fd, address));
      if (blocks) setBlocking(fd, true);
      return errno;
    };
    if (fd < 0) return ERRNO.EBADF;
    const errno = start();
    // A Unix socket whose listener is full cannot be polled for.
    if (errno === ERRNO.EAGAIN && timeout === Infinity && this.family === Family.Unix) {
      const attempt = (): number | undefined => [start()].find((late) => late !== ERRNO.EAGAIN);
      const late = wait(retry(attempt, kernelTimeout(fd, Readiness.Write)));
      return late ?? errno;
    }
    if (errno !== ERRNO.EINPROGRESS || timeout === 0) return errno;
    const limit = timeout === Infinity ? kernelTimeout(fd, Readiness.Write) : timeout;
    const isReady = wait(waitForWatches([{ descriptor: fd, wanted: Readiness.Write, found: 0 }], limit));
    return isReady ? integerOption(fd, SOL_SOCKET, SO_ERROR) : timeout === Infinity ? errno : null;
  }

  waitUntilReady(wanted: Readiness, deadline: number): Wait {
    return new Wait(null, deadline, [{ descriptor: this.fd, wanted, found: 0 }]);
  }

  private isReadable(): boolean {
    const watch = { descriptor: this.fd, wanted: Readiness.Read, found: 0 };
    current.interpreter.host.waiter!.poll([watch], 0);
    return watch.found !== 0 || this.fd < 0;
  }

  private sendRest(data: Uint8Array, flags: number): Resumable<null> {
    const deadline = this.timeout === Infinity ? undefined : performance.now() + this.timeout;
    let rest = data;
    const attempt = (sockets: Sockets): number => sockets.send(this.fd, rest, flags);
    do rest = rest.subarray(wait(this.transfer(Readiness.Write, flags, attempt, deadline)));
    while (rest.length > 0);
    return null;
  }
}

export function closeSocket(fd: number): void {
  try {
    system().sockets.close(fd);
  } catch (thrown) {
    if (!isHostError(thrown, "ECONNRESET")) throw toOsError(thrown);
  }
}
