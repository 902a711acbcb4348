/** `_bisect`. Bounds are ints of any size, since a sequence such as a range can be longer than 2**53. */
import { dictType } from "../objects/dict/dict.ts";
import { intAdd, intRightShift } from "../objects/int/arithmetic.ts";
import { insert } from "../objects/list/mutation.ts";
import { precedes } from "../objects/list/sort.ts";
import { typeError, valueError } from "../objects/model/errors.ts";
import { type Int, typeName, typeOf, type Value } from "../objects/model/object.ts";
import { listType, type PyList } from "../objects/model/values.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { call1, callMethod } from "../objects/protocol/call.ts";
import { exactLength, getItem } from "../objects/protocol/items.ts";
import { hasIndex, toIndex } from "../objects/protocol/number.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";

function upperBound(sequence: Value, high: Value): Resumable<Int> {
  if (high !== null && !hasIndex(high)) throw typeError(`argument should be integer or None, not '${typeName(high)}'`);
  if (typeOf(sequence) === dictType) throw typeError("dict is not a sequence");
  const given = high === null ? -1 : wait(toIndex(high));
  if (given !== -1) return given;
  return exactLength(sequence);
}

function search(sequence: Value, wanted: Value, low: Int, limit: Value, key: Value, isRight: boolean): Resumable<Int> {
  if (low < 0) throw valueError("lo cannot be negative");
  for (let high = wait(upperBound(sequence, limit)); low < high;) {
    const isSmall = typeof low === "number" && typeof high === "number" && high < 2 ** 30;
    const middle: Int = isSmall ? ((low as number) + (high as number)) >> 1 : intRightShift(intAdd(low, high), 1);
    const item = key === null ? wait(getItem(sequence, middle)) : wait(call1(key, wait(getItem(sequence, middle))));
    if (isRight ? wait(precedes(wanted, item)) : !wait(precedes(item, wanted))) high = middle;
    else low = intAdd(middle, 1);
  }
  return low;
}

export default function fill(m: ModuleBuilder): void {
  m.doc("Searching and inserting in sorted sequences.");
  for (const side of ["left", "right"]) {
    const isRight = side === "right";
    const parameters = "a, x, lo: int = 0, hi=None, *, key=None";
    m.function(
      `bisect_${side}(${parameters})`,
      (sequence: Value, item: Value, low: Int, high: Value, key: Value) =>
        search(sequence, item, low, high, key, isRight),
      `Where x belongs in a, to the ${side} of any items that equal it.`,
    );
    m.function(
      `insort_${side}(${parameters})`,
      (sequence: Value, item: Value, low: Int, high: Value, key: Value) => {
        const position = wait(search(sequence, key === null ? item : wait(call1(key, item)), low, high, key, isRight));
        if (typeOf(sequence) === listType) insert(sequence as PyList, Number(position), item);
        else wait(callMethod(sequence, "insert", [position, item]));
      },
      `Insert x where it belongs in a, to the ${side} of any items that equal it.`,
    );
  }
}
