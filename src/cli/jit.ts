/** Gives an interpreter a JIT whose code is loaded when it is first needed. */
import { deferredJit, type JitMode } from "../jit/modes.ts";
import type { Compiler } from "../vm/routine.ts";

type Chunk = typeof import("../jit/jit.ts");

export function jitFor(mode: JitMode): Compiler | null {
  // In the Node build, `import()` gives the module at once.
  return deferredJit(mode, () => (import("../jit/jit.ts") as unknown as Chunk).createJit(mode)!);
}
