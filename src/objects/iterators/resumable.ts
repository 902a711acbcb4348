/** Bases for iterators that run Python code, and so may be set aside in the middle of a step. */
import { isError, stopIterationType } from "../model/errors.ts";
import type { Value } from "../model/object.ts";
import { current } from "../model/state.ts";
import { PyIterator } from "../model/values.ts";
import { finishUnwound, type Outcome, resumeWith, Unwind } from "../protocol/suspension.ts";

/** Subclasses write `advance` alone. */
export abstract class ResumableIterator extends PyIterator {
  abstract override advance(): Outcome;

  next(): Outcome {
    current.barriers++;
    try {
      return this.advance();
    } catch (thrown) {
      return finishUnwound(thrown);
    } finally {
      current.barriers--;
    }
  }
}

/**
 * For the `catch` around a callback, whose StopIteration ends the iterator that called it:
 *
 *     list(map(next, iterators))
 */
export function endOnStop(thrown: unknown): undefined {
  if (isError(thrown, stopIterationType)) return undefined;
  if (thrown instanceof Unwind) {
    thrown.continuations.push((outcome, error) => (error === null ? outcome : endOnStop(error)));
  }
  throw thrown;
}

/** What a Stage answers when it needs another item before it can give one. */
export const MORE = Symbol("more");
export type Answer = Outcome | typeof MORE;

/** Draws items from `source`, which it may change between items, until it has one to give. */
export abstract class Stage extends ResumableIterator {
  constructor(public source: PyIterator) {
    super();
  }

  /** If it is set aside, what it resumes with must give an item or undefined, never MORE. */
  protected abstract accept(item: Value): Answer;

  /** The source has no more. */
  protected finish(): Answer {
    return undefined;
  }

  advance(): Outcome {
    return this.draw();
  }

  private draw(): Outcome {
    for (;;) {
      let item: Outcome;
      try {
        item = this.source.advance();
      } catch (thrown) {
        throw this.suspended(thrown);
      }
      const answer = this.answer(item);
      if (answer !== MORE) return answer;
    }
  }

  private answer(item: Outcome): Answer {
    try {
      return item === undefined ? this.finish() : this.accept(item);
    } catch (thrown) {
      return endOnStop(thrown);
    }
  }

  private suspended(thrown: unknown): unknown {
    return resumeWith(thrown, (late) => {
      const answer = this.answer(late);
      return answer === MORE ? this.draw() : answer;
    });
  }
}

class Exhausted extends PyIterator {
  next(): undefined {
    return undefined;
  }
}

/** Takes the place of a source that must not be asked again. Never shown to Python code. */
export const exhausted: PyIterator = new Exhausted();
