/** Gives an interpreter C extensions, none of whose code is loaded before the first is imported. */
import type { Value } from "../objects/model/object.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import type { InterpreterOptions } from "../vm/interpreter.ts";

type Chunk = typeof import("../extensions/loader.ts");
type Hosting = typeof import("../extensions/hosting.ts");

export function extensionsFor(interpreterId: number, exit?: (status: Value) => void): InterpreterOptions["extensions"] {
  if (process.platform !== "linux") return undefined;
  // In the Node build, `import()` gives the module at once.
  return () => (import("../extensions/loader.ts") as unknown as Chunk).extensionLoader({ interpreterId, exit });
}

/** `_hosting`, for a C program that embeds this interpreter. */
export const hostingModule = (interpreterId: number) => () => ({
  default: (m: ModuleBuilder) =>
    (import("../extensions/hosting.ts") as unknown as Hosting).fillHostingModule(m, interpreterId),
});
