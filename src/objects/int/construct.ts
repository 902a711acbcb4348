/** `int(x)` and `int(text, base)`. */
import { bytesOf, isBuffer } from "../buffer/buffer.ts";
import { latin1Text } from "../bytes/builder.ts";
import { PyByteArray } from "../bytes/bytearray.ts";
import { typeError, valueError } from "../model/errors.ts";
import { type Int, typeName, type Value } from "../model/object.ts";
import { textValue } from "../model/text.ts";
import { floatType, PyBytes, PyFloat } from "../model/values.ts";
import { trySpecial } from "../protocol/call.ts";
import { repr } from "../protocol/display.ts";
import { hasIndex, intValue, toIndex, warnOfSubclass } from "../protocol/number.ts";
import { floatToInt } from "./arithmetic.ts";
import { asciiNumeral, parseIntText, parseShortDecimal } from "./text.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

/** The text of a str or a bytes-like object, ready for a number parser; undefined for any other object. */
export function numeralOf(source: Value): Resumable<string | undefined> {
  const text = textValue(source);
  if (text !== undefined) return asciiNumeral(text);
  return isBuffer(source) ? latin1Text(wait(bytesOf(source))!).replace(/[^ -~\t-\r]/g, "?") : undefined;
}

function parse(source: Value, base: number): Resumable<Int> {
  const short = base === 10 && typeof source === "string" ? parseShortDecimal(source) : undefined;
  const value = short ?? parseIntText(wait(numeralOf(source))!, base);
  if (value !== undefined) return value;
  const shown = wait(
    repr(textValue(source) === undefined ? new PyBytes(wait(bytesOf(source))!.slice(0, 200)) : source),
  );
  throw valueError(`invalid literal for int() with base ${base}: ${[...shown.slice(0, 400)].slice(0, 200).join("")}`);
}

/** Python's `int(value)`. */
export function toInt(value: Value): Resumable<Int> {
  if (typeof value === "number" || typeof value === "bigint") return value;
  if (typeof value === "string") return parse(value, 10);
  if (value instanceof PyFloat && value.shape.type === floatType) return floatToInt(value.value);
  const result = wait(trySpecial(value, "__int__"));
  if (result !== undefined) {
    const int = intValue(result);
    if (int === undefined) throw typeError(`${typeName(value)}.__int__() must return an int, not ${typeName(result)}`);
    if (int !== result) wait(warnOfSubclass(value, "__int__", "int", result));
    return int;
  }
  if (hasIndex(value)) return toIndex(value);
  if (textValue(value) !== undefined || isBuffer(value)) return parse(value, 10);
  throw typeError(`int() argument must be a string, a bytes-like object or a real number, not '${typeName(value)}'`);
}

/** Python's `int(value, base)`. */
export function toIntInBase(value: Value | undefined, base: Value): Resumable<Int> {
  if (value === undefined) throw typeError("int() missing string argument");
  const radix = Number(wait(toIndex(base)));
  if (radix !== 0 && (radix < 2 || radix > 36)) throw valueError("int() base must be >= 2 and <= 36, or 0");
  if (textValue(value) !== undefined || value instanceof PyBytes || value instanceof PyByteArray) {
    return parse(value, radix);
  }
  throw typeError("int() can't convert non-string with explicit base");
}
