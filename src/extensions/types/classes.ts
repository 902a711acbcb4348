/** The `PyTypeObject` of each type that C has seen (layer.h). Only a class written in Python ever loses it. */
import { systemError } from "../../objects/model/errors.ts";
import { type PyObject, type PyType, typeOf, typeType } from "../../objects/model/object.ts";
import { typeDict } from "../../objects/protocol/lookup.ts";
import { basicSize, itemSize, TYPE_DICT_OFFSET, typeFlags } from "../../objects/type/flags.ts";
import { attached, drop, makeImmortal, newReference, typeAddress, type Link } from "../links.ts";
import { allocate, allocateText, constantText, free, readWord, WORD, writeWord } from "../memory.ts";
import type { Address } from "../native.ts";
import { linkForGood, Resident } from "../residents.ts";
import { compiledOf, TypeFlag } from "./compiled-class.ts";

export const enum TypeField {
  Name = 24,
  BasicSize = 32,
  ItemSize = 40,
  Flags = 168,
  End = 432,
}

/** How much of an instance's memory belongs to the type and its bases. */
export function structSize(type: PyType): number {
  return compiledOf(type)?.basicSize ?? (type.layout === typeType ? TypeField.End : basicSize(type.layout));
}

export function writeFlags(address: Address, type: PyType): void {
  const inherited = (compiledOf(type)?.flags ?? 0) & (TypeFlag.HaveVectorcall | TypeFlag.ItemsAtEnd);
  writeWord(address + TypeField.Flags, (typeFlags(type) | inherited) >>> 0);
}

function describe(address: Address, type: PyType, name: Address): void {
  writeWord(address + TypeField.Name, name);
  writeWord(address + TypeField.BasicSize, structSize(type));
  writeWord(address + TypeField.ItemSize, itemSize(type));
  writeFlags(address, type);
}

class ClassResident extends Resident {
  protected create(): PyObject {
    throw systemError("an extension used a class that it held no reference to");
  }

  protected destroy(): void {
    drop(readWord(this.address + WORD));
    free(readWord(this.address + TypeField.Name));
    free(this.address);
  }
}

export function settleClass(type: PyType): Link {
  const address = allocate(structSize(typeOf(type)));
  const link = new ClassResident(address);
  link.attach(type);
  writeWord(address + WORD, newReference(typeOf(type)));
  describe(address, type, allocateText(type.fullName));
  if (!type.isHeap || type.compiled?.type === type) {
    makeImmortal(address);
    writeWord(address + TYPE_DICT_OFFSET, newReference(typeDict(type)));
    link.value = type;
  }
  return link;
}

/** The interpreters of a process share these, and each writes the same into them. */
export function bindStaticTypes(types: ReadonlyMap<PyType, Address>): void {
  for (const [type, address] of types) {
    attached.set(type, linkForGood(address, type, types.get(typeType)!));
    describe(address, type, constantText(type.fullName));
  }
}

export function nameOfType(type: PyType): Address {
  return readWord(typeAddress(type) + TypeField.Name);
}
