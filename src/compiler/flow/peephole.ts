// Rewrites within one block: neighbouring instructions are merged, and jumps to jumps go straight to the end.

import { Op } from "../../bytecode/opcodes.ts";
import { COMPARE_TO_BOOL, Intrinsic1 } from "../../bytecode/operands.ts";
import { foldBinary, foldInvert, foldNegative, foldPositive, isTruthy } from "../constant-arithmetic.ts";
import type { ConstantPool } from "../constant-pool.ts";
import { collection, foldAppendedTuple, foldDisplay, foldOperation } from "./folding.ts";
import { Instruction, NOWHERE, type Block } from "./graph.ts";

const END_OF_BLOCK = new Instruction(Op.NOP, 0, NOWHERE);

export function optimizeBlock(block: Block, pool: ConstantPool): void {
  const code = block.instructions;
  for (let i = 0; i < code.length; i++) {
    const instruction = code[i];
    const { op, arg } = instruction;
    const next = i + 1 < code.length ? code[i + 1] : END_OF_BLOCK;
    switch (op) {
      case Op.BUILD_TUPLE:
        if (next.op === Op.UNPACK_SEQUENCE && next.arg === arg && arg >= 1 && arg <= 3) {
          merge(instruction, next, Op.SWAP, arg);
        } else {
          foldOperation(code, i, arg, pool, (items) => collection("tuple", items));
        }
        break;
      case Op.BUILD_LIST:
      case Op.BUILD_SET:
        foldDisplay(code, i, next.op, pool);
        break;
      case Op.STORE_FAST:
        if (next.op === op && next.arg === arg && next.line === instruction.line) instruction.become(Op.POP_TOP);
        break;
      case Op.SWAP:
        if (arg === 1) instruction.become(Op.NOP);
        break;
      case Op.LOAD_GLOBAL:
        if (next.op === Op.PUSH_NULL && !(arg & 1)) merge(next, instruction, op, arg | 1);
        break;
      case Op.COMPARE_OP:
        if (next.op === Op.TO_BOOL) merge(instruction, next, op, arg | COMPARE_TO_BOOL);
        break;
      case Op.IS_OP:
      case Op.CONTAINS_OP:
        if (next.op === Op.TO_BOOL) merge(instruction, next, op, arg);
        else if (next.op === Op.UNARY_NOT) merge(instruction, next, op, arg ^ 1);
        break;
      case Op.TO_BOOL:
        if (next.op === Op.TO_BOOL) instruction.become(Op.NOP);
        break;
      case Op.UNARY_NOT:
        if (next.op === Op.TO_BOOL) merge(instruction, next, op, 0);
        else if (next.op === op) merge(instruction, next, Op.NOP, 0);
        else foldOperation(code, i, 1, pool, ([value]) => !isTruthy(value));
        break;
      case Op.UNARY_NEGATIVE:
        foldOperation(code, i, 1, pool, ([value]) => foldNegative(value));
        break;
      case Op.UNARY_INVERT:
        foldOperation(code, i, 1, pool, ([value]) => foldInvert(value));
        break;
      case Op.CALL_INTRINSIC_1:
        if (arg === Intrinsic1.UnaryPositive) foldOperation(code, i, 1, pool, ([value]) => foldPositive(value));
        if (arg !== Intrinsic1.ListToTuple) break;
        if (next.op === Op.GET_ITER) instruction.become(Op.NOP);
        else foldAppendedTuple(code, i, pool);
        break;
      case Op.BINARY_OP:
        foldOperation(code, i, 2, pool, ([left, right]) => foldBinary(arg, left, right));
    }
  }
  threadJump(block);
  for (let i = 0; i < code.length; i++) {
    if (code[i].op === Op.SWAP) reorderInsteadOfSwapping(code, (i = shortenSwaps(code, i)));
  }
}

function merge(removed: Instruction, kept: Instruction, op: Op, arg: number): void {
  removed.become(Op.NOP);
  kept.become(op, arg);
}

/** Bounds the walk, because jumps can form a cycle. */
const MAX_HOPS = 1000;

