// Finds the end of a string literal, and cuts f-strings and t-strings into their pieces.
//
// An open f-string is either in its text or in a replacement field. The ordinary tokenizer reads the
// fields, and hands back here at the ":" that starts a format specifier and at the closing "}".

import { C } from "./characters.ts";
import type { Cursor } from "./cursor.ts";
import type { SourceError } from "./error.ts";
import { invalidEscapeMessages } from "./escapes.ts";
import { T, type Token } from "./token.ts";

const MAX_FIELD_NESTING = 3;

/** Where a string began, for the error when it never ends. */
interface Opening {
  start: number;
  lineno: number;
  lineStart: number;
  quote: number;
  quoteSize: number;
}

export interface OpenTemplate extends Opening {
  letter: "f" | "t";
  raw: boolean;
  inText: boolean;
  inFormatSpec: boolean;
  /** Replacement fields that are open. More than one means a field inside a format specifier. */
  fields: number;
  /** Brackets that are open within this string, those of the fields included. */
  brackets: number;
}

const INCOMPATIBLE_PREFIXES = ["ub", "ur", "uf", "ut", "bf", "bt", "ft"];

/** Given the name just before a quote, returns it in lower case if it is a string prefix. */
export function stringPrefix(cursor: Cursor, name: string): string | null {
  const prefix = name.toLowerCase();
  if (!/^[bfrtu]+$/.test(prefix)) return null;
  if (prefix.length === 1) return prefix;
  if (new Set(prefix).size < prefix.length) return null;
  for (const [first, second] of INCOMPATIBLE_PREFIXES) {
    if (prefix.includes(first) && prefix.includes(second)) {
      const offset = cursor.tokenColumn + 1;
      throw cursor.error(`'${first}' and '${second}' prefixes are incompatible`, offset, offset + prefix.length);
    }
  }
  return prefix;
}

function scanOpening(cursor: Cursor): Opening {
  const quote = cursor.at(cursor.position);
  const quoteSize = cursor.at(cursor.position + 1) === quote && cursor.at(cursor.position + 2) === quote ? 3 : 1;
  cursor.position += quoteSize;
  return { start: cursor.tokenStart, lineno: cursor.lineno, lineStart: cursor.lineStart, quote, quoteSize };
}

function closesAt(cursor: Cursor, index: number, { quote, quoteSize }: Opening): boolean {
  if (cursor.at(index) !== quote) return false;
  return quoteSize === 1 || (cursor.at(index + 1) === quote && cursor.at(index + 2) === quote);
}

function errorAtOpening(cursor: Cursor, opening: Opening, message: string): SourceError {
  cursor.position = opening.start + 1;
  cursor.lineno = opening.lineno;
  cursor.lineStart = opening.lineStart;
  return cursor.error(message);
}

function unterminated(cursor: Cursor, opening: Opening, noun: string, hint: string = ""): SourceError {
  const triple = opening.quoteSize === 3 ? "triple-quoted " : "";
  const couldContinue = cursor.sawEnd && (triple !== "" || noun === "string");
  const message = `unterminated ${triple}${noun} literal (detected at line ${cursor.lineno})${hint}`;
  const error = errorAtOpening(cursor, opening, message);
  cursor.sawEnd = couldContinue;
  return error;
}

/** The cursor is at the opening quote of a string that has no replacement fields. */
export function scanString(cursor: Cursor, enclosing: OpenTemplate | null): Token {
  const opening = scanOpening(cursor);
  const { quote, quoteSize } = opening;
  let escapedQuote = false;
  let index = cursor.position;
  for (;;) {
    let c = cursor.at(index++);
    if (c === quote) {
      if (closesAt(cursor, index - 1, opening)) break;
    } else if (c === C.Backslash) {
      c = cursor.at(index++);
      if (c === quote) escapedQuote = true;
      else if (c === C.Return) c = cursor.at(index++);
    } else if (c === C.End || (c === C.LineFeed && quoteSize === 1)) {
      // In f"{x" the second quote was meant to close the string, not to open another.
      if (enclosing?.quote === quote && enclosing.quoteSize === quoteSize) {
        throw errorAtOpening(cursor, opening, `${enclosing.letter}-string: expecting '}'`);
      }
      const hint = escapedQuote && quoteSize === 1 ? "; perhaps you escaped the end quote?" : "";
      throw unterminated(cursor, opening, "string", hint);
    }
    if (c === C.LineFeed) {
      cursor.position = index;
      cursor.enterLine();
    }
  }
  cursor.position = index + quoteSize - 1;
  return cursor.spelledToken(T.String);
}

