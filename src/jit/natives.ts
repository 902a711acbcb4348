/** Calls of natives: their bodies directly, with converters only where needed, and the commonest written out. */
import { Op } from "../bytecode/opcodes.ts";
import { byteArrayType } from "../objects/bytes/bytearray.ts";
import { dictType } from "../objects/dict/dict.ts";
import {
  boolType,
  intType,
  type KeywordNames,
  PyType,
  type Shape,
  strType,
  typeOf,
  typeType,
  type Value,
} from "../objects/model/object.ts";
import { fromJs } from "../objects/model/text.ts";
import { bytesType, floatType, listType, PyTuple, rangeType } from "../objects/model/values.ts";
import { PyBuiltin } from "../objects/native/builtin.ts";
import { type Parameter, wrapResult } from "../objects/native/signature.ts";
import { barrier } from "../objects/protocol/suspension.ts";
import { hasTrait, Trait } from "../objects/protocol/traits.ts";
import { isInstance, isPlainlyInstance } from "../objects/type/instance-check.ts";
import { Seen } from "../vm/feedback.ts";
import { anyCall } from "./calls.ts";
import type { Emitter } from "./emitter.ts";
import { numeric } from "./numbers.ts";
import { BOOL, DICT, FLOAT, INT, LIST, Operand, STR, TUPLE } from "./operand.ts";
import { keyed } from "./operators.ts";

/** What the arguments of the present call have been. */
const KINDS = Seen.Ints | Seen.Floats | Seen.Strings | Seen.List | Seen.Tuple | Seen.Dict | Seen.Unlisted;
const SHAPES = new Map<number, Shape>([
  [Seen.Ints, INT],
  [Seen.Floats, FLOAT],
  [Seen.Strings, STR],
  [Seen.List, LIST],
  [Seen.Tuple, TUPLE],
  [Seen.Dict, DICT],
]);

function likelyShape(e: Emitter, operand: Operand): Shape | null {
  return operand.shape ?? (e.isGeneric ? null : (SHAPES.get(e.feedback & KINDS) ?? null));
}

const INERT_SHAPES = [FLOAT, bytesType.rootShape, byteArrayType.rootShape];

/** The converters that pass a value of some shape on as it is. */
const PASSES: Record<string, Shape> = {
  int: INT,
  size: INT,
  bool: BOOL,
  str: STR,
  text: STR,
  name: STR,
  list: LIST,
  dict: DICT,
  tuple: TUPLE,
};

/** Converting it runs no Python code of the program's. */
function isInert(value: Value): boolean {
  return typeof value !== "object" || value === null || INERT_SHAPES.includes(value.shape);
}

interface Conversion {
  /** An expression for the argument as the body takes it. */
  readonly code: string;
  /** It holds only on this condition. */
  readonly condition?: string;
  /** It is a number or a string, on which the body runs no Python code either. */
  readonly isSimple: boolean;
}

function converted(e: Emitter, parameter: Parameter, operand: Operand | undefined): Conversion {
  if (operand === undefined) return { code: e.ref(parameter.fallback), isSimple: true };
  const { annotation, convert, label } = parameter;
  const isSimple = operand.shape === INT || operand.shape === STR;
  if (convert === null || PASSES[annotation] === operand.shape) return { code: e.boxed(operand), isSimple };
  const seen = e.isGeneric ? 0 : e.feedback & KINDS;
  const wasNumber = seen !== 0 && (seen & ~(Seen.Ints | Seen.Floats)) === 0;
  if (annotation === "float" && (operand.shape === FLOAT || operand.shape === INT || wasNumber))
    return { code: numeric(e, operand, (seen & Seen.Ints) !== 0, (seen & Seen.Floats) !== 0).number, isSimple: true };
  if (Object.hasOwn(PASSES, annotation) && operand.isPlain)
    return { code: operand.code, condition: e.test(operand, PASSES[annotation]), isSimple: false };
  const code = e.call(barrier, e.ref(convert), operand, e.ref(label));
  return { code, condition: e.call(isInert, operand), isSimple: false };
}

/** Writes the guard that the first argument suits the native, or says that it cannot. */
function checkReceiver(e: Emitter, native: PyBuiltin, receiver: Operand | undefined): boolean {
  const { kind, owner } = native;
  if (kind === "function" || receiver === undefined) return kind === "function";
  if (kind !== "method") return receiver.constant === owner;
  if (receiver.shape !== null) return receiver.shape.type.mro.includes(owner!);
  if (e.isGeneric || !receiver.isPlain) return false;
  const exact = owner === strType ? STR : owner === intType ? INT : owner!.rootShape;
  e.guard(`${e.test(receiver, exact)}||${e.call(typeOf, receiver)}.mro.includes(${e.ref(owner)})`);
  return true;
}

