/** The host's access to an interpreter's files. It runs no Python, so it works while Python is busy or waiting. */
import { O_RDONLY, S_IFDIR, S_IFMT } from "../host/file-constants.ts";
import type { VirtualFiles } from "../host/memory/files.ts";
import { current, type Runtime } from "../objects/model/state.ts";
import type { FileEntry } from "./api.ts";
import { explained, WORKING_FOLDER } from "./file-system.ts";
import type { RequestName } from "./requests.ts";

export type FileRequestName = RequestName & keyof SessionFiles;

export function isFileRequest(name: RequestName): name is FileRequestName {
  return name in SessionFiles.prototype;
}

export class SessionFiles {
  constructor(
    private readonly files: VirtualFiles,
    private readonly interpreter: Runtime,
  ) {}

  readFile(path: string): Uint8Array {
    return this.attempt("read", path, (full) => {
      const content = this.files.readFile(full);
      if (content !== undefined) return content;
      // That does not say why it failed.
      const fd = this.files.open(full, O_RDONLY, 0);
      try {
        return new Uint8Array(this.files.read(fd, new Uint8Array(0)));
      } finally {
        this.files.close(fd);
      }
    });
  }

  writeFile(path: string, content: Uint8Array): void {
    this.attempt("write", path, (full) => this.files.memory.forHost(() => this.files.writeFile(full, content)));
  }

  listFiles(path: string): FileEntry[] {
    return this.attempt("list", path, (full) =>
      this.files
        .list(full)
        .map(({ name, kind }) => ({ name, kind, size: kind === "file" ? this.files.stat(`${full}/${name}`).size : 0 }))
        .sort((a, b) => (a.name < b.name ? -1 : 1)),
    );
  }

  removeFile(path: string): void {
    this.attempt("remove", path, (full) => this.removeTree(full));
  }

  /** A link is removed, and never followed. */
  private removeTree(path: string): void {
    if ((this.files.stat(path, false).mode & S_IFMT) !== S_IFDIR) return this.files.unlink(path);
    this.files.checkMovable(path);
    for (const { name } of this.files.list(path)) this.removeTree(`${path}/${name}`);
    this.files.rmdir(path);
  }

  private attempt<T>(verb: string, path: string, action: (full: string) => T): T {
    const outer = current.interpreter;
    // In a browser, reading the library may download it, which asks the interpreter whether it can wait.
    current.interpreter = this.interpreter;
    try {
      const full = path === "" || path.startsWith("/") ? path : `${WORKING_FOLDER}/${path}`;
      return explained(`${verb} '${path}'`, () => action(full.replace(/(?<=.)\/+$/, "")));
    } finally {
      current.interpreter = outer;
    }
  }
}
