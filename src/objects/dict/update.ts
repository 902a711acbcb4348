/** Filling a dict from a mapping or from pairs. */
import { isError, typeError, typeErrorType, valueError } from "../model/errors.ts";
import { typeName, typeOf, type Value } from "../model/object.ts";
import { listType, type PyTuple, tupleType } from "../model/values.ts";
import { checkArgumentCount } from "../native/subclass-arguments.ts";
import { findAttr } from "../protocol/attribute.ts";
import { callMethod } from "../protocol/call.ts";
import { getItem } from "../protocol/items.ts";
import { consume, isIterable, iterate, toArray } from "../protocol/iteration.ts";
import { inherits } from "../protocol/lookup.ts";
import type { Outcome } from "../protocol/suspension.ts";
import { PySet } from "../set/set.ts";
import type { PyDict } from "./dict.ts";
import { dictContents } from "./frozen-dict.ts";

/** The items of a dict or frozendict whose class has not changed how it iterates. */
function plainContents(mapping: Value): PyDict | undefined {
  const contents = dictContents(mapping);
  const type = typeOf(mapping);
  return contents !== undefined && inherits(type, type.layout, "__iter__") ? contents : undefined;
}

/** `{**dict, **mapping}`, in place. Raises AttributeError if the mapping has no `keys`. */
export function updateDict(dict: PyDict, mapping: Value): void {
  const contents = plainContents(mapping);
  if (contents !== undefined) return dict.merge(contents);
  const keys = callMethod(mapping, "keys");
  if (!isIterable(keys)) throw typeError(`${typeName(mapping)}.keys() must return an iterable, not ${typeName(keys)}`);
  for (const key of toArray(keys)) dict.set(key, getItem(mapping, key));
}

function pairItems(pair: Value, number: number): readonly Value[] {
  const type = typeOf(pair);
  if (type === tupleType || type === listType) return (pair as PyTuple).items;
  try {
    if (!isIterable(pair)) throw typeError("object is not iterable");
    return toArray(pair);
  } catch (error) {
    if (isError(error, typeErrorType)) {
      callMethod(error, "add_note", [`Cannot convert dictionary update sequence element #${number} to a sequence`]);
    }
    throw error;
  }
}

/** `dict.update(source)`, and then `finish()`. Resumable. */
export function fillDict<R extends Outcome>(dict: PyDict, source: Value, finish: () => R): R {
  if (dictContents(source) !== undefined || findAttr(source, "keys") !== undefined) {
    updateDict(dict, source);
    return finish();
  }
  let number = 0;
  const store = (pair: Value): void => {
    const items = pairItems(pair, number);
    if (items.length !== 2) {
      throw valueError(`dictionary update sequence element #${number} has length ${items.length}; 2 is required`);
    }
    dict.set(items[0], items[1]);
    number++;
  };
  return consume(iterate(source), store, finish);
}

/** Takes the arguments of `dict(...)`, and returns `result`. Resumable. */
export function fillFromArguments(
  dict: PyDict,
  caller: string,
  args: readonly Value[],
  keywords: PyDict | null,
  result: Value,
): Value {
  checkArgumentCount(caller, args, 0, 1);
  const finish = (): Value => {
    if (keywords !== null) dict.merge(keywords);
    return result;
  };
  return args.length === 0 ? finish() : fillDict(dict, args[0], finish);
}

/** Gives each key the one value, and then `finish()`. Keys of a dict or set are not hashed again. Resumable. */
export function fillWithKeys(dict: PyDict, keys: Value, value: Value, finish: () => Value): Value {
  const source = typeOf(keys).isHeap ? undefined : plainContents(keys);
  if (source !== undefined) {
    for (let at = source.first; at < source.entries.length; at += 2) {
      const key = source.entries[at];
      if (key !== undefined) dict.setWithHash(key, source.hashAt(at), value);
    }
  } else if (keys instanceof PySet && !typeOf(keys).isHeap) {
    keys.some((key, hash) => dict.setWithHash(key, hash, value));
  } else {
    return consume(iterate(keys), (key) => dict.set(key, value), finish);
  }
  return finish();
}
