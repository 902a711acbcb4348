/** The Python handlers of signals. The scheduler runs them in the main thread. */
import { keyboardInterruptType, newError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { current, perInterpreter } from "../../objects/model/state.ts";
import { call, isCallable } from "../../objects/protocol/call.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { SIGNAL_MS } from "./pace.ts";
import type { Scheduler } from "./scheduler.ts";

export const SIGINT = 2;
/** One more than the greatest signal number. */
export const SIGNAL_LIMIT = 65;
/** When a visit to the event loop is this late, signals can no longer wait for it. */
const STRANDED_MS = 20;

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

function runningFrame(): Resumable {
  const getFrame = current.interpreter.sys.get("_getframe");
  return getFrame === undefined || current.interpreter.callerGlobals() === undefined ? null : call(getFrame);
}

function runSignalHandler(signal: number): Resumable {
  const handler = signalState().handlers.get(signal);
  if (handler === undefined && signal === SIGINT) throw newError(keyboardInterruptType);
  return handler !== undefined && isCallable(handler) ? call(handler, [signal, wait(runningFrame())]) : null;
}

/** Fetches the signals that the host has caught, and hands them to the main thread. */
export class SignalInbox {
  private due = performance.now() + SIGNAL_MS;

  constructor(private readonly scheduler: Scheduler) {}

  /** Has the main thread run the Python handler of a signal. */
  deliver(signal: number): void {
    const { scheduler } = this;
    const state = scheduler.entered(signalState);
    if (state.blocked.has(signal)) return void state.pending.add(signal);
    scheduler.entered(() => state.wake?.(signal));
    const main = scheduler.mainThread();
    if (main !== undefined) scheduler.interrupt(main, () => runSignalHandler(signal));
  }

  collect(): void {
    const { waiter, pump } = this.scheduler;
    if (waiter?.takeSignals === undefined) return;
    if (performance.now() > pump.visitDue + STRANDED_MS) waiter.leaveEventLoop?.();
    for (const signal of waiter.takeSignals()) this.deliver(signal);
    this.due = performance.now() + SIGNAL_MS;
  }

  collectIfDue(now: number): void {
    if (now >= this.due) this.collect();
  }
}
