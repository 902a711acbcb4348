/** Translates one instruction. What is rare is left to the interpreter, or calls the function that it would call. */
import { Op } from "../bytecode/opcodes.ts";
import { FunctionAttribute, Resume } from "../bytecode/operands.ts";
import { PyDict } from "../objects/dict/dict.ts";
import { current, ticks } from "../objects/model/state.ts";
import { emptyTuple, PyCell, PyList, PySlice, PyTuple } from "../objects/model/values.ts";
import { formatObject } from "../objects/protocol/display.ts";
import { methodCall } from "../vm/attribute-cache.ts";
import { effectOf, VmOp } from "../vm/decode.ts";
import { PyFunction } from "../vm/function.ts";
import { builders, buildString } from "../vm/operations/frame-operations.ts";
import { loadSpecial } from "../vm/operations/methods.ts";
import { valueOperations } from "../vm/operations/table.ts";
import { CALL_SITE_MASK, callSites } from "../vm/stack.ts";
import { loadAttribute, loadGlobal, loadSuper, storeAttribute, storeGlobal } from "./attributes.ts";
import { translateCall } from "./calls.ts";
import type { Emitter } from "./emitter.ts";
import { siteNumber } from "./history.ts";
import { drop, leaveIfHoldingGenerator, returnGenerator, returnValue, yieldValue } from "./frames.ts";
import {
  advanceLoop,
  beginLoop,
  send,
  slice,
  storeSlice,
  storeSubscript,
  subscript,
  unpackSequence,
  unpackWithStar,
} from "./items.ts";
import { appendTo } from "./natives.ts";
import { BOOL, DICT, INT, LIST, NONE, NULL, type Operand, STR, TUPLE } from "./operand.ts";
import {
  binaryOperation,
  comparison,
  identityTest,
  keyed,
  membershipTest,
  negation,
  pushCondition,
  truthTest,
} from "./operators.ts";
import { FUNCTION_ENTRY, Reason } from "./unit.ts";
import { type Value } from "../objects/model/object.ts";
import { Routine } from "../vm/routine.ts";
import { type PyCode } from "../objects/code/code.ts";
import { barrier } from "../objects/protocol/suspension.ts";

