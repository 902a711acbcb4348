// Chooses among the instructions that load and store local variables.

import { Op, stackEffect } from "../../bytecode/opcodes.ts";
import type { Block, Instruction } from "./graph.ts";

/**
 * Definite assignment: a load needs LOAD_FAST_CHECK unless its variable is assigned on every path to it. A set of
 * variables is a bigint with a bit for each. A block's set only shrinks, so a load once checked stays checked.
 */
export function checkUnboundLocals(entry: Block, parameterCount: number): void {
  const bits: bigint[] = [];
  const bitOf = (local: number): bigint => (bits[local] ??= 1n << BigInt(local));
  const assignedAtStart = new Map([[entry, bitOf(parameterCount) - 1n]]);
  const stale = new Set([entry]);
  const arrive = (block: Block, assigned: bigint): void => {
    const known = assignedAtStart.get(block);
    const common = known === undefined ? assigned : known & assigned;
    if (common === known) return;
    assignedAtStart.set(block, common);
    stale.add(block);
  };
  const restores: Instruction[] = [];
  for (const block of stale) {
    stale.delete(block);
    let assigned = assignedAtStart.get(block)!;
    // A handler that has been told of this set, or a smaller one, need not be told again.
    let told: Block | null = null;
    for (const instruction of block.instructions) {
      const { op, arg, handler, target } = instruction;
      if (handler && handler !== told) arrive((told = handler), assigned);
      if (target) arrive(target, assigned);
      switch (op) {
        case Op.LOAD_FAST:
          if (assigned & bitOf(arg)) break;
          instruction.op = Op.LOAD_FAST_CHECK;
          assigned |= bitOf(arg);
          break;
        case Op.LOAD_FAST_CHECK:
        case Op.STORE_FAST:
          assigned |= bitOf(arg);
          break;
        case Op.STORE_FAST_MAYBE_NULL:
        case Op.DELETE_FAST:
        case Op.LOAD_FAST_AND_CLEAR:
          if (op === Op.STORE_FAST_MAYBE_NULL) restores.push(instruction);
          assigned &= ~bitOf(arg);
          told = null;
      }
    }
    if (block.next) arrive(block.next, assigned);
  }
  for (const restore of restores) restore.op = Op.STORE_FAST;
}

function pairOf(first: Op, second: Op): Op | undefined {
  if (second === Op.STORE_FAST) return first === Op.STORE_FAST ? Op.STORE_FAST_STORE_FAST : undefined;
  if (second !== Op.LOAD_FAST) return undefined;
  return first === Op.LOAD_FAST
    ? Op.LOAD_FAST_LOAD_FAST
    : first === Op.STORE_FAST
      ? Op.STORE_FAST_LOAD_FAST
      : undefined;
}

/** One instruction can name two of the first sixteen variables, which saves the interpreter a dispatch. */
export function pairLocalAccesses(block: Block): void {
  const paired: Instruction[] = [];
  for (const second of block.instructions) {
    const first = paired.at(-1);
    const fits =
      first && first.line === second.line && first.handler === second.handler && (first.arg | second.arg) < 16;
    const pair = fits ? pairOf(first.op, second.op) : undefined;
    if (pair === undefined) paired.push(second);
    else first!.become(pair, (first!.arg << 4) | second.arg);
  }
  block.instructions = paired;
}

/** What may rebind a variable, or move a value about the stack. */
const DISTURBING = new Set([
  Op.STORE_FAST,
  Op.STORE_FAST_LOAD_FAST,
  Op.STORE_FAST_STORE_FAST,
  Op.DELETE_FAST,
  Op.LOAD_FAST_AND_CLEAR,
  Op.COPY,
  Op.SWAP,
]);

/**
 * Marks a load as borrowed if its stack slot is given up before anything disturbing happens. Taipan counts no
 * references and runs both forms alike: this is for tools that read bytecode, and expect the usual form.
 */
export function markBorrowedLoads({ instructions }: Block): void {
  const undecided: [load: Instruction, slot: number][] = [];
  let depth = 0;
  for (const instruction of instructions) {
    const { op, arg } = instruction;
    if (DISTURBING.has(op)) undecided.length = 0;
    if (op === Op.LOAD_FAST || op === Op.LOAD_FAST_LOAD_FAST) undecided.push([instruction, depth]);
    depth = op === Op.RETURN_VALUE ? -Infinity : depth + stackEffect(op, arg, false);
    while (undecided.length > 0 && undecided.at(-1)![1] >= depth) {
      const [load] = undecided.pop()!;
      load.op = load.op === Op.LOAD_FAST ? Op.LOAD_FAST_BORROW : Op.LOAD_FAST_BORROW_LOAD_FAST_BORROW;
    }
  }
}
