// Sequences of statements, and the statements that fit on one line.

import type { Expr, Operator, Stmt } from "./ast.ts";
import { compoundStatement } from "./compound-statements.ts";
import {
  expression,
  moreElements,
  name,
  starExpressions,
  starNamedExpression,
  yieldOrStarExpressions,
} from "./expressions.ts";
import { importStatement } from "./imports.ts";
import { optional, typeParameters } from "./parameters.ts";
import type { Parser } from "./parser.ts";
import { checkTarget, convertToTarget, deleteTarget, describe, isSingleTarget } from "./targets.ts";
import { T, type Token } from "./token.ts";

const AUGMENTED_OPERATORS: ReadonlyMap<T, Operator> = new Map([
  [T.PlusEqual, "Add"],
  [T.MinusEqual, "Sub"],
  [T.StarEqual, "Mult"],
  [T.AtEqual, "MatMult"],
  [T.SlashEqual, "Div"],
  [T.PercentEqual, "Mod"],
  [T.AmpersandEqual, "BitAnd"],
  [T.BarEqual, "BitOr"],
  [T.CaretEqual, "BitXor"],
  [T.LeftShiftEqual, "LShift"],
  [T.RightShiftEqual, "RShift"],
  [T.DoubleStarEqual, "Pow"],
  [T.DoubleSlashEqual, "FloorDiv"],
]);

// statements: (compound_statement | simple_statements)*
/** Stops at `end`, and does not consume it. */
export function statements(p: Parser, end: T): Stmt[] | null {
  const body: Stmt[] = [];
  while (p.type !== end) {
    const compound = compoundStatement(p);
    if (compound !== null) {
      body.push(compound);
      if (p.diagnosing && compound.lineno >= (p.lastCompound?.lineno ?? 0)) p.lastCompound = compound;
    } else if (simpleStatements(p, body)) p.advance();
    else return null;
  }
  return body;
}

// simple_statements: ';'.simple_statement+ [';'] &NEWLINE
export function simpleStatements(p: Parser, body: Stmt[]): boolean {
  do {
    const statement = simpleStatement(p);
    if (statement === null) return false;
    body.push(statement);
  } while (p.accept(T.Semicolon) && p.type !== T.Newline);
  return p.type === T.Newline;
}

export function simpleStatement(p: Parser): Stmt | null {
  const mark = p.position;
  if (p.diagnosing) checkAssignment(p);
  return statementByFirstToken(p) ?? p.reset(mark);
}

function statementByFirstToken(p: Parser): Stmt | null {
  const start = p.token;
  switch (p.type) {
    case T.Name:
      if (start.text === "type" && p.peek().type === T.Name) return typeAlias(p);
      if (start.text === "lazy" && (p.peek().type === T.Import || p.peek().type === T.From)) return importStatement(p);
      return expressionStatement(p);
    case T.Return:
      p.advance();
      return p.node(start, { kind: "Return", value: starExpressions(p) });
    case T.Import:
    case T.From:
      return importStatement(p);
    case T.Raise:
      return raiseStatement(p);
    case T.Pass:
      return p.node(p.advance(), { kind: "Pass" });
    case T.Break:
      return p.node(p.advance(), { kind: "Break" });
    case T.Continue:
      return p.node(p.advance(), { kind: "Continue" });
    case T.Del:
      return deleteStatement(p);
    case T.Assert:
      return assertStatement(p);
    case T.Global:
    case T.Nonlocal:
      return declaration(p);
    default:
      return expressionStatement(p);
  }
}

// (targets '=')+ value | target ':' expression ['=' value] | target augmented_operator value | value
function expressionStatement(p: Parser): Stmt | null {
  const start = p.token;
  const first = yieldOrStarExpressions(p);
  if (first === null) return null;
  if (p.type === T.Equal) return assignment(p, start, first);
  if (p.type !== T.Newline && isSingleTarget(first)) {
    if (p.type === T.Colon) return annotatedAssignment(p, start, first);
    const op = AUGMENTED_OPERATORS.get(p.type);
    if (op !== undefined) {
      if (op === "MatMult") p.requireVersion(5, "The '@' operator is");
      p.advance();
      convertToTarget(first, "Store");
      const value = yieldOrStarExpressions(p);
      return value && p.node(start, { kind: "AugAssign", target: first, op, value });
    }
  }
  return p.node(start, { kind: "Expr", value: first });
}

function assignment(p: Parser, start: Token, first: Expr): Stmt | null {
  const targets: Expr[] = [];
  let value: Expr | null = first;
  while (p.type === T.Equal) {
    if (!convertToTarget(value, "Store")) return null;
    targets.push(value);
    p.advance();
    value = yieldOrStarExpressions(p);
    if (value === null) return null;
  }
  return p.node(start, { kind: "Assign", targets, value, type_comment: typeComment(p) });
}

