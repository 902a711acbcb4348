/** The named methods of str. Plain strings take the engine's own routines where those mean the same. */
import { isHeapWatched, mayPassLimit, noteAllocation } from "../lifetime/heap.ts";
import { checkTextSize } from "../model/state.ts";
import { newBytes } from "../bytes/builder.ts";
import { encodeText } from "../codecs/codecs.ts";
import type { PyDict } from "../dict/dict.ts";
import { defineConverter } from "../model/converter-table.ts";
import { typeError, valueError } from "../model/errors.ts";
import { LONG_TEXT, readLongText } from "../model/growing-text.ts";
import { detachAll, detached } from "../model/slicing.ts";
import { typeName, typeOf, type Value } from "../model/object.ts";
import { pointAt, type Str, strLength, strValue } from "../model/text.ts";
import { listType, PyList, PyTuple, tupleType } from "../model/values.ts";
import type { TypeBuilder } from "../native/declare.ts";
import { isIterable, toArray } from "../protocol/iteration.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { Side } from "../strings/kind.ts";
import { expandTabs, pad, padWithZeros } from "../strings/pad.ts";
import { countWithin, findWithin, hasAffix, removeAffix, replace } from "../strings/search.ts";
import { partition, split, splitFromRight, splitLines, strip } from "../strings/split.ts";
import {
  capitalize,
  caseFold,
  consistsOf,
  hasOnlyCase,
  isAscii,
  isIdentifier,
  isTitled,
  lower,
  swapCase,
  title,
  upper,
} from "./case.ts";
import {
  isAlpha,
  isAlphanumeric,
  isDecimal,
  isDigit,
  isLower,
  isNumeric,
  isPrintable,
  isSpace,
  isUpper,
} from "./character.ts";
import { concatenate } from "./concatenate.ts";
import { fillTemplate } from "./format.ts";
import { indexOf, strKind } from "./kind.ts";
import { makeTranslation, translate } from "./translate.ts";

/** Up to this many pieces, adding them up beats the engine's `join`. */
const FEW_PIECES = 8;

defineConverter("fill_character", (value) => {
  const text = strValue(value);
  if (text === undefined) throw typeError(`The fill character must be a unicode character, not ${typeName(value)}`);
  if (strLength(text) !== 1) throw typeError("The fill character must be exactly one character long");
  return pointAt(text, 0);
});

function requireStr(value: Value, expected: string): Str {
  const text = strValue(value);
  if (text === undefined) throw typeError(`must be ${expected}, not ${typeName(value)}`);
  return text;
}

function find(self: Str, part: Str, start: number, end: number): number {
  if (
    typeof self === "string" &&
    typeof part === "string" &&
    start >= 0 &&
    start <= self.length &&
    end >= self.length
  ) {
    return indexOf(self, part, start);
  }
  return findWithin(strKind, self, part, start, end, Side.Left);
}

function findLast(self: Str, part: Str, start: number, end: number): number {
  return findWithin(strKind, self, part, start, end, Side.Right);
}

function found(index: number): number {
  if (index < 0) throw valueError("substring not found");
  return index;
}

function hasAnyAffix(self: Str, affixes: Value, start: number, end: number, side: Side): boolean {
  const method = side === Side.Left ? "startswith" : "endswith";
  if (!(affixes instanceof PyTuple)) {
    const affix = strValue(affixes);
    if (affix === undefined)
      throw typeError(`${method} first arg must be str or a tuple of str, not ${typeName(affixes)}`);
    return hasAffix(strKind, self, affix, start, end, side);
  }
  for (const item of affixes.items) {
    const affix = strValue(item);
    if (affix === undefined) throw typeError(`tuple for ${method} must only contain str, not ${typeName(item)}`);
    if (side === Side.Left ? startsWith(self, affix, start, end) : endsWith(self, affix, start, end)) return true;
  }
  return false;
}

