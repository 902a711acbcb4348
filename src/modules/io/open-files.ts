/**
 * Files that the program has not closed. With no reference counts, nobody learns when one is dropped, so:
 *
 * - A stream with unwritten data is listed here, which keeps it alive. The list is written out at exit, and its
 *   regular files also whenever anybody might look at them by another way, or the program waits or may be killed.
 * - A descriptor is closed once its owner has been collected. A collection is brought on when many are open, and when
 *   a call fails for what one of them may hold.
 */
import { ERRNO } from "../../host/errno.ts";
import { type Files, HostError, type HostPath } from "../../host/host.ts";
import { collector } from "../../objects/lifetime/collector.ts";
import { PyException, toPythonError, valueErrorType } from "../../objects/model/errors.ts";
import type { PyObject, Value } from "../../objects/model/object.ts";
import { current, perInterpreter } from "../../objects/model/state.ts";
import { findAttr } from "../../objects/protocol/attribute.ts";
import { callMethod } from "../../objects/protocol/call.ts";
import { some } from "../../objects/protocol/each.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { reclaim, reclaimSparingly } from "../../vm/collection.ts";

export interface UnwrittenStream extends PyObject {
  /** Writes its data out if that runs no Python code and goes to a regular file that it owns. May raise. */
  flushToDisk(): void;
  /** Passes its data on to a pipe or a compressor, where that is harmless, so that it can be collected. May raise. */
  release(): Resumable<void>;
}

interface Ownership {
  readonly fd: number;
  readonly files: Files;
  readonly owners: Map<number, Ownership>;
  readonly resources: { closed: number };
}

/** Low enough that `select`, which stops at descriptor 1023, goes on working. */
const MANY_DESCRIPTORS = 600;
const IN_THE_WAY = new Set<Value | undefined>([ERRNO.EMFILE, ERRNO.ENFILE, ERRNO.EADDRINUSE, ERRNO.ETXTBSY]);

class OpenFiles {
  readonly unwritten = new Set<UnwrittenStream>();
  readonly owners = new Map<number, Ownership>();
  collectAt = MANY_DESCRIPTORS;
}

export const openFiles = perInterpreter(() => {
  collector().flushFiles = flushFilesToDisk;
  collector().beforeReclaiming.push(releaseStreams);
  return new OpenFiles();
});

/** Shared, so that an interpreter's descriptors are closed even after the interpreter itself has been collected. */
const deaths: { registry?: FinalizationRegistry<Ownership> } = {};

function closeForgotten(ownership: Ownership): void {
  const { fd, files, owners } = ownership;
  if (owners.get(fd) !== ownership) return;
  owners.delete(fd);
  ownership.resources.closed++;
  try {
    files.close(fd);
  } catch {
    // Its data was written before it could be collected, and there is nobody to tell.
  }
}

export function ownDescriptor(owner: PyObject, fd: number): void {
  const { owners } = openFiles();
  const ownership = { fd, files: current.interpreter.host.files, owners, resources: collector().resources };
  owners.set(fd, ownership);
  if (fd > 2) (deaths.registry ??= new FinalizationRegistry(closeForgotten)).register(owner, ownership, ownership);
}

/** Call when a descriptor is closed or replaced, because its number will be given to another file. */
export function disownDescriptor(fd: number): void {
  const { owners } = openFiles();
  const ownership = owners.get(fd);
  if (ownership === undefined) return;
  owners.delete(fd);
  deaths.registry?.unregister(ownership);
}

function errnoOf(thrown: unknown): Value | undefined {
  return thrown instanceof HostError ? thrown.errno : thrown instanceof PyException ? thrown.fields?.errno : undefined;
}

/** Runs a call that needs a descriptor, an address or a program's file. If a dropped object has that, it runs again. */
export function despiteDropped<T>(action: () => Resumable<T>): Resumable<T> {
  const state = openFiles();
  if (state.owners.size >= state.collectAt) {
    wait(reclaim());
    state.collectAt = Math.max(MANY_DESCRIPTORS, 2 * state.owners.size);
  }
  try {
    return wait(action());
  } catch (thrown) {
    if (!IN_THE_WAY.has(errnoOf(thrown)) || state.owners.size === 0 || !wait(reclaimSparingly())) throw thrown;
  }
  return action();
}

/** The same for every descriptor and path of one file. Undefined if there is none. */
export function identityOf(file: HostPath | number): string | undefined {
  try {
    const { dev, ino } = current.interpreter.host.files.stat(file);
    return `${dev}:${ino}`;
  } catch (thrown) {
    if (!(thrown instanceof HostError)) throw thrown;
    return undefined;
  }
}

/** Whether another of the program's file objects, which may have been dropped, has the same file open. */
export function isOpenTwice(fd: number): boolean {
  const identity = identityOf(fd);
  return [...openFiles().owners.keys()].some((other) => other !== fd && identityOf(other) === identity);
}

function releaseStreams(): Resumable<void> {
  for (const stream of Array.from(openFiles().unwritten)) {
    try {
      wait(stream.release());
    } catch (thrown) {
      toPythonError(thrown);
    }
  }
  flushFilesToDisk();
}

/** Call before the program opens, examines or moves a file, starts a process or sends anything. */
export function flushFilesToDisk(): void {
  for (const stream of openFiles().unwritten) {
    try {
      stream.flushToDisk();
    } catch (thrown) {
      // The data stays in the stream, whose own `flush` or `close` will report the error.
      toPythonError(thrown);
    }
  }
}

/** Flushes every stream with unwritten data. Call at exit. */
export function flushUnwrittenStreams(): Resumable<void> {
  const { unwritten } = openFiles();
  const tried = new Set<UnwrittenStream>();
  // Flushing one stream may list the one beneath it, which this loop then reaches.
  for (const stream of unwritten) {
    if (tried.has(stream)) continue;
    try {
      wait(callMethod(stream, "flush"));
    } catch (thrown) {
      tried.add(stream);
      wait(reportLostData(stream, thrown));
    }
    if (unwritten.has(stream)) tried.add(stream);
  }
  unwritten.clear();
}

function reportLostData(stream: PyObject, thrown: unknown): Resumable<void> {
  const error = toPythonError(thrown);
  // Closing what lies beneath a stream is the program's own choice, and CPython says nothing of it.
  if (error.shape.type === valueErrorType) return;
  // `flushStandardStreams` reports on these.
  const standard = ["stdout", "stderr"].map((name) => current.interpreter.sys.get(name) ?? null);
  if (wait(some(standard, (other) => other === stream || wait(findAttr(other, "buffer")) === stream))) return;
  return current.interpreter.reportUnraisable(
    error,
    "Exception ignored while flushing a file that was left open",
    stream,
  );
}
