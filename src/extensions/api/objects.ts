/** Reference counts, and what can be asked of any object. */
import { newWeakReference, PyWeakReference } from "../../objects/lifetime/weak-references.ts";
import { emptyBytes, newBytes } from "../../objects/bytes/builder.ts";
import { lengthHint } from "../../objects/iterators/length-hint.ts";
import { attributeError, systemError, toPythonError, typeError } from "../../objects/model/errors.ts";
import { nativeType, type PyObject, typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { textValue } from "../../objects/model/text.ts";
import { bytesType, Ellipsis, emptyTuple, NotImplemented, PyCell } from "../../objects/model/values.ts";
import { instanceDict, missingAttribute } from "../../objects/protocol/attribute.ts";
import { Comparison, isSame } from "../../objects/protocol/compare.ts";
import { hash, identityHash } from "../../objects/protocol/hash.ts";
import { lookup } from "../../objects/protocol/lookup.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import {
  call,
  compare,
  deleteAttr,
  findAttr,
  formatObject,
  genericFindAttr,
  genericSetAttr,
  getAttr,
  isTrue,
  reprObject,
  setAttr,
  strObject,
} from "../../objects/protocol/plain.ts";
import { plain } from "../../objects/protocol/plain.ts";
import { asciiRepr } from "../../objects/str/repr.ts";
import { dirOf } from "../../objects/type/dir.ts";
import { isInstance, isSubclass } from "../../objects/type/instance-check.ts";
import { replaceInstanceDict } from "../../objects/type/instance-dict.ts";
import { perThread } from "../../vm/threads/scheduler.ts";
import { api, badCall, inC, inFullApi, inLayer, required } from "../declare.ts";
import { findLink, hold, keepBriefly, lend, newReference, noteStored, optionalValueAt, valueAt } from "../links.ts";
import { allocate, bytesAt, WORD, writeWord } from "../memory.ts";
import type { Address } from "../native.ts";
import { bytesOfObject } from "./bytes.ts";

inLayer("void _Py_Dealloc(raw)");
inC("void Py_IncRef(raw)", "Py_XINCREF(a);");
inC("void Py_DecRef(raw)", "Py_XDECREF(a);");
inC("void _Py_IncRef(raw)", "Py_INCREF(a);");
inC("void _Py_DecRef(raw)", "Py_DECREF(a);");
inC("raw Py_NewRef(raw)", "Py_INCREF(a); return a;");
inC("raw Py_XNewRef(raw)", "Py_XINCREF(a); return a;");
inC("Py_ssize_t Py_REFCNT(raw)", "return (uint32_t)a->ob_refcnt;");
inC("void _Py_SetRefcnt(raw, Py_ssize_t)", "if (!_Py_IsImmortal(a)) a->ob_refcnt = b;");
inC("PyTypeObject *Py_TYPE(raw)", "return a->ob_type;");
inC("int Py_IS_TYPE(raw, PyTypeObject *)", "return a->ob_type == b;");
inC("Py_ssize_t Py_SIZE(raw)", "return ((PyVarObject *)a)->ob_size;");
inC("void Py_SET_SIZE(PyVarObject *, Py_ssize_t)", "a->ob_size = b;");
inC("int Py_Is(raw, raw)", "return a == b;");
for (const name of ["None", "True", "False"]) inC(`int Py_Is${name}(raw)`, `return a == Py_${name};`);
inC("raw PyObject_SelfIter(raw)", "Py_INCREF(a); return a;");

const CONSTANTS: readonly Value[] = [null, false, true, Ellipsis, NotImplemented, 0, 1, "", emptyBytes, emptyTuple];
const constantAddresses: Address[] = [];

function constant(number: number): Value {
  if (number >= CONSTANTS.length) throw badCall();
  return CONSTANTS[number];
}

api("new Py_GetConstant(unsigned int)", constant);
api(
  "raw Py_GetConstantBorrowed(unsigned int)",
  (number: number) => (constantAddresses[number] ??= newReference(constant(number))),
);

export function attributeName(name: Value): string {
  const text = textValue(name);
  if (text === undefined) throw typeError(`attribute name must be string, not '${typeName(name)}'`);
  return text;
}

