/** The members that `dict` and `frozendict` share. */
import { keyError } from "../model/errors.ts";
import { type PyObject, typeOf, type Value } from "../model/object.ts";
import type { TypeBuilder } from "../native/declare.ts";
import { trySpecial } from "../protocol/call.ts";
import { Comparison, sameOrEqual } from "../protocol/compare.ts";
import { repr } from "../protocol/display.ts";
import type { PyDict } from "./dict.ts";
import { dictContents } from "./frozen-dict.ts";
import { DictIterator, Part } from "./iterators.ts";
import { PyDictView, viewTypes } from "./views.ts";
import { forEachEntry } from "../protocol/each.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

export function dictsEqual(a: PyDict, b: PyDict): Resumable<boolean> {
  if (a.size !== b.size) return false;
  for (let at = a.first; at < a.entries.length; at += 2) {
    const value = a.entries[at + 1];
    if (value === undefined) continue;
    const position = b.findKeyOf(a, at);
    if (position < 0 || !wait(sameOrEqual(value, b.entries[position + 1] as Value))) return false;
  }
  return true;
}

/** `{key: value, ...}`. */
export function showItems(dict: PyDict): Resumable<string> {
  let text = "";
  wait(
    forEachEntry(dict, (key, value) => (text += `${text === "" ? "" : ", "}${wait(repr(key))}: ${wait(repr(value))}`)),
  );
  return `{${text}}`;
}

/** What `self[key]` gives for a key that is not there. */
export function missingItem(self: PyObject, key: Value): Resumable {
  const type = typeOf(self);
  const substitute =
    type === type.layout && type.base!.base === null ? undefined : wait(trySpecial(self, "__missing__", key));
  if (substitute === undefined) throw keyError(key);
  return substitute;
}

export function declareReading<T extends PyObject>(t: TypeBuilder, contents: (self: T) => PyDict): void {
  t.comparisons((self: T, other, comparison) => {
    const items = dictContents(other);
    if (items === undefined || (comparison !== Comparison.Eq && comparison !== Comparison.Ne)) return undefined;
    return wait(dictsEqual(contents(self), items)) === (comparison === Comparison.Eq);
  });
  t.method("__iter__(self, /)", (self: T) => new DictIterator(contents(self), Part.Key, 2));
  t.method("__reversed__(self, /)", (self: T) => new DictIterator(contents(self), Part.Key, -2));
  t.size((self: T) => 48 + 16 * contents(self).entries.length);
  ["keys", "values", "items"].forEach((name, part) => {
    t.method(
      `${name}(self, /)`,
      (self: T) => new PyDictView(viewTypes[part], self, contents(self), part),
      `A live view of the ${name}.`,
    );
  });
  t.generic();
}
