/**
 * Setting a computation aside. Whoever must (a blocking native, a thread switch, a deep stack) throws an Unwind.
 * Each layer that it passes adds a continuation and throws it on, and a driver later runs the continuations,
 * innermost first, on an empty stack.
 *
 * A function is *resumable* when it may throw an Unwind. Call one only
 *   - in tail position of a native's body or of another resumable function,
 *   - through `andThen` or a Task, or
 *   - beneath `barrier`, as `call` and all the protocols do. No thread switch happens beneath a barrier.
 */
import { type PyException, toPythonError } from "../model/errors.ts";
import type { Value } from "../model/object.ts";
import { current } from "../model/state.ts";

/** What a resumable function gives: a value, or undefined from an exhausted iterator. */
export type Outcome = Value | undefined;

/** Goes on with the outcome of what was beneath it, or with its error. Resumable. */
export type Continuation = (outcome: Outcome, error: PyException | null) => Outcome;

export class Unwind {
  /** Innermost first. */
  readonly continuations: Continuation[] = [];

  constructor(
    /** What to do first on resuming. Resumable. */
    readonly action: () => Outcome,
    /** What the scheduler should wait for before that. Only set while there is no barrier. */
    readonly wait: object | null = null,
  ) {}
}

/** How many Python calls may nest on the JavaScript stack before it is emptied. */
const STACK_SEGMENT = 250;
/** Past this many barriers, which keep it from being emptied, it is looked at more often. */
const MANY_BARRIERS = 16;
const SHORT_SEGMENT = 24;
/** In words. Node 20 aborts if it meets the end of the stack while it compiles a regular expression. */
const STACK_RESERVE = 12_000;

/** A stack of continuations, and what to feed into it. */
export class Computation {
  private readonly stack: Continuation[] = [];
  result: Outcome = undefined;

  constructor(private action: () => Outcome) {}

  static after(unwind: Unwind): Computation {
    const computation = new Computation(unwind.action);
    computation.absorb(unwind);
    return computation;
  }

  /** Replaces what happens first on resuming; `wrap` receives what would have. */
  intercept(wrap: (action: () => Outcome) => Outcome): void {
    const action = this.action;
    this.action = () => wrap(action);
  }

  /** Runs to the end and returns null, or to a wait and returns that. Throws what escapes. */
  run(): object | null {
    let step: Continuation | undefined = this.action;
    let outcome: Outcome;
    let error: PyException | null = null;
    while (step !== undefined) {
      try {
        startStackSegment();
        outcome = step(outcome, error);
        error = null;
        step = this.stack.pop();
      } catch (thrown) {
        if (thrown instanceof Unwind) {
          this.absorb(thrown);
          if (thrown.wait !== null) return thrown.wait;
          step = this.action;
        } else {
          error = toPythonError(thrown);
          step = this.stack.pop();
        }
      }
    }
    if (error !== null) throw error;
    this.result = outcome;
    return null;
  }

  private absorb(unwind: Unwind): void {
    this.action = unwind.action;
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

/** For the `catch` of a barrier: finishes what was set aside, and throws anything else on. */
export function finishUnwound(thrown: unknown): Outcome {
  if (!(thrown instanceof Unwind)) throw thrown;
  const computation = Computation.after(thrown);
  try {
    computation.run();
  } finally {
    startStackSegment();
  }
  return computation.result;
}

/** Runs a resumable function from code that is not. */
export function barrier<T extends Outcome>(action: () => T): T {
  current.barriers++;
  try {
    return action();
  } catch (thrown) {
    return finishUnwound(thrown) as T;
  } finally {
    current.barriers--;
  }
}

/** For a `catch` around a resumable call: `throw resumeWith(thrown, rest)` has `rest` run on its outcome later. */
export function resumeWith<T extends Outcome>(thrown: unknown, rest: (outcome: T) => Outcome): unknown {
  if (thrown instanceof Unwind) {
    thrown.continuations.push((outcome, error) => {
      if (error !== null) throw error;
      return rest(outcome as T);
    });
  }
  return thrown;
}

/** `rest(first())`, where both are resumable. `recover` takes the place of `rest` if `first` raises. */
export function andThen<T extends Outcome, R extends Outcome>(
  first: () => T,
  rest: (outcome: T) => R,
  recover?: (error: PyException) => R,
): R {
  let outcome: T;
  try {
    outcome = first();
  } catch (thrown) {
    if (recover === undefined) throw resumeWith(thrown, rest);
    if (!(thrown instanceof Unwind)) return recover(toPythonError(thrown));
    thrown.continuations.push((late, error) => (error === null ? rest(late as T) : recover(error)));
    throw thrown;
  }
  return rest(outcome);
}

/** Resumable code written straight: `const data = yield () => invoke(read, [size])`. Errors arrive at the `yield`. */
export type Task<T = Value> = Generator<() => Outcome, T, Value>;

/** Resumable. */
export function runTask<T extends Outcome | void>(
  task: Task<T>,
  outcome?: Outcome,
  error: PyException | null = null,
): T {
  for (;;) {
    const step = error === null ? task.next(outcome as Value) : task.throw(error);
    if (step.done) return step.value;
    try {
      outcome = step.value();
      error = null;
    } catch (thrown) {
      if (thrown instanceof Unwind) {
        thrown.continuations.push((late, lateError) => runTask(task, late, lateError) as Outcome);
        throw thrown;
      }
      error = toPythonError(thrown);
    }
  }
}
