/** Choosing the metaclass of a new class. */
import { typeError } from "../model/errors.ts";
import { isSubtype, type PyType, typeOf, type Value } from "../model/object.ts";

/** The most derived of `metatype` and the types of the bases. */
export function winningMetaclass(metatype: PyType, bases: readonly Value[]): PyType {
  let winner = metatype;
  for (const base of bases) {
    const candidate = typeOf(base);
    if (isSubtype(winner, candidate)) continue;
    if (!isSubtype(candidate, winner)) {
      throw typeError(
        "metaclass conflict: the metaclass of a derived class must be a (non-strict) subclass of the metaclasses of all its bases",
      );
    }
    winner = candidate;
  }
  return winner;
}
