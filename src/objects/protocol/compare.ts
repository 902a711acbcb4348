/** Truth, identity and comparison. */
import { PyCallable } from "../model/callable.ts";
import { attributeErrorType, isError, typeError } from "../model/errors.ts";
import { isSubtype, type PyType, typeName, typeOf, type Value } from "../model/object.ts";
import { NotImplemented, PyFloat, PyList, PyTuple, floatType, listType, tupleType } from "../model/values.ts";
import { bindDescriptor } from "./attribute.ts";
import { call1, callSpecial } from "./call.ts";
import { special } from "./lookup.ts";
import { hasTrait, Trait } from "./traits.ts";
import type { PyDict } from "../dict/dict.ts";
import { Special } from "../model/special-names.ts";
import { checkedLength } from "./number.ts";
import { type Resumable, wait } from "./suspension.ts";

/** In the order of COMPARE_OP's argument. */
export const enum Comparison {
  Lt,
  Le,
  Eq,
  Ne,
  Gt,
  Ge,
}
export const COMPARISON_METHODS = ["__lt__", "__le__", "__eq__", "__ne__", "__gt__", "__ge__"] as const;
export const COMPARISON_SYMBOLS = ["<", "<=", "==", "!=", ">", ">="] as const;
const SWAPPED = [Comparison.Gt, Comparison.Ge, Comparison.Eq, Comparison.Ne, Comparison.Lt, Comparison.Le];

export function isTrue(value: Value): Resumable<boolean> {
  if (typeof value !== "object") return !!value;
  if (value === null) return false;
  const type = value.shape.type;
  if (type === listType || type === tupleType) return (value as PyList).items.length > 0;
  if (hasTrait(type, Trait.AlwaysTrue)) return true;
  if (hasTrait(type, Trait.Counted)) return (value as PyDict).size > 0;
  const method = special(type, Special.Bool);
  if (method === undefined) {
    const length = special(type, Special.Len);
    return length === undefined || wait(checkedLength(wait(callSpecial(length, value)))) > 0;
  }
  if (method === null) throw typeError(`'${type.fullName}' cannot be interpreted as a boolean`);
  const result = wait(callSpecial(method, value));
  if (typeof result !== "boolean") throw typeError(`__bool__() must return a bool, not ${typeName(result)}`);
  return result;
}

/** Python's `is`. Compiled code unboxes floats and boxes them anew, so equal floats count as one object. */
export function isSame(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (!(a instanceof PyFloat && b instanceof PyFloat)) return false;
  return a.value === b.value && Object.is(a.value, b.value) && typeOf(a) === floatType && typeOf(b) === floatType;
}

/** Applies a comparison to two numbers or two strings. */
export function compareOrdered<T extends number | bigint | string>(a: T, b: T, comparison: Comparison): boolean {
  switch (comparison) {
    case Comparison.Lt:
      return a < b;
    case Comparison.Le:
      return a <= b;
    case Comparison.Eq:
      return a === b;
    case Comparison.Ne:
      return a !== b;
    case Comparison.Gt:
      return a > b;
    case Comparison.Ge:
      return a >= b;
  }
}

export function compare(a: Value, b: Value, comparison: Comparison): Resumable {
  if (typeof a !== "object" && typeof a === typeof b && typeof a !== "boolean") {
    return compareOrdered(a, b as typeof a, comparison);
  }
  const left = typeOf(a);
  const right = typeOf(b);
  if (left === floatType && right === floatType) {
    return compareOrdered((a as PyFloat).value, (b as PyFloat).value, comparison);
  }
  if (left === right && left.compareDirectly !== null) {
    const direct = wait(left.compareDirectly(a as never, b, comparison));
    if (direct !== undefined) return direct;
  }
  if ((comparison === Comparison.Eq || comparison === Comparison.Ne) && onlyIdentityCounts(a, left, b, right))
    return (a === b) === (comparison === Comparison.Eq);
  const reflectedFirst = left !== right && isSubtype(right, left);
  let result: Value = reflectedFirst ? wait(tryComparison(b, a, SWAPPED[comparison])) : NotImplemented;
  if (result === NotImplemented) result = wait(tryComparison(a, b, comparison));
  if (result === NotImplemented && !reflectedFirst) result = wait(tryComparison(b, a, SWAPPED[comparison]));
  return result === NotImplemented ? compareByDefault(a, b, comparison) : result;
}

/** Neither operand of `==` can have an opinion on the other. */
function onlyIdentityCounts(a: Value, left: PyType, b: Value, right: PyType): boolean {
  if (hasTrait(left, Trait.EqualsByIdentity)) return typeof b !== "object" || hasTrait(right, Trait.EqualsByIdentity);
  if (typeof a === "object") return false;
  return typeof b === "object"
    ? hasTrait(right, Trait.EqualsByIdentity)
    : typeof a === "string" || typeof b === "string";
}

/** The rest of `compare`, once the left operand has gone first and declined. */
export function compareReflected(a: Value, b: Value, comparison: Comparison): Resumable {
  const result = wait(tryComparison(b, a, SWAPPED[comparison]));
  return result === NotImplemented ? compareByDefault(a, b, comparison) : result;
}

function compareByDefault(a: Value, b: Value, comparison: Comparison): boolean {
  if (comparison === Comparison.Eq) return a === b;
  if (comparison === Comparison.Ne) return a !== b;
  const symbol = COMPARISON_SYMBOLS[comparison];
  throw typeError(`'${symbol}' not supported between instances of '${typeName(a)}' and '${typeName(b)}'`);
}

function tryComparison(a: Value, b: Value, comparison: Comparison): Resumable {
  const method = special(typeOf(a), Special.Comparisons + comparison);
  if (method === undefined) return NotImplemented;
  if (method instanceof PyCallable) return callSpecial(method, a, b);
  let bound: Value;
  try {
    bound = wait(bindDescriptor(method, a, typeOf(a)));
  } catch (error) {
    if (isError(error, attributeErrorType)) return NotImplemented;
    throw error;
  }
  return call1(bound, b);
}

export function equals(a: Value, b: Value): Resumable<boolean> {
  return isTrue(wait(compare(a, b, Comparison.Eq)));
}

export function lessThan(a: Value, b: Value): Resumable<boolean> {
  return typeof a === "number" && typeof b === "number" ? a < b : isTrue(wait(compare(a, b, Comparison.Lt)));
}

/** The equality of containers and their searches: identity comes first. */
export function sameOrEqual(a: Value, b: Value): Resumable<boolean> {
  if (a === b) return true;
  if ((typeof a === "string" || typeof a === "number") && (typeof b === "string" || typeof b === "number"))
    return false;
  if (a instanceof PyTuple && b instanceof PyTuple && b.shape === a.shape && hasTrait(a.shape.type, Trait.PlainTuple)) {
    const { items } = a;
    if (items.length !== b.items.length) return false;
    for (let i = 0; i < items.length; i++) if (!wait(sameOrEqual(items[i], b.items[i]))) return false;
    return true;
  }
  return equals(a, b);
}
