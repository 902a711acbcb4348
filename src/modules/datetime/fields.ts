/** Dates and times from the arguments of their constructors and of `replace`. */
import { typeError } from "../../objects/model/errors.ts";
import type { PyType, Value } from "../../objects/model/object.ts";
import { converterNamed } from "../../objects/native/converters.ts";
import { restore } from "./pickling.ts";
import {
  CalendarDate,
  checkDate,
  checkedClock,
  checkedFold,
  checkedTzinfo,
  type Clocked,
  clockFields,
  DateTime,
  dateTimeType,
  dateType,
  Time,
  timeType,
} from "./values.ts";

/** Undefined where one was not given. */
export type Field = Value | undefined;

const toInt32 = converterNamed("int32");
const MIDNIGHT = new Time(0, null, 0);

function numberOr(field: Field, fallback: number): number {
  return field === undefined ? fallback : (toInt32(field, "") as number);
}

function required(type: PyType, field: Field, name: string, position: number): number {
  if (field === undefined) throw typeError(`${type.name}() missing required argument '${name}' (pos ${position})`);
  return toInt32(field, "") as number;
}

export function replaceDate(old: CalendarDate, year: Field, month: Field, day: Field): CalendarDate {
  const date = new CalendarDate(numberOr(year, old.year), numberOr(month, old.month), numberOr(day, old.day));
  checkDate(date.year, date.month, date.day);
  return date;
}

export function replaceTime(old: Clocked, ...[hour, minute, second, microsecond, tzinfo, fold]: Field[]): Time {
  const was = clockFields(old.clock);
  const clock = checkedClock(
    numberOr(hour, was[0]),
    numberOr(minute, was[1]),
    numberOr(second, was[2]),
    numberOr(microsecond, was[3]),
  );
  return new Time(
    clock,
    tzinfo === undefined ? old.tzinfo : checkedTzinfo(tzinfo),
    checkedFold(numberOr(fold, old.fold)),
  );
}

export function combine({ year, month, day }: CalendarDate, { clock, tzinfo, fold }: Clocked): DateTime {
  return new DateTime(year, month, day, clock, tzinfo, fold);
}

function dateOf(type: PyType, year: Field, month: Field, day: Field): CalendarDate {
  const date = new CalendarDate(
    required(type, year, "year", 1),
    required(type, month, "month", 2),
    required(type, day, "day", 3),
  );
  checkDate(date.year, date.month, date.day);
  return date;
}

export function newDate(year: Value, month: Field, day: Field): CalendarDate | Time {
  return (
    (month === undefined && day === undefined && restore(dateType, year, null)) || dateOf(dateType, year, month, day)
  );
}

export function newTime(...fields: Field[]): CalendarDate | Time {
  const [state = null, tzinfo = null] = fields;
  return (typeof state !== "number" && restore(timeType, state, tzinfo)) || replaceTime(MIDNIGHT, ...fields);
}

export function newDateTime(year: Value, month: Field, day: Field, ...time: Field[]): CalendarDate | Time {
  const restored = day === undefined && restore(dateTimeType, year, month ?? null);
  return restored || combine(dateOf(dateTimeType, year, month, day), replaceTime(MIDNIGHT, ...time));
}
