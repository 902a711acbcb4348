/** `str`. */
import { encodeUtf8 } from "../../objects/codecs/utf8.ts";
import { indexError, systemError, typeError, valueError } from "../../objects/model/errors.ts";
import { strType, typeName, type Value } from "../../objects/model/object.ts";
import {
  fromCodePoint,
  fromCodePoints,
  pointAt,
  pointsOf,
  type Str,
  strLength,
  strValue,
  substring,
  toJs,
} from "../../objects/model/text.ts";
import { NotImplemented } from "../../objects/model/values.ts";
import { compareOrdered, type Comparison } from "../../objects/protocol/compare.ts";
import { lookup } from "../../objects/protocol/lookup.ts";
import { isIdentifier } from "../../objects/str/case.ts";
import { concatenatePair } from "../../objects/str/concatenate.ts";
import { compareStr } from "../../objects/str/kind.ts";
import { latin1Text } from "../../objects/bytes/builder.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { call } from "../../objects/protocol/plain.ts";
import { api, badCall, inC, required } from "../declare.ts";
import { characterOf } from "../formats/build.ts";
import { formatStr } from "../formats/text.ts";
import { drop, linkAt, mirrors, newReference, optionalValueAt } from "../links.ts";
import { allocateCopy, bytesAt, readInt, readStr, readWord, stringAt, writeOptional, writeWord } from "../memory.ts";
import type { Address } from "../native.ts";
import { addressOf } from "../pinned.ts";
import { readWideStr, requireStr, utf8Of } from "../strings.ts";
import { appendInPlace } from "./bytes.ts";

function asStr(value: Value): Str {
  const text = strValue(value);
  if (text === undefined) throw typeError(`must be str, not ${typeName(value)}`);
  return text;
}

/** Calls `str`'s own method, whatever a subclass says. */
const method = (name: string, self: Value, ...args: Value[]): Value =>
  call(lookup(strType, name)!, [asStr(self), ...args]);

api("new PyUnicode_FromString(const char *)", (text: Address) => readStr(required(text)));
api("new PyUnicode_InternFromString(const char *)", (text: Address) => readStr(required(text)));
// C holds at most one pointer for each text.
inC("void PyUnicode_InternInPlace(PyObject **)", "");
api("new PyUnicode_FromStringAndSize(const char *, Py_ssize_t)", (text: Address, size: number) => {
  if (size < 0) throw systemError("Negative size passed to PyUnicode_FromStringAndSize");
  if (text === 0 && size > 0)
    throw systemError("NULL string with positive size with NULL passed to PyUnicode_FromStringAndSize");
  return readStr(text, size);
});
api("new PyUnicode_FromFormat(const char *, ...)", formatStr);
api("new PyUnicode_FromFormatV(const char *, va_list)", formatStr);
api("new PyUnicode_FromOrdinal(int)", characterOf);
api("new PyUnicode_FromWideChar(const wchar_t *, Py_ssize_t)", (text: Address, size: number) => {
  if (text === 0 && size !== 0) throw badCall();
  return readWideStr(text, size);
});
api("new PyUnicode_FromObject(object)", (value: Value) => {
  if (strValue(value) === undefined) throw typeError(`Can't convert '${typeName(value)}' object to str implicitly`);
  return strValue(value);
});

api("const char *PyUnicode_AsUTF8AndSize(raw, Py_ssize_t *)", (text: Address, size: Address) => {
  writeOptional(size, -1);
  const data = utf8Of(required(text));
  writeOptional(size, data.length);
  return addressOf(data);
});
api("const char *PyUnicode_AsUTF8(raw)", (text: Address) => addressOf(utf8Of(required(text))));

function wideBytes(value: Value): Uint8Array {
  const { buffer, byteOffset, byteLength } = pointsOf(requireStr(value));
  return new Uint8Array(buffer, byteOffset, byteLength);
}

api("Py_ssize_t PyUnicode_AsWideChar(object, wchar_t *, Py_ssize_t)", (value: Value, out: Address, room: number) => {
  const data = wideBytes(value);
  const length = data.length / 4;
  if (out === 0) return length + 1;
  bytesAt(out, 4 * Math.min(room, length + 1))
    .fill(0)
    .set(data.subarray(0, 4 * room));
  return Math.min(room, length);
});
api("wchar_t *PyUnicode_AsWideCharString(object, Py_ssize_t *)", (value: Value, size: Address) => {
  if (size === 0 && toJs(requireStr(value)).includes("\0")) throw valueError("embedded null character");
  writeOptional(size, strLength(requireStr(value)));
  return allocateCopy(wideBytes(value));
});
api("Py_UCS4 *PyUnicode_AsUCS4Copy(object)", (value: Value) => allocateCopy(wideBytes(value)));
api(
  "Py_UCS4 *PyUnicode_AsUCS4(object, Py_UCS4 *, Py_ssize_t, int)",
  (value: Value, out: Address, room: number, addsZero: number) => {
    const data = wideBytes(value);
    const needed = data.length + (addsZero ? 4 : 0);
    if (4 * room < needed) throw systemError("string is longer than the buffer");
    bytesAt(out, needed).fill(0).set(data);
    return out;
  },
);

api("Py_ssize_t PyUnicode_GetLength(object)", (value: Value) => strLength(requireStr(value)));
api("Py_UCS4 PyUnicode_ReadChar(object, Py_ssize_t)", (value: Value, index: number) => {
  if (index < 0 || index >= strLength(requireStr(value))) throw indexError("string index out of range");
  return pointAt(requireStr(value), index);
});
api("new PyUnicode_Substring(object, Py_ssize_t, Py_ssize_t)", (value: Value, start: number, end: number) => {
  if (start < 0 || end < 0) throw indexError("string index out of range");
  const stop = Math.min(end, strLength(requireStr(value)));
  return substring(requireStr(value), Math.min(start, stop), stop);
});

