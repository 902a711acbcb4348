/** The `__dict__` and `__weakref__` descriptors, which all classes share. */
import { PyDict } from "../dict/dict.ts";
import { PyMappingProxy } from "../dict/mapping-proxy.ts";
import { attributeError, PyException, typeError } from "../model/errors.ts";
import { objectType, PyObject, PyType, type Value } from "../model/object.ts";
import { PyModule } from "../model/values.ts";
import { PyGetSet } from "../native/descriptors.ts";
import { instanceDict } from "../protocol/attribute.ts";
import { typeDict } from "../protocol/lookup.ts";
import { weakReferencesTo } from "../lifetime/weak-references.ts";
import { replaceInstanceDict } from "./instance-dict.ts";

function dictHolder(self: Value): PyObject {
  if (self instanceof PyObject && self.shape.type.hasDict) return self;
  throw attributeError("This object has no __dict__");
}

/** A type or a module may inherit the descriptor from a mixin, and still keeps its namespace for good. */
function setDict(self: Value, dict: Value): void {
  if (self instanceof PyType) throw attributeError("attribute '__dict__' of 'type' objects is not writable");
  if (self instanceof PyModule) throw attributeError("readonly attribute");
  replaceInstanceDict(dictHolder(self), dict);
}

function deleteDict(self: Value): void {
  if (self instanceof PyException) throw typeError("cannot delete __dict__");
  setDict(self, new PyDict());
}

export const dictDescriptor = new PyGetSet(
  objectType,
  "__dict__",
  (self: Value) => (self instanceof PyType ? new PyMappingProxy(typeDict(self)) : instanceDict(dictHolder(self))),
  setDict,
  deleteDict,
);

export const weakrefDescriptor = new PyGetSet(objectType, "__weakref__", (self: Value) => {
  if (self instanceof PyObject && self.shape.type.hasWeakref) return weakReferencesTo(self)[0] ?? null;
  throw attributeError("This object has no __weakref__");
});
