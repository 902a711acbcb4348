/** What a class adds to its instances: `__slots__`, or else `__dict__` and `__weakref__`. */
import type { PyDict } from "../dict/dict.ts";
import { typeError, valueError } from "../model/errors.ts";
import { intType, type PyType, typeName, typeType, type Value } from "../model/object.ts";
import { textValue } from "../model/text.ts";
import { bytesType, tupleType } from "../model/values.ts";
import { PySlotMember } from "../native/descriptors.ts";
import { toArray } from "../protocol/iteration.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { dictDescriptor, weakrefDescriptor } from "./class-descriptors.ts";

const ASCII_IDENTIFIER = /^[A-Za-z_]\w*$/;
/** The compiler puts these in the namespace, and `type.__new__` takes them out. */
const TRANSIENT_NAMES = ["__qualname__", "__classcell__", "__classdictcell__"];

function isIdentifier(name: string): boolean {
  return ASCII_IDENTIFIER.test(name) || /^[\p{XID_Start}_]\p{XID_Continue}*$/u.test(name);
}

function mangle(className: string, name: string): string {
  if (!name.startsWith("__") || name.endsWith("__")) return name;
  const prefix = className.replace(/^_+/, "");
  return prefix === "" ? name : `_${prefix}${name}`;
}

function slotName(item: Value): string {
  const name = textValue(item);
  if (name === undefined) throw typeError(`__slots__ items must be strings, not '${typeName(item)}'`);
  if (!isIdentifier(name)) throw typeError("__slots__ must be identifiers");
  return name;
}

function addDeclaredSlots(type: PyType, namespace: PyDict, declared: Value): Resumable<void> {
  const { layout } = type;
  const names: string[] = [];
  for (const item of textValue(declared) === undefined ? wait(toArray(declared)) : [declared]) {
    const name = slotName(item);
    if (name === "__dict__" || name === "__weakref__") {
      const flag = name === "__dict__" ? "hasDict" : "hasWeakref";
      if (type[flag]) throw typeError(`${name} slot disallowed: we already got one`);
      type[flag] = true;
      continue;
    }
    if (layout === intType || layout === bytesType || layout === typeType)
      throw typeError(`arbitrary __slots__ not supported for subtype of '${type.base!.fullName}'`);
    const mangled = mangle(type.name, name);
    if (namespace.has(mangled) && !TRANSIENT_NAMES.includes(mangled))
      throw valueError(`'${mangled}' in __slots__ conflicts with class variable`);
    names.push(mangled);
  }
  type.slotNames = names.sort();
  type.slotCount += names.length;
  for (const base of type.bases) {
    type.hasDict ||= base.hasDict;
    type.hasWeakref ||= base.hasWeakref;
  }
}

/** Settles the layout of a new class, whose `base` is set. */
export function addSlots(type: PyType, namespace: PyDict): Resumable<void> {
  const base = type.base!;
  const layout = (type.layout = base.layout);
  type.slotCount = base.slotCount;
  const declared = namespace.get("__slots__");
  if (declared !== undefined) wait(addDeclaredSlots(type, namespace, declared));
  else {
    type.hasDict = true;
    type.hasWeakref ||= layout !== intType && layout !== bytesType && layout !== tupleType;
  }
  type.resetShapes();
}

export function addSlotDescriptors(type: PyType, namespace: PyDict): void {
  const base = type.base!;
  if (type.hasDict && !base.hasDict && !namespace.has("__dict__")) namespace.set("__dict__", dictDescriptor);
  if (type.hasWeakref && !base.hasWeakref && !namespace.has("__weakref__"))
    namespace.set("__weakref__", weakrefDescriptor);
  type.slotNames.forEach((name, i) => {
    if (!namespace.has(name)) namespace.set(name, new PySlotMember(type, name, base.slotCount + i));
  });
}
