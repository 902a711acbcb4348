/** The types of None, Ellipsis and NotImplemented. */
import type { PyDict } from "./dict/dict.ts";
import { typeError } from "./model/errors.ts";
import { declareMembers, noneType, type PyType, type Value } from "./model/object.ts";
import { Ellipsis, ellipsisType, NotImplemented, notImplementedType } from "./model/values.ts";
import type { TypeBuilder } from "./native/declare.ts";
import { hash } from "./protocol/hash.ts";

/** A type whose only instance is a global of that name. */
export function declareSingleton(t: TypeBuilder, name: string, instance: Value, shown = name): void {
  const title = `${name}Type`;
  t.doc(`The type of ${name}.`);
  t.classMethod("__new__(cls, /, *args, **kwargs)", (_cls: PyType, args: Value[], keywords: PyDict | null) => {
    if (args.length > 0 || keywords !== null) throw typeError(`${title} takes no arguments`);
    return instance;
  });
  t.method("__repr__(self, /)", () => shown);
  if (instance !== null) t.method("__reduce__(self, /)", () => name);
}

declareMembers(noneType, (t) => {
  declareSingleton(t, "None", null);
  t.method("__hash__(self, /)", () => hash(null));
  t.method("__bool__(self, /)", () => false);
});

declareMembers(ellipsisType, (t) => declareSingleton(t, "Ellipsis", Ellipsis));

declareMembers(notImplementedType, (t) => {
  declareSingleton(t, "NotImplemented", NotImplemented);
  t.method("__bool__(self, /)", () => {
    throw typeError("NotImplemented should not be used in a boolean context");
  });
});
