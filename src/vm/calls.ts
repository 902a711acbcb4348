/** The interpreter's calls. All are resumable. */
import { PyDict } from "../objects/dict/dict.ts";
import { PyCallable, PyDescriptor } from "../objects/model/callable.ts";
import { typeError } from "../objects/model/errors.ts";
import { type KeywordNames, PyType, typeName, typeOf, type Value } from "../objects/model/object.ts";
import { textValue } from "../objects/model/text.ts";
import { type PyTuple, tupleType } from "../objects/model/values.ts";
import { PyBoundBuiltin } from "../objects/native/builtin.ts";
import { PyMethod } from "../objects/native/descriptors.ts";
import { findAttr } from "../objects/protocol/attribute.ts";
import { call, callWithDict } from "../objects/protocol/call.ts";
import { str } from "../objects/protocol/display.ts";
import { isIterable, toArray } from "../objects/protocol/iteration.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { bindArguments } from "./binding.ts";
import { kindOf, Seen } from "./feedback.ts";
import { PyFunction } from "./function.ts";
import { interpretedEntry, NEVER_HOT, type Routine } from "./routine.ts";

/** CALL and CALL_KW, whose callee is at `slots[base]` and whose arguments end at `end`. */
export function notedCall(
  caller: Routine,
  pc: number,
  slots: readonly Value[],
  base: number,
  end: number,
  names: KeywordNames,
): Resumable {
  const callee = slots[base];
  const start = slots[base + 1] === undefined ? base + 2 : base + 1;
  const count = end - start;
  if (caller.sites[pc] !== callee && (caller.feedback[pc] & Seen.Varied) === 0) noteCallee(caller, pc, callee);
  if (callee instanceof PyFunction) {
    const { routine } = callee;
    if (count !== routine.arity || names !== undefined)
      return routine.start(callee, bindArguments(callee, slots, start, count, names));
    if (routine.entry !== interpretedEntry) return routine.enter(callee, slots, start);
    const variables = routine.newSlots();
    for (let i = 0; i < count; i++) variables[i] = slots[start + i];
    return routine.start(callee, variables);
  }
  if (caller.heat > NEVER_HOT) for (let at = base + 2; at < end; at++) caller.feedback[pc] |= kindOf(slots[at]);
  if (names === undefined && callee instanceof PyCallable) {
    if (count === 1) return callee.invoke1(slots[start]);
    if (count === 2) return callee.invoke2(slots[start], slots[start + 1]);
    if (count === 3) return callee.invoke3(slots[start], slots[start + 1], slots[start + 2]);
  }
  return call(callee, slots.slice(start, end), names);
}

/** The names in CALL_KW's tuple. */
export function keywordNames(names: Value): readonly string[] {
  const items = (names as PyTuple).items;
  for (const item of items) if (typeof item !== "string") return items.map((name) => textValue(name)!);
  return items as string[];
}

/** A callable as errors about its arguments name it. */
export function describeCallee(callee: Value): Resumable<string> {
  const qualname = wait(findAttr(callee, "__qualname__"));
  if (qualname === undefined) return str(callee);
  const module = wait(findAttr(callee, "__module__")) ?? "builtins";
  return module === "builtins" ? `${wait(str(qualname))}()` : `${wait(str(module))}.${wait(str(qualname))}()`;
}

/** `callee(*args, **keywords)`. */
export function invokeUnpacked(callee: Value, args: Value, keywords: Value | undefined): Resumable {
  const dict = keywords instanceof PyDict ? keywords : null;
  if (typeOf(args) === tupleType) return callWithDict(callee, (args as PyTuple).items, dict);
  if (!isIterable(args))
    throw typeError(`${wait(describeCallee(callee))} argument after * must be an iterable, not ${typeName(args)}`);
  const items = wait(toArray(args));
  return callWithDict(callee, items, dict);
}

export function invokeWith1(callee: Value, a: Value): Resumable {
  return callee instanceof PyCallable ? callee.invoke1(a) : call(callee, [a]);
}

export function invokeWith2(callee: Value, a: Value, b: Value): Resumable {
  return callee instanceof PyCallable ? callee.invoke2(a, b) : call(callee, [a, b]);
}

export function invokeWith3(callee: Value, a: Value, b: Value, c: Value): Resumable {
  return callee instanceof PyCallable ? callee.invoke3(a, b, c) : call(callee, [a, b, c]);
}

/** For a callee that is not the one that the site holds. */
function noteCallee(routine: Routine, pc: number, callee: Value): void {
  const isBound = callee instanceof PyMethod || callee instanceof PyBoundBuiltin;
  const target =
    callee instanceof PyMethod ? callee.callable : callee instanceof PyBoundBuiltin ? callee.builtin : callee;
  const known = routine.sites[pc];
  let seen = isBound ? Seen.Bound : Seen.Callee;
  // Other callables are not worth keeping alive.
  if (!(target instanceof PyDescriptor || target instanceof PyType)) seen |= Seen.Varied;
  else if (known === undefined) routine.sites[pc] = target;
  else if (known !== target) {
    const isClosure = known instanceof PyFunction && target instanceof PyFunction && known.routine === target.routine;
    seen |= isClosure ? Seen.Closures : Seen.Varied;
  }
  routine.feedback[pc] |= seen;
}
