/** `bytes` and `bytearray`. */
import { bytesOf, copyBytesOf, isBuffer } from "../../objects/buffer/buffer.ts";
import { concatenateBytes, newBytes } from "../../objects/bytes/builder.ts";
import { byteArrayType, PyByteArray } from "../../objects/bytes/bytearray.ts";
import { systemError, typeError, valueError } from "../../objects/model/errors.ts";
import { typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { strValue } from "../../objects/model/text.ts";
import { bytesType, PyBytes, type PyTuple } from "../../objects/model/values.ts";
import { isIterable } from "../../objects/protocol/iteration.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { call, getIterator, importFrom } from "../../objects/protocol/plain.ts";
import { quoteBytes } from "../../objects/str/repr.ts";
import { api, inC, type Variadic } from "../declare.ts";
import { formatBytes } from "../formats/text.ts";
import { drop, newReference, valueAt } from "../links.ts";
import { bytesAt, readWord, writeWord } from "../memory.ts";
import type { Address } from "../native.ts";
import { allocatePinned } from "../pinned.ts";

function asBytes(value: Value): PyBytes {
  if (value instanceof PyBytes) return value;
  throw typeError(`expected bytes, ${typeName(value)} found`);
}

/** With no source, C fills it in afterwards. */
function contentsFrom(source: Address, size: number): Uint8Array {
  if (size < 0) throw systemError("Negative size passed to PyByteArray_FromStringAndSize");
  const data = allocatePinned(size);
  if (source !== 0) data.set(bytesAt(source, size));
  return data;
}

export function bytesOfObject(value: Value): Value {
  if (typeOf(value) === bytesType) return value;
  if (isBuffer(value)) return newBytes(barrier(() => copyBytesOf(value))!);
  if (strValue(value) === undefined && isIterable(value)) return call(bytesType, [getIterator(value)]);
  throw typeError(`cannot convert '${typeName(value)}' object to bytes`);
}

function concatenation(a: Value, b: Value): Uint8Array {
  const parts = [barrier(() => bytesOf(a)), barrier(() => bytesOf(b))];
  if (parts.includes(undefined)) throw typeError(`can't concat ${typeName(b)} to ${typeName(a)}`);
  return concatenateBytes(parts as Uint8Array[]);
}

/** Replaces the reference at `place` with what is made of it, or with NULL. */
export function appendInPlace(place: Address, tail: Value | undefined, join: (a: Value, b: Value) => Value): void {
  const old = readWord(place);
  writeWord(place, 0);
  try {
    if (old !== 0 && tail !== undefined) writeWord(place, newReference(join(valueAt(old), tail)));
  } finally {
    drop(old);
  }
}

const appendBytes = (place: Address, tail?: Value): void =>
  appendInPlace(place, tail, (a, b) => newBytes(concatenation(a, b)));
const fromFormat = (format: Address, args: Variadic): Value => newBytes(formatBytes(format, args));

inC("raw PyBytes_FromStringAndSize(const char *, Py_ssize_t)", "return new_bytes(a, b);");
inC("raw PyBytes_FromString(const char *)", "return new_bytes(a, strlen(a));");
api("new PyBytes_FromObject(object)", bytesOfObject);
api("new PyBytes_FromFormat(const char *, ...)", fromFormat);
api("new PyBytes_FromFormatV(const char *, va_list)", fromFormat);
// The bodies are reached only to fail.
api("Py_ssize_t PyBytes_Size(object)", asBytes, "if (a != NULL && PyBytes_Check(a)) return Py_SIZE(a);");
api("char *PyBytes_AsString(object)", asBytes, "if (a != NULL && PyBytes_Check(a)) return PyBytes_AS_STRING(a);");
api(
  "int PyBytes_AsStringAndSize(object, char **, Py_ssize_t *)",
  (value: Value) => {
    asBytes(value);
    throw valueError("embedded null byte");
  },
  `if (a != NULL && PyBytes_Check(a)) {
    *b = PyBytes_AS_STRING(a);
    if (c != NULL) *c = Py_SIZE(a);
    if (c != NULL || (Py_ssize_t)strlen(*b) == Py_SIZE(a)) return 0;
  }`,
);
api("void PyBytes_Concat(PyObject **, object?)", appendBytes);
api("void PyBytes_ConcatAndDel(PyObject **, stolen?)", appendBytes);
api("new PyBytes_Repr(object, int)", (value: Value, choosesQuotes: number) => {
  const { data } = asBytes(value);
  if (choosesQuotes) return quoteBytes(data);
  // A double quote at the end makes it choose single ones.
  return `${quoteBytes(Uint8Array.of(...data, 0x22)).slice(0, -2)}'`;
});
api(
  "new PyBytes_DecodeEscape(const char *, Py_ssize_t, text?, Py_ssize_t, const char *)",
  (data: Address, size: number, errors = "strict") =>
    (call(importFrom("_codecs", "escape_decode"), [newBytes(bytesAt(data, size).slice()), errors]) as PyTuple).items[0],
);

function asByteArray(value: Value | undefined): PyByteArray {
  if (value instanceof PyByteArray) return value;
  throw typeError(`expected bytearray, ${typeName(value ?? null)} found`);
}

api(
  "new PyByteArray_FromStringAndSize(const char *, Py_ssize_t)",
  (source: Address, size: number) => new PyByteArray(contentsFrom(source, size)),
);
api("new PyByteArray_FromObject(object)", (value: Value) => call(byteArrayType, [value]));
api("new PyByteArray_Concat(object, object)", (a: Value, b: Value) => new PyByteArray(concatenation(a, b)));
api("Py_ssize_t PyByteArray_Size(object)", asByteArray, "if (a != NULL && PyByteArray_Check(a)) return Py_SIZE(a);");
api(
  "char *PyByteArray_AsString(object)",
  asByteArray,
  "if (a != NULL && PyByteArray_Check(a)) return PyByteArray_AS_STRING(a);",
);
api("int PyByteArray_Resize(object, Py_ssize_t)", (value: Value, size: number) => {
  if (size < 0) throw valueError(`Can only resize to positive sizes, got ${size}`);
  asByteArray(value).resize(size);
});
