/** Asking a `tzinfo` about a time, and checking its answers. */
import { typeError, valueError } from "../../objects/model/errors.ts";
import { typeName, type Value } from "../../objects/model/object.ts";
import { strValue } from "../../objects/model/text.ts";
import { callMethod } from "../../objects/protocol/call.ts";
import { repr } from "../../objects/protocol/display.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { type Clocked, DateTime, Delta, MICROSECONDS_A_DAY, TimeZone, UTC, withinDay } from "./values.ts";

/** The microseconds of a delta that is within a day of zero. */
export const spanOf = (offset: Delta): number => offset.days * MICROSECONDS_A_DAY + withinDay(offset);

function checkedOffset(offset: Delta): Resumable<Delta> {
  if (Math.abs(spanOf(offset)) < MICROSECONDS_A_DAY) return offset;
  throw valueError(
    `offset must be a timedelta strictly between -timedelta(hours=24) and timedelta(hours=24), not ${wait(repr(offset))}`,
  );
}

export function newTimeZone(offset: Delta, name?: Value): Resumable<TimeZone> {
  return name === undefined && spanOf(offset) === 0 ? UTC : new TimeZone(wait(checkedOffset(offset)), name);
}

function ask(self: Clocked, method: string): Resumable {
  return self.tzinfo === null ? null : callMethod(self.tzinfo, method, [self instanceof DateTime ? self : null]);
}

export function offsetOf(self: Clocked, method: "utcoffset" | "dst" = "utcoffset"): Resumable<Delta | null> {
  if (self.tzinfo instanceof TimeZone) return method === "dst" ? null : self.tzinfo.offset;
  const offset = wait(ask(self, method));
  if (offset === null) return null;
  if (offset instanceof Delta) return checkedOffset(offset);
  throw typeError(`tzinfo.${method}() must return None or timedelta, not '${typeName(offset)}'`);
}

/** Microseconds east of UTC, or null if it is naive. */
export function eastOf(self: Clocked): Resumable<number | null> {
  const offset = wait(offsetOf(self));
  return offset && spanOf(offset);
}

export function zoneNameOf(self: Clocked): Resumable {
  const name = wait(ask(self, "tzname"));
  if (name === null || strValue(name) !== undefined) return name;
  throw typeError(`tzinfo.tzname() must return None or a string, not '${typeName(name)}'`);
}

/** The argument of a `fromutc` method. */
export function momentIn(tzinfo: Value, moment: Value): DateTime {
  if (!(moment instanceof DateTime)) throw typeError("fromutc: argument must be a datetime");
  if (moment.tzinfo !== tzinfo) throw valueError("fromutc: dt.tzinfo is not self");
  return moment;
}
