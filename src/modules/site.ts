/**
 * Starting without `site`. With `os` beneath it, it takes longer than the rest of start-up, and mostly finds nothing.
 * Where that is certain, only its additions to `builtins` are made. A later `import site` gets the real module,
 * which learns from `sys._site_was_skipped` that its time has passed.
 */
import type { PyType } from "../objects/model/object.ts";
import { getAttr, setAttr } from "../objects/protocol/attribute.ts";
import { callMethod } from "../objects/protocol/call.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { withImportSystem } from "../vm/imports/bootstrap.ts";
import { importAbsolute } from "../vm/imports/import.ts";
import { currentInterpreter } from "../vm/interpreter.ts";
import { PyList } from "../objects/model/values.ts";
import { Instance } from "../objects/model/instance.ts";

const CUSTOMISERS = ["sitecustomize", "sitecustomize.py", "usercustomize", "usercustomize.py"];

function hasWorkForSite(): boolean {
  const { host, options, libraryPath } = currentInterpreter();
  const { searchPath, flags } = options;
  const exists = (path: string): boolean => host.files.kindOf(path) !== undefined;
  const home = host.environment.get("HOME");
  const userBase = host.environment.get("PYTHONUSERBASE") || (home && `${home}/.local`);
  const isTidy = (entry: string, i: number): boolean =>
    /^(\/(?!\.\.?(\/|$))[^/]+)+$/.test(entry) && searchPath.indexOf(entry) === i;
  return (
    options.virtualEnvironment !== undefined ||
    host.platform === "win32" ||
    exists(`${libraryPath}/site-packages`) ||
    (!flags.no_user_site && (!userBase || exists(`${userBase}/lib/python3.15/site-packages`))) ||
    !searchPath.every((entry, i) => isTidy(entry, i) && host.files.kindOf(entry) !== "file") ||
    [...searchPath, libraryPath].some((folder) => CUSTOMISERS.some((name) => exists(`${folder}/${name}`)))
  );
}

export function runSite(): Resumable<void> {
  if (hasWorkForSite()) wait(importAbsolute("site"));
  else wait(withImportSystem(addToBuiltins));
}

function addToBuiltins(): Resumable<void> {
  const { builtins, sys } = currentInterpreter();
  sys.set("_site_was_skipped", true);
  const classes = wait(importAbsolute("_sitebuiltins"));
  for (const name of ["quit", "exit"])
    builtins.set(name, wait(callMethod(classes, "Quitter", [name, "Ctrl-D (i.e. EOF)"])));
  builtins.set("help", wait(callMethod(classes, "_Helper")));
  const texts = {
    copyright: sys.get("copyright")!,
    credits: "Thanks to all who made Python and its library. See www.python.org.",
    license: "See https://www.python.org/psf/license/",
  };
  // Their `__init__` would import `os`.
  for (const [name, text] of Object.entries(texts)) {
    const attributes = { name, data: text, lines: new PyList([]), filenames: new PyList([]) };
    const printer = new Instance((wait(getAttr(classes, "_Printer")) as PyType).rootShape);
    for (const [key, value] of Object.entries(attributes)) wait(setAttr(printer, `_Printer__${key}`, value));
    builtins.set(name, printer);
  }
}
