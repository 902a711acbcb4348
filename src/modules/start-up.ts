/** Bringing an interpreter to the point where it can run a program, and shutting it down. */
import "../objects/index.ts";
import "../vm/frame-type.ts";
import "../vm/function-type.ts";
import "../vm/generators/generator-types.ts";
import "../vm/generators/async-generator.ts";
import { finalizeSurvivors } from "../objects/lifetime/finalizers.ts";
import { intDigitLimit } from "../objects/int/text.ts";
import type { PyDict } from "../objects/dict/dict.ts";
import { toPythonError } from "../objects/model/errors.ts";
import { current } from "../objects/model/state.ts";
import { PyModule } from "../objects/model/values.ts";
import { ModuleBuilder, type NativeModule } from "../objects/native/declare.ts";
import { getAttr } from "../objects/protocol/attribute.ts";
import { call } from "../objects/protocol/call.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { finalizeUnfinishedGenerators } from "../vm/generators/abandonment.ts";
import { startImportSystem } from "../vm/imports/bootstrap.ts";
import { importAbsolute } from "../vm/imports/import.ts";
import { currentInterpreter } from "../vm/interpreter.ts";
import { newModule } from "../vm/native-modules.ts";
import { currentScheduler } from "../vm/threads/scheduler.ts";
import fillBuiltins from "./builtins/fill.ts";
import { flushUnwrittenStreams } from "./io/open-files.ts";
import { flushStandardStreams, installStandardStreams } from "./io/standard-streams.ts";
import fillSys from "./sys/fill.ts";
import { runSite } from "./site.ts";

function install(name: string, dict: PyDict, fill: NativeModule): Resumable<PyModule> {
  const module = new PyModule(dict);
  dict.merge(wait(newModule(name)).dict);
  current.interpreter.modules.set(name, module);
  wait(fill(new ModuleBuilder(name, module)));
  return module;
}

/** Starts the current interpreter, and gives the globals of `__main__`. */
export function startUp({ importsSite = true, defersImports = false } = {}): Resumable<PyDict> {
  const interpreter = currentInterpreter();
  const { modules, options } = interpreter;
  wait(install("sys", interpreter.sys, fillSys));
  const builtins = wait(install("builtins", interpreter.builtins, fillBuiltins));
  interpreter.originalBuiltins = interpreter.builtins.copy();
  intDigitLimit().value = options.flags.int_max_str_digits;

  const main = wait(newModule("__main__"));
  main.dict.set("__builtins__", builtins);
  modules.set("__main__", main);
  // Under `-v`, importlib reports on its own start. The chosen encoding cannot be imported yet.
  if (options.flags.verbose > 0) wait(installStandardStreams(interpreter.sys, { unbuffered: true }));
  if (!defersImports || options.flags.verbose > 0 || interpreter.tuning.importTime > 0) wait(startImportSystem());
  wait(installStandardStreams(interpreter.sys, options.streams));
  if (options.warnOptions.length > 0) wait(importAbsolute("warnings"));
  if (importsSite && !options.flags.no_site) wait(runSite());
  return main.dict;
}

function callIfImported(module: string, name: string, context: string): Resumable<void> {
  const imported = current.interpreter.modules.get(module) ?? null;
  try {
    if (imported !== null) wait(call(wait(getAttr(imported, name)), []));
  } catch (thrown) {
    wait(current.interpreter.reportUnraisable(toPythonError(thrown), `Exception ignored ${context}`));
  }
}

/** Waits for threads, runs exit functions and flushes files. Gives false if output was lost. */
export function shutDown(): Resumable<boolean> {
  wait(callIfImported("threading", "_shutdown", "on threading shutdown"));
  wait(callIfImported("atexit", "_run_exitfuncs", "in atexit"));
  currentScheduler().isFinalizing = true;
  // What a daemon thread holds has not been abandoned.
  if (currentScheduler().threads.length <= 1) wait(finalizeUnfinishedGenerators());
  // A finalizer may close a stream that another still has data for.
  wait(flushUnwrittenStreams());
  wait(finalizeSurvivors());
  const isWritten = wait(flushStandardStreams());
  wait(flushUnwrittenStreams());
  return isWritten;
}
