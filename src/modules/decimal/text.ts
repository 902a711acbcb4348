/** Decimals to and from text, `format` included. */
import { valueError } from "../../objects/model/errors.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { type Context, rescale, roundToDigits } from "./context.ts";
import { Decimal, infinity, Kind, LIMIT } from "./decimal.ts";

const NUMERAL = /^([+-]?)(?:(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?|(inf(?:inity)?)|(s?)nan(\d*))$/i;

/** The exact value of ASCII text, with an exponent far past the limits cut short; undefined if it is malformed. */
export function parseDecimal(text: string): Decimal | undefined {
  const match = NUMERAL.exec(text);
  if (match === null) return undefined;
  const [, sign, whole, fraction = "", power = "0", endless, signaling, payload] = match;
  if (endless !== undefined) return infinity(sign === "-");
  if (payload !== undefined)
    return new Decimal(sign === "-", BigInt(payload), 0, signaling ? Kind.SignalingNaN : Kind.QuietNaN);
  const exponent = Math.max(-4 * LIMIT, Math.min(Number(power), 4 * LIMIT)) - fraction.length + 0;
  return new Decimal(sign === "-", BigInt(whole + fraction), exponent);
}

function specialText({ kind, coefficient }: Decimal): string {
  return kind === Kind.Infinite ? "Infinity" : `${kind === Kind.QuietNaN ? "" : "s"}NaN${coefficient || ""}`;
}

/** The digits before and after a point that comes after `point` of them. */
function splitDigits(x: Decimal, point: number): [whole: string, fraction: string] {
  const digits = `${x.digits < 16 ? Number(x.coefficient) : x.coefficient}`;
  return point <= 0
    ? ["0", "0".repeat(-point) + digits]
    : [digits.slice(0, point).padEnd(point, "0"), digits.slice(point)];
}

const isPlain = (x: Decimal): boolean => x.exponent <= 0 && x.adjusted >= -6;
const exponentText = (exponent: number, letter: string): string => `${letter}${exponent < 0 ? "" : "+"}${exponent}`;
const modulo3 = (n: number): number => ((n % 3) + 3) % 3;

/** In engineering notation, an exponent is a multiple of three. */
export function decimalText(x: Decimal, capitals: number, isEngineering = false): string {
  const sign = x.isNegative ? "-" : "";
  if (!x.isFinite) return sign + specialText(x);
  let point = isPlain(x) ? x.adjusted + 1 : 1;
  if (isEngineering && !isPlain(x)) point += x.isZero ? -modulo3(-x.adjusted) : modulo3(x.adjusted);
  const [whole, fraction] = splitDigits(x, point);
  const exponent = x.adjusted + 1 - point;
  return (
    sign + whole + (fraction && `.${fraction}`) + (exponent === 0 ? "" : exponentText(exponent, capitals ? "E" : "e"))
  );
}

/** As `locale.localeconv` describes it: the last group size repeats if a 0 follows it, and 127 ends the groups. */
export interface Punctuation {
  point: string;
  separator: string;
  groups: readonly number[];
}

const SPEC = /^(?:([^])?([<>=^]))?([-+ ])?(z)?(#)?(0)?(\d+)?([,_])?(?:\.(?=[\d,_])(\d+)?([,_])?)?([eEfFgGnN%])?$/u;
const LONGEST_TEXT = 2 ** 29;

/** Adds zeros in front until the result is `width` long. */
function grouped(digits: string, { separator, groups }: Punctuation, width: number): string {
  const parts: string[] = [];
  let size = Infinity;
  for (let end = digits.length, i = 0; end > 0 || width > 0 || parts.length === 0; i++) {
    if (i < groups.length && groups[i] !== 0) size = groups[i] === 127 ? Infinity : groups[i];
    if (i > 0) width -= [...separator].length;
    const length = Math.min(size, Math.max(end, width, 1));
    parts.push(digits.slice(Math.max(end - length, 0), Math.max(end, 0)).padStart(length, "0"));
    end -= length;
    width -= length;
  }
  return parts.reverse().join(separator);
}

/** The number as it will be shown, and how many of its digits come before the point. */
function roundForType(
  x: Decimal,
  type: string,
  precision: number | undefined,
  { rounding }: Context,
): [Decimal, number] {
  if (type === "%") x = new Decimal(x.isNegative, x.coefficient, x.exponent + 2);
  if (type === "f" || type === "%") {
    if (precision !== undefined) x = rescale(x, -precision, rounding);
    else if (x.isZero && x.exponent > 0) x = rescale(x, 0, rounding);
    return [x, x.adjusted + 1];
  }
  if (type !== "e") {
    if (precision !== undefined) x = roundToDigits(x, Math.max(precision, 1), rounding);
    return [x, isPlain(x) ? x.adjusted + 1 : 1];
  }
  if (precision === undefined) return [x, 1];
  if (x.isZero) return [x, 1 - precision];
  x = roundToDigits(x, precision + 1, rounding);
  return [rescale(x, x.adjusted - precision, rounding), 1];
}

/** `punctuate` may replace the punctuation that the spec implies; it is told whether the type is `n`. */
export function formatDecimal(
  value: Decimal,
  spec: string,
  context: Context,
  punctuate: (implied: Punctuation, isLocal: boolean) => Resumable<Punctuation>,
): Resumable<string> {
  const match = SPEC.exec(spec);
  if (match === null) throw valueError("invalid format string");
  const [
    ,
    fill = " ",
    align,
    signOption = "-",
    dropsNegativeZero,
    alternate,
    zeros,
    widthText = "0",
    separator = "",
    places,
    fractionSeparator = "",
    letter = context.capitals ? "G" : "g",
  ] = match;
  const type = letter.toLowerCase();
  const [width, precision] = [Number(widthText), places === undefined ? undefined : Number(places)];
  if (
    (zeros && align) ||
    (type === "n" && separator + fractionSeparator !== "") ||
    width > LIMIT ||
    (precision ?? 0) > LIMIT
  ) {
    throw valueError("invalid format string");
  }
  const punctuation = wait(punctuate({ point: ".", separator, groups: separator ? [3, 0] : [] }, type === "n"));
  const [x, point] = value.isFinite ? roundForType(value, type, precision, context) : [value, 0];
  if (Math.max(Math.abs(point), width) > LONGEST_TEXT)
    throw valueError("format specification exceeds internal limits of _decimal");
  const sign = x.isNegative && !(dropsNegativeZero && x.isZero) ? "-" : signOption.replace("-", "");
  let body = type === "%" ? "%" : "";
  if (x.isFinite) {
    const [whole, fraction] = splitDigits(x, point);
    const exponent = x.adjusted + 1 - point;
    if (exponent !== 0 || type === "e") body = exponentText(exponent, letter === type ? "e" : "E");
    if (fraction || alternate)
      body = punctuation.point + fraction.replace(/\d{3}(?=\d)/g, `$&${fractionSeparator}`) + body;
    body = grouped(whole, punctuation, zeros ? width - sign.length - [...body].length : 0) + body;
  } else {
    body = specialText(x) + body;
  }
  const missing = Math.max(width - sign.length - [...body].length, 0);
  if (align === "=") return sign + fill.repeat(missing) + body;
  const before = align === "<" ? 0 : align === "^" ? Math.floor(missing / 2) : missing;
  return fill.repeat(before) + sign + body + fill.repeat(missing - before);
}
