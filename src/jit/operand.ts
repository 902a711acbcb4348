/**
 * What the translator knows about one slot of a frame. A value is held in one of three ways:
 *
 *   plain     `code` is the value
 *   unboxed   `float` is the number of a float that has no box yet
 *   split     `code` is the value, or UNBOXED to say that `float` has it: where a float meets something else
 */
import { dictType } from "../objects/dict/dict.ts";
import type { Shape, Value } from "../objects/model/object.ts";
import { floatType, listType, PyFloat, tupleType } from "../objects/model/values.ts";
import { primitiveShapes } from "../vm/feedback.ts";

export const UNBOXED = {};
export const NO_VARIABLE = -1;

export const INT = primitiveShapes.number;
export const STR = primitiveShapes.string;
export const BOOL = primitiveShapes.boolean;
export const NONE = primitiveShapes.none;
export const FLOAT = floatType.rootShape;
export const LIST = listType.rootShape;
export const TUPLE = tupleType.rootShape;
export const DICT = dictType.rootShape;

export class Operand {
  /** The slot beside a callee, when only the running code knows whether it holds a first argument. */
  mayBeEmpty = false;
  /** For a range that is never made: its stop and its start. */
  bounds: [Operand, Operand] | undefined = undefined;
  /** For a tuple that was just built: its items. Only their constants may be relied on. */
  items: Operand[] | undefined = undefined;

  constructor(
    /** A variable or a constant; empty if it is unboxed. */
    readonly code: string,
    readonly shape: Shape | null = null,
    readonly constant: Value | undefined = undefined,
    readonly variable = NO_VARIABLE,
    readonly floatVariable = NO_VARIABLE,
  ) {}

  static inVariables(variable: number, floatVariable: number, shape: Shape | null): Operand {
    return new Operand(variable === NO_VARIABLE ? "" : `v${variable}`, shape, undefined, variable, floatVariable);
  }

  get float(): string {
    return `f${this.floatVariable}`;
  }

  get isPlain(): boolean {
    return this.floatVariable === NO_VARIABLE;
  }

  get isUnboxed(): boolean {
    return !this.isPlain && this.variable === NO_VARIABLE;
  }

  get isSplit(): boolean {
    return !this.isPlain && this.variable !== NO_VARIABLE;
  }

  withShape(shape: Shape | null): Operand {
    const operand = new Operand(this.code, shape, this.constant, this.variable, this.floatVariable);
    operand.mayBeEmpty = this.mayBeEmpty;
    return operand;
  }

  orEmpty(): Operand {
    this.mayBeEmpty = true;
    return this;
  }

  isHeldLike(other: Operand): boolean {
    return this.code === other.code && this.floatVariable === other.floatVariable;
  }
}

/** An unbound variable, or the empty slot beside a callee. */
export const NULL = new Operand("(void 0)");
/** A variable of a frame that compiled code has entered, and that it never uses. */
export const IN_FRAME = new Operand("");

/** Only instances of classes change their shape. */
export function isStable(shape: Shape): boolean {
  return !shape.type.isHeap;
}

/** How a slot is held where paths meet. */
export interface Form {
  readonly hasValue: boolean;
  readonly hasFloat: boolean;
  readonly shape: Shape | null;
}

/** A float that may lose its box, since it is known not to be a NaN. */
export function mayUnbox(operand: Operand): boolean {
  return operand.isUnboxed || (operand.constant instanceof PyFloat && !Number.isNaN(operand.constant.value));
}

export function commonForm(operands: readonly Operand[]): Form {
  const { shape: first } = operands[0];
  const hasFloat = operands.some((operand) => !operand.isPlain);
  const isUniform = operands.every((operand) => operand.shape === first && (!hasFloat || mayUnbox(operand)));
  const shape = isUniform ? first : null;
  return { hasValue: !hasFloat || shape !== FLOAT, hasFloat, shape };
}

export function hasForm(operand: Operand, form: Form): boolean {
  return operand.shape === form.shape && operand.isPlain !== form.hasFloat && operand.isUnboxed !== form.hasValue;
}