/** For the functions that put a new reference in `out` and return whether there was one. */
export function optionalResult(out: Address, find: () => Value | undefined): boolean {
  if (out !== 0) writeWord(out, 0);
  const found = find();
  if (out !== 0) writeWord(out, newReference(found));
  return found !== undefined;
}

/** For the old functions that cannot fail. */
export function ignoringErrors<T>(name: string, alternative: string, action: () => T): T | 0 {
  try {
    return action();
  } catch (thrown) {
    barrier(() =>
      current.interpreter.reportUnraisable(
        toPythonError(thrown),
        `Exception ignored in ${name}(); consider using ${alternative}`,
      ),
    );
    return 0;
  }
}

function assignAttribute(owner: Address, name: string, item: Address): void {
  const object = valueAt(required(owner));
  if (item === 0) return deleteAttr(object, name);
  const value = valueAt(item);
  setAttr(object, name, value);
  // C often keeps using what it has put in a module or a class.
  if (typeOf(object).layout.name === "module" || typeOf(object).layout.name === "type") noteStored(owner, item);
  else if (findLink(item) === undefined) keepBriefly(hold(item));
}

for (const [suffix, kind, nameOf] of [
  ["", "object", attributeName],
  ["String", "text", String],
] as const) {
  const find = (object: Value, name: Value): Value | undefined => findAttr(object, nameOf(name));
  api(`new PyObject_GetAttr${suffix}(object, ${kind})`, (object: Value, name: Value) => getAttr(object, nameOf(name)));
  api(
    `int PyObject_GetOptionalAttr${suffix}(object, ${kind}, PyObject **)`,
    (object: Value, name: Value, out: Address) => optionalResult(out, () => find(object, name)),
  );
  api(
    `int PyObject_HasAttr${suffix}WithError(object, ${kind})`,
    (object: Value, name: Value) => find(object, name) !== undefined,
  );
  api(`int PyObject_HasAttr${suffix}(object, ${kind}) or 0`, (object: Value, name: Value) =>
    ignoringErrors(
      `PyObject_HasAttr${suffix}`,
      `PyObject_HasAttr${suffix}WithError(), PyObject_GetOptionalAttr${suffix}() or PyObject_GetAttr${suffix}()`,
      () => find(object, name) !== undefined,
    ),
  );
  api(
    `int PyObject_SetAttr${suffix}(raw, ${kind}, raw)`,
    (owner: Address, name: Value, item: Address) => assignAttribute(owner, nameOf(name), item),
    // mypyc sets attributes of a type before it has given it its bases.
    `PyTypeObject *type = (PyTypeObject *)a;
    if (a != NULL && c != NULL && Py_TYPE(a) != NULL && PyType_Check(a) && !(type->tp_flags & Py_TPFLAGS_READY) && block_of(here, a) && !block_of(here, a)->link)
      return type->tp_dict == NULL && (type->tp_dict = PyDict_New()) == NULL ? -1 : PyDict_SetItem${suffix}(type->tp_dict, b, c);`,
  );
  api(`int PyObject_DelAttr${suffix}(object, ${kind})`, (object: Value, name: Value) =>
    deleteAttr(object, nameOf(name)),
  );
}

function withDict(object: Value): PyObject {
  if (!typeOf(object).hasDict) throw attributeError("This object has no __dict__");
  return object as PyObject;
}

api("new PyObject_GenericGetAttr(object, object)", (object: Value, name: Value) => {
  const found = genericFindAttr(object, attributeName(name));
  if (found === undefined) throw missingAttribute(object, attributeName(name));
  return found;
});
api("int PyObject_GenericSetAttr(object, object, object?)", (object: Value, name: Value, value?: Value) =>
  genericSetAttr(object, attributeName(name), value),
);
api("new PyObject_GenericGetDict(object, void *)", (object: Value) => instanceDict(withDict(object)));
api("int PyObject_GenericSetDict(object, object?, void *)", (object: Value, dict?: Value) => {
  if (dict === undefined) throw typeError("cannot delete __dict__");
  replaceInstanceDict(withDict(object), dict);
});

