/**
 * Starting `importlib`. That is a third of start-up, and many a small program imports nothing, so it can wait for code
 * that imports or could notice its absence, or else for a native that imports.
 */
import { Op } from "../../bytecode/opcodes.ts";
import { PyCode } from "../../objects/code/code.ts";
import type { PyList } from "../../objects/model/values.ts";
import { getAttr, setAttr } from "../../objects/protocol/attribute.ts";
import { call } from "../../objects/protocol/call.ts";
import { barrier, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { evaluate } from "../evaluate.ts";
import { currentInterpreter } from "../interpreter.ts";
import { newModule } from "../native-modules.ts";
import { frozenCode } from "./frozen.ts";
import { importAbsolute } from "./import.ts";
import { installZipHook } from "./zip-hook.ts";

/** What `importlib` and `site` add to `__main__` and `builtins`, and the ways to those two namespaces. */
const TELLING_NAMES = new Set(
  `__loader__ __spec__ quit exit help copyright credits license __builtins__ __globals__ __self__ __subclasses__
  __getattribute__ f_builtins f_globals f_locals globals locals vars dir getattr eval exec compile`.split(/\s+/),
);

export function needsImportSystem(code: PyCode): boolean {
  if (code.names.some((name) => TELLING_NAMES.has(name))) return true;
  if (code.code.some((byte, i) => byte === Op.IMPORT_NAME && i % 2 === 0)) return true;
  return code.consts.some((constant) => constant instanceof PyCode && needsImportSystem(constant));
}

/** Runs `step` now if the import system has started, and else as soon as it has. */
export function withImportSystem(step: () => Resumable<void>): Resumable<void> {
  const { awaitingImportSystem } = currentInterpreter();
  if (awaitingImportSystem === null) wait(step());
  else awaitingImportSystem.push(step);
}

/** `startImportSystem` where threads and the host may already be at work: neither sees it half done. */
export function startImportSystemAtOnce(): void {
  barrier(() => (wait(startImportSystem()), null));
}

/** Does nothing the second time. */
export function startImportSystem(): Resumable<void> {
  const interpreter = currentInterpreter();
  const { modules, awaitingImportSystem: steps } = interpreter;
  if (steps === null) return;
  interpreter.awaitingImportSystem = null;
  const importlib = wait(newModule("_frozen_importlib"));
  importlib.dict.set("__origname__", "importlib._bootstrap");
  modules.set("_frozen_importlib", importlib);
  const imp = wait(importAbsolute("_imp"));
  wait(evaluate(wait(frozenCode("_frozen_importlib")), importlib.dict));
  wait(call(wait(getAttr(importlib, "_install")), [modules.get("sys")!, imp]));
  interpreter.importlib = importlib.dict;
  const finders = (interpreter.sys.get("meta_path") as PyList).items;
  interpreter.originalFinders = finders.slice();
  wait(call(wait(getAttr(importlib, "_install_external_importers")), []));
  interpreter.originalFinders = finders.slice();
  installZipHook();
  wait(setAttr(modules.get("__main__")!, "__loader__", wait(getAttr(importlib, "BuiltinImporter"))));
  for (const step of steps) wait(step());
}
