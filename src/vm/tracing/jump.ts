/**
 * Setting `f_lineno`. A jump is safe if the stack, once some of it is dropped, holds what the target expects.
 * So each instruction's stack is described by a string, with one letter for the kind of each entry.
 */
import { Op } from "../../bytecode/opcodes.ts";
import { type PyException, runtimeWarningType, valueError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { type Decoded, effectOf, fallsThrough, isJump } from "../decode.ts";
import type { Frame } from "../frame.ts";
import { BRANCH_EVENTS, Events } from "./events.ts";
import { currentTracer } from "./tracer.ts";

const enum Entry {
  Object = "o",
  Null = "n",
  Iterator = "i",
  /** The exception that was being handled before an `except` block began. */
  Exception = "e",
  /** Where a re-raised exception came from. */
  Location = "l",
}

function stackAfter(stack: string, op: number, arg: number): string {
  const depth = stack.length + effectOf(op, arg);
  const replacing = (top: string): string => stack.slice(0, depth - top.length) + top;
  switch (op) {
    case Op.GET_ITER:
      return replacing(Entry.Iterator + Entry.Iterator);
    case Op.GET_AITER:
      return replacing(Entry.Iterator);
    case Op.PUSH_NULL:
      return replacing(Entry.Null);
    case Op.LOAD_GLOBAL:
    case Op.LOAD_ATTR:
      return replacing(arg & 1 ? Entry.Object + Entry.Null : Entry.Object);
    case Op.PUSH_EXC_INFO:
      return replacing(Entry.Exception + Entry.Exception);
    case Op.COPY:
      return stack + stack.at(-arg)!;
    case Op.SWAP:
      return replacing(stack.at(-1)! + stack.slice(1 - arg, -1) + stack.at(-arg)!);
    case Op.CALL:
    case Op.CALL_KW:
    case Op.CALL_FUNCTION_EX:
    case Op.END_SEND:
      return replacing(Entry.Object);
    default:
      return stack.slice(0, depth).padEnd(depth, Entry.Object);
  }
}

/** The stack before each instruction; undefined where nothing leads. */
function describeStacks(decoded: Decoded): (string | undefined)[] {
  const stacks: (string | undefined)[] = [];
  const pending: [number, string][] = [[0, ""]];
  for (let next; (next = pending.shift());) {
    for (let [pc, stack] = next; stacks[pc] === undefined && pc < decoded.words.length; pc++) {
      stacks[pc] = stack;
      const handler = decoded.handlerAt(pc);
      if (handler !== undefined && stack.length >= handler.depth) {
        const kept = stack.slice(0, handler.depth) + (handler.lasti ? Entry.Location : "");
        pending.push([handler.target, kept + Entry.Exception]);
      }
      const op = decoded.words[pc] & 0xff;
      const arg = decoded.words[pc] >> 8;
      const after = stackAfter(stack, op, arg);
      if (isJump(op)) pending.push([arg, op === Op.FOR_ITER ? stack : after]);
      if (!fallsThrough(op)) break;
      stack = after;
    }
  }
  return stacks;
}

function serves(held: string, expected: string): boolean {
  return [...expected].every(
    (kind, i) =>
      i < held.length && (held[i] === kind || kind === Entry.Null || (kind === Entry.Object && held[i] !== Entry.Null)),
  );
}

function explainRefusal(expected: string | undefined): string {
  if (expected === undefined) return "code may be unreachable.";
  if (expected.endsWith(Entry.Exception)) return "can't jump into an 'except' block as there's no exception";
  if (expected.endsWith(Entry.Location)) return "can't jump into a re-raising block as there's no location";
  return expected.endsWith(Entry.Iterator) ? "can't jump into the body of a for loop" : "incompatible stacks";
}

/** The compiler leaves out the check for a variable that every path binds, and a jump makes new paths. */
function bindAllVariables({ slots, routine }: Frame): Resumable<void> {
  const unbound = routine.code.localsPlusNames.map((_, index) => index).filter((index) => slots[index] === undefined);
  if (unbound.length === 0) return;
  wait(
    current.interpreter.warn(
      runtimeWarningType,
      `assigning None to ${unbound.length} unbound local${unbound.length === 1 ? "" : "s"}`,
      0,
    ),
  );
  for (const index of unbound) slots[index] = null;
}

export function jumpToLine(frame: Frame, wanted: Value): Resumable<void> {
  if (typeof wanted !== "number" && typeof wanted !== "bigint") throw valueError("lineno must be an integer");
  const { event, stepper } = currentTracer().thread();
  if (event === 0 || stepper?.frame !== frame) throw valueError("f_lineno can only be set in a trace function");
  if (event === Events.PY_START) throw valueError("can't jump from the 'call' trace event of a new frame");
  if (!(event & (Events.LINE | Events.JUMP | BRANCH_EVENTS | Events.PY_RESUME | Events.PY_YIELD)))
    throw valueError("can only jump from a 'line' trace event");
  if (wanted > 0x7fffffff || wanted < -0x80000000) throw valueError("lineno out of range");
  const { code, decoded } = frame.routine;
  if (wanted < code.firstLineNumber) throw valueError(`line ${wanted} comes before the current code block`);

  // The instructions at which the line changes, for the first line from the wanted one on that has any.
  const { lines } = stepper.outline;
  const starts: number[] = [];
  for (let pc = 0, last = -1; pc < lines.length; pc++) {
    if (lines[pc] < 0 || lines[pc] === last) continue;
    last = lines[pc];
    if (last >= wanted) starts.push(pc);
  }
  if (starts.length === 0) throw valueError(`line ${wanted} comes after the current code block`);
  const line = starts.reduce((least, pc) => Math.min(least, lines[pc]), Infinity);
  const candidates = starts.filter((pc) => lines[pc] === line);

  const stacks = describeStacks(decoded!);
  const held = stacks[frame.pc]!.slice(0, frame.sp - decoded!.localCount);
  const [target] = candidates
    .filter((pc) => stacks[pc] !== undefined && serves(held, stacks[pc]))
    .sort((a, b) => stacks[b]!.length - stacks[a]!.length);
  if (target === undefined) throw valueError(explainRefusal(stacks[candidates.at(-1)!]));

  wait(bindAllVariables(frame));
  for (let depth = held.length - 1; depth >= stacks[target]!.length; depth--) {
    if (held[depth] === Entry.Exception) frame.handled = frame.slots[decoded!.localCount + depth] as PyException | null;
  }
  frame.sp = decoded!.localCount + stacks[target]!.length;
  frame.pc = target;
  stepper.hasJumped = true;
}
