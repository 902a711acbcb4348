/** Writing marshal data. */
import { MapKeys } from "../../objects/dict/map-keys.ts";
import { bytesOf } from "../../objects/buffer/buffer.ts";
import { PyCode } from "../../objects/code/code.ts";
import { decodeBytes, encodeText } from "../../objects/codecs/codecs.ts";
import { dictType, type PyDict } from "../../objects/dict/dict.ts";
import { frozenDictType, type PyFrozenDict } from "../../objects/dict/frozen-dict.ts";
import { floatRepr } from "../../objects/float/text.ts";
import { type PyException, stopIterationType, valueError } from "../../objects/model/errors.ts";
import { type PyType, typeOf, type Value } from "../../objects/model/object.ts";
import { fromJs, PyWideStr, type Str } from "../../objects/model/text.ts";
import {
  complexType,
  Ellipsis,
  floatType,
  listType,
  type PyComplex,
  type PyFloat,
  type PyList,
  PySlice,
  tupleType,
} from "../../objects/model/values.ts";
import { toArray } from "../../objects/protocol/iteration.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { frozenSetType, setType } from "../../objects/set/set.ts";
import { isStackOverflow } from "../../syntax/error.ts";
import { MARSHAL_VERSION, MOST_NESTING, Tag } from "./format.ts";

const SINGLETONS = new Map<Value, Tag>([
  [null, Tag.None],
  [false, Tag.False],
  [true, Tag.True],
  [Ellipsis, Tag.Ellipsis],
  [stopIterationType, Tag.StopIteration],
]);

const tooDeep = (): PyException => valueError("object too deeply nested to marshal");

class MarshalWriter {
  data = new Uint8Array(256);
  length = 0;
  private readonly keys = new MapKeys();
  private readonly remembered = new Map<Value, number>();
  /** The objects being written that a reader makes only after their contents, which so cannot refer to them. */
  private readonly unfinished = new Set<Value>();
  private depth = 0;

  constructor(
    private readonly version: number,
    private readonly allowsCode: boolean,
    /** Code objects deeper than this are written as Tag.DeferredCode. */
    private readonly eagerDepth = Infinity,
  ) {}

  value(value: Value): void {
    const singleton = SINGLETONS.get(value);
    if (singleton !== undefined) return this.byte(singleton);
    const index = this.remembered.get(this.keys.of(value));
    if (index !== undefined) {
      if (this.unfinished.has(value)) throw valueError(`cannot marshal recursion ${typeOf(value).name} objects`);
      this.byte(Tag.Reference);
      return this.int32(index);
    }
    if (++this.depth > MOST_NESTING) throw tooDeep();
    const start = this.length;
    const isRemembered = this.version >= 3 && typeof value !== "number";
    if (isRemembered) this.remembered.set(this.keys.of(value), this.remembered.size);
    const type = typeOf(value);
    const isMadeLast = value instanceof PyCode || value instanceof PySlice || type === frozenDictType;
    if (isMadeLast) this.unfinished.add(value);
    // Sequences take one frame of the engine's stack for each level, so that the deepest legal nesting fits.
    if (type === listType || type === tupleType) {
      const { items } = value as PyList;
      this.count(type === listType ? Tag.List : Tag.Tuple, items.length);
      for (let i = 0; i < items.length; i++) this.value(items[i]);
    } else this.content(value, type);
    if (isMadeLast) this.unfinished.delete(value);
    if (isRemembered) this.data[start] |= Tag.Remembered;
    this.depth--;
  }

  private content(value: Value, type: PyType): void {
    if (typeof value === "string" || value instanceof PyWideStr) this.text(value);
    else if (typeof value === "number" || typeof value === "bigint") this.integer(value);
    else if (type === floatType) this.floats(Tag.Float, Tag.TextFloat, [(value as PyFloat).value]);
    else if (type === complexType)
      this.floats(Tag.Complex, Tag.TextComplex, [(value as PyComplex).real, (value as PyComplex).imag]);
    else if (type === setType || type === frozenSetType)
      this.items(type === setType ? Tag.Set : Tag.FrozenSet, this.inStableOrder(barrier(() => toArray(value))));
    else if (type === dictType) this.dict(Tag.Dict, value as PyDict);
    else if (type === frozenDictType && this.version >= 6) this.dict(Tag.FrozenDict, (value as PyFrozenDict).contents);
    else if (value instanceof PyCode) this.code(value);
    else if (value instanceof PySlice && this.version >= 5) {
      this.byte(Tag.Slice);
      for (const part of [value.start, value.stop, value.step]) this.value(part);
    } else {
      const bytes = barrier(() => bytesOf(value));
      if (bytes === undefined) throw valueError("unmarshallable object");
      this.sized(Tag.Bytes, bytes);
    }
  }

  /** So that equal sets give equal data. */
  private inStableOrder(items: Value[]): Value[] {
    const keyed = items.map((item) => ({
      item,
      key: barrier(() => decodeBytes(marshal(item, this.version, this.allowsCode), "latin-1")),
    }));
    return keyed.sort((a, b) => (a.key < b.key ? -1 : 1)).map(({ item }) => item);
  }

