/** Calls. What is known of the callee decides: its arguments are bound now, and a small function is inlined. */
import { CodeFlag, LocalKind } from "../bytecode/code-unit.ts";
import { Op } from "../bytecode/opcodes.ts";
import { dictType, PyDict } from "../objects/dict/dict.ts";
import { needsFinalizer } from "../objects/lifetime/finalizers.ts";
import { Instance } from "../objects/model/instance.ts";
import {
  type KeywordNames,
  objectType,
  PyObject,
  PyType,
  type Shape,
  typeType,
  type Value,
} from "../objects/model/object.ts";
import { current } from "../objects/model/state.ts";
import { fromJs } from "../objects/model/text.ts";
import { emptyTuple, listType, PyTuple } from "../objects/model/values.ts";
import { PyBoundBuiltin, PyBuiltin } from "../objects/native/builtin.ts";
import { methodType } from "../objects/native/descriptors.ts";
import { initialized, call } from "../objects/protocol/call.ts";
import { inherits, lookup } from "../objects/protocol/lookup.ts";
import { superType } from "../objects/type/super.ts";
import { invokeWith1, invokeWith2, invokeWith3, keywordNames } from "../vm/calls.ts";
import { Seen } from "../vm/feedback.ts";
import { functionType, PyFunction } from "../vm/function.ts";
import { buildMap } from "../vm/operations/frame-operations.ts";
import type { Routine } from "../vm/routine.ts";
import { readCell } from "./attributes.ts";
import type { Emitter } from "./emitter.ts";
import { historyOf } from "./history.ts";
import { InlinedFrame } from "./inlined-frame.ts";
import { merge } from "./merging.ts";
import { callNative, specialCall } from "./natives.ts";
import { DICT, IN_FRAME, LIST, NONE, NULL, type Operand, TUPLE } from "./operand.ts";
import { type Finish, Reason } from "./unit.ts";

/** In instructions: the largest callee to inline, and how much one unit may take in. */
const LARGEST_INLINED = 90;
const INLINING_BUDGET = 500;
const DEEPEST_INLINED = 4;

function mayInline(e: Emitter, routine: Routine): boolean {
  const words = routine.decoded?.words;
  if (words === undefined || e.frame.depth >= DEEPEST_INLINED || historyOf(e.routine).neverInlined.has(e.frame.pc))
    return false;
  if (routine.code.flags & (CodeFlag.Generator | CodeFlag.Coroutine | CodeFlag.AsyncGenerator)) return true;
  if (routine.isInspected || words.length > LARGEST_INLINED || e.inlinedSize + words.length > INLINING_BUDGET)
    return false;
  for (let frame: InlinedFrame | null = e.frame; frame !== null; frame = frame.caller)
    if (frame.routine === routine) return false;
  return words.every((word) => (word & 0xff) !== Op.JUMP_BACKWARD);
}

function inline(e: Emitter, fn: Operand, routine: Routine, parameters: Operand[]): Operand | undefined {
  const caller = e.frame;
  const { localCount, words } = routine.decoded!;
  parameters = parameters.map((parameter) => e.named(parameter));
  const callee = new InlinedFrame(e, routine, e.slots.length + 1, caller);
  e.slots.push(fn, ...parameters, ...Array.from({ length: localCount - parameters.length }, () => NULL));
  e.inlinedSize += words.length;
  e.inlinedDepth = Math.max(e.inlinedDepth, callee.depth);
  const entry = e.emit("");
  e.emit(`${callee.label}:{`);
  callee.translate();
  e.emit("}");
  e.frame = caller;
  if (callee.isOnStack) {
    e.out[entry] = `${e.noteSite(caller)};${e.ref(current)}.depth=d+${callee.depth};`;
    e.emit(`${e.ref(current)}.depth=d+${caller.depth};`);
  }
  merge(e, callee.returns);
  if (e.isDead) return undefined;
  const result = e.slots.pop()!;
  e.reserve(result);
  return result;
}

/** Undefined if the callee never returns to compiled code. */
function enter(
  e: Emitter,
  fn: Operand,
  routine: Routine,
  parameters: Operand[],
  finish: Finish | null,
): Operand | undefined {
  const { frame } = e;
  frame.finish = finish;
  const result = mayInline(e, routine)
    ? inline(e, fn, routine, parameters)
    : e.compute(e.reentrant(`${e.ref(routine)}.entry(${e.list([fn, ...parameters])})`));
  frame.finish = null;
  return result;
}

