/** What `iter(callable, sentinel)` returns. */
import { declareMembers, defineType, type Value } from "../model/object.ts";
import { emptyTuple, PyIterator } from "../model/values.ts";
import { call } from "../protocol/call.ts";
import { sameOrEqual } from "../protocol/compare.ts";
import { type Outcome, type Resumable, wait } from "../protocol/suspension.ts";
import { reduceToBuiltin } from "./pickling.ts";
import { endOnStop } from "../protocol/iteration.ts";
import { tick } from "../protocol/ticks.ts";

export class CallableIterator extends PyIterator {
  /** `callee` is undefined once it is exhausted. */
  constructor(
    public callee: Value | undefined,
    readonly sentinel: Value,
  ) {
    super();
  }

  next(): Resumable<Outcome> {
    wait(tick());
    const callee = this.callee;
    if (callee === undefined) return undefined;
    let item: Value;
    try {
      item = wait(call(callee));
    } catch (error) {
      return (this.callee = endOnStop(error));
    }
    return this.callee === undefined || wait(sameOrEqual(this.sentinel, item)) ? (this.callee = undefined) : item;
  }
}

declareMembers(defineType("callable_iterator", CallableIterator), (t) => {
  t.iterator();
  t.method("__reduce__(self, /)", (self: CallableIterator) =>
    reduceToBuiltin("iter", () => [self.callee === undefined ? [emptyTuple] : [self.callee, self.sentinel]]),
  );
});
