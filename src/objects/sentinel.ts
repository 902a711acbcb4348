/** `sentinel`: a unique value with a name. */
import { declareMembers, defineType, PyObject, type PyType, type Value } from "./model/object.ts";
import { current } from "./model/state.ts";
import type { Str } from "./model/text.ts";
import { declareUnionOperators } from "./typing/union.ts";

class PySentinel extends PyObject {
  module: Value | undefined = current.interpreter.callerGlobals()?.get("__name__") ?? null;

  constructor(
    readonly name: Str,
    readonly shown: Str,
  ) {
    super();
  }
}
export const sentinelType = defineType("sentinel", PySentinel);

declareMembers(sentinelType, (t) => {
  t.doc("A unique value with a name.");
  t.classMethod(
    "__new__(cls, name: str, /, *, repr: str | None = None)",
    (_cls: PyType, name: Str, shown: Str | null) => new PySentinel(name, shown ?? name),
  );
  t.method("__repr__(self, /)", (self: PySentinel) => self.shown);
  declareUnionOperators(t);
  t.method("__copy__(self, /)", (self: Value) => self);
  t.method("__deepcopy__(self, memo, /)", (self: Value) => self);
  t.method("__reduce__(self, /)", (self: PySentinel) => self.name);
  t.member("__name__", (self: PySentinel) => self.name);
  t.member(
    "__module__",
    (self: PySentinel) => self.module,
    (self, module) => (self.module = module),
    (self) => (self.module = undefined),
  );
});
