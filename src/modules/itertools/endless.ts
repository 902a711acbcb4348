/** The iterators that can go on for ever: `count`, `repeat` and `cycle`. */
import { type Answer, exhausted, Stage } from "../../objects/iterators/resumable.ts";
import { checkItemCount } from "../../objects/list/arrays.ts";
import { typeError } from "../../objects/model/errors.ts";
import { typeOf, type Value } from "../../objects/model/object.ts";
import { PyComplex, PyIterator } from "../../objects/model/values.ts";
import { repr } from "../../objects/protocol/display.ts";
import { iterate } from "../../objects/protocol/iteration.ts";
import { lookup } from "../../objects/protocol/lookup.ts";
import { intValue } from "../../objects/protocol/number.ts";
import { add } from "../../objects/protocol/operators.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { tick } from "../../objects/protocol/ticks.ts";
import { defineTool } from "./define.ts";

function checkNumber(value: Value): void {
  const isNumber = ["__index__", "__int__", "__float__"].some((name) => lookup(typeOf(value), name) !== undefined);
  if (!isNumber && !(value instanceof PyComplex)) throw typeError("a number is required");
}

class Count extends PyIterator {
  constructor(
    public upcoming: Value,
    readonly step: Value,
  ) {
    super();
  }

  next(): Resumable {
    wait(tick());
    const item = this.upcoming;
    this.upcoming = wait(add(item, this.step));
    return item;
  }
}

function count(start: Value, step: Value): Count {
  checkNumber(start);
  checkNumber(step);
  return new Count(intValue(step) === 1 ? (intValue(start) ?? start) : start, step);
}

class Repeat extends PyIterator {
  /** `remaining` is negative if there is no end. */
  constructor(
    readonly item: Value,
    public remaining: number,
  ) {
    super();
  }

  next(): Resumable<Value | undefined> {
    wait(tick());
    if (this.remaining === 0) return undefined;
    if (this.remaining > 0) this.remaining--;
    return this.item;
  }
}

class Cycle extends Stage {
  private readonly saved: Value[] = [];
  private index = 0;

  protected accept(item: Value): Answer {
    checkItemCount(this.saved.push(item));
    return item;
  }

  protected override finish(): Answer {
    this.source = exhausted;
    if (this.index >= this.saved.length) this.index = 0;
    return this.saved[this.index++];
  }
}

export const endlessTypes = [
  defineTool("count(start=0, step=1)", Count, count, "Gives start, start + step, and so on without end.", (t) => {
    t.method("__repr__(self, /) -> str", (self: Count) => {
      return `${typeOf(self).name}(${wait(repr(self.upcoming))}${intValue(self.step) === 1 ? "" : `, ${wait(repr(self.step))}`})`;
    });
  }),
  defineTool(
    "repeat(object, times: size = ?)",
    Repeat,
    (item: Value, times: number | undefined) => new Repeat(item, times === undefined ? -1 : Math.max(0, times)),
    "Gives one object so many times, or without end.",
    (t) => {
      t.method("__repr__(self, /) -> str", (self: Repeat) => {
        return `${typeOf(self).name}(${wait(repr(self.item))}${self.remaining < 0 ? "" : `, ${self.remaining}`})`;
      });
      t.method("__length_hint__(self, /)", (self: Repeat) => {
        if (self.remaining < 0) throw typeError("len() of unsized object");
        return self.remaining;
      });
    },
  ),
  defineTool(
    "cycle(iterable, /)",
    Cycle,
    (iterable: Value) => new Cycle(wait(iterate(iterable))),
    "Gives the items, and then the same ones again without end.",
  ),
];
