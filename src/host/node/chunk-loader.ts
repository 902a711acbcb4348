/**
 * Loads the Node build's chunks. Each is the source of a function that takes `load` and `require` and returns its
 * exports. Unlike ES modules, these load synchronously, and can use the engine's code cache.
 */
import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { Script } from "node:vm";

type ChunkFunction = (load: (name: string) => unknown, require: NodeJS.Require, folder: string) => unknown;

/** The start of a code cache made now, which tells the engine's version and flags. It refuses a cache of others. */
function engineStamp(): Buffer {
  return new Script("").createCachedData().subarray(0, 16);
}

/** The flags that Taipan sets as it runs have no bearing on bytecode, so a cache may pass from one stamp to another. */
function restamp(cache: Buffer, from: Buffer, to: Buffer): Buffer {
  for (let i = 0; i < to.length; i++) if (from[i] !== to[i]) cache[i] = to[i];
  return cache;
}

export class ChunkLoader {
  private readonly loaded = new Map<string, { script: Script; exports: unknown; wasCached: boolean }>();
  private readonly stamp = engineStamp();
  private readonly suffix = `.${this.stamp.toString("hex", 4)}.cache`;

  constructor(private readonly folder: string) {}

  load(name: string): unknown {
    let chunk = this.loaded.get(name);
    if (chunk === undefined) {
      const filename = `${this.folder}/${name}`;
      const cachedData = this.cacheOf(filename);
      const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
      const run = script.runInThisContext() as ChunkFunction;
      const exports = run((other) => this.load(other), require, this.folder);
      this.loaded.set(name, (chunk = { script, exports, wasCached: cachedData !== undefined }));
    }
    return chunk.exports;
  }

  /** Saves the bytecode of every function that has run so far, where the folder may be written. */
  writeCaches(which: "all" | "missing" = "all"): void {
    for (const [name, { script, wasCached }] of this.loaded) {
      if (wasCached && which === "missing") continue;
      const path = `${this.folder}/${name}${this.suffix}`;
      const draft = `${path}.${process.pid}`;
      try {
        writeFileSync(draft, "");
      } catch {
        return;
      }
      try {
        writeFileSync(draft, restamp(script.createCachedData(), engineStamp(), this.stamp));
        renameSync(draft, path);
      } catch {
        rmSync(draft, { force: true });
      }
    }
  }

  private cacheOf(filename: string): Buffer | undefined {
    try {
      return restamp(readFileSync(filename + this.suffix), this.stamp, engineStamp());
    } catch {
      return undefined;
    }
  }
}
