/** The named methods that bytes and bytearray share. */
import { bytesOf, isBuffer, requireBytes, whilePinned } from "../buffer/buffer.ts";
import { decodeBytes } from "../codecs/codecs.ts";

import { defineConverter } from "../model/converter-table.ts";
import { runtimeError, typeError, valueError } from "../model/errors.ts";
import { type PyType, typeName, typeOf, type Value } from "../model/object.ts";
import { bytesType, listType, PyBytes, PyList, PyTuple } from "../model/values.ts";
import type { TypeBuilder } from "../native/declare.ts";
import { call1 } from "../protocol/call.ts";
import { isIterable, toArray } from "../protocol/iteration.ts";
import { hasIndex } from "../protocol/number.ts";
import { isAsciiDigit, isAsciiLetter, isAsciiLower, isAsciiUpper } from "../str/character.ts";
import { Side } from "../strings/kind.ts";
import { expandTabs, pad, padWithZeros } from "../strings/pad.ts";
import { countWithin, findWithin, hasAffix, removeAffix, replace } from "../strings/search.ts";
import { partition, split, splitFromRight, splitLines, strip } from "../strings/split.ts";
import { BytesBuilder, concatenateBytes, isAsciiBytes, newBytes } from "./builder.ts";
import { PyByteArray } from "./bytearray.ts";
import { toByte } from "./construct.ts";
import { hexSeparator, hexText, parseHex } from "./hex.ts";
import { type ByteString, bytesKind, byteStringContents, contentsOf, derived, isAsciiSpace, sameKind } from "./kind.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { some } from "../protocol/each.ts";

const CASE_BIT = 0x20;

defineConverter("fill_byte", (value, label) => {
  const data = byteStringContents(value);
  if (data?.length === 1) return data[0];
  if (data === undefined) throw typeError(`${label} must be a byte string of length 1, not ${typeName(value)}`);
  const found = `a ${value instanceof PyBytes ? "bytes" : "bytearray"} object of length ${data.length}`;
  throw typeError(`${label.replace("()", "():")} must be a byte string of length 1, not ${found}`);
});

/** An argument's bytes. Taking them may run Python code, which must not resize `self`. */
function operandOf(self: ByteString, value: Value, read = requireBytes): Resumable<Uint8Array> {
  return value instanceof PyBytes && value.shape === bytesType.rootShape
    ? value.data
    : whilePinned(self, () => read(value));
}

function bytesOrByte(value: Value): Resumable<Uint8Array> {
  if (isBuffer(value)) return requireBytes(value);
  if (hasIndex(value)) return Uint8Array.of(wait(toByte(value)));
  throw typeError(`argument should be integer or bytes-like object, not '${typeName(value)}'`);
}

function locate(self: ByteString, part: Value, start: number, end: number, side: Side): Resumable<number> {
  const sought = wait(operandOf(self, part, bytesOrByte));
  return findWithin(bytesKind, contentsOf(self), sought, start, end, side);
}

function hasAnyAffix(self: ByteString, affixes: Value, start: number, end: number, side: Side): Resumable<boolean> {
  if (affixes instanceof PyTuple) {
    return some(affixes.items, (affix) =>
      hasAffix(bytesKind, contentsOf(self), wait(operandOf(self, affix)), start, end, side),
    );
  }
  if (isBuffer(affixes)) return hasAffix(bytesKind, contentsOf(self), wait(operandOf(self, affixes)), start, end, side);
  const method = side === Side.Left ? "startswith" : "endswith";
  throw typeError(`${method} first arg must be bytes or a tuple of bytes, not ${typeName(affixes)}`);
}

function transformed(self: ByteString, transform: (data: Uint8Array) => Uint8Array): ByteString {
  const data = contentsOf(self);
  return derived(self, data, transform(data));
}

function listOf(self: ByteString, parts: Uint8Array[]): PyList {
  const items: Value[] = [];
  for (let i = 0; i < parts.length; i++) items.push(sameKind(self, parts[i]));
  return new PyList(items);
}

function joinItems(self: ByteString, items: readonly Value[]): Resumable<ByteString> {
  const count = items.length;
  if (count === 1 && self instanceof PyBytes && typeOf(items[0]) === bytesType) return items[0] as PyBytes;
  const separator = contentsOf(self);
  const parts: Uint8Array[] = [];
  for (let i = 0; i < count; i++) {
    const item = items[i];
    const data = item instanceof PyBytes ? item.data : wait(bytesOf(item));
    if (data === undefined)
      throw typeError(`sequence item ${i}: expected a bytes-like object, ${typeName(items[i])} found`);
    if (items.length !== count) throw runtimeError("sequence changed size during iteration");
    if (i > 0 && separator.length > 0) parts.push(separator);
    parts.push(data);
  }
  return sameKind(self, concatenateBytes(parts));
}

