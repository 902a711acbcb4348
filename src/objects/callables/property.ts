/** The members of `property`. */
import { attributeError, attributeErrorType, isError, typeError } from "../model/errors.ts";
import { declareMembers, type PyType, typeOf, type Value, withType } from "../model/object.ts";
import { propertyType, PyProperty } from "../native/descriptors.ts";
import { findAttr, setAttr } from "../protocol/attribute.ts";
import { call } from "../protocol/call.ts";
import { isTrue } from "../protocol/compare.ts";
import { descriptorsChanged } from "../protocol/lookup.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { some } from "../protocol/each.ts";

export function isAbstractMethod(value: Value): Resumable<boolean> {
  return value !== null && isTrue(wait(findAttr(value, "__isabstractmethod__")) ?? false);
}

function initProperty(self: PyProperty, getter: Value, setter: Value, deleter: Value, given: Value): Resumable<void> {
  if (self.getter !== null) descriptorsChanged();
  self.getter = getter;
  self.setter = setter;
  self.deleter = deleter;
  self.name = undefined;
  self.doc = null;
  const doc = given ?? (getter === null ? null : (wait(findAttr(getter, "__doc__")) ?? null));
  self.hasGetterDoc = given === null && doc !== null;
  if (typeOf(self) === propertyType) {
    self.doc = doc;
    return;
  }
  // A subclass's own `__doc__` hides the member, so the text goes in the instance's dict, if it has one.
  try {
    wait(setAttr(self, "__doc__", doc));
  } catch (error) {
    if (self.hasGetterDoc || !isError(error, attributeErrorType)) throw error;
  }
}

function copyWith(old: PyProperty, getter: Value, setter: Value, deleter: Value): Resumable {
  getter ??= old.getter;
  const doc = old.hasGetterDoc && getter !== null ? null : old.doc;
  const copy = wait(call(typeOf(old), [getter, setter ?? old.setter, deleter ?? old.deleter, doc]));
  if (copy instanceof PyProperty) copy.name = old.name;
  return copy;
}

declareMembers(propertyType, (t) => {
  t.doc("An attribute that functions get, set and delete.");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) => withType(new PyProperty(), cls));
  t.dataDescriptor();
  t.method("__init__(self, /, fget=None, fset=None, fdel=None, doc=None)", initProperty);
  t.method("getter(self, object, /)", (self: PyProperty, getter: Value) => copyWith(self, getter, null, null));
  t.method("setter(self, object, /)", (self: PyProperty, setter: Value) => copyWith(self, null, setter, null));
  t.method("deleter(self, object, /)", (self: PyProperty, deleter: Value) => copyWith(self, null, null, deleter));
  t.method("__set_name__(self, /, *args)", (self: PyProperty, args: Value[]) => {
    if (args.length !== 2) throw typeError(`__set_name__() takes 2 positional arguments but ${args.length} were given`);
    self.name = args[1];
  });
  t.member("fget", (self: PyProperty) => self.getter);
  t.member("fset", (self: PyProperty) => self.setter);
  t.member("fdel", (self: PyProperty) => self.deleter);
  t.member(
    "__doc__",
    (self: PyProperty) => self.doc,
    (self, doc) => (self.doc = doc),
    (self) => (self.doc = null),
  );
  t.property(
    "__name__",
    (self: PyProperty) => {
      const name = self.name === undefined ? wait(findAttr(self.getter, "__name__")) : self.name;
      if (name === undefined) throw attributeError("'property' object has no attribute '__name__'");
      return name;
    },
    (self, name) => (self.name = name),
    (self) => (self.name = undefined),
  );
  t.property("__isabstractmethod__", (self: PyProperty) =>
    some([self.getter, self.setter, self.deleter], isAbstractMethod),
  );
});
