/** Generators, coroutines and async generators: a frame that is put on the stack each time it is resumed. */
import { CodeFlag } from "../../bytecode/code-unit.ts";
import { Op } from "../../bytecode/opcodes.ts";
import { Resume } from "../../bytecode/operands.ts";
import {
  generatorExitType,
  isError,
  newError,
  type PyException,
  runtimeError,
  toPythonError,
  typeError,
  valueError,
} from "../../objects/model/errors.ts";
import { defineType, PyObject, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { fromJs } from "../../objects/model/text.ts";
import { type Batch, newTuple, PyIterator } from "../../objects/model/values.ts";
import { findAttr } from "../../objects/protocol/attribute.ts";
import { call } from "../../objects/protocol/call.ts";
import { type Outcome, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { interpret, interpretOnEmptyStack, runCompiled } from "../dispatch.ts";
import { type Frame, FrameState } from "../frame.ts";
import { chainTo } from "../raising.ts";
import { CALL_HEAT } from "../routine.ts";
import { popFrame, pushFrame, running } from "../stack.ts";
import { closeIfAbandoned } from "./abandonment.ts";
import { currentInterpreter } from "../interpreter.ts";
import { type Birth, noteBirth, noteEnd, releaseStack } from "./temporaries.ts";
import { temporaries } from "../../objects/lifetime/temporaries.ts";

/** The value that the generator which last finished returned. Read it at once. */
export const returned: { value: Value } = { value: null };

const UNPROTECTED_YIELD = Op.RESUME | ((Resume.AfterYield | Resume.Unprotected) << 8);

function isDelegating(frame: Frame): boolean {
  const word = frame.routine.decoded!.words[frame.pc];
  return (word & 0xff) === Op.RESUME && ((word >> 8) & Resume.LocationMask) >= Resume.AfterYieldFrom;
}

/** All that the frame would do with a value is to send it to another of its kind, and pass that one's item on. */
function isPassingOn(frame: Frame): boolean {
  if (frame.state !== FrameState.Suspended) return false;
  if (frame.delegate !== null) return true;
  const delegate = isDelegating(frame) ? frame.slots[frame.sp - 2] : undefined;
  if (delegate instanceof BaseGenerator) frame.delegate = delegate.frame;
  return frame.delegate !== null;
}

/** The machinery that the three kinds share. Each has its own constructor, so that the build can flatten it. */
export abstract class BaseGenerator extends PyIterator {
  abstract readonly frame: Frame;
  abstract birth: Birth | null;
  /** Absent while they are the function's. */
  declare name: Value | undefined;
  declare qualname: Value | undefined;

  get kind(): string {
    return this.shape.type.name.replace("_", " ");
  }

  /** What a suspended `yield from` or `await` is waiting on. */
  get delegate(): Value | undefined {
    const { frame } = this;
    return frame.state === FrameState.Suspended && isDelegating(frame) ? frame.slots[frame.sp - 2] : undefined;
  }

  next(): Resumable<Value | undefined> {
    return this.send(null);
  }

  override nextMany(batch: Batch): Resumable<Value | undefined> {
    this.frame.routine.hasBatches = true;
    return this.send(null, batch);
  }

  /** What it yields next, or undefined once it has returned (see `returned`). */
  send(value: Value, batch?: Batch): Resumable<Value | undefined> {
    const frame = this.frame;
    if (frame.state !== FrameState.Suspended && !this.mayStart(value)) return undefined;
    if (isPassingOn(frame) && current.depth < current.checkDepth && currentInterpreter().tracer === null)
      return this.sendThrough(value);
    const hasRoom = pushFrame(frame);
    if (frame.state === FrameState.Created) frame.pc++;
    frame.state = FrameState.Running;
    return this.goOn(value, hasRoom, batch);
  }

  private goOn(value: Value, hasRoom: boolean, batch?: Batch): Resumable<Value | undefined> {
    const frame = this.frame;
    frame.delegate = null;
    frame.slots[frame.sp++] = value;
    let result: Value | undefined;
    if (hasRoom && (frame.routine.frameEntries !== null || (frame.routine.heat += CALL_HEAT) >= 0))
      result = runCompiled(frame, batch);
    if (result === undefined) return this.interpretRest(hasRoom);
    popFrame(frame);
    return this.settle(result);
  }

  /** Puts a whole chain of delegating frames on the stack, and takes it off, without running any but the last. @unwinds */
  private sendThrough(value: Value): Resumable<Outcome> {
    const { stack } = running;
    const { depth: base, checkDepth } = current;
    let depth = base;
    let frame = this.frame;
    let last: Frame;
    do {
      frame.state = FrameState.Running;
      frame.depth = ++depth;
      stack.put(frame);
      if (frame.observation !== null) frame.observation.stack = stack;
      last = frame;
      frame = frame.delegate!;
    } while (depth < checkDepth && isPassingOn(frame));
    current.depth = depth;
    const inner = last.slots[last.sp - 2] as BaseGenerator;

    let item: Resumable<Outcome>;
    let thrown: unknown;
    try {
      item = inner.send(value);
    } catch (error) {
      thrown = error;
    }
    for (; depth > base; depth--) {
      frame = stack.frames[depth]!;
      if (item !== undefined) {
        frame.state = FrameState.Suspended;
        popFrame(frame);
        continue;
      }
      try {
        item = (frame.generator as BaseGenerator).afterDelegate(thrown);
        thrown = undefined;
      } catch (error) {
        thrown = error;
      }
    }
    if (thrown !== undefined) throw thrown;
    return item;
  }

  /** For a frame on the stack whose delegate has thrown or else returned: goes on from the SEND before its yield. */
  afterDelegate(thrown: unknown): Resumable<Value | undefined> {
    const frame = this.frame;
    frame.delegate = null;
    frame.pc -= 2;
    if (thrown === undefined) {
      frame.pc = frame.routine.decoded!.words[frame.pc] >> 8;
      return this.goOn(returned.value, true);
    }
    frame.pending = thrown;
    return this.interpretRest(true);
  }

  /** Raises `error` where it is suspended, or passes it on to its delegate. */
  throw(error: PyException, args: readonly Value[] = [error], closesDelegate = true): Resumable<Value | undefined> {
    const delegate = this.delegate;
    if (delegate === undefined) return this.raiseInside(error);
    if (closesDelegate && isError(error, generatorExitType)) {
      return this.whileDelegating(
        () => closeDelegate(delegate),
        () => this.raiseInside(error),
      );
    }
    if (isPlainGenerator(delegate)) {
      return this.whileDelegating(
        () => delegate.throw(error, args, closesDelegate),
        (item) => (item === undefined ? this.finishDelegation() : item),
      );
    }
    const method = wait(findAttr(delegate, "throw"));
    return method === undefined
      ? this.raiseInside(error)
      : this.whileDelegating(
          () => call(method, args),
          (item) => item,
        );
  }

  /** Gives what it returned. */
  close(): Resumable {
    const { frame } = this;
    const word = frame.routine.decoded!.words[frame.pc];
    const isUnprotected = frame.state === FrameState.Suspended && word === UNPROTECTED_YIELD;
    if (frame.state === FrameState.Created || isUnprotected) {
      frame.state = FrameState.Finished;
      if (temporaries.open > 0) releaseStack(frame, 0);
      this.finish();
    }
    if (frame.state === FrameState.Finished) return null;
    try {
      if (wait(this.throw(newError(generatorExitType))) === undefined) return returned.value;
    } catch (error) {
      if (isError(error, generatorExitType)) return null;
      throw error;
    }
    throw runtimeError(`${this.kind} ignored GeneratorExit`);
  }

  /** Drops the frame's variables, unless a traceback or a debugger may want them. */
  finish(): void {
    const frame = this.frame;
    frame.state = FrameState.Finished;
    frame.handled = frame.delegate = null;
    if (temporaries.open > 0) noteEnd(this);
    if (frame.observation === null) frame.slots = frame.routine.decoded!.emptySlots;
  }

  private interpretRest(hasRoom: boolean): Resumable<Value | undefined> {
    let result: Value;
    try {
      result = hasRoom ? wait(interpret(this.frame)) : wait(interpretOnEmptyStack(this.frame));
    } catch (error) {
      this.finish();
      throw error;
    }
    return this.settle(result);
  }

  private settle(result: Value): Value | undefined {
    if (this.frame.state === FrameState.Suspended) return result;
    this.finish();
    returned.value = result;
    return undefined;
  }

  private mayStart(value: Value): boolean {
    const state = this.frame.state;
    if (this.frame.isRunning) throw valueError(`${this.kind} already executing`);
    if (state === FrameState.Created) {
      if (value !== null) throw typeError(`can't send non-None value to a just-started ${this.kind}`);
      return true;
    }
    if (this instanceof PyCoroutine) throw runtimeError("cannot reuse already awaited coroutine");
    returned.value = null;
    return false;
  }

  private raiseInside(error: PyException): Resumable<Value | undefined> {
    const frame = this.frame;
    if (frame.state !== FrameState.Suspended && !this.mayStart(null)) throw error;
    // The exception comes from the yield, whose value is still counted on the stack.
    if (frame.state === FrameState.Suspended) frame.pc--;
    frame.delegate = null;
    chainTo(error, frame.handled);
    frame.state = FrameState.Running;
    frame.pending = error;
    return this.interpretRest(pushFrame(frame));
  }

  /** Runs `action` with this frame on the stack beneath it; what that raises is raised inside. */
  private whileDelegating(
    action: () => Resumable<Outcome>,
    rest: (outcome: Outcome) => Resumable<Outcome>,
  ): Resumable<Outcome> {
    const frame = this.frame;
    pushFrame(frame);
    frame.delegate = null;
    frame.state = FrameState.Running;
    frame.pc--;
    const restore = (): void => {
      popFrame(frame);
      frame.state = FrameState.Suspended;
      frame.pc++;
    };
    let outcome: Outcome;
    try {
      outcome = wait(action());
    } catch (thrown) {
      const error = toPythonError(thrown);
      restore();
      return this.raiseInside(error);
    }
    restore();
    return rest(outcome);
  }

  /** The delegate has returned: go on after the SEND, which is just before the yield. */
  private finishDelegation(): Resumable<Value | undefined> {
    const frame = this.frame;
    frame.pc = frame.routine.decoded!.words[frame.pc - 2] >> 8;
    frame.slots[frame.sp++] = returned.value;
    frame.state = FrameState.Running;
    return this.interpretRest(pushFrame(frame));
  }
}

export class PyGenerator extends BaseGenerator {
  birth: Birth | null = null;

  constructor(readonly frame: Frame) {
    super();
  }
}
export const generatorType = defineType("generator", PyGenerator, { hasWeakref: true });

export class PyCoroutine extends BaseGenerator {
  birth: Birth | null = null;
  /** `cr_origin`. */
  readonly origin: Value = running.stack.originDepth === 0 ? null : describeCallers(running.stack.originDepth);

  constructor(readonly frame: Frame) {
    super();
  }
}

/** The file, line and function of the calls beneath the running one. */
function describeCallers(count: number): Value {
  const callers: Value[] = [];
  for (let depth = current.depth - 1; depth > 0 && callers.length < count; depth--) {
    const { routine, pc } = running.stack.placeAt(depth);
    const { code, decoded } = routine;
    callers.push(newTuple([fromJs(code.filename), code.lineAt(decoded!.offsets[pc]), fromJs(code.name)]));
  }
  return newTuple(callers);
}

export const coroutineType = defineType("coroutine", PyCoroutine, { hasWeakref: true });

export class PyAsyncGenerator extends BaseGenerator {
  birth: Birth | null = null;
  hasCalledHooks = false;
  isClosed = false;
  /** An `asend`, `athrow` or `aclose` is under way. */
  isBusy = false;
  finalizer: Value = null;

  constructor(readonly frame: Frame) {
    super();
  }
}
export const asyncGeneratorType = defineType("async_generator", PyAsyncGenerator, { hasWeakref: true });

/** Tells a `yield` from what an `await` passes through. */
export class AsyncYield extends PyObject {
  constructor(readonly value: Value) {
    super();
  }
}
defineType("async_generator_wrapped_value", AsyncYield);

/** A generator or coroutine, which `yield from` and `await` drive directly. */
export function isPlainGenerator(value: Value): value is BaseGenerator {
  return value instanceof PyGenerator || value instanceof PyCoroutine;
}

function closeDelegate(delegate: Value): Resumable {
  if (isPlainGenerator(delegate)) return delegate.close();
  let method: Value | undefined;
  try {
    method = wait(findAttr(delegate, "close"));
  } catch (error) {
    wait(
      current.interpreter.reportUnraisable(toPythonError(error), "Exception ignored while closing generator", delegate),
    );
  }
  return method === undefined ? null : call(method, []);
}

/** For a frame at its RETURN_GENERATOR. */
export function newGenerator(frame: Frame): PyObject {
  const flags = frame.routine.code.flags;
  frame.state = FrameState.Created;
  let generator: BaseGenerator;
  if (flags & CodeFlag.AsyncGenerator) generator = new PyAsyncGenerator(frame);
  else generator = flags & CodeFlag.Coroutine ? new PyCoroutine(frame) : new PyGenerator(frame);
  const details = frame.fn?.extra;
  if (details?.name !== undefined) generator.name = details.name;
  if (details?.qualname !== undefined) generator.qualname = details.qualname;
  if (flags & CodeFlag.Coroutine || (flags & CodeFlag.Generator && frame.routine.decoded!.hasProtectedYield))
    closeIfAbandoned(generator);
  noteBirth(generator);
  return (frame.generator = generator);
}
