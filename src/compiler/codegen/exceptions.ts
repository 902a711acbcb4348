// `try` and `with`. While an exception is handled, the one that was being handled before lies beneath it on the stack;
// a second handler around the first restores it if the handling itself fails.

import { Op } from "../../bytecode/opcodes.ts";
import { AwaitSite, Intrinsic2, SpecialMethod } from "../../bytecode/operands.ts";
import type * as ast from "../../syntax/ast.ts";
import { syntaxError } from "../diagnostics.ts";
import { Block, NOWHERE } from "../flow/graph.ts";
import { compileExpression } from "./expressions.ts";
import { accessName } from "./names.ts";
import { compileStatements } from "./statements.ts";
import { emitAwait } from "./suspension.ts";
import type { Unit } from "./unit.ts";

type TryNode = ast.Try | ast.TryStar;

/** Places `handler`. `generate` finds the exception on top of the stack, and must not run off its end. */
function handle(unit: Unit, at: ast.Span, handler: Block, generate: () => void): void {
  const failed = new Block();
  unit.place(handler);
  unit.jump(at, Op.SETUP_CLEANUP, failed);
  unit.emit(at, Op.PUSH_EXC_INFO);
  generate();
  unit.place(failed);
  unit.emit(NOWHERE, Op.COPY, 3);
  unit.emit(NOWHERE, Op.POP_EXCEPT);
  unit.emit(NOWHERE, Op.RERAISE, 1);
}

/** Returns the label for the handler of what `generate` emits. */
function protect(unit: Unit, at: ast.Span, finalBody: ast.Stmt[] | null, generate: () => void): Block {
  const handler = new Block();
  unit.jump(at, Op.SETUP_FINALLY, handler);
  unit.within(at, { kind: "try", finalBody }, generate);
  unit.emit(NOWHERE, Op.POP_BLOCK);
  return handler;
}

function emitEndHandling(unit: Unit): void {
  unit.emit(NOWHERE, Op.POP_BLOCK);
  unit.emit(NOWHERE, Op.POP_EXCEPT);
}

/** Unbinds the `e` of `except E as e`, even if the body has already deleted it. */
export function emitClearName(unit: Unit, at: ast.Span, name: string | null): void {
  if (name === null) return;
  unit.loadConstant(at, null);
  accessName(unit, at, name, "Store");
  accessName(unit, at, name, "Del");
}

export function compileTry(unit: Unit, node: TryNode): void {
  const { finalbody } = node;
  const guarded = (): void => {
    if (node.handlers.length === 0) compileStatements(unit, node.body);
    else if (node.kind === "Try") compileExcept(unit, node);
    else compileExceptStar(unit, node);
  };
  if (finalbody.length === 0) return guarded();
  const end = new Block();
  const handler = protect(unit, node, finalbody, guarded);
  compileStatements(unit, finalbody);
  unit.jump(NOWHERE, Op.JUMP_NO_INTERRUPT, end);
  handle(unit, NOWHERE, handler, () => {
    unit.within(NOWHERE, { kind: "finally" }, () => compileStatements(unit, finalbody));
    unit.emit(NOWHERE, Op.RERAISE, 0);
  });
  unit.place(end);
}

/** Binds or drops the exception and runs the clause's body; if that raises, goes to `failed`. */
function compileClauseBody(unit: Unit, clause: ast.ExceptHandler, failed: Block | null): void {
  const { name } = clause;
  if (name === null) unit.emit(clause, Op.POP_TOP);
  else accessName(unit, clause, name, "Store");
  if (failed) unit.jump(clause, Op.SETUP_CLEANUP, failed);
  unit.within(clause, { kind: "except", name }, () => compileStatements(unit, clause.body));
  if (failed) unit.emit(NOWHERE, Op.POP_BLOCK);
}

function compileExcept(unit: Unit, node: ast.Try): void {
  const end = new Block();
  const handler = protect(unit, node, null, () => compileStatements(unit, node.body));
  compileStatements(unit, node.orelse);
  unit.jump(NOWHERE, Op.JUMP_NO_INTERRUPT, end);
  const compileClause = (clause: ast.ExceptHandler, i: number): void => {
    const next = new Block();
    if (clause.type) {
      compileExpression(unit, clause.type);
      unit.emit(clause, Op.CHECK_EXC_MATCH);
      unit.jump(clause, Op.POP_JUMP_IF_FALSE, next);
    } else if (i < node.handlers.length - 1) {
      throw syntaxError(clause, "default 'except:' must be last");
    }
    const failed = clause.name === null ? null : new Block();
    compileClauseBody(unit, clause, failed);
    emitEndHandling(unit);
    emitClearName(unit, NOWHERE, clause.name);
    unit.jump(NOWHERE, Op.JUMP_NO_INTERRUPT, end);
    if (failed) {
      unit.place(failed);
      emitClearName(unit, NOWHERE, clause.name);
      unit.emit(NOWHERE, Op.RERAISE, 1);
    }
    unit.place(next);
  };
  handle(unit, NOWHERE, handler, () => {
    unit.within(node, { kind: "plain" }, () => node.handlers.forEach(compileClause));
    unit.emit(NOWHERE, Op.RERAISE, 0);
  });
  unit.place(end);
}

