/** Length, subscripts and membership. */
import { sliceText } from "../model/slicing.ts";
import { MAX_BYTES_LENGTH, sliceOfBytes } from "../bytes/builder.ts";
import { dictType, type PyDict } from "../dict/dict.ts";
import { isError, keyError, typeError, typeErrorType } from "../model/errors.ts";
import { nativeType, type Int, PyType, typeName, typeOf, typeType, type Value } from "../model/object.ts";
import {
  bytesType,
  type PyBytes,
  listType,
  newTuple,
  type PyIterator,
  PyList,
  PySlice,
  tupleType,
} from "../model/values.ts";
import { findAttr } from "./attribute.ts";
import { call, callSpecial, trySpecial } from "./call.ts";
import { isTrue, sameOrEqual } from "./compare.ts";
import { iterate } from "./iteration.ts";
import { special } from "./lookup.ts";
import { checkedLength, toIndex } from "./number.ts";
import { hasTrait, Trait } from "./traits.ts";
import { Special } from "../model/special-names.ts";
import { type Resumable, wait } from "./suspension.ts";
import { doneWith } from "../lifetime/temporaries.ts";

/** `len(value)`, rounded past 2**53. */
export function length(value: Value): Resumable<number> {
  return Number(wait(exactLength(value)));
}

export function exactLength(value: Value): Resumable<Int> {
  if (typeof value === "string") return value.length;
  const type = typeOf(value);
  if (type === listType || type === tupleType) return (value as PyList).items.length;
  if (type === bytesType) return (value as PyBytes).data.length;
  if (hasTrait(type, Trait.Counted)) return (value as PyDict).size;
  const method = special(type, Special.Len);
  if (method === undefined) throw typeError(`object of type '${type.fullName}' has no len()`);
  const size = wait(toIndex(wait(callSpecial(method, value))));
  wait(checkedLength(size));
  return size;
}

export function getItem(container: Value, key: Value): Resumable {
  const type = typeOf(container);
  if (type === dictType) {
    const value = (container as PyDict).get(key);
    if (value === undefined) throw keyError(key);
    return value;
  }
  if (typeof key === "number" && (type === listType || type === tupleType)) {
    const items = (container as PyList).items;
    const index = key < 0 ? key + items.length : key;
    if (index >= 0 && index < items.length) return items[index];
  }
  const method = special(type, Special.GetItem);
  if (method !== undefined) return callSpecial(method, container, key);
  if (!(container instanceof PyType)) throw typeError(`'${type.fullName}' object is not subscriptable`);
  if (container === typeType) return call(nativeType("types.GenericAlias"), [container, key]);
  const classMethod = wait(findAttr(container, "__class_getitem__")) ?? null;
  if (classMethod === null) throw typeError(`type '${container.fullName}' is not subscriptable`);
  return call(classMethod, [key]);
}

/** `container[start:stop]`. */
export function getSlice(container: Value, start: Value, stop: Value): Resumable {
  if ((start === null || typeof start === "number") && (stop === null || typeof stop === "number")) {
    if (typeof container === "string") return sliceText(container, start ?? 0, stop ?? container.length);
    const type = typeOf(container);
    if (type === listType || type === tupleType) {
      const { items } = container as PyList;
      const part = items.slice(start ?? 0, stop ?? items.length);
      return type === listType ? new PyList(part) : part.length === items.length ? container : newTuple(part);
    }
    if (type === bytesType) return sliceOfBytes(container as PyBytes, start ?? 0, stop ?? MAX_BYTES_LENGTH);
  }
  return getItem(container, new PySlice(start, stop, null));
}

export function setItem(container: Value, key: Value, value: Value): Resumable<void> {
  const type = typeOf(container);
  if (type === dictType) return (container as PyDict).set(key, value);
  if (type === listType && typeof key === "number" && key >= 0 && key < (container as PyList).items.length) {
    (container as PyList).items[key] = value;
  } else {
    const method = special(type, Special.SetItem);
    if (method === undefined) throw typeError(`'${type.fullName}' object does not support item assignment`);
    wait(callSpecial(method, container, key, value));
  }
}

export function deleteItem(container: Value, key: Value): Resumable<void> {
  if (wait(trySpecial(container, "__delitem__", key)) !== undefined) return;
  const isSequence = typeof key === "number" && special(typeOf(container), Special.Len) !== undefined;
  throw typeError(`'${typeName(container)}' object ${isSequence ? "doesn't" : "does not"} support item deletion`);
}

export function contains(container: Value, item: Value): Resumable<boolean> {
  if (typeof container === "string" && typeof item === "string") return container.includes(item);
  const type = typeOf(container);
  if (type === dictType) return (container as PyDict).has(item);
  const method = special(type, Special.Contains);
  if (method === null) throw typeError(`'${type.fullName}' object is not a container`);
  if (method !== undefined) return isTrue(wait(callSpecial(method, container, item)));
  let iterator: PyIterator;
  try {
    iterator = wait(iterate(container));
  } catch (error) {
    if (!isError(error, typeErrorType)) throw error;
    throw typeError(`argument of type '${type.fullName}' is not a container or iterable`);
  }
  for (let next; (next = wait(iterator.next())) !== undefined;) {
    if (!wait(sameOrEqual(next, item))) continue;
    doneWith(iterator);
    return true;
  }
  return false;
}
