/** Showing exceptions that nobody caught. */
import { type PyException, toPythonError, typeError } from "../objects/model/errors.ts";
import { typeOf, type Value } from "../objects/model/object.ts";
import { current } from "../objects/model/state.ts";
import { fromJs } from "../objects/model/text.ts";
import { getAttr } from "../objects/protocol/attribute.ts";
import { audit } from "../objects/protocol/audit.ts";
import { call, callMethod, importFrom } from "../objects/protocol/call.ts";
import { repr, str } from "../objects/protocol/display.ts";
import { mapEach } from "../objects/protocol/each.ts";
import { type Resumable, wait } from "../objects/protocol/suspension.ts";
import { defineStructSequence, newStructSequence } from "../objects/tuple/struct-sequence.ts";
import type { Frame } from "./frame.ts";
import { qualifiedTypeName } from "./type-names.ts";

const hookArgumentsType = defineStructSequence("UnraisableHookArgs", [
  "exc_type",
  "exc_value",
  "exc_traceback",
  "err_msg",
  "object",
]);

/** Writes to `sys.stderr`, or past it if that is broken. Never raises. */
export function writeToStderr(text: string): Resumable<void> {
  const { sys, host } = current.interpreter;
  const stream = sys.get("stderr");
  if (stream === null) return;
  try {
    wait(callMethod(stream ?? null, "write", [fromJs(text)]));
    wait(callMethod(stream ?? null, "flush"));
  } catch (thrown) {
    toPythonError(thrown);
    try {
      host.files.write(2, new TextEncoder().encode(text));
    } catch {
      // There is nowhere left to say it.
    }
  }
}

function orElse(describe: () => Resumable<string>, fallback: string): Resumable<string> {
  try {
    return wait(describe());
  } catch (thrown) {
    toPythonError(thrown);
    return fallback;
  }
}

/** A traceback without source lines, for when the `traceback` module cannot do it. */
export function plainTraceback(error: PyException): Resumable<string> {
  let text = error.traceback === null ? "" : "Traceback (most recent call last):\n";
  for (let entry = error.traceback; entry !== null; entry = entry.next) {
    const { code } = (entry.frame as Frame).routine;
    text += `  File "${code.filename}", line ${entry.lineno ?? code.lineAt(entry.lasti >> 1)}, in ${code.name}\n`;
  }
  return text + wait(summary(error));
}

function summary(error: Value): Resumable<string> {
  const message = wait(orElse(() => str(error), "<exception str() failed>"));
  return `${qualifiedTypeName(typeOf(error))}${message ? `: ${message}` : ""}\n`;
}

/** `sys.excepthook`. */
export function displayException(error: PyException): Resumable<void> {
  try {
    wait(call(wait(importFrom("traceback", "_print_exception_bltin")), [error]));
  } catch (thrown) {
    toPythonError(thrown);
    wait(writeToStderr(wait(plainTraceback(error))));
  }
}

/** `sys.unraisablehook`. */
export function displayUnraisable(details: Value): Resumable<void> {
  if (typeOf(details) !== hookArgumentsType)
    throw typeError("sys.unraisablehook argument type must be UnraisableHookArgs");
  const [error, traceback, message, object] = wait(
    mapEach(["exc_value", "exc_traceback", "err_msg", "object"], (name) => getAttr(details, name)),
  );
  const lead = message === null ? "Exception ignored in" : wait(str(message));
  let text = message === null ? "" : `${lead}:\n`;
  if (object !== null) text = `${lead}: ${wait(orElse(() => repr(object), "<object repr() failed>"))}\n`;
  if (traceback !== null) {
    const entries = wait(
      orElse(
        () => str(wait(callMethod("", "join", [wait(call(wait(importFrom("traceback", "format_tb")), [traceback]))]))),
        "",
      ),
    );
    text += `Traceback (most recent call last):\n${entries}`;
  }
  return writeToStderr(text + wait(summary(error)));
}

export function reportUnraisable(error: PyException, message: string | null, object: Value): Resumable<void> {
  const describe = (failure: PyException, lead: string | null, culprit: Value): Value =>
    newStructSequence(hookArgumentsType, [
      typeOf(failure),
      failure,
      failure.traceback,
      lead === null ? null : fromJs(lead),
      culprit,
    ]);
  const hook = current.interpreter.sys.get("unraisablehook") ?? null;
  if (hook === null) return displayUnraisable(describe(error, message, object));
  try {
    const details = describe(error, message, object);
    wait(audit("sys.unraisablehook", hook, details));
    wait(call(hook, [details]));
  } catch (thrown) {
    wait(displayUnraisable(describe(toPythonError(thrown), "Exception ignored in sys.unraisablehook", hook)));
  }
}
