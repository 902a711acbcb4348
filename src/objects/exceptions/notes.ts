/** `__notes__`. */
import { type PyException, typeError } from "../model/errors.ts";
import type { Value } from "../model/object.ts";
import { PyList } from "../model/values.ts";
import { findAttr, setAttr } from "../protocol/attribute.ts";

export function addNote(error: PyException, note: Value): void {
  const notes = findAttr(error, "__notes__");
  if (notes === undefined) setAttr(error, "__notes__", new PyList([note]));
  else if (notes instanceof PyList) notes.items.push(note);
  else throw typeError("Cannot add note: __notes__ is not a list");
}
