/** Types, and the memory of their instances. */
import { typeError } from "../../objects/model/errors.ts";
import { objectType, type PyType, type Value } from "../../objects/model/object.ts";
import { fromJs } from "../../objects/model/text.ts";
import { PyModule } from "../../objects/model/values.ts";
import { lookup, typeChanged, typeDict } from "../../objects/protocol/lookup.ts";
import { call, getAttr, importFrom } from "../../objects/protocol/plain.ts";
import { fullyQualifiedName } from "../../objects/type/names.ts";
import { api, badCall, inC, inFullApi, inLayer } from "../declare.ts";
import { borrow, optionalValueAt } from "../links.ts";
import { readWord, writeOptional } from "../memory.ts";
import { ModuleLink } from "../modules.ts";
import type { Address } from "../native.ts";
import { structSize } from "../types/classes.ts";
import { alignedSize, ownCompiledOf, slotOf, TypeFlag } from "../types/compiled-class.ts";
import { addFlags } from "../types/inheritance.ts";
import { getSetDescriptor, Member, memberDescriptor } from "../types/members.ts";
import { readyType } from "../types/ready.ts";
import { slotName } from "../types/slot-numbers.ts";
import { typeFromSlots, typeFromSpec } from "../types/specs.ts";
import { HeapType, isField } from "../types/type-fields.ts";
import { attributeName, optionalResult } from "./objects.ts";

function tokenOf(type: PyType): Address {
  const compiled = ownCompiledOf(type);
  return compiled === null || compiled.isStatic ? 0 : readWord(compiled.address + HeapType.Token);
}

function getSlot(type: PyType, number: number): Address {
  const slot = slotName(number, "type");
  if (slot === "tp_token") return tokenOf(type);
  if (slot === undefined || !isField(slot) || /size$|_(name|flags)$/.test(slot)) throw badCall();
  return slotOf(type, slot);
}

api("new PyType_FromSpec(PyType_Spec *)", (spec: Address) => typeFromSpec(undefined, undefined, spec));
api("new PyType_FromSpecWithBases(PyType_Spec *, object?)", (spec: Address, bases?: Value) =>
  typeFromSpec(undefined, undefined, spec, bases),
);
api("new PyType_FromModuleAndSpec(object?, PyType_Spec *, object?)", (module: Value, spec: Address, bases?: Value) =>
  typeFromSpec(undefined, module, spec, bases),
);
api("new PyType_FromMetaclass(type?, object?, PyType_Spec *, object?)", typeFromSpec);
api("new PyType_FromSlots(PySlot *)", typeFromSlots);
api("int PyType_Ready(PyTypeObject *)", (type: Address) => void readyType(type));
api("void PyType_Modified(type)", (type: PyType) => typeChanged(type));
inC("unsigned int PyType_ClearCache()", "return 0;");
inC("unsigned long PyType_GetFlags(PyTypeObject *)", "return a->tp_flags;");
inLayer("int PyType_IsSubtype(PyTypeObject *, PyTypeObject *)");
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
  addFlags(compiled.address, TypeFlag.Immutable);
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
    if (module instanceof PyModule && ModuleLink.for(module).definition?.get("token") === token) return module;
  }
  throw typeError(`PyType_GetModuleByDef: No superclass of '${type.fullName}' has the given module`);
}

const baseByToken = (type: PyType, token: Address): PyType | undefined =>
  type.mro.find((base) => tokenOf(base) === token);
const dataOffset = (type: PyType): number => alignedSize(structSize(type.base!));

for (const suffix of ["", "_DuringGC"]) {
  api(`borrowed PyType_GetModule${suffix}(type)`, moduleOf);
  api(`void *PyType_GetModuleState${suffix}(type)`, (type: PyType) => ModuleLink.for(moduleOf(type) as PyModule).state);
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
inLayer(
  "void PyMem_Free(void *)",
  "void PyMem_RawFree(void *)",
  "void PyObject_Free(void *)",
  "void PyObject_GC_Del(void *)",
  "raw PyType_GenericAlloc(PyTypeObject *, Py_ssize_t)",
  "raw PyObject_Init(raw, PyTypeObject *)",
  "PyVarObject *PyObject_InitVar(PyVarObject *, PyTypeObject *, Py_ssize_t)",
  "raw _PyObject_New(PyTypeObject *)",
  "PyVarObject *_PyObject_NewVar(PyTypeObject *, Py_ssize_t)",
  "PyVarObject *_PyObject_GC_Resize(PyVarObject *, Py_ssize_t)",
  "void PyObject_GC_Track(void *)",
  "void PyObject_GC_UnTrack(void *)",
  "int PyObject_GC_IsFinalized(raw)",
  "int PyObject_CallFinalizerFromDealloc(raw)",
);
inC("raw _PyObject_GC_New(PyTypeObject *)", "return _PyObject_New(a);");
inC("PyVarObject *_PyObject_GC_NewVar(PyTypeObject *, Py_ssize_t)", "return _PyObject_NewVar(a, b);");
inC("raw PyType_GenericNew(PyTypeObject *, raw, raw)", "return a->tp_alloc(a, 0);");
// It is `object`'s `tp_new`, and crosses over only to be refused.
api(
  "new _Py_NewBaseObject(type, raw, raw)",
  (type: PyType) => call(lookup(objectType, "__new__")!, [type]),
  "if (!(a->tp_flags & Py_TPFLAGS_IS_ABSTRACT)) return a->tp_alloc(a, 0);",
);
api(
  "int PyObject_GC_IsTracked(object)",
  (object: Value) => call(importFrom("gc", "is_tracked"), [object]),
  `Block *block = block_of(here, a);
  if (!PyType_IS_GC(Py_TYPE(a))) return 0;
  if (Py_TYPE(a)->tp_traverse != PyDict_Type.tp_traverse) return block == NULL || block->flags & IS_TRACKED;`,
);

inFullApi(() => {
  inLayer("void _Py_NewReference(raw)", "void PyObject_CallFinalizer(raw)");
  inC(
    "int PyObject_IS_GC(raw)",
    "return PyType_IS_GC(Py_TYPE(a)) && (Py_TYPE(a)->tp_is_gc == NULL || Py_TYPE(a)->tp_is_gc(a));",
  );
  inC("void *PyObject_GetItemData(raw)", "return (char *)a + Py_TYPE(a)->tp_basicsize;");
  api("new PyType_GetDict(type)", typeDict);
  api("int PyType_SUPPORTS_WEAKREFS(type)", (type: PyType) => type.hasWeakref);
  api("new _PyType_LookupRef(type, object)", (type: PyType, name: Value) => lookup(type, attributeName(name)));
  api("borrowed _PyType_Lookup(type, object)", (type: PyType, name: Value) => lookup(type, attributeName(name)));
});
