// The flow graph: basic blocks, chained in the order in which they will be laid out. A jump ends its block. A
// SETUP_ pseudo-instruction may stand anywhere, and its target is a handler.

import { Op, OpFlag, OPS } from "../../bytecode/opcodes.ts";
import type { Span } from "../../syntax/ast.ts";

/** For instructions that the source does not spell out. Most later inherit the position of what leads to them. */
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
  next: Block | null = null;
  /** A label that was placed where a block already starts stands for that block. */
  alias: Block | null = null;
  isTarget = false;
  isHandler = false;
  /** For a handler: whether it receives the offset of the raising instruction. */
  keepsLasti = false;
  predecessors = 0;
  startDepth = -1;
  /** Scratch space of whichever pass is running. */
  mark = 0;
  /** In 16-bit units, once assembled. */
  offset = 0;

  get last(): Instruction | undefined {
    const { instructions } = this;
    return instructions.length > 0 ? instructions[instructions.length - 1] : undefined;
  }

  get fallsThrough(): boolean {
    const { last } = this;
    return last === undefined || !(FLAGS[last.op] & OpFlag.NoFallthrough);
  }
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

export function skipEmpty(block: Block | null): Block | null {
  while (block && block.instructions.length === 0) block = block.next;
  return block;
}

export function clearMarks(entry: Block): void {
  for (let block: Block | null = entry; block; block = block.next) block.mark = 0;
}

/** Cuts straight-line code into blocks. `labels` are in order, each with the index of its instruction in `offset`. */
export function buildGraph(code: readonly Instruction[], labels: readonly Block[]): Block {
  const entry = new Block();
  let block = entry;
  let ended = false;
  let nextLabel = 0;
  for (let i = 0; i < code.length; i++) {
    let start: Block | null = null;
    for (; nextLabel < labels.length && labels[nextLabel].offset === i; nextLabel++) {
      const label = labels[nextLabel];
      if (!label.isTarget) continue;
      if (start) label.alias = start;
      else start = label;
    }
    if (start || ended) block = block.next = start ?? new Block();
    const { op } = code[i];
    block.instructions.push(code[i]);
    ended = isJump(op) || isExit(op);
  }
  for (const instruction of code) {
    if (instruction.target?.alias) instruction.target = instruction.target.alias;
  }
  return entry;
}
