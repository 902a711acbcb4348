// The patterns of a `match` statement.

import type { ConstantExpr, Expr, Pattern } from "./ast.ts";
import { atom, attribute, expression, name } from "./expressions.ts";
import { numberLiteral } from "./literals.ts";
import type { Parser } from "./parser.ts";
import { describe } from "./targets.ts";
import { T, type Token } from "./token.ts";

// patterns: maybe_star_pattern ',' [sequence_items] | pattern
export function casePatterns(p: Parser): Pattern | null {
  const start = p.token;
  const first = maybeStarPattern(p);
  if (first === null || !p.accept(T.Comma)) return first?.kind === "MatchStar" ? null : first;
  return p.node(start, { kind: "MatchSequence", patterns: sequenceItems(p, [first]) });
}

// sequence_items: ','.maybe_star_pattern* [',']
function sequenceItems(p: Parser, patterns: Pattern[]): Pattern[] {
  do {
    const item = maybeStarPattern(p);
    if (item === null) break;
    patterns.push(item);
  } while (p.accept(T.Comma));
  return patterns;
}

// maybe_star_pattern: '*' (capture_target | '_') | pattern
function maybeStarPattern(p: Parser): Pattern | null {
  if (p.type !== T.Star) return pattern(p);
  const mark = p.position;
  const start = p.advance();
  const wildcard = p.atWord("_");
  const target = wildcard ? p.acceptName() : captureTarget(p);
  return target === null ? p.reset(mark) : p.node(start, { kind: "MatchStar", name: wildcard ? null : target });
}

// capture_target: !'_' NAME !('.' | '(' | '=')
function captureTarget(p: Parser): string | null {
  if (p.type !== T.Name || p.atWord("_")) return null;
  const { type } = p.peek();
  return type === T.Dot || type === T.LeftParen || type === T.Equal ? null : p.advance().text;
}

// pattern: '|'.closed_pattern+ ['as' capture_target]
function pattern(p: Parser): Pattern | null {
  const mark = p.position;
  const start = p.token;
  const patterns: Pattern[] = [];
  do {
    const alternative = closedPattern(p);
    if (alternative === null) return p.reset(mark);
    patterns.push(alternative);
  } while (p.accept(T.Bar));
  const inner = patterns.length === 1 ? patterns[0] : p.node(start, { kind: "MatchOr", patterns });
  if (!p.accept(T.As)) return inner;
  const target = captureTarget(p);
  if (target !== null) return p.node(start, { kind: "MatchAs", pattern: inner, name: target });
  if (p.diagnosing) {
    if (p.atWord("_")) throw p.error("cannot use '_' as a target", p.token);
    const invalid = expression(p);
    if (invalid !== null) throw p.error(`cannot use ${describe(invalid)} as pattern target`, invalid);
  }
  return p.reset(mark);
}

function closedPattern(p: Parser): Pattern | null {
  const start = p.token;
  switch (p.type) {
    case T.None:
    case T.True:
    case T.False:
      p.advance();
      return p.node(start, { kind: "MatchSingleton", value: start.type === T.None ? null : start.type === T.True });
    case T.Name:
      return namePattern(p);
    case T.LeftParen:
    case T.LeftBracket:
      return bracketedPattern(p);
    case T.LeftBrace:
      return mappingPattern(p);
    default: {
      const value = literal(p);
      return value && p.node(start, { kind: "MatchValue", value });
    }
  }
}

function isImaginary({ value }: ConstantExpr): boolean {
  return typeof value === "object";
}

// literal: strings | ['+' | '-'] NUMBER [('+' | '-') NUMBER]
function literal(p: Parser): Expr | null {
  if (p.type === T.String || p.type === T.FStringStart || p.type === T.TStringStart) return atom(p);
  const start = p.token;
  const negative = p.accept(T.Minus);
  if (!negative) p.accept(T.Plus);
  if (!p.at(T.Number)) return null;
  const number = numberLiteral(p);
  const left = negative ? p.node(start, { kind: "UnaryOp", op: "USub", operand: number }) : number;
  if (!p.at(T.Plus) && !p.at(T.Minus)) return left;
  if (isImaginary(number)) throw p.error("real number required in complex literal", number);
  const op = p.advance().type === T.Plus ? "Add" : "Sub";
  if (!p.at(T.Number)) return null;
  const right = numberLiteral(p);
  if (!isImaginary(right)) throw p.error("imaginary number required in complex literal", right);
  return p.node(start, { kind: "BinOp", left, op, right });
}