/** A str cannot change here, so the pointer is made to stand for another. Only its maker has seen the old one. */
api("int PyUnicode_Resize(PyObject **, Py_ssize_t)", (place: Address, length: number) => {
  const old = readWord(required(place));
  const text = strValue(optionalValueAt(old));
  if (text === undefined || length < 0) throw badCall();
  const kept = Math.min(length, strLength(text));
  writeWord(place, newReference(concatenatePair(substring(text, 0, kept), "\0".repeat(length - kept))));
  drop(old);
});

api("int PyUnicode_WriteChar(raw, Py_ssize_t, Py_UCS4)", (address: Address, index: number, point: number) => {
  const link = linkAt(required(address));
  const points = pointsOf(requireStr(link.object())).slice();
  if (index < 0 || index >= points.length) throw indexError("string index out of range");
  if (readInt(address) !== 1) throw systemError("Cannot modify a string currently used");
  if (point > 0x10ffff) throw valueError("character out of range");
  points[index] = point;
  mirrors.remove(link.object(), link);
  link.value = fromCodePoints(points);
  link.encoded = null;
});

const concatenation = (a: Value, b: Value): Value => method("__add__", a, b);
const append = (place: Address, tail?: Value): void => appendInPlace(place, tail, concatenation);

api("new PyUnicode_Concat(object, object)", concatenation);
api("void PyUnicode_Append(PyObject **, object?)", append);
api("void PyUnicode_AppendAndDel(PyObject **, stolen?)", append);
api("new PyUnicode_Join(object?, object)", (separator: Value = " ", items: Value) => method("join", separator, items));
api("new PyUnicode_Format(object, object)", (format: Value, args: Value) => method("__mod__", format, args));
api("new PyUnicode_Splitlines(object, int)", (text: Value, keepsEnds: number) =>
  method("splitlines", text, keepsEnds !== 0),
);
api("new PyUnicode_Replace(object, object, object, exact size)", (text: Value, ...args: Value[]) =>
  method("replace", text, ...args),
);
api("new PyUnicode_Translate(object, object, text?)", (text: Value, table: Value) => method("translate", text, table));
for (const side of ["", "R"]) {
  api(`new PyUnicode_${side}Split(object, object?, exact size)`, (text: Value, separator: Value = null, most: Value) =>
    method(`${side.toLowerCase()}split`, text, separator, most),
  );
  api(`new PyUnicode_${side}Partition(object, object)`, (text: Value, separator: Value) =>
    method(`${side.toLowerCase()}partition`, text, separator),
  );
}
api("int PyUnicode_Contains(object, object)", (text: Value, part: Value) => method("__contains__", text, part));
api("Py_ssize_t PyUnicode_Count(object, object, exact size, exact size)", (text: Value, ...args: Value[]) =>
  method("count", text, ...args),
);

const find = (text: Value, part: Value, start: Value, end: Value, direction: number): Value =>
  method(direction > 0 ? "find" : "rfind", text, part, start, end);

api("Py_ssize_t PyUnicode_Find(object, object, exact size, exact size, int) or -2", find);
api(
  "Py_ssize_t PyUnicode_FindChar(object, Py_UCS4, exact size, exact size, int) or -2",
  (text: Value, point: number, ...rest: [Value, Value, number]) =>
    point > 0x10ffff ? -1 : find(text, fromCodePoint(point), ...rest),
);
api(
  "Py_ssize_t PyUnicode_Tailmatch(object, object, exact size, exact size, int)",
  (text: Value, part: Value, start: Value, end: Value, direction: number) =>
    method(direction > 0 ? "endswith" : "startswith", text, asStr(part), start, end),
);
api("int PyUnicode_IsIdentifier(object)", (text: Value) => isIdentifier(requireStr(text)));

api("int PyUnicode_Compare(object, object)", (a: Value, b: Value) => {
  if (strValue(a) === undefined || strValue(b) === undefined)
    throw typeError(`Can't compare ${typeName(a)} and ${typeName(b)}`);
  return Math.sign(compareStr(asStr(a), asStr(b)));
});
api("int PyUnicode_CompareWithASCIIString(object, const char *)", (text: Value, other: Address) =>
  Math.sign(compareStr(asStr(text), latin1Text(stringAt(other)))),
);
api("new PyUnicode_RichCompare(object, object, int)", (a: Value, b: Value, comparison: Comparison) =>
  strValue(a) === undefined || strValue(b) === undefined
    ? NotImplemented
    : compareOrdered(compareStr(asStr(a), asStr(b)), 0, comparison),
);
api("int PyUnicode_Equal(object, object)", (a: Value, b: Value) => {
  for (const [value, place] of [
    [a, "first"],
    [b, "second"],
  ] as const)
    if (strValue(value) === undefined) throw typeError(`${place} argument must be str, not ${typeName(value)}`);
  return compareStr(asStr(a), asStr(b)) === 0;
});

function equalsUtf8(value: Value, other: Address, size = -1): boolean {
  const text = asStr(value);
  if (typeof text !== "string" && text.points.some((point) => point >= 0xd800 && point < 0xe000)) return false;
  return (
    Buffer.compare(
      barrier(() => encodeUtf8(text)),
      stringAt(other, size),
    ) === 0
  );
}

api("int PyUnicode_EqualToUTF8(object, const char *) or 0", equalsUtf8);
api("int PyUnicode_EqualToUTF8AndSize(object, const char *, Py_ssize_t) or 0", equalsUtf8);
