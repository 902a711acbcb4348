/** TypeVar, ParamSpec and TypeVarTuple. The rules of substitution are in the `typing` module. */
import { typeError, valueError } from "../model/errors.ts";
import { declareMembers, defineType, PyObject, type PyType, typeOf, type Value, withType } from "../model/object.ts";
import { current } from "../model/state.ts";
import { strValue } from "../model/text.ts";
import { emptyTuple, newTuple } from "../model/values.ts";
import { wrongArgument } from "../native/converters.ts";
import type { TypeBuilder } from "../native/declare.ts";
import { getAttr, setAttr } from "../protocol/attribute.ts";
import { call, callMethod, importFrom } from "../protocol/call.ts";
import { compare, Comparison, isTrue } from "../protocol/compare.ts";
import { repr, str } from "../protocol/display.ts";
import { mapEach } from "../protocol/each.ts";
import { getItem } from "../protocol/items.ts";
import { getIterator, toArray } from "../protocol/iteration.ts";
import { barrier, type Resumable, wait } from "../protocol/suspension.ts";
import { declareSingleton } from "../singletons.ts";
import { LazyValue } from "./lazy-value.ts";
import { checkedType, declareUnionOperators } from "./union.ts";

class NoDefault extends PyObject {}
const noDefaultType = defineType("NoDefaultType", NoDefault);
export const noDefault: PyObject = new NoDefault();

/** Represents all three kinds. */
export class TypeParameter extends PyObject {
  bound: LazyValue | null = null;
  constraints: LazyValue | null = null;
  fallback = LazyValue.of(noDefault);
  variance: "invariant" | "covariant" | "contravariant" | "inferred" = "inferred";

  constructor(
    type: PyType,
    readonly name: Value,
  ) {
    super();
    this.shape = type.rootShape;
  }

  get hasDefault(): boolean {
    return this.fallback.compute !== null || barrier(() => this.fallback.get()) !== noDefault;
  }
}

function defineParameterType(name: string): PyType {
  return defineType(`typing.${name}`, class extends PyObject {}, { hasDict: true, hasWeakref: true });
}
export const typeVarType = defineParameterType("TypeVar");
export const paramSpecType = defineParameterType("ParamSpec");
export const typeVarTupleType = defineParameterType("TypeVarTuple");

/** `P.args` or `P.kwargs`. */
class ParamSpecPart extends PyObject {
  constructor(readonly origin: Value) {
    super();
  }
}
export const paramSpecArgsType = defineType("typing.ParamSpecArgs", ParamSpecPart, { hasWeakref: true });
export const paramSpecKwargsType = defineType("typing.ParamSpecKwargs", class extends PyObject {}, {
  hasWeakref: true,
});

export const callerModule = (): Value => current.interpreter.callerGlobals()?.get("__name__") ?? null;

/** `Unpack[value]`, which is what `*value` means in an annotation. */
export function unpacked(value: Value): Resumable {
  return getItem(wait(importFrom("typing", "Unpack")), value);
}

/** The parameters as a subscript lists them: `Ts` becomes `*Ts`. */
export function unpackVariadic(parameters: readonly Value[]): Resumable {
  return newTuple(wait(mapEach(parameters, (item) => (typeOf(item) === typeVarTupleType ? unpacked(item) : item))));
}

const VARIANCE_PREFIX = { invariant: "~", covariant: "+", contravariant: "-", inferred: "" };

function newParameter(
  type: PyType,
  name: Value,
  fallback: Value | undefined,
  flags: Value[],
): Resumable<TypeParameter> {
  if (strValue(name) === undefined) throw wrongArgument(`${type.name.toLowerCase()}() argument 'name'`, "str", name);
  const [covariant, contravariant, inferred] = wait(mapEach(flags, isTrue));
  if (covariant && contravariant) throw valueError("Bivariant types are not supported.");
  if (inferred && (covariant || contravariant)) throw valueError("Variance cannot be specified with infer_variance.");
  const parameter = new TypeParameter(type, name);
  if (!inferred) parameter.variance = covariant ? "covariant" : contravariant ? "contravariant" : "invariant";
  if (fallback !== undefined) parameter.fallback = LazyValue.of(fallback);
  wait(setAttr(parameter, "__module__", callerModule()));
  return parameter;
}

const OPTIONS = "bound=None, default=?, covariant=False, contravariant=False, infer_variance=False";

function refuseSubclassing(t: TypeBuilder): void {
  t.method("__mro_entries__(self, object, /)", () => {
    throw typeError(`Cannot subclass an instance of ${t.type.name}`);
  });
}

function declareParameter(t: TypeBuilder): void {
  t.value("__module__", "typing");
  t.method("__repr__(self, /) -> str", (self: TypeParameter) => VARIANCE_PREFIX[self.variance] + wait(str(self.name)));
  t.method("__reduce__(self, /)", (self: TypeParameter) => self.name);
  t.method("has_default(self, /)", (self: TypeParameter) => self.hasDefault, "Whether it has a default.");
  refuseSubclassing(t);
  t.member("__name__", (self: TypeParameter) => self.name);
  t.member("__covariant__", (self: TypeParameter) => self.variance === "covariant");
  t.member("__contravariant__", (self: TypeParameter) => self.variance === "contravariant");
  t.member("__infer_variance__", (self: TypeParameter) => self.variance === "inferred");
  t.property("__bound__", (self: TypeParameter) => wait(self.bound?.get()) ?? null);
  t.property("__default__", (self: TypeParameter) => self.fallback.get());
  t.property("evaluate_default", (self: TypeParameter) => self.fallback.evaluator());
}

