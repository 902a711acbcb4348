/** How a host lets an interpreter wait for descriptors and signals. */

/** The bits of `poll(2)`, which are the same on Linux and macOS. */
export const enum Readiness {
  Read = 1,
  Priority = 2,
  Write = 4,
  Error = 8,
  HangUp = 16,
  Invalid = 32,
}

/** A descriptor, what to wait for on it, and what was found. */
export interface Watch {
  readonly descriptor: number;
  readonly wanted: number;
  found: number;
}

export interface Waiter {
  /**
   * Blocks until a watch is ready, a signal arrives or the time is up, and sets every `found`. It may return early.
   * Gives true if there may be signals to take.
   */
  poll(watches: readonly Watch[], timeoutMs: number): boolean;
  /** False while polling, or catching signals without the event loop, would first have to load something. */
  isReady?(): boolean;
  /** Says that the event loop will not turn for a while, so signals must be caught without it. False if they cannot be. */
  leaveEventLoop?(): boolean;
  /** The signals caught since the last call. Only the waiter of an interpreter that owns its process has this. */
  takeSignals?(): readonly number[];
}
