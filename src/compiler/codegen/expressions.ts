// Expressions. One in a Load context leaves its value on the stack; a target takes its value from there.

import { Op } from "../../bytecode/opcodes.ts";
import { AwaitSite, BinaryOp, Intrinsic1, IterUse, Resume } from "../../bytecode/operands.ts";
import type * as ast from "../../syntax/ast.ts";
import type { Constant } from "../../syntax/constant.ts";
import { syntaxError } from "../diagnostics.ts";
import { operatorChain } from "../operator-chain.ts";
import { ScopeKind } from "../scopes/scope.ts";
import { compileCall, loadSuperAttribute } from "./calls.ts";
import { compileComprehension } from "./comprehensions.ts";
import { compileBoolOp, compileComparison, compileConditional } from "./conditions.ts";
import { compileLambda } from "./definitions.ts";
import { compileDict, compileItems, compileStringPart, compileUnpacking } from "./displays.ts";
import { checkSubscript } from "./mistakes.ts";
import { accessName } from "./names.ts";
import { emitAwait, emitDelegation, emitYield } from "./suspension.ts";
import type { Unit } from "./unit.ts";

const OPERATORS: Record<ast.Operator, BinaryOp> = {
  Add: BinaryOp.Add,
  Sub: BinaryOp.Subtract,
  Mult: BinaryOp.Multiply,
  MatMult: BinaryOp.MatrixMultiply,
  Div: BinaryOp.TrueDivide,
  Mod: BinaryOp.Remainder,
  Pow: BinaryOp.Power,
  LShift: BinaryOp.LShift,
  RShift: BinaryOp.RShift,
  BitOr: BinaryOp.Or,
  BitXor: BinaryOp.Xor,
  BitAnd: BinaryOp.And,
  FloorDiv: BinaryOp.FloorDivide,
};

export function compileExpressions(unit: Unit, nodes: readonly ast.Expr[]): void {
  for (const node of nodes) compileExpression(unit, node);
}

export function compileExpression(unit: Unit, node: ast.Expr): void {
  switch (node.kind) {
    case "Name":
      return accessName(unit, node, node.id, node.ctx);
    case "Constant":
      return unit.loadConstant(node, node.value);
    case "Attribute":
      return compileAttribute(unit, node);
    case "Call":
      return compileCall(unit, node);
    case "Subscript":
      return compileSubscript(unit, node);
    case "BinOp":
      return compileOperations(unit, operatorChain(node));
    case "UnaryOp":
      compileExpression(unit, node.operand);
      if (node.op === "UAdd") return unit.emit(node, Op.CALL_INTRINSIC_1, Intrinsic1.UnaryPositive);
      if (node.op !== "Not") return unit.emit(node, node.op === "USub" ? Op.UNARY_NEGATIVE : Op.UNARY_INVERT);
      unit.emit(node, Op.TO_BOOL);
      return unit.emit(node, Op.UNARY_NOT);
    case "Compare":
      return compileComparison(unit, node);
    case "BoolOp":
      return compileBoolOp(unit, node);
    case "IfExp":
      return compileConditional(unit, node);
    case "Tuple":
    case "List":
      if (node.ctx === "Store") return compileUnpacking(unit, node);
      if (node.ctx === "Del") return compileExpressions(unit, node.elts);
      return compileItems(unit, node, node.kind, node.elts);
    case "Set":
      return compileItems(unit, node, "Set", node.elts);
    case "Dict":
      return compileDict(unit, node);
    case "JoinedStr":
    case "TemplateStr":
    case "FormattedValue":
    case "Interpolation":
      return compileStringPart(unit, node);
    case "Slice":
      return compileSlice(unit, node);
    case "NamedExpr":
      compileExpression(unit, node.value);
      unit.emit(node, Op.COPY, 1);
      return compileExpression(unit, node.target);
    case "Lambda":
      return compileLambda(unit, node);
    case "Yield":
      if (!unit.scope.isFunctionLike) throw syntaxError(node, "'yield' outside function");
      compileOrNone(unit, node, node.value);
      return emitYield(unit, node);
    case "YieldFrom":
      if (!unit.scope.isFunctionLike) throw syntaxError(node, "'yield from' outside function");
      if (unit.scope.isCoroutine) throw syntaxError(node, "'yield from' inside async function");
      compileExpression(unit, node.value);
      unit.emit(node, Op.GET_ITER, IterUse.YieldFrom);
      emitDelegation(unit, node, Resume.AfterYieldFrom);
      return;
    case "Await":
      compileExpression(unit, node.value);
      return emitAwait(unit, node, AwaitSite.Expression);
    case "Starred":
      if (node.ctx === "Store") throw syntaxError(node, "starred assignment target must be in a list or tuple");
      throw syntaxError(node, "can't use starred expression here");
    default:
      return compileComprehension(unit, node);
  }
}

function compileOperations(unit: Unit, chain: ast.BinOp[]): void {
  compileExpression(unit, chain[0].left);
  for (const operation of chain) {
    compileExpression(unit, operation.right);
    unit.emit(operation, Op.BINARY_OP, OPERATORS[operation.op]);
  }
}

