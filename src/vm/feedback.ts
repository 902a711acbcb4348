/** What the interpreter notes about each instruction for the JIT. Zero means that it has never run. */
import type { PyDescriptor } from "../objects/model/callable.ts";
import { boolType, intType, noneType, Shape, strType, type Value } from "../objects/model/object.ts";
import { PyType } from "../objects/model/object.ts";
import type { AttributeSite } from "./attribute-cache.ts";
import type { GlobalSite } from "./globals.ts";
import type { Routine } from "./routine.ts";
import { floatType, listType, tupleType } from "../objects/model/values.ts";
import { dictType } from "../objects/dict/dict.ts";

export const enum Seen {
  // Kinds of operand. Where an instruction has two of one standing, both were of the kind.
  /** Small ones. */
  Ints = 1 << 0,
  Floats = 1 << 1,
  IntFloat = 1 << 2,
  FloatInt = 1 << 3,
  /** Plain ones. */
  Strings = 1 << 4,
  List = 1 << 5,
  Tuple = 1 << 6,
  Dict = 1 << 7,
  Bool = 1 << 8,
  None = 1 << 9,
  /** Of small ints, with a step of 1. */
  Range = 1 << 10,
  /** Another kind, whose shape the site holds. */
  Other = 1 << 11,
  /** Another kind, of which nothing is noted. */
  Unlisted = 1 << 12,

  // What came of it.
  /** An index counted from the end. */
  Negative = 1 << 13,
  /** Small ints gave something else. */
  Overflow = 1 << 14,
  MissingKey = 1 << 15,

  // Callees.
  /** The site holds it. */
  Callee = 1 << 16,
  /** A bound method; the site holds its function. */
  Bound = 1 << 17,
  /** Different functions with the same routine. */
  Closures = 1 << 18,
  /** More than the site can hold: several shapes, or several callees. */
  Varied = 1 << 19,

  // For an instruction that notes nothing else.
  Once = 1 << 20,
  Twice = 1 << 21,
}

/** What LOAD_SUPER_ATTR has met: the class that it starts from, and the first few types of receiver. */
export class SuperSite {
  readonly types: PyType[] = [];

  constructor(readonly start: Value) {}
}

/** An instruction's cache, the shape of its operand, or its callee. */
export type Site = AttributeSite | GlobalSite | SuperSite | Shape | PyDescriptor | PyType | undefined;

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

/** For an instruction whose site is taken, or not worth filling. */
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
        : Seen.Unlisted;
}
