// The parameters of a function or a lambda, and type parameters.

import type { Arg, Arguments, Expr, TypeParam } from "./ast.ts";
import { expression, starExpression } from "./expressions.ts";
import type { Parser } from "./parser.ts";
import { T } from "./token.ts";

/** The token that ends the list: ")" for a function and ":" for a lambda. */
type Closer = T.RightParen | T.Colon;

// parameters: [parameter+ '/'] parameter* ['*' [parameter] parameter*] ['**' parameter], with commas between
/** Stops at the closing token. */
export function parameters(p: Parser, closer: Closer): Arguments | null {
  const mark = p.position;
  const list: Arguments = {
    kind: "arguments",
    posonlyargs: [],
    args: [],
    vararg: null,
    kwonlyargs: [],
    kw_defaults: [],
    kwarg: null,
    defaults: [],
  };
  const parsed =
    positionalParameters(p, list, closer) && starredParameters(p, list, closer) && mappingParameter(p, list, closer);
  return parsed && p.type === closer ? list : p.reset(mark);
}

function positionalParameters(p: Parser, list: Arguments, closer: Closer): boolean {
  for (;;) {
    if (p.type === T.Slash) {
      if (!slash(p, list, closer)) return false;
    } else if (p.type === T.Name) {
      const arg = parameter(p, closer, expression);
      const value = defaultValue(p);
      if (!endParameter(p, arg, closer)) return false;
      if (value !== null) list.defaults.push(value);
      else if (list.defaults.length > 0) {
        if (p.diagnosing) throw p.error("parameter without a default follows parameter with a default", arg);
        return false;
      }
      list.args.push(arg);
    } else {
      if (p.diagnosing && list.defaults.length + list.posonlyargs.length === 0) checkParenthesized(p, closer);
      return true;
    }
  }
}

function slash(p: Parser, list: Arguments, closer: Closer): boolean {
  if (list.posonlyargs.length > 0) {
    if (p.diagnosing) throw p.error("/ may appear only once", p.token);
    return false;
  }
  if (list.args.length === 0) {
    if (p.diagnosing && p.peek().type === T.Comma) throw p.error("at least one parameter must precede /", p.token);
    return false;
  }
  p.advance();
  if (p.diagnosing && p.type === T.Star) throw p.error("expected comma between / and *", p.token);
  if (!p.accept(T.Comma) && p.type !== closer) return false;
  p.requireVersion(8, "Positional-only parameters are");
  list.posonlyargs = list.args;
  list.args = [];
  return true;
}

// def f(a, (b, c)), as Python 2 allowed
function checkParenthesized(p: Parser, closer: Closer): void {
  if (!p.at(T.LeftParen)) return;
  const mark = p.position;
  const open = p.advance();
  while (p.at(T.Name)) {
    parameter(p, closer, expression);
    if (!p.accept(T.Comma)) break;
  }
  if (p.at(T.RightParen) && p.position > mark + 1) {
    throw p.error(
      `${closer === T.Colon ? "Lambda expression" : "Function"} parameters cannot be parenthesized`,
      open,
      p.token,
    );
  }
  p.reset(mark);
}

function starredParameters(p: Parser, list: Arguments, closer: Closer): boolean {
  if (p.type !== T.Star) return true;
  const star = p.advance();
  if (p.at(T.Name)) {
    list.vararg = parameter(p, closer, starExpression);
    if (p.diagnosing && p.at(T.Equal) && list.vararg?.annotation?.kind !== "Starred")
      throw p.error("var-positional parameter cannot have default value", p.token);
    if (!endParameter(p, list.vararg, closer)) return false;
  } else {
    const comma = p.accept(T.Comma);
    if (p.diagnosing && (p.at(closer) || (comma && p.at(T.DoubleStar)))) {
      const message = "named parameters must follow bare *";
      throw closer === T.Colon ? p.errorHere(message) : p.error(message, star);
    }
    if (p.diagnosing && comma && p.at(T.TypeComment)) throw p.errorHere("bare * has associated type comment");
    if (!comma) return false;
  }
  while (p.at(T.Name)) {
    const arg = parameter(p, closer, expression);
    list.kwonlyargs.push(arg);
    list.kw_defaults.push(defaultValue(p));
    if (!endParameter(p, arg, closer)) return false;
  }
  if (p.diagnosing) checkAfterStar(p, closer);
  return list.vararg !== null || list.kwonlyargs.length > 0;
}

