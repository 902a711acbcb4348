/**
 * The slots of built-in types and classes. Each is a *thunk*: a C function that comes back here with its number, which
 * says which slot it is and whose. Classes come and go, so they share thunks that ask the object for its method.
 */
import type { PyDict } from "../../objects/dict/dict.ts";
import { isError, stopIterationType } from "../../objects/model/errors.ts";
import { type Int, objectType, type PyType, typeOf, type Value } from "../../objects/model/object.ts";
import { textValue } from "../../objects/model/text.ts";
import { NotImplemented, PyIterator } from "../../objects/model/values.ts";
import { missingAttribute } from "../../objects/protocol/attribute.ts";
import { COMPARISON_METHODS } from "../../objects/protocol/compare.ts";
import { hash } from "../../objects/protocol/hash.ts";
import { lookup, typeDict } from "../../objects/protocol/lookup.ts";
import { bindDescriptor, callSpecial, callWithDict, getAttr, isTrue, toIndex } from "../../objects/protocol/plain.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { exportBuffer, releaseExported } from "../buffers.ts";
import { setThrown } from "../calls.ts";
import { typeAt } from "../declare.ts";
import { readTupleItems } from "../layouts/tuples.ts";
import { newReference, optionalValueAt, typeAddress, valueAt } from "../links.ts";
import { type Address, native } from "../native.ts";
import { symbol } from "./classes.ts";
import { ownCompiledOf } from "./compiled-class.ts";
import { SlotWrapper } from "./slot-wrapper.ts";
import { deleterOf, GENERIC_SLOTS, methodsOf, type SlotKind, SLOTS } from "./slots.ts";
import { readSlot, writeSlot } from "./type-fields.ts";

type Run = (a: number, b: number, c: number) => Int;
/** Finds a special method for an object, by its name without underscores. */
type Finder = (self: Value, name: string) => Value | undefined;

/** As layer.h has them. */
const THUNK_SIZE = 16;
const THUNKS_EACH = 128;
const MOST_OWNERS = 256;

const owners: (PyType | null)[] = [null];
const behaviours = new Map<number, [Run, number?]>();
const table = { slots: [] as string[], byMethod: new Map<string, string[]>() };

function filledSlots(): readonly string[] {
  if (table.slots.length > 0) return table.slots;
  table.slots = [...SLOTS.keys()].filter((slot) => slot !== "tp_getattr" && slot !== "tp_setattr");
  for (const slot of table.slots)
    for (const name of methodsOf(slot)) table.byMethod.set(name, [...(table.byMethod.get(name) ?? []), slot]);
  return table.slots;
}

/** The interpreters of a process share the built-in types, so each must number those alike. */
export function ownerNumber(owner: PyType | null): number {
  if (owner === null || owner.isFinal) return 0;
  if (!owners.includes(owner) && owners.length < MOST_OWNERS) owners.push(owner);
  return Math.max(0, owners.indexOf(owner));
}

function thunkFor(owner: PyType | null, slot: string): Address {
  return native.addon.thunks + THUNK_SIZE * (ownerNumber(owner) * THUNKS_EACH + filledSlots().indexOf(slot));
}

export const isThunk = (address: Address): boolean =>
  address >= native.addon.thunks && address < native.addon.thunks + THUNK_SIZE * THUNKS_EACH * MOST_OWNERS;

function behaviourAt(number: number): [Run, number?] {
  const owner = owners[Math.floor(number / THUNKS_EACH)];
  const [kind, name] = SLOTS.get(filledSlots()[number % THUNKS_EACH])!;
  const names = new Map<string, string>();
  const dunder = (wanted: string): string => names.get(wanted) ?? (names.set(wanted, `__${wanted}__`), dunder(wanted));
  const behaviour = behaviourOf(kind, name, (self, wanted) => lookup(owner ?? typeOf(self), dunder(wanted)), owner)!;
  behaviours.set(number, behaviour);
  return behaviour;
}

export function runThunk(number: number, a: number, b: number, c: number): Int {
  const [run, errorValue] = behaviours.get(number) ?? behaviourAt(number);
  try {
    return run(a, b, c);
  } catch (thrown) {
    setThrown(thrown);
    return errorValue ?? 0;
  }
}

