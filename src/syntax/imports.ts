// Import statements.

import type { Alias, Stmt } from "./ast.ts";
import { expression } from "./expressions.ts";
import type { Parser } from "./parser.ts";
import { describe } from "./targets.ts";
import { T, type Token } from "./token.ts";

// ['lazy'] ('import' ','.(dotted_name ['as' NAME])+ | from_import)
export function importStatement(p: Parser): Stmt | null {
  const start = p.token;
  const is_lazy = p.accept(T.Name) ? 1 : 0;
  const keyword = p.advance();
  if (keyword.type === T.From) return fromImport(p, start, is_lazy);
  checkNamesFollow(p);
  const names = aliases(p, dottedName);
  if (names.length === 0 || p.previous.type === T.Comma) return null;
  if (p.diagnosing && !is_lazy && names.every((alias) => alias.asname === null) && p.accept(T.From)) {
    if (dottedName(p) === null) return null;
    throw p.errorFrom("Did you mean to use 'from ... import ...' instead?", keyword);
  }
  return p.node(start, { kind: "Import", names, is_lazy });
}

// from_import: 'from' ('.'* dotted_name | '.'+) 'import' ('*' | names | '(' names [','] ')')
function fromImport(p: Parser, start: Token, is_lazy: number): Stmt | null {
  let level = 0;
  while (p.type === T.Dot || p.type === T.Ellipsis) level += p.advance().type === T.Dot ? 1 : 3;
  const moduleStart = p.token;
  const module = dottedName(p);
  if (p.diagnosing && !is_lazy && module !== null && p.atWord("lazy") && p.peek().type === T.Import) {
    throw p.error("use 'lazy from ... ' instead of 'from ... lazy import'", p.token);
  }
  if ((module === null && level === 0) || !p.accept(T.Import)) return null;
  const names = importedNames(p);
  if (names === null) return null;
  if (module === "lazy" && level > 0 && !is_lazy) warnOfMisplacedLazy(p, level, moduleStart);
  const statement = p.node(start, { kind: "ImportFrom", module, names, level, is_lazy });
  if (module === "__future__" && level === 0) {
    if (is_lazy) throw p.error("lazy from __future__ import is not allowed", start);
    if (names.some((alias) => alias.name === "barry_as_FLUFL")) p.barryAsFlufl = true;
  }
  return statement;
}

// from . lazy import a
function warnOfMisplacedLazy(p: Parser, level: number, word: Token): void {
  if (p.memo !== null || p.tokenizer.source[word.start - 1] === ".") return;
  const dots = ".".repeat(level);
  const message = `'from ${dots} lazy import' is the same as 'from ${dots}lazy import'; did you mean 'lazy from ${dots} import'?`;
  if (p.options.warn?.("SyntaxWarning", message, word.lineno) === true) throw p.error(message, word);
}

function importedNames(p: Parser): Alias[] | null {
  if (p.type === T.Star) return [p.node(p.advance(), { kind: "alias", name: "*", asname: null })];
  checkNamesFollow(p);
  const parenthesized = p.accept(T.LeftParen);
  const names = aliases(p, () => p.acceptName());
  if (names.length === 0) return null;
  if (parenthesized) return p.accept(T.RightParen) ? names : null;
  if (p.previous.type !== T.Comma) return names;
  if (p.diagnosing && p.at(T.Newline)) throw p.errorHere("trailing comma not allowed without surrounding parentheses");
  return null;
}

function checkNamesFollow(p: Parser): void {
  if (p.diagnosing && p.at(T.Newline)) throw p.errorFrom("Expected one or more names after 'import'", p.token);
}

/** Consumes a trailing comma too. */
function aliases(p: Parser, nameRule: (p: Parser) => string | null): Alias[] {
  const names: Alias[] = [];
  do {
    const start = p.token;
    const name = nameRule(p);
    if (name === null) break;
    let asname: string | null = null;
    if (p.accept(T.As)) {
      if (p.diagnosing) p.lookAhead(checkAlias);
      asname = p.acceptName();
      if (asname === null) return [];
    }
    names.push(p.node(start, { kind: "alias", name, asname }));
  } while (p.accept(T.Comma));
  return names;
}

function checkAlias(p: Parser): void {
  if (p.at(T.Name) && [T.Comma, T.RightParen, T.Semicolon, T.Newline].includes(p.peek().type)) return;
  const target = expression(p);
  if (target !== null) throw p.error(`cannot use ${describe(target)} as import target`, target);
}

// dotted_name: '.'.NAME+
function dottedName(p: Parser): string | null {
  let name = p.acceptName();
  while (name !== null && p.type === T.Dot && p.peek().type === T.Name) {
    p.advance();
    name += `.${p.advance().text}`;
  }
  return name;
}
