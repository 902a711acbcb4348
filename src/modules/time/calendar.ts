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
/** From the first of March of year 0. */
const DAYS_BEFORE_1970 = 719_468;

export const DAY_NAMES = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
export const MONTH_NAMES =
  "January February March April May June July August September October November December".split(" ");

export function modulo(dividend: number, divisor: number): number {
  return ((dividend % divisor) + divisor) % divisor;
}

export function isLeapYear(year: number): boolean {
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

export function daysInMonth(year: number, month: number): number {
  return month === 2 ? (isLeapYear(year) ? 29 : 28) : 30 + ((month + (month >> 3)) & 1);
}

// The next two count years from March, so that a leap day comes last. Five months from there have 153 days.

/** Days since 1970. A month or day out of range carries over. */
export function daysFromDate(year: number, month: number, day: number): number {
  const carry = Math.floor((month - 3) / 12);
  const years = year + carry;
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  return 365 * years + leapDays + Math.floor((153 * (month - 3 - 12 * carry) + 2) / 5) + day - 1 - DAYS_BEFORE_1970;
}

export function dateFromDays(days: number): [year: number, month: number, day: number] {
  const cycle = Math.floor((days + DAYS_BEFORE_1970) / DAYS_IN_400_YEARS);
  const inCycle = (days + DAYS_BEFORE_1970 - cycle * DAYS_IN_400_YEARS) | 0;
  const century = ((4 * inCycle + 3) / DAYS_IN_400_YEARS) | 0;
  const inCentury = inCycle - 36_524 * century;
  const year = ((4 * inCentury + 3) / 1461) | 0;
  const inYear = inCentury - ((1461 * year) >> 2);
  const month = ((5 * inYear + 2) / 153) | 0;
  const day = inYear - (((153 * month + 2) / 5) | 0) + 1;
  return [400 * cycle + 100 * century + year + (month < 10 ? 0 : 1), month < 10 ? month + 3 : month - 9, day];
}

/** A week belongs to the year that its Thursday is in. Monday is 1. */
export function isoWeekDate(days: number): [year: number, week: number, weekday: number] {
  const thursday = days - weekdayOf(days) + 3;
  const [year] = dateFromDays(thursday);
  return [year, Math.floor((thursday - daysFromDate(year, 1, 1)) / 7) + 1, weekdayOf(days) + 1];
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
  const [year, month, day] = dateFromDays(days);
  const clock = modulo(seconds, SECONDS_A_DAY);
  return {
    year,
    month,
    day,
    hour: Math.floor(clock / 3600),
    minute: Math.floor(clock / 60) % 60,
    second: clock % 60,
    weekday: weekdayOf(days),
    yearDay: days - daysFromDate(year, 1, 1) + 1,
    isDst: 0,
  };
}
