/** Slices. */
import { typeError, valueError } from "../../objects/model/errors.ts";
import type { Int, Value } from "../../objects/model/object.ts";
import { PySlice } from "../../objects/model/values.ts";
import { hasIndex, intValue } from "../../objects/protocol/number.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { toIndex } from "../../objects/protocol/plain.ts";
import { exactIndices, sliceIndices } from "../../objects/slice/indices.ts";
import { api } from "../declare.ts";
import { readInteger, writeWord } from "../memory.ts";
import type { Address } from "../native.ts";

const MOST = 2n ** 63n - 1n;
const LEAST = -(2n ** 63n);

function clamped(part: Value, fallback: Int, least = LEAST): Int {
  if (part !== null && !hasIndex(part)) throw typeError("slice indices must be integers or have an __index__ method");
  const index = part === null ? fallback : toIndex(part);
  return index > MOST ? MOST : index < least ? least : index;
}

function unpack(slice: PySlice): [start: Int, stop: Int, step: Int] {
  const step = clamped(slice.step, 1, -MOST);
  if (step === 0) throw valueError("slice step cannot be zero");
  return [clamped(slice.start, step < 0 ? MOST : 0), clamped(slice.stop, step < 0 ? LEAST : MOST), step];
}

function adjust(length: Int, start: Address, stop: Address, step: Int): number {
  const slice = new PySlice(readInteger(start, 8, true), readInteger(stop, 8, true), step);
  const [first, last] = barrier(() => exactIndices(slice, length));
  writeWord(start, first);
  writeWord(stop, last);
  return barrier(() => sliceIndices(slice, Number(length))).count;
}

function unpackInto(slice: PySlice, ...out: Address[]): void {
  unpack(slice).forEach((index, i) => writeWord(out[i], index));
}

api(
  "new PySlice_New(object?, object?, object?)",
  (start: Value = null, stop: Value = null, step: Value = null) => new PySlice(start, stop, step),
);
api("int PySlice_Unpack(object, Py_ssize_t *, Py_ssize_t *, Py_ssize_t *)", unpackInto);
api("Py_ssize_t PySlice_AdjustIndices(exact size, Py_ssize_t *, Py_ssize_t *, exact size)", adjust);
api(
  "int PySlice_GetIndicesEx(object, exact size, Py_ssize_t *, Py_ssize_t *, Py_ssize_t *, Py_ssize_t *)",
  (slice: PySlice, length: Int, start: Address, stop: Address, step: Address, count: Address) => {
    unpackInto(slice, start, stop, step);
    writeWord(count, adjust(length, start, stop, readInteger(step, 8, true)));
  },
);
// It fails without an error, and does not clip.
api(
  "int PySlice_GetIndices(object, Py_ssize_t, Py_ssize_t *, Py_ssize_t *, Py_ssize_t *)",
  (slice: PySlice, length: number, ...out: Address[]) => {
    const parts = [slice.start, slice.stop, slice.step];
    if (parts.some((part) => part !== null && intValue(part) === undefined)) return -1;
    const step = Number(intValue(slice.step) ?? 1);
    const place = (part: Value, fallback: number): number =>
      part === null ? fallback : Number(intValue(part)) + (intValue(part)! < 0 ? length : 0);
    const indices = [place(slice.start, step < 0 ? length - 1 : 0), place(slice.stop, step < 0 ? -1 : length), step];
    indices.forEach((index, i) => writeWord(out[i], index));
    return indices[1] > length || indices[0] >= length || step === 0 ? -1 : 0;
  },
);
