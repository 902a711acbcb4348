/** Reading, writing and deleting attributes. Names are JavaScript strings. */
import { PyDict } from "../dict/dict.ts";
import { PyDataDescriptor, PyDescriptor } from "../model/callable.ts";
import { attributeError, attributeErrorType, isError, newError, type PyException } from "../model/errors.ts";
import { Instance, readField, writeField } from "../model/instance.ts";
import { type AttributeFinder, PyObject, PyType, type Shape, typeName, typeOf, type Value } from "../model/object.ts";
import { fromJs, textValue } from "../model/text.ts";
import { PyList, PyModule } from "../model/values.ts";
import { isInitializing, originOf, renamingAdvice } from "../module-shadowing.ts";
import { PyBuiltin } from "../native/builtin.ts";
import { call, callSpecial, trySpecial } from "./call.ts";
import { lookup, special } from "./lookup.ts";
import { Special } from "../model/special-names.ts";
import { barrier, type Resumable, wait } from "./suspension.ts";

/** Past these, an instance is being used as a table, and a dict suits it better than a shape. */
const MOST_FIELDS = 96;
const MOST_TRANSITIONS = 48;

export function bindDescriptor(attribute: Value, instance: Value | undefined, owner: PyType): Resumable {
  if (!(attribute instanceof PyObject)) return attribute;
  const type = attribute.shape.type;
  if (attribute instanceof PyDescriptor && !type.isHeap) return attribute.get(instance, owner);
  const get = special(type, Special.Get);
  return get === undefined ? attribute : call(get, [attribute, instance ?? null, owner]);
}

/** It decides what setting and deleting the attribute do. */
export function isDataDescriptor(attribute: Value): boolean {
  if (!(attribute instanceof PyObject)) return false;
  if (attribute instanceof PyDataDescriptor) return true;
  const type = attribute.shape.type;
  if (attribute instanceof PyDescriptor && !type.isHeap) return false;
  return special(type, Special.Set) !== undefined || special(type, Special.Delete) !== undefined;
}

/** Reading the attribute goes to it even when the instance has an attribute of that name. */
export function overridesInstance(attribute: Value): boolean {
  return isDataDescriptor(attribute) && special(typeOf(attribute), Special.Get) !== undefined;
}

export function ownAttribute(object: Value, name: string): Value | undefined {
  if (!(object instanceof PyObject)) return undefined;
  if (object.shape.usesDict) return object.dict?.getByName(name);
  const field = object.shape.layout().get(name);
  return field === undefined ? undefined : readField(object as Instance, field);
}

/** `object.__dict__`. An Instance keeps its attributes there from now on. */
export function instanceDict(object: PyObject): PyDict {
  const shape = object.shape;
  if (shape.usesDict) return (object.dict ??= new PyDict());
  const entries = shape.blankEntries().slice();
  for (let at = 1, field = shape.size - (entries.length >> 1); at < entries.length; at += 2, field++) {
    entries[at] = readField(object as Instance, field) as Value;
    writeField(object as Instance, field, undefined);
  }
  object.shape = shape.type.dictShape;
  return (object.dict = PyDict.withDistinctNames(entries));
}

/** `object.__getattribute__`, giving undefined for a missing attribute. */
export function genericFindAttr(object: Value, name: string): Resumable<Value | undefined> {
  const type = typeOf(object);
  const attribute = lookup(type, name);
  if (attribute !== undefined && overridesInstance(attribute)) return bindDescriptor(attribute, object, type);
  const own = ownAttribute(object, name);
  return own !== undefined || attribute === undefined ? own : bindDescriptor(attribute, object, type);
}

/** `type.__getattribute__`, giving undefined for a missing attribute. */
export function typeFindAttr(type: PyType, name: string): Resumable<Value | undefined> {
  const metatype = type.shape.type;
  const meta = lookup(metatype, name);
  if (meta !== undefined && overridesInstance(meta)) return bindDescriptor(meta, type, metatype);
  const attribute = lookup(type, name);
  if (attribute !== undefined) return bindDescriptor(attribute, undefined, type);
  return meta === undefined ? undefined : bindDescriptor(meta, type, metatype);
}

/** How instances find attributes: `__getattribute__`, and then `__getattr__` if the type has it. */
export function finderOf(type: PyType): (self: Value, name: string) => Resumable<Value | undefined> {
  return (type.finder ??= makeFinder(type)) as (self: Value, name: string) => Resumable<Value | undefined>;
}

function makeFinder(type: PyType): AttributeFinder {
  const method = lookup(type, "__getattribute__") as Value;
  const native = method instanceof PyBuiltin && type.mro.includes(method.owner!) ? method.finder : null;
  const first = native ?? ((self: Value, name: string) => callSpecial(method, self, fromJs(name)));
  const fallback = lookup(type, "__getattr__");
  if (fallback === undefined) return first;
  return (self, name) => {
    try {
      const found = wait(first(self, name));
      if (found !== undefined) return found;
    } catch (error) {
      if (!isError(error, attributeErrorType)) throw error;
    }
    return callSpecial(fallback, self, fromJs(name));
  };
}

