/** What an object holds, as its type declares, or else as the fields that represent it show. */
import { PyDict } from "../dict/dict.ts";
import { Instance, readSlot } from "../model/instance.ts";
import { PyObject, PyType, type Value } from "../model/object.ts";
import { PyCell, PyList, PyTuple } from "../model/values.ts";
import { typeDict } from "../protocol/lookup.ts";
import { copyOwnAttributes } from "../type/instance-dict.ts";

const isValue = (field: Value | undefined): field is Value => field !== undefined;

/** Among a native's fields, a number or a string may be anything, so only objects count. */
function nativeFields(object: PyObject): Value[] {
  const fields: unknown[] = Object.values(object).flatMap((field) => (Array.isArray(field) ? field : [field]));
  return [...new Set(fields.filter((field): field is PyObject => field instanceof PyObject && "shape" in field))];
}

export function referentsOf(object: PyObject): Value[] {
  if (object instanceof PyType && !object.isHeap) return [];
  const { type } = object.shape;
  const held: (Value | undefined)[] = type.isHeap ? [type] : [];
  for (let slot = 0; slot < type.slotCount; slot++) held.push(readSlot(object, slot));
  let content: readonly (Value | undefined)[];
  typeDict(type.layout);
  if (type.layout.referents !== null) content = type.layout.referents(object as never);
  else if (object instanceof Instance) content = object.shape.usesDict ? [] : copyOwnAttributes(object).values();
  else if (object instanceof PyList || object instanceof PyTuple) content = object.items;
  else if (object instanceof PyDict) content = object.entries;
  else if (object instanceof PyCell) content = [object.value];
  else content = nativeFields(object).filter((field) => field !== object.dict && field !== object);
  return [...content, object.dict, ...held].filter(isValue);
}
