/** Turns what the parser and the compiler report into Python's exceptions and warnings. */
import { builtinExceptionTypes, isError, type PyException } from "../objects/model/errors.ts";
import type { PyType, Value } from "../objects/model/object.ts";
import { current } from "../objects/model/state.ts";
import { fromJs } from "../objects/model/text.ts";
import { newTuple } from "../objects/model/values.ts";
import { setAttr } from "../objects/protocol/attribute.ts";
import { call, callMethod, importFrom } from "../objects/protocol/call.ts";
import { barrier, type Resumable, wait } from "../objects/protocol/suspension.ts";
import type { SourceError, WarningHandler } from "../syntax/error.ts";
import { decodeSource } from "../syntax/source.ts";

function exceptionNamed(name: string): PyType {
  return builtinExceptionTypes.find((type) => type.name === name)!;
}

/** The compiler sees only a tree, so the text for its errors comes from the file, if there is one. */
function lineOfFile(filename: string, lineno: number): string | null {
  if (lineno < 1 || filename.startsWith("<")) return null;
  try {
    const bytes = current.interpreter.host.files.readFile(filename);
    const lines =
      bytes &&
      decodeSource(bytes)
        .replace(/\r\n?/g, "\n")
        .split(/(?<=\n)/, lineno);
    return lines?.[lineno - 1] ?? null;
  } catch {
    return null;
  }
}

export function toException(error: SourceError, filename: string | null): Resumable<PyException> {
  const { type, msg, lineno, offset, end_lineno, end_offset, context } = error;
  const args: Value[] = [fromJs(msg)];
  if (lineno !== null) {
    const text = error.text ?? (filename === null ? null : lineOfFile(filename, lineno));
    const place = [filename && fromJs(filename), lineno, offset, text && fromJs(text)];
    args.push(newTuple(end_lineno === null ? place : [...place, end_lineno, end_offset]));
  }
  const exception = wait(call(exceptionNamed(type), args)) as PyException;
  if (context !== null && lineno !== null)
    wait(setAttr(exception, "_metadata", newTuple([context.lineno, context.column, fromJs(context.source)])));
  if (error.note !== null) wait(callMethod(exception, "add_note", [error.note]));
  return exception;
}

/** `module` is the name that warning filters match; without it they go by the file's name. */
export function warningHandler(filename: string, module: Value): WarningHandler {
  return (categoryName, message, line) => {
    const category = exceptionNamed(categoryName);
    const args = [fromJs(message), category, fromJs(filename), line];
    try {
      barrier(() => call(wait(importFrom("_warnings", "warn_explicit")), module === null ? args : [...args, module]));
      return false;
    } catch (error) {
      if (isError(error, category)) return true;
      throw error;
    }
  };
}
