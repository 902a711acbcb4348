/** How a native's loop lets signals and limits in. */
import { current, ticks } from "../model/state.ts";
import type { Resumable } from "./suspension.ts";

/** Call for each step of what may go on without end, and without running any Python code that has a loop. */
export function tick(count = 1): Resumable<void> {
  if ((ticks[0] -= count) < 0) return current.interpreter.checkpoint(true);
}
