/** `_interactive`: what comes before the first prompt, and the choice between `_pyrepl` and the basic prompt. */
import type { PyDict } from "../objects/dict/dict.ts";
import { isError, systemExitType, toPythonError } from "../objects/model/errors.ts";
import { fromJs } from "../objects/model/text.ts";
import type { PyBytes, PyModule } from "../objects/model/values.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { audit } from "../objects/protocol/audit.ts";
import { call, callMethod, importFrom, invoke } from "../objects/protocol/call.ts";
import { runTask, type Task } from "../objects/protocol/suspension.ts";
import { importAbsolute } from "../vm/imports/import.ts";
import { currentInterpreter } from "../vm/interpreter.ts";
import { writeToStderr } from "../vm/reporting.ts";
import { BasicPrompt } from "./basic-prompt.ts";
import { runScript } from "./run-program.ts";
import { pythonVariable } from "./settings.ts";
import { showUncaught } from "./uncaught.ts";

const mainModule = (): PyModule => currentInterpreter().modules.get("__main__") as PyModule;

/** A failure in getting ready is shown, and the prompt still comes. */
function* tolerating(step: Task<void>): Task<void> {
  try {
    yield* step;
  } catch (thrown) {
    if (isError(thrown, systemExitType)) throw thrown;
    yield* showUncaught(toPythonError(thrown));
  }
}

function* runStartupScript(globals: PyDict): Task<void> {
  const path = pythonVariable("PYTHONSTARTUP");
  if (path === "") return;
  audit("cpython.run_startup", fromJs(path));
  let data = currentInterpreter().host.files.readFile(path);
  if (data === undefined) {
    writeToStderr("Could not open PYTHONSTARTUP\n");
    // This raises the reason.
    data = (callMethod(call(importFrom("_io", "open"), [fromJs(path), "rb"]), "read") as PyBytes).data;
  }
  yield* runScript(data, path, globals);
}

function* runInteractiveHook(): Task<void> {
  const hook = currentInterpreter().sys.get("__interactivehook__");
  if (hook === undefined) return;
  try {
    audit("cpython.run_interactivehook", hook);
    yield () => invoke(hook, []);
  } catch (thrown) {
    writeToStderr("Failed calling sys.__interactivehook__\n");
    throw thrown;
  }
}

function* interact(followsProgram: boolean): Task<void> {
  const { host, options } = currentInterpreter();
  const main = mainModule();
  const edits = host.files.isTerminal(0) && pythonVariable("PYTHON_BASIC_REPL") === "";
  if (!options.flags.no_site) yield () => importAbsolute("site");
  if (!followsProgram || edits) yield* tolerating(runStartupScript(main.dict));
  yield* tolerating(runInteractiveHook());
  if (!followsProgram) audit("cpython.run_stdin");
  if (edits) yield () => invoke(importFrom("_pyrepl.main", "interactive_console"), [main]);
  else yield* new BasicPrompt(main.dict).run();
}

export default function fill(m: ModuleBuilder): void {
  m.function("interact(follows_program: bool, /)", (followsProgram: boolean) => runTask(interact(followsProgram)));
  m.function("basic_prompt()", () => runTask(new BasicPrompt(mainModule().dict).run()));
}
