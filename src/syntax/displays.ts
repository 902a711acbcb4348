// What brackets enclose: groups, tuples, lists, sets, dictionaries and their comprehensions.

import type { Comprehension, Expr } from "./ast.ts";
import { checkUnparenthesizedUnpacking } from "./expression-mistakes.ts";
import {
  bitwiseOr,
  disjunction,
  displayElement,
  expression,
  moreElements,
  starredExpression,
  yieldExpression,
} from "./expressions.ts";
import type { Parser } from "./parser.ts";
import { checkForTarget, starTargets } from "./targets.ts";
import { T, type Token } from "./token.ts";

export function atComprehension(p: Parser): boolean {
  return p.type === T.For || p.type === T.Async;
}

// for_if_clauses: (['async'] 'for' star_targets 'in' disjunction ('if' disjunction)*)+
export function comprehensionClauses(p: Parser): Comprehension[] | null {
  const clauses: Comprehension[] = [];
  while (atComprehension(p)) {
    const clause = comprehensionClause(p);
    if (clause === null) break;
    clauses.push(clause);
  }
  return clauses.length === 0 ? null : clauses;
}

function comprehensionClause(p: Parser): Comprehension | null {
  const mark = p.position;
  const isAsync = p.accept(T.Async);
  if (!p.accept(T.For)) return p.reset(mark);
  const targetMark = p.position;
  const target = starTargets(p);
  if (target === null || !p.accept(T.In)) {
    p.reset(targetMark);
    if (p.diagnosing) explainClause(p);
    return p.reset(mark);
  }
  const iter = disjunction(p);
  if (iter === null) return p.reset(mark);
  const ifs: Expr[] = [];
  for (let ifMark = p.position; p.accept(T.If); ifMark = p.position) {
    const test = disjunction(p);
    if (test === null) {
      p.reset(ifMark);
      break;
    }
    ifs.push(test);
  }
  if (isAsync) p.requireVersion(6, "Async comprehensions are");
  return { kind: "comprehension", target, iter, ifs, is_async: isAsync ? 1 : 0 };
}

function explainClause(p: Parser): void {
  const mark = p.position;
  if (bitwiseOr(p) !== null) {
    moreElements(p, [], bitwiseOr);
    if (!p.at(T.In)) throw p.errorHere("'in' expected after for-loop variables");
  }
  p.reset(mark);
  checkForTarget(p);
}

// '(' [yield_expression | named_expression | element ',' [elements] | element for_if_clauses] ')'
export function parentheses(p: Parser): Expr | null {
  const mark = p.position;
  const start = p.advance();
  if (p.accept(T.RightParen)) return p.node(start, { kind: "Tuple", elts: [], ctx: "Load" });
  if (p.type === T.Yield) {
    const value = yieldExpression(p);
    return p.accept(T.RightParen) ? value : p.reset(mark);
  }
  if (p.diagnosing) checkDoubleStar(p, "generator expression");
  let first = displayElement(p);
  if (first !== null && p.type === T.Comma) {
    const elts = moreElements(p, [first], displayElement);
    return p.accept(T.RightParen) ? p.node(start, { kind: "Tuple", elts, ctx: "Load" }) : p.reset(mark);
  }
  if (p.tokens[mark + 1].type === T.Star) {
    // A generator expression takes more after its star than a tuple does: (*a or b for a in c)
    if (!atComprehension(p) && (first !== null || p.diagnosing)) {
      p.reset(mark + 1);
      first = starredExpression(p);
    }
    if (p.diagnosing && first !== null && p.at(T.RightParen))
      throw p.error("cannot use starred expression here", first);
  } else if (first !== null && p.accept(T.RightParen)) return first;
  const generators = first && comprehensionClauses(p);
  if (first === null || generators === null || !p.accept(T.RightParen)) return p.reset(mark);
  return p.node(start, { kind: "GeneratorExp", elt: first, generators });
}

/** `**` where only a dictionary could take it. */
export function checkDoubleStar(
  p: Parser,
  display: "generator expression" | "list comprehension",
  inCall: boolean = false,
): void {
  if (!p.at(T.DoubleStar)) return;
  const mark = p.position;
  const stars = p.advance();
  const value = bitwiseOr(p);
  if (value !== null && comprehensionClauses(p) !== null)
    throw p.error(`cannot use dict unpacking in ${display}`, stars, value);
  p.reset(mark + 1);
  if (display === "generator expression" && !inCall && expression(p) !== null && p.at(T.RightParen)) {
    throw p.error("cannot use double starred expression here", stars);
  }
  p.reset(mark);
}

// '[' [elements | element for_if_clauses] ']'
export function brackets(p: Parser): Expr | null {
  const mark = p.position;
  const start = p.advance();
  if (p.accept(T.RightBracket)) return p.node(start, { kind: "List", elts: [], ctx: "Load" });
  if (p.diagnosing) checkDoubleStar(p, "list comprehension");
  const first = displayElement(p);
  return (first && restOfListOrSet(p, start, first)) ?? p.reset(mark);
}