/** An operand for each parameter; undefined if the call would fail. */
function bind(e: Emitter, fn: PyFunction, args: Operand[], names: readonly string[]): Operand[] | undefined {
  const { argCount, posOnlyArgCount, kwOnlyArgCount, localsPlusNames, flags } = fn.code;
  const count = args.length - names.length;
  if (count > argCount && !(flags & CodeFlag.VarArgs)) return undefined;
  const bound: (Operand | undefined)[] = Array.from({ length: argCount + kwOnlyArgCount }, (_, i) =>
    i < count && i < argCount ? args[i] : undefined,
  );
  const keywords: Operand[] = [];
  for (const [k, name] of names.entries()) {
    const index = localsPlusNames.indexOf(name, posOnlyArgCount);
    const isParameter = index >= 0 && index < bound.length;
    if (isParameter ? bound[index] !== undefined : !(flags & CodeFlag.VarKeywords)) return undefined;
    if (isParameter) bound[index] = args[count + k];
    else keywords.push(e.constant(fromJs(name)), args[count + k]);
  }
  const defaults = fn.defaults?.items ?? [];
  for (let i = 0; i < bound.length; i++) {
    if (bound[i] !== undefined) continue;
    const cell = i < argCount ? undefined : fn.extra?.keywordDefaults?.cell(localsPlusNames[i]);
    const fallback = i < argCount ? defaults[i - argCount + defaults.length] : undefined;
    bound[i] = cell ? readCell(e, cell) : fallback === undefined ? undefined : e.constant(fallback);
    if (bound[i] === undefined) return undefined;
  }
  if (flags & CodeFlag.VarArgs) {
    const rest = args.slice(argCount, count);
    bound.push(
      rest.length === 0 ? e.constant(emptyTuple) : e.compute(`new ${e.ref(PyTuple)}([${e.list(rest)}])`, TUPLE),
    );
  }
  if (flags & CodeFlag.VarKeywords)
    bound.push(
      e.compute(keywords.length === 0 ? `new ${e.ref(PyDict)}()` : e.call(buildMap, `[${e.list(keywords)}]`), DICT),
    );
  return bound as Operand[];
}

/** Undefined if the callee never returns to compiled code. `finish` is for the interpreter; the caller writes its own. */
export function callFunction(
  e: Emitter,
  fn: PyFunction,
  args: Operand[],
  names?: KeywordNames,
  finish: Finish | null = null,
): Operand | undefined {
  e.assume((fn.details.dependents ??= []));
  const parameters = bind(e, fn, args, names ?? []);
  if (parameters !== undefined) return enter(e, e.constant(fn), fn.routine, parameters, finish);
  return e.compute(e.reentrantThen(anyCall(e, e.constant(fn), args, names), finish));
}

/** Ends an instruction with `count` operands by calling what a shape's type has under a name, or says that it cannot. */
export function callMethodOf(
  e: Emitter,
  shape: Shape,
  name: string,
  method: Value,
  args: Operand[],
  count: number,
  hasResult: boolean,
): boolean {
  if (!(method instanceof PyFunction || (method instanceof PyBuiltin && method.bindsSelf))) return false;
  e.assumeLookups(shape.type, name);
  const result = callKnown(e, method, [e.expect(args[0], shape), ...args.slice(1)], undefined);
  if (result !== undefined) e.replace(count, ...(hasResult ? [result] : []));
  return true;
}

/** An expression for a call of anything. */
export function anyCall(e: Emitter, callee: Operand, args: Operand[], names: KeywordNames): string {
  const direct = names === undefined ? [undefined, invokeWith1, invokeWith2, invokeWith3][args.length] : undefined;
  if (direct !== undefined) return e.call(direct, callee, ...args);
  return e.call(call, callee, `[${e.list(args)}]`, names === undefined ? "void 0" : e.ref(names));
}

function construct(e: Emitter, type: PyType, args: Operand[], names: KeywordNames): Operand | undefined | false {
  if (!inherits(type.shape.type, typeType, "__call__") || type === typeType) return false;
  const [create, init] = [lookup(type, "__new__"), lookup(type, "__init__")];
  const hasInit = !inherits(type, objectType, "__init__");
  if (type.constructDirectly && names === undefined) {
    const list = e.compute(`[${e.list(args)}]`).code;
    const direct = `${e.ref(type.constructDirectly)}(${list})??${e.call(call, e.ref(type), list)}`;
    return e.compute(e.reentrant(direct), type === listType ? LIST : type === dictType ? DICT : null);
  }
  if (!type.isHeap) {
    const isDirect = !hasInit && create instanceof PyBuiltin && create.owner === type && type !== objectType;
    return (isDirect && callNative(e, create, [e.constant(type), ...args], names)) || false;
  }
  const isPlain = inherits(type, objectType, "__new__") && type.layout === objectType && !type.isAbstract;
  if (!isPlain || type.compiled || needsFinalizer(type) || !(hasInit ? init instanceof PyFunction : args.length === 0))
    return false;
  e.assumeLookups(type.shape.type, "__call__");
  e.assumeLookups(type, "__new__", "__init__", "__del__", "__abstractmethods__");
  const instance = e.compute(`new ${e.ref(Instance)}(${e.ref(type.rootShape)})`, type.rootShape);
  if (!hasInit) return instance;
  e.sharedExit();
  e.slots.push(instance);
  const run = (result: Value, self: Value): Value => initialized(self, result);
  const result = callFunction(e, init as PyFunction, [instance, ...args], names, { count: 1, run });
  if (result === undefined) return undefined;
  if (result.shape !== NONE) e.emit(`if(${e.boxed(result)}!==null)${e.raising(e.call(initialized, "null", result))};`);
  return e.slots.pop();
}

