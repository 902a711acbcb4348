/** The properties of a live proxy: the object's attributes, and after those a dict's keys, or a sequence's indices and `length`. */
import { isError, lookupErrorType } from "../objects/model/errors.ts";
import { typeOf, type Value } from "../objects/model/object.ts";
import { fromJs } from "../objects/model/text.ts";
import { deleteAttr, findAttr, setAttr } from "../objects/protocol/attribute.ts";
import { contains, deleteItem, getItem, length, setItem } from "../objects/protocol/items.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";

const isMapping = (object: Value): boolean => typeOf(object).collection === "mapping";
const isSequence = (object: Value): boolean => typeOf(object).collection === "sequence";

/** The key that a property's name stands for, if any. */
function keyFor(object: Value, name: string): Value | undefined {
  if (isMapping(object)) return fromJs(name);
  return isSequence(object) && /^(?:0|[1-9]\d{0,14})$/.test(name) ? Number(name) : undefined;
}

export function findMember(object: Value, name: string): Resumable<Value | undefined> {
  const attribute = wait(findAttr(object, name));
  if (attribute !== undefined) return attribute;
  if (name === "length" && isSequence(object)) return length(object);
  const key = keyFor(object, name);
  // JavaScript asks for names such as `toJSON`, which must not add keys to a defaultdict.
  if (key === undefined || (isMapping(object) && !wait(contains(object, key)))) return undefined;
  try {
    return wait(getItem(object, key));
  } catch (thrown) {
    if (isError(thrown, lookupErrorType)) return undefined;
    throw thrown;
  }
}

/** A built-in dict has no attributes that can change, so `filters.items = f` sets a key. */
function keyToChange(object: Value, name: string): Resumable<Value | undefined> {
  return typeOf(object).isHeap && wait(findAttr(object, name)) !== undefined ? undefined : keyFor(object, name);
}

export function setMember(object: Value, name: string, value: Value): Resumable<void> {
  const key = wait(keyToChange(object, name));
  if (key === undefined) wait(setAttr(object, name, value));
  else wait(setItem(object, key, value));
}

export function deleteMember(object: Value, name: string): Resumable<void> {
  const key = wait(keyToChange(object, name));
  if (key === undefined) wait(deleteAttr(object, name));
  else wait(deleteItem(object, key));
}
