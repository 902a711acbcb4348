// Evaluates operations on constants at compile time. The instructions that loaded the operands become NOPs.

import type { CodeConstant } from "../../bytecode/code-unit.ts";
import { Op } from "../../bytecode/opcodes.ts";
import type { Constant } from "../../syntax/constant.ts";
import { isTruthy } from "../constant-arithmetic.ts";
import type { ConstantPool } from "../constant-pool.ts";
import { NOWHERE, type Block, type Instruction } from "./graph.ts";

/** More items than this are never on the stack at once for a display or a call. */
export const MAX_STACK_ITEMS = 30;
/** A shorter list or set is faster to build item by item. */
const MIN_CONSTANT_DISPLAY = 3;

/** The `count` instructions before `code[at]`, if all of them load constants. */
function constantLoads(code: Instruction[], at: number, count: number): Instruction[] | null {
  const loads: Instruction[] = [];
  while (loads.length < count) {
    if (--at < 0) return null;
    if (code[at].op === Op.LOAD_CONST) loads.push(code[at]);
    else if (code[at].op !== Op.NOP) return null;
  }
  return loads.reverse();
}

function erase(instructions: Instruction[]): void {
  for (const instruction of instructions) {
    instruction.become(Op.NOP);
    instruction.moveTo(NOWHERE);
  }
}

/** Replaces `code[at]`, which takes `count` operands, by its result if they are constants and `evaluate` gives one. */
export function foldOperation(
  code: Instruction[],
  at: number,
  count: number,
  pool: ConstantPool,
  evaluate: (operands: CodeConstant[]) => Constant | undefined,
): boolean {
  const loads = count > MAX_STACK_ITEMS ? null : constantLoads(code, at, count);
  const result = loads ? evaluate(loads.map(({ arg }) => pool.values[arg])) : undefined;
  if (result === undefined) return false;
  erase(loads!);
  code[at].become(Op.LOAD_CONST, pool.add(result));
  return true;
}

export function collection(kind: "tuple" | "frozenset", items: CodeConstant[]): Constant {
  return { kind, items: items as Constant[] };
}

/** A list or set display. One that is only searched or iterated need not be mutable. */
export function foldDisplay(code: Instruction[], at: number, next: Op, pool: ConstantPool): void {
  const build = code[at];
  const { op, arg: count } = build;
  const readOnly = next === Op.GET_ITER || next === Op.CONTAINS_OP;
  if (count > MAX_STACK_ITEMS || (count < MIN_CONSTANT_DISPLAY && !readOnly)) return;
  const isList = op === Op.BUILD_LIST;
  if (!foldOperation(code, at, count, pool, (items) => collection(isList ? "tuple" : "frozenset", items))) {
    if (readOnly && isList) build.op = Op.BUILD_TUPLE;
  } else if (!readOnly) {
    code[at - 2].become(op, 0);
    code[at - 2].moveTo(build.span);
    code[at - 1].become(Op.LOAD_CONST, build.arg);
    build.become(isList ? Op.LIST_EXTEND : Op.SET_UPDATE, 1);
  }
}

/** A long tuple display, which was built by appending to a list that `code[at]` converts. */
export function foldAppendedTuple(code: Instruction[], at: number, pool: ConstantPool): void {
  const items: CodeConstant[] = [];
  let expectsAppend = true;
  for (let i = at - 1; i >= 0; i--) {
    const { op, arg } = code[i];
    if (op === Op.NOP) continue;
    if (op === Op.BUILD_LIST && arg === 0 && expectsAppend) {
      erase(code.slice(i, at));
      return code[at].become(Op.LOAD_CONST, pool.add(collection("tuple", items.reverse())));
    }
    if (expectsAppend ? op !== Op.LIST_APPEND || arg !== 1 : op !== Op.LOAD_CONST) return;
    if (!expectsAppend) items.push(pool.values[arg]);
    expectsAppend = !expectsAppend;
  }
}

/** Decides branches on a constant, and turns `is None` before a branch into the branch that tests for it. */
export function foldTests({ instructions: code }: Block, pool: ConstantPool): void {
  let loaded = -1;
  for (let i = 0; i + 1 < code.length; i++) {
    const load = code[i];
    if (load.op === Op.LOAD_CONST) loaded = load.arg;
    else if (load.op !== Op.COPY || load.arg !== 1) loaded = -1;
    if (loaded < 0) continue;
    const value = pool.values[loaded];
    const next = code[i + 1];
    switch (next.op) {
      case Op.TO_BOOL:
        load.become(Op.NOP);
        next.become(Op.LOAD_CONST, pool.add(isTruthy(value)));
        break;
      case Op.POP_JUMP_IF_FALSE:
      case Op.POP_JUMP_IF_TRUE:
        load.become(Op.NOP);
        decide(next, isTruthy(value) === (next.op === Op.POP_JUMP_IF_TRUE));
        break;
      case Op.JUMP_IF_FALSE:
      case Op.JUMP_IF_TRUE:
        decide(next, isTruthy(value) === (next.op === Op.JUMP_IF_TRUE));
        break;
      case Op.IS_OP: {
        if (value !== null) break;
        let after = i + 2;
        if (code[after]?.op === Op.TO_BOOL) code[after++].become(Op.NOP);
        const branch: Instruction | undefined = code[after];
        if (branch?.op !== Op.POP_JUMP_IF_TRUE && branch?.op !== Op.POP_JUMP_IF_FALSE) break;
        const onNone = (next.arg === 0) === (branch.op === Op.POP_JUMP_IF_TRUE);
        branch.op = onNone ? Op.POP_JUMP_IF_NONE : Op.POP_JUMP_IF_NOT_NONE;
        load.become(Op.NOP);
        next.become(Op.NOP);
      }
    }
  }
}

function decide(branch: Instruction, taken: boolean): void {
  if (taken) branch.op = Op.JUMP;
  else branch.become(Op.NOP);
}
