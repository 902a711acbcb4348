/** The members of `method`. */
import { typeError } from "../model/errors.ts";
import { declareMembers, type PyType, type Value } from "../model/object.ts";
import { textValue } from "../model/text.ts";
import { methodType, PyMethod } from "../native/descriptors.ts";
import { bindDescriptor, findAttr, getAttr } from "../protocol/attribute.ts";
import { isCallable } from "../protocol/call.ts";
import { Comparison, isSame, sameOrEqual } from "../protocol/compare.ts";
import { repr, str } from "../protocol/display.ts";
import { hash32, identityHash } from "../protocol/hash.ts";
import { lookup } from "../protocol/lookup.ts";
import { declareCall, reduceToAttribute } from "./call-method.ts";
import { wait } from "../protocol/suspension.ts";

/** Hashes a receiver by identity, as the equality of methods compares it. */
export function receiverHash(self: Value): number {
  return hash32(identityHash(self));
}

declareMembers(methodType, (t) => {
  t.doc("A function bound to its first argument.");
  t.classMethod("__new__(cls, function, instance, /)", (_cls: PyType, callable: Value, instance: Value) => {
    if (!isCallable(callable)) throw typeError("first argument must be callable");
    if (instance === null) throw typeError("instance must not be None");
    return new PyMethod(callable, instance);
  });
  t.method("__repr__(self, /) -> str", ({ callable, self }: PyMethod) => {
    const name = textValue(wait(findAttr(callable, "__qualname__")) ?? wait(findAttr(callable, "__name__")));
    return `<bound method ${name ?? "?"} of ${wait(repr(self))}>`;
  });
  t.method("__hash__(self, /)", (self: PyMethod) => (receiverHash(self.self) ^ hash32(self.callable)) >>> 0);
  declareCall(t);
  t.getAttribute((self: PyMethod, name) => {
    const own = lookup(methodType, name);
    return own === undefined ? getAttr(self.callable, name) : bindDescriptor(own, self, methodType);
  });
  t.comparisons((self: PyMethod, other, comparison) => {
    if (!(other instanceof PyMethod) || (comparison !== Comparison.Eq && comparison !== Comparison.Ne))
      return undefined;
    const isEqual = wait(sameOrEqual(self.callable, other.callable)) && isSame(self.self, other.self);
    return isEqual === (comparison === Comparison.Eq);
  });
  t.descriptor();
  t.method("__reduce__(self, /)", (self: PyMethod) =>
    reduceToAttribute(self.self, wait(str(wait(getAttr(self.callable, "__name__"))))),
  );
  t.member("__func__", (self: PyMethod) => self.callable);
  t.member("__self__", (self: PyMethod) => self.self);
  t.property("__doc__", (self: PyMethod) => getAttr(self.callable, "__doc__"));
});
