/**
 * Who is watching the program run. While anybody is, the interpreter has a `tracer` and no JIT, and `interpret` hands
 * each frame that has events due to the stepper. Other frames, and the callbacks themselves, run as they always do.
 */
import type { PyCode } from "../../objects/code/code.ts";
import type { Value } from "../../objects/model/object.ts";
import { perInterpreter } from "../../objects/model/state.ts";
import { type Resumable, setAside, wait } from "../../objects/protocol/suspension.ts";
import { VmOp } from "../decode.ts";
import type { Frame } from "../frame.ts";
import { currentInterpreter } from "../interpreter.ts";
import { type CallStack, popFrame, running } from "../stack.ts";
import { currentScheduler } from "../threads/scheduler.ts";
import { ENTRY_EVENTS, Events, EXIT_EVENTS } from "./events.ts";
import { Stepper } from "./stepper.ts";

export const TOOL_COUNT = 6;

const TRACE_EVENTS = ENTRY_EVENTS | EXIT_EVENTS | Events.LINE | Events.JUMP | Events.RAISE | Events.STOP_ITERATION;
export const PROFILE_EVENTS = ENTRY_EVENTS | EXIT_EVENTS | Events.CALL;

/** A user of `sys.monitoring`. */
export class Tool {
  name: Value = null;
  events = 0;
  localEvents = new WeakMap<PyCode, number>();
  /** How many code objects have local events. */
  localCount = 0;
  readonly callbacks = new Map<number, Value>();
  /** A native tool hears of its events here, in place of callbacks. */
  listener: ((event: number, code: PyCode, args: Value[]) => Resumable<Value | void>) | null = null;
  /** The events that a callback has turned off, by pc; at -1, for the whole code object. */
  disabled = new WeakMap<PyCode, Map<number, number>>();

  eventsFor(code: PyCode): number {
    return this.localCount === 0 ? this.events : this.events | (this.localEvents.get(code) ?? 0);
  }
}

export class ThreadTracing {
  traceFunction: Value = null;
  profileFunction: Value = null;
  /** The event whose callback is running, or 0. Callbacks are not themselves traced. */
  event = 0;
  /** The stepper of the frame that the event is about. */
  stepper: Stepper | null = null;
  /** The exception that last left a frame. */
  escaped: Value = null;
}

export class Tracer {
  readonly tools = Array.from({ length: TOOL_COUNT }, () => new Tool());
  /** Changes whenever the events that are wanted do. */
  version = 0;
  private hasActiveTools = false;
  /** A C extension's hook (PEP 523), and the frames that it has been given or that were running before it. */
  private evaluator: ((frame: Frame) => Value) | null = null;
  private readonly evaluated = new WeakSet<Frame>();
  private readonly threads = new WeakMap<CallStack, ThreadTracing>();

  thread(stack = running.stack): ThreadTracing {
    let thread = this.threads.get(stack);
    if (thread === undefined) this.threads.set(stack, (thread = new ThreadTracing()));
    return thread;
  }

  /** What anybody wants to hear of a frame of this thread. */
  eventsFor(frame: Frame, thread: ThreadTracing): number {
    if (thread.event !== 0) return 0;
    let events = thread.profileFunction === null ? 0 : PROFILE_EVENTS;
    if (thread.traceFunction !== null)
      events |= frame.observation?.tracesOpcodes ? TRACE_EVENTS | Events.INSTRUCTION : TRACE_EVENTS;
    if (this.hasActiveTools) for (const tool of this.tools) events |= tool.eventsFor(frame.routine.code);
    return events;
  }

  watches(frame: Frame): boolean {
    return (this.evaluator !== null && !this.evaluated.has(frame)) || this.eventsFor(frame, this.thread()) !== 0;
  }

  /** `interpret`, for a frame that it `watches`. */
  interpret(frame: Frame): Resumable {
    if (this.evaluator === null || this.evaluated.has(frame)) return new Stepper(this, this.thread(), frame).run();
    this.evaluated.add(frame);
    try {
      return this.evaluator(frame);
    } finally {
      this.evaluated.delete(frame);
      // The hook need not have run it.
      if (running.stack.frames[frame.depth] === frame) popFrame(frame);
    }
  }

  setEvaluator(evaluator: Tracer["evaluator"]): Resumable<null> {
    this.evaluator = evaluator;
    for (const stack of [running.stack, ...currentScheduler().threads.map((thread) => thread.stack)])
      for (let depth = stack.depth; depth > 0; depth--) this.evaluated.add(stack.frameAt(depth)!);
    return this.changed();
  }

  /** Call after changing what is wanted. Resumable: compiled calls are set aside, to go on in the interpreter. */
  changed(): Resumable<null> {
    const interpreter = currentInterpreter();
    const stacks = new Set([running.stack, ...currentScheduler().threads.map((thread) => thread.stack)]);
    const wasActive = interpreter.tracer !== null;
    this.version++;
    this.hasActiveTools = this.tools.some((tool) => tool.events !== 0 || tool.localCount > 0);
    const isActive =
      this.hasActiveTools ||
      this.evaluator !== null ||
      [...stacks].some((stack) => (this.thread(stack).traceFunction ?? this.thread(stack).profileFunction) !== null);
    interpreter.tracer = isActive ? this : null;
    interpreter.jit = isActive ? null : interpreter.options.jit;
    if (!isActive) return null;
    for (const stack of stacks) pauseLoops(stack);
    if (wasActive || interpreter.options.jit === null) return null;
    interpreter.options.jit.discardAll();
    wait(setAside());
    return null;
  }
}

export const currentTracer = perInterpreter(() => new Tracer());

/**
 * Brings the dispatch loops that are under way back to `interpret`, at no cost to those that nobody traces:
 * the instructions that they hold become pauses, and everybody else gets a true copy.
 */
function pauseLoops(stack: CallStack): void {
  for (const decoded of new Set(stack.frames.map((frame) => frame?.routine.decoded))) {
    if (!decoded) continue;
    const held = decoded.words;
    decoded.words = held.slice();
    held.fill(VmOp.PAUSE);
  }
}
