/** What differs between Node and a browser. */
import type { Files, Host } from "../host/host.ts";
import { type LibraryReader, LibraryVolume } from "../host/memory/library-volume.ts";
import { cachePathOf } from "../vm/imports/frozen.ts";
import { PYC_HEADER_SIZE } from "../vm/marshal/format.ts";
import type { InterpreterOptions } from "../vm/interpreter.ts";
import type { PythonOptions } from "./api.ts";
import type { Context } from "./requests.ts";

/** The engine's heap, which all interpreters and the host share. */
export interface Heap {
  usedBytes(): number;
  collect(): void;
}

export interface Platform {
  readonly heap?: Heap;
  readonly library: Library;
  /** The machine's files, for mounts. */
  realFiles?(): Files;
  readonly isHeapExhausted?: Host["isHeapExhausted"];
  readonly keepTicking?: Host["keepTicking"];
  /** What the host's functions are to run in, for a call that starts now. */
  captureContext?(): Context;
  extensions?(options: PythonOptions): InterpreterOptions["extensions"];
  /** Surrounds each sleep that blocks the thread. */
  whileSleeping?(sleep: () => void): void;
  /** What the `js` module has besides the globals. */
  packageLoaders(): Record<string, unknown>;
}

/** An embedded interpreter has no sockets for asyncio's usual event loop to wait on. */
export function embeddedPath(path: string): string {
  return path.replace(/^asyncio\/((?:__code__\/)?unix_events\.)/, "_embedding/$1");
}

export interface Library {
  readonly volume: LibraryVolume;
  /** Whether this is one of its compiled files, with or without the header. */
  isGenuine(marshalled: Uint8Array): boolean;
}

function isEqual(a: Uint8Array, b: Uint8Array): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** `index` is written by the build: each file of the library as `path:size`, with spaces between. */
export function embeddedLibrary(index: string, read: LibraryReader): Library {
  const sizes = new Map<string, number>();
  for (const entry of index.split(" ")) {
    const [path, size] = entry.split(":");
    sizes.set(path, Number(size));
    if (path.endsWith(".py")) sizes.set(cachePathOf(path), 0);
  }
  const compiled = new Set<Uint8Array>();
  const volume = new LibraryVolume(sizes, (path) => {
    const content = read(embeddedPath(path));
    if (content instanceof Uint8Array && path.endsWith(".code")) compiled.add(content);
    return content;
  });
  const isGenuine = (marshalled: Uint8Array): boolean => {
    for (const file of compiled) {
      const start = file.length - marshalled.length;
      if ((start === 0 || start === PYC_HEADER_SIZE) && isEqual(marshalled, file.subarray(start))) return true;
    }
    return false;
  };
  return { volume, isGenuine };
}
