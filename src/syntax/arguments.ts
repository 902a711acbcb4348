// The arguments of a call or a class definition.

import type { Comprehension, Expr, Keyword, Span } from "./ast.ts";
import { atComprehension, checkDoubleStar, comprehensionClauses } from "./displays.ts";
import type { SourceError } from "./error.ts";
import { MISTAKEN_ASSIGNMENT } from "./expression-mistakes.ts";
import { assignmentExpression, expression, starredExpression } from "./expressions.ts";
import type { Parser } from "./parser.ts";
import { T, type Token } from "./token.ts";

// '(' [arguments] ')' | '(' element for_if_clauses ')'
export function callTrailer(p: Parser, start: Token, func: Expr): Expr | null {
  const args: Expr[] = [];
  const keywords: Keyword[] = [];
  if (!argumentList(p, args, keywords, true)) return null;
  const { lineno, col_offset } = start;
  const { end_lineno, end_col_offset } = p.previous;
  return { kind: "Call", func, args, keywords, lineno, col_offset, end_lineno, end_col_offset };
}

/** Reads the arguments and their parentheses into the two lists. */
export function argumentList(p: Parser, args: Expr[], keywords: Keyword[], allowGenerator: boolean): boolean {
  const mark = p.position;
  const open = p.advance();
  if (p.diagnosing && allowGenerator) checkDoubleStar(p, "generator expression", true);
  readArguments(p, args, keywords);
  if (
    allowGenerator &&
    args.length === 1 &&
    keywords.length === 0 &&
    atComprehension(p) &&
    p.previous.type !== T.Comma
  ) {
    const clauseMark = p.position;
    const generators = comprehensionClauses(p);
    if (generators !== null && p.accept(T.RightParen)) {
      args[0] = p.node(open, { kind: "GeneratorExp", elt: args[0], generators });
      return true;
    }
    p.reset(clauseMark);
  }
  if (p.accept(T.RightParen)) return true;
  if (p.diagnosing) explainArguments(p, args, keywords);
  p.reset(mark);
  return false;
}

// arguments: positional and starred, then named and starred, then named and double-starred
function readArguments(p: Parser, args: Expr[], keywords: Keyword[]): void {
  let unpackedMapping = false;
  while (p.type !== T.RightParen) {
    const mark = p.position;
    if (p.type === T.Star) {
      const value = unpackedMapping ? null : starredExpression(p);
      if (value === null) return;
      args.push(value);
    } else if (p.type === T.DoubleStar || (p.type === T.Name && p.peek().type === T.Equal)) {
      const keyword = keywordArgument(p);
      if (keyword === null) return;
      keywords.push(keyword);
      if (keyword.arg === null) unpackedMapping = true;
    } else {
      if (p.diagnosing) checkKeywordName(p);
      const value = keywords.length > 0 ? null : (assignmentExpression(p) ?? expression(p));
      if (value === null || p.at(T.Equal) || p.at(T.ColonEqual)) {
        p.reset(mark);
        return;
      }
      args.push(value);
    }
    if (!p.accept(T.Comma)) return;
  }
}

// NAME '=' expression | '**' expression
function keywordArgument(p: Parser): Keyword | null {
  const mark = p.position;
  const start = p.advance();
  const equal = start.type === T.Name ? p.advance() : null;
  const value = expression(p);
  if (p.diagnosing) checkKeywordValue(p, start, equal, value);
  return value === null ? p.reset(mark) : p.node(start, { kind: "keyword", arg: equal && start.text, value });
}

function checkKeywordValue(p: Parser, start: Token, equal: Token | null, value: Expr | null): void {
  if (equal === null) {
    const assigned = value && p.lookAhead(() => (p.accept(T.Equal) ? expression(p) : null));
    if (assigned !== null) throw p.error("cannot assign to keyword argument unpacking", start, assigned);
  } else if (value === null) {
    if (p.at(T.Comma) || p.at(T.RightParen)) throw p.error("expected argument value expression", start, equal);
  } else if (p.lookAhead(comprehensionClauses) !== null) throw p.error(MISTAKEN_ASSIGNMENT, start, equal);
}

function checkKeywordName(p: Parser): void {
  const { token } = p;
  if ((p.at(T.True) || p.at(T.False) || p.at(T.None)) && p.peek().type === T.Equal) {
    throw p.error(`cannot assign to ${token.text}`, token, p.peek());
  }
  const mark = p.position;
  const value = expression(p);
  if (value !== null && p.at(T.Equal))
    throw p.error('expression cannot contain assignment, perhaps you meant "=="?', value, p.token);
  p.reset(mark);
}

/** The position is after the last argument that made sense, and after its comma if it has one. */
function explainArguments(p: Parser, args: Expr[], keywords: Keyword[]): void {
  const comma = p.previous;
  if (comma.type !== T.Comma) {
    const generators = args.length > 0 ? comprehensionClauses(p) : null;
    if (generators === null) return;
    if (args.length === 1) {
      if (keywords.length > 0 || args[0].kind === "Starred" || !p.accept(T.Comma)) return;
      // A fault in what follows is reported first, such as a bracket that is never closed.
      readArguments(p, [], []);
    }
    throw bareGenerator(p, args[args.length - 1], generators);
  }
  if (keywords.length === 0) return;
  const mark = p.position;
  if (p.at(T.Star)) {
    while (p.at(T.Star) && starredExpression(p) !== null && p.accept(T.Comma));
    throw p.errorFrom("iterable argument unpacking follows keyword argument unpacking", comma);
  }
  const value = expression(p);
  const generators = value && comprehensionClauses(p);
  if (value !== null && generators !== null) throw bareGenerator(p, value, generators);
  p.reset(mark);
  readArguments(p, [], []);
  if (p.position === mark) return;
  const unpacking = keywords.some((keyword) => keyword.arg === null) ? " unpacking" : "";
  throw p.errorHere(`positional argument follows keyword argument${unpacking}`);
}

function bareGenerator(p: Parser, element: Span, generators: Comprehension[]): SourceError {
  const { ifs, iter } = generators[generators.length - 1];
  return p.error("Generator expression must be parenthesized", element, ifs.at(-1) ?? iter);
}
