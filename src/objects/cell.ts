/** The members of `cell`. */
import { valueError } from "./model/errors.ts";
import { declareMembers, type PyType, typeName, type Value } from "./model/object.ts";
import { cellType, PyCell } from "./model/values.ts";
import { compare, compareOrdered } from "./protocol/compare.ts";
import { address } from "./protocol/identity.ts";

declareMembers(cellType, (t) => {
  t.doc("A variable that nested functions share.");
  t.classMethod("__new__(cls, contents=?, /)", (_cls: PyType, contents: Value | undefined) => new PyCell(contents));
  t.method("__repr__(self, /) -> str", (self: PyCell) => {
    const contents = self.value === undefined ? "empty" : `${typeName(self.value)} object at ${address(self.value)}`;
    return `<cell at ${address(self)}: ${contents}>`;
  });
  t.comparisons((self: PyCell, other, comparison) => {
    if (!(other instanceof PyCell)) return undefined;
    if (self.value !== undefined && other.value !== undefined) return compare(self.value, other.value, comparison);
    return compareOrdered(Number(self.value !== undefined), Number(other.value !== undefined), comparison);
  });
  t.property(
    "cell_contents",
    (self: PyCell) => {
      if (self.value === undefined) throw valueError("Cell is empty");
      return self.value;
    },
    (self, value) => (self.value = value),
    (self) => (self.value = undefined),
  );
});
