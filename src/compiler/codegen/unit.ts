// One code object in the making: its instructions so far, and the tables that they index.

import { CodeFlag, LocalKind, type CodeConstant, type CodeUnit } from "../../bytecode/code-unit.ts";
import { Op } from "../../bytecode/opcodes.ts";
import { Intrinsic1, Resume } from "../../bytecode/operands.ts";
import type * as ast from "../../syntax/ast.ts";
import type { WarningHandler } from "../../syntax/error.ts";
import { ConstantPool } from "../constant-pool.ts";
import { syntaxError, syntaxWarning } from "../diagnostics.ts";
import { assemble } from "../flow/assemble.ts";
import { Block, Instruction, NOWHERE } from "../flow/graph.ts";
import { optimize } from "../flow/optimize.ts";
import { Binding, BINDING_SHIFT, ScopeKind, Usage, type Scope, type SymbolTable } from "../scopes/scope.ts";
import type { Enclosing } from "./unwinding.ts";

/** What all the units of one source text share. */
export interface Compilation {
  readonly filename: string;
  readonly optimize: number;
  readonly omitsColumns: boolean;
  readonly futureFlags: number;
  readonly interactive: boolean;
  readonly symbols: SymbolTable;
  readonly warn: WarningHandler | undefined;
  /** A `finally` body is generated several times, but the functions in it are compiled once. */
  readonly compiled: Map<Scope, CodeUnit>;
  /** For the same reason, each warning is remembered. */
  readonly warned: Set<ast.Span>;
}

export interface DeferredAnnotation {
  readonly statement: ast.AnnAssign;
  /** Its number in `__conditional_annotations__`, if the statement may not run. */
  readonly condition: bigint | null;
}

const MAX_NESTED_BLOCKS = 21;

function intern(table: Map<string, number>, name: string): number {
  let index = table.get(name);
  if (index === undefined) table.set(name, (index = table.size));
  return index;
}

export function lineSpan(line: number, column = 0): ast.Span {
  return { lineno: line, end_lineno: line, col_offset: column, end_col_offset: column };
}

export class Unit {
  readonly compilation: Compilation;
  readonly parent: Unit | null;
  readonly scope: Scope;
  readonly name: string;
  readonly firstLine: number;
  qualname: string;
  posOnlyArgCount = 0;
  argCount = 0;
  kwOnlyArgCount = 0;
  hasDocstring = false;

  readonly code: Instruction[] = [];
  readonly constants = new ConstantPool();
  readonly locals = new Map<string, number>();
  readonly cells = new Map<string, number>();
  readonly frees = new Map<string, number>();
  /** Locals of comprehensions inlined into a module or class; true while such a comprehension is being generated. */
  readonly hiddenLocals = new Map<string, boolean>();
  private readonly names = new Map<string, number>();
  private readonly labels: Block[] = [];

  /** The loops, `try` and `with` statements around the code being generated, innermost last. */
  readonly enclosing: Enclosing[] = [];
  readonly deferredAnnotations: DeferredAnnotation[] = [];
  /** For a class: the attributes that its methods assign through `self`. */
  readonly staticAttributes = new Set<string>();
  conditionalAnnotationCount = 0;
  conditionalDepth = 0;
  comprehensionDepth = 0;

  constructor(compilation: Compilation, parent: Unit | null, scope: Scope, name: string, firstLine: number) {
    this.compilation = compilation;
    this.parent = parent;
    this.scope = scope;
    this.name = name;
    this.firstLine = firstLine;
    this.qualname = this.qualify(name);
    for (const parameter of scope.parameters) intern(this.locals, parameter);
    const cells: string[] = [];
    const frees: string[] = [];
    for (const [symbol, usage] of scope.symbols) {
      const binding: Binding = usage >> BINDING_SHIFT;
      if (binding === Binding.Cell || usage & Usage.ComprehensionCell) cells.push(symbol);
      if (binding === Binding.Free || usage & Usage.FreeInClass) frees.push(symbol);
    }
    cells.sort();
    if (scope.needsClassCell) cells.push("__class__");
    if (scope.needsClassDict) cells.push("__classdict__");
    if (scope.hasConditionalAnnotations) cells.push("__conditional_annotations__");
    for (const cell of cells) intern(this.cells, cell);
    for (const free of frees.sort()) this.frees.set(free, this.cells.size + this.frees.size);
  }

