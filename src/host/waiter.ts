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
  /** Blocks until a watch is ready, a signal arrives or the time is up, and sets every `found`. */
  poll(watches: readonly Watch[], timeoutMs: number): void;
  /** The signals caught since the last call. Only the waiter of an interpreter that owns its process has this. */
  takeSignals?(): readonly number[];
}
