/** Operators, comparisons and tests. */
import { addText } from "../objects/model/growing-text.ts";
import { Op } from "../bytecode/opcodes.ts";
import { BinaryOp, COMPARE_SHIFT, COMPARE_TO_BOOL } from "../bytecode/operands.ts";
import { floatPower } from "../objects/float/arithmetic.ts";
import { objectType, type Shape, typeOf, type Value } from "../objects/model/object.ts";
import { listType, NotImplemented, PyTuple, tupleType } from "../objects/model/values.ts";
import {
  compare,
  Comparison,
  COMPARISON_METHODS,
  compareReflected,
  isSame,
  isTrue,
} from "../objects/protocol/compare.ts";
import { contains } from "../objects/protocol/items.ts";
import { inherits, lookup } from "../objects/protocol/lookup.ts";
import { finishBinaryOp, mayGoFirst, type Operator, OPERATORS } from "../objects/protocol/operators.ts";
import { hasTrait, Trait } from "../objects/protocol/traits.ts";
import { frozenSetType, setType } from "../objects/set/set.ts";
import { arithmetic, plainOperator } from "../vm/arithmetic.ts";
import { primitiveShapes, Seen } from "../vm/feedback.ts";
import { PyFunction } from "../vm/function.ts";
import { callFunction, callMethodOf } from "./calls.ts";
import type { Emitter } from "./emitter.ts";
import { hasNumberArithmetic, INT_FUNCTIONS, numberArithmetic, numericPair, NUMBERS } from "./numbers.ts";
import { BOOL, DICT, FLOAT, INT, LIST, NONE, Operand, STR, TUPLE } from "./operand.ts";
import { PyBuiltin } from "../objects/native/builtin.ts";
import { hasItem } from "../objects/list/sequences.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";

const JS_COMPARISONS = ["<", "<=", "===", "!==", ">", ">="];
const isNumber = ({ shape }: Operand): boolean => shape === INT || shape === FLOAT;

/** NaN where the power is complex. */
function realPower(base: number, exponent: number): number {
  const power = floatPower(base, exponent);
  return typeof power === "number" ? power : NaN;
}

/** The one shape that an operand has had, where feedback says no more than Seen.Other. */
export function onlyShape(e: Emitter, operand: Operand): Shape | null {
  return e.isGeneric ? null : (operand.shape ?? (e.feedback === Seen.Other ? e.seenShape : null));
}

/** Ends an instruction with a bool, which a jump that follows can take as it is. */
export function pushCondition(e: Emitter, count: number, condition: string): void {
  const next = e.frame.following & 0xff;
  const isTested = next === Op.POP_JUMP_IF_FALSE || next === Op.POP_JUMP_IF_TRUE;
  e.replace(count, isTested ? new Operand(`(${condition})`, BOOL) : e.compute(condition, BOOL));
}

function hasOnlySeenNumbers(e: Emitter, tolerated = 0): boolean {
  if (e.isGeneric) return false;
  const seen = e.feedback & ~tolerated;
  return (seen & ~NUMBERS) === 0 || (isNumber(e.peek(0)) && isNumber(e.peek(1)) && (seen & Seen.Overflow) === 0);
}

function hasOnlySeenStrings(e: Emitter): boolean {
  return (e.feedback === Seen.Strings && !e.isGeneric) || (e.peek(0).shape === STR && e.peek(1).shape === STR);
}

function hasOnlySeenInts(e: Emitter): boolean {
  const isIntLike = (e.feedback & Seen.Other) === 0 || e.site === INT || e.site === primitiveShapes.bigint;
  return !e.isGeneric && isIntLike && (e.feedback & ~(Seen.Ints | Seen.Overflow | Seen.Other | Seen.Varied)) === 0;
}

function anyInt(e: Emitter, operand: Operand): string {
  return `(${e.test(operand, INT)}||${e.test(operand, primitiveShapes.bigint)})`;
}

