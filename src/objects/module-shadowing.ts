/** Noticing that a script's neighbour, such as `random.py`, has taken the place of the module that was meant. */
import type { Value } from "./model/object.ts";
import { current, perInterpreter } from "./model/state.ts";
import { fromJs, textValue } from "./model/text.ts";
import { findAttr } from "./protocol/attribute.ts";
import { isTrue } from "./protocol/compare.ts";
import { barrier, wait } from "./protocol/suspension.ts";
import { PySet } from "./set/set.ts";

/** What the command put first on `sys.path`, if anything. */
export const scriptFolder = perInterpreter((): { path: string | null } => ({ path: null }));

/** The file that a module's spec names. */
export function originOf(spec: Value): string | undefined {
  return barrier(() => isTrue(wait(findAttr(spec, "has_location")) ?? false))
    ? textValue(barrier(() => findAttr(spec, "origin")))
    : undefined;
}

export function isInitializing(spec: Value): boolean {
  return spec !== null && barrier(() => isTrue(wait(findAttr(spec, "_initializing")) ?? false));
}

/** The end of the message about a name that the module lacks, if renaming its file is the likely cure. */
export function renamingAdvice(moduleName: string, spec: Value): string | undefined {
  const { host, sys } = current.interpreter;
  const { path } = scriptFolder();
  const origin = path === null ? undefined : originOf(spec);
  if (origin === undefined || origin.replace(/\/[^/]*?(\/__init__\.py)?$/, "") !== (path || host.files.cwd()))
    return undefined;
  const standard = sys.get("stdlib_module_names");
  if (standard instanceof PySet && standard.has(fromJs(moduleName))) {
    return ` (consider renaming '${origin}' since it has the same name as the standard library module named '${moduleName}' and prevents importing that standard library module)`;
  }
  if (!isInitializing(spec)) return undefined;
  return ` (consider renaming '${origin}' if it has the same name as a library you intended to import)`;
}
