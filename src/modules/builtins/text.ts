/** The built-in functions that make text or look into it. */
import { byteArrayType, PyByteArray } from "../../objects/bytes/bytearray.ts";
import { typeError, valueError } from "../../objects/model/errors.ts";
import { type Int, typeName, type Value } from "../../objects/model/object.ts";
import { fromCodePoint, pointAt, type Str, strLength, strValue } from "../../objects/model/text.ts";
import { PyBytes } from "../../objects/model/values.ts";
import { wrongArgument } from "../../objects/native/converters.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { formatObject, reprObject } from "../../objects/protocol/display.ts";
import { isAscii } from "../../objects/str/case.ts";
import { escapeNonAscii } from "../../objects/str/repr.ts";
import { memoryViewType } from "../../objects/buffer/view.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";

function chr(point: Int): Str {
  if (typeof point !== "number" || point < 0 || point > 0x10ffff) throw valueError("chr() arg not in range(0x110000)");
  return fromCodePoint(point);
}

function ord(character: Value): number {
  if (typeof character === "string" && character.length === 1) return character.charCodeAt(0);
  const text = strValue(character);
  const data =
    character instanceof PyBytes ? character.data : character instanceof PyByteArray ? character.bytes() : undefined;
  const length = text === undefined ? data?.length : strLength(text);
  if (length === undefined) throw typeError(`ord() expected string of length 1, but ${typeName(character)} found`);
  if (length !== 1) throw typeError(`ord() expected a character, but string of length ${length} found`);
  return text === undefined ? data![0] : pointAt(text, 0);
}

function ascii(value: Value): Resumable {
  const shown = wait(reprObject(value));
  const text = strValue(shown)!;
  return isAscii(text) ? shown : escapeNonAscii(text);
}

function format(value: Value, spec: Value): Resumable {
  if (strValue(spec) === undefined) throw wrongArgument("format() argument 2", "str", spec);
  return formatObject(value, spec);
}

export function declareTextFunctions(m: ModuleBuilder): void {
  m.function("chr(i: int, /)", chr, "The character that has this code point.");
  m.function("ord(character, /)", ord, "The code point of a character, or the value of a single byte.");
  m.function("repr(obj, /)", reprObject, "Text that shows the object as a programmer would write it.");
  m.function("ascii(obj, /)", ascii, "Like repr, with an escape for each character beyond ASCII.");
  m.function("format(value, format_spec='', /)", format, "The value, formatted as the spec says.");
  m.types(byteArrayType, memoryViewType);
}
