/** Reading ISO 8601. */
import { type PyException, valueError } from "../../objects/model/errors.ts";
import { fromJs } from "../../objects/model/text.ts";
import { repr } from "../../objects/protocol/display.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { daysFromDate, isoWeekDate, weekdayOf } from "../time/calendar.ts";
import { newTimeZone } from "./offsets.ts";
import {
  CalendarDate,
  checkDate,
  checkedClock,
  checkRange,
  type ClockFields,
  dateAt,
  type DateTime,
  dateTimeAt,
  MAX_YEAR,
  MICROSECONDS_A_DAY,
  MIN_YEAR,
  newDelta,
  Time,
} from "./values.ts";

const DATE = /^(\d{4})(-?)(?:(\d\d)\2(\d\d)|W(\d\d)(?:\2(\d))?)$/;
const CLOCK = /^(\d\d)(?:(:?)(\d\d)(?:\2(\d\d)(?:[.,](\d+))?)?)?$/;

const invalid = (text: string): Resumable<PyException> =>
  valueError(`Invalid isoformat string: ${wait(repr(fromJs(text)))}`);

export function fromWeekDate(year: number, week: number, weekday: number): CalendarDate {
  checkRange("year", year, MIN_YEAR, MAX_YEAR);
  // The fourth of January is always in the first week.
  const fourth = daysFromDate(year, 1, 4);
  const monday = fourth - weekdayOf(fourth) + 7 * (week - 1);
  if (week < 1 || week > 53 || isoWeekDate(monday)[0] !== year) throw valueError(`Invalid week: ${week}`);
  if (weekday < 1 || weekday > 7) throw valueError(`Invalid weekday: ${weekday} (range is [1, 7])`);
  const date = dateAt(monday + weekday - 1);
  checkRange("year", date.year, MIN_YEAR, MAX_YEAR);
  return date;
}

/** `whole` is what an error quotes. */
export function parseDate(text: string, whole = text): Resumable<CalendarDate> {
  const match = DATE.exec(text);
  if (match === null) throw wait(invalid(whole));
  const [, year, , month, day, week, weekday = "1"] = match;
  if (week === undefined) {
    checkDate(+year, +month, +day);
    return new CalendarDate(+year, +month, +day);
  }
  try {
    return fromWeekDate(+year, +week, +weekday);
  } catch {
    throw wait(invalid(whole));
  }
}

function parseClock(text: string, whole: string): Resumable<ClockFields> {
  const match = CLOCK.exec(text);
  if (match === null) throw wait(invalid(whole));
  const [, hour, , minute = "0", second = "0", fraction = ""] = match;
  return [+hour, +minute, +second, +fraction.slice(0, 6).padEnd(6, "0")];
}

/** Its clock is a whole day for `24:00`. */
function parseTimeUpToMidnight(text: string, whole: string): Resumable<Time> {
  const sign = text.search(/[-+Z]/);
  const fields = wait(parseClock(sign < 0 ? text : text.slice(0, sign), whole));
  let tzinfo = null;
  if (sign >= 0) {
    const isUtc = text[sign] === "Z";
    if (isUtc && sign < text.length - 1) throw wait(invalid(whole));
    const east = isUtc ? 0 : checkedClock(...wait(parseClock(text.slice(sign + 1), whole)));
    tzinfo = wait(newTimeZone(newDelta(0, text[sign] === "-" ? -east : east)));
  }
  if (fields[0] !== 24) return new Time(checkedClock(...fields), tzinfo, 0);
  if (fields[1] + fields[2] + fields[3] > 0)
    throw valueError("minute, second, and microsecond must be 0 when hour is 24");
  return new Time(MICROSECONDS_A_DAY, tzinfo, 0);
}

export function parseTime(text: string): Resumable<Time> {
  const { clock, tzinfo } = wait(parseTimeUpToMidnight(text.replace(/^T/, ""), text));
  return new Time(clock % MICROSECONDS_A_DAY, tzinfo, 0);
}

/** Any character may part the date from the time, so after a week's number a digit may be a day, or that. */
function dateLength(text: string): number {
  if (text[4] === "-") return text[5] !== "W" || (text[8] === "-" && !/\d/.test(text[10] ?? "")) ? 10 : 8;
  if (text[4] !== "W") return 8;
  const digits = /^\d*/.exec(text.slice(7))![0].length;
  return digits < 2 ? 7 + digits : digits % 2 === 0 ? 8 : 7;
}

export function parseDateTime(text: string): Resumable<DateTime> {
  const length = dateLength(text);
  const start = length + (text.codePointAt(length)! > 0xffff ? 2 : 1);
  const { clock, tzinfo } =
    text.length <= length ? new Time(0, null, 0) : wait(parseTimeUpToMidnight(text.slice(start), text));
  const moment = dateTimeAt(wait(parseDate(text.slice(0, length), text)).days, clock, tzinfo);
  checkRange("year", moment.year, MIN_YEAR, MAX_YEAR);
  return moment;
}
