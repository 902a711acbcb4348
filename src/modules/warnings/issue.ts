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
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { isInstance } from "../../objects/type/instance-check.ts";
import { chooseAction, setting, type Warning, warningState } from "./filters.ts";

/** Empties a registry that dates from other filters. */
function hasSeen(registry: PyDict, key: Value): Resumable<boolean> {
  const { version } = warningState();
  if (registry.get("version") === version) return isTrue(registry.get(key) ?? false);
  registry.clear();
  registry.set("version", version);
  return false;
}

function isFirst(registry: Value, key: Value): Resumable<boolean> {
  if (!(registry instanceof PyDict))
    throw typeError(`_warnings.onceregistry must be a dict, not '${typeName(registry)}'`);
  if (wait(hasSeen(registry, key))) return false;
  registry.set(key, true);
  return true;
}

function warningsModule(): Resumable {
  try {
    return wait(current.interpreter.importModule("warnings"));
  } catch (error) {
    if (isError(error, importErrorType)) return null;
    throw error;
  }
}

function show(warning: Warning, instance: Value, category: Value, text: Value): Resumable<void> {
  const { filename, lineno, source, module = null } = warning;
  const warnings = wait(warningsModule());
  const hook = wait(findAttr(warnings, "_showwarnmsg"));
  if (hook === undefined) {
    const stream = current.interpreter.sys.get("stderr") ?? null;
    const line = `${wait(str(filename))}:${lineno}: ${wait(str(wait(getAttr(category, "__name__"))))}: ${wait(str(text))}\n`;
    if (stream !== null) wait(callMethod(stream, "write", [fromJs(line)]));
    return;
  }
  if (!isCallable(hook)) throw typeError("warnings._showwarnmsg() must be set to a callable");
  const Message = wait(findAttr(warnings, "WarningMessage"));
  if (Message === undefined) throw runtimeError("unable to get warnings.WarningMessage");
  wait(call1(hook, wait(call(Message, [instance, category, filename, lineno, null, null, source, module]))));
}

export function issueWarning(warning: Warning): Resumable<void> {
  const { message, registry, lineno } = warning;
  // Late in shutdown a module's `__name__` is None.
  if (warning.module === null) return;
  if (registry !== null && !(registry instanceof PyDict)) throw typeError("'registry' must be a dict or None");
  const isReady = wait(isInstance(message, warningType));
  const text = isReady ? wait(strObject(message)) : message;
  const category = isReady ? typeOf(message) : warning.category;
  const instance = isReady ? message : wait(call1(category, message));
  const key = newTuple([text, category, lineno]);
  if (registry !== null && wait(hasSeen(registry, key))) return;

  const [action, filter] = wait(chooseAction(warning, category, text));
  if (action === "ignore") return;
  if (action === "error")
    throw instance instanceof PyException ? instance : typeError("exceptions must derive from BaseException");
  if (action !== "always" && action !== "all") {
    if (action !== "once" && action !== "module" && action !== "default")
      throw runtimeError(
        `Unrecognized action (${wait(repr(fromJs(action)))}) in warnings.filters:\n ${wait(repr(filter))}`,
      );
    registry?.set(key, true);
    if (action === "once" && !wait(isFirst(registry ?? wait(setting("onceregistry")), newTuple([text, category]))))
      return;
    if (action === "module" && registry !== null && !wait(isFirst(registry, newTuple([text, category, 0])))) return;
  }
  return show(warning, instance, category, text);
}
