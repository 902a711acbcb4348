/**
 * `faulthandler`: stacks on request, after a delay or at a signal. Python code cannot fault here, so `enable` has
 * nothing to catch. A delayed dump happens at a thread switch, and one at a signal when its handler would run.
 */
import { overflowError, runtimeError, toPythonError, valueError } from "../objects/model/errors.ts";
import type { Value } from "../objects/model/object.ts";
import { current } from "../objects/model/state.ts";
import { PyBuiltin } from "../objects/native/builtin.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { call, callMethod, importFrom, isCallable } from "../objects/protocol/call.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { type CallStack, running } from "../vm/stack.ts";
import { waitUntil } from "../vm/threads/blocking.ts";
import { currentScheduler } from "../vm/threads/scheduler.ts";

const MOST_FRAMES = 100;
const LONGEST_NAME = 500;
const LONGEST_TIMEOUT_SECONDS = 2 ** 63 / 1e9;

function descriptorOf(file: Value | undefined): Resumable<number> {
  const stream = file ?? current.interpreter.sys.get("stderr") ?? null;
  if (stream === null) throw runtimeError("sys.stderr is None");
  if (typeof stream === "number") {
    if (stream < 0) throw valueError("file is not a valid file descriptor");
    return stream;
  }
  const descriptor = wait(callMethod(stream, "fileno"));
  if (typeof descriptor !== "number" || descriptor < 0)
    throw runtimeError("file.fileno() is not a valid file descriptor");
  try {
    wait(callMethod(stream, "flush"));
  } catch (thrown) {
    toPythonError(thrown);
  }
  return descriptor;
}

function write(descriptor: number, text: string): void {
  try {
    current.interpreter.host.files.write(descriptor, new TextEncoder().encode(text));
  } catch {
    // A diagnostic must not add a failure of its own.
  }
}

const shortened = (name: string): string => (name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME)}...` : name);

function describeStack(title: string, stack: CallStack): string {
  let text = `${title} (most recent call first):\n${stack.depth === 0 ? "  <no Python frame>\n" : ""}`;
  for (let depth = stack.depth; depth > 0; depth--) {
    if (stack.depth - depth === MOST_FRAMES) return `${text}  ...\n`;
    const { routine, pc } = stack.placeAt(depth);
    const { code } = routine;
    const line = code.lineAt(routine.decoded!.offsets[pc]);
    text += `  File "${shortened(code.filename)}", line ${line < 0 ? "???" : line} in ${shortened(code.name)}\n`;
  }
  return text;
}

/** The newest thread comes first. */
function describeThreads(): string {
  return currentScheduler()
    .threads.filter(({ stack }) => stack.depth > 0)
    .sort((a, b) => b.identity.serial - a.identity.serial)
    .map(({ identity, stack }) => {
      const name = `${stack === running.stack ? "Current thread" : "Thread"} 0x${identity.ident.toString(16).padStart(16, "0")}`;
      return describeStack(name, stack);
    })
    .join("\n");
}

function dump(descriptor: number, allThreads: boolean): void {
  write(descriptor, allThreads ? describeThreads() : describeStack("Stack", running.stack));
}

function describeDuration(seconds: number): string {
  const microseconds = Math.ceil(seconds * 1e6);
  const whole = Math.floor(microseconds / 1e6);
  const padded = (count: number, width: number): string => `${Math.floor(count)}`.padStart(width, "0");
  const fraction = microseconds % 1e6 === 0 ? "" : `.${padded(microseconds % 1e6, 6)}`;
  return `${Math.floor(whole / 3600)}:${padded((whole / 60) % 60, 2)}:${padded(whole % 60, 2)}${fraction}`;
}

function declareWatchdog(m: ModuleBuilder): void {
  let latest = 0;
  function watch(serial: number, seconds: number, repeats: boolean, descriptor: number, exits: boolean): Resumable {
    const isCancelled = (): boolean => serial !== latest;
    do {
      if (wait(waitUntil(isCancelled, seconds * 1000))) break;
      write(descriptor, `Timeout (${describeDuration(seconds)})!\n${describeThreads()}`);
      if (exits) wait(call(wait(importFrom("os", "_exit")), [1]));
    } while (repeats);
    return null;
  }
  m.function(
    "dump_traceback_later(timeout: float, repeat: bool = False, file=?, exit: bool = False)",
    (seconds: number, repeats: boolean, file: Value | undefined, exits: boolean) => {
      if (!(seconds > 0)) throw valueError("timeout must be greater than 0");
      if (seconds > LONGEST_TIMEOUT_SECONDS) throw overflowError("timeout value is too large");
      const descriptor = wait(descriptorOf(file));
      const task = wait(watch(++latest, seconds, repeats, descriptor, exits));
      const scheduler = currentScheduler();
      scheduler.start(
        scheduler.newIdentity(),
        () => task,
        () => undefined,
      ).isDaemon = true;
    },
  );
  m.function("cancel_dump_traceback_later()", () => void latest++);
}

function declareSignals(m: ModuleBuilder): void {
  const replaced = new Map<number, Value>();
  const setHandler = (signal: number, handler: Value): Resumable =>
    call(wait(importFrom("_signal", "signal")), [signal, handler]);
  m.function(
    "register(signum: int32, file=?, all_threads: bool = True, chain: bool = False)",
    (signal: number, file: Value | undefined, allThreads: boolean, chains: boolean) => {
      const descriptor = wait(descriptorOf(file));
      const handler = new PyBuiltin("dump_at_signal(signum, frame, /)", (number: Value, frame: Value) => {
        dump(descriptor, allThreads);
        const previous = replaced.get(signal) ?? null;
        return chains && isCallable(previous) ? call(previous, [number, frame]) : null;
      });
      const previous = wait(setHandler(signal, handler));
      if (!replaced.has(signal)) replaced.set(signal, previous);
    },
  );
  m.function("unregister(signum: int32, /)", (signal: number) => {
    if (replaced.has(signal)) wait(setHandler(signal, replaced.get(signal) ?? 0));
    return replaced.delete(signal);
  });
}

export default function fill(m: ModuleBuilder): void {
  let isEnabled = false;
  m.doc("Write the stacks of Python threads to a file.");
  m.function("enable(file=?, all_threads=True, c_stack=True)", (file: Value | undefined) => {
    wait(descriptorOf(file));
    isEnabled = true;
  });
  m.function("disable()", () => {
    const wasEnabled = isEnabled;
    isEnabled = false;
    return wasEnabled;
  });
  m.function("is_enabled()", () => isEnabled);
  m.function("dump_traceback(file=?, all_threads: bool = True)", (file: Value | undefined, allThreads: boolean) =>
    dump(wait(descriptorOf(file)), allThreads),
  );
  m.function("dump_c_stack(file=?)", (file: Value | undefined) =>
    write(
      wait(descriptorOf(file)),
      "Current thread's C stack trace (most recent call first):\n  <cannot get C stack on this system>\n",
    ),
  );
  declareWatchdog(m);
  declareSignals(m);
}