export function translateInstruction(e: Emitter, op: number, arg: number): void {
  const { slots, frame } = e;
  const { base } = frame;
  switch (op) {
    case Op.NOP:
      return;
    case Op.LOAD_FAST:
      return e.replace(0, slots[base + arg]);
    case Op.LOAD_FAST_LOAD_FAST:
      return e.replace(0, slots[base + (arg >> 4)], slots[base + (arg & 15)]);
    case Op.LOAD_FAST_CHECK:
      return e.replace(0, bound(e, slots[base + arg]));
    case Op.LOAD_FAST_AND_CLEAR:
      return e.replace(0, ...slots.splice(base + arg, 1, NULL));
    case Op.STORE_FAST:
      nameTop(e, 1);
      return void (slots[base + arg] = slots.pop()!);
    case Op.STORE_FAST_LOAD_FAST:
      nameTop(e, 1);
      slots[base + (arg >> 4)] = slots.pop()!;
      return e.replace(0, slots[base + (arg & 15)]);
    case Op.STORE_FAST_STORE_FAST:
      nameTop(e, 2);
      slots[base + (arg >> 4)] = slots.pop()!;
      return void (slots[base + (arg & 15)] = slots.pop()!);
    case Op.DELETE_FAST:
      bound(e, slots[base + arg]);
      return void (slots[base + arg] = NULL);
    case Op.LOAD_CONST:
      return e.replace(0, e.constant(e.routine.decoded!.constants[arg]));
    case Op.LOAD_SMALL_INT:
      return e.replace(0, e.constant(arg));
    case Op.PUSH_NULL:
      return e.replace(0, NULL);
    case Op.POP_TOP:
      return drop(e, 1);
    case Op.END_FOR:
      return e.replace(1);
    case Op.POP_ITER:
      return drop(e, 2);
    case Op.END_SEND:
      return e.replace(3, e.peek());
    case Op.COPY:
      nameTop(e, arg);
      return e.replace(0, e.peek(arg - 1));
    case Op.SWAP:
      return void (slots[slots.length - 1] = slots.splice(slots.length - arg, 1, e.peek())[0]);

    case Op.MAKE_CELL:
      return void (slots[base + arg] = e.compute(`new ${e.ref(PyCell)}(${e.boxed(slots[base + arg])})`));
    case Op.COPY_FREE_VARS:
      return copyFreeVariables(e, arg);
    case Op.LOAD_DEREF:
      return e.replace(0, bound(e, e.compute(`${slots[base + arg].code}.value`)));
    case Op.STORE_DEREF:
      return void e.emit(`${slots[base + arg].code}.value=${e.boxed(slots.pop()!)};`);
    case Op.LOAD_GLOBAL:
      return loadGlobal(e, arg >> 1, (arg & 1) !== 0);
    case Op.STORE_GLOBAL:
      return storeGlobal(e, arg);
    case Op.LOAD_NAME:
      return loadGlobal(e, arg, false);
    case Op.STORE_NAME:
      return storeGlobal(e, arg);
    case Op.LOAD_ATTR:
      return loadAttribute(e, arg);
    case Op.STORE_ATTR:
      return storeAttribute(e, arg);
    case Op.LOAD_SUPER_ATTR:
      return loadSuper(e, arg);
    case Op.LOAD_SPECIAL:
      return e.replace(
        1,
        e.compute(e.reentrant(e.call(loadSpecial, e.peek(), arg))),
        e.compute(`${e.ref(methodCall)}.self`).orEmpty(),
      );

    case Op.BINARY_OP:
      return binaryOperation(e, arg);
    case Op.COMPARE_OP:
      return comparison(e, arg);
    case Op.IS_OP:
      return identityTest(e, arg !== 0);
    case Op.CONTAINS_OP:
      return membershipTest(e, arg !== 0);
    case Op.TO_BOOL:
      return truthTest(e);
    case Op.UNARY_NOT:
      return pushCondition(e, 1, `!${e.peek().code}`);
    case Op.UNARY_NEGATIVE:
      return negation(e) ? undefined : callOperation(e, op, arg);
    case VmOp.SUBSCRIPT:
      return subscript(e);
    case Op.STORE_SUBSCR:
      return storeSubscript(e);
    case Op.BINARY_SLICE:
      return slice(e);
    case Op.UNPACK_SEQUENCE:
      return unpackSequence(e, arg);
    case Op.UNPACK_EX:
      return unpackWithStar(e, arg);

    case Op.BUILD_TUPLE:
      return e.replace(arg, arg === 0 ? e.constant(emptyTuple) : buildTuple(e, e.top(arg)));
    case Op.BUILD_LIST:
      return e.replace(arg, e.compute(`new ${e.ref(PyList)}([${e.list(e.top(arg))}])`, LIST));
    case Op.BUILD_SLICE:
      return e.replace(arg, e.compute(`new ${e.ref(PySlice)}(${e.list(e.top(arg))}${arg === 2 ? ",null" : ""})`));
    case Op.STORE_SLICE:
      return storeSlice(e);
    case Op.BUILD_MAP:
      return buildDict(e, arg);
    case Op.BUILD_STRING:
      return joinStrings(e, arg);
    case Op.FORMAT_SIMPLE:
      return formatValue(e);
    case Op.LIST_APPEND:
      if (e.isGeneric) return e.deoptimise(Reason.Planned);
      appendTo(e, e.peek(arg), e.peek());
      return e.replace(1);
    case Op.SET_ADD:
      e.emit(`${keyed(e, e.peek(), `${e.peek(arg).code}.add(${e.boxed(e.peek())})`)};`);
      return e.replace(1);
    case Op.LOAD_COMMON_CONSTANT:
      return e.replace(0, e.constant(barrier(() => valueOperations[op]!.run(e.routine, arg)) as Value));
    case Op.MAP_ADD:
      e.emit(`${keyed(e, e.peek(1), `${e.peek(arg + 1).code}.set(${e.list(e.top(2))})`)};`);
      return e.replace(2);
    case Op.MAKE_FUNCTION:
      return makeFunction(e);
    case Op.SET_FUNCTION_ATTRIBUTE:
      e.emit(
        arg === FunctionAttribute.Closure
          ? `${e.peek().code}.closure=${e.peek(1).code};`
          : `${operationCall(e, op, arg)};`,
      );
      return e.replace(2, e.peek());

    case Op.POP_JUMP_IF_FALSE:
    case Op.POP_JUMP_IF_TRUE:
      return branch(e, slots.pop()!.code, op === Op.POP_JUMP_IF_TRUE);
    case Op.POP_JUMP_IF_NONE:
    case Op.POP_JUMP_IF_NOT_NONE:
      return branch(e, e.test(slots.pop()!, NONE), op === Op.POP_JUMP_IF_NONE);
    case Op.JUMP_BACKWARD:
      e.emit(countTick(e));
      return frame.jump();
    case Op.JUMP_FORWARD:
    case Op.JUMP_BACKWARD_NO_INTERRUPT:
      return frame.jump();
    case Op.RESUME:
      return resume(e, arg);
    case Op.GET_ITER:
      return beginLoop(e, arg);
    case Op.FOR_ITER:
      return advanceLoop(e);
    case Op.SEND:
      return send(e);
    case Op.CALL:
    case Op.CALL_KW:
      return translateCall(e, arg, op === Op.CALL_KW);
    case Op.RETURN_VALUE:
      leaveIfHoldingGenerator(e);
      return returnValue(e, e.peek());
    case Op.YIELD_VALUE:
      return yieldValue(e);
    case Op.RETURN_GENERATOR:
      return e.unit.entry === FUNCTION_ENTRY || frame.caller !== null
        ? returnGenerator(e)
        : e.deoptimise(Reason.Planned);
    default:
      return callOperation(e, op, arg);
  }
}

