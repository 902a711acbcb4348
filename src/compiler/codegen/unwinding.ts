// `return`, `break` and `continue`, which run the clean-up of each construct that they leave.

import { Op } from "../../bytecode/opcodes.ts";
import type * as ast from "../../syntax/ast.ts";
import { syntaxError } from "../diagnostics.ts";
import { NOWHERE, type Block } from "../flow/graph.ts";
import { emitClearName, emitNormalExit } from "./exceptions.ts";
import { compileExpression } from "./expressions.ts";
import { compileStatements } from "./statements.ts";
import type { Unit } from "./unit.ts";

export type Enclosing =
  /** Needs no clean-up, but counts towards the limit on nesting. */
  | { kind: "plain" }
  /** `slots` of the stack hold the iterator. */
  | { kind: "loop"; slots: number; start: Block; end: Block }
  /** The body of a `try`, with the `finally` body if that is what protects it. */
  | { kind: "try"; finalBody: ast.Stmt[] | null }
  /** A `finally` body that runs for an exception. */
  | { kind: "finally" }
  | { kind: "except"; name: string | null }
  | { kind: "exceptStar" }
  | { kind: "with"; isAsync: boolean; at: ast.Span }
  /** A `finally` body that runs with the value of a `return` on the stack. */
  | { kind: "pendingReturn" };

export function compileReturn(unit: Unit, node: ast.Return): void {
  const { value } = node;
  const { scope } = unit;
  if (!scope.isFunctionLike) throw syntaxError(node, "'return' outside function");
  if (value && scope.isCoroutine && scope.isGenerator)
    throw syntaxError(node, "'return' with value in async generator");
  // A constant is loaded after the clean-up, which then has nothing to work around.
  const computed = value !== null && value.kind !== "Constant";
  const sameLine = value?.lineno === node.lineno;
  let at: ast.Span = !computed && sameLine ? value! : node;
  if (computed) compileExpression(unit, value);
  if (!computed || !sameLine) unit.emit(at, Op.NOP);
  at = unwind(unit, at, 0, computed);
  if (!computed) unit.loadConstant(at, value?.kind === "Constant" ? value.value : null);
  unit.emit(at, Op.RETURN_VALUE);
}

export function compileLoopJump(unit: Unit, node: ast.Break | ast.Continue): void {
  const breaks = node.kind === "Break";
  const index = unit.enclosing.findLastIndex(({ kind }) => kind === "loop");
  unit.emit(node, Op.NOP);
  const at = unwind(unit, node, breaks ? Math.max(index, 0) : index + 1, false);
  const loop = unit.enclosing[index];
  if (loop?.kind !== "loop")
    throw syntaxError(node, breaks ? "'break' outside loop" : "'continue' not properly in loop");
  unit.jump(at, Op.JUMP, breaks ? loop.end : loop.start);
}

/** Leaves all but the `kept` outermost constructs. Returns the position for what follows. */
function unwind(unit: Unit, at: ast.Span, kept: number, keepTop: boolean): ast.Span {
  const left: Enclosing[] = [];
  while (unit.enclosing.length > kept) {
    const construct = unit.enclosing.pop()!;
    left.push(construct);
    at = leave(unit, at, construct, keepTop);
  }
  unit.enclosing.push(...left.reverse());
  return at;
}

function leave(unit: Unit, at: ast.Span, construct: Enclosing, keepTop: boolean): ast.Span {
  const discard = (slots: number): void => {
    if (keepTop && slots > 0) unit.emit(at, Op.SWAP, slots + 1);
    for (let i = 0; i < slots; i++) unit.emit(at, Op.POP_TOP);
  };
  const endHandling = (): void => {
    if (keepTop) unit.emit(at, Op.SWAP, 2);
    unit.emit(at, Op.POP_BLOCK);
    unit.emit(at, Op.POP_EXCEPT);
  };
  switch (construct.kind) {
    case "plain":
      return at;
    case "exceptStar":
      throw syntaxError(at, "'break', 'continue' and 'return' cannot appear in an except* block");
    case "loop":
      discard(construct.slots);
      return at;
    case "pendingReturn":
      discard(1);
      return at;
    case "finally":
      discard(1);
      endHandling();
      return at;
    case "except":
      if (construct.name !== null) unit.emit(at, Op.POP_BLOCK);
      endHandling();
      emitClearName(unit, at, construct.name);
      return at;
    case "try": {
      const { finalBody } = construct;
      unit.emit(at, Op.POP_BLOCK);
      if (!finalBody) return at;
      if (keepTop) unit.within(at, { kind: "pendingReturn" }, () => compileStatements(unit, finalBody));
      else compileStatements(unit, finalBody);
      return NOWHERE;
    }
    case "with":
      unit.emit(construct.at, Op.POP_BLOCK);
      if (keepTop) {
        unit.emit(construct.at, Op.SWAP, 3);
        unit.emit(construct.at, Op.SWAP, 2);
      }
      emitNormalExit(unit, construct.at, construct.isAsync);
      return NOWHERE;
  }
}
