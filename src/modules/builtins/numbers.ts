/** The functions of `builtins` that work on numbers. */
import { PyByteArray } from "../../objects/bytes/bytearray.ts";
import { complexAbs } from "../../objects/complex/arithmetic.ts";
import { CompensatedSum } from "../../objects/float/arithmetic.ts";
import { realValue, roundFloat } from "../../objects/float/float-type.ts";
import { intAdd, intDivmod } from "../../objects/int/arithmetic.ts";
import { intPowerModulo } from "../../objects/int/modular.ts";
import { prefixedIntText } from "../../objects/int/text.ts";
import { typeError } from "../../objects/model/errors.ts";
import { type Int, isSubtype, typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { strValue } from "../../objects/model/text.ts";
import {
  complexType,
  floatType,
  listType,
  newTuple,
  NotImplemented,
  PyBytes,
  PyComplex,
  PyFloat,
  type PyList,
  tupleType,
} from "../../objects/model/values.ts";
import { PyBuiltin } from "../../objects/native/builtin.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { callSpecial, trySpecial } from "../../objects/protocol/call.ts";
import { callHash } from "../../objects/protocol/hash-call.ts";
import { BATCH_SIZE, iterate } from "../../objects/protocol/iteration.ts";
import { lookup } from "../../objects/protocol/lookup.ts";
import { intValue } from "../../objects/protocol/number.ts";
import { binaryOp, Operator, unaryOp } from "../../objects/protocol/operators.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";

const isExactFloat = (value: Value): value is PyFloat => value instanceof PyFloat && value.shape.type === floatType;

function abs(x: Value): Resumable {
  if (typeof x === "number") return Math.abs(x);
  if (x instanceof PyComplex && x.shape.type === complexType) return new PyFloat(complexAbs(x));
  return isExactFloat(x) ? new PyFloat(Math.abs(x.value)) : unaryOp(x, "__abs__");
}

function divmod(a: Value, b: Value): Resumable {
  return typeof a === "number" && typeof b === "number" ? newTuple(intDivmod(a, b)) : binaryOp(a, b, Operator.Divmod);
}

function pow(base: Value, exponent: Value, modulus: Value): Resumable {
  if (modulus === null) return binaryOp(base, exponent, Operator.Power);
  if (typeof base === "number" && typeof exponent === "number" && typeof modulus === "number") {
    return intPowerModulo(base, exponent, modulus);
  }
  const [left, right] = [typeOf(base), typeOf(exponent)];
  const reflected = left === right ? undefined : lookup(right, "__rpow__");
  const attempts: [method: Value | undefined, self: Value, other: Value][] = [
    [lookup(left, "__pow__"), base, exponent],
    [reflected, exponent, base],
  ];
  if (isSubtype(right, left) && reflected !== lookup(left, "__rpow__")) attempts.reverse();
  for (const [method, self, other] of attempts) {
    const result = method === undefined ? NotImplemented : wait(callSpecial(method, self, other, modulus));
    if (result !== NotImplemented) return result;
  }
  // A native type has a turn as the modulus too: `pow(2, 3, Decimal(5))`.
  const last = lookup(typeOf(modulus), "__pow__");
  const result =
    last instanceof PyBuiltin && last.takesDirectly(3) ? wait(last.direct(base, exponent, modulus)) : NotImplemented;
  if (result !== NotImplemented) return result;
  const types = [base, exponent, modulus].map((operand) => `'${typeName(operand)}'`).join(", ");
  throw typeError(`unsupported operand type(s) for ** or pow(): ${types}`);
}

function round(number: Value, places: Value): Resumable {
  if (isExactFloat(number)) return roundFloat(number, places);
  const result = wait(trySpecial(number, "__round__", places ?? undefined));
  if (result === undefined) throw typeError(`type ${typeName(number)} doesn't define __round__ method`);
  return result;
}

/** While the total is a float or a complex, it is kept in `real` and `imag`, which make up for rounding. */
class Summation {
  private total: Value = 0;
  private real: CompensatedSum | null = null;
  private imag: CompensatedSum | null = null;

  constructor(start: Value) {
    this.restart(start);
  }

  add(item: Value): Resumable<void> {
    const { total, real, imag } = this;
    if (real === null) {
      const isInt = typeof item !== "object" && typeof item !== "string";
      if (isInt && (typeof total === "number" || typeof total === "bigint"))
        this.total = intAdd(total, intValue(item)!);
      else this.restart(wait(binaryOp(total, item, Operator.Add)));
    } else if (isExactFloat(item)) {
      real.add(item.value);
    } else if (intValue(item) !== undefined || (imag !== null && item instanceof PyFloat)) {
      real.add(realValue(item)!);
    } else if (imag !== null && item instanceof PyComplex && item.shape.type === complexType) {
      real.add(item.real);
      imag.add(item.imag);
    } else {
      this.restart(wait(binaryOp(this.result(), item, Operator.Add)));
    }
  }

  /** Adding a small int or a float can neither fail nor run Python code. */
  get takesAnyNumber(): boolean {
    return this.real !== null || typeof this.total === "number";
  }

  result(): Value {
    if (this.real === null) return this.total;
    return this.imag === null ? new PyFloat(this.real.value) : new PyComplex(this.real.value, this.imag.value);
  }

  private restart(total: Value): void {
    this.total = total;
    this.real = isExactFloat(total) ? new CompensatedSum(total.value) : null;
    this.imag = null;
    if (total instanceof PyComplex && total.shape.type === complexType) {
      this.real = new CompensatedSum(total.real);
      this.imag = new CompensatedSum(total.imag);
    }
  }
}

function refuseText(start: Value): void {
  if (strValue(start) !== undefined) throw typeError("sum() can't sum strings [use ''.join(seq) instead]");
  if (start instanceof PyBytes) throw typeError("sum() can't sum bytes [use b''.join(seq) instead]");
  if (start instanceof PyByteArray) throw typeError("sum() can't sum bytearray [use b''.join(seq) instead]");
}

function sumItems(items: readonly Value[], start: number): Resumable {
  let total = start;
  let i = 0;
  for (; i < items.length; i++) {
    const item = items[i];
    if (typeof item !== "number" || Math.abs(total + item) > Number.MAX_SAFE_INTEGER) break;
    total += item;
  }
  if (i === items.length) return total;
  const summation = new Summation(total);
  for (; i < items.length; i++) wait(summation.add(items[i]));
  return summation.result();
}

function sum(iterable: Value, start: Value): Resumable {
  const type = typeOf(iterable);
  if (typeof start === "number" && (type === listType || type === tupleType)) {
    return sumItems((iterable as PyList).items, start);
  }
  const iterator = wait(iterate(iterable));
  if (typeof start !== "number") refuseText(start);
  const summation = new Summation(start);
  const batch = { items: [] as Value[], limit: BATCH_SIZE, takesObjects: false };
  for (;;) {
    const item = summation.takesAnyNumber ? wait(iterator.nextMany(batch)) : wait(iterator.next());
    for (let i = 0; i < batch.items.length; i++) wait(summation.add(batch.items[i]));
    if (item === undefined) return summation.result();
    if (batch.items.length > 0) batch.items.length = 0;
    wait(summation.add(item));
  }
}

export function declareNumberFunctions(m: ModuleBuilder): void {
  m.function("abs(number, /)", abs, "The absolute value of a number.");
  m.function(
    "bin(integer: int, /)",
    (n: Int) => prefixedIntText(n, "0b", 2),
    "An integer as a binary literal.\n\n>>> bin(-5)\n'-0b101'",
  );
  m.function(
    "oct(integer: int, /)",
    (n: Int) => prefixedIntText(n, "0o", 8),
    "An integer as an octal literal.\n\n>>> oct(493)\n'0o755'",
  );
  m.function(
    "hex(integer: int, /)",
    (n: Int) => prefixedIntText(n, "0x", 16),
    "An integer as a hexadecimal literal.\n\n>>> hex(48879)\n'0xbeef'",
  );
  m.function("divmod(x, y, /)", divmod, "The pair (x // y, x % y).");
  m.function("pow(base, exp, mod=None)", pow, "base ** exp, reduced modulo mod if that is given.");
  m.function("round(number, ndigits=None)", round, "Rounds to ndigits decimal places, or to an int. Ties go to even.");
  m.function("sum(iterable, /, start=0)", sum, "Adds the items to start, from left to right.");
  m.function("hash(obj, /)", callHash, "An integer that equal objects share.");
}
