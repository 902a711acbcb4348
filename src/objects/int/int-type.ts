/** The members of `int`. */
import { copyBytesOf } from "../buffer/buffer.ts";
import { newBytes } from "../bytes/builder.ts";
import { formatInt } from "../format/number.ts";
import { typeError, valueError } from "../model/errors.ts";
import {
  boolType,
  declareMembers,
  type Int,
  intType,
  PyIntObject,
  type PyType,
  typeName,
  type Value,
  withType,
} from "../model/object.ts";
import { strValue } from "../model/text.ts";
import { bytesType, newTuple, NotImplemented, PyBytes, PyFloat } from "../model/values.ts";
import type { TypeBuilder } from "../native/declare.ts";
import { call, trySpecial } from "../protocol/call.ts";
import { compareOrdered } from "../protocol/compare.ts";
import { str } from "../protocol/display.ts";
import { fullHash, hash32Int } from "../protocol/hash.ts";
import { isIterable } from "../protocol/iteration.ts";
import { intToFloat, intValue, toIndex } from "../protocol/number.ts";
import {
  bitCount,
  bitLength,
  intAbs,
  intAdd,
  intAnd,
  intDivmod,
  intFloorDivide,
  intInvert,
  intLeftShift,
  intMultiply,
  intNegate,
  intOr,
  intPower,
  intRemainder,
  intRightShift,
  intRound,
  intSubtract,
  intTrueDivide,
  intXor,
} from "./arithmetic.ts";
import { intFromBytes, intToBytes } from "./bytes.ts";
import { toInt, toIntInBase } from "./construct.ts";
import { intPowerModulo } from "./modular.ts";
import { intText } from "./text.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

const own = (self: Value): Int => intValue(self)!;

function create(cls: PyType, source: Value | undefined, base: Value | undefined): Resumable {
  if (cls === boolType) throw typeError("int.__new__(bool) is not safe, use bool.__new__()");
  const value = base !== undefined ? wait(toIntInBase(source, base)) : source === undefined ? 0 : wait(toInt(source));
  return cls === intType ? value : withType(new PyIntObject(value), cls);
}

function power(a: Value, b: Value, modulus: Value): Value {
  const [base, exponent, divisor] = [intValue(a), intValue(b), intValue(modulus)];
  if (base === undefined || exponent === undefined) return NotImplemented;
  if (modulus === null) return intPower(base, exponent);
  return divisor === undefined ? NotImplemented : intPowerModulo(base, exponent, divisor);
}

function declareOperators(t: TypeBuilder): void {
  const operators: Record<string, (a: Int, b: Int) => Value> = {
    add: intAdd,
    sub: intSubtract,
    mul: intMultiply,
    mod: intRemainder,
    divmod: (a, b) => newTuple(intDivmod(a, b)),
    lshift: intLeftShift,
    rshift: intRightShift,
    and: intAnd,
    xor: intXor,
    or: intOr,
    floordiv: intFloorDivide,
    truediv: (a, b) => new PyFloat(intTrueDivide(a, b)),
  };
  for (const [name, operate] of Object.entries(operators)) {
    t.method(`__${name}__(self, value, /)`, (self: Value, other: Value) => {
      const operand = intValue(other);
      return operand === undefined ? NotImplemented : operate(own(self), operand);
    });
    t.method(`__r${name}__(self, value, /)`, (self: Value, other: Value) => {
      const operand = intValue(other);
      return operand === undefined ? NotImplemented : operate(operand, own(self));
    });
  }
  t.method("__pow__(self, value, mod=None, /)", power);
  t.method("__rpow__(self, value, mod=None, /)", (self: Value, other: Value, mod: Value) => power(other, self, mod));
  t.method("__neg__(self, /)", (self: Value) => intNegate(own(self)));
  t.method("__abs__(self, /)", (self: Value) => intAbs(own(self)));
  t.method("__invert__(self, /)", (self: Value) => intInvert(own(self)));
  t.comparisons((self: Value, other, comparison) => {
    const operand = intValue(other);
    return operand === undefined ? undefined : compareOrdered(own(self), operand, comparison);
  });
}

