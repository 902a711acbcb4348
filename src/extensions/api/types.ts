/** Types, and the memory of their instances. */
import { typeError } from "../../objects/model/errors.ts";
import { isSubtype, type PyType, type Value } from "../../objects/model/object.ts";
import { fromJs } from "../../objects/model/text.ts";
import { PyModule } from "../../objects/model/values.ts";
import { typeChanged } from "../../objects/protocol/lookup.ts";
import { call, getAttr, importFrom } from "../../objects/protocol/plain.ts";
import { itemSize } from "../../objects/type/flags.ts";
import { fullyQualifiedName } from "../../objects/type/names.ts";
import { api, inC, inLayer } from "../declare.ts";
import { borrow, optionalValueAt, residents, typeAddress, valueAt } from "../links.ts";
import { allocate, bytesAt, free, readWord, WORD, writeOptional, writeWord } from "../memory.ts";
import { ModuleResident } from "../modules.ts";
import type { Address } from "../native.ts";
import { structSize, writeFlags } from "../types/classes.ts";
import { alignedSize, ownCompiledOf } from "../types/compiled-class.ts";
import { typeFromSlots, typeFromSpec } from "../types/create.ts";
import {
  allocateBySlot,
  allocateInstance,
  freeObject,
  initializeStruct,
  InstanceResident,
  newStruct,
  sizeFor,
  typeOfStruct,
} from "../types/instances.ts";
import { getSetDescriptor, Member, memberDescriptor } from "../types/members.ts";
import { getSlot } from "../types/thunks.ts";
import { optionalResult } from "./objects.ts";

api("new PyType_FromSpec(PyType_Spec *)", (spec: Address) => typeFromSpec(undefined, undefined, spec));
api("new PyType_FromSpecWithBases(PyType_Spec *, object?)", (spec: Address, bases?: Value) =>
  typeFromSpec(undefined, undefined, spec, bases),
);
api("new PyType_FromModuleAndSpec(object?, PyType_Spec *, object?)", (module: Value, spec: Address, bases?: Value) =>
  typeFromSpec(undefined, module, spec, bases),
);
api("new PyType_FromMetaclass(type?, object?, PyType_Spec *, object?)", typeFromSpec);
api("new PyType_FromSlots(PySlot *)", typeFromSlots);
// Every type that the Limited API can make is ready, and any other is refused as it is converted.
api("int PyType_Ready(type)", () => 0);
api("void PyType_Modified(type)", (type: PyType) => typeChanged(type));
inC("unsigned int PyType_ClearCache()", "return 0;");
inC("unsigned long PyType_GetFlags(PyTypeObject *)", "return a->tp_flags;");
api("int PyType_IsSubtype(type, type) or 0", isSubtype, "if (a == b) return 1;");
api("void *PyType_GetSlot(type, int)", getSlot);
api("new PyType_GetName(type)", (type: PyType) => fromJs(type.name));
api("new PyType_GetQualName(type)", (type: PyType) => fromJs(type.qualname));
api("new PyType_GetFullyQualifiedName(type)", (type: PyType) => fromJs(fullyQualifiedName(type)));
api("new PyType_GetModuleName(type)", (type: PyType) => getAttr(type, "__module__"));
api("int PyType_Freeze(type)", (type: PyType) => {
  const mutable = type.mro.slice(1).find((base) => !base.isImmutable);
  if (mutable !== undefined)
    throw typeError(`Creating immutable type ${type.fullName} from mutable base ${mutable.fullName}`);
  const compiled = ownCompiledOf(type);
  if (compiled === null) throw typeError(`only a type that an extension made can be frozen, not ${type.fullName}`);
  compiled.isImmutable = true;
  writeFlags(typeAddress(type), type);
});

function moduleOf(type: PyType): Value {
  if (!type.isHeap) throw typeError(`PyType_GetModule: Type '${type.fullName}' is not a heap type`);
  const module = ownCompiledOf(type)?.module;
  if (module === undefined) throw typeError(`PyType_GetModule: Type '${type.fullName}' has no associated module`);
  return module;
}

function moduleByToken(type: PyType, token: Address): Value {
  for (const base of type.mro) {
    const module = ownCompiledOf(base)?.module;
    if (module instanceof PyModule && ModuleResident.for(module).definition?.get("token") === token) return module;
  }
  throw typeError(`PyType_GetModuleByDef: No superclass of '${type.fullName}' has the given module`);
}

const baseByToken = (type: PyType, token: Address): PyType | undefined =>
  type.mro.find((base) => ownCompiledOf(base)?.slots.get("tp_token") === token);
const dataOffset = (type: PyType): number => alignedSize(structSize(type.base!));

