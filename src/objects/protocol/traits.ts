/** What a type has not overridden, kept as bits, so that the protocols' common cases need no lookup. */
import { needsFinalizer } from "../lifetime/finalizers.ts";
import { objectType, type PyType, typeType } from "../model/object.ts";
import { tupleType } from "../model/values.ts";
import type { PyBuiltin } from "../native/builtin.ts";
import { itself, sizeField } from "../native/declare.ts";
import { inherits, lookup } from "./lookup.ts";

export const enum Trait {
  /** `==` and `!=` are `object`'s. */
  EqualsByIdentity = 1,
  AlwaysTrue = 2,
  /** `instance.__class__` is its type. */
  Honest = 4,
  /** A native iterator, whose `__iter__` gives itself. */
  NativeIterator = 8,
  /** Calling it makes an Instance and calls `__init__`, unless its metaclass has other ideas. */
  PlainClass = 16,
  /** As a metaclass, it has `type`'s `__call__`. */
  PlainMetaclass = 32,
  /** Its length, and so its truth, is in a field named `size`. */
  Counted = 64,
  /** A tuple that is compared and hashed as tuples are, as a named one is. */
  PlainTuple = 128,
}

/** How far above a trait the bit lies that says whether it has been worked out. */
const KNOWN = 8;

function workOut(type: PyType, trait: Trait): boolean {
  const fromObject = (...names: string[]): boolean => names.every((name) => inherits(type, objectType, name));
  switch (trait) {
    case Trait.EqualsByIdentity:
      return fromObject("__eq__", "__ne__");
    case Trait.AlwaysTrue:
      return fromObject("__bool__", "__len__");
    case Trait.Honest:
      return type === typeType || fromObject("__class__", "__getattribute__");
    case Trait.NativeIterator:
      return !type.isHeap && (lookup(type, "__iter__") as PyBuiltin | undefined)?.body === itself;
    case Trait.PlainClass:
      return (
        type.isHeap && type.layout === objectType && !type.compiled && fromObject("__new__") && !needsFinalizer(type)
      );
    case Trait.Counted:
      return (lookup(type, "__len__") as PyBuiltin | undefined)?.body === sizeField && fromObject("__bool__");
    case Trait.PlainTuple:
      return type.layout === tupleType && ["__eq__", "__hash__"].every((name) => inherits(type, tupleType, name));
    case Trait.PlainMetaclass:
      return inherits(type, typeType, "__call__");
  }
}

function learn(type: PyType, trait: Trait): boolean {
  const holds = workOut(type, trait);
  type.traits |= (trait << KNOWN) | (holds ? trait : 0);
  return holds;
}

export function hasTrait(type: PyType, trait: Trait): boolean {
  return (type.traits & trait) !== 0 || ((type.traits & (trait << KNOWN)) === 0 && learn(type, trait));
}
