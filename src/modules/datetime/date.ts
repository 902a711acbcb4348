/** `date`. */
import { valueError } from "../../objects/model/errors.ts";
import {
  declareMembers,
  defineType,
  type PyType,
  typeName,
  typeOf,
  type Value,
  withType,
} from "../../objects/model/object.ts";
import { NotImplemented, PyFloat, PyTuple, tupleType } from "../../objects/model/values.ts";
import type { TypeBuilder } from "../../objects/native/declare.ts";
import { callMethod } from "../../objects/protocol/call.ts";
import { compareOrdered } from "../../objects/protocol/compare.ts";
import { repr } from "../../objects/protocol/display.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { mapEach } from "../../objects/protocol/each.ts";
import { isoWeekDate, weekdayOf } from "../time/calendar.ts";
import { ASCTIME_FORMAT, strftime } from "../time/strftime.ts";
import { newStructTime } from "../time/struct-time.ts";
import { toTimestamp } from "../time/timestamp.ts";
import { UTC_ZONE } from "../time/zone.ts";
import { type Field, newDate, replaceDate } from "./fields.ts";
import { fromWeekDate, parseDate } from "./iso.ts";
import { localDateTime, microsecondsNow } from "./local-time.ts";
import { reduce } from "./pickling.ts";
import { brokenDown, dateText, declareFormatting, declareStrptime } from "./text.ts";
import {
  asInstanceOf,
  CalendarDate,
  checkRange,
  dateAt,
  DateTime,
  Delta,
  EPOCH_ORDINAL,
  inRange,
  MAX_YEAR,
  MILLION,
  MIN_YEAR,
} from "./values.ts";

const WEEK_FIELDS = ["year", "week", "weekday"];
const weekDateType = defineType("datetime.IsoCalendarDate", null, { base: tupleType });
const newWeekDate = (fields: Value[]): PyTuple => withType(new PyTuple(fields), weekDateType);

declareMembers(weekDateType, (t) => {
  t.classMethod("__new__(cls, year: int32, week: int32, weekday: int32)", (_cls: PyType, ...fields: number[]) =>
    newWeekDate(fields),
  );
  WEEK_FIELDS.forEach((name, i) => t.property(name, (self: PyTuple) => self.items[i]));
  t.method(
    "__repr__(self, /)",
    (self: PyTuple) =>
      `${typeName(self)}(${wait(mapEach(WEEK_FIELDS, (name, i) => `${name}=${wait(repr(self.items[i]))}`)).join(", ")})`,
  );
  t.method("__reduce__(self, /)", (self: PyTuple) => new PyTuple([tupleType, new PyTuple([new PyTuple(self.items)])]));
});

const isPlainDate = (value: Value): value is CalendarDate =>
  value instanceof CalendarDate && !(value instanceof DateTime);

/** Orders as the dates do. */
export const sortKey = ({ year, month, day }: CalendarDate): number => (year << 9) | (month << 5) | day;

/** `datetime` inherits the methods that make an instance, and passes its own class. */
function dateAs(cls: PyType, { year, month, day }: CalendarDate): Resumable {
  return asInstanceOf(cls, new CalendarDate(year, month, day));
}

const moved = (self: CalendarDate, days: number): Resumable =>
  asInstanceOf(typeOf(self), inRange(dateAt(self.days + days)));
const add = (self: CalendarDate, other: Value): Resumable =>
  isPlainDate(self) && other instanceof Delta ? moved(self, other.days) : NotImplemented;

function subtract(self: Value, other: Value): Resumable {
  if (!isPlainDate(self)) return NotImplemented;
  if (other instanceof Delta) return moved(self, -other.days);
  return isPlainDate(other) ? new Delta(self.days - other.days, 0, 0) : NotImplemented;
}

function fromOrdinal(cls: PyType, ordinal: number): Resumable {
  if (ordinal < 1) throw valueError("ordinal must be >= 1");
  const date = dateAt(ordinal - EPOCH_ORDINAL);
  checkRange("year", date.year, MIN_YEAR, MAX_YEAR);
  return asInstanceOf(cls, date);
}

