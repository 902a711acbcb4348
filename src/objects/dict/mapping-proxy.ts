/** `types.MappingProxyType`: a read-only view of any mapping. */
import { typeError } from "../model/errors.ts";
import { declareMembers, defineType, PyObject, type PyType, typeName, typeOf, type Value } from "../model/object.ts";
import { PyList, PyTuple } from "../model/values.ts";
import { callMethod } from "../protocol/call.ts";
import { compare, Comparison } from "../protocol/compare.ts";
import { repr, strObject } from "../protocol/display.ts";
import { hash } from "../protocol/hash.ts";
import { contains, getItem, length } from "../protocol/items.ts";
import { getIterator } from "../protocol/iteration.ts";
import { lookup } from "../protocol/lookup.ts";
import { binaryOp, Operator } from "../protocol/operators.ts";
import { wait } from "../protocol/suspension.ts";

export class PyMappingProxy extends PyObject {
  constructor(readonly mapping: Value) {
    super();
  }
}
export const mappingProxyType = defineType("mappingproxy", PyMappingProxy, { collection: "mapping" });

function unwrap(value: Value): Value {
  return value instanceof PyMappingProxy ? value.mapping : value;
}

declareMembers(mappingProxyType, (t) => {
  t.doc("A read-only view of a mapping.");
  t.classMethod("__new__(cls, mapping)", (_: PyType, mapping: Value) => {
    if (lookup(typeOf(mapping), "__getitem__") === undefined || mapping instanceof PyList || mapping instanceof PyTuple)
      throw typeError(`mappingproxy() argument must be a mapping, not ${typeName(mapping)}`);
    return new PyMappingProxy(mapping);
  });
  t.method("__repr__(self, /) -> str", (self: PyMappingProxy) => `mappingproxy(${wait(repr(self.mapping))})`);
  t.method("__str__(self, /)", (self: PyMappingProxy) => strObject(self.mapping));
  t.method("__hash__(self, /)", (self: PyMappingProxy) => hash(self.mapping));
  t.comparisons((self: PyMappingProxy, other, comparison) =>
    comparison === Comparison.Eq || comparison === Comparison.Ne ? compare(self.mapping, other, comparison) : undefined,
  );
  t.method("__iter__(self, /)", (self: PyMappingProxy) => getIterator(self.mapping));
  t.method("__len__(self, /)", (self: PyMappingProxy) => length(self.mapping));
  t.method("__getitem__(self, key, /)", (self: PyMappingProxy, key: Value) => getItem(self.mapping, key));
  t.method("__contains__(self, key, /)", (self: PyMappingProxy, key: Value) => contains(self.mapping, key));
  t.method("__or__(self, value, /)", (a: Value, b: Value) => binaryOp(unwrap(a), unwrap(b), Operator.Or));
  t.method("__ror__(self, value, /)", (b: Value, a: Value) => binaryOp(unwrap(a), unwrap(b), Operator.Or));
  t.method("__ior__(self, value, /)", () => {
    throw typeError("'|=' is not supported by mappingproxy; use '|' instead");
  });
  t.method("get(self, key, default=None, /)", (self: PyMappingProxy, key: Value, fallback: Value) =>
    callMethod(self.mapping, "get", [key, fallback]),
  );
  for (const name of ["keys", "values", "items", "copy", "__reversed__"]) {
    t.method(`${name}(self, /)`, (self: PyMappingProxy) => callMethod(self.mapping, name));
  }
  t.generic();
});
