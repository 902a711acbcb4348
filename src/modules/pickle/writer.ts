/** One run of a pickler: the built-in types. reduction.ts writes everything else. */
import { MapKeys } from "../../objects/dict/map-keys.ts";
import { latin1Text, newBytes } from "../../objects/bytes/builder.ts";
import { byteArrayType, PyByteArray } from "../../objects/bytes/bytearray.ts";
import { dictType, type PyDict } from "../../objects/dict/dict.ts";
import {
  isError,
  keyErrorType,
  recursionError,
  runtimeError,
  typeError,
  valueError,
} from "../../objects/model/errors.ts";
import { type PyType, strType, typeOf, type Value } from "../../objects/model/object.ts";
import { type PyWideStr } from "../../objects/model/text.ts";
import {
  bytesType,
  floatType,
  listType,
  type PyBytes,
  type PyFloat,
  type PyList,
  PyTuple,
  tupleType,
} from "../../objects/model/values.ts";
import { call1, importFrom } from "../../objects/protocol/call.ts";
import { isTrue } from "../../objects/protocol/compare.ts";
import { repr, str } from "../../objects/protocol/display.ts";
import { getItem } from "../../objects/protocol/items.ts";
import { stepper } from "../../objects/protocol/iteration.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { frozenSetType, type PySet, setType } from "../../objects/set/set.ts";
import { writeBool, writeFloat, writeInt, writeLine, writeText } from "./atoms.ts";
import { noted, Op, picklingError } from "./format.ts";
import { tableOf } from "./globals.ts";
import { Output } from "./output.ts";
import { PickleBuffer } from "./pickle-buffer.ts";
import { saveCall, saveObject } from "./reduction.ts";

const BATCH = 1000;
/** Without a memo, deeper nesting than this is taken for a cycle. */
const DEEPEST_WHEN_FAST = 500;

/** What a `Pickler` keeps between runs, and the hooks that it has. */
export interface Settings {
  protocol: number;
  fixesImports: boolean;
  write: Value;
  bufferCallback: Value;
  /** Nothing is memoized. */
  isFast: boolean;
  memo: Map<Value, number>;
  persistentId?: Value;
  reducerOverride?: Value;
  dispatchTable?: Value;
}

export class Writer {
  readonly output: Output;
  readonly protocol: number;
  readonly memo: Map<Value, number>;
  private readonly keys = new MapKeys();
  private depth = 0;
  private reducers: PyDict | null = null;

  constructor(readonly settings: Settings) {
    this.output = new Output(settings.write);
    this.protocol = settings.protocol;
    this.memo = settings.memo;
  }

  dump(value: Value): Resumable {
    if (this.protocol >= 2) this.output.counted(Op.Protocol, this.protocol, 1);
    if (this.protocol >= 4) this.output.openFrame();
    wait(this.save(value));
    this.output.byte(Op.Stop);
    return this.output.finish();
  }

  save(value: Value): Resumable<void> {
    wait(this.output.boundary());
    const { persistentId } = this.settings;
    const id = persistentId === undefined ? null : wait(call1(persistentId, value));
    if (id === null) return this.saveItself(value);
    if (this.protocol > 0) {
      wait(this.saveItself(id));
      return this.output.byte(Op.BinPersistentId);
    }
    if (/[^\0-\x7f]/.test(wait(str(id)))) throw picklingError("persistent IDs in protocol 0 must be ASCII strings");
    writeLine(this.output, Op.PersistentId, wait(str(id)));
  }

  /** Saves part of `owner`, and says which part if that fails. */
  savePart(value: Value, owner: Value, part: string, key?: Value): Resumable<void> {
    try {
      wait(this.save(value));
    } catch (thrown) {
      throw wait(noted(thrown, owner, key === undefined ? part : `${part} ${wait(repr(key))}`));
    }
  }

  /** What the dispatch table has for a type. */
  reducerFor(type: PyType): Resumable<Value | undefined> {
    const { dispatchTable } = this.settings;
    if (dispatchTable === undefined) return (this.reducers ??= wait(tableOf("copyreg", "dispatch_table"))).get(type);
    try {
      return wait(getItem(dispatchTable, type));
    } catch (thrown) {
      if (isError(thrown, keyErrorType)) return undefined;
      throw thrown;
    }
  }

