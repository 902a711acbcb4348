/**
 * The local time zone, found as the C library finds it: `TZ` names a file of the zone database or spells out a POSIX
 * rule, and without `TZ` there is /etc/localtime. Where the host has no database, the engine's own stands in.
 */
import type { Host } from "../../host/host.ts";
import { current, perInterpreter } from "../../objects/model/state.ts";
import { barrier } from "../../objects/protocol/suspension.ts";
import { currentInterpreter } from "../../vm/interpreter.ts";
import { daysFromDate, isLeapYear, modulo, SECONDS_A_DAY, timeFromSeconds, weekdayOf } from "./calendar.ts";

export interface ZonePeriod {
  /** Seconds east of UTC. */
  offset: number;
  isDst: boolean;
  /** How much of the offset is daylight saving. */
  saving: number;
  name: string;
}

export interface Zone {
  /** What holds at a number of seconds since 1970. */
  (seconds: number): ZonePeriod;
  /** That is always the same. */
  isFixed?: boolean;
}

const fixedZone = (period: ZonePeriod): Zone => Object.assign(() => period, { isFixed: true });

export const UTC_ZONE = fixedZone({ offset: 0, isDst: false, saving: 0, name: "UTC" });

/** The zone as `time.tzset` last read it. */
export const localTime = perInterpreter(() => ({ zone: localZone(current.interpreter.host) }));

export function localZone({ environment, files }: Host): Zone {
  const setting = (environment.get("TZ") ?? "/etc/localtime").replace(/^:/, "");
  if (setting === "") return UTC_ZONE;
  const folder = environment.get("TZDIR") ?? "/usr/share/zoneinfo";
  const data = files.readFile(setting.startsWith("/") ? setting : `${folder}/${setting}`);
  return (data && zoneFromFile(data)) ?? zoneFromRule(setting) ?? zoneFromEngine(setting) ?? UTC_ZONE;
}

