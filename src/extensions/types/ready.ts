/** `PyType_Ready`: making the class for a `PyTypeObject` that C has filled. Such a type never dies. */
import { PyDict } from "../../objects/dict/dict.ts";
import { systemError, typeError } from "../../objects/model/errors.ts";
import { objectType, PyType, type Value } from "../../objects/model/object.ts";
import { fromJs, textValue } from "../../objects/model/text.ts";
import { emptyTuple } from "../../objects/model/values.ts";
import { lookup, typeChanged } from "../../objects/protocol/lookup.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { dictDescriptor } from "../../objects/type/class-descriptors.ts";
import { createClass } from "../../objects/type/create.ts";
import { Callback, Returns } from "../calls.ts";
import { METHOD_DEFINITION_SIZE, methodDescriptor, splitDoc, vectorcall } from "../functions.ts";
import { isInArena, makeImmortal, typeFieldOf } from "../heap.ts";
import type { DictLink } from "../layouts/builtins.ts";
import { readTupleItems } from "../layouts/tuples.ts";
import { findLink, linkOf, newReference, optionalValueAt, typeAddress, valueAt } from "../links.ts";
import { entriesAt, readOptionalText, readText, readWord, WORD, writeWord } from "../memory.ts";
import type { Address } from "../native.ts";
import { ClassLink, structSize, symbol, tupleOfClasses } from "./classes.ts";
import { type CompiledClass, slotOf, TypeFlag } from "./compiled-class.ts";
import { addFlags, flagsAt, inheritLayout, inheritSlots } from "./inheritance.ts";
import { DEFINITION_SIZE, getSetDescriptor, Member, memberDescriptor } from "./members.ts";
import { SlotWrapper } from "./slot-wrapper.ts";
import { addSlotWrappers } from "./slots.ts";
import { HeapType, readSlot, writeSlot } from "./type-fields.ts";

export const OFFSET_MEMBERS = ["__dictoffset__", "__weaklistoffset__", "__vectorcalloffset__"];

/** `object.__new__` must not go around a `tp_new`, which may be all that makes the struct valid. */
function allocate(cls: PyType): Value {
  const { type } = cls.compiled!;
  if (slotOf(type, "tp_new") !== slotOf(objectType, "tp_new"))
    throw typeError(`object.__new__(${cls.fullName}) is not safe, use ${type.fullName}.__new__()`);
  return new Callback(slotOf(cls, "tp_alloc"), 1, Returns.Object, () => "tp_alloc").call(cls, 0)!;
}

function refusal(type: PyType): Value {
  const refuse = (cls: PyType): never => {
    throw typeError(`cannot create '${cls.fullName}' instances`);
  };
  return new SlotWrapper("__new__(cls, /, *args, **kwargs)", refuse, type, "tp_new", 0);
}

function basesAt(address: Address): PyType[] {
  if (readSlot(address, "tp_base") === 0) writeSlot(address, "tp_base", typeAddress(objectType));
  const base = readyType(readSlot(address, "tp_base"));
  const bases = readSlot(address, "tp_bases") === 0 ? [] : readTupleItems(readSlot(address, "tp_bases"));
  if (!bases.every((entry) => entry instanceof PyType)) throw typeError("bases must be types");
  return bases.length === 0 ? [base] : bases;
}

/** C may derive a type from one that Python may not. */
function emptyClass(metatype: PyType, name: Value, bases: PyType[]): PyType {
  const finals = bases.filter((base) => base.isFinal);
  for (const base of finals) base.isFinal = false;
  try {
    return barrier(() => createClass(metatype, name, bases, PyDict.from([["__slots__", emptyTuple]])));
  } finally {
    for (const base of finals) base.isFinal = true;
  }
}

function addAttributes(type: PyType, address: Address, namespace: PyDict): void {
  addSlotWrappers(type, namespace, address);
  for (const entry of entriesAt(readSlot(address, "tp_methods"), METHOD_DEFINITION_SIZE)) {
    const [name, descriptor, replacesSlot] = methodDescriptor(type, entry);
    if (replacesSlot || !namespace.has(name)) namespace.set(name, descriptor);
  }
  for (const entry of entriesAt(readSlot(address, "tp_members"), DEFINITION_SIZE)) {
    const member = new Member(entry);
    if (!OFFSET_MEMBERS.includes(member.name)) namespace.setDefault(member.name, memberDescriptor(type, member));
  }
  for (const entry of entriesAt(readSlot(address, "tp_getset"), DEFINITION_SIZE)) {
    const descriptor = getSetDescriptor(type, entry);
    namespace.setDefault(descriptor.name, descriptor);
  }
}

