/** The `_warnings` module. */
import { PyDict } from "../../objects/dict/dict.ts";
import {
  isError,
  runtimeError,
  typeError,
  userWarningType,
  valueErrorType,
  warningType,
} from "../../objects/model/errors.ts";
import { PyType, typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { type Str, strValue, textValue } from "../../objects/model/text.ts";
import type { PyTuple } from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { findAttr, getAttr } from "../../objects/protocol/attribute.ts";
import { call, call1, callMethod, importFrom } from "../../objects/protocol/call.ts";
import { str } from "../../objects/protocol/display.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { isInstance, isSubclass } from "../../objects/type/instance-check.ts";
import { waitUntil } from "../../vm/threads/blocking.ts";
import { currentScheduler } from "../../vm/threads/scheduler.ts";
import { warningState } from "./filters.ts";
import { issueWarning } from "./issue.ts";

function categoryOf(message: Value, category: Value): Resumable {
  if (wait(isInstance(message, warningType))) return typeOf(message);
  if (category === null) return userWarningType;
  if (category instanceof PyType && wait(isSubclass(category, warningType))) return category;
  const given = category instanceof PyType ? `class '${category.name}'` : `'${typeName(category)}'`;
  throw typeError(`category must be a Warning subclass, not ${given}`);
}

function innermostFrame(): Resumable {
  try {
    return wait(call(wait(importFrom("sys", "_getframe"))));
  } catch (error) {
    if (isError(error, valueErrorType)) return null;
    throw error;
  }
}

const fileOf = (frame: Value): Resumable => getAttr(wait(getAttr(frame, "f_code")), "co_filename");

/** The frame to blame, or None. Import machinery and files under `skipped` do not count as levels. */
function blamedFrame(level: number, skipped: readonly string[]): Resumable {
  const isImporter = (file: string): boolean => file.includes("importlib") && file.includes("_bootstrap");
  const isHidden = (file: string): boolean => isImporter(file) || skipped.some((prefix) => file.startsWith(prefix));
  let frame = wait(innermostFrame());
  const hides = frame !== null && !isImporter(wait(str(wait(fileOf(frame)))));
  for (let step = 1; step < level && frame !== null; step++) {
    do frame = wait(getAttr(frame, "f_back"));
    while (hides && frame !== null && isHidden(wait(str(wait(fileOf(frame))))));
  }
  return frame;
}

function warn(message: Value, given: Value, level: number, source: Value, prefixes: PyTuple): Resumable<void> {
  const category = wait(categoryOf(message, given));
  const skipped = prefixes.items.map((prefix) => {
    const text = textValue(prefix);
    if (text === undefined) throw typeError(`Found non-str '${typeName(prefix)}' in skip_file_prefixes.`);
    return text;
  });
  const frame = wait(blamedFrame(skipped.length > 0 ? Math.max(level, 2) : level, skipped));
  const globals = frame === null ? current.interpreter.sys : (wait(getAttr(frame, "f_globals")) as PyDict);
  if (!globals.has("__warningregistry__")) globals.set("__warningregistry__", new PyDict());
  const name = globals.get("__name__");
  return issueWarning({
    message,
    category,
    filename: frame === null ? "<sys>" : wait(fileOf(frame)),
    lineno: frame === null ? 0 : Number(wait(getAttr(frame, "f_lineno"))),
    module: name === null || strValue(name) !== undefined ? name : "<string>",
    registry: globals.get("__warningregistry__") as Value,
    source,
  });
}

/** The module's loader is asked for the source, and may refuse in ways that the caller should hear of. */
function checkSource(globals: Value): Resumable<void> {
  if (!(globals instanceof PyDict) && typeOf(globals).layout.name !== "frozendict")
    throw typeError(`module_globals must be a dict or a frozendict, not ${typeName(globals)}`);
  const loader = wait(call1(wait(importFrom("_frozen_importlib_external", "_bless_my_loader")), globals));
  const name = wait(callMethod(globals, "get", ["__name__"]));
  const getSource = name === null ? undefined : wait(findAttr(loader, "get_source"));
  if (getSource !== undefined) wait(call1(getSource, name));
}

function warnExplicit(
  message: Value,
  category: Value,
  filename: Str,
  lineno: number,
  module: Value | undefined,
  registry: Value,
  globals: Value,
  source: Value,
): Resumable<void> {
  if (globals !== null) wait(checkSource(globals));
  return issueWarning({ message, category, filename, lineno, module, registry, source });
}

export default function fill(m: ModuleBuilder): void {
  const state = warningState();
  const lock: { owner: object | null; depth: number } = { owner: null, depth: 0 };
  m.values({
    filters: state.filters,
    _onceregistry: state.onceregistry,
    _defaultaction: state.defaultaction,
    _warnings_context: state.context,
  });
  m.function(
    "warn(message, category=None, stacklevel: size = 1, source=None, *, skip_file_prefixes: tuple = ())",
    warn,
    "Issue a warning, which the filters may ignore or turn into an exception.",
  );
  m.function(
    "warn_explicit(message, category, filename: str, lineno: int32, module=?, registry=None, module_globals=None, source=None)",
    warnExplicit,
    "Issue a warning about a given place.",
  );
  m.function("_filters_mutated_lock_held()", () => void state.version++);
  m.function("_acquire_lock()", () => {
    const { identity } = currentScheduler();
    const take = (): null => {
      lock.owner = identity;
      lock.depth++;
      return null;
    };
    return lock.depth === 0 || lock.owner === identity
      ? take()
      : (wait(waitUntil(() => lock.depth === 0, Infinity)), take());
  });
  m.function("_release_lock()", () => {
    if (lock.depth === 0) throw runtimeError("cannot release un-acquired lock");
    lock.depth--;
  });
}
