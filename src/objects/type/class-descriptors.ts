/** The `__dict__` and `__weakref__` descriptors, which all classes share. */
import { PyDict } from "../dict/dict.ts";
import { PyMappingProxy } from "../dict/mapping-proxy.ts";
import { attributeError, PyException, typeError } from "../model/errors.ts";
import { objectType, PyObject, PyType, type Value } from "../model/object.ts";
import { perInterpreter } from "../model/state.ts";
import { PyModule } from "../model/values.ts";
import { PyGetSet, PyStaticMethod } from "../native/descriptors.ts";
import { instanceDict } from "../protocol/attribute.ts";
import { typeDict } from "../protocol/lookup.ts";
import { weakReferencesTo } from "../lifetime/weak-references.ts";
import { replaceInstanceDict } from "./instance-dict.ts";

const namespaceCopies = perInterpreter(() => new Map<PyType, PyDict>());

/**
 * A type's `__dict__`. Interpreters share native types, so each sees a copy: a proxy does not protect what is behind it.
 *
 *     class Thief:
 *         def __eq__(self, namespace): namespace["stolen"] = True
 *     object.__dict__ == Thief()
 */
export function namespaceView(type: PyType): PyMappingProxy {
  const namespace = typeDict(type);
  if (type.isHeap) return new PyMappingProxy(namespace);
  let copy = namespaceCopies().get(type);
  if (copy?.size !== namespace.size) {
    // A static method has attributes, and can be initialized again.
    const fresh = (copy = new PyDict());
    namespace.forEach((name, value) =>
      fresh.set(name, value instanceof PyStaticMethod ? new PyStaticMethod(value.callable) : value),
    );
    namespaceCopies().set(type, copy);
  }
  return new PyMappingProxy(copy);
}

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
  (self: Value) => (self instanceof PyType ? namespaceView(self) : instanceDict(dictHolder(self))),
  setDict,
  deleteDict,
);

export const weakrefDescriptor = new PyGetSet(objectType, "__weakref__", (self: Value) => {
  if (self instanceof PyObject && self.shape.type.hasWeakref) return weakReferencesTo(self)[0] ?? null;
  throw attributeError("This object has no __weakref__");
});
