/**
 * Reading and writing descriptors without holding up other threads. A regular file never blocks. Anything else is
 * first waited for through the scheduler, unless it is in non-blocking mode.
 */
import { S_IFCHR, S_IFIFO, S_IFMT, S_IFREG, S_IFSOCK } from "../../host/file-constants.ts";
import { HostError } from "../../host/host.ts";
import { type Sockets, WOULD_BLOCK } from "../../host/posix.ts";
import { Readiness } from "../../host/waiter.ts";
import { Abort } from "../../objects/model/errors.ts";
import { collector } from "../../objects/lifetime/collector.ts";
import { current, perInterpreter } from "../../objects/model/state.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { waitForDescriptor, waitForPromise, waitForWatches } from "../../vm/threads/blocking.ts";
import { currentScheduler } from "../../vm/threads/scheduler.ts";
import { hostCall, isHostError, osError } from "./errors.ts";
import { files } from "./paths.ts";

/** How many bytes were moved, or null if a non-blocking descriptor was not ready. */
export type Transferred = number | null;

/** A pipe that says it is ready takes this much without blocking. */
const PIPE_BUF = 4096;

const SOL_SOCKET = 1;
const SO_TYPE = 3;
const SO_RCVTIMEO = 20;
const SO_SNDTIMEO = 21;

/** As in `st_mode`. */
export function kindOfDescriptor(fd: number): number {
  return hostCall(() => files().stat(fd)).mode & S_IFMT;
}

/** How many milliseconds SO_RCVTIMEO or SO_SNDTIMEO lets a blocking socket wait. */
export function kernelTimeout(fd: number, wanted: Readiness): number {
  const option = wanted === Readiness.Read ? SO_RCVTIMEO : SO_SNDTIMEO;
  const value = hostCall(() => current.interpreter.host.posix!.sockets.getOption(fd, SOL_SOCKET, option, 16));
  const [seconds, microseconds] = Array.from(new BigInt64Array(value.buffer), Number);
  return seconds * 1e3 + microseconds / 1e3 || Infinity;
}

export function takesAtOnce(pipe: number, size: number): boolean {
  const watch = { descriptor: pipe, wanted: Readiness.Write, found: 0 };
  current.interpreter.host.waiter?.poll([watch], 0);
  return size <= PIPE_BUF && watch.found === Readiness.Write;
}

function mayBlock(fd: number): boolean {
  return hostCall(() => files().isBlocking(fd)) && current.interpreter.host.waiter !== undefined;
}

function transfer(fd: number, move: () => number): Resumable<Transferred> {
  for (;;) {
    try {
      return move();
    } catch (error) {
      if (isHostError(error, "EINTR")) continue;
      if (!isHostError(error, "EAGAIN")) throw error instanceof HostError ? osError(error.errno) : error;
      const ready = files().whenReady?.(fd);
      if (ready === undefined) return null;
      wait(waitForPromise(ready));
    }
  }
}

/** The host's sockets, if this is one and they can be used. Node gives its children sockets for standard streams. */
function socketsFor(fd: number, kind: number): Sockets | undefined {
  if (kind !== S_IFSOCK) return undefined;
  try {
    const sockets = current.interpreter.host.posix?.sockets;
    sockets?.getOption(fd, SOL_SOCKET, SO_TYPE, 4);
    return sockets;
  } catch (error) {
    if (!(error instanceof HostError)) throw error;
    return undefined;
  }
}

/** Tries `move`, which does not block, whenever a blocking socket is ready, until the socket's own timeout. */
function transferOnSocket(fd: number, wanted: Readiness, move: () => number): Resumable<Transferred> {
  for (;;) {
    const count = hostCall(move);
    if (count !== WOULD_BLOCK) return count;
    if (!wait(waitForWatches([{ descriptor: fd, wanted, found: 0 }], kernelTimeout(fd, wanted)))) return null;
  }
}

export function readDescriptor(fd: number, into: Uint8Array, kind: number): Resumable<Transferred> {
  const read = (): Resumable<Transferred> => transfer(fd, () => files().read(fd, into));
  if (kind === S_IFREG || into.length === 0 || !mayBlock(fd)) return read();
  const sockets = socketsFor(fd, kind);
  if (sockets !== undefined) return transferOnSocket(fd, Readiness.Read, () => sockets.receive(fd, into, 0));
  wait(waitForDescriptor(fd, Readiness.Read));
  return read();
}

/** Half of the smallest pipe. */
const FIRST_OUTPUT = 8192;
const standardOutput = perInterpreter(() => ({ written: 0 }));

/** A lone thread writes a little straight to the standard streams, so that printing does not load the means to poll. */
function isFirstOutput(count: number): boolean {
  const { threads, waiter } = currentScheduler();
  return threads.length < 2 && waiter?.isReady?.() !== true && (standardOutput().written += count) <= FIRST_OUTPUT;
}

export function writeDescriptor(fd: number, data: Uint8Array, kind: number): Resumable<Transferred> {
  // Whoever hears of this may look for what was written to a dropped file, or end the program.
  if (kind !== S_IFREG) collector().flushFiles?.();
  const isDirect = kind === S_IFREG || data.length === 0 || (fd <= 2 && isFirstOutput(data.length));
  if (isDirect || !mayBlock(fd)) return transfer(fd, () => files().write(fd, data));
  const sockets = socketsFor(fd, kind);
  if (sockets !== undefined)
    return writeInPieces(data, (rest) => transferOnSocket(fd, Readiness.Write, () => sockets.send(fd, rest, 0)));
  const write = (piece: Uint8Array): Resumable<Transferred> => {
    wait(waitForDescriptor(fd, Readiness.Write));
    return transfer(fd, () => files().write(fd, piece));
  };
  // To any other device, such as a network tunnel, one write is one message.
  const isStream = kind === S_IFIFO || kind === S_IFSOCK || (kind === S_IFCHR && files().isTerminal(fd));
  return isStream ? writeInPieces(data, (rest) => write(rest.subarray(0, PIPE_BUF))) : write(data);
}

function writeInPieces(
  data: Uint8Array,
  writeSome: (rest: Uint8Array) => Resumable<Transferred>,
): Resumable<Transferred> {
  let written = 0;
  try {
    while (written < data.length) {
      const count = wait(writeSome(data.subarray(written)));
      if (count === null) return written || null;
      written += count;
    }
  } catch (error) {
    // The caller must learn what was written, so the error (a signal handler's, say) is raised just afterwards.
    const scheduler = currentScheduler();
    if (written === 0 || scheduler.running === null || error instanceof Abort) throw error;
    scheduler.interrupt(scheduler.running, () => {
      throw error;
    });
  }
  return written;
}