function checkAfterStar(p: Parser, closer: Closer): void {
  if (p.at(T.Slash)) throw p.error("/ must be ahead of *", p.token);
  if (!p.at(T.Star)) return;
  const mark = p.position;
  const star = p.advance();
  if (p.at(T.Comma) || (p.at(T.Name) && endParameter(p, parameter(p, closer, expression), closer))) {
    throw p.error("* may appear only once", star);
  }
  p.reset(mark);
}

function mappingParameter(p: Parser, list: Arguments, closer: Closer): boolean {
  if (!p.accept(T.DoubleStar)) return true;
  if (p.type !== T.Name) return false;
  list.kwarg = parameter(p, closer, expression);
  if (p.diagnosing && p.at(T.Equal)) throw p.error("var-keyword parameter cannot have default value", p.token);
  if (!endParameter(p, list.kwarg, closer)) return false;
  if (p.diagnosing && (p.at(T.Name) || p.at(T.Star) || p.at(T.DoubleStar) || p.at(T.Slash))) {
    throw p.error(
      "parameters cannot follow var-keyword parameter",
      p.at(T.Name) ? parameter(p, closer, expression) : p.token,
    );
  }
  return true;
}

/** `introducer rule`, if both are there. */
export function optional(p: Parser, introducer: T, rule: (p: Parser) => Expr | null): Expr | null {
  const mark = p.position;
  return p.accept(introducer) ? (rule(p) ?? p.reset(mark)) : null;
}

// parameter: NAME [':' annotation]
function parameter(p: Parser, closer: Closer, annotationRule: (p: Parser) => Expr | null): Arg {
  const start = p.advance();
  const annotation = closer === T.Colon ? null : optional(p, T.Colon, annotationRule);
  return p.node(start, { kind: "arg", arg: start.text, annotation, type_comment: null });
}

function defaultValue(p: Parser): Expr | null {
  if (p.diagnosing && p.at(T.Equal) && (p.peek().type === T.Comma || p.peek().type === T.RightParen)) {
    throw p.error("expected default value expression", p.token);
  }
  return optional(p, T.Equal, expression);
}

// ',' [TYPE_COMMENT] | [TYPE_COMMENT] &closer
function endParameter(p: Parser, arg: Arg, closer: Closer): boolean {
  const comma = p.accept(T.Comma);
  if (p.type === T.TypeComment && closer === T.RightParen) arg.type_comment = p.advance().text;
  return comma || p.type === closer;
}

// type_parameters: '[' ','.type_parameter+ [','] ']'
/** Empty, with nothing consumed, if there is no valid list here. */
export function typeParameters(p: Parser): TypeParam[] {
  const mark = p.position;
  const list: TypeParam[] = [];
  if (!p.accept(T.LeftBracket)) return list;
  if (p.diagnosing && p.at(T.RightBracket)) throw p.errorFrom("Type parameter list cannot be empty", p.token);
  do {
    const item = typeParameter(p);
    if (item === null) break;
    list.push(item);
  } while (p.accept(T.Comma));
  if (list.length === 0 || !p.accept(T.RightBracket)) return p.reset(mark) ?? [];
  p.requireVersion(12, "Type parameter lists are");
  return list;
}

// type_parameter: NAME [':' expression] [default] | '*' NAME [default] | '**' NAME [default]
function typeParameter(p: Parser): TypeParam | null {
  const mark = p.position;
  const start = p.token;
  const kind = p.accept(T.Star) ? "TypeVarTuple" : p.accept(T.DoubleStar) ? "ParamSpec" : "TypeVar";
  const name = p.acceptName();
  if (name === null) return p.reset(mark);
  const colon = p.token;
  const bound = kind === "TypeVar" || p.diagnosing ? optional(p, T.Colon, expression) : null;
  if (bound !== null && kind !== "TypeVar") {
    throw p.errorFrom(`cannot use ${bound.kind === "Tuple" ? "constraints" : "bound"} with ${kind}`, colon);
  }
  const default_value = optional(p, T.Equal, kind === "TypeVarTuple" ? starExpression : expression);
  if (default_value !== null) p.requireVersion(13, "Type parameter defaults are");
  if (kind === "TypeVar") return p.node(start, { kind, name, bound, default_value });
  return kind === "ParamSpec"
    ? p.node(start, { kind, name, default_value })
    : p.node(start, { kind, name, default_value });
}