/** What a bare `super()` would look for in the frame, where compiled code does not keep it. */
function superArguments(e: Emitter): Operand[] {
  const { argCount, localsPlusNames, localsPlusKinds } = e.routine.code;
  const index = localsPlusNames.lastIndexOf("__class__");
  const operands = [index, 0].map((i) => e.slots[e.frame.base + i]);
  const isFound = argCount > 0 && index >= 0 && (localsPlusKinds[index] & LocalKind.Free) !== 0;
  if (!isFound || operands.includes(IN_FRAME)) {
    e.emit(e.leaving(e.exit(Reason.Planned)));
    return [];
  }
  const type = e.compute(`${operands[0].code}.value`);
  const self = localsPlusKinds[0] & LocalKind.Cell ? e.compute(`${operands[1].code}.value`) : e.plain(operands[1]);
  e.emit(`if(${type.code}===void 0||${self.code}===void 0)${e.leaving(e.exit(Reason.Planned))}`);
  return [type, self];
}

/** Undefined if the callee never returns to compiled code. */
function callKnown(e: Emitter, callee: Value, args: Operand[], names: KeywordNames): Operand | undefined {
  if (callee === superType && args.length === 0) args = superArguments(e);
  if (callee instanceof PyFunction) return callFunction(e, callee, args, names);
  let result: Operand | undefined | false =
    (!e.isGeneric && names === undefined && specialCall(e, callee, args)) || false;
  if (result === false && callee instanceof PyBuiltin) result = callNative(e, callee, args, names) ?? false;
  if (result === false && callee instanceof PyType) result = construct(e, callee, args, names);
  return result === false ? e.compute(e.reentrant(anyCall(e, e.constant(callee), args, names))) : result;
}

/** A call of anything, which goes straight in if it is a function with as many parameters. */
function unknownCall(e: Emitter, callee: Operand, args: Operand[], names: KeywordNames): string {
  if (names !== undefined) return anyCall(e, callee, args, names);
  const isDirect = `${e.test(callee, functionType.rootShape)}&&${callee.code}.routine.arity===${args.length}`;
  return `${isDirect}?${callee.code}.routine.entry(${e.list([callee, ...args])}):${anyCall(e, callee, args, names)}`;
}

/** Guards that the callee is what feedback says, and calls that. False if feedback is of no use. */
function callAsSeen(e: Emitter, callee: Operand, args: Operand[], names: KeywordNames): Operand | undefined | false {
  const seen = e.isGeneric ? Seen.Varied : e.feedback & (Seen.Callee | Seen.Bound | Seen.Closures | Seen.Varied);
  const target = e.site;
  if (!(target instanceof PyObject)) return false;
  if (seen === Seen.Callee) {
    e.expectValue(callee, target);
    return callKnown(e, target, args, names);
  }
  if (seen === Seen.Bound) {
    const isNative = target instanceof PyBuiltin && target.kind !== "function";
    const isBound = isNative
      ? `${callee.code} instanceof ${e.ref(PyBoundBuiltin)}`
      : e.test(callee, methodType.rootShape);
    e.guard(`${isBound}&&${callee.code}.${isNative ? "builtin" : "callable"}===${e.ref(target)}`);
    return callKnown(e, target, [e.compute(`${callee.code}.self`), ...args], names);
  }
  if (!(target instanceof PyFunction)) return false;
  const { routine } = target;
  if (seen !== (Seen.Callee | Seen.Closures) || names !== undefined || routine.arity !== args.length) return false;
  e.guard(`${e.test(callee, functionType.rootShape)}&&${callee.code}.routine===${e.ref(routine)}`);
  return enter(e, callee, routine, args, null);
}

/** CALL and CALL_KW. */
export function translateCall(e: Emitter, count: number, hasNames: boolean): void {
  if (e.isUnreached(e.feedback !== 0)) return;
  const size = count + (hasNames ? 3 : 2);
  const operands = e.top(size);
  const names = hasNames ? keywordNames(operands.pop()!.constant!) : undefined;
  const [callee, self, ...rest] = [e.plain(operands[0]), ...operands.slice(1)];
  let result: Operand | undefined | false = false;
  if (self.mayBeEmpty) {
    const args = rest.map((arg) => e.plain(arg));
    const calls = [args, [self, ...args]].map((all) => unknownCall(e, callee, all, names));
    result = e.compute(e.reentrant(`${self.code}===void 0?${calls[0]}:${calls[1]}`));
  } else {
    const args = self === NULL ? rest : [self, ...rest];
    if (callee.constant !== undefined) result = callKnown(e, callee.constant, args, names);
    else if (e.site !== undefined) result = callAsSeen(e, callee, args, names);
    if (result === false)
      result = e.compute(
        e.reentrant(
          unknownCall(
            e,
            callee,
            args.map((arg) => e.plain(arg)),
            names,
          ),
        ),
      );
  }
  if (result !== undefined && !specialLoop(e, size, result)) e.replace(size, result);
}

/** A range that is made only to be looped over is never made. */
function specialLoop(e: Emitter, size: number, result: Operand): boolean {
  if (result.bounds === undefined) return false;
  e.replace(size, ...result.bounds);
  e.frame.skipFollowing();
  return true;
}
