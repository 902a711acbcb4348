/** Telling the host's functions that nobody waits for them any more. A stop ends all calls of an interpreter, so they share a signal. */

export class Stops {
  private controller: AbortController | null = null;

  /** Aborts at the next stop. */
  get signal(): AbortSignal {
    return (this.controller ??= new AbortController()).signal;
  }

  announce(reason: unknown): void {
    const { controller } = this;
    this.controller = null;
    // Listeners are the host's code, which must not run in the middle of the interpreter's.
    if (controller !== null) void Promise.resolve().then(() => controller.abort(reason));
  }

  /** Runs code of the host's, on behalf of this interpreter. */
  during<T>(action: () => T): T {
    const outer = caller.stops;
    caller.stops = this;
    try {
      return action();
    } finally {
      caller.stops = outer;
    }
  }
}

const caller: { stops: Stops | null } = { stops: null };

/**
 * For a host's function, before its first `await`: a signal that aborts when the call that led to it is stopped, by its
 * own signal, a limit or `dispose`.
 */
export function callSignal(): AbortSignal {
  if (caller.stops === null)
    throw new Error("callSignal() works only in a function that Python has just called, before any await");
  return caller.stops.signal;
}
