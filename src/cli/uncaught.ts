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
import { call } from "../objects/protocol/call.ts";
import { str } from "../objects/protocol/display.ts";
import { intValue } from "../objects/protocol/number.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { currentInterpreter } from "../vm/interpreter.ts";
import { displayException, writeToStderr } from "../vm/reporting.ts";

/** In place of a status: the process should die of SIGINT, so that a shell script which started it stops too. */
export const INTERRUPTED = -1;

function exitStatus(exit: PyException): Resumable<number> {
  const code: Value = wait(getAttr(exit, "code"));
  const status = code === null ? 0 : intValue(code);
  if (status !== undefined) {
    const fits = BigInt.asIntN(64, BigInt(status)) === BigInt(status);
    return fits ? Number(BigInt.asUintN(8, BigInt(status))) : 255;
  }
  wait(writeToStderr(`${wait(str(code))}\n`));
  return 1;
}

/** Gives it to `sys.excepthook`. Raises only the hook's SystemExit. */
export function showUncaught(error: PyException): Resumable<void> {
  wait(flushStandardStreams({ isQuiet: true }));
  const { sys } = currentInterpreter();
  const details = [typeOf(error), error, error.traceback];
  ["last_type", "last_value", "last_traceback"].forEach((name, i) => sys.set(name, details[i]));
  sys.set("last_exc", error);
  const hook = sys.get("excepthook");
  if (hook === undefined) {
    wait(writeToStderr("sys.excepthook is missing\n"));
    return displayException(error);
  }
  try {
    wait(audit("sys.excepthook", hook, ...details));
    wait(call(hook, details));
  } catch (thrown) {
    if (isError(thrown, systemExitType)) throw thrown;
    wait(writeToStderr("Error in sys.excepthook:\n"));
    wait(displayException(toPythonError(thrown)));
    wait(writeToStderr("\nOriginal exception was:\n"));
    wait(displayException(error));
  }
}

/** Runs `program`, and gives the exit status. With `showsExit`, SystemExit is an error like any other. */
export function statusOf(program: () => Resumable<number | void>, showsExit = false): Resumable<number> {
  let error: PyException;
  try {
    return wait(program()) ?? 0;
  } catch (thrown) {
    error = toPythonError(thrown);
  }
  if (!showsExit && isError(error, systemExitType)) {
    wait(flushStandardStreams({ isQuiet: true }));
    return exitStatus(error);
  }
  try {
    wait(showUncaught(error));
  } catch (thrown) {
    return exitStatus(toPythonError(thrown));
  }
  return typeOf(error) === keyboardInterruptType ? INTERRUPTED : 1;
}
