/** `__notes__`. */
import { type PyException, typeError } from "../model/errors.ts";
import type { Value } from "../model/object.ts";
import { PyList } from "../model/values.ts";
import { findAttr, setAttr } from "../protocol/attribute.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

export function addNote(error: PyException, note: Value): Resumable<void> {
  const notes = wait(findAttr(error, "__notes__"));
  if (notes === undefined) wait(setAttr(error, "__notes__", new PyList([note])));
  else if (notes instanceof PyList) notes.items.push(note);
  else throw typeError("Cannot add note: __notes__ is not a list");
}
