/** How a frozendict is represented. It holds a dict instead of being one, so that no code can change it by mistake. */
import { defineType, type Int, PyObject, type Value } from "../model/object.ts";
import { PyDict } from "./dict.ts";

export class PyFrozenDict extends PyObject {
  hash: Int | null = null;

  /** Owns `contents`, which never change. */
  constructor(readonly contents: PyDict) {
    super();
  }
}
export const frozenDictType = defineType("frozendict", PyFrozenDict, {
  subclassable: true,
  matchesSelf: true,
  collection: "mapping",
});

/** The items of a dict or a frozendict, for reading; undefined for anything else. */
export function dictContents(value: Value): PyDict | undefined {
  if (value instanceof PyDict) return value;
  return value instanceof PyFrozenDict ? value.contents : undefined;
}
