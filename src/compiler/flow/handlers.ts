import { Op } from "../../bytecode/opcodes.ts";
import { Resume } from "../../bytecode/operands.ts";
import { clearMarks, isSetup, type Block } from "./graph.ts";

interface Region {
  readonly handler: Block;
  readonly outer: Region | null;
}

/** Gives each instruction its handler, by following the nesting of SETUP_ and POP_BLOCK along every path. */
export function assignHandlers(entry: Block): void {
  clearMarks(entry);
  const pending: [Block, Region | null][] = [];
  const reach = (block: Block, region: Region | null): void => {
    if (block.mark) return;
    block.mark = 1;
    pending.push([block, region]);
  };
  reach(entry, null);
  while (pending.length > 0) {
    const [block, initial] = pending.pop()!;
    let region = initial;
    let yieldIsUnprotected = false;
    for (const instruction of block.instructions) {
      const { op, target } = instruction;
      if (target) reach(target, region);
      if (isSetup(op)) {
        target!.isHandler = true;
        target!.keepsLasti = op !== Op.SETUP_FINALLY;
        region = { handler: target!, outer: region };
      } else if (op === Op.POP_BLOCK) {
        region = region!.outer;
        instruction.become(Op.NOP);
      } else {
        instruction.handler = region && region.handler;
        if (op === Op.YIELD_VALUE) yieldIsUnprotected = region !== null && region.outer === null;
        else if (op === Op.RESUME && yieldIsUnprotected) instruction.arg |= Resume.Unprotected;
      }
    }
    if (block.fallsThrough && block.next) reach(block.next, region);
  }
}
