/** What ends every thread of an interpreter: an Abort, which no Python code can catch. */
import type { Abort } from "../../objects/model/errors.ts";
import type { Thread } from "./thread.ts";

export class Limits {
  /** Asked at checkpoints and during waits. It throws an Abort if the interpreter is to stop. */
  guard: (() => void) | null = null;
  /** Whether the guard may have something to say while every thread waits. */
  guardsWaits = false;
  /** Told when a thread begins to run, and with null when none does. */
  onSwitch: ((thread: Thread | null) => void) | null = null;
  /** Set while threads that are to end are still on the JavaScript stack. */
  pending: Abort | null = null;

  /** Throws the Abort, if the interpreter is to stop. */
  check(): void {
    if (this.pending !== null) throw this.pending;
    this.guard?.();
  }
}
