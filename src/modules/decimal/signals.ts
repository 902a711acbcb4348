/** The exceptions for conditions, the current context, and the mappings that show a context's flags and traps. */
import { PyDict } from "../../objects/dict/dict.ts";
import {
  arithmeticErrorType,
  keyError,
  PyException,
  typeError,
  typeErrorType,
  valueError,
  zeroDivisionErrorType,
} from "../../objects/model/errors.ts";
import {
  declareMembers,
  defineType,
  PyObject,
  type PyType,
  typeType,
  type Value,
  withType,
} from "../../objects/model/object.ts";
import { perInterpreter } from "../../objects/model/state.ts";
import { newTuple, PyList } from "../../objects/model/values.ts";
import { call, importFrom } from "../../objects/protocol/call.ts";
import { Comparison, isTrue } from "../../objects/protocol/compare.ts";
import { getIterator } from "../../objects/protocol/iteration.ts";
import { barrier, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { ContextVar, currentContext } from "../contextvars.ts";
import { Condition, Context } from "./context.ts";

/** The signals in the order in which their mappings list them, with the conditions that each stands for. */
export const SIGNALS = new Map([
  ["InvalidOperation", Condition.AnyInvalid],
  ["FloatOperation", Condition.FloatOperation],
  ["DivisionByZero", Condition.DivisionByZero],
  ["Overflow", Condition.Overflow],
  ["Underflow", Condition.Underflow],
  ["Subnormal", Condition.Subnormal],
  ["Inexact", Condition.Inexact],
  ["Rounded", Condition.Rounded],
  ["Clamped", Condition.Clamped],
]);
/** From the lowest bit up. */
const CONDITIONS = [
  "InvalidOperation",
  "ConversionSyntax",
  "DivisionImpossible",
  "DivisionUndefined",
  "InvalidContext",
  ...[...SIGNALS.keys()].slice(1),
];

function newClass(name: string, module: string, bases: Value[]): PyType {
  const namespace = new PyDict();
  namespace.set("__module__", module);
  return barrier(() => call(typeType, [name, newTuple(bases), namespace])) as PyType;
}

/** These are classes, because native types have only one base. */
export const exceptions = perInterpreter(() => {
  const types = new Map<string, PyType>();
  const define = (name: string, ...bases: (string | PyType)[]): unknown =>
    types.set(
      name,
      newClass(
        name,
        "decimal",
        bases.map((base) => (typeof base === "string" ? types.get(base)! : base)),
      ),
    );
  define("DecimalException", arithmeticErrorType);
  for (const name of ["Clamped", "Rounded", "Inexact", "Subnormal", "InvalidOperation"])
    define(name, "DecimalException");
  for (const name of ["ConversionSyntax", "DivisionImpossible", "InvalidContext"]) define(name, "InvalidOperation");
  define("DivisionUndefined", "InvalidOperation", zeroDivisionErrorType);
  define("DivisionByZero", "DecimalException", zeroDivisionErrorType);
  define("FloatOperation", "DecimalException", typeErrorType);
  define("Overflow", "Inexact", "Rounded");
  define("Underflow", "Inexact", "Rounded", "Subnormal");
  return types;
});

/** Ends an operation: sets the flags for what it raised, and throws if one of them is trapped. */
export function settle<T>(result: T, context: Context): T {
  const { raised } = context;
  if (raised === 0) return result;
  context.raised = 0;
  context.flags |= raised;
  const trapped = raised & context.traps;
  if (trapped === 0) return result;
  const types = CONDITIONS.filter((_, bit) => trapped & (1 << bit)).map((name) => exceptions().get(name)!);
  throw new PyException(signalTypes(trapped)[0], newTuple([new PyList(types)]));
}

export const contexts = perInterpreter(() => ({
  variable: new ContextVar("current_context", undefined),
  defaults: new Context(),
}));

export function setContext(context: Context): Context {
  currentContext().assign(contexts().variable, context);
  return context;
}

export function getContext(): Context {
  const { variable, defaults } = contexts();
  return (
    (currentContext().values.get(variable) as Context | undefined) ??
    setContext(Object.assign(defaults.copy(), { flags: 0 }))
  );
}

export function signalTypes(conditions: number): PyType[] {
  return [...SIGNALS].filter(([, mask]) => conditions & mask).map(([name]) => exceptions().get(name)!);
}

export function conditionsOf(signal: Value): number {
  for (const [name, mask] of SIGNALS) if (exceptions().get(name) === signal) return mask;
  throw keyError(
    "valid values for signals are:\n  [InvalidOperation, FloatOperation, DivisionByZero,\n" +
      "   Overflow, Underflow, Subnormal, Inexact, Rounded,\n   Clamped]",
  );
}

class SignalDict extends PyObject {
  constructor(
    private readonly owner: Context | null,
    private readonly field: "flags" | "traps",
  ) {
    super();
  }

  get conditions(): number {
    if (this.owner === null) throw valueError("invalid signal dict");
    return this.owner[this.field];
  }

  set conditions(conditions: number) {
    this.owner![this.field] = conditions;
  }

  toDict(): PyDict {
    const dict = new PyDict();
    for (const [name, mask] of SIGNALS) dict.set(exceptions().get(name)!, (this.conditions & mask) !== 0);
    return dict;
  }
}
const mixinType = defineType("decimal.SignalDictMixin", SignalDict, { subclassable: true });
const signalDictType = perInterpreter(() =>
  newClass("SignalDict", "abc", [mixinType, barrier(() => importFrom("_collections_abc", "MutableMapping"))]),
);

export function signalView(context: Context, field: "flags" | "traps"): Value {
  return (context.views[field] ??= withType(new SignalDict(context, field), signalDictType()));
}

/** Undefined unless the dict has each signal and nothing else. */
function conditionsIn(mapping: PyDict | SignalDict): Resumable<number | undefined> {
  const dict = mapping instanceof SignalDict ? mapping.toDict() : mapping;
  let conditions = 0;
  for (const [name, mask] of SIGNALS) {
    const value = dict.get(exceptions().get(name)!);
    if (value === undefined || dict.size !== SIGNALS.size) return undefined;
    if (wait(isTrue(value))) conditions |= mask;
  }
  return conditions;
}

export function mappedConditions(mapping: Value): Resumable<number> {
  if (!(mapping instanceof PyDict || mapping instanceof SignalDict)) throw typeError("argument must be a signal dict");
  const conditions = wait(conditionsIn(mapping));
  if (conditions === undefined) throw keyError("invalid signal dict");
  return conditions;
}

declareMembers(mixinType, (t) => {
  t.classMethod("__new__(cls, /)", (cls: PyType) => withType(new SignalDict(null, "flags"), cls));
  t.method("__len__(self, /)", (self: SignalDict) => self.toDict().size);
  t.method("__iter__(self, /)", (self: SignalDict) => getIterator(self.toDict()));
  t.method("__getitem__(self, key, /)", (self: SignalDict, key: Value) => (self.conditions & conditionsOf(key)) !== 0);
  t.method("__setitem__(self, key, value: bool, /)", (self: SignalDict, key: Value, isSet: boolean) => {
    self.conditions = isSet ? self.conditions | conditionsOf(key) : self.conditions & ~conditionsOf(key);
  });
  t.method("__delitem__(self, key, /)", () => {
    throw valueError("signal keys cannot be deleted");
  });
  t.method("__repr__(self, /)", (self: SignalDict) => {
    const entries = [...SIGNALS].map(
      ([name, mask]) => `<class 'decimal.${name}'>:${self.conditions & mask ? "True" : "False"}`,
    );
    return `{${entries.join(", ")}}`;
  });
  t.method("copy(self, /)", (self: SignalDict) => self.toDict());
  t.comparisons((self: SignalDict, other, comparison) => {
    const own = wait(conditionsIn(self));
    const theirs = other instanceof PyDict || other instanceof SignalDict ? wait(conditionsIn(other)) : undefined;
    if (theirs === undefined || (comparison !== Comparison.Eq && comparison !== Comparison.Ne)) return undefined;
    return (own === theirs) === (comparison === Comparison.Eq);
  });
});
