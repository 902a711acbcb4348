// Comparisons and the expressions that branch, both for their value and as the test of a statement.

import { Op } from "../../bytecode/opcodes.ts";
import { COMPARE_SHIFT, CompareOp } from "../../bytecode/operands.ts";
import type * as ast from "../../syntax/ast.ts";
import { Block, NOWHERE } from "../flow/graph.ts";
import { compileExpression } from "./expressions.ts";
import { checkIdentityTests } from "./mistakes.ts";
import type { Unit } from "./unit.ts";

/** The low bits of COMPARE_OP's argument: the outcomes that make the comparison true. */
const enum Outcome {
  Unordered = 1,
  Less = 2,
  Greater = 4,
  Equal = 8,
}

const COMPARISONS: Record<ast.CompareOperator, [Op, number]> = {
  Lt: [Op.COMPARE_OP, (CompareOp.Lt << COMPARE_SHIFT) | Outcome.Less],
  LtE: [Op.COMPARE_OP, (CompareOp.Le << COMPARE_SHIFT) | Outcome.Less | Outcome.Equal],
  Eq: [Op.COMPARE_OP, (CompareOp.Eq << COMPARE_SHIFT) | Outcome.Equal],
  NotEq: [Op.COMPARE_OP, (CompareOp.Ne << COMPARE_SHIFT) | Outcome.Less | Outcome.Greater | Outcome.Unordered],
  Gt: [Op.COMPARE_OP, (CompareOp.Gt << COMPARE_SHIFT) | Outcome.Greater],
  GtE: [Op.COMPARE_OP, (CompareOp.Ge << COMPARE_SHIFT) | Outcome.Greater | Outcome.Equal],
  Is: [Op.IS_OP, 0],
  IsNot: [Op.IS_OP, 1],
  In: [Op.CONTAINS_OP, 0],
  NotIn: [Op.CONTAINS_OP, 1],
};

export function emitComparison(unit: Unit, at: ast.Span, operator: ast.CompareOperator): void {
  const [op, arg] = COMPARISONS[operator];
  unit.emit(at, op, arg);
}

/**
 * Leaves the last comparison's result. An earlier one that is false goes to `failed` with its right operand on the
 * stack, and above that its result if `keepResult`.
 */
function compileChain(unit: Unit, node: ast.Compare, failed: Block, keepResult: boolean): void {
  checkIdentityTests(unit, node);
  compileExpression(unit, node.left);
  node.ops.forEach((operator, i) => {
    compileExpression(unit, node.comparators[i]);
    if (i === node.ops.length - 1) return emitComparison(unit, node, operator);
    unit.emit(node, Op.SWAP, 2);
    unit.emit(node, Op.COPY, 2);
    emitComparison(unit, node, operator);
    if (keepResult) unit.emit(node, Op.COPY, 1);
    unit.emit(node, Op.TO_BOOL);
    unit.jump(node, Op.POP_JUMP_IF_FALSE, failed);
    if (keepResult) unit.emit(node, Op.POP_TOP);
  });
}

export function compileComparison(unit: Unit, node: ast.Compare): void {
  const failed = new Block();
  compileChain(unit, node, failed, true);
  if (node.ops.length === 1) return;
  const end = new Block();
  unit.jump(NOWHERE, Op.JUMP_NO_INTERRUPT, end);
  unit.place(failed);
  unit.emit(node, Op.SWAP, 2);
  unit.emit(node, Op.POP_TOP);
  unit.place(end);
}

export function compileBoolOp(unit: Unit, node: ast.BoolOp): void {
  const end = new Block();
  compileOperand(unit, node, end, end);
  unit.place(end);
}

/**
 * Leaves the value of `node`. Where its truth has been tested on the way, goes on at `ifTrue` or `ifFalse`, so that
 * `a and b or c` asks a false `a` only once.
 */
function compileOperand(unit: Unit, node: ast.Expr, ifTrue: Block, ifFalse: Block): void {
  if (node.kind !== "BoolOp") return compileExpression(unit, node);
  const isAnd = node.op === "And";
  for (const value of node.values.slice(0, -1)) {
    const undecided = new Block();
    compileOperand(unit, value, isAnd ? undecided : ifTrue, isAnd ? ifFalse : undecided);
    unit.emit(node, Op.COPY, 1);
    unit.emit(node, Op.TO_BOOL);
    unit.jump(node, isAnd ? Op.POP_JUMP_IF_FALSE : Op.POP_JUMP_IF_TRUE, isAnd ? ifFalse : ifTrue);
    unit.place(undecided);
    unit.emit(node, Op.POP_TOP);
  }
  compileOperand(unit, node.values.at(-1)!, ifTrue, ifFalse);
}

function choose(unit: Unit, node: ast.IfExp, generate: (branch: ast.Expr) => void): void {
  const otherwise = new Block();
  const end = new Block();
  jumpIf(unit, node.test, false, otherwise);
  generate(node.body);
  unit.jump(NOWHERE, Op.JUMP_NO_INTERRUPT, end);
  unit.place(otherwise);
  generate(node.orelse);
  unit.place(end);
}

export function compileConditional(unit: Unit, node: ast.IfExp): void {
  choose(unit, node, (branch) => compileExpression(unit, branch));
}

/** Goes to `target` if the truth of `node` is `truth`, and leaves nothing on the stack either way. */
export function jumpIf(unit: Unit, node: ast.Expr, truth: boolean, target: Block): void {
  if (node.kind === "UnaryOp" && node.op === "Not") return jumpIf(unit, node.operand, !truth, target);
  if (node.kind === "IfExp") return choose(unit, node, (branch) => jumpIf(unit, branch, truth, target));
  if (node.kind === "BoolOp") {
    const decisive = node.op === "Or";
    const shortCut = decisive === truth ? target : new Block();
    const last = node.values.length - 1;
    for (let i = 0; i < last; i++) jumpIf(unit, node.values[i], decisive, shortCut);
    jumpIf(unit, node.values[last], truth, target);
    if (shortCut !== target) unit.place(shortCut);
    return;
  }
  const failed = node.kind === "Compare" && node.ops.length > 1 ? new Block() : null;
  if (failed) compileChain(unit, node as ast.Compare, failed, false);
  else compileExpression(unit, node);
  unit.emit(node, Op.TO_BOOL);
  unit.jump(node, truth ? Op.POP_JUMP_IF_TRUE : Op.POP_JUMP_IF_FALSE, target);
  if (!failed) return;
  const end = new Block();
  unit.jump(NOWHERE, Op.JUMP_NO_INTERRUPT, end);
  unit.place(failed);
  unit.emit(node, Op.POP_TOP);
  if (!truth) unit.jump(NOWHERE, Op.JUMP, target);
  unit.place(end);
}