/** The cursor is at the opening quote of an f-string or a t-string. */
export function openTemplate(cursor: Cursor, prefix: string): OpenTemplate {
  const { start, lineno, lineStart, quote, quoteSize } = scanOpening(cursor);
  const letter = prefix.includes("t") ? "t" : "f";
  const raw = prefix.includes("r");
  return {
    start,
    lineno,
    lineStart,
    quote,
    quoteSize,
    letter,
    raw,
    inText: true,
    inFormatSpec: false,
    fields: 0,
    brackets: 0,
  };
}

function opensField(cursor: Cursor, template: OpenTemplate): boolean {
  if (cursor.at(cursor.position + 1) === C.LeftBrace && !template.inFormatSpec) return false;
  if (++template.fields > MAX_FIELD_NESTING)
    throw cursor.error(`${template.letter}-string: expressions nested too deeply`);
  template.inText = template.inFormatSpec = false;
  return true;
}

/** Returns a run of text, or the closing quote, or null when a replacement field comes first. */
export function scanTemplateText(cursor: Cursor, template: OpenTemplate): Token | null {
  const { letter } = template;
  cursor.beginToken();
  if (cursor.at(cursor.position) === C.LeftBrace && opensField(cursor, template)) return null;
  if (closesAt(cursor, cursor.position, template)) {
    cursor.position += template.quoteSize;
    return cursor.token(letter === "f" ? T.FStringEnd : T.TStringEnd, "");
  }
  const type = letter === "f" ? T.FStringMiddle : T.TStringMiddle;
  let inCharacterName = false;
  while (!closesAt(cursor, cursor.position, template)) {
    const c = cursor.at(cursor.position);
    if (c === C.LeftBrace) return opensField(cursor, template) ? cursor.spelledToken(type) : doubledBrace(cursor, type);
    if (c === C.RightBrace && !inCharacterName) {
      if (template.fields === 0 && cursor.at(cursor.position + 1) === C.RightBrace) return doubledBrace(cursor, type);
      template.inText = template.inFormatSpec = false;
      break;
    }
    if (c === C.End) throw unterminated(cursor, template, `${letter}-string`);
    cursor.position++;
    if (c === C.RightBrace) break;
    if (c === C.Backslash) {
      if (skipEscape(cursor, template.raw)) inCharacterName = true;
    } else if (c === C.LineFeed) {
      if (template.quoteSize === 3) cursor.enterLine();
      else if (!template.inFormatSpec) throw unterminated(cursor, template, `${letter}-string`);
      else
        throw cursor.error(
          `${letter}-string: newlines are not allowed in format specifiers for single quoted ${letter}-strings`,
        );
    }
  }
  return cursor.spelledToken(type);
}

/** The token's text ends with one brace, and its span covers both. */
function doubledBrace(cursor: Cursor, type: T): Token {
  cursor.position += 2;
  const token = cursor.token(type, cursor.source.slice(cursor.tokenStart, cursor.position - 1));
  token.end--;
  return token;
}

/** Skips what follows a backslash. Returns true if that opened `\N{`. */
function skipEscape(cursor: Cursor, raw: boolean): boolean {
  if (cursor.at(cursor.position) === C.Return) cursor.position++;
  const c = cursor.at(cursor.position);
  if (c === C.End) return false;
  cursor.position++;
  if (c === C.LeftBrace || c === C.RightBrace) {
    // A backslash does not take away a brace's meaning.
    if (!raw) cursor.warn(...invalidEscapeMessages(String.fromCharCode(c)));
    cursor.position--;
  } else if (c === C.LineFeed) {
    cursor.enterLine();
  } else if (c === C.UpperN && !raw && cursor.at(cursor.position) === C.LeftBrace) {
    cursor.position++;
    return true;
  }
  return false;
}
