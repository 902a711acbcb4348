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
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { picklingError } from "./format.ts";

export function tableOf(module: string, name: string): Resumable<PyDict> {
  const table = wait(importFrom(module, name));
  if (!(table instanceof PyDict)) throw wrongArgument(`${module}.${name}`, "a dict", table);
  return table;
}

function importNamed(name: Value): Resumable {
  const { modules, builtins } = current.interpreter;
  wait(call1(wait(getItem(builtins, "__import__")), name));
  return getItem(modules, name);
}

function follow(start: Value, path: readonly string[]): Resumable {
  let object = start;
  for (const name of path) object = wait(getAttr(object, name));
  return object;
}

function searchModules(object: Value, path: readonly string[]): Resumable {
  const modules = current.interpreter.modules.copy();
  const holds = (name: Value): Resumable<boolean> => {
    let found: Value | undefined = modules.get(name) ?? undefined;
    for (const part of path) found = found === undefined ? undefined : wait(findAttr(found, part));
    return found === object;
  };
  for (const name of modules.keys())
    if (name !== "__main__" && name !== "__mp_main__" && wait(holds(name))) return name;
  return "__main__";
}

function because(cause: PyException, error: PyException): PyException {
  error.context = cause;
  error.isFresh = false;
  return error;
}

/** The name of the module in which `name` leads to the object. */
export function moduleHolding(object: Value, name: string): Resumable {
  const path = name.split(".");
  if (path.includes("<locals>")) throw picklingError(`Can't pickle local object ${wait(repr(object))}`);
  const moduleName = wait(findAttr(object, "__module__")) ?? wait(searchModules(object, path));
  const failure = (reason: string): Resumable<PyException> =>
    picklingError(`Can't pickle ${wait(repr(object))}: ${reason}`);
  let module: Value;
  try {
    module = wait(importNamed(moduleName));
  } catch (thrown) {
    throw isError(thrown, importErrorType) || isError(thrown, valueErrorType)
      ? because(thrown, wait(failure(wait(str(thrown)))))
      : thrown;
  }
  try {
    if (wait(follow(module, path)) === object) return moduleName;
  } catch (thrown) {
    throw isError(thrown, attributeErrorType)
      ? because(thrown, wait(failure(`it's not found as ${wait(str(moduleName))}.${name}`)))
      : thrown;
  }
  throw wait(failure(`it's not the same object as ${wait(str(moduleName))}.${name}`));
}

/** Between the names of Python 2 and those of today. `prefix` chooses the direction's tables. */
export function renamed(module: Value, name: Value, prefix: "" | "REVERSE_"): Resumable<readonly Value[]> {
  const pair = wait(tableOf("_compat_pickle", `${prefix}NAME_MAPPING`)).get(new PyTuple([module, name]));
  return pair instanceof PyTuple
    ? pair.items
    : [wait(tableOf("_compat_pickle", `${prefix}IMPORT_MAPPING`)).get(module) ?? module, name];
}

export function findGlobal(module: Value, name: Value, protocol: number, fixesImports: boolean): Resumable {
  wait(audit("pickle.find_class", module, name));
  if (protocol < 3 && fixesImports) [module, name] = wait(renamed(module, name, ""));
  const holder = wait(importNamed(module));
  const text = textValue(name);
  if (text === undefined) throw wrongArgument("attribute name", "string", name);
  if (protocol < 4 || !text.includes(".")) return getAttr(holder, text);
  try {
    return wait(follow(holder, text.split(".")));
  } catch (thrown) {
    if (!isError(thrown, attributeErrorType)) throw thrown;
    throw because(
      thrown,
      attributeError(`Can't resolve path ${wait(repr(fromJs(text)))} on module ${wait(repr(module))}`),
    );
  }
}
