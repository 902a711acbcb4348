/** The `PyTypeObject` of a built-in type or a class. Only a class ever loses it. */
import { baseExceptionType } from "../../objects/model/errors.ts";
import { objectType, type PyType, typeOf, typeType } from "../../objects/model/object.ts";
import { fromJs, textValue } from "../../objects/model/text.ts";
import { bytesType, moduleType } from "../../objects/model/values.ts";
import { builtinFunctionType, methodDescriptorType } from "../../objects/native/builtin.ts";
import { typeChanged, typeDict } from "../../objects/protocol/lookup.ts";
import { featureOffset, itemSize, typeFlags } from "../../objects/type/flags.ts";
import { makeImmortal, newZeroedObject } from "../heap.ts";
import { EXCEPTION_SIZES } from "../layouts/builtins.ts";
import { CFunctionField, DescriptorField } from "../layouts/callables.ts";
import { defineLayout, layoutOf } from "../layouts/layout.ts";
import { utf8At } from "../layouts/text.ts";
import { newRawTuple } from "../layouts/tuples.ts";
import { hold, Link, newReference, typeAddress } from "../links.ts";
import { constantText, findSymbol, readWord, WORD, writeWord } from "../memory.ts";
import { type Address, native } from "../native.ts";
import { compiledOf, ownCompiledOf, TypeFlag } from "./compiled-class.ts";
import { Member, memberDescriptor, MemberField, MemberType } from "./members.ts";
import { fillSlots } from "./thunks.ts";
import { addTables, HeapType, readSlot, TABLE_POINTERS, TABLE_SLOTS, writeSlot } from "./type-fields.ts";

const MEMBER_SIZE = 40;

defineLayout(typeType, { size: HeapType.End, itemSize: MEMBER_SIZE, destructor: "typeDealloc" });

/** The sizes of the classes whose `__slots__` are in C's memory. */
const sizesWithSlots = new WeakMap<PyType, number>();

/** How much of an instance's memory belongs to the type and its bases. */
export function structSize(type: PyType): number {
  if (type.compiled?.type === type) return type.compiled.basicSize;
  if (type.compiled !== null) return sizesWithSlots.get(type) ?? structSize(type.base!);
  const { size } = layoutOf(type);
  if (type.layout !== baseExceptionType) return size;
  return type.mro.reduce((most, base) => Math.max(most, (!base.isHeap && EXCEPTION_SIZES[base.name]) || 0), size);
}

/** Its slots follow the class's attributes, and are brought up to date whenever C is given the class or an instance. */
export class ClassLink extends Link {
  version = -1;

  override refresh(): void {
    const type = this.value as PyType;
    if (this.version === type.version || this.version < 0) return;
    this.version = type.version;
    if (ownCompiledOf(type) === null) writeFlags(this.address, type);
    if (!type.isImmutable) fillSlots(this.address, type);
  }
}

function writeFlags(address: Address, type: PyType): void {
  const inherited = type.compiled === null ? 0 : readSlot(compiledOf(type)!.address, "tp_flags") & TypeFlag.ItemsAtEnd;
  const isVectorcall = type === builtinFunctionType || type === methodDescriptorType;
  const own = (isVectorcall ? TypeFlag.HaveVectorcall : 0) | (type.layout === typeType ? TypeFlag.ItemsAtEnd : 0);
  writeSlot(address, "tp_flags", (typeFlags(type) | inherited | own) >>> 0);
}

/** A tuple of classes. The class at `own` has no reference from it, which would keep that alive. */
export function tupleOfClasses(types: readonly PyType[], own: Address): Address {
  return newRawTuple(types.length, (array) =>
    types.forEach((type, i) => writeWord(array + i * WORD, typeAddress(type) === own ? own : hold(typeAddress(type)))),
  );
}

/** What every instance needs to be made and destroyed. */
const MANAGEMENT = ["tp_alloc", "tp_free", "tp_traverse", "tp_clear", "tp_is_gc", "tp_vectorcall_offset"];

function describeBuiltin(address: Address, type: PyType, write: (name: string, value: number) => void): void {
  const isCollected = readSlot(address, "tp_flags") & TypeFlag.HaveGc;
  write("tp_dealloc", native.addon[layoutOf(type).destructor ?? "plainDealloc"]);
  write("tp_alloc", symbol("PyType_GenericAlloc"));
  write("tp_free", symbol(isCollected ? "PyObject_GC_Del" : "PyObject_Free"));
  // What a built-in holds is the engine's to trace.
  if (isCollected) for (const slot of ["tp_traverse", "tp_clear"]) write(slot, native.addon.doNothing);
  if (type === moduleType) {
    write("tp_traverse", native.addon.moduleTraverse);
    write("tp_clear", native.addon.moduleClear);
  }
  if (type === builtinFunctionType) write("tp_vectorcall_offset", CFunctionField.Vectorcall);
  if (type === methodDescriptorType) write("tp_vectorcall_offset", DescriptorField.Vectorcall);
  if (type === typeType) write("tp_dictoffset", featureOffset(type, "hasDict"));
  const doc = textValue(typeDict(type).get("__doc__"));
  if (doc !== undefined) write("tp_doc", constantText(doc));
}

