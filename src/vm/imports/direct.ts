/**
 * Importing a native or library module without running importlib, which costs more than most modules' own bodies.
 * It leaves what importlib would, and steps aside unless the outcome is certain: the finders are the original ones,
 * nothing earlier on the path has that name, and there is no other thread to need the module's lock.
 */
import { platformPath } from "../../host/path-text.ts";
import type { PyCode } from "../../objects/code/code.ts";
import { Instance } from "../../objects/model/instance.ts";
import type { PyObject, PyType, Value } from "../../objects/model/object.ts";
import { fromJs, textValue } from "../../objects/model/text.ts";
import { PyList, PyModule } from "../../objects/model/values.ts";
import { newNamespace } from "../../objects/namespace.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import { toPythonError } from "../../objects/model/errors.ts";
import { getAttr, setAttr, setOwnAttribute } from "../../objects/protocol/attribute.ts";
import { auditHooks } from "../../objects/protocol/audit.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { evaluate } from "../evaluate.ts";
import { currentInterpreter } from "../interpreter.ts";
import { createNativeModule, isNativeModule, newModule } from "../native-modules.ts";
import { currentScheduler } from "../threads/scheduler.ts";
import { BOOTSTRAP_MODULES, isFrozen, isFrozenPackage, libraryCode, renameFile } from "./frozen.ts";
import { beginImport } from "./late-locks.ts";
import { lazyImports } from "./lazy.ts";

/** How a module was found. */
interface Source {
  readonly loader: Value;
  readonly origin: string;
  /** For a module written in Python. */
  readonly path?: string;
  readonly code?: PyCode;
  readonly loaderState?: Value;
}

/** The second is that of wheels for CPython 3.15. Other processors name theirs in lib/importlib. */
export const EXTENSION_SUFFIXES = [".taipan-315.so", ".cpython-315-x86_64-linux-gnu.so", ".abi3.so", ".so"];
const SHADOWING_SUFFIXES = ["", ".py", ".pyc", ...EXTENSION_SUFFIXES];

function instanceOf(type: Value | undefined, attributes: Record<string, Value>): PyObject {
  const instance = new Instance((type as PyType).rootShape);
  for (const name in attributes) setOwnAttribute(instance, name, attributes[name]);
  return instance;
}

function isUndisturbed(): boolean {
  const { sys, modules, originalFinders, tracer, options } = currentInterpreter();
  const finders = sys.get("meta_path");
  const isOriginal = (finder: Value, i: number): boolean => finder === originalFinders[i];
  return (
    finders instanceof PyList &&
    finders.items.length === originalFinders.length &&
    finders.items.every(isOriginal) &&
    sys.get("modules") === modules &&
    tracer === null &&
    options.flags.optimize + options.flags.verbose === 0 &&
    currentScheduler().threads.length <= 1 &&
    auditHooks().length === 0
  );
}

/** Whether a search of these folders would come to `folder` without finding the name on the way. */
function leadsTo(path: Value | undefined, folder: string, name: string): boolean {
  const { files } = currentInterpreter().host;
  for (const item of path instanceof PyList ? path.items : []) {
    const entry = textValue(item);
    if (entry === folder) return true;
    if (entry === undefined || files.kindOf(entry || ".") !== "directory") return false;
    if (SHADOWING_SUFFIXES.some((suffix) => files.kindOf(`${entry || "."}/${name}${suffix}`))) return false;
  }
  return false;
}

function findFrozen(name: string): Source | undefined {
  const { importlib, libraryPath, host } = currentInterpreter();
  const origname = BOOTSTRAP_MODULES.get(name) ?? name;
  const path = platformPath(host.platform, `${libraryPath}/${origname.replace(".", "/")}.py`);
  const code = isFrozenPackage(name) ? undefined : libraryCode(path);
  if (code === undefined) return undefined;
  renameFile(code, code.filename, `<frozen ${origname}>`);
  const loaderState = newNamespace(PyDict.from(Object.entries({ filename: fromJs(path), origname })));
  return { loader: importlib!.get("FrozenImporter")!, origin: "frozen", path, code, loaderState };
}