function declareConstructors(t: TypeBuilder): void {
  t.classMethod("__new__(cls, year, month=?, day=?)", (cls: PyType, year: Value, month: Field, day: Field) =>
    withType(wait(newDate(year, month, day)), cls),
  );
  t.classMethod(
    "today(cls, /)",
    (cls: PyType) => callMethod(cls, "fromtimestamp", [new PyFloat(microsecondsNow() / MILLION)]),
    "The present one, in local time.",
  );
  t.classMethod("fromtimestamp(cls, timestamp, /)", (cls: PyType, timestamp: Value) =>
    dateAs(cls, localDateTime(Math.floor(wait(toTimestamp(timestamp))), 0)),
  );
  t.classMethod(
    "fromordinal(cls, ordinal: int32, /)",
    fromOrdinal,
    "The day with this number, counting the first of year 1 as 1.",
  );
  t.classMethod("fromisoformat(cls, string: text, /)", (cls: PyType, text: string) =>
    asInstanceOf(cls, wait(parseDate(text))),
  );
  t.classMethod(
    "fromisocalendar(cls, year: int32, week: int32, day: int32)",
    (cls: PyType, year: number, week: number, day: number) => asInstanceOf(cls, fromWeekDate(year, week, day)),
  );
  declareStrptime(t);
  for (const name of ["replace", "__replace__"]) {
    t.method(`${name}(self, /, year=?, month=?, day=?)`, (self: CalendarDate, year: Field, month: Field, day: Field) =>
      asInstanceOf(typeOf(self), wait(replaceDate(self, year, month, day))),
    );
  }
}

export function declareDate(t: TypeBuilder): void {
  t.doc("A day of the Gregorian calendar, from year 1 to 9999.");
  declareConstructors(t);
  declareFormatting(t);
  t.method(
    "__repr__(self, /) -> str",
    (self: CalendarDate) => `${typeName(self)}(${self.year}, ${self.month}, ${self.day})`,
  );
  t.method("isoformat(self, /)", dateText, "As YYYY-MM-DD.");
  t.method("ctime(self, /)", (self: CalendarDate) => {
    const fields = brokenDown(self, self instanceof DateTime ? self.clock : 0, -1);
    return strftime(ASCTIME_FORMAT.replace("%Y", "%04Y"), fields, UTC_ZONE);
  });
  t.method("timetuple(self, /)", (self: CalendarDate) => newStructTime(brokenDown(self, 0, -1)));
  t.method("toordinal(self, /)", (self: CalendarDate) => self.days + EPOCH_ORDINAL);
  t.method("weekday(self, /)", (self: CalendarDate) => weekdayOf(self.days), "From 0 for Monday to 6 for Sunday.");
  t.method(
    "isoweekday(self, /)",
    (self: CalendarDate) => weekdayOf(self.days) + 1,
    "From 1 for Monday to 7 for Sunday.",
  );
  t.method("isocalendar(self, /)", (self: CalendarDate) => newWeekDate(isoWeekDate(self.days)));
  t.method("__add__(self, value, /)", add);
  t.method("__radd__(self, value, /)", add);
  t.method("__sub__(self, value, /)", subtract);
  t.method("__rsub__(self, value, /)", (self: CalendarDate, other: Value) => subtract(other, self));
  t.comparisons((self: CalendarDate, other, comparison) =>
    isPlainDate(self) && isPlainDate(other) ? compareOrdered(sortKey(self), sortKey(other), comparison) : undefined,
  );
  t.method("__hash__(self, /)", sortKey);
  t.method("__reduce__(self, /)", (self: CalendarDate) => reduce(self, 2));
  t.property("year", (self: CalendarDate) => self.year);
  t.property("month", (self: CalendarDate) => self.month);
  t.property("day", (self: CalendarDate) => self.day);
  t.value("min", new CalendarDate(MIN_YEAR, 1, 1));
  t.value("max", new CalendarDate(MAX_YEAR, 12, 31));
  t.value("resolution", new Delta(1, 0, 0));
}
