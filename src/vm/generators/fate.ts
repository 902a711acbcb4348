/**
 * Reading from bytecode what becomes of a value that an instruction has just made, such as the generator here:
 *
 *     for number, row in enumerate(rows()): ...
 *
 * The value is followed along the stack, and through built-ins that only wrap an iterator, to what consumes it. If it
 * may be kept anywhere but in a variable, or handed to unknown code, it has no fate. Callees are known by the globals that name them.
 */
import { CodeFlag, LocalKind } from "../../bytecode/code-unit.ts";
import { Op, OPS } from "../../bytecode/opcodes.ts";
import type { PyCode } from "../../objects/code/code.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import { PyType, type Value } from "../../objects/model/object.ts";
import { PyModule, type PyTuple } from "../../objects/model/values.ts";
import { PyBuiltin } from "../../objects/native/builtin.ts";
import { effectOf, fallsThrough } from "../decode.ts";
import { PyFunction } from "../function.ts";
import type { Routine } from "../routine.ts";

export type Fate =
  /** A loop or a built-in of this code takes items from it, and then drops it. */
  | { readonly kind: "consumed"; readonly code: PyCode }
  /** It is the value of an expression statement. */
  | { readonly kind: "discarded"; readonly code: PyCode; readonly pc: number }
  /** It lasts as long as a call that only takes items from it. The code is null for a generator expression. */
  | { readonly kind: "held"; readonly code: PyCode | null }
  | { readonly kind: "returned" };

/** What they return holds their positional arguments, and gives nothing else a way to those. */
const WRAPPERS = new Set(
  "iter enumerate zip map filter islice chain takewhile dropwhile filterfalse compress batched".split(" "),
);
/** They keep only the items of a lone positional argument. `next` may have a default too. */
const CONSUMERS = new Set("next any all sum min max sorted list tuple set frozenset dict".split(" "));
const CONSUMING_OPS = new Set([Op.GET_ITER, Op.GET_AITER, Op.UNPACK_SEQUENCE, Op.CONTAINS_OP, Op.LIST_EXTEND]);
const FAST_LOADS = new Set([
  Op.LOAD_FAST,
  Op.LOAD_FAST_CHECK,
  Op.LOAD_FAST_AND_CLEAR,
  Op.LOAD_FAST_LOAD_FAST,
  Op.STORE_FAST_LOAD_FAST,
]);
const RESUMED = CodeFlag.Generator | CodeFlag.Coroutine | CodeFlag.AsyncGenerator;

const nameOf = (op: number): string => OPS[op]?.name ?? "";
const onlyPushes = (op: number): boolean =>
  op === Op.PUSH_NULL || /^(LOAD_(FAST|CONST|SMALL|COMMON|GLOBAL|NAME|DEREF)|BUILD_)/.test(nameOf(op));

function nativeName(callee: Value | undefined): string | undefined {
  if (callee instanceof PyType) return callee.isHeap ? "" : callee.name;
  if (!(callee instanceof PyBuiltin)) return undefined;
  return callee.moduleName === "builtins" ? callee.name : "";
}

/** The callee that lies at `base` on the stack, if a global names it, or an attribute of a module that one names. */
function calleeOf(routine: Routine, callPc: number, base: number): Value | undefined {
  const { words } = routine.decoded!;
  const depths = routine.decoded!.depths();
  const { globals, builtins, code } = routine;
  // The instructions from `pc` to `last` push the callee, and the slot beside it.
  let last = callPc - 1;
  while (last > 0 && depths[last] > base + 1) last--;
  let pc = last;
  while (pc > 0 && depths[pc] > base) pc--;
  const op = words[pc] & 0xff;
  if (depths[pc] !== base || (op !== Op.LOAD_GLOBAL && op !== Op.LOAD_NAME)) return undefined;
  const name = code.names[words[pc] >> (op === Op.LOAD_GLOBAL ? 9 : 8)];
  let callee = globals.has(name) || !(builtins instanceof PyDict) ? globals.get(name) : builtins.get(name);
  if (pc < last && (words[pc + 1] & 0xff) === Op.LOAD_ATTR && callee instanceof PyModule)
    callee = callee.dict.get(code.names[words[++pc] >> 9]);
  return pc === last || (pc + 1 === last && (words[last] & 0xff) === Op.PUSH_NULL) ? callee : undefined;
}

const consumedVariables = new WeakMap<Routine, readonly number[]>();

/** The variables that a function reads only to take items from them. */
export function variablesOnlyConsumed(routine: Routine): readonly number[] {
  if (consumedVariables.has(routine)) return consumedVariables.get(routine)!;
  const decoded = routine.prepare();
  const { localsPlusKinds, isHandMade } = routine.code;
  const verdicts = new Map<number, boolean>();
  decoded.words.forEach((word, pc) => {
    const [op, arg] = [word & 0xff, word >> 8];
    if (isHandMade || !FAST_LOADS.has(op) || decoded.depths()[pc] < 0) return;
    const loaded =
      op === Op.LOAD_FAST_LOAD_FAST ? [arg & 15, arg >> 4] : [op === Op.STORE_FAST_LOAD_FAST ? arg & 15 : arg];
    const top = decoded.depths()[pc] + effectOf(op, arg) - 1;
    loaded.forEach((local, i) => {
      if (verdicts.get(local) !== false) verdicts.set(local, follow(routine, pc, top - i, false)?.kind === "consumed");
    });
  });
  const isShared = (local: number): boolean => (localsPlusKinds[local] & (LocalKind.Cell | LocalKind.Free)) !== 0;
  const variables = [...verdicts.keys()].filter((local) => verdicts.get(local) && !isShared(local));
  consumedVariables.set(routine, variables);
  return variables;
}

