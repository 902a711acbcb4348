// Forcing a collection, without needing `--expose-gc` on the command line.

import { builtinModule } from "./builtin-modules.ts";

const engine: { collect?: () => void } = {};

export function collectGarbage(): void {
  if (engine.collect === undefined) {
    // The flag shows only in contexts made after it is set.
    builtinModule("node:v8").setFlagsFromString("--expose-gc");
    engine.collect = builtinModule("node:vm").runInNewContext("gc") as () => void;
  }
  try {
    // The engine holds on to what was last thrown, and through its traceback to whole frames.
    throw null;
  } catch {
    engine.collect();
  }
}
