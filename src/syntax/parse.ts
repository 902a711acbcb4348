// The parser's entry point: the start rules, and the choice of error when the source does not parse.

import type { Expr, Mod, Stmt } from "./ast.ts";
import { LAYOUT_ERRORS, LayoutFault } from "./cursor.ts";
import { isStackOverflow, SourceError } from "./error.ts";
import { expression, expressions } from "./expressions.ts";
import { type ParseOptions, Parser } from "./parser.ts";
import { compoundStatement } from "./compound-statements.ts";
import { simpleStatements, statements } from "./statements.ts";
import { T, type Token } from "./token.ts";

export type { ParseMode, ParseOptions } from "./parser.ts";

/** Parses source text, whatever its line endings. Throws a `SourceError`. */
export function parse(source: string, options: ParseOptions): Mod {
  if (source.includes("\0")) throw new SourceError("SyntaxError", "source code string cannot contain null bytes");
  if (source.includes("\r")) source = source.replace(/\r\n?/g, "\n");
  if (options.mode === "exec" && source !== "" && !source.endsWith("\n")) source += "\n";
  const p = new Parser(source, options);
  try {
    return parseOrExplain(p);
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
    throw new SourceError("MemoryError", "Parser stack overflowed - Python source too complex to parse");
  }
}

function parseOrExplain(p: Parser): Mod {
  let result = runPass(p);
  if (result !== null && !(result instanceof SourceError)) {
    if (result.kind === "Interactive") checkNothingFollows(p);
    return result;
  }
  if (p.options.allowIncompleteInput === true && p.tokenizer.sawEnd) {
    const message = "incomplete input";
    throw p.tokenizerFailed
      ? errorAtCursor(p, "_IncompleteInputError", message)
      : p.errorHere(message, "_IncompleteInputError");
  }
  const stoppedAt = p.furthest;
  if (result === null) {
    p.memo = new Map();
    p.diagnosing = true;
    result = runPass(p);
  }
  const error = chooseError(p, result instanceof SourceError ? result : null, stoppedAt);
  error.context = {
    lineno: p.lastCompound?.lineno ?? 0,
    column: p.lastCompound?.col_offset ?? 0,
    source: p.tokenizer.source,
  };
  throw error;
}

function runPass(p: Parser): Mod | SourceError | null {
  try {
    if (p.position < 0) p.advance();
    else p.reset(0);
    return startRule(p);
  } catch (error) {
    if (error instanceof LayoutFault) return layoutError(p, error);
    if (error instanceof SourceError) return error;
    throw error;
  }
}

function chooseError(p: Parser, specific: SourceError | null, stoppedAt: Token): SourceError {
  if (specific !== null) return p.tokenizerFailed || p.tokenizer.sawEnd ? specific : (laterTokenError(p) ?? specific);
  if (stoppedAt.type === T.Indent) return p.errorHere("unexpected indent", "IndentationError");
  if (stoppedAt.type === T.Dedent) return p.errorHere("unexpected unindent", "IndentationError");
  const generic = p.error("invalid syntax", stoppedAt);
  return laterTokenError(p) ?? generic;
}

/** A bad token further on, or a bracket left open on an earlier line, is the likelier cause of a failed parse. */
function laterTokenError(p: Parser): SourceError | null {
  const { tokenizer } = p;
  try {
    while (tokenizer.next().type !== T.EndMarker);
    return null;
  } catch (error) {
    if (!(error instanceof SourceError || error instanceof LayoutFault)) throw error;
    if (tokenizer.template !== null) return null;
    if (error instanceof SourceError) return error;
    const bracket = tokenizer.brackets.at(-1);
    return bracket !== undefined && bracket.lineno < p.furthest.lineno ? unclosedBracket(p) : null;
  }
}

function unclosedBracket(p: Parser): SourceError {
  const { start, lineno, column } = p.tokenizer.brackets.at(-1)!;
  return p.errorAt("SyntaxError", `'${p.tokenizer.source[start]}' was never closed`, lineno, column + 1, lineno, 0);
}

function errorAtCursor(p: Parser, type: SourceError["type"], message: string): SourceError {
  const { lineno } = p.tokenizer;
  return p.errorAt(type, message, lineno, p.tokenizer.column(), lineno, -1);
}

function layoutError(p: Parser, { cause }: LayoutFault): SourceError {
  const { tokenizer } = p;
  const [type, message] = LAYOUT_ERRORS[cause];
  if (cause === "end" && tokenizer.brackets.length > 0) return unclosedBracket(p);
  if (cause === "end" || cause === "dedent") return errorAtCursor(p, type, message);
  return p.errorAt(
    type,
    message,
    tokenizer.lineno,
    cause === "continuation" ? tokenizer.column() : 1,
    tokenizer.lineno,
    0,
  );
}

function checkNothingFollows(p: Parser): void {
  const rest = p.tokenizer.source.slice(p.tokenizer.position);
  if (/^[ \t\f]*[^ \t\f\n#]/m.test(rest))
    throw p.errorHere("multiple statements found while compiling a single statement");
}

function startRule(p: Parser): Mod | null {
  switch (p.options.mode) {
    case "exec": {
      // file: statement* ENDMARKER
      const body = statements(p, T.EndMarker);
      return body && { kind: "Module", body, type_ignores: p.typeIgnores };
    }
    case "eval": {
      // eval: expressions NEWLINE* ENDMARKER
      const body = expressions(p);
      return body !== null && atEnd(p) ? { kind: "Expression", body } : null;
    }
    case "single": {
      const body = interactive(p);
      return body && { kind: "Interactive", body };
    }
    case "func_type":
      return functionType(p);
  }
}

function atEnd(p: Parser): boolean {
  while (p.accept(T.Newline));
  return p.at(T.EndMarker);
}

// interactive: compound_statement NEWLINE | simple_statements | NEWLINE
function interactive(p: Parser): Stmt[] | null {
  const compound = compoundStatement(p);
  if (compound !== null) return p.at(T.Newline) ? [compound] : null;
  const body: Stmt[] = [];
  return simpleStatements(p, body) ? body : null;
}

// func_type: '(' ','.expression* ['*' expression] ['**' expression] ')' '->' expression NEWLINE* ENDMARKER
function functionType(p: Parser): Mod | null {
  if (!p.accept(T.LeftParen)) return null;
  const argtypes: Expr[] = [];
  let stars = 0;
  if (!p.at(T.RightParen)) {
    do {
      const next = p.at(T.Star) ? 1 : p.at(T.DoubleStar) ? 2 : 0;
      if (stars > 0 && next <= stars) return null;
      stars = next;
      if (stars > 0) p.advance();
      const type = expression(p);
      if (type === null) return null;
      argtypes.push(type);
    } while (stars < 2 && p.accept(T.Comma));
  }
  const returns = p.accept(T.RightParen) && p.accept(T.Arrow) ? expression(p) : null;
  return returns !== null && atEnd(p) ? { kind: "FunctionType", argtypes, returns } : null;
}
