/**
 * A thread's Python calls, by depth. An interpreted call has a Frame. A call of compiled code has none: it only notes
 * in `callSites` which instruction it is at, and gets a shadow frame if somebody asks.
 */
import { type PyException, recursionError } from "../objects/model/errors.ts";
import type { PyObject } from "../objects/model/object.ts";
import { current } from "../objects/model/state.ts";
import { isStackNearlyFull, startStackSegment } from "../objects/protocol/suspension.ts";
import { Frame, FrameState, Observation } from "./frame.ts";
import { currentInterpreter } from "./interpreter.ts";
import type { Place } from "./places.ts";

/** More compiled calls than this cannot be open at once, since they are all on the JavaScript stack. */
export const CALL_SITE_MASK = 0x7fff;
/** Indexed by depth; `Interpreter.places` tells what a number stands for. */
export const callSites = new Int32Array(CALL_SITE_MASK + 1);

export class CallStack {
  /** Index 0 is unused. */
  readonly frames: (Frame | undefined)[] = [undefined];
  /** How many callers a new coroutine records in `cr_origin`. */
  originDepth = 0;
  /** The containers whose `repr` the thread is in. */
  readonly beingShown = new Set<PyObject>();
  // The rest is the part of `current` that belongs to the thread, while another runs.
  savedDepth = 0;
  savedBarriers = 0;
  savedObservedDepth = 0;
  savedSites: Int32Array | null = null;

  get depth(): number {
    return this === running.stack ? current.depth : this.savedDepth;
  }

  /** The frame at a depth, for Python code to hold. */
  frameAt(depth: number): Frame | null {
    if (depth < 1) return null;
    let frame = this.frames[depth];
    if (frame === undefined || frame.state === FrameState.Shadow) {
      const { routine, pc } = this.placeAt(depth);
      if (frame === undefined) {
        frame = new Frame(routine, null, routine.newSlots());
        frame.state = FrameState.Shadow;
        frame.depth = depth;
        this.put(frame);
        if (this === running.stack) current.observedDepth = Math.max(current.observedDepth, depth);
        else this.savedObservedDepth = Math.max(this.savedObservedDepth, depth);
      }
      frame.pc = pc;
    }
    const observation = (frame.observation ??= new Observation());
    observation.stack = this;
    return frame;
  }

  /** Where the call at a depth is, without making it a frame. */
  placeAt(depth: number): Place {
    const frame = this.frames[depth];
    if (frame !== undefined && frame.state !== FrameState.Shadow) return frame;
    const sites = this === running.stack ? callSites : this.savedSites!;
    return currentInterpreter().places.at(sites[depth & CALL_SITE_MASK]);
  }

  isCompiledAt(depth: number): boolean {
    return depth > 0 && (this.frames[depth]?.state ?? FrameState.Shadow) === FrameState.Shadow;
  }

  handledException(): PyException | null {
    for (let depth = Math.min(this.depth, this.frames.length - 1); depth > 0; depth--) {
      const handled = this.frames[depth]?.handled;
      if (handled) return handled;
    }
    return null;
  }

  /** Popping a value leaves it in its slot. This clears those of frames that are waiting for a call. */
  dropPoppedValues(): void {
    for (const frame of this.frames) {
      if (frame?.state !== FrameState.Running) continue;
      const decoded = frame.routine.decoded!;
      frame.slots.fill(undefined, decoded.localCount + decoded.depths()[frame.pc]);
    }
  }

  put(frame: Frame): void {
    const frames = this.frames;
    while (frames.length < frame.depth) frames.push(undefined);
    frames[frame.depth] = frame;
  }
}

export const running = { stack: new CallStack() };

/** Makes another thread's stack the running one, and returns the one that was. */
export function switchStack(next: CallStack): CallStack {
  const previous = running.stack;
  if (next === previous) return previous;
  previous.savedDepth = current.depth;
  previous.savedBarriers = current.barriers;
  previous.savedObservedDepth = current.observedDepth;
  // A thread that was set aside has only real frames, but one that runs another from within a native may not.
  previous.savedSites = hasCompiledCalls(previous) ? callSites.slice(0, current.depth + 1) : null;
  running.stack = next;
  current.depth = next.savedDepth;
  current.barriers = next.savedBarriers;
  current.observedDepth = next.savedObservedDepth;
  current.recursionLimit = current.interpreter.recursionLimit;
  if (next.savedSites !== null) callSites.set(next.savedSites);
  startStackSegment();
  return previous;
}

function hasCompiledCalls(stack: CallStack): boolean {
  for (let depth = stack.depth; depth > 0; depth--) if (stack.isCompiledAt(depth)) return true;
  return false;
}

/** The frame of the running function, or of one `levels` further out. */
export function currentFrame(levels = 0): Frame | null {
  return running.stack.frameAt(current.depth - levels);
}

export function callerOf(frame: Frame): Frame | null {
  const observation = frame.observation;
  if (observation?.stack) return observation.stack.frameAt(frame.depth - 1);
  return observation?.back ?? null;
}

/** Returns false if the JavaScript stack should be emptied before the frame runs. */
export function pushFrame(frame: Frame): boolean {
  const depth = current.depth + 1;
  const hasRoom = depth <= current.checkDepth;
  if (!hasRoom && (depth > current.recursionLimit || isStackNearlyFull()))
    throw recursionError("maximum recursion depth exceeded");
  current.depth = frame.depth = depth;
  running.stack.put(frame);
  if (frame.observation !== null) frame.observation.stack = running.stack;
  return hasRoom;
}

export function popFrame(frame: Frame): void {
  const { depth, observation } = frame;
  running.stack.frames[depth] = undefined;
  current.depth = depth - 1;
  if (observation !== null) {
    observation.stack = null;
    if (frame.generator === null) observation.back = running.stack.frameAt(depth - 1);
  }
}
