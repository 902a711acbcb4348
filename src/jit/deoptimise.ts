/** Deoptimisation, the one way out of compiled code: its variables are written into frames, and the interpreter goes on. */
import type { Value } from "../objects/model/object.ts";
import { current } from "../objects/model/state.ts";
import { PyFloat } from "../objects/model/values.ts";
import { resultOrThrow, type Resumable, Unwind, wait } from "../objects/protocol/suspension.ts";
import { completeInstruction } from "../vm/completion.ts";
import { execute, interpret } from "../vm/dispatch.ts";
import { Frame, FrameState } from "../vm/frame.ts";
import type { PyFunction } from "../vm/function.ts";
import { running } from "../vm/stack.ts";
import { IN_FRAME, NO_VARIABLE, type Operand, UNBOXED } from "./operand.ts";
import { type Finish, FUNCTION_ENTRY, type Unit } from "./unit.ts";

type Variables = readonly (Value | undefined)[];

function valueOf(operand: Operand, variables: Variables, floats: readonly number[]): Value | undefined {
  if (operand.variable === NO_VARIABLE)
    return operand.isPlain ? operand.constant : new PyFloat(floats[operand.floatVariable]);
  const value = variables[operand.variable];
  return value === UNBOXED ? new PyFloat(floats[operand.floatVariable]) : value;
}

function finishing(frame: Frame, finish: Finish | null): (result: Value) => Resumable {
  if (finish === null) return (result) => result;
  const operands = frame.slots.slice(frame.sp - finish.count, frame.sp) as Value[];
  return (result) => finish.run(result, ...operands);
}

/** Gives what a function returns. A frame that was entered is left to whoever entered it. @unwinds */
export function deoptimise(
  unit: Unit,
  index: number,
  thrown: unknown,
  depth: number,
  variables: Variables,
  floats: readonly number[],
): Resumable<Value | undefined> {
  const exit = unit.exits[index];
  const { places, slots } = exit;
  const frames: Frame[] = [];
  for (let i = 0; i < places.length; i++) {
    const { routine, pc, base } = places[i];
    const known = running.stack.frames[depth + i];
    const frame = known?.routine === routine ? known : new Frame(routine, null, routine.newSlots());
    const end = i + 1 < places.length ? places[i + 1].base - 1 : slots.length;
    for (let at = base; at < end; at++)
      if (slots[at] !== IN_FRAME) frame.slots[at - base] = valueOf(slots[at], variables, floats);
    frame.fn ??= valueOf(slots[base - 1], variables, floats) as PyFunction;
    frame.pc = pc;
    frame.sp = end - base;
    frame.state = FrameState.Running;
    frame.depth = depth + i;
    running.stack.put(frame);
    frames.push(frame);
  }
  // The calls that an Unwind has passed are still on the stack.
  if (!(thrown instanceof Unwind)) {
    current.depth = depth + places.length - 1;
    unit.note(exit, thrown !== undefined);
  }

  for (let i = places.length - 1; ; i--) {
    const frame = frames[i];
    const finish = finishing(frame, places[i].finish);
    if (i === places.length - 1) frame.pending = thenFinish(thrown, finish);
    else completeCall(frame, frames[i + 1], finish);
    if (i === 0) return unit.entry === FUNCTION_ENTRY ? interpret(frame) : undefined;
  }
}

/** Has a call that was set aside go on to `finish`. @unwinds */
function thenFinish(thrown: unknown, finish: (result: Value) => Resumable): unknown {
  if (thrown instanceof Unwind)
    thrown.continuations.push((result, error) => finish(resultOrThrow(result, error) as Value));
  return thrown;
}

function finishCall(callee: Frame, finish: (result: Value) => Resumable): Resumable {
  return finish(wait(interpret(callee)));
}

/** @unwinds */
function completeCall(caller: Frame, callee: Frame, finish: (result: Value) => Resumable): void {
  try {
    completeInstruction(caller, finishCall(callee, finish));
  } catch (thrown) {
    caller.pending = thrown;
  }
}

/** For a call too deep to go straight on. */
export function interpretCall(fn: PyFunction, ...parameters: Value[]): Resumable {
  const slots = fn.routine.newSlots();
  for (let i = 0; i < parameters.length; i++) slots[i] = parameters[i];
  return execute(new Frame(fn.routine, fn, slots));
}

/** Whether the compiled call at a depth has been given a frame, which must get its variables before it returns. */
export function isObserved(depth: number): boolean {
  current.observedDepth = depth - 1;
  return running.stack.frames[depth] !== undefined;
}
