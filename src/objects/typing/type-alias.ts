/** `typing.TypeAliasType`: what the `type` statement makes. */
import { typeError } from "../model/errors.ts";
import { declareMembers, defineType, PyObject, type PyType, type Value } from "../model/object.ts";
import { type Str, strValue } from "../model/text.ts";
import { newTuple, PyTuple } from "../model/values.ts";
import { wrongArgument } from "../native/converters.ts";
import { getAttr } from "../protocol/attribute.ts";
import { repr } from "../protocol/display.ts";
import { getIterator } from "../protocol/iteration.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { PyGenericAlias } from "./generic-alias.ts";
import { LazyValue } from "./lazy-value.ts";
import { callerModule, TypeParameter, unpacked, unpackVariadic } from "./type-parameters.ts";
import { declareUnionOperators } from "./union.ts";

export class PyTypeAlias extends PyObject {
  /** Undefined while it is the module of the function that computes the value. */
  module: Value | undefined = undefined;

  constructor(
    readonly name: Value,
    readonly qualname: Value,
    readonly parameters: PyTuple,
    readonly value: LazyValue,
  ) {
    super();
  }
}
export const typeAliasType = defineType("typing.TypeAliasType", PyTypeAlias);

function checkedParameters(parameters: Value): Resumable<PyTuple> {
  if (!(parameters instanceof PyTuple)) throw typeError("type_params must be a tuple");
  let followsDefault = false;
  for (const parameter of parameters.items) {
    if (!(parameter instanceof TypeParameter)) throw typeError(`Expected a type param, got ${wait(repr(parameter))}`);
    if (followsDefault && !parameter.hasDefault)
      throw typeError(`non-default type parameter '${wait(repr(parameter))}' follows default type parameter`);
    followsDefault = parameter.hasDefault;
  }
  return parameters;
}

declareMembers(typeAliasType, (t) => {
  t.doc("A name for a type, as the type statement makes it.");
  t.classMethod(
    "__new__(cls, name, value, *, type_params=(), qualname=None)",
    (_cls: PyType, name: Str, value: Value, parameters: Value, qualname: Value) => {
      if (strValue(name) === undefined) throw wrongArgument("typealias() argument 'name'", "str", name);
      if (strValue(qualname ?? name) === undefined) throw typeError("qualname must be a string");
      const alias = new PyTypeAlias(name, qualname ?? name, wait(checkedParameters(parameters)), LazyValue.of(value));
      alias.module = callerModule();
      return alias;
    },
  );
  t.method("__repr__(self, /)", (self: PyTypeAlias) => self.qualname);
  t.method("__iter__(self, /)", (self: Value) => getIterator(newTuple([wait(unpacked(self))])));
  declareUnionOperators(t);
  t.method("__getitem__(self, key, /)", (self: PyTypeAlias, subscript: Value) => {
    if (self.parameters.items.length === 0) throw typeError("Only generic type aliases are subscriptable");
    return new PyGenericAlias(self, subscript);
  });
  t.method("__reduce__(self, /)", (self: PyTypeAlias) => self.name);
  t.member("__name__", (self: PyTypeAlias) => self.name);
  t.member("__qualname__", (self: PyTypeAlias) => self.qualname);
  t.property("__parameters__", (self: PyTypeAlias) => unpackVariadic(self.parameters.items));
  t.property("__type_params__", (self: PyTypeAlias) => self.parameters);
  t.property("__value__", (self: PyTypeAlias) => self.value.get());
  t.property("evaluate_value", (self: PyTypeAlias) => self.value.evaluator());
  t.property(
    "__module__",
    ({ module, value }: PyTypeAlias) => {
      if (module !== undefined) return module;
      return value.compute === null ? null : getAttr(value.compute, "__module__");
    },
    (self, module) => (self.module = module),
    (self) => (self.module = undefined),
  );
});
