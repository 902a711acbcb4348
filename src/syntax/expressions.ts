// Expressions, from tuples and conditionals down through the operators to atoms.

import { callTrailer } from "./arguments.ts";
import type { CompareOperator, Expr, ExprContext, Name, Operator, UnaryOperator } from "./ast.ts";
import { ELLIPSIS } from "./constant.ts";
import { braces, brackets, parentheses } from "./displays.ts";
import {
  checkExpression,
  checkNamedExpression,
  checkNotAfterOperator,
  checkStarredElement,
  checkStarredExpression,
} from "./expression-mistakes.ts";
import { constant, numberLiteral, strings } from "./literals.ts";
import { parameters } from "./parameters.ts";
import type { Parser } from "./parser.ts";
import { T, type Token } from "./token.ts";

/** From the loosest binding to the tightest. */
const BINARY_OPERATORS: [T, Operator][][] = [
  [[T.Bar, "BitOr"]],
  [[T.Caret, "BitXor"]],
  [[T.Ampersand, "BitAnd"]],
  [
    [T.LeftShift, "LShift"],
    [T.RightShift, "RShift"],
  ],
  [
    [T.Plus, "Add"],
    [T.Minus, "Sub"],
  ],
  [
    [T.Star, "Mult"],
    [T.Slash, "Div"],
    [T.DoubleSlash, "FloorDiv"],
    [T.Percent, "Mod"],
    [T.At, "MatMult"],
  ],
];
const ADDITIVE = 5;

/** By token type. Zero for a token that is no binary operator. */
const PRECEDENCE = new Uint8Array(T.Yield + 1);
const OPERATOR_OF: Operator[] = [];
BINARY_OPERATORS.forEach((level, index) => {
  for (const [type, operator] of level) {
    PRECEDENCE[type] = index + 1;
    OPERATOR_OF[type] = operator;
  }
});

type Rule = (p: Parser) => Expr | null;

/** Adds to `items` whatever follows in `(',' element)* [',']`. */
export function moreElements(p: Parser, items: Expr[], element: Rule): Expr[] {
  while (p.accept(T.Comma)) {
    const item = element(p);
    if (item === null) break;
    items.push(item);
  }
  return items;
}

// element (',' element)* [','], which is a tuple if it has a comma
function tupleOf(p: Parser, element: Rule): Expr | null {
  const start = p.token;
  const first = element(p);
  if (first === null || p.type !== T.Comma) return first;
  return p.node(start, { kind: "Tuple", elts: moreElements(p, [first], element), ctx: "Load" });
}

export function expressions(p: Parser): Expr | null {
  return tupleOf(p, expression);
}

export function starExpressions(p: Parser): Expr | null {
  return tupleOf(p, starExpression);
}

export function yieldOrStarExpressions(p: Parser): Expr | null {
  return p.type === T.Yield ? yieldExpression(p) : tupleOf(p, starExpression);
}

// '*' operand
function starred(p: Parser, operand: Rule): Expr | null {
  const mark = p.position;
  const start = p.advance();
  const value = operand(p);
  return value === null ? p.reset(mark) : p.node(start, { kind: "Starred", value, ctx: "Load" });
}

// star_expression: '*' bitwise_or | expression
export function starExpression(p: Parser): Expr | null {
  return p.type === T.Star ? starred(p, bitwiseOr) : expression(p);
}

// star_named_expression: '*' bitwise_or | named_expression
export function starNamedExpression(p: Parser): Expr | null {
  return p.type === T.Star ? starred(p, bitwiseOr) : namedExpression(p);
}

/** An element of a list, tuple or set display. */
export function displayElement(p: Parser): Expr | null {
  if (p.diagnosing) checkStarredElement(p);
  return starNamedExpression(p);
}

// starred_expression: '*' expression
export function starredExpression(p: Parser): Expr | null {
  if (p.diagnosing) checkStarredExpression(p);
  return starred(p, expression);
}

// yield_expression: 'yield' 'from' expression | 'yield' [star_expressions]
export function yieldExpression(p: Parser): Expr {
  const start = p.advance();
  const mark = p.position;
  if (p.accept(T.From)) {
    const value = expression(p);
    if (value !== null) return p.node(start, { kind: "YieldFrom", value });
    p.reset(mark);
  }
  return p.node(start, { kind: "Yield", value: starExpressions(p) });
}

// assignment_expression: NAME ':=' expression
export function assignmentExpression(p: Parser): Expr | null {
  if (p.type !== T.Name || p.peek().type !== T.ColonEqual) return null;
  const mark = p.position;
  const target = name(p.advance(), "Store");
  p.advance();
  const value = expression(p);
  if (value === null) return p.reset(mark);
  p.requireVersion(8, "Assignment expressions are");
  return p.node(target, { kind: "NamedExpr", target, value });
}

// named_expression: assignment_expression | expression !':='
export function namedExpression(p: Parser): Expr | null {
  const assignment = assignmentExpression(p);
  if (assignment !== null) return assignment;
  if (p.diagnosing) checkNamedExpression(p);
  const mark = p.position;
  const value = expression(p);
  return p.type === T.ColonEqual ? p.reset(mark) : value;
}

