/** Arithmetic operators, by their special methods. The VM and the JIT take the common cases before they get here. */
import { typeError } from "../model/errors.ts";
import { isSubtype, type PyType, typeName, typeOf, type Value } from "../model/object.ts";
import { NotImplemented } from "../model/values.ts";
import { PyBuiltin } from "../native/builtin.ts";
import { callSpecial, trySpecial } from "./call.ts";
import { lookup } from "./lookup.ts";
import { type Resumable, wait } from "./suspension.ts";

/** In the order of BINARY_OP's argument. */
export const enum Operator {
  Add,
  And,
  FloorDivide,
  LeftShift,
  MatrixMultiply,
  Multiply,
  Remainder,
  Or,
  Power,
  RightShift,
  Subtract,
  TrueDivide,
  Xor,
  Divmod,
}

export const OPERATORS = [
  ["add", "+"],
  ["and", "&"],
  ["floordiv", "//"],
  ["lshift", "<<"],
  ["matmul", "@"],
  ["mul", "*"],
  ["mod", "%"],
  ["or", "|"],
  ["pow", "**"],
  ["rshift", ">>"],
  ["sub", "-"],
  ["truediv", "/"],
  ["xor", "^"],
  ["divmod", "divmod()"],
].map(([name, symbol]) => ({ symbol, method: `__${name}__`, reflected: `__r${name}__`, inPlace: `__i${name}__` }));

/** A sequence's concatenation or repetition, which yields to the other operand's arithmetic. */
function isLastResort(method: Value | undefined): boolean {
  return method instanceof PyBuiltin && method.isLastResort;
}

function attempt(method: Value | undefined, a: Value, b: Value): Resumable {
  return method === undefined ? NotImplemented : callSpecial(method, a, b);
}

function goesFirst(reflected: Value, name: string, left: PyType, right: PyType): boolean {
  return isSubtype(right, left) && reflected !== lookup(left, name);
}

function dispatch(a: Value, b: Value, operator: Operator, inPlace: Value | undefined): Resumable {
  const names = OPERATORS[operator];
  const left = typeOf(a);
  const right = typeOf(b);
  const forward = inPlace ?? lookup(left, names.method);
  const reflected = left === right ? undefined : lookup(right, names.reflected);
  if (reflected === undefined) return attempt(forward, a, b);
  const reflectedFirst =
    !isLastResort(reflected) && (isLastResort(forward) || goesFirst(reflected, names.reflected, left, right));
  const result = reflectedFirst ? wait(attempt(reflected, b, a)) : wait(attempt(forward, a, b));
  if (result !== NotImplemented) return result;
  return reflectedFirst ? attempt(forward, a, b) : attempt(reflected, b, a);
}

function unsupported(symbol: string, a: Value, b: Value): never {
  throw typeError(`unsupported operand type(s) for ${symbol}: '${typeName(a)}' and '${typeName(b)}'`);
}

export function binaryOp(a: Value, b: Value, operator: Operator): Resumable {
  const result = wait(dispatch(a, b, operator, undefined));
  if (result !== NotImplemented) return result;
  return unsupported(operator === Operator.Power ? "** or pow()" : OPERATORS[operator].symbol, a, b);
}

export function inPlaceOp(a: Value, b: Value, operator: Operator): Resumable {
  const method = lookup(typeOf(a), OPERATORS[operator].inPlace);
  const lastResort = isLastResort(method);
  let result = lastResort ? NotImplemented : wait(attempt(method, a, b));
  if (result === NotImplemented) result = wait(dispatch(a, b, operator, lastResort ? method : undefined));
  return result === NotImplemented ? unsupported(`${OPERATORS[operator].symbol}=`, a, b) : result;
}

/** Whether a right operand is of a subclass of the left one's type, and so may be asked first. */
export function mayGoFirst(right: Value, left: PyType): boolean {
  return typeOf(right) !== left && isSubtype(typeOf(right), left);
}

/** The rest of an operator, once the left operand has gone first and declined. */
export function finishBinaryOp(a: Value, b: Value, operator: Operator, isInPlace: boolean): Resumable {
  const { reflected, symbol } = OPERATORS[operator];
  const result = typeOf(a) === typeOf(b) ? NotImplemented : wait(attempt(lookup(typeOf(b), reflected), b, a));
  if (result !== NotImplemented) return result;
  return unsupported(isInPlace ? `${symbol}=` : operator === Operator.Power ? "** or pow()" : symbol, a, b);
}

export function add(a: Value, b: Value): Resumable {
  if (typeof a === "number" && typeof b === "number" && Number.isSafeInteger(a + b)) return a + b;
  return binaryOp(a, b, Operator.Add);
}

const UNARY_NAMES = { __neg__: "unary -", __pos__: "unary +", __invert__: "unary ~", __abs__: "abs()" };

export function unaryOp(operand: Value, method: keyof typeof UNARY_NAMES): Resumable {
  const result = wait(trySpecial(operand, method));
  if (result === undefined) throw typeError(`bad operand type for ${UNARY_NAMES[method]}: '${typeName(operand)}'`);
  return result;
}
