/** Showing an exception that ended a program, and turning it into an exit status. */
import { flushStandardStreams } from "../modules/io/standard-streams.ts";
import {
  isError,
  keyboardInterruptType,
  type PyException,
  systemExitType,
  toPythonError,
} from "../objects/model/errors.ts";
import { typeOf, type Value } from "../objects/model/object.ts";
import { getAttr } from "../objects/protocol/attribute.ts";
import { audit } from "../objects/protocol/audit.ts";
import { invoke } from "../objects/protocol/call.ts";
import { str } from "../objects/protocol/display.ts";
import { intValue } from "../objects/protocol/number.ts";
import type { Task } from "../objects/protocol/suspension.ts";
import { currentInterpreter } from "../vm/interpreter.ts";
import { displayException, writeToStderr } from "../vm/reporting.ts";

/** In place of a status: the process should die of SIGINT, so that a shell script which started it stops too. */
export const INTERRUPTED = -1;

function exitStatus(exit: PyException): number {
  const code: Value = getAttr(exit, "code");
  const status = code === null ? 0 : intValue(code);
  if (status !== undefined) {
    const fits = BigInt.asIntN(64, BigInt(status)) === BigInt(status);
    return fits ? Number(BigInt.asUintN(8, BigInt(status))) : 255;
  }
  writeToStderr(`${str(code)}\n`);
  return 1;
}

/** Gives it to `sys.excepthook`. Raises only the hook's SystemExit. */
export function* showUncaught(error: PyException): Task<void> {
  flushStandardStreams({ isQuiet: true });
  const { sys } = currentInterpreter();
  const details = [typeOf(error), error, error.traceback];
  ["last_type", "last_value", "last_traceback"].forEach((name, i) => sys.set(name, details[i]));
  sys.set("last_exc", error);
  const hook = sys.get("excepthook");
  if (hook === undefined) {
    writeToStderr("sys.excepthook is missing\n");
    return displayException(error);
  }
  try {
    audit("sys.excepthook", hook, ...details);
    yield () => invoke(hook, details);
  } catch (thrown) {
    if (isError(thrown, systemExitType)) throw thrown;
    writeToStderr("Error in sys.excepthook:\n");
    displayException(toPythonError(thrown));
    writeToStderr("\nOriginal exception was:\n");
    displayException(error);
  }
}

/** Runs `program`, and gives the exit status. With `showsExit`, SystemExit is an error like any other. */
export function* statusOf(program: Task<number | void>, showsExit = false): Task<number> {
  let error: PyException;
  try {
    return (yield* program) ?? 0;
  } catch (thrown) {
    error = toPythonError(thrown);
  }
  if (!showsExit && isError(error, systemExitType)) {
    flushStandardStreams({ isQuiet: true });
    return exitStatus(error);
  }
  try {
    yield* showUncaught(error);
  } catch (thrown) {
    return exitStatus(toPythonError(thrown));
  }
  return typeOf(error) === keyboardInterruptType ? INTERRUPTED : 1;
}
