/** The engine sees neither C's memory nor cycles through it, so a collection is started when either may have grown. */
import { collectGarbage } from "../modules/gc.ts";
import { collector } from "../objects/lifetime/collector.ts";
import { current } from "../objects/model/state.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { visitEventLoop } from "../vm/threads/blocking.ts";
import { currentScheduler } from "../vm/threads/scheduler.ts";
import { residents } from "./links.ts";

const CHECK_EVERY = 16;
/** Asking for the size of the process costs a system call. */
const MEASURE_EVERY_MS = 4;
const FEWEST_RESIDENTS = 50_000;
const LEAST_GROWTH = 48 * 2 ** 20;

const limits = { residents: FEWEST_RESIDENTS, memory: 0 };
const checks = { untilNext: CHECK_EVERY, measureDue: 0, isCollecting: false };

function setLimits(): null {
  const used = process.memoryUsage.rss();
  limits.residents = Math.max(FEWEST_RESIDENTS, 2 * residents.size);
  limits.memory = used + Math.max(LEAST_GROWTH, used / 4);
  checks.isCollecting = false;
  return null;
}

function isOverLimit(): boolean {
  if (limits.memory === 0) setLimits();
  if (residents.size >= limits.residents) return true;
  const now = performance.now();
  if (now < checks.measureDue) return false;
  checks.measureDue = now + MEASURE_EVERY_MS;
  return process.memoryUsage.rss() >= limits.memory;
}

/** Looks for cycles only if a plain collection has left most residents standing. */
function relieve(): Resumable<void> {
  const before = residents.size;
  wait(visitEventLoop());
  current.interpreter.host.collectGarbage?.();
  collector().sweep();
  if (residents.size >= before / 2) wait(collectGarbage());
}

export function noteNewResident(): void {
  if (--checks.untilNext > 0 || checks.isCollecting) return;
  checks.untilNext = CHECK_EVERY;
  const scheduler = currentScheduler();
  const main = scheduler.threads.find((thread) => thread.identity === scheduler.main);
  if (main === undefined || !isOverLimit()) return;
  checks.isCollecting = true;
  scheduler.interrupt(main, () => {
    try {
      wait(relieve());
    } finally {
      checks.isCollecting = false;
    }
    return setLimits();
  });
}
