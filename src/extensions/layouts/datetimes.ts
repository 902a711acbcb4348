/** The layouts of the `datetime` module's objects (include/datetime.h). */
import * as dates from "../../modules/datetime/values.ts";
import { type Value, withType } from "../../objects/model/object.ts";
import { type Link, valueAt } from "../links.ts";
import { bytesAt, readInt, readWord, writeInt, writeWord } from "../memory.ts";
import type { Address } from "../native.ts";
import { defineLayout } from "./layout.ts";

const HASH = 16;
const HAS_ZONE = 24;
const DATA = 25;
const DATE_SIZE = 4;
const TIME_ZONE = 32;
const DATE_TIME_ZONE = 40;
const MILLION = 1_000_000;

const dateBytes = ({ year, month, day }: dates.CalendarDate): number[] => [year >> 8, year, month, day];

function clockBytes({ clock, fold }: dates.Time | dates.DateTime): number[] {
  const [seconds, rest] = [Math.floor(clock / MILLION), clock % MILLION];
  return [seconds / 3600, (seconds / 60) % 60, seconds % 60, rest >> 16, rest >> 8, rest, fold];
}

function write(address: Address, bytes: number[]): void {
  writeWord(address + HASH, -1);
  bytesAt(address + DATA, bytes.length).set(bytes);
}

function writeZone(address: Address, field: number, zone: Value, link: Link): void {
  bytesAt(address + HAS_ZONE, 1)[0] = Number(zone !== null);
  writeWord(address + field, link.keep(zone));
}

function readDate(address: Address): [year: number, month: number, day: number] {
  const [high, low, month, day] = bytesAt(address + DATA, DATE_SIZE);
  return [(high << 8) | low, month, day];
}

function readTime(address: Address, offset: number, field: number): [clock: number, zone: Value, fold: number] {
  const [hour, minute, second, high, middle, low, fold] = bytesAt(address + DATA + offset, 7);
  const clock = ((hour * 60 + minute) * 60 + second) * MILLION + ((high << 16) | (middle << 8) | low);
  return [clock, bytesAt(address + HAS_ZONE, 1)[0] ? valueAt(readWord(address + field)) : null, fold];
}

defineLayout<dates.CalendarDate>(dates.dateType, {
  size: 32,
  write: (date, address) => write(address, dateBytes(date)),
  read: (address, type) => withType(new dates.CalendarDate(...readDate(address)), type),
});

defineLayout<dates.Time>(dates.timeType, {
  size: 40,
  write(time, address, link) {
    write(address, clockBytes(time));
    writeZone(address, TIME_ZONE, time.tzinfo, link);
  },
  read: (address, type) => withType(new dates.Time(...readTime(address, 0, TIME_ZONE)), type),
});

defineLayout<dates.DateTime>(dates.dateTimeType, {
  size: 48,
  write(moment, address, link) {
    write(address, [...dateBytes(moment), ...clockBytes(moment)]);
    writeZone(address, DATE_TIME_ZONE, moment.tzinfo, link);
  },
  read: (address, type) =>
    withType(new dates.DateTime(...readDate(address), ...readTime(address, DATE_SIZE, DATE_TIME_ZONE)), type),
});

defineLayout<dates.Delta>(dates.deltaType, {
  size: 40,
  write({ days, seconds, microseconds }, address) {
    writeWord(address + HASH, -1);
    [days, seconds, microseconds].forEach((field, i) => writeInt(address + 24 + 4 * i, field));
  },
  read: (address, type) =>
    withType(new dates.Delta(readInt(address + 24), readInt(address + 28), readInt(address + 32)), type),
});
