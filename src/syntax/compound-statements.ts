// The statements that have blocks.

import { argumentList } from "./arguments.ts";
import type { ExceptHandler, Expr, Keyword, MatchCase, Stmt, WithItem } from "./ast.ts";
import {
  expression,
  expressions,
  moreElements,
  namedExpression,
  starExpressions,
  starNamedExpression,
} from "./expressions.ts";
import { optional, parameters, typeParameters } from "./parameters.ts";
import type { Parser } from "./parser.ts";
import { casePatterns } from "./patterns.ts";
import { simpleStatements, statements, typeComment } from "./statements.ts";
import { checkForTarget, checkTarget, describe, starTarget, starTargets } from "./targets.ts";
import { T, type Token } from "./token.ts";

export function compoundStatement(p: Parser): Stmt | null {
  const mark = p.position;
  return statementByFirstToken(p) ?? p.reset(mark);
}

function statementByFirstToken(p: Parser): Stmt | null {
  switch (p.type === T.Async ? p.peek().type : p.type) {
    case T.Def:
      return functionDefinition(p, []);
    case T.For:
      return forStatement(p);
    case T.With:
      return withStatement(p);
  }
  switch (p.type) {
    case T.If:
      return ifStatement(p);
    case T.Class:
      return classDefinition(p, []);
    case T.At:
      return decorated(p);
    case T.Try:
      return tryStatement(p);
    case T.While:
      return whileStatement(p);
    default:
      if (p.diagnosing && p.atWord("case")) checkStrayCase(p);
      return p.atWord("match") ? matchStatement(p) : null;
  }
}

/** Consumes the colon that ends a header. */
function colon(p: Parser): boolean {
  if (p.diagnosing && p.at(T.Newline)) throw p.errorHere("expected ':'");
  return p.accept(T.Colon);
}

/** Where nothing else could come, a missing token is an error at once. */
function demand(p: Parser, type: T, spelling: string): void {
  if (!p.accept(type)) throw p.error(`expected '${spelling}'`, p.token);
}

/** Consumes NEWLINE INDENT. `header` is how an error describes what the block belongs to. */
function indent(p: Parser, keyword: Token, header?: string): boolean {
  if (!p.accept(T.Newline)) return false;
  if (p.accept(T.Indent)) return true;
  if (!p.diagnosing) return false;
  header ??= `'${keyword.text}' statement`;
  throw p.errorHere(`expected an indented block after ${header} on line ${keyword.lineno}`, "IndentationError");
}

// block: NEWLINE INDENT statements DEDENT | simple_statements
function block(p: Parser, keyword: Token, header?: string): Stmt[] | null {
  if (p.type !== T.Newline) {
    const body: Stmt[] = [];
    if (!simpleStatements(p, body)) return null;
    p.advance();
    return body;
  }
  const body = indent(p, keyword, header) ? statements(p, T.Dedent) : null;
  if (body !== null) p.advance();
  return body;
}

// [keyword ':' block], for 'else' and 'finally'
function clause(p: Parser, type: T): Stmt[] | null {
  if (p.type !== type) return [];
  const keyword = p.advance();
  demand(p, T.Colon, ":");
  return block(p, keyword);
}

// 'if' named_expression ':' block ('elif' named_expression ':' block)* [else_block]
function ifStatement(p: Parser): Stmt | null {
  const branches: { keyword: Token; test: Expr; body: Stmt[] }[] = [];
  do {
    const keyword = p.advance();
    const test = namedExpression(p);
    const body = test !== null && colon(p) ? block(p, keyword) : null;
    if (test === null || body === null) return null;
    branches.push({ keyword, test, body });
  } while (p.type === T.Elif);
  let orelse = clause(p, T.Else);
  if (orelse === null) return null;
  if (p.diagnosing && p.at(T.Elif)) throw p.errorHere("'elif' block follows an 'else' block");
  for (let index = branches.length - 1; index >= 0; index--) {
    const { keyword, test, body } = branches[index];
    orelse = [p.node(keyword, { kind: "If", test, body, orelse })];
  }
  return orelse[0];
}

