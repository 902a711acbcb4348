/** The iterators that make new items from those of their sources. */
import { type Answer, exhausted, MORE, Stage } from "../../objects/iterators/resumable.ts";
import { checkItemCount } from "../../objects/list/arrays.ts";
import { valueError } from "../../objects/model/errors.ts";
import { type PyType, typeOf, type Value, withType } from "../../objects/model/object.ts";
import { PyIterator, PyTuple, tupleType } from "../../objects/model/values.ts";
import { call } from "../../objects/protocol/call.ts";
import { mapEach } from "../../objects/protocol/each.ts";
import { endOnStop, iterate, toArray } from "../../objects/protocol/iteration.ts";
import { add } from "../../objects/protocol/operators.ts";
import { type Outcome, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { tick } from "../../objects/protocol/ticks.ts";
import { defineTool } from "./define.ts";

class Accumulate extends Stage {
  private total: Value | undefined = undefined;

  constructor(
    source: PyIterator,
    private readonly operation: Value,
    private initial: Value,
  ) {
    super(source);
  }

  override next(): Resumable<Outcome> {
    if (this.initial === null) return this.draw();
    this.total = this.initial;
    this.initial = null;
    return this.total;
  }

  protected accept(item: Value): Resumable<Answer> {
    const { total, operation } = this;
    if (total === undefined) return (this.total = item);
    return (this.total = operation === null ? wait(add(total, item)) : wait(call(operation, [total, item])));
  }
}

class Batched extends Stage {
  private batch: Value[] = [];

  constructor(
    source: PyIterator,
    private readonly size: number,
    private readonly isStrict: boolean,
  ) {
    super(source);
  }

  protected accept(item: Value): Answer {
    checkItemCount(this.batch.push(item));
    return this.batch.length < this.size ? MORE : this.take();
  }

  protected override finish(): Answer {
    this.source = exhausted;
    if (this.batch.length === 0) return undefined;
    const batch = this.take();
    if (this.isStrict) throw valueError("batched(): incomplete batch");
    return batch;
  }

  private take(): PyTuple {
    const batch = new PyTuple(this.batch);
    this.batch = [];
    return batch;
  }
}

function batched(iterable: Value, size: number, isStrict: boolean): Resumable<Batched> {
  if (size < 1) throw valueError("n must be at least one");
  return new Batched(wait(iterate(iterable)), size, isStrict);
}

class Pairwise extends PyIterator {
  private previous: Outcome = undefined;

  constructor(private source: PyIterator) {
    super();
  }

  next(): Resumable<Outcome> {
    return this.pairWith(this.previous);
  }

  /** `first` is held here, since the source may step this iterator too. */
  private pairWith(first: Outcome): Resumable<Outcome> {
    const item = wait(this.source.next());
    this.previous = item;
    if (item !== undefined) return first === undefined ? this.pairWith(item) : new PyTuple([first, item]);
    this.source = exhausted;
    return undefined;
  }
}

/** Its source is `outer` between two iterables, and otherwise the iterator over one of them. */
class Chain extends Stage {
  constructor(private outer: PyIterator) {
    super(outer);
  }

  protected accept(item: Value): Resumable<Answer> {
    const outer = this.outer;
    if (this.source !== outer) return item;
    // An item that is not iterable ends the chain.
    this.source = this.outer = exhausted;
    this.source = wait(iterate(item));
    this.outer = outer;
    return MORE;
  }

  protected override finish(): Answer {
    if (this.source === this.outer) this.outer = exhausted;
    this.source = this.outer;
    return this.outer === exhausted ? undefined : MORE;
  }
}

class StarMap extends PyIterator {
  constructor(
    private readonly callee: Value,
    private readonly source: PyIterator,
  ) {
    super();
  }

  next(): Resumable<Outcome> {
    wait(tick());
    const item = wait(this.source.next());
    if (item === undefined) return undefined;
    const args = typeOf(item) === tupleType ? (item as PyTuple).items : wait(toArray(item));
    try {
      return wait(call(this.callee, args));
    } catch (thrown) {
      return endOnStop(thrown);
    }
  }
}

class ZipLongest extends PyIterator {
  private active: number;

  constructor(
    private readonly sources: PyIterator[],
    private readonly filler: Value,
  ) {
    super();
    this.active = sources.length;
  }

  next(): Resumable<Outcome> {
    const items: Value[] = [];
    while (this.active > 0 && items.length < this.sources.length)
      this.place(items, wait(this.sources[items.length].next()));
    return this.active > 0 ? new PyTuple(items) : undefined;
  }

  private place(items: Value[], item: Outcome): void {
    if (item === undefined && this.sources[items.length] !== exhausted) {
      this.sources[items.length] = exhausted;
      this.active--;
    }
    items.push(item === undefined ? this.filler : item);
  }
}

export const combiningTypes = [
  defineTool(
    "accumulate(iterable, func=None, *, initial=None)",
    Accumulate,
    (iterable: Value, operation: Value, initial: Value) => new Accumulate(wait(iterate(iterable)), operation, initial),
    "Gives the running totals, or the running results of a function of two arguments.",
  ),
  defineTool(
    "batched(iterable, n: size, *, strict: bool = False)",
    Batched,
    batched,
    "Gives tuples of n items. The last may be shorter, which with strict is a ValueError.\n\n>>> list(batched(range(5), 2))\n[(0, 1), (2, 3), (4,)]",
  ),
  defineTool(
    "pairwise(iterable, /)",
    Pairwise,
    (iterable: Value) => new Pairwise(wait(iterate(iterable))),
    "Gives each item paired with the one after it.",
  ),
  defineTool(
    "chain(*iterables)",
    Chain,
    (iterables: Value[]) => new Chain(wait(iterate(new PyTuple(iterables)))),
    "Gives the items of each iterable in turn.",
    (t) => {
      t.classMethod(
        "from_iterable(type, iterable, /)",
        (cls: PyType, iterables: Value) => withType(new Chain(wait(iterate(iterables))), cls),
        "A chain of the iterables that one iterable gives.",
      );
      t.generic();
    },
  ),
  defineTool(
    "starmap(function, iterable, /)",
    StarMap,
    (callee: Value, iterable: Value) => new StarMap(callee, wait(iterate(iterable))),
    "Gives function(*item) for each item.",
  ),
  defineTool(
    "zip_longest(*iterables, fillvalue=None)",
    ZipLongest,
    (iterables: Value[], filler: Value) => new ZipLongest(wait(mapEach(iterables, iterate)), filler),
    "Like zip, but goes on until the longest ends, with fillvalue for those that have.",
  ),
];
