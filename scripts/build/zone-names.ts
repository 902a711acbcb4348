/**
 * The abbreviations of every time zone, which JavaScript engines do not have: they say GMT+9 for JST. A line has a
 * zone's keys, then a semicolon, then each abbreviation as `name:offset`. One that replaces an earlier abbreviation of
 * the same offset adds `:start`. Offsets are seconds east of UTC, and starts are seconds since 1970.
 */
import moment from "moment-timezone";

export function zoneNames(): string {
  const keysOf = new Map<string, string[]>();
  for (const key of moment.tz.names()) {
    const { abbrs, offsets, untils } = moment.tz.zone(key)!;
    const latest = new Map<number, string>();
    const names = abbrs.flatMap((name, i) => {
      const offset = Math.round(-offsets[i] * 60);
      const earlier = latest.get(offset);
      latest.set(offset, name);
      return earlier === name ? [] : `${name}:${offset}${earlier === undefined ? "" : `:${untils[i - 1] / 1000}`}`;
    });
    keysOf.set(names.join(" "), [...(keysOf.get(names.join(" ")) ?? []), key]);
  }
  return Array.from(keysOf, ([names, keys]) => `${keys.join(" ")};${names}\n`).join("");
}
