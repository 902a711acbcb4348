/** How the built-in iterators describe themselves to `pickle` and `copy`. */
import { attributeError, typeError } from "../model/errors.ts";
import type { Value } from "../model/object.ts";
import { current } from "../model/state.ts";
import { newTuple, PyTuple } from "../model/values.ts";
import { intValue } from "../protocol/number.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

/** `(builtin, args[, state])`. `describe` runs after the lookup, which can run code that moves the iterator. */
export function reduceToBuiltin(
  name: string,
  describe: () => Resumable<[args: Value[], state?: Value]>,
): Resumable<PyTuple> {
  const builtin = wait(current.interpreter.callerBuiltin(name));
  if (builtin === undefined) throw attributeError(name);
  const [args, state] = wait(describe());
  return new PyTuple(state === undefined ? [builtin, newTuple(args)] : [builtin, newTuple(args), state]);
}

/** The argument of `__setstate__`, kept between two limits. */
export function restoredPosition(state: Value, lowest: number, highest: number): number {
  const position = intValue(state);
  if (position === undefined) throw typeError("an integer is required");
  return Math.max(lowest, Math.min(Number(position), highest));
}
