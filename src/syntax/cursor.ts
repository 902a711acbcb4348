// A position in source text. It knows its line and its UTF-8 column, and makes tokens and errors there.

import { C, countCodePoints, isAscii, utf8Width } from "./characters.ts";
import { SourceError, type WarningHandler } from "./error.ts";
import type { T, Token } from "./token.ts";

export interface TokenizerOptions {
  warn?: WarningHandler | undefined;
  /** Produce tokens for `# type:` comments. */
  typeComments?: boolean | undefined;
  /** Serve the `tokenize` module: keep comments and blank lines, and let more mistakes through. */
  extraTokens?: boolean | undefined;
  /** Supplies the next line when the source runs out, or "" at the end of input. */
  readLine?: (() => string) | undefined;
}

export interface OpenBracket {
  type: T;
  start: number;
  lineno: number;
  column: number;
}

/** A fault in the layout of lines. It has no position of its own: whoever reads the tokens gives it one. */
export class LayoutFault {
  readonly cause: "end" | "dedent" | "tabs" | "depth" | "continuation";

  constructor(cause: LayoutFault["cause"]) {
    this.cause = cause;
  }
}

export const LAYOUT_ERRORS = {
  end: ["SyntaxError", "unexpected EOF while parsing"],
  dedent: ["IndentationError", "unindent does not match any outer indentation level"],
  tabs: ["TabError", "inconsistent use of tabs and spaces in indentation"],
  depth: ["IndentationError", "too many levels of indentation"],
  continuation: ["SyntaxError", "unexpected character after line continuation character"],
} as const;

export class Cursor {
  source: string;
  position = 0;
  lineno = 0;
  lineStart = 0;
  /** Whether scanning has looked past the last character, so that more input could have helped. */
  sawEnd = false;
  readonly brackets: OpenBracket[] = [];
  readonly options: TokenizerOptions;
  readonly extraTokens: boolean;

  tokenStart = 0;
  tokenLineno = 0;
  tokenLineStart = 0;
  tokenColumn = 0;

  private readonly ascii: boolean;
  /** The last column worked out on this line, so that a long line is measured only once. */
  private measuredTo = 0;
  private measuredColumn = 0;

  constructor(source: string, options: TokenizerOptions) {
    this.source = source;
    this.options = options;
    this.extraTokens = options.extraTokens === true;
    this.ascii = options.readLine === undefined && isAscii(source);
  }

  at(index: number): number {
    return index < this.source.length ? this.source.charCodeAt(index) : this.readMore(index);
  }

  private readMore(index: number): number {
    const line = this.sawEnd ? "" : (this.options.readLine?.() ?? "");
    if (line === "") {
      this.sawEnd = true;
      return C.End;
    }
    this.source += line;
    return this.at(index);
  }

  /** Call just after a line feed. The end of input counts as part of the last line. */
  enterLine(): void {
    if (this.at(this.position) === C.End) return;
    this.lineno++;
    this.lineStart = this.measuredTo = this.position;
    this.measuredColumn = 0;
  }

  column(): number {
    if (this.ascii) return this.position - this.lineStart;
    if (this.measuredTo > this.position || this.measuredTo < this.lineStart) {
      this.measuredTo = this.lineStart;
      this.measuredColumn = 0;
    }
    while (this.measuredTo < this.position) this.measuredColumn += utf8Width(this.source.charCodeAt(this.measuredTo++));
    return this.measuredColumn;
  }

  beginToken(): void {
    this.tokenStart = this.position;
    this.tokenLineno = this.lineno;
    this.tokenLineStart = this.lineStart;
    this.tokenColumn = this.column();
  }

  token(type: T, text: string): Token {
    return {
      type,
      text,
      start: this.tokenStart,
      end: this.position,
      level: this.brackets.length,
      lineno: this.tokenLineno,
      col_offset: this.tokenColumn,
      end_lineno: this.lineno,
      end_col_offset: this.column(),
    };
  }

  spelledToken(type: T): Token {
    return this.token(type, this.source.slice(this.tokenStart, this.position));
  }

  /** The line that begins at `start`, with its line feed. */
  lineAt(start: number): string {
    const end = this.source.indexOf("\n", start);
    return this.source.slice(start, end < 0 ? undefined : end + 1);
  }

  /** An error at the last character read, unless offsets are given. */
  error(message: string, offset?: number, endOffset?: number): SourceError {
    this.sawEnd = false;
    offset ??= countCodePoints(this.source.slice(this.lineStart, this.position));
    const text = this.lineAt(this.lineStart).replace(/\n$/, "");
    return new SourceError("SyntaxError", message, this.lineno, offset, this.lineno, endOffset ?? offset, text);
  }

  warn(message: string, errorMessage: string = message): void {
    if (this.options.warn?.("SyntaxWarning", message, this.lineno) === true) throw this.error(errorMessage);
  }
}