// '.'.NAME+
function dottedValue(p: Parser): Expr | null {
  const start = p.advance();
  let value: Expr | null = name(start, "Load");
  while (value !== null && p.type === T.Dot) value = attribute(p, start, value);
  return value;
}

// '_' | capture_target | dotted_value | dotted_value '(' class_arguments ')'
function namePattern(p: Parser): Pattern | null {
  const start = p.token;
  if (start.text === "_") return p.node(p.advance(), { kind: "MatchAs", pattern: null, name: null });
  const value = dottedValue(p);
  if (value === null || p.type === T.Equal) return null;
  if (p.accept(T.LeftParen)) return classPattern(p, start, value);
  if (value.kind === "Name") return p.node(start, { kind: "MatchAs", pattern: null, name: value.id });
  return p.node(start, { kind: "MatchValue", value });
}

function atKeywordPattern(p: Parser): boolean {
  return p.type === T.Name && p.peek().type === T.Equal;
}

// class_arguments: ','.pattern* ','.(NAME '=' pattern)* [',']
function classPattern(p: Parser, start: Token, cls: Expr): Pattern | null {
  const patterns: Pattern[] = [];
  const kwd_attrs: string[] = [];
  const kwd_patterns: Pattern[] = [];
  while (p.type !== T.RightParen) {
    const isKeyword = atKeywordPattern(p);
    if (isKeyword) {
      kwd_attrs.push(p.advance().text);
      p.advance();
    } else if (kwd_attrs.length > 0) {
      if (p.diagnosing) explainLatePositional(p);
      return null;
    }
    const item = pattern(p);
    if (item === null) return null;
    (isKeyword ? kwd_patterns : patterns).push(item);
    if (!p.accept(T.Comma)) break;
  }
  return p.accept(T.RightParen) ? p.node(start, { kind: "MatchClass", cls, patterns, kwd_attrs, kwd_patterns }) : null;
}

function explainLatePositional(p: Parser): void {
  const late: Pattern[] = [];
  do {
    const item = pattern(p);
    if (item === null) break;
    late.push(item);
  } while (p.accept(T.Comma));
  if (late.length > 0) throw p.error("positional patterns follow keyword patterns", late[0], late.at(-1));
}

// '[' sequence_items ']' | '(' sequence_items ')' | '(' pattern ')'
function bracketedPattern(p: Parser): Pattern | null {
  const start = p.advance();
  const patterns = sequenceItems(p, []);
  const isGroup = start.type === T.LeftParen && patterns.length === 1 && p.previous.type !== T.Comma;
  if (isGroup && patterns[0].kind === "MatchStar") return null;
  if (!p.accept(start.type === T.LeftParen ? T.RightParen : T.RightBracket)) return null;
  return isGroup ? patterns[0] : p.node(start, { kind: "MatchSequence", patterns });
}

// '{' ','.(key ':' pattern)* ['**' capture_target] [','] '}'
function mappingPattern(p: Parser): Pattern | null {
  const start = p.advance();
  const keys: Expr[] = [];
  const patterns: Pattern[] = [];
  let rest: string | null = null;
  while (p.type !== T.RightBrace) {
    if (p.accept(T.DoubleStar)) {
      const target = p.token;
      rest = captureTarget(p);
      if (rest === null) return null;
      if (p.accept(T.Comma) && p.diagnosing && !p.at(T.RightBrace)) {
        if (mappingKey(p) === null || !p.accept(T.Colon) || pattern(p) === null) return null;
        throw p.error("double star pattern must be the last (right-most) subpattern in the mapping pattern", target);
      }
      break;
    }
    const key = mappingKey(p);
    const value = key !== null && p.accept(T.Colon) ? pattern(p) : null;
    if (key === null || value === null) return null;
    keys.push(key);
    patterns.push(value);
    if (!p.accept(T.Comma)) break;
  }
  return p.accept(T.RightBrace) ? p.node(start, { kind: "MatchMapping", keys, patterns, rest }) : null;
}

function mappingKey(p: Parser): Expr | null {
  if (p.type === T.None || p.type === T.True || p.type === T.False) return atom(p);
  if (p.type !== T.Name) return literal(p);
  const value = dottedValue(p);
  return value?.kind === "Attribute" ? value : null;
}
