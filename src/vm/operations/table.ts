/**
 * The instructions that the dispatch loop leaves out, in two kinds. A value operation is a function of its operands,
 * and compiled code calls the same function. A frame operation works on the frame's slots.
 */
import { type Op, OPS } from "../../bytecode/opcodes.ts";
import { systemError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { effectOf } from "../decode.ts";
import type { Frame } from "../frame.ts";
import type { Routine } from "../routine.ts";
import { frameOperations } from "./frame-operations.ts";
import { valueOperations } from "./value-operations.ts";

export interface ValueOperation {
  /** How many operands it reads from the top of the stack. */
  readonly inputs: number;
  /** Its result replaces the top of the stack, once the instruction's stack effect has been applied. */
  readonly hasResult: boolean;
  /** It also reads, as its last operands, what lie these many slots below `arg` slots below its inputs. */
  readonly peeks?: readonly number[];
  /** Resumable if it has a result, or `completeInstruction` knows that it has none. */
  readonly run: (routine: Routine, arg: number, ...operands: never[]) => Value | void;
}

/** `sp` is the top of the stack before the instruction. */
export type FrameOperation = (frame: Frame, slots: (Value | undefined)[], sp: number, arg: number) => void;

type Operand = Value | undefined;
type Run = (routine: Routine, arg: number, a: Operand, b: Operand, c: Operand, d: Operand) => Value;

/** Returns the new top of the stack. */
export function runOperation(frame: Frame, op: Op, arg: number, sp: number): number {
  const { slots, routine } = frame;
  const top = sp + effectOf(op, arg);
  const frameOperation = frameOperations[op];
  if (frameOperation !== undefined) {
    frameOperation(frame, slots, sp, arg);
    return top;
  }
  const operation = valueOperations[op];
  if (operation === undefined) throw systemError(`the instruction ${OPS[op].name} cannot be run`);
  const { inputs, peeks } = operation;
  const at = sp - inputs;
  const run = operation.run as Run;
  const result =
    peeks === undefined
      ? run(
          routine,
          arg,
          slots[at],
          inputs > 1 ? slots[at + 1] : undefined,
          inputs > 2 ? slots[at + 2] : undefined,
          inputs > 3 ? slots[at + 3] : undefined,
        )
      : (operation.run as (...all: unknown[]) => Value)(
          routine,
          arg,
          ...slots.slice(at, sp),
          ...peeks.map((below) => slots[at - arg - below]),
        );
  if (operation.hasResult) slots[top - 1] = result;
  return top;
}
