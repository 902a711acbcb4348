// Statements: the dispatch, and those that need no file of their own.

import { Op } from "../../bytecode/opcodes.ts";
import { CommonConstant, ImportMode, Intrinsic1, IterUse } from "../../bytecode/operands.ts";
import type * as ast from "../../syntax/ast.ts";
import { Block, NOWHERE } from "../flow/graph.ts";
import { Binding } from "../scopes/scope.ts";
import { compileAnnotatedAssignment } from "./annotations.ts";
import { jumpIf } from "./conditions.ts";
import { compileClass, compileFunction, compileTypeAlias } from "./definitions.ts";
import { MAX_STACK_ITEMS } from "./displays.ts";
import { compileTry, compileWith } from "./exceptions.ts";
import { compileAugmentedAssignment, compileExpression, compileExpressions } from "./expressions.ts";
import { checkAssertion } from "./mistakes.ts";
import { accessName } from "./names.ts";
import { compileMatch } from "./patterns.ts";
import { emitAsyncNext } from "./suspension.ts";
import type { Unit } from "./unit.ts";
import { compileLoopJump, compileReturn } from "./unwinding.ts";

export function compileStatements(unit: Unit, body: readonly ast.Stmt[]): void {
  for (const statement of body) compileStatement(unit, statement);
}

function compileStatement(unit: Unit, node: ast.Stmt): void {
  switch (node.kind) {
    case "Expr":
      return compileExpressionStatement(unit, node);
    case "Assign":
      return compileAssignment(unit, node);
    case "Return":
      return compileReturn(unit, node);
    case "FunctionDef":
    case "AsyncFunctionDef":
      return compileFunction(unit, node);
    case "ClassDef":
      return compileClass(unit, node);
    case "TypeAlias":
      return compileTypeAlias(unit, node);
    case "AugAssign":
      return compileAugmentedAssignment(unit, node);
    case "AnnAssign":
      return compileAnnotatedAssignment(unit, node);
    case "Delete":
      return compileExpressions(unit, node.targets);
    case "Raise": {
      const operands = node.exc ? (node.cause ? [node.exc, node.cause] : [node.exc]) : [];
      compileExpressions(unit, operands);
      return unit.emit(node, Op.RAISE_VARARGS, operands.length);
    }
    case "Assert":
      return compileAssert(unit, node);
    case "Import":
      return compileImport(unit, node);
    case "ImportFrom":
      return compileImportFrom(unit, node);
    case "Pass":
      return unit.emit(node, Op.NOP);
    case "Break":
    case "Continue":
      return compileLoopJump(unit, node);
    case "Global":
    case "Nonlocal":
      return;
  }
  unit.conditionalDepth++;
  switch (node.kind) {
    case "If":
      compileIf(unit, node);
      break;
    case "While":
      compileWhile(unit, node);
      break;
    case "For":
      compileFor(unit, node);
      break;
    case "AsyncFor":
      compileAsyncFor(unit, node);
      break;
    case "With":
    case "AsyncWith":
      compileWith(unit, node);
      break;
    case "Match":
      compileMatch(unit, node);
      break;
    default:
      compileTry(unit, node);
  }
  unit.conditionalDepth--;
}

function compileAssignment(unit: Unit, node: ast.Assign): void {
  const { targets, value } = node;
  if (targets.length === 1 && value.kind === "Tuple" && areUnorderedTargets(unit, targets[0], value)) {
    compileExpressions(unit, value.elts);
    return compileExpressions(unit, targets[0].elts.toReversed());
  }
  compileExpression(unit, value);
  targets.forEach((target, i) => {
    if (i < targets.length - 1) unit.emit(node, Op.COPY, 1);
    compileExpression(unit, target);
  });
}

/** In a function, `a, b = b, a + b` needs no tuple: nothing can see in which order distinct locals are stored. */
function areUnorderedTargets({ scope }: Unit, target: ast.Expr, value: ast.Tuple): target is ast.Tuple {
  const { elts } = value;
  if (!scope.isFunctionLike || target.kind !== "Tuple" || target.lineno !== value.end_lineno) return false;
  if (elts.length === 0 || elts.length > MAX_STACK_ITEMS || elts.some(({ kind }) => kind === "Starred")) return false;
  const names = target.elts.flatMap((item) => (item.kind === "Name" ? scope.mangle(item.id) : []));
  const locals = new Set(names.filter((name) => scope.binding(name) === Binding.Local));
  return locals.size === elts.length && target.elts.length === elts.length;
}

function compileExpressionStatement(unit: Unit, node: ast.ExprStmt): void {
  const echoes = unit.compilation.interactive && !unit.parent;
  if (!echoes && node.value.kind === "Constant") return unit.emit(node, Op.NOP);
  compileExpression(unit, node.value);
  if (echoes) unit.emit(node, Op.CALL_INTRINSIC_1, Intrinsic1.Print);
  unit.emit(NOWHERE, Op.POP_TOP);
}

