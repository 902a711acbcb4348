/** Operators and comparisons on ints and floats. */
import { BinaryOp } from "../bytecode/operands.ts";
import { floatFloorDivide, floatRemainder } from "../objects/float/arithmetic.ts";
import * as int from "../objects/int/arithmetic.ts";
import type { Int } from "../objects/model/object.ts";
import { Seen } from "../vm/feedback.ts";
import type { Emitter } from "./emitter.ts";
import { FLOAT, INT, type Operand, UNBOXED } from "./operand.ts";

const MAX = Number.MAX_SAFE_INTEGER;
export const NUMBERS = Seen.Ints | Seen.Floats | Seen.IntFloat | Seen.FloatInt;

/** An operand that is a small int or a float. */
export interface Numeric {
  readonly number: string;
  /** A condition, or "true" or "false". */
  readonly isFloat: string;
  readonly constant: number | undefined;
}

/** Guards that an operand is what it has been. */
export function numeric(e: Emitter, operand: Operand, wasInt: boolean, wasFloat: boolean): Numeric {
  if (operand.shape !== INT && operand.shape !== FLOAT) {
    if (wasInt && wasFloat && operand.shape === null) return eitherNumber(e, operand);
    operand = e.expect(operand, wasFloat ? FLOAT : INT);
  }
  const number = e.number(operand);
  const constant = operand.constant === undefined ? undefined : Number(number.replace(/[()]/g, ""));
  return { number, isFloat: `${operand.shape === FLOAT}`, constant };
}

function eitherNumber(e: Emitter, operand: Operand): Numeric {
  const { code } = operand;
  const { float } = e.allocate(false, true, FLOAT);
  if (operand.isSplit) e.emit(`if(${code}===${e.ref(UNBOXED)})${float}=${operand.float};else `);
  e.emit(`if(typeof ${code}==="number")${float}=${code};`);
  e.emit(`else if(${e.test(operand, FLOAT)})${float}=${code}.value;else${e.leaving()}`);
  return { number: float, isFloat: `typeof ${code}!=="number"`, constant: undefined };
}

/** The two operands on top of the stack, by the instruction's feedback. */
export function numericPair(e: Emitter): [Numeric, Numeric] {
  const seen = e.feedback;
  const has = (kinds: number): boolean => (seen & kinds) !== 0;
  const a = numeric(e, e.peek(1), has(Seen.Ints | Seen.IntFloat), has(Seen.Floats | Seen.FloatInt));
  return [a, numeric(e, e.peek(0), has(Seen.Ints | Seen.FloatInt), has(Seen.Floats | Seen.IntFloat))];
}

const SYMBOLS: Partial<Record<BinaryOp, string>> = {
  [BinaryOp.Add]: "+",
  [BinaryOp.Subtract]: "-",
  [BinaryOp.Multiply]: "*",
  [BinaryOp.And]: "&",
  [BinaryOp.Or]: "|",
  [BinaryOp.Xor]: "^",
};

/** For ints of any size. */
export const INT_FUNCTIONS: Partial<Record<BinaryOp, (a: Int, b: Int) => unknown>> = {
  [BinaryOp.Add]: int.intAdd,
  [BinaryOp.Subtract]: int.intSubtract,
  [BinaryOp.Multiply]: int.intMultiply,
  [BinaryOp.FloorDivide]: int.intFloorDivide,
  [BinaryOp.Remainder]: int.intRemainder,
  [BinaryOp.And]: int.intAnd,
  [BinaryOp.Or]: int.intOr,
  [BinaryOp.Xor]: int.intXor,
  [BinaryOp.LShift]: int.intLeftShift,
  [BinaryOp.RShift]: int.intRightShift,
  [BinaryOp.Power]: int.intPower,
};

function fits32(a: Numeric): string {
  return a.constant === undefined ? `(${a.number}|0)===${a.number}` : `${(a.constant | 0) === a.constant}`;
}

function guardDivisor(e: Emitter, b: Numeric): void {
  if (!b.constant) e.guard(`${b.number}!==0`);
}

function safeInt(e: Emitter, expression: string, mayRise = true, mayFall = true): Operand {
  const result = e.compute(expression, INT);
  const bounds = [mayRise && `${result.code}<=${MAX}`, mayFall && `${result.code}>=-${MAX}`];
  e.guard(bounds.filter(Boolean).join("&&"));
  return result;
}

