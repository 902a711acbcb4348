// Zeroing a word of memory now and then, while JavaScript runs.
//
// The C library calls a timer's function on a thread of its own, and `sigemptyset` is one that zeroes what it is given.
// The timer counts this thread's processor time, so a process that waits is never woken.

import { TICKER_MS } from "../../host.ts";
import { addressOf, allocate, declare, hasSymbol, symbol } from "./foreign.ts";

const c = declare({ timer_create: "int(int, void*, void*)", timer_settime: "int(void*, int, void*, void*)" });

const CLOCK_THREAD_CPUTIME_ID = 3;
const SIGEV_THREAD = 2;
const SIGEVENT_SIZE = 64;

/** `memory` is at least as large as a `sigset_t`. Where there are no such timers, this does nothing. */
export function startTimerTicker(memory: Int32Array): void {
  if (process.platform !== "linux" || !hasSymbol("timer_create")) return;
  const event = allocate(SIGEVENT_SIZE);
  event.setBigUint64(0, addressOf(memory), true);
  event.setInt32(12, SIGEV_THREAD, true);
  event.setBigUint64(16, symbol("sigemptyset"), true);
  const timer = allocate(8);
  if (c.timer_create(CLOCK_THREAD_CPUTIME_ID, event, timer) !== 0) return;
  const period = BigInt(TICKER_MS * 1e6);
  c.timer_settime(timer.getBigUint64(0, true), 0, BigInt64Array.of(0n, period, 0n, period), null);
}
