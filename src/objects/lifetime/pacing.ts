/**
 * An object with `__del__` outlives the collection that finds it dead, and so does all that it holds. The engine takes
 * that for live data and collects ever more rarely, so a server's heap would grow and grow. This collects in its place.
 */
import { current } from "../model/state.ts";
import { collector } from "./collector.ts";

const MANY_FINALIZERS = 2000;
/** How many times as long as a collection took the program runs before the next. */
const REST_FACTOR = 10;
/** A long rest leaves more for the next collection, whose rest is then longer still. Past this many it is cut short. */
const TOO_MANY_FINALIZERS = 16_000;
const SHORT_REST_FACTOR = 4;

const FLUSH_EVERY_MS = 50;

const pace = { finalizers: 0, ended: 0, took: 0, flushDue: 0 };

/** For checkpoints: a program that only computes may be killed too, long after it dropped a file. */
export function flushIfDue(now: number): void {
  if (now < pace.flushDue) return;
  pace.flushDue = now + FLUSH_EVERY_MS;
  collector().flushFiles?.();
}

export function noteNewFinalizer(): void {
  pace.finalizers++;
}

/** Call just after a turn of the event loop, when the engine holds nothing for the sake of weak references. */
export function collectIfDue(): void {
  if (pace.finalizers < MANY_FINALIZERS) return;
  const start = performance.now();
  const factor = pace.finalizers < TOO_MANY_FINALIZERS ? REST_FACTOR : SHORT_REST_FACTOR;
  if (start < pace.ended + factor * pace.took) return;
  current.interpreter.host.collectGarbage?.();
  pace.finalizers = 0;
  pace.ended = performance.now();
  pace.took = pace.ended - start;
}