  /** The qualified name of something called `name` that is defined where this unit is. */
  qualify(name: string): string {
    let owner = this.parent;
    if (owner?.scope.description) owner = owner.parent;
    if (!owner?.parent) return name;
    const { scope } = owner;
    const isDefinition = this.scope.kind === ScopeKind.Function || this.scope.kind === ScopeKind.Class;
    if (isDefinition && scope.binding(scope.mangle(name)) === Binding.GlobalExplicit) return name;
    const inFunction = scope.kind === ScopeKind.Function && !scope.comprehension;
    return `${owner.qualname}${inFunction ? ".<locals>" : ""}.${name}`;
  }

  scopeOf(key: object): Scope {
    return this.compilation.symbols.scopes.get(key)!;
  }

  /** Compiles a scope inside this one. `generate` emits its body, from `begin` on. */
  nested(scope: Scope, name: string, firstLine: number, generate: (unit: Unit) => void): CodeUnit {
    const { compiled } = this.compilation;
    let code = compiled.get(scope);
    if (!code) {
      const unit = new Unit(this.compilation, this, scope, name, firstLine);
      generate(unit);
      compiled.set(scope, (code = unit.finish()));
    }
    return code;
  }

  /** Emits the start of the body. Returns the handler that `endGenerator` places, if `guardStopIteration`. */
  begin(guardStopIteration = false): Block | null {
    const { scope, firstLine } = this;
    let handler: Block | null = null;
    if (scope.isCoroutine || (scope.isGenerator && scope.isFunctionLike)) {
      const at = lineSpan(firstLine, -1);
      this.emit(at, Op.RETURN_GENERATOR);
      this.emit(at, Op.POP_TOP);
      if (guardStopIteration) this.jump(NOWHERE, Op.SETUP_CLEANUP, (handler = new Block()));
    }
    this.emit(this.parent ? lineSpan(firstLine) : { ...lineSpan(1), lineno: 0 }, Op.RESUME, Resume.Start);
    return handler;
  }

  /** A StopIteration that escapes from a generator becomes a RuntimeError. */
  endGenerator(handler: Block): void {
    this.returnNone();
    this.place(handler);
    this.emit(NOWHERE, Op.CALL_INTRINSIC_1, Intrinsic1.StopIterationError);
    this.emit(NOWHERE, Op.RERAISE, 1);
  }

  returnNone(): void {
    this.loadConstant(NOWHERE, null);
    this.emit(NOWHERE, Op.RETURN_VALUE);
  }

  emit(at: ast.Span, op: Op, arg = 0): void {
    this.code.push(new Instruction(op, arg, at));
  }

  jump(at: ast.Span, op: Op, target: Block): void {
    target.isTarget = true;
    this.code.push(new Instruction(op, 0, at, target));
  }

  /** Makes `label` stand for the next instruction. */
  place(label: Block = new Block()): Block {
    label.offset = this.code.length;
    this.labels.push(label);
    return label;
  }

  /** Moves the instructions from `start` on, which hold no label, back to index `to`. */
  hoist(start: number, to: number): void {
    const moved = this.code.splice(start);
    this.code.splice(to, 0, ...moved);
    for (const label of this.labels) if (label.offset >= to) label.offset += moved.length;
  }

  loadConstant(at: ast.Span, value: CodeConstant): void {
    this.emit(at, Op.LOAD_CONST, this.constants.add(value));
  }

  /** The index in `co_names`. */
  nameIndex(name: string): number {
    return intern(this.names, this.scope.mangle(name));
  }

