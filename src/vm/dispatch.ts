/**
 * The interpreter's loop. Only frequent instructions are here, because an engine optimises a small loop sooner and
 * keeps it optimised; the rest go through operations/.
 *
 * An instruction leaves its operands on the stack until it has its result. So when one is set aside,
 * `completeInstruction` can finish it later from the frame alone.
 */
import { Op } from "../bytecode/opcodes.ts";
import { BinaryOp, COMPARE_SHIFT, COMPARE_TO_BOOL } from "../bytecode/operands.ts";
import { keyError, type PyException, toPythonError } from "../objects/model/errors.ts";
import type { Value } from "../objects/model/object.ts";
import { current, ticks } from "../objects/model/state.ts";
import { type Batch, newTuple, type PyCell, PyList } from "../objects/model/values.ts";
import { compareOrdered, isSame, isTrue } from "../objects/protocol/compare.ts";
import { contains } from "../objects/protocol/items.ts";
import { append } from "../objects/list/mutation.ts";
import { type Outcome, type Resumable, setAside, Unwind, wait } from "../objects/protocol/suspension.ts";
import { notedArithmetic, notedComparison, notedStoreSubscript, notedSubscript, notedTest } from "./arithmetic.ts";
import { AttributeSite, methodCall } from "./attribute-cache.ts";
import { keywordNames, notedCall } from "./calls.ts";
import { VmOp } from "./decode.ts";
import { noteOther, Seen } from "./feedback.ts";
import { completeInstruction } from "./completion.ts";
import { type Frame, FrameState } from "./frame.ts";
import { delegationResult, sendTo } from "./generators/delegation.ts";
import { newGenerator } from "./generators/generator.ts";
import { GlobalSite, unboundVariable } from "./globals.ts";
import { currentInterpreter } from "./interpreter.ts";
import { notedAdvance, notedItems } from "./loops.ts";
import { runOperation } from "./operations/table.ts";
import { addTraceback, enterHandler, exceptionToRaise, exceptionToReraise, Reraise } from "./raising.ts";
import { popFrame, pushFrame } from "./stack.ts";
import { release, releaseStack, releaseVariables } from "./generators/temporaries.ts";
import { temporaries } from "../objects/lifetime/temporaries.ts";

/** Puts a frame on the stack and runs it until it returns or yields. */
export function execute(frame: Frame): Resumable {
  return pushFrame(frame) ? interpret(frame) : interpretOnEmptyStack(frame);
}

export function interpretOnEmptyStack(frame: Frame): Resumable {
  wait(setAside());
  return interpret(frame);
}

/** Runs a frame that is on the stack, and takes it off. @unwinds */
export function interpret(frame: Frame): Resumable {
  for (;;) {
    const { tracer } = currentInterpreter();
    if (tracer !== null && tracer.watches(frame)) return tracer.interpret(frame);
    if (frame.pending !== undefined) dealWithPending(frame);
    let result: Value | undefined;
    try {
      result = dispatch(frame, frame.routine.decoded!.words) as Outcome;
    } catch (thrown) {
      frame.pending = thrown;
    }
    if (result !== undefined) {
      popFrame(frame);
      return result;
    }
  }
}

function dealWithPending(frame: Frame): void {
  let thrown = frame.pending;
  frame.pending = undefined;
  if (thrown instanceof Unwind) {
    // What earlier instructions left above the stack must not keep objects alive through a collection.
    const { decoded } = frame.routine;
    if (thrown.until !== null) frame.slots.fill(undefined, decoded!.localCount + decoded!.depths()[frame.pc]);
    thrown.continuations.push(resumeFrame.bind(null, frame));
    throw thrown;
  }
  try {
    // A JavaScript stack overflow can leave the calls above this one half undone.
    current.depth = frame.depth;
    if (temporaries.open > 0) {
      const pc = thrown instanceof Reraise ? thrown.pc : frame.pc;
      releaseStack(frame, frame.routine.decoded!.handlerAt(pc)?.depth ?? 0, pc);
    }
    if (thrown instanceof Reraise) {
      if (enterHandler(frame, thrown.pc, thrown.error)) return;
      thrown = thrown.error;
    } else {
      const error = (thrown = toPythonError(thrown));
      addTraceback(frame, error);
      if (enterHandler(frame, frame.pc, error)) return;
    }
  } catch (fatal) {
    thrown = fatal;
  }
  frame.state = FrameState.Finished;
  // The traceback keeps the frame, and with it only its variables.
  frame.slots.fill(undefined, frame.routine.decoded!.localCount);
  popFrame(frame);
  throw thrown;
}

