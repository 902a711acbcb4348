/** `_signal`. An interpreter that does not own its process keeps its handlers to itself, for `raise_signal`. */
import type { Disposition, Signals, Timer } from "../host/posix.ts";
import {
  defineException,
  keyboardInterruptType,
  newError,
  osErrorType,
  toPythonError,
  typeError,
  valueError,
} from "../objects/model/errors.ts";
import type { Value } from "../objects/model/object.ts";
import { current } from "../objects/model/state.ts";
import { PyFloat, PyTuple } from "../objects/model/values.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { call, isCallable } from "../objects/protocol/call.ts";
import { intValue } from "../objects/protocol/number.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { newSet } from "../objects/set/set.ts";
import { defineStructSequence, newStructSequence } from "../objects/tuple/struct-sequence.ts";
import { currentInterpreter } from "../vm/interpreter.ts";
import { handleSignals, waitUntil } from "../vm/threads/blocking.ts";
import { currentScheduler, perThread } from "../vm/threads/scheduler.ts";
import { SIGINT, SIGNAL_LIMIT, signalState } from "../vm/threads/signals.ts";
import { toSignalList } from "./posix/children.ts";
import { hostCall, isHostError, osError, toOsError } from "./posix/errors.ts";
import { files } from "./posix/paths.ts";
import { constants } from "./posix/system.ts";
import { toDuration } from "./time/timestamp.ts";

/** From signal 1 on. */
const SIGNALS =
  "HUP Hangup,INT Interrupt,QUIT Quit,ILL Illegal instruction,TRAP Trace/breakpoint trap,ABRT Aborted,BUS Bus error," +
  "FPE Floating point exception,KILL Killed,USR1 User defined signal 1,SEGV Segmentation fault," +
  "USR2 User defined signal 2,PIPE Broken pipe,ALRM Alarm clock,TERM Terminated,STKFLT Stack fault," +
  "CHLD Child exited,CONT Continued,STOP Stopped (signal),TSTP Stopped,TTIN Stopped (tty input)," +
  "TTOU Stopped (tty output),URG Urgent I/O condition,XCPU CPU time limit exceeded,XFSZ File size limit exceeded," +
  "VTALRM Virtual timer expired,PROF Profiling timer expired,WINCH Window changed,IO I/O possible," +
  "PWR Power failure,SYS Bad system call";
const SIG_DFL = 0;
const SIG_IGN = 1;
const SIGKILL = 9;
const SIGPIPE = 13;
const SIGSTOP = 19;
const SIGXFSZ = 25;
const SIGRTMIN = 34;
const ITIMER_REAL = 0;
const enum Masking {
  Block,
  Unblock,
  Set,
}

const itimerErrorType = defineException("signal.ItimerError", osErrorType);
const signalInfoType = defineStructSequence("signal.struct_siginfo", [
  "si_signo",
  "si_code",
  "si_errno",
  "si_pid",
  "si_uid",
  "si_status",
  "si_band",
]);
/** Only the main thread's mask has an effect. */
const otherThreadMask = perThread(() => new Set<number>());

function processSignals(): Signals | undefined {
  const { waiter, posix } = current.interpreter.host;
  return waiter?.takeSignals === undefined ? undefined : posix?.signals;
}

function ownSignals(): Resumable<Signals> {
  const signals = processSignals();
  if (signals === undefined)
    throw wait(call(osErrorType, ["this interpreter does not own its process, so it gets no signals"]));
  return signals;
}

function isMainThread(): boolean {
  const scheduler = currentScheduler();
  return scheduler.identity === scheduler.main;
}

function checkSignal(signal: number): void {
  if (signal < 1 || signal >= SIGNAL_LIMIT) throw valueError("signal number out of range");
}

function isChangeable(signal: number): boolean {
  return signal !== SIGKILL && signal !== SIGSTOP && (signal < 32 || signal >= SIGRTMIN);
}

function handlerOf(signal: number): Value {
  return signalState().handlers.get(signal) ?? SIG_DFL;
}

function dispositionFor(handler: Value): Disposition {
  return handler === SIG_DFL ? "default" : handler === SIG_IGN ? "ignore" : "catch";
}

/** A blocked signal is caught, so that it can be held. */
function applyDisposition(signal: number, handler = handlerOf(signal)): void {
  const disposition = signalState().blocked.has(signal) ? "catch" : dispositionFor(handler);
  hostCall(() => processSignals()?.setDisposition(signal, disposition));
}

