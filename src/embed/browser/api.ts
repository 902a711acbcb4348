/** The API in a browser. scripts/build/browser.ts writes the entry that calls this. */
import type { Python, PythonOptions } from "../api.ts";
import { checkOptions } from "../options.ts";
import { embeddedLibrary, type Platform } from "../platform.ts";
import { createSession } from "../session.ts";
import { type Downloads, importModule } from "./downloads.ts";

export { LimitError, PythonError } from "../errors.ts";
export { defineModule, kwargs } from "../markers.ts";
export { Downloads } from "./downloads.ts";

export function pythonFactory(downloads: Downloads, index: string): (options?: PythonOptions) => Promise<Python> {
  let platform: Platform | undefined;
  return async function createPython(options = {}) {
    checkOptions(options);
    if (options.isolated) throw new TypeError("the option 'isolated' needs Node: in a browser, use a Web Worker");
    const boot = downloads.prepare().catch((cause: unknown) => {
      throw new Error("the download of Python's start-up files failed", { cause });
    });
    platform ??= {
      library: embeddedLibrary(index, (path) => downloads.readLibrary(path)),
      packageLoaders: () => ({ import_module: importModule }),
    };
    const [, python] = await Promise.all([boot, createSession(platform, options)]);
    return python;
  };
}
