/** `weakref.ref`. */
import type { PyDict } from "../../objects/dict/dict.ts";
import { newWeakReference, PyWeakReference } from "../../objects/lifetime/weak-references.ts";
import { typeError } from "../../objects/model/errors.ts";
import { declareMembers, defineType, type PyType, typeOf, type Value } from "../../objects/model/object.ts";
import { textValue } from "../../objects/model/text.ts";
import { bindDescriptor } from "../../objects/protocol/attribute.ts";
import { compare, Comparison } from "../../objects/protocol/compare.ts";
import { hash } from "../../objects/protocol/hash.ts";
import { address } from "../../objects/protocol/identity.ts";
import { lookup } from "../../objects/protocol/lookup.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { fullyQualifiedName } from "../../objects/type/names.ts";

export const referenceType = defineType("weakref.ReferenceType", PyWeakReference, { subclassable: true });

/** The part of a repr that says what it refers to. */
export function describeTarget({ object }: PyWeakReference): string {
  return object === undefined ? "dead" : `to '${fullyQualifiedName(typeOf(object))}' at ${address(object)}`;
}

function showReference(self: PyWeakReference): Resumable<string> {
  const { object } = self;
  const attribute = object && lookup(typeOf(object), "__name__");
  const name =
    attribute === undefined ? undefined : textValue(wait(bindDescriptor(attribute, object, typeOf(object!))));
  return `<weakref at ${address(self)}; ${describeTarget(self)}${name === undefined ? "" : ` (${name})`}>`;
}

function checkCount(method: string, { length }: Value[]): void {
  if (length < 1) throw typeError(`${method} expected at least 1 argument, got 0`);
  if (length > 2) throw typeError(`${method} expected at most 2 arguments, got ${length}`);
}

declareMembers(referenceType, (t) => {
  t.doc("A reference that does not keep its object alive. Call it to get the object, or None.");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType, args: Value[]) => {
    checkCount("__new__", args);
    return newWeakReference(cls, args[0], args[1] ?? null);
  });
  t.method("__init__(self, /, *args, **kwargs)", (_self: Value, args: Value[], keywords: PyDict | null) => {
    if (keywords !== null) throw typeError("ref() takes no keyword arguments");
    checkCount("__init__", args);
  });
  t.method("__repr__(self, /) -> str", showReference);
  t.method("__hash__(self, /)", (self: PyWeakReference) => {
    if (self.hash !== undefined) return self.hash;
    if (self.object === undefined) throw typeError("weak object has gone away");
    return (self.hash = hash(self.object));
  });
  t.method("__call__(self, /)", (self: PyWeakReference) => self.object);
  t.comparisons((self: PyWeakReference, other, comparison) => {
    if (typeOf(other).layout !== referenceType || (comparison !== Comparison.Eq && comparison !== Comparison.Ne))
      return undefined;
    const [a, b] = [self.object, (other as PyWeakReference).object];
    if (a === undefined || b === undefined) return (self === other) === (comparison === Comparison.Eq);
    return compare(a, b, comparison);
  });
  t.generic();
  t.member("__callback__", (self: PyWeakReference) => self.callback);
});
