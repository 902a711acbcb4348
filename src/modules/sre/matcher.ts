/**
 * The backtracking matcher. It keeps its own stack, of entries of three words:
 *
 *   [address, position, -1]      a choice to go back to
 *   [address, position, bound]   a run of single characters to shorten or lengthen; `address` is the Greedy or Lazy
 *   [-1, register, value]        a register to restore
 */
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { tick } from "../../objects/protocol/ticks.ts";
import { isAsciiWord, isUnicodeWord } from "./characters.ts";
import { Op, type Program } from "./program.ts";
import { Position } from "./tree.ts";

/** Text without surrogates, bytes, or code points. It ends where matching must. */
export type Units = string | Uint8Array | Uint32Array;

export const enum Mode {
  Search,
  Prefix,
  Whole,
}

const RESTORE = -1;
const INITIAL_STACK = 3 * 1024;
const STEPS_BETWEEN_PAUSES = 1 << 14;
/** A pause counts for this many turns of a Python loop. */
const TICKS_A_PAUSE = 1000;
const PAUSED = -2;

/** A stack to reuse. A match takes it away, because a signal handler may match something meanwhile. */
const spare: { stack: Int32Array | null } = { stack: null };

function unitAt(units: Units, index: number): number {
  return typeof units === "string" ? units.charCodeAt(index) : units[index];
}

function isAt(position: Position, units: Units, at: number): boolean {
  const end = units.length;
  switch (position) {
    case Position.Start:
      return at === 0;
    case Position.LineStart:
      return at === 0 || unitAt(units, at - 1) === 10;
    case Position.End:
      return at === end;
    case Position.LineEnd:
      return at === end || unitAt(units, at) === 10;
    case Position.LastLineEnd:
      return at === end || (at === end - 1 && unitAt(units, at) === 10);
    default: {
      const isWord = position >= Position.UnicodeBoundary ? isUnicodeWord : isAsciiWord;
      const isBoundary = (at > 0 && isWord(unitAt(units, at - 1))) !== (at < end && isWord(unitAt(units, at)));
      return isBoundary === (position === Position.Boundary || position === Position.UnicodeBoundary);
    }
  }
}

class Matcher {
  stack = spare.stack ?? new Int32Array(INITIAL_STACK);
  readonly registers: number[] = [];
  private top = 0;
  private steps = 0;

  constructor(
    private readonly program: Program,
    private readonly units: Units,
  ) {
    spare.stack = null;
    for (let i = 0; i < program.registerCount; i++) this.registers.push(-1);
  }

  private push(address: number, a: number, b: number): void {
    let { stack } = this;
    const { top } = this;
    if (top === stack.length) {
      stack = new Int32Array(2 * top);
      stack.set(this.stack);
      this.stack = stack;
    }
    stack[top] = address;
    stack[top + 1] = a;
    stack[top + 2] = b;
    this.top = top + 3;
  }

  private assign(register: number, value: number): void {
    this.push(RESTORE, register, this.registers[register]);
    this.registers[register] = value;
  }

  private cut(height: number): void {
    const { stack, top } = this;
    this.top = height;
    for (let i = height; i < top; i += 3) if (stack[i] === RESTORE) this.push(RESTORE, stack[i + 1], stack[i + 2]);
  }

  private hasMatched(group: number): boolean {
    const { registers } = this;
    return registers[2 * group] >= 0 && registers[2 * group + 1] >= registers[2 * group];
  }

  /** The position after another copy of what a group matched, or -1. */
  private skipCopy(group: number, foldIndex: number, at: number): number {
    const { units, registers } = this;
    const fold = this.program.folds[foldIndex];
    const start = registers[2 * group];
    const width = registers[2 * group + 1] - start;
    if (!this.hasMatched(group) || at + width > units.length) return -1;
    for (let i = 0; i < width; i++) {
      const [a, b] = [unitAt(units, start + i), unitAt(units, at + i)];
      if (a !== b && (fold === null || fold(a) !== fold(b))) return -1;
    }
    return at + width;
  }

