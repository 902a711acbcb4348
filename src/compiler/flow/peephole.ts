// Simplifies a block as it grows, the way a shift-reduce parser works: after each new instruction, rules look at the
// end of the block and may replace it by something shorter. Operands come before their operation, so nested constant
// expressions fold from the inside out with no further pass.
//
// A rule fuses only instructions of one line, and leaves a marker where it deletes them all, so a tracer sees the same
// lines. Folding is the exception: a constant that is spelled over several lines counts as its first.

import type { CodeConstant } from "../../bytecode/code-unit.ts";
import { Op } from "../../bytecode/opcodes.ts";
import { COMPARE_TO_BOOL, Intrinsic1 } from "../../bytecode/operands.ts";
import type { Constant } from "../../syntax/constant.ts";
import { foldBinary, foldInvert, foldNegative, foldPositive, isTruthy } from "../constant-arithmetic.ts";
import type { ConstantPool } from "../constant-pool.ts";
import { Instruction } from "./graph.ts";

/** A shorter list or set is faster to build item by item. */
const MIN_CONSTANT_DISPLAY = 3;

/** Applies one rule to the end of `code`, and tells whether any fitted. */
export function reduce(code: Instruction[], pool: ConstantPool): boolean {
  const last = code[code.length - 1];
  if (foldConstants(code, last, pool)) return true;
  if (code.length < 2) return false;
  const previous = code[code.length - 2];
  if (last.op === Op.GET_ITER || last.op === Op.CONTAINS_OP) return freezeDisplay(code, previous, pool);
  if (previous.op === Op.LOAD_CONST) return useConstant(code, previous, last, pool);
  if (previous.line !== last.line) return false;
  return previous.op === Op.IS_OP && last.target
    ? branchOnNone(code, previous, last, pool)
    : fuse(code, previous, last);
}

/** The `count` constants that are loaded just before `code[end]`, if that is all that happens there. */
function constantsBefore(code: Instruction[], end: number, count: number, pool: ConstantPool): Constant[] | null {
  if (count > end) return null;
  for (let i = end - 1; i >= end - count; i--) if (code[i].op !== Op.LOAD_CONST) return null;
  return code.slice(end - count, end).map(({ arg }) => pool.values[arg] as Constant);
}

function evaluate({ op, arg }: Instruction, operands: Constant[]): Constant | undefined {
  const [first, second] = operands;
  if (op === Op.BUILD_TUPLE) return { kind: "tuple", items: operands };
  if (op === Op.BINARY_OP) return foldBinary(arg, first, second);
  if (op === Op.UNARY_NEGATIVE) return foldNegative(first);
  if (op === Op.UNARY_INVERT) return foldInvert(first);
  if (op === Op.UNARY_NOT) return !isTruthy(first);
  return arg === Intrinsic1.UnaryPositive ? foldPositive(first) : undefined;
}

/** How many operands `evaluate` needs, or -1 if it does not know the instruction. */
function operandCount({ op, arg }: Instruction): number {
  switch (op) {
    case Op.BUILD_TUPLE:
      return arg;
    case Op.BINARY_OP:
      return 2;
    case Op.UNARY_NEGATIVE:
    case Op.UNARY_INVERT:
    case Op.UNARY_NOT:
    case Op.CALL_INTRINSIC_1:
      return 1;
    default:
      return -1;
  }
}

function foldConstants(code: Instruction[], last: Instruction, pool: ConstantPool): boolean {
  const count = operandCount(last);
  const operands = count < 0 ? null : constantsBefore(code, code.length - 1, count, pool);
  const result = operands ? evaluate(last, operands) : undefined;
  if (result === undefined) return false;
  last.become(Op.LOAD_CONST, pool.add(result));
  code.splice(-1 - count, count);
  return true;
}

/** The items of the list or set that `code[at]` builds, as one immutable constant. */
function frozenItems(code: Instruction[], at: number, pool: ConstantPool): CodeConstant | undefined {
  const { op, arg } = code[at];
  const items = op === Op.BUILD_LIST || op === Op.BUILD_SET ? constantsBefore(code, at, arg, pool) : null;
  return items ? { kind: op === Op.BUILD_LIST ? "tuple" : "frozenset", items } : undefined;
}

