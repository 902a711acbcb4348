/** Collecting on purpose: for `gc.collect()`, and when a dropped object may be in the program's way. */
import { collector } from "../objects/lifetime/collector.ts";
import { loosenCycles } from "../objects/lifetime/finalizers.ts";
import { current, perInterpreter } from "../objects/model/state.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { methodCall } from "./attribute-cache.ts";
import { currentInterpreter } from "./interpreter.ts";
import { running } from "./stack.ts";
import { visitEventLoop } from "./threads/blocking.ts";
import { currentScheduler } from "./threads/scheduler.ts";
import type { Wait } from "./threads/thread.ts";

/** A finalizer may let go of more that has finalizers; this many links of such a chain go in one `collect()`. */
const MOST_ROUNDS = 4;

/** Returns how many watched objects died. */
function collectRounds(found: number, round: number): Resumable<number> {
  for (const release of collector().beforeCollection) release();
  // The engine keeps what a weak reference has given out until the job ends.
  const isSetAside = currentScheduler().canVisitEventLoop();
  wait(visitEventLoop());
  methodCall.self = undefined;
  if (isSetAside && currentInterpreter().tracer === null) running.stack.dropPoppedValues();
  current.interpreter.host.collectGarbage?.();
  for (const finish of collector().afterCollection) finish();
  const count = wait(collector().sweep());
  return count === 0 || round === MOST_ROUNDS ? collectCycles(found + count) : collectRounds(found + count, round + 1);
}

/** This comes last, so that outside a cycle an owner is finalized before what it owns. */
function collectCycles(found: number): Resumable<number> {
  const tighten = currentScheduler().canVisitEventLoop() ? loosenCycles() : null;
  if (tighten === null) return found;
  wait(visitEventLoop());
  current.interpreter.host.collectGarbage?.();
  tighten();
  return found + wait(collector().sweep());
}

export function collectGarbage(): Resumable<number> {
  const found = wait(collectRounds(0, 1));
  return collector().lastResorts.some((wantsRound) => wantsRound()) ? collectRounds(found, 1) : found;
}

/** A wait this long may be for something that a dropped object holds, such as a lock or the other end of a pipe. */
const FIRST_PATIENCE_MS = 250;
/** Patience doubles with each collection that frees nothing, but not past this for a wait that has no end. */
const GREATEST_PATIENCE_MS = 4000;
/** After this many in a row have freed nothing, collections take at most a tenth of the time. */
const FREE_TRIES = 3;
const REST_FACTOR = 10;

const history = perInterpreter(() => ({ misses: 0, ended: 0, took: 0 }));

/** Frees what has been dropped, descriptors included, and says whether there was any. */
export function reclaim(): Resumable<boolean> {
  const past = history();
  const { beforeReclaiming, beforeSharing, resources } = collector();
  const start = performance.now();
  const closedBefore = resources.closed;
  for (const release of [...beforeSharing, ...beforeReclaiming]) wait(release());
  const died = wait(collectGarbage());
  if (died > 0) current.interpreter.host.collectGarbage?.();
  // The engine reports dead owners of descriptors in a task of its own.
  wait(visitEventLoop());
  wait(visitEventLoop());
  const hasFreed = died > 0 || resources.closed > closedBefore;
  past.misses = hasFreed ? 0 : past.misses + 1;
  past.ended = performance.now();
  past.took = past.ended - start;
  return hasFreed;
}

/** `reclaim`, for a caller that may ask again and again in vain, as when it tries one busy port after another. */
export function reclaimSparingly(): Resumable<boolean> {
  const { misses, ended, took } = history();
  const isResting = misses >= FREE_TRIES && performance.now() < ended + REST_FACTOR * took;
  return isResting || !currentScheduler().canVisitEventLoop() ? false : reclaim();
}

/** When a wait that began at `start` should be broken off for a `reclaim`. Infinity for never. */
export function stallTime({ deadline }: Pick<Wait, "deadline">, start: number): number {
  const scheduler = currentScheduler();
  if (deadline - start < 2 * FIRST_PATIENCE_MS || !scheduler.ownsProcess || scheduler.isFinalizing) return Infinity;
  const { misses, ended, took } = history();
  const doubled = FIRST_PATIENCE_MS * 2 ** misses;
  const usual = deadline === Infinity ? Math.min(doubled, GREATEST_PATIENCE_MS) : doubled;
  const patience = Math.max(usual, REST_FACTOR * took, ended - start);
  const due = Math.max(start, ended) + patience;
  return due + FIRST_PATIENCE_MS <= deadline && scheduler.canVisitEventLoop() ? due : Infinity;
}
