/**
 * Files that the program has not closed. With no reference counts, nobody learns when one is dropped, so:
 *
 * - A stream with unwritten data is listed here, which keeps it alive. The list is written out at exit, and its
 *   regular files also whenever the program might look at them by another way.
 * - A descriptor is closed once its FileIO has been collected, and opening many files brings a collection on.
 */
import type { Files } from "../../host/host.ts";
import { toPythonError, valueErrorType } from "../../objects/model/errors.ts";
import type { PyObject } from "../../objects/model/object.ts";
import { current, perInterpreter } from "../../objects/model/state.ts";
import { findAttr } from "../../objects/protocol/attribute.ts";
import { callMethod } from "../../objects/protocol/call.ts";
import { some } from "../../objects/protocol/each.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { visitEventLoop } from "../../vm/threads/blocking.ts";

export interface UnwrittenStream extends PyObject {
  /** Writes its data out if that runs no Python code and goes to a regular file that it owns. May raise. */
  flushToDisk(): void;
}

interface Ownership {
  readonly fd: number;
  readonly files: Files;
  readonly owners: Map<number, Ownership>;
}

/** Low enough that `select`, which stops at descriptor 1023, goes on working. */
const MANY_DESCRIPTORS = 600;

class OpenFiles {
  readonly unwritten = new Set<UnwrittenStream>();
  readonly owners = new Map<number, Ownership>();
  collectAt = MANY_DESCRIPTORS;
}

export const openFiles = perInterpreter(() => new OpenFiles());

/** Shared, so that an interpreter's descriptors are closed even after the interpreter itself has been collected. */
const collector: { registry?: FinalizationRegistry<Ownership> } = {};

function closeForgotten(ownership: Ownership): void {
  const { fd, files, owners } = ownership;
  if (owners.get(fd) !== ownership) return;
  owners.delete(fd);
  try {
    files.close(fd);
  } catch {
    // Its data was written before it could be collected, and there is nobody to tell.
  }
}

export function ownDescriptor(owner: PyObject, fd: number): void {
  const { owners } = openFiles();
  const ownership = { fd, files: current.interpreter.host.files, owners };
  owners.set(fd, ownership);
  if (fd > 2) (collector.registry ??= new FinalizationRegistry(closeForgotten)).register(owner, ownership, ownership);
}

/** Call when a descriptor is closed or replaced, because its number will be given to another file. */
export function disownDescriptor(fd: number): void {
  const { owners } = openFiles();
  const ownership = owners.get(fd);
  if (ownership === undefined) return;
  owners.delete(fd);
  collector.registry?.unregister(ownership);
}

export function hasManyDescriptors(): boolean {
  const { owners, collectAt } = openFiles();
  return owners.size >= collectAt;
}

/** Closes the descriptors of dropped files, as far as the host allows. */
export function closeDroppedFiles(): Resumable<null> {
  const state = openFiles();
  flushFilesToDisk();
  const finish = (): null => {
    state.collectAt = Math.max(MANY_DESCRIPTORS, 2 * state.owners.size);
    return null;
  };
  wait(visitEventLoop());
  current.interpreter.host.collectGarbage?.();
  wait(visitEventLoop());
  wait(visitEventLoop());
  return finish();
}

/** Call before the program opens, examines or moves a file, or starts a process. */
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
  current.interpreter.reportUnraisable(error, "Exception ignored while flushing a file that was left open", stream);
}
