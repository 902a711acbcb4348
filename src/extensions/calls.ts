/** Calling into an extension, and the error indicator by which it answers. */
import {
  Abort,
  importErrorType,
  newError,
  type PyException,
  recursionError,
  systemError,
  toPythonError,
} from "../objects/model/errors.ts";
import type { Int, Value } from "../objects/model/object.ts";
import { current } from "../objects/model/state.ts";
import { fromJs } from "../objects/model/text.ts";
import {
  CompiledInstance,
  drop,
  dropResident,
  holdResident,
  type Link,
  newReference,
  reclaimAll,
  takeValue,
  typeAddress,
} from "./links.ts";
import { type Address, callNative, Field, intWord, longWord, native, setWord } from "./native.ts";

export const crossing = {
  /** The error indicator. */
  error: null as PyException | null,
  /** How many calls into C are open, in all threads. */
  depth: 0,
  /** What ends the program, and must be thrown again once C has returned. */
  abort: undefined as unknown,
  /** Undoes what a collection has done to the links (cycles.ts). It must run before C does. */
  restoreLinks: null as (() => void) | null,
};

export function setError(error: PyException | null): void {
  crossing.error = error;
  setWord(Field.ErrorType / 2, error === null ? 0 : typeAddress(error.shape.type));
}

/** Sets the indicator for whatever a `catch` received. */
export function setThrown(thrown: unknown): void {
  const isAbort = thrown instanceof Abort;
  if (isAbort) crossing.abort = thrown;
  setError(isAbort ? systemError("the interpreter is stopping") : toPythonError(thrown));
}

/** Clears the indicator, and gives what it held. */
export function takeError(): PyException | null {
  const { halves } = native;
  if ((halves[Field.ErrorType] | halves[Field.ErrorType + 1]) === 0) return null;
  // C sets only the type, when the stack is too full to run JavaScript.
  const error = crossing.error ?? recursionError("maximum recursion depth exceeded");
  setError(null);
  return error;
}

/** Returns what `leave` needs. */
export function enter(): PyException | null {
  crossing.restoreLinks?.();
  const outer = takeError();
  crossing.depth++;
  current.barriers++;
  return outer;
}

/** Returns the error that C has set. */
export function leave(outer: PyException | null): PyException | null {
  let error: PyException | null;
  try {
    error = takeError();
    if (crossing.depth === 1) reclaimAll();
  } finally {
    current.barriers--;
    crossing.depth--;
  }
  if (outer !== null) setError(outer);
  if (crossing.abort !== undefined && crossing.depth === 0) throw crossing.abort;
  return error;
}

/** For an API function whose C callback has failed: raises what that set. */
export function failure(fallback = "error return without exception set"): PyException {
  return takeError() ?? systemError(fallback);
}

export const enum Returns {
  Object,
  /** NULL without an error is undefined. */
  OptionalObject,
  Int,
  Long,
  Nothing,
}

type Argument = Value | undefined;

/** A function of an extension's. */
export class Callback {
  /** The resident of the first argument, if that is always the same. */
  receiver: Link | null = null;

  constructor(
    readonly address: Address,
    /** A bit for each parameter that is an object. The others are words. */
    private readonly objects: number,
    private readonly returns: Returns,
    /** Its name, for when it breaks the rules. */
    private readonly describe: () => string,
  ) {}

  call(a?: Argument, b?: Argument, c?: Argument, d?: Argument, e?: Argument): Value | undefined {
    const { objects, returns } = this;
    const receiver = objects & 1 && a instanceof CompiledInstance ? a.link : this.receiver;
    const outer = enter();
    let result: Value | undefined;
    let error: PyException | null;
    let first: Int = 0;
    let second: Int = 0;
    let third: Int = 0;
    let fourth: Int = 0;
    let fifth: Int = 0;
    try {
      if (receiver !== null) first = holdResident(receiver, a!);
      else first = objects & 1 ? newReference(a) : ((a ?? 0) as Int);
      second = objects & 2 ? newReference(b) : ((b ?? 0) as Int);
      third = objects & 4 ? newReference(c) : ((c ?? 0) as Int);
      fourth = objects & 8 ? newReference(d) : ((d ?? 0) as Int);
      fifth = objects & 16 ? newReference(e) : ((e ?? 0) as Int);
      const returned = callNative(this.address, first, second, third, fourth, fifth);
      if (returns === Returns.Int) result = intWord(0);
      else if (returns === Returns.Long) result = longWord(0);
      else if (returns !== Returns.Nothing && returned !== 0) result = takeValue(returned);
    } finally {
      try {
        if (receiver !== null) dropResident(receiver);
        else if (objects & 1) drop(first as Address);
        if (objects & 2) drop(second as Address);
        if (objects & 4) drop(third as Address);
        if (objects & 8) drop(fourth as Address);
        if (objects & 16) drop(fifth as Address);
      } finally {
        error = leave(outer);
      }
    }
    if (error !== null) throw this.raised(error, result);
    if (result === undefined && returns === Returns.Object)
      throw systemError(`${this.describe()} returned NULL without setting an exception`);
    return result;
  }

  /** For a function whose negative result means failure. */
  callChecked(a?: Argument, b?: Argument, c?: Argument): Int {
    const result = this.call(a, b, c) as Int;
    if (result < 0) throw systemError("error return without exception set");
    return result;
  }

  private raised(error: PyException, result: Value | undefined): PyException {
    if (result === undefined || this.returns > Returns.OptionalObject) return error;
    return causedBy(systemError(`${this.describe()} returned a result with an exception set`), error);
  }
}

export function importError(message: string, fields: PyException["fields"] = {}): PyException {
  return newError(importErrorType, message, { msg: fromJs(message), ...fields });
}

export function causedBy(error: PyException, cause: PyException): PyException {
  error.cause = error.context = cause;
  error.suppressContext = true;
  error.isFresh = false;
  return error;
}

/** Calls a function that takes words and may leave an error, which is given to the caller with the result. */
export function callRaw(
  target: Address,
  a: Int = 0,
  b: Int = 0,
  c: Int = 0,
): [result: number, status: number, error: PyException | null] {
  const outer = enter();
  const outcome: ReturnType<typeof callRaw> = [0, 0, null];
  try {
    outcome[0] = callNative(target, a, b, c);
    outcome[1] = intWord(0);
  } finally {
    outcome[2] = leave(outer);
  }
  return outcome;
}

/** Calls a destructor or its like, whose errors nobody can catch. */
export function callUnraisable(target: Address, argument: Address, role: string): void {
  const [, , error] = callRaw(target, argument);
  if (error !== null) current.interpreter.reportUnraisable(error, `Exception ignored in ${role}`);
}