  private text(text: Str): void {
    const bytes = barrier(() => encodeText(text, "utf-8", "surrogatepass"));
    if (this.version < 4 || typeof text !== "string" || bytes.length !== text.length)
      return this.sized(Tag.Unicode, bytes);
    if (bytes.length > 255) return this.sized(Tag.Ascii, bytes);
    this.byte(Tag.ShortAscii);
    this.byte(bytes.length);
    this.bytes(bytes);
  }

  private integer(value: number | bigint): void {
    if (typeof value === "number" && (value | 0) === value) {
      this.byte(Tag.Int);
      return this.int32(value);
    }
    const bits = BigInt(value < 0 ? -value : value).toString(2);
    const count = Math.ceil(bits.length / 15);
    this.byte(Tag.Long);
    this.int32(value < 0 ? -count : count);
    for (let end = bits.length; end > 0; end -= 15) {
      const digit = parseInt(bits.slice(Math.max(0, end - 15), end), 2);
      this.byte(digit);
      this.byte(digit >> 8);
    }
  }

  private floats(binary: Tag, textual: Tag, values: number[]): void {
    this.byte(this.version > 1 ? binary : textual);
    for (const value of values) {
      const bytes =
        this.version > 1 ? new Uint8Array(8) : barrier(() => encodeText(floatRepr(value), "ascii", "strict"));
      if (this.version > 1) new DataView(bytes.buffer).setFloat64(0, value, true);
      else this.byte(bytes.length);
      this.bytes(bytes);
    }
  }

  private items(tag: Tag, items: readonly Value[]): void {
    this.count(tag, items.length);
    for (const item of items) this.value(item);
  }

  private count(tag: Tag, length: number): void {
    const isSmall = tag === Tag.Tuple && length < 256 && this.version >= 4;
    this.byte(isSmall ? Tag.SmallTuple : tag);
    if (isSmall) this.byte(length);
    else this.int32(length);
  }

  private dict(tag: Tag, dict: PyDict): void {
    this.byte(tag);
    dict.forEach((key, value) => {
      this.value(key);
      this.value(value);
    });
    this.byte(Tag.Null);
  }

  private code(code: PyCode): void {
    if (!this.allowsCode) throw valueError("marshalling code objects is disallowed");
    if (this.depth > this.eagerDepth) return this.deferredCode(code);
    this.byte(Tag.Code);
    for (const field of [code.argCount, code.posOnlyArgCount, code.kwOnlyArgCount, code.stackSize, code.flags])
      this.int32(field);
    this.sized(Tag.Bytes, code.code);
    this.items(Tag.Tuple, code.consts);
    this.items(Tag.Tuple, code.names.map(fromJs));
    this.items(Tag.Tuple, code.localsPlusNames.map(fromJs));
    this.sized(Tag.Bytes, code.localsPlusKinds);
    for (const name of [code.filename, code.name, code.qualname]) this.value(fromJs(name));
    this.int32(code.firstLineNumber);
    this.sized(Tag.Bytes, code.lineTable);
    this.sized(Tag.Bytes, code.exceptionTable);
  }

  private deferredCode(code: PyCode): void {
    this.byte(Tag.DeferredCode);
    for (const field of [
      code.argCount,
      code.posOnlyArgCount,
      code.kwOnlyArgCount,
      code.stackSize,
      code.flags,
      code.firstLineNumber,
    ])
      this.int32(field);
    for (const name of [code.name, code.qualname]) this.value(fromJs(name));
    // It is read by itself, so it cannot refer to what came before.
    const body = new MarshalWriter(this.version, true, 0);
    body.sized(Tag.Bytes, code.code);
    for (const items of [code.consts, code.names.map(fromJs), code.localsPlusNames.map(fromJs)])
      body.items(Tag.Tuple, items);
    for (const table of [code.localsPlusKinds, code.lineTable, code.exceptionTable]) body.sized(Tag.Bytes, table);
    this.int32(body.length);
    this.bytes(body.data.subarray(0, body.length));
  }

  private sized(tag: Tag, bytes: Uint8Array): void {
    this.byte(tag);
    this.int32(bytes.length);
    this.bytes(bytes);
  }

  private int32(value: number): void {
    for (let shift = 0; shift < 32; shift += 8) this.byte(value >> shift);
  }

  private byte(value: number): void {
    this.reserve(1);
    this.data[this.length++] = value;
  }

  private bytes(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.data.set(bytes, this.length);
    this.length += bytes.length;
  }

  private reserve(count: number): void {
    if (this.length + count <= this.data.length) return;
    const larger = new Uint8Array(2 * (this.length + count));
    larger.set(this.data);
    this.data = larger;
  }
}

export function marshal(value: Value, version = MARSHAL_VERSION, allowsCode = true): Uint8Array {
  const writer = new MarshalWriter(version, allowsCode);
  try {
    writer.value(value);
  } catch (thrown) {
    throw isStackOverflow(thrown) ? tooDeep() : thrown;
  }
  return writer.data.slice(0, writer.length);
}

/** A module's code, in a form that only Taipan reads, and faster. */
export function marshalForLibrary(module: Value): Uint8Array {
  const writer = new MarshalWriter(MARSHAL_VERSION, true, 1);
  writer.value(module);
  return writer.data.slice(0, writer.length);
}
