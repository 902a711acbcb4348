/** Importing an extension module: what `_imp.create_dynamic` and `_imp.exec_dynamic` do. */
import { encodeText } from "../objects/codecs/codecs.ts";
import type { PyDict } from "../objects/dict/dict.ts";
import { systemError, typeError, valueError } from "../objects/model/errors.ts";
import { typeName, type Value } from "../objects/model/object.ts";
import { current } from "../objects/model/state.ts";
import { fromJs, textValue, toJs } from "../objects/model/text.ts";
import { PyModule, PyTuple } from "../objects/model/values.ts";
import { barrier, type Resumable } from "../objects/protocol/suspension.ts";
import { audit, getAttr } from "../objects/protocol/plain.ts";
import { currentInterpreter, type ExtensionLoader } from "../vm/interpreter.ts";
import { Callback, callRaw, enter, importError, leave, Returns } from "./calls.ts";
import { type Needs, readNeeds } from "./elf.ts";
import { isStable } from "./generate.ts";
import { loadLayer } from "./layer.ts";
import { takeValue } from "./links.ts";
import { allocateText, findSymbol, free, lengthOfString, readStr, readWord, WORD } from "./memory.ts";
import {
  checkStep,
  createMultiPhase,
  Definition,
  DefinitionObject,
  execute,
  loading,
  ModuleLink,
  modulesByDefinition,
  namedModule,
  refuseSubinterpreter,
} from "./modules.ts";
import { type Address, callNative, native } from "./native.ts";
import { lock } from "./threads.ts";

/** The namespaces of modules that can be initialised only once, by name and path. */
const singletons = new Map<string, PyDict>();

/**
 * A file that is named for another version of CPython may have been built on the Limited API all the same. It is
 * refused, before anything is compiled or loaded, if what it asks for shows otherwise.
 */
function faultOf(path: string, { symbols, isTruncated }: Needs): string | undefined {
  if (isTruncated) return "file too short";
  const version = /\.cpython-([^/.-]+)[^/.]*\.so$/.exec(path)?.[1];
  if (version === undefined || version === "315") return undefined;
  const prefix = `built for another version of CPython (${version}), and not on the stable ABI`;
  const outside = symbols.find((symbol) => /^_?Py/.test(symbol) && !isStable(symbol));
  if (outside !== undefined) return `${prefix}: it needs ${outside}`;
  if (symbols.includes("PyType_Ready")) return `${prefix}: it has static types`;
  if (!/^\d+$/.test(version)) return prefix;
  const fillsByMacro = symbols.includes("PyTuple_New") && !symbols.includes("PyTuple_SetItem");
  return fillsByMacro ? `${prefix}: it reaches into tuples` : undefined;
}

function openLibrary(name: string, path: string, { usesCppLibrary }: Needs): Address {
  const text = allocateText(path.includes("/") ? path : `./${path}`);
  // Node has taken `std::cout` over, so a library that looked in libstdc++ first would find one never set up.
  const [library] = callRaw(native.addon.openLibrary, text, Number(!usesCppLibrary));
  const message = library === 0 ? callNative(native.addon.libraryError) : 0;
  const reason = message === 0 ? "" : toJs(readStr(message, lengthOfString(message), "surrogateescape"));
  free(text);
  if (library !== 0) return library;
  const advice = /undefined symbol: _?Py/.test(reason) ? " (Taipan does not provide it)" : "";
  throw importError(reason + advice, { name: fromJs(name), path: fromJs(path) });
}

/** The two functions that a module may export. A name that is not ASCII is written in Punycode. */
function entryNames(name: string): [hook: string, init: string] {
  const last = name.slice(name.lastIndexOf(".") + 1);
  const isAscii = [...last].every((character) => character < "\x80");
  const encoded = isAscii ? last : String.fromCharCode(...barrier(() => encodeText(fromJs(last), "punycode")));
  const suffix = `${isAscii ? "" : "U"}_${encoded.replaceAll("-", "_")}`;
  return [`PyModExport${suffix}`, `PyInit${suffix}`];
}

function runInit(init: Address, name: string, shortName: string): Value {
  const outerName = loading.name;
  loading.name = name;
  const [result, , error] = callRaw(init);
  loading.name = outerName;
  if (result === 0) throw error ?? systemError(`initialization of ${shortName} failed without raising an exception`);
  checkStep(false, error, `initialization of ${shortName}`);
  if (readWord(result + WORD) === 0) throw systemError(`init function of ${shortName} returned uninitialized object`);
  return takeValue(result);
}

