/** Bases for iterators that draw on others. */
import type { Value } from "../model/object.ts";
import { PyIterator } from "../model/values.ts";
import { endOnStop } from "../protocol/iteration.ts";
import { type Outcome, type Resumable, wait } from "../protocol/suspension.ts";
import { tick } from "../protocol/ticks.ts";

/** What a Stage answers when it needs another item before it can give one. */
export const MORE = Symbol("more");
export type Answer = Outcome | typeof MORE;

/** Draws items from `source`, which it may change between items, until it has one to give. */
export abstract class Stage extends PyIterator {
  constructor(public source: PyIterator) {
    super();
  }

  protected abstract accept(item: Value): Resumable<Answer>;

  /** The source has no more. */
  protected finish(): Answer {
    return undefined;
  }

  override inputs(): readonly PyIterator[] {
    return [this.source];
  }

  next(): Resumable<Outcome> {
    return this.draw();
  }

  protected draw(): Resumable<Outcome> {
    for (;;) {
      wait(tick());
      const item = wait(this.source.next());
      try {
        const answer = item === undefined ? this.finish() : wait(this.accept(item));
        if (answer !== MORE) return answer;
      } catch (error) {
        return endOnStop(error);
      }
    }
  }
}

class Exhausted extends PyIterator {
  next(): undefined {
    return undefined;
  }
}

/** Takes the place of a source that must not be asked again. Never shown to Python code. */
export const exhausted: PyIterator = new Exhausted();
