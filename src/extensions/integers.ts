/** Python's ints as C's, with the errors of the `PyLong_As...` functions. */
import { overflowError, typeError } from "../objects/model/errors.ts";
import type { Int, Value } from "../objects/model/object.ts";
import { intValue } from "../objects/protocol/number.ts";
import { toIndex } from "../objects/protocol/plain.ts";

export function fits(value: Int, bits: number, isSigned: boolean): boolean {
  if (bits === 64 && typeof value === "number") return isSigned || value >= 0;
  return isSigned ? value >= -(2 ** (bits - 1)) && value < 2 ** (bits - 1) : value >= 0 && value < 2 ** bits;
}

export function checkedSigned(value: Int, bits: number, cType: string): Int {
  if (fits(value, bits, true)) return value;
  throw overflowError(`Python int too large to convert to C ${cType}`);
}

export function checkedUnsigned(value: Int, cType: string, negativeName = cType): Int {
  if (value < 0) throw overflowError(`can't convert negative value to ${negativeName}`);
  if (fits(value, 64, false)) return value;
  throw overflowError(`Python int too large to convert to C ${cType}`);
}

/** For the functions that do not call `__index__`. */
export function requireInt(value: Value): Int {
  const int = intValue(value);
  if (int === undefined) throw typeError("an integer is required");
  return int;
}

export const toLong = (value: Value): Int => checkedSigned(toIndex(value), 64, "long");
export const toSsize = (value: Value): Int => checkedSigned(requireInt(value), 64, "ssize_t");
export const toUnsignedLong = (value: Value): Int =>
  checkedUnsigned(requireInt(value), "unsigned long", "unsigned int");

export function toLongLong(value: Value): Int {
  const int = toIndex(value);
  if (fits(int, 64, true)) return int;
  throw overflowError("int too big to convert");
}

export function toUnsignedLongLong(value: Value): Int {
  const int = requireInt(value);
  if (fits(int, 64, false)) return int;
  throw overflowError(int < 0 ? "can't convert negative int to unsigned" : "int too big to convert");
}
