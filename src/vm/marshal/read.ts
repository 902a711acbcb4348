/** Reading marshal data. Importing a cached module is mostly this, so it avoids copies. */
import { type CodeBody, PyCode } from "../../objects/code/code.ts";
import { checkBytecodeOrigin } from "../../objects/code/guard.ts";
import { decodeBytes } from "../../objects/codecs/codecs.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import { PyFrozenDict } from "../../objects/dict/frozen-dict.ts";
import { parseFloatText } from "../../objects/float/parse.ts";
import {
  eofErrorType,
  newError,
  type PyException,
  stopIterationType,
  typeError,
  valueError,
} from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { textValue } from "../../objects/model/text.ts";
import {
  Ellipsis,
  emptyTuple,
  fromBigInt,
  PyBytes,
  PyComplex,
  PyFloat,
  PyList,
  PySlice,
  PyTuple,
} from "../../objects/model/values.ts";
import { newFrozenSet, newSet } from "../../objects/set/set.ts";
import { isStackOverflow } from "../../syntax/error.ts";
import { MOST_NESTING, Tag } from "./format.ts";
import { latin1Text, newBytes } from "../../objects/bytes/builder.ts";
import { barrier } from "../../objects/protocol/suspension.ts";

const badData = (what: string): PyException => valueError(`bad marshal data (${what})`);

export class MarshalReader {
  private readonly remembered: (Value | undefined)[] = [];
  private depth = 0;
  private isAdmitted = false;
  private filename = "";

  /** `data` must never change: code objects keep views of it. */
  constructor(
    private data: Uint8Array,
    public at = 0,
    private readonly allowsCode = true,
  ) {}

  /** `value`, for data of any origin, whose nesting may be more than the engine's stack has room for. */
  whole(): Value {
    try {
      return this.value();
    } catch (thrown) {
      throw isStackOverflow(thrown) ? valueError("recursion limit exceeded") : thrown;
    }
  }

  value(): Value {
    const value = this.valueOrNull();
    if (value === undefined) throw typeError("NULL object in marshal data for object");
    return value;
  }

  private valueOrNull(): Value | undefined {
    if (this.at >= this.data.length) this.refill(1, "EOF read where object expected");
    const byte = this.data[this.at++];
    if (byte === Tag.Reference) {
      const value = this.remembered[this.int32()];
      if (value === undefined) throw badData("invalid reference");
      return value;
    }
    if (++this.depth > MOST_NESTING) throw valueError("recursion limit exceeded");
    const slot = byte & Tag.Remembered ? this.remembered.push(undefined) - 1 : -1;
    const value = this.tagged(byte & ~Tag.Remembered, slot);
    if (slot >= 0) this.remembered[slot] = value;
    this.depth--;
    return value;
  }

  private tagged(tag: Tag, slot: number): Value | undefined {
    switch (tag) {
      case Tag.ShortAscii:
      case Tag.ShortAsciiInterned:
        return this.ascii(this.byte());
      case Tag.SmallTuple:
        return this.tuple(this.byte(), slot);
      case Tag.Bytes:
        return newBytes(this.take(this.size("bytes object")));
      case Tag.Code:
        return this.code();
      case Tag.DeferredCode:
        return this.deferredCode();
      case Tag.None:
        return null;
      case Tag.False:
        return false;
      case Tag.True:
        return true;
      case Tag.Int:
        return this.int32();
      case Tag.Ascii:
      case Tag.AsciiInterned:
        return this.ascii(this.size("string"));
      case Tag.Interned:
      case Tag.Unicode:
        return barrier(() => decodeBytes(this.take(this.size("string")), "utf-8", "surrogatepass"));
      case Tag.Tuple:
        return this.tuple(this.size("tuple"), slot);
      case Tag.Null:
        return undefined;
      case Tag.StopIteration:
        return stopIterationType;
      case Tag.Ellipsis:
        return Ellipsis;
      case Tag.Int64:
        return fromBigInt(this.view(8).getBigInt64(0, true));
      case Tag.Long:
        return this.long();
      case Tag.Float:
        return new PyFloat(this.view(8).getFloat64(0, true));
      case Tag.Complex:
        return new PyComplex(this.view(8).getFloat64(0, true), this.view(8).getFloat64(0, true));
      case Tag.TextFloat:
        return new PyFloat(this.textFloat());
      case Tag.TextComplex:
        return new PyComplex(this.textFloat(), this.textFloat());
      case Tag.List: {
        const list = this.early(new PyList([]), slot);
        this.fill(list.items, this.size("list"));
        return list;
      }
      case Tag.Dict:
        return this.fillDict(this.early(new PyDict(), slot));
      case Tag.FrozenDict:
        return new PyFrozenDict(this.fillDict(new PyDict()));
      case Tag.Set: {
        const set = this.early(newSet(), slot);
        for (let count = this.size("set"); count > 0; count--) set.add(this.value());
        return set;
      }
      case Tag.FrozenSet:
        return newFrozenSet(this.fill([], this.size("set")));
      case Tag.Slice:
        return new PySlice(this.value(), this.value(), this.value());
      default:
        throw badData("unknown type code");
    }
  }

  /** Remembers a container before its items are read, since they may refer to it. */
  private early<T extends Value>(container: T, slot: number): T {
    if (slot >= 0) this.remembered[slot] = container;
    return container;
  }

