/** `time`: clocks, and conversions between seconds and the calendar. */
import { overflowError, typeError, valueError } from "../../objects/model/errors.ts";
import { typeOf, type Value } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import { textValue } from "../../objects/model/text.ts";
import { newTuple, PyTuple } from "../../objects/model/values.ts";
import { converterNamed } from "../../objects/native/converters.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { callMethod } from "../../objects/protocol/call.ts";
import { mapEach } from "../../objects/protocol/each.ts";
import { toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { osError } from "../posix/errors.ts";
import {
  type BrokenDownTime,
  daysFromDate,
  modulo,
  SECONDS_A_DAY,
  secondsFromTime,
  timeFromSeconds,
} from "./calendar.ts";
import { declareClocks } from "./clocks.ts";
import { ASCTIME_FORMAT, strftime } from "./strftime.ts";
import { newStructTime, structTimeType } from "./struct-time.ts";
import { toTimestamp } from "./timestamp.ts";
import { localTime, localZone, momentOf, type Zone } from "./zone.ts";

const GMT: Zone = () => ({ offset: 0, isDst: false, saving: 0, name: "GMT" });

function now(): number {
  return Number(current.interpreter.host.clocks.wallNs()) / 1e9;
}

function timeIn(zone: Zone, given: Value): Resumable<BrokenDownTime> {
  const seconds = Math.floor(given === null ? now() : wait(toTimestamp(given)));
  const { offset, isDst, name } = zone(seconds);
  const time = timeFromSeconds(seconds + offset);
  if (!(Math.abs(time.year - 1900) < 2 ** 31)) throw osError("EOVERFLOW");
  return { ...time, isDst: Number(isDst), zone: name, offset };
}

function fromTuple(value: Value, caller: string): Resumable<BrokenDownTime> {
  if (!(value instanceof PyTuple)) throw typeError("Tuple or struct_time argument required");
  if (value.items.length !== 9) throw typeError(`${caller}(): illegal time tuple argument`);
  const toInt = converterNamed("int32");
  const [year, month, day, hour, minute, second, weekday, yearDay, isDst] = wait(
    mapEach(value.items, (item) => wait(toInt(item, "")) as number),
  );
  if (year < -(2 ** 31) + 1900) throw overflowError("year out of range");
  const [zone, offset = null] = typeOf(value) === structTimeType ? (value.more ?? []) : [];
  const time: BrokenDownTime = { year, month, day, hour, minute, second, weekday, yearDay, isDst };
  return { ...time, zone: textValue(zone), offset: offset === null ? undefined : wait(toSize(offset)) };
}

/** Checks the fields that will be looked up or shown. Zero stands for the first month or day. */
function checked(time: BrokenDownTime): BrokenDownTime {
  const ranges: [number, number, string][] = [
    [time.month, 12, "month"],
    [time.day, 31, "day of month"],
    [time.hour, 23, "hour"],
    [time.minute, 59, "minute"],
    [time.second, 61, "seconds"],
    [(time.weekday + 1) % 7, 6, "day of week"],
    [time.yearDay, 366, "day of year"],
  ];
  for (const [value, most, name] of ranges) if (value < 0 || value > most) throw valueError(`${name} out of range`);
  const weekday = modulo(time.weekday, 7);
  return { ...time, month: time.month || 1, day: time.day || 1, yearDay: time.yearDay || 1, weekday };
}

/** This year's standard and summer time. */
function seasons(zone: Zone): ReturnType<Zone>[] {
  const { year } = timeFromSeconds(Math.floor(now()));
  return [1, 7].map((month) => zone(daysFromDate(year, month, 1) * SECONDS_A_DAY)).sort((a, b) => a.offset - b.offset);
}

export default function fill(m: ModuleBuilder): void {
  let zone = GMT;
  const tzset = (): void => {
    zone = localTime().zone = localZone(current.interpreter.host);
    const [standard, summer] = seasons(zone);
    m.values({
      timezone: 0 - standard.offset,
      altzone: 0 - summer.offset,
      daylight: Number(standard.offset !== summer.offset),
      tzname: newTuple([standard.name, summer.name]),
    });
  };
  const toShow = (given: Value | undefined, caller: string): Resumable<BrokenDownTime> =>
    given === undefined ? timeIn(zone, null) : checked(wait(fromTuple(given, caller)));

  m.doc("Clocks, and conversions between seconds since 1970 and the calendar.");
  m.types(structTimeType);
  m.value("_STRUCT_TM_ITEMS", 11);
  tzset();
  declareClocks(m);
  m.function("tzset()", tzset, "Read the time zone again, from the TZ environment variable.");
  m.function("gmtime(seconds=None, /)", (seconds: Value) => newStructTime(wait(timeIn(GMT, seconds))));
  m.function("localtime(seconds=None, /)", (seconds: Value) => newStructTime(wait(timeIn(zone, seconds))));
  m.function("mktime(tuple, /) -> float", (given: Value) => {
    const time = wait(fromTuple(given, "mktime"));
    return momentOf(zone, secondsFromTime(time), time.isDst);
  });
  m.function("asctime(tuple=?, /)", (given?: Value) => strftime(ASCTIME_FORMAT, wait(toShow(given, "asctime")), zone));
  m.function("ctime(seconds=None, /)", (seconds: Value) => strftime(ASCTIME_FORMAT, wait(timeIn(zone, seconds)), zone));
  m.function("strftime(format: text, tuple=?, /) -> str", (format: string, given?: Value) => {
    const time = wait(toShow(given, "strftime"));
    if (time.zone === undefined && time.isDst >= 0 && format.includes("Z")) {
      time.zone = seasons(zone)[Math.sign(time.isDst)].name;
    }
    return strftime(format, time, zone);
  });
  m.function("strptime(*args)", (args: Value[]) =>
    callMethod(wait(current.interpreter.importModule("_strptime")), "_strptime_time", args),
  );
}
