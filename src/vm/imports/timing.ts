/** `-X importtime`. */
import { current, perInterpreter } from "../../objects/model/state.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";

/** `nestedMs` is the time that the import under way has so far spent in other imports. */
const timing = perInterpreter(() => ({ depth: 0, nestedMs: 0, hasHeading: false }));

function report(own: string, total: string, name: string): void {
  const state = timing();
  const heading = state.hasHeading ? "" : "import time: self [us] | cumulative | imported package\n";
  state.hasHeading = true;
  const line = `${heading}import time: ${own} | ${total} | ${"  ".repeat(state.depth)}${name}\n`;
  current.interpreter.host.files.write(2, new TextEncoder().encode(line));
}

export function reportCachedImport(name: string): void {
  report("cached   ", "cached    ", name);
}

export function timeImport(name: string, load: () => Resumable): Resumable {
  const { clocks } = current.interpreter.host;
  const state = timing();
  const [outerMs, start] = [state.nestedMs, clocks.monotonicMs()];
  const microseconds = (ms: number, width: number): string => String(Math.ceil(ms * 1000)).padStart(width);
  state.depth++;
  state.nestedMs = 0;
  try {
    return wait(load());
  } finally {
    const totalMs = clocks.monotonicMs() - start;
    state.depth--;
    report(microseconds(totalMs - state.nestedMs, 9), microseconds(totalMs, 10), name);
    state.nestedMs = outerMs + totalMs;
  }
}