export function typeComment(p: Parser): string | null {
  return p.type === T.TypeComment ? p.advance().text : null;
}

function annotatedAssignment(p: Parser, start: Token, target: Expr): Stmt | null {
  p.advance();
  const annotation = expression(p);
  if (annotation === null) return null;
  const value = optional(p, T.Equal, yieldOrStarExpressions);
  const simple = target.kind === "Name" && start.type === T.Name ? 1 : 0;
  p.requireVersion(6, simple ? "Variable annotation syntax is" : "Variable annotations syntax is");
  convertToTarget(target, "Store");
  return p.node(start, { kind: "AnnAssign", target, annotation, value, simple });
}

/** Explains a statement that has the look of an assignment and is not one. */
function checkAssignment(p: Parser): void {
  const mark = p.position;
  const statement = expressionStatement(p);
  p.reset(mark);
  if (statement !== null && statement.kind !== "Expr") return;
  p.lookAhead(checkAnnotationTarget);
  for (let first = true; ; first = false) {
    const isYield = p.at(T.Yield);
    const target = yieldOrStarExpressions(p);
    if (target === null) break;
    if (!p.accept(T.Equal)) {
      if (first && !isYield && AUGMENTED_OPERATORS.has(p.type) && p.advance() && yieldOrStarExpressions(p) !== null) {
        throw p.error(`'${describe(target)}' is an illegal expression for augmented assignment`, target);
      }
      break;
    }
    if (isYield) throw p.error("assignment to yield expression not possible", target);
    checkTarget(p, target, "Store");
  }
  p.reset(mark);
}

function checkAnnotationTarget(p: Parser): void {
  const walrus = p.at(T.Name) && p.peek().type === T.ColonEqual;
  const first = starNamedExpression(p);
  if (first === null) return;
  const several = p.at(T.Comma);
  moreElements(p, [], starNamedExpression);
  if (!p.accept(T.Colon) || expression(p) === null) return;
  if (several || first.kind === "Tuple" || first.kind === "List") {
    throw p.error(`only single target (not ${several ? "tuple" : describe(first)}) can be annotated`, first);
  }
  if (first.kind !== "Starred" && !walrus) throw p.error("illegal target for annotation", first);
}

// 'type' NAME [type_parameters] '=' expression
function typeAlias(p: Parser): Stmt | null {
  const start = p.advance();
  const alias = name(p.advance(), "Store");
  const type_params = typeParameters(p);
  const value = p.accept(T.Equal) ? expression(p) : null;
  if (value === null) return null;
  p.requireVersion(12, "Type statement is");
  return p.node(start, { kind: "TypeAlias", name: alias, type_params, value });
}

// 'raise' [expression ['from' expression]]
function raiseStatement(p: Parser): Stmt {
  const start = p.advance();
  const exc = expression(p);
  const cause = exc && optional(p, T.From, expression);
  if (p.diagnosing && cause === null && p.at(T.From)) {
    if (exc === null) throw p.error("did you forget an expression between 'raise' and 'from'?", start, p.token);
    throw p.error("did you forget an expression after 'from'?", p.token);
  }
  return p.node(start, { kind: "Raise", exc, cause });
}

// 'del' ','.target+ [',']
function deleteStatement(p: Parser): Stmt | null {
  const start = p.advance();
  const mark = p.position;
  const first = deleteTarget(p);
  const targets = first && moreElements(p, [first], deleteTarget);
  if (targets !== null && (p.type === T.Newline || p.type === T.Semicolon))
    return p.node(start, { kind: "Delete", targets });
  p.reset(mark);
  if (p.diagnosing) checkTarget(p, starExpressions(p), "Del");
  return null;
}

// 'assert' expression [',' expression]
function assertStatement(p: Parser): Stmt | null {
  const start = p.advance();
  const test = expression(p);
  if (test === null) return null;
  const msg = optional(p, T.Comma, expression);
  if (p.diagnosing && (p.at(T.Equal) || p.at(T.ColonEqual))) {
    const target = msg ?? test;
    const operator = p.advance();
    const value = expression(p);
    if (value === null) return null;
    if (operator.type === T.ColonEqual)
      throw p.error("cannot use named expression without parentheses here", target, value);
    throw p.error(`cannot assign to ${describe(target)} here. Maybe you meant '==' instead of '='?`, target, value);
  }
  return p.node(start, { kind: "Assert", test, msg });
}

// ('global' | 'nonlocal') ','.NAME+
function declaration(p: Parser): Stmt | null {
  const start = p.advance();
  const names: string[] = [];
  do {
    const declared = p.acceptName();
    if (declared === null) return null;
    names.push(declared);
  } while (p.accept(T.Comma));
  return start.type === T.Global
    ? p.node(start, { kind: "Global", names })
    : p.node(start, { kind: "Nonlocal", names });
}
