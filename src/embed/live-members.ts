/** The properties of a live proxy: the object's attributes, and after those a dict's keys, or a sequence's indices and `length`. */
import { isError, lookupErrorType } from "../objects/model/errors.ts";
import { typeOf, type Value } from "../objects/model/object.ts";
import { fromJs } from "../objects/model/text.ts";
import { deleteAttr, findAttr, setAttr } from "../objects/protocol/attribute.ts";
import { contains, deleteItem, getItem, length, setItem } from "../objects/protocol/items.ts";

const isMapping = (object: Value): boolean => typeOf(object).collection === "mapping";
const isSequence = (object: Value): boolean => typeOf(object).collection === "sequence";

/** The key that a property's name stands for, if any. */
function keyFor(object: Value, name: string): Value | undefined {
  if (isMapping(object)) return fromJs(name);
  return isSequence(object) && /^(?:0|[1-9]\d{0,14})$/.test(name) ? Number(name) : undefined;
}

export function findMember(object: Value, name: string): Value | undefined {
  const attribute = findAttr(object, name);
  if (attribute !== undefined) return attribute;
  if (name === "length" && isSequence(object)) return length(object);
  const key = keyFor(object, name);
  // JavaScript asks for names such as `toJSON`, which must not add keys to a defaultdict.
  if (key === undefined || (isMapping(object) && !contains(object, key))) return undefined;
  try {
    return getItem(object, key);
  } catch (thrown) {
    if (isError(thrown, lookupErrorType)) return undefined;
    throw thrown;
  }
}

/** A built-in dict has no attributes that can change, so `filters.items = f` sets a key. */
function keyToChange(object: Value, name: string): Value | undefined {
  return typeOf(object).isHeap && findAttr(object, name) !== undefined ? undefined : keyFor(object, name);
}

export function setMember(object: Value, name: string, value: Value): void {
  const key = keyToChange(object, name);
  if (key === undefined) setAttr(object, name, value);
  else setItem(object, key, value);
}

export function deleteMember(object: Value, name: string): void {
  const key = keyToChange(object, name);
  if (key === undefined) deleteAttr(object, name);
  else deleteItem(object, key);
}
