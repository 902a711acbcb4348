/** The links from a type down to its subclasses, and assignment to `__bases__`. */
import { typeError } from "../model/errors.ts";
import { isSubtype, nativeTypes, PyType, typeName, type Value } from "../model/object.ts";
import { current } from "../model/state.ts";
import { PyTuple } from "../model/values.ts";
import { descriptorsChanged, hasDescriptorMethods, typeChanged } from "../protocol/lookup.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { bestBase, checkSameLayout, extendsLayout } from "./layout.ts";
import { computeMro } from "./mro.ts";

/** A made-up MRO may hold types that are not above any base, and changes to those must reach the class too. */
function sourcesOf(type: PyType): PyType[] {
  const { bases, mro } = type;
  if (bases.length === 1 && mro.length === bases[0].mro.length + 1 && mro[1] === bases[0]) return bases;
  const isForeign = (entry: PyType): boolean =>
    !isSubtype(entry, type) && !bases.some((base) => isSubtype(base, entry));
  return bases.concat(mro.filter(isForeign));
}

export function linkToBases(type: PyType): void {
  const reference = new WeakRef(type);
  for (const base of sourcesOf(type)) {
    const count = base.subclasses.push(reference);
    // Sweeping at each power of two keeps the list in proportion to the classes that live.
    if (count >= 1024 && (count & (count - 1)) === 0)
      base.subclasses = base.subclasses.filter((link) => link.deref() !== undefined);
  }
}

function unlink(type: PyType, bases: readonly PyType[]): void {
  for (const base of bases) base.subclasses = base.subclasses.filter((link) => link.deref() !== type);
}

/** `type.__subclasses__`. */
export function subclassesOf(type: PyType): PyType[] {
  const found = type.isHeap ? [] : nativeTypes.filter((native) => native.bases.includes(type));
  for (const link of type.subclasses) {
    const subclass = link.deref();
    if (subclass?.owner === current.interpreter && subclass.bases.includes(type)) found.push(subclass);
  }
  return found;
}

/** Notes each replaced MRO in `undo`. */
function refreshMro(type: PyType, undo: [type: PyType, before: PyType[], after: PyType[]][]): Resumable<void> {
  const before = type.mro;
  const after = wait(computeMro(type));
  // `mro()` has assigned `__bases__` itself, and that assignment has done the work.
  if (type.mro !== before) return;
  type.mro = after;
  undo.push([type, before, after]);
  typeChanged(type);
  for (const subclass of subclassesOf(type)) wait(refreshMro(subclass, undo));
}

export function assignBases(type: PyType, value: Value): Resumable<void> {
  const subject = `${type.name}.__bases__`;
  if (!(value instanceof PyTuple)) throw typeError(`can only assign tuple to ${subject}, not ${typeName(value)}`);
  if (value.items.length === 0) throw typeError(`can only assign non-empty tuple to ${subject}, not ()`);
  const bases = value.items.map((base) => {
    if (!(base instanceof PyType)) throw typeError(`${subject} must be tuple of classes, not '${typeName(base)}'`);
    if (isSubtype(base, type) || extendsLayout(base, type))
      throw typeError("a __bases__ item causes an inheritance cycle");
    return base;
  });
  const base = bestBase(bases);
  checkSameLayout(type.base!, base, "__bases__");

  const { base: oldBase, bases: oldBases } = type;
  const oldSources = sourcesOf(type);
  const undo: [PyType, PyType[], PyType[]][] = [];
  const wasDescriptor = hasDescriptorMethods(type);
  type.bases = bases;
  type.base = base;
  try {
    wait(refreshMro(type, undo));
  } catch (error) {
    for (const [changed, before, after] of undo.reverse()) if (changed.mro === after) changed.mro = before;
    if (type.bases === bases) {
      type.bases = oldBases;
      type.base = oldBase;
    }
    typeChanged(type);
    throw error;
  }
  unlink(type, [...oldSources, ...bases]);
  if (type.bases !== bases) unlink(type, type.bases);
  linkToBases(type);
  if (wasDescriptor || hasDescriptorMethods(type)) descriptorsChanged();
}
