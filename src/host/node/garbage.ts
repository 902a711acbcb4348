// Forcing a collection, without needing `--expose-gc` on the command line, and seeing that the heap is filling up.

import { builtinModule } from "./builtin-modules.ts";

const engine: { collect?: () => void; finish?: () => void; v8?: typeof import("node:v8") } = {};

function findCollector(): () => void {
  const inNewContext = () => builtinModule("node:vm").runInNewContext("globalThis.gc") as (() => void) | undefined;
  const exposed = inNewContext();
  if (exposed !== undefined) return exposed;
  // The flag shows in contexts made while it is set, so the host's later ones must not see it.
  const { setFlagsFromString } = builtinModule("node:v8");
  setFlagsFromString("--expose-gc");
  try {
    return inNewContext()!;
  } finally {
    setFlagsFromString("--no-expose-gc");
  }
}

export function collectGarbage(): void {
  afterForgettingLastThrow((engine.collect ??= findCollector()));
}

function findFinisher(): () => void {
  const { setFlagsFromString } = builtinModule("node:v8");
  setFlagsFromString("--allow-natives-syntax");
  try {
    const finish = builtinModule("node:vm").runInNewContext("(function () { %FinalizeOptimization(); })") as () => void;
    finish();
    return finish;
  } catch {
    return () => {};
  } finally {
    setFlagsFromString("--no-allow-natives-syntax");
  }
}

export function finishOptimising(): void {
  (engine.finish ??= findFinisher())();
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
  // Unlike the present size, the peak can be read without a free descriptor.
  if (process.resourceUsage().maxRSS * 1024 < SMALL_PROCESS) return false;
  let share = afterForgettingLastThrow(shareInUse);
  if (share < FULL) heap.collectAt = COLLECT_AT;
  if (share < heap.collectAt) return false;
  collectGarbage();
  share = shareInUse();
  // Half of what is left is for the code that handles the error.
  heap.collectAt = share < FULL ? COLLECT_AT : (1 + share) / 2;
  return share >= FULL;
}

export function isHeapSmall(): boolean {
  return process.resourceUsage().maxRSS * 1024 < SMALL_PROCESS || heapBytes() < SMALL_PROCESS / 2;
}

export function heapBytes(): number {
  const { used_heap_size, external_memory } = (engine.v8 ??= builtinModule("node:v8")).getHeapStatistics();
  return used_heap_size + external_memory;
}
