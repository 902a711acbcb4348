/** The iterators that give some of their source's items. */
import { type Answer, exhausted, MORE, Stage } from "../../objects/iterators/resumable.ts";
import { valueError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import type { PyIterator } from "../../objects/model/values.ts";
import { call1 } from "../../objects/protocol/call.ts";
import { isTrue } from "../../objects/protocol/compare.ts";
import { iterate } from "../../objects/protocol/iteration.ts";
import { hasIndex, toIndex } from "../../objects/protocol/number.ts";
import { type Outcome, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { defineTool } from "./define.ts";
import { doneWith } from "../../objects/lifetime/temporaries.ts";

abstract class Sieve extends Stage {
  constructor(
    protected readonly predicate: Value,
    source: PyIterator,
  ) {
    super(source);
  }
}

class DropWhile extends Sieve {
  private isDropping = true;

  protected accept(item: Value): Resumable<Answer> {
    if (this.isDropping && wait(isTrue(wait(call1(this.predicate, item))))) return MORE;
    this.isDropping = false;
    return item;
  }
}

class TakeWhile extends Sieve {
  protected accept(item: Value): Resumable<Answer> {
    if (wait(isTrue(wait(call1(this.predicate, item))))) return item;
    doneWith(this.source);
    this.source = exhausted;
    return undefined;
  }
}

class FilterFalse extends Sieve {
  protected accept(item: Value): Resumable<Answer> {
    return wait(isTrue(this.predicate === null ? item : wait(call1(this.predicate, item)))) ? MORE : item;
  }
}

class Compress extends Stage {
  constructor(
    data: PyIterator,
    private readonly selectors: PyIterator,
  ) {
    super(data);
  }

  protected accept(item: Value): Resumable<Answer> {
    const selector = wait(this.selectors.next());
    return selector === undefined ? undefined : wait(isTrue(selector)) ? item : MORE;
  }
}

class Slice extends Stage {
  private taken = 0;

  /** `wanted` is the position of the next item to give. */
  constructor(
    source: PyIterator,
    private wanted: number,
    private readonly stop: number,
    private readonly step: number,
  ) {
    super(source);
  }

  override next(): Resumable<Outcome> {
    return this.taken >= this.wanted && this.taken >= this.stop ? this.finish() : this.draw();
  }

  protected accept(item: Value): Answer {
    // Items are consumed up to `start` even if that is past `stop`.
    if (this.taken++ < this.wanted) return this.taken >= this.wanted && this.taken >= this.stop ? this.finish() : MORE;
    this.wanted = Math.min(this.wanted + this.step, this.stop);
    return item;
  }

  protected override finish(): undefined {
    doneWith(this.source);
    this.source = exhausted;
  }
}

function slicePart(value: Value | undefined, fallback: number, least: number, complaint: string): Resumable<number> {
  if (value === undefined || value === null) return fallback;
  const index = hasIndex(value) ? wait(toIndex(value)) : -1;
  if (index < least || index >= 2n ** 63n) throw valueError(complaint);
  return Number(index);
}

function islice(iterable: Value, first: Value, second?: Value, third?: Value): Resumable<Slice> {
  const rule = "for islice() must be None or an integer: 0 <= x <= sys.maxsize.";
  const stop = wait(slicePart(second === undefined ? first : second, Infinity, 0, `Stop argument ${rule}`));
  const start = second === undefined ? 0 : wait(slicePart(first, 0, 0, `Indices ${rule}`));
  const step = wait(slicePart(third, 1, 1, "Step for islice() must be a positive integer or None."));
  return new Slice(wait(iterate(iterable)), start, stop, step);
}

export const selectingTypes = [
  defineTool(
    "dropwhile(predicate, iterable, /)",
    DropWhile,
    (predicate: Value, iterable: Value) => new DropWhile(predicate, wait(iterate(iterable))),
    "Gives the items from the first for which the predicate is false.",
  ),
  defineTool(
    "takewhile(predicate, iterable, /)",
    TakeWhile,
    (predicate: Value, iterable: Value) => new TakeWhile(predicate, wait(iterate(iterable))),
    "Gives the items before the first for which the predicate is false.",
  ),
  defineTool(
    "filterfalse(function, iterable, /)",
    FilterFalse,
    (predicate: Value, iterable: Value) => new FilterFalse(predicate, wait(iterate(iterable))),
    "Gives the items for which the function is false, or, if that is None, the items that are false.",
  ),
  defineTool(
    "compress(data, selectors)",
    Compress,
    (data: Value, selectors: Value) => new Compress(wait(iterate(data)), wait(iterate(selectors))),
    "Gives the items whose selectors are true.",
  ),
  defineTool(
    "islice(iterable, start, stop=?, step=?, /)",
    Slice,
    islice,
    "islice(iterable, stop)\nislice(iterable, start, stop[, step])\n\nGives the items that a slice would select.",
  ),
];
