// Python's operators on compile-time constants. `undefined` means "leave it to run time": the operation would raise,
// or its result would be large, or it is one of the rare cases not worth a second implementation.

import type { CodeConstant } from "../bytecode/code-unit.ts";
import { BinaryOp } from "../bytecode/operands.ts";
import type { CollectionConstant, ComplexConstant, Constant } from "../syntax/constant.ts";
import { codePointsOf, isText, joinText, textFromCodePoints } from "../syntax/constant.ts";

type Folded = Constant | undefined;

/** No folded result has more bits, characters or items than this, nested ones included. */
const MAX_SIZE = 1000;

/** The name of the constant's Python type. */
export function typeNameOf(value: CodeConstant): string {
  if (value === null) return "NoneType";
  if (typeof value === "boolean") return "bool";
  if (typeof value === "bigint") return "int";
  if (typeof value === "number") return "float";
  if (value instanceof Uint8Array) return "bytes";
  return typeof value === "string" || value.kind === "codePoints" ? "str" : value.kind;
}

function isTuple(value: CodeConstant): value is CollectionConstant {
  return typeNameOf(value) === "tuple";
}

function isComplex(value: CodeConstant): value is ComplexConstant {
  return typeNameOf(value) === "complex";
}

function asInt(value: CodeConstant): bigint | undefined {
  return typeof value === "bigint" ? value : typeof value === "boolean" ? BigInt(value) : undefined;
}

function asFloat(value: CodeConstant): number | undefined {
  if (typeof value === "number") return value;
  const result = Number(asInt(value));
  return Number.isFinite(result) ? result : undefined;
}

function complex(real: number, imag: number): ComplexConstant {
  return { kind: "complex", real, imag };
}

export function isTruthy(value: CodeConstant): boolean {
  if (typeof value === "number") return value !== 0;
  if (typeof value !== "object" || value === null) return Boolean(value);
  if (value instanceof Uint8Array) return value.length > 0;
  if (value.kind === "complex") return value.real !== 0 || value.imag !== 0;
  return "items" in value ? value.items.length > 0 : true;
}

export function foldNegative(value: CodeConstant): Folded {
  if (typeof value === "number") return -value;
  if (isComplex(value)) return complex(-value.real, -value.imag);
  const int = asInt(value);
  return int === undefined ? undefined : -int;
}

export function foldPositive(value: CodeConstant): Folded {
  return typeof value === "number" || isComplex(value) ? value : asInt(value);
}

/** `~True` is left alone, because it warns. */
export function foldInvert(value: CodeConstant): Folded {
  return typeof value === "bigint" ? ~value : undefined;
}

export function foldBinary(op: BinaryOp, left: CodeConstant, right: CodeConstant): Folded {
  if (op === BinaryOp.Subscript) return subscript(left, right);
  const leftInt = asInt(left);
  const rightInt = asInt(right);
  if (leftInt !== undefined && rightInt !== undefined) {
    const result = integerOperation(op, leftInt, rightInt);
    const logical = op === BinaryOp.And || op === BinaryOp.Or || op === BinaryOp.Xor;
    return logical && typeof left === "boolean" && typeof right === "boolean" ? result === 1n : result;
  }
  const x = isComplex(left) ? left : asFloat(left);
  const y = isComplex(right) ? right : asFloat(right);
  if (typeof x === "number" && typeof y === "number") return floatOperation(op, x, y);
  if (x !== undefined && y !== undefined) return complexOperation(op, x, y);
  if (op === BinaryOp.Add) return concatenate(left as Constant, right as Constant);
  if (op !== BinaryOp.Multiply) return undefined;
  if (leftInt !== undefined) return repeat(right as Constant, leftInt);
  return rightInt === undefined ? undefined : repeat(left as Constant, rightInt);
}

function bitLength(value: bigint): number {
  return value === 0n ? 0 : (value < 0n ? -value : value).toString(2).length;
}

function integerOperation(op: BinaryOp, a: bigint, b: bigint): Folded {
  switch (op) {
    case BinaryOp.Add:
      return a + b;
    case BinaryOp.Subtract:
      return a - b;
    case BinaryOp.And:
      return a & b;
    case BinaryOp.Or:
      return a | b;
    case BinaryOp.Xor:
      return a ^ b;
    case BinaryOp.Multiply:
      return a && b && bitLength(a) + bitLength(b) > MAX_SIZE ? undefined : a * b;
    case BinaryOp.FloorDivide:
    case BinaryOp.Remainder: {
      if (b === 0n) return undefined;
      const remainder = ((a % b) + b) % b;
      return op === BinaryOp.Remainder ? remainder : (a - remainder) / b;
    }
    case BinaryOp.TrueDivide: {
      // Dividing as floats rounds correctly only when both convert exactly.
      const exact = (value: bigint): boolean => Number.isFinite(Number(value)) && BigInt(Number(value)) === value;
      return b !== 0n && exact(a) && exact(b) ? Number(a) / Number(b) : undefined;
    }
    case BinaryOp.LShift:
      if (b < 0n) return undefined;
      return a === 0n ? a : b && bitLength(a) + Number(b) > MAX_SIZE ? undefined : a << b;
    case BinaryOp.RShift:
      return b < 0n ? undefined : a >> BigInt(Math.min(Number(b), bitLength(a)));
    case BinaryOp.Power:
      if (b < 0n) return floatOperation(op, Number(a), Number(b));
      if (b === 0n || a === 0n) return b === 0n ? 1n : 0n;
      return bitLength(a) > Math.floor(MAX_SIZE / Number(b)) ? undefined : a ** b;
    default:
      return undefined;
  }
}

