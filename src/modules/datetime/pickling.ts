/** The bytes in which dates and times are pickled, and which their constructors take in place of fields. */
import { latin1Bytes, newBytes } from "../../objects/bytes/builder.ts";
import { typeError, valueError } from "../../objects/model/errors.ts";
import { hasType, type PyType, typeOf, type Value } from "../../objects/model/object.ts";
import { textValue } from "../../objects/model/text.ts";
import { PyBytes, PyTuple } from "../../objects/model/values.ts";
import {
  CalendarDate,
  checkDate,
  checkedClock,
  clockFields,
  dateTimeType,
  dateType,
  DateTime,
  Time,
  timeType,
  tzinfoType,
} from "./values.ts";

/** Set in the month, or else in the hour, from this protocol on. */
const FOLD = 0x80;
const FIRST_PROTOCOL_WITH_FOLD = 4;

export function reduce(self: CalendarDate | Time, protocol: number): PyTuple {
  const bytes = self instanceof CalendarDate ? [self.year >> 8, self.year, self.month, self.day] : [];
  const rest: Value[] = [];
  if (self instanceof Time || self instanceof DateTime) {
    const [hour, minute, second, microsecond] = clockFields(self.clock);
    bytes.push(hour, minute, second, microsecond >> 16, microsecond >> 8, microsecond);
    if (self.fold === 1 && protocol >= FIRST_PROTOCOL_WITH_FOLD) bytes[self instanceof Time ? 0 : 2] += FOLD;
    if (self.tzinfo !== null) rest.push(self.tzinfo);
  }
  return new PyTuple([typeOf(self), new PyTuple([newBytes(Uint8Array.from(bytes)), ...rest])]);
}

/** The bytes, if a constructor's first argument is a pickled `type`. Python 2 pickled them as a str. */
function stateBytes(type: PyType, state: Value): Uint8Array | undefined {
  const text = textValue(state);
  const bytes = state instanceof PyBytes ? state.data : text && latin1Bytes(text);
  if (!bytes || bytes.length !== (type === dateType ? 4 : type === timeType ? 6 : 10)) return undefined;
  const month = type === dateType ? bytes[2] : bytes[2] & ~FOLD;
  if (type === timeType ? (bytes[0] & ~FOLD) >= 24 : month < 1 || month > 12) return undefined;
  if (text === undefined || !/[^\0-\xff]/.test(text)) return bytes;
  throw valueError(
    `Failed to encode latin1 string when unpickling a ${type.name} object. pickle.load(data, encoding='latin1') is assumed.`,
  );
}

function clockOf([hour, minute, second, high, middle, low]: Uint8Array): number {
  return checkedClock(hour & ~FOLD, minute, second, (high << 16) | (middle << 8) | low);
}

/** Undefined if `state` is not pickled bytes. */
export function restore(type: PyType, state: Value, tzinfo: Value): CalendarDate | Time | undefined {
  const bytes = stateBytes(type, state);
  if (bytes === undefined) return undefined;
  if (tzinfo !== null && !hasType(tzinfo, tzinfoType)) throw typeError("bad tzinfo state arg");
  if (type === timeType) return new Time(clockOf(bytes), tzinfo, bytes[0] >> 7);
  const [year, month, day] = [(bytes[0] << 8) | bytes[1], bytes[2] & ~FOLD, bytes[3]];
  checkDate(year, month, day);
  if (type !== dateTimeType) return new CalendarDate(year, month, day);
  return new DateTime(year, month, day, clockOf(bytes.subarray(4)), tzinfo, bytes[2] >> 7);
}
