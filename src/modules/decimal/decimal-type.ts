/** The members of `Decimal`. */
import { PyDict } from "../../objects/dict/dict.ts";
import { deprecationWarningType, typeError, valueError } from "../../objects/model/errors.ts";
import { declareMembers, type PyType, type Value, withType } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { pointsOf, strValue, textValue } from "../../objects/model/text.ts";
import { newTuple, NotImplemented, PyComplex, PyFloat } from "../../objects/model/values.ts";
import type { TypeBuilder } from "../../objects/native/declare.ts";
import { getAttr } from "../../objects/protocol/attribute.ts";
import { call, importFrom } from "../../objects/protocol/call.ts";
import { compareOrdered, Comparison } from "../../objects/protocol/compare.ts";
import { mapEach } from "../../objects/protocol/each.ts";
import { toArray } from "../../objects/protocol/iteration.ts";
import { intValue, toIndex, toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { isInstance } from "../../objects/type/instance-check.ts";
import { multiplyAdd } from "./arithmetic.ts";
import { Condition, fit, Rounding, unlimitedContext } from "./context.ts";
import {
  contextOrCurrent,
  finish,
  fromAnything,
  fromFloat,
  fromReal,
  hashDecimal,
  operandOf,
  toFloat,
  toInt,
  toRatio,
  toTuple,
  unsupported,
} from "./conversions.ts";
import { compareValues, Decimal, decimalType, exactDecimal, fromSigned, Kind } from "./decimal.ts";
import { quantize, toIntegral } from "./digits.ts";
import { BINARY, BINARY_OPERATORS, UNARY, UNARY_OPERATORS, WITHOUT_CONTEXT } from "./operations.ts";
import { getContext, settle } from "./signals.ts";
import { decimalText, formatDecimal, type Punctuation } from "./text.ts";
import { power, powerModulo } from "./transcendental.ts";

const UNLIMITED = unlimitedContext();

function create(cls: PyType, value: Value, given: Value): Resumable {
  const context = contextOrCurrent(given);
  if (cls === decimalType && value instanceof Decimal) return exactDecimal(value);
  let x = wait(fromAnything(value, context, true));
  UNLIMITED.raised = 0;
  fit(x, UNLIMITED);
  if (UNLIMITED.raised & (Condition.Rounded | Condition.Clamped)) x = context.invalid();
  return settle(withType(x.withSign(x.isNegative), cls), context);
}

function raise(base: Value, exponent: Value, modulus: Value): Value {
  const [x, y, divisor] = [base, exponent, modulus].map(operandOf);
  if (x === undefined || y === undefined || (divisor === undefined && modulus !== null)) return NotImplemented;
  const context = getContext();
  return finish(divisor ? powerModulo(x, y, divisor, context) : power(x, y, context), context);
}

/** Two Decimals that compare as `self` and `other` do. */
function comparable(self: Decimal, other: Value, isEquality: boolean): Resumable<[Decimal, Decimal] | undefined> {
  const operand = operandOf(other);
  if (operand !== undefined) return [self, operand];
  if (other instanceof PyFloat || (other instanceof PyComplex && isEquality && other.imag === 0)) {
    const context = getContext();
    context[isEquality ? "flags" : "raised"] |= Condition.FloatOperation;
    return settle([self, fromFloat(other instanceof PyFloat ? other.value : other.real)], context);
  }
  if (!wait(isInstance(other, wait(importFrom("numbers", "Rational"))))) return undefined;
  const [numerator, denominator] = wait(
    mapEach(["numerator", "denominator"], (name) => BigInt(wait(toIndex(wait(getAttr(other, name)))))),
  );
  return [
    new Decimal(self.isNegative, self.coefficient * denominator, self.exponent, self.kind),
    fromSigned(numerator),
  ];
}

function compareDecimal(self: Decimal, other: Value, comparison: Comparison): Resumable<boolean | undefined> {
  const isEquality = comparison === Comparison.Eq || comparison === Comparison.Ne;
  const pair = wait(comparable(self, other, isEquality));
  if (pair === undefined) return undefined;
  if (!pair[0].isNaN && !pair[1].isNaN) return compareOrdered(compareValues(pair[0], pair[1]), 0, comparison);
  const context = getContext();
  if (!isEquality || pair.some((x) => x.kind === Kind.SignalingNaN)) context.invalid();
  return settle(comparison === Comparison.Ne, context);
}

function declareOperators(t: TypeBuilder): void {
  for (const [name, operate] of Object.values(UNARY_OPERATORS)) {
    t.method(`__${name}__(self, /)`, (self: Decimal) => {
      const context = getContext();
      return finish(operate(self, context), context);
    });
  }
  for (const [name, operate] of Object.values(BINARY_OPERATORS)) {
    const apply = (a: Decimal | undefined, b: Decimal | undefined): Value => {
      if (a === undefined || b === undefined) return NotImplemented;
      const context = getContext();
      return finish(operate(a, b, context), context);
    };
    t.method(`__${name}__(self, value, /)`, (self: Decimal, other: Value) => apply(self, operandOf(other)));
    t.method(`__r${name}__(self, value, /)`, (self: Decimal, other: Value) => apply(operandOf(other), self));
  }
  t.method("__pow__(self, value, mod=None, /)", raise);
  t.method("__rpow__(self, value, mod=None, /)", (self: Value, other: Value, mod: Value) => raise(other, self, mod));
  t.comparisons(compareDecimal);
}

function declareOperations(t: TypeBuilder): void {
  for (const [name, [operate, doc]] of Object.entries(WITHOUT_CONTEXT)) t.method(`${name}(self, /)`, operate, doc);
  for (const [name, [operate, doc]] of Object.entries(UNARY)) {
    t.method(
      `${name}(self, /, context=None)`,
      (self: Decimal, given: Value) => {
        const context = contextOrCurrent(given);
        return finish(operate(self, context), context);
      },
      doc,
    );
  }
  for (const [name, [operate, doc]] of Object.entries(BINARY)) {
    t.method(
      `${name}(self, /, other: decimal, context=None)`,
      (self: Decimal, other: Decimal, given: Value) => {
        const context = contextOrCurrent(given);
        return finish(operate(self, other, context), context);
      },
      doc,
    );
  }
  for (const name of ["to_integral", "to_integral_value", "to_integral_exact"]) {
    t.method(
      `${name}(self, /, rounding: rounding = None, context=None)`,
      (self: Decimal, rounding: Rounding | undefined, given: Value) => {
        const context = contextOrCurrent(given);
        return finish(toIntegral(self, context, name.endsWith("exact"), rounding), context);
      },
      "The number rounded to a whole one.",
    );
  }
  t.method(
    "quantize(self, /, exp: decimal, rounding: rounding = None, context=None)",
    (self: Decimal, model: Decimal, rounding: Rounding | undefined, given: Value) => {
      const context = contextOrCurrent(given);
      return finish(quantize(self, model, context, rounding), context);
    },
    "The number rounded to have the exponent of exp.",
  );
  t.method(
    "fma(self, /, other: decimal, third: decimal, context=None)",
    (self: Decimal, other: Decimal, third: Decimal, given: Value) => {
      const context = contextOrCurrent(given);
      return finish(multiplyAdd(self, other, third, context), context);
    },
    "self * other + third, rounded once.",
  );
}

function round(self: Decimal, places: Value | undefined): Resumable {
  if (places === undefined) return toInt(self, Rounding.HalfEven);
  if (intValue(places) === undefined) throw typeError("optional arg must be an integer");
  const context = getContext();
  return finish(quantize(self, new Decimal(false, 1n, 0 - wait(toSize(places))), context), context);
}

/** `conventions` is a dict like that of `locale.localeconv`; what it lacks stays as it is in `implied`. */
function punctuationFrom(conventions: Value, implied: Punctuation): Resumable<Punctuation> {
  if (!(conventions instanceof PyDict)) throw typeError("optional argument must be a dict");
  const textAt = (key: string, fallback: string): string => {
    const text = conventions.has(key) ? textValue(conventions.get(key)) : fallback;
    if (text === undefined) throw typeError(`${key} must be a str`);
    return text;
  };
  const [point, separator] = [textAt("decimal_point", implied.point), textAt("thousands_sep", implied.separator)];
  const sizes = conventions.get("grouping");
  const packed = strValue(sizes);
  const groups =
    sizes === undefined
      ? implied.groups
      : packed === undefined
        ? wait(mapEach(wait(toArray(sizes)), (size) => toSize(size)))
        : [...pointsOf(packed)];
  if ([...point].length !== 1 || [...separator].length > 1 || groups.some((size) => size < 0 || size > 127)) {
    throw valueError("invalid override dict");
  }
  return { point, separator, groups };
}

function format(self: Decimal, spec: string, override: Value | undefined): Resumable<string> {
  if (spec.endsWith("N")) {
    wait(
      current.interpreter.warn(
        deprecationWarningType,
        "Format specifier 'N' is deprecated and slated for removal in Python 3.18",
      ),
    );
  }
  return formatDecimal(self, spec, getContext(), (implied, isLocal) => {
    const local = isLocal
      ? wait(punctuationFrom(wait(call(wait(importFrom("_locale", "localeconv")))), implied))
      : implied;
    return override === undefined ? local : punctuationFrom(override, local);
  });
}

const instanceFor = (cls: PyType, x: Decimal): Resumable => (cls === decimalType ? x : call(cls, [x]));
const textOf = (self: Decimal): string => decimalText(self, getContext().capitals);

function fromNumber(cls: PyType, number: Value): Resumable {
  const x = number instanceof PyFloat ? fromFloat(number.value) : operandOf(number);
  if (x === undefined) throw unsupported(number);
  return instanceFor(cls, exactDecimal(x));
}

declareMembers(decimalType, (t) => {
  t.doc(
    "A decimal floating-point number, made exactly from text, an int, a float or a (sign, digits, exponent) tuple.",
  );
  t.classMethod("__new__(cls, /, value='0', context=None)", create);
  t.classMethod(
    "from_float(cls, f, /)",
    (cls: PyType, x: Value) => instanceFor(cls, fromReal(x)),
    "A float's exact value.",
  );
  t.classMethod("from_number(cls, number, /)", fromNumber, "The exact value of an int, a float or a Decimal.");
  declareOperators(t);
  declareOperations(t);
  t.method("__str__(self, /)", textOf);
  t.method("__repr__(self, /)", (self: Decimal) => `Decimal('${textOf(self)}')`);
  t.method("__format__(self, format_spec: text, override=?, /) -> str", format);
  t.method("__hash__(self, /)", hashDecimal);
  t.method("__bool__(self, /)", (self: Decimal) => !self.isZero);
  const roundings = { int: Rounding.Down, trunc: Rounding.Down, floor: Rounding.Floor, ceil: Rounding.Ceiling };
  for (const [name, rounding] of Object.entries(roundings))
    t.method(`__${name}__(self, /)`, (self: Decimal) => toInt(self, rounding));
  t.method("__round__(self, ndigits=?, /)", round);
  t.method("__float__(self, /) -> float", toFloat);
  t.method("__complex__(self, /)", (self: Decimal) => new PyComplex(toFloat(self), 0));
  t.method("__reduce__(self, /)", (self: Decimal) => newTuple([self.shape.type, newTuple([textOf(self)])]));
  t.size((self: Decimal) => 96 + 8 * Math.ceil(self.digits / 19));
  for (const name of ["__copy__", "canonical", "conjugate"]) t.method(`${name}(self, /)`, (self: Decimal) => self);
  t.method("__deepcopy__(self, memo, /)", (self: Decimal) => self);
  t.method("is_canonical(self, /)", () => true, "True: a Decimal has only one encoding.");
  t.method("radix(self, /)", () => fromSigned(10n), "Decimal(10).");
  t.method(
    "adjusted(self, /)",
    (self: Decimal) => (self.isFinite ? self.adjusted : 0),
    "The exponent of the first digit.",
  );
  t.method("as_tuple(self, /)", toTuple, "The sign, the digits and the exponent.");
  t.method("as_integer_ratio(self, /)", toRatio, "The exact value as a numerator and a positive denominator.");
  t.property("real", (self: Decimal) => self);
  t.property("imag", () => fromSigned(0n));
});
