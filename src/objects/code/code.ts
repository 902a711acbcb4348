/** Code objects, and the values of the compiler's constants. */
import type { CodeConstant, CodeUnit } from "../../bytecode/code-unit.ts";
import { decodeLineTable, type PositionRange } from "../../bytecode/line-table.ts";
import { newBytes } from "../bytes/builder.ts";
import { defineType, PyObject, type Value } from "../model/object.ts";
import { fromCodePoints, fromJs } from "../model/text.ts";
import { Ellipsis, fromBigInt, newTuple, PyComplex, PyFloat, PySlice } from "../model/values.ts";
import { newFrozenSet } from "../set/set.ts";

export type CodeFields = Omit<CodeUnit, "kind" | "consts"> & { readonly consts: readonly Value[] };

/** What a function needs only once it runs. Most functions of the library never do. */
export type CodeBody = Pick<
  CodeFields,
  "code" | "consts" | "names" | "localsPlusNames" | "localsPlusKinds" | "lineTable" | "exceptionTable"
>;

export class PyCode extends PyObject implements CodeFields {
  readonly argCount: number;
  readonly posOnlyArgCount: number;
  readonly kwOnlyArgCount: number;
  readonly stackSize: number;
  readonly flags: number;
  /** Only the import system changes it, for a cached module that has moved. */
  filename: string;
  readonly name: string;
  readonly qualname: string;
  readonly firstLineNumber: number;
  /** The VM's: this code, made ready for the globals that it last ran with. */
  routine: object | null = null;
  /** Made by `types.CodeType` or `replace`, and so checked before it runs. */
  isHandMade = false;
  /** What Python has asked of it so far. */
  attributes: Record<string, Value> | null = null;
  hash: Value = null;
  private ranges: PositionRange[] | null = null;

  private body: CodeBody | null;

  constructor(fields: CodeFields);
  constructor(fields: Omit<CodeFields, keyof CodeBody>, readBody: (code: PyCode) => CodeBody);
  constructor(
    fields: Omit<CodeFields, keyof CodeBody>,
    private readBody?: (code: PyCode) => CodeBody,
  ) {
    super();
    this.body = readBody === undefined ? (fields as CodeFields) : null;
    this.argCount = fields.argCount;
    this.posOnlyArgCount = fields.posOnlyArgCount;
    this.kwOnlyArgCount = fields.kwOnlyArgCount;
    this.stackSize = fields.stackSize;
    this.flags = fields.flags;
    this.filename = fields.filename;
    this.name = fields.name;
    this.qualname = fields.qualname;
    this.firstLineNumber = fields.firstLineNumber;
  }

  get isLoaded(): boolean {
    return this.body !== null;
  }

  get code(): Uint8Array {
    return (this.body ?? this.load()).code;
  }

  get consts(): readonly Value[] {
    return (this.body ?? this.load()).consts;
  }

  get names(): readonly string[] {
    return (this.body ?? this.load()).names;
  }

  get localsPlusNames(): readonly string[] {
    return (this.body ?? this.load()).localsPlusNames;
  }

  get localsPlusKinds(): Uint8Array {
    return (this.body ?? this.load()).localsPlusKinds;
  }

  get lineTable(): Uint8Array {
    return (this.body ?? this.load()).lineTable;
  }

  get exceptionTable(): Uint8Array {
    return (this.body ?? this.load()).exceptionTable;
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

  private load(): CodeBody {
    this.body = this.readBody!(this);
    this.readBody = undefined;
    return this.body;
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
