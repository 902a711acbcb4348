/** `datetime`. */
import { intAdd, intMultiply, intTrueDivide } from "../../objects/int/arithmetic.ts";
import { deprecationWarningType, typeError } from "../../objects/model/errors.ts";
import { type Int, type PyType, typeName, typeOf, type Value, withType } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { fromJs, strLength, strValue, toJs } from "../../objects/model/text.ts";
import { NotImplemented } from "../../objects/model/values.ts";
import { wrongArgument } from "../../objects/native/converters.ts";
import type { TypeBuilder } from "../../objects/native/declare.ts";
import { callMethod } from "../../objects/protocol/call.ts";
import { compareOrdered, Comparison } from "../../objects/protocol/compare.ts";
import { hash } from "../../objects/protocol/hash.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { newStructTime } from "../time/struct-time.ts";
import { toTimestamp } from "../time/timestamp.ts";
import { localTime } from "../time/zone.ts";
import { sortKey } from "./date.ts";
import { combine, type Field, newDateTime, replaceDate, replaceTime } from "./fields.ts";
import { parseDateTime } from "./iso.ts";
import { dateTimeFromSeconds, localDateTime, localOffset, microsecondsNow } from "./local-time.ts";
import { eastOf, newTimeZone, offsetOf, spanOf } from "./offsets.ts";
import { brokenDown, dateText } from "./text.ts";
import { CLOCK_PARAMETERS, compareUnlike, declareClock, isEquality, isoClock, reprParts } from "./time.ts";
import {
  asInstanceOf,
  CalendarDate,
  checkedTzinfo,
  DateTime,
  dateTimeAt,
  Delta,
  inRange,
  MAX_YEAR,
  MICROSECONDS_A_DAY,
  MILLION,
  MIN_YEAR,
  newDelta,
  Time,
  withinDay,
} from "./values.ts";

function shifted(self: DateTime, days: number, microseconds: number): DateTime {
  return inRange(dateTimeAt(self.days + days, self.clock + microseconds, self.tzinfo));
}

export function plus(self: DateTime, delta: Delta, sign = 1): Resumable {
  return asInstanceOf(typeOf(self), shifted(self, sign * delta.days, sign * withinDay(delta)));
}

/** Since 1970, for a time that is `east` microseconds ahead of UTC. */
function microsecondsOf(self: DateTime, east: number): Int {
  return intAdd(intMultiply(self.days, MICROSECONDS_A_DAY), self.clock - east);
}

function subtract(self: DateTime, other: Value): Resumable {
  if (other instanceof Delta) return plus(self, other, -1);
  if (!(other instanceof DateTime)) return NotImplemented;
  const [own, theirs] = self.tzinfo === other.tzinfo ? [0, 0] : [wait(eastOf(self)), wait(eastOf(other))];
  if ((own === null) !== (theirs === null)) throw typeError("can't subtract offset-naive and offset-aware datetimes");
  return newDelta(self.days - other.days, self.clock - (own ?? 0) - (other.clock - (theirs ?? 0)));
}

/** Its offset were `fold` different. A subclass's instance is copied without calling the class. */
function eastWithFold(self: DateTime, fold: number): Resumable<number | null> {
  return eastOf(withType(self.with(self.tzinfo, fold), typeOf(self)));
}

function compare(self: DateTime, other: Value, comparison: Comparison): Resumable<boolean | undefined> {
  if (!(other instanceof DateTime)) return undefined;
  if (self.tzinfo === other.tzinfo)
    return compareOrdered(sortKey(self) - sortKey(other) || self.clock - other.clock, 0, comparison);
  const [own, theirs] = [wait(eastOf(self)), wait(eastOf(other))];
  if ((own === null) !== (theirs === null)) return compareUnlike(comparison, "datetimes");
  const [a, b] = [microsecondsOf(self, own ?? 0), microsecondsOf(other, theirs ?? 0)];
  // A time in a repeated or skipped hour equals none in another zone, so that its hash need not depend on `fold`.
  if (a === b && isEquality(comparison)) {
    const isDoubtful =
      wait(eastWithFold(self, 1 - self.fold)) !== own || wait(eastWithFold(other, 1 - other.fold)) !== theirs;
    return isDoubtful === (comparison === Comparison.Ne);
  }
  return compareOrdered(a, b, comparison);
}

