/** Taking integers and floats out of objects. */
import {
  deprecationWarningType,
  newError,
  overflowError,
  overflowErrorType,
  typeError,
  valueError,
} from "../model/errors.ts";
import { type Int, PyIntObject, type PyType, typeName, typeOf, type Value } from "../model/object.ts";
import { current } from "../model/state.ts";
import { floatType, PyFloat } from "../model/values.ts";
import { trySpecial } from "./call.ts";
import { special } from "./lookup.ts";
import { Special } from "../model/special-names.ts";
import { type Resumable, wait } from "./suspension.ts";

/** The value of an int, a bool or an instance of a subclass; undefined for anything else. */
export function intValue(value: Value | undefined): Int | undefined {
  if (typeof value === "number" || typeof value === "bigint") return value;
  if (typeof value === "boolean") return value ? 1 : 0;
  return value instanceof PyIntObject ? value.value : undefined;
}

export function hasIndex(value: Value): boolean {
  return typeof value === "number" || special(typeOf(value), Special.Index) !== undefined;
}

/** Warns that a conversion method returned an instance of a subclass. */
export function warnOfSubclass(
  source: Value,
  method: string,
  expected: "int" | "float" | "complex",
  result: Value,
): Resumable<void> {
  return current.interpreter.warn(
    deprecationWarningType,
    `${typeName(source)}.${method}() must return ${expected === "int" ? "an" : "a"} ${expected}, not ${typeName(result)}.  ` +
      `The ability to return an instance of a strict subclass of ${expected} is deprecated, ` +
      "and may be removed in a future version of Python.",
  );
}

/** `operator.index`. */
export function toIndex(value: Value): Resumable<Int> {
  const direct = intValue(value);
  if (direct !== undefined) return direct;
  const result = wait(trySpecial(value, "__index__"));
  if (result === undefined) throw typeError(`'${typeName(value)}' object cannot be interpreted as an integer`);
  const index = intValue(result);
  if (index === undefined)
    throw typeError(`${typeName(value)}.__index__() must return an int, not ${typeName(result)}`);
  if (index !== result) wait(warnOfSubclass(value, "__index__", "int", result));
  return index;
}

/** An index that fits 64 bits, as a number. Past 2**53 it is rounded, which no real size or position notices. */
export function toSize(value: Value, tooLarge: PyType = overflowErrorType): Resumable<number> {
  if (typeof value === "number") return value;
  const index = wait(toIndex(value));
  if (typeof index === "bigint" && BigInt.asIntN(64, index) !== index) {
    throw newError(tooLarge, `cannot fit '${typeName(value)}' into an index-sized integer`);
  }
  return Number(index);
}

export function intToFloat(value: Int): number {
  const converted = Number(value);
  if (!Number.isFinite(converted)) throw overflowError("int too large to convert to float");
  return converted;
}

/** A real number, by `__float__` or `__index__`. */
export function toFloat(value: Value): Resumable<number> {
  if (typeof value === "number") return value;
  if (value instanceof PyFloat) return value.value;
  const result = wait(trySpecial(value, "__float__"));
  if (result === undefined) {
    if (hasIndex(value)) return intToFloat(wait(toIndex(value)));
    throw typeError(`must be real number, not ${typeName(value)}`);
  }
  if (!(result instanceof PyFloat))
    throw typeError(`${typeName(value)}.__float__() must return a float, not ${typeName(result)}`);
  if (typeOf(result) !== floatType) wait(warnOfSubclass(value, "__float__", "float", result));
  return result.value;
}

/** Validates what `__len__` returned. Lengths past 2**53 are rounded. */
export function checkedLength(result: Value): Resumable<number> {
  const size = wait(toIndex(result));
  if (size < 0) throw valueError("__len__() should return >= 0");
  if (typeof size === "bigint" && size >= 2n ** 63n)
    throw overflowError("cannot fit 'int' into an index-sized integer");
  return Number(size);
}
