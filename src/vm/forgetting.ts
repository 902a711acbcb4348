/**
 * For `gc.collect()`: caches and compiled code let go of what the program may have dropped. What is *anchored* can be
 * found by its name from `sys.modules`, so holding it changes nothing, and code that holds only that stays compiled.
 */
import { PyDict } from "../objects/dict/dict.ts";
import { PyType, Shape, type Value } from "../objects/model/object.ts";
import { PyModule } from "../objects/model/values.ts";
import { AttributeSite, forgetSharedAccesses } from "./attribute-cache.ts";
import { SuperSite } from "./feedback.ts";
import { PyFunction } from "./function.ts";
import { currentInterpreter } from "./interpreter.ts";
import { preparedRoutines, Routine } from "./routine.ts";

function namespaceOf(value: Value | undefined): PyDict | null | undefined {
  return value instanceof PyModule ? value.dict : value instanceof PyType ? value.namespace : undefined;
}

function findByName(module: Value | undefined, qualname: string): Value | undefined {
  let found = typeof module === "string" ? currentInterpreter().modules.get(module) : undefined;
  for (const name of qualname.split(".")) found = namespaceOf(found)?.getByName(name);
  return found;
}

function isModuleNamespace(globals: PyDict): boolean {
  const name = globals.getByName("__name__");
  return typeof name === "string" && namespaceOf(currentInterpreter().modules.get(name)) === globals;
}

/** For anything that a cache or compiled code holds. Other constants come from cells, and a change invalidates those. */
export function isAnchored(held: unknown): boolean {
  if (held instanceof Shape) return isAnchored(held.type);
  if (held instanceof PyType)
    return !held.isHeap || findByName(held.namespace?.get("__module__"), held.qualname) === held;
  if (held instanceof PyModule) return isModuleNamespace(held.dict);
  if (held instanceof Routine) return isModuleNamespace(held.globals);
  if (held instanceof SuperSite) return held.types.every(isAnchored);
  if (held instanceof AttributeSite)
    return held.accesses.every(({ shape, owner }) => isAnchored(shape) && isAnchored(owner));
  if (!(held instanceof PyFunction)) return true;
  // A method may be wrapped in its class, as a property's getter is.
  const found = findByName(held.module, held.code.qualname);
  return isAnchored(held.routine) && (found === held || (found !== undefined && !(found instanceof PyFunction)));
}

export function forgetWhatMayBeDropped(): void {
  const { jit, host } = currentInterpreter().options;
  if (jit?.discardUnless(isAnchored)) host.finishOptimising?.();
  forgetSharedAccesses();
  for (const routine of preparedRoutines()) {
    const { code, sites, feedback } = routine;
    if (code.routine === routine && !isAnchored(routine)) code.routine = null;
    if (routine.history === null && jit !== null) routine.heat = Math.min(routine.heat, -jit.threshold);
    for (let pc = 0; pc < sites.length; pc++) {
      if (routine.history !== null && isAnchored(sites[pc])) continue;
      sites[pc] = undefined;
      feedback[pc] = 0;
    }
  }
}