export function binaryOperation(e: Emitter, arg: BinaryOp): void {
  if (e.isUnreached(e.feedback !== 0)) return;
  const operator = plainOperator(arg);
  if (hasOnlySeenNumbers(e, operator === BinaryOp.TrueDivide ? Seen.Overflow : 0)) {
    if (hasNumberArithmetic(operator, e.feedback)) return e.replace(2, numberArithmetic(e, operator, realPower));
  } else if (operator === BinaryOp.Add && hasOnlySeenStrings(e)) {
    const sum = e.call(addText, e.expect(e.peek(1), STR), e.expect(e.peek(0), STR));
    return e.replace(2, e.compute(e.raising(sum), STR));
  } else if (overloadedOperation(e, arg, operator as number as Operator)) return;

  const [a, b] = e.top(2).map((operand) => e.plain(operand));
  const onInts = hasOnlySeenInts(e) ? INT_FUNCTIONS[operator] : undefined;
  const fast = onInts ? `${anyInt(e, a)}&&${anyInt(e, b)}?${e.raising(e.call(onInts, a, b))}:` : "";
  const native = onInts ? undefined : nativeOperation(e, a, b, arg);
  const run = (late: Value, left: Value, right: Value): Resumable =>
    late === NotImplemented ? arithmetic(left, right, arg) : late;
  const slow = (native ?? "") + e.call(arithmetic, a, b, arg);
  e.replace(2, e.compute(fast + e.reentrantThen(slow, native === undefined ? null : { count: 2, run })));
}

/** The start of a conditional, for a built-in operand whose own method goes first, as it does on one of its kind. */
function nativeOperation(e: Emitter, a: Operand, b: Operand, arg: BinaryOp): string | undefined {
  const shape = onlyShape(e, a);
  if (shape === null || shape.type.isHeap) return undefined;
  const names = OPERATORS[plainOperator(arg)];
  const own = arg >= BinaryOp.InplaceAdd ? lookup(shape.type, names.inPlace) : undefined;
  const method = own ?? lookup(shape.type, names.method);
  if (!(method instanceof PyBuiltin)) return undefined;
  const other = method.isLastResort && plainOperator(arg) === BinaryOp.Multiply ? INT : shape;
  const applies = `${e.test(a, shape)}&&${e.test(b, other)}`;
  const { code } = e.allocate(true, false, null);
  const isDirect = method.isPlain(2);
  const run = isDirect ? `${e.ref(method.body)}(${a.code},${b.code})` : `${e.ref(method)}.invoke2(${a.code},${b.code})`;
  return `${applies}&&(${code}=${run})!==${e.ref(NotImplemented)}?${code}:`;
}

/** The Python method that alone decides, unless it gives NotImplemented. Writes the guards for that. */
function decidingMethod(e: Emitter, name: string, absent: string[] = []): PyFunction | undefined {
  const shape = onlyShape(e, e.peek(1));
  const method = shape === null ? undefined : lookup(shape.type, name);
  if (!(method instanceof PyFunction) || absent.some((other) => lookup(shape!.type, other) !== undefined)) return;
  e.assumeLookups(shape!.type, name, ...absent);
  e.expect(e.peek(1), shape!);
  const other = e.peek(0);
  if (other.shape === null) e.guard(`${e.test(other, shape!)}||!${e.call(mayGoFirst, other, e.ref(shape!.type))}`);
  else e.guard(`${other.shape.type === shape!.type || !other.shape.type.mro.includes(shape!.type)}`);
  return method;
}

function overloadedOperation(e: Emitter, arg: BinaryOp, operator: Operator): boolean {
  const isInPlace = arg >= BinaryOp.InplaceAdd;
  const method = decidingMethod(e, OPERATORS[operator].method, isInPlace ? [OPERATORS[operator].inPlace] : []);
  if (method === undefined) return false;
  const run = (result: Value, a: Value, b: Value): Resumable =>
    result === NotImplemented ? finishBinaryOp(a, b, operator, isInPlace) : result;
  const result = callFunction(e, method, e.top(2), undefined, { count: 2, run });
  if (result === undefined) return true;
  if (result.shape !== null && result.constant !== NotImplemented) e.replace(2, result);
  else e.replace(2, finished(e, result, `${e.boxed(result)}!==${e.ref(NotImplemented)}`, run, null));
  return true;
}

/** The result of a special method if `isFinal` holds, and else what `run` makes of it. */
function finished(
  e: Emitter,
  result: Operand,
  isFinal: string,
  run: (...values: Value[]) => Resumable,
  shape: Shape | null,
) {
  const slow = e.reentrant(e.call(run, result, ...e.top(2)));
  return e.compute(`${isFinal}?${e.boxed(result)}:${slow}`, shape);
}

