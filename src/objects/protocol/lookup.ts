/** Finding a name along a type's MRO, and keeping the caches of that true. */
import { PyDict, sharedDicts } from "../dict/dict.ts";
import { invalidateAll } from "../model/assumption.ts";
import { ABSENT, nativeTypes, objectType, type PyType, type Value } from "../model/object.ts";
import { TypeBuilder } from "../native/declare.ts";
import { Special, SPECIAL_NAMES } from "../model/special-names.ts";
import { current } from "../model/state.ts";

/** The type's own namespace. After writing to it, call `typeChanged`. */
export function typeDict(type: PyType): PyDict {
  const namespace = (type.namespace ??= new PyDict());
  const declarations = type.declarations;
  if (declarations !== null) {
    type.declarations = null;
    sharedDicts.add(namespace);
    const builder = new TypeBuilder(type, namespace);
    for (const declare of declarations) declare(builder);
    builder.finish();
  }
  return namespace;
}

export function lookup(type: PyType, name: string): Value | undefined {
  const cached = type.cache.get(name);
  return cached === undefined ? search(type, name) : cached === ABSENT ? undefined : cached;
}

/** `lookup`, for a special method by its number. */
export function special(type: PyType, which: Special): Value | undefined {
  const cached = (type.specials ??= SPECIAL_NAMES.map(() => undefined))[which];
  if (cached !== undefined) return cached === ABSENT ? undefined : cached;
  const found = lookup(type, SPECIAL_NAMES[which]);
  type.specials[which] = found === undefined ? ABSENT : found;
  return found;
}

function search(type: PyType, name: string): Value | undefined {
  let found: Value | undefined;
  for (let i = 0; i < type.mro.length && found === undefined; i++) found = typeDict(type.mro[i]).getByName(name);
  if (type.cache.size > 4096) type.cache.clear();
  type.cache.set(name, found === undefined ? ABSENT : found);
  return found;
}

/** Forgets what was derived from one name in the type's dict, or from everything (its MRO changed). */
export function typeChanged(type: PyType, name?: string): void {
  if (name === "__get__" || name === "__set__" || name === "__delete__") descriptorsChanged();
  forgetLookups(type, name);
}

/** Some object has become another kind of descriptor. Any class may hold it, and its caches say how it behaves. */
export function descriptorsChanged(): void {
  for (const native of [objectType, ...nativeTypes]) {
    for (const reference of native.subclasses) {
      const type = reference.deref();
      if (type?.owner === current.interpreter) forgetLookups(type, undefined);
    }
  }
}

export function hasDescriptorMethods(type: PyType): boolean {
  return [Special.Get, Special.Set, Special.Delete].some((which) => special(type, which) !== undefined);
}

function forgetLookups(type: PyType, name: string | undefined): void {
  type.version++;
  type.traits = 0;
  type.specials = null;
  type.finder = type.comparesByIdentity = null;
  if (name === undefined) type.cache.clear();
  else type.cache.delete(name);
  const dependents = type.dependents;
  if (dependents !== null) {
    for (const changed of name === undefined ? [...dependents.keys()] : [name]) {
      const assumptions = dependents.get(changed);
      dependents.delete(changed);
      if (assumptions) invalidateAll(assumptions);
    }
  }
  for (const reference of type.subclasses) {
    const subclass = reference.deref();
    if (subclass) forgetLookups(subclass, name);
  }
}

/** Whether `name` is found where `base` finds it: the type has not overridden it. */
export function inherits(type: PyType, base: PyType, name: string): boolean {
  return type === base || lookup(type, name) === lookup(base, name);
}

/** Instances have `object`'s equality and hash. */
export function comparesByIdentity(type: PyType): boolean {
  return (type.comparesByIdentity ??= inherits(type, objectType, "__eq__") && inherits(type, objectType, "__hash__"));
}
