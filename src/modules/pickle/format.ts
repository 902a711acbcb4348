/** The pickle format's opcodes, and the module's exceptions. */
import { addNote } from "../../objects/exceptions/notes.ts";
import { defineException, exceptionType, newError, PyException } from "../../objects/model/errors.ts";
import { typeOf, type Value } from "../../objects/model/object.ts";
import { fromJs } from "../../objects/model/text.ts";
import { getAttr } from "../../objects/protocol/attribute.ts";
import { str } from "../../objects/protocol/display.ts";
import { type Anything, type Resumable, wait } from "../../objects/protocol/suspension.ts";

export const HIGHEST_PROTOCOL = 5;

// oxfmt-ignore
export const enum Op {
  Mark = 0x28, EmptyTuple = 0x29, Stop = 0x2e, Pop = 0x30, PopMark = 0x31, Dup = 0x32, BinBytes = 0x42,
  ShortBinBytes = 0x43, Float = 0x46, BinFloat = 0x47, Int = 0x49, BinInt = 0x4a, BinInt1 = 0x4b, Long = 0x4c,
  BinInt2 = 0x4d, None = 0x4e, PersistentId = 0x50, BinPersistentId = 0x51, Reduce = 0x52, String = 0x53,
  BinString = 0x54, ShortBinString = 0x55, Unicode = 0x56, BinUnicode = 0x58, EmptyList = 0x5d, Append = 0x61,
  Build = 0x62, Global = 0x63, Dict = 0x64, Appends = 0x65, Get = 0x67, BinGet = 0x68, Instance = 0x69,
  LongBinGet = 0x6a, List = 0x6c, Object = 0x6f, Put = 0x70, BinPut = 0x71, LongBinPut = 0x72, SetItem = 0x73,
  Tuple = 0x74, SetItems = 0x75, EmptyDict = 0x7d,
  // Protocol 2
  Protocol = 0x80, NewObject, Extension1, Extension2, Extension4, Tuple1, Tuple2, Tuple3, True, False, Long1, Long4,
  // Protocol 4
  ShortBinUnicode, BinUnicode8, BinBytes8, EmptySet, AddItems, FrozenSet, NewObjectWithKeywords, StackGlobal, Memoize,
  Frame,
  // Protocol 5
  ByteArray8, NextBuffer, ReadOnlyBuffer,
}

export const pickleErrorType = defineException("_pickle.PickleError", exceptionType);
export const picklingErrorType = defineException("_pickle.PicklingError", pickleErrorType);
export const unpicklingErrorType = defineException("_pickle.UnpicklingError", pickleErrorType);

export const picklingError = (message: string): PyException => newError(picklingErrorType, message);
export const unpicklingError = (message: string): PyException => newError(unpicklingErrorType, message);

/** As errors name a type here: with its module, unless that is `builtins` or `__main__`. */
export function qualifiedTypeName(value: Value): Resumable<string> {
  const type = typeOf(value);
  const module = type.isHeap ? wait(str(wait(getAttr(type, "__module__")))) : type.module;
  return module === "builtins" || module === "__main__" ? type.qualname : `${module}.${type.qualname}`;
}

export function noted(thrown: unknown, owner: Value, part: string): Resumable<Anything> {
  if (thrown instanceof PyException)
    wait(addNote(thrown, fromJs(`when serializing ${wait(qualifiedTypeName(owner))} ${part}`)));
  return thrown;
}
