/**
 * The form in which the VM runs bytecode: one word for each instruction, `opcode | argument << 8`, without caches or
 * prefixes. A *pc* indexes these words, and a jump's argument is its target's pc.
 */
import { decodeExceptionTable } from "../bytecode/exception-table.ts";
import { Op, OpFlag, OPS, stackEffect } from "../bytecode/opcodes.ts";
import { BinaryOp, CommonConstant, Resume } from "../bytecode/operands.ts";
import { findBytecodeFault } from "../bytecode/verify.ts";
import type { PyCode } from "../objects/code/code.ts";
import { assertionErrorType, notImplementedErrorType, systemError } from "../objects/model/errors.ts";
import type { Value } from "../objects/model/object.ts";
import { listType, tupleType } from "../objects/model/values.ts";
import { setType } from "../objects/set/set.ts";

export interface Handler {
  readonly start: number;
  readonly end: number;
  readonly target: number;
  readonly depth: number;
  readonly lasti: boolean;
}

/** Opcodes of the decoded form alone. */
export const enum VmOp {
  /** BINARY_OP's subscript. */
  SUBSCRIPT = 120,
  /** Leaves the dispatch loop. Never among a routine's true words. */
  PAUSE = 121,
}

function commonConstant(which: CommonConstant): Value | undefined {
  return [
    assertionErrorType,
    notImplementedErrorType,
    tupleType,
    undefined,
    undefined,
    listType,
    setType,
    null,
    "",
    true,
    false,
    -1,
  ][which];
}

export class Decoded {
  /** Tracing may replace it with a copy, so do not keep it across a call. */
  words: Int32Array;
  /** Each instruction's offset in `co_code`, in 16-bit units. */
  readonly offsets: Int32Array;
  /** The code's constants, and then the common ones that it uses. */
  readonly constants: Value[];
  /** Slots before the stack. */
  readonly localCount: number;
  /** A new frame's slots are a copy of this. */
  readonly emptySlots: (Value | undefined)[] = [];
  /** It can yield inside a `try` or a `with`, so closing it may run code of its own. */
  readonly hasProtectedYield: boolean;
  private handlerList: Handler[] | null = null;
  private depthList: Int32Array | null = null;

  constructor(private readonly code: PyCode) {
    const fault = code.isHandMade ? findBytecodeFault(code) : null;
    if (fault !== null) throw systemError(`${code.filename}:${code.firstLineNumber}: ${fault}`);
    const bytes = code.code;
    const units = bytes.length >> 1;
    const words = new Int32Array(units + 1);
    const offsets = new Int32Array(units + 1);
    const jumps: number[] = [];
    const constants = (this.constants = code.consts.slice());
    let count = 0;
    let yieldsInHandler = false;
    let hasTry = false;
    for (let unit = 0, prefix = 0; unit < units; unit++) {
      let op: number = bytes[unit * 2];
      let arg = prefix | bytes[unit * 2 + 1];
      const info = OPS[op];
      if (info === undefined) throw systemError(`${code.filename}:${code.lineAt(unit)}: unknown opcode ${op}`);
      prefix = op === Op.EXTENDED_ARG ? arg << 8 : 0;
      if (op === Op.EXTENDED_ARG || op === Op.NOT_TAKEN) continue;
      offsets[count] = unit;
      unit += info.caches;
      if (op === Op.RESUME && arg >= Resume.AfterYield && arg <= Resume.AfterAwait) yieldsInHandler = true;
      if (op === Op.PUSH_EXC_INFO) hasTry = true;
      if (op === Op.LOAD_FAST_BORROW) op = Op.LOAD_FAST;
      else if (op === Op.LOAD_FAST_BORROW_LOAD_FAST_BORROW) op = Op.LOAD_FAST_LOAD_FAST;
      else if (op === Op.BINARY_OP && arg === BinaryOp.Subscript) op = VmOp.SUBSCRIPT;
      else if (op === Op.LOAD_COMMON_CONSTANT && commonConstant(arg) !== undefined) {
        op = Op.LOAD_CONST;
        arg = constants.push(commonConstant(arg)!) - 1;
      } else if (info.flags & OpFlag.Jump && op !== Op.END_ASYNC_FOR) {
        // An exhausted FOR_ITER lands past the END_FOR that it names.
        arg = info.flags & OpFlag.Backward ? unit + 1 - arg : unit + 1 + arg + (op === Op.FOR_ITER ? 1 : 0);
        jumps.push(count);
      }
      words[count++] = op | (arg << 8);
    }
    this.hasProtectedYield = yieldsInHandler && hasTry;
    // Running off the end meets a CACHE, which raises.
    offsets[count] = units;
    this.words = words.slice(0, count + 1);
    this.offsets = offsets.slice(0, count + 1);
    for (const pc of jumps) this.words[pc] = (words[pc] & 0xff) | (this.pcAt(words[pc] >> 8) << 8);
    this.localCount = code.localsPlusNames.length;
    for (let i = this.localCount + code.stackSize; i >= 0; i--) this.emptySlots.push(undefined);
  }

  /** The first instruction at or after an offset. */
  pcAt(unit: number): number {
    let low = 0;
    for (let high = this.offsets.length - 1; low < high;) {
      const middle = (low + high) >> 1;
      if (this.offsets[middle] < unit) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  handlers(): Handler[] {
    return (this.handlerList ??= decodeExceptionTable(this.code.exceptionTable).map(
      ({ start, end, target, depth, lasti }) => ({
        start: this.pcAt(start),
        end: this.pcAt(end),
        target: this.pcAt(target),
        depth,
        lasti,
      }),
    ));
  }

  handlerAt(pc: number): Handler | undefined {
    for (const handler of this.handlers()) if (pc < handler.end) return pc >= handler.start ? handler : undefined;
    return undefined;
  }

  /** The depth of the stack before each instruction; -1 where none leads. */
  depths(): Int32Array {
    if (this.depthList !== null) return this.depthList;
    const depths = new Int32Array(this.words.length).fill(-1);
    const pending: [number, number][] = this.handlers().map(({ target, depth, lasti }) => [
      target,
      depth + (lasti ? 2 : 1),
    ]);
    pending.push([0, 0]);
    for (let next; (next = pending.pop());) {
      for (let [pc, depth] = next; depths[pc] < 0; pc++) {
        depths[pc] = Math.max(depth, 0);
        const op = this.words[pc] & 0xff;
        const arg = this.words[pc] >> 8;
        if (isJump(op)) pending.push([arg, op === Op.FOR_ITER ? depth : depth + effectOf(op, arg)]);
        if (!fallsThrough(op)) break;
        depth += effectOf(op, arg);
      }
    }
    return (this.depthList = depths);
  }
}

/** How an instruction changes the depth of the stack when it goes on to the next one. */
export function effectOf(op: number, arg: number): number {
  return op === VmOp.SUBSCRIPT ? -1 : stackEffect(op, arg, false);
}

export function isJump(op: number): boolean {
  return op !== VmOp.SUBSCRIPT && op !== Op.END_ASYNC_FOR && (OPS[op].flags & OpFlag.Jump) !== 0;
}

export function fallsThrough(op: number): boolean {
  return op === VmOp.SUBSCRIPT || (OPS[op].flags & OpFlag.NoFallthrough) === 0;
}