export function callNative(e: Emitter, native: PyBuiltin, args: Operand[], names: KeywordNames): Operand | undefined {
  const { signature } = native;
  const { parameters, positional, varargs, returns } = signature;
  const count = args.length - (names?.length ?? 0);
  const given = parameters.map((_, i) => (i < count && i < positional ? args[i] : undefined));
  for (const [k, name] of (names ?? []).entries()) {
    const index = parameters.findIndex((parameter, i) => i >= signature.positionalOnly && parameter.name === name);
    if (index < 0 || given[index] !== undefined) return undefined;
    given[index] = args[count + k];
  }
  const isComplete = parameters.every(({ defaultText }, i) => given[i] !== undefined || defaultText !== undefined);
  if (!isComplete || (count > positional && varargs === null) || !checkReceiver(e, native, given[0])) return undefined;

  const conversions = parameters.map((parameter, i) => converted(e, parameter, given[i]));
  const list = conversions.map(({ code }) => code);
  if (varargs !== null) list.splice(positional, 0, `[${e.list(args.slice(positional, count))}]`);
  if (signature.kwargs !== null) list.push("null");
  const run = `${e.ref(native.body)}(${list.join(",")})`;
  const isMath = native.moduleName === "math" && returns === "float";
  if (isMath && varargs === null && conversions.every(({ isSimple }) => isSimple)) {
    const result = e.compute(e.raising(run));
    e.guard(`typeof ${result.code}==="number"`);
    return e.computeFloat(result.code);
  }
  // A converter that may run Python code must be able to wait, so then the call goes the ordinary way.
  const condition = conversions.flatMap((conversion) => conversion.condition ?? []).join("&&");
  const either = condition === "" ? run : `${condition}?${run}:${anyCall(e, e.constant(native), args, names)}`;
  const result = e.compute(e.reentrantThen(either, { count: 0, run: (late) => wrapResult(signature, late) }));
  const { code } = result;
  if (returns === "str") e.emit(`${code}=typeof ${code}==="string"?${e.call(fromJs, code)}:${code}??null;`);
  else e.emit(returns === "float" ? `${code}=${e.call(wrapResult, e.ref(signature), code)};` : `${code}??=null;`);
  return result;
}

type Special = (e: Emitter, args: Operand[]) => Operand | undefined;

function len(e: Emitter, [value, extra]: Operand[]): Operand | undefined {
  if (value === undefined || extra !== undefined) return undefined;
  const shape = likelyShape(e, value);
  const size =
    shape === STR ? "length" : shape === DICT ? "size" : shape === LIST || shape === TUPLE ? "items.length" : "";
  return size ? e.compute(`${e.expect(value, shape!).code}.${size}`, INT) : undefined;
}

const EXACT = new Map([
  [intType, INT],
  [strType, STR],
  [boolType, BOOL],
]);

/** A condition, for a class whose metaclass is `type`. */
function memberOf(e: Emitter, value: Operand, type: PyType): string {
  const { shape } = value;
  if (shape !== null && hasTrait(shape.type, Trait.Honest)) {
    e.assumeLookups(shape.type, "__class__", "__getattribute__");
    return `${shape.type.mro.includes(type)}`;
  }
  const isExact = EXACT.has(type) ? e.test(value, EXACT.get(type)!) : `${value.code}?.shape?.type===${e.ref(type)}`;
  const verdict = e.compute(`${isExact}||${e.call(isPlainlyInstance, value, e.ref(type))}`);
  e.guard(`${verdict.code}!==void 0`);
  return verdict.code;
}

function isinstance(e: Emitter, args: Operand[]): Operand | undefined {
  if (args.length !== 2) return undefined;
  const { constant, items } = args[1];
  const types = items?.map((item) => item.constant) ?? (constant instanceof PyTuple ? constant.items : [constant]);
  if (types.length > 4 || !types.every((type) => type instanceof PyType && type.shape.type === typeType))
    return e.compute(e.reentrant(e.call(isInstance, ...args)), BOOL);
  const value = e.plain(args[0]);
  const result = e.allocate(true, false, BOOL);
  if (value.shape !== null || types.length === 1) {
    const verdicts = types.map((type) => memberOf(e, value, type as PyType)).filter((verdict) => verdict !== "false");
    if (verdicts.length === 0 || verdicts.includes("true")) return e.constant(verdicts.length > 0);
    e.emit(`${result.code}=${verdicts.join("||")};`);
    return result;
  }
  e.emit(`${result.code}=false;`);
  for (const type of types) {
    e.emit(`if(!${result.code}){`);
    e.emit(`${result.code}=${memberOf(e, value, type as PyType)}}`);
  }
  return result;
}

/** A function of one int or float. */
function onNumber(
  ofInt: (e: Emitter, x: Operand) => Operand,
  ofFloat: (e: Emitter, x: string, operand: Operand) => Operand,
): Special {
  return (e, args) => {
    const shape = args.length === 1 ? likelyShape(e, args[0]) : null;
    if (shape === INT) return ofInt(e, e.expect(args[0], INT));
    const operand = shape === FLOAT ? e.expect(args[0], FLOAT) : undefined;
    return operand && ofFloat(e, e.number(operand), operand);
  };
}

