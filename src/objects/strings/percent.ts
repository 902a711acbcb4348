/** `format % arguments`. bytes are formatted as Latin-1 text; a dialect says what differs between them and str. */
import { PyDict } from "../dict/dict.ts";
import { floatText } from "../float/text.ts";
import { intAbs } from "../int/arithmetic.ts";
import { intText } from "../int/text.ts";
import { isError, overflowError, type PyException, typeError, typeErrorType, valueError } from "../model/errors.ts";
import { type Int, intType, typeName, typeOf, type Value } from "../model/object.ts";
import { fromCodePoint, type Str, strLength, substring } from "../model/text.ts";
import { PyTuple } from "../model/values.ts";
import { call1 } from "../protocol/call.ts";
import { repr } from "../protocol/display.ts";
import { getItem } from "../protocol/items.ts";
import { lookup } from "../protocol/lookup.ts";
import { hasIndex, intValue, toFloat, toIndex } from "../protocol/number.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { concatenatePair, repeatStr } from "../str/concatenate.ts";
import { type Directive, Flag, parsePercentFormat, type PercentFormat, STARRED } from "./percent-directives.ts";

export interface PercentDialect {
  readonly name: "string" | "bytes";
  /** The conversions that `text` performs. */
  readonly textConversions: string;
  /** `%c` takes integers below this. */
  readonly characterLimit: number;
  readonly characterRange: string;
  /** What `%c` wants. */
  readonly characterDescription: string;
  /** Whether the operand is a string of this very kind, and so no mapping. */
  isOwnKind(value: Value): boolean;
  key(text: Str): Value;
  /** Undefined if `%b` cannot take the value. */
  text(value: Value, conversion: string): Resumable<Str | undefined>;
  /** For a string given to `%c`: its one unit, or else how to describe it. Undefined for other values. */
  character(value: Value): number | string | undefined;
  describeUnit(unit: number): string;
}

const LOWER_D = 0x64;
const LOWER_S = 0x73;

function malformed(directive: Directive, problem: string): PyException {
  return valueError(`${problem} at position ${directive.start}`);
}

class PercentFormatter {
  private flags = 0;
  private width = 0;
  private precision = -1;
  private used = 0;
  private key: Value | undefined = undefined;
  private readonly items: readonly Value[] | null;

  constructor(
    private readonly dialect: PercentDialect,
    private readonly operand: Value,
  ) {
    this.items = operand instanceof PyTuple ? operand.items : null;
  }

  run({ directives, tail }: PercentFormat): Resumable<Str> {
    let result: Str = "";
    for (let i = 0; i < directives.length; i++) {
      result = concatenatePair(concatenatePair(result, directives[i].literal), wait(this.fill(directives[i])));
    }
    if (this.used < this.given && this.key === undefined && !this.hasMapping()) {
      const counts = `required ${this.used}, got ${this.given}`;
      throw typeError(`not all arguments converted during ${this.dialect.name} formatting (${counts})`);
    }
    return concatenatePair(result, tail);
  }

  private get given(): number {
    return this.items === null ? 1 : this.items.length;
  }

  private hasMapping(): boolean {
    const { operand } = this;
    return (
      this.items === null && !this.dialect.isOwnKind(operand) && lookup(typeOf(operand), "__getitem__") !== undefined
    );
  }

  private aboutArgument(problem: string): Resumable<string> {
    const which = this.key !== undefined ? ` ${wait(repr(this.key))}` : this.items === null ? "" : ` ${this.used}`;
    return `format argument${which}: ${problem}`;
  }

  private unsuitable(conversion: string, wanted: string, found: string): Resumable<PyException> {
    return typeError(wait(this.aboutArgument(`%${conversion} requires ${wanted}, not ${found}`)));
  }

  private nextArgument(): Value {
    if (this.used >= this.given) throw typeError(`not enough arguments for format string (got ${this.given})`);
    this.used++;
    return this.items === null ? this.operand : this.items[this.used - 1];
  }

  private keyedArgument(key: Str): Resumable {
    const { operand } = this;
    if (!(operand instanceof PyDict) && !this.hasMapping())
      throw typeError(`format requires a mapping, not ${typeName(operand)}`);
    this.key = this.dialect.key(key);
    return getItem(operand, this.key);
  }

  /** What a `*` stands for. */
  private starred(name: string, limit: number): Resumable<number> {
    const argument = this.nextArgument();
    if (this.items === null) this.nextArgument();
    const count = intValue(argument);
    if (count === undefined) throw typeError(wait(this.aboutArgument(`* requires int, not ${typeName(argument)}`)));
    if (count >= limit || count < -limit) throw overflowError(wait(this.aboutArgument(`too big for ${name}`)));
    return Number(count);
  }

