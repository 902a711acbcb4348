/** The instructions of import statements. */
import { ImportMode } from "../../bytecode/operands.ts";
import { importErrorType, newError, type PyException, typeError } from "../../objects/model/errors.ts";
import { typeName, type Value } from "../../objects/model/object.ts";
import { fromJs, textValue } from "../../objects/model/text.ts";
import { PyModule } from "../../objects/model/values.ts";
import { findAttr, getAttr } from "../../objects/protocol/attribute.ts";
import { callMethod, invoke } from "../../objects/protocol/call.ts";
import { isTrue } from "../../objects/protocol/compare.ts";
import { repr, str } from "../../objects/protocol/display.ts";
import { setItem } from "../../objects/protocol/items.ts";
import { toArray } from "../../objects/protocol/iteration.ts";
import { findItem } from "../globals.ts";
import { currentInterpreter } from "../interpreter.ts";
import type { Routine } from "../routine.ts";
import { currentFrame } from "../stack.ts";
import { importLevel } from "./import.ts";
import { LazyAttribute, LazyModule } from "./lazy.ts";

/** Resumable. */
export function importName(routine: Routine, name: string, fromList: Value, level: Value, mode: ImportMode): Value {
  if (mode === ImportMode.Lazy) return new LazyModule(routine, name, fromList, level);
  const importer = findItem(routine.builtins, "__import__");
  if (importer === undefined) throw newError(importErrorType, "__import__ not found");
  if (importer === currentInterpreter().originalBuiltins.get("__import__"))
    return importLevel(name, routine.globals, fromList, level as number);
  return invoke(importer, [fromJs(name), routine.globals, currentFrame()?.locals ?? null, fromList, level]);
}

export function importAttribute(module: Value, name: string): Value {
  if (module instanceof LazyModule || module instanceof LazyAttribute) return new LazyAttribute(module, name);
  const attribute = findAttr(module, name);
  if (attribute !== undefined) return attribute;
  // In a circular import, a submodule is in `sys.modules` before it is in its package.
  const moduleName = textValue(findAttr(module, "__name__"));
  const submodule =
    moduleName === undefined ? undefined : currentInterpreter().modules.get(fromJs(`${moduleName}.${name}`));
  if (submodule === undefined) throw cannotImport(module, moduleName, name);
  return submodule;
}

function cannotImport(module: Value, moduleName: string | undefined, name: string): PyException {
  const spec = findAttr(module, "__spec__") ?? null;
  const origin = isTrue(findAttr(spec, "has_location") ?? false) ? findAttr(spec, "origin") : undefined;
  const path = textValue(origin ?? (module instanceof PyModule ? module.dict.get("__file__") : undefined));
  const source = repr(fromJs(moduleName ?? "<unknown module name>"));
  const where = isTrue(findAttr(spec, "_initializing") ?? false)
    ? `partially initialized module ${source} (most likely due to a circular import)${path === undefined ? "" : ` (${path})`}`
    : `${source} (${path ?? "unknown location"})`;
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
export function importStar(module: Value, namespace: Value): null {
  const all = findAttr(module, "__all__");
  const dict = all === undefined ? findAttr(module, "__dict__") : null;
  if (dict === undefined) throw newError(importErrorType, "from-import-* object has no __dict__ and no __all__");
  for (const name of toArray(all === undefined ? callMethod(dict, "keys") : all)) {
    const text = textValue(name);
    if (text === undefined) {
      const moduleName = str(getAttr(module, "__name__"));
      throw typeError(
        `${all === undefined ? `Key in ${moduleName}.__dict__` : `Item in ${moduleName}.__all__`} must be str, not ${typeName(name)}`,
      );
    }
    if (all !== undefined || !text.startsWith("_")) setItem(namespace, name, getAttr(module, text));
  }
  return null;
}
