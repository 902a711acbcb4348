/** Runs a frame one instruction at a time, and announces what happens. Callbacks may block, as a debugger's do. */
import { Op } from "../../bytecode/opcodes.ts";
import { COMPARE_TO_BOOL, Resume } from "../../bytecode/operands.ts";
import {
  isError,
  type PyException,
  stopIteration,
  stopIterationType,
  toPythonError,
} from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { PyTuple } from "../../objects/model/values.ts";
import { PyMethod } from "../../objects/native/descriptors.ts";
import { isTrue } from "../../objects/protocol/compare.ts";
import { ForeignIterator } from "../../objects/protocol/iteration.ts";
import { type Resumable, Unwind, wait } from "../../objects/protocol/suspension.ts";
import type { Decoded } from "../decode.ts";
import { completeInstruction } from "../completion.ts";
import { dispatch, interpret } from "../dispatch.ts";
import { type Frame, FrameState } from "../frame.ts";
import { PyFunction } from "../function.ts";
import { isPlainGenerator, returned } from "../generators/generator.ts";
import { addTraceback, enterHandler, Reraise } from "../raising.ts";
import { popFrame } from "../stack.ts";
import { announce } from "./announce.ts";
import { BRANCH_EVENTS, Events, markers } from "./events.ts";
import { type Outline, outlineOf } from "./outline.ts";
import type { ThreadTracing, Tracer } from "./tracer.ts";

/** The event that can come just before an instruction, or just after it. */
const BEFORE = new Int32Array(256);
const AFTER = new Int32Array(256);
BEFORE[Op.RESUME] = Events.PY_START | Events.PY_RESUME;
BEFORE[Op.RETURN_VALUE] = Events.PY_RETURN;
BEFORE[Op.YIELD_VALUE] = Events.PY_YIELD;
BEFORE[Op.JUMP_FORWARD] = BEFORE[Op.JUMP_BACKWARD] = Events.JUMP;
BEFORE[Op.END_SEND] = Events.STOP_ITERATION;
for (const op of [Op.CALL, Op.CALL_KW, Op.CALL_FUNCTION_EX, Op.LOAD_SUPER_ATTR]) BEFORE[op] = AFTER[op] = Events.CALL;
for (const op of [Op.POP_JUMP_IF_FALSE, Op.POP_JUMP_IF_TRUE, Op.POP_JUMP_IF_NONE, Op.POP_JUMP_IF_NOT_NONE])
  AFTER[op] = BRANCH_EVENTS;
AFTER[Op.FOR_ITER] = BRANCH_EVENTS | Events.RAISE | Events.STOP_ITERATION;
AFTER[Op.SEND] = Events.RAISE;
AFTER[Op.END_SEND] = Events.BRANCH_LEFT;
AFTER[Op.END_ASYNC_FOR] = Events.BRANCH_RIGHT;

function rethrow(unwind: Unwind): Resumable<Value | undefined> {
  throw unwind;
}

export class Stepper {
  readonly outline: Outline;
  /** A callback has set `f_lineno`. */
  hasJumped = false;
  private readonly decoded: Decoded;
  private events = 0;
  private version = -1;
  /** The last instruction run. */
  private previous: number;
  /** The callee and first argument of the call of a native that is under way. */
  private nativeCall: [Value, Value] | null = null;

  constructor(
    readonly tracer: Tracer,
    readonly thread: ThreadTracing,
    readonly frame: Frame,
  ) {
    this.decoded = frame.routine.decoded!;
    this.outline = outlineOf(frame.routine.code, this.decoded);
    this.previous = frame.pc - 1;
  }

  /** Runs the frame, which is on the stack, and takes it off. */
  run(): Resumable {
    const { frame, decoded, outline } = this;
    const entry = decoded.words[frame.pc] & 0xff;
    let isThrown = frame.pending !== undefined && (entry === Op.YIELD_VALUE || entry === Op.RETURN_GENERATOR);
    for (;;) {
      if (frame.pending !== undefined) {
        wait(this.dealWithPending(isThrown));
        isThrown = false;
      }
      if (this.wanted() === 0) return interpret(frame);
      const { pc } = frame;
      const op = decoded.words[pc] & 0xff;
      const events = pc < outline.firstTraced ? 0 : this.events;
      try {
        if (events & (BEFORE[op] | Events.INSTRUCTION) || (events & Events.LINE && this.entersLine(pc))) {
          wait(this.before(pc));
          if (this.hasJumped) {
            this.hasJumped = false;
            this.previous = frame.pc;
            continue;
          }
        }
        this.previous = pc;
        const result = this.step();
        if (result !== undefined) {
          popFrame(frame);
          return result;
        }
        if (frame.pending instanceof Unwind) wait(this.resumeAfter(frame.pending));
        if (events & AFTER[op]) wait(this.after(pc));
      } catch (thrown) {
        frame.pending = thrown;
      }
    }
  }