/** The result on small ints, which is guarded to be one too. */
function onInts(e: Emitter, a: Numeric, b: Numeric, operator: BinaryOp): Operand {
  const [x, y] = [a.number, b.number];
  const slow = e.call(INT_FUNCTIONS[operator]!, x, y);
  const small = b.constant !== undefined && b.constant > 0 && b.constant < 2 ** 31 ? b.constant : 0;
  const checked = (expression: string): Operand => e.expect(e.compute(expression), INT);
  switch (operator) {
    case BinaryOp.Add:
      return safeInt(e, `${x}+${y}`, true, !small);
    case BinaryOp.Subtract:
      return safeInt(e, `${x}-${y}`, !small, true);
    case BinaryOp.Multiply:
      return safeInt(e, small ? `${x}*${y}` : `${x}*${y}+0`);
    case BinaryOp.FloorDivide: {
      guardDivisor(e, b);
      const quotient = `${e.call(Math.floor, `${x}/${y}`)}+0`;
      const isShift = small > 0 && (small & (small - 1)) === 0;
      return e.compute(isShift ? `${fits32(a)}?${x}>>${Math.log2(small)}:${quotient}` : quotient, INT);
    }
    case BinaryOp.Remainder:
      guardDivisor(e, b);
      return e.compute(`${x}>=0&&${x}<=0x7fffffff${small ? "" : `&&${y}>0`}?${x}%${y}:${slow}`, INT);
    case BinaryOp.LShift:
      e.guard(small ? `${small < 53}` : `${y}>=0&&${y}<53`);
      return safeInt(e, small ? `${x}*${2 ** small}` : `${x}*(${y}<31?1<<${y}:2**${y})`);
    case BinaryOp.RShift:
      if (!small) e.guard(`${y}>=0`);
      if (small && small < 53)
        return e.compute(`${fits32(a)}?${x}>>${Math.min(small, 31)}:${e.call(Math.floor, `${x}/${2 ** small}`)}`, INT);
      return e.compute(`${fits32(a)}&&${y}<32?${x}>>${y}:${slow}`, INT);
    case BinaryOp.Power:
      return small === 2 ? safeInt(e, `${x}*${x}`, true, false) : checked(e.raising(slow));
    default: {
      const mask = operator === BinaryOp.And ? (b.constant ?? a.constant ?? -1) : -1;
      if (mask >= 0 && mask < 2 ** 32) return e.compute(mask < 2 ** 31 ? `${x}&${y}` : `(${x}&${y})>>>0`, INT);
      const bits = `${x}${SYMBOLS[operator]}${y}`;
      const unsigned = `${x}>>>0===${x}&&${y}>>>0===${y}?(${bits})>>>0`;
      return checked(`${fits32(a)}&&${fits32(b)}?${bits}:${unsigned}:${slow}`);
    }
  }
}

function onFloats(e: Emitter, a: Numeric, b: Numeric, operator: BinaryOp, power: unknown): Operand {
  const [x, y] = [a.number, b.number];
  if (operator === BinaryOp.Power) {
    const result = e.computeFloat(b.constant === 2 ? `${x}*${x}` : e.raising(`${e.ref(power)}(${x},${y})`));
    e.guard(`${result.float}-${result.float}===0`);
    return result;
  }
  if (SYMBOLS[operator] !== undefined) return e.computeFloat(`${x}${SYMBOLS[operator]}${y}`);
  guardDivisor(e, b);
  if (operator === BinaryOp.TrueDivide) return e.computeFloat(`${x}/${y}`);
  return e.computeFloat(e.call(operator === BinaryOp.Remainder ? floatRemainder : floatFloorDivide, x, y));
}

/** Whether `numberArithmetic` knows the operator, for operands that have been these kinds. */
export function hasNumberArithmetic(operator: BinaryOp, seen: number): boolean {
  const isBitwise = [BinaryOp.And, BinaryOp.Or, BinaryOp.Xor, BinaryOp.LShift, BinaryOp.RShift].includes(operator);
  return operator !== BinaryOp.MatrixMultiply && (!isBitwise || (seen & NUMBERS) === Seen.Ints);
}

export function numberArithmetic(e: Emitter, operator: BinaryOp, realPower: unknown): Operand {
  const [a, b] = numericPair(e);
  if (operator === BinaryOp.TrueDivide || a.isFloat === "true" || b.isFloat === "true") {
    if (hasNumberArithmetic(operator, Seen.Floats)) return onFloats(e, a, b, operator, realPower);
    e.guard("false");
  }
  if (a.isFloat === "false" && b.isFloat === "false") return onInts(e, a, b, operator);
  const result = e.allocate(true, true, null);
  e.emit(`if(${a.isFloat}||${b.isFloat}){`);
  if (!hasNumberArithmetic(operator, Seen.Floats)) e.guard("false");
  else e.emit(`${result.float}=${onFloats(e, a, b, operator, realPower).float};${result.code}=${e.ref(UNBOXED)}`);
  e.emit("}else{");
  e.emit(`${result.code}=${onInts(e, a, b, operator).code}}`);
  return result;
}
