/** The method resolution order: C3, or what a metaclass's `mro()` says. */
import { typeError } from "../model/errors.ts";
import { PyType, typeName, typeOf, typeType } from "../model/object.ts";
import { trySpecial } from "../protocol/call.ts";
import { toArray } from "../protocol/iteration.ts";
import { inherits } from "../protocol/lookup.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { extendsLayout, solidBase } from "./layout.ts";

/** Classes whose metaclass's `mro()` is making their first MRO. Until it returns, `__mro__` is None. */
const incomplete = new WeakSet<PyType>();

export function isIncomplete(type: PyType): boolean {
  return incomplete.has(type);
}

/** `type.mro`. */
export function linearize(type: PyType): PyType[] {
  const bases = type.bases;
  for (const base of bases) {
    if (base.shape.type !== typeType && incomplete.has(base))
      throw typeError(`Cannot extend an incomplete type '${base.fullName}'`);
  }
  if (bases.length === 1) return [type].concat(bases[0].mro);
  const repeated = bases.find((base, i) => bases.indexOf(base) !== i);
  if (repeated) throw typeError(`duplicate base class ${repeated.name}`);

  const order = [type];
  const lists = [...bases.map((base) => base.mro), bases];
  const heads = lists.map(() => 0);
  for (;;) {
    const candidates = lists.map((list, i) => list[heads[i]]).filter((head) => head !== undefined);
    if (candidates.length === 0) return order;
    const next = candidates.find((head) => lists.every((list, i) => !list.includes(head, heads[i] + 1)));
    if (next === undefined) {
      const names = [...new Set(candidates)].map((head) => head.name).join(", ");
      throw typeError(`Cannot create a consistent method resolution order (MRO) for bases ${names}`);
    }
    order.push(next);
    lists.forEach((list, i) => list[heads[i]] === next && heads[i]++);
  }
}

export function hasCustomMro(type: PyType): boolean {
  return !inherits(typeOf(type), typeType, "mro");
}

export function computeMro(type: PyType): Resumable<PyType[]> {
  if (!hasCustomMro(type)) return linearize(type);
  const entries = wait(toArray(wait(trySpecial(type, "mro")) ?? null));
  if (entries.length === 0) throw typeError("type MRO must not be empty");
  return entries.map((entry) => {
    if (!(entry instanceof PyType)) throw typeError(`${type.name}.mro() returned a non-class ('${typeName(entry)}')`);
    if (!extendsLayout(type, solidBase(entry)))
      throw typeError(`${type.name}.mro() returned base with unsuitable layout ('${entry.fullName}')`);
    return entry;
  });
}

export function computeFirstMro(type: PyType): Resumable<PyType[]> {
  if (!hasCustomMro(type)) return linearize(type);
  incomplete.add(type);
  try {
    return wait(computeMro(type));
  } finally {
    incomplete.delete(type);
  }
}