for (const [name, show] of Object.entries({ Repr: reprObject, Str: strObject, ASCII: plain(asciiRepr) }))
  api(`new PyObject_${name}(object?)`, (value?: Value) => (value === undefined ? "<NULL>" : show(value)));
api("new PyObject_Bytes(object?)", (value?: Value) => {
  if (value === undefined) return call(bytesType, ["<NULL>", "ascii"]);
  return lookup(typeOf(value), "__bytes__") === undefined ? bytesOfObject(value) : call(bytesType, [value]);
});
api("new PyObject_Format(object, object?)", (value: Value, spec: Value = "") => {
  if (textValue(spec) === undefined) throw systemError(`Format specifier must be a string, not ${typeName(spec)}`);
  return formatObject(value, spec);
});
api("new PyObject_Type(object)", typeOf, "if (a != NULL) return Py_NewRef(Py_TYPE(a));");
api("new PyObject_Dir(object?)", (value?: Value) =>
  value === undefined ? call(current.interpreter.builtins.get("dir")!) : barrier(() => dirOf(value)),
);
api(
  "int PyObject_IsTrue(object)",
  isTrue,
  `long n;
  if (a == Py_None) return 0;
  if (a != NULL && (PyLong_CheckExact(a) || Py_TYPE(a) == &PyBool_Type) && read_long(a, &n)) return n != 0;
  if (IS_EXACT_SEQUENCE(a)) return Py_SIZE(a) != 0;
  if (a != NULL && PyUnicode_CheckExact(a)) return PyUnicode_GET_LENGTH(a) != 0;
  if (a != NULL && IS_COMPILED(SLOT(a, number, nb_bool))) return Py_TYPE(a)->tp_as_number->nb_bool(a);`,
);
inC("int PyObject_Not(raw)", "int truth = PyObject_IsTrue(a); return truth < 0 ? truth : !truth;");
api(
  "int PyObject_IsInstance(object, object)",
  plain(isInstance),
  "if (a != NULL && (PyObject *)Py_TYPE(a) == b) return 1;",
);
api("int PyObject_IsSubclass(object, object)", plain(isSubclass));
api("Py_hash_t _Py_HashInPython(object)", hash);
// Cython reads the hash of a str from its memory.
inC(
  "Py_hash_t PyObject_Hash(raw)",
  `long n;
  if (a == NULL) return _Py_HashInPython(a);
  if (PyUnicode_CheckExact(a)) {
    Py_hash_t *known = &((PyASCIIObject *)a)->hash;
    return *known == -1 ? *known = _Py_HashInPython(a) : *known;
  }
  if (PyLong_CheckExact(a) && read_long(a, &n)) return hash_int(n);
  if (PyFloat_CheckExact(a) && !isnan(PyFloat_AS_DOUBLE(a))) return _Py_HashDouble(a, PyFloat_AS_DOUBLE(a));
  return IS_COMPILED(Py_TYPE(a)->tp_hash) ? Py_TYPE(a)->tp_hash(a) : _Py_HashInPython(a);`,
);
api("Py_hash_t PyObject_HashNotImplemented(object)", (value: Value) => {
  throw typeError(`unhashable type: '${typeName(value)}'`);
});
api(
  "new PyObject_RichCompare(object, object, int)",
  compare,
  "PyObject *made; if (compare_directly(a, b, c, &made)) return made;",
);
api(
  "int PyObject_RichCompareBool(object, object, int)",
  (a: Value, b: Value, comparison: Comparison) => {
    const isEquality = comparison === Comparison.Eq || comparison === Comparison.Ne;
    return isEquality && isSame(a, b) ? comparison === Comparison.Eq : isTrue(compare(a, b, comparison));
  },
  `PyObject *made;
  if (a != NULL && a == b && (c == Py_EQ || c == Py_NE)) return c == Py_EQ;
  if (compare_directly(a, b, c, &made)) return made == Py_True;`,
);
api("new Py_GenericAlias(object, object)", (origin: Value, args: Value) =>
  call(nativeType("types.GenericAlias"), [origin, args]),
);

const beingShown = perThread(() => new Set<Address>());

api("int Py_ReprEnter(raw)", (object: Address) => beingShown().size === beingShown().add(object).size);
api("void Py_ReprLeave(raw)", (object: Address) => void beingShown().delete(object));

