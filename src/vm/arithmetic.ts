/** The interpreter's operators, comparisons, tests and subscripts: the common cases first, noting which they were. */
import { addText, characterAt } from "../objects/model/growing-text.ts";
import { BinaryOp } from "../bytecode/operands.ts";
import { dictType, type PyDict } from "../objects/dict/dict.ts";
import { complexMultiply } from "../objects/complex/arithmetic.ts";
import { floatFloorDivide, floatPower, floatRemainder } from "../objects/float/arithmetic.ts";
import * as int from "../objects/int/arithmetic.ts";
import { type Int, typeOf, type Value } from "../objects/model/object.ts";
import {
  complexType,
  bytesType,
  floatType,
  listType,
  PyComplex,
  PyFloat,
  PyList,
  tupleType,
} from "../objects/model/values.ts";
import { compare, compareOrdered, type Comparison, isTrue } from "../objects/protocol/compare.ts";
import { getItem, setItem } from "../objects/protocol/items.ts";
import { binaryOp, inPlaceOp, type Operator, unaryOp } from "../objects/protocol/operators.ts";
import { noteOther, Seen, shapeOf } from "./feedback.ts";
import type { Routine } from "./routine.ts";
import { Op } from "../bytecode/opcodes.ts";
import { arrayType, ItemKind, type PyArray } from "../objects/buffer/array.ts";
import { byteArrayType } from "../objects/bytes/bytearray.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";

const floatShape = floatType.rootShape;
const listShape = listType.rootShape;
const tupleShape = tupleType.rootShape;
const dictShape = dictType.rootShape;

function isFloat(value: Value): value is PyFloat {
  return value instanceof PyFloat && value.shape === floatShape;
}

function isInt(value: Value): value is Int {
  return typeof value === "number" || typeof value === "bigint";
}

/** The operator that an argument of BINARY_OP applies to immutable operands. */
export function plainOperator(arg: BinaryOp): BinaryOp {
  return arg >= BinaryOp.InplaceAdd ? arg - BinaryOp.InplaceAdd : arg;
}

function intArithmetic(a: Int, b: Int, operator: BinaryOp): Value | undefined {
  switch (operator) {
    case BinaryOp.Add:
      return int.intAdd(a, b);
    case BinaryOp.Subtract:
      return int.intSubtract(a, b);
    case BinaryOp.Multiply:
      return int.intMultiply(a, b);
    case BinaryOp.FloorDivide:
      return int.intFloorDivide(a, b);
    case BinaryOp.Remainder:
      return int.intRemainder(a, b);
    case BinaryOp.And:
      return int.intAnd(a, b);
    case BinaryOp.Or:
      return int.intOr(a, b);
    case BinaryOp.Xor:
      return int.intXor(a, b);
    case BinaryOp.LShift:
      return int.intLeftShift(a, b);
    case BinaryOp.RShift:
      return int.intRightShift(a, b);
    default:
      return undefined;
  }
}

function floatArithmetic(a: number, b: number, operator: BinaryOp): Value | undefined {
  switch (operator) {
    case BinaryOp.Add:
      return new PyFloat(a + b);
    case BinaryOp.Subtract:
      return new PyFloat(a - b);
    case BinaryOp.Multiply:
      return new PyFloat(a * b);
    case BinaryOp.TrueDivide:
      return b === 0 ? undefined : new PyFloat(a / b);
    case BinaryOp.FloorDivide:
      return new PyFloat(floatFloorDivide(a, b));
    case BinaryOp.Remainder:
      return new PyFloat(floatRemainder(a, b));
    case BinaryOp.Power: {
      const power = floatPower(a, b);
      return typeof power === "number" ? new PyFloat(power) : power;
    }
    default:
      return undefined;
  }
}

const isComplex = (value: Value): value is PyComplex => value instanceof PyComplex && value.shape.type === complexType;

function complexArithmetic(a: PyComplex, b: PyComplex, operator: BinaryOp): Value | undefined {
  if (operator === BinaryOp.Add) return new PyComplex(a.real + b.real, a.imag + b.imag);
  if (operator === BinaryOp.Subtract) return new PyComplex(a.real - b.real, a.imag - b.imag);
  return operator === BinaryOp.Multiply ? complexMultiply(a, b) : undefined;
}

/** Which of the kinds with a fast path two operands are, or 0. */
function operandKinds(a: Value, b: Value): number {
  if (typeof a === "number") return typeof b === "number" ? Seen.Ints : isFloat(b) ? Seen.IntFloat : 0;
  if (typeof a === "string") return typeof b === "string" ? Seen.Strings : 0;
  if (!isFloat(a)) return 0;
  return typeof b === "number" ? Seen.FloatInt : isFloat(b) ? Seen.Floats : 0;
}

function numberOf(operand: Value): number {
  return typeof operand === "number" ? operand : (operand as PyFloat).value;
}

