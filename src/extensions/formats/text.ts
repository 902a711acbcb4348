/** `PyUnicode_FromFormat` and `PyBytes_FromFormat`. */
import { latin1Bytes, latin1Text } from "../../objects/bytes/builder.ts";
import { decodeUtf8, decodeUtf8Chunk } from "../../objects/codecs/utf8.ts";
import { overflowError, systemError, typeError, valueError } from "../../objects/model/errors.ts";
import { PyType, typeOf } from "../../objects/model/object.ts";
import { fromCodePoint, fromJs, type Str, strLength, substring } from "../../objects/model/text.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { reprObject, toStr } from "../../objects/protocol/plain.ts";
import { concatenate } from "../../objects/str/concatenate.ts";
import { asciiRepr } from "../../objects/str/repr.ts";
import { fullyQualifiedName } from "../../objects/type/names.ts";
import type { Variadic } from "../declare.ts";
import { valueAt } from "../links.ts";
import { bytesAt, readInt, readInteger, stringAt } from "../memory.ts";
import type { Address } from "../native.ts";
import { readWideStr, requireStr } from "../strings.ts";

const DIRECTIVE = /%([-0#]*)(\*|\d*)(?:\.(\*|\d*))?(ll|[lztj])?(.?)|[^%]+/gs;
const RADIX: Record<string, number | undefined> = { d: 10, i: 10, u: 10, o: 8, x: 16, X: 16 };

function integerText(conversion: string, isLong: boolean, args: Variadic): string {
  const isSigned = conversion === "d" || conversion === "i";
  const number = isLong ? (isSigned ? args.long() : args.unsignedLong()) : isSigned ? args.int() : args.int() >>> 0;
  const text = number.toString(RADIX[conversion]);
  return conversion === "X" ? text.toUpperCase() : text;
}

/** A string with a precision need not end in a zero. */
function limitedString(address: Address, precision: number): Uint8Array {
  if (precision < 0) return stringAt(address);
  let length = 0;
  while (length < precision && readInteger(address + length, 1, false) !== 0) length++;
  return bytesAt(address, length);
}

function cString(address: Address, isWide: boolean, precision: number): Str {
  if (isWide) {
    let length = 0;
    while (length !== precision && readInt(address + 4 * length) !== 0) length++;
    return readWideStr(address, length);
  }
  const data = limitedString(address, precision);
  return data.length === precision
    ? barrier(() => decodeUtf8Chunk(data, "replace", false)).text
    : barrier(() => decodeUtf8(data, "replace"));
}

function nameOfType(type: unknown, hasColon: boolean): Str {
  if (!(type instanceof PyType)) throw typeError("%N argument must be a type");
  const name = fullyQualifiedName(type);
  const isQualified = name !== type.qualname;
  return fromJs(hasColon && isQualified ? `${name.slice(0, -type.qualname.length - 1)}:${type.qualname}` : name);
}

function objectText(conversion: string, address: Address, hasColon: boolean): Str {
  if (address === 0) return "<NULL>";
  const value = valueAt(address);
  if (conversion === "T" || conversion === "N") return nameOfType(conversion === "T" ? typeOf(value) : value, hasColon);
  if (conversion === "A") return barrier(() => asciiRepr(value));
  return conversion === "S" ? toStr(value) : requireStr(conversion === "R" ? reprObject(value) : value);
}

function converted(
  conversion: string,
  flags: string,
  size: string,
  precision: number,
  args: Variadic,
): Str | undefined {
  if (conversion === "p") return `0x${args.unsignedLong().toString(16)}`;
  if (conversion === "s") return cString(args.word(), size === "l", precision);
  if (conversion === "c") {
    const point = args.int();
    if (point < 0 || point > 0x10ffff) throw overflowError("character argument not in range(0x110000)");
    return fromCodePoint(point);
  }
  if (conversion === "" || !"UVSRATN".includes(conversion)) return undefined;
  const object = args.word();
  const fallback = conversion === "V" ? args.word() : 0;
  if (conversion === "V" && object === 0) return cString(fallback, size === "l", precision);
  const text = objectText(conversion, object, flags.includes("#"));
  return precision < 0 ? text : substring(text, 0, Math.min(precision, strLength(text)));
}

export function formatStr(address: Address, args: Variadic): Str {
  const format = latin1Text(stringAt(address));
  const stray = /[\x80-\xff]/.exec(format)?.[0].charCodeAt(0).toString(16);
  if (stray)
    throw valueError(
      `PyUnicode_FromFormatV() expects an ASCII-encoded format string, got a non-ASCII byte: 0x${stray}`,
    );
  const parts: Str[] = [];
  for (const match of format.matchAll(DIRECTIVE)) {
    const [whole, flags, widthText, precisionText, size = "", conversion] = match;
    if (flags === undefined || whole === "%%") {
      parts.push(flags === undefined ? whole : "%");
      continue;
    }
    const width = widthText === "*" ? args.int() : Number(widthText);
    const precision = precisionText === "*" ? args.int() : precisionText ? Number(precisionText) : -1;
    const isLeft = flags.includes("-") || width < 0;
    let text: Str | undefined;
    if (RADIX[conversion] !== undefined) {
      const [, sign, digits] = /(-?)(.*)/.exec(integerText(conversion, size !== "", args))!;
      text = sign + digits.padStart(Math.max(precision, flags.includes("0") && !isLeft ? width - sign.length : 0), "0");
    } else text = converted(conversion, flags, size, precision, args);
    const isBare = conversion === "c" || conversion === "p";
    if (text === undefined || (isBare && whole.length > 2))
      throw systemError(`invalid format string: ${format.slice(match.index)}`);
    const padding = " ".repeat(Math.max(0, Math.abs(width) - strLength(text)));
    parts.push(...(isLeft ? [text, padding] : [padding, text]));
  }
  return concatenate(parts);
}

export function formatBytes(address: Address, args: Variadic): Uint8Array {
  const format = latin1Text(stringAt(address));
  let text = "";
  for (const match of format.matchAll(DIRECTIVE)) {
    const [whole, flags, , precision, size = "", conversion] = match;
    if (flags === undefined || conversion === "%") text += flags === undefined ? whole : "%";
    else if (/[diux]/.test(conversion)) text += integerText(conversion, size !== "", args);
    else if (conversion === "s") text += latin1Text(limitedString(args.word(), Number(precision) || -1));
    else if (conversion === "p") text += `0x${args.unsignedLong().toString(16)}`;
    else if (conversion === "c") {
      const byte = args.int();
      if (byte < 0 || byte > 0xff)
        throw overflowError("PyBytes_FromFormatV(): %c format expects an integer in range [0; 255]");
      text += String.fromCharCode(byte);
    } else return latin1Bytes(text + format.slice(match.index));
  }
  return latin1Bytes(text);
}
