/** JavaScript values as Python's. Data is copied, and the rest is wrapped. */
import { PyDict } from "../objects/dict/dict.ts";
import { typeError } from "../objects/model/errors.ts";
import type { Value } from "../objects/model/object.ts";
import { fromJs } from "../objects/model/text.ts";
import { fromBigInt, newTuple, PyBytes, PyFloat, PyList } from "../objects/model/values.ts";
import { newFrozenSet, newSet } from "../objects/set/set.ts";
import { currentBridge } from "./bridge.ts";
import { dateTimeFrom } from "./conversions.ts";
import { callHost } from "./exceptions.ts";
import { wrap } from "./js-object.ts";
import { FLOAT, marked, TUPLE } from "./markers.ts";
import { isKind, isObject, isPlainObject } from "./members.ts";

type Copies = Map<object, Value>;

/** Undefined for an object or a symbol. */
function primitive(value: unknown): Value | undefined {
  switch (typeof value) {
    case "number":
      return Number.isSafeInteger(value) && !Object.is(value, -0) ? value : new PyFloat(value);
    case "string":
      return fromJs(value);
    case "boolean":
      return value;
    case "bigint":
      return fromBigInt(value);
    default:
      return value === undefined || value === null ? null : undefined;
  }
}

/** What crosses the same way whether or not data is copied. */
function fixedForm(value: object, copies?: Copies): Value | undefined {
  const bridge = currentBridge();
  const original = bridge.originals.get(value) ?? bridge.extensionObject(value);
  if (original !== undefined) return original;
  if (value === globalThis && !bridge.isTrusted) throw typeError("globalThis cannot be given to Python without `js`");
  const number = marked<number>(value, FLOAT);
  if (number !== undefined) return new PyFloat(number);
  const items = marked<unknown[]>(value, TUPLE);
  if (items !== undefined) return newTuple(items.map((item) => copy(item, undefined, copies ?? new Map())));
  return isKind(value, "Uint8Array") ? new PyBytes(new Uint8Array(value as Uint8Array)) : undefined;
}

/** In a key, an array is a tuple and a Set is a frozenset. */
function key(value: unknown, copies: Copies): Value {
  const keys = (): Value[] => Array.from(value as Iterable<unknown>, (item) => key(item, copies));
  if (Array.isArray(value)) return newTuple(keys());
  return isObject(value) && isKind(value, "Set") ? newFrozenSet(keys()) : copy(value, undefined, copies);
}

function copy(value: unknown, owner: object | undefined, copies: Copies): Value {
  const simple = primitive(value);
  if (simple !== undefined) return simple;
  if (!isObject(value)) return wrap(Object(value), undefined, false);
  const known = copies.get(value) ?? fixedForm(value, copies);
  if (known !== undefined) return known;
  if (Array.isArray(value)) {
    const list = new PyList([]);
    copies.set(value, list);
    for (const item of value) list.items.push(copy(item, undefined, copies));
    return list;
  }
  if (isKind(value, "Set")) {
    const set = newSet();
    copies.set(value, set);
    for (const item of value as Set<unknown>) set.add(key(item, copies));
    return set;
  }
  if (currentBridge().conversions.dates && isKind(value, "Date")) return dateTimeFrom(value as Date);
  const isMap = isKind(value, "Map");
  if (!isMap && !isPlainObject(value)) return wrap(value, owner, false);
  const dict = new PyDict();
  copies.set(value, dict);
  for (const [name, item] of isMap ? (value as Map<unknown, unknown>) : Object.entries(value))
    dict.set(key(name, copies), copy(item, isMap ? undefined : value, copies));
  return dict;
}

/** A function is called with `owner` as `this`. */
export function toPython(value: unknown, owner?: object): Value {
  const simple = primitive(value);
  return simple !== undefined ? simple : callHost(() => copy(value, owner, new Map()));
}

/** For what is reached through `js`, where `Math`, `process.env` and a package's exports must not become dicts. */
export function toLivePython(value: unknown, owner?: object): Value {
  const simple = primitive(value);
  return simple !== undefined ? simple : callHost(() => fixedForm(Object(value)) ?? wrap(Object(value), owner, true));
}
