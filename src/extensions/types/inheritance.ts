/** What `PyType_Ready` copies into a type from its bases, as the manual describes for each field. */
import type { Address } from "../native.ts";
import { TypeFlag } from "./compiled-class.ts";
import { readSlot, TABLE_POINTERS, TABLE_SLOTS, writeSlot } from "./type-fields.ts";

const FROM_BASE = ["tp_basicsize", "tp_itemsize", "tp_weaklistoffset", "tp_dictoffset"];
const FROM_ANY = [
  ...TABLE_SLOTS,
  ..."dealloc repr vectorcall_offset call str iter iternext descr_get descr_set init alloc is_gc finalize free"
    .split(" ")
    .map((name) => `tp_${name}`),
];
/** Each pair is inherited whole, or not at all. */
const PAIRS = [
  ["tp_getattr", "tp_getattro"],
  ["tp_setattr", "tp_setattro"],
  ["tp_richcompare", "tp_hash"],
];
const ALWAYS =
  TypeFlag.Families | TypeFlag.MatchesSelf | TypeFlag.ItemsAtEnd | TypeFlag.ManagedDict | TypeFlag.ManagedWeakref;

export const flagsAt = (type: Address): number => readSlot(type, "tp_flags") | 0;
export const addFlags = (type: Address, flags: number): void =>
  writeSlot(type, "tp_flags", (flagsAt(type) | flags) >>> 0);

function copyIfUnset(type: Address, base: Address, name: string): void {
  if (readSlot(type, name) === 0) writeSlot(type, name, readSlot(base, name));
}

/** What decides how instances are laid out and made. */
export function inheritLayout(type: Address, base: Address): void {
  const hasCollection = ["tp_traverse", "tp_clear"].some((name) => readSlot(type, name) !== 0);
  if (flagsAt(base) & TypeFlag.HaveGc && !(flagsAt(type) & TypeFlag.HaveGc) && !hasCollection) {
    addFlags(type, TypeFlag.HaveGc);
    for (const name of ["tp_traverse", "tp_clear"]) copyIfUnset(type, base, name);
  }
  for (const name of FROM_BASE) copyIfUnset(type, base, name);
  addFlags(type, flagsAt(base) & ALWAYS);
  const isStaticUnderObject = readSlot(base, "tp_base") === 0 && !(flagsAt(type) & TypeFlag.Heap);
  if (readSlot(type, "tp_new") === 0 && isStaticUnderObject) addFlags(type, TypeFlag.DisallowInstantiation);
  if (flagsAt(type) & TypeFlag.DisallowInstantiation) writeSlot(type, "tp_new", 0);
  else copyIfUnset(type, base, "tp_new");
}

/** `ancestors` is the rest of its MRO. `definesEquality` says that its dict has `__eq__` or `__hash__`. */
export function inheritSlots(type: Address, ancestors: readonly Address[], definesEquality: boolean): void {
  for (const base of ancestors) {
    const above = readSlot(base, "tp_base");
    if (readSlot(type, "tp_call") === 0) addFlags(type, flagsAt(base) & TypeFlag.HaveVectorcall);
    // A base passes on only what it has defined itself: what it inherited may come later in this type's MRO.
    for (const name of FROM_ANY)
      if (above === 0 || readSlot(base, name) !== readSlot(above, name)) copyIfUnset(type, base, name);
    for (const pair of PAIRS) {
      if (pair.some((name) => readSlot(type, name) !== 0) || (definesEquality && pair[1] === "tp_hash")) continue;
      for (const name of pair) copyIfUnset(type, base, name);
    }
    if (flagsAt(type) & TypeFlag.Immutable && readSlot(type, "tp_descr_get") === readSlot(base, "tp_descr_get"))
      addFlags(type, flagsAt(base) & TypeFlag.MethodDescriptor);
    if (!(flagsAt(type) & (TypeFlag.Sequence | TypeFlag.Mapping)))
      addFlags(type, flagsAt(base) & (TypeFlag.Sequence | TypeFlag.Mapping));
    addFlags(type, flagsAt(base) & TypeFlag.Families);
  }
  for (const table of TABLE_POINTERS) copyIfUnset(type, readSlot(type, "tp_base"), table);
}
