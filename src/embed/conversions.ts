/** The copies of the `convert` option. Their types are known by name, so that none of their modules need be loaded. */
import { ItemKind, PyArray } from "../objects/buffer/array.ts";
import { PyDict } from "../objects/dict/dict.ts";
import { valueError } from "../objects/model/errors.ts";
import { type PyObject, PyType, type Value } from "../objects/model/object.ts";
import { textValue } from "../objects/model/text.ts";
import type { PyFloat } from "../objects/model/values.ts";
import { lookup } from "../objects/protocol/lookup.ts";
import { call, callMethod, findAttr, getAttr, importFrom, str, toArray } from "../objects/protocol/plain.ts";
import type { Conversions } from "./api.ts";
import { typedArray } from "./buffers.ts";

const DAY_MS = 86_400_000;
/** `date(1970, 1, 1).toordinal()`. */
const EPOCH_ORDINAL = 719_163;

function isNative(object: PyObject, fullName: string): boolean {
  return object.shape.type.mro.some((type) => !type.isHeap && type.fullName === fullName);
}

function dateFrom(object: PyObject): Date | undefined {
  if (isNative(object, "datetime.datetime")) {
    const withinSecond = getAttr(object, "microsecond") as number;
    const seconds = Math.round((callMethod(object, "timestamp") as PyFloat).value - withinSecond / 1e6);
    return new Date(seconds * 1000 + Math.floor(withinSecond / 1000));
  }
  if (!isNative(object, "datetime.date")) return undefined;
  return new Date(((callMethod(object, "toordinal") as number) - EPOCH_ORDINAL) * DAY_MS);
}

export function dateTimeFrom(date: Date): Value {
  if (Number.isNaN(date.getTime())) throw valueError("an invalid Date cannot become a datetime");
  const day = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
  const time = [date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds(), date.getUTCMilliseconds() * 1000];
  return call(importFrom("datetime", "datetime"), [...day, ...time, importFrom("datetime", "UTC")]);
}

/** What an object that holds no others becomes. Undefined if it is not to be converted. */
export function convertedLeaf(object: PyObject, { arrays, dates, decimals }: Conversions): unknown {
  if (object instanceof PyArray) {
    if (!arrays || object.kind > ItemKind.Uint64) return undefined;
    return typedArray("bBhHiIfdqQ"[object.kind], object.bytes());
  }
  if (decimals && isNative(object, "decimal.Decimal")) return str(object);
  return dates ? dateFrom(object) : undefined;
}

/** Undefined for what is not an instance of a dataclass. A field that has no value yet is left out. */
export function dataclassFields(object: PyObject): PyDict | undefined {
  if (object instanceof PyType || lookup(object.shape.type, "__dataclass_fields__") === undefined) return undefined;
  const fields = new PyDict();
  for (const field of toArray(call(importFrom("dataclasses", "fields"), [object]))) {
    const name = getAttr(field, "name");
    const value = findAttr(object, textValue(name) ?? "");
    if (value !== undefined) fields.set(name, value);
  }
  return fields;
}
