/** The package's entry, as its declarations describe it. node.ts and browser.ts implement `createPython`. */
import type { Python, PythonOptions, ResumedPython, ResumeOptions } from "./api.ts";

export type {
  CallOptions,
  Conversions,
  FileEntry,
  PythonFiles,
  InstalledPackage,
  InstallOptions,
  Limits,
  ModuleBuilder,
  ModuleDefinition,
  Mount,
  Python,
  PythonOptions,
  PythonValue,
  ResumedPython,
  ResumeOptions,
  RunOptions,
  TypeBuilder,
} from "./api.ts";
export * from "./exports.ts";

/** Starts an interpreter. It has nothing of the host's but what the options grant. */
export declare function createPython(options?: PythonOptions): Promise<Python>;

/** Starts an interpreter from what `save` gave, by running its code again with the answers that the host gave then. */
export declare function resumePython(saved: Uint8Array, options?: ResumeOptions): Promise<ResumedPython>;
