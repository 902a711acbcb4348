/** `_datetime`. */
import { declareMembers } from "../../objects/model/object.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { declareDateTime } from "./date-time.ts";
import { declareDate } from "./date.ts";
import { declareDelta } from "./delta.ts";
import { declareTime } from "./time.ts";
import { declareTimeZone, declareTzinfo } from "./tzinfo.ts";
import {
  dateTimeType,
  dateType,
  deltaType,
  MAX_YEAR,
  MIN_YEAR,
  timeType,
  timeZoneType,
  tzinfoType,
  UTC,
} from "./values.ts";

declareMembers(deltaType, declareDelta);
declareMembers(dateType, declareDate);
declareMembers(timeType, declareTime);
declareMembers(dateTimeType, declareDateTime);
declareMembers(tzinfoType, declareTzinfo);
declareMembers(timeZoneType, declareTimeZone);

export default function fill(m: ModuleBuilder): void {
  m.values({ MINYEAR: MIN_YEAR, MAXYEAR: MAX_YEAR, UTC });
  m.types(dateType, dateTimeType, timeType, deltaType, timeZoneType, tzinfoType);
}
