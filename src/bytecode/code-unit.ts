// The compiler's output: the fields of a marshalled code object, as plain data.

import type { Constant } from "../syntax/constant.ts";

export const enum CodeFlag {
  Optimized = 0x1,
  NewLocals = 0x2,
  VarArgs = 0x4,
  VarKeywords = 0x8,
  Nested = 0x10,
  Generator = 0x20,
  NoFree = 0x40,
  Coroutine = 0x80,
  IterableCoroutine = 0x100,
  AsyncGenerator = 0x200,
  FutureDivision = 0x20000,
  FutureAbsoluteImport = 0x40000,
  FutureWithStatement = 0x80000,
  FuturePrintFunction = 0x100000,
  FutureUnicodeLiterals = 0x200000,
  FutureBarryAsBdfl = 0x400000,
  FutureGeneratorStop = 0x800000,
  FutureAnnotations = 0x1000000,
  FutureMask = 0x1fe0000,
  HasDocstring = 0x4000000,
  Method = 0x8000000,
}

/** The bits of one entry of `localsPlusKinds`. */
export const enum LocalKind {
  PositionalArg = 0x02,
  KeywordArg = 0x04,
  VariadicArg = 0x08,
  /** The variable of a comprehension inlined into a module or class body; `locals()` does not show it afterwards. */
  Hidden = 0x10,
  Local = 0x20,
  Cell = 0x40,
  Free = 0x80,
}

export interface SliceConstant {
  readonly kind: "slice";
  readonly start: Constant;
  readonly stop: Constant;
  readonly step: Constant;
}

export type CodeConstant = Constant | SliceConstant | CodeUnit;

export interface CodeUnit {
  readonly kind: "code";
  /** Counts the positional-only parameters too. */
  readonly argCount: number;
  readonly posOnlyArgCount: number;
  readonly kwOnlyArgCount: number;
  readonly stackSize: number;
  readonly flags: number;
  readonly code: Uint8Array;
  readonly consts: readonly CodeConstant[];
  readonly names: readonly string[];
  /** Local variables (parameters first), then the cells that are not also locals, then free variables. */
  readonly localsPlusNames: readonly string[];
  readonly localsPlusKinds: Uint8Array;
  readonly filename: string;
  readonly name: string;
  readonly qualname: string;
  readonly firstLineNumber: number;
  readonly lineTable: Uint8Array;
  readonly exceptionTable: Uint8Array;
}
