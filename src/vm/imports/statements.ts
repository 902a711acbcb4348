/** The instructions of import statements. */
import { ImportMode } from "../../bytecode/operands.ts";
import { importErrorType, newError, type PyException, typeError } from "../../objects/model/errors.ts";
import { typeName, type Value } from "../../objects/model/object.ts";
import { fromJs, textValue } from "../../objects/model/text.ts";
import { PyModule } from "../../objects/model/values.ts";
import { isInitializing, originOf, renamingAdvice } from "../../objects/module-shadowing.ts";
import { findAttr, getAttr } from "../../objects/protocol/attribute.ts";
import { callMethod, call } from "../../objects/protocol/call.ts";
import { repr, str } from "../../objects/protocol/display.ts";
import { setItem } from "../../objects/protocol/items.ts";
import { toArray } from "../../objects/protocol/iteration.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { findItem } from "../globals.ts";
import { currentInterpreter } from "../interpreter.ts";
import type { Routine } from "../routine.ts";
import { currentFrame } from "../stack.ts";
import { importLevel } from "./import.ts";
import { isLazyByDefault, LazyImport, lazyImportName } from "./lazy.ts";

/** IMPORT_NAME. */
export function importName(routine: Routine, name: string, fromList: Value, level: Value, mode: ImportMode): Resumable {
  const isLazy =
    mode === ImportMode.Lazy || (mode === ImportMode.Default && wait(isLazyByDefault(routine, name, level)));
  return (isLazy ? lazyImportName : importEagerly)(routine, name, fromList, level);
}

export function importEagerly(routine: Routine, name: string, fromList: Value, level: Value): Resumable {
  const importer = wait(findItem(routine.builtins, "__import__"));
  if (importer === undefined) throw newError(importErrorType, "__import__ not found");
  if (importer === currentInterpreter().originalBuiltins.get("__import__"))
    return importLevel(name, routine.globals, fromList, level as number);
  return call(importer, [fromJs(name), routine.globals, currentFrame()?.locals ?? null, fromList, level]);
}

export function importAttribute(module: Value, name: string): Resumable {
  if (module instanceof LazyImport) return module.attribute(name);
  const attribute = wait(findAttr(module, name));
  if (attribute !== undefined) return attribute;
  // In a circular import, a submodule is in `sys.modules` before it is in its package.
  const moduleName = textValue(wait(findAttr(module, "__name__")));
  const submodule =
    moduleName === undefined ? undefined : currentInterpreter().modules.get(fromJs(`${moduleName}.${name}`));
  if (submodule === undefined) throw wait(cannotImport(module, moduleName, name));
  return submodule;
}

function cannotImport(module: Value, moduleName: string | undefined, name: string): Resumable<PyException> {
  const spec = wait(findAttr(module, "__spec__")) ?? null;
  const path = originOf(spec) ?? textValue(module instanceof PyModule ? module.dict.get("__file__") : undefined);
  const source = wait(repr(fromJs(moduleName ?? "<unknown module name>")));
  const advice = moduleName === undefined ? undefined : renamingAdvice(moduleName, spec);
  const where =
    advice === undefined && isInitializing(spec)
      ? `partially initialized module ${source} (most likely due to a circular import)${path === undefined ? "" : ` (${path})`}`
      : source + (advice ?? ` (${path ?? "unknown location"})`);
  const message = `cannot import name '${name}' from ${where}`;
  const optional = (text: string | undefined): Value => (text === undefined ? null : fromJs(text));
  return newError(importErrorType, message, {
    msg: fromJs(message),
    name: optional(moduleName),
    path: optional(path),
    name_from: fromJs(name),
  });
}

/** `from module import *`. */
export function importStar(module: Value, namespace: Value): Resumable<null> {
  const all = wait(findAttr(module, "__all__"));
  const dict = all === undefined ? wait(findAttr(module, "__dict__")) : null;
  if (dict === undefined) throw newError(importErrorType, "from-import-* object has no __dict__ and no __all__");
  for (const name of wait(toArray(all === undefined ? wait(callMethod(dict, "keys")) : all))) {
    const text = textValue(name);
    if (text === undefined) {
      const moduleName = wait(str(wait(getAttr(module, "__name__"))));
      throw typeError(
        `${all === undefined ? `Key in ${moduleName}.__dict__` : `Item in ${moduleName}.__all__`} must be str, not ${typeName(name)}`,
      );
    }
    if (all !== undefined || !text.startsWith("_")) wait(setItem(namespace, name, wait(getAttr(module, text))));
  }
  return null;
}
