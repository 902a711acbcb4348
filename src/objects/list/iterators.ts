/** The iterators over lists and tuples. An exhausted one lets go of its sequence, and stays exhausted. */
import { reduceToBuiltin, restoredPosition } from "../iterators/pickling.ts";
import { declareMembers, defineType, type PyType, type Value } from "../model/object.ts";
import { emptyTuple, PyIterator, PyList, type PyTuple } from "../model/values.ts";

export class ListIterator extends PyIterator {
  index = 0;

  constructor(public sequence: PyList | PyTuple | null) {
    super();
  }

  next(): Value | undefined {
    const sequence = this.sequence;
    if (sequence !== null && this.index < sequence.items.length) return sequence.items[this.index++];
    this.sequence = null;
    return undefined;
  }
}

export class TupleIterator extends ListIterator {}

export class ReversedListIterator extends PyIterator {
  index: number;

  constructor(public list: PyList | null) {
    super();
    this.index = list!.items.length - 1;
  }

  next(): Value | undefined {
    const list = this.list;
    if (list !== null && this.index >= 0 && this.index < list.items.length) return list.items[this.index--];
    this.list = null;
    return undefined;
  }
}

function declareForward(type: PyType, empty: () => Value): void {
  declareMembers(type, (t) => {
    t.iterator();
    t.method("__length_hint__(self, /)", ({ sequence, index }: ListIterator) =>
      sequence === null ? 0 : Math.max(0, sequence.items.length - index),
    );
    t.method("__reduce__(self, /)", (self: ListIterator) =>
      reduceToBuiltin("iter", () => (self.sequence === null ? [[empty()]] : [[self.sequence], self.index])),
    );
    t.method("__setstate__(self, state, /)", (self: ListIterator, state: Value) => {
      const index = restoredPosition(state, self instanceof TupleIterator ? 0 : -1, self.sequence?.items.length ?? 0);
      if (index < 0) self.sequence = null;
      else self.index = index;
    });
  });
}

declareForward(defineType("list_iterator", ListIterator), () => new PyList([]));
declareForward(defineType("tuple_iterator", TupleIterator), () => emptyTuple);

declareMembers(defineType("list_reverseiterator", ReversedListIterator), (t) => {
  t.iterator();
  t.method("__length_hint__(self, /)", ({ list, index }: ReversedListIterator) =>
    list === null || index >= list.items.length ? 0 : index + 1,
  );
  t.method("__reduce__(self, /)", (self: ReversedListIterator) =>
    reduceToBuiltin("reversed", () => (self.list === null ? [[new PyList([])]] : [[self.list], self.index])),
  );
  t.method("__setstate__(self, state, /)", (self: ReversedListIterator, state: Value) => {
    self.index = restoredPosition(state, -1, (self.list?.items.length ?? 0) - 1);
  });
});
