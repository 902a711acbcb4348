/** The `taipan` command. */
import { type Host, HostError } from "../host/host.ts";
import { createNodeHost } from "../host/node/host.ts";
import { whenLoaded } from "../host/node/libc/foreign.ts";
import { startTimerTicker } from "../host/node/libc/ticker.ts";
import { signalsIgnoredAtStart } from "../host/node/own-process.ts";
import { exactArguments } from "../host/node/process-text.ts";
import { jitFor } from "./jit.ts";
import { PYTHON_VERSION, VERSION } from "../modules/sys/information.ts";
import { debugging, toPythonError } from "../objects/model/errors.ts";
import { current, ticks } from "../objects/model/state.ts";
import { barrier } from "../objects/protocol/suspension.ts";
import type { VirtualEnvironment } from "../vm/interpreter.ts";
import { createInterpreter } from "../vm/runtime.ts";
import { plainTraceback } from "../vm/reporting.ts";
import { runMainThread } from "../vm/threads/scheduler.ts";
import { SIGINT } from "../vm/threads/signals.ts";
import { type CommandLine, parseArguments, USAGE, UsageError } from "./arguments.ts";
import { extensionsFor, hostingModule } from "./extensions.ts";
import { session } from "./session.ts";
import { readSettings, SettingError, type Settings } from "./settings.ts";
import { systemModules } from "./system-modules.ts";
import { INTERRUPTED } from "./uncaught.ts";
import { findVirtualEnvironment } from "./virtual-environment.ts";

export { withSpareIfNeeded } from "../host/node/spare-descriptors.ts";
export const loadInterpreterThread = () => import("./interpreters/worker.ts");

/** If that cannot be done, gives the status that a shell would have reported. */
function dieOfInterrupt({ posix }: Host): number {
  try {
    posix?.signals.setDisposition(SIGINT, "default");
    posix?.signals.raise(SIGINT);
  } catch (error) {
    if (!(error instanceof HostError)) throw error;
  }
  return 128 + SIGINT;
}

/** Ignores them again, as under `nohup`. Gives those for which that could be done. */
function ignoreSignals({ posix }: Host, signals: number[]): number[] {
  try {
    for (const signal of signals) posix?.signals.setDisposition(signal, "ignore");
    return signals;
  } catch (error) {
    if (!(error instanceof HostError)) throw error;
    return [];
  }
}

/** `prefix` is the folder of the build, and `executable` the command itself. Gives the exit status. */
export async function main(givenArgs: string[], prefix: string, executable: string): Promise<number> {
  const host = await createNodeHost(true);
  const say = (descriptor: number, text: string, status: number): number => {
    host.files.write(descriptor, new TextEncoder().encode(text));
    return status;
  };
  const args = exactArguments(givenArgs);
  let line: CommandLine;
  let settings: Settings;
  let virtualEnvironment: VirtualEnvironment | undefined;
  try {
    virtualEnvironment = findVirtualEnvironment(host, executable);
    line = parseArguments(args);
    if (line.help !== undefined) return say(1, (await import("./help.ts")).HELP[line.help], 0);
    if (line.switches.includes("V"))
      return say(1, `Python ${/V.*V/.test(line.switches) ? VERSION : PYTHON_VERSION}\n`, 0);
    settings = readSettings(line, host);
  } catch (error) {
    if (error instanceof SettingError) return say(2, `Fatal Python error: ${error.message}\n`, 1);
    if (!(error instanceof UsageError)) throw error;
    return say(2, `${error.message}\n${USAGE}Try \`taipan -h' for more information.\n`, 2);
  }

  whenLoaded(() => startTimerTicker(ticks));
  const debug = host.environment.get("TAIPAN_DEBUG");
  debugging.showsStacks = debug === "1" || debug === "jit" || debug === "unwind";
  debugging.alwaysUnwinds = debug === "unwind";
  if (debug === "jit") debugging.jitLog = (text) => say(2, `${text}\n`, 0);
  current.interpreter = createInterpreter({
    ...settings.options,
    host,
    nativeModules: {
      ...(await systemModules()),
      js: () => import("./js.ts"),
      _interactive: () => import("./interactive.ts"),
      _foreign: () => import("./foreign.ts"),
      _hosting: hostingModule(0),
      _interphub: () => import("./interpreters/module.ts"),
    },
    extensions: extensionsFor(0, (status) =>
      process.exit(status === INTERRUPTED ? dieOfInterrupt(host) : Number(status)),
    ),
    jit: jitFor(settings.jit),
    ignoredSignals: ignoreSignals(host, signalsIgnoredAtStart()),
    prefix,
    executable,
    nodeExecutable: process.execPath,
    virtualEnvironment,
    argv: line.argv,
    originalArgv: [virtualEnvironment?.executable ?? executable, ...args],
  });
  try {
    const status = (await runMainThread(() => session(line.program, settings))) as number;
    return status === INTERRUPTED ? dieOfInterrupt(host) : status;
  } catch (thrown) {
    return say(
      2,
      `Fatal Python error: the interpreter could not run\n${barrier(() => plainTraceback(toPythonError(thrown)))}`,
      1,
    );
  }
}