function join(self: ByteString, iterable: Value): Resumable<ByteString> {
  if (typeOf(iterable) === listType) return joinItems(self, (iterable as PyList).items);
  if (!isIterable(iterable)) throw typeError("can only join an iterable");
  return whilePinned(self, () => {
    const items = wait(toArray(iterable));
    return joinItems(self, items);
  });
}

function translate(self: ByteString, table: Uint8Array | null, doomed: Value): Resumable<ByteString> {
  if (table !== null && table.length !== 256) throw valueError("translation table must be 256 characters long");
  const deleted = wait(requireBytes(doomed));
  const data = contentsOf(self);
  const isDeleted = deleted.length === 0 ? null : new Uint8Array(256);
  for (const byte of deleted) isDeleted![byte] = 1;
  const output = new BytesBuilder(data.length);
  for (let i = 0; i < data.length; i++) {
    if (isDeleted === null || !isDeleted[data[i]]) output.addByte(table === null ? data[i] : table[data[i]]);
  }
  return sameKind(self, output.finish());
}

function makeTranslation(from: Uint8Array, to: Uint8Array): PyBytes {
  if (from.length !== to.length) throw valueError("maketrans arguments must have same length");
  const table = new Uint8Array(256).map((_, i) => i);
  from.forEach((byte, i) => (table[byte] = to[i]));
  return newBytes(table);
}

function isTitled(data: Uint8Array): boolean {
  const isInWord = (i: number): boolean => i > 0 && isAsciiLetter(data[i - 1]);
  return (
    data.some(isAsciiLetter) && data.every((byte, i) => !isAsciiLetter(byte) || isAsciiLower(byte) === isInWord(i))
  );
}

function declareSearching(t: TypeBuilder): void {
  const within = "start: start = None, end: end = None, /)";
  for (const [prefix, side] of [
    ["", Side.Left],
    ["r", Side.Right],
  ] as const) {
    t.method(
      `${prefix}find(self, sub, ${within}`,
      (self: ByteString, part: Value, start: number, end: number) => locate(self, part, start, end, side),
      "The position of sub, or -1.",
    );
    t.method(
      `${prefix}index(self, sub, ${within}`,
      (self: ByteString, part: Value, start: number, end: number) => {
        const index = wait(locate(self, part, start, end, side));
        if (index < 0) throw valueError("subsection not found");
        return index;
      },
      "The position of sub. Raises ValueError if there is none.",
    );
    const affix = side === Side.Left ? "prefix" : "suffix";
    t.method(
      `${side === Side.Left ? "startswith" : "endswith"}(self, ${affix}, ${within}`,
      (self: ByteString, affixes: Value, start: number, end: number) => hasAnyAffix(self, affixes, start, end, side),
      `Whether it has the ${affix}, or one of a tuple.`,
    );
    t.method(
      `remove${affix}(self, ${affix}: buffer, /)`,
      (self: ByteString, part: Uint8Array) => transformed(self, (data) => removeAffix(bytesKind, data, part, side)),
      `The bytes without the ${affix}.`,
    );
  }
  t.method(
    `count(self, sub, ${within}`,
    (self: ByteString, part: Value, start: number, end: number) =>
      countWithin(bytesKind, contentsOf(self), wait(operandOf(self, part, bytesOrByte)), start, end),
    "How often sub occurs, without overlapping.",
  );
  t.method(
    "replace(self, old: buffer, new: buffer, /, count: size = -1)",
    (self: ByteString, old: Uint8Array, replacement: Uint8Array, limit: number) =>
      transformed(self, (data) => replace(bytesKind, data, old, replacement, limit)),
    "The bytes with new in place of old.",
  );
}

function declareSplitting(t: TypeBuilder): void {
  for (const [prefix, side, cut] of [
    ["", Side.Left, split],
    ["r", Side.Right, splitFromRight],
  ] as const) {
    t.method(
      `${prefix}split(self, /, sep=None, maxsplit: size = -1)`,
      (self: ByteString, separator: Value, limit: number) =>
        listOf(
          self,
          cut(bytesKind, contentsOf(self), separator === null ? null : wait(operandOf(self, separator)), limit),
        ),
      "The pieces between separators, or white space.",
    );
    t.method(
      `${prefix}partition(self, sep, /)`,
      (self: ByteString, separator: Value) => {
        const sought = wait(operandOf(self, separator)).slice();
        const data = contentsOf(self);
        const parts = partition(bytesKind, data, sought, side);
        // Bytes give the separator back as the object that it was.
        const isKept = self instanceof PyBytes && parts[1].length > 0;
        return new PyTuple(parts.map((part, i) => (i === 1 && isKept ? separator : derived(self, data, part))));
      },
      "What comes before the separator, the separator, and what comes after.",
    );
  }
  t.method(
    "splitlines(self, /, keepends: bool = False)",
    (self: ByteString, keepsEnds: boolean) => listOf(self, splitLines(bytesKind, contentsOf(self), keepsEnds)),
    "The lines.",
  );
  for (const [name, side] of [
    ["strip", Side.Both],
    ["lstrip", Side.Left],
    ["rstrip", Side.Right],
  ] as const) {
    t.method(
      `${name}(self, bytes: buffer | None = None, /)`,
      (self: ByteString, units: Uint8Array | null) => transformed(self, (data) => strip(bytesKind, data, units, side)),
      "Trims the given bytes, or white space.",
    );
  }
  t.method("join(self, iterable_of_bytes, /)", join, "The items, with these bytes between them.");
}