/** Between clauses the stack holds the original exception, a list of those raised since, and the unmatched rest. */
function compileExceptStar(unit: Unit, node: ast.TryStar): void {
  const [otherwise, combine, reraise, end] = [new Block(), new Block(), new Block(), new Block()];
  const handler = protect(unit, node, null, () => compileStatements(unit, node.body));
  unit.jump(NOWHERE, Op.JUMP_NO_INTERRUPT, otherwise);
  const compileClause = (clause: ast.ExceptHandler): void => {
    const [unmatched, failed, handled, next] = [new Block(), new Block(), new Block(), new Block()];
    if (clause.type) {
      compileExpression(unit, clause.type);
      unit.emit(clause, Op.CHECK_EG_MATCH);
      unit.emit(clause, Op.COPY, 1);
      unit.jump(clause, Op.POP_JUMP_IF_NONE, unmatched);
    }
    compileClauseBody(unit, clause, failed);
    emitClearName(unit, NOWHERE, clause.name);
    unit.jump(NOWHERE, Op.JUMP_NO_INTERRUPT, handled);
    unit.place(failed);
    emitClearName(unit, NOWHERE, clause.name);
    unit.emit(NOWHERE, Op.LIST_APPEND, 3);
    unit.emit(NOWHERE, Op.POP_TOP);
    unit.jump(NOWHERE, Op.JUMP_NO_INTERRUPT, next);
    unit.place(handled);
    unit.emit(NOWHERE, Op.NOP);
    unit.jump(NOWHERE, Op.JUMP_NO_INTERRUPT, next);
    unit.place(unmatched);
    unit.emit(clause, Op.POP_TOP);
    unit.place(next);
  };
  handle(unit, NOWHERE, handler, () => {
    unit.emit(node.handlers[0], Op.BUILD_LIST, 0);
    unit.emit(node.handlers[0], Op.COPY, 2);
    unit.within(node, { kind: "exceptStar" }, () => node.handlers.forEach(compileClause));
    unit.emit(NOWHERE, Op.LIST_APPEND, 1);
    unit.jump(NOWHERE, Op.JUMP_NO_INTERRUPT, combine);
    unit.place(combine);
    unit.emit(NOWHERE, Op.CALL_INTRINSIC_2, Intrinsic2.PrepReraiseStar);
    unit.emit(NOWHERE, Op.COPY, 1);
    unit.jump(NOWHERE, Op.POP_JUMP_IF_NOT_NONE, reraise);
    unit.emit(NOWHERE, Op.POP_TOP);
    emitEndHandling(unit);
    unit.jump(NOWHERE, Op.JUMP_NO_INTERRUPT, end);
    unit.place(reraise);
    unit.emit(NOWHERE, Op.POP_BLOCK);
    unit.emit(NOWHERE, Op.SWAP, 2);
    unit.emit(NOWHERE, Op.POP_EXCEPT);
    unit.emit(NOWHERE, Op.RERAISE, 0);
  });
  unit.place(otherwise);
  compileStatements(unit, node.orelse);
  unit.place(end);
}

/** Calls the `__exit__` on the stack with three Nones. */
export function emitNormalExit(unit: Unit, at: ast.Span, isAsync: boolean): void {
  for (let i = 0; i < 3; i++) unit.loadConstant(at, null);
  unit.emit(at, Op.CALL, 3);
  if (isAsync) emitAwait(unit, at, AwaitSite.AsyncExit);
  unit.emit(at, Op.POP_TOP);
}

/** During the body, two slots of the stack hold `__exit__` and its `self`. */
export function compileWith(unit: Unit, node: ast.With | ast.AsyncWith, index = 0): void {
  const isAsync = node.kind === "AsyncWith";
  const { context_expr: at, optional_vars: target } = node.items[index];
  const [handler, suppressed, end] = [new Block(), new Block(), new Block()];
  compileExpression(unit, at);
  unit.emit(at, Op.COPY, 1);
  unit.emit(at, Op.LOAD_SPECIAL, isAsync ? SpecialMethod.AsyncExit : SpecialMethod.Exit);
  unit.emit(at, Op.SWAP, 2);
  unit.emit(at, Op.SWAP, 3);
  unit.emit(at, Op.LOAD_SPECIAL, isAsync ? SpecialMethod.AsyncEnter : SpecialMethod.Enter);
  unit.emit(at, Op.CALL, 0);
  if (isAsync) emitAwait(unit, at, AwaitSite.AsyncEnter);
  unit.jump(at, Op.SETUP_WITH, handler);
  unit.within(at, { kind: "with", isAsync, at }, () => {
    if (target) compileExpression(unit, target);
    else unit.emit(at, Op.POP_TOP);
    if (index + 1 < node.items.length) compileWith(unit, node, index + 1);
    else compileStatements(unit, node.body);
  });
  unit.emit(isAsync ? at : NOWHERE, Op.POP_BLOCK);
  emitNormalExit(unit, at, isAsync);
  unit.jump(at, Op.JUMP, end);

  handle(unit, at, handler, () => {
    unit.emit(at, Op.WITH_EXCEPT_START);
    if (isAsync) emitAwait(unit, at, AwaitSite.AsyncExit);
    unit.emit(NOWHERE, Op.TO_BOOL);
    unit.jump(NOWHERE, Op.POP_JUMP_IF_TRUE, suppressed);
    unit.emit(NOWHERE, Op.RERAISE, 2);
    unit.place(suppressed);
    unit.emit(NOWHERE, Op.POP_TOP);
    emitEndHandling(unit);
    for (let i = 0; i < 3; i++) unit.emit(NOWHERE, Op.POP_TOP);
    unit.jump(NOWHERE, Op.JUMP_NO_INTERRUPT, end);
  });
  unit.place(end);
}
