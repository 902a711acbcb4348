/** What the bytecode of type parameters and `type` statements calls, and `Generic`, the base that it adds. */
import { Intrinsic1, Intrinsic2 } from "../../bytecode/operands.ts";
import { PyDict } from "../dict/dict.ts";
import { systemError } from "../model/errors.ts";
import { type PyType, typeType, type Value } from "../model/object.ts";
import { perInterpreter } from "../model/state.ts";
import { emptyTuple, type PyTuple } from "../model/values.ts";
import { TypeBuilder } from "../native/declare.ts";
import { getAttr } from "../protocol/attribute.ts";
import { call, importFrom, callWithDict } from "../protocol/call.ts";
import { typeChanged } from "../protocol/lookup.ts";
import { barrier, type Resumable, wait } from "../protocol/suspension.ts";
import { createClass } from "../type/create.ts";
import { LazyValue } from "./lazy-value.ts";
import { PyTypeAlias } from "./type-alias.ts";
import { paramSpecType, TypeParameter, typeVarTupleType, typeVarType, unpackVariadic } from "./type-parameters.ts";

/** A real class, because programs add attributes to it and `copyreg` tells it from a native base. */
export const genericClass = perInterpreter((): PyType => {
  const namespace = PyDict.from([
    ["__module__", "typing"],
    ["__doc__", "The base of classes that take type parameters."],
    ["__slots__", emptyTuple],
  ]);
  const generic = barrier(() => createClass(typeType, "Generic", [], namespace));
  namespace.delete("__slots__");
  const t = new TypeBuilder(generic, namespace);
  for (const name of ["class_getitem", "init_subclass"]) {
    t.classMethod(`__${name}__(cls, /, *args, **kwargs)`, (cls: PyType, args: Value[], keywords: PyDict | null) =>
      callWithDict(wait(importFrom("typing", `_generic_${name}`)), [cls, ...args], keywords),
    );
  }
  typeChanged(generic);
  return generic;
});

export function typingIntrinsic1(kind: Intrinsic1, value: Value): Resumable {
  switch (kind) {
    case Intrinsic1.TypeVar:
      return new TypeParameter(typeVarType, value);
    case Intrinsic1.ParamSpec:
      return new TypeParameter(paramSpecType, value);
    case Intrinsic1.TypeVarTuple:
      return new TypeParameter(typeVarTupleType, value);
    case Intrinsic1.SubscriptGeneric:
      return call(wait(importFrom("typing", "_GenericAlias")), [
        genericClass(),
        wait(unpackVariadic((value as PyTuple).items)),
      ]);
    case Intrinsic1.TypeAlias: {
      const [name, parameters, compute] = (value as PyTuple).items;
      const qualname = wait(getAttr(compute, "__qualname__"));
      return new PyTypeAlias(name, qualname, (parameters ?? emptyTuple) as PyTuple, LazyValue.computedBy(compute));
    }
    default:
      throw systemError(`unknown intrinsic ${kind}`);
  }
}

/** `b` is the function that computes the bound, the constraints or the default. */
export function typingIntrinsic2(kind: Intrinsic2, a: Value, b: Value): Value {
  const parameter = kind === Intrinsic2.SetTypeParamDefault ? (a as TypeParameter) : new TypeParameter(typeVarType, a);
  if (kind === Intrinsic2.TypeVarWithBound) parameter.bound = LazyValue.computedBy(b);
  else if (kind === Intrinsic2.TypeVarWithConstraints) parameter.constraints = LazyValue.computedBy(b);
  else parameter.fallback = LazyValue.computedBy(b);
  return parameter;
}