function nameTop(e: Emitter, count: number): void {
  e.replace(count, ...e.top(count).map((operand) => e.named(operand)));
}

function bound(e: Emitter, variable: Operand): Operand {
  if (variable.shape === null && variable.constant === undefined) e.guard(`${variable.code}!==void 0`);
  return variable;
}

function copyFreeVariables(e: Emitter, count: number): void {
  const { slots, frame } = e;
  const fn = slots[frame.base - 1];
  const first = frame.base + frame.routine.decoded!.localCount - count;
  for (let i = 0; i < count; i++) {
    const known = fn.constant instanceof PyFunction ? fn.constant.closure!.items[i] : undefined;
    slots[first + i] = known === undefined ? e.compute(`${fn.code}.closure.items[${i}]`) : e.constant(known);
  }
}

function makeFunction(e: Emitter): void {
  const { globals, builtins } = e.routine;
  const routine = Routine.of(e.peek().constant as PyCode, globals, builtins);
  e.replace(1, e.compute(`new ${e.ref(PyFunction)}(${e.ref(routine)})`));
}

function branch(e: Emitter, condition: string, jumpsIf: boolean): void {
  const known = /^\(*(true|false)\)*$/.exec(condition)?.[1];
  if (known === undefined) e.frame.jumpIf(jumpsIf ? condition : `!(${condition})`);
  else if (known === `${jumpsIf}`) e.frame.jump();
}

/**
 * The engine compiles a call that has never run as a deoptimisation, and each loop's checkpoint first runs late.
 * It makes no such bet on a conversion to a string.
 */
class Checkpoint {
  constructor(private readonly site: number) {}

