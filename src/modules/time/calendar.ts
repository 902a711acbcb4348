/** The proleptic Gregorian calendar, over a far wider range of years than `Date` has. */

export interface BrokenDownTime {
  year: number;
  /** From 1. */
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
  /** Monday is 0. */
  weekday: number;
  /** From 1. */
  yearDay: number;
  /** Negative if unknown. */
  isDst: number;
  zone?: string;
  /** Seconds east of UTC. */
  offset?: number;
}

export const SECONDS_A_DAY = 86_400;
const DAYS_IN_400_YEARS = 146_097;

export const DAY_NAMES = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
export const MONTH_NAMES =
  "January February March April May June July August September October November December".split(" ");

export function modulo(dividend: number, divisor: number): number {
  return ((dividend % divisor) + divisor) % divisor;
}

export function isLeapYear(year: number): boolean {
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

/** Days since 1970. A month or day out of range carries over. The calendar repeats every 400 years. */
export function daysFromDate(year: number, month: number, day: number): number {
  const years = year + Math.floor((month - 1) / 12) - 2000;
  const first = Date.UTC(2000 + modulo(years, 400), modulo(month - 1, 12)) / 1000 / SECONDS_A_DAY;
  return Math.floor(years / 400) * DAYS_IN_400_YEARS + first + day - 1;
}

export function weekdayOf(days: number): number {
  return modulo(days + 3, 7);
}

/** The seconds since 1970, were the time in UTC. */
export function secondsFromTime(time: BrokenDownTime): number {
  const days = daysFromDate(time.year, time.month, time.day);
  return days * SECONDS_A_DAY + time.hour * 3600 + time.minute * 60 + time.second;
}

export function timeFromSeconds(seconds: number): BrokenDownTime {
  const days = Math.floor(seconds / SECONDS_A_DAY);
  const date = new Date((modulo(days, DAYS_IN_400_YEARS) * SECONDS_A_DAY + modulo(seconds, SECONDS_A_DAY)) * 1000);
  const year = date.getUTCFullYear() + 400 * Math.floor(days / DAYS_IN_400_YEARS);
  return {
    year,
    month: date.getUTCMonth() + 1,
    day: date.getUTCDate(),
    hour: date.getUTCHours(),
    minute: date.getUTCMinutes(),
    second: date.getUTCSeconds(),
    weekday: weekdayOf(days),
    yearDay: days - daysFromDate(year, 1, 1) + 1,
    isDst: 0,
  };
}
