/** Integers to and from text. */
import { decimalDigitValue } from "../format/spec.ts";
import { type PyException, valueError } from "../model/errors.ts";
import type { Int } from "../model/object.ts";
import { perInterpreter } from "../model/state.ts";
import { fromBigInt } from "../model/values.ts";
import { bitLength, intAbs, intNegate } from "./arithmetic.ts";

export const DEFAULT_DIGIT_LIMIT = 4300;
/** The lowest limit that may be set, other than 0 for none. */
export const LOWEST_DIGIT_LIMIT = 640;

/** `sys.get_int_max_str_digits()`. */
export const intDigitLimit = perInterpreter(() => ({ value: DEFAULT_DIGIT_LIMIT }));

function exceedsLimit(digits: number): boolean {
  if (digits <= LOWEST_DIGIT_LIMIT) return false;
  const limit = intDigitLimit().value;
  return limit > 0 && digits > limit;
}

function limitError(detail: string): PyException {
  return valueError(
    `Exceeds the limit (${intDigitLimit().value} digits) for integer string conversion${detail}; ` +
      "use sys.set_int_max_str_digits() to increase the limit",
  );
}

/** The sign and digits, with no prefix. */
export function intText(value: Int, radix = 10): string {
  if (radix !== 10) return value.toString(radix);
  if (typeof value === "number") return `${value}`;
  if (Math.abs(Number(value)) === Infinity && exceedsLimit(bitLength(value) * 0.3)) throw limitError("");
  const text = `${value}`;
  if (exceedsLimit(text.length - (value < 0n ? 1 : 0))) throw limitError("");
  return text;
}

/** As `bin`, `oct` and `hex` give it. */
export function prefixedIntText(value: Int, prefix: string, radix: number): string {
  return (value < 0 ? "-" : "") + prefix + intAbs(value).toString(radix);
}

const NON_ASCII = /[^ -~\t-\r]/gu;
const SPACE = /\p{White_Space}/u;

/** Turns the digits and spaces of every script into ASCII's, and any other unusual character into "?". */
export function asciiNumeral(text: string): string {
  return text.replace(NON_ASCII, (char) => {
    const digit = decimalDigitValue(char.codePointAt(0)!);
    return digit >= 0 ? `${digit}` : SPACE.test(char) ? " " : "?";
  });
}

const PREFIXES: Record<number, string | undefined> = { 2: "0b", 8: "0o", 16: "0x" };

function digitsValue(digits: string, radix: number): bigint {
  const prefix = radix === 10 ? "" : PREFIXES[radix];
  if (prefix !== undefined) return BigInt(prefix + digits);
  if (digits.length <= 10) return BigInt(parseInt(digits, radix));
  const half = digits.length >> 1;
  const high = digitsValue(digits.slice(0, -half), radix);
  return high * BigInt(radix) ** BigInt(half) + digitsValue(digits.slice(-half), radix);
}

/** The value of up to 15 decimal digits, perhaps after a minus; undefined for any other text. */
export function parseShortDecimal(text: string): number | undefined {
  const start = text.charCodeAt(0) === 45 ? 1 : 0;
  if (text.length === start || text.length > 15) return undefined;
  let value = 0;
  for (let i = start; i < text.length; i++) {
    const digit = text.charCodeAt(i) - 48;
    if (digit < 0 || digit > 9) return undefined;
    value = value * 10 + digit;
  }
  return start === 1 ? 0 - value : value;
}

function hasOnlyDigits(digits: string, radix: number): boolean {
  if (radix === 10) return digits !== "" && !/\D/.test(digits);
  for (let i = 0; i < digits.length; i++) {
    const code = digits.charCodeAt(i);
    const digit = code >= 97 ? code - 87 : code >= 48 && code <= 57 ? code - 48 : radix;
    if (digit >= radix) return false;
  }
  return digits.length > 0;
}

/** `int(text, base)` for what `asciiNumeral` gave; undefined if it is malformed. */
export function parseIntText(text: string, base: number): Int | undefined {
  let digits = text.trim().toLowerCase();
  const isNegative = digits[0] === "-";
  if (isNegative || digits[0] === "+") digits = digits.slice(1);
  const radix = base || ([2, 8, 16].find((known) => digits.startsWith(PREFIXES[known]!)) ?? 10);
  const prefix = PREFIXES[radix];
  if (prefix !== undefined && digits.startsWith(prefix)) digits = digits.slice(digits[2] === "_" ? 3 : 2);
  if (digits.includes("_")) {
    if (/^_|__|_$/.test(digits)) return undefined;
    digits = digits.replaceAll("_", "");
  }
  if (!hasOnlyDigits(digits, radix)) return undefined;
  if ((radix & (radix - 1)) !== 0 && exceedsLimit(digits.length)) {
    throw limitError(`: value has ${digits.length} digits`);
  }
  const size = digits.length <= 10 ? parseInt(digits, radix) : fromBigInt(digitsValue(digits, radix));
  if (base === 0 && radix === 10 && digits[0] === "0" && size !== 0) return undefined;
  return isNegative ? intNegate(size) : size;
}
