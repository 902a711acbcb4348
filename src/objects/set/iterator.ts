/** The iterator over a set. */
import { reduceToBuiltin } from "../iterators/pickling.ts";
import { runtimeError } from "../model/errors.ts";
import { declareMembers, defineType, type Value } from "../model/object.ts";
import { PyIterator, PyList } from "../model/values.ts";
import { toArray } from "../protocol/iteration.ts";
import { wait } from "../protocol/suspension.ts";
import type { PySet } from "./set.ts";

export class SetIterator extends PyIterator {
  position = 0;
  /** -1 once a change has been noticed, so that it goes on failing. */
  expectedSize: number;
  remaining: number;

  /** `set` is null once it is exhausted. */
  constructor(public set: PySet | null) {
    super();
    this.expectedSize = this.remaining = set === null ? 0 : set.size;
  }

  next(): Value | undefined {
    const set = this.set;
    if (set === null) return undefined;
    if (set.size !== this.expectedSize) {
      this.expectedSize = -1;
      throw runtimeError("Set changed size during iteration");
    }
    const table = set.table;
    for (let at = this.position; at < table.length; at += 2) {
      if (table[at] === undefined) continue;
      this.position = at + 2;
      this.remaining--;
      return table[at];
    }
    this.set = null;
    return undefined;
  }
}

declareMembers(defineType("set_iterator", SetIterator), (t) => {
  t.iterator();
  t.method("__length_hint__(self, /)", ({ set, expectedSize, remaining }: SetIterator) =>
    set?.size === expectedSize ? Math.max(0, remaining) : 0,
  );
  t.method("__reduce__(self, /)", (self: SetIterator) =>
    reduceToBuiltin("iter", () => [[new PyList(wait(toArray(Object.assign(new SetIterator(null), self))))]]),
  );
});
