// Turns text into tokens, one at a time. A mistake is thrown, as a `SourceError` or a `LayoutFault`.

import { C, isDigit, mayContinueName, mayStartName } from "./characters.ts";
import { Cursor, LayoutFault } from "./cursor.ts";
import { checkName, type SourceError } from "./error.ts";
import { scanNumber } from "./scan-number.ts";
import { type OpenTemplate, openTemplate, scanString, scanTemplateText, stringPrefix } from "./scan-string.ts";
import { KEYWORDS, OPERATOR_STEPS, T, type Token } from "./token.ts";

const MAX_INDENTS = 100;
const MAX_BRACKETS = 200;
const MAX_TEMPLATES = 150;
const TAB_SIZE = 8;
const LONGEST_KEYWORD = 8;

const TYPE_COMMENT = /^#[ \t]*type:[ \t]*/;
const TYPE_IGNORE = /^ignore(?![A-Za-z0-9\u0080-\uffff])/;

export class Tokenizer extends Cursor {
  /** The innermost f-string or t-string that is open. */
  template: OpenTemplate | null = null;
  private readonly outerTemplates: (OpenTemplate | null)[] = [];
  /** Each open block's indentation, with tabs 8 wide and 1 wide. If the two disagree, tabs were mixed in. */
  private readonly indents: number[] = [0];
  private readonly narrowIndents: number[] = [0];
  /** Indents still to produce, or dedents when negative. */
  private pendingIndents = 0;
  private atLineStart = true;
  private lineIsBlank = false;

  next(): Token {
    const template = this.template;
    if (template !== null && template.inText) {
      const token = scanTemplateText(this, template);
      if (token !== null) {
        if (token.type === T.FStringEnd || token.type === T.TStringEnd) this.template = this.outerTemplates.pop()!;
        return token;
      }
    }
    for (;;) {
      if (this.atLineStart) this.measureIndentation();
      if (this.pendingIndents !== 0) {
        const step = Math.sign(this.pendingIndents);
        this.pendingIndents -= step;
        return this.marker(step > 0 ? T.Indent : T.Dedent);
      }
      let c = this.at(this.position);
      while (c === C.Space || c === C.Tab || c === C.FormFeed) c = this.at(++this.position);
      this.beginToken();
      if (mayStartName(c)) return this.name();

      if (c === C.Hash) {
        const comment = this.comment();
        if (comment !== null) return comment;
        c = this.at(this.position);
      }
      if (c === C.Return) c = this.at(++this.position);
      switch (c) {
        case C.LineFeed:
          this.position++;
          this.atLineStart = true;
          if (!this.lineIsBlank && this.brackets.length === 0) return this.token(T.Newline, "");
          if (this.extraTokens) return this.token(T.BlankLine, "");
          continue;
        case C.Backslash:
          this.continueLine();
          continue;
        case C.Quote:
        case C.DoubleQuote:
          return scanString(this, template);
        case C.End:
          if (this.brackets.length > 0) throw new LayoutFault("end");
          return this.marker(T.EndMarker);
      }
      if (isDigit(c) || (c === C.Dot && isDigit(this.at(this.position + 1)))) {
        scanNumber(this);
        return this.spelledToken(T.Number);
      }
      return this.operator(c);
    }
  }

  /** Ends every open block, as the end of an interactive statement does. */
  closeBlocks(): void {
    this.pendingIndents -= this.indents.length - 1;
    this.indents.length = this.narrowIndents.length = 1;
  }

  /** Drops the text already read, if no token can need it, so that reading line by line stays linear. */
  forgetReadLines(): void {
    if (!this.atLineStart || this.template !== null || this.position < this.source.length) return;
    this.source = this.source.slice(this.lineStart);
    this.position -= this.lineStart;
    this.lineStart = 0;
  }

  private marker(type: T): Token {
    this.beginToken();
    const token = this.token(type, "");
    token.col_offset = token.end_col_offset = -1;
    return token;
  }