function describeToPython(type: PyType, address: Address, name: string, isStatic: boolean): void {
  const flags = flagsAt(address);
  const base = type.base!;
  const basicSize = Math.max(readSlot(address, "tp_basicsize"), structSize(base));
  const dictOffset = readSlot(address, "tp_dictoffset");
  // NumPy writes `tp_doc` long afterwards.
  const documentation = (): [Value, Value] => splitDoc(type.name, readOptionalText(readSlot(address, "tp_doc")));
  const compiled: CompiledClass = {
    ...{ type, name, address, basicSize, isStatic, allocate },
    itemSize: readSlot(address, "tp_itemsize"),
    isImmutable: (flags & TypeFlag.Immutable) !== 0,
    isCollected: (flags & TypeFlag.HaveGc) !== 0,
    hasFields: basicSize > structSize(base) || (base.compiled?.hasFields ?? false),
    module: isStatic ? undefined : optionalValueAt(readWord(address + HeapType.Module)),
    dictOffset: Math.max(dictOffset, 0),
    get textSignature() {
      return documentation()[0];
    },
    get doc() {
      return isStatic ? documentation()[1] : null;
    },
  };
  type.compiled = compiled;
  type.isFinal = !(flags & TypeFlag.BaseType);
  type.hasDict ||= dictOffset !== 0 || (flags & TypeFlag.ManagedDict) !== 0;
  type.hasWeakref ||= readSlot(address, "tp_weaklistoffset") !== 0 || (flags & TypeFlag.ManagedWeakref) !== 0;
  if (flags & (TypeFlag.Sequence | TypeFlag.Mapping))
    type.collection = flags & TypeFlag.Sequence ? "sequence" : "mapping";
  if (basicSize > structSize(base)) {
    // To the rules for combining bases and assigning `__class__`, the struct is a slot that no other class has.
    type.slotNames = [`struct ${basicSize} of ${name}`];
    type.slotCount++;
  }
  type.resetShapes();
  type.namespace!.setDefault("__doc__", documentation()[1]);
}

/** With `isHeapType` the memory is a `PyHeapTypeObject`. Cython sets the flag on static types for a moment. */
export function readyType(
  address: Address,
  isHeapType = isInArena(address) && (flagsAt(address) & TypeFlag.Heap) !== 0,
): PyType {
  const link = findLink(address);
  if (link !== undefined) return link.object() as PyType;
  if (readSlot(address, "tp_name") === 0) throw systemError("Type does not define the tp_name field.");
  const name = readText(readSlot(address, "tp_name"));
  if (flagsAt(address) & TypeFlag.Ready) throw systemError(`type ${name} belongs to another interpreter`);
  if (flagsAt(address) & TypeFlag.HaveGc && readSlot(address, "tp_traverse") === 0)
    throw systemError(`type ${name} has the Py_TPFLAGS_HAVE_GC flag but has no traverse function`);
  const bases = basesAt(address);
  const base = readSlot(address, "tp_base");
  if (typeFieldOf(address) === 0) writeWord(address + WORD, typeFieldOf(base));
  const heapName = (field: HeapType): Value | undefined =>
    isHeapType ? optionalValueAt(readWord(address + field)) : undefined;
  const dot = name.lastIndexOf(".");
  const type = emptyClass(
    valueAt(typeFieldOf(address)) as PyType,
    heapName(HeapType.Name) ?? fromJs(name.slice(dot + 1)),
    bases,
  );
  type.qualname = textValue(heapName(HeapType.QualifiedName)) ?? type.name;
  if (dot >= 0) type.module = name.slice(0, dot);
  const namespace = (optionalValueAt(readSlot(address, "tp_dict")) ?? new PyDict()) as PyDict;
  type.dict = type.namespace = namespace;
  new ClassLink(makeImmortal(address)).attach(type, true).version = type.version;

  if (!(flagsAt(address) & TypeFlag.Heap)) addFlags(address, TypeFlag.Immutable);
  if (flagsAt(address) & TypeFlag.DisallowInstantiation) writeSlot(address, "tp_new", 0);
  addAttributes(type, address, namespace);
  inheritLayout(address, base);
  inheritSlots(address, type.mro.slice(1).map(typeAddress), namespace.has("__eq__") || namespace.has("__hash__"));
  if (readSlot(address, "tp_hash") === 0 && !namespace.has("__hash__")) {
    namespace.set("__hash__", null);
    writeSlot(address, "tp_hash", symbol("PyObject_HashNotImplemented"));
  }
  describeToPython(type, address, name, !isHeapType);
  if (readSlot(address, "tp_new") === 0) namespace.setDefault("__new__", refusal(type));
  typeChanged(type);
  if (flagsAt(address) & TypeFlag.ManagedDict && lookup(type, "__dict__") === undefined)
    namespace.set("__dict__", dictDescriptor);
  const shortcut = readSlot(address, "tp_vectorcall");
  if (shortcut !== 0) type.constructDirectly = (args) => vectorcall(shortcut, type, args, undefined);
  typeChanged(type);

  if (readSlot(address, "tp_bases") === 0) writeSlot(address, "tp_bases", tupleOfClasses(bases, address));
  writeSlot(address, "tp_mro", tupleOfClasses(type.mro, address));
  writeSlot(address, "tp_dict", makeImmortal(newReference(namespace)));
  (linkOf(namespace) as DictLink).namespaceOf = type;
  addFlags(address, TypeFlag.Ready);
  return type;
}