/** BINARY_OP for any operands. */
export function arithmetic(a: Value, b: Value, arg: BinaryOp): Resumable {
  const operator = plainOperator(arg);
  let result: Value | undefined;
  if (isInt(a) && isInt(b)) result = intArithmetic(a, b, operator);
  else {
    const kinds = operandKinds(a, b);
    if (kinds === Seen.Strings) result = operator === BinaryOp.Add ? addText(a as string, b as string) : undefined;
    else if (kinds !== 0) result = floatArithmetic(numberOf(a), numberOf(b), operator);
    else if (isComplex(a) && isComplex(b)) result = complexArithmetic(a, b, operator);
  }
  if (result !== undefined) return result;
  return arg === operator
    ? binaryOp(a, b, operator as number as Operator)
    : inPlaceOp(a, b, operator as number as Operator);
}

export function notedArithmetic(routine: Routine, pc: number, a: Value, b: Value, arg: BinaryOp): Resumable {
  const kinds = operandKinds(a, b);
  routine.feedback[pc] |= kinds;
  let result: Value | undefined;
  if (kinds === 0) noteOther(routine, pc, a);
  else if (kinds === Seen.Ints) result = intArithmetic(a as number, b as number, plainOperator(arg));
  else if (kinds !== Seen.Strings) result = floatArithmetic(numberOf(a), numberOf(b), plainOperator(arg));
  if (result === undefined) result = wait(arithmetic(a, b, arg));
  if (kinds === Seen.Ints && typeof result !== "number") routine.feedback[pc] |= Seen.Overflow;
  return result;
}

export function notedComparison(routine: Routine, pc: number, a: Value, b: Value, comparison: Comparison): Resumable {
  const kinds = operandKinds(a, b);
  routine.feedback[pc] |= kinds;
  if (kinds === 0) noteOther(routine, pc, a);
  else if (kinds !== Seen.Strings) return compareOrdered(numberOf(a), numberOf(b), comparison);
  return compare(a, b, comparison);
}

export function notedTest(routine: Routine, pc: number, value: Value): Resumable<boolean> {
  if (typeof value === "number") routine.feedback[pc] |= Seen.Ints;
  else if (typeof value === "string") routine.feedback[pc] |= Seen.Strings;
  else if (value === null) routine.feedback[pc] |= Seen.None;
  else noteOther(routine, pc, value);
  return isTrue(value);
}

/** The first subscript decides whether compiled code takes the items for packed numbers. */
function noteContainer(routine: Routine, pc: number, container: Value, key: Value): void {
  if (routine.feedback[pc] === 0 && typeof key === "number" && key >= 0) {
    const type = typeOf(container);
    const isBytes =
      type === byteArrayType || (type === bytesType && (routine.decoded!.words[pc] & 0xff) !== Op.STORE_SUBSCR);
    if (isBytes || type === arrayType)
      (routine.itemKinds ??= new Map()).set(pc, isBytes ? ItemKind.Uint8 : (container as PyArray).kind);
  }
  noteOther(routine, pc, container);
}

/** Undefined for a key that a dict lacks, since a JavaScript throw is slow. */
export function notedSubscript(
  routine: Routine,
  pc: number,
  container: Value,
  key: Value,
): Resumable<Value | undefined> {
  const shape = container instanceof PyList ? container.shape : shapeOf(container);
  if (shape === dictShape) {
    routine.feedback[pc] |= Seen.Dict;
    const value = (container as PyDict).get(key);
    if (value === undefined) routine.feedback[pc] |= Seen.MissingKey;
    return value;
  }
  if (typeof key === "number" && (shape === listShape || shape === tupleShape || typeof container === "string")) {
    const kind = shape === listShape ? Seen.List : shape === tupleShape ? Seen.Tuple : Seen.Strings;
    routine.feedback[pc] |= key < 0 ? kind | Seen.Negative : kind;
    const items = typeof container === "string" ? container : (container as PyList).items;
    const index = key < 0 ? key + items.length : key;
    if (index < 0 || index >= items.length) return getItem(container, key);
    return typeof items === "string" ? characterAt(items, index) : items[index];
  }
  noteContainer(routine, pc, container, key);
  return getItem(container, key);
}

export function notedStoreSubscript(
  routine: Routine,
  pc: number,
  container: Value,
  key: Value,
  value: Value,
): Resumable<void> {
  const shape = container instanceof PyList ? container.shape : shapeOf(container);
  if (shape === dictShape) {
    routine.feedback[pc] |= Seen.Dict;
    return (container as PyDict).set(key, value);
  }
  if (shape === listShape && typeof key === "number") {
    routine.feedback[pc] |= key < 0 ? Seen.List | Seen.Negative : Seen.List;
    const { items } = container as PyList;
    if (key >= 0 && key < items.length) return void (items[key] = value);
  } else noteContainer(routine, pc, container, key);
  return setItem(container, key, value);
}

export function negate(value: Value): Resumable {
  if (typeof value === "number") return 0 - value;
  return isFloat(value) ? new PyFloat(-value.value) : unaryOp(value, "__neg__");
}