function setHandler(signal: number, given: Value): Resumable {
  if (!isMainThread()) throw valueError("signal only works in main thread of the main interpreter");
  checkSignal(signal);
  const number = intValue(given);
  if (number !== SIG_DFL && number !== SIG_IGN && !isCallable(given))
    throw typeError("signal handler must be signal.SIG_IGN, signal.SIG_DFL, or a callable object");
  if (!isChangeable(signal)) throw osError("EINVAL");
  const handler = isCallable(given) ? given : number!;
  wait(handleSignals());
  const previous = handlerOf(signal);
  // Ctrl-C is caught from the start, so `asyncio.run` and `unittest` can take it over without loading libc.
  if (dispositionFor(handler) !== dispositionFor(previous)) applyDisposition(signal, handler);
  signalState().handlers.set(signal, handler);
  return previous;
}

function raise(signal: number): Resumable<null> {
  const signals = processSignals();
  if (signals !== undefined) hostCall(() => signals.raise(signal));
  else if (signal < 0 || signal >= SIGNAL_LIMIT) throw osError("EINVAL");
  else if (signal > 0) currentScheduler().signals.deliver(signal);
  return handleSignals();
}

function changeMask(how: number, given: Value): Resumable {
  const signals = wait(toSignalList(given)).filter(isChangeable);
  if (how < Masking.Block || how > Masking.Set) throw osError("EINVAL");
  const { blocked, pending } = signalState();
  const mask = isMainThread() ? blocked : otherThreadMask();
  const previous = new Set(mask);
  currentScheduler().signals.collect();
  if (how === Masking.Set) mask.clear();
  for (const signal of signals) {
    if (how === Masking.Unblock) mask.delete(signal);
    else mask.add(signal);
  }
  for (let signal = 1; signal < SIGNAL_LIMIT && mask === blocked; signal++) {
    if (previous.has(signal) === mask.has(signal)) continue;
    applyDisposition(signal);
    if (!pending.delete(signal)) continue;
    if (processSignals() === undefined) currentScheduler().signals.deliver(signal);
    else processSignals()!.raise(signal);
  }
  wait(handleSignals());
  return newSet([...previous]);
}

/** Takes one of the blocked signals once it has come, or gives None if the time runs out. */
function waitForSignal(given: Value, timeout: number, shown: (signal: number) => Value): Resumable {
  const signals = wait(toSignalList(given));
  if (timeout < 0) throw valueError("timeout must be non-negative");
  const { pending } = signalState();
  const first = (): number | undefined => signals.find((signal) => pending.has(signal));
  currentScheduler().signals.collect();
  wait(waitUntil(() => first() !== undefined, timeout));
  const signal = first();
  if (signal === undefined) return null;
  pending.delete(signal);
  return shown(signal);
}

/** libuv's handler keeps nothing but the number. */
function signalInfo(signal: number): Value {
  return newStructSequence(signalInfoType, [signal, 0, 0, 0, 0, 0, 0]);
}

function exchangeTimer(which: number, timer?: Timer): Resumable<Timer> {
  try {
    return wait(ownSignals()).exchangeTimer(which, timer);
  } catch (thrown) {
    throw isHostError(thrown, "EINVAL") ? wait(call(itimerErrorType, osError("EINVAL").args.items)) : toOsError(thrown);
  }
}

function timerTuple(timer: Timer): Value {
  return new PyTuple(timer.map((seconds) => new PyFloat(seconds)));
}

function declareWakeUp(m: ModuleBuilder): void {
  let descriptor = -1;
  let warnsWhenFull = true;
  let arrivals = 0;
  const { interpreter } = current;
  signalState().wake = (signal) => {
    arrivals++;
    try {
      if (descriptor >= 0) files().write(descriptor, Uint8Array.of(signal));
    } catch (thrown) {
      if (isHostError(thrown, "EAGAIN") && !warnsWhenFull) return;
      const context = "Exception ignored while trying to write to the signal wakeup fd";
      interpreter.deferred(() => interpreter.reportUnraisable(toPythonError(toOsError(thrown)), context))();
    }
  };
  m.function("set_wakeup_fd(fd: int32, /, *, warn_on_full_buffer: bool = True)", (fd: number, warns: boolean) => {
    if (!isMainThread()) throw valueError("set_wakeup_fd only works in main thread of the main interpreter");
    if (fd !== -1 && hostCall(() => (files().stat(fd), files().isBlocking(fd))))
      throw valueError(`the fd ${fd} must be in non-blocking mode`);
    const previous = descriptor;
    [descriptor, warnsWhenFull] = [fd, warns];
    return previous;
  });
  m.function("pause()", () => {
    const before = arrivals;
    wait(waitUntil(() => arrivals > before, Infinity));
    return null;
  });
}

