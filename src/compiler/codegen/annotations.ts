// Annotations, and the other expressions that are wrapped in a function of `format` to be evaluated on demand.

import { CodeFlag } from "../../bytecode/code-unit.ts";
import { Op } from "../../bytecode/opcodes.ts";
import { CommonConstant, FunctionAttribute } from "../../bytecode/operands.ts";
import type * as ast from "../../syntax/ast.ts";
import { Block } from "../flow/graph.ts";
import { ScopeKind, type Scope } from "../scopes/scope.ts";
import { unparse } from "../unparse.ts";
import { emitComparison } from "./conditions.ts";
import { compileExpression } from "./expressions.ts";
import { accessName, makeFunction } from "./names.ts";
import type { Unit } from "./unit.ts";

/** Members of `annotationlib.Format`. */
const FORMAT_VALUE = 1n;
const FORMAT_VALUE_WITH_FAKE_GLOBALS = 2n;

const CONDITIONS = "__conditional_annotations__";

export function annotationsAreStrings(unit: Unit): boolean {
  return (unit.compilation.futureFlags & CodeFlag.FutureAnnotations) !== 0;
}

/** Pushes a function that returns what `generate` computes, and refuses the formats that `annotationlib` emulates. */
function makeEvaluator(
  unit: Unit,
  at: ast.Span,
  scope: Scope,
  attributes: number,
  generate: (inner: Unit) => void,
): void {
  const code = unit.nested(scope, scope.name, at.lineno, (inner) => {
    const supported = new Block();
    inner.posOnlyArgCount = 1;
    inner.begin();
    inner.emit(at, Op.LOAD_FAST, 0);
    inner.loadConstant(at, FORMAT_VALUE_WITH_FAKE_GLOBALS);
    emitComparison(inner, at, "Gt");
    inner.jump(at, Op.POP_JUMP_IF_FALSE, supported);
    inner.emit(at, Op.LOAD_COMMON_CONSTANT, CommonConstant.NotImplementedError);
    inner.emit(at, Op.RAISE_VARARGS, 1);
    inner.place(supported);
    generate(inner);
    inner.emit(at, Op.RETURN_VALUE);
  });
  makeFunction(unit, at, code, attributes);
}

/** `*Ts` stands for the one item that it unpacks to. */
function compileTypeExpression(unit: Unit, at: ast.Span, node: ast.Expr): void {
  compileExpression(unit, node.kind === "Starred" ? node.value : node);
  if (node.kind === "Starred") unit.emit(at, Op.UNPACK_SEQUENCE, 1);
}

/** Pushes the function for the value of a type alias, or for a type parameter's bound or default. */
export function compileLazyValue(unit: Unit, at: ast.Span, scope: Scope, value: ast.Expr, mayUnpack: boolean): void {
  unit.loadConstant(at, { kind: "tuple", items: [FORMAT_VALUE] });
  makeEvaluator(unit, at, scope, FunctionAttribute.Defaults, (inner) => {
    if (mayUnpack) compileTypeExpression(inner, at, value);
    else compileExpression(inner, value);
  });
}

/** Pushes the function's `__annotate__` if it has annotations, and returns the attribute to set. */
export function compileFunctionAnnotations(unit: Unit, node: ast.FunctionDef | ast.AsyncFunctionDef): number {
  const { args } = node;
  const scope = unit.scopeOf(args);
  if (!scope.hasAnnotations) return 0;
  makeEvaluator(unit, node, scope, 0, (inner) => {
    const isGenericAtTopLevel = unit.scope.kind === ScopeKind.TypeParameters && !unit.parent!.parent;
    if (!isGenericAtTopLevel) inner.qualname = inner.qualify(`${node.name}.__annotate__`);
    const parameters = [...args.posonlyargs, ...args.args, args.vararg, ...args.kwonlyargs, args.kwarg];
    let count = 0;
    for (const entry of [...parameters, { arg: "return", annotation: node.returns }]) {
      if (!entry?.annotation) continue;
      count++;
      inner.loadConstant(node, scope.mangle(entry.arg));
      if (annotationsAreStrings(unit)) inner.loadConstant(entry.annotation, unparse(entry.annotation));
      else compileTypeExpression(inner, node, entry.annotation);
    }
    inner.emit(node, Op.BUILD_MAP, count);
  });
  return FunctionAttribute.Annotate;
}