function startsWith(self: Str, prefix: Value, start: number, end: number): boolean {
  if (
    typeof self === "string" &&
    typeof prefix === "string" &&
    start >= 0 &&
    start <= self.length &&
    end >= self.length
  ) {
    const mayGrow = start === 0 && self.length >= LONG_TEXT && prefix.length <= self.length;
    return mayGrow ? readLongText(self, 0, prefix.length) === prefix : self.startsWith(prefix, start);
  }
  return hasAnyAffix(self, prefix, start, end, Side.Left);
}

function endsWith(self: Str, suffix: Value, start: number, end: number): boolean {
  if (typeof self === "string" && typeof suffix === "string" && start === 0 && end >= self.length) {
    const at = self.length - suffix.length;
    return at < LONG_TEXT ? self.endsWith(suffix) : readLongText(self, at, self.length) === suffix;
  }
  return hasAnyAffix(self, suffix, start, end, Side.Right);
}

function replaceStr(self: Str, old: Str, replacement: Str, limit: number): Str {
  if (typeof self !== "string" || typeof old !== "string" || typeof replacement !== "string" || old === "") {
    return replace(strKind, self, old, replacement, limit);
  }
  let result = "";
  let copied = 0;
  for (let at; limit !== 0 && (at = indexOf(self, old, copied)) >= 0; limit--) {
    checkTextSize((result += self.slice(copied, at) + replacement).length);
    copied = at + old.length;
  }
  return copied === 0 ? self : detached(result + self.slice(copied), self);
}

function splitWords(text: string): string[] {
  const words: string[] = [];
  let start = 0;
  for (let at = 0; at < text.length; at++) {
    if (!isSpace(text.charCodeAt(at))) continue;
    if (at > start) words.push(text.slice(start, at));
    start = at + 1;
  }
  if (start < text.length) words.push(text.slice(start));
  return detachAll(words, text);
}

function splitStr(self: Str, separator: Value, limit: number): PyList {
  if (typeof self === "string" && limit < 0 && !mayPassLimit(16 * self.length)) {
    if (separator === null) return new PyList(splitWords(self));
    if (typeof separator === "string" && separator !== "") return new PyList(detachAll(self.split(separator), self));
  }
  return new PyList(split(strKind, self, separator === null ? null : requireStr(separator, "str or None"), limit));
}

const sharingKind = {
  ...strKind,
  slice: (text: Str, start: number, end: number) => (text as string).slice(start, end),
};

function splitStrLines(self: Str, keepsEnds: boolean): PyList {
  if (typeof self !== "string") return new PyList(splitLines(strKind, self, keepsEnds));
  return new PyList(detachAll(splitLines(sharingKind, self, keepsEnds) as string[], self));
}

function stripStr(self: Str, characters: Value, side: Side): Str {
  if (typeof self === "string" && characters === null) {
    let start = 0;
    let end = self.length;
    if (side & Side.Left) while (start < end && isSpace(self.charCodeAt(start))) start++;
    if (side & Side.Right) while (end > start && isSpace(self.charCodeAt(end - 1))) end--;
    return detached(self.slice(start, end), self);
  }
  const units = characters === null ? null : strValue(characters);
  if (units === undefined) throw typeError(`${["", "l", "r", ""][side]}strip arg must be None or str`);
  return strip(strKind, self, units, side);
}

function joinAnyItems(separator: Str, items: readonly Value[]): Str {
  const parts: Str[] = [];
  for (let i = 0; i < items.length; i++) {
    const text = strValue(items[i]);
    if (text === undefined) throw typeError(`sequence item ${i}: expected str instance, ${typeName(items[i])} found`);
    if (i > 0) parts.push(separator);
    parts.push(text);
  }
  return parts.length === 1 ? parts[0] : concatenate(parts);
}

export function joinItems(separator: Str, items: readonly Value[]): Str {
  if (typeof separator !== "string") return joinAnyItems(separator, items);
  for (let i = 0; i < items.length; i++) if (typeof items[i] !== "string") return joinAnyItems(separator, items);
  const pieces = items as readonly string[];
  if (isHeapWatched()) noteAllocation(pieces.reduce((sum, piece) => sum + separator.length + piece.length, 0));
  if (pieces.length > FEW_PIECES) return pieces.join(separator);
  let text = pieces.length === 0 ? "" : pieces[0];
  for (let i = 1; i < pieces.length; i++) text += separator + pieces[i];
  return text;
}