  /** @unwinds */
  toString(): string {
    callSites[current.depth & CALL_SITE_MASK] = this.site;
    current.interpreter.checkpoint(false);
    return "";
  }
}

function countTick(e: Emitter): string {
  const point = e.ref(new Checkpoint(siteNumber(e.routine, e.frame.pc)));
  return `if(--${e.ref(ticks)}[0]<0)${e.reentrant(`\`\${${point}}\``, false)};`;
}

/** A function that calls nothing needs no checkpoint: its loops, or those of its caller, have one. */
function resume(e: Emitter, arg: number): void {
  const { frame } = e;
  if (frame.caller !== null || (arg & Resume.LocationMask) !== Resume.Start) return;
  const { isOnStack } = frame;
  frame.ifOnStack.push([e.emit(""), countTick(e)]);
  frame.isOnStack = isOnStack;
}

function buildTuple(e: Emitter, items: Operand[]): Operand {
  return Object.assign(e.compute(`new ${e.ref(PyTuple)}([${e.list(items)}])`, TUPLE), { items });
}

function buildDict(e: Emitter, count: number): void {
  const items = e.top(2 * count);
  const names = new Set(
    items.filter((key, i) => i % 2 === 0 && typeof key.constant === "string").map((key) => key.constant),
  );
  if (count > 0 && names.size === count)
    return e.replace(2 * count, e.compute(e.call(PyDict.withDistinctNames, `[${e.list(items)}]`), DICT));
  const dict = e.compute(`new ${e.ref(PyDict)}()`, DICT);
  for (let i = 0; i < items.length; i += 2)
    e.emit(`${keyed(e, items[i], `${dict.code}.set(${e.list(items.slice(i, i + 2))})`)};`);
  e.replace(2 * count, dict);
}

function joinStrings(e: Emitter, count: number): void {
  const parts = e.top(count);
  const unknown = parts.filter(({ shape }) => shape !== STR).map((part) => e.test(part, STR));
  const sum = parts.map(({ code }) => code).join("+") || '""';
  const joined =
    unknown.length === 0 ? sum : `${unknown.join("&&")}?${sum}:${e.call(buildString, `[${e.list(parts)}]`)}`;
  e.replace(count, e.compute(e.raising(joined), unknown.length === 0 ? STR : null));
}

function formatValue(e: Emitter): void {
  const value = e.plain(e.peek());
  if (value.shape === STR || value.shape === INT) return e.replace(1, e.compute(`""+${value.code}`, STR));
  const isSimple = `${e.test(value, STR)}||${e.test(value, INT)}`;
  e.replace(1, e.compute(`${isSimple}?""+${value.code}:${e.reentrant(e.call(formatObject, value, '""'))}`));
}

function operationCall(e: Emitter, op: number, arg: number): string {
  const { inputs, peeks = [], run } = valueOperations[op]!;
  return e.call(
    run,
    e.ref(e.routine),
    arg,
    ...e.top(inputs),
    ...peeks.map((below) => e.peek(inputs + arg + below - 1)),
  );
}

const GIVES_BOOL = new Set([Op.MATCH_MAPPING, Op.MATCH_SEQUENCE, Op.CHECK_EXC_MATCH]);

function callOperation(e: Emitter, op: Op, arg: number): void {
  const builder = builders[op];
  if (builder !== undefined) {
    const count = builder.count(arg);
    return e.replace(count, e.compute(e.reentrant(e.call(builder.build, `[${e.list(e.top(count))}]`, arg))));
  }
  const operation = valueOperations[op];
  if (operation === undefined) return e.deoptimise(Reason.Planned);
  const result = e.compute(e.reentrant(operationCall(e, op, arg)), GIVES_BOOL.has(op) ? BOOL : null);
  if (operation.hasResult) e.replace(1 - effectOf(op, arg), result);
  else e.replace(-effectOf(op, arg));
}
