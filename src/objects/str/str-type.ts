/** The constructor and operators of str. Its named methods are in methods.ts. */
import { bytesOf } from "../buffer/buffer.ts";
import { decodeBytes } from "../codecs/codecs.ts";
import { indexError, indexErrorType, typeError } from "../model/errors.ts";
import { characterAt } from "../model/growing-text.ts";
import { declareMembers, type PyType, strType, typeName, type Value, withType } from "../model/object.ts";
import {
  fromCodePoint,
  fromCodePoints,
  fromJs,
  pointAt,
  pointsOf,
  PyStrObject,
  type Str,
  strLength,
  strValue,
  substring,
} from "../model/text.ts";
import { NotImplemented, PySlice, PyTuple } from "../model/values.ts";
import { compareOrdered } from "../protocol/compare.ts";
import { strObject } from "../protocol/display.ts";
import { fullHash, hash32Str } from "../protocol/hash.ts";
import { hasIndex, toSize } from "../protocol/number.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { sliceIndices } from "../slice/indices.ts";
import "../strings/repetition.ts";
import { concatenatePair, repeatStr } from "./concatenate.ts";
import { formatStr, percentFormatStr } from "./format.ts";
import { StrIterator } from "./iterator.ts";
import { compareStr, strKind } from "./kind.ts";
import { declareStrMethods } from "./methods.ts";
import { quoteText } from "./repr.ts";

const SHORT_SLICE = 32;

function decoded(object: Value, encoding: string | undefined, errors: string | undefined): Resumable<Str> {
  if (strValue(object) !== undefined) throw typeError("decoding str is not supported");
  const data = wait(bytesOf(object));
  if (data === undefined) throw typeError(`decoding to str: need a bytes-like object, ${typeName(object)} found`);
  return decodeBytes(data, encoding, errors);
}

function construct(cls: PyType, object: Value | undefined, encoding?: string, errors?: string): Resumable {
  const isDecoding = encoding !== undefined || errors !== undefined;
  const text =
    object === undefined ? "" : isDecoding ? wait(decoded(object, encoding, errors)) : wait(strObject(object));
  return cls === strType ? text : withType(new PyStrObject(strValue(text)!), cls);
}

function sliceStr(text: Str, slice: PySlice): Resumable<Str> {
  const { start, step, count } = wait(sliceIndices(slice, strLength(text)));
  if (step === 1) return substring(text, start, start + count);
  if (typeof text === "string" && count <= SHORT_SLICE) {
    let result = "";
    for (let i = 0; i < count; i++) result += text[start + i * step];
    return result;
  }
  const points: number[] = [];
  for (let i = 0; i < count; i++) points.push(pointAt(text, start + i * step));
  return fromCodePoints(points);
}

export function strItem(text: Str, key: Value): Resumable<Str> {
  if (key instanceof PySlice) return sliceStr(text, key);
  if (!hasIndex(key)) throw typeError(`string indices must be integers, not '${typeName(key)}'`);
  const length = strLength(text);
  let index = wait(toSize(key, indexErrorType));
  if (index < 0) index += length;
  if (index < 0 || index >= length) throw indexError("string index out of range");
  return typeof text === "string" ? characterAt(text, index) : fromCodePoint(text.points[index]);
}

function contains(text: Str, item: Value): boolean {
  const part = strValue(item);
  if (part === undefined) throw typeError(`'in <string>' requires string as left operand, not ${typeName(item)}`);
  return strKind.find(text, part, 0, strLength(text)) >= 0;
}

function add(text: Str, other: Value): Str {
  const tail = strValue(other);
  if (tail === undefined) throw typeError(`can only concatenate str (not "${typeName(other)}") to str`);
  return concatenatePair(text, tail);
}

/** What CPython would need for the text. The engine does not say what it uses. */
function nominalSize(text: Str): number {
  const highest = pointsOf(text).reduce((a, b) => Math.max(a, b), 0);
  return (highest < 0x80 ? 40 : 56) + (strLength(text) + 1) * (highest < 0x100 ? 1 : highest < 0x10000 ? 2 : 4);
}

declareMembers(strType, (t) => {
  t.doc(
    "str(object='') -> str\nstr(bytes_or_buffer[, encoding[, errors]]) -> str\n\nAn immutable sequence of code points.",
  );
  t.classMethod("__new__(cls, object=?, encoding: cstring = ?, errors: cstring = ?)", construct);
  t.method("__repr__(self: str, /)", (self: Str) =>
    typeof self === "string" ? quoteText(self) : fromJs(quoteText(self)),
  );
  t.method("__str__(self: str, /)", (self: Str) => self);
  t.method("__hash__(self: str, /)", (self: Str) => fullHash(hash32Str(self)));
  t.method("__format__(self, format_spec: text, /)", (self: Value, spec: string) =>
    spec === "" ? strObject(self) : formatStr(strValue(self)!, spec, self),
  );
  t.comparisons((self: Value, other, comparison) => {
    const text = strValue(other);
    return text === undefined ? undefined : compareOrdered(compareStr(strValue(self)!, text), 0, comparison);
  });
  t.method("__len__(self: str, /)", strLength);
  t.method("__getitem__(self: str, key, /)", strItem);
  t.method("__contains__(self: str, key, /)", contains);
  t.method("__iter__(self: str, /)", (self: Str) => new StrIterator(self));
  t.sequenceOperator("__add__(self: str, value, /)", add);
  t.sequenceOperator("__mul__(self: str, value: repetitions, /)", repeatStr);
  t.sequenceOperator("__rmul__(self: str, value: repetitions, /)", repeatStr);
  t.method("__mod__(self: str, value, /)", percentFormatStr);
  t.method("__rmod__(self, value, /)", (self: Value, other: Value) => {
    const format = strValue(other);
    return format === undefined ? NotImplemented : percentFormatStr(format, self);
  });
  t.method("__getnewargs__(self: str, /)", (self: Str) => new PyTuple([self]));
  t.method("__sizeof__(self: str, /)", nominalSize);
  declareStrMethods(t);
});