function compileIf(unit: Unit, node: ast.If): void {
  const otherwise = new Block();
  const end = new Block();
  jumpIf(unit, node.test, false, otherwise);
  compileStatements(unit, node.body);
  if (node.orelse.length > 0) unit.jump(NOWHERE, Op.JUMP_NO_INTERRUPT, end);
  unit.place(otherwise);
  compileStatements(unit, node.orelse);
  unit.place(end);
}

function compileWhile(unit: Unit, node: ast.While): void {
  const [start, otherwise, end] = [unit.place(), new Block(), new Block()];
  unit.within(node, { kind: "loop", slots: 0, start, end }, () => {
    jumpIf(unit, node.test, false, otherwise);
    compileStatements(unit, node.body);
    unit.jump(NOWHERE, Op.JUMP, start);
  });
  unit.place(otherwise);
  compileStatements(unit, node.orelse);
  unit.place(end);
}

function compileFor(unit: Unit, node: ast.For): void {
  const [start, exhausted, end] = [new Block(), new Block(), new Block()];
  unit.within(node, { kind: "loop", slots: 2, start, end }, () => {
    compileExpression(unit, node.iter);
    unit.emit(node.iter, Op.GET_ITER, IterUse.Loop);
    unit.place(start);
    unit.jump(node.iter, Op.FOR_ITER, exhausted);
    // A tracer sees the target's line on each round, even when it is not the iterable's.
    unit.emit(node.target, Op.NOP);
    compileExpression(unit, node.target);
    compileStatements(unit, node.body);
    unit.jump(NOWHERE, Op.JUMP, start);
  });
  unit.place(exhausted);
  unit.emit(NOWHERE, Op.END_FOR);
  unit.emit(NOWHERE, Op.POP_ITER);
  compileStatements(unit, node.orelse);
  unit.place(end);
}

function compileAsyncFor(unit: Unit, node: ast.AsyncFor): void {
  compileExpression(unit, node.iter);
  unit.emit(node.iter, Op.GET_AITER);
  const [start, exhausted, end] = [unit.place(), new Block(), new Block()];
  unit.within(node, { kind: "loop", slots: 1, start, end }, () => {
    const send = emitAsyncNext(unit, node, exhausted);
    unit.emit(node, Op.NOT_TAKEN);
    compileExpression(unit, node.target);
    compileStatements(unit, node.body);
    unit.jump(NOWHERE, Op.JUMP, start);
    unit.place(exhausted);
    unit.jump(node.iter, Op.END_ASYNC_FOR, send);
  });
  compileStatements(unit, node.orelse);
  unit.place(end);
}

function compileAssert(unit: Unit, node: ast.Assert): void {
  checkAssertion(unit, node);
  if (unit.compilation.optimize > 0) return;
  const end = new Block();
  jumpIf(unit, node.test, true, end);
  unit.emit(node, Op.LOAD_COMMON_CONSTANT, CommonConstant.AssertionError);
  if (node.msg) {
    compileExpression(unit, node.msg);
    unit.emit(node, Op.CALL, 0);
  }
  unit.emit(node.test, Op.RAISE_VARARGS, 1);
  unit.place(end);
}

const HANDLING = new Set(["try", "except", "exceptStar", "finally"]);

function emitImportName(unit: Unit, node: ast.Import | ast.ImportFrom, name: string): void {
  // An import that a `try` guards has to fail there, so it can never be made lazy.
  const mustBeEager =
    unit.parent || node.names[0].name === "*" || unit.enclosing.some(({ kind }) => HANDLING.has(kind));
  const mode = node.is_lazy ? ImportMode.Lazy : mustBeEager ? ImportMode.Eager : ImportMode.Default;
  unit.emit(node, Op.IMPORT_NAME, (unit.nameIndex(name) << 2) | mode);
}

function compileImport(unit: Unit, node: ast.Import): void {
  for (const { name, asname } of node.names) {
    const [top, ...path] = name.split(".");
    unit.loadConstant(node, 0n);
    unit.loadConstant(node, null);
    emitImportName(unit, node, name);
    if (asname === null || path.length === 0) {
      accessName(unit, node, asname ?? top, "Store");
      continue;
    }
    path.forEach((part, i) => {
      if (i > 0) {
        unit.emit(node, Op.SWAP, 2);
        unit.emit(node, Op.POP_TOP);
      }
      unit.emit(node, Op.IMPORT_FROM, unit.nameIndex(part));
    });
    accessName(unit, node, asname, "Store");
    unit.emit(node, Op.POP_TOP);
  }
}

function compileImportFrom(unit: Unit, node: ast.ImportFrom): void {
  unit.loadConstant(node, BigInt(node.level ?? 0));
  unit.loadConstant(node, { kind: "tuple", items: node.names.map(({ name }) => name) });
  emitImportName(unit, node, node.module ?? "");
  if (node.names[0].name === "*") {
    unit.emit(node, Op.CALL_INTRINSIC_1, Intrinsic1.ImportStar);
    return unit.emit(NOWHERE, Op.POP_TOP);
  }
  for (const { name, asname } of node.names) {
    unit.emit(node, Op.IMPORT_FROM, unit.nameIndex(name));
    accessName(unit, node, asname ?? name, "Store");
  }
  unit.emit(node, Op.POP_TOP);
}
