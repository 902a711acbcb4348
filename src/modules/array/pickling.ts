/** Arrays in pickles, which name how the items were laid out so that any machine can read them. */
import { arrayType, ItemKind, type PyArray } from "../../objects/buffer/array.ts";
import { newBytes } from "../../objects/bytes/builder.ts";
import { typeError, valueError } from "../../objects/model/errors.ts";
import { isSubtype, PyType, typeName, type Value, withType } from "../../objects/model/object.ts";
import { pointsOf, strValue } from "../../objects/model/text.ts";
import { newTuple, PyBytes, PyList } from "../../objects/model/values.ts";
import { findAttr } from "../../objects/protocol/attribute.ts";
import { callMethod, importFrom } from "../../objects/protocol/call.ts";
import { intValue } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { ITEM_TYPES, itemAt } from "./items.ts";
import { append, appendBytes, appendElements, newArray, swapBytes } from "./storage.ts";

/** The type code for each machine format. From 2 on, they come in pairs: little-endian, then big-endian. */
const MACHINE_FORMATS = "B b H H h h I I i i L L l l f f d d utf-16-le utf-16-be w w Zf Zf Zd Zd e e".split(" ");

export const itemsOf = (array: PyArray): Value[] => Array.from({ length: array.length }, (_, i) => itemAt(array, i));

/** The size of what byte order applies to: an item, or each part of a complex one. */
export function wordSize({ item }: PyArray): number {
  return item.kind >= ItemKind.Complex64 ? item.size / 2 : item.size;
}

export function reduceArray(self: PyArray, protocol: Value): Resumable {
  const version = intValue(protocol);
  if (version === undefined) throw typeError("__reduce_ex__ argument should be an integer");
  const state = wait(findAttr(self, "__dict__")) ?? null;
  const { type } = self.shape;
  if (version < 3) return newTuple([type, newTuple([self.item.code, new PyList(itemsOf(self))]), state]);
  const format = MACHINE_FORMATS.findIndex((code) => ITEM_TYPES.get(code)?.kind === self.kind);
  const args = newTuple([type, self.item.code, format, newBytes(self.bytes().slice())]);
  return newTuple([wait(importFrom("array", "_array_reconstructor")), args, state]);
}

function decode(format: number, content: PyBytes): Resumable<PyArray> {
  const item = ITEM_TYPES.get(MACHINE_FORMATS[format]);
  const array = newArray(item ?? ITEM_TYPES.get("w")!);
  if (item === undefined) {
    appendElements(
      array,
      pointsOf(strValue(wait(callMethod(content, "decode", [MACHINE_FORMATS[format], "surrogatepass"])))!),
    );
  } else {
    appendBytes(array, content.data);
    if (format & 1) swapBytes(array.bytes(), wordSize(array));
  }
  return array;
}

export function reconstructArray(type: Value, code: string, format: number, content: Value): Resumable<PyArray> {
  if (!(type instanceof PyType)) throw typeError(`first argument must be a type object, not ${typeName(type)}`);
  if (!isSubtype(type, arrayType)) throw typeError(`${type.fullName} is not a subtype of array.array`);
  const item = ITEM_TYPES.get(code);
  if (item === undefined) throw valueError("second argument must be a valid type code");
  if (MACHINE_FORMATS[format] === undefined) throw valueError("third argument must be a valid machine format code.");
  if (!(content instanceof PyBytes)) throw typeError(`fourth argument should be bytes, not ${typeName(content)}`);
  const decoded = wait(decode(format, content));
  const array = withType(newArray(item), type);
  if (decoded.kind === item.kind) appendElements(array, decoded.store.subarray(0, decoded.length * item.lanes));
  // Integers keep the size that they were saved with, whatever the code means here.
  else if (format < MACHINE_FORMATS.indexOf("f")) return withType(decoded, type);
  else for (const value of itemsOf(decoded)) wait(append(array, value));
  return array;
}
