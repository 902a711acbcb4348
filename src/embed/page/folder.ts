/** Files that a browser keeps between visits, in IndexedDB. */
import type { PythonFiles } from "../api.ts";

const STORE = "files";

function settled<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.addEventListener("success", () => resolve(request.result));
    request.addEventListener("error", () => reject(request.error));
  });
}

const areEqual = (a: Uint8Array, b: Uint8Array | undefined): boolean =>
  a.length === b?.length && a.every((byte, i) => byte === b[i]);

export interface PersistentFolder {
  /** Every file, by its path within the folder. It fits the option `files`. */
  readAll(): Promise<Record<string, Uint8Array>>;
  write(path: string, content: Uint8Array): Promise<void>;
  remove(path: string): Promise<void>;
  /**
   * Keeps what Python has made or changed under `root` (by default `/app`), compared with `before`, which `readAll`
   * gave. Files that Python has not touched are left as they now are. Gives the paths that it wrote.
   */
  keepChanges(files: PythonFiles, before: Record<string, Uint8Array>, root?: string): Promise<string[]>;
}

/** Pages and workers of one origin that give the same name share the folder. */
export async function persistentFolder(name: string): Promise<PersistentFolder> {
  const opening = indexedDB.open(`taipan-folder-${name}`, 1);
  opening.addEventListener("upgradeneeded", () => opening.result.createObjectStore(STORE));
  const database = await settled(opening);
  const change = (act: (store: IDBObjectStore) => unknown): Promise<void> =>
    new Promise((resolve, reject) => {
      const transaction = database.transaction(STORE, "readwrite");
      transaction.addEventListener("complete", () => resolve());
      transaction.addEventListener("abort", () => reject(transaction.error));
      act(transaction.objectStore(STORE));
    });
  return {
    async readAll() {
      const store = database.transaction(STORE).objectStore(STORE);
      const [paths, contents] = await Promise.all([settled(store.getAllKeys()), settled(store.getAll())]);
      return Object.fromEntries(paths.map((path, i) => [path, contents[i]]));
    },
    write: (path, content) => change((store) => store.put(content, path)),
    remove: (path) => change((store) => store.delete(path)),
    async keepChanges(files, before, root = "/app") {
      const beneath = (folder: string): string[] =>
        files.list(`${root}/${folder}`).flatMap(({ name: entry, kind }) => {
          if (kind === "directory" && entry !== "__pycache__") return beneath(`${folder}${entry}/`);
          return kind === "file" ? folder + entry : [];
        });
      const present = beneath("").map((path) => [path, files.read(`${root}/${path}`)] as const);
      const changed = present.filter(([path, content]) => !areEqual(content, before[path]));
      await change((store) => changed.forEach(([path, content]) => store.put(content, path)));
      return changed.map(([path]) => path);
    },
  };
}
