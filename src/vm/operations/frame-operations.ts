/** Instructions that work on the frame: its variables, its namespace, or a varying part of its stack. */
import { CodeFlag } from "../../bytecode/code-unit.ts";
import { Op } from "../../bytecode/opcodes.ts";
import { IterUse } from "../../bytecode/operands.ts";
import { dictType, PyDict } from "../../objects/dict/dict.ts";
import { matchExceptionGroup } from "../../objects/exceptions/group.ts";
import {
  baseExceptionGroupType,
  isError,
  keyErrorType,
  type PyException,
  stopAsyncIterationType,
  stopIterationType,
  systemError,
} from "../../objects/model/errors.ts";
import { PyLazyImport } from "../../objects/model/lazy-import.ts";
import { isSubtype, typeOf, type Value } from "../../objects/model/object.ts";
import { strValue } from "../../objects/model/text.ts";
import { PyCell, PySlice } from "../../objects/model/values.ts";
import { call } from "../../objects/protocol/call.ts";
import { deleteItem, getSlice, setItem } from "../../objects/protocol/items.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { newSet } from "../../objects/set/set.ts";
import { concatenate } from "../../objects/str/concatenate.ts";
import { newInterpolation } from "../../objects/template.ts";
import { methodCall } from "../attribute-cache.ts";
import { kindOf, Seen, SuperSite } from "../feedback.ts";
import type { Frame } from "../frame.ts";
import { delegate, stopValue } from "../generators/delegation.ts";
import { findItem, GlobalSite, loadGlobal, unboundVariable, undefinedName } from "../globals.ts";
import { loopKind, loopPosition, loopSource, unpack, unpackStarred } from "../loops.ts";
import { addTraceback, Reraise } from "../raising.ts";
import { loadSpecial, loadSuperAttribute, MOST_SUPER_TYPES } from "./methods.ts";
import { frameOperations } from "./table.ts";
import { negate } from "../arithmetic.ts";

const on = frameOperations;

function bound(frame: Frame, index: number, value: Value | undefined): Value {
  if (value === undefined) throw unboundVariable(frame.routine.code, index);
  return value;
}

on[Op.LOAD_FAST_CHECK] = (frame, slots, sp, arg) => (slots[sp] = bound(frame, arg, slots[arg]));
on[Op.LOAD_FAST_AND_CLEAR] = (_frame, slots, sp, arg) => {
  slots[sp] = slots[arg];
  slots[arg] = undefined;
};
on[Op.DELETE_FAST] = (frame, slots, _sp, arg) => {
  bound(frame, arg, slots[arg]);
  slots[arg] = undefined;
};

on[Op.MAKE_CELL] = (_frame, slots, _sp, arg) => (slots[arg] = new PyCell(slots[arg]));
on[Op.COPY_FREE_VARS] = (frame, slots, _sp, arg) => {
  const first = frame.routine.decoded!.localCount - arg;
  const cells = frame.fn!.closure!.items;
  for (let i = 0; i < arg; i++) slots[first + i] = cells[i];
};
on[Op.STORE_DEREF] = (_frame, slots, sp, arg) => ((slots[arg] as PyCell).value = slots[sp - 1]);
on[Op.DELETE_DEREF] = (frame, slots, _sp, arg) => {
  bound(frame, arg, (slots[arg] as PyCell).value);
  (slots[arg] as PyCell).value = undefined;
};
on[Op.LOAD_FROM_DICT_OR_DEREF] = (frame, slots, sp, arg) => {
  const value = wait(findItem(slots[sp - 1] as Value, frame.routine.code.localsPlusNames[arg]));
  slots[sp - 1] = value === undefined ? bound(frame, arg, (slots[arg] as PyCell).value) : value;
};

function namespaceOf(frame: Frame): Value {
  if (frame.locals !== undefined) return frame.locals;
  if (frame.routine.code.flags & CodeFlag.Optimized) throw systemError("no locals found");
  // A module's code was made into a function, and called.
  return (frame.locals = frame.routine.globals);
}

