/** Making a type from a `PyType_Spec` or from slots: they are written into a `PyHeapTypeObject`, which is made ready. */
import { deprecationWarningType, runtimeError, systemError, typeError } from "../../objects/model/errors.ts";
import { objectType, type PyType, typeType, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { fromJs } from "../../objects/model/text.ts";
import { PyTuple } from "../../objects/model/values.ts";
import { inherits, lookup, typeChanged } from "../../objects/protocol/lookup.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { bestBase } from "../../objects/type/layout.ts";
import { winningMetaclass } from "../../objects/type/metaclass.ts";
import { typeAt } from "../declare.ts";
import { newZeroedObject } from "../heap.ts";
import { tupleReference } from "../layouts/tuples.ts";
import { newReference, optionalValueAt } from "../links.ts";
import {
  allocate,
  allocateText,
  bytesAt,
  entriesAt,
  readInt,
  readText,
  readWord,
  writeInt,
  writeWord,
} from "../memory.ts";
import { type Address, native } from "../native.ts";
import { structSize } from "./classes.ts";
import { alignedSize, slotOf, TypeFlag } from "./compiled-class.ts";
import { DEFINITION_SIZE, MemberField, RELATIVE_OFFSET } from "./members.ts";
import { OFFSET_MEMBERS, readyType } from "./ready.ts";
import { readSlots } from "./slot-numbers.ts";
import type { SlotWrapper } from "./slot-wrapper.ts";
import { addTables, HeapType, isField, writeSlot } from "./type-fields.ts";

interface Specification {
  readonly name: string;
  /** If negative, that many bytes after the base's. */
  readonly basicSize: number;
  readonly itemSize: number;
  readonly flags: number;
  readonly slots: Map<string, number>;
  readonly metaclass: PyType | undefined;
  readonly module: Value | undefined;
  readonly bases: Value | undefined;
}

const typeSlots = (array: Address, isOld: boolean): Map<string, number> =>
  new Map(readSlots(array, isOld, "type", () => runtimeError("invalid slot offset")));

export function typeFromSpec(
  metaclass: PyType | undefined,
  module: Value | undefined,
  spec: Address,
  bases?: Value,
): PyType {
  if (readWord(spec) === 0) throw systemError("Type spec does not define the name field.");
  const slots = typeSlots(readWord(spec + 24), true);
  if (slots.get("tp_token") === 0) slots.set("tp_token", spec);
  const sizes = { basicSize: readInt(spec + 8), itemSize: readInt(spec + 12), flags: readInt(spec + 16) };
  return createType({ name: readText(readWord(spec)), ...sizes, slots, metaclass, module, bases });
}

export function typeFromSlots(array: Address): PyType {
  const slots = typeSlots(array, false);
  const slot = (name: string): number => slots.get(name) ?? 0;
  if (slot("tp_name") === 0) throw systemError("Py_tp_name slot is required.");
  return createType({
    name: readText(slot("tp_name")),
    basicSize: slot("tp_basicsize") || -slot("tp_extra_basicsize"),
    itemSize: slot("tp_itemsize"),
    flags: slot("tp_flags"),
    slots,
    metaclass: slot("tp_metaclass") === 0 ? undefined : typeAt(slot("tp_metaclass")),
    module: optionalValueAt(slot("tp_module")),
    bases: undefined,
  });
}

function basesOf({ bases, slots }: Specification): readonly Value[] {
  const given = bases ?? optionalValueAt(slots.get("tp_bases") || (slots.get("tp_base") ?? 0)) ?? objectType;
  return given instanceof PyTuple ? given.items : [given];
}

function sizeOf({ name, basicSize, flags }: Specification, base: PyType): number {
  const inherited = structSize(base);
  if (basicSize === 0) return inherited;
  if (basicSize < 0) {
    if (slotOf(base, "tp_itemsize") !== 0 && !((flags | slotOf(base, "tp_flags")) & TypeFlag.ItemsAtEnd))
      throw systemError("Cannot extend variable-size class without Py_TPFLAGS_ITEMS_AT_END.");
    return alignedSize(inherited) + alignedSize(-basicSize);
  }
  if (basicSize >= inherited || (base.compiled === null && base.layout !== objectType))
    return Math.max(basicSize, inherited);
  throw typeError(
    `tp_basicsize for type '${name}' (${basicSize}) is too small for base '${base.fullName}' (${inherited})`,
  );
}

/** Copies the members, with their offsets made absolute, and applies those that stand for fields of the type. */
function addMembers(type: Address, given: Address, dataOffset: number): void {
  const size = entriesAt(given, DEFINITION_SIZE).length * DEFINITION_SIZE;
  const members = allocate(size + DEFINITION_SIZE);
  bytesAt(members, size).set(bytesAt(given, size));
  writeSlot(type, "tp_members", members);
  for (const member of entriesAt(members, DEFINITION_SIZE)) {
    const flags = readInt(member + MemberField.Flags);
    const offset = readWord(member + MemberField.Offset) + (flags & RELATIVE_OFFSET ? dataOffset : 0);
    writeWord(member + MemberField.Offset, offset);
    writeInt(member + MemberField.Flags, flags & ~RELATIVE_OFFSET);
    const special = OFFSET_MEMBERS.indexOf(readText(readWord(member)));
    if (special >= 0) writeSlot(type, ["tp_dictoffset", "tp_weaklistoffset", "tp_vectorcall_offset"][special], offset);
  }
}

function createType(spec: Specification): PyType {
  const { name, slots } = spec;
  const bases = basesOf(spec);
  const base = bestBase(bases);
  const metaclass = winningMetaclass(spec.metaclass ?? typeType, bases);
  if (!inherits(metaclass, typeType, "__new__") && (lookup(metaclass, "__new__") as SlotWrapper).address !== 0)
    throw typeError("Metaclasses with custom tp_new are not supported.");
  const basicSize = sizeOf(spec, base);
  const dot = name.lastIndexOf(".");

  const address = newZeroedObject(newReference(metaclass), structSize(metaclass) + DEFINITION_SIZE);
  addTables(address);
  for (const [slot, value] of slots) if (isField(slot)) writeSlot(address, slot, value);
  const fields = {
    tp_name: allocateText(name),
    tp_basicsize: basicSize,
    tp_itemsize: spec.itemSize,
    tp_flags: (spec.flags | TypeFlag.Heap) >>> 0,
    tp_base: newReference(base),
    tp_bases: tupleReference(bases),
    tp_doc: slots.get("tp_doc") ? allocateText(readText(slots.get("tp_doc")!)) : 0,
    tp_dealloc: slots.get("tp_dealloc") || native.addon.subtypeDealloc,
  };
  for (const [field, value] of Object.entries(fields)) writeSlot(address, field, value);
  if (slots.get("tp_members")) addMembers(address, slots.get("tp_members")!, alignedSize(structSize(base)));
  for (const field of [HeapType.Name, HeapType.QualifiedName])
    writeWord(address + field, newReference(fromJs(name.slice(dot + 1))));
  writeWord(address + HeapType.Module, newReference(spec.module));
  writeWord(address + HeapType.Token, slots.get("tp_token") ?? 0);

  const type = readyType(address, true);
  if (dot < 0 && !type.namespace!.has("__module__"))
    barrier(() => current.interpreter.warn(deprecationWarningType, `builtin type ${name} has no __module__ attribute`));
  type.namespace!.setDefault("__module__", fromJs(type.module));
  typeChanged(type);
  return type;
}
