/** The API in a browser. scripts/build/browser.ts writes the entry that calls this. */
import type { Python, PythonOptions } from "../api.ts";
import { checkOptions } from "../options.ts";
import { embeddedLibrary, type Platform } from "../platform.ts";
import { pythonOver } from "../python.ts";
import { createSession } from "../session.ts";
import { type Downloads, importModule } from "./downloads.ts";

export * from "../exports.ts";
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
    const [, session] = await Promise.all([boot, createSession(platform, options)]);
    return pythonOver(session);
  };
}
