/** Binding a call's arguments to a Python function's parameters. */
import { CodeFlag } from "../bytecode/code-unit.ts";
import { PyDict } from "../objects/dict/dict.ts";
import { type PyException, typeError } from "../objects/model/errors.ts";
import type { KeywordNames, Value } from "../objects/model/object.ts";
import { fromJs, textValue } from "../objects/model/text.ts";
import { emptyTuple, PyTuple } from "../objects/model/values.ts";
import { unexpectedKeyword } from "../objects/native/argument-errors.ts";
import type { PyFunction } from "./function.ts";

type Slots = (Value | undefined)[];

/** The slots of a new frame, for the `total` arguments that start at `args[start]`. */
export function bindArguments(
  fn: PyFunction,
  args: readonly Value[],
  start: number,
  total: number,
  names: KeywordNames,
): Slots {
  const routine = fn.routine;
  const slots = routine.newSlots();
  const { argCount, kwOnlyArgCount, flags } = routine.code;
  const count = names === undefined ? total : total - names.length;
  const direct = count < argCount ? count : argCount;
  for (let i = 0; i < direct; i++) slots[i] = args[start + i];
  if (total === routine.arity && names === undefined) return slots;

  let next = argCount + kwOnlyArgCount;
  if (flags & CodeFlag.VarArgs)
    slots[next++] = count > argCount ? new PyTuple(args.slice(start + argCount, start + count)) : emptyTuple;
  const keywords = flags & CodeFlag.VarKeywords ? (slots[next] = new PyDict()) : null;
  if (names !== undefined) bindKeywords(fn, slots, keywords, names, args, start + count);
  if (count > argCount && !(flags & CodeFlag.VarArgs)) throw tooManyPositional(fn, slots, count);

  const defaults = fn.defaults === null ? emptyTuple.items : fn.defaults.items;
  const firstDefault = argCount - defaults.length;
  for (let i = direct; i < argCount; i++) {
    if (slots[i] !== undefined) continue;
    if (i < firstDefault) throw missingArguments(fn, slots, 0, firstDefault, "positional");
    slots[i] = defaults[i - firstDefault];
  }
  if (kwOnlyArgCount > 0) bindKeywordDefaults(fn, slots);
  return slots;
}

function bindKeywords(
  fn: PyFunction,
  slots: Slots,
  rest: PyDict | null,
  names: readonly string[],
  args: readonly Value[],
  start: number,
): void {
  const { argCount, posOnlyArgCount, kwOnlyArgCount, localsPlusNames } = fn.routine.code;
  const end = argCount + kwOnlyArgCount;
  for (let k = 0; k < names.length; k++) {
    const name = names[k];
    let i = posOnlyArgCount;
    while (i < end && localsPlusNames[i] !== name) i++;
    if (i < end) {
      if (slots[i] !== undefined) throw callError(fn, `got multiple values for argument '${name}'`);
      slots[i] = args[start + k];
    } else if (rest !== null) {
      rest.set(fromJs(name), args[start + k]);
    } else {
      throw keywordError(fn, name, names);
    }
  }
}

function bindKeywordDefaults(fn: PyFunction, slots: Slots): void {
  const { argCount, kwOnlyArgCount, localsPlusNames } = fn.routine.code;
  const end = argCount + kwOnlyArgCount;
  let isComplete = true;
  for (let i = argCount; i < end; i++) {
    if (slots[i] === undefined) slots[i] = fn.extra?.keywordDefaults?.get(localsPlusNames[i]);
    if (slots[i] === undefined) isComplete = false;
  }
  if (!isComplete) throw missingArguments(fn, slots, argCount, end, "keyword-only");
}

function callError(fn: PyFunction, problem: string): PyException {
  return typeError(`${textValue(fn.extra?.qualname) ?? fn.code.qualname}() ${problem}`);
}

const plural = (count: number): string => (count === 1 ? "" : "s");

function keywordError(fn: PyFunction, name: string, names: readonly string[]): PyException {
  const { argCount, posOnlyArgCount, kwOnlyArgCount, localsPlusNames } = fn.code;
  const misplaced = localsPlusNames.slice(0, posOnlyArgCount).filter((parameter) => names.includes(parameter));
  if (misplaced.length > 0) {
    return callError(fn, `got some positional-only arguments passed as keyword arguments: '${misplaced.join(", ")}'`);
  }
  return callError(fn, unexpectedKeyword(name, localsPlusNames.slice(posOnlyArgCount, argCount + kwOnlyArgCount)));
}

function missingArguments(fn: PyFunction, slots: Slots, start: number, end: number, kind: string): PyException {
  const names = fn.code.localsPlusNames
    .slice(start, end)
    .filter((_, i) => slots[start + i] === undefined)
    .map((name) => `'${name}'`);
  const list = names.length <= 2 ? names.join(" and ") : `${names.slice(0, -1).join(", ")}, and ${names.at(-1)}`;
  return callError(fn, `missing ${names.length} required ${kind} argument${plural(names.length)}: ${list}`);
}

function tooManyPositional(fn: PyFunction, slots: Slots, given: number): PyException {
  const { argCount, kwOnlyArgCount } = fn.code;
  const optional = fn.defaults?.items.length ?? 0;
  const takes = optional
    ? `from ${argCount - optional} to ${argCount} positional arguments`
    : `${argCount} positional argument${plural(argCount)}`;
  const keywords = slots.slice(argCount, argCount + kwOnlyArgCount).filter((slot) => slot !== undefined).length;
  const also = keywords
    ? ` positional argument${plural(given)} (and ${keywords} keyword-only argument${plural(keywords)})`
    : "";
  return callError(fn, `takes ${takes} but ${given}${also} ${given === 1 && !keywords ? "was" : "were"} given`);
}
