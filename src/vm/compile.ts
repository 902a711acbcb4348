/** Source text to a code object. */
import { compileModule } from "../compiler/compile.ts";
import { constantValue, type PyCode } from "../objects/code/code.ts";
import { builtinExceptionTypes, isError, type PyException, valueError } from "../objects/model/errors.ts";
import type { PyType, Value } from "../objects/model/object.ts";
import { fromJs } from "../objects/model/text.ts";
import { newTuple } from "../objects/model/values.ts";
import { call, importFrom } from "../objects/protocol/call.ts";
import { SourceError, type WarningHandler } from "../syntax/error.ts";
import { parse } from "../syntax/parse.ts";
import { currentInterpreter } from "./interpreter.ts";

export type CompileMode = "exec" | "eval" | "single";

function exceptionNamed(name: string): PyType {
  return builtinExceptionTypes.find((type) => type.name === name)!;
}

function toException(error: SourceError, filename: string): PyException {
  const { type, msg, lineno, offset, end_lineno, end_offset, text } = error;
  const args: Value[] = [fromJs(msg)];
  if (lineno !== null)
    args.push(
      newTuple([fromJs(filename), lineno, offset, text === null ? null : fromJs(text), end_lineno, end_offset]),
    );
  return call(exceptionNamed(type), args) as PyException;
}

function warningHandler(filename: string): WarningHandler {
  return (category, message, line) => {
    try {
      call(importFrom("_warnings", "warn_explicit"), [
        fromJs(message),
        exceptionNamed(category),
        fromJs(filename),
        line,
      ]);
      return false;
    } catch (error) {
      if (isError(error, exceptionNamed(category))) return true;
      throw error;
    }
  };
}

export function compileSource(
  source: string | Uint8Array,
  filename: string,
  mode: string,
  flags = 0,
  optimize = -1,
): PyCode {
  if (mode !== "exec" && mode !== "eval" && mode !== "single")
    throw valueError("compile() mode must be 'exec', 'eval' or 'single'");
  const warn = warningHandler(filename);
  try {
    const tree = parse(typeof source === "string" ? source : new TextDecoder().decode(source), {
      mode,
      filename,
      warn,
    });
    const level = optimize < 0 ? currentInterpreter().options.flags.optimize : optimize;
    return constantValue(compileModule(tree, { filename, flags, optimize: level, warn })) as PyCode;
  } catch (thrown) {
    throw thrown instanceof SourceError ? toException(thrown, filename) : thrown;
  }
}