/** A site is worth making only for an instruction that runs more than once, which few in a module's body do. */
function globalSite({ routine, pc }: Frame, name: number): GlobalSite | undefined {
  if (routine.sites[pc] === undefined && routine.feedback[pc] !== 0)
    routine.sites[pc] = new GlobalSite(routine, routine.code.names[name]);
  routine.feedback[pc] = Seen.Once;
  return routine.sites[pc] as GlobalSite | undefined;
}

function loadFrom(namespace: Value, { routine }: Frame, name: string): Resumable {
  const value = wait(findItem(namespace, name));
  if (value instanceof PyLazyImport && namespace !== routine.globals) return value.resolve();
  return value === undefined || value instanceof PyLazyImport ? loadGlobal(routine, name) : value;
}

on[Op.STORE_GLOBAL] = (frame, slots, sp, arg) => {
  const site = globalSite(frame, arg);
  if (site !== undefined) site.store(slots[sp - 1] as Value);
  else frame.routine.globals.set(frame.routine.code.names[arg], slots[sp - 1] as Value);
};
on[Op.LOAD_LOCALS] = (frame, slots, sp) => (slots[sp] = namespaceOf(frame));
on[Op.LOAD_NAME] = (frame, slots, sp, arg) => {
  const site = frame.locals === frame.routine.globals ? globalSite(frame, arg) : undefined;
  slots[sp] =
    site === undefined ? wait(loadFrom(namespaceOf(frame), frame, frame.routine.code.names[arg])) : wait(site.load());
};
on[Op.LOAD_FROM_DICT_OR_GLOBALS] = (frame, slots, sp, arg) => {
  slots[sp - 1] = wait(loadFrom(slots[sp - 1] as Value, frame, frame.routine.code.names[arg]));
};
on[Op.STORE_NAME] = (frame, slots, sp, arg) => {
  const site =
    frame.locals === frame.routine.globals && typeOf(frame.locals) === dictType ? globalSite(frame, arg) : undefined;
  if (site !== undefined) site.store(slots[sp - 1] as Value);
  else wait(setItem(namespaceOf(frame), frame.routine.code.names[arg], slots[sp - 1] as Value));
};
on[Op.DELETE_NAME] = (frame, _slots, _sp, arg) => {
  const name = frame.routine.code.names[arg];
  try {
    wait(deleteItem(namespaceOf(frame), name));
  } catch (error) {
    throw isError(error, keyErrorType) ? undefinedName(name) : error;
  }
};
on[Op.SETUP_ANNOTATIONS] = (frame) => {
  if (wait(findItem(namespaceOf(frame), "__annotations__")) === undefined)
    wait(setItem(namespaceOf(frame), "__annotations__", new PyDict()));
};

export function buildMap(items: readonly Value[]): PyDict {
  const dict = new PyDict();
  for (let i = 0; i < items.length; i += 2) dict.set(items[i], items[i + 1]);
  return dict;
}

export function buildString(parts: readonly Value[]): Value {
  let text = "";
  for (const part of parts) {
    if (typeof part !== "string") return concatenate(parts.map((each) => strValue(each)!));
    text += part;
  }
  return text;
}

/** Instructions that make one value of several: how many, and how. */
export const builders: Partial<Record<Op, { count(arg: number): number; build(items: Value[], arg: number): Value }>> =
  {
    [Op.BUILD_MAP]: { count: (arg) => 2 * arg, build: buildMap },
    [Op.BUILD_SET]: { count: (arg) => arg, build: (items) => newSet(items) },
    [Op.BUILD_STRING]: { count: (arg) => arg, build: buildString },
    [Op.BUILD_SLICE]: {
      count: (arg) => arg,
      build: (items, arg) => new PySlice(items[0], items[1], arg === 3 ? items[2] : null),
    },
    [Op.BUILD_INTERPOLATION]: {
      count: (arg) => 2 + (arg & 1),
      build: (items, arg) => newInterpolation(items[0], items[1], arg >> 2, arg & 1 ? items[2] : ""),
    },
  };
for (const [op, { count, build }] of Object.entries(builders)) {
  on[Number(op)] = (_frame, slots, sp, arg) =>
    (slots[sp - count(arg)] = build(slots.slice(sp - count(arg), sp) as Value[], arg));
}

function pushReversed(items: readonly Value[], slots: (Value | undefined)[], at: number): void {
  for (let i = items.length - 1; i >= 0; i--) slots[at++] = items[i];
}

