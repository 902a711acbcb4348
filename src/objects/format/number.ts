/** `format()` for int, float and complex. */
import { floatText } from "../float/text.ts";
import { intAbs } from "../int/arithmetic.ts";
import { intText } from "../int/text.ts";
import { overflowError, valueError } from "../model/errors.ts";
import type { Int, Value } from "../model/object.ts";
import type { PyComplex } from "../model/values.ts";
import { intToFloat } from "../protocol/number.ts";
import { type FormatSpec, padToWidth, parseFormatSpec, unknownFormatCode } from "./spec.ts";

/** Programs use a few specs many times over. These are shared, so nothing may change them. */
const parsedSpecs = new Map<string, FormatSpec>();

function numberSpec(text: string, subject: Value): FormatSpec {
  let spec = parsedSpecs.get(text);
  if (spec === undefined) {
    if (parsedSpecs.size >= 256) parsedSpecs.clear();
    parsedSpecs.set(text, (spec = parseFormatSpec(text, subject, "", ">")));
  }
  return spec;
}

/** Separates groups of digits from the right, after adding zeros until the result is `width` long. */
export function groupDigits(digits: string, separator: string, size: number, width: number): string {
  const padded = digits.padStart(width - Math.floor((width - 1) / (size + 1)), "0");
  let grouped = padded.slice(0, ((padded.length - 1) % size) + 1);
  for (let at = grouped.length; at < padded.length; at += size) grouped += separator + padded.slice(at, at + size);
  return grouped;
}

function signText(isNegative: boolean, option: string): string {
  return isNegative ? "-" : option === "-" ? "" : option;
}

/** `lead` is the sign and prefix, `digits` the whole part, and `rest` whatever follows it. */
function layOut(lead: string, digits: string, rest: string, spec: FormatSpec, groupSize: number): string {
  if (spec.grouping !== "" && digits !== "") {
    const width = spec.fill === "0" && spec.align === "=" ? spec.width - lead.length - rest.length : 0;
    digits = groupDigits(digits, spec.grouping, groupSize, width);
  }
  const length = lead.length + digits.length + rest.length;
  if (spec.align === "=") return lead + padToWidth(digits + rest, length, spec);
  return padToWidth(lead + digits + rest, length, spec);
}

/** Lays out what `floatText` gave, or any text of that form. */
export function layOutReal(text: string, spec: FormatSpec): string {
  const hasMinus = text[0] === "-";
  const unsigned = hasMinus ? text.slice(1) : text;
  const lead = signText(hasMinus && !(spec.dropsNegativeZero && /^[0.]+(?:[eE%]|$)/.test(unsigned)), spec.sign);
  const separator = spec.fractionGrouping;
  if (spec.grouping === "" && separator === "") return layOut(lead, "", unsigned, spec, 3);
  const [, digits, fraction = "", rest] = /^(\d*)(\.\d*)?(.*)$/.exec(unsigned)!;
  return layOut(lead, digits, fraction.replace(/\d{3}(?=\d)/g, `$&${separator}`) + rest, spec, 3);
}

function realText(x: number, spec: FormatSpec, addsZero: boolean): string {
  const { type, precision, alternate } = spec;
  if (precision > 0x7fffffff) throw valueError("precision too big");
  if (type === "") return floatText(x, precision < 0 ? "r" : "g", precision, alternate, addsZero);
  const places = precision < 0 ? 6 : precision;
  if (type === "%") return `${floatText(x * 100, "f", places, alternate)}%`;
  return floatText(x, type === "n" ? "g" : type, places, alternate);
}

/** `subject` is the object that holds the value, for error messages. */
export function formatFloat(x: number, specText: string, subject: Value): string {
  const spec = numberSpec(specText, subject);
  if (!"eEfFgGn%".includes(spec.type)) throw unknownFormatCode(spec.type, subject);
  return layOutReal(realText(x, spec, true), spec);
}

function formatCharacter(value: Int, spec: FormatSpec): string {
  if (spec.sign !== "") throw valueError("Sign not allowed with integer format specifier 'c'");
  if (spec.alternate) throw valueError("Alternate form (#) not allowed with integer format specifier 'c'");
  if (value >= 2 ** 63 || value < -(2 ** 63)) throw overflowError("Python int too large to convert to C long");
  if (value < 0 || value > 0x10ffff) throw overflowError("%c arg not in range(0x110000)");
  return padToWidth(String.fromCodePoint(Number(value)), 1, spec);
}

export function formatInt(value: Int, specText: string, subject: Value): string {
  const spec = numberSpec(specText, subject);
  const { type } = spec;
  if (!"dxXbonc".includes(type)) {
    if (!"eEfFgG%".includes(type)) throw unknownFormatCode(type, subject);
    return layOutReal(realText(intToFloat(value), spec, false), spec);
  }
  if (spec.precision >= 0) throw valueError("Precision not allowed in integer format specifier");
  if (spec.dropsNegativeZero) throw valueError("Negative zero coercion (z) not allowed in integer format specifier");
  if (type === "c") return formatCharacter(value, spec);
  const radix = type === "x" || type === "X" ? 16 : type === "b" ? 2 : type === "o" ? 8 : 10;
  const digits = intText(intAbs(value), radix);
  const lead = signText(value < 0, spec.sign) + (spec.alternate && radix !== 10 ? `0${type}` : "");
  return layOut(lead, type === "X" ? digits.toUpperCase() : digits, "", spec, radix === 10 ? 3 : 4);
}

export function complexRepr(z: PyComplex): string {
  const imag = floatText(z.imag, "r", 0);
  if (Object.is(z.real, 0)) return `${imag}j`;
  return `(${floatText(z.real, "r", 0)}${imag[0] === "-" ? "" : "+"}${imag}j)`;
}

export function formatComplex(z: PyComplex, specText: string): string {
  const spec = numberSpec(specText, z);
  if (!"eEfFgGn".includes(spec.type)) throw unknownFormatCode(spec.type, z);
  if (spec.fill === "0") throw valueError("Zero padding is not allowed in complex format specifier");
  if (spec.align === "=") throw valueError("'=' alignment flag is not allowed in complex format specifier");
  const part = (x: number, sign: string): string => layOutReal(realText(x, spec, false), { ...spec, width: -1, sign });
  const hasReal = spec.type !== "" || !Object.is(z.real, 0);
  const parts = hasReal ? `${part(z.real, spec.sign)}${part(z.imag, "+")}j` : `${part(z.imag, spec.sign)}j`;
  const text = hasReal && spec.type === "" ? `(${parts})` : parts;
  return padToWidth(text, text.length, spec);
}
