/** When the JIT compiles. This file alone is needed before anything is hot. */
import type { Compiler } from "../vm/routine.ts";

export type JitMode = "on" | "off" | "eager";

export const THRESHOLDS = { on: 2000, eager: 4 };

/** Stands in for the JIT until it has something to compile. */
export function deferredJit(mode: JitMode, create: () => Compiler): Compiler | null {
  if (mode === "off") return null;
  let jit: Compiler | undefined;
  return {
    threshold: THRESHOLDS[mode],
    compileEntry: (routine) => (jit ??= create()).compileEntry(routine),
    compileFrameEntry: (frame) => (jit ??= create()).compileFrameEntry(frame),
    discardUnless: (mayHold) => jit?.discardUnless(mayHold) ?? false,
    discardAll: () => jit?.discardAll(),
  };
}
