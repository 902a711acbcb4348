/** Python's loops over what JavaScript can iterate. */
import { newError, stopAsyncIterationType } from "../objects/model/errors.ts";
import { declareMembers, defineType, PyObject, type Value } from "../objects/model/object.ts";
import { PyIterator } from "../objects/model/values.ts";
import type { Outcome, Resumable } from "../objects/protocol/suspension.ts";
import type { TypeBuilder } from "../objects/native/declare.ts";
import { callHost } from "./exceptions.ts";
import { PendingCall, waitForHost } from "./promises.ts";

type Convert = (item: unknown) => Value;

function itemOf(step: unknown, convert: Convert): Outcome {
  const { done, value } = step as IteratorResult<unknown>;
  return done ? undefined : convert(value);
}

function nextStep(source: AsyncIterator<unknown>): Promise<unknown> {
  const promise = callHost(() => Promise.resolve(source.next()).then(({ done, value }) => ({ done, value })));
  // Python may never await it, and that must not end the host.
  promise.catch(() => {});
  return promise;
}

function declareLoop(t: TypeBuilder): void {
  t.iterator();
  t.referents(() => []);
}

export class Loop extends PyIterator {
  constructor(
    private readonly source: Iterator<unknown>,
    private readonly convert: Convert,
  ) {
    super();
  }

  next(): Outcome {
    return callHost(() => itemOf(this.source.next(), this.convert));
  }
}
declareMembers(defineType("js.iterator", Loop), declareLoop);

/** A plain `for` over an async iterable waits for each item, as a plain call waits for a promise. */
export class WaitingLoop extends PyIterator {
  constructor(
    private readonly source: AsyncIterator<unknown>,
    private readonly convert: Convert,
  ) {
    super();
  }

  next(): Resumable<Outcome> {
    return waitForHost(nextStep(this.source), (step) => itemOf(step, this.convert));
  }
}
declareMembers(defineType("js.waiting_iterator", WaitingLoop), declareLoop);

export class AsyncLoop extends PyObject {
  constructor(
    readonly source: AsyncIterator<unknown>,
    readonly convert: Convert,
  ) {
    super();
  }
}
declareMembers(defineType("js.async_iterator", AsyncLoop), (t) => {
  t.referents(() => []);
  t.method("__aiter__(self, /)", (self: Value) => self);
  t.method(
    "__anext__(self, /)",
    (self: AsyncLoop) =>
      new PendingCall(nextStep(self.source), (step) => {
        const item = itemOf(step, self.convert);
        if (item === undefined) throw newError(stopAsyncIterationType);
        return item;
      }),
  );
});
