/** Code objects, and the values of the compiler's constants. */
import type { CodeConstant, CodeUnit } from "../../bytecode/code-unit.ts";
import { decodeLineTable, type PositionRange } from "../../bytecode/line-table.ts";
import { newBytes } from "../bytes/builder.ts";
import { defineType, PyObject, type Value } from "../model/object.ts";
import { fromCodePoints, fromJs } from "../model/text.ts";
import { Ellipsis, fromBigInt, newTuple, PyComplex, PyFloat, PySlice } from "../model/values.ts";
import { newFrozenSet } from "../set/set.ts";

export type CodeFields = Omit<CodeUnit, "kind" | "consts"> & { readonly consts: readonly Value[] };

export class PyCode extends PyObject implements CodeFields {
  readonly argCount: number;
  readonly posOnlyArgCount: number;
  readonly kwOnlyArgCount: number;
  readonly stackSize: number;
  readonly flags: number;
  readonly code: Uint8Array;
  readonly consts: readonly Value[];
  readonly names: readonly string[];
  readonly localsPlusNames: readonly string[];
  readonly localsPlusKinds: Uint8Array;
  /** Only the import system changes it, for a cached module that has moved. */
  filename: string;
  readonly name: string;
  readonly qualname: string;
  readonly firstLineNumber: number;
  readonly lineTable: Uint8Array;
  readonly exceptionTable: Uint8Array;
  /** The VM's: this code, made ready for the globals that it last ran with. */
  routine: object | null = null;
  /** Made by `types.CodeType` or `replace`, and so checked before it runs. */
  isHandMade = false;
  /** What Python has asked of it so far. */
  attributes: Record<string, Value> | null = null;
  hash: Value = null;
  private ranges: PositionRange[] | null = null;

  constructor(fields: CodeFields) {
    super();
    this.argCount = fields.argCount;
    this.posOnlyArgCount = fields.posOnlyArgCount;
    this.kwOnlyArgCount = fields.kwOnlyArgCount;
    this.stackSize = fields.stackSize;
    this.flags = fields.flags;
    this.code = fields.code;
    this.consts = fields.consts;
    this.names = fields.names;
    this.localsPlusNames = fields.localsPlusNames;
    this.localsPlusKinds = fields.localsPlusKinds;
    this.filename = fields.filename;
    this.name = fields.name;
    this.qualname = fields.qualname;
    this.firstLineNumber = fields.firstLineNumber;
    this.lineTable = fields.lineTable;
    this.exceptionTable = fields.exceptionTable;
  }

  positions(): PositionRange[] {
    return (this.ranges ??= decodeLineTable(this.lineTable, this.firstLineNumber));
  }

  /** The line of the instruction at an offset in 16-bit units, or -1 if it has none. */
  lineAt(unit: number): number {
    if (unit < 0) return this.firstLineNumber;
    const ranges = this.positions();
    let low = 0;
    for (let high = ranges.length; low < high;) {
      const middle = (low + high) >> 1;
      if (ranges[middle].end <= unit) low = middle + 1;
      else high = middle;
    }
    return low < ranges.length ? ranges[low].line : -1;
  }
}
export const codeType = defineType("code", PyCode, { hasWeakref: true });

/** `made` keeps a constant that the compiler shared one object. */
export function constantValue(constant: CodeConstant, made: Map<object, Value> = new Map()): Value {
  if (typeof constant === "string") return fromJs(constant);
  if (typeof constant === "bigint") return fromBigInt(constant);
  if (typeof constant === "number") return new PyFloat(constant);
  if (constant === null || typeof constant === "boolean") return constant;
  if (!made.has(constant)) made.set(constant, compoundValue(constant, made));
  return made.get(constant)!;
}

function compoundValue(constant: CodeConstant & object, made: Map<object, Value>): Value {
  if (constant instanceof Uint8Array) return newBytes(constant);
  const valueOf = (item: CodeConstant): Value => constantValue(item, made);
  switch (constant.kind) {
    case "ellipsis":
      return Ellipsis;
    case "complex":
      return new PyComplex(constant.real, constant.imag);
    case "codePoints":
      return fromCodePoints(constant.points);
    case "tuple":
      return newTuple(constant.items.map(valueOf));
    case "frozenset":
      return newFrozenSet(constant.items.map(valueOf));
    case "slice":
      return new PySlice(valueOf(constant.start), valueOf(constant.stop), valueOf(constant.step));
    case "code":
      return new PyCode({ ...constant, consts: constant.consts.map(valueOf) });
  }
}
