/** The iterators over ranges: one that counts in numbers, and one for ints of any size. */
import { intAdd, intMultiply, intSubtract } from "../int/arithmetic.ts";
import { reduceToBuiltin } from "../iterators/pickling.ts";
import { typeError } from "../model/errors.ts";
import { declareMembers, defineType, type Int, typeName, type Value } from "../model/object.ts";
import { PyIterator, PyRange } from "../model/values.ts";
import type { TypeBuilder } from "../native/declare.ts";
import { intValue } from "../protocol/number.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { tick } from "../protocol/ticks.ts";

export class RangeIterator extends PyIterator {
  constructor(
    public upcoming: number,
    readonly step: number,
    public remaining: number,
  ) {
    super();
  }

  next(): Resumable<Value | undefined> {
    wait(tick());
    return this.take();
  }

  /** For a loop that counts its own ticks. */
  take(): Value | undefined {
    if (this.remaining === 0) return undefined;
    const item = this.upcoming;
    this.remaining--;
    this.upcoming = item + this.step;
    return item;
  }
}

class LongRangeIterator extends PyIterator {
  constructor(
    public upcoming: Int,
    readonly step: Int,
    public remaining: Int,
  ) {
    super();
  }

  next(): Resumable<Value | undefined> {
    wait(tick());
    if (this.remaining === 0) return undefined;
    const item = this.upcoming;
    this.remaining = intSubtract(this.remaining, 1);
    this.upcoming = intAdd(item, this.step);
    return item;
  }
}

export function countFrom(first: Int, step: Int, count: Int): PyIterator {
  const isSmall = typeof first === "number" && typeof step === "number" && typeof count === "number";
  if (isSmall && Number.isSafeInteger(Math.abs(first) + Math.abs(step * count)))
    return new RangeIterator(first, step, count);
  return new LongRangeIterator(first, step, count);
}

function declare(t: TypeBuilder): void {
  t.iterator();
  t.method("__length_hint__(self, /)", (self: LongRangeIterator) => self.remaining);
  t.method("__reduce__(self, /)", (self: LongRangeIterator) =>
    reduceToBuiltin("iter", () => {
      const { upcoming, step, remaining } = self;
      return [[new PyRange(upcoming, intAdd(upcoming, intMultiply(step, remaining)), step)], null];
    }),
  );
  t.method("__setstate__(self, state, /)", (self: LongRangeIterator, state: Value) => {
    const position = intValue(state);
    if (position === undefined) throw typeError(`state must be an int, not ${typeName(state)}`);
    const skipped = position < 0 ? 0 : position > self.remaining ? self.remaining : position;
    self.upcoming = intAdd(self.upcoming, intMultiply(skipped, self.step));
    self.remaining = intSubtract(self.remaining, skipped);
  });
}

declareMembers(defineType("range_iterator", RangeIterator), declare);
declareMembers(defineType("longrange_iterator", LongRangeIterator), declare);
