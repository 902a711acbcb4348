/** The first entry of `sys.path_hooks`. It stands in for `zipimporter`, so that start-up need not import `zipimport`. */
import { importErrorType, newError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { textValue } from "../../objects/model/text.ts";
import type { PyList } from "../../objects/model/values.ts";
import { PyBuiltin } from "../../objects/native/builtin.ts";
import { getAttr } from "../../objects/protocol/attribute.ts";
import { call } from "../../objects/protocol/call.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { importAbsolute } from "./import.ts";

/** Whether the path is a file, or goes on through one. */
function mayBeInArchive(path: string): boolean {
  for (let rest = path; rest !== ""; rest = rest.slice(0, Math.max(0, rest.lastIndexOf("/"), rest.lastIndexOf("\\")))) {
    const kind = current.interpreter.host.files.kindOf(rest);
    if (kind !== undefined) return kind === "file";
  }
  return false;
}

function zipImporterFor(path: Value): Resumable {
  const text = textValue(path);
  if (text !== undefined && !mayBeInArchive(text)) throw newError(importErrorType, "not a Zip file", { path });
  const module = wait(importAbsolute("zipimport"));
  return call(wait(getAttr(module, "zipimporter")), [path]);
}

export function installZipHook(): void {
  const hooks = current.interpreter.sys.get("path_hooks") as PyList;
  hooks.items.unshift(new PyBuiltin("zipimporter(path, /)", zipImporterFor, "function", null, undefined));
}
