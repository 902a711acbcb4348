/**
 * The instructions that the dispatch loop leaves out, in two kinds. A value operation is a function of its operands,
 * and compiled code calls the same function. A frame operation works on the frame's slots.
 */
import { type Op, OPS } from "../../bytecode/opcodes.ts";
import { systemError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { effectOf } from "../decode.ts";
import type { Frame } from "../frame.ts";
import type { Routine } from "../routine.ts";

export interface ValueOperation {
  /** How many operands it reads from the top of the stack. */
  readonly inputs: number;
  /** Its result replaces the top of the stack, once the instruction's stack effect has been applied. */
  readonly hasResult: boolean;
  /** It also reads, as its last operands, what lie these many slots below `arg` slots below its inputs. */
  readonly peeks?: readonly number[];
  readonly run: (routine: Routine, arg: number, ...operands: never[]) => Resumable<Value | void>;
}

/** `sp` is the top of the stack before the instruction. */
export type FrameOperation = (
  frame: Frame,
  slots: (Value | undefined)[],
  sp: number,
  arg: number,
) => Resumable<Value | void>;

type Operand = Value | undefined;
type Run = (routine: Routine, arg: number, a: Operand, b: Operand, c: Operand, d: Operand) => Resumable;

export const valueOperations: (ValueOperation | undefined)[] = Array.from({ length: 129 }, () => undefined);
export const frameOperations: (FrameOperation | undefined)[] = Array.from({ length: 129 }, () => undefined);

/** What a frame operation gives `completeInstruction`: it has put its results in their slots itself. */
export const STORED = Symbol("stored");

function runFrameOperation(operation: FrameOperation, frame: Frame, sp: number, arg: number): Resumable<typeof STORED> {
  wait(operation(frame, frame.slots, sp, arg));
  return STORED;
}

/** Returns the new top of the stack, unless it is set aside. @unwinds */
export function runOperation(frame: Frame, op: Op, arg: number, sp: number): Resumable<number> {
  const { slots, routine } = frame;
  const top = sp + effectOf(op, arg);
  const frameOperation = frameOperations[op];
  if (frameOperation !== undefined) {
    runFrameOperation(frameOperation, frame, sp, arg);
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
      : (operation.run as (...all: unknown[]) => Resumable)(
          routine,
          arg,
          ...slots.slice(at, sp),
          ...peeks.map((below) => slots[at - arg - below]),
        );
  if (operation.hasResult) slots[top - 1] = result as Value;
  return top;
}
