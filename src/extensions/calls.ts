/** Calling into an extension, and the error indicator by which it answers. */
import {
  Abort,
  importErrorType,
  newError,
  PyException,
  recursionError,
  systemError,
  toPythonError,
} from "../objects/model/errors.ts";
import type { Int, Value } from "../objects/model/object.ts";
import { current } from "../objects/model/state.ts";
import { fromJs } from "../objects/model/text.ts";
import { barrier } from "../objects/protocol/suspension.ts";
import { type CallStack, running } from "../vm/stack.ts";
import { tupleReference } from "./layouts/tuples.ts";
import { drop, fresh, newReference, takeValue } from "./links.ts";
import { readWord, writeWord } from "./memory.ts";
import { type Address, callNative, Field, intWord, longWord, native, word } from "./native.ts";

/** The fields of `PyThreadState`, and of what follows it (layer.h). */
export const enum ThreadField {
  Raised = 136,
  Handling = 144,
  Dict = 152,
  Ident = 176,
  Id = 248,
  Dying = 888,
}

export const crossing = {
  /** The `PyThreadState` of the Python thread that last ran C, and that thread's stack. */
  thread: 0 as Address,
  stack: null as CallStack | null,
  /** How many calls into C are open, in all threads. */
  depth: 0,
  /** What ends the program, and must be thrown again once C has returned. */
  abort: undefined as unknown,
  /** What to do once no C is running. */
  afterCall: [] as (() => void)[],
  /** What to do when the running C returns: it may still be filling objects that Python has seen. */
  onReturn: [] as (() => void)[],
  /** When memory was last measured, and for how long it need not be. */
  measured: 0,
  rest: 0,
  // Later files supply these, since they import this one.
  selectThread: (): void => {},
  tidy: (): void => {},
};

export const isMeasureDue = (): boolean =>
  ((native.halves[Field.Now] - crossing.measured) & 0x3fffffff) >= crossing.rest;

/** Clears the error indicator, and gives its reference, or 0. */
function takeRaised(): Address {
  const raised = readWord(crossing.thread + ThreadField.Raised);
  if (raised !== 0) writeWord(crossing.thread + ThreadField.Raised, 0);
  return raised;
}

export function setError(error: PyException | null): void {
  const reference = newReference(error ?? undefined);
  drop(takeRaised());
  writeWord(crossing.thread + ThreadField.Raised, reference);
}

/** Sets the indicator for whatever a `catch` received. */
export function setThrown(thrown: unknown): void {
  const isAbort = thrown instanceof Abort;
  if (isAbort) crossing.abort = thrown;
  setError(isAbort ? systemError("the interpreter is stopping") : toPythonError(thrown));
}

/** Clears the indicator, and gives what it held. */
export function takeError(): PyException | null {
  const raised = takeRaised();
  if (raised === 0) return null;
  if (raised === word(Field.Overflow / 2)) return recursionError("maximum recursion depth exceeded");
  const error = takeValue(raised);
  return error instanceof PyException ? error : systemError("an extension raised something that is not an exception");
}

/** Returns what `leave` needs. */
export function enter(): Address {
  if (running.stack !== crossing.stack) crossing.selectThread();
  if (crossing.depth++ === 0) fresh.since = ++fresh.clock;
  current.barriers++;
  return takeRaised();
}

/** `enter`, for where Python calls C, and any destructor may run. */
export function enterFromPython(): Address {
  if (fresh.credit <= 0 || native.halves[Field.DeadCount] !== 0 || isMeasureDue()) crossing.tidy();
  return enter();
}

/** Returns the error that C has set. */
export function leave(outer: Address): PyException | null {
  let error: PyException | null;
  try {
    error = takeError();
    if (outer !== 0) writeWord(crossing.thread + ThreadField.Raised, outer);
    while (crossing.onReturn.length > 0) crossing.onReturn.pop()!();
    while (crossing.depth === 1 && crossing.afterCall.length > 0) crossing.afterCall.pop()!();
  } finally {
    current.barriers--;
    crossing.depth--;
  }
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
    const outer = enterFromPython();
    let result: Value | undefined;
    let error: PyException | null;
    let first: Int = 0;
    let second: Int = 0;
    let third: Int = 0;
    let fourth: Int = 0;
    let fifth: Int = 0;
    try {
      first = objects & 1 ? newReference(a) : ((a ?? 0) as Int);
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
        if (objects & 1) drop(first as Address);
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

  /** Calls `(self, args, kwargs)`. */
  callWithTuple(self: Value | undefined, args: readonly Value[], keywords?: Value): Value | undefined {
    const outer = enterFromPython();
    let tuple = 0;
    try {
      return this.call(self, (tuple = tupleReference(args)), keywords);
    } finally {
      drop(tuple);
      leave(outer);
    }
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
  const outer = enter();
  let error: PyException | null;
  try {
    callNative(target, argument);
  } finally {
    error = leave(outer);
  }
  if (error !== null) barrier(() => current.interpreter.reportUnraisable(error, `Exception ignored in ${role}`));
}

/** `hooks.destroy`. */
export function destroy(address: Address): void {
  callUnraisable(native.addon.destroy, address, "tp_dealloc");
}