  memoize(value: Value): void {
    if (this.settings.isFast) return;
    const index = this.memo.size;
    this.memo.set(this.keys.of(value), index);
    if (this.protocol >= 4) this.output.byte(Op.Memoize);
    else this.writeIndex(index, Op.Put, Op.BinPut, Op.LongBinPut);
  }

  /** Writes a reference to the value, if it has been saved already. */
  recall(value: Value): boolean {
    const index = this.memo.get(this.keys.of(value));
    if (index !== undefined) this.writeIndex(index, Op.Get, Op.BinGet, Op.LongBinGet);
    return index !== undefined;
  }

  /** Adds an iterator's items to the list on the stack, or its pairs to the dict. */
  saveIterated(iterator: Value, owner: Value, arePairs: boolean): Resumable<void> {
    const source = stepper(iterator);
    const [one, many] = arePairs ? [Op.SetItem, Op.SetItems] : [Op.Append, Op.Appends];
    let index = 0;
    for (let item = wait(source.next()); item !== undefined;) {
      const batch: Value[] = [];
      for (; item !== undefined && batch.length < (this.protocol === 0 ? 1 : BATCH); item = wait(source.next()))
        batch.push(item);
      if (batch.length > 1) this.output.byte(Op.Mark);
      for (const each of batch) {
        if (!arePairs) wait(this.savePart(each, owner, "item", index++));
        else if (each instanceof PyTuple && each.items.length === 2)
          wait(this.savePair(each.items[0], each.items[1], owner));
        else throw typeError("dict items iterator must return 2-tuples");
      }
      this.output.byte(batch.length > 1 ? many : one);
    }
  }

  private writeIndex(index: number, asText: Op, short: Op, long: Op): void {
    if (this.protocol === 0) writeLine(this.output, asText, `${index}`);
    else this.output.counted(index < 256 ? short : long, index, index < 256 ? 1 : 4);
  }

  private saveItself(value: Value): Resumable<void> {
    const { output, protocol } = this;
    if (typeof value === "number" || typeof value === "bigint") return writeInt(output, value, protocol);
    if (value === null) return output.byte(Op.None);
    if (typeof value === "boolean") return writeBool(output, value, protocol);
    const type = typeOf(value);
    if (type === floatType) return writeFloat(output, (value as PyFloat).value, protocol);
    if (this.recall(value)) return;
    if (type === strType) {
      wait(writeText(output, value as string | PyWideStr, protocol));
      return this.memoize(value);
    }
    if (++this.depth > DEEPEST_WHEN_FAST && this.settings.isFast) {
      if (type !== listType && type !== dictType)
        throw recursionError("maximum recursion depth exceeded while pickling an object");
      throw valueError(`fast mode: can't pickle cyclic objects including object type ${type.name}`);
    }
    if (type === dictType) wait(this.saveDict(value as PyDict));
    else if (type === listType) wait(this.saveList(value as PyList));
    else if (type === tupleType) wait(this.saveTuple(value as PyTuple));
    else if (type === setType || type === frozenSetType) wait(this.saveSet(value as PySet, type));
    else if (type === bytesType || type === byteArrayType) {
      wait(this.saveBytes(value, value instanceof PyByteArray ? value.bytes() : (value as PyBytes).data, type));
    } else if (value instanceof PickleBuffer) wait(this.saveBuffer(value));
    else wait(saveObject(this, value, type));
    this.depth--;
  }

  private saveBytes(value: Value, data: Uint8Array, type: PyType): Resumable<void> {
    if (type === byteArrayType && this.protocol >= 5) wait(this.output.payload(Op.ByteArray8, 8, data, value));
    else if (type === bytesType && this.protocol >= 3) {
      wait(
        this.output.payload(data.length < 256 ? Op.ShortBinBytes : Op.BinBytes, data.length < 256 ? 1 : 4, data, value),
      );
    } else if (data.length === 0) wait(saveCall(this, type, [], value));
    else if (type === byteArrayType) wait(saveCall(this, type, [newBytes(data.slice())], value));
    else wait(saveCall(this, wait(importFrom("codecs", "encode")), [latin1Text(data), "latin1"], value));
    this.memoize(value);
  }

