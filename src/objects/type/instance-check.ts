/** `isinstance` and `issubclass`. Besides real types, anything with a tuple of `__bases__` passes for a class. */
import { typeError } from "../model/errors.ts";
import { isSubtype, PyType, typeOf, typeType, type Value } from "../model/object.ts";
import { PyTuple } from "../model/values.ts";
import { findAttr } from "../protocol/attribute.ts";
import { trySpecial } from "../protocol/call.ts";
import { isTrue } from "../protocol/compare.ts";
import { some } from "../protocol/each.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { hasTrait, Trait } from "../protocol/traits.ts";
import { PyUnion } from "../typing/union.ts";

/** A longer chain of made-up `__bases__` is taken for a loop, and left to overflow the stack. */
const LONGEST_CHAIN = 100_000;

function claimedBases(cls: Value): Resumable<readonly Value[] | undefined> {
  const bases = wait(findAttr(cls, "__bases__"));
  return bases instanceof PyTuple ? bases.items : undefined;
}

function claimsToDerive(derived: Value, cls: Value, steps = 0): Resumable<boolean> {
  while (derived !== cls) {
    const bases = wait(claimedBases(derived));
    if (bases === undefined) return false;
    if (bases.length !== 1 || ++steps > LONGEST_CHAIN) return some(bases, (base) => claimsToDerive(base, cls, steps));
    derived = bases[0];
  }
  return true;
}

/** `value.__class__`, without the search where nothing can have overridden it. */
export function claimedClass(value: Value): Resumable<Value | undefined> {
  const type = typeOf(value);
  return hasTrait(type, Trait.Honest) ? type : findAttr(value, "__class__");
}

/** `isRealInstance`, or undefined where that might run Python code. */
export function isPlainlyInstance(value: Value, cls: PyType): boolean | undefined {
  const type = typeOf(value);
  return isSubtype(type, cls) || (hasTrait(type, Trait.Honest) ? false : undefined);
}

/** `type.__instancecheck__`. */
export function isRealInstance(value: Value, cls: Value): Resumable<boolean> {
  if (cls instanceof PyType) {
    const type = typeOf(value);
    if (isSubtype(type, cls)) return true;
    const claimed = wait(claimedClass(value));
    return claimed !== type && claimed instanceof PyType && isSubtype(claimed, cls);
  }
  if (wait(claimedBases(cls)) === undefined)
    throw typeError("isinstance() arg 2 must be a type, a tuple of types, or a union");
  const claimed = wait(claimedClass(value));
  return claimed !== undefined && claimsToDerive(claimed, cls);
}

/** `type.__subclasscheck__`. */
export function isRealSubclass(derived: Value, cls: Value): Resumable<boolean> {
  if (derived instanceof PyType && cls instanceof PyType) return isSubtype(derived, cls);
  if (wait(claimedBases(derived)) === undefined) throw typeError("issubclass() arg 1 must be a class");
  if (wait(claimedBases(cls)) === undefined)
    throw typeError("issubclass() arg 2 must be a class, a tuple of classes, or a union");
  return claimsToDerive(derived, cls);
}

export function isInstance(value: Value, classInfo: Value): Resumable<boolean> {
  if (typeOf(value) === classInfo) return true;
  if (typeOf(classInfo) === typeType) return isRealInstance(value, classInfo);
  const choices = classInfo instanceof PyUnion ? classInfo.args : classInfo;
  if (choices instanceof PyTuple) {
    for (const choice of choices.items) if (wait(isInstance(value, choice))) return true;
    return false;
  }
  const verdict = wait(trySpecial(classInfo, "__instancecheck__", value));
  return verdict === undefined ? isRealInstance(value, classInfo) : isTrue(verdict);
}

export function isSubclass(derived: Value, classInfo: Value): Resumable<boolean> {
  if (typeOf(classInfo) === typeType) return derived === classInfo || isRealSubclass(derived, classInfo);
  const choices = classInfo instanceof PyUnion ? classInfo.args : classInfo;
  if (choices instanceof PyTuple) {
    for (const choice of choices.items) if (wait(isSubclass(derived, choice))) return true;
    return false;
  }
  const verdict = wait(trySpecial(classInfo, "__subclasscheck__", derived));
  return verdict === undefined ? isRealSubclass(derived, classInfo) : isTrue(verdict);
}
