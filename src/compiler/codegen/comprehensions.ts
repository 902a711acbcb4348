// Comprehensions. A generator expression is a function of its outermost iterable. The others run in the frame around
// them, which saves the variables that they shadow on the stack and restores them afterwards.

import { Op } from "../../bytecode/opcodes.ts";
import { AwaitSite, IterUse, Resume } from "../../bytecode/operands.ts";
import type * as ast from "../../syntax/ast.ts";
import { Block, NOWHERE } from "../flow/graph.ts";
import { Binding, BINDING_SHIFT, ScopeKind, Usage, type Scope } from "../scopes/scope.ts";
import { jumpIf } from "./conditions.ts";
import { compileExpression } from "./expressions.ts";
import { makeFunction } from "./names.ts";
import { emitAsyncNext, emitAwait, emitYield } from "./suspension.ts";
import type { Unit } from "./unit.ts";

type ComprehensionExpr = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp;

const BUILDERS = { ListComp: Op.BUILD_LIST, SetComp: Op.BUILD_SET, DictComp: Op.BUILD_MAP };

export function compileComprehension(unit: Unit, node: ComprehensionExpr): void {
  const scope = unit.scopeOf(node);
  const [outermost] = node.generators;
  if (scope.isInlined && node.kind !== "GeneratorExp") {
    compileExpression(unit, outermost.iter);
    return isolate(unit, node, scope, () => {
      unit.emit(node, BUILDERS[node.kind], 0);
      unit.emit(node, Op.SWAP, 2);
      emitGetIterator(unit, outermost);
      compileLoop(unit, node, 0, 0);
    });
  }
  const code = unit.nested(scope, scope.name, node.lineno, (inner) => {
    inner.argCount = 1;
    if (node.kind === "GeneratorExp") {
      // A bad iterable is reported when the generator is made, not when it first runs.
      inner.emit(NOWHERE, Op.RESUME, Resume.GeneratorExpressionStart);
      inner.emit(outermost.iter, Op.LOAD_FAST, 0);
      emitGetIterator(inner, outermost);
      const handler = inner.begin(true)!;
      compileLoop(inner, node, 0, 0);
      return inner.endGenerator(handler);
    }
    inner.begin();
    inner.emit(node, BUILDERS[node.kind], 0);
    inner.emit(node, Op.LOAD_FAST, 0);
    emitGetIterator(inner, outermost);
    compileLoop(inner, node, 0, 0);
    inner.emit(node, Op.RETURN_VALUE);
    inner.returnNone();
  });
  makeFunction(unit, node, code);
  compileExpression(unit, outermost.iter);
  unit.emit(node, Op.CALL, 0);
  if (scope.isCoroutine && !scope.isGenerator) emitAwait(unit, node, AwaitSite.Expression);
}

function emitGetIterator(unit: Unit, { iter, is_async }: ast.Comprehension): void {
  unit.emit(iter, is_async ? Op.GET_AITER : Op.GET_ITER, IterUse.Loop);
}

/** `for y in [f(x)]` is an idiom for an assignment. */
function soleItem({ iter, is_async }: ast.Comprehension): ast.Expr | null {
  if (is_async || (iter.kind !== "List" && iter.kind !== "Tuple") || iter.elts.length !== 1) return null;
  return iter.elts[0].kind === "Starred" ? null : iter.elts[0];
}

/** Generates clause number `index` and those inside it. `depth` slots of iterators lie above the result. */
function compileLoop(unit: Unit, node: ComprehensionExpr, index: number, depth: number): void {
  const clause = node.generators[index];
  const element = node.kind === "DictComp" ? node.key : node.elt;
  const innermost = index === node.generators.length - 1;
  const at = innermost && node.kind === "DictComp" && node.value ? spanning(node.key, node.value) : element;
  const body = (slots: number): void => {
    const skip = new Block();
    compileExpression(unit, clause.target);
    for (const test of clause.ifs) jumpIf(unit, test, false, skip);
    if (innermost) compileElement(unit, node, at, depth + slots + 1);
    else compileLoop(unit, node, index + 1, depth + slots);
    unit.place(skip);
  };
  if (index > 0) {
    const item = soleItem(clause);
    compileExpression(unit, item ?? clause.iter);
    if (item) return body(0);
    emitGetIterator(unit, clause);
  }
  if (!clause.is_async) return emitLoop(unit, clause.iter, at, () => body(2));
  const start = unit.place();
  const exhausted = new Block();
  unit.within(node, { kind: "plain" }, () => {
    const send = emitAsyncNext(unit, node, exhausted);
    body(1);
    unit.jump(at, Op.JUMP, start);
    unit.place(exhausted);
    unit.jump(node, Op.END_ASYNC_FOR, send);
  });
}

