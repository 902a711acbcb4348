/** Constructors of built-ins that leave keyword arguments to a subclass's own `__new__` or `__init__`. */
import type { PyDict } from "../dict/dict.ts";
import { typeError } from "../model/errors.ts";
import { PyType, typeOf, type Value } from "../model/object.ts";
import { inherits } from "../protocol/lookup.ts";

/** Raises unless the class (or the instance's) overrides `partner`, the other half of construction. */
export function refuseKeywords(
  target: Value,
  base: PyType,
  partner: "__new__" | "__init__",
  keywords: PyDict | null,
): void {
  if (keywords !== null && inherits(target instanceof PyType ? target : typeOf(target), base, partner))
    throw typeError(`${base.name}() takes no keyword arguments`);
}

export function checkArgumentCount(name: string, args: readonly Value[], fewest: number, most: number): void {
  if (args.length >= fewest && args.length <= most) return;
  const limit = args.length < fewest ? fewest : most;
  const bound = fewest === most ? "" : args.length < fewest ? "at least " : "at most ";
  throw typeError(`${name} expected ${bound}${limit} argument${limit === 1 ? "" : "s"}, got ${args.length}`);
}
