// Lays the blocks out as bytes, with their line and exception tables.

import { encodeExceptionTable, type ExceptionEntry } from "../../bytecode/exception-table.ts";
import { LineTableWriter } from "../../bytecode/line-table.ts";
import { Op, OPS } from "../../bytecode/opcodes.ts";
import type { Span } from "../../syntax/ast.ts";
import { isUnconditionalJump, NOWHERE, type Block, type Instruction } from "./graph.ts";

export interface Assembly {
  readonly code: Uint8Array;
  readonly lineTable: Uint8Array;
  readonly exceptionTable: Uint8Array;
}

const CACHES = Uint8Array.from(OPS, (info) => info?.caches ?? 0);
/** END_ASYNC_FOR is given the SEND of its loop, and points at the END_SEND this many units further on. */
const SEND_TO_END_SEND = 6;

function prefixCount(arg: number): number {
  return arg <= 0xff ? 0 : arg <= 0xffff ? 1 : arg <= 0xffffff ? 2 : 3;
}

function sizeOf({ op, arg }: Instruction): number {
  return 1 + prefixCount(arg) + CACHES[op];
}

export function assemble(blocks: readonly Block[], firstLineNumber: number, omitsColumns: boolean): Assembly {
  const instructions: Instruction[] = [];
  const seen = new Set<Block>();
  for (const block of blocks) {
    seen.add(block);
    for (const instruction of block.instructions) {
      instructions.push(instruction);
      if (!isUnconditionalJump(instruction.op)) continue;
      if (!seen.has(instruction.target!)) instruction.op = Op.JUMP_FORWARD;
      else instruction.op = instruction.op === Op.JUMP ? Op.JUMP_BACKWARD : Op.JUMP_BACKWARD_NO_INTERRUPT;
    }
  }
  const code = new Uint8Array(2 * resolveJumps(blocks));
  let at = 0;
  for (const { op, arg } of instructions) {
    for (let prefix = prefixCount(arg); prefix > 0; prefix--) {
      code[at++] = Op.EXTENDED_ARG;
      code[at++] = arg >> (8 * prefix);
    }
    code[at] = op;
    code[at + 1] = arg;
    at += 2 + 2 * CACHES[op];
  }
  return {
    code,
    lineTable: writeLines(instructions, firstLineNumber, omitsColumns),
    exceptionTable: writeHandlers(instructions),
  };
}

/** Sets the arguments of jumps, and returns the size of the code. A jump that grows moves the others, so it repeats. */
function resolveJumps(blocks: readonly Block[]): number {
  for (;;) {
    let size = 0;
    const jumps: [jump: Instruction, end: number][] = [];
    for (const block of blocks) {
      block.offset = size;
      for (const instruction of block.instructions) {
        size += sizeOf(instruction);
        if (instruction.target) jumps.push([instruction, size]);
      }
    }
    let stable = true;
    for (const [jump, end] of jumps) {
      const before = prefixCount(jump.arg);
      jump.arg = Math.abs(jump.target!.offset + (jump.op === Op.END_ASYNC_FOR ? SEND_TO_END_SEND : 0) - end);
      if (prefixCount(jump.arg) !== before) stable = false;
    }
    if (stable) return size;
  }
}

function samePlace(a: Span, b: Span): boolean {
  return (
    a.col_offset === b.col_offset &&
    a.end_col_offset === b.end_col_offset &&
    a.lineno === b.lineno &&
    a.end_lineno === b.end_lineno
  );
}

function writeLines(instructions: Instruction[], firstLineNumber: number, omitsColumns: boolean): Uint8Array {
  const writer = new LineTableWriter(firstLineNumber);
  let span = NOWHERE;
  let units = 0;
  const flush = (): void =>
    omitsColumns
      ? writer.add(units, span.lineno, span.lineno, -1, -1)
      : writer.add(units, span.lineno, span.end_lineno, span.col_offset, span.end_col_offset);
  for (const instruction of instructions) {
    if (instruction.span !== span && !samePlace(instruction.span, span)) {
      flush();
      span = instruction.span;
      units = 0;
    }
    units += sizeOf(instruction);
  }
  flush();
  return writer.finish();
}

function writeHandlers(instructions: Instruction[]): Uint8Array {
  const entries: ExceptionEntry[] = [];
  let handler: Block | null = null;
  let start = 0;
  let end = 0;
  const flush = (): void => {
    if (!handler) return;
    const lasti = handler.keepsLasti;
    entries.push({ start, end, target: handler.offset, depth: handler.startDepth - (lasti ? 2 : 1), lasti });
  };
  for (const instruction of instructions) {
    if (instruction.handler !== handler) {
      flush();
      handler = instruction.handler;
      start = end;
    }
    end += sizeOf(instruction);
  }
  flush();
  return encodeExceptionTable(entries);
}
