/**
 * What instances hold: the state of one native type (`layout`), and then `__slots__`, numbered along the chain of
 * `base`. Bases can be combined only if the holdings of one extend those of all the others.
 */
import { typeError } from "../model/errors.ts";
import { objectType, PyType, type Value } from "../model/object.ts";

/** The furthest base whose instances hold all that this type's do. */
export function solidBase(type: PyType): PyType {
  let solid = type;
  while (solid.base !== null && solid.layout === solid.base.layout && solid.slotCount === solid.base.slotCount) {
    solid = solid.base;
  }
  return solid;
}

/** Follows `base`, not the MRO, which a metaclass may have made up. */
export function extendsLayout(type: PyType, solid: PyType): boolean {
  for (let base: PyType | null = type; base !== null; base = base.base) if (base === solid) return true;
  return false;
}

/** The base whose layout a class with these bases takes. */
export function bestBase(bases: readonly Value[]): PyType {
  let best: PyType | null = null;
  let winner = objectType;
  for (const base of bases) {
    if (!(base instanceof PyType)) throw typeError("bases must be types");
    if (base.isFinal) throw typeError(`type '${base.fullName}' is not an acceptable base type`);
    const candidate = solidBase(base);
    if (best !== null && extendsLayout(winner, candidate)) continue;
    if (!extendsLayout(candidate, winner)) throw typeError("multiple bases have instance lay-out conflict");
    best = base;
    winner = candidate;
  }
  return best ?? objectType;
}

function haveSameSlots(a: PyType, b: PyType): boolean {
  if (a === b) return true;
  if (!a.isHeap || !b.isHeap || a.slotNames.length !== b.slotNames.length) return false;
  return a.slotNames.every((name, i) => name === b.slotNames[i]) && solidBase(a.base!) === solidBase(b.base!);
}

/** Refuses to let an instance of `from` become one of `to`, unless both hold the same things. */
export function checkSameLayout(from: PyType, to: PyType, attribute: string): void {
  if (from.hasDict === to.hasDict && from.hasWeakref === to.hasWeakref && haveSameSlots(solidBase(from), solidBase(to)))
    return;
  throw typeError(`${attribute} assignment: '${to.fullName}' object layout differs from '${from.fullName}'`);
}