  private wanted(): number {
    if (this.version !== this.tracer.version) {
      this.version = this.tracer.version;
      this.events = this.tracer.eventsFor(this.frame, this.thread);
    }
    return this.events;
  }

  /** Runs one instruction, and leaves an Unwind pending. @unwinds */
  private step(): Value | undefined {
    try {
      return dispatch(this.frame, this.outline.pauses) as Value | undefined;
    } catch (thrown) {
      if (!(thrown instanceof Unwind)) throw thrown;
      this.frame.pending = thrown;
    }
  }

  /** Lets the Unwind go on its way, and then finishes the instruction that it came from. */
  private resumeAfter(unwind: Unwind): Resumable<void> {
    this.frame.pending = undefined;
    const { pc } = this.frame;
    let result: unknown = wait(rethrow(unwind));
    const isComparison = (this.decoded.words[pc] & 0xff) === Op.COMPARE_OP;
    if (isComparison && (this.decoded.words[pc] >> 8) & COMPARE_TO_BOOL) result = wait(isTrue(result as Value));
    return completeInstruction(this.frame, result);
  }

  private entersLine(pc: number): boolean {
    const { beginsLine, lines } = this.outline;
    if (beginsLine[pc] === 0) return false;
    return lines[this.previous] !== lines[pc] || (this.decoded.words[this.previous] & 0xff) === Op.RESUME;
  }

  private offsetOf(pc: number): number {
    return this.decoded.offsets[pc] * 2;
  }

  private before(pc: number): Resumable<void> {
    const { slots, sp } = this.frame;
    const op = this.decoded.words[pc] & 0xff;
    const arg = this.decoded.words[pc] >> 8;
    const offset = this.offsetOf(pc);
    if (this.wanted() & Events.LINE && this.entersLine(pc)) wait(announce(this, Events.LINE, [this.outline.lines[pc]]));
    if (this.wanted() & Events.INSTRUCTION && op !== Op.RESUME && !this.hasJumped)
      wait(announce(this, Events.INSTRUCTION, [offset]));
    const event = this.wanted() & BEFORE[op];
    if (event === 0 || this.hasJumped) return;
    if (op === Op.RESUME) {
      wait(announce(this, (arg & Resume.LocationMask) === Resume.Start ? Events.PY_START : Events.PY_RESUME, [offset]));
    } else if (event === Events.JUMP) {
      wait(announce(this, event, [offset, this.offsetOf(arg)]));
    } else if (event === Events.CALL) {
      const call = this.describeCall(op, arg);
      wait(announce(this, event, [offset, ...call]));
      const callee = call[0] instanceof PyMethod ? call[0].callable : call[0];
      if (!(callee instanceof PyFunction)) this.nativeCall = call;
    } else if (event !== Events.STOP_ITERATION) {
      wait(announce(this, event, [offset, slots[sp - 1] as Value]));
    } else if (isPlainGenerator(slots[sp - 3] as Value)) {
      wait(announce(this, event, [offset, stopIteration(slots[sp - 1] as Value)]));
    }
  }

  /** The callee and its first argument. */
  private describeCall(op: Op, arg: number): [Value, Value] {
    const { slots, sp } = this.frame;
    const { missing } = markers();
    if (op === Op.LOAD_SUPER_ATTR) return [slots[sp - 3] as Value, arg & 2 ? (slots[sp - 2] as Value) : missing];
    if (op === Op.CALL_FUNCTION_EX) {
      const args = slots[sp - 2];
      return [slots[sp - 4] as Value, args instanceof PyTuple && args.items.length > 0 ? args.items[0] : missing];
    }
    const base = sp - arg - (op === Op.CALL ? 2 : 3);
    const callee = slots[base] as Value;
    if (callee instanceof PyMethod && slots[base + 1] === undefined) return [callee.callable, callee.self];
    const first = slots[base + 1] !== undefined ? slots[base + 1] : arg > 0 ? slots[base + 2] : missing;
    return [callee, first as Value];
  }

