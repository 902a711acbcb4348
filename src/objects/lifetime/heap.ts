/** An engine ends the process when its heap is full. Looking now and then turns that into a MemoryError in time. */
import { memoryError } from "../model/errors.ts";
import { current, ticks } from "../model/state.ts";

const LOOK_EVERY_MS = 10;
const BYTES_A_TICK = 256;
const LOOKS_AFTER_ERROR = 50;

const nextLook = { at: 0, sinceError: Infinity };

/**
 * For checkpoints, and for natives that go on allocating without reaching one. True asks for the JavaScript stack to
 * be emptied: a function that has caught a MemoryError keeps it in a register, and through it what filled the heap.
 */
export function checkHeap(now = performance.now()): boolean {
  if (now < nextLook.at) return false;
  const isExhausted = current.interpreter.host.isHeapExhausted?.();
  nextLook.at = performance.now() + LOOK_EVERY_MS;
  nextLook.sinceError = isExhausted ? 0 : nextLook.sinceError + 1;
  if (isExhausted) throw memoryError();
  return nextLook.sinceError <= LOOKS_AFTER_ERROR;
}

/** Brings the next checkpoint forward, since a loop that makes large objects fills the heap in few steps. */
export function noteAllocation(bytes: number): void {
  if (bytes >= 4 * BYTES_A_TICK) ticks[0] = Math.max(-1, ticks[0] - Math.floor(bytes / BYTES_A_TICK)) | 0;
}
