/**
 * Instructions for the backtracking matcher, and how a tree becomes them.
 *
 * Registers hold, in order: where each group starts and ends (group 0 too), the last group to close, and then
 * whatever repeats and assertions need.
 */
import { type CaseFold, CharacterSet } from "./characters.ts";
import type { Node, Sequence } from "./tree.ts";

/** Each is followed by the operands named. */
export const enum Op {
  /** point */
  Literal,
  /** set */
  Set,
  /** set, min, max: as many characters as possible, to be given back one at a time. */
  Greedy,
  /** set, min, max: as few as possible. */
  Lazy,
  /** position */
  Position,
  /** target: goes on, and tries the target if that fails. */
  Fork,
  /** target */
  Jump,
  /** register: notes the position. */
  Note,
  /** group */
  CloseGroup,
  /** register: starts a repeat, whose count is in the register and whose last position is in the next. */
  EnterRepeat,
  /** register, min, max, exit: decides on another round. Round comes next. */
  Repeat,
  RepeatLazily,
  /** register, min */
  Round,
  /** register: notes the height of the stack. */
  Fence,
  /** register: drops the choices made since the Fence. */
  Cut,
  /** register: goes to the position that was noted. */
  Return,
  /** width */
  StepBack,
  /** group, fold */
  Reference,
  /** group, target: jumps unless the group has matched. */
  IfGroup,
  Fail,
  Accept,
}

/** No text is as long as this, and it keeps every operand a small integer. */
const LARGEST_COUNT = 2 ** 30 - 1;

export class Program {
  readonly code: number[] = [];
  readonly sets: CharacterSet[] = [];
  readonly folds: (CaseFold | null)[] = [];
  readonly lastGroupRegister: number;
  registerCount: number;
  /** What the first character of a match must be, if that is known. */
  readonly first: CharacterSet | null;

  constructor(tree: Sequence, groups: number) {
    this.lastGroupRegister = 2 * groups + 2;
    this.registerCount = this.lastGroupRegister + 1;
    this.sequence(tree);
    // A match that has paused goes on from the last of these.
    this.code.push(Op.Accept, Op.Fail);
    this.first = firstCharacter(tree);
  }

  private sequence(sequence: Sequence): void {
    for (const node of sequence) this.node(node);
  }

  /** Adds an instruction whose last operand is a target, and returns where that is to be filled in. */
  private leap(...words: number[]): number {
    return this.code.push(...words, -1) - 1;
  }

  private land(operand: number): void {
    this.code[operand] = this.code.length;
  }

  private node(node: Node): void {
    const { code } = this;
    switch (node.kind) {
      case "literal":
        return void code.push(Op.Literal, node.point);
      case "set":
        return void code.push(Op.Set, this.sets.push(node.set) - 1);
      case "position":
        return void code.push(Op.Position, node.position);
      case "reference":
        return void code.push(Op.Reference, node.index, this.folds.push(node.fold) - 1);
      case "group":
        code.push(Op.Note, 2 * node.index);
        this.sequence(node.body);
        return void code.push(Op.CloseGroup, node.index);
      case "choice": {
        const exits = node.options.slice(0, -1).map((option) => {
          const next = this.leap(Op.Fork);
          this.sequence(option);
          const exit = this.leap(Op.Jump);
          this.land(next);
          return exit;
        });
        this.sequence(node.options.at(-1)!);
        return exits.forEach((exit) => this.land(exit));
      }
      case "condition": {
        const otherwise = this.leap(Op.IfGroup, node.index);
        this.sequence(node.options[0]);
        const exit = this.leap(Op.Jump);
        this.land(otherwise);
        this.sequence(node.options[1]);
        return this.land(exit);
      }
      case "atomic": {
        const fence = this.registerCount++;
        code.push(Op.Fence, fence);
        this.sequence(node.body);
        return void code.push(Op.Cut, fence);
      }
      case "look":
        return this.look(node);
      case "repeat":
        return this.repeat(node);
    }
  }

  private look(node: Node & { kind: "look" }): void {
    const { code } = this;
    const fence = this.registerCount++;
    const origin = this.registerCount++;
    code.push(Op.Fence, fence);
    const otherwise = node.isNegated ? this.leap(Op.Fork) : code.push(Op.Note, origin);
    if (node.behind > 0) code.push(Op.StepBack, Math.min(node.behind, LARGEST_COUNT));
    this.sequence(node.body);
    code.push(Op.Cut, fence);
    if (!node.isNegated) return void code.push(Op.Return, origin);
    code.push(Op.Fail);
    this.land(otherwise);
  }

  private repeat(node: Node & { kind: "repeat" }): void {
    const { code } = this;
    const min = Math.min(node.min, LARGEST_COUNT);
    const max = Math.min(node.max, LARGEST_COUNT) | 0;
    const set = node.body.length === 1 ? singleCharacter(node.body[0]) : null;
    if (set !== null) return void code.push(node.isLazy ? Op.Lazy : Op.Greedy, this.sets.push(set) - 1, min, max);
    const register = this.registerCount;
    this.registerCount += 2;
    const head = code.push(Op.EnterRepeat, register);
    const exit = this.leap(node.isLazy ? Op.RepeatLazily : Op.Repeat, register, min, max);
    code.push(Op.Round, register, min);
    this.sequence(node.body);
    code.push(Op.Jump, head);
    this.land(exit);
  }
}

function singleCharacter(node: Node): CharacterSet | null {
  if (node.kind === "literal") return new CharacterSet((point) => point === node.point, node.point < 256);
  return node.kind === "set" ? node.set : null;
}

function firstCharacter(sequence: Sequence): CharacterSet | null {
  const node = sequence.find(({ kind }) => kind !== "position" && kind !== "look");
  if (node === undefined) return null;
  if (node.kind === "group" || node.kind === "atomic" || (node.kind === "repeat" && node.min > 0)) {
    return firstCharacter(node.body);
  }
  if (node.kind !== "choice") return singleCharacter(node);
  const sets = node.options.map(firstCharacter);
  return sets.includes(null) ? null : new CharacterSet((point) => sets.some((set) => set!.has(point)), false);
}
