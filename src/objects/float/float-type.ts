/** The members of `float`. */
import { formatFloat } from "../format/number.ts";
import { floatToInt, intLeftShift } from "../int/arithmetic.ts";
import { numeralOf } from "../int/construct.ts";
import { overflowError, typeError, valueError } from "../model/errors.ts";
import { declareMembers, type PyType, typeName, typeOf, type Value, withType } from "../model/object.ts";
import { floatType, newTuple, NotImplemented, PyFloat } from "../model/values.ts";
import type { TypeBuilder } from "../native/declare.ts";
import { call, trySpecial } from "../protocol/call.ts";
import { compareOrdered, Comparison } from "../protocol/compare.ts";
import { repr, str } from "../protocol/display.ts";
import { fullHash, hash32Float } from "../protocol/hash.ts";
import { lookup } from "../protocol/lookup.ts";
import { hasIndex, intToFloat, intValue, toFloat, toIndex, warnOfSubclass } from "../protocol/number.ts";
import { floatDivide, floatFloorDivide, floatPower, floatRemainder } from "./arithmetic.ts";
import { decompose, roundHalfEven } from "./bits.ts";
import { hexFloatText, parseFloatText, parseHexFloat } from "./parse.ts";
import { floatRepr, roundToPlaces } from "./text.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

/** The value of a float or an int; undefined for anything else. */
export function realValue(value: Value): number | undefined {
  if (value instanceof PyFloat) return value.value;
  const int = intValue(value);
  return int === undefined ? undefined : intToFloat(int);
}

/** Whether `toFloat` has a method to call. */
export function isRealNumber(value: Value): boolean {
  return lookup(typeOf(value), "__float__") !== undefined || hasIndex(value);
}

function exactFloat(self: PyFloat): PyFloat {
  return self.shape.type === floatType ? self : new PyFloat(self.value);
}

/** Python's `float(source)`. */
export function floatFrom(source: Value): Resumable<PyFloat> {
  if (typeof source === "number") return new PyFloat(source);
  if (source instanceof PyFloat) {
    // Unlike `toFloat`, this heeds a subclass's `__float__`.
    const result = source.shape.type === floatType ? source : wait(trySpecial(source, "__float__"))!;
    if (!(result instanceof PyFloat)) {
      throw typeError(`${typeName(source)}.__float__() must return a float, not ${typeName(result)}`);
    }
    if (result.shape.type !== floatType) wait(warnOfSubclass(source, "__float__", "float", result));
    return exactFloat(result);
  }
  if (typeof source !== "string" && isRealNumber(source)) return new PyFloat(wait(toFloat(source)));
  const numeral = wait(numeralOf(source));
  if (numeral === undefined) {
    throw typeError(`float() argument must be a string or a real number, not '${typeName(source)}'`);
  }
  const value = parseFloatText(numeral);
  if (value === undefined) throw valueError(`could not convert string to float: ${wait(repr(source))}`);
  return new PyFloat(value);
}

function power(a: Value, b: Value, modulus: Value): Value {
  if (modulus !== null) throw typeError("pow() 3rd argument not allowed unless all arguments are integers");
  const base = realValue(a);
  const exponent = realValue(b);
  if (base === undefined || exponent === undefined) return NotImplemented;
  const result = floatPower(base, exponent);
  return typeof result === "number" ? new PyFloat(result) : result;
}

function compareFloat(self: PyFloat, other: Value, comparison: Comparison): boolean | undefined {
  const x = self.value;
  const y = other instanceof PyFloat ? other.value : intValue(other);
  if (y === undefined) return undefined;
  // JavaScript orders a number and a bigint exactly, but never finds them strictly equal.
  if (comparison === Comparison.Eq || comparison === Comparison.Ne) {
    return (x <= y && x >= y) === (comparison === Comparison.Eq);
  }
  return compareOrdered(x, y, comparison);
}

function declareOperators(t: TypeBuilder): void {
  const operators: Record<string, (a: number, b: number) => Value> = {
    add: (a, b) => new PyFloat(a + b),
    sub: (a, b) => new PyFloat(a - b),
    mul: (a, b) => new PyFloat(a * b),
    mod: (a, b) => new PyFloat(floatRemainder(a, b)),
    divmod: (a, b) => newTuple([new PyFloat(floatFloorDivide(a, b)), new PyFloat(floatRemainder(a, b))]),
    floordiv: (a, b) => new PyFloat(floatFloorDivide(a, b)),
    truediv: (a, b) => new PyFloat(floatDivide(a, b)),
  };
  for (const [name, operate] of Object.entries(operators)) {
    t.method(`__${name}__(self, value, /)`, (self: PyFloat, other: Value) => {
      const operand = realValue(other);
      return operand === undefined ? NotImplemented : operate(self.value, operand);
    });
    t.method(`__r${name}__(self, value, /)`, (self: PyFloat, other: Value) => {
      const operand = realValue(other);
      return operand === undefined ? NotImplemented : operate(operand, self.value);
    });
  }
  t.method("__pow__(self, value, mod=None, /)", power);
  t.method("__rpow__(self, value, mod=None, /)", (self: Value, other: Value, mod: Value) => power(other, self, mod));
  t.method("__neg__(self, /)", (self: PyFloat) => new PyFloat(-self.value));
  t.method("__abs__(self, /)", (self: PyFloat) => new PyFloat(Math.abs(self.value)));
  t.comparisons(compareFloat);
}

