/** The `__dict__` attribute of instances. */
import { PyDict } from "../dict/dict.ts";
import { typeError } from "../model/errors.ts";
import { type Instance, readField } from "../model/instance.ts";
import { type PyObject, typeName, type Value } from "../model/object.ts";
import type { TypeBuilder } from "../native/declare.ts";
import { instanceDict } from "../protocol/attribute.ts";

export function replaceInstanceDict(object: PyObject, dict: Value): void {
  if (!(dict instanceof PyDict)) throw typeError(`__dict__ must be set to a dictionary, not a '${typeName(dict)}'`);
  instanceDict(object);
  object.dict = dict;
}

/** Gives a native type with `hasDict` its `__dict__` attribute. */
export function declareInstanceDict(t: TypeBuilder): void {
  t.property("__dict__", instanceDict, replaceInstanceDict, () => {
    throw typeError("cannot delete __dict__");
  });
}

/** A copy of `__dict__`. Unlike `instanceDict`, it leaves an Instance's attributes in their fields. */
export function copyOwnAttributes(object: PyObject): PyDict {
  if (object.shape.usesDict) return object.dict?.copy() ?? new PyDict();
  const copy = new PyDict();
  for (const [name, field] of object.shape.layout()) copy.set(name, readField(object as Instance, field) as Value);
  return copy;
}