function threadJump(block: Block): void {
  for (let hop = 0; hop < MAX_HOPS; hop++) {
    const jump = block.last;
    const onward: Instruction | undefined = jump?.target?.instructions[0];
    if (!jump || !onward) return;
    let { op } = jump;
    switch (op) {
      case Op.JUMP_IF_FALSE:
      case Op.JUMP_IF_TRUE:
        // The same value is tested again, so the second outcome is known.
        if (onward.op === (op === Op.JUMP_IF_TRUE ? Op.JUMP_IF_FALSE : Op.JUMP_IF_TRUE)) {
          jump.target = jump.target!.next;
          continue;
        }
        if (onward.op !== op && onward.op !== Op.JUMP) return;
        break;
      case Op.JUMP:
      case Op.JUMP_NO_INTERRUPT:
        if (onward.op === Op.JUMP) op = Op.JUMP;
        else if (onward.op !== Op.JUMP_NO_INTERRUPT) return;
        break;
      case Op.POP_JUMP_IF_FALSE:
      case Op.POP_JUMP_IF_TRUE:
      case Op.POP_JUMP_IF_NONE:
      case Op.POP_JUMP_IF_NOT_NONE:
        if (onward.op !== Op.JUMP) return;
        break;
      default:
        return;
    }
    if (jump.target === onward.target) return;
    // The NOP keeps the line of the first jump.
    block.instructions.push(new Instruction(op, 0, onward.span, onward.target));
    jump.become(Op.NOP);
  }
}

/** Replaces the run of swaps at `start` by the fewest that permute alike. Returns the index of the run's end. */
function shortenSwaps(code: Instruction[], start: number): number {
  let end = start + 1;
  while (end < code.length && (code[end].op === Op.SWAP || code[end].op === Op.NOP)) end++;
  const depths = code.slice(start, end).flatMap(({ op, arg }) => (op === Op.SWAP ? arg : []));
  if (depths.length === 1) return start;
  const stack = Array.from({ length: depths.reduce((a, b) => Math.max(a, b)) }, (_, i) => i);
  for (const depth of depths) [stack[0], stack[depth - 1]] = [stack[depth - 1], stack[0]];

  // Each cycle of the permutation is walked once, and the swaps are written from last to first.
  const DONE = -1;
  let at = end - 1;
  for (let first = 0; first < stack.length; first++) {
    if (stack[first] === DONE || stack[first] === first) continue;
    for (let slot = first; slot !== DONE;) {
      if (slot > 0) code[at--].become(Op.SWAP, slot + 1);
      const following = stack[slot];
      stack[slot] = DONE;
      slot = following;
    }
  }
  while (at >= start) code[at--].become(Op.NOP);
  return end - 1;
}

function storedLocal({ op, arg }: Instruction): number {
  return op === Op.STORE_FAST || op === Op.STORE_FAST_MAYBE_NULL ? arg : -1;
}

function onlyPops(instruction: Instruction): boolean {
  return instruction.op === Op.POP_TOP || storedLocal(instruction) >= 0;
}

/** The index of the next instruction if it only pops, and is on `line` where that matters; else -1. */
function nextPop(code: Instruction[], at: number, line: number): number {
  while (++at < code.length && (line < 0 || code[at].line === line)) {
    if (code[at].op !== Op.NOP) return onlyPops(code[at]) ? at : -1;
  }
  return -1;
}

/** `a, b = b, a` needs no SWAP if the two stores change places. Works backwards from `at`. */
function reorderInsteadOfSwapping(code: Instruction[], at: number): void {
  for (; at >= 0; at--) {
    const swap = code[at];
    if (swap.op === Op.NOP || onlyPops(swap)) continue;
    if (swap.op !== Op.SWAP) return;
    const first = nextPop(code, at, -1);
    let last = first;
    for (let count = 1; count < swap.arg && last >= 0; count++) last = nextPop(code, last, code[first].line);
    if (last < 0) return;
    // Two stores to one variable must stay in order.
    const stores = code.slice(first, last + 1).map(storedLocal);
    const isRepeated = (local: number): boolean => local >= 0 && stores.indexOf(local) !== stores.lastIndexOf(local);
    if (isRepeated(stores[0]) || isRepeated(stores[stores.length - 1])) return;
    swap.become(Op.NOP);
    [code[first], code[last]] = [code[last], code[first]];
  }
}
