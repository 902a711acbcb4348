/** Encoding and decoding. */
import { bytesOf } from "../../objects/buffer/buffer.ts";
import { newBytes } from "../../objects/bytes/builder.ts";
import { decodeBytes, encodeText } from "../../objects/codecs/codecs.ts";
import { lookupCodec } from "../../objects/codecs/registry.ts";
import { isError, lookupErrorType, typeError, valueError } from "../../objects/model/errors.ts";
import { typeName, type Value } from "../../objects/model/object.ts";
import { pointsOf, strValue, toJs } from "../../objects/model/text.ts";
import { PyBytes, type PyTuple } from "../../objects/model/values.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { call, callMethod, importFrom } from "../../objects/protocol/plain.ts";
import { api, inC } from "../declare.ts";
import { drop, newReference, valueAt } from "../links.ts";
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
import { readWideStr, requireStr } from "../strings.ts";
import { readPath } from "./errors.ts";

const codecs = (name: string, ...args: Value[]): Value => call(importFrom("_codecs", name), args);
const parts = (result: Value): readonly Value[] => (result as PyTuple).items;
const copyAt = (data: Address, size: number): Value => newBytes(bytesAt(data, size).slice());
const encode = (text: Value, encoding?: string, errors?: string): PyBytes =>
  newBytes(barrier(() => encodeText(requireStr(text), encoding, errors)));
const encodePath = (text: Value, errors = "surrogateescape"): PyBytes => encode(text, "utf-8", errors);

inC("const char *PyUnicode_GetDefaultEncoding()", 'return "utf-8";');
api(
  "new PyUnicode_Decode(const char *, Py_ssize_t, text?, text?)",
  (data: Address, size: number, encoding?: string, errors?: string) =>
    barrier(() => decodeBytes(bytesAt(data, size).slice(), encoding, errors)),
);
api("new PyUnicode_AsEncodedString(object, text?, text?)", encode);
api("new PyUnicode_FromEncodedObject(object, text?, text?)", (value: Value, encoding?: string, errors?: string) => {
  if (strValue(value) !== undefined) throw typeError("decoding str is not supported");
  const data = barrier(() => bytesOf(value));
  if (data === undefined) throw typeError(`decoding to str: need a bytes-like object, ${typeName(value)} found`);
  return barrier(() => decodeBytes(data, encoding, errors));
});

const ENCODINGS = {
  UTF8: "utf-8",
  ASCII: "ascii",
  Latin1: "latin-1",
  UTF7: "utf-7",
  UnicodeEscape: "unicode-escape",
  RawUnicodeEscape: "raw-unicode-escape",
  UTF16: "utf-16",
  UTF32: "utf-32",
};

for (const [name, encoding] of Object.entries(ENCODINGS)) {
  if (name !== "UTF7") api(`new PyUnicode_As${name}String(object)`, (text: Value) => encode(text, encoding));
  if (!/UTF(16|32)/.test(name))
    api(
      `new PyUnicode_Decode${name}(const char *, Py_ssize_t, text?)`,
      (data: Address, size: number, errors?: string) =>
        name === "UTF8"
          ? readStr(data, size, errors)
          : barrier(() => decodeBytes(bytesAt(data, size).slice(), encoding, errors)),
    );
}
for (const bits of [7, 8]) {
  api(
    `new PyUnicode_DecodeUTF${bits}Stateful(const char *, Py_ssize_t, text?, Py_ssize_t *)`,
    (data: Address, size: number, errors: Value = null, consumed: Address) => {
      const [text, used] = parts(codecs(`utf_${bits}_decode`, copyAt(data, size), errors, consumed === 0));
      writeOptional(consumed, used as number);
      return text;
    },
  );
}
for (const bits of [16, 32]) {
  const decode = (data: Address, size: number, errors: Value = null, order: Address, consumed: Address = 0): Value => {
    const [text, used, found] = parts(
      codecs(`utf_${bits}_ex_decode`, copyAt(data, size), errors, order === 0 ? 0 : readInt(order), consumed === 0),
    );
    if (order !== 0) writeInt(order, found as number);
    writeOptional(consumed, used as number);
    return text;
  };
  api(`new PyUnicode_DecodeUTF${bits}(const char *, Py_ssize_t, text?, int *)`, decode);
  api(`new PyUnicode_DecodeUTF${bits}Stateful(const char *, Py_ssize_t, text?, int *, Py_ssize_t *)`, decode);
}
api(
  "new PyUnicode_DecodeCharmap(const char *, Py_ssize_t, object?, text?)",
  (data: Address, size: number, table: Value = null, errors: Value = null) =>
    parts(codecs("charmap_decode", copyAt(data, size), errors, table))[0],
);
api(
  "new PyUnicode_AsCharmapString(object, object)",
  (text: Value, table: Value) => parts(codecs("charmap_encode", requireStr(text), null, table))[0],
);
api("new PyUnicode_BuildEncodingMap(object)", (text: Value) => codecs("charmap_build", text));

