import type { ConstantPool } from "../constant-pool.ts";
import { AS_NEXT, Block, fallsThrough, isExit, isJump, type Instruction } from "./graph.ts";
import { fillDisplays, reduce } from "./peephole.ts";

/** Cuts straight-line code into blocks, simplifying it on the way. `labels` are in the order of their offsets. */
export function buildGraph(code: readonly Instruction[], labels: readonly Block[], pool: ConstantPool): Block[] {
  const blockAt = new Map<number, Block>();
  for (const label of labels) if (label.isTarget) blockAt.set(label.offset, label);
  let block = new Block();
  const blocks = [block];
  for (let i = 0; i < code.length; i++) {
    const { last } = block;
    const start = blockAt.get(i) ?? (last && (isJump(last.op) || isExit(last.op)) ? new Block() : undefined);
    if (start) {
      if (!last || fallsThrough(last.op)) block.next = start;
      blocks.push((block = start));
    }
    const instruction = code[i];
    // Several labels may stand for one place.
    instruction.target &&= blockAt.get(instruction.target.offset)!;
    if (instruction.span === AS_NEXT) instruction.moveTo(code[i + 1].span);
    block.instructions.push(instruction);
    while (reduce(block.instructions, pool));
  }
  for (const { instructions } of blocks) fillDisplays(instructions, pool);
  return blocks;
}
