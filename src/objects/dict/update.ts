/** Filling a dict from a mapping or from pairs. */
import { isError, typeError, typeErrorType, valueError } from "../model/errors.ts";
import { typeName, typeOf, type Value } from "../model/object.ts";
import { listType, type PyTuple, tupleType } from "../model/values.ts";
import { findAttr } from "../protocol/attribute.ts";
import { callMethod } from "../protocol/call.ts";
import { getItem } from "../protocol/items.ts";
import { consume, isIterable, iterate, toArray } from "../protocol/iteration.ts";
import { inherits } from "../protocol/lookup.ts";
import type { Outcome } from "../protocol/suspension.ts";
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
