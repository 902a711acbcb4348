/** `array`. */
import { arrayType, ItemKind, PyArray } from "../../objects/buffer/array.ts";
import { declareBuffer, PyExporter, requireBytes } from "../../objects/buffer/buffer.ts";
import { PyMemoryView } from "../../objects/buffer/view.ts";
import { newBytes } from "../../objects/bytes/builder.ts";
import { PyByteArray } from "../../objects/bytes/bytearray.ts";
import type { PyDict } from "../../objects/dict/dict.ts";
import { reduceToBuiltin, restoredPosition } from "../../objects/iterators/pickling.ts";
import {
  deprecationWarningType,
  eofErrorType,
  indexError,
  indexErrorType,
  memoryError,
  newError,
  runtimeError,
  typeError,
  valueError,
} from "../../objects/model/errors.ts";
import { declareMembers, defineType, type PyType, typeName, type Value, withType } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { fromCodePoints, pointsOf, type Str, strValue, textValue } from "../../objects/model/text.ts";
import { emptyTuple, newTuple, PyBytes, PyIterator, PyList, PySlice } from "../../objects/model/values.ts";
import { wrongArgument } from "../../objects/native/converters.ts";
import type { ModuleBuilder, TypeBuilder } from "../../objects/native/declare.ts";
import { getAttr } from "../../objects/protocol/attribute.ts";
import { callMethod, importFrom, call } from "../../objects/protocol/call.ts";
import { compare, compareOrdered, Comparison, equals } from "../../objects/protocol/compare.ts";
import { repr } from "../../objects/protocol/display.ts";
import { identity } from "../../objects/protocol/identity.ts";
import { iterate } from "../../objects/protocol/iteration.ts";
import { inherits } from "../../objects/protocol/lookup.ts";
import { hasIndex, toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { clampBound, plainSlice, sliceIndices } from "../../objects/slice/indices.ts";
import { convertItem, ITEM_TYPES, itemAt, storeItem } from "./items.ts";
import { itemsOf, reconstructArray, reduceArray, wordSize } from "./pickling.ts";
import {
  append,
  appendBytes,
  appendElements,
  contents,
  copyItem,
  copyOf,
  deleteSlice,
  makeRoom,
  newArray,
  repeatInPlace,
  resize,
  sliceOf,
  swapBytes,
} from "./storage.ts";

class ArrayIterator extends PyIterator {
  index = 0;

  /** `array` is null once it is exhausted. */
  constructor(public array: PyArray | null) {
    super();
  }

  next(): Value | undefined {
    if (this.array !== null && this.index < this.array.length) return itemAt(this.array, this.index++);
    this.array = null;
    return undefined;
  }
}

declareMembers(defineType("array.arrayiterator", ArrayIterator), (t) => {
  t.iterator();
  t.method("__reduce__(self, /)", (self: ArrayIterator) =>
    reduceToBuiltin("iter", () => (self.array === null ? [[emptyTuple]] : [[self.array], self.index])),
  );
  t.method("__setstate__(self, state, /)", (self: ArrayIterator, state: Value) => {
    self.index = restoredPosition(state, 0, self.array?.length ?? 0);
  });
});

function appendAll(self: PyArray, iterable: Value): Resumable<void> {
  const iterator = wait(iterate(iterable));
  for (let item; (item = wait(iterator.next())) !== undefined;) wait(append(self, item));
}

function create(cls: PyType, args: Value[], keywords: PyDict | null): Resumable {
  if (keywords !== null && inherits(cls, arrayType, "__init__"))
    throw typeError("array.array() takes no keyword arguments");
  if (args.length === 0) throw typeError("array() takes at least 1 argument (0 given)");
  if (args.length > 2) throw typeError(`array() takes at most 2 arguments (${args.length} given)`);
  const code = textValue(args[0]);
  if (code === undefined) throw wrongArgument("array() argument 1", "str", args[0]);
  if (code === "u") {
    wait(
      current.interpreter.warn(
        deprecationWarningType,
        "The 'u' type code is deprecated and will be removed in Python 3.16",
      ),
    );
  }
  const item = ITEM_TYPES.get(code);
  if (item === undefined)
    throw valueError("bad typecode (must be b, B, u, w, h, H, i, I, l, L, q, Q, e, f, d, Zf or Zd)");
  const self = withType(newArray(item), cls);
  if (args.length === 1) return self;
  const source = args[1];
  const text = strValue(source);
  const isText = text !== undefined || (source instanceof PyArray && source.kind === ItemKind.Character);
  if (isText && item.kind !== ItemKind.Character) {
    throw typeError(
      `cannot use a ${text === undefined ? "unicode array" : "str"} to initialize an array with typecode '${code}'`,
    );
  }
  if (text !== undefined) appendElements(self, pointsOf(text));
  else if (source instanceof PyBytes || source instanceof PyByteArray) appendBytes(self, wait(requireBytes(source)));
  else if (source instanceof PyArray && source.item === item) appendElements(self, contents(source));
  else if (source instanceof PyList) wait(appendList(self, source));
  else wait(appendAll(self, source));
  return self;
}

/** All of the items or none. */
function appendList(self: PyArray, list: Value): Resumable<void> {
  if (!(list instanceof PyList)) throw typeError("arg must be list");
  const added = newArray(self.item, list.items.length);
  for (let i = 0; i < added.length; i++) {
    storeItem(added, i, wait(convertItem(self.item, list.items[i])));
    if (list.items.length !== added.length) throw runtimeError("list changed size during iteration");
  }
  appendElements(self, added.store);
}

function positionOf(self: PyArray, key: Value, complaint: string): Resumable<number> {
  if (typeof key !== "number" && !hasIndex(key)) throw typeError("array indices must be integers");
  const index = wait(toSize(key, indexErrorType));
  if (index >= self.length || index < -self.length) throw indexError(complaint);
  return index < 0 ? index + self.length : index;
}

function getItem(self: PyArray, key: Value): Resumable {
  if (typeof key === "number" && key >= 0 && key < self.length) return itemAt(self, key);
  if (key instanceof PySlice) return sliceOf(self, wait(sliceIndices(wait(plainSlice(key)), self.length)));
  return itemAt(self, wait(positionOf(self, key, "array index out of range")));
}

function sameKind(self: PyArray, other: PyArray, complaint = "bad argument type for built-in operation"): PyArray {
  if (other.item !== self.item) throw typeError(complaint);
  return other;
}

function setSlice(self: PyArray, slice: PySlice, value: Value): Resumable<void> {
  const indices = wait(sliceIndices(wait(plainSlice(slice)), self.length));
  const { start, step, count } = indices;
  if (!(value instanceof PyArray)) throw typeError(`can only assign array (not "${typeName(value)}") to array slice`);
  const source = value === self ? copyOf(self) : sameKind(self, value);
  if (source.length === 0) return deleteSlice(self, indices);
  if (step === 1) {
    makeRoom(self, start, start + count, source.length);
    return self.store.set(contents(source), start * self.item.lanes);
  }
  if (source.length !== count) {
    throw valueError(`attempt to assign array of size ${source.length} to extended slice of size ${count}`);
  }
  for (let i = 0; i < count; i++) copyItem(self, start + i * step, source, i);
}

function setItem(self: PyArray, key: Value, value: Value): Resumable<void> {
  if (typeof key === "number" && key >= 0 && key < self.length)
    storeItem(self, key, wait(convertItem(self.item, value)));
  else if (key instanceof PySlice) wait(setSlice(self, key, value));
  else
    storeItem(
      self,
      wait(positionOf(self, key, "array assignment index out of range")),
      wait(convertItem(self.item, value)),
    );
}

function deleteItem(self: PyArray, key: Value): Resumable<void> {
  if (key instanceof PySlice) return deleteSlice(self, wait(sliceIndices(wait(plainSlice(key)), self.length)));
  const index = wait(positionOf(self, key, "array assignment index out of range"));
  makeRoom(self, index, index + 1, 0);
}

function find(self: PyArray, wanted: Value, start = 0, stop = Infinity): Resumable<number> {
  if (typeof wanted === "number" && self.kind <= ItemKind.Float64) {
    return self.store.subarray(0, Math.min(stop, self.length)).indexOf(wanted, start);
  }
  for (let i = start; i < stop && i < self.length; i++) if (wait(equals(itemAt(self, i), wanted))) return i;
  return -1;
}

function compareArrays(self: PyArray, other: Value, comparison: Comparison): Resumable<Value | undefined> {
  if (!(other instanceof PyArray)) return undefined;
  const isEquality = comparison === Comparison.Eq || comparison === Comparison.Ne;
  const arePlain = self.kind <= ItemKind.Float64 && other.kind <= ItemKind.Float64;
  const shared = isEquality && self.length !== other.length ? 0 : Math.min(self.length, other.length);
  for (let i = 0; i < shared; i++) {
    if (arePlain ? self.store[i] === other.store[i] : wait(equals(itemAt(self, i), itemAt(other, i)))) continue;
    return isEquality ? comparison === Comparison.Ne : compare(itemAt(self, i), itemAt(other, i), comparison);
  }
  return compareOrdered(self.length, other.length, comparison);
}

function extendWithArray(self: PyArray, other: PyArray): PyArray {
  appendElements(self, contents(sameKind(self, other, "can only extend with array of same kind")));
  return self;
}

function timesOf(count: Value): Resumable<number> {
  if (!hasIndex(count)) throw typeError(`can't multiply sequence by non-int of type '${typeName(count)}'`);
  return toSize(count);
}

function declareSequence(t: TypeBuilder): void {
  t.method("__len__(self, /)", (self: PyArray) => self.length);
  t.method("__iter__(self, /)", (self: PyArray) => new ArrayIterator(self));
  t.method("__getitem__(self, key, /)", getItem);
  t.method("__setitem__(self, key, value, /)", setItem);
  t.method("__delitem__(self, key, /)", deleteItem);
  t.method("__contains__(self, key, /)", (self: PyArray, wanted: Value) => wait(find(self, wanted)) >= 0);
  t.comparisons(compareArrays);
  t.sequenceOperator("__add__(self, value, /)", (self: PyArray, other: Value) => {
    if (!(other instanceof PyArray)) throw typeError(`can only append array (not "${typeName(other)}") to array`);
    return extendWithArray(copyOf(self), sameKind(self, other));
  });
  t.sequenceOperator("__iadd__(self, value, /)", (self: PyArray, other: Value) => {
    if (!(other instanceof PyArray)) throw typeError(`can only extend array with array (not "${typeName(other)}")`);
    return extendWithArray(self, other);
  });
  for (const name of ["__mul__", "__rmul__"]) {
    t.sequenceOperator(`${name}(self, value, /)`, (self: PyArray, count: Value) =>
      repeatInPlace(copyOf(self), wait(timesOf(count))),
    );
  }
  t.sequenceOperator("__imul__(self, value, /)", (self: PyArray, count: Value) =>
    repeatInPlace(self, wait(timesOf(count))),
  );
}

function insert(self: PyArray, index: number, item: Value): Resumable<void> {
  const value = wait(convertItem(self.item, item));
  const at = clampBound(index, self.length);
  makeRoom(self, at, at, 1);
  storeItem(self, at, value);
}

function pop(self: PyArray, index: number): Resumable {
  if (self.length === 0) throw indexError("pop from empty array");
  const at = wait(positionOf(self, index, "pop index out of range"));
  const item = itemAt(self, at);
  makeRoom(self, at, at + 1, 0);
  return item;
}

function count(self: PyArray, wanted: Value): Resumable<number> {
  let found = 0;
  for (let i = 0; i < self.length; i++) if (wait(equals(itemAt(self, i), wanted))) found++;
  return found;
}

function index(self: PyArray, wanted: Value, start: number, stop: number): Resumable<number> {
  const found = wait(find(self, wanted, clampBound(start, self.length), clampBound(stop, self.length)));
  if (found < 0) throw valueError("array.index(x): x not in array");
  return found;
}

function remove(self: PyArray, wanted: Value): Resumable<void> {
  const found = wait(find(self, wanted));
  if (found < 0) throw valueError("array.remove(x): x not in array");
  if (found < self.length) makeRoom(self, found, found + 1, 0);
}

function reverse(self: PyArray): void {
  const elements = contents(self).reverse();
  if (self.item.lanes === 1) return;
  for (let i = 0; i < elements.length; i += 2) [elements[i], elements[i + 1]] = [elements[i + 1], elements[i]];
}

function extend(self: PyArray, items: Value): Resumable<void> {
  if (items instanceof PyArray) extendWithArray(self, items);
  else wait(appendAll(self, items));
}

function requireText(self: PyArray, method: string): void {
  if (self.kind !== ItemKind.Character)
    throw valueError(`${method}() may only be called on unicode type arrays ('u' or 'w')`);
}

function toText(self: PyArray): Str {
  requireText(self, "tounicode");
  const stray = contents(self).find((point) => point > 0x10ffff);
  if (stray !== undefined) throw valueError(`character U+${stray.toString(16)} is not in range [U+0000; U+10ffff]`);
  return fromCodePoints(self.store, 0, self.length);
}

function fromText(self: PyArray, text: Str): void {
  requireText(self, "fromunicode");
  appendElements(self, pointsOf(text));
}

function fromBytes(self: PyArray, buffer: Value): Resumable<void> {
  const data = wait(requireBytes(buffer));
  if ((buffer instanceof PyExporter || buffer instanceof PyMemoryView) && buffer.itemSize !== 1) {
    throw typeError("a bytes-like object is required");
  }
  appendBytes(self, data);
}

function fromFile(self: PyArray, file: Value, wanted: number): Resumable {
  if (wanted < 0) throw valueError("n cannot be negative");
  const size = wanted * self.item.size;
  if (size > Number.MAX_SAFE_INTEGER) throw memoryError();
  const read = wait(call(wait(getAttr(file, "read")), [size]));
  if (!(read instanceof PyBytes)) throw typeError("read() didn't return bytes");
  appendBytes(self, read.data);
  if (read.data.length !== size) throw newError(eofErrorType, "read() didn't return enough bytes");
  return null;
}

const toBytes = (self: PyArray): PyBytes => newBytes(self.bytes().slice());

function toFile(self: PyArray, file: Value): Resumable<void> {
  if (self.length > 0) wait(callMethod(file, "write", [toBytes(self)]));
}

function arrayRepr(self: PyArray): Resumable<string> {
  const items = self.kind === ItemKind.Character ? toText(self) : new PyList(itemsOf(self));
  return `${self.shape.type.name}('${self.item.code}'${self.length === 0 ? "" : `, ${wait(repr(items))}`})`;
}

function bufferInfo(self: PyArray): Value {
  if (self.length === 0) return newTuple([0, 0]);
  // Programs hand this to ctypes and to ioctl.
  return newTuple([current.interpreter.host.posix?.mappings.addressOf(self.bytes()) ?? identity(self), self.length]);
}

declareMembers(arrayType, (t) => {
  t.doc(
    "array(typecode[, initializer])\n\nA compact sequence of numbers or characters, all of the type that the code names.",
  );
  t.classMethod("__new__(cls, *args, **kwargs)", create);
  declareSequence(t);
  declareBuffer(t);
  t.generic();
  t.method("append(self, v, /)", append, "Adds an item at the end.");
  t.method("insert(self, i: size, v, /)", insert, "Adds an item before position i.");
  t.method("extend(self, bb, /)", extend, "Adds the items at the end.");
  t.method("pop(self, i: size = -1, /)", pop, "Removes the item at position i and returns it.");
  t.method("remove(self, v, /)", remove, "Removes the first item equal to v.");
  t.method("clear(self, /)", (self: PyArray) => resize(self, 0), "Removes all items.");
  t.method("reverse(self, /)", reverse, "Reverses the items in place.");
  t.method("count(self, v, /)", count, "How many items equal v.");
  t.method(
    "index(self, v, start: bound = 0, stop: bound = sys.maxsize, /)",
    index,
    "The position of the first item equal to v.",
  );
  t.method(
    "byteswap(self, /)",
    (self: PyArray) => swapBytes(self.bytes(), wordSize(self)),
    "Changes the byte order of the items.",
  );
  t.method("buffer_info(self, /)", bufferInfo, "The address, and the length.");
  t.method("frombytes(self, buffer, /)", fromBytes, "Adds items from their bytes.");
  t.method("fromfile(self, f, n: size, /)", fromFile, "Adds n items from a binary file.");
  t.method("fromlist(self, list, /)", appendList, "Adds all the items of a list, or none if one is refused.");
  t.method("fromunicode(self, ustr: str, /)", fromText, "Adds the characters of a str.");
  t.method("tobytes(self, /)", toBytes, "The items' bytes.");
  t.method("tofile(self, f, /)", toFile, "Writes the items' bytes to a binary file.");
  t.method("tolist(self, /)", (self: PyArray) => new PyList(itemsOf(self)), "The items as a list.");
  t.method("tounicode(self, /)", toText, "The characters as a str.");
  t.method("__copy__(self, /)", (self: PyArray) => copyOf(self));
  t.method("__deepcopy__(self, unused, /)", (self: PyArray) => copyOf(self));
  t.method("__reduce_ex__(self, value, /)", reduceArray);
  t.method("__repr__(self, /) -> str", arrayRepr);
  t.size((self: PyArray) => 64 + self.store.byteLength);
  t.property("typecode", (self: PyArray) => self.item.code);
  t.property("itemsize", (self: PyArray) => self.item.size);
});

export default function fill(m: ModuleBuilder): Resumable<void> {
  m.doc("Compact sequences of numbers or characters.");
  m.values({ array: arrayType, ArrayType: arrayType, typecodes: newTuple([...ITEM_TYPES.keys()]) });
  m.function("_array_reconstructor(arraytype, typecode: text, mformat_code: int32, items, /)", reconstructArray);
  wait(callMethod(wait(importFrom("_collections_abc", "MutableSequence")), "register", [arrayType]));
}
