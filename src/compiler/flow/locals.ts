// Chooses among the instructions that load local variables.

import { Op, stackEffect } from "../../bytecode/opcodes.ts";
import { removeNops } from "./cleanup.ts";
import { clearMarks, isJump, type Block, type Instruction } from "./graph.ts";

/** Only so many variables are followed across blocks, which keeps the analysis linear. */
const TRACKED_LOCALS = 64;

function unbinds(op: Op): boolean {
  return op === Op.DELETE_FAST || op === Op.LOAD_FAST_AND_CLEAR || op === Op.STORE_FAST_MAYBE_NULL;
}

/** Turns LOAD_FAST into LOAD_FAST_CHECK wherever the variable may be unbound. */
export function checkUnboundLocals(entry: Block, localCount: number, parameterCount: number): void {
  for (let base = 0; base < Math.min(localCount, TRACKED_LOCALS); base += 32) {
    let unbound = 0;
    for (let i = Math.max(base, parameterCount); i < Math.min(base + 32, localCount); i++) unbound |= 1 << (i - base);
    checkGroup(entry, base, unbound);
  }
  if (localCount <= TRACKED_LOCALS) return;
  for (let block: Block | null = entry; block; block = block.next) {
    const bound = new Set<number>();
    for (const instruction of block.instructions) {
      const { op, arg } = instruction;
      if (arg < TRACKED_LOCALS) continue;
      if (op === Op.LOAD_FAST && !bound.has(arg)) instruction.op = Op.LOAD_FAST_CHECK;
      if (op === Op.LOAD_FAST || op === Op.STORE_FAST) bound.add(arg);
      else if (unbinds(op)) bound.delete(arg);
    }
  }
}

/** Handles 32 variables from `base`. A block's mark has a bit for each that may be unbound on entry. */
function checkGroup(entry: Block, base: number, unboundAtEntry: number): void {
  clearMarks(entry);
  entry.mark = unboundAtEntry;
  const pending: Block[] = [];
  const flow = (block: Block, unbound: number): void => {
    if ((block.mark | unbound) === block.mark) return;
    block.mark |= unbound;
    pending.push(block);
  };
  const scan = (block: Block): void => {
    let unbound = block.mark;
    for (const instruction of block.instructions) {
      const { op, arg, handler } = instruction;
      if (handler) flow(handler, unbound);
      if (arg < base || arg >= base + 32) continue;
      const bit = 1 << (arg - base);
      if (op === Op.LOAD_FAST && unbound & bit) instruction.op = Op.LOAD_FAST_CHECK;
      if (op === Op.LOAD_FAST || op === Op.LOAD_FAST_CHECK || op === Op.STORE_FAST) unbound &= ~bit;
      else if (unbinds(op)) unbound |= bit;
    }
    const { last } = block;
    if (block.next && block.fallsThrough) flow(block.next, unbound);
    if (last && isJump(last.op)) flow(last.target!, unbound);
  };
  for (let block: Block | null = entry; block; block = block.next) scan(block);
  while (pending.length > 0) scan(pending.pop()!);
}

/** Packs two neighbouring loads or stores of the first sixteen variables into one instruction. */
export function pairLocalAccesses(entry: Block): void {
  for (let block: Block | null = entry; block; block = block.next) {
    const code = block.instructions;
    for (let i = 0; i + 1 < code.length; i++) {
      const first = code[i];
      const second = code[i + 1];
      let op: Op;
      if (first.op === Op.LOAD_FAST && second.op === Op.LOAD_FAST) op = Op.LOAD_FAST_LOAD_FAST;
      else if (first.op === Op.STORE_FAST && second.op === Op.LOAD_FAST) op = Op.STORE_FAST_LOAD_FAST;
      else if (first.op === Op.STORE_FAST && second.op === Op.STORE_FAST) op = Op.STORE_FAST_STORE_FAST;
      else continue;
      if (first.arg > 15 || second.arg > 15 || (first.line >= 0 && second.line >= 0 && first.line !== second.line))
        continue;
      first.become(op, (first.arg << 4) | second.arg);
      second.become(Op.NOP);
    }
  }
  removeNops(entry);
}

/** A stack slot that holds what `load` read from variable `local`. */
interface Loaded {
  readonly load: Instruction;
  readonly local: number;
}

/**
 * Marks as borrowed the loads whose value is used up within the block, while the variable still holds it. Taipan counts
 * no references and runs both forms alike; the distinction keeps its bytecode valid for CPython and for `dis` users.
 */
export function borrowLocals(entry: Block): void {
  clearMarks(entry);
  entry.mark = 1;
  const pending = [entry];
  const reach = (block: Block | null): void => {
    if (!block || block.mark) return;
    block.mark = 1;
    pending.push(block);
  };
  while (pending.length > 0) {
    const block = pending.pop()!;
    for (const { target } of block.instructions) reach(target);
    if (block.fallsThrough) reach(block.next);
    borrowIn(block);
  }
}

