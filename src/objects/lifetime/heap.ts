/** An engine ends the process when its heap is full. Looking now and then turns that into a MemoryError in time. */
import { memoryError } from "../model/errors.ts";
import { current, ticks } from "../model/state.ts";

const LOOK_EVERY_MS = 10;
const BYTES_A_TICK = 256;
const LARGE = 64 * 1024;
const LOOKS_AFTER_ERROR = 50;

const nextLook = { at: 0, sinceError: Infinity };

/**
 * For checkpoints, and for natives that go on allocating without reaching one. True asks for the JavaScript stack to
 * be emptied: a function that has caught a MemoryError keeps it in a register, and through it what filled the heap.
 */
export function checkHeap(now = performance.now()): boolean {
  if (now < nextLook.at) return false;
  // Unwinding may have used up the pause, and the handler, whose traceback holds it all, needs one too.
  const isExhausted = nextLook.sinceError > 0 && current.interpreter.host.isHeapExhausted?.();
  nextLook.at = performance.now() + LOOK_EVERY_MS;
  nextLook.sinceError = isExhausted ? 0 : nextLook.sinceError + 1;
  if (isExhausted) throw memoryError();
  return nextLook.sinceError <= LOOKS_AFTER_ERROR;
}

/** Follows what one interpreter holds: a limit on memory, or `tracemalloc`. Each of these may throw an Abort. */
export interface HeapWatcher {
  /** Asked at checkpoints. */
  wantsCensus(now: number): boolean;
  /** The running thread has just been set aside, so a census can see its variables. */
  takeCensus(): void;
  /** Something large is about to be made. */
  beforeAllocation(bytes: number): void;
  /** Something large may come to this size, though that need not take new memory yet. */
  checkSize(bytes: number): void;
}

/** Brings the next checkpoint forward, since a loop that makes large objects fills the heap in few steps. */
export function noteAllocation(bytes: number): void {
  if (bytes < 4 * BYTES_A_TICK) return;
  ticks[0] = Math.max(-1, ticks[0] - Math.floor(bytes / BYTES_A_TICK)) | 0;
  if (bytes >= LARGE) for (const watcher of current.interpreter?.heapWatchers ?? []) watcher.beforeAllocation(bytes);
}

/** For a native that makes many small objects, and reaches no checkpoint meanwhile. */
export function noteGrowth(): void {
  for (const watcher of current.interpreter?.heapWatchers ?? []) watcher.beforeAllocation(0);
}

/** Whether a call into the engine that may take this much, and cannot be stopped, had better be done a slower way. */
export function mayPassLimit(bytes: number): boolean {
  return bytes >= 2 ** 21 && isHeapWatched();
}

export function isHeapWatched(): boolean {
  return current.interpreter?.heapWatchers.length > 0;
}