function extreme(symbol: string): Special {
  return (e, args) => {
    const shape = args.length === 2 ? likelyShape(e, args[0]) : null;
    if ((shape !== INT && shape !== FLOAT) || likelyShape(e, args[1]) !== shape) return undefined;
    const [a, b] = args.map((arg) => e.number(e.expect(arg, shape)));
    // The result is one of the arguments, and a NaN must stay the same object.
    if (shape === FLOAT) e.guard(`${a}===${a}`);
    const choice = `${b}${symbol}${a}?${b}:${a}`;
    return shape === INT ? e.compute(choice, INT) : e.computeFloat(choice);
  };
}

function truncated(e: Emitter, x: string): Operand {
  const whole = e.compute(`${e.call(Math.trunc, x)}+0`, INT);
  e.guard(`${e.call(Math.abs, whole)}<=${Number.MAX_SAFE_INTEGER}`);
  return whole;
}

function range(e: Emitter, args: Operand[]): Operand | undefined {
  const isLoop = e.frame.following === Op.GET_ITER && (args.length === 1 || args.length === 2);
  if (!isLoop || !args.every((arg) => likelyShape(e, arg) === INT)) return undefined;
  const bounds = args.map((arg) => e.expect(arg, INT));
  return Object.assign(new Operand(""), { bounds: [bounds.at(-1)!, args.length === 1 ? e.constant(0) : bounds[0]] });
}

function ord(e: Emitter, args: Operand[]): Operand | undefined {
  if (args.length !== 1 || likelyShape(e, args[0]) !== STR) return undefined;
  const { code } = e.expect(args[0], STR);
  e.guard(`${code}.length===1`);
  return e.compute(`${code}.charCodeAt(0)`, INT);
}

function append(e: Emitter, args: Operand[]): Operand | undefined {
  if (args.length !== 2) return undefined;
  appendTo(e, args[0].shape?.type.layout === listType ? args[0] : e.expect(args[0], LIST), args[1]);
  return e.constant(null);
}

/** The engine ends the process if an array grows much past this; the interpreter raises MemoryError. */
const LONG_LIST = 2 ** 26;

export function appendTo(e: Emitter, list: Operand, item: Operand): void {
  e.guard(`${list.code}.items.length<${LONG_LIST}`);
  e.emit(`${list.code}.items.push(${e.boxed(item)});`);
}

function pop(e: Emitter, args: Operand[]): Operand | undefined {
  if (args.length !== 1) return undefined;
  const { code } = e.expect(args[0], LIST);
  e.guard(`${code}.items.length!==0`);
  return e.compute(`${code}.items.pop()`);
}

function get(e: Emitter, args: Operand[]): Operand | undefined {
  if (args.length < 2 || args.length > 3 || (args[0].shape ?? DICT) !== DICT) return undefined;
  const value = e.compute(keyed(e, args[1], `${e.expect(args[0], DICT).code}.get(${e.boxed(args[1])})`));
  e.emit(`if(${value.code}===void 0)${value.code}=${args.length === 3 ? e.boxed(args[2]) : "null"};`);
  return value;
}

const FUNCTIONS = new Map<string, Special>([
  ["len", len],
  ["isinstance", isinstance],
  ["ord", ord],
  ["min", extreme("<")],
  ["max", extreme(">")],
  [
    "abs",
    onNumber(
      (e, x) => e.compute(e.call(Math.abs, x), INT),
      (e, x) => e.computeFloat(e.call(Math.abs, x)),
    ),
  ],
]);

const TYPES = new Map<Value, Special>([
  [rangeType, range],
  [intType, onNumber((_e, x) => x, truncated)],
  [
    floatType,
    onNumber(
      (e, x) => e.computeFloat(x.code),
      (_e, _x, operand) => operand,
    ),
  ],
  [typeType, (e, args) => (args.length === 1 ? e.compute(e.call(typeOf, args[0])) : undefined)],
]);

const METHODS = new Map<PyType | null, Record<string, Special>>([
  [listType, { append, pop }],
  [dictType, { get }],
]);

/** The result of a call that is written out in place, if it is one. */
export function specialCall(e: Emitter, callee: Value, args: Operand[]): Operand | undefined {
  if (!(callee instanceof PyBuiltin)) return TYPES.get(callee)?.(e, args);
  if (callee.moduleName === "builtins") return FUNCTIONS.get(callee.name)?.(e, args);
  const methods = METHODS.get(callee.owner);
  const shape = args[0]?.shape ?? callee.owner?.rootShape;
  const isExact = args.length > 0 && (callee.name === "append" ? shape?.type.layout : shape?.type) === callee.owner;
  return isExact && methods && Object.hasOwn(methods, callee.name) ? methods[callee.name](e, args) : undefined;
}