function isLittleEndian(byteOrder: string): boolean {
  if (byteOrder !== "little" && byteOrder !== "big") throw valueError("byteorder must be either 'little' or 'big'");
  return byteOrder === "little";
}

/** `bytes(source)`, except that an integer is not a length. */
function contentOf(source: Value): Resumable<Uint8Array> {
  if (source instanceof PyBytes && source.shape.type === bytesType) return source.data;
  const converted = wait(trySpecial(source, "__bytes__"));
  if (converted instanceof PyBytes) return converted.data;
  if (converted !== undefined) {
    throw typeError(`${typeName(source)}.__bytes__() must return a bytes, not ${typeName(converted)}`);
  }
  const data = wait(copyBytesOf(source));
  if (data !== undefined) return data;
  if (strValue(source) === undefined && isIterable(source)) return (wait(call(bytesType, [source])) as PyBytes).data;
  throw typeError(`cannot convert '${typeName(source)}' object to bytes`);
}

declareMembers(intType, (t) => {
  t.doc(
    "int([x]) -> integer\nint(x, base=10) -> integer\n\nA whole number of any size, from a number or from text.\n\n>>> int('ff', 16), int(-2.9)\n(255, -2)",
  );
  t.classMethod("__new__(cls, x=?, /, base=?)", create);
  declareOperators(t);
  for (const name of ["__pos__", "__int__", "__index__", "__trunc__", "__floor__", "__ceil__", "conjugate"]) {
    t.method(`${name}(self, /)`, own);
  }
  t.method("__repr__(self, /)", (self: Value) => intText(own(self)));
  t.method("__hash__(self, /)", (self: Value) => fullHash(hash32Int(own(self))));
  t.method("__bool__(self, /)", (self: Value) => own(self) !== 0);
  t.method("__float__(self, /) -> float", (self: Value) => intToFloat(own(self)));
  t.method("__round__(self, ndigits=None, /)", (self: Value, places: Value) =>
    places === null ? own(self) : intRound(own(self), wait(toIndex(places))),
  );
  t.method("__format__(self, format_spec: text, /) -> str", (self: Value, spec: string) =>
    spec === "" ? str(self) : formatInt(own(self), spec, self),
  );
  t.method("__getnewargs__(self, /)", (self: Value) => newTuple([own(self)]));
  t.size((self: Value) => 24 + 4 * Math.max(Math.ceil(bitLength(own(self)) / 30), 1));
  t.method(
    "bit_length(self, /)",
    (self: Value) => bitLength(own(self)),
    "How many bits the absolute value needs.\n\n>>> (-255).bit_length()\n8",
  );
  t.method(
    "bit_count(self, /)",
    (self: Value) => bitCount(own(self)),
    "How many ones the absolute value has.\n\n>>> (0b10110).bit_count()\n3",
  );
  t.method(
    "as_integer_ratio(self, /)",
    (self: Value) => newTuple([own(self), 1]),
    "The pair (self, 1).\n\n>>> (7).as_integer_ratio()\n(7, 1)",
  );
  t.method("is_integer(self, /)", () => true, "True, as for a float with no fraction.");
  t.method(
    "to_bytes(self, /, length: size = 1, byteorder: text = 'big', *, signed: bool = False)",
    (self: Value, length: number, byteOrder: string, isSigned: boolean) => {
      if (length < 0) throw valueError("length cannot be negative");
      return newBytes(intToBytes(own(self), length, isLittleEndian(byteOrder), isSigned));
    },
    "The integer as so many bytes, in two's complement if signed.",
  );
  t.classMethod(
    "from_bytes(cls, /, bytes, byteorder: text = 'big', *, signed: bool = False)",
    (cls: PyType, source: Value, byteOrder: string, isSigned: boolean) => {
      const isLittle = isLittleEndian(byteOrder);
      const value = intFromBytes(wait(contentOf(source)), isLittle, isSigned);
      return cls === intType ? value : call(cls, [value]);
    },
    "The integer that the bytes stand for, in two's complement if signed.",
  );
  t.property("real", own);
  t.property("imag", () => 0);
  t.property("numerator", own);
  t.property("denominator", () => 1);
});
