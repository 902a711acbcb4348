// What goes wrong, or looks wrong, in source text. The runtime turns these into Python exceptions and warnings.

/** The name of the built-in exception to raise. Only the first four carry a position. */
export type SourceErrorType =
  | "SyntaxError"
  | "IndentationError"
  | "TabError"
  | "_IncompleteInputError"
  | "MemoryError"
  | "RecursionError"
  | "OverflowError"
  | "ValueError"
  | "TypeError"
  | "SystemError";

/** The fields are those of Python's `SyntaxError`, so lines and offsets count from 1. */
export class SourceError {
  readonly type: SourceErrorType;
  readonly msg: string;
  readonly lineno: number | null;
  readonly offset: number | null;
  readonly end_lineno: number | null;
  readonly end_offset: number | null;
  readonly text: string | null;
  /** The source, and a statement before the error from which a traceback looks for a misspelt keyword. */
  context: { lineno: number; column: number; source: string } | null = null;
  /** Advice that CPython does not give, shown as a note so that the message stays CPython's. */
  note: string | null = null;

  constructor(
    type: SourceErrorType,
    msg: string,
    lineno: number | null = null,
    offset: number | null = null,
    end_lineno: number | null = null,
    end_offset: number | null = null,
    text: string | null = null,
  ) {
    this.type = type;
    this.msg = msg;
    this.lineno = lineno;
    this.offset = offset;
    this.end_lineno = end_lineno;
    this.end_offset = end_offset;
    this.text = text;
  }
}

/** The parser can meet these too: `Tru\u1d49` is not a keyword, and normalizes to one. */
export function checkName(name: string): string {
  if (name === "None" || name === "True" || name === "False")
    throw new SourceError("ValueError", `identifier field can't represent '${name}' constant`);
  return name;
}

export type WarningCategory = "SyntaxWarning" | "DeprecationWarning";

/**
 * Reports a warning. Returns true when the warning filters turn it into an error; the caller then
 * throws a `SourceError` that says where.
 */
export type WarningHandler = (category: WarningCategory, message: string, lineno: number) => boolean | void;

/** Whether the JavaScript engine ran out of stack. Firefox has an error class of its own for that. */
export function isStackOverflow(error: unknown): boolean {
  return error instanceof Error && /call stack|too much recursion/i.test(error.message);
}