for (const suffix of ["", "_DuringGC"]) {
  api(`borrowed PyType_GetModule${suffix}(type)`, moduleOf);
  api(
    `void *PyType_GetModuleState${suffix}(type)`,
    (type: PyType) => ModuleResident.for(moduleOf(type) as PyModule).state,
  );
  api(`void *PyObject_GetTypeData${suffix}(raw, type)`, (object: Address, type: PyType) => object + dataOffset(type));
}
api("borrowed PyType_GetModuleByDef(type, PyModuleDef *)", moduleByToken);
api("new PyType_GetModuleByToken(type, const void *)", moduleByToken);
api("borrowed PyType_GetModuleByToken_DuringGC(type, const void *)", moduleByToken);
api("int PyType_GetBaseByToken(type, void *, PyTypeObject **)", (type: PyType, token: Address, out: Address) =>
  optionalResult(out, () => baseByToken(type, token)),
);
api(
  "int PyType_GetBaseByToken_DuringGC(type, void *, PyTypeObject **)",
  (type: PyType, token: Address, out: Address) => {
    writeOptional(out, borrow(baseByToken(type, token)));
    return baseByToken(type, token) !== undefined;
  },
);
api("Py_ssize_t PyType_GetTypeDataSize(type)", (type: PyType) => Math.max(0, structSize(type) - dataOffset(type)));

api("new PyDescr_NewGetSet(type, PyGetSetDef *)", getSetDescriptor);
api("new PyDescr_NewMember(type, PyMemberDef *)", (type: PyType, definition: Address) =>
  memberDescriptor(type, new Member(definition)),
);
api("new PyMember_GetOne(const char *, PyMemberDef *)", (struct: Address, definition: Address) =>
  new Member(definition).get(struct),
);
api("int PyMember_SetOne(char *, PyMemberDef *, raw)", (struct: Address, definition: Address, value: Address) =>
  new Member(definition).set(struct, optionalValueAt(value)),
);

for (const family of ["PyMem_", "PyMem_Raw", "PyObject_"])
  inLayer(
    `void *${family}Malloc(size_t)`,
    `void *${family}Calloc(size_t, size_t)`,
    `void *${family}Realloc(void *, size_t)`,
  );
inLayer("void PyMem_Free(void *)", "void PyMem_RawFree(void *)");
api("void PyObject_Free(void *)", freeObject);
api("void PyObject_GC_Del(void *)", freeObject);

api(
  "raw PyType_GenericAlloc(type, Py_ssize_t)",
  (type: PyType, items: number) => allocateInstance(type, items).address,
);
api("raw PyType_GenericNew(type, raw, raw)", allocateBySlot);
api("raw PyObject_Init(raw, type)", (object: Address, type: PyType) => initializeStruct(object, type).address);
api(
  "PyVarObject *PyObject_InitVar(PyVarObject *, type, Py_ssize_t)",
  (object: Address, type: PyType, items: number) => initializeStruct(object, type, items).address,
);
for (const family of ["_PyObject_", "_PyObject_GC_"]) {
  api(`raw ${family}New(type)`, (type: PyType) => newStruct(type).address);
  api(
    `PyVarObject *${family}NewVar(type, Py_ssize_t)`,
    (type: PyType, items: number) => newStruct(type, items).address,
  );
}
api("PyVarObject *_PyObject_GC_Resize(PyVarObject *, Py_ssize_t)", (old: Address, items: number) => {
  const type = typeOfStruct(old);
  const kept = structSize(type) + Math.min(items, readWord(old + 2 * WORD)) * itemSize(type);
  const moved = allocate(sizeFor(type, items));
  bytesAt(moved, kept).set(bytesAt(old, kept));
  writeWord(moved + 2 * WORD, items);
  instanceAt(old)?.forget();
  free(old);
  return new InstanceResident(moved).address;
});

function instanceAt(address: Address): InstanceResident | undefined {
  const link = residents.get(address);
  return link instanceof InstanceResident ? link : undefined;
}

function setTracked(address: Address, isTracked: boolean): void {
  const instance = instanceAt(address);
  if (instance !== undefined) instance.isInCollector = isTracked;
}

api("void PyObject_GC_Track(void *)", (object: Address) => setTracked(object, true));
api("void PyObject_GC_UnTrack(void *)", (object: Address) => setTracked(object, false));
api(
  "int PyObject_GC_IsTracked(raw)",
  (object: Address) => instanceAt(object)?.isTracked ?? call(importFrom("gc", "is_tracked"), [valueAt(object)]),
);
api("int PyObject_GC_IsFinalized(raw)", (object: Address) => instanceAt(object)?.isFinalized ?? false);
// The finalizer has run before the destructor is called.
inC("int PyObject_CallFinalizerFromDealloc(raw)", "return 0;");
