/** One run of an unpickler: a stack machine. A mark hides what lies beneath it until it is taken off. */
import { viewOf } from "../../objects/buffer/view.ts";
import { copyRange, isAsciiBytes, latin1Text, newBytes } from "../../objects/bytes/builder.ts";
import { byteArrayType } from "../../objects/bytes/bytearray.ts";
import { decodeBytes } from "../../objects/codecs/codecs.ts";
import { decodeUtf8 } from "../../objects/codecs/utf8.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import { parseFloatText } from "../../objects/float/parse.ts";
import { intFromBytes } from "../../objects/int/bytes.ts";
import { toIntInBase } from "../../objects/int/construct.ts";
import { type PyException, typeError, valueError } from "../../objects/model/errors.ts";
import { strType, typeOf, type Value } from "../../objects/model/object.ts";
import {
  emptyTuple,
  newTuple,
  PyBytes,
  PyFloat,
  type PyIterator,
  PyList,
  PyTuple,
} from "../../objects/model/values.ts";
import { call, call1, callMethod } from "../../objects/protocol/call.ts";
import { toSize } from "../../objects/protocol/number.ts";
import { type Anything, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { newFrozenSet, newSet } from "../../objects/set/set.ts";
import { decodeBytesEscapes, decodeEscapes } from "../codecs/escapes.ts";
import { addItems, append, applyState, extension, instantiate, newObject, setItems } from "./building.ts";
import { HIGHEST_PROTOCOL, Op, unpicklingError } from "./format.ts";
import { findGlobal } from "./globals.ts";
import type { Input } from "./input.ts";

/** What an `Unpickler` keeps between runs, and the hooks that it has. */
export interface Settings {
  /** The protocol of the pickle being read. */
  protocol: number;
  fixesImports: boolean;
  /** For the strings of Python 2. */
  encoding: string;
  errors: string;
  buffers: PyIterator | null;
  memo: Map<number, Value>;
  findClass?: Value;
  persistentLoad?: Value;
}

export const noPersistentLoad = (): PyException =>
  unpicklingError("A load persistent id instruction was encountered, but no persistent_load function was specified.");

export class Reader {
  private readonly stack: Value[] = [];
  private readonly marks: number[] = [];
  /** The height of the stack at the last mark. */
  private floor = 0;

  constructor(
    private readonly input: Input,
    private readonly settings: Settings,
  ) {}

  load(): Resumable {
    this.settings.protocol = 0;
    for (let op; (op = wait(this.input.opcode())) !== Op.Stop;) {
      const made = wait(this.step(op));
      if (made !== undefined) this.stack.push(made);
    }
    return this.pop();
  }

  /** Gives what the opcode pushes, if anything. */
  // oxfmt-ignore
  private step(op: Op): Resumable<Value | undefined | void> {
    const { input } = this;
    switch (op) {
      case Op.Memoize: return this.put(this.settings.memo.size);
      case Op.BinPut: return this.put(wait(input.number(1)));
      case Op.LongBinPut: return this.put(wait(input.number(4)));
      case Op.BinGet: return this.get(wait(input.number(1)));
      case Op.LongBinGet: return this.get(wait(input.number(4)));
      case Op.None: return null;
      case Op.True: return true;
      case Op.False: return false;
      case Op.BinInt1: return input.number(1);
      case Op.BinInt2: return input.number(2);
      case Op.BinInt: return wait(input.number(4)) | 0;
      case Op.Long1: return intFromBytes(wait(input.bytes(wait(input.number(1)))), true, true);
      case Op.Long4: return intFromBytes(wait(input.bytes(wait(this.signedSize("LONG")))), true, true);
      case Op.BinFloat: return new PyFloat(wait(input.float()));
      case Op.ShortBinUnicode: return input.text(wait(input.number(1)));
      case Op.BinUnicode: return input.text(wait(input.number(4)));
      case Op.BinUnicode8: return input.text(wait(input.longSize()));
      case Op.ShortBinBytes: return copied(wait(input.bytes(wait(input.number(1)))));
      case Op.BinBytes: return copied(wait(input.bytes(wait(input.number(4)))));
      case Op.BinBytes8: return copied(wait(input.bytes(wait(input.longSize()))));
      case Op.ByteArray8: return call1(byteArrayType, new PyBytes(wait(input.bytes(wait(input.longSize())))));
      case Op.EmptyTuple: return emptyTuple;
      case Op.Tuple1: case Op.Tuple2: case Op.Tuple3: return new PyTuple(this.popMany(op - Op.Tuple1 + 1));
      case Op.Tuple: return newTuple(this.popMarked());
      case Op.EmptyList: return new PyList([]);
      case Op.List: return new PyList(this.popMarked());
      case Op.EmptyDict: return new PyDict();
      case Op.Dict: return setItems(new PyDict(), this.popMarked(), "DICT");
      case Op.EmptySet: return newSet();
      case Op.FrozenSet: return newFrozenSet(this.popMarked());
      case Op.Append: return this.fill(this.popMany(1), append);
      case Op.Appends: return this.fill(this.popMarked(), append);
      case Op.SetItem: return this.fill(this.popMany(2), setItems);
      case Op.SetItems: return this.fill(this.popMarked(), setItems);
      case Op.AddItems: return this.fill(this.popMarked(), addItems);
      case Op.Mark: return void this.marks.push((this.floor = this.stack.length));
      case Op.PopMark: return void this.popMarked();
      case Op.Pop: return void (this.marks.length > 0 && this.floor === this.stack.length ? this.popMarked() : this.pop());
      case Op.Dup: return this.top();
      case Op.Frame: return input.need(wait(input.longSize()));
      case Op.Build: { const state = this.pop(); return applyState(this.top(), state); }
      case Op.NewObject: { const [cls, args] = this.popMany(2); return newObject(cls, args); }
      case Op.NewObjectWithKeywords: { const [cls, args, keywords] = this.popMany(3); return newObject(cls, args, keywords); }
      case Op.Reduce: return this.reduce();
      case Op.StackGlobal: return this.stackGlobal();
      case Op.Extension1: case Op.Extension2: case Op.Extension4:
        return extension(wait(input.number(1 << (op - Op.Extension1))) | 0, (module, name) => this.findClass(module, name));
      case Op.BinPersistentId: return this.persistent(this.pop());
      case Op.NextBuffer: return this.nextBuffer();
      case Op.ReadOnlyBuffer: { const buffer = this.pop(); const view = wait(viewOf(buffer)); return view.isReadOnly ? buffer : callMethod(view, "toreadonly"); }
      case Op.Protocol: return this.setProtocol(wait(input.number(1)));
      default: return this.oldStep(op);
    }
  }

  /** The opcodes whose arguments are lines of text, and those that only Python 2 wrote. */
  // oxfmt-ignore
  private oldStep(op: Op): Resumable<Value | undefined | void> {
    const { input } = this;
    switch (op) {
      case Op.Put: return this.put(wait(toSize(wait(toIntInBase(wait(this.word()), 10)))));
      case Op.Get: return this.get(wait(toSize(wait(toIntInBase(wait(this.word()), 10)))));
      case Op.Int: { const text = wait(this.word()); return text === "00" || text === "01" ? text === "01" : toIntInBase(text, 10); }
      case Op.Long: return toIntInBase(wait(this.word()).replace(/L$/, ""), 10);
      case Op.Float: return this.floatFromText();
      case Op.Unicode: return wait(decodeEscapes(wait(input.line()), "strict", true, true)).text;
      case Op.String: return this.oldString(wait(this.unquoted()));
      case Op.ShortBinString: return this.oldString(wait(input.bytes(wait(input.number(1)))));
      case Op.BinString: return this.oldString(wait(input.bytes(wait(this.signedSize("BINSTRING")))));
      case Op.Global: return this.findClass(wait(decodeUtf8(wait(this.name()))), wait(decodeUtf8(wait(this.name()))));
      case Op.Instance: { const args = this.popMarked(); return instantiate(wait(this.findClass(wait(decodeBytes(wait(this.name()), "ascii")), wait(decodeBytes(wait(this.name()), "ascii")))), args); }
      case Op.Object: { const [cls, ...args] = this.popMarked(); if (cls === undefined) throw this.underflow(); return instantiate(cls, args); }
      case Op.PersistentId: {
        const id = wait(input.line());
        if (!isAsciiBytes(id)) throw unpicklingError("persistent IDs in protocol 0 must be ASCII strings");
        return this.persistent(latin1Text(id));
      }
      default: {
        const isPlain = op >= 0x20 && op < 0x7f && !"'\\".includes(String.fromCharCode(op));
        throw unpicklingError(`invalid load key, '${isPlain ? String.fromCharCode(op) : `\\x${op.toString(16).padStart(2, "0")}`}'.`);
      }
    }
  }

  private underflow(): PyException {
    return unpicklingError(this.marks.length > 0 ? "unexpected MARK found" : "unpickling stack underflow");
  }

  private top(): Value {
    if (this.stack.length <= this.floor) throw this.underflow();
    return this.stack[this.stack.length - 1];
  }

  private pop(): Value {
    this.top();
    return this.stack.pop() as Value;
  }

  private popMany(count: number): Value[] {
    if (this.stack.length - count < this.floor) throw this.underflow();
    return this.stack.splice(this.stack.length - count, count);
  }

  private popMarked(): Value[] {
    const { marks } = this;
    if (marks.length === 0) throw unpicklingError("could not find MARK");
    const items = this.stack.splice(marks.pop()!);
    this.floor = marks.length === 0 ? 0 : marks[marks.length - 1];
    return items;
  }

  private fill(
    items: Value[],
    add: (container: Value, items: Value[], opcode: string) => Resumable<Anything>,
  ): Resumable<void> {
    wait(add(this.top(), items, "SETITEMS"));
  }

  private put(index: number): void {
    if (index < 0) throw valueError("negative PUT argument");
    this.settings.memo.set(index, this.top());
  }

  private get(index: number): Value {
    const value = this.settings.memo.get(index);
    if (value === undefined) throw unpicklingError(`Memo value not found at index ${index}`);
    return value;
  }

  private signedSize(opcode: string): Resumable<number> {
    const size = wait(this.input.number(4)) | 0;
    if (size < 0) throw unpicklingError(`${opcode} pickle has negative byte count`);
    return size;
  }

  /** A line that may not be empty. */
  private name(): Resumable<Uint8Array> {
    const line = wait(this.input.line());
    if (line.length === 0) throw unpicklingError("pickle data was truncated");
    return line;
  }

  private word(): Resumable<string> {
    return latin1Text(wait(this.name()));
  }

  private floatFromText(): Resumable {
    const value = parseFloatText(wait(this.word()));
    if (value === undefined) throw valueError("could not convert string to float");
    return new PyFloat(value);
  }

  private unquoted(): Resumable<Uint8Array> {
    const line = wait(this.input.line());
    const isQuoted = line.length >= 2 && line[0] === line.at(-1) && `'"`.includes(String.fromCharCode(line[0]));
    if (!isQuoted) throw unpicklingError("the STRING opcode argument must be quoted");
    return decodeBytesEscapes(line.subarray(1, -1), "strict");
  }

  private oldString(data: Uint8Array): Resumable {
    const { encoding, errors } = this.settings;
    return encoding === "bytes" ? copied(data) : decodeBytes(data, encoding, errors);
  }

  private setProtocol(protocol: number): void {
    if (protocol > HIGHEST_PROTOCOL) throw valueError(`unsupported pickle protocol: ${protocol}`);
    this.settings.protocol = protocol;
  }

  private reduce(): Resumable {
    const [callee, args] = this.popMany(2);
    if (!(args instanceof PyTuple)) throw typeError("argument list must be a tuple");
    return call(callee, args.items);
  }

  private stackGlobal(): Resumable {
    const [module, name] = this.popMany(2);
    if (typeOf(module) !== strType || typeOf(name) !== strType) throw unpicklingError("STACK_GLOBAL requires str");
    return this.findClass(module, name);
  }

  private findClass(module: Value, name: Value): Resumable {
    const { findClass, protocol, fixesImports } = this.settings;
    return findClass === undefined ? findGlobal(module, name, protocol, fixesImports) : call(findClass, [module, name]);
  }

  private persistent(id: Value): Resumable {
    if (this.settings.persistentLoad === undefined) throw noPersistentLoad();
    return call1(this.settings.persistentLoad, id);
  }

  private nextBuffer(): Resumable {
    const { buffers } = this.settings;
    if (buffers === null)
      throw unpicklingError("pickle stream refers to out-of-band data but no *buffers* argument was given");
    const buffer = wait(buffers.next());
    if (buffer === undefined) throw unpicklingError("not enough out-of-band buffers");
    return buffer;
  }
}

function copied(data: Uint8Array): PyBytes {
  return newBytes(copyRange(data, 0, data.length));
}
