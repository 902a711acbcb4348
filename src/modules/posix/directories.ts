/** `listdir` and `scandir`. */
import { S_IFDIR, S_IFMT, S_IFREG } from "../../host/file-constants.ts";
import type { DirectoryEntry, FileKind, HostPath } from "../../host/host.ts";
import { fileNotFoundErrorType, isError, typeError } from "../../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, typeName, type Value } from "../../objects/model/object.ts";
import { PyIterator, PyList, type PyTuple } from "../../objects/model/values.ts";
import { current } from "../../objects/model/state.ts";
import type { ModuleBuilder, TypeBuilder } from "../../objects/native/declare.ts";
import { repr } from "../../objects/protocol/display.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { hostCall } from "./errors.ts";
import { files, fromHostText, type PathArgument, toPathOrDescriptor } from "./paths.ts";
import { newStatResult, statusOf } from "./status.ts";
import { despiteDropped } from "../io/open-files.ts";

type Folder = PathArgument<HostPath | number>;

function toFolder(value: Value, caller: string): Resumable<Folder> {
  if (value === null) return { target: ".", object: ".", isBytes: false };
  return toPathOrDescriptor(value, caller, "string, bytes, os.PathLike, integer or None");
}

function hostPathOf({ target, object }: Folder): HostPath {
  return typeof target === "string" ? target : hostCall(() => files().pathOf(target), object);
}

function list(folder: Folder): Resumable<DirectoryEntry[]> {
  return wait(despiteDropped(() => hostCall(() => files().list(hostPathOf(folder)), folder.object)));
}

function withSeparator(folder: string): string {
  if (current.interpreter.host.platform === "win32") return /[/\\:]$/.test(folder) ? folder : `${folder}\\`;
  return folder.endsWith("/") ? folder : `${folder}/`;
}

class DirEntry extends PyObject {
  readonly name: Value;
  readonly path: Value;
  private ownStatus: PyTuple | undefined = undefined;
  private targetStatus: PyTuple | undefined = undefined;

  constructor(
    private readonly folder: Folder,
    readonly entry: DirectoryEntry,
  ) {
    super();
    const { target, isBytes } = folder;
    this.name = fromHostText(entry.name, isBytes);
    this.path = typeof target === "number" ? this.name : fromHostText(withSeparator(target) + entry.name, isBytes);
  }

  stat(followLinks: boolean): PyTuple {
    if (followLinks && this.entry.kind === "symlink") return (this.targetStatus ??= this.examine(true));
    return (this.ownStatus ??= this.examine(false));
  }

  is(kind: FileKind, format: number, followLinks: boolean): boolean {
    if (!followLinks || this.entry.kind !== "symlink") return this.entry.kind === kind;
    try {
      return ((this.stat(true).items[0] as number) & S_IFMT) === format;
    } catch (error) {
      if (isError(error, fileNotFoundErrorType)) return false;
      throw error;
    }
  }

  private examine(followLinks: boolean): PyTuple {
    return newStatResult(statusOf(`${hostPathOf(this.folder)}/${this.entry.name}`, followLinks, this.path));
  }
}
const dirEntryType = defineType("posix.DirEntry", DirEntry);

/** The folder is read whole at the start, so an iterator holds no descriptor. */
class ScandirIterator extends PyIterator {
  private position = 0;

  constructor(
    private readonly folder: Folder,
    private entries: DirectoryEntry[],
  ) {
    super();
  }

  next(): Value | undefined {
    return this.position < this.entries.length ? new DirEntry(this.folder, this.entries[this.position++]) : undefined;
  }

  close(): void {
    this.entries = [];
  }
}
const scandirIteratorType = defineType("posix.ScandirIterator", ScandirIterator);

function refuseCopies(t: TypeBuilder): void {
  t.value("__new__", null);
  t.method("__reduce__(self, /)", (self: Value) => {
    throw typeError(`cannot pickle '${typeName(self)}' object`);
  });
}

declareMembers(dirEntryType, (t) => {
  refuseCopies(t);
  t.generic();
  t.member("name", (self: DirEntry) => self.name);
  t.member("path", (self: DirEntry) => self.path);
  t.method("is_dir(self, /, *, follow_symlinks: bool = True)", (self: DirEntry, follow: boolean) =>
    self.is("directory", S_IFDIR, follow),
  );
  t.method("is_file(self, /, *, follow_symlinks: bool = True)", (self: DirEntry, follow: boolean) =>
    self.is("file", S_IFREG, follow),
  );
  t.method("is_symlink(self, /)", (self: DirEntry) => self.entry.kind === "symlink");
  t.method("is_junction(self, /)", () => false);
  t.method("stat(self, /, *, follow_symlinks: bool = True)", (self: DirEntry, follow: boolean) => self.stat(follow));
  t.method("inode(self, /)", (self: DirEntry) => self.stat(false).items[1]);
  t.method("__fspath__(self, /)", (self: DirEntry) => self.path);
  t.method("__repr__(self, /) -> str", (self: DirEntry) => `<DirEntry ${wait(repr(self.name))}>`);
});

declareMembers(scandirIteratorType, (t) => {
  refuseCopies(t);
  t.iterator();
  t.method("close(self, /)", (self: ScandirIterator) => self.close());
  t.method("__enter__(self, /)", (self: Value) => self);
  t.method("__exit__(self, /, *args)", (self: ScandirIterator) => self.close());
});

export function declareDirectories(m: ModuleBuilder): void {
  m.types(dirEntryType);
  m.function(
    "listdir(path=None)",
    (given: Value) => {
      const folder = wait(toFolder(given, "listdir"));
      return new PyList(wait(list(folder)).map(({ name }) => fromHostText(name, folder.isBytes)));
    },
    "Return the names of the entries in a directory.",
  );
  m.function(
    "scandir(path=None)",
    (given: Value) => {
      const folder = wait(toFolder(given, "scandir"));
      return new ScandirIterator(folder, wait(list(folder)));
    },
    "Return an iterator of DirEntry objects for a directory.",
  );
}
