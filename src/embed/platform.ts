/** What differs between Node and a browser. */
import type { Files } from "../host/host.ts";
import { type LibraryReader, LibraryVolume } from "../host/memory/library-volume.ts";
import { cachePathOf } from "../vm/imports/frozen.ts";

export interface Platform {
  readonly library: LibraryVolume;
  /** The machine's files, for mounts. */
  realFiles?(): Files;
  /** What the `js` module has besides the globals. */
  packageLoaders(): Record<string, unknown>;
}

/** An embedded interpreter has no sockets for asyncio's usual event loop to wait on. */
export function embeddedPath(path: string): string {
  return path.replace(/^asyncio\/((?:__pycache__\/)?unix_events\.)/, "_embedding/$1");
}

/** `index` is written by the build: each file of the library as `path:size`, with spaces between. */
export function embeddedLibrary(index: string, read: LibraryReader): LibraryVolume {
  const sizes = new Map<string, number>();
  for (const entry of index.split(" ")) {
    const [path, size] = entry.split(":");
    sizes.set(path, Number(size));
    if (path.endsWith(".py")) sizes.set(cachePathOf(path), 0);
  }
  return new LibraryVolume(sizes, (path) => read(embeddedPath(path)));
}