function floatOperation(op: BinaryOp, x: number, y: number): Folded {
  switch (op) {
    case BinaryOp.Add:
      return x + y;
    case BinaryOp.Subtract:
      return x - y;
    case BinaryOp.Multiply:
      return x * y;
    case BinaryOp.TrueDivide:
      return y === 0 ? undefined : x / y;
    case BinaryOp.Remainder:
    case BinaryOp.FloorDivide:
      if (!(x > 0 && y > 0 && Number.isFinite(x / y) && Number.isFinite(y))) return undefined;
      return op === BinaryOp.Remainder ? x % y : Math.round((x - (x % y)) / y);
    case BinaryOp.Power:
      return exactPower(x, y);
    default:
      return undefined;
  }
}

/** Engines round `**` differently, so only powers whose correct rounding is plain are folded. */
function exactPower(x: number, y: number): Folded {
  if (y === 0.5 && x > 0) return Math.sqrt(x);
  if (!Number.isSafeInteger(x) || !Number.isInteger(y) || x === 0 || Math.abs(y) > 1023) return undefined;
  const power = BigInt(x) ** BigInt(Math.abs(y));
  const rounded = Number(power);
  if (!Number.isFinite(rounded) || BigInt(rounded) !== power) return undefined;
  return y < 0 ? 1 / rounded : rounded;
}

/** A real operand has no imaginary part at all, which shows in the sign of a zero. */
function complexOperation(op: BinaryOp, x: ComplexConstant | number, y: ComplexConstant | number): Folded {
  if (typeof x === "number") {
    const { real, imag } = y as ComplexConstant;
    if (op === BinaryOp.Subtract) return complex(x - real, -imag);
    return op === BinaryOp.Add || op === BinaryOp.Multiply ? complexOperation(op, y, x) : undefined;
  }
  if (typeof y === "number") {
    if (op === BinaryOp.Multiply) return complex(x.real * y, x.imag * y);
    if (op === BinaryOp.TrueDivide) return y === 0 ? undefined : complex(x.real / y, x.imag / y);
    if (op === BinaryOp.Add) return complex(x.real + y, x.imag);
    return op === BinaryOp.Subtract ? complex(x.real - y, x.imag) : undefined;
  }
  if (op === BinaryOp.Add) return complex(x.real + y.real, x.imag + y.imag);
  return op === BinaryOp.Subtract ? complex(x.real - y.real, x.imag - y.imag) : undefined;
}

function concatenate(left: Constant, right: Constant): Folded {
  if (isText(left) && isText(right)) return joinText([left, right]);
  if (isTuple(left) && isTuple(right)) return { kind: "tuple", items: left.items.concat(right.items) };
  if (!(left instanceof Uint8Array && right instanceof Uint8Array)) return undefined;
  const bytes = new Uint8Array(left.length + right.length);
  bytes.set(left);
  bytes.set(right, left.length);
  return bytes;
}

/** The items of a sequence constant, and how to make another of its type. */
interface Sequence {
  readonly items: ArrayLike<Constant>;
  make(items: Constant[]): Constant;
}

function asSequence(value: CodeConstant): Sequence | undefined {
  if (isTuple(value)) return { items: value.items, make: (items) => ({ kind: "tuple", items }) };
  if (value instanceof Uint8Array) return { items: value, make: (items) => new Uint8Array(items as number[]) };
  const text = value as Constant;
  return isText(text)
    ? { items: codePointsOf(text), make: (items) => textFromCodePoints(items as number[]) }
    : undefined;
}

function nestedItems(value: Constant): number {
  return isTuple(value) ? value.items.reduce<number>((sum, item) => sum + nestedItems(item), value.items.length) : 0;
}

function repeat(value: Constant, times: bigint): Folded {
  const sequence = asSequence(value);
  if (!sequence || times < 0n || times > MAX_SIZE) return undefined;
  const { items } = sequence;
  const length = items.length * Number(times);
  if (Math.max(length, nestedItems(value) * Number(times)) > MAX_SIZE) return undefined;
  return sequence.make(Array.from({ length }, (_, i) => items[i % items.length]));
}

function subscript(value: CodeConstant, key: CodeConstant): Folded {
  const sequence = asSequence(value);
  if (!sequence) return undefined;
  const { items } = sequence;
  const { length } = items;
  const int = asInt(key);
  if (int !== undefined) {
    const index = Number(int < 0n ? int + BigInt(length) : int);
    if (index < 0 || index >= length) return undefined;
    if (value instanceof Uint8Array) return BigInt(value[index]);
    return isTuple(value) ? items[index] : sequence.make([items[index]]);
  }
  if (typeof key !== "object" || key === null || !("stop" in key)) return undefined;
  const bounds = [key.start ?? 0n, key.stop ?? BigInt(length), key.step ?? 1n].map((part) => Number(asInt(part)));
  const [start, stop, step] = bounds;
  if (!(start >= 0 && stop >= 0 && step > 0)) return undefined;
  const selected: Constant[] = [];
  for (let i = start; i < Math.min(stop, length); i += step) selected.push(items[i]);
  return sequence.make(selected);
}
