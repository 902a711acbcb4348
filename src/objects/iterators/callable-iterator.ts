/** What `iter(callable, sentinel)` returns. */
import { isError, type PyException, stopIterationType } from "../model/errors.ts";
import { declareMembers, defineType, type Value } from "../model/object.ts";
import { emptyTuple } from "../model/values.ts";
import { invoke } from "../protocol/call.ts";
import { sameOrEqual } from "../protocol/compare.ts";
import { andThen, type Outcome } from "../protocol/suspension.ts";
import { reduceToBuiltin } from "./pickling.ts";
import { ResumableIterator } from "./resumable.ts";

export class CallableIterator extends ResumableIterator {
  /** `callee` is undefined once it is exhausted. */
  constructor(
    public callee: Value | undefined,
    readonly sentinel: Value,
  ) {
    super();
  }

  advance(): Outcome {
    const callee = this.callee;
    if (callee === undefined) return undefined;
    return andThen<Value, Outcome>(
      () => invoke(callee, []),
      (item) => (this.callee === undefined || sameOrEqual(this.sentinel, item) ? (this.callee = undefined) : item),
      (error: PyException) => {
        if (!isError(error, stopIterationType)) throw error;
        return (this.callee = undefined);
      },
    );
  }
}

declareMembers(defineType("callable_iterator", CallableIterator), (t) => {
  t.iterator();
  t.method("__reduce__(self, /)", (self: CallableIterator) =>
    reduceToBuiltin("iter", () => [self.callee === undefined ? [emptyTuple] : [self.callee, self.sentinel]]),
  );
});
