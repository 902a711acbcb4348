// Passes that copy and move blocks, and give a line to the instructions that have none.

import { Op } from "../../bytecode/opcodes.ts";
import { removeNopsAndJumpsToNext } from "./cleanup.ts";
import { Block, clearMarks, Instruction, isExit, isJump, isUnconditionalJump, NOWHERE, skipEmpty } from "./graph.ts";

const MAX_COPIED_EXIT = 4;

function hasNoLine(block: Block): boolean {
  for (const { line } of block.instructions) if (line >= 0) return false;
  return true;
}

function exits({ last }: Block): boolean {
  return last !== undefined && isExit(last.op);
}

/** Replaces a jump by a copy of its target, where that is a short exit or has no line of its own. */
export function inlineJumpTargets(entry: Block): void {
  for (let changed = true; changed;) {
    changed = false;
    for (let block: Block | null = entry; block; block = block.next) {
      const jump: Instruction | undefined = block.last;
      if (!jump || !isUnconditionalJump(jump.op) || jump.target === block) continue;
      const target = jump.target!;
      const isShortExit = exits(target) && target.instructions.length <= MAX_COPIED_EXIT;
      if (!isShortExit && (target.fallsThrough || !hasNoLine(target))) continue;
      const interruptible = jump.op === Op.JUMP;
      jump.become(Op.NOP);
      for (const instruction of target.instructions) block.instructions.push(instruction.copy());
      if (interruptible && block.last!.op === Op.JUMP_NO_INTERRUPT) block.last!.op = Op.JUMP;
      changed = true;
    }
  }
}

/** A frame that returns, raises or can be interrupted has to know its line. */
function lacksNeededLine(block: Block): boolean {
  return hasNoLine(block) && (exits(block) || block.instructions.some(({ op }) => op === Op.JUMP || op === Op.CALL));
}

/** Needs the counts of predecessors. */
export function fillInLines(entry: Block): void {
  // A block with several predecessors cannot inherit one line, so each gets its own copy.
  for (let block: Block | null = entry; block; block = block.next) {
    const jump = block.last;
    if (!jump || !isJump(jump.op)) continue;
    const target = skipEmpty(jump.target)!;
    if (target.predecessors <= 1 || !lacksNeededLine(target) || target.fallsThrough) continue;
    const copy = new Block();
    copy.instructions = target.instructions.map((instruction) => instruction.copy());
    copy.instructions[0].moveTo(jump.span);
    copy.isTarget = true;
    copy.predecessors = 1;
    copy.next = target.next;
    target.next = jump.target = copy;
    target.predecessors--;
  }
  for (let block: Block | null = entry; block; block = block.next) {
    const { last, next }: Block = block;
    if (last && next && block.fallsThrough && lacksNeededLine(next)) next.instructions[0].moveTo(last.span);
  }

  for (let block: Block | null = entry; block; block = block.next) {
    const { last } = block;
    if (!last) continue;
    let span = NOWHERE;
    for (const instruction of block.instructions) {
      if (instruction.line === -1) instruction.moveTo(span);
      else span = instruction.span;
    }
    if (block.fallsThrough && block.next) inherit(block.next, last);
    if (!isJump(last.op)) continue;
    let target = last.target!;
    while (target.instructions.length === 0 && target.predecessors === 1) target = target.next!;
    inherit(target, last);
  }
}

function inherit({ predecessors, instructions }: Block, from: Instruction): void {
  if (predecessors === 1 && instructions.length > 0 && instructions[0].line === -1) instructions[0].moveTo(from.span);
}

const enum Heat {
  Unreached,
  Warm,
  Cold,
}

function spread(pending: Block[], heat: Heat): void {
  while (pending.length > 0) {
    const block = pending.pop()!;
    if (block.mark !== Heat.Unreached) continue;
    block.mark = heat;
    if (block.next && block.fallsThrough) pending.push(block.next);
    const { last } = block;
    if (last && isJump(last.op)) pending.push(last.target!);
  }
}

/** Moves the code that only an exception reaches behind the rest. */
export function moveHandlersToEnd(entry: Block): void {
  const handlers: Block[] = [];
  for (let block: Block | null = entry; block; block = block.next) if (block.isHandler) handlers.push(block);
  if (handlers.length === 0) return;
  clearMarks(entry);
  spread([entry], Heat.Warm);
  spread(handlers, Heat.Cold);

  const warm: Block[] = [];
  const cold: Block[] = [];
  for (let block: Block | null = entry; block; block = block.next) {
    (block.mark === Heat.Cold ? cold : warm).push(block);
    if (block.mark !== Heat.Cold || !block.fallsThrough || block.next?.mark !== Heat.Warm) continue;
    const bridge = new Block();
    bridge.instructions.push(new Instruction(Op.JUMP_NO_INTERRUPT, 0, NOWHERE, block.next));
    bridge.predecessors = 1;
    cold.push(bridge);
  }
  warm.concat(cold).forEach((block, i, order) => (block.next = order[i + 1] ?? null));
  removeNopsAndJumpsToNext(entry);
}

const OPPOSITE = new Map([
  [Op.POP_JUMP_IF_TRUE, Op.POP_JUMP_IF_FALSE],
  [Op.POP_JUMP_IF_FALSE, Op.POP_JUMP_IF_TRUE],
  [Op.POP_JUMP_IF_NONE, Op.POP_JUMP_IF_NOT_NONE],
  [Op.POP_JUMP_IF_NOT_NONE, Op.POP_JUMP_IF_NONE],
]);

/** Conditional jumps only go forwards, and NOT_TAKEN marks their other way for `sys.monitoring`. */
export function normalizeBranches(entry: Block): void {
  clearMarks(entry);
  for (let block: Block | null = entry; block; block = block.next) {
    block.mark = 1;
    const branch = block.last;
    const opposite = branch && OPPOSITE.get(branch.op);
    if (!branch || opposite === undefined) continue;
    const notTaken = new Instruction(Op.NOT_TAKEN, 0, branch.span);
    const target = branch.target!;
    if (!target.mark) {
      block.instructions.push(notTaken);
      continue;
    }
    const back = new Block();
    back.instructions.push(notTaken, new Instruction(Op.JUMP, 0, branch.span, target));
    back.startDepth = target.startDepth;
    branch.op = opposite;
    branch.target = back.next = block.next;
    block.next = back;
  }
}