/** @unwinds */
function resumeFrame(frame: Frame, result: unknown, error: PyException | null): Resumable {
  try {
    if (error === null) completeInstruction(frame, result);
    else frame.pending = error;
  } catch (thrown) {
    frame.pending = thrown;
  }
  return interpret(frame);
}

/**
 * Gives what the frame returns or yields, or undefined if it has paused or something is pending.
 * Every instruction but the first comes from `words`, where tracing puts pauses.
 * @unwinds
 */
export function dispatch(frame: Frame, words: Int32Array): Resumable<Outcome> {
  const routine = frame.routine;
  const { sites, feedback } = routine;
  const { constants } = routine.decoded!;
  const slots = frame.slots as Value[];
  // The same array, for an empty slot or for what a resumable function gives.
  const results: unknown[] = frame.slots;
  // `| 0` lets the engine keep these two in registers, as integers.
  let pc = frame.pc | 0;
  let sp = frame.sp | 0;
  for (let word = routine.decoded!.words[pc]; ; word = words[++pc]) {
    const arg = word >> 8;
    frame.pc = pc;
    switch (word & 0xff) {
      case Op.LOAD_FAST:
        slots[sp++] = slots[arg];
        break;
      case Op.LOAD_FAST_LOAD_FAST:
        slots[sp++] = slots[arg >> 4];
        slots[sp++] = slots[arg & 15];
        break;
      case Op.STORE_FAST:
        slots[arg] = slots[--sp];
        break;
      case Op.STORE_FAST_LOAD_FAST:
        slots[arg >> 4] = slots[sp - 1];
        slots[sp - 1] = slots[arg & 15];
        break;
      case Op.STORE_FAST_STORE_FAST:
        slots[arg >> 4] = slots[--sp];
        slots[arg & 15] = slots[--sp];
        break;
      case Op.LOAD_CONST:
        slots[sp++] = constants[arg];
        break;
      case Op.LOAD_SMALL_INT:
        slots[sp++] = arg;
        break;
      case Op.PUSH_NULL:
        results[sp++] = undefined;
        break;
      case Op.POP_TOP:
      case Op.END_FOR:
        if (temporaries.open > 0) release(slots[sp - 1], frame);
        results[--sp] = undefined;
        break;
      case Op.POP_ITER:
        if (temporaries.open > 0) release(slots[sp - 2], frame);
        results[(sp -= 2)] = undefined;
        break;
      case Op.NOP:
        break;
      case Op.COPY:
        slots[sp] = slots[sp - arg];
        sp++;
        break;
      case Op.SWAP: {
        const top = slots[sp - 1];
        slots[sp - 1] = slots[sp - arg];
        slots[sp - arg] = top;
        break;
      }
      case Op.LOAD_DEREF: {
        const value = (slots[arg] as PyCell).value;
        if (value === undefined) throw unboundVariable(routine.code, arg);
        slots[sp++] = value;
        break;
      }
      case Op.LOAD_GLOBAL:
        results[sp++] = ((sites[pc] ?? globalSite(frame, arg >> 1)) as GlobalSite).load();
        if (arg & 1) results[sp++] = undefined;
        break;
      case Op.LOAD_ATTR: {
        const site = (sites[pc] ?? attributeSite(frame, arg >> 1, false)) as AttributeSite;
        if (arg & 1) {
          results[sp - 1] = site.loadMethod(slots[sp - 1]);
          results[sp++] = methodCall.self;
        } else {
          results[sp - 1] = site.load(slots[sp - 1]);
        }
        break;
      }
      case Op.STORE_ATTR:
        ((sites[pc] ?? attributeSite(frame, arg, true)) as AttributeSite).store(slots[sp - 1], slots[sp - 2]);
        sp -= 2;
        break;
      case Op.BINARY_OP: {
        const a = slots[sp - 2];
        const b = slots[--sp];
        if (typeof a === "number" && typeof b === "number" && (arg === BinaryOp.Add || arg === BinaryOp.InplaceAdd)) {
          const sum = a + b;
          if (sum <= Number.MAX_SAFE_INTEGER && sum >= Number.MIN_SAFE_INTEGER) {
            feedback[pc] |= Seen.Ints;
            slots[sp - 1] = sum;
            break;
          }
        }
        results[sp - 1] = notedArithmetic(routine, pc, a, b, arg);
        break;
      }
      case VmOp.SUBSCRIPT: {
        const item = notedSubscript(routine, pc, slots[sp - 2], slots[sp - 1]);
        if (item === undefined) return void (frame.pending = keyError(slots[sp - 1]));
        results[--sp - 1] = item;
        break;
      }
      case Op.STORE_SUBSCR:
        notedStoreSubscript(routine, pc, slots[sp - 2], slots[sp - 1], slots[sp - 3]);
        sp -= 3;
        break;
      case Op.COMPARE_OP: {
        const a = slots[sp - 2];
        const b = slots[--sp];
        if (typeof a === "number" && typeof b === "number") {
          feedback[pc] |= Seen.Ints;
          slots[sp - 1] = compareOrdered(a, b, arg >> COMPARE_SHIFT);
        } else {
          const result = notedComparison(routine, pc, a, b, arg >> COMPARE_SHIFT);
          results[sp - 1] = arg & COMPARE_TO_BOOL ? isTrue(result as Value) : result;
        }
        break;
      }
      case Op.IS_OP:
        slots[sp - 2] = isSame(slots[sp - 2], slots[sp - 1]) ? arg === 0 : arg !== 0;
        sp--;
        break;
      case Op.CONTAINS_OP:
        noteOther(routine, pc, slots[--sp]);
        slots[sp - 1] = contains(slots[sp], slots[sp - 1]) === (arg === 0);
        break;
      case Op.TO_BOOL:
        if (typeof slots[sp - 1] === "boolean") feedback[pc] |= Seen.Bool;
        else results[sp - 1] = notedTest(routine, pc, slots[sp - 1]);
        break;
      case Op.POP_JUMP_IF_FALSE:
        if (slots[--sp] === false) pc = arg - 1;
        break;
      case Op.POP_JUMP_IF_TRUE:
        if (slots[--sp] === true) pc = arg - 1;
        break;
      case Op.POP_JUMP_IF_NONE:
        if (slots[--sp] === null) pc = arg - 1;
        break;
      case Op.POP_JUMP_IF_NOT_NONE:
        if (slots[--sp] !== null) pc = arg - 1;
        break;
      case Op.JUMP_FORWARD:
      case Op.JUMP_BACKWARD_NO_INTERRUPT:
        pc = arg - 1;
        break;
      case Op.JUMP_BACKWARD:
        // A loop's first turns show whether it is a slow one.
        if (--ticks[0] < 0 || feedback[pc] !== Seen.Twice) checkpointInLoop(feedback, pc);
        pc = arg;
        if (++routine.heat >= 0) {
          frame.pc = pc;
          frame.sp = sp;
          const result = runCompiled(frame);
          if (result !== undefined || frame.pending !== undefined) return result;
          pc = frame.pc | 0;
          sp = frame.sp | 0;
        }
        pc--;
        break;
      case Op.RESUME:
        if (--ticks[0] < 0) current.interpreter.checkpoint(false);
        break;
      case Op.FOR_ITER: {
        const item = notedAdvance(routine, pc, slots, sp);
        if (item === undefined) pc = arg - 1;
        else results[sp++] = item;
        break;
      }
      case Op.CALL:
      case Op.CALL_KW: {
        const names = (word & 0xff) === Op.CALL ? undefined : keywordNames(slots[--sp]);
        const base = sp - arg - 2;
        results[base] = notedCall(routine, pc, slots, base, sp, names);
        while (sp > base + 1) results[--sp] = undefined;
        break;
      }
      case Op.BUILD_TUPLE:
        slots[sp - arg] = newTuple(slots.slice(sp - arg, sp));
        sp += 1 - arg;
        break;
      case Op.BUILD_LIST:
        slots[sp - arg] = new PyList(slots.slice(sp - arg, sp));
        sp += 1 - arg;
        break;
      case Op.UNPACK_SEQUENCE: {
        const items = notedItems(routine, pc, slots[sp - 1]);
        if (items?.length !== arg) {
          sp = (runOperation(frame, Op.UNPACK_SEQUENCE, arg, sp) as number) | 0;
          break;
        }
        sp--;
        for (let i = arg - 1; i >= 0; i--) slots[sp++] = items[i];
        break;
      }
      case Op.LIST_APPEND:
        append(slots[--sp - arg] as PyList, slots[sp]);
        break;
      case Op.RETURN_VALUE:
        if (temporaries.open > 0 && frame.generator === null) releaseVariables(frame);
        frame.state = FrameState.Finished;
        return slots[sp - 1];
      case Op.YIELD_VALUE:
        frame.state = FrameState.Suspended;
        frame.pc = pc + 1;
        return takeYielded(frame, sp - 1);
      case Op.SEND: {
        const item = sendTo(slots[sp - 3], slots[sp - 1]);
        results[sp - 1] = item === undefined ? delegationResult() : item;
        if (item === undefined) pc = arg - 1;
        break;
      }
      case Op.RETURN_GENERATOR:
      case Op.RAISE_VARARGS:
      case Op.RERAISE:
        return leave(frame, word & 0xff, arg, sp);
      case VmOp.PAUSE:
        frame.sp = sp;
        return undefined;
      default:
        sp = (runOperation(frame, word & 0xff, arg, sp) as number) | 0;
    }
  }
}

