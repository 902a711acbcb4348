/**
 * An object with `__del__` outlives the collection that finds it dead, and so does all that it holds. The engine takes
 * that for live data and collects ever more rarely, so a server's heap would grow and grow. This collects in its place.
 */
import { current } from "../model/state.ts";

const MANY_FINALIZERS = 2000;
/** How many times as long as a collection took the program runs before the next. */
const REST_FACTOR = 10;

const pace = { finalizers: 0, restsUntil: 0 };

export function noteNewFinalizer(): void {
  pace.finalizers++;
}

/** Call just after a turn of the event loop, when the engine holds nothing for the sake of weak references. */
export function collectIfDue(): void {
  if (pace.finalizers < MANY_FINALIZERS) return;
  const start = performance.now();
  if (start < pace.restsUntil) return;
  current.interpreter.host.collectGarbage?.();
  const end = performance.now();
  pace.finalizers = 0;
  pace.restsUntil = end + REST_FACTOR * (end - start);
}
