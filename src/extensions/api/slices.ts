/** Slices. */
import { typeError, valueError } from "../../objects/model/errors.ts";
import type { Int, Value } from "../../objects/model/object.ts";
import { PySlice } from "../../objects/model/values.ts";
import { hasIndex, intValue } from "../../objects/protocol/number.ts";
import { toIndex } from "../../objects/protocol/plain.ts";
import { api, inC, inFullApi } from "../declare.ts";
import { writeWord } from "../memory.ts";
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

function unpackInto(slice: PySlice, ...out: Address[]): void {
  unpack(slice).forEach((index, i) => writeWord(out[i], index));
}

api(
  "new PySlice_New(object?, object?, object?)",
  (start: Value = null, stop: Value = null, step: Value = null) => new PySlice(start, stop, step),
);
api(
  "int PySlice_Unpack(object, Py_ssize_t *, Py_ssize_t *, Py_ssize_t *)",
  unpackInto,
  `PySliceObject *slice = (PySliceObject *)a;
  *d = 1;
  if (a != NULL && PySlice_Check(a) && (slice->step == Py_None || read_long(slice->step, d)) && *d != 0) {
    *b = *d < 0 ? PY_SSIZE_T_MAX : 0;
    *c = *d < 0 ? PY_SSIZE_T_MIN : PY_SSIZE_T_MAX;
    if ((slice->start == Py_None || read_long(slice->start, b)) && (slice->stop == Py_None || read_long(slice->stop, c))) return 0;
  }`,
);
inC(
  "Py_ssize_t PySlice_AdjustIndices(Py_ssize_t, Py_ssize_t *, Py_ssize_t *, Py_ssize_t)",
  `Py_ssize_t lowest = -(d < 0), highest = a + lowest;
  *b = *b < 0 ? Py_MAX(*b + a, lowest) : Py_MIN(*b, highest);
  *c = *c < 0 ? Py_MAX(*c + a, lowest) : Py_MIN(*c, highest);
  Py_ssize_t span = d < 0 ? *b - *c : *c - *b;
  return span > 0 ? (span - 1) / Py_ABS(d) + 1 : 0;`,
);
inC(
  "int PySlice_GetIndicesEx(raw, Py_ssize_t, Py_ssize_t *, Py_ssize_t *, Py_ssize_t *, Py_ssize_t *)",
  "if (PySlice_Unpack(a, c, d, e) < 0) return -1; *f = PySlice_AdjustIndices(b, c, d, *e); return 0;",
);
inFullApi(() =>
  api("int _PyEval_SliceIndex(object, Py_ssize_t *) or 0", (part: Value, out: Address) => {
    if (part !== null) writeWord(out, clamped(part, 0));
    return 1;
  }),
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
