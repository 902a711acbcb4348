/** `PyType_GetSlot`. Where a slot is not written in C, the caller gets a thunk: a C function that comes back here. */
import type { PyDict } from "../../objects/dict/dict.ts";
import { isError, stopIterationType, systemError } from "../../objects/model/errors.ts";
import { type Int, objectType, type PyType, typeOf, type Value } from "../../objects/model/object.ts";
import { textValue } from "../../objects/model/text.ts";
import { newTuple, NotImplemented, type PyTuple } from "../../objects/model/values.ts";
import { missingAttribute } from "../../objects/protocol/attribute.ts";
import { COMPARISON_METHODS } from "../../objects/protocol/compare.ts";
import { lookup, typeDict } from "../../objects/protocol/lookup.ts";
import { bindDescriptor, callSpecial, callWithDict, isTrue, toIndex } from "../../objects/protocol/plain.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { exportBuffer } from "../buffers.ts";
import { crossing, setThrown } from "../calls.ts";
import { badCall, typeAt } from "../declare.ts";
import { borrow, newReference, optionalValueAt, typeAddress, valueAt } from "../links.ts";
import { constantText, findSymbol } from "../memory.ts";
import { type Address, callNative, native } from "../native.ts";
import { compiledOf, inheritedSlot, ownCompiledOf } from "./compiled-class.ts";
import { allocateBySlot, destroyAs, freeAs, typeOfStruct } from "./instances.ts";
import { slotName } from "./slot-numbers.ts";
import { SlotWrapper } from "./slot-wrapper.ts";
import { deleterOf, GENERIC_SLOTS, type SlotKind, SLOTS } from "./slots.ts";

type Run = (a: number, b: number, c: number) => Int;
/** Finds a special method for an object, by its name without underscores. */
type Finder = (self: Value, name: string) => Value | undefined;

const thunks: { run: Run; errorValue: number }[] = [];
const known = new Map<PyType | null, Map<string, Address>>();

function thunkFor(owner: PyType | null, slot: string, errorValue: number, run: Run): Address {
  if (!known.has(owner)) known.set(owner, new Map());
  const bySlot = known.get(owner)!;
  if (!bySlot.has(slot)) {
    const address = callNative(native.addon.thunkAt, thunks.length);
    if (address === 0) throw systemError("extensions have asked for too many slots of built-in types");
    thunks.push({ run, errorValue });
    bySlot.set(slot, address);
  }
  return bySlot.get(slot)!;
}

export function runThunk(index: number, a: number, b: number, c: number): Int {
  try {
    return thunks[index].run(a, b, c);
  } catch (thrown) {
    setThrown(thrown);
    return thunks[index].errorValue;
  } finally {
    crossing.restoreLinks?.();
  }
}

function callWith(callee: Value, first: Value[], args: Address, keywords: Address): Value {
  const given = args === 0 ? [] : (valueAt(args) as PyTuple).items;
  return barrier(() =>
    callWithDict(callee, [...first, ...given], (optionalValueAt(keywords) ?? null) as PyDict | null),
  );
}

/** What a slot of each kind does. Those that give an int come with their error value. */
function behaviourOf(kind: SlotKind, name: string, find: Finder, owner: PyType | null): [Run, number?] | undefined {
  const require = (self: Value, wanted: string): Value => {
    const method = find(self, wanted);
    if (method === undefined) throw missingAttribute(self, `__${wanted}__`);
    return method;
  };
  const send = (self: Address, wanted: string, a?: Value, b?: Value): Value =>
    callSpecial(require(valueAt(self), wanted), valueAt(self), a, b);
  const bound = (self: Address): Value =>
    bindDescriptor(require(valueAt(self), name), valueAt(self), typeOf(valueAt(self)));
  const assign = (self: Address, key: Value, value: Address): 0 => (
    send(self, value === 0 ? deleterOf(name) : name, key, optionalValueAt(value)),
    0
  );
  const attempt = (self: Value, wanted: string, other: Value, modulus?: Value): Value => {
    const method = owner === null || typeOf(self).mro.includes(owner) ? find(self, wanted) : undefined;
    return method === undefined ? NotImplemented : callSpecial(method, self, other, modulus);
  };
  const operate = (a: Value, b: Value, modulus?: Value): Address => {
    const result = attempt(a, name, b, modulus);
    return newReference(result === NotImplemented ? attempt(b, `r${name}`, a, modulus) : result);
  };
  const construct: Run = (cls, args, keywords) => {
    const type = typeAt(cls);
    if (owner === objectType) return allocateBySlot(type);
    return newReference(
      callWith(bindDescriptor(lookup(owner ?? type, "__new__")!, undefined, type), [type], args, keywords),
    );
  };
  const next: Run = (self) => {
    try {
      return newReference(send(self, name));
    } catch (error) {
      if (isError(error, stopIterationType) && error.args.items.length === 0) return 0;
      throw error;
    }
  };
  const binary: [Run] = [(self, other) => newReference(send(self, name, valueAt(other)))];
  const indexed: [Run] = [(self, index) => newReference(send(self, name, index))];
  const size: [Run, number] = [(self) => toIndex(send(self, name)), -1];
  const behaviours: Partial<Record<SlotKind, [Run, number?]>> = {
    unary: [(self) => newReference(send(self, name))],
    binary,
    getAttribute: binary,
    operator: [(a, b) => operate(valueAt(a), valueAt(b))],
    power: [(a, b, c) => operate(valueAt(a), valueAt(b), valueAt(c) ?? undefined)],
    repeat: indexed,
    item: indexed,
    truth: [(self) => Number(isTrue(send(self, name))), -1],
    contains: [(self, key) => Number(isTrue(send(self, name, valueAt(key)))), -1],
    length: size,
    hash: size,
    assignItem: [assign, -1],
    assign: [(self, key, value) => assign(self, valueAt(key), value), -1],
    compare: [
      (self, other, comparison) =>
        newReference(send(self, COMPARISON_METHODS[comparison & 7].slice(2, 4), valueAt(other))),
    ],
    next: [next],
    get: [
      (self, instance, cls) =>
        newReference(send(self, name, optionalValueAt(instance) ?? null, optionalValueAt(cls) ?? null)),
    ],
    call: [
      name === "new" ? construct : (self, args, keywords) => newReference(callWith(bound(self), [], args, keywords)),
    ],
    init: [(self, args, keywords) => (callWith(bound(self), [], args, keywords), 0), -1],
    finalize: [(self) => (send(self, name), 0)],
    getBuffer: [(self, view, flags) => (exportBuffer(valueAt(self), view, flags % 2 ** 16), 0), -1],
  };
  return behaviours[kind];
}

