/** `_decimal`. */
import { attributeError, deprecationWarningType, typeError, valueError } from "../../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, type Value } from "../../objects/model/object.ts";
import { current, perInterpreter } from "../../objects/model/state.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { callMethod, importFrom } from "../../objects/protocol/call.ts";
import { repr } from "../../objects/protocol/display.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { configure, SETTING_PARAMETERS } from "./context-type.ts";
import { Condition, Context, contextType, Rounding, ROUNDING_NAMES } from "./context.ts";
import { contextOrCurrent, decimalTupleType } from "./conversions.ts";
import "./decimal-type.ts";
import { decimalType, LIMIT } from "./decimal.ts";
import { contexts, exceptions, getContext, setContext } from "./signals.ts";

const SPEC_VERSION = "1.70";
/** The release of CPython's arithmetic library whose results this module gives. `decimal` requires the name. */
const LIBMPDEC_VERSION = "2.5.1";
/** The widest interchange format whose exponents are within the limit. */
const IEEE_MAX_BITS = 512;

const templates = perInterpreter(() => {
  const traps = new Context().traps | Condition.Underflow | Condition.Clamped;
  return {
    DefaultContext: contexts().defaults,
    BasicContext: Object.assign(new Context(), { precision: 9, rounding: Rounding.HalfUp, traps }),
    ExtendedContext: Object.assign(new Context(), { precision: 9, traps: 0 }),
  };
});

function setcontext(context: Value): void {
  if (!(context instanceof Context)) throw typeError("argument must be a context");
  setContext(Object.values(templates()).includes(context) ? Object.assign(context.copy(), { flags: 0 }) : context);
}

class ContextManager extends PyObject {
  constructor(
    readonly inner: Context,
    readonly outer: Context,
  ) {
    super();
  }
}

declareMembers(defineType("decimal.ContextManager", ContextManager), (t) => {
  t.method("__enter__(self, /)", (self: ContextManager) => setContext(self.inner));
  t.method("__exit__(self, /, *args)", (self: ContextManager) => void setContext(self.outer));
});

function localcontext(given: Value, ...settings: Value[]): Resumable {
  const inner = contextOrCurrent(given).copy();
  wait(configure(inner, ...settings));
  return new ContextManager(inner, getContext());
}

function interchangeContext(bits: number): Context {
  if (bits <= 0 || bits > IEEE_MAX_BITS || bits % 32 !== 0) {
    throw valueError(`argument must be a multiple of 32, with a maximum of ${IEEE_MAX_BITS}`);
  }
  const maxExponent = 3 * 2 ** (bits / 16 + 3);
  return Object.assign(new Context(), {
    precision: (9 * bits) / 32 - 2,
    maxExponent,
    minExponent: 1 - maxExponent,
    clamp: 1,
    traps: 0,
  });
}

function deprecatedAttribute(name: Value): Resumable {
  if (name !== "__version__") throw attributeError(`module 'decimal' has no attribute ${wait(repr(name))}`);
  wait(
    current.interpreter.warn(
      deprecationWarningType,
      "'__version__' is deprecated and slated for removal in Python 3.20",
    ),
  );
  return SPEC_VERSION;
}

export default function fill(m: ModuleBuilder): Resumable<void> {
  m.doc("Decimal floating-point arithmetic.");
  m.types(decimalType, contextType, ...exceptions().values());
  m.values({
    ...templates(),
    DecimalTuple: decimalTupleType(),
    HAVE_CONTEXTVAR: true,
    HAVE_THREADS: true,
    MAX_PREC: LIMIT,
    MAX_EMAX: LIMIT,
    MIN_EMIN: -LIMIT,
    MIN_ETINY: 1 - 2 * LIMIT,
    IEEE_CONTEXT_MAX_BITS: IEEE_MAX_BITS,
    SPEC_VERSION,
    __libmpdec_version__: LIBMPDEC_VERSION,
  });
  for (const name of ROUNDING_NAMES) m.value(name, name);
  m.function("getcontext()", getContext, "The context of the running thread or task.");
  m.function("setcontext(context, /)", setcontext, "Sets the context of the running thread or task.");
  m.function(
    `localcontext(ctx=None, ${SETTING_PARAMETERS})`,
    localcontext,
    "Makes a changed copy of a context current in a with block.",
  );
  m.function(
    "IEEEContext(bits: size, /)",
    interchangeContext,
    "The context of an IEEE 754 decimal format of so many bits.",
  );
  m.function("__getattr__(name, /)", deprecatedAttribute);
  wait(callMethod(wait(importFrom("numbers", "Number")), "register", [decimalType]));
}
