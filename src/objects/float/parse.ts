/** Floats from decimal text, and to and from hexadecimal text. */
import { divideToFloat } from "../int/arithmetic.ts";
import { overflowError, valueError } from "../model/errors.ts";
import { copySign, decompose, isNegative } from "./bits.ts";
import { floatRepr } from "./text.ts";

/** A float without its sign, for use in a pattern that ignores case. */
export const UNSIGNED_FLOAT = String.raw`(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?|inf(?:inity)?|nan)`;
const FLOAT = /* @__PURE__ */ new RegExp(`^[+-]?${UNSIGNED_FLOAT}$`, "i");
const SPECIAL = /^[+-]?(?:inf(?:inity)?|nan)$/i;
const HEXADECIMAL = /^([+-]?)(?:0x)?([\da-f]*)(?:\.([\da-f]*))?(?:p([+-]?\d+))?$/i;

/** The value of a sign and text that matches `UNSIGNED_FLOAT`. */
export function numeralValue(text: string): number {
  const value = Number(text);
  if (!Number.isNaN(value)) return value;
  return copySign(/nan/i.test(text) ? NaN : Infinity, text[0] === "-" ? -1 : 1);
}

/** Undefined if an underscore is anywhere but between two digits. */
export function withoutUnderscores(text: string): string | undefined {
  if (!text.includes("_")) return text;
  return /(?<!\d)_|_(?!\d)/.test(text) ? undefined : text.replaceAll("_", "");
}

/** `float(text)` for ASCII text; undefined if it is malformed. */
export function parseFloatText(text: string): number | undefined {
  const bare = withoutUnderscores(text.trim());
  return bare !== undefined && FLOAT.test(bare) ? numeralValue(bare) : undefined;
}

export function parseHexFloat(source: string): number {
  const text = /[^ -~\t-\r]/.test(source) ? "" : source.trim();
  if (SPECIAL.test(text)) return numeralValue(text);
  const [, sign = "", whole = "", fraction = "", power = "0"] = HEXADECIMAL.exec(text) ?? [];
  if (whole + fraction === "") throw valueError("invalid hexadecimal floating-point string");
  const significand = BigInt(`0x${whole}${fraction}`);
  const reach = 4 * (whole.length + fraction.length) + 1100;
  const exponent = BigInt(Math.max(-reach, Math.min(Number(power) - 4 * fraction.length, reach)));
  let size = 0;
  if (significand !== 0n) {
    size = exponent < 0n ? divideToFloat(significand, 1n << -exponent) : Number(significand << exponent);
  }
  if (size === Infinity) throw overflowError("hexadecimal value too large to represent as a float");
  return sign === "-" ? -size : size;
}

export function hexFloatText(x: number): string {
  if (!Number.isFinite(x)) return floatRepr(x);
  const sign = isNegative(x) ? "-" : "";
  if (x === 0) return `${sign}0x0.0p+0`;
  const [significand, exponent] = decompose(Math.abs(x));
  const digits = significand.toString(16).padStart(14, "0");
  return `${sign}0x${digits[0]}.${digits.slice(1)}p${exponent < -52 ? "" : "+"}${exponent + 52}`;
}
