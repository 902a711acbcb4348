/** The life of the command's interpreter: start-up, the program, perhaps a prompt, and shut-down. */
import { shutDown, startUp } from "../modules/start-up.ts";
import { importErrorType, isError } from "../objects/model/errors.ts";
import { PyBuiltin } from "../objects/native/builtin.ts";
import { call, importFrom, invoke } from "../objects/protocol/call.ts";
import { str } from "../objects/protocol/display.ts";
import type { Task } from "../objects/protocol/suspension.ts";
import { currentInterpreter } from "../vm/interpreter.ts";
import { writeToStderr } from "../vm/reporting.ts";
import type { Program } from "./arguments.ts";
import { putFirstOnPath, runProgram } from "./run-program.ts";
import { pythonVariable, type Settings } from "./settings.ts";
import { statusOf } from "./uncaught.ts";

/** CPython's status when it could not flush standard output. */
const OUTPUT_LOST = 120;

function hasInteractiveInput(): boolean {
  const { options, host } = currentInterpreter();
  return options.flags.interactive > 0 || host.files.isTerminal(0);
}

function printBanner(): void {
  const { sys, host, options } = currentInterpreter();
  const hint = options.flags.no_site ? "" : 'Type "help", "copyright", "credits" or "license" for more information.\n';
  writeToStderr(`Python ${str(sys.get("version")!)} on ${host.platform}\n${hint}`);
}

function startDebuggingAids({ enablesFaultHandler, tracedFrames }: Settings): void {
  if (enablesFaultHandler && currentInterpreter().sys.get("stderr") !== null)
    call(importFrom("faulthandler", "enable"));
  if (tracedFrames === 0) return;
  try {
    call(importFrom("_tracemalloc", "start"), [tracedFrames]);
  } catch (thrown) {
    if (!isError(thrown, importErrorType)) throw thrown;
    writeToStderr("warning: Taipan cannot trace memory allocations, so tracemalloc is off\n");
  }
}

function* interact(followsProgram: boolean): Task<void> {
  yield () => invoke(importFrom("_interactive", "interact"), [followsProgram]);
}

export function* session(program: Program, settings: Settings): Task<number> {
  const globals = yield* startUp({ defersImports: true });
  const { sys, options } = currentInterpreter();
  const { flags } = options;
  const basicPrompt = () => invoke(importFrom("_interactive", "basic_prompt"), []);
  sys.set("_baserepl", new PyBuiltin("_baserepl()", basicPrompt, "function", null, undefined));
  startDebuggingAids(settings);
  const startsAtPrompt = program.kind === "stdin" && hasInteractiveInput();
  if (!flags.quiet && (startsAtPrompt || flags.verbose > 0)) printBanner();
  let status: number;
  if (startsAtPrompt) {
    putFirstOnPath("");
    status = yield* statusOf(interact(false));
  } else {
    status = yield* statusOf(runProgram(program, globals, settings.skipsFirstLine), flags.inspect > 0);
    // The program itself may have set the variable.
    const inspects = flags.inspect > 0 || pythonVariable("PYTHONINSPECT") !== "";
    if (inspects && hasInteractiveInput()) status = yield* statusOf(interact(true));
  }
  return (yield* shutDown()) ? status : OUTPUT_LOST;
}
