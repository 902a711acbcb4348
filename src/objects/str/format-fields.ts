/** The syntax of `str.format`: literal text, and fields of the form `{name.attribute[key]!conversion:spec}`. */
import { decimalDigitValue } from "../format/spec.ts";
import { valueError } from "../model/errors.ts";
import { pointAt, type Str, strLength, substring } from "../model/text.ts";

const OPEN = 0x7b;
const CLOSE = 0x7d;
const OPEN_BRACKET = 0x5b;
const CLOSE_BRACKET = 0x5d;
const COLON = 0x3a;
const BANG = 0x21;
const DOT = 0x2e;

export interface Field {
  readonly name: Str;
  /** A code point, or 0 for none. */
  readonly conversion: number;
  readonly spec: Str;
  readonly hasNestedFields: boolean;
}

export interface Piece {
  readonly literal: Str;
  readonly field: Field | null;
}

class Reader {
  protected at = 0;
  protected readonly length: number;

  constructor(protected readonly text: Str) {
    this.length = strLength(text);
  }

  protected peek(): number {
    return this.at < this.length ? pointAt(this.text, this.at) : -1;
  }

  protected take(): number {
    return this.at < this.length ? pointAt(this.text, this.at++) : -1;
  }

  /** The text up to either of two code points, or to the end. */
  protected takeUntil(one: number, other: number): Str {
    const start = this.at;
    for (let point; (point = this.peek()) >= 0 && point !== one && point !== other;) this.at++;
    return substring(this.text, start, this.at);
  }
}

export class PieceReader extends Reader {
  next(): Piece | undefined {
    const start = this.at;
    if (start === this.length) return undefined;
    const literal = this.takeUntil(OPEN, CLOSE);
    const brace = this.take();
    if (brace < 0) return { literal, field: null };
    if (this.peek() === brace) return { literal: substring(this.text, start, this.at++), field: null };
    if (brace === CLOSE || this.at === this.length) {
      throw valueError(`Single '${String.fromCharCode(brace)}' encountered in format string`);
    }
    return { literal, field: this.field() };
  }

  private field(): Field {
    const start = this.at;
    let point: number;
    while ((point = this.take()) !== CLOSE && point !== COLON && point !== BANG) {
      if (point < 0) throw valueError("expected '}' before end of string");
      if (point === OPEN) throw valueError("unexpected '{' in field name");
      if (point === OPEN_BRACKET) this.takeUntil(CLOSE_BRACKET, CLOSE_BRACKET);
    }
    const name = substring(this.text, start, this.at - 1);
    let conversion = 0;
    if (point === BANG) {
      conversion = this.take();
      if (conversion < 0) throw valueError("end of string while looking for conversion specifier");
      point = this.take();
      if (point >= 0 && point !== CLOSE && point !== COLON) throw valueError("expected ':' after conversion specifier");
    }
    if (point === CLOSE) return { name, conversion, spec: "", hasNestedFields: false };
    const specStart = this.at;
    let hasNestedFields = false;
    for (let depth = 1; depth > 0;) {
      point = this.take();
      if (point < 0) throw valueError("unmatched '{' in format spec");
      hasNestedFields ||= point === OPEN;
      depth += point === OPEN ? 1 : point === CLOSE ? -1 : 0;
    }
    return { name, conversion, spec: substring(this.text, specStart, this.at - 1), hasNestedFields };
  }
}

function indexOrName(text: Str): Str | number {
  let index = 0;
  for (let i = 0; i < strLength(text); i++) {
    const digit = decimalDigitValue(pointAt(text, i));
    if (digit < 0) return text;
    index = index * 10 + digit;
    if (index > Number.MAX_SAFE_INTEGER) throw valueError("Too many decimal digits in format string");
  }
  return text === "" ? text : index;
}

export interface Accessor {
  readonly isAttribute: boolean;
  readonly key: Str | number;
}

/** Reads a field's name: `first`, and then what follows it. */
export class FieldNameReader extends Reader {
  readonly first = indexOrName(this.takeUntil(DOT, OPEN_BRACKET));

  next(): Accessor | undefined {
    const mark = this.take();
    if (mark < 0) return undefined;
    const isAttribute = mark === DOT;
    if (!isAttribute && mark !== OPEN_BRACKET)
      throw valueError("Only '.' or '[' may follow ']' in format field specifier");
    const key = isAttribute
      ? this.takeUntil(DOT, OPEN_BRACKET)
      : indexOrName(this.takeUntil(CLOSE_BRACKET, CLOSE_BRACKET));
    if (!isAttribute && this.take() < 0) throw valueError("Missing ']' in format string");
    if (key === "") throw valueError("Empty attribute in format string");
    return { isAttribute, key };
  }
}
