/** Filling a dict from a mapping or from pairs. */
import { isError, typeError, typeErrorType, valueError } from "../model/errors.ts";
import { typeName, typeOf, type Value } from "../model/object.ts";
import { listType, type PyTuple, tupleType } from "../model/values.ts";
import { checkArgumentCount } from "../native/subclass-arguments.ts";
import { findAttr } from "../protocol/attribute.ts";
import { callMethod } from "../protocol/call.ts";
import { getItem } from "../protocol/items.ts";
import { isIterable, iterate, toArray } from "../protocol/iteration.ts";
import { inherits } from "../protocol/lookup.ts";
import { PySet } from "../set/set.ts";
import type { PyDict } from "./dict.ts";
import { dictContents } from "./frozen-dict.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

/** The items of a dict or frozendict whose class has not changed how it iterates. */
function plainContents(mapping: Value): PyDict | undefined {
  const contents = dictContents(mapping);
  const type = typeOf(mapping);
  return contents !== undefined && inherits(type, type.layout, "__iter__") ? contents : undefined;
}

/** `{**dict, **mapping}`, in place. Raises AttributeError if the mapping has no `keys`. */
export function updateDict(dict: PyDict, mapping: Value): Resumable<void> {
  const contents = plainContents(mapping);
  if (contents !== undefined) return dict.merge(contents);
  const keys = wait(callMethod(mapping, "keys"));
  if (!isIterable(keys)) throw typeError(`${typeName(mapping)}.keys() must return an iterable, not ${typeName(keys)}`);
  for (const key of wait(toArray(keys))) dict.set(key, wait(getItem(mapping, key)));
}

function pairItems(pair: Value, number: number): Resumable<readonly Value[]> {
  const type = typeOf(pair);
  if (type === tupleType || type === listType) return (pair as PyTuple).items;
  try {
    if (!isIterable(pair)) throw typeError("object is not iterable");
    return wait(toArray(pair));
  } catch (error) {
    if (isError(error, typeErrorType)) {
      wait(
        callMethod(error, "add_note", [`Cannot convert dictionary update sequence element #${number} to a sequence`]),
      );
    }
    throw error;
  }
}

/** `dict.update(source)`, and then `finish()`. */
export function fillDict(dict: PyDict, source: Value): Resumable<PyDict> {
  if (dictContents(source) !== undefined || wait(findAttr(source, "keys")) !== undefined) {
    wait(updateDict(dict, source));
    return dict;
  }
  const iterator = wait(iterate(source));
  for (let pair, number = 0; (pair = wait(iterator.next())) !== undefined; number++) {
    const items = wait(pairItems(pair, number));
    if (items.length !== 2) {
      throw valueError(`dictionary update sequence element #${number} has length ${items.length}; 2 is required`);
    }
    dict.set(items[0], items[1]);
  }
  return dict;
}

/** Takes the arguments of `dict(...)`, and returns `result`. */
export function fillFromArguments(
  dict: PyDict,
  caller: string,
  args: readonly Value[],
  keywords: PyDict | null,
  result: Value,
): Resumable {
  checkArgumentCount(caller, args, 0, 1);
  if (args.length > 0) wait(fillDict(dict, args[0]));
  if (keywords !== null) dict.merge(keywords);
  return result;
}

/** Gives each key the one value, and then `finish()`. Keys of a dict or set are not hashed again. */
export function fillWithKeys(dict: PyDict, keys: Value, value: Value): Resumable<PyDict> {
  const source = typeOf(keys).isHeap ? undefined : plainContents(keys);
  if (source !== undefined) {
    for (let at = source.first; at < source.entries.length; at += 2) {
      const key = source.entries[at];
      if (key !== undefined) dict.setWithHash(key, source.hashAt(at), value);
    }
  } else if (keys instanceof PySet && !typeOf(keys).isHeap) {
    keys.some((key, hash) => dict.setWithHash(key, hash, value));
  } else {
    const iterator = wait(iterate(keys));
    for (let key; (key = wait(iterator.next())) !== undefined;) dict.set(key, value);
  }
  return dict;
}
