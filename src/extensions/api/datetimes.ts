/** `datetime.datetime_CAPI`: a table of types and constructors (include/datetime.h). */
import * as dates from "../../modules/datetime/values.ts";
import { type PyType, type Value, withType } from "../../objects/model/object.ts";
import { current } from "../../objects/model/state.ts";
import type { PyDict } from "../../objects/dict/dict.ts";
import type { PyTuple } from "../../objects/model/values.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { call, findAttr, getAttr, setAttr } from "../../objects/protocol/plain.ts";
import { callRaw } from "../calls.ts";
import { api, inFullApi } from "../declare.ts";
import { flattenKeywords } from "../functions.ts";
import { newReference, takeValue } from "../links.ts";
import { allocate, constantText, findSymbol, WORD, writeWord } from "../memory.ts";

type Clock = [hour: number, minute: number, second: number, microsecond: number];

function newDate(year: number, month: number, day: number, type: PyType): Value {
  dates.checkDate(year, month, day);
  return withType(new dates.CalendarDate(year, month, day), type);
}

function newTime(clock: Clock, zone: Value, fold: number, type: PyType): Value {
  return withType(
    new dates.Time(dates.checkedClock(...clock), dates.checkedTzinfo(zone), dates.checkedFold(fold)),
    type,
  );
}

function newDateTime(fields: number[], zone: Value, fold: number, type: PyType): Value {
  const [year, month, day, ...clock] = fields;
  dates.checkDate(year, month, day);
  const time = dates.checkedClock(...(clock as Clock));
  return withType(new dates.DateTime(year, month, day, time, dates.checkedTzinfo(zone), dates.checkedFold(fold)), type);
}

const fromTimestamp = (cls: Value, args: PyTuple, keywords?: PyDict): Value =>
  call(getAttr(cls, "fromtimestamp"), ...flattenKeywords(args.items, keywords));
const ints = (count: number): string => "int, ".repeat(count);

/** In the order of the table. */
const CONSTRUCTORS: [name: string, parameters: string, body: (...args: never[]) => Value][] = [
  ["Date", `${ints(3)}type`, newDate],
  [
    "DateTime",
    `${ints(7)}object, type`,
    (...args: Value[]) => newDateTime(args.slice(0, 7) as number[], args[7], 0, args[8] as PyType),
  ],
  [
    "Time",
    `${ints(4)}object, type`,
    (...args: Value[]) => newTime(args.slice(0, 4) as Clock, args[4], 0, args[5] as PyType),
  ],
  [
    "Delta",
    `${ints(4)}type`,
    (days: number, seconds: number, microseconds: number, _normalizes: number, type: PyType) =>
      withType(dates.newDelta(days, seconds * 1e6 + microseconds), type),
  ],
  [
    "TimeZone",
    "object, object?",
    (offset: Value, name?: Value) => call(dates.timeZoneType, name === undefined ? [offset] : [offset, name]),
  ],
  ["DateTimeFromTimestamp", "object, object, object?", fromTimestamp],
  ["DateFromTimestamp", "object, object", fromTimestamp],
  [
    "DateTimeWithFold",
    `${ints(7)}object, int, type`,
    (...args: Value[]) => newDateTime(args.slice(0, 7) as number[], args[7], args[8] as number, args[9] as PyType),
  ],
  [
    "TimeWithFold",
    `${ints(4)}object, int, type`,
    (...args: Value[]) => newTime(args.slice(0, 4) as Clock, args[4], args[5] as number, args[6] as PyType),
  ],
];

inFullApi(() => CONSTRUCTORS.forEach(([name, parameters, body]) => api(`new _Py_New${name}(${parameters})`, body)));

/** The module gets its capsule when C first asks for it. */
export function addDateTimeApi(): void {
  const module = barrier(() => current.interpreter.importModule("datetime"));
  if (findAttr(module, "datetime_CAPI") !== undefined) return;
  const objects = [
    dates.dateType,
    dates.dateTimeType,
    dates.timeType,
    dates.deltaType,
    dates.tzinfoType,
    getAttr(module, "UTC"),
  ];
  const entries = [...objects.map(newReference), ...CONSTRUCTORS.map(([name]) => findSymbol(`_Py_New${name}`))];
  const table = allocate(entries.length * WORD);
  entries.forEach((entry, i) => writeWord(table + i * WORD, entry));
  const [capsule] = callRaw(findSymbol("PyCapsule_New"), table, constantText("datetime.datetime_CAPI"));
  setAttr(module, "datetime_CAPI", takeValue(capsule));
}
