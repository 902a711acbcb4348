/** What CPython's type objects say about their C structure. Libraries read these to tell kinds of type apart. */
import { dictType } from "../dict/dict.ts";
import { baseExceptionType } from "../model/errors.ts";
import { intType, noneType, objectType, type PyType, strType, typeType } from "../model/object.ts";
import { bytesType, floatType, listType, tupleType } from "../model/values.ts";
import { inherits } from "../protocol/lookup.ts";
import { isHeapType } from "./names.ts";

export const SEQUENCE_FLAG = 1 << 5;
export const MAPPING_FLAG = 1 << 6;
const POINTER_SIZE = 8;
/** Extensions that Cython made find a class's dict by this. */
export const TYPE_DICT_OFFSET = 264;

/** `__flags__`. */
export function typeFlags(type: PyType): number {
  const families = [intType, listType, tupleType, bytesType, strType, dictType, baseExceptionType, typeType];
  const bits: [bit: number, isSet: boolean][] = [
    [3, type.hasWeakref && !type.layout.hasWeakref],
    [4, type.hasDict && !type.layout.hasDict],
    [5, type.collection === "sequence"],
    [6, type.collection === "mapping"],
    [7, type.layout !== objectType && inherits(type, objectType, "__new__")],
    [8, type.isImmutable],
    [9, isHeapType(type)],
    [10, !type.isFinal],
    [12, true],
    [
      14,
      type.compiled?.type === type
        ? type.compiled.isCollected
        : type.isHeap || ![objectType, intType, floatType, strType, bytesType, noneType].includes(type.layout),
    ],
    [20, type.isAbstract],
    [22, type.matchesSelf],
    ...families.map((family, i): [number, boolean] => [24 + i, type.mro.includes(family)]),
  ];
  return bits.reduce((flags, [bit, isSet]) => (isSet ? flags + 2 ** bit : flags), 0);
}

/** As C sees them. An extension on the stable ABI puts its own fields after this many bytes. */
const STRUCT_SIZES = new Map(
  Object.entries({
    ...{
      object: 16,
      int: 24,
      float: 24,
      complex: 32,
      str: 64,
      bytes: 33,
      bytearray: 64,
      tuple: 32,
      list: 40,
      dict: 48,
    },
    ...{ set: 200, frozenset: 200, type: 944, module: 64, property: 64, BaseException: 72, date: 32, datetime: 48 },
  }),
);

/** `__basicsize__`: for other types an estimate. It grows with each slot. */
export function basicSize({ layout, slotCount, compiled }: PyType): number {
  if (compiled !== null) return compiled.basicSize + POINTER_SIZE * (slotCount - compiled.type.slotCount);
  return (STRUCT_SIZES.get(layout.name) ?? 5 * POINTER_SIZE) + POINTER_SIZE * slotCount;
}

/** `__itemsize__`. */
export function itemSize({ layout, compiled }: PyType): number {
  if (compiled !== null) return compiled.itemSize;
  if (layout === tupleType) return POINTER_SIZE;
  return layout === intType ? 4 : layout === bytesType ? 1 : layout === typeType ? 40 : 0;
}

/** `__dictoffset__` and `__weakrefoffset__`: zero without the feature, and negative where a class added it. */
export function featureOffset(type: PyType, feature: "hasDict" | "hasWeakref"): number {
  if (!type[feature]) return 0;
  if (type.layout === typeType && feature === "hasDict") return TYPE_DICT_OFFSET;
  if (type.layout[feature]) return POINTER_SIZE * (feature === "hasDict" ? 2 : 3);
  return feature === "hasDict" ? -1 : -4 * POINTER_SIZE;
}