function fateInVariable(routine: Routine, variable: number): Fate | undefined {
  return variablesOnlyConsumed(routine).includes(variable) ? { kind: "held", code: routine.code } : undefined;
}

/** For a value at `place` on the stack that the call at `pc` takes. */
function fateOfArgument(routine: Routine, pc: number, place: number, mayBeHeld: boolean): Fate | undefined {
  const { words, constants } = routine.decoded!;
  const [hasNames, count] = [(words[pc] & 0xff) === Op.CALL_KW, words[pc] >> 8];
  const base = routine.decoded!.depths()[pc] - count - (hasNames ? 3 : 2);
  // A generator expression takes its iterable in the place of `self`.
  if (place === base + 1) return count === 0 ? { kind: "held", code: null } : undefined;
  const positional = count - (hasNames ? (constants[words[pc - 1] >> 8] as PyTuple).items.length : 0);
  const position = place - base - 2;
  if (position < 0 || position >= positional) return undefined;
  const callee = calleeOf(routine, pc, base);
  if (callee instanceof PyFunction)
    return mayBeHeld && position < callee.code.argCount ? fateInVariable(callee.routine, position) : undefined;
  const name = nativeName(callee) ?? "";
  if (WRAPPERS.has(name)) return follow(routine, pc, base, mayBeHeld);
  const isConsumed = CONSUMERS.has(name) && position === 0 && (positional === 1 || name === "next");
  return isConsumed ? { kind: "consumed", code: routine.code } : undefined;
}

/** Follows the value that the instruction at `start` leaves at `place`. Both arms of a branch lead to the same use. */
function follow(routine: Routine, start: number, place: number, mayBeHeld: boolean): Fate | undefined {
  const { code } = routine;
  const { words } = routine.decoded!;
  const depths = routine.decoded!.depths();
  for (let pc = start + 1; ; pc++) {
    const [op, arg, depth] = [words[pc] & 0xff, words[pc] >> 8, depths[pc]];
    const isOnTop = depth === place + 1;
    const after = depth + effectOf(op, arg);
    // `any(x for ...)` is compiled to a loop with no GET_ITER.
    if (op === Op.FOR_ITER && depth === place + 2) return { kind: "consumed", code };
    if (op === Op.JUMP_FORWARD || op === Op.FOR_ITER) pc = arg - 1;
    else if (op === Op.SWAP) place = isOnTop ? depth - arg : place === depth - arg ? depth - 1 : place;
    else if (isOnTop && CONSUMING_OPS.has(op)) return { kind: "consumed", code };
    else if (isOnTop && op === Op.STORE_FAST) return mayBeHeld ? fateInVariable(routine, arg) : undefined;
    else if (isOnTop && op === Op.STORE_FAST_LOAD_FAST)
      return mayBeHeld ? fateInVariable(routine, arg >> 4) : undefined;
    else if (isOnTop && op === Op.POP_TOP) return { kind: "discarded", code, pc };
    else if (isOnTop && op === Op.RETURN_VALUE) return code.flags & RESUMED ? undefined : { kind: "returned" };
    else if ((op === Op.CALL || op === Op.CALL_KW) && after <= place + 1)
      return fateOfArgument(routine, pc, place, mayBeHeld);
    else if (!fallsThrough(op) || (op === Op.COPY && place === depth - arg)) return undefined;
    else if (isOnTop ? op !== Op.NOP && !(onlyPushes(op) && after > depth) : after <= place + 1) {
      if (isOnTop || after <= place || !nameOf(op).startsWith("POP_")) return undefined;
    }
  }
}

/** For a generator that the instruction at `pc` made by calling a function, perhaps by way of a native. */
function analyse(routine: Routine, pc: number): Fate | undefined {
  const { code, decoded } = routine;
  const [op, arg] = [decoded!.words[pc] & 0xff, decoded!.words[pc] >> 8];
  if (code.isHandMade) return undefined;
  // These call `__iter__`.
  if (op === Op.GET_ITER || op === Op.GET_AITER || op === Op.CONTAINS_OP) return { kind: "consumed", code };
  const depth = decoded!.depths()[pc];
  if (op === Op.LOAD_ATTR) return arg & 1 ? undefined : follow(routine, pc, depth - 1, true);
  if (op !== Op.CALL && op !== Op.CALL_KW && op !== Op.CALL_FUNCTION_EX) return undefined;
  const base = depth + effectOf(op, arg) - 1;
  const name = nativeName(calleeOf(routine, pc, base));
  if (name === "any" || name === "all") return { kind: "consumed", code };
  // In `list(map(rows, files))` the generators are items, and are kept.
  return name === undefined || WRAPPERS.has(name) ? follow(routine, pc, base, true) : undefined;
}

const known = new WeakMap<Routine, Map<number, Fate | undefined>>();

export function fateOf(routine: Routine, pc: number): Fate | undefined {
  let fates = known.get(routine);
  if (fates === undefined) known.set(routine, (fates = new Map()));
  if (!fates.has(pc)) fates.set(pc, analyse(routine, pc));
  return fates.get(pc);
}

export function isReturnedAtOnce({ decoded, code }: Routine, pc: number): boolean {
  const op = decoded!.words[pc] & 0xff;
  const isCall = op === Op.CALL || op === Op.CALL_KW || op === Op.CALL_FUNCTION_EX;
  return isCall && (decoded!.words[pc + 1] & 0xff) === Op.RETURN_VALUE && !(code.flags & RESUMED);
}