/** Guards that both operands are of a class with `object`'s equality, as members of an enum are, if the first has been. */
function comparesIdentities(e: Emitter): boolean {
  const shape = onlyShape(e, e.peek(1));
  if (shape === null || !shape.type.isHeap || !hasTrait(shape.type, Trait.EqualsByIdentity)) return false;
  const { constant, isPlain, code } = e.peek(0);
  if (!isPlain || (constant !== undefined && typeOf(constant) !== shape.type)) return false;
  e.assumeLookups(shape.type, "__eq__", "__ne__");
  e.expect(e.peek(1), shape);
  e.guard(`${code}?.shape?.type===${e.ref(shape.type)}`);
  return true;
}

export function comparison(e: Emitter, arg: number): void {
  if (e.isUnreached(e.feedback !== 0)) return;
  const which: Comparison = arg >> COMPARE_SHIFT;
  const symbol = JS_COMPARISONS[which];
  if (hasOnlySeenNumbers(e)) {
    const [a, b] = numericPair(e);
    return pushCondition(e, 2, `${a.number}${symbol}${b.number}`);
  }
  if (hasOnlySeenStrings(e))
    return pushCondition(e, 2, `${e.expect(e.peek(1), STR).code}${symbol}${e.expect(e.peek(0), STR).code}`);

  if ((which === Comparison.Eq || which === Comparison.Ne) && comparesIdentities(e))
    return pushCondition(e, 2, `${e.peek(1).code}${symbol}${e.peek(0).code}`);

  const toBool = (arg & COMPARE_TO_BOOL) !== 0;
  const method = decidingMethod(e, COMPARISON_METHODS[which]);
  if (method !== undefined) {
    const run = (result: Value, a: Value, b: Value): Resumable => {
      const outcome = result === NotImplemented ? wait(compareReflected(a, b, which)) : result;
      return toBool ? isTrue(outcome) : outcome;
    };
    const result = callFunction(e, method, e.top(2), undefined, { count: 2, run });
    if (result === undefined) return;
    const isBool = result.shape === BOOL;
    return e.replace(2, isBool ? result : finished(e, result, e.test(result, BOOL), run, toBool ? BOOL : null));
  }
  const [a, b] = e.top(2).map((operand) => e.plain(operand));
  const kinds = [e.feedback & Seen.Ints && INT, e.feedback & Seen.Strings && STR].filter((shape) => shape !== 0);
  const fast = kinds.map((shape) => `${e.test(a, shape)}&&${e.test(b, shape)}?${a.code}${symbol}${b.code}:`).join("");
  const slow = e.call(compare, a, b, which);
  e.replace(2, e.compute(fast + e.reentrant(toBool ? e.call(isTrue, slow) : slow), toBool ? BOOL : null));
}

export function identityTest(e: Emitter, isNegated: boolean): void {
  const [a, b] = e.top(2);
  const isNoFloat = (operand: Operand): boolean =>
    operand.shape === null ? operand.constant !== undefined : operand.shape !== FLOAT;
  let same = e.call(isSame, a, b);
  if (a.constant !== undefined && b.constant !== undefined) same = `${isSame(a.constant, b.constant)}`;
  else if (a.shape !== null && b.shape !== null && a.shape !== b.shape) same = "false";
  else if (isNoFloat(a) || isNoFloat(b)) same = `${a.code || "0"}===${b.code || "0"}`;
  if (same !== "false" && (a.isUnboxed || b.isUnboxed)) same = e.call(isSame, a, b);
  pushCondition(e, 2, isNegated ? `!(${same})` : same);
}

/** A condition for `item in constants`, where those are a few strings or small ints. */
function amongConstants(e: Emitter, item: Operand, constants: Value | undefined): string | undefined {
  if (!(constants instanceof PyTuple) || constants.shape !== TUPLE || constants.items.length > 8) return undefined;
  const choices = constants.items.map((choice) => e.constant(choice));
  const shape = choices[0]?.shape;
  if ((shape !== STR && shape !== INT) || choices.some((choice) => choice.shape !== shape)) return undefined;
  return `${e.test(item, shape)}?${choices.map(({ code }) => `${item.code}===${code}`).join("||")}:`;
}