function joinIterable(separator: Str, iterable: Value): Resumable<Str> {
  if (!isIterable(iterable)) throw typeError("can only join an iterable");
  const items = wait(toArray(iterable));
  return joinItems(separator, items);
}

function join(self: Str, iterable: Value): Resumable<Str> {
  const type = typeOf(iterable);
  return type === listType || type === tupleType
    ? joinItems(self, (iterable as PyList).items)
    : joinIterable(self, iterable);
}

function declareSearching(t: TypeBuilder): void {
  const within = "start: start = None, end: end = None, /)";
  t.method(`find(self: str, sub: str, ${within}`, find, "The first position of sub, or -1.");
  t.method(`rfind(self: str, sub: str, ${within}`, findLast, "The last position of sub, or -1.");
  t.method(
    `index(self: str, sub: str, ${within}`,
    (self: Str, part: Str, start: number, end: number) => found(find(self, part, start, end)),
    "The first position of sub. Raises ValueError if there is none.",
  );
  t.method(
    `rindex(self: str, sub: str, ${within}`,
    (self: Str, part: Str, start: number, end: number) => found(findLast(self, part, start, end)),
    "The last position of sub. Raises ValueError if there is none.",
  );
  t.method(
    `count(self: str, sub: str, ${within}`,
    (self: Str, part: Str, start: number, end: number) => countWithin(strKind, self, part, start, end),
    "How often sub occurs, without overlapping.",
  );
  t.method(
    `startswith(self: str, prefix, ${within}`,
    startsWith,
    "Whether it starts with the prefix, or one of a tuple.",
  );
  t.method(`endswith(self: str, suffix, ${within}`, endsWith, "Whether it ends with the suffix, or one of a tuple.");
  t.method(
    "removeprefix(self: str, prefix: str, /)",
    (self: Str, prefix: Str) => removeAffix(strKind, self, prefix, Side.Left),
    "The text without the prefix.",
  );
  t.method(
    "removesuffix(self: str, suffix: str, /)",
    (self: Str, suffix: Str) => removeAffix(strKind, self, suffix, Side.Right),
    "The text without the suffix.",
  );
  t.method(
    "replace(self: str, old: str, new: str, /, count: size = -1)",
    replaceStr,
    "The text with new in place of old.",
  );
}

function declareSplitting(t: TypeBuilder): void {
  t.method(
    "split(self: str, /, sep=None, maxsplit: size = -1)",
    splitStr,
    "The pieces between separators, or white space.",
  );
  t.method(
    "rsplit(self: str, /, sep=None, maxsplit: size = -1)",
    (self: Str, separator: Value, limit: number) =>
      new PyList(
        splitFromRight(strKind, self, separator === null ? null : requireStr(separator, "str or None"), limit),
      ),
    "Like split, working from the end.",
  );
  t.method("splitlines(self: str, /, keepends: bool = False)", splitStrLines, "The lines.");
  for (const [name, side] of [
    ["partition", Side.Left],
    ["rpartition", Side.Right],
  ] as const) {
    t.method(
      `${name}(self: str, sep, /)`,
      (self: Str, separator: Value) => new PyTuple(partition(strKind, self, requireStr(separator, "str"), side)),
      "What comes before the separator, the separator, and what comes after.",
    );
  }
  t.method(
    "strip(self: str, chars=None, /)",
    (self: Str, chars: Value) => stripStr(self, chars, Side.Both),
    "Trims both ends.",
  );
  t.method(
    "lstrip(self: str, chars=None, /)",
    (self: Str, chars: Value) => stripStr(self, chars, Side.Left),
    "Trims the start.",
  );
  t.method(
    "rstrip(self: str, chars=None, /)",
    (self: Str, chars: Value) => stripStr(self, chars, Side.Right),
    "Trims the end.",
  );
  t.method("join(self: str, iterable, /)", join, "The items, with this text between them.");
}

