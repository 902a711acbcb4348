/** Making a class from a `PyType_Spec` or from slots. */
import { PyDict } from "../../objects/dict/dict.ts";
import { deprecationWarningType, runtimeError, systemError, typeError } from "../../objects/model/errors.ts";
import { objectType, type PyType, typeType, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { fromJs } from "../../objects/model/text.ts";
import { emptyTuple, PyTuple } from "../../objects/model/values.ts";
import { inherits, lookup, typeChanged } from "../../objects/protocol/lookup.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { dictDescriptor } from "../../objects/type/class-descriptors.ts";
import { createClass } from "../../objects/type/create.ts";
import { itemSize } from "../../objects/type/flags.ts";
import { bestBase } from "../../objects/type/layout.ts";
import { winningMetaclass } from "../../objects/type/metaclass.ts";
import { typeAt } from "../declare.ts";
import { METHOD_DEFINITION_SIZE, methodDescriptor, splitDoc, vectorcall } from "../functions.ts";
import { optionalValueAt, takeValue, typeAddress } from "../links.ts";
import { allocateText, entriesAt, readInt, readOptionalText, readText, readWord } from "../memory.ts";
import type { Address } from "../native.ts";
import { structSize } from "./classes.ts";
import { alignedSize, type CompiledClass, compiledOf, ownCompiledOf, TypeFlag } from "./compiled-class.ts";
import { allocateBySlot } from "./instances.ts";
import { DEFINITION_SIZE, getSetDescriptor, Member, memberDescriptor } from "./members.ts";
import { readSlots } from "./slot-numbers.ts";
import { SlotWrapper } from "./slot-wrapper.ts";
import { addSlotWrappers } from "./slots.ts";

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

const OFFSET_MEMBERS = ["__dictoffset__", "__weaklistoffset__", "__vectorcalloffset__"];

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
    if (
      itemSize(base) !== 0 &&
      base.layout !== typeType &&
      !((flags | (compiledOf(base)?.flags ?? 0)) & TypeFlag.ItemsAtEnd)
    )
      throw systemError("Cannot extend variable-size class without Py_TPFLAGS_ITEMS_AT_END.");
    return alignedSize(inherited) + alignedSize(-basicSize);
  }
  if (basicSize >= inherited || (base.compiled === null && base.layout !== objectType))
    return Math.max(basicSize, inherited);
  throw typeError(
    `tp_basicsize for type '${name}' (${basicSize}) is too small for base '${base.fullName}' (${inherited})`,
  );
}

/** `object.__new__` must not go around a `tp_new`, which may be all that makes the struct valid. */
function allocate(cls: PyType): Value {
  for (let compiled = compiledOf(cls); compiled !== null; compiled = compiledOf(compiled.type.base!)) {
    if (compiled.slots.get("tp_new") || compiled.flags & TypeFlag.DisallowInstantiation)
      throw typeError(`object.__new__(${cls.fullName}) is not safe, use ${compiled.type.fullName}.__new__()`);
  }
  return takeValue(allocateBySlot(cls));
}

function emptyClass(spec: Specification, bases: readonly Value[], doc: Value): PyType {
  const metaclass = winningMetaclass(spec.metaclass ?? typeType, bases);
  if (!inherits(metaclass, typeType, "__new__") && (lookup(metaclass, "__new__") as SlotWrapper).address !== 0)
    throw typeError("Metaclasses with custom tp_new are not supported.");
  const dot = spec.name.lastIndexOf(".");
  if (dot < 0)
    barrier(() =>
      current.interpreter.warn(deprecationWarningType, `builtin type ${spec.name} has no __module__ attribute`),
    );
  const module = dot < 0 ? "builtins" : fromJs(spec.name.slice(0, dot));
  const namespace = PyDict.from(Object.entries({ __module__: module, __doc__: doc, __slots__: emptyTuple }));
  const type = barrier(() => createClass(metaclass, fromJs(spec.name.slice(dot + 1)), bases, namespace));
  namespace.delete("__slots__");
  return type;
}

