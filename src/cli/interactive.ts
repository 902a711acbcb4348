/** `_interactive`: what comes before the first prompt, and the choice between `_pyrepl` and the basic prompt. */
import type { PyDict } from "../objects/dict/dict.ts";
import { isError, systemExitType, toPythonError } from "../objects/model/errors.ts";
import { fromJs } from "../objects/model/text.ts";
import type { PyBytes, PyModule } from "../objects/model/values.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { audit } from "../objects/protocol/audit.ts";
import { call, callMethod, importFrom } from "../objects/protocol/call.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { importAbsolute } from "../vm/imports/import.ts";
import { currentInterpreter } from "../vm/interpreter.ts";
import { writeToStderr } from "../vm/reporting.ts";
import { BasicPrompt } from "./basic-prompt.ts";
import { runScript } from "./run-program.ts";
import { pythonVariable } from "./settings.ts";
import { showUncaught } from "./uncaught.ts";

const mainModule = (): PyModule => currentInterpreter().modules.get("__main__") as PyModule;

/** A failure in getting ready is shown, and the prompt still comes. */
function tolerating(step: () => Resumable<void>): Resumable<void> {
  try {
    wait(step());
  } catch (thrown) {
    if (isError(thrown, systemExitType)) throw thrown;
    wait(showUncaught(toPythonError(thrown)));
  }
}

function runStartupScript(globals: PyDict): Resumable<void> {
  const path = pythonVariable("PYTHONSTARTUP");
  if (path === "") return;
  wait(audit("cpython.run_startup", fromJs(path)));
  let data = currentInterpreter().host.files.readFile(path);
  if (data === undefined) {
    wait(writeToStderr("Could not open PYTHONSTARTUP\n"));
    // This raises the reason.
    data = (wait(callMethod(wait(call(wait(importFrom("_io", "open")), [fromJs(path), "rb"])), "read")) as PyBytes)
      .data;
  }
  return runScript(data, path, globals);
}

function runInteractiveHook(): Resumable<void> {
  const hook = currentInterpreter().sys.get("__interactivehook__");
  if (hook === undefined) return;
  try {
    wait(audit("cpython.run_interactivehook", hook));
    wait(call(hook, []));
  } catch (thrown) {
    wait(writeToStderr("Failed calling sys.__interactivehook__\n"));
    throw thrown;
  }
}

function interact(followsProgram: boolean): Resumable<void> {
  const { host, options } = currentInterpreter();
  const main = mainModule();
  const edits = host.files.isTerminal(0) && pythonVariable("PYTHON_BASIC_REPL") === "";
  if (!options.flags.no_site) wait(importAbsolute("site"));
  if (!followsProgram || edits) wait(tolerating(() => runStartupScript(main.dict)));
  wait(tolerating(() => runInteractiveHook()));
  if (!followsProgram) wait(audit("cpython.run_stdin"));
  if (edits) wait(call(wait(importFrom("_pyrepl.main", "interactive_console")), [main]));
  else wait(new BasicPrompt(main.dict).run());
}

export default function fill(m: ModuleBuilder): void {
  m.function("interact(follows_program: bool, /)", (followsProgram: boolean) => interact(followsProgram));
  m.function("basic_prompt()", () => new BasicPrompt(mainModule().dict).run());
}
