/** What is known of a class that an extension made. */
import type { CompiledType, PyType, Value } from "../../objects/model/object.ts";
import type { Address } from "../native.ts";

export const enum TypeFlag {
  ManagedWeakref = 1 << 3,
  ManagedDict = 1 << 4,
  Sequence = 1 << 5,
  Mapping = 1 << 6,
  DisallowInstantiation = 1 << 7,
  Immutable = 1 << 8,
  BaseType = 1 << 10,
  HaveVectorcall = 1 << 11,
  HaveGc = 1 << 14,
  ItemsAtEnd = 1 << 23,
}

export interface CompiledClass extends CompiledType {
  isImmutable: boolean;
  readonly flags: number;
  /** Its own, by name. */
  readonly slots: ReadonlyMap<string, number>;
  readonly module: Value | undefined;
  /** Where an instance has its `__dict__` and its vectorcall function; 0 for nowhere. */
  readonly dictOffset: number;
  readonly vectorcallOffset: number;
  /** Where an instance has the objects that the default destructor lets go of. */
  readonly objectOffsets: readonly number[];
}

/** The nearest class that an extension made, among a type and its bases. */
export const compiledOf = (type: PyType): CompiledClass | null => type.compiled as CompiledClass | null;

export const ownCompiledOf = (type: PyType): CompiledClass | null =>
  type.compiled?.type === type ? compiledOf(type) : null;

/** The C function that a type has or inherits from a base that an extension made; 0 if there is none. */
export function inheritedSlot(type: PyType, name: string): Address {
  for (let compiled = compiledOf(type); compiled !== null; compiled = compiledOf(compiled.type.base!)) {
    const slot = compiled.slots.get(name);
    if (slot) return slot;
  }
  return 0;
}

export const alignedSize = (size: number): number => Math.ceil(size / 16) * 16;
