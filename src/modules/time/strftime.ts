/** `strftime` in the C locale, with the flags and widths of the GNU C library. */
import { type BrokenDownTime, DAY_NAMES, isLeapYear, modulo, MONTH_NAMES, secondsFromTime } from "./calendar.ts";
import { momentOf, type Zone } from "./zone.ts";

export const ASCTIME_FORMAT = "%a %b %e %H:%M:%S %Y";

export const COMPOSITE_FORMATS: Readonly<Record<string, string>> = {
  c: ASCTIME_FORMAT,
  D: "%m/%d/%y",
  x: "%m/%d/%y",
  F: "%Y-%m-%d",
  r: "%I:%M:%S %p",
  R: "%H:%M",
  T: "%H:%M:%S",
  X: "%H:%M:%S",
};

type NumericField = [value: number, width: number, padding?: " "];

function isoWeek({ year, yearDay, weekday }: BrokenDownTime): [year: number, week: number] {
  // A week belongs to the year that its Thursday is in.
  const length = (of: number): number => (isLeapYear(of) ? 366 : 365);
  const thursday = yearDay - weekday + 3;
  if (thursday < 1) return [year - 1, Math.ceil((thursday + length(year - 1)) / 7)];
  return thursday > length(year) ? [year + 1, 1] : [year, Math.ceil(thursday / 7)];
}

const NUMBERS: Readonly<Record<string, (time: BrokenDownTime, zone: Zone) => NumericField>> = {
  C: (time) => [Math.floor(time.year / 100), 1],
  d: (time) => [time.day, 2],
  e: (time) => [time.day, 2, " "],
  G: (time) => [isoWeek(time)[0], 1],
  g: (time) => [modulo(isoWeek(time)[0], 100), 2],
  H: (time) => [time.hour, 2],
  I: (time) => [time.hour % 12 || 12, 2],
  j: (time) => [time.yearDay, 3],
  k: (time) => [time.hour, 2, " "],
  l: (time) => [time.hour % 12 || 12, 2, " "],
  M: (time) => [time.minute, 2],
  m: (time) => [time.month, 2],
  S: (time) => [time.second, 2],
  s: (time, zone) => [momentOf(zone, secondsFromTime(time), time.isDst), 1, " "],
  U: (time) => [Math.floor((time.yearDay + 6 - ((time.weekday + 1) % 7)) / 7), 2],
  u: (time) => [time.weekday + 1, 1],
  V: (time) => [isoWeek(time)[1], 2],
  W: (time) => [Math.floor((time.yearDay + 6 - time.weekday) / 7), 2],
  w: (time) => [(time.weekday + 1) % 7, 1],
  Y: (time) => [time.year, 1],
  y: (time) => [modulo(time.year, 100), 2],
};

function offsetText({ offset = 0, isDst }: BrokenDownTime): string {
  if (isDst < 0) return "";
  const minutes = Math.floor(Math.abs(offset) / 60);
  return (offset < 0 ? "-" : "+") + String(Math.floor(minutes / 60) * 100 + (minutes % 60)).padStart(4, "0");
}

const WORDS: Readonly<Record<string, (time: BrokenDownTime) => string>> = {
  A: (time) => DAY_NAMES[time.weekday],
  a: (time) => DAY_NAMES[time.weekday].slice(0, 3),
  B: (time) => MONTH_NAMES[time.month - 1],
  b: (time) => MONTH_NAMES[time.month - 1].slice(0, 3),
  h: (time) => MONTH_NAMES[time.month - 1].slice(0, 3),
  n: () => "\n",
  P: (time) => (time.hour < 12 ? "am" : "pm"),
  p: (time) => (time.hour < 12 ? "AM" : "PM"),
  t: () => "\t",
  Z: (time) => time.zone ?? "",
  z: offsetText,
  "%": () => "%",
};

export function strftime(format: string, time: BrokenDownTime, zone: Zone): string {
  return format.replace(
    /%([-_0^#]*)(\d{0,4})[EO]?([A-Za-z%])/g,
    (whole, flags: string, width: string, letter: string) => {
      const style = flags.replace(/[\^#]/g, "").at(-1);
      if (letter in NUMBERS) {
        const [value, usualWidth, usualPadding = "0"] = NUMBERS[letter](time, zone);
        if (style === "-") return String(value).padStart(Number(width));
        const size = Math.max(usualWidth, Number(width));
        if (style === "_" || (style === undefined && usualPadding === " ")) return String(value).padStart(size);
        return value < 0 ? `-${String(-value).padStart(size - 1, "0")}` : String(value).padStart(size, "0");
      }
      let text = letter in COMPOSITE_FORMATS ? strftime(COMPOSITE_FORMATS[letter], time, zone) : WORDS[letter]?.(time);
      if (text === undefined) return whole;
      if (flags.includes("#") && "pZ".includes(letter)) text = text.toLowerCase();
      else if (flags.includes("^") || (flags.includes("#") && "AaBbh".includes(letter))) text = text.toUpperCase();
      return text.padStart(Number(width), style === "0" ? "0" : " ");
    },
  );
}
