import { Op } from "../../bytecode/opcodes.ts";
import { Resume } from "../../bytecode/operands.ts";
import { isSetup, type Block } from "./graph.ts";

interface Region {
  readonly handler: Block;
  readonly outer: Region | null;
}

/** Gives each instruction its handler, by following the nesting of SETUP_ and POP_BLOCK along every path. */
export function assignHandlers(entry: Block): void {
  const regionAtStart = new Map<Block, Region | null>([[entry, null]]);
  for (let [block, region] of regionAtStart) {
    for (const instruction of block.instructions) {
      const { op, arg, target } = instruction;
      if (target && !regionAtStart.has(target)) regionAtStart.set(target, region);
      if (isSetup(op)) {
        target!.keepsLasti = op !== Op.SETUP_FINALLY;
        region = { handler: target!, outer: region };
      } else if (op === Op.POP_BLOCK) {
        region = region!.outer;
        instruction.become(Op.NOP);
      } else {
        instruction.handler = region && region.handler;
        // Every generator has one handler of its own, for StopIteration.
        if (op === Op.RESUME && arg === Resume.AfterYield && region?.outer === null)
          instruction.arg |= Resume.Unprotected;
      }
    }
    if (block.next && !regionAtStart.has(block.next)) regionAtStart.set(block.next, region);
  }
}