  private measureIndentation(): void {
    this.atLineStart = false;
    this.enterLine();
    let width = 0;
    let narrowWidth = 0;
    let widthAtBackslash = 0;
    let c: number;
    for (;;) {
      c = this.at(this.position);
      if (c === C.Space) {
        width++;
        narrowWidth++;
      } else if (c === C.Tab) {
        width += TAB_SIZE - (width % TAB_SIZE);
        narrowWidth++;
      } else if (c === C.FormFeed) {
        width = narrowWidth = 0;
      } else if (c === C.Backslash) {
        widthAtBackslash ||= width;
        this.continueLine();
        continue;
      } else break;
      this.position++;
    }
    this.lineIsBlank = c === C.Hash || c === C.LineFeed || c === C.Return;
    if (!this.lineIsBlank && this.brackets.length === 0)
      this.indentTo(widthAtBackslash || width, widthAtBackslash || narrowWidth);
  }

  private indentTo(width: number, narrowWidth: number): void {
    const { indents, narrowIndents } = this;
    if (width > indents[indents.length - 1]) {
      if (indents.length >= MAX_INDENTS) throw this.indentationFault("depth");
      if (narrowWidth <= narrowIndents[narrowIndents.length - 1]) throw this.indentationFault("tabs");
      this.pendingIndents++;
      indents.push(width);
      narrowIndents.push(narrowWidth);
      return;
    }
    while (width < indents[indents.length - 1]) {
      this.pendingIndents--;
      indents.pop();
      narrowIndents.pop();
    }
    if (width !== indents[indents.length - 1]) throw this.indentationFault("dedent");
    if (narrowWidth !== narrowIndents[narrowIndents.length - 1]) throw this.indentationFault("tabs");
  }

  private indentationFault(cause: LayoutFault["cause"]): LayoutFault {
    this.position = this.lineStart + this.lineAt(this.lineStart).length;
    this.sawEnd = false;
    return new LayoutFault(cause);
  }

  private continueLine(): void {
    let c = this.at(++this.position);
    if (c === C.Return) c = this.at(++this.position);
    if (c !== C.End) this.position++;
    if (c !== C.LineFeed) {
      this.sawEnd = false;
      throw new LayoutFault("continuation");
    }
    if (this.at(this.position) === C.End) throw new LayoutFault("end");
    this.enterLine();
  }

  private comment(): Token | null {
    let end = this.position;
    for (let c = this.at(end); c !== C.LineFeed && c !== C.End && c !== C.Return;) c = this.at(++end);
    this.position = end;
    if (this.extraTokens) return this.spelledToken(T.Comment);
    if (this.options.typeComments !== true) return null;
    const comment = this.source.slice(this.tokenStart, end);
    const prefix = TYPE_COMMENT.exec(comment)?.[0];
    if (prefix === undefined) return null;
    const text = comment.slice(prefix.length);
    if (TYPE_IGNORE.test(text)) return this.token(T.TypeIgnore, text.slice("ignore".length));
    this.lineIsBlank = false;
    this.tokenColumn += prefix.length;
    return this.token(T.TypeComment, text);
  }

  private name(): Token {
    const start = this.position;
    let end = start;
    let bits = 0;
    let c = this.at(end);
    do {
      bits |= c;
      c = this.at(++end);
    } while (mayContinueName(c));
    this.position = end;
    const text = this.source.slice(start, end);
    if (bits >= 128)
      return this.token(T.Name, this.extraTokens ? text : checkName(this.checkCharacters(text).normalize("NFKC")));
    if (c === C.Quote || c === C.DoubleQuote) {
      const prefix = stringPrefix(this, text);
      if (prefix !== null) return this.prefixedString(prefix);
    }
    return this.token(end - start > LONGEST_KEYWORD ? T.Name : (KEYWORDS.get(text) ?? T.Name), text);
  }