  private fill(directive: Directive): Resumable<Str> {
    const { key, fault, width, precision, conversion } = directive;
    const keyed = key === null ? undefined : wait(this.keyedArgument(key));
    if (fault !== null) throw malformed(directive, fault);
    if (key === null && this.key !== undefined)
      throw malformed(directive, "format requires a parenthesised mapping key");
    const signedWidth = width === STARRED ? wait(this.starred("width", 2 ** 63)) : width;
    this.flags = signedWidth < 0 ? directive.flags | Flag.Left : directive.flags;
    this.width = Math.abs(signedWidth);
    this.precision = precision === STARRED ? Math.max(0, wait(this.starred("precision", 2 ** 31))) : precision;
    const value = keyed === undefined ? this.nextArgument() : keyed;
    if (width === 0 && precision === -1 && directive.flags === 0) {
      if (typeof value === "number" && conversion === LOWER_D) return `${value}`;
      if (typeof value === "string" && conversion === LOWER_S && this.dialect.name === "string") return value;
    }
    return this.convert(value, directive);
  }

  private convert(value: Value, directive: Directive): Resumable<Str> {
    const conversion = directive.conversion < 0x80 ? String.fromCharCode(directive.conversion) : "?";
    switch (conversion) {
      case "d":
      case "i":
      case "u":
        return this.integer(value, conversion, 10);
      case "x":
      case "X":
        return this.integer(value, conversion, 16);
      case "o":
        return this.integer(value, conversion, 8);
      case "e":
      case "E":
      case "f":
      case "F":
      case "g":
      case "G":
        return this.real(value, conversion);
      case "c":
        return this.padded(fromCodePoint(wait(this.character(value))));
    }
    if (conversion !== "s" && !this.dialect.textConversions.includes(conversion))
      throw this.unknownConversion(directive);
    const text = wait(this.dialect.text(value, conversion));
    if (text === undefined) {
      throw wait(this.unsuitable("b", "a bytes-like object, or an object that implements __bytes__", typeName(value)));
    }
    return this.padded(
      this.precision >= 0 && this.precision < strLength(text) ? substring(text, 0, this.precision) : text,
    );
  }

  private unknownConversion(directive: Directive): PyException {
    const { conversion: unit, start, end } = directive;
    const char = String.fromCodePoint(unit);
    if (/[a-zA-Z]/.test(char)) return malformed(directive, `unsupported format %${char}`);
    const shown = char === "'" ? `"'"` : unit >= 0x20 && unit < 0x7f ? `'${char}'` : this.dialect.describeUnit(unit);
    return valueError(`stray % at position ${start} or unexpected format character ${shown} at position ${end}`);
  }

  private padded(text: Str): Str {
    const missing = this.width - strLength(text);
    if (missing <= 0) return text;
    const spaces = repeatStr(" ", missing);
    return this.flags & Flag.Left ? concatenatePair(text, spaces) : concatenatePair(spaces, text);
  }

  private number(isNegative: boolean, prefix: string, digits: string): Str {
    const { flags } = this;
    const lead = (isNegative ? "-" : flags & Flag.Sign ? "+" : flags & Flag.Blank ? " " : "") + prefix;
    if ((flags & (Flag.Zero | Flag.Left)) === Flag.Zero) return lead + digits.padStart(this.width - lead.length, "0");
    return this.padded(lead + digits);
  }

  private wholeNumber(value: Value, conversion: string, takesReals: boolean): Resumable<Int> {
    try {
      if (takesReals && lookup(typeOf(value), "__int__") !== undefined)
        return wait(toIndex(wait(call1(intType, value))));
      if (hasIndex(value)) return wait(toIndex(value));
    } catch (error) {
      if (!isError(error, typeErrorType)) throw error;
    }
    throw wait(this.unsuitable(conversion, takesReals ? "a real number" : "an integer", typeName(value)));
  }

  private integer(value: Value, conversion: string, radix: number): Resumable<Str> {
    const whole = intValue(value) ?? wait(this.wholeNumber(value, conversion, radix === 10));
    if (this.precision > 0x7ffffffc) throw overflowError("precision too large");
    let digits = intText(intAbs(whole), radix);
    if (this.precision > digits.length) digits = digits.padStart(this.precision, "0");
    const prefix = this.flags & Flag.Alternate && radix !== 10 ? `0${conversion}` : "";
    return this.number(whole < 0, prefix, conversion === "X" ? digits.toUpperCase() : digits);
  }

  private real(value: Value, conversion: string): Resumable<Str> {
    let x: number;
    try {
      x = wait(toFloat(value));
    } catch (error) {
      throw isError(error, typeErrorType) ? wait(this.unsuitable(conversion, "a real number", typeName(value))) : error;
    }
    const text = floatText(x, conversion, this.precision < 0 ? 6 : this.precision, (this.flags & Flag.Alternate) !== 0);
    return text[0] === "-" ? this.number(true, "", text.slice(1)) : this.number(false, "", text);
  }

  private character(value: Value): Resumable<number> {
    const { dialect } = this;
    const unit = dialect.character(value);
    if (typeof unit === "number") return unit;
    if (unit !== undefined || !hasIndex(value))
      throw wait(this.unsuitable("c", dialect.characterDescription, unit ?? typeName(value)));
    const point = wait(toIndex(value));
    if (point >= 0 && point < dialect.characterLimit) return Number(point);
    throw overflowError(wait(this.aboutArgument(`%c argument not in range(${dialect.characterRange})`)));
  }
}

export function percentFormat(dialect: PercentDialect, format: Str, operand: Value): Resumable<Str> {
  return new PercentFormatter(dialect, operand).run(parsePercentFormat(format));
}
