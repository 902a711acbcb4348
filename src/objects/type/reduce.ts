/** How `pickle` and `copy` take apart an object that says nothing special about it. */
import { PyDict } from "../dict/dict.ts";
import { type PyException, typeError, valueError } from "../model/errors.ts";
import { objectType, PyObject, type PyType, typeName, typeOf, type Value } from "../model/object.ts";
import { textValue } from "../model/text.ts";
import { emptyTuple, newTuple, PyList, PyTuple } from "../model/values.ts";
import { PyBoundBuiltin } from "../native/builtin.ts";
import { findAttr, getAttr } from "../protocol/attribute.ts";
import { call, callMethod, importFrom, trySpecial } from "../protocol/call.ts";
import { getIterator } from "../protocol/iteration.ts";
import { lookup, typeDict } from "../protocol/lookup.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { copyOwnAttributes } from "./instance-dict.ts";

const cannotPickle = (object: Value): PyException => typeError(`cannot pickle '${typeName(object)}' object`);

function slotNames(type: PyType): Resumable<readonly Value[]> {
  if (!type.isHeap) return [];
  const cached = typeDict(type).get("__slotnames__");
  const names = cached === undefined ? wait(call(wait(importFrom("copyreg", "_slotnames")), [type])) : cached;
  if (names === null) return [];
  if (names instanceof PyList) return names.items;
  if (cached === undefined) throw typeError("copyreg._slotnames didn't return a list or None");
  throw typeError(`${type.name}.__slotnames__ should be a list or None, not ${typeName(names)}`);
}

/** `object.__getstate__`: the dict, or the dict and the slots. */
export function defaultState(object: Value): Resumable {
  const own = object instanceof PyObject ? copyOwnAttributes(object) : null;
  const state = own?.size ? own : null;
  const slots = new PyDict();
  for (const name of wait(slotNames(typeOf(object)))) {
    const text = textValue(name);
    if (text === undefined) throw typeError(`attribute name must be string, not '${typeName(name)}'`);
    const value = wait(findAttr(object, text));
    if (value !== undefined) slots.set(name, value);
  }
  return slots.size === 0 ? state : newTuple([state, slots]);
}

/** `mustBeWhole` refuses an object whose native part the default state would lose. */
function stateOf(object: Value, mustBeWhole: boolean): Resumable {
  const method = wait(getAttr(object, "__getstate__"));
  if (!(method instanceof PyBoundBuiltin && method.self === object && method.builtin.owner === objectType))
    return call(method);
  if (mustBeWhole && (typeOf(object).layout !== objectType || typeOf(object).compiled?.hasFields))
    throw cannotPickle(object);
  return defaultState(object);
}

function newArguments(object: Value): Resumable<[args: PyTuple, keywords: PyDict | null] | undefined> {
  const pair = wait(trySpecial(object, "__getnewargs_ex__"));
  if (pair === undefined) {
    const args = wait(trySpecial(object, "__getnewargs__"));
    if (args === undefined) return undefined;
    if (args instanceof PyTuple) return [args, null];
    throw typeError(`__getnewargs__ should return a tuple, not '${typeName(args)}'`);
  }
  if (!(pair instanceof PyTuple)) throw typeError(`__getnewargs_ex__ should return a tuple, not '${typeName(pair)}'`);
  if (pair.items.length !== 2)
    throw valueError(`__getnewargs_ex__ should return a tuple of length 2, not ${pair.items.length}`);
  const [args, keywords] = pair.items;
  const subject = "item of the tuple returned by __getnewargs_ex__ must be a";
  if (!(args instanceof PyTuple)) throw typeError(`first ${subject} tuple, not '${typeName(args)}'`);
  if (!(keywords instanceof PyDict)) throw typeError(`second ${subject} dict, not '${typeName(keywords)}'`);
  return [args, keywords];
}

/** `object.__reduce__`, for any protocol. */
export function reduceByDefault(object: Value, protocol: number): Resumable {
  if (protocol < 2) return call(wait(importFrom("copyreg", "_reduce_ex")), [object, protocol]);
  const type = typeOf(object);
  const given = wait(newArguments(object));
  const [args, keywords] = given ?? [emptyTuple, null];
  const isList = object instanceof PyList;
  const isDict = object instanceof PyDict;
  return newTuple([
    wait(importFrom("copyreg", keywords?.size ? "__newobj_ex__" : "__newobj__")),
    newTuple(keywords?.size ? [type, args, keywords] : [type, ...args.items]),
    wait(stateOf(object, given === undefined && !isList && !isDict)),
    isList ? wait(getIterator(object)) : null,
    isDict ? wait(getIterator(wait(callMethod(object, "items")))) : null,
  ]);
}

/** `object.__reduce_ex__`. */
export function reduceEx(object: Value, protocol: number): Resumable {
  const reduce = wait(findAttr(object, "__reduce__"));
  if (reduce !== undefined && wait(getAttr(typeOf(object), "__reduce__")) !== lookup(objectType, "__reduce__"))
    return call(reduce);
  return reduceByDefault(object, protocol);
}
