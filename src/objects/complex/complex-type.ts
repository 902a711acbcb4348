/** The members of `complex`. */
import { floatDivide } from "../float/arithmetic.ts";
import { realValue } from "../float/float-type.ts";
import { complexRepr, formatComplex } from "../format/number.ts";
import { valueError } from "../model/errors.ts";
import { declareMembers, type KeywordNames, type PyType, type Value, withType } from "../model/object.ts";
import { complexType, newTuple, NotImplemented, PyComplex, PyFloat } from "../model/values.ts";
import { PyBuiltin } from "../native/builtin.ts";
import type { TypeBuilder } from "../native/declare.ts";
import { call } from "../protocol/call.ts";
import { Comparison } from "../protocol/compare.ts";
import { str } from "../protocol/display.ts";
import { fullHash, hash32Complex } from "../protocol/hash.ts";
import { intValue } from "../protocol/number.ts";
import { complexAbs, complexDivide, complexMultiply, complexPower, realOverComplex } from "./arithmetic.ts";
import { complexFrom, complexFromParts, exactComplex, toComplex } from "./construct.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

/** A real operand has no imaginary part, rather than a zero one: `1j * inf` has no NaN in it. */
interface MixedOperator {
  both(a: PyComplex, b: PyComplex): PyComplex;
  realRight(a: PyComplex, b: number): PyComplex;
  realLeft(a: number, b: PyComplex): PyComplex;
}

function declareOperator(t: TypeBuilder, name: string, { both, realRight, realLeft }: MixedOperator): void {
  t.method(`__${name}__(self, value, /)`, (self: PyComplex, other: Value) => {
    if (other instanceof PyComplex) return both(self, other);
    const real = realValue(other);
    return real === undefined ? NotImplemented : realRight(self, real);
  });
  t.method(`__r${name}__(self, value, /)`, (self: PyComplex, other: Value) => {
    if (other instanceof PyComplex) return both(other, self);
    const real = realValue(other);
    return real === undefined ? NotImplemented : realLeft(real, self);
  });
}

function widened(value: Value): PyComplex | undefined {
  if (value instanceof PyComplex) return value;
  const real = realValue(value);
  return real === undefined ? undefined : new PyComplex(real, 0);
}

function power(a: Value, b: Value, modulus: Value): Value {
  const base = widened(a);
  const exponent = widened(b);
  if (base === undefined || exponent === undefined) return NotImplemented;
  if (modulus !== null) throw valueError("complex modulo");
  return complexPower(base, exponent);
}

function equalsNumber(self: PyComplex, other: Value): boolean | undefined {
  if (other instanceof PyComplex) return self.real === other.real && self.imag === other.imag;
  const real = other instanceof PyFloat ? other.value : intValue(other);
  return real === undefined ? undefined : self.imag === 0 && self.real <= real && self.real >= real;
}

function instanceOf(cls: PyType, z: PyComplex): PyComplex {
  return cls === complexType ? z : withType(new PyComplex(z.real, z.imag), cls);
}

/** `complex("1")` parses but `complex(real="1")` does not, a difference that a signature cannot express. */
class ComplexConstructor extends PyBuiltin {
  constructor() {
    const body = (cls: PyType, real: Value, imag: Value | undefined): Resumable =>
      instanceOf(cls, imag === undefined ? wait(complexFrom(real)) : wait(complexFromParts(real, imag)));
    super("__new__(cls, real=0, imag=?)", body, "new", complexType);
  }

  override invoke(args: readonly Value[], names: KeywordNames): Resumable {
    const isRealAlone = args.length === 2 && names?.length === 1 && names[0] === "real";
    return isRealAlone ? this.invoke2(args[0], wait(complexFromParts(args[1], undefined))) : super.invoke(args, names);
  }
}

declareMembers(complexType, (t) => {
  t.doc("A complex number, from text, from a number, or from a real and an imaginary part.");
  t.value("__new__", new ComplexConstructor());
  declareOperator(t, "add", {
    both: (a, b) => new PyComplex(a.real + b.real, a.imag + b.imag),
    realRight: (a, b) => new PyComplex(a.real + b, a.imag),
    realLeft: (a, b) => new PyComplex(a + b.real, b.imag),
  });
  declareOperator(t, "sub", {
    both: (a, b) => new PyComplex(a.real - b.real, a.imag - b.imag),
    realRight: (a, b) => new PyComplex(a.real - b, a.imag),
    realLeft: (a, b) => new PyComplex(a - b.real, -b.imag),
  });
  declareOperator(t, "mul", {
    both: complexMultiply,
    realRight: (a, b) => new PyComplex(a.real * b, a.imag * b),
    realLeft: (a, b) => new PyComplex(a * b.real, a * b.imag),
  });
  declareOperator(t, "truediv", {
    both: complexDivide,
    realRight: (a, b) => new PyComplex(floatDivide(a.real, b), a.imag / b),
    realLeft: realOverComplex,
  });
  t.method("__pow__(self, value, mod=None, /)", power);
  t.method("__rpow__(self, value, mod=None, /)", (self: Value, other: Value, mod: Value) => power(other, self, mod));
  t.method("__neg__(self, /)", (self: PyComplex) => new PyComplex(-self.real, -self.imag));
  t.method("__pos__(self, /)", exactComplex);
  t.method("__complex__(self, /)", exactComplex);
  t.method("__abs__(self, /) -> float", complexAbs);
  t.method("__bool__(self, /)", (self: PyComplex) => self.real !== 0 || self.imag !== 0);
  t.comparisons((self: PyComplex, other, comparison) => {
    const isEqual =
      comparison === Comparison.Eq || comparison === Comparison.Ne ? equalsNumber(self, other) : undefined;
    return isEqual === undefined ? undefined : isEqual === (comparison === Comparison.Eq);
  });
  t.method("__repr__(self, /)", complexRepr);
  t.method("__hash__(self, /)", (self: PyComplex) => fullHash(hash32Complex(self.real, self.imag, self)));
  t.method("__format__(self, format_spec: text, /) -> str", (self: PyComplex, spec: string) =>
    spec === "" ? str(self) : formatComplex(self, spec),
  );
  t.method("__getnewargs__(self, /)", (self: PyComplex) => newTuple([new PyFloat(self.real), new PyFloat(self.imag)]));
  t.method(
    "conjugate(self, /)",
    (self: PyComplex) => new PyComplex(self.real, -self.imag),
    "Negates the imaginary part.",
  );
  t.classMethod(
    "from_number(cls, number, /)",
    (cls: PyType, number: Value) => (cls === complexType ? toComplex(number) : call(cls, [wait(toComplex(number))])),
    "The complex for a number; text is refused.",
  );
  t.member("real", (self: PyComplex) => new PyFloat(self.real));
  t.member("imag", (self: PyComplex) => new PyFloat(self.imag));
  t.docs({ real: "the real part of a complex number", imag: "the imaginary part of a complex number" });
});
