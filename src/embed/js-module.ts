/** `js`: JavaScript's globals, for trusted code. */
import { attributeError } from "../objects/model/errors.ts";
import { fromJs } from "../objects/model/text.ts";
import { PyList } from "../objects/model/values.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { currentBridge } from "./bridge.ts";
import { callHost, javaScriptErrorType } from "./exceptions.ts";
import { wrap } from "./js-object.ts";
import { toLivePython } from "./to-python.ts";

/** `extras` are what the platform has for loading packages. */
export function fillJsModule(m: ModuleBuilder, extras: Record<string, unknown>): void {
  currentBridge().isTrusted = true;
  const globals = wrap(globalThis, undefined, true);
  m.doc("JavaScript's global object.");
  m.types(javaScriptErrorType);
  for (const [name, value] of Object.entries(extras)) m.value(name, toLivePython(value));
  m.function("__getattr__(name: name, /)", (name: string) => {
    const found = name.startsWith("__") ? undefined : globals.member(name);
    if (found === undefined) throw attributeError(`module 'js' has no attribute '${name}'`);
    return found;
  });
  m.function("__dir__()", () => {
    const names = callHost(() => Object.getOwnPropertyNames(globalThis)).map(fromJs);
    return new PyList([...new Set([...m.module.dict.keys(), ...names])]);
  });
}