function describeClass(link: Link, type: PyType, write: (name: string, value: number) => void): void {
  const base = typeAddress(type.base!);
  write("tp_dealloc", native.addon.subtypeDealloc);
  for (const slot of MANAGEMENT) write(slot, readSlot(base, slot));
  write("tp_free", symbol("PyObject_GC_Del"));
  for (const slot of ["tp_traverse", "tp_clear"]) write(slot, readSlot(base, slot) || native.addon.doNothing);
  write("tp_dictoffset", readSlot(base, "tp_dictoffset") || (type.hasDict ? -1 : 0));
  write("tp_weaklistoffset", readSlot(base, "tp_weaklistoffset") || (type.hasWeakref ? -4 * WORD : 0));
  writeWord(link.address + HeapType.Name, newReference(fromJs(type.name)));
  writeWord(link.address + HeapType.QualifiedName, newReference(fromJs(type.qualname)));
}

const symbols = new Map<string, Address>();

export function symbol(name: string): Address {
  if (!symbols.has(name)) symbols.set(name, findSymbol(name));
  return symbols.get(name)!;
}

/** With `isStatic`, the memory is only as large as a `PyTypeObject`. */
export function describe(link: ClassLink, type: PyType, isStatic: boolean): void {
  const { address } = link;
  const write = (name: string, value: number): void => writeSlot(address, name, value);
  addTables(address, isStatic);
  writeFlags(address, type);
  write("tp_name", type.isHeap ? utf8At(link.keep(fromJs(type.fullName)))[0] : constantText(type.fullName));
  write("tp_basicsize", structSize(type));
  write("tp_itemsize", itemSize(type));
  write("tp_base", type.base === null ? 0 : typeAddress(type.base));
  write("tp_bases", tupleOfClasses(type.bases, address));
  write("tp_mro", tupleOfClasses(type.mro, address));
  write("tp_dict", link.keep(typeDict(type)));
  if (type.isHeap) describeClass(link, type, write);
  else describeBuiltin(address, type, write);
  fillSlots(address, type);
  if (type === objectType) write("tp_new", symbol("_Py_NewBaseObject"));
  if (type === bytesType) {
    write("bf_getbuffer", symbol("_PyBytes_GetBuffer"));
    write("bf_releasebuffer", 0);
  }
  if (!type.isHeap) dropEmptyTables(address);
  link.version = type.version;
}

/** C takes a type with a table for one that has some of its slots. */
function dropEmptyTables(address: Address): void {
  const prefixes = new Set(TABLE_SLOTS.filter((slot) => readSlot(address, slot) !== 0).map((slot) => slot.slice(0, 2)));
  ["am", "nb", "mp", "sq", "bf"].forEach(
    (prefix, i) => prefixes.has(prefix) || writeSlot(address, TABLE_POINTERS[i], 0),
  );
}

/** A metaclass of C's, as msgspec has, finds the `__slots__` of its classes as members, and reads them from instances. */
function moveSlotsIntoMemory(type: PyType, address: Address, members: Address): void {
  const start = structSize(type.base!);
  type.slotNames.forEach((name, i) => {
    const member = members + i * MEMBER_SIZE;
    writeWord(member, constantText(name));
    writeWord(member + WORD, MemberType.RequiredObject);
    writeWord(member + MemberField.Offset, start + i * WORD);
    typeDict(type).set(name, memberDescriptor(type, new Member(member)));
  });
  sizesWithSlots.set(type, start + type.slotNames.length * WORD);
  writeWord(address + 2 * WORD, type.slotNames.length);
  writeSlot(address, "tp_members", members);
  typeChanged(type);
}

export function settleClass(type: PyType): Link {
  const metatype = typeOf(type);
  const members = metatype.compiled !== null && type.compiled !== null ? type.slotNames.length : 0;
  const address = newZeroedObject(hold(typeAddress(metatype)), structSize(metatype) + (members + 1) * MEMBER_SIZE);
  if (members > 0) moveSlotsIntoMemory(type, address, address + structSize(metatype));
  if (!type.isHeap) makeImmortal(address);
  const link = new ClassLink(address).attach(type, true);
  describe(link, type, false);
  return link;
}

export const nameOfType = (type: PyType): Address => readWord(typeAddress(type) + 3 * WORD);