  private checkCharacters(text: string): string {
    const valid = /^[_\p{XID_Start}]\p{XID_Continue}*/u.exec(text)?.[0].length ?? 0;
    if (valid === text.length) return text;
    const point = text.codePointAt(valid)!;
    this.position = this.tokenStart + valid + 1;
    throw this.invalidCharacter(point);
  }

  private invalidCharacter(point: number): SourceError {
    const character = String.fromCodePoint(point);
    const code = `U+${point.toString(16).toUpperCase().padStart(4, "0")}`;
    if (/[\p{C}\p{Z}]/u.test(character)) return this.error(`invalid non-printable character ${code}`);
    return this.error(`invalid character '${character}' (${code})`);
  }

  private prefixedString(prefix: string): Token {
    if (!prefix.includes("f") && !prefix.includes("t")) return scanString(this, this.template);
    const template = openTemplate(this, prefix);
    if (this.outerTemplates.length + 1 >= MAX_TEMPLATES) throw this.error("too many nested f-strings or t-strings");
    this.outerTemplates.push(this.template);
    this.template = template;
    return this.spelledToken(template.letter === "f" ? T.FStringStart : T.TStringStart);
  }

  private operator(c: number): Token {
    this.position++;
    let type: T = c < 128 ? OPERATOR_STEPS[c] : 0;
    switch (type) {
      case T.LeftParen:
      case T.LeftBracket:
      case T.LeftBrace:
        this.openBracket(type);
        return this.token(type, "");
      case T.RightParen:
      case T.RightBracket:
      case T.RightBrace:
        this.closeBracket(type, c);
        return this.token(type, "");
      case T.Dot:
        if (this.at(this.position) !== C.Dot || this.at(this.position + 1) !== C.Dot) return this.token(type, "");
        this.position += 2;
        return this.token(T.Ellipsis, "");
      case T.Colon: {
        const template = this.template;
        if (template === null || template.fields === 0 || template.brackets !== template.fields) break;
        template.inText = template.inFormatSpec = true;
        return this.token(type, "");
      }
      case 0:
        if (c < C.Space || c === 127) throw this.invalidCharacter(c);
        type = T.Op;
    }
    for (;;) {
      const next = this.at(this.position);
      const longer: T = next > 0 && next < 128 ? OPERATOR_STEPS[type * 128 + next] : 0;
      if (longer === 0) return this.token(type, "");
      type = longer;
      this.position++;
    }
  }

  private openBracket(type: T): void {
    if (this.brackets.length >= MAX_BRACKETS) throw this.error("too many nested parentheses");
    this.brackets.push({ type, start: this.tokenStart, lineno: this.lineno, column: this.tokenColumn });
    if (this.template !== null) this.template.brackets++;
  }

  private closeBracket(type: T, c: number): void {
    const template = this.template;
    if (template !== null && template.brackets === 0 && type === T.RightBrace) {
      throw this.error(`${template.letter}-string: single '}' is not allowed`);
    }
    const opening = this.brackets.pop();
    if ((opening === undefined || opening.type + 1 !== type) && !this.extraTokens) {
      const closer = String.fromCharCode(c);
      if (opening === undefined) throw this.error(`unmatched '${closer}'`);
      if (template !== null && opening.type === T.LeftBrace && template.brackets === template.fields) {
        throw this.error(`${template.letter}-string: unmatched '${closer}'`);
      }
      const where = opening.lineno === this.lineno ? "" : ` on line ${opening.lineno}`;
      throw this.error(
        `closing parenthesis '${closer}' does not match opening parenthesis '${this.source[opening.start]}'${where}`,
      );
    }
    if (template === null) return;
    if (template.brackets === 0) throw this.error(`${template.letter}-string: unmatched '${String.fromCharCode(c)}'`);
    if (template.brackets-- === template.fields && type === T.RightBrace) {
      template.fields--;
      template.inText = true;
      template.inFormatSpec = false;
    }
  }
}
