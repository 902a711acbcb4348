/** The Python handlers of signals. The scheduler runs them in the main thread. */
import { keyboardInterruptType, newError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { current, perInterpreter } from "../../objects/model/state.ts";
import { call, invoke, isCallable } from "../../objects/protocol/call.ts";

export const SIGINT = 2;
/** One more than the greatest signal number. */
export const SIGNAL_LIMIT = 65;

class SignalState {
  /** What `signal.signal` set. Until then SIGINT raises KeyboardInterrupt. */
  readonly handlers = new Map<number, Value>();
  /** What the main thread has blocked, and which of those have come since. Node's other threads defeat a real mask. */
  readonly blocked = new Set<number>();
  readonly pending = new Set<number>();
  /** Writes to the descriptor of `signal.set_wakeup_fd`. */
  wake: ((signal: number) => void) | null = null;
}

export const signalState = perInterpreter(() => new SignalState());

function runningFrame(): Value {
  const getFrame = current.interpreter.sys.get("_getframe");
  return getFrame === undefined || current.interpreter.callerGlobals() === undefined ? null : call(getFrame);
}

/** Resumable. */
export function runSignalHandler(signal: number): Value {
  const handler = signalState().handlers.get(signal);
  if (handler === undefined && signal === SIGINT) throw newError(keyboardInterruptType);
  return handler !== undefined && isCallable(handler) ? invoke(handler, [signal, runningFrame()]) : null;
}
