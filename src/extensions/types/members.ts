/** The attributes that `PyMemberDef` and `PyGetSetDef` describe. */
import { attributeError, runtimeWarningType, systemError, typeError } from "../../objects/model/errors.ts";
import { type Int, type PyType, typeName, type Value, withType } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { fromJs } from "../../objects/model/text.ts";
import { PyFloat } from "../../objects/model/values.ts";
import { memberDescriptorType, PyGetSet } from "../../objects/native/descriptors.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { toFloat, toIndex } from "../../objects/protocol/plain.ts";
import { Callback, Returns } from "../calls.ts";
import { toLong, toSsize, toUnsignedLong } from "../integers.ts";
import { drop, linkOf, newReference, optionalValueAt, valueAt } from "../links.ts";
import {
  readInt,
  readInteger,
  readOptionalText,
  readReal,
  readStr,
  readText,
  readWord,
  writeInteger,
  writeReal,
  writeWord,
} from "../memory.ts";
import type { Address } from "../native.ts";

export const DEFINITION_SIZE = 40;

export const enum MemberType {
  Float = 3,
  Double = 4,
  String = 5,
  Object = 6,
  Char = 7,
  InlineString = 13,
  Bool = 14,
  RequiredObject = 16,
  Size = 19,
  None = 20,
}

const INTEGERS: Record<number, [size: number, isSigned: boolean, name: string] | undefined> = {
  0: [2, true, "short"],
  1: [4, true, "int"],
  2: [8, true, "long"],
  8: [1, true, "char"],
  9: [1, false, "unsigned char"],
  10: [2, false, "unsigned short"],
  11: [4, false, "unsigned int"],
  12: [8, false, "unsigned long"],
  17: [8, true, "long long"],
  18: [8, false, "unsigned long long"],
  [MemberType.Size]: [8, true, "ssize_t"],
};

const READ_ONLY = 1;
export const RELATIVE_OFFSET = 8;

export const enum MemberField {
  Offset = 16,
  Flags = 24,
  Doc = 32,
}

/** Where C defined a descriptor. */
export const definitions = new WeakMap<object, Address>();

function storeInteger(field: Address, value: Value, [size, isSigned, name]: [number, boolean, string]): void {
  const isWide = !isSigned && size >= 4;
  const index = name === "ssize_t" ? toSsize(value) : toIndex(value);
  const number: Int = isWide && index >= 0 ? toUnsignedLong(index) : toLong(index);
  writeInteger(field, size, number);
  if (readInteger(field, size, isSigned) === number) return;
  const message =
    isWide && number < 0 ? "Writing negative value into unsigned field" : `Truncation of value to ${name}`;
  barrier(() => current.interpreter.warn(runtimeWarningType, message));
}

export class Member {
  readonly name: string;
  readonly offset: number;
  private readonly type: number;
  private readonly isReadOnly: boolean;

  constructor(readonly definition: Address) {
    const flags = readInt(definition + MemberField.Flags);
    this.name = readText(readWord(definition));
    this.type = readInt(definition + 8);
    this.offset = readWord(definition + MemberField.Offset);
    this.isReadOnly = (flags & READ_ONLY) !== 0;
  }

  get(struct: Address): Value {
    const field = struct + this.offset;
    const integer = INTEGERS[this.type];
    if (integer !== undefined) return readInteger(field, integer[0], integer[1]);
    switch (this.type) {
      case MemberType.Float:
      case MemberType.Double:
        return new PyFloat(readReal(field, this.type === MemberType.Float ? 4 : 8));
      case MemberType.String:
        return readWord(field) === 0 ? null : readStr(readWord(field));
      case MemberType.InlineString:
        return readStr(field);
      case MemberType.Char:
        return readStr(field, 1);
      case MemberType.Bool:
        return readInteger(field, 1, false) !== 0;
      case MemberType.RequiredObject:
        if (readWord(field) === 0)
          throw attributeError(`'${typeName(valueAt(struct))}' object has no attribute '${this.name}'`);
        return valueAt(readWord(field));
      case MemberType.Object:
        return optionalValueAt(readWord(field)) ?? null;
      case MemberType.None:
        return null;
      default:
        throw systemError("bad memberdescr type");
    }
  }

  /** Deletes when `value` is undefined. */
  set(struct: Address, value: Value | undefined): void {
    const { type } = this;
    const field = struct + this.offset;
    if (this.isReadOnly) throw attributeError("readonly attribute");
    if (type === MemberType.Object || type === MemberType.RequiredObject) {
      const old = readWord(field);
      if (value === undefined && old === 0 && type === MemberType.RequiredObject) throw attributeError(this.name);
      writeWord(field, newReference(value));
      return drop(old);
    }
    if (value === undefined) throw typeError("can't delete numeric/char attribute");
    if (INTEGERS[type] !== undefined) storeInteger(field, value, INTEGERS[type]);
    else if (type === MemberType.Float || type === MemberType.Double)
      writeReal(field, toFloat(value), type === MemberType.Float ? 4 : 8);
    else if (type === MemberType.Bool) {
      if (typeof value !== "boolean") throw typeError("attribute value type must be bool");
      writeInteger(field, 1, Number(value));
    } else if (type === MemberType.Char) {
      if (typeof value !== "string" || value.length !== 1 || value > "\x7f")
        throw typeError("bad argument type for built-in operation");
      writeInteger(field, 1, value.charCodeAt(0));
    } else throw typeError("readonly attribute");
  }
}

/** NumPy writes docstrings into definitions long afterwards, so they are read when they are asked for. */
class CompiledGetSet extends PyGetSet {
  docField: Address = 0;
}

Object.defineProperty(CompiledGetSet.prototype, "doc", {
  get(this: CompiledGetSet): Value {
    const doc = readOptionalText(readWord(this.docField));
    return doc === undefined ? null : fromJs(doc);
  },
  set() {},
});

export function memberDescriptor(type: PyType, member: Member): PyGetSet {
  const assign = (self: Value, value?: Value): void => member.set(linkOf(self).address, value);
  const descriptor = new CompiledGetSet(
    type,
    member.name,
    (self: Value) => member.get(linkOf(self).address),
    assign,
    assign,
  );
  descriptor.docField = member.definition + MemberField.Doc;
  definitions.set(descriptor, member.definition);
  return withType(descriptor, memberDescriptorType);
}

export function getSetDescriptor(type: PyType, definition: Address): PyGetSet {
  const name = readText(readWord(definition));
  const describe = (): string => `attribute '${name}' of '${type.fullName}' objects`;
  const getter = new Callback(readWord(definition + 8), 1, Returns.Object, describe);
  const setter = new Callback(readWord(definition + 16), 3, Returns.Int, describe);
  const closure = readInteger(definition + 32, 8, true);
  const get = (self: Value): Value | undefined => {
    if (getter.address === 0) throw attributeError(`${describe()} is not readable`);
    return getter.call(self, closure);
  };
  const assign =
    setter.address === 0 ? null : (self: Value, value?: Value): void => void setter.callChecked(self, value, closure);
  const descriptor = new CompiledGetSet(type, name, get, assign, assign);
  descriptor.docField = definition + 24;
  definitions.set(descriptor, definition);
  return descriptor;
}
