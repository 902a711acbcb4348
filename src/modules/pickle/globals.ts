/** Classes and functions are pickled by name. This finds the name for an object, and the object for a name. */
import { PyDict } from "../../objects/dict/dict.ts";
import {
  attributeError,
  attributeErrorType,
  importErrorType,
  isError,
  type PyException,
  valueErrorType,
} from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { fromJs, textValue } from "../../objects/model/text.ts";
import { PyTuple } from "../../objects/model/values.ts";
import { wrongArgument } from "../../objects/native/converters.ts";
import { findAttr, getAttr } from "../../objects/protocol/attribute.ts";
import { audit } from "../../objects/protocol/audit.ts";
import { call1, importFrom } from "../../objects/protocol/call.ts";
import { repr, str } from "../../objects/protocol/display.ts";
import { getItem } from "../../objects/protocol/items.ts";
import { picklingError } from "./format.ts";

export function tableOf(module: string, name: string): PyDict {
  const table = importFrom(module, name);
  if (!(table instanceof PyDict)) throw wrongArgument(`${module}.${name}`, "a dict", table);
  return table;
}

function importNamed(name: Value): Value {
  const { modules, builtins } = current.interpreter;
  call1(getItem(builtins, "__import__"), name);
  return getItem(modules, name);
}

function follow(start: Value, path: readonly string[]): Value {
  return path.reduce<Value>((object, name) => getAttr(object, name), start);
}

function searchModules(object: Value, path: readonly string[]): Value {
  const modules = current.interpreter.modules.copy();
  const holds = (name: Value): boolean => {
    let found: Value | undefined = modules.get(name) ?? undefined;
    for (const part of path) found = found === undefined ? undefined : findAttr(found, part);
    return found === object;
  };
  return modules.keys().find((name) => name !== "__main__" && name !== "__mp_main__" && holds(name)) ?? "__main__";
}

function because(cause: PyException, error: PyException): PyException {
  error.context = cause;
  error.isFresh = false;
  return error;
}

/** The name of the module in which `name` leads to the object. */
export function moduleHolding(object: Value, name: string): Value {
  const path = name.split(".");
  if (path.includes("<locals>")) throw picklingError(`Can't pickle local object ${repr(object)}`);
  const moduleName = findAttr(object, "__module__") ?? searchModules(object, path);
  const failure = (reason: string): PyException => picklingError(`Can't pickle ${repr(object)}: ${reason}`);
  let module: Value;
  try {
    module = importNamed(moduleName);
  } catch (thrown) {
    throw isError(thrown, importErrorType) || isError(thrown, valueErrorType)
      ? because(thrown, failure(str(thrown)))
      : thrown;
  }
  try {
    if (follow(module, path) === object) return moduleName;
  } catch (thrown) {
    throw isError(thrown, attributeErrorType)
      ? because(thrown, failure(`it's not found as ${str(moduleName)}.${name}`))
      : thrown;
  }
  throw failure(`it's not the same object as ${str(moduleName)}.${name}`);
}

/** Between the names of Python 2 and those of today. `prefix` chooses the direction's tables. */
export function renamed(module: Value, name: Value, prefix: "" | "REVERSE_"): readonly Value[] {
  const pair = tableOf("_compat_pickle", `${prefix}NAME_MAPPING`).get(new PyTuple([module, name]));
  return pair instanceof PyTuple
    ? pair.items
    : [tableOf("_compat_pickle", `${prefix}IMPORT_MAPPING`).get(module) ?? module, name];
}

export function findGlobal(module: Value, name: Value, protocol: number, fixesImports: boolean): Value {
  audit("pickle.find_class", module, name);
  if (protocol < 3 && fixesImports) [module, name] = renamed(module, name, "");
  const holder = importNamed(module);
  const text = textValue(name);
  if (text === undefined) throw wrongArgument("attribute name", "string", name);
  if (protocol < 4 || !text.includes(".")) return getAttr(holder, text);
  try {
    return follow(holder, text.split("."));
  } catch (thrown) {
    if (!isError(thrown, attributeErrorType)) throw thrown;
    throw because(thrown, attributeError(`Can't resolve path ${repr(fromJs(text))} on module ${repr(module)}`));
  }
}