  private saveBuffer(buffer: PickleBuffer): Resumable<void> {
    if (this.protocol < 5) throw picklingError("PickleBuffer can only be pickled with protocol >= 5");
    const raw = buffer.raw();
    if (raw === undefined)
      throw picklingError("PickleBuffer can not be pickled when pointing to a non-contiguous buffer");
    const { bufferCallback } = this.settings;
    if (bufferCallback === null || wait(isTrue(wait(call1(bufferCallback, buffer))))) {
      wait(this.saveBytes(buffer, raw.contiguousBytes(), raw.isReadOnly ? bytesType : byteArrayType));
    } else {
      this.output.byte(Op.NextBuffer);
      if (raw.isReadOnly) this.output.byte(Op.ReadOnlyBuffer);
    }
    return raw.release();
  }

  private saveTuple(tuple: PyTuple): Resumable<void> {
    const { output, protocol } = this;
    const { items } = tuple;
    if (items.length === 0) return protocol > 0 ? output.byte(Op.EmptyTuple) : output.counted(Op.Mark, Op.Tuple, 1);
    const isShort = protocol >= 2 && items.length <= 3;
    if (!isShort) output.byte(Op.Mark);
    for (let i = 0; i < items.length; i++) wait(this.savePart(items[i], tuple, "item", i));
    if (!this.memo.has(tuple)) {
      output.byte(isShort ? Op.Tuple1 + items.length - 1 : Op.Tuple);
      return this.memoize(tuple);
    }
    // An item led back to the tuple, which is therefore built already.
    if (!isShort && protocol > 0) output.byte(Op.PopMark);
    else for (let i = isShort ? 1 : 0; i <= items.length; i++) output.byte(Op.Pop);
    this.recall(tuple);
  }

  /** Saves items up to `count()` in marked batches, or each alone where protocol 0 or a single item calls for it. */
  private saveBatches(
    count: () => number,
    one: Op | null,
    many: Op,
    saveItem: (index: number) => Resumable<Value | void>,
  ): Resumable<void> {
    const isAlone = one !== null && (this.protocol === 0 || count() === 1);
    for (let i = 0; i < count();) {
      if (!isAlone) this.output.byte(Op.Mark);
      for (const end = i + (isAlone ? 1 : BATCH); i < end && i < count(); i++) wait(saveItem(i));
      this.output.byte(isAlone ? one : many);
    }
  }

  private saveList(list: PyList): Resumable<void> {
    if (this.protocol > 0) this.output.byte(Op.EmptyList);
    else this.output.counted(Op.Mark, Op.List, 1);
    this.memoize(list);
    return this.saveBatches(
      () => list.items.length,
      Op.Append,
      Op.Appends,
      (i) => this.savePart(list.items[i], list, "item", i),
    );
  }

  private savePair(key: Value, value: Value, owner: Value): Resumable<void> {
    wait(this.save(key));
    return this.savePart(value, owner, "item", key);
  }

  private saveDict(dict: PyDict): Resumable<void> {
    if (this.protocol > 0) this.output.byte(Op.EmptyDict);
    else this.output.counted(Op.Mark, Op.Dict, 1);
    this.memoize(dict);
    const [keys, values] = [dict.keys(), dict.values()];
    wait(
      this.saveBatches(
        () => keys.length,
        Op.SetItem,
        Op.SetItems,
        (i) => this.savePair(keys[i], values[i], dict),
      ),
    );
    if (dict.size !== keys.length) throw runtimeError("dictionary changed size during iteration");
  }

  private saveSet(set: PySet, type: PyType): Resumable<void> {
    const items = set.keys();
    if (this.protocol < 4) {
      wait(saveCall(this, type, [wait(call1(listType, set))], set));
      return this.memoizeBuilt(set);
    }
    if (type === setType) {
      this.output.byte(Op.EmptySet);
      this.memoize(set);
      wait(
        this.saveBatches(
          () => items.length,
          null,
          Op.AddItems,
          (i) => this.savePart(items[i], set, "element"),
        ),
      );
      if (set.size !== items.length) throw runtimeError("set changed size during iteration");
      return;
    }
    this.output.byte(Op.Mark);
    for (const item of items) wait(this.savePart(item, set, "element"));
    this.output.byte(this.memo.has(set) ? Op.PopMark : Op.FrozenSet);
    if (!this.recall(set)) this.memoize(set);
  }

  /** Memoizes what was just built, unless saving its arguments led back to it: then that first one takes its place. */
  memoizeBuilt(value: Value): void {
    if (!this.memo.has(value)) return this.memoize(value);
    this.output.byte(Op.Pop);
    this.recall(value);
  }
}
