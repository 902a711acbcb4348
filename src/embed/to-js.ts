/** Python values as JavaScript's. Data is copied, and the rest crosses as a proxy. */
import { PyByteArray } from "../objects/bytes/bytearray.ts";
import { dictContents } from "../objects/dict/frozen-dict.ts";
import type { PyDict } from "../objects/dict/dict.ts";
import { PyIntObject, PyObject, type Value } from "../objects/model/object.ts";
import { textValue } from "../objects/model/text.ts";
import { PyBytes, PyFloat, PyList, PyTuple } from "../objects/model/values.ts";
import { isCallable } from "../objects/protocol/call.ts";
import { PySet } from "../objects/set/set.ts";
import type { Conversions } from "./api.ts";
import { currentBridge, ExtensionObject } from "./bridge.ts";
import { convertedLeaf, dataclassFields } from "./conversions.ts";
import { JsObject } from "./js-object.ts";
import { setOwn } from "./members.ts";
import { PendingCall } from "./promises.ts";
import { proxyOf } from "./python-proxy.ts";

class Copies extends Map<PyObject, unknown> {
  constructor(readonly conversions: Conversions) {
    super();
  }
}

function copyDict(original: PyObject, dict: PyDict, copies: Copies): object {
  const [keys, values] = [dict.keys(), dict.values()];
  const names = keys.map(textValue);
  // `await` would call a function named `then`, and could be left waiting for ever.
  if (names.some((name, i) => name === undefined || (name === "then" && isCallable(values[i])))) {
    const map = new Map<unknown, unknown>();
    copies.set(original, map);
    keys.forEach((key, i) => map.set(copy(key, copies), copy(values[i], copies)));
    return map;
  }
  const object: Record<string, unknown> = {};
  copies.set(original, object);
  names.forEach((name, i) => setOwn(object, name!, copy(values[i], copies)));
  return object;
}

function copy(value: Value, known: Copies | null): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof PyFloat || value instanceof PyIntObject) return value.value;
  const text = textValue(value);
  if (text !== undefined) return text;
  if (value instanceof JsObject) return value.target instanceof Symbol ? value.target.valueOf() : value.target;
  if (value instanceof ExtensionObject) return value.target;
  if (value instanceof PendingCall) return value.promise;
  const copies = known ?? new Copies(currentBridge().conversions);
  if (copies.has(value)) return copies.get(value);
  if (value instanceof PyBytes || value instanceof PyByteArray) {
    const bytes = new Uint8Array(value instanceof PyBytes ? value.data : value.bytes());
    copies.set(value, bytes);
    return bytes;
  }
  if (value instanceof PyList || value instanceof PyTuple) {
    const array: unknown[] = [];
    copies.set(value, array);
    for (const item of value.items) array.push(copy(item, copies));
    return array;
  }
  if (value instanceof PySet) {
    const set = new Set<unknown>();
    copies.set(value, set);
    for (const item of value.keys()) set.add(copy(item, copies));
    return set;
  }
  const dict = dictContents(value);
  if (dict !== undefined) return copyDict(value, dict, copies);
  const fields = copies.conversions.dataclasses ? dataclassFields(value) : undefined;
  if (fields !== undefined) return copyDict(value, fields, copies);
  const converted = convertedLeaf(value, copies.conversions);
  if (converted === undefined) return proxyOf(value);
  copies.set(value, converted);
  return converted;
}

export function toJavaScript(value: Value): unknown {
  return copy(value, null);
}

/** For `python.copy`. */
export function toJavaScriptCopy(value: Value): unknown {
  return copy(value, new Copies({ ...currentBridge().conversions, arrays: true }));
}

/** Copies only what loses nothing by it: an `IntEnum` has a `name`, and a plain `int` has not. */
export function toLiveJavaScript(value: Value): unknown {
  if (!(value instanceof PyObject)) return value;
  const isPlain = value instanceof PyFloat || value instanceof PyBytes || textValue(value) !== undefined;
  const isHosts = value instanceof JsObject || value instanceof ExtensionObject || value instanceof PendingCall;
  return isHosts || (isPlain && !value.shape.type.isHeap) ? copy(value, null) : proxyOf(value, true);
}