function declareDelegate(t: TypeBuilder, signature: string, name: string): void {
  t.method(signature, (...args: (Value | undefined)[]) =>
    call(
      wait(importFrom("typing", name)),
      args.filter((arg) => arg !== undefined),
    ),
  );
}

/** ParamSpec and TypeVarTuple keep their bound as it was given. */
function declareVariadicConstructor(t: TypeBuilder): void {
  t.classMethod(
    `__new__(cls, name, *, ${OPTIONS})`,
    (cls: PyType, name: Value, bound: Value, fallback: Value | undefined, ...flags: Value[]) => {
      const parameter = wait(newParameter(cls, name, fallback, flags));
      parameter.bound = LazyValue.of(bound);
      return parameter;
    },
  );
}

function prepareTypeVar(self: TypeParameter, alias: Value, args: Value): Resumable {
  const index = Number(wait(callMethod(wait(getAttr(alias, "__parameters__")), "index", [self])));
  const items = wait(toArray(args));
  if (index < items.length) return args;
  if (index === items.length && self.hasDefault) return newTuple([...items, wait(self.fallback.get())]);
  throw typeError(`Too few arguments for ${wait(str(alias))}; actual ${items.length}, expected at least ${index + 1}`);
}

declareMembers(noDefaultType, (t) => declareSingleton(t, "NoDefault", noDefault, "typing.NoDefault"));

declareMembers(typeVarType, (t) => {
  t.doc("A variable that stands for one type.");
  t.classMethod(
    `__new__(cls, name, *constraints, ${OPTIONS})`,
    (cls: PyType, name: Value, constraints: Value[], bound: Value, fallback: Value | undefined, ...flags: Value[]) => {
      const parameter = wait(newParameter(cls, name, fallback, flags));
      if (bound !== null) parameter.bound = LazyValue.of(wait(checkedType(bound, "Bound must be a type.")));
      if (constraints.length === 1) throw typeError("A single constraint is not allowed");
      if (constraints.length > 0 && bound !== null) throw typeError("Constraints cannot be combined with bound=...");
      if (constraints.length > 0) parameter.constraints = LazyValue.of(newTuple(constraints));
      return parameter;
    },
  );
  declareParameter(t);
  declareUnionOperators(t, () => true);
  declareDelegate(t, "__typing_subst__(self, arg, /)", "_typevar_subst");
  t.method("__typing_prepare_subst__(self, alias, args, /)", prepareTypeVar);
  t.property("__constraints__", (self: TypeParameter) => wait(self.constraints?.get()) ?? emptyTuple);
  t.property("evaluate_bound", (self: TypeParameter) => wait(self.bound?.evaluator()) ?? null);
  t.property("evaluate_constraints", (self: TypeParameter) => wait(self.constraints?.evaluator()) ?? null);
});

declareMembers(paramSpecType, (t) => {
  t.doc(`A variable that stands for the parameters of a callable.

>>> def timed[**Params](function): ...
>>> timed.__type_params__
(Params,)`);
  declareVariadicConstructor(t);
  declareParameter(t);
  declareUnionOperators(t, () => true);
  declareDelegate(t, "__typing_subst__(self, arg, /)", "_paramspec_subst");
  declareDelegate(t, "__typing_prepare_subst__(self, alias, args, /)", "_paramspec_prepare_subst");
  t.property("args", (self: Value) => new ParamSpecPart(self));
  t.property("kwargs", (self: Value) => withType(new ParamSpecPart(self), paramSpecKwargsType));
});

declareMembers(typeVarTupleType, (t) => {
  t.doc("A variable that stands for any number of types.");
  declareVariadicConstructor(t);
  declareParameter(t);
  t.method("__iter__(self, /)", (self: Value) => getIterator(newTuple([wait(unpacked(self))])));
  t.method("__typing_subst__(self, arg, /)", () => {
    throw typeError("Substitution of bare TypeVarTuple is not supported");
  });
  declareDelegate(t, "__typing_prepare_subst__(self, alias, args, /)", "_typevartuple_prepare_subst");
});

function declarePart(t: TypeBuilder, part: string): void {
  t.doc(`The annotation of ${part} in a function that takes a ParamSpec's parameters.

>>> ParamSpec("Params").${part}
Params.${part}`);
  t.value("__module__", "typing");
  t.classMethod("__new__(cls, origin)", (cls: PyType, origin: Value) => withType(new ParamSpecPart(origin), cls));
  t.method("__repr__(self, /) -> str", ({ origin }: ParamSpecPart) => {
    return `${typeOf(origin) === paramSpecType ? wait(str((origin as TypeParameter).name)) : wait(repr(origin))}.${part}`;
  });
  t.comparisons((self: ParamSpecPart, other, comparison) => {
    if (typeOf(other) !== t.type || (comparison !== Comparison.Eq && comparison !== Comparison.Ne)) return undefined;
    return compare(self.origin, (other as ParamSpecPart).origin, comparison);
  });
  refuseSubclassing(t);
  t.member("__origin__", (self: ParamSpecPart) => self.origin);
}

declareMembers(paramSpecArgsType, (t) => declarePart(t, "args"));
declareMembers(paramSpecKwargsType, (t) => declarePart(t, "kwargs"));
