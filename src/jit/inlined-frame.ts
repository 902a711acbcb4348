/**
 * The translation of one routine's body: a callee's, inlined into a unit, or at depth 0 the unit's own. A forward jump becomes a
 * `break` out of a labelled block. A loop is translated with a guess at what its slots hold, and again if it was wrong.
 */
import { Op } from "../bytecode/opcodes.ts";
import type { Routine } from "../vm/routine.ts";
import type { Emitter } from "./emitter.ts";
import { translateInstruction } from "./instructions.ts";
import { fillsBatches, layOut, type Step, variablesOf } from "./layout.ts";
import { type Edge, edgeFrom, merge, moves, variablesFor } from "./merging.ts";
import { commonForm, FLOAT, type Form, hasForm, isStable, mayUnbox, NULL, Operand } from "./operand.ts";
import { type Finish, Reason } from "./unit.ts";

interface Loop {
  readonly head: number;
  readonly label: string;
  readonly backEdges: Edge[];
}

export class InlinedFrame {
  readonly steps: Step[];
  readonly depth: number;
  readonly passesYields: boolean;
  pc: number;
  /** Set while it translates a call whose result needs more work. */
  finish: Finish | null = null;
  /** It runs code that may look at the stack of calls. */
  isOnStack = false;
  /** What to write at some places in the output, if it turns out to be on the stack. */
  ifOnStack: [place: number, code: string][] = [];
  /** For an inlined callee: its returns, and the label that they break out of. */
  returns: Edge[] = [];
  readonly label: string;
  private index = 0;
  private edges: { to: number; edge: Edge }[] = [];
  private readonly loops: Loop[] = [];
  /** For each loop, the slots that change in it. */
  private readonly guesses = new Map<number, Map<number, Form>>();

  constructor(
    private readonly e: Emitter,
    readonly routine: Routine,
    /** Where its variables begin among the slots. */
    readonly base: number,
    readonly caller: InlinedFrame | null,
    entry = 0,
  ) {
    this.passesYields = caller === null && routine.hasBatches && fillsBatches(routine.decoded!);
    this.steps = layOut(routine.decoded!, (this.pc = entry), this.passesYields);
    this.depth = caller === null ? 0 : caller.depth + 1;
    this.label = e.newLabel();
  }

  translate(): void {
    this.e.frame = this;
    this.translateSteps(0, this.steps.length - 1);
    if (this.isOnStack) for (const [place, code] of this.ifOnStack) this.e.out[place] = code;
  }

  /** The next instruction's word, if only the present one leads there. */
  get following(): number {
    const step = this.steps[this.index + 1];
    const isNext = this.steps[this.index].next === this.index + 1 && !step.isTarget;
    return isNext ? this.routine.decoded!.words[step.pc] : Op.CACHE;
  }

  /** For an instruction that has done the work of the following one too. */
  skipFollowing(): void {
    this.index++;
  }

  /** Takes the present instruction's jump. */
  jump(): void {
    this.goTo(this.steps[this.index].target, this.routine.decoded!.words[this.pc] >> 8);
  }

  /** Takes it on a condition, after `prepare` has changed the slots for that path. */
  jumpIf(condition: string, prepare?: () => void): void {
    const { e } = this;
    const { slots, isChecked } = e;
    e.emit(`if(${condition}){`);
    e.slots = slots.slice();
    prepare?.();
    this.jump();
    e.emit("}");
    Object.assign(e, { slots, isChecked, isDead: false });
  }

  private goTo(to: number, pc: number): void {
    const { e, index, steps } = this;
    const loop = this.loops.find(({ head }) => head === to);
    if (loop !== undefined) {
      loop.backEdges.push(edgeFrom(e));
      e.emit(`continue ${loop.label};`);
    } else if (to <= index || steps.some((step, head) => head > index && head < to && step.loopEnd >= to)) {
      const here = this.pc;
      this.pc = pc;
      e.deoptimise(Reason.Planned);
      this.pc = here;
    } else {
      this.edges.push({ to, edge: edgeFrom(e) });
      e.emit(`break ${this.label}_${to};`);
    }
    e.isDead = true;
  }

