/** One piece of compiled code: its exits, what it takes for granted, and when it is thrown away. */
import { type Assumption, WeakAssumption } from "../objects/model/assumption.ts";
import type { Value } from "../objects/model/object.ts";
import { interpretedEntry, type Routine } from "../vm/routine.ts";
import { evidenceAt, historyOf } from "./history.ts";
import type { Operand } from "./operand.ts";
import { debugging } from "../objects/model/errors.ts";
import { OPS } from "../bytecode/opcodes.ts";
import type { Resumable } from "../objects/protocol/suspension.ts";

/** What remains to do with a callee's result: the last `count` slots of the caller are its operands. */
export interface Finish {
  readonly count: number;
  readonly run: (result: Value, ...operands: Value[]) => Resumable;
}

/** A call that is open at an exit. Its function is in the slot before `base`. */
export interface OpenCall {
  readonly routine: Routine;
  readonly pc: number;
  readonly base: number;
  readonly finish: Finish | null;
}

export const enum Reason {
  /** A guard failed, unless something was thrown. */
  Guard,
  /** The instruction had never run. */
  Unreached,
  /** The interpreter always does this. */
  Planned,
}

export interface Exit {
  readonly reason: Reason;
  /** Outermost first: all but that are inlined. */
  readonly places: readonly OpenCall[];
  readonly slots: readonly Operand[];
  readonly evidence: number;
  taken: number;
}

/** Stands for the entry of a function, where other units have the pc at which they enter a frame. */
export const FUNCTION_ENTRY = -1;
/** An inlined callee may leave compiled code this often before it is called instead. */
const MOST_INLINED_EXITS = 200;

const SETTLING_MS = 15;
const MOST_HASTY_GENERATIONS = 8;

const REASONS = ["guard", "unreached", "planned"];

function describe({ routine: { code, decoded, feedback }, pc }: OpenCall): string {
  const name = OPS[decoded!.words[pc] & 0xff]?.name ?? "SUBSCRIPT";
  return `${code.name}:${code.lineAt(decoded!.offsets[pc])} ${name} seen ${feedback[pc]}`;
}

export class Unit implements Assumption {
  readonly exits: Exit[] = [];
  /** Compiled code reads it. Each has a class of its own, so that the engine can take the field for a constant. */
  readonly assumptions = new (class {
    hold = true;
  })();
  /** What its code refers to. */
  held: readonly unknown[] = [];
  private readonly kept: Assumption[] = [];
  private isDiscarded = false;
  private readonly birth = performance.now();

  constructor(
    readonly routine: Routine,
    readonly entry: number,
    private readonly threshold: number,
    private readonly onDiscard: () => void,
  ) {}

  invalidate(): void {
    this.assumptions.hold = false;
    this.discard();
  }

  /** What a fact can keep among its dependents without keeping this unit, or all that it holds, alive. */
  weakly(assumption: Assumption): Assumption {
    this.kept.push(assumption);
    return new WeakAssumption(assumption);
  }

  /** Lets go of what it holds, which is no fault of the code's. */
  release(): void {
    if (!this.isDiscarded) historyOf(this.routine).generation--;
    this.invalidate();
  }

  /** Counts an exit, and has the code compiled anew once that is worth it. */
  note(exit: Exit, hasThrown: boolean): void {
    const { places } = exit;
    debugging.jitLog?.(`left (${hasThrown ? "thrown" : REASONS[exit.reason]}) ${places.map(describe).join(" > ")}`);
    if (this.isDiscarded) return;
    if (hasThrown || exit.reason === Reason.Planned) {
      if (places.length === 1 || ++exit.taken < MOST_INLINED_EXITS) return;
      const caller = places[places.length - 2];
      historyOf(caller.routine).neverInlined.add(caller.pc);
    } else {
      const { routine, pc } = places[places.length - 1];
      const { generic, deoptimisedOnce } = historyOf(routine);
      if (++exit.taken >= this.patience()) {
        if (evidenceAt(routine, pc) === exit.evidence) generic.add(pc);
      } else if (exit.taken === 1 && this.hasSettled() && !deoptimisedOnce.has(pc)) deoptimisedOnce.add(pc);
      else return;
    }
    this.discard();
  }

  /** The engine has probably optimised it. It starts again after any new exit, so it had better start on new code. */
  private hasSettled(): boolean {
    return performance.now() > this.birth + SETTLING_MS && historyOf(this.routine).generation < MOST_HASTY_GENERATIONS;
  }

  private patience(): number {
    return Math.ceil(this.threshold / 100) << Math.min(historyOf(this.routine).generation, 12);
  }

  private discard(): void {
    if (this.isDiscarded) return;
    this.isDiscarded = true;
    const { routine } = this;
    const history = historyOf(routine);
    if (this.entry === FUNCTION_ENTRY) {
      routine.entry = interpretedEntry;
      routine.heat = -4 * this.patience();
    } else {
      routine.frameEntries![this.entry] = undefined;
      history.visits.delete(this.entry);
    }
    history.generation++;
    this.onDiscard();
  }
}
