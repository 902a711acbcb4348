// Forcing a collection, without needing `--expose-gc` on the command line, and seeing that the heap is filling up.

import { builtinModule } from "./builtin-modules.ts";

const engine: { collect?: () => void } = {};

export function collectGarbage(): void {
  if (engine.collect === undefined) {
    // The flag shows only in contexts made after it is set.
    builtinModule("node:v8").setFlagsFromString("--expose-gc");
    engine.collect = builtinModule("node:vm").runInNewContext("gc") as () => void;
  }
  afterForgettingLastThrow(engine.collect);
}

/** The engine holds on to what was last thrown, and through its traceback to whole frames. */
function afterForgettingLastThrow<T>(action: () => T): T {
  try {
    throw null;
  } catch {
    return action();
  }
}

/** A process that is smaller than this is not worth loading `node:v8` for. */
const SMALL_PROCESS = 128 * 2 ** 20;
/** Shares of the heap's limit. V8 gives up when collections keep leaving more than 80% in use. */
const FULL = 0.75;
const COLLECT_AT = 0.85;

const heap = { collectAt: COLLECT_AT };

function shareInUse(): number {
  const { used_heap_size, heap_size_limit } = builtinModule("node:v8").getHeapStatistics();
  // The limit that V8 reports includes its nursery, which survivors cannot stay in.
  const options = `${process.env.NODE_OPTIONS} ${process.execArgv.join(" ")}`;
  const megabytes = [...options.matchAll(/--max.old.space.size=(\d+)/g)].at(-1)?.[1];
  return used_heap_size / Math.min(heap_size_limit * 0.97, Number(megabytes ?? Infinity) * 2 ** 20);
}

export function isHeapExhausted(): boolean {
  if (process.memoryUsage.rss() < SMALL_PROCESS) return false;
  let share = afterForgettingLastThrow(shareInUse);
  if (share < FULL) heap.collectAt = COLLECT_AT;
  if (share < heap.collectAt) return false;
  collectGarbage();
  share = shareInUse();
  // Half of what is left is for the code that handles the error.
  heap.collectAt = share < FULL ? COLLECT_AT : (1 + share) / 2;
  return share >= FULL;
}
