/** `str.format`, `format(text, spec)` and `text % arguments`. */
import { parseFormatSpec, unknownFormatCode } from "../format/spec.ts";
import { indexError, isError, keyError, valueError, valueErrorType } from "../model/errors.ts";
import type { Value } from "../model/object.ts";
import { fromJs, pointAt, type Str, strLength, strValue, substring, toJs } from "../model/text.ts";
import { getAttr } from "../protocol/attribute.ts";
import { formatObject, reprObject, strObject, toStr } from "../protocol/display.ts";
import { getItem } from "../protocol/items.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { type PercentDialect, percentFormat } from "../strings/percent.ts";
import { remembering } from "../strings/remembering.ts";
import { isPrintable } from "./character.ts";
import { concatenatePair, repeatStr } from "./concatenate.ts";
import { type Field, FieldNameReader, type Piece, PieceReader } from "./format-fields.ts";
import { asciiRepr } from "./repr.ts";

function convert(value: Value, conversion: number): Resumable {
  if (conversion === 0) return value;
  const name = conversion > 32 && conversion < 127 ? String.fromCharCode(conversion) : `\\x${conversion.toString(16)}`;
  if (name === "r") return reprObject(value);
  if (name === "s") return strObject(value);
  if (name === "a") return asciiRepr(value);
  throw valueError(`Unknown conversion specifier ${name}`);
}

function readPieces(template: Str, pieces: Piece[]): void {
  const reader = new PieceReader(template);
  for (let piece; (piece = reader.next()) !== undefined;) pieces.push(piece);
}

const parsedTemplates = remembering((template: Str) => {
  const pieces: Piece[] = [];
  try {
    readPieces(template, pieces);
    return { pieces, isMalformed: false };
  } catch (error) {
    if (!isError(error, valueErrorType)) throw error;
    return { pieces, isMalformed: true };
  }
});

const parsedSpecs = remembering((text: string) => parseFormatSpec(text, "", "s", "<"));

/** One call of `format`, or of `format_map` if `args` is null. */
class FieldFiller {
  private nextIndex = 0;
  private isNumberedByHand = false;

  constructor(
    private readonly args: readonly Value[] | null,
    private readonly mapping: Value | undefined,
  ) {}

  fill(template: Str, depthLeft: number): Resumable<Str> {
    if (depthLeft === 0) throw valueError("Max string recursion exceeded");
    const { pieces, isMalformed } = parsedTemplates(template);
    let result: Str = "";
    for (let i = 0; i < pieces.length; i++) {
      const piece = pieces[i];
      result = concatenatePair(result, piece.literal);
      if (piece.field !== null) result = concatenatePair(result, wait(this.render(piece.field, depthLeft)));
    }
    // A syntax error is raised only once the fields before it have been filled.
    if (isMalformed) readPieces(template, []);
    return result;
  }

  private render(field: Field, depthLeft: number): Resumable<Str> {
    const value = wait(convert(wait(this.resolve(field.name)), field.conversion));
    return strValue(
      wait(formatObject(value, field.hasNestedFields ? wait(this.fill(field.spec, depthLeft - 1)) : field.spec)),
    )!;
  }

  private resolve(name: Str): Resumable {
    if (name === "") return this.argument("");
    const reader = new FieldNameReader(name);
    let value = wait(this.argument(reader.first));
    for (let step; (step = reader.next()) !== undefined;) {
      value = step.isAttribute ? wait(getAttr(value, toJs(step.key as Str))) : wait(getItem(value, step.key));
    }
    return value;
  }

  private argument(name: Str | number): Resumable {
    if (typeof name === "number") {
      if (this.nextIndex > 0)
        throw valueError("cannot switch from automatic field numbering to manual field specification");
      this.isNumberedByHand = true;
      return this.positional(name);
    }
    if (name === "") {
      if (this.isNumberedByHand)
        throw valueError("cannot switch from manual field specification to automatic field numbering");
      return this.positional(this.nextIndex++);
    }
    if (this.mapping === undefined) throw keyError(name);
    return getItem(this.mapping, name);
  }

  private positional(index: number): Value {
    if (this.args === null) throw valueError("Format string contains positional fields");
    if (index >= this.args.length)
      throw indexError(`Replacement index ${index} out of range for positional args tuple`);
    return this.args[index];
  }
}

export function fillTemplate(template: Str, args: readonly Value[] | null, mapping: Value | undefined): Resumable<Str> {
  return new FieldFiller(args, mapping).fill(template, 2);
}

/** `subject` is the object that holds the text, for error messages. */
export function formatStr(text: Str, specText: string, subject: Value): Str {
  const spec = typeof subject === "string" ? parsedSpecs(specText) : parseFormatSpec(specText, subject, "s", "<");
  if (spec.type !== "s") throw unknownFormatCode(spec.type, subject);
  const refused =
    (spec.sign !== "" && (spec.sign === " " ? "Space" : "Sign")) ||
    (spec.dropsNegativeZero && "Negative zero coercion (z)") ||
    (spec.alternate && "Alternate form (#)") ||
    (spec.align === "=" && "'=' alignment");
  if (refused) throw valueError(`${refused} not allowed in string format specifier`);
  if (spec.precision >= 0 && spec.precision < strLength(text)) text = substring(text, 0, spec.precision);
  const missing = spec.width - strLength(text);
  if (missing <= 0) return text;
  const before = spec.align === "<" ? 0 : spec.align === "^" ? Math.floor(missing / 2) : missing;
  const fill = spec.fill === " " ? " " : fromJs(spec.fill);
  return concatenatePair(concatenatePair(repeatStr(fill, before), text), repeatStr(fill, missing - before));
}

const strDialect: PercentDialect = {
  name: "string",
  textConversions: "sra",
  characterLimit: 0x110000,
  characterRange: "0x110000",
  characterDescription: "an integer or a unicode character",
  isOwnKind: (value) => strValue(value) !== undefined,
  key: (text) => text,
  text: (value, conversion) =>
    conversion === "s" ? toStr(value) : conversion === "r" ? strValue(wait(reprObject(value))) : asciiRepr(value),
  character(value) {
    const text = strValue(value);
    if (text === undefined) return undefined;
    return strLength(text) === 1 ? pointAt(text, 0) : `a string of length ${strLength(text)}`;
  },
  describeUnit(point) {
    const code = `U+${point.toString(16).toUpperCase().padStart(4, "0")}`;
    return isPrintable(point) ? `'${String.fromCodePoint(point)}' (${code})` : code;
  },
};

/** `format % operand`. */
export function percentFormatStr(format: Str, operand: Value): Resumable<Str> {
  return percentFormat(strDialect, format, operand);
}
