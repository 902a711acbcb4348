/** An engine ends the process when its heap is full. Looking now and then turns that into a MemoryError in time. */
import { memoryError } from "../model/errors.ts";
import { current } from "../model/state.ts";

const LOOK_EVERY_MS = 10;
const BYTES_A_TICK = 256;

const nextLook = { at: 0 };

/** For checkpoints, and for natives that go on allocating without reaching one. */
export function checkHeap(now = performance.now()): void {
  if (now < nextLook.at) return;
  const isExhausted = current.interpreter.host.isHeapExhausted?.();
  nextLook.at = performance.now() + LOOK_EVERY_MS;
  if (isExhausted) throw memoryError();
}

/** Brings the next checkpoint forward, since a loop that makes large objects fills the heap in few steps. */
export function noteAllocation(bytes: number): void {
  if (bytes >= 4 * BYTES_A_TICK) current.ticks = Math.max(-1, current.ticks - Math.floor(bytes / BYTES_A_TICK)) | 0;
}