function restOfListOrSet(p: Parser, start: Token, first: Expr): Expr | null {
  const isList = start.type === T.LeftBracket;
  const closer = isList ? T.RightBracket : T.RightBrace;
  if (atComprehension(p)) {
    const generators = comprehensionClauses(p);
    if (generators === null || !p.accept(closer)) return null;
    return isList
      ? p.node(start, { kind: "ListComp", elt: first, generators })
      : p.node(start, { kind: "SetComp", elt: first, generators });
  }
  const elts = moreElements(p, [first], displayElement);
  if (p.accept(closer))
    return isList ? p.node(start, { kind: "List", elts, ctx: "Load" }) : p.node(start, { kind: "Set", elts });
  const last = elts.length > 1 ? elts[elts.length - 1] : p.previous;
  if (p.diagnosing && comprehensionClauses(p) !== null) {
    throw p.error("did you forget parentheses around the comprehension target?", first, last);
  }
  return null;
}

// '{' [pairs | pair for_if_clauses | elements | element for_if_clauses] '}'
export function braces(p: Parser): Expr | null {
  const mark = p.position;
  const start = p.advance();
  if (p.accept(T.RightBrace)) return p.node(start, { kind: "Dict", keys: [], values: [] });
  if (p.type === T.DoubleStar) return dictionary(p, start, null) ?? p.reset(mark);
  if (p.diagnosing) checkKey(p, true);
  const walrus = p.type === T.Name && p.peek().type === T.ColonEqual;
  const first = displayElement(p);
  if (first === null) return p.reset(mark);
  const isKey = p.type === T.Colon && !walrus && first.kind !== "Starred";
  return (isKey ? dictionary(p, start, first) : restOfListOrSet(p, start, first)) ?? p.reset(mark);
}

// pair: expression ':' expression | '**' bitwise_or. The first key, if there is one, has been read.
function dictionary(p: Parser, start: Token, firstKey: Expr | null): Expr | null {
  const keys: (Expr | null)[] = [];
  const values: Expr[] = [];
  for (let key = firstKey; ;) {
    const mark = p.position;
    let value = key === null ? unpackedMapping(p) : pairValue(p);
    if (value === null) return null;
    if (keys.length === 0 && p.type !== T.Comma && p.type !== T.RightBrace) {
      if (key === null && !atComprehension(p)) {
        // A comprehension takes more after its stars than a display does: {**a or b for a in c}
        p.reset(mark + 1);
        value = expression(p);
      }
      const generators = comprehensionClauses(p);
      if (value === null || generators === null || !p.accept(T.RightBrace)) return null;
      return p.node(start, { kind: "DictComp", key: key ?? value, value: key && value, generators });
    }
    keys.push(key);
    values.push(value);
    if (!p.accept(T.Comma) || p.type === T.RightBrace) break;
    if (p.diagnosing) checkKey(p, false);
    if (p.type === T.DoubleStar) key = null;
    else if ((key = expression(p)) === null) return null;
  }
  return p.accept(T.RightBrace) ? p.node(start, { kind: "Dict", keys, values }) : null;
}

function unpackedMapping(p: Parser): Expr | null {
  if (p.diagnosing) checkUnparenthesizedUnpacking(p);
  const stars = p.advance();
  const value = bitwiseOr(p);
  if (p.diagnosing && value !== null && p.accept(T.Colon) && expression(p) !== null) {
    throw p.error("cannot use dict unpacking in a dictionary key", stars, value);
  }
  return value;
}

function pairValue(p: Parser): Expr | null {
  if (p.type !== T.Colon) return null;
  const colon = p.advance();
  const value = expression(p);
  if (value !== null || !p.diagnosing) return value;
  if (p.at(T.RightBrace) || p.at(T.Comma)) throw p.error("expression expected after dictionary key and ':'", colon);
  if (!p.at(T.Star) && !p.at(T.DoubleStar)) return null;
  const stars = p.advance();
  if (bitwiseOr(p) === null) return null;
  throw p.errorFrom(
    `cannot use ${stars.type === T.Star ? "a starred expression" : "dict unpacking"} in a dictionary value`,
    stars,
  );
}

function checkKey(p: Parser, maybeSet: boolean): void {
  const mark = p.position;
  if (p.at(T.Star)) {
    const star = p.advance();
    const value = bitwiseOr(p);
    if (value !== null && p.accept(T.Colon) && expression(p) !== null) {
      throw p.error("cannot use a starred expression in a dictionary key", star, value);
    }
  } else {
    const key = expression(p);
    if (key !== null && !maybeSet && !p.at(T.Colon)) {
      throw p.errorAt(
        "SyntaxError",
        "':' expected after dictionary key",
        key.lineno,
        key.end_col_offset,
        key.end_lineno,
        0,
      );
    }
  }
  p.reset(mark);
}
