/**
 * When to collect. The engine sees neither C's memory nor cycles through it, so a collection is started when either may
 * have grown: of the young generation first, which is cheap and finds most temporaries.
 */
import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { collectGarbage } from "../../host/node/garbage.ts";
import { collector } from "../../objects/lifetime/collector.ts";
import type { Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { crossing, isMeasureDue } from "../calls.ts";
import { countOf } from "../heap.ts";
import { existingLink, fresh, linkCount } from "../links.ts";
import { callNative, Field, native } from "../native.ts";
import { collectCycles } from "./cycles.ts";
import { reap, sweep, sweepAll } from "./sweeping.ts";

const MB = 2 ** 20;
/** How much malloc's memory may grow before a young collection, and before a full one. */
const YOUNG_GROWTH = 32 * MB;
const FULL_GROWTH = 160 * MB;
/** A full collection costs in proportion to the engine's heap, so a large heap lets more pile up first. */
const HEAP_FACTOR = 4;
const MOST_FOR_HEAP = 512 * MB;
const FEWEST_LINKS = 400_000;
/** Measuring takes no more than one part in this many of the time. */
const REST_FACTOR = 100;
/** A measure that the system interrupted looks slow, and C can allocate gigabytes in a long rest. */
const LONGEST_REST_MS = 16;
/** Asking for the size of the process costs system calls. */
const SIZE_EVERY = 4;
/** A destructor lets go of objects, which only the next collection can find dead. */
const MOST_ROUNDS = 4;

const limits = { young: 0, full: 0, process: 0, links: FEWEST_LINKS, heap: 0 };
const engine = { collect: undefined as ((options: object) => void) | undefined, isBusy: false, measures: 0 };

const memoryInUse = (): number => callNative(native.addon.memoryInUse);

const fullGrowth = (used: number): number =>
  Math.max(FULL_GROWTH, used / 2, Math.min(MOST_FOR_HEAP, HEAP_FACTOR * limits.heap));

function collectYoung(): void {
  if (engine.collect === undefined) {
    setFlagsFromString("--expose-gc");
    engine.collect = runInNewContext("gc") as typeof engine.collect;
  }
  // Only once: what survives two is promoted, and only a full collection finds that dead.
  sweepAll();
  engine.collect!({ type: "minor" });
  reap();
}

function collectFully(): void {
  sweepAll();
  callNative(native.addon.endJob);
  collectGarbage();
  reap();
}

function resetLimits(): void {
  const [used, size] = [memoryInUse(), process.memoryUsage.rss()];
  limits.heap = getHeapStatistics().used_heap_size;
  limits.young = used + YOUNG_GROWTH;
  limits.full = used + fullGrowth(used);
  // The size of the process also shows what other allocators hold, but hardly ever falls.
  limits.process = size + Math.max(2 * fullGrowth(used), size / 2);
  limits.links = Math.max(FEWEST_LINKS, 2 * linkCount());
}

function relieve(used: number, size: number): void {
  if (used >= limits.young) {
    collectYoung();
    used = memoryInUse();
    limits.young = used + Math.max(YOUNG_GROWTH, used / 8);
  }
  if (used < limits.full && size < limits.process && linkCount() < limits.links) return;
  const before = linkCount();
  const hasHelped = (): boolean => linkCount() < before / 2 || memoryInUse() < used - FULL_GROWTH / 2;
  collectFully();
  if (!hasHelped()) collectCycles();
  resetLimits();
}

function measure(): void {
  if (limits.full === 0) resetLimits();
  const start = performance.now();
  const [used, size] = [memoryInUse(), ++engine.measures % SIZE_EVERY === 0 ? process.memoryUsage.rss() : 0];
  crossing.measured = native.halves[Field.Now];
  crossing.rest = Math.min(LONGEST_REST_MS, Math.ceil(REST_FACTOR * (performance.now() - start)));
  limits.young = Math.min(limits.young, used + Math.max(YOUNG_GROWTH, used / 8));
  limits.full = Math.min(limits.full, used + fullGrowth(used));
  relieve(used, size);
}

function exclusively(action: () => void): void {
  if (engine.isBusy) return;
  engine.isBusy = true;
  try {
    action();
  } finally {
    engine.isBusy = false;
  }
}

/** Does whatever is due. Destructors may run, so Python must be about to call C, or be at a checkpoint. */
export function tidy(): void {
  exclusively(() => {
    if (fresh.credit <= 0) sweep();
    reap();
    if (isMeasureDue()) measure();
  });
}

/** For the middle of a function of the API, where C does not expect destructors. */
export const tidyInC = (): void => exclusively(sweep);

/** The rest of `gc.collect`, once the engine has collected. */
function finishCollection(): void {
  for (let round = 0; round < MOST_ROUNDS && reap() > 0 && sweepAll() > 0; round++) collectGarbage();
  reap();
}

export function startCollecting(): void {
  const { beforeCollection, afterCollection, lastResorts } = collector();
  beforeCollection.push(() => exclusively(() => (reap(), sweepAll())));
  afterCollection.push(() => exclusively(finishCollection));
  lastResorts.push(() => {
    let found = 0;
    exclusively(() => {
      // Finalizers come first, and what they have not revived is cleared the next time.
      if ((found = collectCycles()) > 0) collectCycles();
    });
    return found > 0;
  });
  // A program that has stopped calling C must still let go in the end: each major collection brings a sweep.
  const schedule = current.interpreter.deferred(() => exclusively(() => (sweep(true), reap())));
  const registry = new FinalizationRegistry<null>(() => (schedule(), registry.register({}, null)));
  registry.register({}, null);
  collector().beforeCollection.push(() => void registry);
}

/** For `sys.getrefcount`. References from temporaries that are already dead must not count. */
export function referencesInC(value: Value): number {
  const count = (): number => {
    const link = existingLink(value);
    return link === undefined ? 0 : Math.max(0, countOf(link.address) - 1);
  };
  if (count() > 0) exclusively(() => sweep());
  if (count() > 0) exclusively(collectYoung);
  return count();
}