function declareCase(t: TypeBuilder): void {
  const recase = (name: string, wantsUpper: (data: Uint8Array, index: number) => boolean, doc: string): void => {
    const convert = (byte: number, i: number, data: Uint8Array): number =>
      !isAsciiLetter(byte) ? byte : wantsUpper(data, i) ? byte & ~CASE_BIT : byte | CASE_BIT;
    t.method(`${name}(self, /)`, (self: ByteString) => sameKind(self, contentsOf(self).map(convert)), doc);
  };
  recase("lower", () => false, "A copy with ASCII letters in lower case.");
  recase("upper", () => true, "A copy with ASCII letters in upper case.");
  recase("capitalize", (_, i) => i === 0, "A copy with only its first byte a capital.");
  recase(
    "title",
    (data, i) => i === 0 || !isAsciiLetter(data[i - 1]),
    "A copy with a capital at the start of each word.",
  );
  recase("swapcase", (data, i) => isAsciiLower(data[i]), "A copy with upper and lower case exchanged.");

  const test = (name: string, holds: (data: Uint8Array) => boolean, description: string): void =>
    void t.method(`${name}(self, /)`, (self: ByteString) => holds(contentsOf(self)), `Whether it is ${description}.`);
  const all = (isMember: (byte: number) => boolean) => (data: Uint8Array) => data.length > 0 && data.every(isMember);
  test("isalpha", all(isAsciiLetter), "all ASCII letters");
  test(
    "isalnum",
    all((byte) => isAsciiLetter(byte) || isAsciiDigit(byte)),
    "all ASCII letters and digits",
  );
  test("isdigit", all(isAsciiDigit), "all ASCII digits");
  test("isspace", all(isAsciiSpace), "all ASCII white space");
  test("isascii", isAsciiBytes, "all ASCII");
  test("islower", (data) => data.some(isAsciiLower) && !data.some(isAsciiUpper), "in lower case");
  test("isupper", (data) => data.some(isAsciiUpper) && !data.some(isAsciiLower), "in upper case");
  test("istitle", isTitled, "in title case");
}

function declareConversions(t: TypeBuilder): void {
  for (const [name, side] of [
    ["ljust", Side.Right],
    ["rjust", Side.Left],
    ["center", Side.Both],
  ] as const) {
    t.method(
      `${name}(self, width: size, fillchar: fill_byte = b' ', /)`,
      (self: ByteString, width: number, fill: number) =>
        transformed(self, (data) => pad(bytesKind, data, width, fill, side)),
      "The bytes, padded to the width.",
    );
  }
  t.method(
    "zfill(self, width: size, /)",
    (self: ByteString, width: number) => transformed(self, (data) => padWithZeros(bytesKind, data, width)),
    "The number, padded with zeros.",
  );
  t.method(
    "expandtabs(self, /, tabsize: int32 = 8)",
    (self: ByteString, size: number) => transformed(self, (data) => expandTabs(bytesKind, data, size)),
    "A copy with spaces for tabs.",
  );
  t.method("translate(self, table: buffer | None, /, delete=b'')", translate, "Maps each byte through the table.");
  t.staticMethod("maketrans(frm: buffer, to: buffer, /)", makeTranslation, "A table for translate.");
  t.method(
    "decode(self, /, encoding: cstring = 'utf-8', errors: cstring = ?)",
    (self: ByteString, encoding: string, errors?: string) => decodeBytes(contentsOf(self), encoding, errors),
    "The text that the bytes encode.",
  );
  t.method(
    "hex(self, /, sep=?, bytes_per_sep: size = 1)",
    (self: ByteString, separator: Value | undefined, groupSize: number) =>
      hexText(contentsOf(self), wait(whilePinned(self, () => hexSeparator(separator))), groupSize),
    "Two hexadecimal digits for each byte.\n\n>>> b'abc'.hex(':')\n'61:62:63'",
  );
  t.classMethod(
    "fromhex(cls, string, /)",
    (cls: PyType, source: Value) => {
      const data = wait(parseHex(source));
      const made = t.type === bytesType ? newBytes(data) : new PyByteArray(data);
      return cls === t.type ? made : call1(cls, made);
    },
    "The bytes that pairs of hexadecimal digits spell.",
  );
}

export function declareByteStringMethods(t: TypeBuilder): void {
  declareSearching(t);
  declareSplitting(t);
  declareCase(t);
  declareConversions(t);
}
