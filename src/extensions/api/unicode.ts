/** `str`. */
import { encodeUtf8 } from "../../objects/codecs/utf8.ts";
import { indexError, systemError, typeError, valueError } from "../../objects/model/errors.ts";
import { strType, typeName, type Value } from "../../objects/model/object.ts";
import {
  fromCodePoint,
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
import { hash } from "../../objects/protocol/hash.ts";
import { lookup } from "../../objects/protocol/lookup.ts";
import { isIdentifier } from "../../objects/str/case.ts";
import * as character from "../../objects/str/character.ts";
import { compareStr } from "../../objects/str/kind.ts";
import { latin1Text } from "../../objects/bytes/builder.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { call, callMethod, importFrom } from "../../objects/protocol/plain.ts";
import { api, badCall, inC, inFullApi, inLayer, required } from "../declare.ts";
import { characterOf } from "../formats/build.ts";
import { formatStr } from "../formats/text.ts";
import { makeImmortal } from "../heap.ts";
import { readCharacters, Text } from "../layouts/text.ts";
import { drop, linkOf } from "../links.ts";
import {
  allocateCopy,
  bytesAt,
  readInt,
  readStr,
  readWord,
  stringAt,
  writeInt,
  writeOptional,
  writeWord,
} from "../memory.ts";
import type { Address } from "../native.ts";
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

const INTERNED = 2;
const ascii = (length: string): string => `PyObject *made = new_ascii(a, ${length}); if (made) return made;`;
const IS_STR = "a != NULL && PyUnicode_Check(a)";
const BOTH_STR = `${IS_STR} && b != NULL && PyUnicode_Check(b)`;

api(
  "new PyUnicode_FromString(const char *)",
  (text: Address) => readStr(required(text)),
  ascii("a == NULL ? 0 : strlen(a)"),
);

/** The one pointer that C gets for this text from now on. */
function intern(text: Str): Address {
  const address = makeImmortal(linkOf(text).address);
  writeInt(address + Text.State, readInt(address + Text.State) | INTERNED);
  writeWord(address + Text.Hash, hash(text));
  return address;
}

api("raw PyUnicode_InternFromString(const char *)", (text: Address) => intern(readStr(required(text))));
api(
  "void PyUnicode_InternInPlace(PyObject **)",
  (place: Address) => {
    const old = readWord(place);
    writeWord(place, intern(readCharacters(old)));
    drop(old);
  },
  "if (*a == NULL || !PyUnicode_CheckExact(*a) || ((PyASCIIObject *)*a)->state.interned) return;",
);
api(
  "new PyUnicode_FromStringAndSize(const char *, Py_ssize_t)",
  (text: Address, size: number) => {
    if (size < 0) throw systemError("Negative size passed to PyUnicode_FromStringAndSize");
    if (text === 0 && size > 0)
      throw systemError("NULL string with positive size with NULL passed to PyUnicode_FromStringAndSize");
    return readStr(text, size);
  },
  ascii("b"),
);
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

api(
  "const char *PyUnicode_AsUTF8AndSize(raw, Py_ssize_t *)",
  (text: Address, size: Address) => {
    writeOptional(size, -1);
    const [data, length] = utf8Of(required(text));
    writeOptional(size, length);
    return data;
  },
  `if (${IS_STR} && (PyUnicode_IS_ASCII(a) || ((PyCompactUnicodeObject *)a)->utf8 != NULL)) {
    if (b != NULL) *b = PyUnicode_IS_ASCII(a) ? PyUnicode_GET_LENGTH(a) : ((PyCompactUnicodeObject *)a)->utf8_length;
    return PyUnicode_IS_ASCII(a) ? PyUnicode_DATA(a) : ((PyCompactUnicodeObject *)a)->utf8;
  }`,
);
inC("const char *PyUnicode_AsUTF8(raw)", "return PyUnicode_AsUTF8AndSize(a, NULL);");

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

api(
  "Py_ssize_t PyUnicode_GetLength(object)",
  (value: Value) => strLength(requireStr(value)),
  `if (${IS_STR}) return PyUnicode_GET_LENGTH(a);`,
);
api("Py_UCS4 PyUnicode_ReadChar(object, Py_ssize_t)", (value: Value, index: number) => {
  if (index < 0 || index >= strLength(requireStr(value))) throw indexError("string index out of range");
  return pointAt(requireStr(value), index);
});
api("new PyUnicode_Substring(object, Py_ssize_t, Py_ssize_t)", (value: Value, start: number, end: number) => {
  if (start < 0 || end < 0) throw indexError("string index out of range");
  const stop = Math.min(end, strLength(requireStr(value)));
  return substring(requireStr(value), Math.min(start, stop), stop);
});

inLayer("int PyUnicode_Resize(PyObject **, Py_ssize_t)", "int PyUnicode_WriteChar(raw, Py_ssize_t, Py_UCS4)");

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

api(
  "int PyUnicode_Compare(object, object)",
  (a: Value, b: Value) => {
    if (strValue(a) === undefined || strValue(b) === undefined)
      throw typeError(`Can't compare ${typeName(a)} and ${typeName(b)}`);
    return Math.sign(compareStr(asStr(a), asStr(b)));
  },
  `if (${BOTH_STR}) return compare_text(a, b);`,
);
api(
  "int PyUnicode_CompareWithASCIIString(object, const char *)",
  (text: Value, other: Address) => Math.sign(compareStr(asStr(text), latin1Text(stringAt(other)))),
  `if (${IS_STR} && PyUnicode_IS_ASCII(a) && strlen(PyUnicode_DATA(a)) == (size_t)PyUnicode_GET_LENGTH(a)) {
    int order = strcmp(PyUnicode_DATA(a), b);
    return (order > 0) - (order < 0);
  }`,
);
api("new PyUnicode_RichCompare(object, object, int)", (a: Value, b: Value, comparison: Comparison) =>
  strValue(a) === undefined || strValue(b) === undefined
    ? NotImplemented
    : compareOrdered(compareStr(asStr(a), asStr(b)), 0, comparison),
);
api(
  "int PyUnicode_Equal(object, object)",
  (a: Value, b: Value) => {
    for (const [value, place] of [
      [a, "first"],
      [b, "second"],
    ] as const)
      if (strValue(value) === undefined) throw typeError(`${place} argument must be str, not ${typeName(value)}`);
    return compareStr(asStr(a), asStr(b)) === 0;
  },
  `if (${BOTH_STR}) return equal_text(a, b);`,
);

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
api(
  "int PyUnicode_EqualToUTF8AndSize(object, const char *, Py_ssize_t) or 0",
  equalsUtf8,
  `if (${IS_STR} && PyUnicode_IS_ASCII(a)) return PyUnicode_GET_LENGTH(a) == c && memcmp(PyUnicode_DATA(a), b, c) == 0;`,
);

const CLASSES = {
  Alpha: character.isAlpha,
  DecimalDigit: character.isDecimal,
  Digit: character.isDigit,
  Numeric: character.isNumeric,
  Lowercase: character.isLower,
  Uppercase: character.isUpper,
  Titlecase: character.isTitle,
  Whitespace: character.isSpace,
  Linebreak: character.isLineBreak,
  Printable: character.isPrintable,
};

inFullApi(() => {
  inLayer(
    "raw PyUnicode_New(Py_ssize_t, Py_UCS4)",
    "raw PyUnicode_FromKindAndData(int, const void *, Py_ssize_t)",
    "Py_ssize_t PyUnicode_CopyCharacters(raw, Py_ssize_t, raw, Py_ssize_t, Py_ssize_t)",
    "int _PyBytes_Resize(PyObject **, Py_ssize_t)",
  );
  inC(
    "void _PyUnicode_FastCopyCharacters(raw, Py_ssize_t, raw, Py_ssize_t, Py_ssize_t)",
    "PyUnicode_CopyCharacters(a, b, c, d, e);",
  );
  inC(
    "Py_ssize_t PyUnicode_Fill(raw, Py_ssize_t, Py_ssize_t, Py_UCS4)",
    `Py_ssize_t i = b;
    for (; i < PyUnicode_GET_LENGTH(a) && i - b < c; i++) if (PyUnicode_WriteChar(a, i, d) < 0) return -1;
    return i - b;`,
  );
  inC("void *PyUnicode_DATA(raw)", "return PyUnicode_DATA(a);");
  inC("int PyUnicode_KIND(raw)", "return PyUnicode_KIND(a);");
  api("new PyBytes_Join(object, object)", (separator: Value, items: Value) => callMethod(separator, "join", [items]));
  // NumPy asks these with the lock released.
  const unlocked = (name: string): string =>
    `if (held == NULL) { PyGILState_STATE previous = PyGILState_Ensure(); int answer = ${name}(a); PyGILState_Release(previous); return answer; }`;
  for (const [name, test] of Object.entries(CLASSES))
    api(
      `int _PyUnicode_Is${name}(Py_UCS4) or 0`,
      (point: number) => point <= 0x10ffff && test(point),
      asciiAnswers(test) + unlocked(`_PyUnicode_Is${name}`),
    );
  for (const [name, change] of Object.entries({
    Lowercase: character.lowerOf,
    Uppercase: character.upperOf,
    Titlecase: character.titleOf,
  }))
    api(
      `Py_UCS4 _PyUnicode_To${name}(Py_UCS4)`,
      (point: number) => (point > 0x10ffff ? point : change(point).codePointAt(0)),
      unlocked(`_PyUnicode_To${name}`),
    );
  for (const [name, query] of Object.entries({ DecimalDigit: "decimal", Digit: "digit" }))
    api(
      `int _PyUnicode_To${name}(Py_UCS4)`,
      (point: number) => call(importFrom("unicodedata", query), [fromCodePoint(point), -1]),
      unlocked(`_PyUnicode_To${name}`),
    );
});

function asciiAnswers(test: (point: number) => boolean): string {
  const answers = Array.from({ length: 0x80 }, (_, point) => Number(test(point))).join("");
  return `if (a < 0x80) return "${answers}"[a] == '1';`;
}
