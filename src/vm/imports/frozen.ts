/**
 * Frozen modules: their code comes straight from the library's cache, with no search of `sys.path`.
 * They are the ones that CPython freezes, so a script's neighbour named `stat.py` breaks no more here than there.
 */
import { PyCode } from "../../objects/code/code.ts";
import { systemError } from "../../objects/model/errors.ts";
import { currentInterpreter } from "../interpreter.ts";
import { PYC_HEADER_SIZE, UNCHECKED_HASH } from "../marshal/format.ts";
import { MarshalReader } from "../marshal/read.ts";
import { waitForPromise } from "../threads/blocking.ts";
import { perInterpreter } from "../../objects/model/state.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";

/** What must run before there is an import system, by the names under which it is imported. */
export const BOOTSTRAP_MODULES: ReadonlyMap<string, string> = new Map([
  ["_frozen_importlib", "importlib._bootstrap"],
  ["_frozen_importlib_external", "importlib._bootstrap_external"],
  ["zipimport", "zipimport"],
]);

/** Those that `-X frozen_modules=off` leaves to the ordinary search. */
export const OPTIONAL_FROZEN_MODULES: readonly string[] = (
  "abc codecs encodings encodings.aliases encodings.utf_8 io _collections_abc _sitebuiltins genericpath ntpath " +
  "posixpath os site stat linecache importlib.util importlib.machinery runpy __hello__ __phello__ __phello__.spam"
).split(" ");

/** Which of the optional ones are frozen now. */
export const optionalFrozen = perInterpreter(() => ({ names: defaultFrozenNames() }));

export function defaultFrozenNames(): readonly string[] {
  return currentInterpreter().tuning.freezesModules ? OPTIONAL_FROZEN_MODULES : [];
}

export function isFrozen(name: string): boolean {
  return BOOTSTRAP_MODULES.has(name) || optionalFrozen().names.includes(name);
}

export function isFrozenPackage(name: string): boolean {
  return name === "encodings" || name === "__phello__";
}

/** Where the compiled form of a library module lies. People delete whatever is named `__pycache__` or `*.pyc`. */
export function cachePathOf(sourcePath: string): string {
  return sourcePath.replace(/([^/\\]*)\.py$/, "__code__/$1.code");
}

export function renameFile(code: PyCode, from: string, to: string): void {
  if (code.filename !== from || from === to) return;
  code.filename = to;
  if (!code.isLoaded) return;
  for (const constant of code.consts) if (constant instanceof PyCode) renameFile(constant, from, to);
}

/** The compiled form of a library file; undefined if it cannot be read now, or is not one that the build made. */
export function libraryCode(sourcePath: string): PyCode | undefined {
  const data = currentInterpreter().host.files.readFile(cachePathOf(sourcePath));
  return data?.[4] === UNCHECKED_HASH ? (new MarshalReader(data, PYC_HEADER_SIZE).value() as PyCode) : undefined;
}

export function frozenCode(name: string): Resumable<PyCode> {
  const module = BOOTSTRAP_MODULES.get(name) ?? name;
  const path = `${currentInterpreter().libraryPath}/${module.replace(".", "/")}${isFrozenPackage(name) ? "/__init__" : ""}.py`;
  const download = currentInterpreter().host.files.whenReadable?.(cachePathOf(path));
  if (download !== undefined) wait(waitForPromise(download));
  const code = libraryCode(path);
  if (code === undefined) throw systemError(`the standard library is incomplete: cannot read ${cachePathOf(path)}`);
  renameFile(code, code.filename, `<frozen ${module}>`);
  return code;
}
