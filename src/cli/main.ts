/** The `taipan` command. */
import { type Host, HostError } from "../host/host.ts";
import { createNodeHost } from "../host/node/host.ts";
import { nativeModules } from "../modules/registry.ts";
import { shutDown, startUp } from "../modules/start-up.ts";
import { debugging, toPythonError } from "../objects/model/errors.ts";
import { current } from "../objects/model/state.ts";
import { runTask, type Task } from "../objects/protocol/suspension.ts";
import { Interpreter, type VirtualEnvironment } from "../vm/interpreter.ts";
import { plainTraceback } from "../vm/reporting.ts";
import { runMainThread } from "../vm/threads/scheduler.ts";
import { SIGINT } from "../vm/threads/signals.ts";
import { HELP, type Invocation, parseArguments, USAGE, UsageError } from "./arguments.ts";
import { INTERRUPTED, runProgram } from "./run-program.ts";
import { findVirtualEnvironment } from "./virtual-environment.ts";
import { createJit } from "../jit/jit.ts";

export const loadInterpreterThread = () => import("./interpreters/worker.ts");

/** CPython's status when it could not flush standard output. */
const OUTPUT_LOST = 120;

function* session({ program }: Invocation): Task<number> {
  const globals = yield* startUp();
  const status = yield* runProgram(program, globals);
  return (yield* shutDown()) ? status : OUTPUT_LOST;
}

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

/** `prefix` is the folder of the build, and `executable` the command itself. Gives the exit status. */
export async function main(args: string[], prefix: string, executable: string): Promise<number> {
  const host = createNodeHost(true);
  const say = (descriptor: number, text: string, status: number): number => {
    host.files.write(descriptor, new TextEncoder().encode(text));
    return status;
  };
  let invocation: Invocation;
  let virtualEnvironment: VirtualEnvironment | undefined;
  try {
    virtualEnvironment = findVirtualEnvironment(host);
    invocation = parseArguments(args, host.environment);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return say(2, `${error.message}\n${USAGE}Try \`taipan -h' for more information.\n`, 2);
  }
  if (invocation.program.kind === "help") return say(1, HELP, 0);
  if (invocation.program.kind === "version") return say(1, "Python 3.15.0\n", 0);

  const debug = host.environment.get("TAIPAN_DEBUG");
  debugging.showsStacks = debug === "1" || debug === "jit";
  if (debug === "jit") debugging.jitLog = (text) => say(2, `${text}\n`, 0);
  const { argv, flags, warnOptions, xOptions, searchPath, unbuffered } = invocation;
  current.interpreter = new Interpreter({
    host,
    nativeModules: {
      ...nativeModules,
      js: () => import("./js.ts"),
      _interphub: () => import("./interpreters/module.ts"),
    },
    jit: createJit(invocation.jit),
    prefix,
    executable,
    nodeExecutable: process.execPath,
    virtualEnvironment,
    searchPath,
    argv,
    originalArgv: [virtualEnvironment?.executable ?? executable, ...args],
    flags,
    warnOptions,
    xOptions,
    streams: { unbuffered },
  });
  try {
    const status = (await runMainThread(() => runTask(session(invocation)))) as number;
    return status === INTERRUPTED ? dieOfInterrupt(host) : status;
  } catch (thrown) {
    return say(2, `Fatal Python error: the interpreter could not run\n${plainTraceback(toPythonError(thrown))}`, 1);
  }
}
