// The state that the parsing functions share: the tokens read so far, and a position among them.
//
// A parsing function returns a node, or returns null and leaves the position where it found it. Valid source
// is parsed once. Source that fails is parsed again with `diagnosing` set, and the functions then look for
// known mistakes as they go. If they find none, the error is "invalid syntax" at the furthest token read.

import type { AnyNode, Expr, Span, TypeIgnore } from "./ast.ts";
import { characterOffset } from "./characters.ts";
import { SourceError, type SourceErrorType, type WarningHandler } from "./error.ts";
import { T, type Token } from "./token.ts";
import { Tokenizer } from "./tokenizer.ts";

export type ParseMode = "exec" | "eval" | "single" | "func_type";

export interface ParseOptions {
  mode: ParseMode;
  /** Not read here: an error carries no file name until the runtime raises it. */
  filename?: string | undefined;
  warn?: WarningHandler | undefined;
  /** Gives the code point for the name in `\N{...}`. */
  lookupCharacterName?: ((name: string) => number | null | undefined) | undefined;
  typeComments?: boolean | undefined;
  /** Raise `_IncompleteInputError` where more input could complete the source. */
  allowIncompleteInput?: boolean | undefined;
  /** In "single" mode, do not let the end of input close open blocks. */
  dontImplyDedent?: boolean | undefined;
  barryAsFlufl?: boolean | undefined;
  /** Refuse syntax newer than Python 3.`featureVersion`. */
  featureVersion?: number | undefined;
  /** The most digits in a decimal literal, or 0 for no limit. */
  maxIntDigits?: number | undefined;
}

type Located = Extract<AnyNode, Span>;
type Fields<Kind> = Omit<Extract<Located, { kind: Kind }>, keyof Span>;
type Rule = (p: Parser) => Expr | null;

export class Parser {
  readonly options: ParseOptions;
  readonly tokenizer: Tokenizer;
  readonly tokens: Token[] = [];
  readonly typeIgnores: TypeIgnore[] = [];
  position = -1;
  /** The next token to consume, and its type. */
  token!: Token;
  type: T = T.EndMarker;
  barryAsFlufl: boolean;
  /** Set for the whole second pass, which remembers results so that retrying stays linear. */
  memo: Map<Rule, Map<number, [Expr | null, number]>> | null = null;
  diagnosing = false;
  /** Whether the tokenizer, rather than the grammar, stopped the parse. */
  tokenizerFailed = false;
  /** The source offset up to which warnings have been given, so that backtracking does not repeat them. */
  warnedTo = -1;
  /** The last compound statement that the second pass completed. */
  lastCompound: Span | null = null;

  constructor(source: string, options: ParseOptions) {
    this.options = options;
    this.barryAsFlufl = options.barryAsFlufl === true;
    this.tokenizer = new Tokenizer(source, { warn: options.warn, typeComments: options.typeComments });
  }

  private read(): void {
    this.tokenizerFailed = true;
    let token = this.tokenizer.next();
    while (token.type === T.TypeIgnore) {
      this.typeIgnores.push({ kind: "TypeIgnore", lineno: token.lineno, tag: token.text });
      token = this.tokenizer.next();
    }
    this.tokenizerFailed = false;
    if (token.type === T.EndMarker && this.options.mode === "single") this.endInteractiveLine(token);
    this.tokens.push(token);
  }

  /** At a prompt, the end of input also ends the line, and then the statement. */
  private endInteractiveLine(token: Token): void {
    const previous = this.tokens.at(-1);
    if (previous === undefined || (previous.type === T.Newline && previous.col_offset < 0)) return;
    token.type = T.Newline;
    if (this.options.dontImplyDedent !== true) this.tokenizer.closeBlocks();
  }

  /** Consumes the next token and returns it. */
  advance(): Token {
    const consumed = this.token;
    if (++this.position === this.tokens.length) this.read();
    this.token = this.tokens[this.position];
    this.type = this.token.type;
    return consumed;
  }

  /** The same as comparing `type`, but the compiler does not carry the answer past an `advance`. */
  at(type: T): boolean {
    return this.type === type;
  }

  accept(type: T): boolean {
    if (this.type !== type) return false;
    this.advance();
    return true;
  }

  atWord(word: string): boolean {
    return this.type === T.Name && this.token.text === word;
  }

  acceptName(): string | null {
    return this.type === T.Name ? this.advance().text : null;
  }

