/** Making, moving and removing names in the file system, and the working directory. */
import type { Files, HostPath } from "../../host/host.ts";
import type { Value } from "../../objects/model/object.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { hostCall } from "./errors.ts";
import { files, fromHostText, fspath, relativeTo, toDescriptor, toPath, toPathOrDescriptor } from "./paths.ts";
import { isLink } from "./status.ts";

function onPath<T>(
  caller: string,
  given: Value,
  dirFd: Value,
  action: (files: Files, path: HostPath) => T,
): Resumable<T> {
  const path = wait(toPath(given, caller));
  const target = wait(relativeTo(dirFd, path, caller));
  return hostCall(() => action(files(), target), path.object);
}

function onTwoPaths(
  caller: string,
  [src, dst, srcDirFd, dstDirFd]: Value[],
  action: (files: Files, from: HostPath, to: HostPath) => void,
): Resumable<void> {
  const [source, destination] = [wait(toPath(src, caller, "src")), wait(toPath(dst, caller, "dst"))];
  const [from, to] = [wait(relativeTo(srcDirFd, source, caller)), wait(relativeTo(dstDirFd, destination, caller))];
  hostCall(() => action(files(), from, to), source.object, destination.object);
}

function changeDirectory(target: HostPath | number, filename?: Value): void {
  hostCall(() => files().chdir(typeof target === "number" ? files().pathOf(target) : target), filename);
}

export function declareNames(m: ModuleBuilder): void {
  m.function("fspath(path)", fspath, "Return the str or bytes form of a path-like object.");
  m.function("mkdir(path, mode: int32 = 511, *, dir_fd=None)", (given: Value, mode: number, dirFd: Value) =>
    onPath("mkdir", given, dirFd, (host, path) => host.mkdir(path, mode)),
  );
  m.function("rmdir(path, *, dir_fd=None)", (given: Value, dirFd: Value) =>
    onPath("rmdir", given, dirFd, (host, path) => host.rmdir(path)),
  );
  for (const name of ["unlink", "remove"]) {
    m.function(`${name}(path, *, dir_fd=None)`, (given: Value, dirFd: Value) =>
      onPath(name, given, dirFd, (host, path) => host.unlink(path)),
    );
  }
  for (const name of ["rename", "replace"]) {
    m.function(
      `${name}(src, dst, *, src_dir_fd=None, dst_dir_fd=None)`,
      (src: Value, dst: Value, srcDirFd: Value, dstDirFd: Value) =>
        onTwoPaths(name, [src, dst, srcDirFd, dstDirFd], (host, from, to) => host.rename(from, to)),
    );
  }
  m.function(
    "link(src, dst, *, src_dir_fd=None, dst_dir_fd=None, follow_symlinks: bool = True)",
    (src: Value, dst: Value, srcDirFd: Value, dstDirFd: Value, follow: boolean) =>
      onTwoPaths("link", [src, dst, srcDirFd, dstDirFd], (host, from, to) =>
        host.link(follow && isLink(from) ? host.realpath(from) : from, to),
      ),
  );
  m.function(
    "symlink(src, dst, target_is_directory: bool = False, *, dir_fd=None)",
    (src: Value, dst: Value, _isDirectory: boolean, dirFd: Value) =>
      onTwoPaths("symlink", [src, dst, null, dirFd], (host, from, to) => host.symlink(from, to)),
  );
  m.function("readlink(path, *, dir_fd=None)", (given: Value, dirFd: Value) => {
    const path = wait(toPath(given, "readlink"));
    return fromHostText(
      wait(onPath("readlink", path.object, dirFd, (host, link) => host.readlink(link))),
      path.isBytes,
    );
  });

  const cwd = (): HostPath => hostCall(() => files().cwd());
  m.function("getcwd()", () => fromHostText(cwd()));
  m.function("getcwdb()", () => fromHostText(cwd(), true));
  m.function("chdir(path)", (given: Value) => {
    const path = wait(toPathOrDescriptor(given, "chdir"));
    changeDirectory(path.target, path.object);
  });
  m.function("fchdir(fd)", (fd: Value) => changeDirectory(wait(toDescriptor(fd))));
}