export function membershipTest(e: Emitter, isNegated: boolean): void {
  if (e.isUnreached(e.feedback !== 0)) return;
  const shape = onlyShape(e, e.peek(0));
  const item = e.plain(e.peek(1));
  let found: string;
  if (shape === DICT || ((shape?.type === setType || shape?.type === frozenSetType) && !e.isGeneric)) {
    if (shape !== DICT && item.shape === null) e.guard(`${item.code}?.shape?.type.layout!==${e.ref(setType)}`);
    found = keyed(e, item, `${e.expect(e.peek(0), shape).code}.has(${item.code})`);
  } else if (shape === STR) {
    found = `${e.expect(e.peek(0), STR).code}.includes(${e.expect(item, STR).code})`;
  } else if (shape === LIST) {
    found = e.reentrant(e.call(hasItem, e.expect(e.peek(0), LIST), item));
  } else {
    const fast = amongConstants(e, item, e.peek(0).constant) ?? "";
    found = fast + e.reentrant(e.call(contains, e.peek(0), item));
  }
  e.replace(2, e.compute(isNegated ? `!(${found})` : found, BOOL));
}

/** For an expression that hashes and compares a key. */
export function keyed(e: Emitter, key: Operand, expression: string): string {
  return key.shape === INT || key.shape === STR ? e.raising(expression) : e.reentrant(expression);
}

/** The truth of an operand known to have a shape, if no Python code decides it. */
function truthOf(e: Emitter, operand: Operand, shape: Shape): string | undefined {
  if (shape === LIST || shape === TUPLE) return `${operand.code}.items.length!==0`;
  if (shape === DICT || shape === setType.rootShape) return `${operand.code}.size!==0`;
  if (shape === FLOAT) return `${e.number(operand)}!==0`;
  if (shape === INT || shape === STR || shape === BOOL || shape === NONE) return `!!${operand.code}`;
  const { type } = shape;
  if (hasTrait(type, Trait.Counted)) {
    e.assumeLookups(type, "__bool__", "__len__");
    return `${operand.code}.size!==0`;
  }
  const isSequence = type.layout === listType || type.layout === tupleType;
  if (!inherits(type, objectType, "__bool__") || !inherits(type, isSequence ? type.layout : objectType, "__len__"))
    return;
  e.assumeLookups(type, "__bool__", "__len__");
  return isSequence ? `${operand.code}.items.length!==0` : "true";
}

export function truthTest(e: Emitter): void {
  if (e.peek().shape === BOOL || e.isUnreached(e.feedback !== 0)) return;
  if (e.feedback === Seen.Bool && !e.isGeneric && e.peek().shape === null) return void e.expect(e.peek(), BOOL);
  const known = e.peek().shape === null ? undefined : truthOf(e, e.peek(), e.peek().shape!);
  if (known !== undefined) return pushCondition(e, 1, known);
  const value = e.plain(e.peek());
  const isPrimitive = `typeof ${value.code}!=="object"||${value.code}===null`;
  const seen = e.isGeneric ? Seen.Varied : e.feedback & (Seen.Other | Seen.Varied);
  if (seen === 0) {
    e.guard(isPrimitive);
    return pushCondition(e, 1, `!!${value.code}`);
  }
  const shape = e.seenShape!;
  const truth = seen === Seen.Other ? truthOf(e, value, shape) : undefined;
  if (truth !== undefined) {
    e.guard(`${isPrimitive}||${e.test(value, shape)}`);
    return pushCondition(e, 1, `${isPrimitive}?!!${value.code}:${truth}`);
  }
  e.replace(1, e.compute(`${isPrimitive}?!!${value.code}:${e.reentrant(e.call(isTrue, value))}`, BOOL));
}

export function negation(e: Emitter): boolean {
  const shape = e.isGeneric
    ? null
    : (e.peek().shape ?? { [Seen.Ints]: INT, [Seen.Floats]: FLOAT }[e.feedback as 1 | 2]);
  if (shape === INT) e.replace(1, e.compute(`0-${e.expect(e.peek(), INT).code}`, INT));
  else if (shape === FLOAT) e.replace(1, e.computeFloat(`-${e.number(e.expect(e.peek(), FLOAT))}`));
  return shape === INT || shape === FLOAT;
}

/** Calls the special method of an operand that has had one shape, or says that it cannot. */
export function callSpecialOf(e: Emitter, name: string, args: Operand[], count: number, hasResult: boolean): boolean {
  const shape = onlyShape(e, args[0]);
  const method = shape === null ? undefined : lookup(shape.type, name);
  return method !== undefined && callMethodOf(e, shape!, name, method, args, count, hasResult);
}
