/** The operators that bytes and bytearray share, and their iterators. */
import { bytesOf, copyBytesOf, isBuffer, requireBytes, whilePinned } from "../buffer/buffer.ts";
import { warnsAboutBytes } from "../flags.ts";
import { reduceToBuiltin, restoredPosition } from "../iterators/pickling.ts";
import {
  bufferErrorType,
  bytesWarningType,
  indexError,
  isError,
  overflowError,
  typeError,
  typeErrorType,
} from "../model/errors.ts";
import { declareMembers, defineType, hasType, typeName, type Value, withType } from "../model/object.ts";
import { current } from "../model/state.ts";
import { strValue } from "../model/text.ts";
import { bytesType, emptyTuple, NotImplemented, PyBytes, PyIterator, PySlice } from "../model/values.ts";
import type { TypeBuilder } from "../native/declare.ts";
import { compareOrdered, Comparison } from "../protocol/compare.ts";
import { hasIndex, intValue } from "../protocol/number.ts";
import { plainSlice, sliceIndices, subscriptIndex } from "../slice/indices.ts";
import "../strings/repetition.ts";
import { compareUnits } from "../strings/search.ts";
import { concatenateBytes, repeatBytes } from "./builder.ts";
import { toByte } from "./construct.ts";
import { percentFormatBytes } from "./format.ts";
import { type ByteString, bytesKind, contentsOf, derived, sameKind } from "./kind.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

function lengthOf(self: ByteString): number {
  return self instanceof PyBytes ? self.data.length : self.length;
}

export class BytesIterator extends PyIterator {
  index = 0;

  /** `source` is null once it is exhausted. */
  constructor(public source: ByteString | null) {
    super();
  }

  next(): number | undefined {
    const { source } = this;
    if (source === null) return undefined;
    if (this.index < lengthOf(source)) return (source instanceof PyBytes ? source.data : source.store)[this.index++];
    this.source = null;
    return undefined;
  }
}

function declareIterator(t: TypeBuilder): void {
  t.iterator();
  t.method("__length_hint__(self, /)", ({ source, index }: BytesIterator) =>
    source === null ? 0 : Math.max(0, lengthOf(source) - index),
  );
  t.method("__reduce__(self, /)", (self: BytesIterator) =>
    reduceToBuiltin("iter", () => (self.source === null ? [[emptyTuple]] : [[self.source], self.index])),
  );
  t.method("__setstate__(self, state, /)", (self: BytesIterator, state: Value) => {
    if (self.source !== null) self.index = restoredPosition(state, 0, lengthOf(self.source));
  });
}
const byteArrayIteratorType = defineType("bytearray_iterator", BytesIterator);
declareMembers(byteArrayIteratorType, declareIterator);
declareMembers(defineType("bytes_iterator", BytesIterator), declareIterator);

function sliceBytes(self: ByteString, slice: PySlice): Resumable<ByteString> {
  const { start, step, count } = wait(sliceIndices(wait(plainSlice(slice)), lengthOf(self)));
  const data = self instanceof PyBytes ? self.data : self.store;
  if (step === 1 && count === data.length) return derived(self, data, data);
  if (step === 1) return sameKind(self, bytesKind.slice(data, start, start + count));
  const result = new Uint8Array(count);
  for (let i = 0; i < count; i++) result[i] = data[start + i * step];
  return sameKind(self, result);
}

function getItem(self: ByteString, key: Value): Resumable {
  if (key instanceof PySlice) return sliceBytes(self, key);
  const isBytes = self instanceof PyBytes;
  let index = wait(subscriptIndex(key, isBytes ? "byte" : "bytearray"));
  const length = lengthOf(self);
  if (index < 0) index += length;
  if (index < 0 || index >= length) throw indexError(isBytes ? "index out of range" : "bytearray index out of range");
  return isBytes ? self.data[index] : self.store[index];
}

function soughtBytes(item: Value): Resumable<Uint8Array> {
  try {
    if (hasIndex(item)) return Uint8Array.of(wait(toByte(item)));
  } catch (error) {
    if (!isError(error, typeErrorType)) throw error;
  }
  return requireBytes(item);
}

function contains(self: ByteString, item: Value): Resumable<boolean> {
  if (typeof item === "number") return contentsOf(self).includes(wait(toByte(item)));
  const part = item instanceof PyBytes ? item.data : wait(whilePinned(self, () => soughtBytes(item)));
  return bytesKind.find(contentsOf(self), part, 0, lengthOf(self)) >= 0;
}

/** The other operand of `+`. */
export function concatenationOperand(self: ByteString, other: Value): Resumable<Uint8Array> {
  try {
    const data = wait(bytesOf(other));
    if (data !== undefined) return data;
  } catch (error) {
    if (!isError(error, bufferErrorType)) throw error;
  }
  throw typeError(`can't concat ${typeName(other)} to ${typeName(self)}`);
}

function add(self: ByteString, other: Value): Resumable<ByteString> {
  const tail = other instanceof PyBytes ? other.data : wait(concatenationOperand(self, other));
  const head = contentsOf(self);
  return derived(self, head, tail.length === 0 ? head : concatenateBytes([head, tail]));
}

function repeat(self: ByteString, count: number): ByteString {
  const data = contentsOf(self);
  if (self instanceof PyBytes && data.length * count >= 2 ** 63) throw overflowError("repeated bytes are too long");
  return derived(self, data, count === 1 ? data : repeatBytes(data, count));
}

export function warnAboutBytes(message: string): Resumable<void> {
  if (warnsAboutBytes()) wait(current.interpreter.warn(bytesWarningType, message));
}

function compare(self: ByteString, other: Value, comparison: Comparison): Resumable<boolean | undefined> {
  const isEquality = comparison === Comparison.Eq || comparison === Comparison.Ne;
  const isBytes = self instanceof PyBytes;
  const data =
    other instanceof PyBytes ? other.data : !isBytes && isBuffer(other) ? wait(copyBytesOf(other)) : undefined;
  if (data !== undefined) {
    if (isEquality && data.length !== lengthOf(self)) return comparison === Comparison.Ne;
    return compareOrdered(compareUnits(contentsOf(self), data), 0, comparison);
  }
  if (isEquality && strValue(other) !== undefined)
    wait(warnAboutBytes(`Comparison between ${isBytes ? "bytes" : "bytearray"} and string`));
  if (isEquality && isBytes && intValue(other) !== undefined) wait(warnAboutBytes("Comparison between bytes and int"));
  return undefined;
}

function format(self: ByteString, operand: Value): Resumable<ByteString> {
  return sameKind(self, wait(whilePinned(self, () => percentFormatBytes(contentsOf(self), operand))));
}

export function declareByteStringOperators(t: TypeBuilder): void {
  t.comparisons(compare);
  t.method("__len__(self, /)", lengthOf);
  t.method("__getitem__(self, key, /)", getItem);
  t.method("__contains__(self, key, /)", contains);
  t.method("__iter__(self, /)", (self: ByteString) =>
    t.type === bytesType ? new BytesIterator(self) : withType(new BytesIterator(self), byteArrayIteratorType),
  );
  t.sequenceOperator("__add__(self, value, /)", add);
  t.sequenceOperator("__mul__(self, value: repetitions, /)", repeat);
  t.sequenceOperator("__rmul__(self, value: repetitions, /)", repeat);
  t.method("__mod__(self, value, /)", format);
  t.method("__rmod__(self, value, /)", (self: ByteString, other: Value) =>
    hasType(other, t.type) ? format(other as ByteString, self) : NotImplemented,
  );
}