/** A built-in's `__add__` is in `sq_concat` or in `nb_add`, and only a sequence's items go by position. */
function builtinHas(owner: PyType, slot: string, method: Value): boolean {
  if (/concat|repeat|add|multiply/.test(slot)) return (method as SlotWrapper).isLastResort === slot.startsWith("sq_");
  return !/^sq_(ass_)?item|sq_length/.test(slot) || owner.collection !== "mapping";
}

function methodSlot(type: PyType, slot: string, kind: SlotKind, name: string): Address {
  const dunder = `__${name}__`;
  const method = lookup(type, dunder);
  if (method === null && slot === "tp_hash") return findSymbol("PyObject_HashNotImplemented");
  if (method === undefined || method === null) return 0;
  if (method instanceof SlotWrapper) return method.slot === slot ? method.address : inheritedSlot(type, slot);
  const definer = type.mro.find((base) => typeDict(base).has(dunder))!;
  if (definer === objectType && slot in GENERIC_SLOTS) return findSymbol(GENERIC_SLOTS[slot]);
  // Classes come and go, so they share thunks that ask the object.
  const owner = definer.isHeap ? null : definer;
  if (owner !== null && !builtinHas(owner, slot, method)) return 0;
  const behaviour = behaviourOf(kind, name, (self, wanted) => lookup(owner ?? typeOf(self), `__${wanted}__`), owner);
  return behaviour === undefined ? 0 : thunkFor(owner, slot, behaviour[1] ?? 0, behaviour[0]);
}

function destructorOf(type: PyType): Address {
  const own = ownCompiledOf(type)?.slots.get("tp_dealloc");
  if (own) return own;
  if (!type.isHeap) return thunkFor(objectType, "tp_dealloc", 0, (self) => (freeAs(typeOfStruct(self), self), 0));
  const owner = compiledOf(type)?.type ?? objectType;
  return thunkFor(owner, "default tp_dealloc", 0, (self) => (destroyAs(owner, self), 0));
}

export function getSlot(type: PyType, number: number): Address {
  const slot = slotName(number, "type");
  if (slot === undefined || /slots$|size$|_(name|flags|metaclass|module)$/.test(slot)) throw badCall();
  const meaning = SLOTS.get(slot);
  if (meaning !== undefined) return methodSlot(type, slot, ...meaning);
  switch (slot) {
    case "tp_base":
      return type.base === null ? 0 : typeAddress(type.base);
    case "tp_bases":
      return borrow(newTuple(type.bases));
    case "tp_doc": {
      const doc = textValue(typeDict(type).get("__doc__"));
      return ownCompiledOf(type)?.slots.get(slot) ?? (doc === undefined ? 0 : constantText(doc));
    }
    case "tp_dealloc":
      return destructorOf(type);
    case "tp_alloc":
      return inheritedSlot(type, slot) || findSymbol("PyType_GenericAlloc");
    case "tp_free":
      return (
        inheritedSlot(type, slot) || findSymbol(compiledOf(type)?.isCollected ? "PyObject_GC_Del" : "PyObject_Free")
      );
    case "tp_traverse":
    case "tp_clear":
      // What a built-in holds is the engine's to trace.
      return inheritedSlot(type, slot) || (type.layout === objectType ? 0 : thunkFor(null, slot, 0, () => 0));
    default:
      return ownCompiledOf(type)?.slots.get(slot) ?? 0;
  }
}
