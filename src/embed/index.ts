/** The package's entry, as its declarations describe it. node.ts and browser.ts implement `createPython`. */
import type { Python, PythonOptions } from "./api.ts";

export type {
  CallOptions,
  Conversions,
  FileEntry,
  PythonFiles,
  Limits,
  ModuleBuilder,
  ModuleDefinition,
  Mount,
  Python,
  PythonOptions,
  PythonValue,
  RunOptions,
  TypeBuilder,
} from "./api.ts";
export * from "./exports.ts";

/** Starts an interpreter. It has nothing of the host's but what the options grant. */
export declare function createPython(options?: PythonOptions): Promise<Python>;
