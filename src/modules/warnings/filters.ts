/** The filters that decide what becomes of a warning. Once `warnings` is imported, its attributes are the truth. */
import { PyDict } from "../../objects/dict/dict.ts";
import {
  deprecationWarningType,
  importWarningType,
  pendingDeprecationWarningType,
  resourceWarningType,
  typeError,
  valueError,
} from "../../objects/model/errors.ts";
import { strType, typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { current, perInterpreter } from "../../objects/model/state.ts";
import { fromJs, textValue } from "../../objects/model/text.ts";
import { newTuple, PyList, PyTuple } from "../../objects/model/values.ts";
import { findAttr, getAttr } from "../../objects/protocol/attribute.ts";
import { call, callMethod, importFrom } from "../../objects/protocol/call.ts";
import { equals, isTrue } from "../../objects/protocol/compare.ts";
import { some } from "../../objects/protocol/each.ts";
import { toSize } from "../../objects/protocol/number.ts";
import { barrier, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { isSubclass } from "../../objects/type/instance-check.ts";

export interface Warning {
  /** A str, or an instance of a Warning subclass. */
  readonly message: Value;
  readonly category: Value;
  readonly filename: Value;
  readonly lineno: number;
  /** Undefined if it must be guessed from the file's name. */
  readonly module: Value | undefined;
  /** Which warnings the module has had already; may be None. */
  readonly registry: Value;
  readonly source: Value;
}

const IGNORED = [deprecationWarningType, pendingDeprecationWarningType, importWarningType, resourceWarningType];

export const warningState = perInterpreter(() => ({
  filters: new PyList([
    newTuple(["default", null, deprecationWarningType, "__main__", 0]),
    ...IGNORED.map((category) => newTuple(["ignore", null, category, null, 0])),
  ]) as Value,
  onceregistry: new PyDict() as Value,
  defaultaction: "default" as Value,
  context: barrier(() => call(wait(importFrom("_contextvars", "ContextVar")), ["_warnings_context"])),
  /** Registries made under other filters are stale. */
  version: 0,
}));

/** A program may replace these attributes of `warnings`, or delete them and leave the last ones in force. */
export function setting(name: "filters" | "onceregistry" | "defaultaction"): Resumable {
  const state = warningState();
  const found = wait(findAttr(current.interpreter.modules.get("warnings") ?? null, name));
  if (found !== undefined) state[name] = found;
  return state[name];
}

function activeFilters(): Resumable<PyList> {
  const context = wait(callMethod(warningState().context, "get", [null]));
  const filters = context === null ? wait(setting("filters")) : wait(getAttr(context, "_filters"));
  if (filters instanceof PyList) return filters;
  throw valueError(
    context === null ? "_warnings.filters must be a list" : "_filters of warnings._warnings_context must be a list",
  );
}

function matches(pattern: Value, text: Value): Resumable<boolean> {
  if (pattern === null) return true;
  return typeOf(pattern) === strType ? equals(pattern, text) : isTrue(wait(callMethod(pattern, "match", [text])));
}

/** Every name that the file's module could have, depending on where `sys.path` starts. */
function possibleModules(filename: string): string[] {
  if (filename === "") return ["<unknown>"];
  if (filename.startsWith("<") && filename.endsWith(">")) return [filename];
  const parts = filename.replace(/(?:\/__init__)?\.py$/, "").split(/[/.]/);
  return [filename.replace(/\.py$/, ""), ...parts.map((_, i) => parts.slice(i).join("."))];
}

function matchesModule(pattern: Value, { module, filename }: Warning): Resumable<boolean> {
  if (pattern === null || module !== undefined) return matches(pattern, module ?? null);
  return some(possibleModules(textValue(filename) ?? ""), (name) => matches(pattern, fromJs(name)));
}

/** The action for a warning, and the filter that chose it or None. */
export function chooseAction(
  warning: Warning,
  category: Value,
  text: Value,
): Resumable<[action: string, filter: Value]> {
  const filters = wait(activeFilters());
  for (let i = 0; i < filters.items.length; i++) {
    const filter = filters.items[i];
    if (!(filter instanceof PyTuple) || filter.items.length !== 5)
      throw valueError(`_warnings.filters item ${i} isn't a 5-tuple`);
    const [action, message, filtered, module, lineno] = filter.items;
    const name = textValue(action);
    if (name === undefined) throw typeError(`action must be a string, not '${typeName(action)}'`);
    const line = wait(toSize(lineno));
    const applies =
      wait(matches(message, text)) && wait(matchesModule(module, warning)) && wait(isSubclass(category, filtered));
    if (applies && (line === 0 || line === warning.lineno)) return [name, filter];
  }
  const fallback = wait(setting("defaultaction"));
  const name = textValue(fallback);
  if (name === undefined) throw typeError(`_warnings.defaultaction must be a string, not '${typeName(fallback)}'`);
  return [name, null];
}