  /** Where a match from `at` ends, which must be `earliestEnd` or later; or -1, with the registers as they were; or PAUSED. */
  run(at: number, earliestEnd: number, pc: number): number {
    const { units, registers } = this;
    const { code, sets } = this.program;
    const end = units.length;
    for (;;) {
      // A case that succeeds continues; one that fails breaks.
      switch (code[pc] as Op) {
        case Op.Literal:
          if (at >= end || unitAt(units, at) !== code[pc + 1]) break;
          at++;
          pc += 2;
          continue;
        case Op.Set:
          if (at >= end || !sets[code[pc + 1]].has(unitAt(units, at))) break;
          at++;
          pc += 2;
          continue;
        case Op.Greedy:
        case Op.Lazy: {
          const set = sets[code[pc + 1]];
          const least = at + code[pc + 2];
          const most = Math.min(end, at + code[pc + 3]);
          if (least > end) break;
          const isGreedy = code[pc] === Op.Greedy;
          for (const goal = isGreedy ? most : least; at < goal && set.has(unitAt(units, at));) at++;
          this.steps += at - least + code[pc + 2];
          if (at < least) break;
          const bound = isGreedy ? least : most;
          if (at !== bound) this.push(pc, at, bound);
          pc += 4;
          continue;
        }
        case Op.Position:
          if (!isAt(code[pc + 1], units, at)) break;
          pc += 2;
          continue;
        case Op.Fork:
          this.push(code[pc + 1], at, -1);
          pc += 2;
          continue;
        case Op.Jump:
          pc = code[pc + 1];
          continue;
        case Op.Note:
          this.assign(code[pc + 1], at);
          pc += 2;
          continue;
        case Op.CloseGroup:
          this.assign(2 * code[pc + 1] + 1, at);
          this.assign(this.program.lastGroupRegister, code[pc + 1]);
          pc += 2;
          continue;
        case Op.EnterRepeat:
          this.assign(code[pc + 1], 0);
          this.assign(code[pc + 1] + 1, -1);
          pc += 2;
          continue;
        case Op.Repeat:
        case Op.RepeatLazily: {
          const count = registers[code[pc + 1]];
          const exit = code[pc + 4];
          if (count < code[pc + 2]) pc += 5;
          // An optional round that matched nothing is kept, but is the last.
          else if (count >= code[pc + 3] || registers[code[pc + 1] + 1] === at) pc = exit;
          else {
            const isGreedy = code[pc] === Op.Repeat;
            this.push(isGreedy ? exit : pc + 5, at, -1);
            pc = isGreedy ? pc + 5 : exit;
          }
          continue;
        }
        case Op.Round: {
          const register = code[pc + 1];
          if (registers[register] >= code[pc + 2]) this.assign(register + 1, at);
          this.assign(register, registers[register] + 1);
          pc += 3;
          continue;
        }
        case Op.Fence:
          this.assign(code[pc + 1], this.top + 3);
          pc += 2;
          continue;
        case Op.Cut:
          this.cut(registers[code[pc + 1]]);
          pc += 2;
          continue;
        case Op.Return:
          at = registers[code[pc + 1]];
          pc += 2;
          continue;
        case Op.StepBack:
          if ((at -= code[pc + 1]) < 0) break;
          pc += 2;
          continue;
        case Op.Reference:
          if ((at = this.skipCopy(code[pc + 1], code[pc + 2], at)) < 0) break;
          pc += 3;
          continue;
        case Op.IfGroup:
          pc = this.hasMatched(code[pc + 1]) ? pc + 3 : code[pc + 2];
          continue;
        case Op.Fail:
          break;
        case Op.Accept:
          if (at >= earliestEnd) return at;
      }

      if (++this.steps > STEPS_BETWEEN_PAUSES) {
        this.steps = 0;
        return PAUSED;
      }
      for (const { stack } = this; ;) {
        if (this.top === 0) return -1;
        const entry = (this.top -= 3);
        const bound = stack[entry + 2];
        pc = stack[entry];
        at = stack[entry + 1];
        if (pc === RESTORE) {
          registers[at] = bound;
          continue;
        }
        if (bound < 0) break;
        if (code[pc] === Op.Greedy) {
          at--;
          if (code[pc + 4] === Op.Literal) while (at > bound && unitAt(units, at) !== code[pc + 5]) at--;
        } else if (!sets[code[pc + 1]].has(unitAt(units, at++))) continue;
        if (at !== bound) this.push(pc, at, bound);
        pc += 4;
        break;
      }
    }
  }
}

/** The registers after a match, or null. With `mustAdvance`, an empty match at `from` does not count. */
export function runMatcher(
  program: Program,
  units: Units,
  from: number,
  mode: Mode,
  mustAdvance: boolean,
): Resumable<number[] | null> {
  const matcher = new Matcher(program, units);
  const { first, code } = program;
  const earliestEnd = Math.max(mode === Mode.Whole ? units.length : 0, mustAdvance ? from + 1 : 0);
  const isAnchored = mode !== Mode.Search || (code[0] === Op.Position && code[1] === Position.Start);
  let found: number[] | null = null;
  for (let start = from, last = isAnchored ? from : units.length; start <= last && found === null; start++) {
    if (first !== null && (start === units.length || !first.has(unitAt(units, start)))) continue;
    let end = matcher.run(start, earliestEnd, 0);
    while (end === PAUSED) {
      wait(tick(TICKS_A_PAUSE));
      end = matcher.run(start, earliestEnd, code.length - 1);
    }
    if (end < 0) continue;
    found = matcher.registers;
    found[0] = start;
    found[1] = end;
  }
  if (matcher.stack.length === INITIAL_STACK) spare.stack = matcher.stack;
  return found;
}