function declareCase(t: TypeBuilder): void {
  t.method("lower(self: str, /)", lower, "The text in lower case.");
  t.method("upper(self: str, /)", upper, "The text in upper case.");
  t.method("casefold(self: str, /)", caseFold, "The text in a form for comparing without regard to case.");
  t.method("capitalize(self: str, /)", capitalize, "The text with only its first character a capital.");
  t.method("title(self: str, /)", title, "The text with a capital at the start of each word.");
  t.method("swapcase(self: str, /)", swapCase, "The text with upper and lower case exchanged.");
  t.method("isalpha(self: str, /)", (self: Str) => consistsOf(self, isAlpha), "Whether it is all letters.");
  t.method(
    "isalnum(self: str, /)",
    (self: Str) => consistsOf(self, isAlphanumeric),
    "Whether it is all letters and numerals.",
  );
  t.method("isdecimal(self: str, /)", (self: Str) => consistsOf(self, isDecimal), "Whether it is all decimal digits.");
  t.method("isdigit(self: str, /)", (self: Str) => consistsOf(self, isDigit), "Whether it is all digits.");
  t.method("isnumeric(self: str, /)", (self: Str) => consistsOf(self, isNumeric), "Whether it is all numerals.");
  t.method("isspace(self: str, /)", (self: Str) => consistsOf(self, isSpace), "Whether it is all white space.");
  t.method(
    "isprintable(self: str, /)",
    (self: Str) => self === "" || consistsOf(self, isPrintable),
    "Whether it is all printable.",
  );
  t.method("islower(self: str, /)", (self: Str) => hasOnlyCase(self, isLower), "Whether it is in lower case.");
  t.method("isupper(self: str, /)", (self: Str) => hasOnlyCase(self, isUpper), "Whether it is in upper case.");
  t.method("istitle(self: str, /)", isTitled, "Whether it is in title case.");
  t.method("isascii(self: str, /)", isAscii, "Whether it is all ASCII.");
  t.method("isidentifier(self: str, /)", isIdentifier, "Whether it has the form of a name.");
}

function declareFormatting(t: TypeBuilder): void {
  for (const [name, side] of [
    ["ljust", Side.Right],
    ["rjust", Side.Left],
    ["center", Side.Both],
  ] as const) {
    t.method(
      `${name}(self: str, width: size, fillchar: fill_character = ' ', /)`,
      (self: Str, width: number, fill: number) => pad(strKind, self, width, fill, side),
      "The text, padded to the width.",
    );
  }
  t.method(
    "zfill(self: str, width: size, /)",
    (self: Str, width: number) => padWithZeros(strKind, self, width),
    "The number, padded with zeros.",
  );
  t.method(
    "expandtabs(self: str, /, tabsize: int32 = 8)",
    (self: Str, size: number) => expandTabs(strKind, self, size),
    "The text with spaces for tabs.",
  );
  t.method(
    "format(self: str, /, *args, **kwargs)",
    (self: Str, args: Value[], keywords: PyDict | null) => fillTemplate(self, args, keywords ?? undefined),
    "Fills the fields in braces from the arguments.",
  );
  t.method(
    "format_map(self: str, mapping, /)",
    (self: Str, mapping: Value) => fillTemplate(self, null, mapping),
    "Fills the fields in braces from a mapping.",
  );
  t.method("translate(self: str, table, /)", translate, "Maps each code point through the table.");
  t.staticMethod("maketrans(x, y: str = ?, z: str = ?, /)", makeTranslation, "A table for translate.");
  t.method(
    "encode(self: str, /, encoding: cstring = 'utf-8', errors: cstring = ?)",
    (self: Str, encoding: string, errors?: string) => newBytes(wait(encodeText(self, encoding, errors))),
    "The text as bytes in an encoding.",
  );
}

export function declareStrMethods(t: TypeBuilder): void {
  declareSearching(t);
  declareSplitting(t);
  declareCase(t);
  declareFormatting(t);
}
