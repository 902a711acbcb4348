/**
 * Attributes and items, where a class's own Python code may answer: a property, a descriptor, `__getattr__`,
 * `__setattr__`, `__getitem__` or `__setitem__`. Unlike the ordinary protocols, all of these are resumable, so that
 * such code can wait for a promise.
 */
import { PyCallable } from "../model/callable.ts";
import { attributeErrorType, isError } from "../model/errors.ts";
import { objectType, PyObject, type PyType, typeOf, type Value } from "../model/object.ts";
import { Special } from "../model/special-names.ts";
import { propertyType, type PyProperty } from "../native/descriptors.ts";
import {
  bindDescriptor,
  genericSetAttr,
  getAttr,
  hasGenericSetAttr,
  missingAttribute,
  overridesInstance,
  ownAttribute,
  withAttributeAsked,
} from "./attribute.ts";
import { invoke, invoke1, invokeBound } from "./call.ts";
import { getItem, setItem } from "./items.ts";
import { inherits, lookup, special } from "./lookup.ts";
import { type Outcome, Unwind } from "./suspension.ts";

function invokeGetter(attribute: Value, object: Value, owner: PyType): Value {
  if (!(attribute instanceof PyObject)) return attribute;
  const { type } = attribute.shape;
  if (type === propertyType && (attribute as PyProperty).getter !== null)
    return invoke1((attribute as PyProperty).getter, object);
  const get = type.isHeap ? special(type, Special.Get) : undefined;
  return get === undefined ? bindDescriptor(attribute, object, owner) : invoke(get, [attribute, object, owner]);
}

/** `failure` is what the ordinary lookup threw, or undefined if it found nothing. */
function invokeFallback(object: Value, name: string, failure: unknown): Value {
  if (failure !== undefined && !isError(failure, attributeErrorType)) throw failure;
  const hook = lookup(typeOf(object), "__getattr__");
  if (hook === undefined) throw failure ? withAttributeAsked(failure, object, name) : missingAttribute(object, name);
  try {
    return hook instanceof PyCallable && hook.bindsSelf
      ? hook.invoke2(object, name)
      : invokeBound(hook, object, [name]);
  } catch (thrown) {
    throw recovering(withAttributeAsked(thrown, object, name), object, name, raiseAsked);
  }
}

function raiseAsked(object: Value, name: string, error: unknown): never {
  throw withAttributeAsked(error, object, name);
}

/** For a `catch`: if the call was set aside and raises later, `recover` takes over. */
function recovering(thrown: unknown, object: Value, name: string, recover: typeof invokeFallback): unknown {
  if (thrown instanceof Unwind)
    thrown.continuations.push((late, error) => (error === null ? late : recover(object, name, error)));
  return thrown;
}

export function invokeGetAttr(object: Value, name: string): Value {
  const type = typeOf(object);
  if (!type.isHeap || !inherits(type, objectType, "__getattribute__")) return getAttr(object, name);
  const attribute = lookup(type, name);
  let found: Outcome;
  try {
    if (attribute === undefined || !overridesInstance(attribute)) found = ownAttribute(object, name);
    if (found === undefined && attribute !== undefined) found = invokeGetter(attribute, object, type);
  } catch (thrown) {
    return invokeFallback(object, name, recovering(thrown, object, name, invokeFallback));
  }
  return found === undefined ? invokeFallback(object, name, undefined) : found;
}

/** The caller ignores the outcome. */
export function invokeSetAttr(object: Value, name: string, value: Value): void {
  const type = typeOf(object);
  if (!hasGenericSetAttr(type)) return void invokeBound(lookup(type, "__setattr__") as Value, object, [name, value]);
  const attribute = lookup(type, name);
  const kind = attribute instanceof PyObject ? attribute.shape.type : undefined;
  const setter = kind === propertyType ? (attribute as PyProperty).setter : null;
  const set = kind?.isHeap ? special(kind, Special.Set) : undefined;
  if (setter !== null) invoke(setter, [object, value]);
  else if (set !== undefined) invokeBound(set, attribute as Value, [object, value]);
  else genericSetAttr(object, name, value);
}

function classMethodOf(container: Value, name: Special): PyCallable | undefined {
  const type = typeOf(container);
  const method = type.isHeap ? special(type, name) : undefined;
  return method instanceof PyCallable && method.bindsSelf ? method : undefined;
}

export function invokeGetItem(container: Value, key: Value): Value {
  const method = classMethodOf(container, Special.GetItem);
  return method === undefined ? getItem(container, key) : method.invoke2(container, key);
}

/** The caller ignores the outcome. */
export function invokeSetItem(container: Value, key: Value, value: Value): void {
  const method = classMethodOf(container, Special.SetItem);
  if (method === undefined) setItem(container, key, value);
  else method.invoke3(container, key, value);
}
