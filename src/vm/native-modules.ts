/** Making modules, and loading the native ones. */
import { PyDict } from "../objects/dict/dict.ts";
import { importErrorType, newError, type PyException } from "../objects/model/errors.ts";
import { PyModule } from "../objects/model/values.ts";
import { ModuleBuilder, type NativeModule } from "../objects/native/declare.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { currentInterpreter } from "./interpreter.ts";
import { waitForPromise } from "./threads/blocking.ts";

interface Loaded {
  readonly default: NativeModule;
}

/** In the Node build, `import()` is replaced by a call that gives the module at once. */
export type ModuleLoaders = Record<string, () => Loaded | Promise<Loaded>>;

export function newModule(name: string, fill?: NativeModule): Resumable<PyModule> {
  const module = new PyModule(new PyDict());
  module.dict.set("__name__", name);
  for (const attribute of ["__doc__", "__package__", "__loader__", "__spec__"]) module.dict.set(attribute, null);
  wait(fill?.(new ModuleBuilder(name, module)));
  return module;
}

export function isNativeModule(name: string): boolean {
  return Object.hasOwn(currentInterpreter().options.nativeModules, name);
}

export function createNativeModule(name: string): Resumable {
  const loaded = currentInterpreter().options.nativeModules[name]();
  const failure = (): PyException => newError(importErrorType, `the download of module '${name}' failed`, { name });
  return newModule(name, (loaded instanceof Promise ? wait(waitForPromise(loaded, failure)) : loaded).default);
}
