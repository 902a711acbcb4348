import type { Span } from "./ast.ts";

/** Up to `Error`, the numbers are those of Python's `token` module. Keywords follow. */
export const enum T {
  EndMarker,
  Name,
  Number,
  String,
  Newline,
  Indent,
  Dedent,
  LeftParen,
  RightParen,
  LeftBracket,
  RightBracket,
  Colon,
  Comma,
  Semicolon,
  Plus,
  Minus,
  Star,
  Slash,
  Bar,
  Ampersand,
  Less,
  Greater,
  Equal,
  Dot,
  Percent,
  LeftBrace,
  RightBrace,
  EqualEqual,
  NotEqual,
  LessEqual,
  GreaterEqual,
  Tilde,
  Caret,
  LeftShift,
  RightShift,
  DoubleStar,
  PlusEqual,
  MinusEqual,
  StarEqual,
  SlashEqual,
  PercentEqual,
  AmpersandEqual,
  BarEqual,
  CaretEqual,
  LeftShiftEqual,
  RightShiftEqual,
  DoubleStarEqual,
  DoubleSlash,
  DoubleSlashEqual,
  At,
  AtEqual,
  Arrow,
  Ellipsis,
  ColonEqual,
  Exclamation,
  Op,
  TypeIgnore,
  TypeComment,
  SoftKeyword,
  FStringStart,
  FStringMiddle,
  FStringEnd,
  TStringStart,
  TStringMiddle,
  TStringEnd,
  Comment,
  BlankLine,
  Error,
  False,
  None,
  True,
  And,
  As,
  Assert,
  Async,
  Await,
  Break,
  Class,
  Continue,
  Def,
  Del,
  Elif,
  Else,
  Except,
  Finally,
  For,
  From,
  Global,
  If,
  Import,
  In,
  Is,
  Lambda,
  Nonlocal,
  Not,
  Or,
  Pass,
  Raise,
  Return,
  Try,
  While,
  With,
  Yield,
}

/** Indents, dedents and the end marker cover no text, and have -1 for their columns. */
export interface Token extends Span {
  type: T;
  /** The spelling of a name, a literal or a comment. Empty for the rest. */
  text: string;
  /** Where the token lies in the source, in UTF-16 code units. */
  start: number;
  end: number;
  /** How many brackets are open after this token. */
  level: number;
}

export const KEYWORDS: ReadonlyMap<string, T> = new Map(
  (
    "False None True and as assert async await break class continue def del elif else except finally for from " +
    "global if import in is lambda nonlocal not or pass raise return try while with yield"
  )
    .split(" ")
    .map((word, index) => [word, T.False + index]),
);

export const SOFT_KEYWORDS: ReadonlySet<string> = new Set(["_", "case", "lazy", "match", "type"]);

/** The spellings of `T.LeftParen` to `T.Exclamation`, in order. */
const OPERATORS =
  "( ) [ ] : , ; + - * / | & < > = . % { } == != <= >= ~ ^ << >> ** += -= *= /= %= &= |= ^= <<= >>= **= // //= @ @= -> ... := !".split(
    " ",
  );

/** `OPERATOR_STEPS[type * 128 + c]` is the operator that `type` becomes when `c` follows, or 0. Row 0 starts one. */
export const OPERATOR_STEPS = new Uint8Array((T.Op + 1) * 128);

OPERATORS.forEach((spelling, index) => {
  if (spelling === "...") return;
  const prefix = spelling.length === 1 ? 0 : T.LeftParen + OPERATORS.indexOf(spelling.slice(0, -1));
  OPERATOR_STEPS[prefix * 128 + spelling.charCodeAt(spelling.length - 1)] = T.LeftParen + index;
});
OPERATOR_STEPS[T.Less * 128 + ">".charCodeAt(0)] = T.NotEqual;