function borrowIn({ instructions, startDepth }: Block): void {
  const stack: (Loaded | null)[] = [];
  for (let i = 0; i < startDepth; i++) stack.push(null);
  const loaded = new Set<number>();
  const load = (instruction: Instruction, local: number): void => {
    loaded.add(local);
    stack.push({ load: instruction, local });
  };
  // Every load starts out borrowed, and is turned back when its value proves to need a reference of its own.
  const own = (slot: Loaded | null | undefined): void => {
    if (slot?.load.op === Op.LOAD_FAST_BORROW) slot.load.op = Op.LOAD_FAST;
    else if (slot?.load.op === Op.LOAD_FAST_BORROW_LOAD_FAST_BORROW) slot.load.op = Op.LOAD_FAST_LOAD_FAST;
  };
  const overwrite = (local: number): void => {
    if (loaded.delete(local)) for (const slot of stack) if (slot?.local === local) own(slot);
  };
  const store = (local: number): void => {
    own(stack.pop());
    overwrite(local);
  };

  for (const instruction of instructions) {
    const { op, arg } = instruction;
    const top = stack.length - 1;
    switch (op) {
      case Op.LOAD_FAST:
        instruction.op = Op.LOAD_FAST_BORROW;
        load(instruction, arg);
        continue;
      case Op.LOAD_FAST_LOAD_FAST:
        instruction.op = Op.LOAD_FAST_BORROW_LOAD_FAST_BORROW;
        load(instruction, arg >> 4);
        load(instruction, arg & 15);
        continue;
      case Op.STORE_FAST:
        store(arg);
        continue;
      case Op.STORE_FAST_LOAD_FAST:
        store(arg >> 4);
        stack.push(null);
        continue;
      case Op.STORE_FAST_STORE_FAST:
        store(arg >> 4);
        store(arg & 15);
        continue;
      case Op.DELETE_FAST:
      case Op.LOAD_FAST_AND_CLEAR:
        overwrite(arg);
        break;
      case Op.COPY:
        stack.push(stack[top + 1 - arg]);
        continue;
      case Op.SWAP:
        [stack[top], stack[top + 1 - arg]] = [stack[top + 1 - arg], stack[top]];
        continue;
    }
    const operand = top >= 0 ? stack[top] : null;
    const depth = stack.length + stackEffect(op, arg, false);
    while (stack.length > depth) stack.pop();
    while (stack.length < depth) stack.push(null);
    for (let i = depth - resultCount(op, arg); i < depth; i++) stack[i] = null;
    if (passesOperandOn(op, arg)) stack[depth - 1] = operand;
  }
  stack.forEach(own);
}

function passesOperandOn(op: Op, arg: number): boolean {
  if (op === Op.LOAD_ATTR || op === Op.LOAD_SUPER_ATTR) return (arg & 1) === 1;
  return op === Op.LOAD_SPECIAL || op === Op.PUSH_EXC_INFO || op === Op.END_SEND || op === Op.SET_FUNCTION_ATTRIBUTE;
}

/** How many of the top slots hold new values after an instruction that consumes operands to make them. */
function resultCount(op: Op, arg: number): number {
  switch (op) {
    case Op.LOAD_ATTR:
    case Op.LOAD_SUPER_ATTR:
      return 1 + (arg & 1);
    case Op.LOAD_SPECIAL:
    case Op.PUSH_EXC_INFO:
    case Op.CHECK_EG_MATCH:
      return 2;
    case Op.UNPACK_SEQUENCE:
    case Op.UNPACK_EX:
      return stackEffect(op, arg, false) + 1;
    default:
      return Number(PRODUCERS.has(op));
  }
}

const PRODUCERS = new Set([
  Op.BINARY_OP,
  Op.BINARY_SLICE,
  Op.BUILD_INTERPOLATION,
  Op.BUILD_LIST,
  Op.BUILD_MAP,
  Op.BUILD_SET,
  Op.BUILD_SLICE,
  Op.BUILD_STRING,
  Op.BUILD_TEMPLATE,
  Op.BUILD_TUPLE,
  Op.CALL,
  Op.CALL_FUNCTION_EX,
  Op.CALL_INTRINSIC_1,
  Op.CALL_INTRINSIC_2,
  Op.CALL_KW,
  Op.CHECK_EXC_MATCH,
  Op.COMPARE_OP,
  Op.CONTAINS_OP,
  Op.CONVERT_VALUE,
  Op.FORMAT_WITH_SPEC,
  Op.GET_AITER,
  Op.GET_AWAITABLE,
  Op.IS_OP,
  Op.MATCH_CLASS,
  Op.RETURN_VALUE,
  Op.SEND,
  Op.TO_BOOL,
  Op.UNARY_INVERT,
  Op.UNARY_NEGATIVE,
  Op.UNARY_NOT,
  Op.YIELD_VALUE,
]);
