/** `operator.length_hint`. */
import { isError, typeError, typeErrorType, valueError } from "../model/errors.ts";
import { typeName, typeOf, type Value } from "../model/object.ts";
import { NotImplemented } from "../model/values.ts";
import { trySpecial } from "../protocol/call.ts";
import { length } from "../protocol/items.ts";
import { lookup } from "../protocol/lookup.ts";
import { intValue, toSize } from "../protocol/number.ts";

function unlessTypeError(ask: () => Value | undefined): Value | undefined {
  try {
    return ask();
  } catch (error) {
    if (isError(error, typeErrorType)) return undefined;
    throw error;
  }
}

export function lengthHint(value: Value, fallback: number): number {
  const exact = lookup(typeOf(value), "__len__") === undefined ? undefined : unlessTypeError(() => length(value));
  if (exact !== undefined) return exact as number;
  const hint = unlessTypeError(() => trySpecial(value, "__length_hint__"));
  if (hint === undefined || hint === NotImplemented) return fallback;
  if (intValue(hint) === undefined)
    throw typeError(`${typeName(value)}.__length_hint__() must return an int, not ${typeName(hint)}`);
  const size = toSize(hint);
  if (size < 0) throw valueError(`${typeName(value)}.__length_hint__() must return a non-negative int`);
  return size;
}