function find(name: string, parent: PyModule | undefined): Resumable<Source | undefined> {
  const { importlib, libraryPath, sys, host } = currentInterpreter();
  if (isNativeModule(name)) return { loader: importlib!.get("BuiltinImporter")!, origin: "built-in" };
  if (isFrozen(name)) return findFrozen(name);
  const base = `${libraryPath}/${name.replaceAll(".", "/")}`;
  const slash = base.lastIndexOf("/");
  const path = platformPath(
    host.platform,
    host.files.kindOf(`${base}.py`) === "file" ? `${base}.py` : `${base}/__init__.py`,
  );
  const searched = parent === undefined ? sys.get("path") : parent.dict.get("__path__");
  const isFound = host.files.kindOf(path) === "file" && leadsTo(searched, path.slice(0, slash), base.slice(slash + 1));
  const code = isFound ? libraryCode(path) : undefined;
  if (code === undefined) return undefined;
  renameFile(code, code.filename, path);
  const loaderType = wait(getAttr(importlib!.get("_bootstrap_external")!, "SourceFileLoader"));
  return { loader: instanceOf(loaderType, { name, path: fromJs(path) }), origin: path, path, code };
}

/** Gives the module its spec and what follows from that. */
function describe(module: PyModule, name: string, { loader, origin, path, loaderState = null }: Source): PyObject {
  const isPackage = /[/\\]__init__\.py$/.test(path ?? "");
  const folders = isPackage ? new PyList([fromJs(path!.slice(0, -"/__init__.py".length))]) : null;
  const spec = instanceOf(currentInterpreter().importlib!.get("ModuleSpec"), {
    name,
    loader,
    origin: fromJs(origin),
    loader_state: loaderState,
    submodule_search_locations: folders,
    _uninitialized_submodules: new PyList([]),
    _set_fileattr: origin === path,
    _cached: null,
    _initializing: true,
  });
  const { dict } = module;
  dict.set("__loader__", loader);
  dict.set("__package__", isPackage ? name : name.slice(0, Math.max(0, name.lastIndexOf("."))));
  dict.set("__spec__", spec);
  if (folders !== null) dict.set("__path__", folders);
  if (path !== undefined) dict.set("__file__", fromJs(path));
  return spec;
}

function run(module: PyModule, name: string, source: Source, parent: PyModule | undefined): Resumable {
  const { modules } = currentInterpreter();
  const spec = describe(module, name, source);
  const child = name.slice(name.lastIndexOf(".") + 1);
  const pending =
    parent && (wait(getAttr(wait(getAttr(parent, "__spec__")), "_uninitialized_submodules")) as PyList).items;
  const end = (): Value | undefined => {
    setOwnAttribute(spec, "_initializing", false);
    pending?.pop();
    return modules.delete(name);
  };
  const unlock = beginImport(name);
  pending?.push(child);
  modules.set(name, module);
  try {
    if (source.code !== undefined) wait(evaluate(source.code, module.dict));
  } catch (thrown) {
    const error = toPythonError(thrown);
    end();
    wait(unlock());
    throw error;
  }
  // A module may have put another object in its place.
  const imported = end() ?? module;
  modules.set(name, imported);
  if (parent !== undefined) wait(setAttr(parent, child, imported));
  lazyImports().names.delete(name);
  wait(unlock());
  return imported;
}

/** Undefined if importlib must do it. */
export function importDirectly(name: string): Resumable<Value | undefined> {
  if (!/^\w+(\.\w+)*$/.test(name) || !isUndisturbed()) return undefined;
  const dot = name.lastIndexOf(".");
  const parent = dot < 0 ? undefined : currentInterpreter().modules.get(name.slice(0, dot));
  const isPackage = parent instanceof PyModule && parent.dict.has("__path__") && parent.dict.get("__spec__");
  if (dot >= 0 && !isPackage) return undefined;
  const source = wait(find(name, parent as PyModule | undefined));
  if (source === undefined) return undefined;
  const module = source.code === undefined ? wait(createNativeModule(name)) : wait(newModule(name));
  return run(module as PyModule, name, source, parent as PyModule | undefined);
}