  /** Announces an event of the instruction that has just run, with the frame shown as still at it. */
  private announceLate(pc: number, event: number, args: Value[], offset = this.offsetOf(pc)): Resumable<void> {
    const { frame } = this;
    const next = frame.pc;
    frame.pc = pc;
    wait(announce(this, event, [offset, ...args]));
    if (this.hasJumped) this.previous = frame.pc;
    else frame.pc = next;
    this.hasJumped = false;
  }

  private after(pc: number): Resumable<void> {
    const { frame, nativeCall, thread } = this;
    const op = this.decoded.words[pc] & 0xff;
    this.nativeCall = null;
    if (nativeCall !== null) return this.announceLate(pc, Events.C_RETURN, nativeCall);
    const isTaken = frame.pc !== pc + 1;
    if (isTaken && (op === Op.FOR_ITER || op === Op.SEND)) {
      // Iteration ends here without an exception, but one that Python code raised is seen to arrive.
      const source = frame.slots[frame.sp - (op === Op.SEND ? 3 : 2)] as Value;
      const isRaised = op === Op.SEND ? !isPlainGenerator(source) : source instanceof ForeignIterator;
      const hasResult = op === Op.FOR_ITER && isPlainGenerator(source) && returned.value !== null;
      let stop = hasResult ? stopIteration(returned.value) : isRaised ? thread.escaped : null;
      if (source instanceof ForeignIterator && !isError(stop, stopIterationType)) stop = stopIteration();
      thread.escaped = null;
      if (isError(stop, stopIterationType)) wait(this.announceLate(pc, Events.RAISE, [stop]));
    }
    if (!(this.wanted() & AFTER[op] & BRANCH_EVENTS)) return;
    const target = this.offsetOf(frame.pc + (isTaken && op === Op.FOR_ITER ? 1 : 0));
    // The branch of an `async for` is the END_SEND that a NOT_TAKEN follows, to which its END_ASYNC_FOR points.
    if (op === Op.END_ASYNC_FOR) {
      const source = this.offsetOf(pc) + 2 - 2 * (this.decoded.words[pc] >> 8);
      wait(this.announceLate(pc, Events.BRANCH_RIGHT, [target], source));
    } else if (op !== Op.END_SEND || frame.routine.code.code[this.offsetOf(pc) + 2] === Op.NOT_TAKEN) {
      wait(this.announceLate(pc, isTaken ? Events.BRANCH_RIGHT : Events.BRANCH_LEFT, [target]));
    }
  }

  /** Gives the exception to go on with: what a callback raises replaces it. */
  private announceError(
    event: number,
    error: PyException,
    pc = this.frame.pc,
    args: Value[] = [error],
  ): Resumable<PyException> {
    try {
      if (this.wanted() & (event === Events.C_RAISE ? Events.CALL : event))
        wait(announce(this, event, [this.offsetOf(pc), ...args]));
      return error;
    } catch (thrown) {
      return toPythonError(thrown);
    }
  }

  private dealWithPending(isThrown: boolean): Resumable<void> {
    const { frame, nativeCall } = this;
    let thrown = frame.pending;
    frame.pending = undefined;
    this.nativeCall = null;
    this.hasJumped = false;
    this.previous = frame.pc;
    try {
      if (thrown instanceof Unwind) return wait(this.resumeAfter(thrown));
    } catch (late) {
      thrown = late;
    }
    try {
      current.depth = frame.depth;
      const pc = thrown instanceof Reraise ? thrown.pc : frame.pc;
      let error = thrown instanceof Reraise ? thrown.error : toPythonError(thrown);
      if (isThrown) error = wait(this.announceError(Events.PY_THROW, error));
      if (nativeCall !== null) error = wait(this.announceError(Events.C_RAISE, error, pc, nativeCall));
      if (!(thrown instanceof Reraise)) addTraceback(frame, error);
      error = wait(this.announceError(thrown instanceof Reraise ? Events.RERAISE : Events.RAISE, error, pc));
      const handler = this.decoded.handlerAt(pc);
      if (handler !== undefined) {
        this.previous = pc;
        enterHandler(frame, pc, wait(this.announceError(Events.EXCEPTION_HANDLED, error, handler.target)));
        return;
      }
      throw (this.thread.escaped = wait(this.announceError(Events.PY_UNWIND, error, pc)));
    } catch (escaping) {
      frame.state = FrameState.Finished;
      popFrame(frame);
      throw escaping;
    }
  }
}