function compileOrNone(unit: Unit, at: ast.Span, node: ast.Expr | null): void {
  if (node) compileExpression(unit, node);
  else unit.loadConstant(at, null);
}

/** In a chain of calls over several lines, a traceback should show the line with the attribute's name. */
export function fromAttributeName(span: ast.Span, attribute: ast.Attribute): ast.Span {
  const lineno = attribute.end_lineno;
  if (span.lineno === lineno) return span;
  const end_lineno = Math.max(lineno, span.end_lineno);
  const col_offset = attribute.end_col_offset - Array.from(attribute.attr).length;
  if (col_offset < 0) return { lineno, end_lineno, col_offset: -1, end_col_offset: -1 };
  const end_col_offset = lineno === end_lineno ? Math.max(col_offset, span.end_col_offset) : span.end_col_offset;
  return { lineno, end_lineno, col_offset, end_col_offset };
}

function compileAttribute(unit: Unit, node: ast.Attribute): void {
  if (node.ctx === "Load" && loadSuperAttribute(unit, node, false)) return;
  if (node.ctx === "Store" && node.value.kind === "Name" && node.value.id === "self") {
    let owner = unit.parent;
    while (owner && owner.scope.kind !== ScopeKind.Class) owner = owner.parent;
    owner?.staticAttributes.add(node.attr);
  }
  compileExpression(unit, node.value);
  const at = fromAttributeName(node, node);
  const index = unit.nameIndex(node.attr);
  if (node.ctx === "Load") unit.emit(at, Op.LOAD_ATTR, index << 1);
  else unit.emit(at, node.ctx === "Store" ? Op.STORE_ATTR : Op.DELETE_ATTR, index);
}

function isConstantSlice({ lower, upper, step }: ast.Slice): boolean {
  return [lower, upper, step].every((part) => part === null || part.kind === "Constant");
}

/** `x[a:b]` needs no slice object. */
function isBarePair(node: ast.Expr): node is ast.Slice {
  return node.kind === "Slice" && node.step === null && !isConstantSlice(node);
}

function compileBounds(unit: Unit, node: ast.Slice): void {
  compileOrNone(unit, node, node.lower);
  compileOrNone(unit, node, node.upper);
}

function compileSlice(unit: Unit, node: ast.Slice): void {
  if (isConstantSlice(node)) {
    const value = (part: ast.Expr | null): Constant => (part?.kind === "Constant" ? part.value : null);
    return unit.loadConstant(node, {
      kind: "slice",
      start: value(node.lower),
      stop: value(node.upper),
      step: value(node.step),
    });
  }
  compileBounds(unit, node);
  if (node.step) compileExpression(unit, node.step);
  unit.emit(node, Op.BUILD_SLICE, node.step ? 3 : 2);
}

function compileSubscript(unit: Unit, node: ast.Subscript): void {
  const { ctx, slice } = node;
  if (ctx === "Load") checkSubscript(unit, node);
  compileExpression(unit, node.value);
  if (ctx !== "Del" && isBarePair(slice)) {
    compileBounds(unit, slice);
    return unit.emit(node, ctx === "Load" ? Op.BINARY_SLICE : Op.STORE_SLICE);
  }
  compileExpression(unit, slice);
  if (ctx === "Load") unit.emit(node, Op.BINARY_OP, BinaryOp.Subscript);
  else unit.emit(node, ctx === "Store" ? Op.STORE_SUBSCR : Op.DELETE_SUBSCR);
}

/** The parts of the target are evaluated once, and kept beneath its value for the store. */
export function compileAugmentedAssignment(unit: Unit, node: ast.AugAssign): void {
  const { target } = node;
  const operate = (): void => {
    compileExpression(unit, node.value);
    unit.emit(node, Op.BINARY_OP, OPERATORS[node.op] + BinaryOp.InplaceAdd);
  };
  if (target.kind === "Attribute") {
    const at = fromAttributeName(target, target);
    compileExpression(unit, target.value);
    unit.emit(target, Op.COPY, 1);
    unit.emit(at, Op.LOAD_ATTR, unit.nameIndex(target.attr) << 1);
    operate();
    unit.emit(at, Op.SWAP, 2);
    unit.emit(at, Op.STORE_ATTR, unit.nameIndex(target.attr));
  } else if (target.kind === "Subscript") {
    const { slice } = target;
    const bare = isBarePair(slice);
    const parts = bare ? 3 : 2;
    compileExpression(unit, target.value);
    if (bare) compileBounds(unit, slice);
    else compileExpression(unit, slice);
    for (let i = 0; i < parts; i++) unit.emit(target, Op.COPY, parts);
    if (bare) unit.emit(target, Op.BINARY_SLICE);
    else unit.emit(target, Op.BINARY_OP, BinaryOp.Subscript);
    operate();
    for (let depth = parts + 1; depth > 1; depth--) unit.emit(target, Op.SWAP, depth);
    unit.emit(target, bare ? Op.STORE_SLICE : Op.STORE_SUBSCR);
  } else {
    const { id } = target as ast.Name;
    accessName(unit, target, id, "Load");
    operate();
    accessName(unit, target, id, "Store");
  }
}
