/** A field of a `namedtuple`. It is here so that attribute caches can read the item directly. */
import { PyDataDescriptor } from "../model/callable.ts";
import { attributeError, indexError, typeError } from "../model/errors.ts";
import { declareMembers, defineType, type PyType, typeName, type Value } from "../model/object.ts";
import { PyTuple } from "../model/values.ts";
import { repr } from "../protocol/display.ts";
import { wait } from "../protocol/suspension.ts";

export class PyTupleGetter extends PyDataDescriptor {
  constructor(
    readonly index: number,
    public doc: Value,
  ) {
    super();
  }

  get(instance: Value | undefined): Value {
    if (instance === undefined) return this;
    if (!(instance instanceof PyTuple)) {
      throw typeError(
        `descriptor for index '${this.index}' for tuple subclasses doesn't apply to '${typeName(instance)}' object`,
      );
    }
    if (this.index < 0 || this.index >= instance.items.length) throw indexError("tuple index out of range");
    return instance.items[this.index];
  }

  set(_instance: Value, value: Value | undefined): void {
    throw attributeError(value === undefined ? "can't delete attribute" : "can't set attribute");
  }
}

export const tupleGetterType = defineType("collections._tuplegetter", PyTupleGetter);

declareMembers(tupleGetterType, (t) => {
  t.classMethod("__new__(cls, index: size, doc, /)", (_: PyType, index: number, doc: Value) => {
    return new PyTupleGetter(index, doc);
  });
  t.dataDescriptor();
  t.method("__repr__(self, /) -> str", (self: PyTupleGetter) => `_tuplegetter(${self.index}, ${wait(repr(self.doc))})`);
  t.method("__reduce__(self, /)", (self: PyTupleGetter) => {
    return new PyTuple([tupleGetterType, new PyTuple([self.index, self.doc])]);
  });
  t.member(
    "__doc__",
    (self: PyTupleGetter) => self.doc,
    (self, doc) => void (self.doc = doc),
    (self) => void (self.doc = null),
  );
});
