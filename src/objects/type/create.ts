/** `type.__new__`: making a class. Imports spend much of their time here, so the common path stays short. */
import type { PyDict } from "../dict/dict.ts";
import { PyException, runtimeWarningType, typeError, valueError } from "../model/errors.ts";
import { objectType, PyObject, PyType, typeName, typeOf, type Value } from "../model/object.ts";
import { current } from "../model/state.ts";
import { fromJs, PyWideStr, strValue, textValue } from "../model/text.ts";
import { PyCell } from "../model/values.ts";
import { PyBoundBuiltin } from "../native/builtin.ts";
import { PyClassMethod, PyStaticMethod } from "../native/descriptors.ts";
import { addNote } from "../exceptions/notes.ts";
import { missingAttribute } from "../protocol/attribute.ts";
import { callMethod, callSpecial, callWithDict } from "../protocol/call.ts";
import { repr } from "../protocol/display.ts";
import { lookup, typeChanged } from "../protocol/lookup.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { bestBase } from "./layout.ts";
import { computeFirstMro } from "./mro.ts";
import { addSlotDescriptors, addSlots } from "./slots.ts";
import { linkToBases } from "./subclasses.ts";
import { PySuper, superFindAttr } from "./super.ts";

/** Text that C would keep as UTF-8: encoding it raises for a lone surrogate. */
function checkEncodable(text: Value | undefined): Resumable<void> {
  const plain = strValue(text);
  if (plain instanceof PyWideStr) wait(callMethod(plain, "encode"));
}

export function checkedTypeName(name: Value): Resumable<string> {
  wait(checkEncodable(name));
  const text = textValue(name)!;
  if (text.includes("\0")) throw valueError("type name must not contain null characters");
  return text;
}

function isPythonFunction(value: Value | undefined): value is PyObject {
  return value instanceof PyObject && value.shape.type.name === "function" && !value.shape.type.isHeap;
}

function wrapImplicitly(namespace: PyDict, name: string, Wrapper: new (callable: Value) => Value): void {
  const method = namespace.get(name);
  if (isPythonFunction(method)) namespace.set(name, new Wrapper(method));
}

function fillCell(namespace: PyDict, name: string, value: Value): Resumable<void> {
  const cell = namespace.delete(name);
  if (cell === undefined) return;
  if (!(cell instanceof PyCell)) throw typeError(`${name} must be a nonlocal cell, not ${wait(repr(typeOf(cell)))}`);
  cell.value = value;
}

function prepareNamespace(type: PyType, namespace: PyDict): Resumable<void> {
  if (!namespace.has("__module__")) {
    const module = current.interpreter.callerGlobals()?.get("__name__");
    if (module !== undefined) namespace.set("__module__", module);
  }
  const qualname = namespace.delete("__qualname__");
  if (qualname !== undefined) {
    const text = textValue(qualname);
    if (text === undefined) throw typeError(`type __qualname__ must be a str, not ${typeName(qualname)}`);
    type.qualname = text;
  }
  wrapImplicitly(namespace, "__new__", PyStaticMethod);
  wrapImplicitly(namespace, "__init_subclass__", PyClassMethod);
  wrapImplicitly(namespace, "__class_getitem__", PyClassMethod);
  wait(fillCell(namespace, "__classcell__", type));
  wait(fillCell(namespace, "__classdictcell__", namespace));
  addSlotDescriptors(type, namespace);
  const doc = namespace.get("__doc__");
  if (doc === undefined) namespace.set("__doc__", null);
  else wait(checkEncodable(doc));
  if (namespace.has("__eq__") && !namespace.has("__hash__")) namespace.set("__hash__", null);
}

function callSetName(type: PyType, namespace: PyDict): Resumable<void> {
  const entries = namespace.entries.slice();
  let hasOddKey = false;
  for (let at = 0; at < entries.length; at += 2) {
    const key = entries[at];
    if (key === undefined) continue;
    if (typeof key !== "string" && !hasOddKey && strValue(key) === undefined) {
      hasOddKey = true;
      wait(current.interpreter.warn(runtimeWarningType, `non-string key in the __dict__ of class ${type.name}`));
    }
    const value = entries[at + 1];
    const method = value instanceof PyObject ? lookup(value.shape.type, "__set_name__") : undefined;
    if (method === undefined) continue;
    try {
      wait(callSpecial(method, value!, type, key));
    } catch (error) {
      const note = `Error calling __set_name__ on '${typeName(value!)}' instance ${wait(repr(key))} in '${type.name}'`;
      if (error instanceof PyException) wait(addNote(error, fromJs(note)));
      throw error;
    }
  }
}

/** Makes the class, without calling `__init_subclass__`. It takes `namespace` for its own. */
export function createClass(
  metatype: PyType,
  name: Value,
  bases: readonly Value[],
  namespace: PyDict,
): Resumable<PyType> {
  const base = bestBase(bases);
  const type = new PyType(wait(checkedTypeName(name)), base);
  // Every class gets both fields, in this order, so that the engine sees one kind of object.
  type.shape = metatype.rootShape;
  type.dict = type.namespace = namespace;
  type.isHeap = true;
  type.owner = current.interpreter;
  type.bases = bases.length === 0 ? [objectType] : (bases.slice() as PyType[]);
  wait(addSlots(type, namespace));
  wait(prepareNamespace(type, namespace));
  type.mro = wait(computeFirstMro(type));
  typeChanged(type);
  type.collection = type.mro.find((entry) => entry !== type && entry.collection !== null)?.collection ?? null;
  linkToBases(type);
  wait(callSetName(type, namespace));
  return type;
}

/** Tells the bases of a new class about it, and returns the class. */
export function initSubclass(type: PyType, keywords: PyDict | null): Resumable {
  if (type.mro[0] !== type && !type.mro.includes(type)) {
    const subject = `super(type, obj): obj (type ${type.fullName})`;
    throw typeError(`${subject} is not an instance or subtype of type (${type.fullName}).`);
  }
  const hook = wait(superFindAttr(type, type, "__init_subclass__"));
  if (hook === undefined) throw missingAttribute(new PySuper(), "__init_subclass__");
  if (keywords === null && hook instanceof PyBoundBuiltin && hook.builtin.owner === objectType) return type;
  wait(callWithDict(hook, [], keywords));
  return type;
}