// 'while' named_expression ':' block [else_block]
function whileStatement(p: Parser): Stmt | null {
  const keyword = p.advance();
  const test = namedExpression(p);
  if (test === null || !colon(p)) return null;
  const body = block(p, keyword);
  const orelse = body && clause(p, T.Else);
  return body && orelse && p.node(keyword, { kind: "While", test, body, orelse });
}

// ['async'] 'for' star_targets 'in' star_expressions ':' [TYPE_COMMENT] block [else_block]
function forStatement(p: Parser): Stmt | null {
  const start = p.token;
  const isAsync = p.accept(T.Async);
  const keyword = p.advance();
  const mark = p.position;
  const target = starTargets(p);
  if (target === null || !p.accept(T.In)) {
    p.reset(mark);
    if (p.diagnosing) checkForTarget(p);
    return null;
  }
  const iter = starExpressions(p);
  if (iter === null || !colon(p)) return null;
  const type_comment = typeComment(p);
  const body = block(p, keyword);
  const orelse = body && clause(p, T.Else);
  if (body === null || orelse === null) return null;
  if (isAsync) p.requireVersion(5, "Async for loops are");
  return p.node(start, { kind: isAsync ? "AsyncFor" : "For", target, iter, body, orelse, type_comment });
}

// ['async'] 'with' ('(' ','.with_item+ [','] ')' | ','.with_item+) ':' [TYPE_COMMENT] block
function withStatement(p: Parser): Stmt | null {
  const start = p.token;
  const isAsync = p.accept(T.Async);
  const keyword = p.advance();
  let items = parenthesizedItems(p);
  if (items === null) {
    items = withItems(p);
    if (items.length === 0) return null;
    if (p.previous.type === T.Comma) {
      if (p.diagnosing && p.at(T.Colon)) throw p.error("the last 'with' item has a trailing comma", p.previous);
      return null;
    }
  }
  if (!colon(p)) return null;
  const type_comment = typeComment(p);
  const body = block(p, keyword);
  if (body === null) return null;
  if (isAsync) p.requireVersion(5, "Async with statements are");
  return p.node(start, { kind: isAsync ? "AsyncWith" : "With", items, body, type_comment });
}

/** Null when the parentheses belong to an expression, as in `with (a, b) as c:`. */
function parenthesizedItems(p: Parser): WithItem[] | null {
  const mark = p.position;
  if (!p.accept(T.LeftParen)) return null;
  if (p.diagnosing) {
    p.reset(mark);
    expression(p);
    p.reset(mark + 1);
  }
  const items = withItems(p);
  return items.length > 0 && p.accept(T.RightParen) && (p.at(T.Colon) || p.at(T.Newline)) ? items : p.reset(mark);
}

// with_item: expression ['as' star_target]
/** Consumes a trailing comma too. */
function withItems(p: Parser): WithItem[] {
  const atEnd = (): boolean => p.at(T.Comma) || p.at(T.RightParen) || p.at(T.Colon);
  const items: WithItem[] = [];
  do {
    const context_expr = expression(p);
    if (context_expr === null) break;
    let optional_vars: Expr | null = null;
    if (p.accept(T.As)) {
      const mark = p.position;
      optional_vars = starTarget(p);
      if (optional_vars === null || !(atEnd() || p.at(T.Newline))) {
        p.reset(mark);
        const target = p.diagnosing ? expression(p) : null;
        if (atEnd()) checkTarget(p, target, "Store");
        return [];
      }
    }
    items.push({ kind: "withitem", context_expr, optional_vars });
  } while (p.accept(T.Comma));
  return items;
}

