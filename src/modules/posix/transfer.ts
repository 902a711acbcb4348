/**
 * Reading and writing descriptors without holding up other threads. A regular file never blocks. Anything else is
 * first waited for through the scheduler, unless it is in non-blocking mode. Every function here is resumable.
 */
import { S_IFMT, S_IFREG } from "../../host/file-constants.ts";
import { HostError } from "../../host/host.ts";
import { Readiness } from "../../host/waiter.ts";
import { current } from "../../objects/model/state.ts";
import { andThen } from "../../objects/protocol/suspension.ts";
import { waitForDescriptor, waitForPromise } from "../../vm/threads/blocking.ts";
import { currentScheduler } from "../../vm/threads/scheduler.ts";
import { hostCall, isHostError, osError } from "./errors.ts";
import { files } from "./paths.ts";

/** How many bytes were moved, or null if a non-blocking descriptor was not ready. */
export type Transferred = number | null;

/** A pipe that says it is ready takes this much without blocking. */
const PIPE_BUF = 4096;

export function isRegularFile(fd: number): boolean {
  return (hostCall(() => files().stat(fd)).mode & S_IFMT) === S_IFREG;
}

function mayBlock(fd: number): boolean {
  return hostCall(() => files().isBlocking(fd)) && current.interpreter.host.waiter !== undefined;
}

function transfer(fd: number, move: () => number): Transferred {
  for (;;) {
    try {
      return move();
    } catch (error) {
      if (isHostError(error, "EINTR")) continue;
      if (!isHostError(error, "EAGAIN")) throw error instanceof HostError ? osError(error.errno) : error;
      const ready = files().whenReady?.(fd);
      return ready === undefined ? null : waitForPromise(ready, () => transfer(fd, move));
    }
  }
}

export function readDescriptor(fd: number, into: Uint8Array, isRegular: boolean): Transferred {
  const read = (): Transferred => transfer(fd, () => files().read(fd, into));
  return isRegular || into.length === 0 || !mayBlock(fd) ? read() : waitForDescriptor(fd, Readiness.Read, read);
}

export function writeDescriptor(fd: number, data: Uint8Array, isRegular: boolean): Transferred {
  // A lone thread writes straight to the standard streams, so that printing does not load the means to poll.
  const isDirect = isRegular || data.length === 0 || (fd <= 2 && currentScheduler().threads.length < 2);
  if (isDirect || !mayBlock(fd)) return transfer(fd, () => files().write(fd, data));
  return writeInPieces(fd, data);
}

function writeInPieces(fd: number, data: Uint8Array): Transferred {
  let written = 0;
  const writeWhileReady = (): Transferred => {
    const watch = { descriptor: fd, wanted: Readiness.Write, found: 0 };
    do {
      written += transfer(fd, () => files().write(fd, data.subarray(written, written + PIPE_BUF))) ?? 0;
      if (written === data.length) return written;
      current.interpreter.host.waiter!.poll([watch], 0);
    } while (watch.found !== 0);
    return waitForDescriptor(fd, Readiness.Write, writeWhileReady);
  };
  return andThen(
    () => waitForDescriptor(fd, Readiness.Write, writeWhileReady),
    (count) => count,
    (error) => {
      // The caller must learn what was written, so the error (a signal handler's, say) is raised just afterwards.
      const scheduler = currentScheduler();
      if (written === 0 || scheduler.running === null) throw error;
      scheduler.interrupt(scheduler.running, () => {
        throw error;
      });
      return written;
    },
  );
}
