/** Decimals to and from Python's other values. */
import { copySign, decompose, isNegative } from "../../objects/float/bits.ts";
import { intPowerModulo } from "../../objects/int/modular.ts";
import { asciiNumeral } from "../../objects/int/text.ts";
import { defineConverter } from "../../objects/model/converter-table.ts";
import { overflowError, type PyException, typeError, valueError } from "../../objects/model/errors.ts";
import { type Int, typeName, type Value } from "../../objects/model/object.ts";
import { perInterpreter } from "../../objects/model/state.ts";
import { textValue } from "../../objects/model/text.ts";
import { fromBigInt, newTuple, PyFloat, PyList, PyTuple } from "../../objects/model/values.ts";
import { call, importFrom } from "../../objects/protocol/call.ts";
import { fullHash, hash32Int, HASH_INFINITY, HASH_MODULUS, identityHash } from "../../objects/protocol/hash.ts";
import { intValue, toSize } from "../../objects/protocol/number.ts";
import { barrier, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { gcd } from "../math/integer.ts";
import { Condition, Context, rescale, type Rounding, ROUNDING_NAMES } from "./context.ts";
import {
  Decimal,
  exactDecimal,
  fromSigned,
  infinity,
  Kind,
  NAN,
  powerOfTen,
  shifted,
  withoutZeros,
} from "./decimal.ts";
import { getContext, settle } from "./signals.ts";
import { parseDecimal } from "./text.ts";

export const unsupported = (value: Value): PyException =>
  typeError(`conversion from ${typeName(value)} to Decimal is not supported`);

/** What arithmetic takes: a Decimal or an int. */
export function operandOf(value: Value): Decimal | undefined {
  if (value instanceof Decimal) return value;
  const whole = intValue(value);
  return whole === undefined ? undefined : fromSigned(BigInt(whole));
}

export function requireOperand(value: Value): Decimal {
  const operand = operandOf(value);
  if (operand === undefined) throw unsupported(value);
  return operand;
}

export function roundingNamed(name: Value): Rounding {
  const rounding = ROUNDING_NAMES.indexOf(textValue(name) ?? "");
  if (rounding >= 0) return rounding;
  throw typeError(
    "valid values for rounding are:\n  [ROUND_CEILING, ROUND_FLOOR, ROUND_UP, ROUND_DOWN,\n" +
      "   ROUND_HALF_UP, ROUND_HALF_DOWN, ROUND_HALF_EVEN,\n   ROUND_05UP]",
  );
}

export function contextOrCurrent(context: Value): Context {
  if (context === null) return getContext();
  if (context instanceof Context) return context;
  throw typeError("optional argument must be a context");
}

defineConverter("decimal", requireOperand);
defineConverter("rounding", (name) => (name === null ? undefined : roundingNamed(name)));

/** Settles an operation whose result may be one of its operands, and so of a subclass. */
export function finish(result: Value, context: Context): Value {
  settle(result, context);
  return result instanceof Decimal ? exactDecimal(result) : result;
}

export function fromFloat(x: number): Decimal {
  if (!Number.isFinite(x)) return Number.isNaN(x) ? NAN : infinity(x < 0);
  if (Number.isInteger(x)) return new Decimal(isNegative(x), BigInt(Math.abs(x)), 0);
  let [significand, exponent] = decompose(Math.abs(x));
  for (; significand % 2 === 0; exponent++) significand /= 2;
  return new Decimal(x < 0, BigInt(significand) * 5n ** BigInt(-exponent), exponent);
}

/** An int or a float, with no signal. */
export function fromReal(value: Value): Decimal {
  if (value instanceof PyFloat) return fromFloat(value.value);
  if (intValue(value) === undefined) throw typeError("argument must be int or float");
  return requireOperand(value);
}

const itemsOf = (value: Value): readonly Value[] | undefined =>
  value instanceof PyTuple || value instanceof PyList ? value.items : undefined;

function fromParts(parts: readonly Value[]): Resumable<Decimal> {
  if (parts.length !== 3) throw valueError("argument must be a sequence of length 3");
  const sign = intValue(parts[0]);
  if (sign !== 0 && sign !== 1) throw valueError("sign must be an integer with the value 0 or 1");
  const letter = textValue(parts[2]);
  if (letter !== undefined && !/^[FnN]$/.test(letter))
    throw valueError("string argument in the third position must be 'F', 'n' or 'N'");
  if (letter === undefined && intValue(parts[2]) === undefined) throw valueError("exponent must be an integer");
  const digits = itemsOf(parts[1])?.map(intValue);
  if (!digits?.every((digit) => digit !== undefined && digit >= 0 && digit <= 9))
    throw valueError("coefficient must be a tuple of digits");
  if (letter === "F") return infinity(sign === 1);
  const coefficient = BigInt(digits.join(""));
  if (letter === undefined) return new Decimal(sign === 1, coefficient, wait(toSize(parts[2])));
  return new Decimal(sign === 1, coefficient, 0, letter === "n" ? Kind.QuietNaN : Kind.SignalingNaN);
}

/** The exact value of what a constructor takes. If `isLenient`, text may have underscores, and spaces around it. */
export function fromAnything(value: Value, context: Context, isLenient: boolean): Resumable<Decimal> {
  const text = textValue(value);
  if (text !== undefined) {
    // oxlint-disable-next-line no-control-regex -- Python counts these separators as spaces
    const numeral = asciiNumeral(text.replace(/[\x1c-\x1f]/g, " "));
    return (
      parseDecimal(isLenient ? numeral.trim().replaceAll("_", "") : numeral) ??
      context.invalid(Condition.ConversionSyntax)
    );
  }
  if (value instanceof PyFloat) {
    context.raised |= Condition.FloatOperation;
    return settle(fromFloat(value.value), context);
  }
  const parts = itemsOf(value);
  return parts ? fromParts(parts) : requireOperand(value);
}

function requireFinite(x: Decimal, target: string): void {
  if (x.isNaN) throw valueError(`cannot convert NaN to ${target}`);
  if (x.isInfinite) throw overflowError(`cannot convert Infinity to ${target}`);
}

export function toInt(x: Decimal, rounding: Rounding): Int {
  requireFinite(x, "integer");
  return fromBigInt(rescale(x, 0, rounding).signedCoefficient);
}

export function toFloat(x: Decimal): number {
  if (x.kind === Kind.SignalingNaN) throw valueError("cannot convert signaling NaN to float");
  return copySign(
    x.isFinite ? Number(`${x.coefficient}e${x.exponent}`) : x.isNaN ? NaN : Infinity,
    x.isNegative ? -1 : 1,
  );
}

export function toRatio(x: Decimal): Value {
  requireFinite(x, "integer ratio");
  if (x.exponent >= 0 || x.isZero) return newTuple([fromBigInt(shifted(x.signedCoefficient, x.exponent)), 1]);
  const { signedCoefficient, exponent } = withoutZeros(x, 0);
  const terms = [signedCoefficient, powerOfTen(-exponent)];
  const common = BigInt(gcd(fromBigInt(terms[0]), fromBigInt(terms[1])));
  return newTuple(terms.map((term) => fromBigInt(term / common)));
}

export const decimalTupleType = perInterpreter(() =>
  barrier(() =>
    call(
      wait(importFrom("collections", "namedtuple")),
      ["DecimalTuple", "sign digits exponent", "decimal"],
      ["module"],
    ),
  ),
);

export function toTuple(x: Decimal): Resumable {
  const digits = x.isNaN && x.coefficient === 0n ? [] : Array.from(`${x.coefficient}`, Number);
  return call(decimalTupleType(), [x.isNegative ? 1 : 0, newTuple(digits), [x.exponent + 0, "F", "N", "n"][x.kind]]);
}

/** Ten times this is 1 more than a multiple of the modulus of hashes. */
const ONE_TENTH = (9n * HASH_MODULUS + 1n) / 10n;

/** The same as that of an equal int, float or Fraction. */
export function hashDecimal(x: Decimal): Int {
  if (x.kind === Kind.SignalingNaN) throw typeError("Cannot hash a signaling NaN value");
  if (!x.isFinite) return x.isNaN ? identityHash(x) : x.isNegative ? -HASH_INFINITY : HASH_INFINITY;
  const scale = intPowerModulo(x.exponent < 0 ? ONE_TENTH : 10, Math.abs(x.exponent), HASH_MODULUS);
  return fullHash(hash32Int(fromBigInt(x.signedCoefficient * BigInt(scale))));
}