  private tuple(count: number, slot: number): PyTuple {
    if (count === 0) return emptyTuple;
    const items: Value[] = [];
    const tuple = this.early(new PyTuple(items), slot);
    this.fill(items, count);
    return tuple;
  }

  private fill(items: Value[], count: number): Value[] {
    for (let i = 0; i < count; i++) items.push(this.value());
    return items;
  }

  private fillDict(dict: PyDict): PyDict {
    for (let key; (key = this.valueOrNull()) !== undefined;) dict.set(key, this.value());
    return dict;
  }

  private code(): PyCode {
    if (!this.allowsCode) throw valueError("unmarshalling code objects is disallowed");
    if (!this.isAdmitted) checkBytecodeOrigin(this.data);
    this.isAdmitted = true;
    const code = new PyCode({
      argCount: this.int32(),
      posOnlyArgCount: this.int32(),
      kwOnlyArgCount: this.int32(),
      stackSize: this.int32(),
      flags: this.int32(),
      code: this.bytesField(),
      consts: this.expect(PyTuple).items,
      names: this.names(),
      localsPlusNames: this.names(),
      localsPlusKinds: this.bytesField(),
      filename: this.name(this.value()),
      name: this.name(this.value()),
      qualname: this.name(this.value()),
      firstLineNumber: this.int32(),
      lineTable: this.bytesField(),
      exceptionTable: this.bytesField(),
    });
    for (const constant of code.consts)
      if (constant instanceof PyCode && !constant.isLoaded) constant.filename = code.filename;
    return code;
  }

  /** It is in the same file as the code around it. */
  private deferredCode(): PyCode {
    if (!this.isAdmitted) throw badData("unknown type code");
    const head = {
      argCount: this.int32(),
      posOnlyArgCount: this.int32(),
      kwOnlyArgCount: this.int32(),
      stackSize: this.int32(),
      flags: this.int32(),
      firstLineNumber: this.int32(),
      filename: this.filename,
      name: this.name(this.value()),
      qualname: this.name(this.value()),
    };
    const { data } = this;
    const at = this.skip(this.size("code"));
    return new PyCode(head, (code) => new MarshalReader(data, at).codeBody(code.filename));
  }

  private codeBody(filename: string): CodeBody {
    this.isAdmitted = true;
    this.filename = filename;
    return {
      code: this.bytesField(),
      consts: this.expect(PyTuple).items,
      names: this.names(),
      localsPlusNames: this.names(),
      localsPlusKinds: this.bytesField(),
      lineTable: this.bytesField(),
      exceptionTable: this.bytesField(),
    };
  }

  private bytesField(): Uint8Array {
    if (this.data[this.at] !== Tag.Bytes) return this.expect(PyBytes).data;
    this.at++;
    return this.take(this.size("bytes object"));
  }

  private expect<T>(kind: new (...args: never[]) => T): T {
    const value = this.value();
    if (!(value instanceof kind)) throw badData("invalid code object");
    return value;
  }

  private names(): readonly string[] {
    const items = this.expect(PyTuple).items;
    for (let i = 0; i < items.length; i++) if (typeof items[i] !== "string") return items.map(this.name);
    return items as string[];
  }

  private name(value: Value): string {
    const name = textValue(value);
    if (name === undefined) throw badData("invalid code object");
    return name;
  }

  private long(): Value {
    const count = this.int32();
    const digits = this.view(2 * Math.abs(count));
    let bits = "0b0";
    for (let at = digits.byteLength - 2; at >= 0; at -= 2) {
      const digit = digits.getUint16(at, true);
      if (digit >= 1 << 15) throw badData("digit out of range in long");
      if (digit === 0 && at === digits.byteLength - 2) throw badData("unnormalized long data");
      bits += digit.toString(2).padStart(15, "0");
    }
    return fromBigInt(count < 0 ? -BigInt(bits) : BigInt(bits));
  }

  private textFloat(): number {
    const text = this.ascii(this.byte());
    const value = parseFloatText(text);
    if (value === undefined) throw valueError(`could not convert string to float: '${text}'`);
    return value;
  }

  private ascii(length: number): string {
    return latin1Text(this.take(length));
  }

  private size(what: string): number {
    const size = this.int32();
    if (size < 0) throw badData(`${what} size out of range`);
    return size;
  }

  private byte(): number {
    const at = this.skip(1);
    return this.data[at];
  }

  private int32(): number {
    const at = this.skip(4);
    const data = this.data;
    return data[at] | (data[at + 1] << 8) | (data[at + 2] << 16) | (data[at + 3] << 24);
  }

  private view(length: number): DataView {
    const at = this.skip(length);
    return new DataView(this.data.buffer, this.data.byteOffset + at, length);
  }

  private take(length: number): Uint8Array {
    const at = this.skip(length);
    return new Uint8Array(this.data.buffer, this.data.byteOffset + at, length);
  }

  /** Returns where the skipped bytes start. */
  private skip(length: number): number {
    if (this.at + length > this.data.length) this.refill(length, "marshal data too short");
    const start = this.at;
    this.at = start + length;
    return start;
  }

  /** Called when the data has run out. A reader of files gets `length` more bytes and calls `restart`. */
  protected refill(_length: number, message: string): void {
    throw newError(eofErrorType, message);
  }

  protected restart(data: Uint8Array): void {
    this.data = data;
    this.at = 0;
  }
}
