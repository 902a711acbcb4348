/** The files and standard streams that an embedded interpreter starts with. */
import { ERRNO, strerror } from "../host/errno.ts";
import { R_OK } from "../host/file-constants.ts";
import { type Files, HostError } from "../host/host.ts";
import { VirtualFiles } from "../host/memory/files.ts";
import { FolderVolume } from "../host/memory/folder-volume.ts";
import { MemoryVolume } from "../host/memory/memory-volume.ts";
import { InputStream, nullDevice } from "../host/memory/streams.ts";
import type { Handle } from "../host/memory/volume.ts";
import { typeError } from "../objects/model/errors.ts";
import type { PythonOptions } from "./api.ts";
import { callHost, exceptionFor } from "./exceptions.ts";
import { isThenable } from "./members.ts";
import type { Platform } from "./platform.ts";

export const PREFIX = "/usr/local";
export const WORKING_FOLDER = "/app";

function inputText(answer: unknown): string {
  if (answer === null || answer === undefined) return "";
  if (typeof answer !== "string") throw typeError(`the host's stdin must give a string or null, not ${typeof answer}`);
  return answer;
}

export function standardInput(stdin: PythonOptions["stdin"]): InputStream {
  return new InputStream(() => {
    const answer = stdin && callHost(stdin);
    if (!isThenable(answer)) return inputText(answer);
    // A failure is raised later, by the thread that reads.
    return Promise.resolve(answer).then(
      (late) => () => inputText(late),
      (reason) => () => {
        throw exceptionFor(reason);
      },
    );
  });
}

/** Has a failure of the file system say what was being done. */
export function explained<T>(what: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof HostError)) throw error;
    const code = Object.entries(ERRNO).find(([, number]) => number === error.errno)?.[0];
    throw Object.assign(new Error(`cannot ${what}: ${strerror(error.errno)}`), { code });
  }
}

/** An archive, or a folder from which something could be imported. */
function holdsPython(files: Files, path: string): boolean {
  if (files.kindOf(path) !== "directory") return files.kindOf(path) === "file";
  if (!files.access(path, R_OK)) return false;
  const isModule = (name: string): boolean =>
    name.endsWith(".py") || files.kindOf(`${path}/${name}/__init__.py`) === "file";
  return files.list(path).some(({ name }) => isModule(name));
}

/** An entry that is missing may be made later. One that the host has, with modules in it, is a mistake. */
function checkSearchPath(platform: Platform, files: Files, entries: string[]): void {
  for (const entry of entries) {
    if (files.kindOf(entry) !== undefined || !platform.realFiles || !holdsPython(platform.realFiles(), entry)) continue;
    const example = `mounts: { "/packages": ${JSON.stringify(entry)} }, path: ["/packages"]`;
    throw new TypeError(
      `'${entry}' in the option 'path' is the host's, and Python sees only what is in 'mounts' or 'files': use ${example}`,
    );
  }
}

export function createFileSystem(
  platform: Platform,
  options: PythonOptions,
  streams: Handle[],
  timeNs?: () => bigint,
): VirtualFiles {
  const files = new VirtualFiles(streams, new MemoryVolume(timeNs));
  files.makeFolders("/tmp");
  files.makeFolders(WORKING_FOLDER);
  files.chdir(WORKING_FOLDER);
  files.mount("/dev/null", () => nullDevice);
  files.mount(`${PREFIX}/lib/python3.15`, () => platform.library.volume);
  // Files come before mounts, so that none is ever written to a real folder.
  for (const [path, content] of Object.entries(options.files ?? {})) {
    const data = typeof content === "string" ? new TextEncoder().encode(content) : content;
    explained(`make the file '${path}'`, () => files.writeFile(path, data));
  }
  for (const [point, mount] of Object.entries(options.mounts ?? {})) {
    if (platform.realFiles === undefined) throw new TypeError("the option 'mounts' needs Node: use 'files'");
    const { path, writable = false } = typeof mount === "string" ? { path: mount } : mount;
    const real = platform.realFiles();
    explained(`mount '${path}' at '${point}'`, () =>
      files.mount(point, (place) => new FolderVolume(real, real.realpath(path), place, writable)),
    );
  }
  checkSearchPath(platform, files, options.path ?? []);
  return files;
}
