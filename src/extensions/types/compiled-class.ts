/** What is known of a class that an extension made. */
import type { CompiledType, PyType, Value } from "../../objects/model/object.ts";
import { typeAddress } from "../links.ts";
import type { Address } from "../native.ts";
import { readSlot } from "./type-fields.ts";

export const enum TypeFlag {
  ManagedWeakref = 1 << 3,
  ManagedDict = 1 << 4,
  Sequence = 1 << 5,
  Mapping = 1 << 6,
  DisallowInstantiation = 1 << 7,
  Immutable = 1 << 8,
  Heap = 1 << 9,
  BaseType = 1 << 10,
  HaveVectorcall = 1 << 11,
  Ready = 1 << 12,
  Readying = 1 << 13,
  HaveGc = 1 << 14,
  MethodDescriptor = 1 << 17,
  MatchesSelf = 1 << 22,
  ItemsAtEnd = 1 << 23,
  /** Which built-in it derives from. */
  Families = 0xff << 24,
}

export interface CompiledClass extends CompiledType {
  isImmutable: boolean;
  readonly address: Address;
  readonly module: Value | undefined;
  /** Where an instance has its `__dict__`; 0 for nowhere. */
  readonly dictOffset: number;
}

/** The nearest class that an extension made, among a type and its bases. */
export const compiledOf = (type: PyType): CompiledClass | null => type.compiled as CompiledClass | null;

export const ownCompiledOf = (type: PyType): CompiledClass | null =>
  type.compiled?.type === type ? compiledOf(type) : null;

export const slotOf = (type: PyType, name: string): number => readSlot(typeAddress(type), name);

export const alignedSize = (size: number): number => Math.ceil(size / 16) * 16;
