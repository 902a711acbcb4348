/** The members that bytearray has and bytes has not. */
import { declareBuffer } from "../buffer/buffer.ts";
import { indexError, typeError, valueError } from "../model/errors.ts";
import { declareMembers, type PyType, typeName, typeOf, type Value, withType } from "../model/object.ts";
import { strValue } from "../model/text.ts";
import { emptyTuple, PyBytes, PyFloat, PySlice, PyTuple } from "../model/values.ts";
import type { TypeBuilder } from "../native/declare.ts";
import { callMethod } from "../protocol/call.ts";
import { hasIndex, toSize } from "../protocol/number.ts";
import { clampBound, plainSlice, sliceIndices, subscriptIndex } from "../slice/indices.ts";
import { quoteBytes } from "../str/repr.ts";
import { emptyBytes, latin1Text, newBytes, repeatBytes } from "./builder.ts";
import { byteArrayType, PyByteArray } from "./bytearray.ts";
import { bytesFromSource, collectBytes, encodedSource, toByte } from "./construct.ts";
import { declareByteStringMethods } from "./methods.ts";
import { concatenationOperand, declareByteStringOperators, warnAboutBytes } from "./operators.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

const NOTHING = emptyBytes.data;

function initialize(self: PyByteArray, source: Value | undefined, encoding?: string, errors?: string): Resumable<void> {
  self.resize(0);
  const data =
    wait(encodedSource(source, encoding, errors)) ??
    (source === undefined ? NOTHING : wait(bytesFromSource(source, "bytearray")));
  if (data.length > 0) self.adopt(data);
}

function position(self: PyByteArray, index: number, problem = "bytearray index out of range"): number {
  if (index < -self.length || index >= self.length) throw indexError(problem);
  return index < 0 ? index + self.length : index;
}

function deleteSlice(self: PyByteArray, slice: PySlice): Resumable<void> {
  const { start, step, count } = wait(sliceIndices(wait(plainSlice(slice)), self.length));
  if (count === 0) return;
  const first = step > 0 ? start : start + (count - 1) * step;
  const stride = Math.abs(step);
  if (stride === 1) return self.splice(first, first + count, NOTHING);
  self.beforeResize();
  self.adopt(self.bytes().filter((_, i) => i < first || i >= first + count * stride || (i - first) % stride !== 0));
}

function setSlice(self: PyByteArray, slice: PySlice, value: Value): Resumable<void> {
  const plain = wait(plainSlice(slice));
  if (hasIndex(value) || value instanceof PyFloat || strValue(value) !== undefined) {
    throw typeError("can assign only bytes, buffers, or iterables of ints in range(0, 256)");
  }
  const data = value instanceof PyBytes ? value.data : wait(bytesFromSource(value, "bytearray"));
  const { start, step, count } = wait(sliceIndices(plain, self.length));
  if (step === 1) return self.splice(start, start + count, data);
  if (data.length === 0) return deleteSlice(self, plain);
  if (data.length !== count)
    throw valueError(`attempt to assign bytes of size ${data.length} to extended slice of size ${count}`);
  for (let i = 0; i < count; i++) self.store[start + i * step] = data[i];
}

function setItem(self: PyByteArray, key: Value, value: Value): Resumable<void> {
  if (key instanceof PySlice) return setSlice(self, key, value);
  const index = wait(subscriptIndex(key, "bytearray"));
  const byte = wait(toByte(value));
  self.store[position(self, index)] = byte;
}

function removeAt(self: PyByteArray, index: number): number {
  const byte = self.store[index];
  self.splice(index, index + 1, NOTHING);
  return byte;
}

function deleteItem(self: PyByteArray, key: Value): Resumable<void> {
  if (key instanceof PySlice) wait(deleteSlice(self, key));
  else removeAt(self, position(self, wait(subscriptIndex(key, "bytearray"))));
}

function extend(self: PyByteArray, source: Value): Resumable<void> {
  if (source instanceof PyBytes) return self.extend(source.data);
  if ((strValue(source) ?? "") !== "") throw typeError("expected iterable of integers; got: 'str'");
  self.extend(wait(collectBytes(source, "byte", () => `can't extend bytearray with ${typeName(source)}`)));
}

function takeBytes(self: PyByteArray, limit: Value): Resumable<PyBytes> {
  if (limit !== null && !hasIndex(limit)) throw typeError("n must be an integer or None");
  let count = limit === null ? self.length : wait(toSize(limit));
  if (count < 0) count += self.length;
  if (count < 0 || count > self.length) throw indexError(`can't take ${count} bytes outside size ${self.length}`);
  self.beforeResize();
  const taken = self.store.slice(0, count);
  self.splice(0, count, NOTHING);
  return newBytes(taken);
}

