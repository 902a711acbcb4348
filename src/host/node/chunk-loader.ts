/**
 * Loads the Node build's chunks. Each is the source of a function that takes `load` and `require` and returns its
 * exports. Unlike ES modules, these load synchronously, and can use the engine's code cache.
 */
import { readFileSync, writeFileSync } from "node:fs";
import { Script } from "node:vm";

type ChunkFunction = (load: (name: string) => unknown, require: NodeJS.Require, folder: string) => unknown;

export class ChunkLoader {
  private readonly loaded = new Map<string, { script: Script; exports: unknown }>();

  constructor(private readonly folder: string) {}

  load(name: string): unknown {
    let chunk = this.loaded.get(name);
    if (chunk === undefined) {
      const filename = `${this.folder}/${name}`;
      const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData: this.cacheOf(filename) });
      const run = script.runInThisContext() as ChunkFunction;
      chunk = { script, exports: run((other) => this.load(other), require, this.folder) };
      this.loaded.set(name, chunk);
    }
    return chunk.exports;
  }

  /** Saves the bytecode of every function that has run so far. */
  writeCaches(): void {
    for (const [name, { script }] of this.loaded)
      writeFileSync(`${this.folder}/${name}.cache`, script.createCachedData());
  }

  private cacheOf(filename: string): Buffer | undefined {
    try {
      return readFileSync(`${filename}.cache`);
    } catch {
      return undefined;
    }
  }
}
