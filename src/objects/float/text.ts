/**
 * Floats as decimal text. The engine's `toFixed` and `toExponential` are exact, but stop at 100 digits and round
 * ties away from zero, so long results and possible ties are worked out on bigints.
 */
import { memoryError } from "../model/errors.ts";
import { decompose } from "./bits.ts";

/** No double has a non-zero decimal digit further from the point than this. */
const LAST_PLACE = 1074;

/** `x * 10**places` rounded half to even, for a finite `x >= 0`. */
function scaleExactly(x: number, places: number): bigint {
  const [significand, exponent] = decompose(x);
  const numerator = (BigInt(significand) << BigInt(Math.max(exponent, 0))) * 10n ** BigInt(Math.max(places, 0));
  const denominator = (10n ** BigInt(Math.max(-places, 0))) << BigInt(Math.max(-exponent, 0));
  const quotient = numerator / denominator;
  const twice = (numerator % denominator) * 2n;
  return twice > denominator || (twice === denominator && quotient & 1n) ? quotient + 1n : quotient;
}

/** Whether the last decimal digit of `x`, which is always a 5, comes just after `places` places. */
function isTie(x: number, places: number): boolean {
  return (x * 2 ** places) % 1 === 0.5;
}

/** A finite `x >= 0` with exactly `places` digits after the point. */
function fixed(x: number, places: number): string {
  if (x < 1e21 && places <= 100 && !isTie(x, places)) return x.toFixed(places);
  const exact = Math.min(places, LAST_PLACE);
  const digits = `${scaleExactly(x, exact)}`.padStart(exact + 1, "0");
  return places === 0 ? digits : `${digits.slice(0, -exact)}.${digits.slice(-exact)}${"0".repeat(places - exact)}`;
}

/** `d.ddd * 10**exponent`, with the point left out of `digits`. */
interface Scientific {
  digits: string;
  exponent: number;
}

function splitScientific(text: string): Scientific {
  const e = text.indexOf("e");
  return { digits: text[0] + text.slice(2, e), exponent: Number(text.slice(e + 1)) };
}

/** A finite `x >= 0` to `count` significant digits. */
function significant(x: number, count: number): Scientific {
  if (count <= 100) {
    const longer = x.toExponential(count);
    if (longer[count + 1] !== "5") return splitScientific(x.toExponential(count - 1));
  }
  const { exponent } = splitScientific(x.toExponential(40));
  const digits = `${scaleExactly(x, Math.min(count - 1 - exponent, LAST_PLACE))}`;
  if (digits.length > count) return { digits: digits.slice(0, count), exponent: exponent + 1 };
  return { digits: digits.padEnd(count, "0"), exponent };
}

function exponential({ digits, exponent }: Scientific, keepsPoint: boolean): string {
  const mantissa = digits.length > 1 || keepsPoint ? `${digits[0]}.${digits.slice(1)}` : digits;
  return `${mantissa}e${exponent < 0 ? "-" : "+"}${`${Math.abs(exponent)}`.padStart(2, "0")}`;
}

function general(number: Scientific, limit: number, keepsPoint: boolean, addsZero: boolean): string {
  const { digits, exponent } = number;
  if (exponent < -4 || exponent >= limit) return exponential(number, keepsPoint);
  if (exponent < 0) return `0.${"0".repeat(-exponent - 1)}${digits}`;
  if (digits.length > exponent + 1) return `${digits.slice(0, exponent + 1)}.${digits.slice(exponent + 1)}`;
  return digits.padEnd(exponent + 1, "0") + (addsZero ? ".0" : keepsPoint ? "." : "");
}

function finiteText(x: number, type: string, precision: number, alternate: boolean, addsZero: boolean): string {
  if (type === "f") return fixed(x, precision) + (alternate && precision === 0 ? "." : "");
  if (type === "e") return exponential(significant(x, precision + 1), alternate);
  if (type === "r") return general(splitScientific(x.toExponential()), 16, alternate, addsZero);
  const count = Math.max(precision, 1);
  const number = significant(x, alternate ? count : Math.min(count, LAST_PLACE));
  if (!alternate) number.digits = number.digits.replace(/\B0+$/, "");
  return general(number, addsZero ? count - 1 : count, alternate, addsZero);
}

/**
 * As C's `%e`, `%f`, `%g` and their capitals give it, or for type "r" with the fewest digits that read back.
 * `alternate` is the `#` flag; `addsZero` ends a whole number with ".0".
 */
export function floatText(x: number, type: string, precision: number, alternate = false, addsZero = false): string {
  if (type < "a") return floatText(x, type.toLowerCase(), precision, alternate, addsZero).toUpperCase();
  if (Number.isNaN(x)) return "nan";
  const sign = x < 0 || Object.is(x, -0) ? "-" : "";
  if (!Number.isFinite(x)) return `${sign}inf`;
  if (precision > 2 ** 29 && (type !== "g" || alternate)) throw memoryError();
  return sign + finiteText(Math.abs(x), type, precision, alternate, addsZero);
}

export function floatRepr(x: number): string {
  const size = Math.abs(x);
  if (size >= 1e-4 && size < 1e16) return Number.isInteger(x) ? `${x}.0` : `${x}`;
  return floatText(x, "r", 0, false, true);
}

/** `x` rounded to `places` decimal places, which may be negative. Overflows to an infinity. */
export function roundToPlaces(x: number, places: number): number {
  if (!Number.isFinite(x) || x === 0 || places > 323) return x;
  if (places < -308) return 0 * x;
  const size = Math.abs(x);
  if (places >= 0 && places <= 15) {
    // Away from a tie, the error of one product cannot change the whole number nearest to it.
    const scale = 10 ** places;
    const scaled = size * scale;
    if (scaled < 1e12 && Math.abs((scaled % 1) - 0.5) > 1e-3) return (Math.sign(x) * Math.round(scaled)) / scale;
  }
  return Math.sign(x) * Number(places >= 0 ? fixed(size, places) : `${scaleExactly(size, places)}e${-places}`);
}
