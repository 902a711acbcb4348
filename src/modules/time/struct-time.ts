/** `time.struct_time`. */
import type { PyTuple } from "../../objects/model/values.ts";
import { defineStructSequence, newStructSequence } from "../../objects/tuple/struct-sequence.ts";
import type { BrokenDownTime } from "./calendar.ts";

export const structTimeType = defineStructSequence(
  "time.struct_time",
  "tm_year tm_mon tm_mday tm_hour tm_min tm_sec tm_wday tm_yday tm_isdst tm_zone tm_gmtoff".split(" "),
  9,
);

export function newStructTime(time: BrokenDownTime): PyTuple {
  const { year, month, day, hour, minute, second, weekday, yearDay, isDst, zone = null, offset = null } = time;
  const values = [year, month, day, hour, minute, second, weekday, yearDay, isDst, zone, offset];
  return newStructSequence(structTimeType, values);
}
