// Positions for the instructions that the source does not spell out: the `return None` at the end of a function, the
// jump that repeats a loop, the clean-up after an `except`. Such an instruction must start no line of its own, and a
// tracer or a traceback that meets it must see the line that ran last:
//
//     def f(x):
//         if x:      # f(0) returns from this line,
//             g()    # and f(1) from this one
//
// So it takes the position of what ran before it. Where several ways lead to it, each gets its own copy of the *tail*:
// the instructions without a position, up to the jump or exit that ends them. Jumps to jumps vanish in the same step.

import { Op } from "../../bytecode/opcodes.ts";
import { Block, countWaysIn, type Instruction, isExit, isUnconditionalJump, NOWHERE } from "./graph.ts";

/** A jump to an exit this short is replaced by the exit, even if that has a position. */
const SHORT_EXIT = 4;

interface Tail {
  readonly instructions: Instruction[];
  /** The block in which it ends. */
  readonly end: Block;
}

/** Returns the blocks that can be reached, with the copies among them. */
export function assignPositions(graph: readonly Block[]): Block[] {
  const [entry] = graph;
  let ways = countWaysIn(entry, true);
  const copies = new Map<Block, Block[]>();
  const withCopies = (block: Block): Block[] => [block, ...(copies.get(block)?.flatMap(withCopies) ?? [])];
  const pending = graph.filter((block) => ways.has(block));
  for (const block of pending) {
    for (let tail; (tail = tailAfterJump(block, ways));) {
      const onward = tail.instructions.at(-1)!.target;
      if (onward) ways.set(onward, ways.get(onward)! + 1);
      const copy = takeTail(block, tail);
      if (!copy) continue;
      copies
        .set(tail.end, copies.get(tail.end) ?? [])
        .get(tail.end)!
        .push(copy);
      ways.set(copy, 1);
      pending.push(copy);
    }
  }
  ways = countWaysIn(entry, true);
  const blocks = graph.flatMap(withCopies).filter((block) => ways.has(block));
  for (const block of blocks) passPositionOn(block, ways);
  return blocks;
}

/** The tail that the block's jump leads into, if the block should have a copy of it. */
function tailAfterJump({ jump }: Block, ways: Map<Block, number>): Tail | undefined {
  if (!jump) return undefined;
  const target = jump.target!;
  const { instructions: code, last } = target;
  if (isUnconditionalJump(jump.op) && code.length <= SHORT_EXIT && isExit(last!.op) && !code.some(hasTarget))
    return { instructions: code, end: target };
  if (ways.get(target) === 1) return undefined;
  const instructions: Instruction[] = [];
  for (let end: Block = target; ; end = end.next) {
    for (const instruction of end.instructions) {
      if (instruction.line >= 0 || (instruction.target && !isUnconditionalJump(instruction.op))) return undefined;
      if (instruction.op !== Op.NOP) instructions.push(instruction);
    }
    if (!end.next) return { instructions, end };
  }
}

function hasTarget({ target }: Instruction): boolean {
  return target !== null;
}

/** Makes the block's jump lead into a copy of the tail. Returns the copy, if it needs a block of its own. */
function takeTail(block: Block, { instructions }: Tail): Block | undefined {
  const jump = block.jump!;
  const copied = instructions.map((instruction) => instruction.copy());
  if (isUnconditionalJump(jump.op)) {
    jump.become(Op.NOP);
    block.instructions.push(...copied);
  } else if (copied[0].op === Op.JUMP_NO_INTERRUPT) {
    jump.target = copied[0].target;
  } else {
    jump.target = Object.assign(new Block(), { instructions: copied });
    return jump.target;
  }
  return undefined;
}

/** Fills the block's gaps, and starts off the blocks to which it is the only way. */
function passPositionOn({ instructions, next, jump }: Block, ways: Map<Block, number>): void {
  let span = NOWHERE;
  for (const instruction of instructions) {
    if (instruction.line < 0) instruction.moveTo(span);
    span = instruction.span;
  }
  for (const successor of [next, jump?.target]) {
    const first = successor?.instructions[0];
    if (first && first.line < 0 && ways.get(successor) === 1) first.moveTo(span);
  }
}