export default function fill(m: ModuleBuilder): void {
  const { handlers, pending } = signalState();
  const entries = SIGNALS.split(",").map((entry) => /(\w+) (.*)/.exec(entry)!);
  m.doc("Handlers for signals. Use them through the signal module.");
  m.types(itimerErrorType, signalInfoType);
  entries.forEach(([, name], i) => m.value(`SIG${name}`, i + 1));
  m.values({ SIG_DFL, SIG_IGN, NSIG: SIGNAL_LIMIT, SIGRTMIN, SIGRTMAX: SIGNAL_LIMIT - 1 });
  m.values(constants("SIG", "IOT=6 CLD=17 POLL=29 _BLOCK=0 _UNBLOCK=1 _SETMASK=2"));
  m.values(constants("ITIMER_", "REAL=0 VIRTUAL=1 PROF=2"));
  const onInterrupt = m.function("default_int_handler(signalnum: int32, frame, /)", () => {
    throw newError(keyboardInterruptType);
  });
  if (!handlers.has(SIGINT)) {
    handlers.set(SIGINT, onInterrupt);
    for (const signal of [SIGPIPE, SIGXFSZ, ...(currentInterpreter().options.ignoredSignals ?? [])])
      handlers.set(signal, SIG_IGN);
  }
  declareWakeUp(m);

  m.function(
    "signal(signalnum: int32, handler, /)",
    setHandler,
    "Set the action for a signal, and return the one before.",
  );
  m.function(
    "getsignal(signalnum: int32, /)",
    (signal: number) => (checkSignal(signal), handlerOf(signal)),
    "Return the action for a signal.",
  );
  m.function("strsignal(signalnum: int32, /)", (signal: number) => {
    checkSignal(signal);
    return signal >= SIGRTMIN ? `Real-time signal ${signal - SIGRTMIN}` : (entries[signal - 1]?.[2] ?? null);
  });
  m.function("valid_signals()", () =>
    newSet(Array.from({ length: SIGNAL_LIMIT - 1 }, (_, i) => i + 1).filter((each) => each < 32 || each >= SIGRTMIN)),
  );
  m.function("raise_signal(signalnum: int32, /)", raise);
  // Handlers run in the main thread, whichever thread a signal is meant for.
  m.function("pthread_kill(thread_id: int, signalnum: int32, /)", (_thread: Value, signal: number) => raise(signal));
  // Waits go on after a handler has run, as they do in CPython whatever the flag says.
  m.function("siginterrupt(signalnum: int32, flag: int32, /)", checkSignal);
  m.function("pthread_sigmask(how: int32, mask, /)", changeMask);
  m.function("sigpending()", () => (currentScheduler().signals.collect(), newSet([...pending])));
  m.function("sigwait(sigset, /)", (signals: Value) => waitForSignal(signals, Infinity, (signal) => signal));
  m.function("sigwaitinfo(sigset, /)", (signals: Value) => waitForSignal(signals, Infinity, signalInfo));
  m.function("sigtimedwait(sigset, timeout, /)", (signals: Value, seconds: Value) =>
    waitForSignal(signals, wait(toDuration(seconds)), signalInfo),
  );
  m.function("alarm(seconds: int32, /)", (seconds: number) => {
    const [left] = wait(exchangeTimer(ITIMER_REAL, [seconds >>> 0, 0]));
    return left > 0 ? Math.max(1, Math.round(left)) : 0;
  });
  m.function("getitimer(which: int32, /)", (which: number) => timerTuple(wait(exchangeTimer(which))));
  m.function("setitimer(which: int32, seconds, interval=0.0, /)", (which: number, delay: Value, interval: Value) =>
    timerTuple(wait(exchangeTimer(which, [wait(toDuration(delay)) / 1000, wait(toDuration(interval)) / 1000]))),
  );
}
