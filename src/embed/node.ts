/** The API on Node. */
import { readFileSync } from "node:fs";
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
  const realFiles = (): NodeFiles => new NodeFiles();
  const contents = new Map<string, Uint8Array>();
  const read = (path: string): Uint8Array => {
    const content = contents.get(path) ?? readFileSync(`${prefix}/lib/python3.15/${path}`);
    contents.set(path, content);
    return content;
  };
  const index = readFileSync(`${prefix}/lib/index.txt`, "utf8");
  return { library: embeddedLibrary(index, read), realFiles, packageLoaders };
}

export function pythonFactory(prefix: string): (options?: PythonOptions) => Promise<Python> {
  let platform: Platform | undefined;
  return async function createPython(options = {}) {
    checkOptions(options);
    return createSession((platform ??= nodePlatform(prefix)), options);
  };
}