function referent(reference: Value | undefined): Value | undefined {
  if (reference instanceof PyWeakReference) return reference.object;
  throw reference === undefined ? badCall() : typeError(`expected a weakref, got ${typeName(reference)}`);
}

api("new PyWeakref_NewRef(object, object?)", (object: Value, callback: Value = null) =>
  newWeakReference(nativeType("weakref.ReferenceType"), object, callback),
);
api("new PyWeakref_NewProxy(object, object?)", (object: Value, callback: Value = null) =>
  call(
    getAttr(
      barrier(() => current.interpreter.importModule("_weakref")),
      "proxy",
    ),
    [object, callback],
  ),
);
api("int PyWeakref_GetRef(raw, PyObject **)", (reference: Address, out: Address) =>
  optionalResult(out, () => referent(optionalValueAt(reference))),
);
api("borrowed PyWeakref_GetObject(object)", (reference: Value) => referent(reference) ?? null);
// They were cleared when the engine collected the object.
inC("void PyObject_ClearWeakRefs(raw)", "");

/** Where `_PyObject_GetDictPtr` has put the dict of an object that has no field for it. */
const dictCell = { address: 0 };

inFullApi(() => {
  api(
    "Py_ssize_t PyObject_LengthHint(object, Py_ssize_t)",
    plain(lengthHint),
    "if (IS_EXACT_SEQUENCE(a)) return Py_SIZE(a);",
  );
  api("Py_hash_t PyObject_GenericHash(object)", identityHash);
  api("Py_hash_t Py_HashBuffer(const void *, Py_ssize_t)", (data: Address, size: number) =>
    hash(newBytes(bytesAt(data, size))),
  );
  inC(
    "int PyObject_Print(raw, FILE *, int)",
    `PyObject *text = c & Py_PRINT_RAW ? PyObject_Str(a) : PyObject_Repr(a);
    const char *utf8 = text == NULL ? NULL : PyUnicode_AsUTF8(text);
    if (utf8 != NULL) fputs(utf8, b);
    Py_XDECREF(text);
    return utf8 == NULL ? -1 : 0;`,
  );
  api(
    "PyObject **_PyObject_GetDictPtr(raw)",
    (address: Address) => {
      const object = valueAt(address);
      if (!typeOf(object).hasDict) return 0;
      writeWord((dictCell.address ||= allocate(WORD)), lend(address, instanceDict(object as PyObject)));
      return dictCell.address;
    },
    "if (Py_TYPE(a)->tp_dictoffset > 0) return (PyObject **)((char *)a + Py_TYPE(a)->tp_dictoffset);",
  );
  // A managed dict is the engine's to trace.
  inC("int PyObject_VisitManagedDict(raw, visitproc, void *)", "return 0;");
  inC("void PyObject_ClearManagedDict(raw)", "");
  inC("void _Py_SetImmortal(raw)", "a->ob_refcnt = _Py_IMMORTAL_COUNT;");
  inC("int PyUnstable_SetImmortal(raw)", "return a->ob_refcnt == 1 && !PyUnicode_Check(a) && (_Py_SetImmortal(a), 1);");
  inC("int PyUnstable_IsImmortal(raw)", "return _Py_IsImmortal(a);");
  inC("int PyUnstable_Object_IsUniquelyReferenced(raw)", "return Py_REFCNT(a) == 1;");
  // That asks about the stack of a Python frame, and whatever is there has a link too.
  inC("int PyUnstable_Object_IsUniqueReferencedTemporary(raw)", "return 0;");
  inC("int PyUnstable_Object_EnableDeferredRefcount(raw)", "return 0;");
  inC("void PyUnstable_EnableTryIncRef(raw)", "");
  inC("int PyUnstable_TryIncRef(raw)", "return Py_REFCNT(a) > 0 && (Py_INCREF(a), 1);");
  api("int PyWeakref_IsDead(object)", (reference: Value) => referent(reference) === undefined);
  api("new PyCell_New(object?)", (value?: Value) => new PyCell(value));
  api("new PyCell_Get(object)", (cell: PyCell) => cell.value);
  api("int PyCell_Set(object, object?)", (cell: PyCell, value?: Value) => void (cell.value = value));
});