  /** `name` is already mangled. */
  localIndex(name: string): number {
    return intern(this.locals, name);
  }

  within(at: ast.Span, construct: Enclosing, generate: () => void): void {
    if (this.enclosing.length >= MAX_NESTED_BLOCKS) throw syntaxError(at, "too many statically nested blocks");
    this.enclosing.push(construct);
    generate();
    this.enclosing.pop();
  }

  warn(at: ast.Span, message: string): void {
    const { warned, warn } = this.compilation;
    if (warned.has(at)) return;
    warned.add(at);
    syntaxWarning(warn, at, message);
  }

  finish(): CodeUnit {
    const { locals, scope } = this;
    const names = [...locals.keys()];
    const kinds = names.map(
      (name, i) => LocalKind.Local | this.parameterKind(i) | (this.hiddenLocals.has(name) ? LocalKind.Hidden : 0),
    );
    const cellSlots: number[] = [];
    for (const name of this.cells.keys()) {
      const slot = locals.get(name) ?? names.push(name) - 1;
      kinds[slot] |= LocalKind.Cell;
      cellSlots.push(slot);
    }
    for (const name of this.frees.keys()) {
      cellSlots.push(names.push(name) - 1);
      kinds.push(LocalKind.Free);
    }
    // Annotations may refer to a variable called `format`, so the parameter takes that name only now.
    if (scope.kind === ScopeKind.Annotation) names[0] = "format";

    const frame = {
      parameterCount: scope.parameters.length,
      freeCount: this.frees.size,
      cellSlots,
    };
    const { blocks, consts, stackSize } = optimize(this.code, this.labels, this.constants, frame);
    const { code, lineTable, exceptionTable } = assemble(blocks, this.firstLine, this.compilation.omitsColumns);
    return {
      kind: "code",
      argCount: this.posOnlyArgCount + this.argCount,
      posOnlyArgCount: this.posOnlyArgCount,
      kwOnlyArgCount: this.kwOnlyArgCount,
      stackSize: Math.max(stackSize, 1),
      flags: this.flags(),
      code,
      consts,
      names: [...this.names.keys()],
      localsPlusNames: names,
      localsPlusKinds: new Uint8Array(kinds),
      filename: this.compilation.filename,
      name: this.name,
      qualname: this.qualname,
      firstLineNumber: this.firstLine,
      lineTable,
      exceptionTable,
    };
  }

  private parameterKind(index: number): number {
    const { hasVarArgs, hasVarKeywords } = this.scope;
    if ((index -= this.posOnlyArgCount) < 0) return LocalKind.PositionalArg;
    if ((index -= this.argCount) < 0) return LocalKind.PositionalArg | LocalKind.KeywordArg;
    if ((index -= this.kwOnlyArgCount) < 0) return LocalKind.KeywordArg;
    if (hasVarArgs && index-- === 0) return LocalKind.VariadicArg | LocalKind.PositionalArg;
    return hasVarKeywords && index === 0 ? LocalKind.VariadicArg | LocalKind.KeywordArg : 0;
  }

  private flags(): number {
    const { scope } = this;
    let flags = this.compilation.futureFlags;
    if (scope.isCoroutine) flags |= scope.isGenerator ? CodeFlag.AsyncGenerator : CodeFlag.Coroutine;
    if (!scope.isFunctionLike) return flags;
    flags |= CodeFlag.Optimized | CodeFlag.NewLocals;
    if (scope.isGenerator && !scope.isCoroutine) flags |= CodeFlag.Generator;
    if (scope.isNested) flags |= CodeFlag.Nested;
    if (scope.hasVarArgs) flags |= CodeFlag.VarArgs;
    if (scope.hasVarKeywords) flags |= CodeFlag.VarKeywords;
    if (this.hasDocstring) flags |= CodeFlag.HasDocstring;
    if (scope.kind === ScopeKind.Function && scope.parent!.kind === ScopeKind.Class) flags |= CodeFlag.Method;
    return flags;
  }
}
