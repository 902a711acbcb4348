/** The life of the command's interpreter: start-up, the program, perhaps a prompt, and shut-down. */
import { shutDown, startUp } from "../modules/start-up.ts";
import { PyBuiltin } from "../objects/native/builtin.ts";
import { call, importFrom } from "../objects/protocol/call.ts";
import { str } from "../objects/protocol/display.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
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

function printBanner(): Resumable<void> {
  const { sys, host, options } = currentInterpreter();
  const hint = options.flags.no_site ? "" : 'Type "help", "copyright", "credits" or "license" for more information.\n';
  return writeToStderr(`Python ${wait(str(sys.get("version")!))} on ${host.platform}\n${hint}`);
}

function startDebuggingAids({ enablesFaultHandler, tracedFrames }: Settings): Resumable<void> {
  if (enablesFaultHandler && currentInterpreter().sys.get("stderr") !== null)
    wait(call(wait(importFrom("faulthandler", "enable"))));
  if (tracedFrames > 0) wait(call(wait(importFrom("_tracemalloc", "start")), [tracedFrames]));
}

function interact(followsProgram: boolean): Resumable<void> {
  wait(call(wait(importFrom("_interactive", "interact")), [followsProgram]));
}

export function session(program: Program, settings: Settings): Resumable<number> {
  const globals = wait(startUp({ defersImports: true }));
  const { sys, options } = currentInterpreter();
  const { flags } = options;
  const basicPrompt = (): Resumable => call(wait(importFrom("_interactive", "basic_prompt")), []);
  sys.set("_baserepl", new PyBuiltin("_baserepl()", basicPrompt, "function", null, undefined));
  wait(startDebuggingAids(settings));
  const startsAtPrompt = program.kind === "stdin" && hasInteractiveInput();
  if (!flags.quiet && (startsAtPrompt || flags.verbose > 0)) wait(printBanner());
  let status: number;
  if (startsAtPrompt) {
    putFirstOnPath("");
    status = wait(statusOf(() => interact(false)));
  } else {
    status = wait(statusOf(() => runProgram(program, globals, settings.skipsFirstLine), flags.inspect > 0));
    // The program itself may have set the variable.
    const inspects = flags.inspect > 0 || pythonVariable("PYTHONINSPECT") !== "";
    if (inspects && hasInteractiveInput()) status = wait(statusOf(() => interact(true)));
  }
  return wait(shutDown()) ? status : OUTPUT_LOST;
}
