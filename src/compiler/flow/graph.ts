// The flow graph: a list of basic blocks, the entry first. A jump ends its block. A SETUP_ pseudo-instruction may
// stand anywhere, and its target is a handler. A NOP is a line marker: it exists for a tracer to stop at.

import { Op, OpFlag, OPS } from "../../bytecode/opcodes.ts";
import type { Span } from "../../syntax/ast.ts";

/** For instructions that the source does not spell out. Most later take the position of what ran before them. */
export const NOWHERE: Span = { lineno: -1, col_offset: -1, end_lineno: -1, end_col_offset: -1 };
/** Takes the position of the following instruction. */
export const AS_NEXT: Span = { lineno: -2, col_offset: -2, end_lineno: -2, end_col_offset: -2 };

const FLAGS = Uint16Array.from(OPS, (info) => info?.flags ?? 0);

export class Instruction {
  op: Op;
  arg: number;
  target: Block | null;
  handler: Block | null = null;
  span: Span;
  /** `span.lineno`, which is slow to read because spans are nodes of every shape. */
  line: number;

  constructor(op: Op, arg: number, span: Span, target: Block | null = null) {
    this.op = op;
    this.arg = arg;
    this.target = target;
    this.span = span;
    this.line = span.lineno;
  }

  become(op: Op, arg = 0): void {
    this.op = op;
    this.arg = arg;
    this.target = null;
  }

  moveTo(span: Span): void {
    this.span = span;
    this.line = span.lineno;
  }

  copy(): Instruction {
    const copy = new Instruction(this.op, this.arg, this.span, this.target);
    copy.handler = this.handler;
    return copy;
  }
}

export class Block {
  instructions: Instruction[] = [];
  /** Where control goes from the end of the block, if it gets there. Until layout, that need not be its neighbour. */
  next: Block | null = null;
  isTarget = false;
  /** For a handler: whether it receives the offset of the raising instruction. */
  keepsLasti = false;
  startDepth = -1;
  /** For a label, the index of its instruction; once assembled, its place in 16-bit units. */
  offset = 0;

  get last(): Instruction | undefined {
    return this.instructions.at(-1);
  }

  /** The jump that ends the block, if one does. */
  get jump(): Instruction | undefined {
    const { last } = this;
    return last && isJump(last.op) ? last : undefined;
  }
}

export function fallsThrough(op: Op): boolean {
  return (FLAGS[op] & OpFlag.NoFallthrough) === 0;
}

export function isJump(op: Op): boolean {
  return (FLAGS[op] & OpFlag.Jump) !== 0;
}

export function isSetup(op: Op): boolean {
  return (FLAGS[op] & OpFlag.Setup) !== 0;
}

export function isUnconditionalJump(op: Op): boolean {
  return op === Op.JUMP || op === Op.JUMP_NO_INTERRUPT;
}

export function isExit(op: Op): boolean {
  return op === Op.RETURN_VALUE || op === Op.RAISE_VARARGS || op === Op.RERAISE;
}

/** The blocks that control can reach, each with its number of ways in. `raising` counts exceptions as ways. */
export function countWaysIn(entry: Block, raising: boolean): Map<Block, number> {
  const ways = new Map([[entry, 1]]);
  const enter = (block: Block): unknown => ways.set(block, (ways.get(block) ?? 0) + 1);
  // A Map's iterator also visits what is added on the way.
  for (const block of ways.keys()) {
    if (block.next) enter(block.next);
    for (const { op, target } of block.instructions) if (target && (raising || !isSetup(op))) enter(target);
  }
  return ways;
}
