// Passes that remove what does nothing. A NOP stays only when it is the sole trace of its line, for tracers to stop at.

import { Op } from "../../bytecode/opcodes.ts";
import { isJump, isUnconditionalJump, skipEmpty, type Block, type Instruction } from "./graph.ts";

/** Empties the blocks that nothing reaches, and counts the predecessors of the rest. */
export function removeUnreachable(entry: Block): void {
  for (let block: Block | null = entry; block; block = block.next) block.predecessors = 0;
  entry.predecessors = 1;
  const pending = [entry];
  while (pending.length > 0) {
    const block = pending.pop()!;
    if (block.next && block.fallsThrough && block.next.predecessors++ === 0) pending.push(block.next);
    for (const { target } of block.instructions) {
      if (target && target.predecessors++ === 0) pending.push(target);
    }
  }
  for (let block: Block | null = entry; block; block = block.next) {
    if (block.predecessors > 0) continue;
    block.instructions = [];
    block.isHandler = false;
  }
}

function firstLineAfter(block: Block): number {
  for (const { op, line } of skipEmpty(block.next)?.instructions ?? []) {
    if (op !== Op.NOP || line >= 0) return line;
  }
  return -1;
}

function removeNopsIn(block: Block): boolean {
  const { instructions } = block;
  let kept = 0;
  let previousLine = -1;
  for (let i = 0; i < instructions.length; i++) {
    const instruction = instructions[i];
    const { line } = instruction;
    if (instruction.op === Op.NOP) {
      if (line < 0 || line === previousLine) continue;
      if (i + 1 < instructions.length) {
        const next = instructions[i + 1];
        if (next.line < 0) next.moveTo(instruction.span);
        if (next.line === line) continue;
      } else if (firstLineAfter(block) === line) {
        continue;
      }
    }
    instructions[kept++] = instruction;
    previousLine = line;
  }
  if (kept === instructions.length) return false;
  instructions.length = kept;
  return true;
}

export function removeNops(entry: Block): boolean {
  let changed = false;
  for (let block: Block | null = entry; block; block = block.next) changed = removeNopsIn(block) || changed;
  return changed;
}

/** Removes a constant or a copy that is pushed only to be popped. */
export function removeDeadPushes(entry: Block): void {
  for (let changed = true; changed;) {
    changed = false;
    let previous: Instruction | null = null;
    for (let block: Block | null = entry; block; block = block.next) {
      removeNopsIn(block);
      if (block.isTarget) previous = null;
      for (const instruction of block.instructions) {
        if (instruction.op === Op.POP_TOP && previous) {
          if (previous.op === Op.LOAD_CONST || (previous.op === Op.COPY && previous.arg === 1)) {
            previous.become(Op.NOP);
            instruction.become(Op.NOP);
            changed = true;
          }
        }
        previous = instruction;
      }
      if ((previous && isJump(previous.op)) || !block.fallsThrough) previous = null;
    }
  }
}

export function removeNopsAndJumpsToNext(entry: Block): void {
  for (let changed = true; changed;) {
    changed = removeNops(entry);
    for (let block: Block | null = entry; block; block = block.next) {
      const { last } = block;
      if (last && isUnconditionalJump(last.op) && skipEmpty(last.target) === skipEmpty(block.next)) {
        last.become(Op.NOP);
        changed = true;
      }
    }
  }
}
