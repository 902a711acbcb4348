/** The built-in containers, and the functions that measure and iterate. */
import { dictType } from "../../objects/dict/dict.ts";
import { frozenDictType } from "../../objects/dict/frozen-dict.ts";
import { CallableIterator } from "../../objects/iterators/callable-iterator.ts";
import { enumerateType } from "../../objects/iterators/enumerate.ts";
import { filterType } from "../../objects/iterators/filter.ts";
import { mapType, zipType } from "../../objects/iterators/lockstep.ts";
import { reversedType } from "../../objects/iterators/reversed.ts";
import { precedes, sortItems } from "../../objects/list/sort.ts";
import { PyCallable } from "../../objects/model/callable.ts";
import { isError, stopIterationType, typeError, valueError } from "../../objects/model/errors.ts";
import { typeName, typeOf, type Value } from "../../objects/model/object.ts";
import {
  floatType,
  listType,
  type PyFloat,
  PyIterator,
  PyList,
  rangeType,
  sliceType,
  tupleType,
} from "../../objects/model/values.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { call1, callBound, isCallable, trySpecial } from "../../objects/protocol/call.ts";
import { compare, Comparison, isTrue } from "../../objects/protocol/compare.ts";
import { exactLength } from "../../objects/protocol/items.ts";
import { getIterator, iterate, stepper, toArray } from "../../objects/protocol/iteration.ts";
import { lookup } from "../../objects/protocol/lookup.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { tick } from "../../objects/protocol/ticks.ts";
import { hasTrait, Trait } from "../../objects/protocol/traits.ts";
import { frozenSetType, type PySet, setType } from "../../objects/set/set.ts";
import { anext } from "./anext.ts";
import { doneWith } from "../../objects/lifetime/temporaries.ts";

function iter(object: Value, sentinel: Value | undefined): Resumable {
  if (sentinel === undefined) return getIterator(object);
  if (!isCallable(object)) throw typeError("iter(v, w): v must be callable");
  return new CallableIterator(object, sentinel);
}

function nextOrDefault(iterator: PyIterator, fallback: Value): Resumable {
  try {
    const item = wait(iterator.next());
    return item === undefined ? fallback : item;
  } catch (error) {
    if (isError(error, stopIterationType)) return fallback;
    throw error;
  }
}

function advance(iterator: Value, fallback: Value | undefined): Resumable {
  const type = typeOf(iterator);
  if (fallback !== undefined && hasTrait(type, Trait.NativeIterator) && iterator instanceof PyIterator)
    return nextOrDefault(iterator, fallback);
  const method = lookup(type, "__next__");
  if (method === undefined) throw typeError(`'${type.fullName}' object is not an iterator`);
  if (fallback !== undefined) return nextOrDefault(stepper(iterator), fallback);
  // Only `__next__` carries the value that a generator returns.
  return method instanceof PyCallable && method.bindsSelf ? method.invoke1(iterator) : callBound(method, iterator, []);
}

function next(iterator: Value, fallback: Value | undefined): Resumable {
  const item = wait(advance(iterator, fallback));
  if (iterator instanceof PyIterator) doneWith(iterator);
  return item;
}

function aiter(iterable: Value): Resumable {
  const iterator = wait(trySpecial(iterable, "__aiter__"));
  if (iterator === undefined) throw typeError(`'${typeName(iterable)}' object is not an async iterable`);
  if (lookup(typeOf(iterator), "__anext__") === undefined)
    throw typeError(`${typeName(iterable)}.__aiter__() must return an async iterator, not ${typeName(iterator)}`);
  return iterator;
}

/** Whether some item's truth is `wanted`; the opposite if `wanted` is false, which is `all`. */
function searchTruth(iterable: Value, wanted: boolean): Resumable<boolean> {
  const iterator = wait(iterate(iterable));
  for (let item; (item = wait(iterator.next())) !== undefined;) {
    if (wait(isTrue(item)) !== wanted) continue;
    doneWith(iterator);
    return wanted;
  }
  return !wanted;
}

