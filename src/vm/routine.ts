/** A code object made ready to run with one pair of globals and builtins: its caches, feedback and compiled forms. */
import { CodeFlag } from "../bytecode/code-unit.ts";
import type { PyCode } from "../objects/code/code.ts";
import { type DictCell, PyDict } from "../objects/dict/dict.ts";
import type { Value } from "../objects/model/object.ts";
import { current, perInterpreter } from "../objects/model/state.ts";
import { type Batch, PyModule } from "../objects/model/values.ts";
import { Decoded } from "./decode.ts";
import { execute } from "./dispatch.ts";
import type { Site } from "./feedback.ts";
import { Frame } from "./frame.ts";
import type { PyFunction } from "./function.ts";
import { currentInterpreter } from "./interpreter.ts";
import { running } from "./stack.ts";
import { type ItemKind } from "../objects/buffer/array.ts";
import type { Resumable } from "../objects/protocol/suspension.ts";

/** Runs a function, given a value for each of its parameters. */
export type Entry = (fn: PyFunction, ...parameters: Value[]) => Resumable;

/**
 * Runs a frame that is on the stack from its pc, and gives what it returns or yields.
 * Gives undefined when the interpreter must go on with it, `frame.pending` first.
 */
export type FrameEntry = (frame: Frame, batch?: Batch) => Value | undefined;

/** The JIT, as the VM sees it. */
export interface Compiler {
  /** How much heat a routine gathers before it is compiled. */
  readonly threshold: number;
  /** Sets `routine.entry`, or lowers the routine's heat so as not to be asked again soon. */
  compileEntry(routine: Routine): void;
  /** Likewise `routine.frameEntries`, for a frame at the head of a loop or after a yield. */
  compileFrameEntry(frame: Frame): void;
  /** Stops using all compiled code. */
  discardAll(): void;
  /** Stops using the code that holds anything else. Says whether any has been discarded since the last time. */
  discardUnless(mayHold: (held: unknown) => boolean): boolean;
}

/** A call counts for this many turns of a loop. */
export const CALL_HEAT = 3;
/** A heat that never reaches a threshold in practice, and stays a small integer. */
export const COLD = -(2 ** 30);
/** Below this, feedback is not worth gathering. */
export const NEVER_HOT = -(2 ** 24);

const NO_FEEDBACK = new Int32Array(0);

export const interpretedEntry: Entry = (fn, ...parameters) => {
  const slots = fn.routine.newSlots();
  for (let i = 0; i < parameters.length; i++) slots[i] = parameters[i];
  return fn.routine.start(fn, slots);
};

export class Routine {
  /** All parameters, `*args` and `**kwargs` included. */
  readonly parameterCount: number;
  /** How many positional arguments fill all its parameters as they are, or -1. */
  readonly arity: number;
  entry: Entry = interpretedEntry;
  /** By the pc at which they take over. */
  frameEntries: (FrameEntry | undefined)[] | null = null;
  /** Rises with use; it is compiled at zero. */
  heat = COLD;
  decoded: Decoded | null = null;
  /** For each instruction: a cache, and the kinds of operand seen (feedback.ts). */
  sites: Site[] = [];
  feedback = NO_FEEDBACK;
  /** Its generators have been asked for their items in batches. */
  hasBatches = false;
  /** For subscripts of bytes, bytearrays and arrays: how the items were packed. */
  itemKinds: Map<number, ItemKind> | null = null;
  /** The JIT's own record. */
  history: object | null = null;
  /** Its variables have been asked for from where compiled code could not have given them up. */
  isInspected = false;
  private nameCell: DictCell | null = null;

  constructor(
    readonly code: PyCode,
    readonly globals: PyDict,
    readonly builtins: Value,
    /** Given if the code has run with other globals, as in a loop of `eval(code, {"x": x})`. */
    private readonly inherited: Decoded | null = null,
  ) {
    const { argCount, kwOnlyArgCount, flags } = code;
    this.parameterCount =
      argCount + kwOnlyArgCount + (flags & CodeFlag.VarArgs ? 1 : 0) + (flags & CodeFlag.VarKeywords ? 1 : 0);
    this.arity = this.parameterCount === argCount ? argCount : -1;
  }

  /** `builtins` defaults to what the globals name. */
  static of(code: PyCode, globals: PyDict, builtins: Value = builtinsOf(globals)): Routine {
    const last = code.routine as Routine | null;
    if (last !== null && last.globals === globals && last.builtins === builtins) return last;
    return (code.routine = new Routine(code, globals, builtins, last?.decoded ?? null));
  }

  /** The `__module__` of a function defined now. */
  get moduleName(): Value {
    return (this.nameCell ??= this.globals.cell("__name__")).value ?? null;
  }

  prepare(): Decoded {
    if (this.decoded !== null) return this.decoded;
    const decoded = this.inherited ?? new Decoded(this.code);
    this.sites = new Array<Site>(decoded.words.length).fill(undefined);
    this.feedback = new Int32Array(decoded.words.length);
    const { jit } = currentInterpreter().options;
    if (jit !== null) this.heat = -jit.threshold;
    // Such a loop would pay more for the weak reference than for running an expression.
    if (this.inherited === null || this.code.flags & CodeFlag.Optimized) remember(this);
    return (this.decoded = decoded);
  }

  newSlots(): (Value | undefined)[] {
    return (this.decoded ?? this.prepare()).emptySlots.slice();
  }

  /** Runs a function whose parameters are the first of `slots`. */
  start(fn: PyFunction, slots: (Value | undefined)[]): Resumable {
    if (this.entry === interpretedEntry) {
      if ((this.heat += CALL_HEAT) >= 0) currentInterpreter().jit?.compileEntry(this);
      if (this.entry === interpretedEntry) return execute(new Frame(this, fn, slots));
    }
    return this.enter(fn, slots as Value[], 0);
  }

  /** Calls `entry` with the parameters that start at `values[at]`. */
  enter(fn: PyFunction, values: readonly Value[], at: number): Resumable {
    switch (this.parameterCount) {
      case 0:
        return this.entry(fn);
      case 1:
        return this.entry(fn, values[at]);
      case 2:
        return this.entry(fn, values[at], values[at + 1]);
      case 3:
        return this.entry(fn, values[at], values[at + 1], values[at + 2]);
      case 4:
        return this.entry(fn, values[at], values[at + 1], values[at + 2], values[at + 3]);
      default:
        return this.entry(fn, ...values.slice(at, at + this.parameterCount));
    }
  }
}

export function builtinsOf(globals: PyDict): Value {
  const builtins = globals.get("__builtins__");
  if (builtins === undefined)
    return current.depth > 0 ? running.stack.placeAt(current.depth).routine.builtins : current.interpreter.builtins;
  return builtins instanceof PyModule ? builtins.dict : builtins;
}

const prepared = perInterpreter(() => ({ routines: [] as WeakRef<Routine>[], pruneAt: 4096 }));

function remember(routine: Routine): void {
  const state = prepared();
  if (state.routines.push(new WeakRef(routine)) < state.pruneAt) return;
  state.routines = state.routines.filter((link) => link.deref() !== undefined);
  state.pruneAt = Math.max(4096, state.routines.length * 2);
}

export function preparedRoutines(): Routine[] {
  return prepared().routines.flatMap((link) => link.deref() ?? []);
}
