/** The members of `slice`. */
import { compareItems, joinReprs } from "../list/sequences.ts";
import { valueError } from "../model/errors.ts";
import { declareMembers, type Int, type PyType, type Value } from "../model/object.ts";
import { PySlice, PyTuple, sliceType } from "../model/values.ts";
import { fullHash, hash32Items } from "../protocol/hash.ts";
import { wait } from "../protocol/suspension.ts";
import { exactIndices } from "./indices.ts";

function parts(slice: PySlice): PyTuple {
  return new PyTuple([slice.start, slice.stop, slice.step]);
}

declareMembers(sliceType, (t) => {
  t.doc("slice(stop)\nslice(start, stop[, step])\n\nWhat the colons in a subscript such as a[0:10:2] make.");
  t.classMethod("__new__(cls, start, stop=?, step=None, /)", (_: PyType, a: Value, b: Value | undefined, step: Value) =>
    b === undefined ? new PySlice(null, a, null) : new PySlice(a, b, step),
  );
  t.method("__repr__(self, /) -> str", (self: PySlice) => `slice(${wait(joinReprs(parts(self)))})`);
  t.method("__hash__(self, /)", (self: PySlice) => fullHash(hash32Items(parts(self).items, false)));
  t.comparisons((self: PySlice, other, comparison) =>
    other instanceof PySlice ? compareItems(parts(self), parts(other), comparison) : undefined,
  );
  t.method(
    "indices(self, object: int, /)",
    (self: PySlice, length: Int) => {
      if (length < 0) throw valueError("length should not be negative");
      return new PyTuple(wait(exactIndices(self, length)));
    },
    "The start, stop and step that it means for a sequence of that length.",
  );
  t.method("__reduce__(self, /)", (self: PySlice) => new PyTuple([sliceType, parts(self)]));
  for (const name of ["start", "stop", "step"] as const) t.member(name, (self: PySlice) => self[name]);
  t.generic();
});
