/** Running a code object that is not a function's. */
import type { PyCode } from "../objects/code/code.ts";
import { PyDict } from "../objects/dict/dict.ts";
import type { Value } from "../objects/model/object.ts";
import type { PyTuple } from "../objects/model/values.ts";
import type { Resumable } from "../objects/protocol/suspension.ts";
import { bindArguments } from "./binding.ts";
import { execute } from "./dispatch.ts";
import { Frame } from "./frame.ts";
import { PyFunction } from "./function.ts";
import { builtinsOf, Routine } from "./routine.ts";

/** Calls a function without arguments, with `locals` as its namespace. */
export function runInNamespace(fn: PyFunction, locals: Value): Resumable {
  const frame = new Frame(fn.routine, fn, bindArguments(fn, [], 0, 0, undefined));
  frame.locals = locals;
  return execute(frame);
}

export function evaluate(
  code: PyCode,
  globals: PyDict,
  locals: Value = globals,
  closure: PyTuple | null = null,
): Resumable {
  if (!globals.has("__builtins__")) globals.set("__builtins__", builtinsOf(globals));
  const fn = new PyFunction(Routine.of(code, globals));
  fn.closure = closure;
  return runInNamespace(fn, locals);
}