export function compileAnnotatedAssignment(unit: Unit, node: ast.AnnAssign): void {
  const { target, value } = node;
  const { scope } = unit;
  if (value) {
    compileExpression(unit, value);
    compileExpression(unit, target);
  } else if (target.kind === "Attribute" || target.kind === "Subscript") {
    evaluateAndDiscard(unit, target.value);
    if (target.kind === "Subscript") evaluateIndex(unit, target.slice);
  }
  if (target.kind !== "Name" || !node.simple || scope.isFunctionLike) return;

  if (annotationsAreStrings(unit)) {
    unit.loadConstant(node.annotation, unparse(node.annotation));
    unit.emit(node, Op.LOAD_NAME, unit.nameIndex("__annotations__"));
    unit.loadConstant(node, scope.mangle(target.id));
    return unit.emit(node, Op.STORE_SUBSCR);
  }
  // A module's annotations may be asked for while it is half run, so all of those are conditional.
  const isConditional = scope.kind === ScopeKind.Module || unit.conditionalDepth > 0;
  const condition = isConditional ? BigInt(unit.conditionalAnnotationCount++) : null;
  unit.deferredAnnotations.push({ statement: node, condition });
  if (condition === null) return;
  if (scope.kind === ScopeKind.Class) unit.emit(node, Op.LOAD_DEREF, unit.cells.get(CONDITIONS));
  else unit.emit(node, Op.LOAD_NAME, unit.nameIndex(CONDITIONS));
  unit.loadConstant(node, condition);
  unit.emit(node, Op.SET_ADD, 1);
  unit.emit(node, Op.POP_TOP);
}

function evaluateAndDiscard(unit: Unit, node: ast.Expr | null): void {
  if (!node) return;
  compileExpression(unit, node);
  unit.emit(node, Op.POP_TOP);
}

function evaluateIndex(unit: Unit, node: ast.Expr): void {
  if (node.kind === "Tuple") for (const item of node.elts) evaluateIndex(unit, item);
  else if (node.kind === "Slice")
    for (const part of [node.lower, node.upper, node.step]) evaluateAndDiscard(unit, part);
  else evaluateAndDiscard(unit, node);
}

/** Makes the set that records which annotated assignments have run. */
export function emitConditionSet(unit: Unit, at: ast.Span): void {
  if (!unit.scope.hasConditionalAnnotations) return;
  unit.emit(at, Op.BUILD_SET, 0);
  if (unit.scope.kind === ScopeKind.Class) unit.emit(at, Op.STORE_DEREF, unit.cells.get(CONDITIONS));
  else unit.emit(at, Op.STORE_NAME, unit.nameIndex(CONDITIONS));
}

/** Defines the `__annotate__` of a module or class, once its body has been generated. */
export function compileDeferredAnnotations(unit: Unit, at: ast.Span): void {
  if (unit.deferredAnnotations.length === 0) return;
  const inClass = unit.scope.kind === ScopeKind.Class;
  const scope = unit.scope.annotations!;
  makeEvaluator(unit, at, scope, 0, (inner) => {
    inner.emit(at, Op.BUILD_MAP, 0);
    for (const { statement, condition } of unit.deferredAnnotations) {
      const skip = new Block();
      if (condition !== null) {
        inner.loadConstant(statement, condition);
        if (inClass) inner.emit(statement, Op.LOAD_DEREF, inner.frees.get(CONDITIONS));
        else inner.emit(statement, Op.LOAD_GLOBAL, inner.nameIndex(CONDITIONS) << 1);
        emitComparison(inner, statement, "In");
        inner.jump(statement, Op.POP_JUMP_IF_FALSE, skip);
      }
      compileExpression(inner, statement.annotation);
      inner.emit(statement, Op.COPY, 2);
      inner.loadConstant(statement, scope.mangle((statement.target as ast.Name).id));
      inner.emit(at, Op.STORE_SUBSCR);
      inner.place(skip);
    }
  });
  accessName(unit, at, inClass ? "__annotate_func__" : "__annotate__", "Store");
}