// 'try' ':' block (except_block+ [else_block] [finally_block] | finally_block)
function tryStatement(p: Parser): Stmt | null {
  const keyword = p.advance();
  demand(p, T.Colon, ":");
  const body = block(p, keyword);
  if (body === null) return null;
  if (p.type !== T.Except && p.type !== T.Finally) {
    if (p.diagnosing) throw p.errorHere("expected 'except' or 'finally' block");
    return null;
  }
  const handlers: ExceptHandler[] = [];
  const star = p.type === T.Except && p.peek().type === T.Star;
  while (p.type === T.Except) {
    if ((p.peek().type === T.Star) !== star) {
      if (p.diagnosing) explainMixedHandlers(p);
      return null;
    }
    const handler = exceptBlock(p);
    if (handler === null) return null;
    handlers.push(handler);
  }
  const orelse = clause(p, T.Else);
  const finalbody = orelse && clause(p, T.Finally);
  if (orelse === null || finalbody === null) return null;
  if (star) p.requireVersion(11, "Exception groups are");
  return p.node(keyword, { kind: star ? "TryStar" : "Try", body, handlers, orelse, finalbody });
}

function explainMixedHandlers(p: Parser): void {
  const keyword = p.advance();
  const last = p.at(T.Star) ? p.advance() : keyword;
  const type = expression(p);
  if (type !== null && p.accept(T.As)) p.acceptName();
  if (p.at(T.Colon) && (type !== null || last === keyword)) {
    throw p.error("cannot have both 'except' and 'except*' on the same 'try'", keyword, last);
  }
}

// except_block: 'except' ['*'] [expression 'as' NAME | expressions] ':' block
function exceptBlock(p: Parser): ExceptHandler | null {
  const keyword = p.advance();
  const spelling = p.accept(T.Star) ? "except*" : "except";
  const mark = p.position;
  let type = expression(p);
  let name: string | null = null;
  if (type === null) {
    if (spelling === "except*") {
      if (p.diagnosing && (p.at(T.Colon) || p.at(T.Newline))) throw p.errorHere("expected one or more exception types");
      return null;
    }
  } else if (p.at(T.Comma)) {
    const first = type;
    p.reset(mark);
    type = expressions(p);
    if (p.diagnosing && p.accept(T.As)) {
      if (p.acceptName() === null || !p.at(T.Colon)) return null;
      throw p.errorFrom("multiple exception types must be parenthesized when using 'as'", first);
    }
    if (!p.at(T.Colon)) return null;
    p.requireVersion(14, "except expressions without parentheses are");
  } else if (p.accept(T.As)) {
    if (p.diagnosing) p.lookAhead(() => checkHandlerName(p, keyword, spelling));
    name = p.acceptName();
    if (name === null) return null;
  }
  const body = colon(p) ? block(p, keyword, `'${spelling}' statement`) : null;
  return body && p.node(keyword, { kind: "ExceptHandler", type, name, body });
}

function checkHandlerName(p: Parser, keyword: Token, spelling: string): void {
  if (p.at(T.Name) && p.peek().type === T.Colon) return;
  const target = expression(p);
  if (target !== null && p.accept(T.Colon) && block(p, keyword) !== null) {
    throw p.error(`cannot use ${spelling} statement with ${describe(target)}`, target);
  }
}

// ('@' named_expression NEWLINE)+ (function_definition | class_definition)
function decorated(p: Parser): Stmt | null {
  const decorators: Expr[] = [];
  while (p.accept(T.At)) {
    const decorator = namedExpression(p);
    if (decorator === null || !p.accept(T.Newline)) return null;
    decorators.push(decorator);
  }
  if (p.type === T.Class) return classDefinition(p, decorators);
  return (p.type === T.Async ? p.peek().type : p.type) === T.Def ? functionDefinition(p, decorators) : null;
}