  /** The token after the next. */
  peek(): Token {
    if (this.position + 1 === this.tokens.length) this.read();
    return this.tokens[this.position + 1];
  }

  /** Goes back to a position, and returns null for a failing rule to pass on. */
  reset(position: number): null {
    this.position = position;
    this.token = this.tokens[position];
    this.type = this.token.type;
    return null;
  }

  /** Runs a rule to see what it finds, without moving. */
  lookAhead<Result>(rule: (p: Parser) => Result): Result {
    const mark = this.position;
    const result = rule(this);
    this.reset(mark);
    return result;
  }

  /** Runs a rule without looking for mistakes. */
  quietly<Result>(rule: (p: Parser) => Result): Result {
    const { diagnosing } = this;
    this.diagnosing = false;
    const result = rule(this);
    this.diagnosing = diagnosing;
    return result;
  }

  remembered(rule: Rule): Expr | null {
    let results = this.memo!.get(rule);
    if (results === undefined) this.memo!.set(rule, (results = new Map()));
    const mark = this.position;
    let result = results.get(mark);
    if (result === undefined) results.set(mark, (result = [rule(this), this.position]));
    this.reset(result[1]);
    return result[0];
  }

  get previous(): Token {
    return this.tokens[this.position - 1];
  }

  get furthest(): Token {
    return this.tokens[this.tokens.length - 1];
  }

  /** Completes a node that runs from `start` to the last token consumed, leaving out line ends. */
  node<Kind extends Located["kind"]>(
    start: Span,
    fields: { kind: Kind } & Fields<Kind>,
  ): Extract<Located, { kind: Kind }> {
    let index = this.position - 1;
    let end = this.tokens[index];
    while (end.type === T.Newline || end.type === T.Dedent) end = this.tokens[--index];
    return located<Kind>(fields, start, end);
  }

  requireVersion(minor: number, feature: string): void {
    const version = this.options.featureVersion;
    if (version !== undefined && version < minor) {
      throw this.errorHere(`${feature} only supported in Python 3.${minor} and greater`);
    }
  }

  /** An error that covers `start` to `end`. */
  error(message: string, start: Span, end: Span = start): SourceError {
    return this.errorAt(
      "SyntaxError",
      message,
      start.lineno,
      start.col_offset + 1,
      end.end_lineno,
      end.end_col_offset + 1,
    );
  }

  /** An error from `start` to as far as the tokenizer has read. */
  errorFrom(message: string, start: Span): SourceError {
    const { tokenizer } = this;
    return this.errorAt(
      "SyntaxError",
      message,
      start.lineno,
      start.col_offset + 1,
      tokenizer.lineno,
      tokenizer.column(),
    );
  }

  /** An error at a token, by default the furthest one read. */
  errorHere(message: string, type: SourceErrorType = "SyntaxError", token: Token = this.furthest): SourceError {
    if (token.col_offset < 0)
      return this.errorAt(type, message, token.lineno, this.tokenizer.column(), token.end_lineno, -1);
    return this.errorAt(type, message, token.lineno, token.col_offset + 1, token.end_lineno, token.end_col_offset + 1);
  }

  /** The offsets count UTF-8 bytes from 1. */
  errorAt(
    type: SourceErrorType,
    message: string,
    lineno: number,
    offset: number,
    endLineno: number,
    endOffset: number,
  ): SourceError {
    const { tokenizer } = this;
    // Python keeps the line feed only on the line that its tokenizer is reading.
    const text =
      tokenizer.lineno <= lineno
        ? tokenizer.lineAt(tokenizer.lineStart)
        : tokenizer.source.split("\n", lineno)[lineno - 1];
    return new SourceError(
      type,
      message,
      lineno,
      characterOffset(text, offset),
      endLineno,
      characterOffset(text, endOffset),
      text,
    );
  }
}

/** Gives a new node the span from `start` to `end`. */
export function located<Kind extends Located["kind"]>(
  fields: { kind: Kind } & Fields<Kind>,
  start: Span,
  end: Span,
): Extract<Located, { kind: Kind }> {
  const node = fields as unknown as Span;
  node.lineno = start.lineno;
  node.col_offset = start.col_offset;
  node.end_lineno = end.end_lineno;
  node.end_col_offset = end.end_col_offset;
  return node as Extract<Located, { kind: Kind }>;
}