export function expression(p: Parser): Expr | null {
  return p.memo === null ? conditional(p) : p.remembered(checkedExpression);
}

function checkedExpression(p: Parser): Expr | null {
  if (p.diagnosing) checkExpression(p);
  return conditional(p);
}

// expression: disjunction ['if' disjunction 'else' expression] | lambda
export function conditional(p: Parser): Expr | null {
  if (p.type === T.Lambda) return lambda(p);
  const start = p.token;
  const body = disjunction(p);
  if (body === null || !p.at(T.If)) return body;
  const mark = p.position;
  p.advance();
  const test = disjunction(p);
  const orelse = test !== null && p.accept(T.Else) ? expression(p) : null;
  if (test !== null && orelse !== null) return p.node(start, { kind: "IfExp", test, body, orelse });
  p.reset(mark);
  return body;
}

// lambda: 'lambda' [parameters] ':' expression
function lambda(p: Parser): Expr | null {
  const mark = p.position;
  const start = p.advance();
  const args = parameters(p, T.Colon);
  if (args === null) return p.reset(mark);
  const colon = p.advance();
  if (p.diagnosing && (p.type === T.FStringMiddle || p.type === T.TStringMiddle)) {
    const letter = p.type === T.FStringMiddle ? "f" : "t";
    throw p.error(`${letter}-string: lambda expressions are not allowed without parentheses`, start, colon);
  }
  const body = expression(p);
  return body === null ? p.reset(mark) : p.node(start, { kind: "Lambda", args, body });
}

// disjunction: conjunction ('or' conjunction)*
export function disjunction(p: Parser): Expr | null {
  const start = p.token;
  const first = conjunction(p);
  return first !== null && p.type === T.Or ? booleanChain(p, start, first, conjunction) : first;
}

// conjunction: inversion ('and' inversion)*
function conjunction(p: Parser): Expr | null {
  const start = p.token;
  const first = inversion(p);
  return first !== null && p.type === T.And ? booleanChain(p, start, first, inversion) : first;
}

function booleanChain(p: Parser, start: Token, first: Expr, operand: Rule): Expr {
  const type = p.type;
  const values = [first];
  for (let mark = p.position; p.accept(type); mark = p.position) {
    const value = operand(p);
    if (value === null) {
      p.reset(mark);
      break;
    }
    values.push(value);
  }
  return values.length === 1 ? first : p.node(start, { kind: "BoolOp", op: type === T.Or ? "Or" : "And", values });
}

// inversion: 'not' inversion | bitwise_or (compare_operator bitwise_or)*
export function inversion(p: Parser): Expr | null {
  if (p.type === T.Not) return unary(p, "Not", inversion);
  const start = p.token;
  const left = binary(p, 1);
  if (left === null) return null;
  let mark = p.position;
  let op = compareOperator(p);
  if (op === null) return left;
  const ops: CompareOperator[] = [];
  const comparators: Expr[] = [];
  for (; op !== null; mark = p.position, op = compareOperator(p)) {
    const right = binary(p, 1);
    if (right === null) {
      p.reset(mark);
      break;
    }
    ops.push(op);
    comparators.push(right);
  }
  return ops.length === 0 ? left : p.node(start, { kind: "Compare", left, ops, comparators });
}

function compareOperator(p: Parser): CompareOperator | null {
  let op: CompareOperator;
  switch (p.type) {
    case T.EqualEqual:
      op = "Eq";
      break;
    case T.Less:
      op = "Lt";
      break;
    case T.LessEqual:
      op = "LtE";
      break;
    case T.Greater:
      op = "Gt";
      break;
    case T.GreaterEqual:
      op = "GtE";
      break;
    case T.In:
      op = "In";
      break;
    case T.NotEqual:
      if ((p.tokenizer.source[p.token.start] === "<") !== p.barryAsFlufl) {
        if (p.barryAsFlufl) throw p.errorHere("with Barry as BDFL, use '<>' instead of '!='");
        return null;
      }
      op = "NotEq";
      break;
    case T.Is:
      p.advance();
      return p.accept(T.Not) ? "IsNot" : "Is";
    case T.Not:
      if (p.peek().type !== T.In) return null;
      p.advance();
      op = "NotIn";
      break;
    default:
      return null;
  }
  p.advance();
  return op;
}

export function bitwiseOr(p: Parser): Expr | null {
  return binary(p, 1);
}

// factor (binary_operator factor)*, with operators that bind at least as tightly as `lowest`
function binary(p: Parser, lowest: number): Expr | null {
  const start = p.token;
  let left = factor(p);
  if (left === null) return null;
  // A tighter operator is left over only when its right side has just failed, so do not try it again.
  let highest = BINARY_OPERATORS.length;
  for (;;) {
    const precedence = PRECEDENCE[p.type];
    if (precedence < lowest || precedence > highest) return left;
    highest = precedence;
    const mark = p.position;
    const op = OPERATOR_OF[p.advance().type];
    if (p.diagnosing && precedence >= ADDITIVE) checkNotAfterOperator(p);
    const right = binary(p, precedence + 1);
    if (right === null) {
      p.reset(mark);
      return left;
    }
    if (op === "MatMult") p.requireVersion(5, "The '@' operator is");
    left = p.node(start, { kind: "BinOp", left, op, right });
  }
}

