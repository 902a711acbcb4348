// Numbers, strings, f-strings and t-strings.

import type { ConstantExpr, Expr, Span } from "./ast.ts";
import { C, isAscii, utf8Width } from "./characters.ts";
import { joinText, type Constant, type TextConstant } from "./constant.ts";
import { decodeBytes, decodeText, EscapeError, invalidEscapeMessages } from "./escapes.ts";
import { yieldOrStarExpressions } from "./expressions.ts";
import { located, type Parser } from "./parser.ts";
import { T, type Token } from "./token.ts";

const DEFAULT_MAX_INT_DIGITS = 4300;

export function constant(value: Constant, start: Span, end: Span = start, prefix: string | null = null): ConstantExpr {
  const { lineno, col_offset } = start;
  const { end_lineno, end_col_offset } = end;
  return { kind: "Constant", value, prefix, lineno, col_offset, end_lineno, end_col_offset };
}

export function numberLiteral(p: Parser): ConstantExpr {
  const { token } = p;
  let { text } = token;
  if (text.includes("_")) {
    p.requireVersion(6, "Underscores in numeric literals are");
    text = text.replaceAll("_", "");
  }
  let value: Constant;
  if (/^\d+$/.test(text)) {
    const limit = p.options.maxIntDigits ?? DEFAULT_MAX_INT_DIGITS;
    if (limit > 0 && text.length > limit && text[0] !== "0") {
      const message =
        `Exceeds the limit (${limit} digits) for integer string conversion: value has ${text.length} digits; ` +
        "use sys.set_int_max_str_digits() to increase the limit - " +
        "Consider hexadecimal for huge integer literals to avoid decimal conversion limits.";
      throw p.errorAt("SyntaxError", message, token.lineno, 0, token.end_lineno, 0);
    }
    value = BigInt(text);
  } else if (/^0[box]/i.test(text)) value = BigInt(text);
  else if (/j$/i.test(text)) value = { kind: "complex", real: 0, imag: Number(text.slice(0, -1)) };
  else value = Number(text);
  return constant(value, p.advance());
}

function atStringPiece(p: Parser): boolean {
  return p.type === T.String || p.type === T.FStringStart;
}

// strings: (STRING | fstring)+ | tstring+
export function strings(p: Parser): Expr | null {
  const start = p.token;
  const isTemplate = start.type === T.TStringStart;
  const parts: Expr[] = [];
  let formatted = false;
  let last: Span | null = null;
  while (isTemplate ? p.type === T.TStringStart : atStringPiece(p)) {
    const piece = stringPiece(p, parts);
    if (piece === null) break;
    if (p.previous.type !== T.String) formatted = true;
    last = piece;
  }
  if (last === null) return null;
  if (p.diagnosing && (isTemplate ? atStringPiece(p) : p.type === T.TStringStart)) {
    const other = p.lookAhead(() => stringPiece(p, []));
    if (other !== null) throw p.error("cannot mix t-string literals with string or bytes literals", last, other);
  }
  if (parts.length === 1 && !formatted) return parts[0];

  const bytes = parts.flatMap((part) =>
    part.kind === "Constant" && part.value instanceof Uint8Array ? [part.value] : [],
  );
  if (bytes.length > 0) {
    if (formatted || bytes.length < parts.length) throw p.errorHere("cannot mix bytes and nonbytes literals");
    return constant(Uint8Array.from(bytes.flatMap((piece) => Array.from(piece))), start, last);
  }
  const values = joinConstants(parts);
  if (isTemplate) return p.node(start, { kind: "TemplateStr", values });
  return formatted ? p.node(start, { kind: "JoinedStr", values }) : (values[0] ?? constant("", start, last));
}

/** Merges neighbouring pieces of text, and drops those that are empty. */
function joinConstants(parts: Expr[]): Expr[] {
  const joined: Expr[] = [];
  for (let start = 0, end = 1; start < parts.length; start = end++) {
    const first = parts[start];
    if (first.kind === "Constant") while (parts[end]?.kind === "Constant") end++;
    if (first.kind === "Constant" && end > start + 1) {
      const pieces = parts.slice(start, end).map((part) => (part as ConstantExpr).value as TextConstant);
      joined.push(constant(joinText(pieces), first, parts[end - 1], first.prefix));
    } else joined.push(first);
  }
  return joined.filter((part) => part.kind !== "Constant" || part.value !== "");
}