// The file system's encoding, and the locale's, is always UTF-8.
api("new PyUnicode_DecodeFSDefault(const char *)", readPath);
api("new PyUnicode_DecodeFSDefaultAndSize(const char *, Py_ssize_t)", readPath);
api("new PyUnicode_EncodeFSDefault(object)", encodePath);
api("new PyUnicode_EncodeLocale(object, text?)", (text: Value, errors = "strict") => encodePath(text, errors));
api("new PyUnicode_DecodeLocale(const char *, text?)", (text: Address, errors?: string) =>
  readStr(text, undefined, errors),
);
api(
  "new PyUnicode_DecodeLocaleAndSize(const char *, Py_ssize_t, text?)",
  (text: Address, size: number, errors?: string) => {
    if (stringAt(text, size).includes(0)) throw valueError("embedded null byte");
    return readStr(text, size, errors);
  },
);

const fileSystemPath = (path: Value): Value => call(importFrom("posix", "fspath"), [path]);
const SUPPORTS_CLEANUP = 0x20000;

/** For the unit `O&`, which calls it again with NULL to clean up. */
function pathConverter(convert: (path: Value) => Value): (path: Address, out: Address) => number {
  return (path, out) => {
    if (path === 0) drop(readWord(out));
    writeWord(out, path === 0 ? 0 : newReference(convert(fileSystemPath(valueAt(path)))));
    return path === 0 ? 1 : SUPPORTS_CLEANUP;
  };
}

api("new PyOS_FSPath(object)", fileSystemPath);
api(
  "int PyUnicode_FSConverter(raw, void *) or 0",
  pathConverter((path) => {
    const bytes = path instanceof PyBytes ? path : encodePath(path);
    if (bytes.data.includes(0)) throw valueError("embedded null byte");
    return bytes;
  }),
);
api(
  "int PyUnicode_FSDecoder(raw, void *) or 0",
  pathConverter((path) => {
    const text = path instanceof PyBytes ? barrier(() => decodeBytes(path.data, "utf-8", "surrogateescape")) : path;
    if (toJs(requireStr(text)).includes("\0")) throw valueError("embedded null character");
    return text;
  }),
);

const optional = (errors: string | undefined): Value[] => (errors === undefined ? [] : [errors]);

api("int PyCodec_Register(object)", (searcher: Value) => void codecs("register", searcher));
api("int PyCodec_Unregister(object)", (searcher: Value) => void codecs("unregister", searcher));
api(
  "int PyCodec_RegisterError(text, object)",
  (name: string, handler: Value) => void codecs("register_error", name, handler),
);
api("new PyCodec_LookupError(text?)", (name = "strict") => codecs("lookup_error", name));
api("int PyCodec_KnownEncoding(text) or 0", (encoding: string) => {
  try {
    return barrier(() => lookupCodec(encoding)) !== undefined;
  } catch (error) {
    if (isError(error, lookupErrorType)) return false;
    throw error;
  }
});
["Encode", "Decode"].forEach((verb, position) => {
  const stream = verb === "Encode" ? "Writer" : "Reader";
  api(`new PyCodec_${verb}(object, text, text?)`, (value: Value, encoding: string, errors?: string) =>
    codecs(verb.toLowerCase(), value, encoding, ...optional(errors)),
  );
  api(`new PyCodec_${verb}r(text)`, (encoding: string) => barrier(() => lookupCodec(encoding)).items[position]);
  api(`new PyCodec_Incremental${verb}r(text, text?)`, (encoding: string, errors?: string) =>
    callMethod(
      barrier(() => lookupCodec(encoding)),
      `incremental${verb.toLowerCase()}r`,
      optional(errors),
    ),
  );
  api(`new PyCodec_Stream${stream}(text, object, text?)`, (encoding: string, file: Value, errors?: string) =>
    call(barrier(() => lookupCodec(encoding)).items[3 - position], [file, ...optional(errors)]),
  );
});
for (const name of ["Strict", "Ignore", "Replace", "XMLCharRefReplace", "BackslashReplace", "NameReplace"])
  api(`new PyCodec_${name}Errors(object)`, (error: Value) => call(codecs("lookup_error", name.toLowerCase()), [error]));

api("wchar_t *Py_DecodeLocale(const char *, size_t *)", (text: Address, size: Address) => {
  const points = pointsOf(readPath(text));
  writeOptional(size, points.length);
  return allocateCopy(new Uint8Array(points.slice().buffer));
});
api("char *Py_EncodeLocale(const wchar_t *, size_t *)", (text: Address, errorPosition: Address) => {
  writeOptional(errorPosition, -1);
  return allocateCopy(encodePath(readWideStr(text, -1)).data);
});
