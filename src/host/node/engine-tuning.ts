// Settings of V8 for a process that only runs Python. What holds a program back in its first seconds is the optimising
// compiler: hundreds of functions wait for it, while its threads compete with the program's.

import fs from "node:fs";
import { builtinModule } from "./builtin-modules.ts";

/**
 * Every V8 since Node 20 knows these, and bears their changing while it compiles. That is not so of every flag:
 * lowering `--max-inlined-bytecode-size` can end the process.
 */
const FLAGS = "--max-inlined-bytecode-size-cumulative=400 --semi-space-growth-factor=8";
const EXTRA_NICENESS = 6;

function putOtherThreadsSecond(): void {
  const os = builtinModule("node:os");
  try {
    const niceness = Math.min(os.getPriority() + EXTRA_NICENESS, 19);
    for (const thread of fs.readdirSync("/proc/self/task").map(Number))
      if (thread !== process.pid) os.setPriority(thread, niceness);
  } catch {
    // It is only a hint.
  }
}

export function tuneEngine(): void {
  builtinModule("node:v8").setFlagsFromString(FLAGS);
  if (process.platform === "linux") putOtherThreadsSecond();
}