  private translateSteps(first: number, last: number): void {
    const { e, steps } = this;
    const opening = e.emit("");
    for (this.index = first; this.index <= last; this.index++) {
      const { isTarget, loopEnd, pc } = steps[this.index];
      const isOpenLoop = this.loops.at(-1)?.head === this.index;
      if (isTarget && !isOpenLoop) this.arrive(opening);
      if (e.isDead) continue;
      if (loopEnd >= 0 && !isOpenLoop) {
        this.translateLoop(this.index, loopEnd);
        continue;
      }
      const word = this.routine.decoded!.words[(this.pc = pc)];
      e.begin();
      translateInstruction(e, word & 0xff, word >> 8);
      const step = steps[this.index];
      if (!e.isDead && (step.next !== this.index + 1 || this.index === last)) {
        if (step.next >= 0) steps[step.next].isTarget = true;
        this.goTo(step.next, step.pc + 1);
      }
    }
  }

  /** Closes the block that jumps to the present step break out of. It began with the loop or body around it. */
  private arrive(opening: number): void {
    const { e, index } = this;
    const edges = this.edges.filter(({ to }) => to === index).map(({ edge }) => edge);
    if (edges.length === 0) return;
    this.edges = this.edges.filter(({ to }) => to !== index);
    if (!e.isDead) edges.push(edgeFrom(e));
    e.out[opening] = `${this.label}_${index}:{${e.out[opening]}`;
    e.emit("}");
    merge(e, edges);
  }

  private translateLoop(head: number, last: number): void {
    const { e } = this;
    e.forgetShapes();
    const entry = { slots: e.slots, isChecked: false };
    const guesses = this.guesses.get(head) ?? this.firstGuesses(head, last);
    this.guesses.set(head, guesses);
    const { edges, ifOnStack, returns } = this;
    const [written, exits, inlinedSize] = [e.out.length, e.unit.exits.length, e.inlinedSize];
    for (;;) {
      [e.out.length, e.unit.exits.length, e.inlinedSize] = [written, exits, inlinedSize];
      [this.edges, this.ifOnStack, this.returns] = [edges.slice(), ifOnStack.slice(), returns.slice()];
      e.begin();
      const slots = entry.slots.map((operand, i) => {
        const guess = guesses.get(i);
        if (guess !== undefined) guesses.set(i, widen(guess, operand));
        return guess === undefined ? operand : variablesFor(e, [entry], i, guesses.get(i)!);
      });
      const loop: Loop = { head, label: e.newLabel(), backEdges: [] };
      e.emit(`${moves(e, entry.slots, slots)}${loop.label}:for(;;){`);
      Object.assign(e, { slots: slots.slice(), isChecked: false, isDead: false });
      this.loops.push(loop);
      this.translateSteps(head, last);
      this.loops.pop();
      e.emit("}");
      if (correctGuesses(guesses, slots, loop.backEdges)) continue;
      for (const edge of loop.backEdges) e.out[edge.place] = moves(e, edge.slots, slots);
      this.index = last;
      return;
    }
  }

  private firstGuesses(head: number, last: number): Map<number, Form> {
    const { slots } = this.e;
    const decoded = this.routine.decoded!;
    const changing = [...variablesOf(decoded, this.steps.slice(head, last + 1)).assigned].map((i) => this.base + i);
    const isCounted = (decoded.words[this.steps[head].pc] & 0xff) === Op.FOR_ITER && slots.at(-1) !== NULL;
    if (isCounted) changing.push(slots.length - 1);
    return new Map(changing.map((i) => [i, commonForm([slots[i]])]));
  }
}

function widen(form: Form, operand: Operand): Form {
  const hasFloat = form.hasFloat || !operand.isPlain;
  const isKept = form.shape === operand.shape && form.shape !== null && isStable(form.shape);
  const shape = isKept && (!hasFloat || mayUnbox(operand)) ? form.shape : null;
  return { hasValue: !hasFloat || shape !== FLOAT, hasFloat, shape };
}

/** Widens the guesses to cover what the ends of a loop have. Says if any was wrong. */
function correctGuesses(guesses: Map<number, Form>, head: readonly Operand[], backEdges: readonly Edge[]): boolean {
  let wasWrong = false;
  for (const { slots } of backEdges) {
    head.forEach((expected, i) => {
      const form = widen(guesses.get(i) ?? commonForm([expected]), slots[i]);
      if (hasForm(expected, form) && (guesses.has(i) || slots[i].isHeldLike(expected))) return;
      guesses.set(i, form);
      wasWrong = true;
    });
  }
  return wasWrong;
}
