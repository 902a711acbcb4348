/** The members of `Context`. */
import { attributeError, typeError, valueError } from "../../objects/model/errors.ts";
import { declareMembers, type PyType, type Value, withType } from "../../objects/model/object.ts";
import { newTuple, PyList } from "../../objects/model/values.ts";
import type { TypeBuilder } from "../../objects/native/declare.ts";
import { forEach } from "../../objects/protocol/each.ts";
import { intValue, toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { multiplyAdd } from "./arithmetic.ts";
import { Condition, Context, contextType, fit, ROUNDING_NAMES } from "./context.ts";
import { finish, fromAnything, fromReal, roundingNamed } from "./conversions.ts";
import { Decimal, fromSigned, LIMIT } from "./decimal.ts";
import { quantize, toIntegral } from "./digits.ts";
import { BINARY, BINARY_OPERATORS, UNARY, UNARY_OPERATORS, WITHOUT_CONTEXT } from "./operations.ts";
import { conditionsOf, contexts, mappedConditions, SIGNALS, signalTypes, signalView } from "./signals.ts";
import { decimalText } from "./text.ts";
import { power, powerModulo } from "./transcendental.ts";

interface Setting {
  get(context: Context): Value;
  set(context: Context, value: Value): Resumable<void>;
}

type NumericField = "precision" | "minExponent" | "maxExponent" | "capitals" | "clamp";

function numeric(field: NumericField, lowest: number, highest: number, complaint: string): Setting {
  return {
    get: (context) => context[field],
    set(context, value): Resumable<void> {
      if (intValue(value) === undefined) throw typeError("an integer is required");
      const number = wait(toSize(value));
      if (number < lowest || number > highest) throw valueError(complaint);
      context[field] = number;
    },
  };
}

function signals(field: "flags" | "traps"): Setting {
  return {
    get: (context) => signalView(context, field),
    set: (context, value) => void (context[field] = wait(mappedConditions(value))),
  };
}

/** In the order of the constructor's parameters. */
const SETTINGS: Record<string, Setting> = {
  prec: numeric("precision", 1, LIMIT, "valid range for prec is [1, MAX_PREC]"),
  rounding: {
    get: (context) => ROUNDING_NAMES[context.rounding],
    set: (context, name) => void (context.rounding = roundingNamed(name)),
  },
  Emin: numeric("minExponent", -LIMIT, 0, "valid range for Emin is [MIN_EMIN, 0]"),
  Emax: numeric("maxExponent", 0, LIMIT, "valid range for Emax is [0, MAX_EMAX]"),
  capitals: numeric("capitals", 0, 1, "valid values for capitals are 0 or 1"),
  clamp: numeric("clamp", 0, 1, "valid values for clamp are 0 or 1"),
  flags: signals("flags"),
  traps: signals("traps"),
};
const PLAIN_SETTINGS = Object.entries(SETTINGS).slice(0, -2);

/** The parameters whose values `configure` takes. */
export const SETTING_PARAMETERS = Object.keys(SETTINGS)
  .map((name) => `${name}=None`)
  .join(", ");

export function configure(context: Context, ...values: Value[]): Resumable<void> {
  return forEach(Object.entries(SETTINGS), ([name, setting], i) => {
    const value = values[i];
    if ((name === "flags" || name === "traps") && value instanceof PyList) {
      context[name] = value.items.reduce<number>((conditions, signal) => conditions | conditionsOf(signal), 0);
    } else if (value !== null) {
      wait(setting.set(context, value));
    }
  });
}

const REPR_ORDER =
  "Clamped InvalidOperation DivisionByZero Inexact FloatOperation Overflow Rounded Subnormal Underflow".split(" ");

function contextRepr(self: Context): string {
  const listed = (conditions: number): string =>
    `[${REPR_ORDER.filter((name) => conditions & SIGNALS.get(name)!).join(", ")}]`;
  const plain = PLAIN_SETTINGS.map(([name, setting]) => `${name}=${setting.get(self) as number | string}`);
  return `Context(${plain.join(", ")}, flags=${listed(self.flags)}, traps=${listed(self.traps)})`;
}

function reduceContext(self: Context): Value {
  const lists = [self.flags, self.traps].map((conditions) => new PyList(signalTypes(conditions)));
  return newTuple([self.shape.type, newTuple([...PLAIN_SETTINGS.map(([, setting]) => setting.get(self)), ...lists])]);
}

function createDecimal(self: Context, source: Value): Resumable {
  const x = wait(fromAnything(source, self, false));
  const hasLongPayload = x.isNaN && x.coefficient !== 0n && x.digits > self.precision - self.clamp;
  return finish(hasLongPayload ? self.invalid(Condition.ConversionSyntax) : fit(x, self), self);
}

function requireDecimal(value: Value): Decimal {
  if (!(value instanceof Decimal)) throw typeError("argument must be a Decimal");
  return value;
}

function declareOperations(t: TypeBuilder): void {
  const unary = (name: string, operate: (x: Decimal, context: Context) => Value, doc?: string): unknown =>
    t.method(`${name}(self, x: decimal, /)`, (self: Context, x: Decimal) => finish(operate(x, self), self), doc);
  const binary = (name: string, operate: (a: Decimal, b: Decimal, context: Context) => Value, doc?: string): unknown =>
    t.method(
      `${name}(self, x: decimal, y: decimal, /)`,
      (self: Context, a: Decimal, b: Decimal) => finish(operate(a, b, self), self),
      doc,
    );
  for (const [name, [operate, doc]] of Object.entries({ ...WITHOUT_CONTEXT, ...UNARY })) unary(name, operate, doc);
  for (const [name, [operate, doc]] of Object.entries(BINARY)) binary(name, operate, doc);
  for (const [name, [operator, operate]] of Object.entries(UNARY_OPERATORS))
    unary(name, operate, `x.__${operator}__() in this context.`);
  for (const [name, [operator, operate]] of Object.entries(BINARY_OPERATORS))
    binary(name, operate, `x.__${operator}__(y) in this context.`);
  for (const name of ["to_integral", "to_integral_value", "to_integral_exact"]) {
    unary(name, (x, context) => toIntegral(x, context, name.endsWith("exact")), "x rounded to a whole number.");
  }
  unary("_apply", fit);
  unary("copy_decimal", (x) => x, "x as a Decimal, not rounded.");
  unary("to_sci_string", (x, context) => decimalText(x, context.capitals), "x as text.");
  binary("quantize", quantize, "x rounded to have the exponent of y.");
  t.method(
    "power(self, /, a: decimal, b: decimal, modulo: decimal | None = None)",
    (self: Context, a: Decimal, b: Decimal, modulus: Decimal | null) =>
      finish(modulus ? powerModulo(a, b, modulus, self) : power(a, b, self), self),
    "a ** b; or, exactly, its remainder by modulo.",
  );
  t.method(
    "fma(self, x: decimal, y: decimal, z: decimal, /)",
    (self: Context, a: Decimal, b: Decimal, c: Decimal) => finish(multiplyAdd(a, b, c, self), self),
    "x * y + z, rounded once.",
  );
}

function refuseDeletion(): never {
  throw attributeError("context attributes cannot be deleted");
}

declareMembers(contextType, (t) => {
  t.doc(
    "The precision, rounding and limits of decimal arithmetic, with the signals that it has met and those that raise.",
  );
  t.classMethod("__new__(cls, *args, **kwargs)", (cls: PyType) => withType(contexts().defaults.copy(), cls));
  t.method(`__init__(self, /, ${SETTING_PARAMETERS})`, configure);
  for (const [name, { get, set }] of Object.entries(SETTINGS)) t.property(name, get, set, refuseDeletion);
  declareOperations(t);
  t.method("__repr__(self, /)", contextRepr);
  t.method("__reduce__(self, /)", reduceContext);
  for (const name of ["copy", "__copy__"]) t.method(`${name}(self, /)`, (self: Context) => self.copy());
  t.method("clear_flags(self, /)", (self: Context) => void (self.flags = 0), "Forgets the signals met so far.");
  t.method("clear_traps(self, /)", (self: Context) => void (self.traps = 0), "Lets no signal raise.");
  t.method("Etiny(self, /)", (self: Context) => self.tiny, "Emin - prec + 1, the lowest exponent.");
  t.method("Etop(self, /)", (self: Context) => self.top, "Emax - prec + 1, the highest exponent if clamp is 1.");
  t.method("radix(self, /)", () => fromSigned(10n), "Decimal(10).");
  t.method("canonical(self, x, /)", (_self: Context, x: Value) => requireDecimal(x), "x itself.");
  t.method("is_canonical(self, x, /)", (_self: Context, x: Value) => requireDecimal(x) === x, "True for any Decimal.");
  t.method("create_decimal(self, num='0', /)", createDecimal, "Like Decimal(num), but rounded.");
  t.method(
    "create_decimal_from_float(self, f, /)",
    (self: Context, x: Value) => finish(fit(fromReal(x), self), self),
    "A float's value, rounded.",
  );
});