const eastOrLocal = (self: DateTime): Resumable<number> => wait(eastOf(self)) ?? localOffset(self) * MILLION;

function inZone(self: DateTime, tzinfo: Value): Resumable {
  if (checkedTzinfo(tzinfo) !== null && tzinfo === self.tzinfo) return self;
  const utc = shifted(self, 0, -wait(eastOrLocal(self)));
  if (tzinfo !== null) return callMethod(tzinfo, "fromutc", [wait(asInstanceOf(typeOf(self), utc.with(tzinfo)))]);
  const { offset, name } = localTime().zone(utc.seconds);
  const local = wait(newTimeZone(newDelta(0, offset * MILLION), fromJs(name)));
  return asInstanceOf(typeOf(self), shifted(utc.with(local), 0, offset * MILLION));
}

/** With `tzinfo` undefined it is a naive time in UTC, and with None a local one. */
function atMoment(cls: PyType, [seconds, microsecond]: number[], tzinfo: Value | undefined): Resumable {
  if (tzinfo === null) return asInstanceOf(cls, localDateTime(seconds, microsecond));
  const utc = wait(asInstanceOf(cls, dateTimeFromSeconds(seconds, microsecond, checkedTzinfo(tzinfo ?? null))));
  return tzinfo === undefined ? utc : callMethod(tzinfo, "fromutc", [utc]);
}

function present(): number[] {
  const microseconds = microsecondsNow();
  return [Math.floor(microseconds / MILLION), microseconds % MILLION];
}

/** Whole seconds, and microseconds with halves rounded to even. */
function split(timestamp: Value): Resumable<number[]> {
  const seconds = wait(toTimestamp(timestamp));
  const exact = (seconds % 1) * MILLION;
  const rounded = Math.abs(exact % 1) === 0.5 ? 2 * Math.round(exact / 2) : Math.round(exact);
  const carry = Math.floor(rounded / MILLION);
  return [Math.trunc(seconds) + carry, rounded - carry * MILLION];
}

function warnOfNaiveUtc(name: string, instead: string): Resumable<void> {
  return current.interpreter.warn(
    deprecationWarningType,
    `datetime.datetime.${name}() is deprecated and scheduled for removal in a future version. Use timezone-aware ` +
      `objects to represent datetimes in UTC: datetime.datetime.${instead}.`,
  );
}

function declareConstructors(t: TypeBuilder): void {
  t.classMethod(
    `__new__(cls, year, month=?, day=?, ${CLOCK_PARAMETERS})`,
    (cls: PyType, ...fields: Parameters<typeof newDateTime>) => withType(wait(newDateTime(...fields)), cls),
  );
  t.classMethod(
    "now(cls, /, tz=None)",
    (cls: PyType, tzinfo: Value) => atMoment(cls, present(), tzinfo),
    "The present moment, in a zone or else in local time.",
  );
  t.classMethod("fromtimestamp(cls, /, timestamp, tz=None)", (cls: PyType, timestamp: Value, tzinfo: Value) =>
    atMoment(cls, wait(split(timestamp)), tzinfo),
  );
  t.classMethod("utcnow(cls, /)", (cls: PyType) => {
    wait(warnOfNaiveUtc("utcnow", "now(datetime.UTC)"));
    return atMoment(cls, present(), undefined);
  });
  t.classMethod("utcfromtimestamp(cls, timestamp, /)", (cls: PyType, timestamp: Value) => {
    wait(warnOfNaiveUtc("utcfromtimestamp", "fromtimestamp(timestamp, datetime.UTC)"));
    return atMoment(cls, wait(split(timestamp)), undefined);
  });
  t.classMethod("combine(cls, /, date, time, tzinfo=?)", (cls: PyType, date: Value, time: Value, tzinfo: Field) => {
    if (!(date instanceof CalendarDate)) throw wrongArgument("combine() argument 'date'", "datetime.date", date);
    if (!(time instanceof Time)) throw wrongArgument("combine() argument 'time'", "datetime.time", time);
    return asInstanceOf(cls, combine(date, time).with(tzinfo === undefined ? time.tzinfo : checkedTzinfo(tzinfo)));
  });
  t.classMethod("fromisoformat(cls, string: text, /)", (cls: PyType, text: string) =>
    asInstanceOf(cls, wait(parseDateTime(text))),
  );
  for (const name of ["replace", "__replace__"]) {
    t.method(
      `${name}(self, /, year=?, month=?, day=?, ${CLOCK_PARAMETERS})`,
      (self: DateTime, year: Field, month: Field, day: Field, ...time: Field[]) =>
        asInstanceOf(
          typeOf(self),
          combine(wait(replaceDate(self, year, month, day)), wait(replaceTime(self, ...time))),
        ),
    );
  }
}

