/** The API in a browser. scripts/build/browser.ts writes the entry that calls this. */
import { embeddedLibrary, type Platform } from "../platform.ts";
import { type Starters, startersOver } from "../python.ts";
import { startSession } from "../session.ts";
import { COPY_ADVICE } from "./assets.ts";
import { type Downloads, importModule } from "./downloads.ts";

export * from "../exports.ts";
export { Downloads } from "./downloads.ts";

export function pythonFactory(downloads: Downloads, index: string): Starters {
  let platform: Platform | undefined;
  return startersOver(async (options, saved) => {
    if (options.isolated) throw new TypeError("the option 'isolated' needs Node: in a browser, use a Web Worker");
    downloads.assets.folder = options.assets ?? downloads.assets.folder;
    const boot = downloads.prepare(options.preload ?? true).catch((cause: unknown) => {
      throw new Error(`the download of Python's start-up files failed. ${COPY_ADVICE}`, { cause });
    });
    platform ??= {
      library: embeddedLibrary(index, (path) => downloads.readLibrary(path)),
      packageLoaders: () => ({ import_module: importModule }),
    };
    const [, started] = await Promise.all([boot, startSession(platform, options, saved)]);
    return started;
  });
}
