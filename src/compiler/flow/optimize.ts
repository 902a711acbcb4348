// The passes over a flow graph, in order: from what code generation emits to real instructions.

import type { CodeConstant } from "../../bytecode/code-unit.ts";
import { Op, stackEffect } from "../../bytecode/opcodes.ts";
import { CommonConstant } from "../../bytecode/operands.ts";
import type { ConstantPool } from "../constant-pool.ts";
import { buildGraph } from "./build.ts";
import { Instruction, NOWHERE, type Block } from "./graph.ts";
import { assignHandlers } from "./handlers.ts";
import { dropIdleInstructions, layOut } from "./layout.ts";
import { checkUnboundLocals, markBorrowedLoads, pairLocalAccesses } from "./locals.ts";
import { assignPositions } from "./positions.ts";

export interface FrameLayout {
  readonly parameterCount: number;
  readonly freeCount: number;
  /** The slot in the frame of each cell and then each free variable; instructions hold an index into this. */
  readonly cellSlots: readonly number[];
}

export interface OptimizedCode {
  readonly blocks: Block[];
  readonly consts: CodeConstant[];
  readonly stackSize: number;
}

export function optimize(
  code: readonly Instruction[],
  labels: readonly Block[],
  pool: ConstantPool,
  frame: FrameLayout,
): OptimizedCode {
  const graph = buildGraph(code, labels, pool);
  const [entry] = graph;
  assignHandlers(entry);
  const { usual, exceptional } = layOut(assignPositions(graph));
  const blocks = usual.concat(exceptional);
  const stackSize = measureStack(entry);
  checkUnboundLocals(entry, frame.parameterCount);
  const consts = compactConstants(blocks, pool.values);
  placeCells(blocks, frame);
  dropIdleInstructions(blocks);
  blocks.forEach(pairLocalAccesses);
  usual.forEach(markBorrowedLoads);
  return { blocks, consts, stackSize };
}

const COMMON_CONSTANTS = new Map<CodeConstant, CommonConstant>([
  [null, CommonConstant.None],
  ["", CommonConstant.EmptyString],
  [true, CommonConstant.True],
  [false, CommonConstant.False],
  [-1n, CommonConstant.MinusOne],
]);

/** Drops the constants that are unused or have an instruction of their own. The first stays: it may be the docstring. */
function compactConstants(blocks: readonly Block[], values: CodeConstant[]): CodeConstant[] {
  const loads: Instruction[] = [];
  const used = new Uint8Array(values.length).fill(1, 0, 1);
  for (const block of blocks) {
    for (const instruction of block.instructions) {
      if (instruction.op !== Op.LOAD_CONST) continue;
      const value = values[instruction.arg];
      const common = COMMON_CONSTANTS.get(value);
      if (common !== undefined) {
        instruction.become(Op.LOAD_COMMON_CONSTANT, common);
      } else if (typeof value === "bigint" && value >= 0n && value <= 255n) {
        instruction.become(Op.LOAD_SMALL_INT, Number(value));
      } else {
        used[instruction.arg] = 1;
        loads.push(instruction);
      }
    }
  }
  const kept: CodeConstant[] = [];
  const indices = values.map((value, i) => (used[i] ? kept.push(value) - 1 : -1));
  for (const load of loads) load.arg = indices[load.arg];
  return kept;
}

/** Records each block's depth on entry, and returns the greatest depth. */
function measureStack(entry: Block): number {
  let greatest = 0;
  const pending: Block[] = [];
  const reach = (block: Block, depth: number): void => {
    greatest = Math.max(greatest, depth);
    if (block.startDepth >= 0) return;
    block.startDepth = depth;
    pending.push(block);
  };
  reach(entry, 0);
  while (pending.length > 0) {
    const block = pending.pop()!;
    let depth = block.startDepth;
    for (const { op, arg, target } of block.instructions) {
      // The target of END_ASYNC_FOR only tells `sys.monitoring` which loop ends.
      if (target && op !== Op.END_ASYNC_FOR) reach(target, depth + stackEffect(op, arg, true));
      depth += stackEffect(op, arg, false);
      if (depth > greatest) greatest = depth;
    }
    if (block.next) reach(block.next, depth);
  }
  return greatest;
}

function placeCells(blocks: readonly Block[], { cellSlots, freeCount }: FrameLayout): void {
  for (const block of blocks) {
    for (const instruction of block.instructions) {
      switch (instruction.op) {
        case Op.LOAD_CLOSURE:
          instruction.become(Op.LOAD_FAST, cellSlots[instruction.arg]);
          break;
        case Op.MAKE_CELL:
        case Op.LOAD_DEREF:
        case Op.STORE_DEREF:
        case Op.DELETE_DEREF:
        case Op.LOAD_FROM_DICT_OR_DEREF:
          instruction.arg = cellSlots[instruction.arg];
      }
    }
  }
  if (cellSlots.length === 0) return;
  const cells = cellSlots.slice(0, cellSlots.length - freeCount).sort((a, b) => a - b);
  const prologue = cells.map((slot) => new Instruction(Op.MAKE_CELL, slot, NOWHERE));
  if (freeCount > 0) prologue.unshift(new Instruction(Op.COPY_FREE_VARS, freeCount, NOWHERE));
  blocks[0].instructions = prologue.concat(blocks[0].instructions);
}