/** Python's `round(self, places)`. */
export function roundFloat(self: PyFloat, places: Value): Resumable {
  if (places === null) return floatToInt(roundHalfEven(self.value));
  const rounded = roundToPlaces(self.value, Number(wait(toIndex(places))));
  if (Number.isFinite(self.value) && !Number.isFinite(rounded)) {
    throw overflowError("rounded value too large to represent");
  }
  return new PyFloat(rounded);
}

function integerRatio({ value }: PyFloat): Value {
  if (Number.isNaN(value)) throw valueError("cannot convert NaN to integer ratio");
  if (!Number.isFinite(value)) throw overflowError("cannot convert Infinity to integer ratio");
  if (Number.isInteger(value)) return newTuple([floatToInt(value), 1]);
  let [significand, exponent] = decompose(value);
  for (; (significand & 1) === 0; exponent++) significand /= 2;
  return newTuple([significand, intLeftShift(1, -exponent)]);
}

function instanceFor(cls: PyType, value: PyFloat): Resumable {
  return cls === floatType ? value : call(cls, [value]);
}

declareMembers(floatType, (t) => {
  t.doc("A double-precision floating-point number, from a real number or from text.");
  t.classMethod("__new__(cls, x=0, /)", (cls: PyType, source: Value) =>
    cls === floatType ? floatFrom(source) : withType(new PyFloat(wait(floatFrom(source)).value), cls),
  );
  declareOperators(t);
  for (const name of ["__pos__", "__float__", "conjugate"]) t.method(`${name}(self, /)`, exactFloat);
  for (const name of ["__int__", "__trunc__"]) t.method(`${name}(self, /)`, (self: PyFloat) => floatToInt(self.value));
  t.method("__floor__(self, /)", (self: PyFloat) => floatToInt(Math.floor(self.value)));
  t.method("__ceil__(self, /)", (self: PyFloat) => floatToInt(Math.ceil(self.value)));
  t.method("__round__(self, ndigits=None, /)", roundFloat);
  t.method("__repr__(self, /)", (self: PyFloat) => floatRepr(self.value));
  t.method("__hash__(self, /)", (self: PyFloat) => fullHash(hash32Float(self.value, self)));
  t.method("__bool__(self, /)", (self: PyFloat) => self.value !== 0);
  t.method("__format__(self, format_spec: text, /) -> str", (self: PyFloat, spec: string) =>
    spec === "" ? str(self) : formatFloat(self.value, spec, self),
  );
  t.method("__getnewargs__(self, /)", (self: PyFloat) => newTuple([new PyFloat(self.value)]));
  t.classMethod("__getformat__(cls, typestr: text, /)", (_cls: PyType, name: string) => {
    if (name !== "double" && name !== "float")
      throw valueError("__getformat__() argument 1 must be 'double' or 'float'");
    return "IEEE, little-endian";
  });
  t.method(
    "as_integer_ratio(self, /)",
    integerRatio,
    "The exact value as a numerator and a positive denominator.\n\n>>> (-0.375).as_integer_ratio()\n(-3, 8)",
  );
  t.method("is_integer(self, /)", (self: PyFloat) => Number.isInteger(self.value), "Whether it has no fraction.");
  t.method(
    "hex(self, /)",
    (self: PyFloat) => hexFloatText(self.value),
    "The exact value as hexadecimal text.\n\n>>> (3.0).hex()\n'0x1.8000000000000p+1'",
  );
  t.classMethod(
    "fromhex(cls, string: text, /)",
    (cls: PyType, text: string) => instanceFor(cls, new PyFloat(parseHexFloat(text))),
    "The float for hexadecimal text.\n\n>>> float.fromhex('0x1.8p+1')\n3.0",
  );
  t.classMethod(
    "from_number(cls, number, /)",
    (cls: PyType, number: Value) =>
      instanceFor(cls, number instanceof PyFloat ? exactFloat(number) : new PyFloat(wait(toFloat(number)))),
    "The float for a real number; text is refused.",
  );
  t.property("real", exactFloat);
  t.property("imag", () => new PyFloat(0));
});