function finishSinglePhase(module: Value, name: string, path: string, shortName: string): Value {
  const resident = module instanceof PyModule ? ModuleLink.for(module) : null;
  if (!resident?.definition) throw systemError(`initialization of ${shortName} did not return an extension module`);
  const { dict } = module as PyModule;
  resident.isExecuted = true;
  if (path !== "") dict.set("__file__", fromJs(path));
  modulesByDefinition.set(resident.definition.address, module as PyModule);
  if (resident.definition.get("state_size") < 0) singletons.set(`${name}\0${path}`, dict.copy());
  current.interpreter.modules.set(fromJs(name), module);
  return module;
}

function create(spec: Value, name: string, path: string, needs: Needs): Value {
  const namespace = singletons.get(`${name}\0${path}`);
  if (namespace !== undefined) {
    const module = namedModule(fromJs(name));
    module.dict.merge(namespace);
    return module;
  }
  const library = openLibrary(name, path, needs);
  const [hookName, initName] = entryNames(name);
  const [hook, init] = [findSymbol(hookName, library), findSymbol(initName, library)];
  if (hook !== 0) {
    const [slots, , error] = callRaw(hook);
    checkStep(slots === 0, error, `module export hook for module '${name}'`);
    const definition = new Definition(0, name, slots);
    definition.defaultToken(slots);
    return createMultiPhase(definition, spec);
  }
  if (init === 0) {
    const message = `dynamic module does not define module export function (${hookName} or ${initName})`;
    throw importError(message, { name: fromJs(name), path: fromJs(path) });
  }
  const shortName = initName.slice(initName.indexOf("_") + 1);
  return initialize(init, spec, name, path, shortName);
}

/** For a module that is part of a program that embeds Taipan. */
export function createFromInit(spec: Value, name: string, init: Address): Value {
  const outer = enter();
  try {
    return initialize(init, spec, name, "", name);
  } finally {
    leave(outer);
  }
}

function initialize(init: Address, spec: Value, name: string, path: string, shortName: string): Value {
  const made = runInit(init, name, shortName);
  if (made instanceof DefinitionObject) return createMultiPhase(new Definition(made.address, name), spec);
  refuseSubinterpreter(name);
  return finishSinglePhase(made, name, path, shortName);
}

function textIn(spec: Value, attribute: string, role: string): string {
  const value = getAttr(spec, attribute);
  const text = textValue(value);
  if (text === undefined) throw typeError(`module ${role} must be a string, not ${typeName(value)}`);
  if (text.includes("\0")) throw valueError("embedded null character");
  return text;
}

export interface LoaderOptions {
  interpreterId: number;
  /** Ends the process with what the main thread has returned. */
  exit?: (status: Value) => void;
  /** Taipan's installation, and where a file really is, if Python sees other paths than the system's. */
  prefix?: string;
  realPath?: (path: string) => string | undefined;
}

/** The layer's state is this JavaScript realm's, so only one interpreter in it can have that. */
const realm = { owner: null as object | null };

export function claimLayer({ interpreterId, exit, prefix }: LoaderOptions): void {
  if ((realm.owner ??= current.interpreter) !== current.interpreter)
    throw importError(
      "another interpreter in this process has loaded C extensions: give this one the option 'isolated'",
    );
  loading.interpreterId = interpreterId;
  lock.exit = (main) => exit?.((main.computation.result ?? 1) as Value);
  loadLayer(interpreterId, prefix ?? currentInterpreter().options.prefix);
}

const isLoaded = (): boolean => realm.owner === current.interpreter && native.addon !== null;

export function extensionLoader(options: LoaderOptions): ExtensionLoader {
  const { realPath = (path) => path } = options;
  return {
    create(spec: Value): Resumable {
      const [name, path] = [textIn(spec, "name", "name"), textIn(spec, "origin", "filename")];
      audit("import", fromJs(name), fromJs(path), null, null, null);
      const refusal = (reason: string): unknown =>
        importError(`${path}: ${reason}`, { name: fromJs(name), path: fromJs(path) });
      const file = realPath(path);
      if (file === undefined) throw refusal("a C extension must be in one of the folders of 'mounts'");
      const needs = readNeeds(file);
      const fault = faultOf(path, needs);
      if (fault !== undefined) throw refusal(fault);
      claimLayer(options);
      const outer = enter();
      try {
        return create(spec, name, file, needs);
      } finally {
        leave(outer);
      }
    },

    isLoaded,

    call(address: Address, returnsObject: boolean, args: Value[]): Value {
      const objects = args.reduce((bits: number, given, i) => (given instanceof PyTuple ? bits | (1 << i) : bits), 0);
      const target = new Callback(
        address,
        objects,
        returnsObject ? Returns.Object : Returns.Long,
        () => "a function of the API",
      );
      return target.call(...args.map((given) => (given instanceof PyTuple ? given.items[0] : given)))!;
    },

    execute(module: Value): void {
      const resident = module instanceof PyModule && isLoaded() ? ModuleLink.for(module) : null;
      if (resident?.definition && !resident.isExecuted) execute(module as PyModule, resident.definition);
    },
  };
}
