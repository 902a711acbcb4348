/** The API on Node. `prefix` is the folder of the build. */
import type { Beat, Link } from "../../host/link.ts";
import { captureContext } from "../../host/node/async-context.ts";
import { NodeFiles } from "../../host/node/files.ts";
import { isHeapExhausted } from "../../host/node/garbage.ts";
import { packageLoaders } from "../../host/node/packages.ts";
import type { Python, PythonOptions } from "../api.ts";
import { checkOptions } from "../options.ts";
import { embeddedLibrary, type Platform } from "../platform.ts";
import { pythonOver } from "../python.ts";
import { createSession } from "../session.ts";

export * from "../exports.ts";

function nodePlatform(prefix: string): Platform {
  const installed = new NodeFiles();
  const contents = new Map<string, Uint8Array>();
  const read = (path: string): Uint8Array => {
    const content = contents.get(path) ?? installed.readFile(`${prefix}/lib/${path}`);
    if (content === undefined) throw new Error(`Taipan is not installed whole: cannot read lib/${path}`);
    contents.set(path, content);
    return content;
  };
  const library = embeddedLibrary(new TextDecoder().decode(read("index.txt")), (path) => read(`python3.15/${path}`));
  return { library, realFiles: () => new NodeFiles(), isHeapExhausted, captureContext, packageLoaders };
}

export function pythonFactory(prefix: string): (options?: PythonOptions) => Promise<Python> {
  let platform: Platform | undefined;
  return async function createPython(options = {}) {
    checkOptions(options);
    if (!options.isolated) return pythonOver(await createSession((platform ??= nodePlatform(prefix)), options));
    const { createIsolatedSession } = await import("./isolated-session.ts");
    return pythonOver(await createIsolatedSession(`${prefix}/isolated.cjs`, options));
  };
}

export async function serveIsolated(prefix: string, link: Link<never>, beat: Beat): Promise<void> {
  const { serve } = await import("../isolation/server.ts");
  serve(nodePlatform(prefix), link, beat);
}
