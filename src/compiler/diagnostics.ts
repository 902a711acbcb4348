import type { Span } from "../syntax/ast.ts";
import { isStackOverflow, SourceError, type WarningHandler } from "../syntax/error.ts";

export function syntaxError(at: Span, message: string): SourceError {
  return new SourceError("SyntaxError", message, at.lineno, at.col_offset + 1, at.end_lineno, at.end_col_offset + 1);
}

export function syntaxWarning(warn: WarningHandler | undefined, at: Span, message: string): void {
  if (warn?.("SyntaxWarning", message, at.lineno)) throw syntaxError(at, message);
}

export function nestingError(): SourceError {
  return new SourceError("RecursionError", "maximum recursion depth exceeded during compilation");
}

/** Runs a pass that recurses over the tree, turning the engine's stack overflow into Python's. */
export function guardRecursion<T>(pass: () => T): T {
  try {
    return pass();
  } catch (error) {
    throw isStackOverflow(error) ? nestingError() : error;
  }
}
