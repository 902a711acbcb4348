/** `operator.length_hint`. */
import { isError, typeError, typeErrorType, valueError } from "../model/errors.ts";
import { typeName, typeOf, type Value } from "../model/object.ts";
import { NotImplemented } from "../model/values.ts";
import { trySpecial } from "../protocol/call.ts";
import { length } from "../protocol/items.ts";
import { lookup } from "../protocol/lookup.ts";
import { intValue, toSize } from "../protocol/number.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

function unlessTypeError(ask: () => Resumable<Value | undefined>): Resumable<Value | undefined> {
  try {
    return wait(ask());
  } catch (error) {
    if (isError(error, typeErrorType)) return undefined;
    throw error;
  }
}

export function lengthHint(value: Value, fallback: number): Resumable<number> {
  const exact = lookup(typeOf(value), "__len__") === undefined ? undefined : wait(unlessTypeError(() => length(value)));
  if (exact !== undefined) return exact as number;
  const hint = wait(unlessTypeError(() => trySpecial(value, "__length_hint__")));
  if (hint === undefined || hint === NotImplemented) return fallback;
  if (intValue(hint) === undefined)
    throw typeError(`${typeName(value)}.__length_hint__() must return an int, not ${typeName(hint)}`);
  const size = wait(toSize(hint));
  if (size < 0) throw valueError(`${typeName(value)}.__length_hint__() must return a non-negative int`);
  return size;
}
