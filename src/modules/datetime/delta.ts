/** `timedelta`. */
import {
  floatToInt,
  intAbs,
  intAdd,
  intDivmod,
  intFloorDivide,
  intMultiply,
  intNegate,
  intRemainder,
  intTrueDivide,
} from "../../objects/int/arithmetic.ts";
import { typeError, valueError } from "../../objects/model/errors.ts";
import { type Int, type PyType, typeName, typeOf, type Value, withType } from "../../objects/model/object.ts";
import { NotImplemented, PyFloat, PyTuple } from "../../objects/model/values.ts";
import type { TypeBuilder } from "../../objects/native/declare.ts";
import { callMethod } from "../../objects/protocol/call.ts";
import { compareOrdered } from "../../objects/protocol/compare.ts";
import { mapEach } from "../../objects/protocol/each.ts";
import { hash } from "../../objects/protocol/hash.ts";
import { intValue, toIndex } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { clockText } from "./text.ts";
import { Delta, deltaOf, MAX_DAYS, MICROSECONDS_A_DAY, MILLION, newDelta, withinDay } from "./values.ts";

/** Each argument's name, position and microseconds, from the smallest: the order decides how fractions round. */
const UNITS = [
  ["microseconds", 2, 1],
  ["milliseconds", 3, 1000],
  ["seconds", 1, MILLION],
  ["minutes", 4, 60 * MILLION],
  ["hours", 5, 3600 * MILLION],
  ["days", 0, MICROSECONDS_A_DAY],
  ["weeks", 6, 7 * MICROSECONDS_A_DAY],
] as const;

const isOdd = (value: Int): boolean => intRemainder(value, 2) === 1;

function fromAmounts(amounts: readonly Value[]): Delta {
  let total: Int = 0;
  let fraction = 0;
  for (const [name, position, unit] of UNITS) {
    const amount = amounts[position];
    if (amount === 0) continue;
    if (amount instanceof PyFloat) {
      const part = (amount.value % 1) * unit;
      total = intAdd(intAdd(total, intMultiply(floatToInt(amount.value), unit)), floatToInt(part));
      fraction += part % 1;
    } else {
      const whole = intValue(amount);
      if (whole === undefined) throw typeError(`unsupported type for timedelta ${name} component: ${typeName(amount)}`);
      total = intAdd(total, intMultiply(whole, unit));
    }
  }
  if (fraction === 0) return deltaOf(total);
  const floor = Math.floor(fraction);
  total = intAdd(total, floor);
  const rest = fraction - floor;
  return deltaOf(rest > 0.5 || (rest === 0.5 && isOdd(total)) ? intAdd(total, 1) : total);
}

/** Halves go to the even neighbour. */
function divideToNearest(dividend: Int, divisor: Int): Delta {
  const [quotient, remainder] = intDivmod(dividend, divisor);
  const [twice, whole] = [intAbs(intMultiply(remainder, 2)), intAbs(divisor)];
  return deltaOf(twice > whole || (twice === whole && isOdd(quotient)) ? intAdd(quotient, 1) : quotient);
}

function ratioOf(float: PyFloat): Resumable<Int[]> {
  const ratio = wait(callMethod(float, "as_integer_ratio"));
  if (!(ratio instanceof PyTuple)) {
    throw typeError(`unexpected return type from as_integer_ratio(): expected tuple, not '${typeName(ratio)}'`);
  }
  if (ratio.items.length !== 2) throw valueError("as_integer_ratio() must return a 2-tuple");
  return mapEach(ratio.items, (item) => toIndex(item));
}

function multiply(self: Delta, other: Value): Resumable {
  const factor = intValue(other);
  if (factor !== undefined) return deltaOf(intMultiply(self.total, factor));
  if (!(other instanceof PyFloat)) return NotImplemented;
  const [numerator, denominator] = wait(ratioOf(other));
  return divideToNearest(intMultiply(self.total, numerator), denominator);
}

