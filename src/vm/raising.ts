/** Raising exceptions, and finding their handlers. */
import { baseExceptionType, PyException, PyTraceback, runtimeError, typeError } from "../objects/model/errors.ts";
import { isSubtype, PyType, typeOf, type Value } from "../objects/model/object.ts";
import { PyTuple } from "../objects/model/values.ts";
import { call } from "../objects/protocol/call.ts";
import { repr } from "../objects/protocol/display.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { type Frame, Observation } from "./frame.ts";
import { running } from "./stack.ts";

export function isExceptionClass(value: Value): value is PyType {
  return value instanceof PyType && isSubtype(value, baseExceptionType);
}

/** What `raise value` raises; undefined if that is not an exception or a class of them. */
export function instantiate(value: Value, args: readonly Value[] = []): Resumable<PyException | undefined> {
  if (!isExceptionClass(value)) return value instanceof PyException ? value : undefined;
  const instance = wait(call(value, args));
  if (instance instanceof PyException) return instance;
  throw typeError(
    `calling ${wait(repr(value))} should have returned an instance of BaseException, not ${wait(repr(typeOf(instance)))}`,
  );
}

export function chainTo(error: PyException, context: PyException | null): void {
  error.isFresh = false;
  if (context === null || context === error) return;
  // Break the cycle that this would make, without looping in one that is already there.
  const seen = new Set<PyException>();
  for (let link = context; link.context !== null && !seen.has(link); link = link.context) {
    seen.add(link);
    if (link.context === error) {
      link.context = null;
      break;
    }
  }
  error.context = context;
}

/** The exception for `raise value from cause`. */
export function exceptionToRaise(value: Value, cause?: Value): Resumable<PyException> {
  const error = wait(instantiate(value));
  if (error === undefined) throw typeError("exceptions must derive from BaseException");
  if (cause !== undefined) {
    const instance = cause === null ? null : wait(instantiate(cause));
    if (instance === undefined) throw typeError("exception causes must derive from BaseException");
    error.cause = instance;
    error.suppressContext = true;
  }
  chainTo(error, running.stack.handledException());
  return error;
}

export function exceptionToReraise(): PyException {
  const error = running.stack.handledException();
  if (error === null) throw runtimeError("No active exception to reraise");
  return error;
}

export function checkExceptClause(classes: Value): void {
  if (classes instanceof PyTuple ? classes.items.every(isExceptionClass) : isExceptionClass(classes)) return;
  throw typeError("catching classes that do not inherit from BaseException is not allowed");
}

export function matchesExceptClause(error: Value, classes: Value): boolean {
  checkExceptClause(classes);
  const type = typeOf(error);
  return classes instanceof PyTuple
    ? classes.items.some((item) => isSubtype(type, item as PyType))
    : isSubtype(type, classes as PyType);
}

/** Notes that an exception has reached the frame's current instruction. */
export function addTraceback(frame: Frame, error: PyException): void {
  if (error.isFresh) chainTo(error, running.stack.handledException());
  const observation = (frame.observation ??= new Observation());
  observation.stack = running.stack;
  error.traceback = new PyTraceback(error.traceback, frame, frame.offset * 2, undefined);
}

/** Moves the frame to the handler that protects `pc`, or returns false if there is none. */
export function enterHandler(frame: Frame, pc: number, error: PyException): boolean {
  const decoded = frame.routine.decoded!;
  const handler = decoded.handlerAt(pc);
  if (handler === undefined) return false;
  let sp = decoded.localCount + handler.depth;
  if (handler.lasti) frame.slots[sp++] = frame.pc;
  frame.slots[sp++] = error;
  frame.sp = sp;
  frame.pc = handler.target;
  return true;
}

/** An exception raised again, which gets no new traceback entry. `pc` is where its handler is looked for. */
export class Reraise {
  constructor(
    readonly error: PyException,
    readonly pc: number,
  ) {}
}
