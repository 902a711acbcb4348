/** How the types of `datetime` are represented, and the checks on their fields. */
import { intAdd, intDivmod, intMultiply } from "../../objects/int/arithmetic.ts";
import { overflowError, typeError, valueError } from "../../objects/model/errors.ts";
import {
  defineType,
  hasType,
  type Int,
  PyObject,
  type PyType,
  typeName,
  type Value,
} from "../../objects/model/object.ts";
import { call } from "../../objects/protocol/call.ts";
import type { Resumable } from "../../objects/protocol/suspension.ts";
import { dateFromDays, daysFromDate, daysInMonth, SECONDS_A_DAY } from "../time/calendar.ts";

export const [MIN_YEAR, MAX_YEAR] = [1, 9999];
export const MAX_DAYS = 999_999_999;
export const MILLION = 1_000_000;
export const MICROSECONDS_A_DAY = SECONDS_A_DAY * MILLION;
/** `date(1970, 1, 1).toordinal()`. */
export const EPOCH_ORDINAL = 719_163;

export class Delta extends PyObject {
  constructor(
    readonly days: number,
    readonly seconds: number,
    readonly microseconds: number,
  ) {
    super();
  }

  /** In microseconds. */
  get total(): Int {
    return intAdd(intMultiply(this.days, MICROSECONDS_A_DAY), this.seconds * MILLION + this.microseconds);
  }
}

export class CalendarDate extends PyObject {
  constructor(
    readonly year: number,
    readonly month: number,
    readonly day: number,
  ) {
    super();
  }

  /** Since 1970. */
  get days(): number {
    return daysFromDate(this.year, this.month, this.day);
  }
}

export class Time extends PyObject {
  constructor(
    /** Microseconds since midnight. */
    readonly clock: number,
    readonly tzinfo: Value,
    readonly fold: number,
  ) {
    super();
  }
}

export class DateTime extends CalendarDate {
  constructor(
    year: number,
    month: number,
    day: number,
    readonly clock: number,
    readonly tzinfo: Value,
    readonly fold: number,
  ) {
    super(year, month, day);
  }

  /** Whole seconds since 1970, were it in UTC. */
  get seconds(): number {
    return this.days * SECONDS_A_DAY + Math.floor(this.clock / MILLION);
  }

  with(tzinfo: Value, fold = this.fold): DateTime {
    return new DateTime(this.year, this.month, this.day, this.clock, tzinfo, fold);
  }
}

/** What has a time of day. */
export type Clocked = Time | DateTime;

export class TimeZone extends PyObject {
  constructor(
    readonly offset: Delta,
    readonly name: Value | undefined,
  ) {
    super();
  }
}

export const deltaType = defineType("datetime.timedelta", Delta, { subclassable: true });
export const dateType = defineType("datetime.date", CalendarDate, { subclassable: true });
export const dateTimeType = defineType("datetime.datetime", DateTime, { base: dateType, subclassable: true });
export const timeType = defineType("datetime.time", Time, { subclassable: true });
export const tzinfoType = defineType("datetime.tzinfo", null, { subclassable: true });
export const timeZoneType = defineType("datetime.timezone", TimeZone, { base: tzinfoType });

export const UTC = new TimeZone(new Delta(0, 0, 0), undefined);

/** `microseconds` may be negative or more than a day. */
export function newDelta(days: Int, microseconds: number): Delta {
  const carry = Math.floor(microseconds / MICROSECONDS_A_DAY);
  const rest = microseconds - carry * MICROSECONDS_A_DAY;
  const whole = Number(days) + carry;
  if (Math.abs(whole) >= 2 ** 31) throw overflowError("Python int too large to convert to C int");
  if (Math.abs(whole) > MAX_DAYS) throw overflowError(`days=${whole}; must have magnitude <= ${MAX_DAYS}`);
  return new Delta(whole | 0, (rest / MILLION) | 0, (rest % MILLION) | 0);
}

export function deltaOf(microseconds: Int): Delta {
  const [days, rest] = intDivmod(microseconds, MICROSECONDS_A_DAY);
  return newDelta(days, rest as number);
}

/** The part of a delta beyond its days, in microseconds. */
export const withinDay = (delta: Delta): number => delta.seconds * MILLION + delta.microseconds;

export function checkRange(name: string, value: number, least: number, most: number): void {
  if (value < least || value > most) throw valueError(`${name} must be in ${least}..${most}, not ${value}`);
}

export function checkDate(year: number, month: number, day: number): void {
  checkRange("year", year, MIN_YEAR, MAX_YEAR);
  checkRange("month", month, 1, 12);
  const last = daysInMonth(year, month);
  if (day < 1 || day > last)
    throw valueError(`day ${day} must be in range 1..${last} for month ${month} in year ${year}`);
}

export function checkedClock(hour: number, minute: number, second: number, microsecond: number): number {
  checkRange("hour", hour, 0, 23);
  checkRange("minute", minute, 0, 59);
  checkRange("second", second, 0, 59);
  checkRange("microsecond", microsecond, 0, MILLION - 1);
  return (hour * 3600 + minute * 60 + second) * MILLION + microsecond;
}

export function checkedFold(fold: number): number {
  if (fold !== 0 && fold !== 1) throw valueError(`fold must be either 0 or 1, not ${fold}`);
  return fold;
}

export function checkedTzinfo(tzinfo: Value): Value {
  if (tzinfo === null || hasType(tzinfo, tzinfoType)) return tzinfo;
  throw typeError(`tzinfo argument must be None or of a tzinfo subclass, not type '${typeName(tzinfo)}'`);
}

export type ClockFields = [hour: number, minute: number, second: number, microsecond: number];

export function clockFields(clock: number): ClockFields {
  const seconds = (clock / MILLION) | 0;
  return [(seconds / 3600) | 0, ((seconds / 60) | 0) % 60, seconds % 60, (clock - seconds * MILLION) | 0];
}

export function dateAt(days: number): CalendarDate {
  const [year, month, day] = dateFromDays(days);
  return new CalendarDate(year, month, day);
}

/** `clock` may be negative or more than a day. The year is not checked. */
export function dateTimeAt(days: number, clock: number, tzinfo: Value, fold = 0): DateTime {
  const carry = Math.floor(clock / MICROSECONDS_A_DAY);
  const [year, month, day] = dateFromDays(days + carry);
  return new DateTime(year, month, day, clock - carry * MICROSECONDS_A_DAY, tzinfo, fold);
}

export function inRange<T extends CalendarDate>(result: T): T {
  if (result.year < MIN_YEAR || result.year > MAX_YEAR) throw overflowError("date value out of range");
  return result;
}

/** The same value as an instance of `cls`, which is called if it is a subclass. */
export function asInstanceOf(cls: PyType, value: CalendarDate | Time): Resumable {
  if (cls === value.shape.type) return value;
  const date = value instanceof CalendarDate ? [value.year, value.month, value.day] : [];
  if (!(value instanceof Time || value instanceof DateTime)) return call(cls, date);
  const args = [...date, ...clockFields(value.clock), value.tzinfo];
  return value.fold === 0 ? call(cls, args) : call(cls, [...args, value.fold], ["fold"]);
}
