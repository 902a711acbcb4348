/** What ends every thread of an interpreter: an Abort, which no Python code can catch. */
import type { Abort } from "../../objects/model/errors.ts";

export class Limits {
  /** Asked at checkpoints and during waits. It throws an Abort if the interpreter is to stop. */
  guard: (() => void) | null = null;
  /** Set while threads that are to end are still on the JavaScript stack. */
  pending: Abort | null = null;

  /** Throws the Abort, if the interpreter is to stop. */
  check(): void {
    if (this.pending !== null) throw this.pending;
    this.guard?.();
  }
}
