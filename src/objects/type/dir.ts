/** `dir()`, and what objects and types answer to it by default. */
import { PyDict } from "../dict/dict.ts";
import { typeError } from "../model/errors.ts";
import { Instance } from "../model/instance.ts";
import { PyType, typeOf, typeType, type Value } from "../model/object.ts";
import { PyList } from "../model/values.ts";
import { findAttr, finderOf, genericFindAttr } from "../protocol/attribute.ts";
import { callMethod, trySpecial } from "../protocol/call.ts";
import { toArray } from "../protocol/iteration.ts";
import { lookup, typeDict } from "../protocol/lookup.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { dictDescriptor } from "./class-descriptors.ts";
import { copyOwnAttributes } from "./instance-dict.ts";

function addClassNames(names: PyDict, cls: Value): Resumable<void> {
  if (cls instanceof PyType && typeOf(cls) === typeType) {
    for (const type of cls.mro) names.merge(typeDict(type));
    return;
  }
  const namespace = wait(findAttr(cls, "__dict__"));
  if (namespace !== undefined)
    for (const name of wait(toArray(wait(callMethod(namespace, "keys"))))) names.set(name, null);
  const bases = wait(findAttr(cls, "__bases__"));
  if (bases !== undefined) for (const base of wait(toArray(bases))) wait(addClassNames(names, base));
}

function ownNames(object: Value): Resumable<PyDict> {
  const type = typeOf(object);
  if (object instanceof Instance && finderOf(type) === genericFindAttr && lookup(type, "__dict__") === dictDescriptor)
    return copyOwnAttributes(object);
  const dict = wait(findAttr(object, "__dict__"));
  return dict instanceof PyDict ? dict.copy() : new PyDict();
}

/** `object.__dir__`. */
export function objectNames(object: Value): Resumable<PyList> {
  const names = wait(ownNames(object));
  const cls = wait(findAttr(object, "__class__"));
  if (cls !== undefined) wait(addClassNames(names, cls));
  return new PyList(names.keys());
}

/** `type.__dir__`. */
export function classNames(type: PyType): Resumable<PyList> {
  const names = new PyDict();
  wait(addClassNames(names, type));
  return new PyList(names.keys());
}

/** `dir(value)`. */
export function dirOf(value: Value): Resumable<PyList> {
  const names = wait(trySpecial(value, "__dir__"));
  if (names === undefined) throw typeError("object does not provide __dir__");
  const list = new PyList(wait(toArray(names)));
  wait(callMethod(list, "sort"));
  return list;
}
