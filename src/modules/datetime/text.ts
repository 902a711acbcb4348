/** Dates and times as text. */
import { valueError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { fromJs, textValue } from "../../objects/model/text.ts";
import { call, callMethod, importFrom } from "../../objects/protocol/call.ts";
import { strObject } from "../../objects/protocol/display.ts";
import type { TypeBuilder } from "../../objects/native/declare.ts";
import { wrongArgument } from "../../objects/native/converters.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { type BrokenDownTime, daysFromDate, isoWeekDate, weekdayOf } from "../time/calendar.ts";
import { newStructTime } from "../time/struct-time.ts";
import { eastOf, zoneNameOf } from "./offsets.ts";
import { CalendarDate, clockFields, DateTime, MILLION, Time } from "./values.ts";

const padded = (value: number, width: number): string => String(value).padStart(width, "0");
const two = (value: number): string => (value < 10 ? `0${value}` : `${value}`);

export function dateText({ year, month, day }: CalendarDate): string {
  return `${padded(year, 4)}-${two(month)}-${two(day)}`;
}

const PRECISIONS = new Map([
  ["hours", 2],
  ["minutes", 5],
  ["seconds", 8],
  ["milliseconds", 12],
  ["microseconds", 15],
]);

export function clockText(clock: number, precision = "auto"): string {
  const [hour, minute, second, microsecond] = clockFields(clock);
  const whole = `${two(hour)}:${two(minute)}:${two(second)}`;
  if (precision === "auto") return microsecond === 0 ? whole : `${whole}.${padded(microsecond, 6)}`;
  if (!PRECISIONS.has(precision)) throw valueError("Unknown timespec value");
  return `${whole}.${padded(microsecond, 6)}`.slice(0, PRECISIONS.get(precision));
}

/** `+01:00`, with seconds if it has any. */
export function offsetText(east: number | null): string {
  if (east === null) return "";
  return (east < 0 ? "-" : "+") + clockText(Math.abs(east), east % (60 * MILLION) === 0 ? "minutes" : "auto");
}

export function brokenDown({ year, month, day, days }: CalendarDate, clock: number, isDst: number): BrokenDownTime {
  const [hour, minute, second] = clockFields(clock);
  const yearDay = days - daysFromDate(year, 1, 1) + 1;
  return { year, month, day, hour, minute, second, weekday: weekdayOf(days), yearDay, isDst };
}

/** Fills in what `time.strftime` does not know, or does not pad. */
function strftime(self: CalendarDate | Time, format: string): Resumable {
  const clocked = self instanceof Time || self instanceof DateTime ? self : null;
  const date = self instanceof Time ? new CalendarDate(1900, 1, 1) : self;
  const uses = (code: RegExp): boolean => clocked !== null && code.test(format.replaceAll("%%", ""));
  const zoneName = uses(/%Z/) ? textValue(wait(zoneNameOf(clocked!))) : undefined;
  const offset = offsetText(uses(/%:?z/) ? wait(eastOf(clocked!)) : null);
  const prepared = format.replace(/%(:z|[zZfYGCF%])/g, (whole, code: string) => {
    if (code === "f") return padded((clocked?.clock ?? 0) % MILLION, 6);
    if (code === "Z") return zoneName?.replaceAll("%", "%%") ?? "";
    if (code.endsWith("z")) return code === "z" ? offset.replaceAll(":", "") : offset;
    if (code === "F") return dateText(date);
    if (code === "C") return two(Math.floor(date.year / 100));
    return code === "%" ? whole : padded(code === "Y" ? date.year : isoWeekDate(date.days)[0], 4);
  });
  const fields =
    self instanceof Time ? newStructTime(brokenDown(date, self.clock, -1)) : wait(callMethod(self, "timetuple"));
  return call(wait(importFrom("time", "strftime")), [fromJs(prepared), fields]);
}

/** What dates and times share. */
export function declareFormatting(t: TypeBuilder): void {
  t.method("strftime(self, /, format: text)", strftime, "Write it out by a format such as '%Y-%m-%d %H:%M'.");
  t.method("__format__(self, format, /)", (self: Value, format: Value) => {
    const text = textValue(format);
    if (text === undefined) throw wrongArgument("__format__() argument", "str", format);
    return text === "" ? strObject(self) : callMethod(self, "strftime", [format]);
  });
  t.method("__str__(self, /)", (self: Value) => callMethod(self, "isoformat"));
}

export function declareStrptime(t: TypeBuilder): void {
  t.classMethod(
    "strptime(cls, string: str, format: str, /)",
    (cls: Value, text: Value, format: Value) =>
      call(wait(importFrom("_strptime", `_strptime_datetime_${t.type.name}`)), [cls, text, format]),
    "Read one from text, by a format such as '%Y-%m-%d %H:%M'.",
  );
}
