/** The format mini-language: `[[fill]align][sign][z][#][0][width][grouping][.[precision][grouping]][type]`. */
import { checkTextSize } from "../model/state.ts";
import { type PyException, valueError } from "../model/errors.ts";
import { typeName, type Value } from "../model/object.ts";

export type Alignment = "<" | ">" | "=" | "^";

/** Strings are JavaScript strings, and "" where the spec says nothing. */
export class FormatSpec {
  fill = " ";
  sign = "";
  /** `z` */
  dropsNegativeZero = false;
  /** `#` */
  alternate = false;
  width = -1;
  grouping = "";
  precision = -1;
  fractionGrouping = "";

  constructor(
    public type: string,
    public align: Alignment,
  ) {}
}

function showCode(type: string): string {
  const point = type.codePointAt(0) ?? 0;
  return point > 32 && point < 128 ? type : `\\x${point.toString(16)}`;
}

export function unknownFormatCode(type: string, subject: Value): PyException {
  return valueError(`Unknown format code '${showCode(type)}' for object of type '${typeName(subject)}'`);
}

const DECIMAL_DIGIT = /\p{Nd}/u;

/** The value of a decimal digit of any script, or -1. Unicode lays digits out in runs of ten from zero. */
export function decimalDigitValue(point: number): number {
  if (point < 128) return point >= 48 && point <= 57 ? point - 48 : -1;
  let zero = point + 1;
  while (DECIMAL_DIGIT.test(String.fromCodePoint(zero - 1))) zero--;
  return zero > point ? -1 : (point - zero) % 10;
}

function isAlignment(char: string | undefined): char is Alignment {
  return char === "<" || char === ">" || char === "=" || char === "^";
}

class SpecReader {
  at = 0;

  constructor(readonly chars: readonly string[]) {}

  /** Takes the next character if it is one of `choices`. */
  take(choices: string): string {
    return this.at < this.chars.length && choices.includes(this.chars[this.at]) ? this.chars[this.at++] : "";
  }

  number(): number {
    let value = -1;
    for (; this.at < this.chars.length; this.at++) {
      const digit = decimalDigitValue(this.chars[this.at].codePointAt(0)!);
      if (digit < 0) break;
      value = Math.max(value, 0) * 10 + digit;
      if (value > 2 ** 63) throw valueError("Too many decimal digits in format string");
    }
    return value;
  }

  grouping(): string {
    const separator = this.take(",_");
    if (separator && this.take(separator === "," ? "_" : ",")) throw valueError("Cannot specify both ',' and '_'.");
    return separator;
  }
}

/** `subject` is the value being formatted, for error messages. */
export function parseFormatSpec(
  text: string,
  subject: Value,
  defaultType: string,
  defaultAlign: Alignment,
): FormatSpec {
  const spec = new FormatSpec(defaultType, defaultAlign);
  const chars = Array.from(text);
  const reader = new SpecReader(chars);
  const hasFill = isAlignment(chars[1]);
  if (hasFill) spec.fill = chars[reader.at++];
  const align = reader.take("<>=^");
  if (isAlignment(align)) spec.align = align;
  spec.sign = reader.take("+- ");
  spec.dropsNegativeZero = reader.take("z") !== "";
  spec.alternate = reader.take("#") !== "";
  if (!hasFill && reader.take("0")) {
    spec.fill = "0";
    if (align === "" && defaultAlign === ">") spec.align = "=";
  }
  spec.width = reader.number();
  spec.grouping = reader.grouping();
  if (reader.take(".")) {
    spec.precision = reader.number();
    spec.fractionGrouping = reader.grouping();
    if (spec.precision < 0 && !spec.fractionGrouping) throw valueError("Format specifier missing precision");
  }
  if (chars.length - reader.at > 1) {
    throw valueError(`Invalid format specifier '${text}' for object of type '${typeName(subject)}'`);
  }
  if (reader.at < chars.length && chars[reader.at] !== "\0") spec.type = chars[reader.at];
  if (spec.grouping && !(spec.grouping === "_" ? "deEfFgG%boxX" : "deEfFgG%").includes(spec.type)) {
    throw valueError(`Cannot specify '${spec.grouping}' with '${showCode(spec.type)}'.`);
  }
  if (spec.fractionGrouping && spec.type === "n") {
    throw valueError(`Cannot specify '${spec.fractionGrouping}' with 'n'.`);
  }
  return spec;
}

/** Pads `text`, which is `length` code points long, to the spec's width. */
export function padToWidth(text: string, length: number, spec: FormatSpec): string {
  const missing = spec.width - length;
  if (missing <= 0) return text;
  checkTextSize(missing);
  const before = spec.align === "<" ? 0 : spec.align === "^" ? Math.floor(missing / 2) : missing;
  return spec.fill.repeat(before) + text + spec.fill.repeat(missing - before);
}
