// Cutting short a call that has no flag against blocking. Making its descriptor non-blocking would do the same, but to
// every process that shares the descriptor. So a timer sends this thread a signal whose handler does nothing.

import { allocate, checked, declare, symbol } from "./foreign.ts";

const c = declare({ sigaction: "int(int, void*, void*)", syscall: "long(long, long, void*, void*, void*)" });

/** By number, since glibc before 2.34 keeps timers in another library, and before 2.30 has no `gettid`. */
const [GETTID, TIMER_CREATE, TIMER_SETTIME] = process.arch === "x64" ? [186, 222, 223] : [178, 107, 110];
const CLOCK_MONOTONIC = 1;
const SIGEV_THREAD_ID = 4;
const SIGNAL = 63;
const SIGACTION_SIZE = 152;
/** As a `struct itimerspec`. It repeats, in case the first signal comes before the call has begun. */
const EVERY_2_MS = BigInt64Array.of(0n, 2_000_000n, 0n, 2_000_000n);
const NEVER = new BigInt64Array(4);

interface Interrupter {
  timer: number;
  action: DataView;
  previous: DataView;
}

const state: { interrupter?: Interrupter | null } = {};

function createInterrupter(): Interrupter | null {
  const event = new Int32Array(16);
  event.set([SIGNAL, SIGEV_THREAD_ID, c.syscall(GETTID, 0, null, null, null)], 2);
  const timer = new Int32Array(1);
  if (c.syscall(TIMER_CREATE, CLOCK_MONOTONIC, event, timer, null) === -1) return null;
  const action = allocate(SIGACTION_SIZE);
  action.setBigUint64(0, symbol("getpid"), true);
  return { timer: timer[0], action, previous: allocate(SIGACTION_SIZE) };
}

/** If `call` blocks, it fails with EINTR within milliseconds. */
export function withoutBlocking<T>(call: () => T): T {
  if (state.interrupter === undefined) state.interrupter = createInterrupter();
  if (state.interrupter === null) return call();
  const { timer, action, previous } = state.interrupter;
  checked(c.sigaction(SIGNAL, action, previous));
  c.syscall(TIMER_SETTIME, timer, null, EVERY_2_MS, null);
  try {
    return call();
  } finally {
    c.syscall(TIMER_SETTIME, timer, null, NEVER, null);
    c.sigaction(SIGNAL, previous, null);
  }
}