/** Nothing can change the list or set in `for x in [a, b]` or `x in {1, 2}`. */
function freezeDisplay(code: Instruction[], build: Instruction, pool: ConstantPool): boolean {
  const frozen = frozenItems(code, code.length - 2, pool);
  if (frozen !== undefined) {
    code.splice(-2 - build.arg, build.arg);
    build.become(Op.LOAD_CONST, pool.add(frozen));
  } else if (build.op === Op.BUILD_LIST) {
    build.op = Op.BUILD_TUPLE;
  }
  return false;
}

/** Any other display of constants starts empty, and takes them all at once. This waits until its use is known. */
export function fillDisplays(code: Instruction[], pool: ConstantPool): void {
  for (let at = code.length - 1; at >= MIN_CONSTANT_DISPLAY; at--) {
    const { op, arg, span } = code[at];
    const frozen = arg >= MIN_CONSTANT_DISPLAY ? frozenItems(code, at, pool) : undefined;
    if (frozen === undefined) continue;
    code[at].become(op === Op.BUILD_LIST ? Op.LIST_EXTEND : Op.SET_UPDATE, 1);
    code.splice((at -= arg), arg, new Instruction(op, 0, span), new Instruction(Op.LOAD_CONST, pool.add(frozen), span));
  }
}

/** Rules for an instruction whose operand is a known constant. */
function useConstant(code: Instruction[], load: Instruction, user: Instruction, pool: ConstantPool): boolean {
  const value = pool.values[load.arg];
  switch (user.op) {
    case Op.COPY:
      if (user.arg !== 1) return false;
      user.become(Op.LOAD_CONST, load.arg);
      return true;
    case Op.TO_BOOL:
      if (load.line !== user.line) return false;
      load.arg = pool.add(isTruthy(value));
      code.pop();
      return true;
    case Op.POP_JUMP_IF_TRUE:
    case Op.POP_JUMP_IF_FALSE:
      if (isTruthy(value) === (user.op === Op.POP_JUMP_IF_TRUE)) user.op = Op.JUMP;
      else user.become(Op.NOP);
      break;
    case Op.POP_TOP:
      user.become(Op.NOP);
      break;
    default:
      return false;
  }
  if (load.line === user.line) code.splice(-2, 1);
  else load.become(Op.NOP);
  // In `x = True and y`, the marker would part the first True from the POP_TOP that follows.
  const before = code.at(-2);
  if (user.target === null && before?.op === Op.LOAD_CONST && before.line === user.line) code.pop();
  return false;
}

function givesBool({ op, arg }: Instruction): boolean {
  if (op === Op.COMPARE_OP) return (arg & COMPARE_TO_BOOL) !== 0;
  return op === Op.IS_OP || op === Op.CONTAINS_OP || op === Op.TO_BOOL || op === Op.UNARY_NOT;
}

/** Rules that leave one instruction in place of two. */
function fuse(code: Instruction[], first: Instruction, second: Instruction): boolean {
  switch (second.op) {
    case Op.TO_BOOL:
      if (first.op === Op.COMPARE_OP) first.arg |= COMPARE_TO_BOOL;
      if (!givesBool(first)) return false;
      break;
    case Op.UNARY_NOT:
      if (first.op !== Op.IS_OP && first.op !== Op.CONTAINS_OP) return false;
      first.arg ^= 1;
      break;
    case Op.PUSH_NULL:
      if (first.op !== Op.LOAD_GLOBAL || first.arg & 1) return false;
      first.arg |= 1;
      break;
    case Op.UNPACK_SEQUENCE:
      // Packing and unpacking reverses the items, as one SWAP does for up to three.
      if (first.op !== Op.BUILD_TUPLE || first.arg !== second.arg || first.arg < 2 || first.arg > 3) return false;
      first.op = Op.SWAP;
      break;
    default:
      return false;
  }
  code.pop();
  return true;
}

/** `if x is None` has branches of its own. */
function branchOnNone(code: Instruction[], test: Instruction, branch: Instruction, pool: ConstantPool): boolean {
  if (branch.op !== Op.POP_JUMP_IF_TRUE && branch.op !== Op.POP_JUMP_IF_FALSE) return false;
  if (constantsBefore(code, code.length - 2, 1, pool)?.[0] !== null || code.at(-3)!.line !== test.line) return false;
  const isNegated = (test.arg === 1) !== (branch.op === Op.POP_JUMP_IF_FALSE);
  branch.op = isNegated ? Op.POP_JUMP_IF_NOT_NONE : Op.POP_JUMP_IF_NONE;
  code.splice(-3, 2);
  return true;
}
