/** The API on Node. `prefix` is the folder of the build. */
import type { Beat, Link } from "../../host/link.ts";
import { captureContext } from "../../host/node/async-context.ts";
import { NodeFiles } from "../../host/node/files.ts";
import { collectGarbage, heapBytes, isHeapExhausted } from "../../host/node/garbage.ts";
import { packageLoaders } from "../../host/node/packages.ts";
import { keepTicking } from "../../host/node/ticker.ts";
import { embeddedLibrary, type Platform } from "../platform.ts";
import { type Starters, startersOver } from "../python.ts";
import { startSession } from "../session.ts";
import { extensionsFor } from "./extensions.ts";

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
  // Buffers are given back only by the collection after the one that finds them dead.
  const heap = { usedBytes: heapBytes, collect: () => (collectGarbage(), collectGarbage()) };
  return {
    library,
    heap,
    realFiles: () => new NodeFiles(),
    isHeapExhausted,
    keepTicking,
    captureContext,
    packageLoaders,
    extensions: (options) => extensionsFor(prefix, options),
  };
}

export function pythonFactory(prefix: string): Starters {
  let platform: Platform | undefined;
  return startersOver(async (options, saved) => {
    if (!options.isolated) return startSession((platform ??= nodePlatform(prefix)), options, saved);
    const { startIsolatedSession } = await import("./isolated-session.ts");
    return startIsolatedSession(`${prefix}/isolated.cjs`, options, saved);
  });
}

export async function serveIsolated(prefix: string, link: Link<never>, beat: Beat): Promise<void> {
  const { serve } = await import("../isolation/server.ts");
  serve(nodePlatform(prefix), link, beat);
}
