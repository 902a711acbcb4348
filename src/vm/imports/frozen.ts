/** The modules that must run before there is an import system. Their code comes straight from the library's cache. */
import { PyCode } from "../../objects/code/code.ts";
import { systemError } from "../../objects/model/errors.ts";
import { currentInterpreter } from "../interpreter.ts";
import { CACHE_TAG, PYC_HEADER_SIZE } from "../marshal/format.ts";
import { MarshalReader } from "../marshal/read.ts";

/** By the names under which they are imported. */
export const FROZEN_MODULES: ReadonlyMap<string, string> = new Map([
  ["_frozen_importlib", "importlib._bootstrap"],
  ["_frozen_importlib_external", "importlib._bootstrap_external"],
  ["zipimport", "zipimport"],
]);

/** Where the compiled form of a module's source lies. */
export function cachePathOf(sourcePath: string): string {
  return sourcePath.replace(/([^/]*)\.py$/, `__pycache__/$1.${CACHE_TAG}.pyc`);
}

export function frozenCode(name: string): PyCode {
  const { host, libraryPath } = currentInterpreter();
  const path = cachePathOf(`${libraryPath}/${FROZEN_MODULES.get(name)!.replace(".", "/")}.py`);
  const data = host.files.readFile(path);
  const code = data && new MarshalReader(data, PYC_HEADER_SIZE).value();
  if (!(code instanceof PyCode)) throw systemError(`the standard library is incomplete: cannot read ${path}`);
  return code;
}
