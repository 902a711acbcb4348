/** `isinstance` and `issubclass`. Besides real types, anything with a tuple of `__bases__` passes for a class. */
import { typeError } from "../model/errors.ts";
import { isSubtype, PyType, typeOf, typeType, type Value } from "../model/object.ts";
import { PyTuple } from "../model/values.ts";
import { findAttr } from "../protocol/attribute.ts";
import { trySpecial } from "../protocol/call.ts";
import { isTrue } from "../protocol/compare.ts";
import { hasTrait, Trait } from "../protocol/traits.ts";
import { PyUnion } from "../typing/union.ts";

/** A longer chain of made-up `__bases__` is taken for a loop, and left to overflow the stack. */
const LONGEST_CHAIN = 100_000;

function claimedBases(cls: Value): readonly Value[] | undefined {
  const bases = findAttr(cls, "__bases__");
  return bases instanceof PyTuple ? bases.items : undefined;
}

function claimsToDerive(derived: Value, cls: Value, steps = 0): boolean {
  while (derived !== cls) {
    const bases = claimedBases(derived);
    if (bases === undefined) return false;
    if (bases.length !== 1 || ++steps > LONGEST_CHAIN) return bases.some((base) => claimsToDerive(base, cls, steps));
    derived = bases[0];
  }
  return true;
}

/** `value.__class__`, without the search where nothing can have overridden it. */
export function claimedClass(value: Value): Value | undefined {
  const type = typeOf(value);
  return hasTrait(type, Trait.Honest) ? type : findAttr(value, "__class__");
}

/** `isRealInstance`, or undefined where that might run Python code. */
export function isPlainlyInstance(value: Value, cls: PyType): boolean | undefined {
  const type = typeOf(value);
  return isSubtype(type, cls) || (hasTrait(type, Trait.Honest) ? false : undefined);
}

/** `type.__instancecheck__`. */
export function isRealInstance(value: Value, cls: Value): boolean {
  if (cls instanceof PyType) {
    const type = typeOf(value);
    if (isSubtype(type, cls)) return true;
    const claimed = claimedClass(value);
    return claimed !== type && claimed instanceof PyType && isSubtype(claimed, cls);
  }
  if (claimedBases(cls) === undefined)
    throw typeError("isinstance() arg 2 must be a type, a tuple of types, or a union");
  const claimed = claimedClass(value);
  return claimed !== undefined && claimsToDerive(claimed, cls);
}

/** `type.__subclasscheck__`. */
export function isRealSubclass(derived: Value, cls: Value): boolean {
  if (derived instanceof PyType && cls instanceof PyType) return isSubtype(derived, cls);
  if (claimedBases(derived) === undefined) throw typeError("issubclass() arg 1 must be a class");
  if (claimedBases(cls) === undefined)
    throw typeError("issubclass() arg 2 must be a class, a tuple of classes, or a union");
  return claimsToDerive(derived, cls);
}

export function isInstance(value: Value, classInfo: Value): boolean {
  if (typeOf(value) === classInfo) return true;
  if (typeOf(classInfo) === typeType) return isRealInstance(value, classInfo);
  const choices = classInfo instanceof PyUnion ? classInfo.args : classInfo;
  if (choices instanceof PyTuple) {
    for (const choice of choices.items) if (isInstance(value, choice)) return true;
    return false;
  }
  const verdict = trySpecial(classInfo, "__instancecheck__", value);
  return verdict === undefined ? isRealInstance(value, classInfo) : isTrue(verdict);
}

export function isSubclass(derived: Value, classInfo: Value): boolean {
  if (typeOf(classInfo) === typeType) return derived === classInfo || isRealSubclass(derived, classInfo);
  const choices = classInfo instanceof PyUnion ? classInfo.args : classInfo;
  if (choices instanceof PyTuple) {
    for (const choice of choices.items) if (isSubclass(derived, choice)) return true;
    return false;
  }
  const verdict = trySpecial(classInfo, "__subclasscheck__", derived);
  return verdict === undefined ? isRealSubclass(derived, classInfo) : isTrue(verdict);
}
