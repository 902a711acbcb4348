// Puts the blocks in their final order, and then drops what that order makes needless.

import { Op } from "../../bytecode/opcodes.ts";
import { Block, countWaysIn, Instruction, isSetup, isUnconditionalJump } from "./graph.ts";

export interface Layout {
  readonly usual: Block[];
  /** What only an exception reaches. It goes behind the rest, so that a `try` costs no jump. */
  readonly exceptional: Block[];
}

function isBranch(op: Op): boolean {
  return (
    op === Op.POP_JUMP_IF_TRUE ||
    op === Op.POP_JUMP_IF_FALSE ||
    op === Op.POP_JUMP_IF_NONE ||
    op === Op.POP_JUMP_IF_NOT_NONE
  );
}

function blockThatJumps(target: Block, after: Instruction): Block {
  const block = new Block();
  block.instructions.push(new Instruction(Op.JUMP_NO_INTERRUPT, 0, after.span, target));
  return block;
}

export function layOut(blocks: readonly Block[]): Layout {
  const reachedUsually = countWaysIn(blocks[0], false);
  const usual: Block[] = [];
  const exceptional: Block[] = [];
  const detours: Block[] = [];
  for (const block of blocks) {
    const isUsual = reachedUsually.has(block);
    const part = isUsual ? usual : exceptional;
    const { next, last } = block;
    part.push(block);
    if (last && isBranch(last.op)) {
      // A branch can only go forwards, as all do in the source's order. NOT_TAKEN is for `sys.monitoring`.
      if (!isUsual && reachedUsually.has(last.target!))
        detours.push((last.target = blockThatJumps(last.target!, last)));
      const notTaken = new Block();
      notTaken.instructions.push(new Instruction(Op.NOT_TAKEN, 0, last.span));
      notTaken.next = next;
      part.push((block.next = notTaken));
    }
    if (!isUsual && next && reachedUsually.has(next)) part.push((part.at(-1)!.next = blockThatJumps(next, last!)));
  }
  return { usual, exceptional: exceptional.concat(detours) };
}

/** Whether an instruction that does something has just shown a tracer the line of `code[at]`. */
function isLineShown(code: Instruction[], at: number): boolean {
  const { line } = code[at];
  // The start of a function is another kind of event.
  while (code[--at]?.line === line) if (code[at].op !== Op.NOP) return code[at].op !== Op.RESUME;
  return false;
}

/**
 * Drops each instruction that does nothing (a marker, a SETUP_, a jump to where control would go anyway), unless it is
 * the only trace of its line. Going backwards, what follows an instruction is already final.
 */
export function dropIdleInstructions(blocks: readonly Block[]): void {
  const firstRun = new Map<Block, Instruction | undefined>();
  let following: Instruction | undefined;
  for (const block of blocks.toReversed()) {
    const code = block.instructions;
    let start = code.length;
    for (let i = code.length - 1; i >= 0; i--) {
      const instruction = code[i];
      const { op, line, target } = instruction;
      const jumpsOn = isUnconditionalJump(op) && following !== undefined && firstRun.get(target!) === following;
      if (op === Op.NOP || isSetup(op) || jumpsOn) {
        if (line < 0 || line === following?.line || isLineShown(code, i)) continue;
        instruction.become(Op.NOP);
      }
      following = code[--start] = instruction;
    }
    if (start > 0) code.splice(0, start);
    firstRun.set(block, following);
  }
}
