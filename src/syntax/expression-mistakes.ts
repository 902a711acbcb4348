// Mistakes in expressions that earn a better message than "invalid syntax". These run only in the second
// pass. Each check throws, or leaves the position where it was.

import type { Expr } from "./ast.ts";
import { atom, bitwiseOr, conditional, disjunction, expression, inversion, starExpressions } from "./expressions.ts";
import type { Parser } from "./parser.ts";
import { simpleStatement } from "./statements.ts";
import { describe } from "./targets.ts";
import { SOFT_KEYWORDS, T } from "./token.ts";

export const MISTAKEN_ASSIGNMENT = "invalid syntax. Maybe you meant '==' or ':=' instead of '='?";

export function checkExpression(p: Parser): void {
  if (p.at(T.String)) {
    // What this reads without checking must not be remembered as checked: "a" + f(b c)
    const { memo } = p;
    p.memo = new Map();
    p.lookAhead(checkQuotesInString);
    p.memo = memo;
  }
  p.lookAhead(checkWhatFollows);
  p.lookAhead(checkStatementBeforeIf);
  p.lookAhead(checkLegacyStatement);
}

function isLegacyStatement(name: string): boolean {
  return name === "print" || name === "exec";
}

// "say "hello" now"
function checkQuotesInString(p: Parser): void {
  p.advance();
  const inner: Expr[] = [];
  while (!p.at(T.String)) {
    const value = p.quietly(conditional);
    if (value === null) return;
    inner.push(value);
  }
  if (inner.length > 0)
    throw p.error("invalid syntax. Is this intended to be part of the string?", inner[0], inner.at(-1));
}

// [a b], a if b, a if b else pass
function checkWhatFollows(p: Parser): void {
  const maybeStatement = p.at(T.Name) && (SOFT_KEYWORDS.has(p.token.text) || p.peek().type === T.String);
  const first = disjunction(p);
  if (first === null) return;
  if (p.accept(T.If)) return checkConditional(p, first);
  const second = maybeStatement ? null : p.quietly(conditional);
  if (second === null || p.previous.level === 0 || (first.kind === "Name" && isLegacyStatement(first.id))) return;
  const message = "invalid syntax. Perhaps you forgot a comma?";
  if (first.lineno === first.end_lineno) throw p.error(message, first, second);
  throw p.error(message, { ...first, lineno: first.end_lineno });
}

function checkConditional(p: Parser, body: Expr): void {
  const test = disjunction(p);
  if (test === null || p.at(T.Colon)) return;
  if (!p.accept(T.Else)) throw p.error("expected 'else' after 'if' expression", body, test);
  if (p.at(T.Star)) throw p.error("cannot unpack only part of a conditional expression", p.token);
  if (p.at(T.DoubleStar)) throw p.error("cannot use dict unpacking on only part of a conditional expression", p.token);
  if (expression(p) === null)
    throw p.errorHere("expected expression after 'else', but statement is given", "SyntaxError", p.token);
}

// pass if a else b
function checkStatementBeforeIf(p: Parser): void {
  if (!p.at(T.Pass) && !p.at(T.Break) && !p.at(T.Continue)) return;
  const keyword = p.advance();
  if (p.accept(T.If) && disjunction(p) !== null && p.accept(T.Else) && simpleStatement(p) !== null) {
    throw p.error("expected expression before 'if', but statement is given", keyword);
  }
}

// print "hello"
function checkLegacyStatement(p: Parser): void {
  if (!p.at(T.Name)) return;
  const name = p.advance();
  const value = p.at(T.LeftParen) ? null : starExpressions(p);
  if (value !== null && isLegacyStatement(name.text)) {
    throw p.error(`Missing parentheses in call to '${name.text}'. Did you mean ${name.text}(...)?`, name, value);
  }
}

// (a.b := 1), if a = 1:
export function checkNamedExpression(p: Parser): void {
  const mark = p.position;
  const target = expression(p);
  if (target !== null && p.accept(T.ColonEqual) && expression(p) !== null) {
    throw p.error(`cannot use assignment expressions with ${describe(target)}`, target);
  }
  p.reset(mark);
  const left = startsWithLiteral(p) ? null : bitwiseOr(p);
  const isBareName = left?.kind === "Name" && p.position === mark + 1;
  const right = left !== null && p.accept(T.Equal) ? bitwiseOr(p) : null;
  if (left !== null && right !== null && !p.at(T.Equal) && !p.at(T.ColonEqual)) {
    if (isBareName) throw p.error(MISTAKEN_ASSIGNMENT, left, right);
    throw p.error(`cannot assign to ${describe(left)} here. Maybe you meant '==' instead of '='?`, left);
  }
  p.reset(mark);
}

/** Whether a list, a tuple, a generator or a named constant comes next. Comparing one is not a likely intent. */
function startsWithLiteral(p: Parser): boolean {
  if (p.at(T.True) || p.at(T.False) || p.at(T.None)) return true;
  if (!p.at(T.LeftParen) && !p.at(T.LeftBracket)) return false;
  const { lineno, col_offset } = p.token;
  const value = p.lookAhead(atom);
  if (value === null || value.lineno !== lineno || value.col_offset !== col_offset) return false;
  return value.kind === "List" || value.kind === "Tuple" || value.kind === "GeneratorExp";
}

// a + not b
export function checkNotAfterOperator(p: Parser): void {
  if (!p.at(T.Not)) return;
  const mark = p.position;
  const keyword = p.advance();
  const operand = inversion(p);
  if (operand !== null) throw p.error("'not' after an operator must be parenthesized", keyword, operand);
  p.reset(mark);
}

// [*a if b else c], {**a if b else c}
export function checkUnparenthesizedUnpacking(p: Parser): void {
  const mark = p.position;
  const stars = p.advance();
  const isConditional = disjunction(p) !== null && p.accept(T.If) && disjunction(p) !== null && p.accept(T.Else);
  const orelse = isConditional ? expression(p) : null;
  if (orelse !== null) {
    const what = stars.type === T.Star ? "starred" : "double starred";
    throw p.error(
      `invalid ${what} expression. Did you forget to wrap the conditional expression in parentheses?`,
      stars,
      orelse,
    );
  }
  p.reset(mark);
}

export function checkStarredElement(p: Parser): void {
  if (p.at(T.DoubleStar)) {
    const mark = p.position;
    const stars = p.advance();
    if (bitwiseOr(p) !== null) throw p.error("cannot use dict unpacking here", stars);
    p.reset(mark);
  } else if (p.at(T.Star)) {
    checkUnparenthesizedUnpacking(p);
    if (p.previous.type !== T.Comma) checkStarredExpression(p);
  }
}

// f(*a = b), f(*)
export function checkStarredExpression(p: Parser): void {
  const mark = p.position;
  const star = p.advance();
  if (expression(p) === null) throw p.errorHere("Invalid star expression");
  const assigned = p.accept(T.Equal) ? expression(p) : null;
  if (assigned !== null) throw p.error("cannot assign to iterable argument unpacking", star, assigned);
  p.reset(mark);
}