on[Op.UNPACK_SEQUENCE] = ({ routine, pc }, slots, sp, arg) => {
  routine.feedback[pc] |= loopKind(slots[sp - 1] as Value);
  pushReversed(wait(unpack(slots[sp - 1] as Value, arg)), slots, sp - 1);
};
on[Op.UNPACK_EX] = (_frame, slots, sp, arg) =>
  pushReversed(wait(unpackStarred(slots[sp - 1] as Value, arg)), slots, sp - 1);
on[Op.GET_ITER] = ({ routine, pc }, slots, sp, arg) => {
  const iterable = slots[sp - 1] as Value;
  const kind = arg === IterUse.Loop ? loopKind(iterable) : Seen.Other;
  routine.feedback[pc] |= kind;
  slots[sp - 1] = arg === IterUse.Loop ? wait(loopSource(iterable, kind)) : wait(delegate(iterable, arg));
  slots[sp] = loopPosition(iterable, kind);
};

on[Op.BINARY_SLICE] = ({ routine, pc }, slots, sp) => {
  routine.feedback[pc] |= kindOf(slots[sp - 3] as Value);
  slots[sp - 3] = wait(getSlice(slots[sp - 3] as Value, slots[sp - 2] as Value, slots[sp - 1] as Value));
};
on[Op.UNARY_NEGATIVE] = ({ routine, pc }, slots, sp) => {
  routine.feedback[pc] |= kindOf(slots[sp - 1] as Value);
  slots[sp - 1] = wait(negate(slots[sp - 1] as Value));
};

on[Op.LOAD_SPECIAL] = (_frame, slots, sp, arg) => {
  slots[sp - 1] = wait(loadSpecial(slots[sp - 1] as Value, arg));
  slots[sp] = methodCall.self;
};
on[Op.LOAD_SUPER_ATTR] = ({ routine, pc }, slots, sp, arg) => {
  const [builtin, type, self] = slots.slice(sp - 3, sp) as Value[];
  const { types } = (routine.sites[pc] ??= new SuperSite(type)) as SuperSite;
  if (types.length < MOST_SUPER_TYPES && !types.includes(typeOf(self))) types.push(typeOf(self));
  slots[sp - 3] = wait(loadSuperAttribute(routine, arg, builtin, type, self));
  slots[sp - 2] = methodCall.self;
};

on[Op.PUSH_EXC_INFO] = (frame, slots, sp) => {
  slots[sp] = slots[sp - 1];
  slots[sp - 1] = frame.handled;
  frame.handled = slots[sp] as PyException;
};
on[Op.POP_EXCEPT] = (frame, slots, sp) => (frame.handled = slots[sp - 1] as PyException | null);
on[Op.WITH_EXCEPT_START] = (_frame, slots, sp) => {
  const error = slots[sp - 1] as PyException;
  const self = slots[sp - 4];
  const args = [typeOf(error), error, error.traceback];
  slots[sp] = wait(call(slots[sp - 5] as Value, self === undefined ? args : [self, ...args]));
};
on[Op.CHECK_EG_MATCH] = (frame, slots, sp) => {
  const classes = slots[sp - 1] as Value;
  const error = slots[sp - 2] as Value;
  [slots[sp - 1], slots[sp - 2]] = wait(matchExceptionGroup(error, classes));
  if (slots[sp - 1] === null) return;
  frame.handled = slots[sp - 1] as PyException;
  // A bare exception has just been wrapped in a group, which starts its traceback here.
  if (isError(error, baseExceptionGroupType)) return;
  frame.handled.isFresh = false;
  addTraceback(frame, frame.handled);
};
on[Op.END_ASYNC_FOR] = (frame, slots, sp) => {
  if (!isError(slots[sp - 1], stopAsyncIterationType)) throw new Reraise(slots[sp - 1] as PyException, frame.pc);
};
on[Op.CLEANUP_THROW] = (frame, slots, sp) => {
  const error = slots[sp - 1] as PyException;
  if (!isSubtype(typeOf(error), stopIterationType)) throw new Reraise(error, frame.pc);
  slots[sp - 2] = stopValue(error);
};
