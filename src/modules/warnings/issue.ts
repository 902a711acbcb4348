/** Issuing a warning whose place is known: filtering it, remembering it and showing it. */
import { PyDict } from "../../objects/dict/dict.ts";
import {
  importErrorType,
  isError,
  PyException,
  runtimeError,
  typeError,
  warningType,
} from "../../objects/model/errors.ts";
import { typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { fromJs } from "../../objects/model/text.ts";
import { newTuple } from "../../objects/model/values.ts";
import { findAttr, getAttr } from "../../objects/protocol/attribute.ts";
import { call, call1, callMethod, isCallable } from "../../objects/protocol/call.ts";
import { isTrue } from "../../objects/protocol/compare.ts";
import { repr, str, strObject } from "../../objects/protocol/display.ts";
import { isInstance } from "../../objects/type/instance-check.ts";
import { chooseAction, setting, type Warning, warningState } from "./filters.ts";

/** Empties a registry that dates from other filters. */
function hasSeen(registry: PyDict, key: Value): boolean {
  const { version } = warningState();
  if (registry.get("version") === version) return isTrue(registry.get(key) ?? false);
  registry.clear();
  registry.set("version", version);
  return false;
}

function isFirst(registry: Value, key: Value): boolean {
  if (!(registry instanceof PyDict))
    throw typeError(`_warnings.onceregistry must be a dict, not '${typeName(registry)}'`);
  if (hasSeen(registry, key)) return false;
  registry.set(key, true);
  return true;
}

function warningsModule(): Value {
  try {
    return current.interpreter.importModule("warnings");
  } catch (error) {
    if (isError(error, importErrorType)) return null;
    throw error;
  }
}

function show(warning: Warning, instance: Value, category: Value, text: Value): void {
  const { filename, lineno, source, module = null } = warning;
  const warnings = warningsModule();
  const hook = findAttr(warnings, "_showwarnmsg");
  if (hook === undefined) {
    const stream = current.interpreter.sys.get("stderr") ?? null;
    const line = `${str(filename)}:${lineno}: ${str(getAttr(category, "__name__"))}: ${str(text)}\n`;
    if (stream !== null) callMethod(stream, "write", [fromJs(line)]);
    return;
  }
  if (!isCallable(hook)) throw typeError("warnings._showwarnmsg() must be set to a callable");
  const Message = findAttr(warnings, "WarningMessage");
  if (Message === undefined) throw runtimeError("unable to get warnings.WarningMessage");
  call1(hook, call(Message, [instance, category, filename, lineno, null, null, source, module]));
}

export function issueWarning(warning: Warning): void {
  const { message, registry, lineno } = warning;
  // Late in shutdown a module's `__name__` is None.
  if (warning.module === null) return;
  if (registry !== null && !(registry instanceof PyDict)) throw typeError("'registry' must be a dict or None");
  const isReady = isInstance(message, warningType);
  const text = isReady ? strObject(message) : message;
  const category = isReady ? typeOf(message) : warning.category;
  const instance = isReady ? message : call1(category, message);
  const key = newTuple([text, category, lineno]);
  if (registry !== null && hasSeen(registry, key)) return;

  const [action, filter] = chooseAction(warning, category, text);
  if (action === "ignore") return;
  if (action === "error")
    throw instance instanceof PyException ? instance : typeError("exceptions must derive from BaseException");
  if (action !== "always" && action !== "all") {
    if (action !== "once" && action !== "module" && action !== "default")
      throw runtimeError(`Unrecognized action (${repr(fromJs(action))}) in warnings.filters:\n ${repr(filter)}`);
    registry?.set(key, true);
    if (action === "once" && !isFirst(registry ?? setting("onceregistry"), newTuple([text, category]))) return;
    if (action === "module" && registry !== null && !isFirst(registry, newTuple([text, category, 0]))) return;
  }
  show(warning, instance, category, text);
}