// ['async'] 'def' NAME [type_parameters] '(' [parameters] ')' ['->' expression] ':' [type_comment] block
function functionDefinition(p: Parser, decorator_list: Expr[]): Stmt | null {
  const start = p.token;
  const isAsync = p.accept(T.Async);
  const keyword = p.advance();
  const name = p.acceptName();
  if (name === null) return null;
  const type_params = typeParameters(p);
  if (p.diagnosing) demand(p, T.LeftParen, "(");
  else if (!p.accept(T.LeftParen)) return null;
  const args = parameters(p, T.RightParen);
  if (args === null) return null;
  p.advance();
  const returns = optional(p, T.Arrow, expression);
  if (p.diagnosing) demand(p, T.Colon, ":");
  else if (!p.accept(T.Colon)) return null;
  const type_comment = p.options.typeComments === true ? functionTypeComment(p) : null;
  const body = block(p, keyword, "function definition");
  if (body === null) return null;
  if (isAsync) p.requireVersion(5, "Async functions are");
  const kind = isAsync ? "AsyncFunctionDef" : "FunctionDef";
  return p.node(start, { kind, name, args, body, decorator_list, returns, type_comment, type_params });
}

// type_comment: TYPE_COMMENT | NEWLINE TYPE_COMMENT &(NEWLINE INDENT)
function functionTypeComment(p: Parser): string | null {
  const inHeader = typeComment(p);
  if (p.type !== T.Newline || p.peek().type !== T.TypeComment) return inHeader;
  const mark = p.position;
  p.advance();
  const { text } = p.advance();
  if (p.at(T.Newline) && p.peek().type === T.Indent) {
    if (inHeader === null) return text;
    if (p.diagnosing) throw p.errorHere("Cannot have two type comments on def");
  }
  return p.reset(mark);
}

// 'class' NAME [type_parameters] ['(' [arguments] ')'] ':' block
function classDefinition(p: Parser, decorator_list: Expr[]): Stmt | null {
  const keyword = p.advance();
  const name = p.acceptName();
  if (name === null) return null;
  const type_params = typeParameters(p);
  const bases: Expr[] = [];
  const keywords: Keyword[] = [];
  if (p.type === T.LeftParen && !argumentList(p, bases, keywords, false)) return null;
  const body = colon(p) ? block(p, keyword, "class definition") : null;
  return body && p.node(keyword, { kind: "ClassDef", name, bases, keywords, body, decorator_list, type_params });
}

// 'match' subject ':' NEWLINE INDENT case_block+ DEDENT
function matchStatement(p: Parser): Stmt | null {
  const keyword = p.advance();
  const start = p.token;
  let subject = starNamedExpression(p);
  if (subject !== null && p.type === T.Comma) {
    subject = p.node(start, { kind: "Tuple", elts: moreElements(p, [subject], starNamedExpression), ctx: "Load" });
  }
  if (subject === null || subject.kind === "Starred" || !colon(p) || !indent(p, keyword)) return null;
  const cases: MatchCase[] = [];
  do {
    const item = caseBlock(p);
    if (item === null) return null;
    cases.push(item);
  } while (!p.accept(T.Dedent));
  p.requireVersion(10, "Pattern matching is");
  return p.node(keyword, { kind: "Match", subject, cases });
}

// case_block: 'case' patterns ['if' named_expression] ':' block
function caseBlock(p: Parser): MatchCase | null {
  if (!p.atWord("case")) return null;
  const keyword = p.advance();
  const pattern = casePatterns(p);
  if (pattern === null) return null;
  const guard = optional(p, T.If, namedExpression);
  const body = colon(p) ? block(p, keyword) : null;
  return body && { kind: "match_case", pattern, guard, body };
}

function checkStrayCase(p: Parser): void {
  const mark = p.position;
  const keyword = p.advance();
  if (casePatterns(p) !== null) {
    optional(p, T.If, namedExpression);
    const end = p.token;
    if (p.accept(T.Colon) && block(p, keyword) !== null)
      throw p.error("case statement must be inside match statement", keyword, end);
  }
  p.reset(mark);
}