function resize(self: PyByteArray, size: number): void {
  if (size < 0) throw valueError(`Can only resize to positive sizes, got ${size}`);
  const before = self.length;
  self.resize(size);
  self.store.fill(0, before, size);
}

function reduce(self: PyByteArray, protocol: number): Resumable<PyTuple> {
  const state = wait(callMethod(self, "__getstate__"));
  const args: Value[] = protocol < 3 ? [latin1Text(self.bytes()), "latin-1"] : [newBytes(self.bytes().slice())];
  return new PyTuple([typeOf(self), self.length === 0 ? emptyTuple : new PyTuple(args), state]);
}

function show(self: PyByteArray): string {
  return `${typeOf(self).name}(${quoteBytes(self.bytes())})`;
}

function declareMutation(t: TypeBuilder): void {
  t.method("__setitem__(self, key, value, /)", setItem);
  t.method("__delitem__(self, key, /)", deleteItem);
  t.sequenceOperator("__iadd__(self, value, /)", (self: PyByteArray, other: Value) => {
    const data = wait(concatenationOperand(self, other));
    self.extend(data.buffer === self.store.buffer ? data.slice() : data);
    return self;
  });
  t.sequenceOperator("__imul__(self, value: repetitions, /)", (self: PyByteArray, count: number) => {
    if (count !== 1 && self.length > 0) self.adopt(repeatBytes(self.bytes(), count));
    return self;
  });
  t.method(
    "append(self, item, /)",
    (self: PyByteArray, item: Value) => self.append(wait(toByte(item))),
    "Adds a byte at the end.",
  );
  t.method("extend(self, iterable_of_ints, /)", extend, "Adds bytes at the end.");
  t.method(
    "insert(self, index: size, item, /)",
    (self: PyByteArray, index: number, item: Value) => {
      const data = Uint8Array.of(wait(toByte(item)));
      const at = clampBound(index, self.length);
      self.splice(at, at, data);
    },
    "Adds a byte before the index.",
  );
  t.method(
    "pop(self, index: size = -1, /)",
    (self: PyByteArray, index: number) =>
      removeAt(self, position(self, index, self.length === 0 ? "pop from empty bytearray" : "pop index out of range")),
    "Removes a byte, and returns it.",
  );
  t.method(
    "remove(self, value, /)",
    (self: PyByteArray, value: Value) => {
      const byte = wait(toByte(value));
      const index = self.bytes().indexOf(byte);
      if (index < 0) throw valueError("value not found in bytearray");
      removeAt(self, index);
    },
    "Removes the first byte that has this value.",
  );
  t.method("clear(self, /)", (self: PyByteArray) => self.resize(0), "Removes every byte.");
  t.method("reverse(self, /)", (self: PyByteArray) => void self.bytes().reverse(), "Reverses the bytes in place.");
  t.method("resize(self, size: size, /)", resize, "Cuts it to the size, or pads it with zeros.");
  t.method("take_bytes(self, n=None, /)", takeBytes, "Removes the first n bytes, or all, and returns them.");
}

declareMembers(byteArrayType, (t) => {
  t.doc(
    "bytearray(iterable_of_ints) -> bytearray\nbytearray(string, encoding[, errors]) -> bytearray\nbytearray(bytes_or_buffer) -> bytearray\nbytearray(int) -> bytearray\n\nA mutable sequence of bytes.",
  );
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType) => withType(new PyByteArray(NOTHING), cls));
  t.method("__init__(self, /, source=?, encoding: cstring = ?, errors: cstring = ?)", initialize);
  t.method("__repr__(self, /) -> str", show);
  t.method("__str__(self, /) -> str", (self: PyByteArray) => {
    wait(warnAboutBytes("str() on a bytearray instance"));
    return show(self);
  });
  t.method("__reduce__(self, /)", (self: PyByteArray) => reduce(self, 2));
  t.method("__reduce_ex__(self, proto: int32 = 0, /)", reduce);
  t.method(
    "__alloc__(self, /)",
    (self: PyByteArray) => self.store.length && self.store.length + 1,
    "How many bytes it has room for.",
  );
  t.size((self: PyByteArray) => 56 + self.store.length);
  t.method(
    "copy(self, /)",
    (self: PyByteArray) => new PyByteArray(self.bytes().slice()),
    "A new bytearray with the same bytes.",
  );
  declareBuffer(t);
  declareByteStringOperators(t);
  declareByteStringMethods(t);
  declareMutation(t);
});
