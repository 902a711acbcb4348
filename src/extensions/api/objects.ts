/** Reference counts, and what can be asked of any object. */
import { newWeakReference, PyWeakReference } from "../../objects/lifetime/weak-references.ts";
import { emptyBytes } from "../../objects/bytes/builder.ts";
import { attributeError, systemError, toPythonError, typeError } from "../../objects/model/errors.ts";
import { nativeType, type PyObject, typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { textValue } from "../../objects/model/text.ts";
import { bytesType, Ellipsis, emptyTuple, NotImplemented } from "../../objects/model/values.ts";
import { instanceDict, missingAttribute } from "../../objects/protocol/attribute.ts";
import { Comparison, isSame } from "../../objects/protocol/compare.ts";
import { hash } from "../../objects/protocol/hash.ts";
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
  plain,
  reprObject,
  setAttr,
  strObject,
} from "../../objects/protocol/plain.ts";
import { asciiRepr } from "../../objects/str/repr.ts";
import { dirOf } from "../../objects/type/dir.ts";
import { isInstance, isSubclass } from "../../objects/type/instance-check.ts";
import { replaceInstanceDict } from "../../objects/type/instance-dict.ts";
import { perThread } from "../../vm/threads/scheduler.ts";
import { api, badCall, inC, inLayer, required } from "../declare.ts";
import { newReference, noteStored, optionalValueAt, valueAt } from "../links.ts";
import { writeWord } from "../memory.ts";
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
    current.interpreter.reportUnraisable(
      toPythonError(thrown),
      `Exception ignored in ${name}(); consider using ${alternative}`,
    );
    return 0;
  }
}

function assignAttribute(owner: Address, name: string, item: Address): void {
  const object = valueAt(required(owner));
  if (item === 0) return deleteAttr(object, name);
  setAttr(object, name, valueAt(item));
  // C often keeps using what it has put in a module or a class.
  if (typeOf(object).layout.name === "module" || typeOf(object).layout.name === "type") noteStored(owner, item);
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
  api(`int PyObject_SetAttr${suffix}(raw, ${kind}, raw)`, (owner: Address, name: Value, item: Address) =>
    assignAttribute(owner, nameOf(name), item),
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
api("new PyObject_Type(object)", typeOf);
api("new PyObject_Dir(object?)", (value?: Value) =>
  value === undefined ? call(current.interpreter.builtins.get("dir")!) : barrier(() => dirOf(value)),
);
api("int PyObject_IsTrue(object)", isTrue, "if (a == Py_True || a == Py_False || a == Py_None) return a == Py_True;");
api("int PyObject_Not(object)", (value: Value) => !isTrue(value));
api("int PyObject_IsInstance(object, object)", plain(isInstance));
api("int PyObject_IsSubclass(object, object)", plain(isSubclass));
api("Py_hash_t PyObject_Hash(object)", hash);
api("Py_hash_t PyObject_HashNotImplemented(object)", (value: Value) => {
  throw typeError(`unhashable type: '${typeName(value)}'`);
});
api("new PyObject_RichCompare(object, object, int)", compare);
api("int PyObject_RichCompareBool(object, object, int)", (a: Value, b: Value, comparison: Comparison) => {
  const isEquality = comparison === Comparison.Eq || comparison === Comparison.Ne;
  return isEquality && isSame(a, b) ? comparison === Comparison.Eq : isTrue(compare(a, b, comparison));
});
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
