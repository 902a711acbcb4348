/** `reversed`. */
import type { PyDict } from "../dict/dict.ts";
import { typeError } from "../model/errors.ts";
import { declareMembers, defineType, type PyType, typeOf, type Value, withType } from "../model/object.ts";
import { emptyTuple, PyIterator, PyTuple } from "../model/values.ts";
import { checkArgumentCount, refuseKeywords } from "../native/subclass-arguments.ts";
import { callSpecial } from "../protocol/call.ts";
import { length } from "../protocol/items.ts";
import { lookup } from "../protocol/lookup.ts";
import { restoredPosition } from "./pickling.ts";
import { itemOrEnd } from "./sequence-iterator.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

class Reversed extends PyIterator {
  /** `sequence` is undefined once it is exhausted. */
  constructor(
    public sequence: Value | undefined,
    public index: number,
  ) {
    super();
  }

  next(): Resumable<Value | undefined> {
    const item =
      this.sequence === undefined || this.index < 0 ? undefined : wait(itemOrEnd(this.sequence, this.index--));
    if (item === undefined) this.sequence = undefined;
    return item;
  }
}

export const reversedType = defineType("reversed", Reversed, { subclassable: true });

function reverse(cls: PyType, sequence: Value): Resumable {
  const type = typeOf(sequence);
  const method = lookup(type, "__reversed__");
  if (method === null || (method === undefined && lookup(type, "__getitem__") === undefined))
    throw typeError(`'${type.fullName}' object is not reversible`);
  if (method !== undefined) return callSpecial(method, sequence);
  return withType(new Reversed(sequence, wait(length(sequence)) - 1), cls);
}

reversedType.constructDirectly = (args) => (args.length === 1 ? reverse(reversedType, args[0]) : undefined);

declareMembers(reversedType, (t) => {
  t.doc("Gives the items of a sequence from the last to the first.", "(object, /)");
  t.classMethod("__new__(cls, /, *args, **kwargs)", (cls: PyType, args: Value[], keywords: PyDict | null) => {
    refuseKeywords(cls, reversedType, "__init__", keywords);
    checkArgumentCount("reversed", args, 1, 1);
    return reverse(cls, args[0]);
  });
  t.iterator();
  t.method("__length_hint__(self, /)", ({ sequence, index }: Reversed) =>
    sequence === undefined || wait(length(sequence)) <= index ? 0 : index + 1,
  );
  t.method("__reduce__(self, /)", (self: Reversed) => {
    if (self.sequence === undefined) return new PyTuple([typeOf(self), new PyTuple([emptyTuple])]);
    return new PyTuple([typeOf(self), new PyTuple([self.sequence]), self.index]);
  });
  t.method("__setstate__(self, state, /)", (self: Reversed, state: Value) => {
    self.index = restoredPosition(state, -1, self.sequence === undefined ? -1 : wait(length(self.sequence)) - 1);
  });
});
