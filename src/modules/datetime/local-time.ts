/** Between timestamps and the clocks of a zone. */
import { current } from "../../objects/model/state.ts";
import type { Value } from "../../objects/model/object.ts";
import { osError } from "../posix/errors.ts";
import { SECONDS_A_DAY } from "../time/calendar.ts";
import { localTime, periodShowing, type Zone } from "../time/zone.ts";
import { checkRange, type DateTime, dateTimeAt, MAX_YEAR, MILLION, MIN_YEAR } from "./values.ts";

export function microsecondsNow(): number {
  return Number(current.interpreter.host.clocks.wallNs() / 1000n);
}

export function dateTimeFromSeconds(seconds: number, microsecond: number, tzinfo: Value, fold = 0): DateTime {
  const days = Math.floor(seconds / SECONDS_A_DAY);
  if (Math.abs(days) > 365 * 2 ** 31) throw osError("EOVERFLOW");
  const moment = dateTimeAt(days, (seconds - days * SECONDS_A_DAY) * MILLION + microsecond, tzinfo, fold);
  checkRange("year", moment.year, MIN_YEAR, MAX_YEAR);
  return moment;
}

/** 1 if the zone's clocks have shown the same time once already. */
export function foldAt(zone: Zone, seconds: number, offset: number): number {
  return periodShowing(zone, seconds + offset, 0).offset === offset ? 0 : 1;
}

export function localDateTime(seconds: number, microsecond: number): DateTime {
  const { zone } = localTime();
  const { offset } = zone(seconds);
  return dateTimeFromSeconds(seconds + offset, microsecond, null, foldAt(zone, seconds, offset));
}

/** Seconds east of UTC, for a naive time. */
export function localOffset({ seconds, fold }: DateTime): number {
  return periodShowing(localTime().zone, seconds, fold).offset;
}
