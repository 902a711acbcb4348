/** Dates and times from the arguments of their constructors and of `replace`. */
import { typeError } from "../../objects/model/errors.ts";
import type { PyType, Value } from "../../objects/model/object.ts";
import { converterNamed } from "../../objects/native/converters.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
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

function numberOr(field: Field, fallback: number): Resumable<number> {
  return field === undefined ? fallback : (wait(toInt32(field, "")) as number);
}

function required(type: PyType, field: Field, name: string, position: number): Resumable<number> {
  if (field === undefined) throw typeError(`${type.name}() missing required argument '${name}' (pos ${position})`);
  return wait(toInt32(field, "")) as number;
}

export function replaceDate(old: CalendarDate, year: Field, month: Field, day: Field): Resumable<CalendarDate> {
  const date = new CalendarDate(
    wait(numberOr(year, old.year)),
    wait(numberOr(month, old.month)),
    wait(numberOr(day, old.day)),
  );
  checkDate(date.year, date.month, date.day);
  return date;
}

export function replaceTime(
  old: Clocked,
  ...[hour, minute, second, microsecond, tzinfo, fold]: Field[]
): Resumable<Time> {
  const was = clockFields(old.clock);
  const clock = checkedClock(
    wait(numberOr(hour, was[0])),
    wait(numberOr(minute, was[1])),
    wait(numberOr(second, was[2])),
    wait(numberOr(microsecond, was[3])),
  );
  return new Time(
    clock,
    tzinfo === undefined ? old.tzinfo : checkedTzinfo(tzinfo),
    checkedFold(wait(numberOr(fold, old.fold))),
  );
}

export function combine({ year, month, day }: CalendarDate, { clock, tzinfo, fold }: Clocked): DateTime {
  return new DateTime(year, month, day, clock, tzinfo, fold);
}

function dateOf(type: PyType, year: Field, month: Field, day: Field): Resumable<CalendarDate> {
  const date = new CalendarDate(
    wait(required(type, year, "year", 1)),
    wait(required(type, month, "month", 2)),
    wait(required(type, day, "day", 3)),
  );
  checkDate(date.year, date.month, date.day);
  return date;
}

export function newDate(year: Value, month: Field, day: Field): Resumable<CalendarDate | Time> {
  return (
    (month === undefined && day === undefined && restore(dateType, year, null)) || dateOf(dateType, year, month, day)
  );
}

export function newTime(...fields: Field[]): Resumable<CalendarDate | Time> {
  const [state = null, tzinfo = null] = fields;
  return (typeof state !== "number" && restore(timeType, state, tzinfo)) || replaceTime(MIDNIGHT, ...fields);
}

export function newDateTime(year: Value, month: Field, day: Field, ...time: Field[]): Resumable<CalendarDate | Time> {
  const restored = day === undefined && restore(dateTimeType, year, month ?? null);
  return restored || combine(wait(dateOf(dateTimeType, year, month, day)), wait(replaceTime(MIDNIGHT, ...time)));
}