/** Adds the parts of one literal, and returns its span. */
function stringPiece(p: Parser, parts: Expr[]): Span | null {
  if (p.type !== T.String) return templateString(p, parts);
  const { token } = p;
  const { text } = token;
  const quote = text.charCodeAt(text.length - 1);
  let open = 0;
  while (text.charCodeAt(open) !== quote) open++;
  const prefix = open === 0 ? "" : text.slice(0, open).toLowerCase();
  const quoteSize = text.length - open >= 6 && text.charCodeAt(open + 1) === quote ? 3 : 1;
  const body = text.slice(open + quoteSize, -quoteSize);
  const isBytes = prefix.includes("b");
  if (isBytes && !isAscii(body)) throw p.error("bytes can only contain ASCII literal characters", token);
  let value: Constant;
  if (prefix.includes("r") || !body.includes("\\")) value = isBytes ? new TextEncoder().encode(body) : body;
  else value = unescape(p, token, body, open + quoteSize, isBytes);
  parts.push(constant(value, token, token, text[0] === "u" ? "u" : null));
  return p.advance();
}

/** `body` is the part of the token's text that begins at `bodyStart`. */
function unescape(p: Parser, token: Token, body: string, bodyStart: number, isBytes: boolean): Constant {
  let invalid: [sequence: string, index: number] | undefined;
  const options = {
    lookupCharacterName: p.options.lookupCharacterName,
    onInvalid(sequence: string, index: number): void {
      // The tokenizer has warned of a backslash before a brace.
      if (token.type === T.String || (sequence !== "{" && sequence !== "}")) invalid ??= [sequence, bodyStart + index];
    },
  };
  let value: Constant;
  try {
    value = isBytes ? decodeBytes(body, options) : decodeText(body, options);
  } catch (error) {
    throw error instanceof EscapeError ? p.errorHere(error.message) : error;
  }
  if (invalid !== undefined) warnOfEscape(p, token, ...invalid);
  return value;
}

function warnOfEscape(p: Parser, token: Token, sequence: string, index: number): void {
  if (p.memo !== null || token.start <= p.warnedTo) return;
  p.warnedTo = token.start;
  let { lineno, col_offset: column } = token;
  for (let before = 0; before < index; before++) {
    const c = token.text.charCodeAt(before);
    if (c === C.LineFeed) lineno++;
    column = c === C.LineFeed ? 0 : column + utf8Width(c);
  }
  const [warning, error] = invalidEscapeMessages(sequence);
  const category = (p.options.featureVersion ?? 12) >= 12 ? "SyntaxWarning" : "DeprecationWarning";
  if (p.options.warn?.(category, warning, lineno) === true)
    throw p.errorAt("SyntaxError", error, lineno, column + 1, lineno, column + 2);
}

interface Template {
  letter: "f" | "t";
  raw: boolean;
  /** The runs of text that hold escapes. They are decoded once the string is known to close. */
  escaped: [ConstantExpr, Token][];
}

// fstring: FSTRING_START (FSTRING_MIDDLE | replacement_field)* FSTRING_END, and likewise tstring
function templateString(p: Parser, parts: Expr[]): Span | null {
  const mark = p.position;
  const start = p.advance();
  const template: Template = {
    letter: start.type === T.FStringStart ? "f" : "t",
    raw: /r/i.test(start.text),
    escaped: [],
  };
  const count = parts.length;
  templateParts(p, template, parts, false);
  if (p.type !== T.FStringEnd && p.type !== T.TStringEnd) {
    parts.length = count;
    return p.reset(mark);
  }
  decodeTemplateText(p, template);
  if (template.letter === "t") p.requireVersion(14, "t-strings are");
  return constant(null, start, p.advance());
}

function decodeTemplateText(p: Parser, { escaped }: Template): void {
  for (const [part, token] of escaped) part.value = unescape(p, token, token.text, 0, false);
}

