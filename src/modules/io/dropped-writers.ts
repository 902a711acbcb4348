/**
 * Writers whose `close` adds the end of a file, such as GzipFile and ZipFile:
 *
 *     pickle.dump(data, gzip.open(path, "wb"))
 *     pickle.load(gzip.open(path))
 *
 * Only a collection tells whether one has been dropped. So the files that they have open are known here, and opening
 * one of those again brings a collection on.
 */
import type { HostPath } from "../../host/host.ts";
import { collector } from "../../objects/lifetime/collector.ts";
import { type Finalizer, finalizerOf } from "../../objects/lifetime/finalizers.ts";
import { referentsOf } from "../../objects/lifetime/referents.ts";
import { PyObject, PyType, type Value } from "../../objects/model/object.ts";
import { perInterpreter } from "../../objects/model/state.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { reclaimSparingly } from "../../vm/collection.ts";
import { FileIO } from "./file-io.ts";
import { identityOf } from "./open-files.ts";

/** From a writer through its attributes, a buffer and perhaps another wrapper. */
const FARTHEST_FILE = 4;
const MOST_LOOKED_AT = 200;
/** A writer opens its file as it is made, so it has none at the first look. */
const MOST_LOOKS = 3;

interface Writer {
  readonly finalizer: Finalizer;
  looks: number;
  file?: { readonly stream: WeakRef<FileIO>; readonly identity: string | undefined };
}

const writers = perInterpreter(() => new Set<Writer>());

function fileWrittenBy(writer: PyObject): FileIO | undefined {
  let reached = [writer];
  for (let distance = 0; distance < FARTHEST_FILE; distance++) {
    reached = reached
      .slice(0, MOST_LOOKED_AT)
      .flatMap(referentsOf)
      .filter((held): held is PyObject => held instanceof PyObject && !(held instanceof PyType));
    const file = reached.find((held) => held instanceof FileIO && held.isWritable && held.isRegular && held.fd > 2);
    if (file !== undefined) return file as FileIO;
  }
  return undefined;
}

export function isFileWriter(stream: Value | undefined): boolean {
  return stream instanceof PyObject && finalizerOf(stream) !== null && fileWrittenBy(stream) !== undefined;
}

/** Whether it is worth keeping track of. */
function update(writer: Writer): boolean {
  if (writer.file !== undefined) return (writer.file.stream.deref()?.fd ?? -1) >= 0 && writer.finalizer.held !== null;
  const { held } = writer.finalizer;
  const file = held instanceof PyObject ? fileWrittenBy(held) : undefined;
  if (file !== undefined) writer.file = { stream: new WeakRef(file), identity: identityOf(file.fd) };
  return file !== undefined || ++writer.looks < MOST_LOOKS;
}

/** Call before the program opens `path`, or without one, before it starts a program that might open anything. */
export function finishDroppedWriters(path?: HostPath): Resumable<void> {
  const known = writers();
  for (const finalizer of collector().newWriters.splice(0)) known.add({ finalizer: finalizer as Finalizer, looks: 0 });
  for (const writer of known) if (!update(writer)) known.delete(writer);
  const written = Array.from(known).flatMap(({ file }) => file?.identity ?? []);
  if (written.length > 0 && (path === undefined || written.includes(identityOf(path)!))) wait(reclaimSparingly());
}
