/** The members of `staticmethod` and `classmethod`. */
import type { PyDict } from "../dict/dict.ts";
import { declareMembers, type PyType, type Value, withType } from "../model/object.ts";
import type { TypeBuilder } from "../native/declare.ts";
import { classMethodType, PyClassMethod, PyStaticMethod, staticMethodType } from "../native/descriptors.ts";
import { findAttr, getAttr, instanceDict, missingAttribute, setAttr } from "../protocol/attribute.ts";
import { callWithDict } from "../protocol/call.ts";
import { repr } from "../protocol/display.ts";
import { declareInstanceDict } from "../type/instance-dict.ts";
import { isAbstractMethod } from "./property.ts";
import { descriptorsChanged } from "../protocol/lookup.ts";
import { wait } from "../protocol/suspension.ts";

type Wrapper = PyStaticMethod | PyClassMethod;
const COPIED_ATTRIBUTES = ["__module__", "__name__", "__qualname__", "__doc__"];

/** Copied from the function only when first read, so that wrapping does not evaluate annotations. */
function declareLazyCopy(t: TypeBuilder, name: string): void {
  t.property(
    name,
    (self: Wrapper) => {
      const dict = instanceDict(self);
      if (!dict.has(name)) dict.set(name, wait(getAttr(self.callable, name)));
      return dict.get(name);
    },
    (self, value) => instanceDict(self).set(name, value),
    (self) => {
      if (instanceDict(self).delete(name) === undefined) throw missingAttribute(self, name);
    },
  );
}

function declareWrapper(t: TypeBuilder, Representation: new (callable: Value) => Wrapper): void {
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType, args: Value[]) =>
    withType(new Representation(args[0] ?? null), cls),
  );
  t.method("__init__(self, function, /)", (self: Wrapper, callable: Value) => {
    if (self.callable !== null && self.callable !== callable) descriptorsChanged();
    self.callable = callable;
    for (const name of COPIED_ATTRIBUTES) {
      const value = wait(findAttr(callable, name));
      if (value !== undefined) wait(setAttr(self, name, value));
    }
  });
  t.method("__repr__(self, /) -> str", (self: Wrapper) => `<${t.type.name}(${wait(repr(self.callable))})>`);
  t.descriptor();
  t.generic();
  t.member("__func__", (self: Wrapper) => self.callable);
  t.member("__wrapped__", (self: Wrapper) => self.callable);
  t.property("__isabstractmethod__", (self: Wrapper) => isAbstractMethod(self.callable));
  declareInstanceDict(t);
  declareLazyCopy(t, "__annotations__");
  declareLazyCopy(t, "__annotate__");
}

declareMembers(staticMethodType, (t) => {
  t.doc("A method that receives neither the instance nor the class.");
  declareWrapper(t, PyStaticMethod);
  t.method("__call__(self, /, *args, **kwargs)", (self: PyStaticMethod, args: Value[], keywords: PyDict | null) =>
    callWithDict(self.callable, args, keywords),
  );
});

declareMembers(classMethodType, (t) => {
  t.doc("A method that receives the class in place of the instance.");
  declareWrapper(t, PyClassMethod);
});