export function missingAttribute(object: Value, name: string): PyException {
  let message = `'${typeName(object)}' object has no attribute '${name}'`;
  if (object instanceof PyType) message = `type object '${object.fullName}' has no attribute '${name}'`;
  else if (object instanceof PyModule) message = missingFromModule(object, name);
  return newError(attributeErrorType, message, { name: fromJs(name), obj: object });
}

function missingFromModule(module: PyModule, name: string): string {
  const moduleName = textValue(module.dict.get("__name__"));
  if (moduleName === undefined) return `module has no attribute '${name}'`;
  const spec = module.dict.get("__spec__") ?? null;
  const plain = `module '${moduleName}' has no attribute '${name}'`;
  const advice = renamingAdvice(moduleName, spec);
  if (advice !== undefined) return plain + advice;
  if (!isInitializing(spec)) {
    const loading = barrier(() => findAttr(spec, "_uninitialized_submodules"));
    if (!(loading instanceof PyList && loading.items.includes(name))) return plain;
    return `cannot access submodule '${name}' of module '${moduleName}' (most likely due to a circular import)`;
  }
  const origin = originOf(spec);
  const from = origin === undefined ? "" : ` from '${origin}'`;
  return `partially initialized module '${moduleName}'${from} has no attribute '${name}' (most likely due to a circular import)`;
}

/** Suggestions in tracebacks need an AttributeError to say what was asked of whom. */
export function withAttributeAsked(thrown: unknown, object: Value, name: string): unknown {
  if (isError(thrown, attributeErrorType) && thrown.fields?.name == null && thrown.fields?.obj == null)
    thrown.fields = { ...thrown.fields, name: fromJs(name), obj: object };
  return thrown;
}

export function getAttr(object: Value, name: string): Resumable {
  let found: Value | undefined;
  try {
    found = wait(finderOf(typeOf(object))(object, name));
  } catch (error) {
    throw withAttributeAsked(error, object, name);
  }
  if (found === undefined) throw missingAttribute(object, name);
  return found;
}

/** `getattr` with undefined in place of AttributeError. */
export function findAttr(object: Value, name: string): Resumable<Value | undefined> {
  try {
    return wait(finderOf(typeOf(object))(object, name));
  } catch (error) {
    if (isError(error, attributeErrorType)) return undefined;
    throw error;
  }
}

/** Deletes when `value` is undefined. */
export function setDescriptor(descriptor: Value, object: Value, value: Value | undefined): Resumable<void> {
  if (descriptor instanceof PyDataDescriptor && !descriptor.shape.type.isHeap) return descriptor.set(object, value);
  const name = value === undefined ? "__delete__" : "__set__";
  if (wait(trySpecial(descriptor, name, object, value)) === undefined) throw attributeError(name);
}

/** `object.__setattr__`, and `object.__delattr__` when `value` is undefined. */
export function genericSetAttr(object: Value, name: string, value: Value | undefined): Resumable<void> {
  const type = typeOf(object);
  const attribute = lookup(type, name);
  if (attribute !== undefined && isDataDescriptor(attribute)) return setDescriptor(attribute, object, value);
  if (!type.hasDict || !(object instanceof PyObject)) {
    const subject = `'${type.fullName}' object`;
    if (attribute !== undefined) throw attributeError(`${subject} attribute '${name}' is read-only`);
    const hint =
      (lookup(type, "__setattr__") as PyBuiltin).owner?.base === null
        ? " and no __dict__ for setting new attributes"
        : "";
    throw newError(attributeErrorType, `${subject} has no attribute '${name}'${hint}`, { name, obj: object });
  }
  if (value !== undefined) setOwnAttribute(object, name, value);
  else if (instanceDict(object).delete(fromJs(name)) === undefined) {
    throw newError(attributeErrorType, `'${type.fullName}' object has no attribute '${name}'`, { name, obj: object });
  }
}

/** A shape's names become keys as they are, so one with a surrogate goes straight to a dict. */
function mayAdd(shape: Shape, name: string): boolean {
  return shape.size < MOST_FIELDS && (shape.transitions?.size ?? 0) < MOST_TRANSITIONS && fromJs(name) === name;
}

export function setOwnAttribute(object: PyObject, name: string, value: Value): void {
  const shape = object.shape;
  if (!shape.usesDict) {
    const known = shape.transitions?.get(name);
    const field = known === undefined ? shape.layout().get(name) : undefined;
    if (field !== undefined) return writeField(object as Instance, field, value);
    if (known !== undefined || mayAdd(shape, name)) {
      object.shape = known ?? shape.adding(name);
      return writeField(object as Instance, shape.size, value);
    }
  }
  instanceDict(object).set(fromJs(name), value);
}

/** Whether setting attributes on instances is `object`'s. */
export function hasGenericSetAttr(type: PyType): boolean {
  const method = lookup(type, "__setattr__");
  return method instanceof PyBuiltin && method.owner?.base === null && method.name === "__setattr__";
}

export function setAttr(object: Value, name: string, value: Value): Resumable<void> {
  if (hasGenericSetAttr(typeOf(object))) wait(genericSetAttr(object, name, value));
  else wait(trySpecial(object, "__setattr__", fromJs(name), value));
}

export function deleteAttr(object: Value, name: string): Resumable<void> {
  wait(trySpecial(object, "__delattr__", fromJs(name)));
}