/** The position of the last of the ascending `starts` that is not after `seconds`, or -1. */
function lastStarted(starts: readonly number[], seconds: number): number {
  let low = 0;
  for (let high = starts.length; low < high;) {
    const middle = (low + high) >> 1;
    if (starts[middle] <= seconds) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** A file does not say how much is saved. It is the step from or to standard time, where there is one. */
function inferSavings(sequence: readonly ZonePeriod[]): void {
  sequence.forEach((period, i) => {
    for (const neighbour of i === 0 ? [] : [sequence[i - 1], sequence[i + 1]])
      if (period.isDst && neighbour?.isDst === false) period.saving ||= period.offset - neighbour.offset;
  });
  for (const period of sequence) if (period.isDst) period.saving ||= 3600;
}

/** Reads the TZif format (RFC 8536). Undefined if the data is not that. */
export function zoneFromFile(data: Uint8Array): Zone | undefined {
  const text = (start: number, end: number): string => String.fromCharCode(...data.subarray(start, end));
  if (text(0, 4) !== "TZif") return undefined;
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const block = (at: number, width: number) => {
    const [utc, standard, leaps, times, periods, letters] = [0, 1, 2, 3, 4, 5].map((i) =>
      view.getUint32(at + 20 + 4 * i),
    );
    const timesAt = at + 44;
    const periodsAt = timesAt + times * (width + 1);
    const namesAt = periodsAt + periods * 6;
    const end = namesAt + letters + leaps * (width + 4) + standard + utc;
    return { width, times, periods, timesAt, periodsAt, namesAt, end };
  };
  try {
    const first = block(0, 4);
    const { width, times, periods, timesAt, periodsAt, namesAt, end } = data[4] === 0 ? first : block(first.end, 8);
    if (end > data.length || periods === 0) return undefined;
    const starts = Array.from({ length: times }, (_, i) =>
      width === 4 ? view.getInt32(timesAt + 4 * i) : Number(view.getBigInt64(timesAt + 8 * i)),
    );
    const kinds = Array.from({ length: periods }, (_, i): ZonePeriod => {
      const at = periodsAt + 6 * i;
      const nameAt = namesAt + data[at + 5];
      const name = text(nameAt, data.indexOf(0, nameAt));
      return { offset: view.getInt32(at), isDst: data[at + 4] !== 0, saving: 0, name };
    });
    const sequence = starts.map((_, i) => kinds[data[timesAt + times * width + i]]);
    inferSavings(sequence);
    const rule = text(end, data.length).trim();
    const future = zoneFromRule(rule);
    if (future === undefined && rule !== "") return undefined;
    const earliest = kinds.find((kind) => !kind.isDst) ?? kinds[0];
    const zone: Zone = (seconds) => {
      const last = lastStarted(starts, seconds);
      if (last === times - 1 && future !== undefined) return future(seconds);
      return last < 0 ? earliest : sequence[last];
    };
    zone.isFixed = periods === 1 && (future === undefined || (future.isFixed && future(0).offset === earliest.offset));
    return zone;
  } catch {
    return undefined;
  }
}

const NAME = String.raw`([A-Za-z]{3,}|<[\w+-]+>)`;
const CLOCK = String.raw`([+-]?\d+(?::\d+){0,2})`;
const CHANGE = String.raw`,(J?\d{1,3}|M(?:0?[1-9]|1[0-2])\.[1-5]\.[0-6])(?:/${CLOCK})?`;

function clockSeconds(text: string): number {
  const [hours, minutes = 0, seconds = 0] = text.replace(/^[+-]/, "").split(":").map(Number);
  return (text[0] === "-" ? -1 : 1) * (hours * 3600 + minutes * 60 + seconds);
}

/** The day, since 1970, that `Jn`, `n` or `Mm.w.d` names in a year. */
function dayOfChange(rule: string, year: number): number {
  if (rule[0] === "M") {
    const [month, week, weekday] = rule.slice(1).split(".").map(Number);
    const first = daysFromDate(year, month, 1);
    const day = first + modulo(weekday - 1 - weekdayOf(first), 7) + 7 * (week - 1);
    return day < daysFromDate(year, month + 1, 1) ? day : day - 7;
  }
  if (rule[0] !== "J") return daysFromDate(year, 1, Number(rule) + 1);
  const day = Number(rule.slice(1));
  return daysFromDate(year, 1, day >= 60 && isLeapYear(year) ? day + 1 : day);
}

/** Reads a rule such as `CET-1CEST,M3.5.0,M10.5.0/3`. */
function zoneFromRule(rule: string): Zone | undefined {
  const match = new RegExp(`^${NAME}${CLOCK}(?:${NAME}${CLOCK}?(?:${CHANGE}${CHANGE})?)?$`).exec(rule);
  if (match === null) return undefined;
  const [, name, west, summerName, summerWest, from = "M3.2.0", fromTime = "2", to = "M11.1.0", toTime = "2"] = match;
  const bare = (quoted: string): string => quoted.replace(/[<>]/g, "");
  const standard = { offset: 0 - clockSeconds(west), isDst: false, saving: 0, name: bare(name) };
  if (summerName === undefined) return fixedZone(standard);
  const offset = summerWest === undefined ? standard.offset + 3600 : 0 - clockSeconds(summerWest);
  const summer = { offset, isDst: true, saving: offset - standard.offset, name: bare(summerName) };
  let [knownYear, start, end] = [NaN, 0, 0];
  return (seconds) => {
    const { year } = timeFromSeconds(seconds + standard.offset);
    if (year !== knownYear) {
      start = dayOfChange(from, year) * SECONDS_A_DAY + clockSeconds(fromTime) - standard.offset;
      end = dayOfChange(to, year) * SECONDS_A_DAY + clockSeconds(toTime) - summer.offset;
      knownYear = year;
    }
    return (start <= end ? seconds >= start && seconds < end : seconds >= start || seconds < end) ? summer : standard;
  };
}

type Abbreviation = [name: string, offset: number, start: number];

/** The latest first. scripts/build/zone-names.ts describes the file. */
function abbreviationsOf(key: string): Abbreviation[] {
  const { host, libraryPath } = currentInterpreter();
  // Beneath a barrier, a browser downloads it at once.
  const table = new TextDecoder().decode(barrier(() => host.files.readFile(`${libraryPath}/zoneinfo/names.txt`)));
  const line = table.split("\n").find((each) => each.split(";")[0].split(" ").includes(key));
  const written = line?.split(";")[1].split(" ").reverse() ?? [];
  return written.map((text) => {
    const [name, offset, start = -Infinity] = text.split(":");
    return [name, Number(offset), Number(start)];
  });
}

export function zoneFromEngine(timeZone: string): Zone | undefined {
  if (timeZone.startsWith("/")) return undefined;
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  } catch {
    return undefined;
  }
  if (timeZone === "UTC") return UTC_ZONE;
  const abbreviations = abbreviationsOf(timeZone);
  /** Such as "+05:30". */
  const offsetText = (seconds: number): string =>
    format
      .formatToParts(Math.max(-8e12, Math.min(8e12, seconds)) * 1000)
      .at(-1)!
      .value.slice("GMT".length) || "+00";
  const offsetAt = (seconds: number): number => clockSeconds(offsetText(seconds));
  return (seconds) => {
    const { year } = timeFromSeconds(seconds);
    const winter = Math.min(...[1, 7].map((month) => offsetAt(daysFromDate(year, month, 1) * SECONDS_A_DAY)));
    const offset = offsetAt(seconds);
    const known = abbreviations.find(([, its, start]) => its === offset && start <= seconds);
    const name = known?.[0] ?? offsetText(seconds).replace(/:00$|:/g, "");
    return { offset, isDst: offset > winter, saving: Math.max(0, offset - winter), name };
  };
}

/** What holds when the zone's clocks show `local`. If they repeat or skip it, `fold` chooses the later period. */
export function periodShowing(zone: Zone, local: number, fold: number): ZonePeriod {
  const [before, after] = [zone(local - SECONDS_A_DAY), zone(local + SECONDS_A_DAY)];
  const preferred = fold === 0 ? before : after;
  // A third period may lie between the two.
  for (const { offset } of [preferred, fold === 0 ? after : before, zone(local - preferred.offset)]) {
    const period = zone(local - offset);
    if (period.offset === offset) return period;
  }
  return preferred;
}

/** The moment at which the zone's clocks show `local`. `isDst` settles a repeated hour, if it is not negative. */
export function momentOf(zone: Zone, local: number, isDst: number): number {
  const nearby = [zone(local - SECONDS_A_DAY), zone(local + SECONDS_A_DAY)];
  const fitting = nearby.filter((period) => zone(local - period.offset).offset === period.offset);
  const usual = fitting[0] ?? nearby[0];
  if (isDst < 0) return local - usual.offset;
  const seasons = [-1, 1, -2, 2].map((quarters) => zone(local + quarters * 91 * SECONDS_A_DAY));
  const asked = [...fitting, ...nearby, ...seasons].find((period) => period.isDst === isDst > 0);
  return local - (asked?.offset ?? usual.offset + (isDst > 0 ? 3600 : -3600));
}
