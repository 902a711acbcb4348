/** The iterator over an object that has `__getitem__` and no `__iter__`. */
import { indexErrorType, isError, stopIterationType } from "../model/errors.ts";
import { declareMembers, defineType, typeOf, type Value } from "../model/object.ts";
import { emptyTuple, NotImplemented, PyIterator } from "../model/values.ts";
import { getItem, length } from "../protocol/items.ts";
import { lookup } from "../protocol/lookup.ts";
import { reduceToBuiltin, restoredPosition } from "./pickling.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { tick } from "../protocol/ticks.ts";

/** `sequence[index]`, or undefined where the sequence says that it ends. */
export function itemOrEnd(sequence: Value, index: number): Resumable<Value | undefined> {
  try {
    return wait(getItem(sequence, index));
  } catch (error) {
    if (isError(error, indexErrorType) || isError(error, stopIterationType)) return undefined;
    throw error;
  }
}

export class SequenceIterator extends PyIterator {
  index = 0;

  /** `sequence` is undefined once it is exhausted. */
  constructor(public sequence: Value | undefined) {
    super();
  }

  next(): Resumable<Value | undefined> {
    wait(tick());
    if (this.sequence === undefined) return undefined;
    const item = wait(itemOrEnd(this.sequence, this.index));
    if (item === undefined) this.sequence = undefined;
    else this.index++;
    return item;
  }
}

declareMembers(defineType("iterator", SequenceIterator), (t) => {
  t.iterator();
  t.method("__length_hint__(self, /)", ({ sequence, index }: SequenceIterator) => {
    if (sequence === undefined) return 0;
    return lookup(typeOf(sequence), "__len__") === undefined
      ? NotImplemented
      : Math.max(0, wait(length(sequence)) - index);
  });
  t.method("__reduce__(self, /)", (self: SequenceIterator) =>
    reduceToBuiltin("iter", () => (self.sequence === undefined ? [[emptyTuple]] : [[self.sequence], self.index])),
  );
  t.method("__setstate__(self, state, /)", (self: SequenceIterator, state: Value) => {
    self.index = restoredPosition(state, 0, Number.MAX_SAFE_INTEGER);
  });
});
