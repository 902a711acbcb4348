/** Gives an interpreter C extensions, none of whose code is loaded before the first is imported. */
import type { Value } from "../objects/model/object.ts";
import type { InterpreterOptions } from "../vm/interpreter.ts";

type Chunk = typeof import("../extensions/loader.ts");

export function extensionsFor(interpreterId: number, exit?: (status: Value) => void): InterpreterOptions["extensions"] {
  if (process.platform !== "linux") return undefined;
  // In the Node build, `import()` gives the module at once.
  return () => (import("../extensions/loader.ts") as unknown as Chunk).extensionLoader({ interpreterId, exit });
}
