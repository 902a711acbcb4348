/**
 * Loads the Node build's chunks. Each is the source of a function that takes `load` and `require` and returns its
 * exports. Unlike ES modules, these load synchronously, and can use the engine's code cache.
 */
import { readFileSync } from "node:fs";
import { Script } from "node:vm";
import { CodeCaches } from "./code-cache.ts";

type ChunkFunction = (load: (name: string) => unknown, require: NodeJS.Require, folder: string) => unknown;

export class ChunkLoader {
  /** Wraps each reading of a chunk's files. The command lends it a descriptor when none is free. */
  reading = <T>(read: () => T): T => read();
  private readonly loaded = new Map<string, { script: Script; exports: unknown; wasCached: boolean }>();
  private readonly caches = new CodeCaches();

  constructor(private readonly folder: string) {}

  load(name: string): unknown {
    let chunk = this.loaded.get(name);
    if (chunk === undefined) {
      const path = `${this.folder}/${name}`;
      const [source, cachedData] = this.reading(() => [readFileSync(path, "latin1"), this.caches.read(path)] as const);
      // A cache keeps the name that its script had, so that must not be the folder where it was made.
      const script = new Script(source, { filename: `taipan/dist/node/${name}`, cachedData });
      const run = script.runInThisContext() as ChunkFunction;
      const exports = run((other) => this.load(other), require, this.folder);
      this.loaded.set(name, (chunk = { script, exports, wasCached: script.cachedDataRejected === false }));
    }
    return chunk.exports;
  }

  /** Saves the bytecode of every function that has run so far, where the folder may be written. */
  writeCaches(which: "all" | "missing" = "all"): void {
    for (const [name, { script, wasCached }] of this.loaded)
      if ((which === "all" || !wasCached) && !this.caches.write(`${this.folder}/${name}`, script)) return;
  }
}
