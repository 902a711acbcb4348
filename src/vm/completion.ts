/**
 * Finishing an instruction that was set aside, from its frame alone. The interpreter and compiled code each make one
 * resumable call for an instruction, whose result means the same for both: usually the new top of the stack.
 */
import { Op } from "../bytecode/opcodes.ts";
import { COMPARE_TO_BOOL } from "../bytecode/operands.ts";
import type { Value } from "../objects/model/object.ts";
import { isTrue } from "../objects/protocol/compare.ts";
import { type Resumable } from "../objects/protocol/suspension.ts";
import { effectOf } from "./decode.ts";
import type { Frame } from "./frame.ts";
import { delegationResult } from "./generators/delegation.ts";
import { STORED, valueOperations } from "./operations/table.ts";

/** The truth of a comparison may be set aside in turn, and then comes back as the result. @unwinds */
export function completeInstruction(frame: Frame, result: unknown): Resumable<void> {
  const word = frame.routine.decoded!.words[frame.pc];
  const needsTruth = (word & 0xff) === Op.COMPARE_OP && (word >> 8) & COMPARE_TO_BOOL;
  const final = needsTruth ? isTrue(result as Value) : result;
  storeResult(frame, word & 0xff, word >> 8, final as Value | undefined);
}

function storeResult(frame: Frame, op: Op, arg: number, result: Value | undefined | typeof STORED): void {
  const { slots, pc } = frame;
  const decoded = frame.routine.decoded!;
  const sp = decoded.localCount + decoded.depths()[pc];
  if (op === Op.RAISE_VARARGS) return void (frame.pending = result);
  const top = (frame.sp = sp + effectOf(op, arg));
  frame.pc = pc + 1;
  if (result === STORED) return;
  switch (op) {
    case Op.RESUME:
    case Op.STORE_SUBSCR:
    case Op.STORE_ATTR:
      return;
    case Op.JUMP_BACKWARD:
      return void (frame.pc = arg);
    case Op.FOR_ITER:
      if (result !== undefined) break;
      frame.sp = sp;
      return void (frame.pc = arg);
    case Op.SEND:
      if (result !== undefined) break;
      slots[sp - 1] = delegationResult();
      return void (frame.pc = arg);
    case Op.CONTAINS_OP:
      return void (slots[top - 1] = result === (arg === 0));
    case Op.UNPACK_SEQUENCE:
    case Op.UNPACK_EX:
      return (result as unknown as Value[]).forEach((item, i) => (slots[top - 1 - i] = item));
    case Op.LOAD_GLOBAL:
    case Op.LOAD_ATTR:
    case Op.LOAD_SUPER_ATTR:
    case Op.LOAD_SPECIAL:
    case Op.GET_ITER:
      // Python code has answered, so this is no unbound method or indexed loop, and a second slot is empty.
      if (op !== Op.LOAD_SPECIAL && op !== Op.GET_ITER && (arg & 1) === 0) break;
      slots[top - 2] = result;
      return void (slots[top - 1] = undefined);
  }
  if (valueOperations[op]?.hasResult !== false) slots[top - 1] = result ?? null;
}