function beats(a: Value, b: Value, wantsMax: boolean): Resumable<boolean> {
  if (!wantsMax) return precedes(a, b);
  if (typeof a === "number" && typeof b === "number") return a > b;
  if (typeOf(a) === floatType && typeOf(b) === floatType) return (a as PyFloat).value > (b as PyFloat).value;
  return isTrue(wait(compare(a, b, Comparison.Gt)));
}

function bestOf(sequence: { readonly items: readonly Value[] }, wantsMax: boolean): Resumable {
  let best = sequence.items[0];
  for (let i = 1; i < sequence.items.length; i++) {
    const item = sequence.items[i];
    if (wait(beats(item, best, wantsMax))) best = item;
  }
  return best;
}

function extreme(args: Value[], key: Value, fallback: Value | undefined, wantsMax: boolean): Resumable {
  const name = wantsMax ? "max" : "min";
  if (args.length === 0) throw typeError(`${name} expected at least 1 argument, got 0`);
  if (args.length > 1 && fallback !== undefined)
    throw typeError(`Cannot specify a default for ${name}() with multiple positional arguments`);
  const candidates = args.length > 1 ? new PyList(args) : args[0];
  const type = typeOf(candidates);
  if (key === null && (type === listType || type === tupleType) && (candidates as PyList).items.length > 0)
    return bestOf(candidates as PyList, wantsMax);
  if (key === null && (type === setType || type === frozenSetType) && (candidates as PySet).size > 0)
    return bestOf({ items: (candidates as PySet).keys() }, wantsMax);
  let best = fallback;
  let bestKey: Value | undefined;
  const iterator = wait(iterate(candidates));
  for (let item; (item = wait(iterator.next())) !== undefined;) {
    if (key !== null) wait(tick());
    const itemKey = key === null ? item : wait(call1(key, item));
    if (bestKey !== undefined && !wait(beats(itemKey, bestKey, wantsMax))) continue;
    best = item;
    bestKey = itemKey;
  }
  if (best === undefined) throw valueError(`${name}() iterable argument is empty`);
  return best;
}

/** The two forms have no one signature, so the docstring gives them. */
function extremeDoc(name: string, quality: string): string {
  const forms = `${name}(iterable, *[, default, key])\n${name}(first, second, *others[, key])`;
  return `${forms}\n\nThe first ${quality} item of one iterable, or of several arguments.`;
}

function sorted(iterable: Value, key: Value, reverse: boolean): Resumable {
  const items = wait(toArray(iterable));
  wait(sortItems(items, key, reverse));
  return new PyList(items);
}

export function declareIterationFunctions(m: ModuleBuilder): void {
  m.types(listType, tupleType, dictType, frozenDictType, setType, frozenSetType, rangeType, sliceType);
  m.types(enumerateType, filterType, mapType, reversedType, zipType);
  m.function("len(obj, /)", exactLength, "How many items a container has.");
  m.function("iter(object, sentinel=?, /)", iter, "An iterator over an object, or over calls up to the sentinel.");
  m.function("next(iterator, default=?, /)", next, "The iterator's next item, or at its end the default.");
  m.function("aiter(async_iterable, /)", aiter, "An asynchronous iterator over an object.");
  m.function("anext(async_iterator, default=?, /)", anext, "An awaitable of the next item, or at the end the default.");
  m.function("all(iterable, /)", (items: Value) => searchTruth(items, false), "Whether no item is false.");
  m.function("any(iterable, /)", (items: Value) => searchTruth(items, true), "Whether some item is true.");
  m.function(
    "min(*args, key=None, default=?)",
    (args: Value[], key: Value, fallback: Value | undefined) => extreme(args, key, fallback, false),
    extremeDoc("min", "smallest"),
  );
  m.function(
    "max(*args, key=None, default=?)",
    (args: Value[], key: Value, fallback: Value | undefined) => extreme(args, key, fallback, true),
    extremeDoc("max", "largest"),
  );
  m.function(
    "sorted(iterable, /, *, key=None, reverse: bool = False)",
    sorted,
    "A new list of the items in order, by key(item) if a key is given. Equal items keep their order.",
  );
}