function unary(p: Parser, op: UnaryOperator, rule: Rule): Expr | null {
  const mark = p.position;
  const start = p.advance();
  if (p.diagnosing && op !== "Not") checkNotAfterOperator(p);
  const operand = rule(p);
  return operand === null ? p.reset(mark) : p.node(start, { kind: "UnaryOp", op, operand });
}

// factor: ('+' | '-' | '~') factor | ['await'] primary ['**' factor]
function factor(p: Parser): Expr | null {
  const start = p.token;
  let left: Expr | null;
  switch (p.type) {
    case T.Minus:
      return unary(p, "USub", factor);
    case T.Plus:
      return unary(p, "UAdd", factor);
    case T.Tilde:
      return unary(p, "Invert", factor);
    case T.Await:
      left = awaited(p);
      break;
    default:
      left = primary(p);
  }
  if (left === null || p.type !== T.DoubleStar) return left;
  const mark = p.position;
  p.advance();
  const right = factor(p);
  if (right !== null) return p.node(start, { kind: "BinOp", left, op: "Pow", right });
  p.reset(mark);
  return left;
}

function awaited(p: Parser): Expr | null {
  const mark = p.position;
  const start = p.advance();
  const value = primary(p);
  if (value === null) return p.reset(mark);
  p.requireVersion(5, "Await expressions are");
  return p.node(start, { kind: "Await", value });
}

export function primary(p: Parser): Expr | null {
  return p.memo === null ? atomWithTrailers(p) : p.remembered(atomWithTrailers);
}

// primary: atom ('.' NAME | '(' arguments ')' | '[' slices ']')*
function atomWithTrailers(p: Parser): Expr | null {
  const start = p.token;
  let value = atom(p);
  while (value !== null) {
    let longer: Expr | null;
    if (p.type === T.Dot) longer = attribute(p, start, value);
    else if (p.type === T.LeftParen) longer = callTrailer(p, start, value);
    else if (p.type === T.LeftBracket) longer = subscript(p, start, value);
    else break;
    if (longer === null) break;
    value = longer;
  }
  return value;
}

// '.' NAME
export function attribute(p: Parser, start: Token, value: Expr): Expr | null {
  if (p.peek().type !== T.Name) return null;
  p.advance();
  const { text, end_lineno, end_col_offset } = p.advance();
  const { lineno, col_offset } = start;
  return { kind: "Attribute", value, attr: text, ctx: "Load", lineno, col_offset, end_lineno, end_col_offset };
}

// '[' ','.(slice | starred_expression)+ [','] ']'
function subscript(p: Parser, start: Token, value: Expr): Expr | null {
  const mark = p.position;
  p.advance();
  const first = p.token;
  let slice = sliceItem(p);
  if (slice !== null && (p.type === T.Comma || slice.kind === "Starred")) {
    slice = p.node(first, { kind: "Tuple", elts: moreElements(p, [slice], sliceItem), ctx: "Load" });
  }
  if (slice === null || !p.accept(T.RightBracket)) return p.reset(mark);
  return p.node(start, { kind: "Subscript", value, slice, ctx: "Load" });
}

// slice: [expression] ':' [expression] [':' [expression]] | named_expression
function sliceItem(p: Parser): Expr | null {
  if (p.type === T.Star) return starredExpression(p);
  const mark = p.position;
  const start = p.token;
  const lower = expression(p);
  if (p.accept(T.Colon)) {
    const upper = expression(p);
    const step = p.accept(T.Colon) ? expression(p) : null;
    return p.node(start, { kind: "Slice", lower, upper, step });
  }
  if (!p.diagnosing && !(p.at(T.ColonEqual) && p.position === mark + 1)) return lower;
  p.reset(mark);
  return namedExpression(p);
}

export function name({ text, lineno, col_offset, end_lineno, end_col_offset }: Token, ctx: ExprContext): Name {
  return { kind: "Name", id: text, ctx, lineno, col_offset, end_lineno, end_col_offset };
}

export function atom(p: Parser): Expr | null {
  switch (p.type) {
    case T.Name:
      return name(p.advance(), "Load");
    case T.Number:
      return numberLiteral(p);
    case T.String:
    case T.FStringStart:
    case T.TStringStart:
      return strings(p);
    case T.LeftParen:
      return parentheses(p);
    case T.LeftBracket:
      return brackets(p);
    case T.LeftBrace:
      return braces(p);
    case T.None:
      return constant(null, p.advance());
    case T.True:
      return constant(true, p.advance());
    case T.False:
      return constant(false, p.advance());
    case T.Ellipsis:
      return constant(ELLIPSIS, p.advance());
    default:
      return null;
  }
}
