/** The package's entry on Node. */
import { NodeFiles } from "../host/node/files.ts";
import { packageLoaders } from "../host/node/packages.ts";
import type { Python, PythonOptions } from "./api.ts";
import { checkOptions } from "./options.ts";
import { embeddedLibrary, type Platform } from "./platform.ts";
import { createSession } from "./session.ts";

export { LimitError, PythonError } from "./errors.ts";
export { defineModule, kwargs } from "./markers.ts";

/** `prefix` is the folder of the build. */
export function nodePlatform(prefix: string): Platform {
  const realFiles = (): NodeFiles => new NodeFiles(() => undefined);
  const installed = realFiles();
  const contents = new Map<string, Uint8Array>();
  const read = (path: string): Uint8Array => {
    const content = contents.get(path) ?? installed.readFile(`${prefix}/lib/python3.15/${path}`);
    if (content === undefined) throw new Error(`the standard library is incomplete: cannot read ${path}`);
    contents.set(path, content);
    return content;
  };
  return { library: embeddedLibrary(read), realFiles, packageLoaders };
}

export function pythonFactory(prefix: string): (options?: PythonOptions) => Promise<Python> {
  let platform: Platform | undefined;
  return async function createPython(options = {}) {
    checkOptions(options);
    return createSession((platform ??= nodePlatform(prefix)), options);
  };
}
