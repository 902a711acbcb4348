/** Calling. */
import { PyDict } from "../dict/dict.ts";
import { needsFinalizer, withFinalizer } from "../lifetime/finalizers.ts";
import { PyCallable } from "../model/callable.ts";
import { typeError } from "../model/errors.ts";
import {
  isSubtype,
  type KeywordNames,
  objectType,
  type PyObject,
  PyType,
  typeName,
  typeOf,
  typeType,
  type Value,
} from "../model/object.ts";
import { current } from "../model/state.ts";
import { fromJs, textValue } from "../model/text.ts";
import { PyBuiltin } from "../native/builtin.ts";
import { bindDescriptor, getAttr } from "./attribute.ts";
import { lookup, special } from "./lookup.ts";
import { type Resumable, wait } from "./suspension.ts";
import { hasTrait, Trait } from "./traits.ts";
import { Instance } from "../model/instance.ts";
import { Special } from "../model/special-names.ts";

const NO_ARGUMENTS: readonly Value[] = [];

export function prepend(first: Value, rest: readonly Value[]): Value[] {
  // A literal is allocated at its size, where an array that is pushed to takes room for seventeen.
  if (rest.length <= 2)
    return rest.length === 0 ? [first] : rest.length === 1 ? [first, rest[0]] : [first, rest[0], rest[1]];
  if (rest.length === 3) return [first, rest[0], rest[1], rest[2]];
  if (rest.length === 4) return [first, rest[0], rest[1], rest[2], rest[3]];
  const all = [first];
  for (let i = 0; i < rest.length; i++) all.push(rest[i]);
  return all;
}

export function call(callee: Value, args: readonly Value[] = NO_ARGUMENTS, names?: KeywordNames): Resumable {
  if (callee instanceof PyCallable) return callee.invoke(args, names);
  const type = typeOf(callee);
  if (callee instanceof PyType && hasTrait(type, Trait.PlainMetaclass)) return construct(callee, args, names);
  const method = special(type, Special.Call);
  if (method === undefined) throw typeError(`'${type.fullName}' object is not callable`);
  return callBound(method, callee, args, names);
}

/** `call(callee, [a])` without the list. */
export function call1(callee: Value, a: Value): Resumable {
  return callee instanceof PyCallable ? callee.invoke1(a) : call(callee, [a]);
}

/** Calls what `lookup` found in the type of `self`. */
export function callBound(method: Value, self: Value, args: readonly Value[], names?: KeywordNames): Resumable {
  if (method instanceof PyCallable && method.bindsSelf) return method.invoke(prepend(self, args), names);
  return bindAndCall(method, self, args, names);
}

function bindAndCall(method: Value, self: Value, args: readonly Value[], names: KeywordNames): Resumable {
  return call(wait(bindDescriptor(method, self, typeOf(self))), args, names);
}

export function callWithDict(callee: Value, args: readonly Value[], keywords: PyDict | null): Resumable {
  if (keywords === null || keywords.size === 0) return call(callee, args);
  const all = args.slice();
  const names: string[] = [];
  keywords.forEach((key, value) => {
    const name = textValue(key);
    if (name === undefined) throw typeError("keywords must be strings");
    names.push(name);
    all.push(value);
  });
  return call(callee, all, names);
}

/** The keyword arguments of a call as a dict, or null if it has none. */
export function keywordDict(args: readonly Value[], names: KeywordNames): PyDict | null {
  if (names === undefined) return null;
  const offset = args.length - names.length;
  return PyDict.from(names.map((name, i) => [fromJs(name), args[offset + i]]));
}

/** `type.__call__`. @unwinds */
export function construct(type: PyType, args: readonly Value[], names: KeywordNames): Resumable {
  if (type === typeType && args.length === 1 && names === undefined) return typeOf(args[0]);
  // It declines without waiting, so what it gives on resuming is the instance.
  const direct = names === undefined ? type.constructDirectly?.(args) : undefined;
  if (direct !== undefined) return direct;
  if (hasTrait(type, Trait.PlainClass) && !type.isAbstract && !(special(type, Special.Init) instanceof PyBuiltin))
    return initialize(type, new Instance(type.rootShape), args, names);
  return createAndInitialize(type, args, names);
}

function createAndInitialize(type: PyType, args: readonly Value[], names: KeywordNames): Resumable {
  const create = special(type, Special.New);
  if (create === undefined || create === null) throw typeError(`cannot create '${type.fullName}' instances`);
  const creator = create instanceof PyBuiltin ? create : wait(bindDescriptor(create, undefined, type));
  let instance = wait(call(creator, prepend(type, args), names));
  // `object.__new__` sees to that itself, and a class cannot be given a handle: it already refers to itself.
  const isNativeSubclass = type.isHeap && type.layout !== objectType && type.layout !== typeType;
  if (isNativeSubclass && create instanceof PyBuiltin && needsFinalizer(type) && typeOf(instance) === type)
    instance = withFinalizer(instance as PyObject);
  return initialize(type, instance, args, names);
}

function initialize(type: PyType, instance: Value, args: readonly Value[], names: KeywordNames): Resumable {
  const actual = typeOf(instance);
  if (!isSubtype(actual, type)) return instance;
  const init = special(actual, Special.Init) as Value;
  // `object.__init__` has nothing to do, and nothing to refuse that `__new__` accepted.
  if (init instanceof PyBuiltin && init.owner?.base === null) return instance;
  return initialized(instance, wait(callBound(init, instance, args, names)));
}

export function initialized(instance: Value, result: Value): Value {
  if (result !== null) throw typeError(`__init__() should return None, not '${typeName(result)}'`);
  return instance;
}

/** Calls what `lookup` found in the type of `self`, with up to two more arguments. */
export function callSpecial(method: Value, self: Value, a?: Value, b?: Value): Resumable {
  if (method instanceof PyCallable && method.bindsSelf) {
    if (a === undefined) return method.invoke1(self);
    return b === undefined ? method.invoke2(self, a) : method.invoke3(self, a, b);
  }
  return callBound(method, self, a === undefined ? [] : b === undefined ? [a] : [a, b]);
}

/** Calls the special method `name`, or gives undefined if the type has none. */
export function trySpecial(self: Value, name: string, a?: Value, b?: Value): Resumable<Value | undefined> {
  const method = lookup(typeOf(self), name);
  return method === undefined ? undefined : callSpecial(method, self, a, b);
}

export function callMethod(object: Value, name: string, args: readonly Value[] = [], names?: KeywordNames): Resumable {
  return call(wait(getAttr(object, name)), args, names);
}

export function isCallable(value: Value): boolean {
  return value instanceof PyCallable || special(typeOf(value), Special.Call) !== undefined;
}

/** An attribute of a module, imported if need be: `importFrom("copyreg", "__newobj__")`. */
export function importFrom(module: string, name: string): Resumable {
  return getAttr(wait(current.interpreter.importModule(module)), name);
}