function emitLoop(unit: Unit, at: ast.Span, repeatAt: ast.Span, body: () => void): void {
  const start = unit.place();
  const exhausted = new Block();
  unit.jump(at, Op.FOR_ITER, exhausted);
  body();
  unit.jump(repeatAt, Op.JUMP, start);
  unit.place(exhausted);
  unit.emit(NOWHERE, Op.END_FOR);
  unit.emit(NOWHERE, Op.POP_ITER);
}

function spanning({ lineno, col_offset }: ast.Span, { end_lineno, end_col_offset }: ast.Span): ast.Span {
  return { lineno, col_offset, end_lineno, end_col_offset };
}

function compileElement(unit: Unit, node: ComprehensionExpr, at: ast.Span, resultDepth: number): void {
  if (node.kind === "DictComp") {
    compileExpression(unit, node.key);
    if (node.value) compileExpression(unit, node.value);
    return unit.emit(at, node.value ? Op.MAP_ADD : Op.DICT_UPDATE, resultDepth);
  }
  const { elt } = node;
  const starred = elt.kind === "Starred";
  compileExpression(unit, starred ? elt.value : elt);
  if (node.kind === "ListComp") return unit.emit(at, starred ? Op.LIST_EXTEND : Op.LIST_APPEND, resultDepth);
  if (node.kind === "SetComp") return unit.emit(at, starred ? Op.SET_UPDATE : Op.SET_ADD, resultDepth);
  const produce = (): void => {
    emitYield(unit, at);
    unit.emit(at, Op.POP_TOP);
  };
  if (!starred) return produce();
  unit.emit(at, Op.GET_ITER, IterUse.Loop);
  emitLoop(unit, at, NOWHERE, produce);
}

/** Runs `generate` with the comprehension's view of the variables. It finds the iterable on top, and leaves the result. */
function isolate(unit: Unit, at: ast.Span, inner: Scope, generate: () => void): void {
  const outer = unit.scope;
  const inClassBody = outer.kind === ScopeKind.Class && unit.comprehensionDepth === 0;
  const shadowed = new Map<string, number>();
  const hidden: string[] = [];
  const saved: number[] = [];
  for (const [name, usage] of inner.symbols) {
    if (usage & Usage.Parameter) continue;
    const binding: Binding = usage >> BINDING_SHIFT;
    const outside = outer.binding(name);
    const sharesCell = binding === Binding.Free || (binding === Binding.Cell && outside === Binding.Free);
    if (inClassBody || (binding !== outside && !sharesCell)) {
      shadowed.set(name, outer.usage(name));
      outer.symbols.set(name, usage);
    }
    if (!(usage & Usage.Assigned) || usage & Usage.Nonlocal) continue;
    if (!outer.isFunctionLike && !unit.hiddenLocals.get(name)) {
      unit.hiddenLocals.set(name, true);
      hidden.push(name);
    }
    saved.push(unit.localIndex(name));
    unit.emit(at, Op.LOAD_FAST_AND_CLEAR, unit.localIndex(name));
    if (binding === Binding.Cell)
      unit.emit(at, Op.MAKE_CELL, (outside === Binding.Free ? unit.frees : unit.cells).get(name));
  }

  const failed = new Block();
  if (saved.length > 0) {
    unit.emit(at, Op.SWAP, saved.length + 1);
    unit.jump(at, Op.SETUP_FINALLY, failed);
  }
  unit.comprehensionDepth++;
  generate();
  unit.comprehensionDepth--;
  for (const [name, usage] of shadowed) outer.symbols.set(name, usage);
  for (const name of hidden) unit.hiddenLocals.set(name, false);
  if (saved.length === 0) return;

  const restore = (): void => {
    unit.emit(at, Op.SWAP, saved.length + 1);
    for (const local of saved.toReversed()) unit.emit(at, Op.STORE_FAST_MAYBE_NULL, local);
  };
  const end = new Block();
  unit.emit(NOWHERE, Op.POP_BLOCK);
  unit.jump(NOWHERE, Op.JUMP_NO_INTERRUPT, end);
  unit.place(failed);
  unit.emit(NOWHERE, Op.SWAP, 2);
  unit.emit(NOWHERE, Op.POP_TOP);
  restore();
  unit.emit(at, Op.RERAISE, 0);
  unit.place(end);
  restore();
}
