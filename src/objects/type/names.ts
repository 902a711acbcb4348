/** How a type is named in reprs. */
import type { PyType } from "../model/object.ts";
import { textValue } from "../model/text.ts";
import { typeDict } from "../protocol/lookup.ts";

/** As CPython means it: a class, or a type that C made at run time. */
export function isHeapType(type: PyType): boolean {
  return type.isHeap && !(type.compiled?.type === type && type.compiled.isStatic);
}

function moduleOf(type: PyType): string | undefined {
  return isHeapType(type) ? textValue(typeDict(type).get("__module__")) : type.module;
}

/** `module.qualname`, or the bare name of a built-in. */
export function qualifiedName(type: PyType): string {
  const module = moduleOf(type);
  return module === undefined || module === "builtins" ? type.fullName : `${module}.${type.qualname}`;
}

/** As newer messages give it (C's `%T`), which leave `__main__` out. */
export function fullyQualifiedName(type: PyType): string {
  const module = moduleOf(type);
  return module === undefined || module === "builtins" || module === "__main__"
    ? type.qualname
    : `${module}.${type.qualname}`;
}
