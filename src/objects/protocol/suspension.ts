/**
 * Setting a computation aside. Whoever must (a blocking native, a thread switch, a deep stack) throws an Unwind.
 * Each function that it passes adds a continuation and throws it on, and a driver later runs the continuations,
 * innermost first, on an empty stack.
 *
 * A function that an Unwind may pass returns `Resumable<T>`. There are three things to do with a call of one:
 *
 *     const size = wait(length(value));             in another resumable function: the build writes the continuation
 *     return length(value);                         the same, outside any `try`, with nothing left to do
 *     const size = barrier(() => length(value));    anywhere else: the thread cannot be set aside meanwhile
 *
 * `npm run typecheck` refuses anything else, except in a function marked `@unwinds`, which sees to an Unwind itself.
 */
import { type Abort, type PyException, toPythonError } from "../model/errors.ts";
import type { Value } from "../model/object.ts";
import { current } from "../model/state.ts";

/** No such object exists: it only keeps a result from being used without `wait`. */
export interface Suspended {
  readonly suspended: true;
}
export type Resumable<T = Value> = T | Suspended;
/** For `Resumable<unknown>`, which would be just `unknown`. */
export type Anything = {} | null | undefined | void;

/** The result of a resumable call. Other threads may have run by then. See scripts/build/resumable/. */
export function wait<T>(result: Resumable<T>): T {
  return result as T;
}

/** A value, or undefined from an exhausted iterator. */
export type Outcome = Value | undefined;

/** Goes on with the result of what was beneath it, or with its error. */
export interface Continuation {
  (result: unknown, error: PyException | null): Resumable<Anything>;
  /** A native's variables, where a census may need to see them. */
  saved?: unknown[];
}

export class Unwind {
  /** Innermost first. */
  readonly continuations: Continuation[] = [];

  /** `until` is what the scheduler should wait for before resuming. */
  constructor(readonly until: object | null) {}
}

/** Empties the JavaScript stack, at which compiled calls get their frames, and comes back. */
export function setAside(until: object | null = null): Resumable<void> {
  throw new Unwind(until);
}

/** How many Python calls may nest on the JavaScript stack before it is emptied. */
const STACK_SEGMENT = 250;
/** Past this many barriers, which keep it from being emptied, it is looked at more often. */
const MANY_BARRIERS = 16;
const SHORT_SEGMENT = 24;
/** In words. Node 20 aborts if it meets the end of the stack while it compiles a regular expression. */
const STACK_RESERVE = 12_000;

/** A stack of continuations. */
export class Computation {
  private readonly stack: Continuation[] = [];
  result: unknown = undefined;

  /** @unwinds */
  constructor(start: Unwind | (() => Resumable<Anything>)) {
    if (start instanceof Unwind) this.absorb(start);
    else this.stack.push((_, error) => (error === null ? start() : undefined));
  }

  /** Runs to the end and returns null, or to a wait and returns that. Throws what escapes. @unwinds */
  run(): object | null {
    let result: unknown;
    let error: PyException | null = null;
    for (let step; (step = this.stack.pop()) !== undefined;) {
      try {
        startStackSegment();
        result = step(result, error);
        error = null;
      } catch (thrown) {
        result = undefined;
        error = thrown instanceof Unwind ? null : toPythonError(thrown);
        if (!(thrown instanceof Unwind)) continue;
        this.absorb(thrown);
        if (thrown.until !== null) return thrown.until;
      }
    }
    if (error !== null) throw error;
    this.result = result;
    return null;
  }

  /** Adds a step before all the others. @unwinds */
  prepend(step: Continuation): void {
    this.stack.push(step);
  }

  /** Moves all that follows the running step into a computation of its own. */
  takeRest(): Computation {
    const rest = new Computation(new Unwind(null));
    for (const step of this.stack.splice(0)) rest.stack.push(step);
    return rest;
  }

  /** Sends an Abort through what is left of it, so that natives put things back as they found them. @unwinds */
  abandon(abort: Abort): void {
    for (let step; (step = this.stack.pop()) !== undefined;) {
      try {
        step(undefined, abort as unknown as PyException);
      } catch {
        // The Abort goes on, whatever each makes of it.
      }
    }
  }

  private absorb(unwind: Unwind): void {
    // A continuation made in a `catch` keeps the Unwind alive, so that must not keep the frames that finish sooner.
    while (unwind.continuations.length > 0) this.stack.push(unwind.continuations.pop()!);
  }
}

/** Notes that the JavaScript stack has room again. */
export function startStackSegment(): void {
  const segment = current.barriers > MANY_BARRIERS ? SHORT_SEGMENT : STACK_SEGMENT;
  current.checkDepth = Math.min(current.recursionLimit, current.depth + segment);
}

/** Whether recursion through natives has left too little of the JavaScript stack for another segment. */
export function isStackNearlyFull(): boolean {
  if (current.barriers <= MANY_BARRIERS) return false;
  try {
    Reflect.apply(Boolean, null, Array<number>(STACK_RESERVE).fill(0));
    return false;
  } catch {
    return true;
  }
}

/** Finishes what was set aside beneath a barrier, and throws anything else on. */
function finishUnwound(thrown: unknown): unknown {
  if (!(thrown instanceof Unwind)) throw thrown;
  const computation = new Computation(thrown);
  try {
    const until = computation.run();
    if (until !== null) current.interpreter.finishInPlace(computation, until);
  } finally {
    startStackSegment();
  }
  return computation.result;
}

/** Runs a resumable function, with up to three arguments, from code that is not. @unwinds */
export function barrier<T, A extends [unknown?, unknown?, unknown?]>(
  action: (...args: A) => Resumable<T>,
  ...args: A
): T;
export function barrier(action: (...args: unknown[]) => unknown, a?: unknown, b?: unknown, c?: unknown): unknown {
  const { barriers } = current;
  current.barriers++;
  try {
    try {
      return action(a, b, c);
    } catch (thrown) {
      return finishUnwound(thrown);
    }
  } finally {
    current.barriers = barriers;
  }
}

// The rest is for the code that the build writes.

export function isUnwind(thrown: unknown): thrown is Unwind {
  return thrown instanceof Unwind;
}

/** `saved` is the number of the wait under way, or 0 for none, and then the function's variables. */
export function suspendAt(
  thrown: unknown,
  self: unknown,
  saved: unknown[],
  twin: (...args: unknown[]) => Resumable<Anything>,
): unknown {
  if (!(thrown instanceof Unwind) || saved[0] === 0) return thrown;
  const continuation: Continuation = (result, error) => twin.call(self, result, error, ...saved);
  if (current.interpreter.heapWatchers.length > 0) continuation.saved = [self, ...saved];
  thrown.continuations.push(continuation);
  return thrown;
}

export function resultOrThrow(result: unknown, error: PyException | null): unknown {
  if (error !== null) throw error;
  return result;
}

/** What `...source` has read before a wait. */
export function copyOf(source: object): object {
  return Symbol.iterator in source ? [...(source as Iterable<unknown>)] : { ...source };
}
