/** What the interpreter notes about each instruction for the JIT. Zero means that it has never run. */
import { PyDescriptor } from "../objects/model/callable.ts";
import { boolType, intType, noneType, Shape, strType, type Value } from "../objects/model/object.ts";
import { PyBoundBuiltin } from "../objects/native/builtin.ts";
import { PyMethod } from "../objects/native/descriptors.ts";
import { PyType } from "../objects/model/object.ts";
import { PyFunction } from "./function.ts";
import type { Routine } from "./routine.ts";
import { floatType, listType, tupleType } from "../objects/model/values.ts";
import { dictType } from "../objects/dict/dict.ts";

export const enum Seen {
  /** Small ints on both sides; a step-1 range in a loop; a small int in a test. */
  Ints = 1,
  Floats = 2,
  IntFloat = 4,
  FloatInt = 8,
  /** Plain strings on both sides; a string indexed by an int. */
  Strings = 16,
  List = 32,
  Tuple = 64,
  Dict = 128,
  Bool = 256,
  None = 512,
  /** An index counted from the end. */
  Negative = 1024,
  /** Small ints gave something else; a dict lacked the key. */
  Overflow = 2048,
  /** Anything else. The site holds the first operand's shape. */
  Other = 4096,
  /** More than one shape, or more than one callee. */
  Varied = 8192,
  /** The callee was a bound method; the site holds its function. */
  Bound = 16384,
  /** The callees were different functions with the same routine. */
  Closures = 32768,
}

/** Primitives have no shape of their own, so caches give each kind one. */
export const primitiveShapes = {
  string: new Shape(strType, 0, true),
  number: new Shape(intType, 0, true),
  bigint: new Shape(intType, 0, true),
  boolean: new Shape(boolType, 0, true),
  none: new Shape(noneType, 0, true),
};

export function shapeOf(value: Value): Shape {
  if (typeof value === "object") return value === null ? primitiveShapes.none : value.shape;
  if (typeof value === "string") return primitiveShapes.string;
  if (typeof value === "number") return primitiveShapes.number;
  return typeof value === "boolean" ? primitiveShapes.boolean : primitiveShapes.bigint;
}

export function noteOther(routine: Routine, pc: number, operand: Value): void {
  const shape = shapeOf(operand);
  const known = routine.sites[pc];
  routine.feedback[pc] |= known === undefined || known === shape ? Seen.Other : Seen.Varied;
  routine.sites[pc] = shape;
}

/** For a callee that is not the one that the site holds. */
export function noteCallee(routine: Routine, pc: number, callee: Value): void {
  const isBound = callee instanceof PyMethod || callee instanceof PyBoundBuiltin;
  const target =
    callee instanceof PyMethod ? callee.callable : callee instanceof PyBoundBuiltin ? callee.builtin : callee;
  const known = routine.sites[pc];
  let seen = isBound ? Seen.Bound : Seen.Other;
  // Other callables are not worth keeping alive.
  if (!(target instanceof PyDescriptor || target instanceof PyType)) seen |= Seen.Varied;
  else if (known === undefined) routine.sites[pc] = target;
  else if (known !== target) {
    const isClosure = known instanceof PyFunction && target instanceof PyFunction && known.routine === target.routine;
    seen |= isClosure ? Seen.Closures : Seen.Varied;
  }
  routine.feedback[pc] |= seen;
}

/** For the arguments of natives, where Seen.Overflow stands for any other kind. */
export function kindOf(value: Value): Seen {
  if (typeof value === "number") return Seen.Ints;
  if (typeof value === "string") return Seen.Strings;
  const { type } = shapeOf(value);
  if (type === floatType) return Seen.Floats;
  return type === listType
    ? Seen.List
    : type === tupleType
      ? Seen.Tuple
      : type === dictType
        ? Seen.Dict
        : Seen.Overflow;
}
