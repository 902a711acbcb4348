// Waiting for descriptors, signals and time.

import type { Waiter, Watch } from "../../waiter.ts";
import { declare, isLoaded, tryLoad } from "./foreign.ts";
import type { NodeSignals } from "./signals.ts";

const c = declare({ ppoll: "int(void*, ulong, void*, void*)" });

/** A sleep this long hides the time that loading libc takes, and can then be cut short by a signal. */
const LONG_SLEEP_MS = 60;
const POLLIN = 1;

export class NodeWaiter implements Waiter {
  takeSignals?: () => readonly number[];
  /** Each `struct pollfd` is two words: the descriptor, and what is wanted beneath what was found. */
  private entries = new Int32Array(0);
  /** A `struct timespec`. */
  private readonly timeout = new Uint32Array(4);

  /** `signals` is given for an interpreter that owns its process. */
  constructor(
    private readonly sleep: (milliseconds: number) => void,
    private readonly signals?: NodeSignals,
  ) {
    if (signals !== undefined) this.takeSignals = () => signals.take();
  }

  isReady(): boolean {
    return isLoaded();
  }

  leaveEventLoop(): boolean {
    return tryLoad();
  }

  poll(watches: readonly Watch[], timeoutMs: number): boolean {
    if (isLoaded()) return this.pollDescriptors(watches, timeoutMs);
    if (watches.length === 0) {
      // The caller comes back for the rest of its time.
      if (this.signals === undefined || timeoutMs < LONG_SLEEP_MS || !tryLoad()) this.sleep(timeoutMs);
    } else if (tryLoad()) this.pollDescriptors(watches, 0);
    else for (const watch of watches) watch.found = watch.wanted;
    return false;
  }

  private pollDescriptors(watches: readonly Watch[], timeoutMs: number): boolean {
    const count = watches.length;
    if (this.entries.length < 2 * count + 2) this.entries = new Int32Array(4 * count + 32);
    const { entries, timeout } = this;
    for (let i = 0; i < count; i++) {
      entries[2 * i] = watches[i].descriptor;
      entries[2 * i + 1] = watches[i].wanted & 0xffff;
    }
    entries[2 * count] = timeoutMs > 0 ? (this.signals?.descriptor ?? -1) : -1;
    entries[2 * count + 1] = POLLIN;
    timeout[0] = timeoutMs / 1000;
    timeout[2] = (timeoutMs % 1000) * 1e6;
    // After a failure, such as EINTR, nothing has been found.
    const hasFailed = c.ppoll(entries, count + 1, timeout, null) < 0;
    for (let i = 0; i < count; i++) watches[i].found = entries[2 * i + 1] >>> 16;
    return hasFailed || entries[2 * count + 1] >>> 16 !== 0;
  }
}
