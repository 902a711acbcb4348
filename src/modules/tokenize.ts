// `_tokenize`: the parser's own tokenizer, fed one line at a time.

import { decodeBytes, encodeText } from "../objects/codecs/codecs.ts";
import { isError, type PyException, stopIterationType, syntaxErrorType, typeError } from "../objects/model/errors.ts";
import { declareMembers, defineType, type PyType, type Value } from "../objects/model/object.ts";
import { fromJs, type Str, strValue, toJs } from "../objects/model/text.ts";
import { newTuple, PyBytes, PyIterator } from "../objects/model/values.ts";
import type { ModuleBuilder } from "../objects/native/declare.ts";
import { setAttr } from "../objects/protocol/attribute.ts";
import { call } from "../objects/protocol/call.ts";
import { barrier, type Resumable, wait } from "../objects/protocol/suspension.ts";
import { countCodePoints, isAscii } from "../syntax/characters.ts";
import { LAYOUT_ERRORS, LayoutFault } from "../syntax/cursor.ts";
import { SourceError } from "../syntax/error.ts";
import { T, type Token } from "../syntax/token.ts";
import { Tokenizer } from "../syntax/tokenizer.ts";
import { toException } from "../vm/source-errors.ts";

const FILENAME = "<string>";

class TokenStream extends PyIterator {
  private readonly tokenizer: Tokenizer;
  private finished = false;
  /** The line last read had no line feed, and was given one. */
  private addedLineFeed = false;
  /** The physical lines that the last token lay on. Its neighbours share them. */
  private lines = { first: -1, last: -1, text: "" as Str, ascii: true };
  /** A column already counted, so that a long line with accents is counted once. */
  private counted = { lineno: -1, index: 0, column: 0 };

  constructor(
    private readonly readline: Value,
    private readonly extraTokens: boolean,
    private readonly encoding: string | undefined,
  ) {
    super();
    this.tokenizer = new Tokenizer("", { extraTokens, readLine: () => barrier(() => this.readLine()) });
  }

  private readLine(): Resumable<string> {
    let line: Value;
    try {
      line = wait(call(this.readline));
    } catch (error) {
      if (isError(error, stopIterationType)) return "";
      throw error;
    }
    if (this.encoding !== undefined) {
      if (!(line instanceof PyBytes)) throw typeError("readline() returned a non-bytes object");
      line = wait(decodeBytes(line.data, this.encoding, "replace"));
    }
    const value = strValue(line);
    if (value === undefined) throw typeError("readline() returned a non-string object");
    // Encoding refuses lone surrogates.
    if (typeof value !== "string") wait(encodeText(value));
    const text = toJs(value);
    if (text === "") return "";
    if (text.includes("\0")) {
      const lineno = this.tokenizer.lineno + 1;
      throw new SourceError(
        "SyntaxError",
        "source code cannot contain null bytes",
        lineno,
        0,
        lineno,
        0,
        text.split("\0")[0],
      );
    }
    this.addedLineFeed = !text.endsWith("\n");
    return this.addedLineFeed ? `${text}\n` : text;
  }

  next(): Resumable<Value | undefined> {
    if (this.finished) return undefined;
    try {
      this.tokenizer.forgetReadLines();
      return this.describe(this.tokenizer.next());
    } catch (error) {
      this.finished = true;
      if (error instanceof LayoutFault) throw wait(this.layoutError(error));
      throw error instanceof SourceError ? wait(toException(error, FILENAME)) : error;
    }
  }

  private layoutError({ cause }: LayoutFault): Resumable<PyException> {
    const { lineno, lineStart } = this.tokenizer;
    const line = this.tokenizer.lineAt(lineStart).slice(0, -1);
    if (cause !== "end") {
      const [type, message] = LAYOUT_ERRORS[cause];
      return toException(new SourceError(type, message, lineno, countCodePoints(line) + 1, null, null, line), FILENAME);
    }
    const error = wait(call(syntaxErrorType, ["unexpected EOF in multi-line statement"])) as PyException;
    wait(setAttr(error, "filename", FILENAME));
    wait(setAttr(error, "lineno", lineno));
    wait(setAttr(error, "offset", 0));
    return error;
  }

  private column(lineno: number, lineStart: number, index: number): number {
    if (this.lines.ascii) return index - lineStart;
    if (this.counted.lineno !== lineno || this.counted.index > index - lineStart)
      this.counted = { lineno, index: 0, column: 0 };
    const { counted } = this;
    counted.column += countCodePoints(this.tokenizer.source.slice(lineStart + counted.index, index));
    counted.index = index - lineStart;
    return counted.column;
  }

  private physicalLines(token: Token): Str {
    if (this.lines.first !== token.lineno || this.lines.last !== token.end_lineno) {
      const { source, tokenLineStart } = this.tokenizer;
      const text = source.slice(tokenLineStart, this.addedLineFeed ? -1 : undefined);
      this.lines = { first: token.lineno, last: token.end_lineno, text: fromJs(text), ascii: isAscii(text) };
    }
    return this.lines.text;
  }

  private describe(token: Token): Value {
    const { tokenizer, extraTokens } = this;
    let { type, start, end, lineno, end_lineno } = token;
    if (type === T.EndMarker) this.finished = true;
    const isTrailing = extraTokens && tokenizer.sawEnd && (type === T.EndMarker || type === T.Dedent);
    if (isTrailing) return tokenTuple(type, "", lineno + 1, 0, lineno + 1, 0, "");
    const line = this.physicalLines(token);
    if (token.col_offset < 0 && !extraTokens) return tokenTuple(type, "", lineno, -1, lineno, -1, line);

    if (type === T.Indent) start = tokenizer.lineStart;
    if (type === T.Newline && !extraTokens) end--;
    const isLineEnd = extraTokens && (type === T.Newline || type === T.BlankLine);
    const text = isLineEnd && this.addedLineFeed ? "" : tokenizer.source.slice(start, end);
    if (type >= T.False) type = T.Name;
    else if (extraTokens && type > T.Dedent && type < T.Op) type = T.Op;
    const column = this.column(lineno, tokenizer.tokenLineStart, start);
    return tokenTuple(type, text, lineno, column, end_lineno, this.column(end_lineno, tokenizer.lineStart, end), line);
  }
}

function tokenTuple(
  type: T,
  text: string,
  lineno: number,
  column: number,
  endLineno: number,
  endColumn: number,
  line: Str,
): Value {
  return newTuple([type, fromJs(text), newTuple([lineno, column]), newTuple([endLineno, endColumn]), line]);
}

const tokenStreamType = defineType("_tokenize.TokenizerIter", TokenStream);

declareMembers(tokenStreamType, (t) => {
  t.classMethod(
    "__new__(cls, readline, /, *, extra_tokens: bool, encoding: text = ?)",
    (_cls: PyType, readline: Value, extraTokens: boolean, encoding: string | undefined) =>
      new TokenStream(readline, extraTokens, encoding),
  );
  t.iterator();
});

export default function fill(m: ModuleBuilder): void {
  m.types(tokenStreamType);
}
