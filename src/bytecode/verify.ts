// Checks bytecode that the compiler did not make, so that running it stays within its own tables and stack. The types
// of the values that instructions meet are not checked.

import { decodeExceptionTable } from "./exception-table.ts";
import { Op, OpFlag, OPS, stackEffect } from "./opcodes.ts";

export interface Verifiable {
  readonly code: Uint8Array;
  readonly consts: readonly unknown[];
  readonly names: readonly string[];
  readonly localsPlusNames: readonly string[];
  readonly exceptionTable: Uint8Array;
  readonly stackSize: number;
}

/** A frame is made with all its slots, and the VM keeps an argument in 24 bits. */
const MOST_SLOTS = 1 << 23;

function nameShift(op: Op): number {
  return op === Op.LOAD_SUPER_ATTR || op === Op.IMPORT_NAME ? 2 : op === Op.LOAD_ATTR || op === Op.LOAD_GLOBAL ? 1 : 0;
}

function isPair(op: Op): boolean {
  return (
    op === Op.LOAD_FAST_LOAD_FAST ||
    op === Op.LOAD_FAST_BORROW_LOAD_FAST_BORROW ||
    op === Op.STORE_FAST_LOAD_FAST ||
    op === Op.STORE_FAST_STORE_FAST
  );
}

function isInRange({ consts, names, localsPlusNames }: Verifiable, op: Op, arg: number, depth: number): boolean {
  const { flags } = OPS[op];
  if (arg < 0 || arg >= MOST_SLOTS) return false;
  if (op === Op.COPY || op === Op.SWAP) return arg >= 1 && arg <= depth;
  if (op === Op.COPY_FREE_VARS) return arg <= localsPlusNames.length;
  if (flags & OpFlag.Const) return arg < consts.length;
  if (flags & OpFlag.Name) return arg >> nameShift(op) < names.length;
  if (flags & (OpFlag.Local | OpFlag.Free))
    return (isPair(op) ? Math.max(arg >> 4, arg & 15) : arg) < localsPlusNames.length;
  return true;
}

/** What is wrong with the instructions that can be reached, or null. */
export function findBytecodeFault(unit: Verifiable): string | null {
  const { code, stackSize } = unit;
  if (stackSize >= MOST_SLOTS) return "the stack is too large";
  const depths = new Int32Array(code.length / 2).fill(-1);
  const pending = decodeExceptionTable(unit.exceptionTable).map(({ target, depth, lasti }) => [
    target,
    depth + (lasti ? 2 : 1),
  ]);
  pending.push([0, 0]);
  for (let next; (next = pending.pop());) {
    for (let [at, depth, prefix = 0] = next; depths[at] !== depth;) {
      if (at < 0 || at >= depths.length) return "control leaves the code";
      if (depths[at] >= 0) return `paths reach offset ${2 * at} with different stacks`;
      depths[at] = depth;
      const op: Op = code[2 * at];
      const arg = prefix | code[2 * at + 1];
      const info = OPS[op];
      if (info === undefined) return `unknown opcode ${op}`;
      if (!isInRange(unit, op, arg, depth)) return `the argument of ${info.name} at offset ${2 * at} is out of range`;
      const needed = op === Op.RETURN_VALUE ? 1 : 0;
      depth += stackEffect(op, arg, false);
      // The VM gives a frame one slot more than its code asks for.
      if (depth < needed || depth > stackSize + 1)
        return `${info.name} at offset ${2 * at} ${depth < needed ? "underflows" : "overflows"} the stack`;
      prefix = op === Op.EXTENDED_ARG ? arg << 8 : 0;
      at += 1 + info.caches;
      if (info.flags & OpFlag.Jump && op !== Op.END_ASYNC_FOR)
        pending.push([info.flags & OpFlag.Backward ? at - arg : at + arg, depth]);
      if (info.flags & OpFlag.NoFallthrough) break;
    }
  }
  return null;
}
