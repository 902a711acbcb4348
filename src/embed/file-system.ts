/** The files and standard streams that an embedded interpreter starts with. */
import { strerror } from "../host/errno.ts";
import { HostError } from "../host/host.ts";
import { VirtualFiles } from "../host/memory/files.ts";
import { FolderVolume } from "../host/memory/folder-volume.ts";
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

function explained(what: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw error instanceof HostError ? new Error(`cannot ${what}: ${strerror(error.errno)}`) : error;
  }
}

export function createFileSystem(platform: Platform, options: PythonOptions, streams: Handle[]): VirtualFiles {
  const files = new VirtualFiles(streams);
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
  return files;
}