function divide(self: Delta, other: Value): Resumable {
  if (other instanceof Delta) return new PyFloat(intTrueDivide(self.total, other.total));
  const divisor = intValue(other);
  if (divisor !== undefined) return divideToNearest(self.total, divisor);
  if (!(other instanceof PyFloat)) return NotImplemented;
  const [numerator, denominator] = wait(ratioOf(other));
  return divideToNearest(intMultiply(self.total, denominator), numerator);
}

function floorDivide(self: Delta, other: Value): Value {
  if (other instanceof Delta) return intFloorDivide(self.total, other.total);
  const divisor = intValue(other);
  return divisor === undefined ? NotImplemented : deltaOf(intFloorDivide(self.total, divisor));
}

const betweenDeltas =
  (operate: (a: Delta, b: Delta) => Resumable) =>
  (self: Delta, other: Value): Resumable =>
    other instanceof Delta ? operate(self, other) : NotImplemented;

const OPERATORS: Record<string, (self: Delta, other: Value) => Resumable> = {
  add: betweenDeltas((a, b) => newDelta(a.days + b.days, withinDay(a) + withinDay(b))),
  sub: betweenDeltas((a, b) => newDelta(a.days - b.days, withinDay(a) - withinDay(b))),
  truediv: divide,
  floordiv: floorDivide,
  mod: betweenDeltas((a, b) => deltaOf(intRemainder(a.total, b.total))),
  divmod: betweenDeltas((a, b) => {
    const [quotient, remainder] = intDivmod(a.total, b.total);
    return new PyTuple([quotient, deltaOf(remainder)]);
  }),
};

const FIELDS = ["days", "seconds", "microseconds"] as const;
const stateOf = (self: Delta): PyTuple => new PyTuple([self.days, self.seconds, self.microseconds]);

export function declareDelta(t: TypeBuilder): void {
  t.doc("A length of time, to the microsecond.");
  t.classMethod(
    "__new__(cls, days=0, seconds=0, microseconds=0, milliseconds=0, minutes=0, hours=0, weeks=0)",
    (cls: PyType, ...amounts: Value[]) => withType(fromAmounts(amounts), cls),
  );
  for (const [name, operate] of Object.entries(OPERATORS)) {
    t.method(`__${name}__(self, value, /)`, operate);
    t.method(
      `__r${name}__(self, value, /)`,
      betweenDeltas((self, other) => operate(other, self)),
    );
  }
  t.method("__mul__(self, value, /)", multiply);
  t.method("__rmul__(self, value, /)", multiply);
  t.method("__neg__(self, /)", (self: Delta) => deltaOf(intNegate(self.total)));
  t.method("__pos__(self, /)", (self: Delta) => deltaOf(self.total));
  t.method("__abs__(self, /)", (self: Delta) => deltaOf(intAbs(self.total)));
  t.method("__bool__(self, /)", (self: Delta) => self.days !== 0 || withinDay(self) !== 0);
  t.comparisons((self: Delta, other, comparison) =>
    other instanceof Delta
      ? compareOrdered(self.days - other.days || withinDay(self) - withinDay(other), 0, comparison)
      : undefined,
  );
  t.method("__hash__(self, /)", (self: Delta) => hash(stateOf(self)));
  t.method("__repr__(self, /) -> str", (self: Delta) => {
    const shown = FIELDS.filter((name) => self[name] !== 0).map((name) => `${name}=${self[name]}`);
    return `${typeName(self)}(${shown.join(", ") || 0})`;
  });
  t.method("__str__(self, /)", (self: Delta) => {
    const days = self.days === 0 ? "" : `${self.days} day${Math.abs(self.days) === 1 ? "" : "s"}, `;
    return days + clockText(withinDay(self)).replace(/^0/, "");
  });
  t.method("__reduce__(self, /)", (self: Delta) => new PyTuple([typeOf(self), stateOf(self)]));
  t.method(
    "total_seconds(self, /) -> float",
    (self: Delta) => intTrueDivide(self.total, MILLION),
    "Its length in seconds.",
  );
  for (const name of FIELDS) t.member(name, (self: Delta) => self[name]);
  t.value("resolution", new Delta(0, 0, 1));
  t.value("min", new Delta(-MAX_DAYS, 0, 0));
  t.value("max", newDelta(MAX_DAYS, MICROSECONDS_A_DAY - 1));
}