function templateParts(p: Parser, template: Template, parts: Expr[], inFormatSpec: boolean): void {
  for (;;) {
    if (p.type === T.FStringMiddle || p.type === T.TStringMiddle) {
      const { token } = p;
      const part = constant(token.text, token);
      if (!template.raw && token.text.includes("\\")) template.escaped.push([part, token]);
      if (token.text !== "") parts.push(part);
      p.advance();
    } else if (p.type !== T.LeftBrace || !replacementField(p, template, parts, inFormatSpec)) return;
  }
}

// replacement_field: '{' expressions ['='] ['!' NAME] [':' (FSTRING_MIDDLE | replacement_field)*] '}'
function replacementField(p: Parser, template: Template, parts: Expr[], inFormatSpec: boolean): boolean {
  const mark = p.position;
  const open = p.advance();
  const fail = (message: string): false => {
    if (p.diagnosing) throw p.errorHere(`${template.letter}-string: ${message}`, "SyntaxError", p.token);
    p.reset(mark);
    return false;
  };
  const atSuffix = (): boolean => p.at(T.Exclamation) || p.at(T.Colon) || p.at(T.RightBrace);

  if (atSuffix() || p.at(T.Equal))
    return fail(`valid expression required before '${p.tokenizer.source[p.token.start]}'`);
  const value = yieldOrStarExpressions(p);
  if (value === null) return fail("expecting a valid expression after '{'");
  const debug = p.accept(T.Equal);
  if (!atSuffix()) return fail(debug ? "expecting '!', or ':', or '}'" : "expecting '=', or '!', or ':', or '}'");
  const suffix = p.token;
  const text = debug || template.letter === "t" ? textBetween(p, mark, p.position) : "";

  let conversion = -1;
  let conversionName: Token | null = null;
  if (p.accept(T.Exclamation)) {
    if (p.at(T.Colon) || p.at(T.RightBrace)) return fail("missing conversion character");
    if (!p.at(T.Name)) return fail("invalid conversion character");
    conversionName = p.token;
    if (conversionName.start !== suffix.end) {
      throw p.error(
        `${template.letter}-string: conversion type must come right after the exclamation mark`,
        suffix,
        conversionName,
      );
    }
    conversion = p.advance().text.charCodeAt(0);
    if (!p.at(T.Colon) && !p.at(T.RightBrace)) return fail("expecting ':' or '}'");
  }
  let format_spec: Expr | null = null;
  if (p.at(T.Colon)) {
    const colon = p.advance();
    const values: Expr[] = [];
    const inner: Template = { ...template, escaped: [] };
    templateParts(p, inner, values, true);
    decodeTemplateText(p, inner);
    format_spec = p.node(colon, { kind: "JoinedStr", values: joinConstants(values) });
    if (!p.at(T.RightBrace)) return fail("expecting '}', or format specs");
  }
  if (conversionName !== null && !/^[sra]$/.test(conversionName.text)) {
    const message = `invalid conversion character '${conversionName.text}': expected 's', 'r', or 'a'`;
    throw p.error(`${template.letter}-string: ${message}`, conversionName);
  }
  const close = p.advance();

  if (debug) {
    const { lineno, col_offset } = suffix;
    const span = {
      lineno: open.lineno,
      col_offset: open.end_col_offset,
      end_lineno: lineno,
      end_col_offset: col_offset,
    };
    parts.push(constant(text, span));
    if (conversion < 0 && format_spec === null) conversion = "r".charCodeAt(0);
  }
  if (template.letter === "t" && !inFormatSpec) {
    const str = (debug ? text.trimEnd().slice(0, -1) : text).trimEnd();
    parts.push(located({ kind: "Interpolation", value, str, conversion, format_spec }, open, close));
  } else parts.push(located({ kind: "FormattedValue", value, conversion, format_spec }, open, close));
  return true;
}

/** The source between two tokens, without comments. */
function textBetween(p: Parser, first: number, last: number): string {
  const { source } = p.tokenizer;
  let text = "";
  for (let index = first + 1; index <= last; index++) {
    const { start, end } = p.tokens[index];
    text += source.slice(p.tokens[index - 1].end, start).replace(/#.*/g, "");
    if (index < last) text += source.slice(start, end);
  }
  return text;
}