function checkpointInLoop(feedback: Int32Array, pc: number): Resumable<void> {
  feedback[pc] = feedback[pc] === 0 ? Seen.Once : Seen.Twice;
  return current.interpreter.checkpoint(false);
}

/** A paused frame must keep nothing alive that it has popped. */
function takeYielded(frame: Frame, sp: number): Value {
  const { slots } = frame;
  const item = slots[(frame.sp = sp)] as Value;
  for (let at = sp; at < slots.length; at++) slots[at] = undefined;
  return item;
}

function globalSite({ routine, pc }: Frame, name: number): GlobalSite {
  return (routine.sites[pc] = new GlobalSite(routine, routine.code.names[name]));
}

function attributeSite({ routine, pc }: Frame, name: number, isStore: boolean): AttributeSite {
  return (routine.sites[pc] = new AttributeSite(routine.code.names[name], isStore));
}

/** Goes on in compiled code from the frame's pc, if there is any for it. */
export function runCompiled(frame: Frame, batch?: Batch): Value | undefined {
  const routine = frame.routine;
  if (frame.observation?.isExposed) return undefined;
  const entry = routine.frameEntries?.[frame.pc];
  if (entry !== undefined) return entry(frame, batch);
  currentInterpreter().jit?.compileFrameEntry(frame);
  return routine.frameEntries?.[frame.pc]?.(frame);
}

/** The rarer ways out of the loop. An exception is left pending, since a JavaScript throw is slow. @unwinds */
function leave(frame: Frame, op: Op, arg: number, sp: number): Resumable<Outcome> {
  const slots = frame.slots as Value[];
  if (op === Op.RETURN_GENERATOR) {
    frame.sp = sp;
    return newGenerator(frame);
  }
  if (op === Op.RERAISE) {
    frame.pending = new Reraise(slots[sp - 1] as PyException, frame.pc);
    if (arg > 0) frame.pc = slots[sp - 1 - arg] as number;
  } else if (arg === 0) {
    frame.pending = new Reraise(exceptionToReraise(), frame.pc);
  } else {
    frame.pending = exceptionToRaise(slots[sp - arg], arg === 2 ? slots[sp - 1] : undefined);
  }
  return undefined;
}