function createType(spec: Specification): PyType {
  const { name, flags, slots } = spec;
  const bases = basesOf(spec);
  const base = bestBase(bases);
  const inherited = compiledOf(base);
  const basicSize = sizeOf(spec, base);
  const isCollected = (flags & TypeFlag.HaveGc) !== 0 || (inherited?.isCollected ?? false);
  if (flags & TypeFlag.HaveGc && !slots.get("tp_traverse"))
    throw systemError(`type ${name} has the Py_TPFLAGS_HAVE_GC flag but has no traverse function`);
  const members = entriesAt(slots.get("tp_members") ?? 0, DEFINITION_SIZE).map(
    (entry) => new Member(entry, alignedSize(structSize(base))),
  );
  const [dictOffset, weakrefOffset, vectorcallOffset] = OFFSET_MEMBERS.map(
    (wanted) => members.find((member) => member.name === wanted)?.offset ?? 0,
  );
  const rawDoc = readOptionalText(slots.get("tp_doc") ?? 0);
  if (rawDoc !== undefined) slots.set("tp_doc", allocateText(rawDoc));
  const [textSignature, doc] = splitDoc(name.slice(name.lastIndexOf(".") + 1), rawDoc);

  const type = emptyClass(spec, bases, doc);
  const compiled: CompiledClass = {
    ...{ type, name, basicSize, flags, slots, isCollected, textSignature, allocate },
    itemSize: spec.itemSize || itemSize(base),
    isImmutable: (flags & TypeFlag.Immutable) !== 0,
    hasFields: basicSize > structSize(base) || (inherited?.hasFields ?? false),
    module: spec.module,
    dictOffset: Math.max(dictOffset, 0) || (inherited?.dictOffset ?? 0),
    vectorcallOffset: vectorcallOffset || (inherited?.vectorcallOffset ?? 0),
    objectOffsets: [
      ...members.filter((member) => member.ownsObject).map((member) => member.offset),
      ...(dictOffset > 0 ? [dictOffset] : []),
    ],
  };
  type.compiled = compiled;
  type.isFinal = !(flags & TypeFlag.BaseType);
  type.hasDict ||= dictOffset !== 0 || (flags & TypeFlag.ManagedDict) !== 0;
  type.hasWeakref ||= weakrefOffset !== 0 || (flags & TypeFlag.ManagedWeakref) !== 0;
  if (flags & (TypeFlag.Sequence | TypeFlag.Mapping))
    type.collection = flags & TypeFlag.Sequence ? "sequence" : "mapping";
  if (basicSize > structSize(base)) {
    // To the rules for combining bases and assigning `__class__`, the struct is a slot that no other class has.
    type.slotNames = [`struct ${basicSize} of ${name}`];
    type.slotCount++;
  }
  type.resetShapes();
  addAttributes(type, members);
  typeChanged(type);
  typeAddress(type);
  return type;
}

function addAttributes(type: PyType, members: readonly Member[]): void {
  const namespace = type.namespace!;
  const { slots, flags } = ownCompiledOf(type)!;
  if (flags & TypeFlag.DisallowInstantiation) namespace.set("__new__", refusal(type));
  addSlotWrappers(type, namespace, slots);
  for (const entry of entriesAt(slots.get("tp_methods") ?? 0, METHOD_DEFINITION_SIZE)) {
    const [name, descriptor, replacesSlot] = methodDescriptor(type, entry);
    if (replacesSlot || !namespace.has(name)) namespace.set(name, descriptor);
  }
  for (const member of members)
    if (!OFFSET_MEMBERS.includes(member.name)) namespace.set(member.name, memberDescriptor(type, member));
  for (const entry of entriesAt(slots.get("tp_getset") ?? 0, DEFINITION_SIZE)) {
    const descriptor = getSetDescriptor(type, entry);
    if (descriptor.name !== "__module__") namespace.set(descriptor.name, descriptor);
  }
  if (flags & TypeFlag.ManagedDict) namespace.setDefault("__dict__", dictDescriptor);
  const shortcut = slots.get("tp_vectorcall");
  if (shortcut && !namespace.has("__new__"))
    type.constructDirectly = (args) => vectorcall(shortcut, type, args, undefined);
}

function refusal(type: PyType): Value {
  const refuse = (cls: PyType): never => {
    throw typeError(`cannot create '${cls.fullName}' instances`);
  };
  return new SlotWrapper("__new__(cls, /, *args, **kwargs)", refuse, type, "tp_new", 0);
}