function isoformat(self: DateTime, separator: Value, precision: string): Resumable<string> {
  const text = strValue(separator);
  if (text === undefined) throw wrongArgument("isoformat() argument 'sep'", "a unicode character", separator);
  if (strLength(text) !== 1) {
    throw typeError(
      `isoformat(): argument 'sep' must be a unicode character, not a string of length ${strLength(text)}`,
    );
  }
  return dateText(self) + toJs(text) + wait(isoClock(self, precision));
}

export function declareDateTime(t: TypeBuilder): void {
  t.doc("A date with a time of day, which may know its zone.");
  declareConstructors(t);
  declareClock(t);
  t.method(
    "isoformat(self, /, sep='T', timespec: text = 'auto') -> str",
    isoformat,
    "As YYYY-MM-DDTHH:MM:SS, with any microseconds and offset.",
  );
  t.method("__str__(self, /)", (self: DateTime) => callMethod(self, "isoformat", [" "]));
  t.method("__repr__(self, /) -> str", (self: DateTime) => {
    const [fields, tzinfo, fold] = wait(reprParts(self));
    return `${typeName(self)}(${self.year}, ${self.month}, ${self.day}, ${fields}${fold}${tzinfo})`;
  });
  t.method("date(self, /)", ({ year, month, day }: DateTime) => new CalendarDate(year, month, day));
  t.method("time(self, /)", ({ clock, fold }: DateTime) => new Time(clock, null, fold));
  t.method("timetz(self, /)", ({ clock, tzinfo, fold }: DateTime) => new Time(clock, tzinfo, fold));
  t.method("timetuple(self, /)", (self: DateTime) => {
    const saving = wait(offsetOf(self, "dst"));
    return newStructTime(brokenDown(self, self.clock, saving === null ? -1 : Number(spanOf(saving) !== 0)));
  });
  t.method("utctimetuple(self, /)", (self: DateTime) => {
    const utc = shifted(self, 0, -(wait(eastOf(self)) ?? 0));
    return newStructTime(brokenDown(utc, utc.clock, 0));
  });
  t.method(
    "timestamp(self, /) -> float",
    (self: DateTime) => intTrueDivide(microsecondsOf(self, wait(eastOrLocal(self))), MILLION),
    "Seconds since 1970 began in UTC.",
  );
  t.method("astimezone(self, /, tz=None)", inZone, "The same moment in another zone, or else in the local one.");
  for (const name of ["__add__", "__radd__"]) {
    t.method(`${name}(self, value, /)`, (self: DateTime, other: Value) =>
      other instanceof Delta ? plus(self, other) : NotImplemented,
    );
  }
  t.method("__sub__(self, value, /)", subtract);
  t.method("__rsub__(self, value, /)", (self: DateTime, other: Value) =>
    other instanceof DateTime ? subtract(other, self) : NotImplemented,
  );
  t.comparisons(compare);
  t.method("__hash__(self, /)", (self: DateTime) =>
    hash(microsecondsOf(self, (self.fold === 0 ? wait(eastOf(self)) : wait(eastWithFold(self, 0))) ?? 0)),
  );
  t.value("min", new DateTime(MIN_YEAR, 1, 1, 0, null, 0));
  t.value("max", new DateTime(MAX_YEAR, 12, 31, MICROSECONDS_A_DAY - 1, null, 0));
}
