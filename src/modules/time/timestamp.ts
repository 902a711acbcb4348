/** Arguments that give a time in seconds. */
import { overflowError, valueError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { PyFloat } from "../../objects/model/values.ts";
import { hasIndex, toFloat, toIndex } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";

function toSeconds(value: Value): Resumable<number> {
  const seconds = !(value instanceof PyFloat) && hasIndex(value) ? Number(wait(toIndex(value))) : wait(toFloat(value));
  if (Number.isNaN(seconds)) throw valueError("Invalid value NaN (not a number)");
  return seconds;
}

/** Seconds since 1970, with any fraction. */
export function toTimestamp(value: Value): Resumable<number> {
  const seconds = wait(toSeconds(value));
  if (Math.abs(seconds) >= 2 ** 63) throw overflowError("timestamp out of range for platform time_t");
  return seconds;
}

/** A length of time, in milliseconds. */
export function toDuration(value: Value): Resumable<number> {
  const seconds = wait(toSeconds(value));
  if (Math.abs(seconds) >= 2 ** 63 / 1e9) throw overflowError("timestamp out of range for C PyTime_t");
  return seconds * 1000;
}
