/** Python exceptions as JavaScript errors, and the other way. */
import {
  Abort,
  builtinExceptionTypes,
  defineException,
  exceptionType,
  newError,
  PyException,
  toPythonError,
} from "../objects/model/errors.ts";
import { declareMembers, typeOf, type Value } from "../objects/model/object.ts";
import { current, perInterpreter } from "../objects/model/state.ts";
import { fromJs, textValue } from "../objects/model/text.ts";
import { getAttr } from "../objects/protocol/attribute.ts";
import { call } from "../objects/protocol/call.ts";
import { str } from "../objects/protocol/display.ts";
import { barrier, type Resumable, wait } from "../objects/protocol/suspension.ts";
import type { Frame } from "../vm/frame.ts";
import { importAbsolute } from "../vm/imports/import.ts";
import { plainTraceback } from "../vm/reporting.ts";
import { currentScheduler } from "../vm/threads/scheduler.ts";
import { qualifiedTypeName } from "../vm/type-names.ts";
import { PythonError, withException } from "./errors.ts";
import { currentGate, type Entry } from "./gate.ts";
import { isObject } from "./members.ts";
import { proxyOf } from "./python-proxy.ts";
import { sourcesIn } from "./sources.ts";

export const javaScriptErrorType = defineException("js.JavaScriptError", exceptionType);
declareMembers(javaScriptErrorType, (t) => {
  t.doc("What a JavaScript function threw.");
  t.property("name", (self: PyException) => self.fields?.name ?? "Error");
  t.property("message", (self: PyException) => self.fields?.message ?? "");
});

/** What each JavaScriptError stands for. Python never sees it. */
const thrownValues = new WeakMap<PyException, unknown>();
/** The exception behind each PythonError, which is raised again if the error comes back. */
const origins = perInterpreter(() => new WeakMap<object, PyException>());

/** Calls a function of a module, whose import may have to wait for a download. */
export function invokeFrom(module: string, name: string, args: Value[]): Resumable {
  const imported = wait(importAbsolute(module));
  return call(wait(getAttr(imported, name)), args);
}

function textOf(describe: () => unknown): string {
  try {
    return String(describe());
  } catch {
    return "";
  }
}

export function exceptionFor(thrown: unknown): PyException {
  const error = (isObject(thrown) ? thrown : { message: thrown }) as Partial<PythonError>;
  const origin = origins().get(error);
  if (origin !== undefined) return origin;
  const name = textOf(() => error.name ?? "Error");
  const message = textOf(() => error.message ?? "");
  const builtin = name === "PythonError" && builtinExceptionTypes.find((type) => type.name === error.type);
  const exception = builtin
    ? (barrier(() => call(builtin, [fromJs(message)])) as PyException)
    : newError(javaScriptErrorType, `${name}: ${message}`, { name: fromJs(name), message: fromJs(message) });
  thrownValues.set(exception, thrown);
  return exception;
}

/** Runs code of the host's. What it throws is raised in Python, and a stop that it swallowed goes on. */
export function callHost<T>(action: () => T): T {
  let result: T;
  // The JavaScript frames of the host cannot be set aside.
  current.barriers++;
  try {
    result = currentGate().leave(action);
  } catch (thrown) {
    if (thrown instanceof PyException || thrown instanceof Abort) throw thrown;
    currentScheduler().limits.check();
    throw exceptionFor(thrown);
  } finally {
    current.barriers--;
  }
  currentScheduler().limits.check();
  return result;
}

function withoutSupportFrames(error: PyException): void {
  const isSupport = (frame: object): boolean => (frame as Frame).routine.code.filename.includes("/_embedding/");
  while (error.traceback !== null && isSupport(error.traceback.frame)) error.traceback = error.traceback.next;
  for (let entry = error.traceback; entry !== null; entry = entry.next)
    while (entry.next !== null && isSupport(entry.next.frame)) entry.next = entry.next.next;
}

/** Leaves the PythonError in `entry.failure`. */
export function describeException(error: PyException, entry: Entry): Resumable {
  withoutSupportFrames(error);
  let message = "<exception str() failed>";
  try {
    message = wait(str(error));
  } catch (thrown) {
    toPythonError(thrown);
  }
  const report = (traceback: string): void => {
    const cause = thrownValues.has(error) ? { cause: thrownValues.get(error) } : {};
    const failure = new PythonError(qualifiedTypeName(typeOf(error)), message, { traceback, ...cause });
    entry.failure = withException(failure, proxyOf(error));
    origins().set(entry.failure, error);
  };
  report(wait(plainTraceback(error)));
  try {
    const traceback = textValue(wait(invokeFrom("_embedding.tracebacks", "format_error", [error, sourcesIn(error)])));
    if (traceback !== undefined) report(traceback);
  } catch (thrown) {
    toPythonError(thrown);
  }
  return null;
}
