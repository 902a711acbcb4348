/** The standard library as a read-only volume. Its names come from an index, so only reading a file needs its content. */
import { S_IFDIR, S_IFREG } from "../file-constants.ts";
import type { DirectoryEntry, FileStatus } from "../host.ts";
import { copyOut, fail, type Handle, type Names, plainStatus, type Volume } from "./volume.ts";

const DEVICE = 2;

/** Gives a file's content, or a promise that it is worth asking again. */
export type LibraryReader = (path: string) => Uint8Array | Promise<void>;

export class LibraryVolume implements Volume {
  readonly writer = null;
  /** A folder's path has no slash at either end. */
  private readonly folders = new Map<string, DirectoryEntry[]>([["", []]]);

  constructor(
    /** Each file's size. For a compiled file it may be 0: nothing depends on it. */
    private readonly sizes: ReadonlyMap<string, number>,
    private readonly reader: LibraryReader,
  ) {
    for (const path of sizes.keys()) this.add(path, "file");
  }

  modeOf(names: Names): number | undefined {
    const path = names.join("/");
    return this.sizes.has(path) ? S_IFREG | 0o444 : this.folders.has(path) ? S_IFDIR | 0o555 : undefined;
  }

  stat(names: Names): FileStatus {
    const path = names.join("/");
    let serial = 0;
    for (let i = 0; i < path.length; i++) serial = (Math.imul(serial, 31) + path.charCodeAt(i)) >>> 0;
    return plainStatus(this.modeOf(names) ?? fail("ENOENT"), this.sizes.get(path) ?? 0, DEVICE, serial);
  }

  open(names: Names): Handle {
    let content: Uint8Array | undefined;
    let arrival: Promise<void> | undefined;
    const size = (): number => content?.length ?? this.stat(names).size;
    return {
      size,
      stat: () => ({ ...this.stat(names), size: size() }),
      read: (into, position) => {
        const found = content ?? this.reader(names.join("/"));
        if (found instanceof Uint8Array) return copyOut((content = found), into, position);
        arrival = found;
        return fail("EAGAIN");
      },
      write: () => fail("EROFS"),
      whenReady: () => arrival,
    };
  }

  list(names: Names): DirectoryEntry[] {
    return this.folders.get(names.join("/"))!.slice();
  }

  readlink(): never {
    return fail("EINVAL");
  }

  private add(path: string, kind: DirectoryEntry["kind"]): void {
    const slash = path.lastIndexOf("/");
    const parent = path.slice(0, Math.max(0, slash));
    if (!this.folders.has(parent)) {
      this.folders.set(parent, []);
      this.add(parent, "directory");
    }
    this.folders.get(parent)!.push({ name: path.slice(slash + 1), kind });
  }
}
