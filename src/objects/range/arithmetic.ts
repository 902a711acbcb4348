/** What follows from a range's three ints, which may be of any size. */
import { intAdd, intFloorDivide, intMultiply, intNegate, intRemainder, intSubtract } from "../int/arithmetic.ts";
import { reserveItems } from "../list/arrays.ts";
import { overflowError } from "../model/errors.ts";
import type { Int, Value } from "../model/object.ts";
import type { PyRange } from "../model/values.ts";

export function rangeLength({ start, stop, step }: PyRange): Int {
  const span = step > 0 ? intSubtract(stop, start) : intSubtract(start, stop);
  if (span <= 0) return 0;
  return step === 1 ? span : intAdd(intFloorDivide(intSubtract(span, 1), step > 0 ? step : intNegate(step)), 1);
}

/** `len(range)`. */
export function checkedRangeLength(range: PyRange): Int {
  const length = rangeLength(range);
  if (typeof length === "bigint" && length >= 2n ** 63n)
    throw overflowError("Python int too large to convert to C ssize_t");
  return length;
}

/** The item at a position, which need not be within the range. */
export function rangeItem(range: PyRange, position: Int): Int {
  return intAdd(range.start, intMultiply(position, range.step));
}

/** The position of an int, or -1. */
export function positionInRange({ start, stop, step }: PyRange, value: Int): Int {
  if (step > 0 ? value < start || value >= stop : value > start || value <= stop) return -1;
  const offset = intSubtract(value, start);
  return intRemainder(offset, step) === 0 ? intFloorDivide(offset, step) : -1;
}

export function rangeItems(range: PyRange): Value[] {
  const count = Number(checkedRangeLength(range));
  reserveItems(count);
  const items: Value[] = [];
  for (let i = 0, item = range.start; i < count; i++, item = intAdd(item, range.step)) items.push(item);
  return items;
}