function callWith(callee: Value, first: Value[], args: Address, keywords: Address): Value {
  const given = args === 0 ? [] : readTupleItems(args);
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
    return method === undefined || method === null ? NotImplemented : callSpecial(method, self, other, modulus);
  };
  const operate = (a: Value, b: Value, modulus?: Value): Address => {
    const result = attempt(a, name, b, modulus);
    return newReference(result === NotImplemented ? attempt(b, `r${name}`, a, modulus) : result);
  };
  const construct: Run = (cls, args, keywords) => {
    const type = typeAt(cls);
    return newReference(
      callWith(bindDescriptor(lookup(owner ?? type, "__new__")!, undefined, type), [type], args, keywords),
    );
  };
  const next: Run = (self) => {
    const iterator = valueAt(self);
    // A generator's StopIteration carries its result.
    if (iterator instanceof PyIterator && !iterator.shape.type.isHeap && find(iterator, "send") === undefined)
      return newReference(barrier(() => iterator.next()));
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
  const all: Partial<Record<SlotKind, [Run, number?]>> = {
    unary: [(self) => newReference(send(self, name))],
    binary,
    getAttribute:
      owner === null ? [(self, key) => newReference(getAttr(valueAt(self), textValue(valueAt(key)) ?? ""))] : binary,
    operator: [(a, b) => operate(valueAt(a), valueAt(b))],
    power: [(a, b, c) => operate(valueAt(a), valueAt(b), valueAt(c) ?? undefined)],
    repeat: indexed,
    item: indexed,
    truth: [(self) => Number(isTrue(send(self, name))), -1],
    contains: [(self, key) => Number(isTrue(send(self, name, valueAt(key)))), -1],
    length: size,
    hash: owner === null ? [(self) => hash(valueAt(self)), -1] : size,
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
    getBuffer: [(self, view, flags) => (exportBuffer(valueAt(self), view, flags & 0xffff), 0), -1],
    releaseBuffer: [(self, view) => (releaseExported(valueAt(self), view), 0)],
  };
  return all[kind];
}

/** A built-in's `__add__` is in `sq_concat` or in `nb_add`, and only a sequence's items go by position. */
function builtinHas(owner: PyType, slot: string, method: Value): boolean {
  if (owner.fullName === "collections.deque" && slot.startsWith("mp_")) return false;
  if (/concat|repeat|add|multiply/.test(slot)) return (method as SlotWrapper).isLastResort === slot.startsWith("sq_");
  return (
    !/^sq_(ass_)?item|sq_length/.test(slot) ||
    (owner.collection !== "mapping" && lookup(owner, "__len__") !== undefined)
  );
}

type Definitions = Map<string, Value>;
const builtinDefinitions = new Map<PyType, Definitions>();

/** For each slot that a type's own dict has a say in, a method that leads to it. One that is not C's is preferred. */
function definitionsOf(type: PyType): Definitions {
  const found = builtinDefinitions.get(type) ?? new Map<string, Value>();
  if (found.size > 0) return found;
  typeDict(type).forEach((key, method) => {
    for (const slot of table.byMethod.get(key as string) ?? [])
      if (!found.has(slot) || found.get(slot) instanceof SlotWrapper) found.set(slot, method);
  });
  if (!type.isHeap) builtinDefinitions.set(type, found);
  return found;
}

function slotFrom(definer: PyType, slot: string, method: Value, type: PyType): Address {
  if (method instanceof SlotWrapper) return readSlot(typeAddress(method.owner!), slot);
  if (method === null && slot === "tp_hash") return symbol("PyObject_HashNotImplemented");
  // Python's `__del__` runs when the engine has collected the object, and not from its destructor.
  if (slot === "tp_finalize") return 0;
  if (definer.isHeap) {
    const own = ownCompiledOf(definer)?.isImmutable ? readSlot(typeAddress(definer), slot) : 0;
    return own || (/concat|repeat/.test(slot) ? 0 : thunkFor(null, slot));
  }
  if (definer !== type) return readSlot(typeAddress(definer), slot);
  if (definer === objectType && slot in GENERIC_SLOTS) return symbol(GENERIC_SLOTS[slot]);
  return builtinHas(definer, slot, method) ? thunkFor(definer, slot) : 0;
}

/** Gives the type at `address` the slots that its attributes call for. A type of C's keeps those that C gave it. */
export function fillSlots(address: Address, type: PyType): void {
  const slots = filledSlots();
  const isCompiled = ownCompiledOf(type) !== null;
  const sources = type.mro.map((base) => [base, definitionsOf(base)] as const);
  for (const slot of slots) {
    const [definer, definitions] = sources.find(([, own]) => own.has(slot)) ?? [];
    const value = definer === undefined ? 0 : slotFrom(definer, slot, definitions!.get(slot)!, type);
    if (!isCompiled || (definer?.isHeap && value === thunkFor(null, slot))) writeSlot(address, slot, value);
  }
  if (isThunk(readSlot(address, "bf_getbuffer")))
    writeSlot(address, "bf_releasebuffer", thunkFor(null, "bf_releasebuffer"));
}
