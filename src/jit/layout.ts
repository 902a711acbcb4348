/**
 * The order in which instructions are written out, so that each jump goes forward or to the head of a loop around it.
 * Code that is entered in the middle of loops first finishes the turn of each, innermost first, in a copy.
 * Exception handlers, and what follows a yield (unless it may go into a batch), are not reached.
 */
import { Op } from "../bytecode/opcodes.ts";
import { type Decoded, fallsThrough, isJump } from "../vm/decode.ts";

export interface Step {
  readonly pc: number;
  /** The steps that it falls and jumps to, or -1. A jump without one is left to the interpreter. */
  next: number;
  target: number;
  isTarget: boolean;
  /** For the head of a loop, its last step; else -1. */
  loopEnd: number;
}

/** A generator with one plain `yield` can fill a batch, and so goes on after it. */
export function fillsBatches({ words }: Decoded): boolean {
  const yields = words.filter((word) => (word & 0xff) === Op.YIELD_VALUE);
  return yields.length === 1 && yields[0] === Op.YIELD_VALUE;
}

function goesOn(op: number, passesYields: boolean): boolean {
  return (passesYields || op !== Op.YIELD_VALUE) && op !== Op.RETURN_GENERATOR && op !== Op.CACHE && fallsThrough(op);
}

/** Which instructions can be reached, and the backward jumps among them as [source, target]. */
function explore(words: Int32Array, entry: number, passesYields: boolean): [Uint8Array, [number, number][]] {
  const isReached = new Uint8Array(words.length);
  const backward: [number, number][] = [];
  for (let pending = [entry], pc; (pc = pending.pop()) !== undefined;) {
    for (; isReached[pc] === 0; pc++) {
      isReached[pc] = 1;
      const op = words[pc] & 0xff;
      if (isJump(op)) pending.push(words[pc] >> 8);
      if (isJump(op) && words[pc] >> 8 <= pc) backward.push([pc, words[pc] >> 8]);
      if (!goesOn(op, passesYields)) break;
    }
  }
  return [isReached, backward.sort((a, b) => a[1] - b[1])];
}

/** The stretches of code to write out, as [first, last]. */
function stretches(entry: number, backward: [number, number][], length: number): [number, number][] {
  const found: [number, number][] = [];
  for (let start = entry, end = entry; ;) {
    const around = backward.findLast(([source, target]) => target < start && source >= start);
    if (around === undefined) return [...found, [start, length - 1]];
    for (const [source, target] of backward)
      if (target === around[1] || (target >= start && target <= end)) end = Math.max(end, source);
    found.push([start, end]);
    start = around[1];
  }
}

export function layOut({ words }: Decoded, entry: number, passesYields: boolean): Step[] {
  const [isReached, backward] = explore(words, entry, passesYields);
  const steps: Step[] = [];
  /** For each step, where its stretch begins. */
  const starts: number[] = [];
  const copies = new Map<number, number[]>();
  for (const [first, last] of stretches(entry, backward, words.length)) {
    for (let pc = first, start = steps.length; pc <= last; pc++) {
      if (isReached[pc] === 0) continue;
      copies.set(pc, [...(copies.get(pc) ?? []), steps.length]);
      starts.push(start);
      steps.push({ pc, next: -1, target: -1, isTarget: false, loopEnd: -1 });
    }
  }

  const isLive = new Uint8Array(steps.length).fill(1, 0, 1);
  const follow = (from: number, pc: number): number => {
    const to = copies.get(pc)?.find((index) => index >= starts[from]) ?? -1;
    // A jump into the middle of a loop cannot be written.
    if (to < 0 || (to <= from && isLive[to] === 0)) return -1;
    isLive[to] = 1;
    if (to <= from) steps[to].loopEnd = from;
    return to;
  };
  steps.forEach((step, index) => {
    if (isLive[index] === 0) return;
    const word = words[step.pc];
    if (goesOn(word & 0xff, passesYields)) step.next = follow(index, step.pc + 1);
    if (isJump(word & 0xff)) step.target = follow(index, word >> 8);
    if (step.target >= 0) steps[step.target].isTarget = true;
    if (step.next > index + 1) steps[step.next].isTarget = true;
  });
  for (let head = steps.length - 1; head >= 0; head--) {
    for (let inner = head + 1; inner <= steps[head].loopEnd; inner++)
      steps[head].loopEnd = Math.max(steps[head].loopEnd, steps[inner].loopEnd);
  }
  return steps;
}

/** The variables that some steps assign, and those that they use in any way. */
export function variablesOf(decoded: Decoded, steps: readonly Step[]): { assigned: Set<number>; used: Set<number> } {
  const assigned = new Set<number>();
  const used = new Set<number>();
  for (const { pc } of steps) {
    const arg = decoded.words[pc] >> 8;
    switch (decoded.words[pc] & 0xff) {
      case Op.STORE_FAST:
      case Op.DELETE_FAST:
      case Op.LOAD_FAST_AND_CLEAR:
      case Op.MAKE_CELL:
        assigned.add(arg);
        break;
      case Op.STORE_FAST_STORE_FAST:
        assigned.add(arg >> 4).add(arg & 15);
        break;
      case Op.STORE_FAST_LOAD_FAST:
        assigned.add(arg >> 4);
        used.add(arg & 15);
        break;
      case Op.LOAD_FAST_LOAD_FAST:
        used.add(arg >> 4).add(arg & 15);
        break;
      case Op.LOAD_FAST:
      case Op.LOAD_FAST_CHECK:
      case Op.LOAD_DEREF:
      case Op.STORE_DEREF:
        used.add(arg);
        break;
    }
  }
  for (const index of assigned) used.add(index);
  return { assigned, used };
}
