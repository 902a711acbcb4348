/** `__import__`. A module that is already there is found here; `importlib` does the rest. All of it is resumable. */
import { PyDict } from "../../objects/dict/dict.ts";
import {
  deprecationWarningType,
  importErrorType,
  importWarningType,
  isError,
  keyError,
  newError,
  type PyException,
  type PyTraceback,
  toPythonError,
  typeError,
  valueError,
} from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { fromJs, textValue } from "../../objects/model/text.ts";
import { moduleNotFoundErrorType } from "../../objects/model/errors.ts";
import { PyModule, PyTuple } from "../../objects/model/values.ts";
import { isInitializing } from "../../objects/module-shadowing.ts";
import { findAttr, getAttr } from "../../objects/protocol/attribute.ts";
import { call } from "../../objects/protocol/call.ts";
import { equals, isTrue } from "../../objects/protocol/compare.ts";
import { repr } from "../../objects/protocol/display.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import type { Frame } from "../frame.ts";
import { currentInterpreter } from "../interpreter.ts";
import { createNativeModule, isNativeModule } from "../native-modules.ts";
import { startImportSystemAtOnce } from "./bootstrap.ts";
import { importDirectly } from "./direct.ts";
import { reportCachedImport, timeImport } from "./timing.ts";

function specOf(module: Value): Resumable {
  return (module instanceof PyModule ? module.dict.get("__spec__") : wait(findAttr(module, "__spec__"))) ?? null;
}

/** Takes importlib's own frames out of a traceback, except where the fault is in importlib. */
function withoutImportFrames(error: PyException): never {
  const isImportError = isError(error, importErrorType);
  let beforeRun: PyTraceback | null = null;
  let previous: PyTraceback | null = null;
  let wasInside = false;
  for (let entry: PyTraceback | null = error.traceback; entry !== null; entry = entry.next) {
    const { filename, name } = (entry.frame as Frame).routine.code;
    const isInside = filename.startsWith("<frozen importlib._bootstrap");
    if (isInside && !wasInside) beforeRun = previous;
    wasInside = isInside;
    if (!isInside || !(isImportError || name === "_call_with_frames_removed")) previous = entry;
    else if ((previous = beforeRun) === null) error.traceback = entry.next;
    else previous.next = entry.next;
  }
  throw error;
}

export function viaImportlib(name: string, args: Value[]): Resumable {
  const { importlib, originalBuiltins } = currentInterpreter();
  try {
    return wait(call(importlib!.get(name)!, [...args, originalBuiltins.get("__import__")!]));
  } catch (thrown) {
    return withoutImportFrames(toPythonError(thrown));
  }
}

/** The module with a full name. */
export function importAbsolute(name: string): Resumable {
  const { modules, tuning, awaitingImportSystem } = currentInterpreter();
  if (awaitingImportSystem !== null) startImportSystemAtOnce();
  const module = modules.get(fromJs(name));
  if (module === undefined || module === null || isInitializing(wait(specOf(module))))
    return tuning.importTime > 0 && !module ? timeImport(name, () => load(name, module)) : load(name, module);
  if (tuning.importTime === 2) reportCachedImport(name);
  return module;
}

/** `module` is what `sys.modules` has under the name. */
function load(name: string, module: Value | undefined): Resumable {
  const { modules, importlib } = currentInterpreter();
  if (importlib !== null)
    return (
      (module === undefined ? wait(importDirectly(name)) : undefined) ?? viaImportlib("_find_and_load", [fromJs(name)])
    );
  if (!isNativeModule(name)) throw newError(moduleNotFoundErrorType, `No module named '${name}'`, { name });
  const created = wait(createNativeModule(name));
  modules.set(name, created);
  return created;
}

function packageOf(globals: Value | undefined): Resumable<string> {
  if (globals === undefined) throw keyError("'__name__' not in globals");
  if (!(globals instanceof PyDict)) throw typeError("globals must be a dict");
  const declared = globals.get("__package__") ?? null;
  const spec = globals.get("__spec__") ?? null;
  if (declared !== null || spec !== null) {
    const name = textValue(declared ?? wait(getAttr(spec, "parent")));
    if (name === undefined)
      throw typeError(declared === null ? "__spec__.parent must be a string" : "package must be a string");
    if (declared !== null && spec !== null && !wait(equals(declared, wait(getAttr(spec, "parent"))))) {
      wait(currentInterpreter().warn(deprecationWarningType, "__package__ != __spec__.parent"));
    }
    return name;
  }
  wait(
    currentInterpreter().warn(
      importWarningType,
      "can't resolve package from __spec__ or __package__, falling back on __name__ and __path__",
    ),
  );
  if (!globals.has("__name__")) throw keyError("'__name__' not in globals");
  const name = textValue(globals.get("__name__"));
  if (name === undefined) throw typeError("__name__ must be a string");
  return globals.has("__path__") ? name : name.slice(0, Math.max(0, name.lastIndexOf(".")));
}

export function absoluteName(name: string, globals: Value | undefined, level: number): Resumable<string> {
  if (level < 0) throw valueError("level must be >= 0");
  if (level === 0) {
    if (name === "") throw valueError("Empty module name");
    return name;
  }
  const parts = wait(packageOf(globals)).split(".");
  if (parts[0] === "") throw newError(importErrorType, "attempted relative import with no known parent package");
  if (level > parts.length) throw newError(importErrorType, "attempted relative import beyond top-level package");
  return [...parts.slice(0, parts.length - level + 1), ...(name ? [name] : [])].join(".");
}

function hasAll(module: Value, names: Value): boolean {
  return (
    module instanceof PyModule &&
    names instanceof PyTuple &&
    names.items.every((name) => typeof name === "string" && module.dict.has(name))
  );
}

export function importLevel(name: string, globals: Value | undefined, fromList: Value, level: number): Resumable {
  const fullName = wait(absoluteName(name, globals, level));
  const module = wait(importAbsolute(fullName));
  if (wait(isTrue(fromList))) {
    return hasAll(module, fromList) || wait(findAttr(module, "__path__")) === undefined
      ? module
      : viaImportlib("_handle_fromlist", [module, fromList]);
  }
  const dot = name.indexOf(".");
  if (dot < 0) return module;
  const front = fullName.slice(0, fullName.length - name.length + dot);
  if (level === 0) return importAbsolute(front);
  const found = currentInterpreter().modules.get(fromJs(front));
  if (found === undefined) throw keyError(fromJs(`${wait(repr(fromJs(front)))} not in sys.modules as expected`));
  return found;
}
