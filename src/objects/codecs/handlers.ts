/** The standard error handlers, as functions of what went wrong. They give undefined to let the error stand. */
import { PyBytes } from "../model/values.ts";
import { fromCodePoint, fromCodePoints, pointAt, type Str } from "../model/text.ts";
import { call, importFrom } from "../protocol/call.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";
import { mapEach } from "../protocol/each.ts";
import { escapePoint } from "../str/repr.ts";

export const STANDARD_HANDLERS: readonly string[] = [
  "strict",
  "ignore",
  "replace",
  "xmlcharrefreplace",
  "backslashreplace",
  "namereplace",
  "surrogateescape",
  "surrogatepass",
];

/** What to put in place of the faulty input, and where to go on. */
export interface Repair<T> {
  readonly replacement: T;
  readonly position: number;
}

export function isSurrogate(point: number): boolean {
  return point >= 0xd800 && point <= 0xdfff;
}

/** The size and order of a surrogate's bytes in one of the UTFs. */
function surrogateLayout(encoding: string): { size: number; isBigEndian: boolean } | undefined {
  const match = /^(?:utf[-_]?(?:8|(16|32)(?:[-_]?([bl])e)?)|cp65001)$/.exec(encoding.toLowerCase());
  return match === null ? undefined : { size: match[1] ? Number(match[1]) / 8 : 3, isBigEndian: match[2] === "b" };
}

function passSurrogates(encoding: string, points: number[]): PyBytes | undefined {
  const layout = surrogateLayout(encoding);
  if (layout === undefined || !points.every(isSurrogate)) return undefined;
  const bytes = points.flatMap((point) => {
    if (layout.size === 3) return [0xed, 0x80 | ((point >> 6) & 0x3f), 0x80 | (point & 0x3f)];
    const unit = [point & 0xff, point >> 8, 0, 0].slice(0, layout.size);
    return layout.isBigEndian ? unit.reverse() : unit;
  });
  return new PyBytes(Uint8Array.from(bytes));
}

function spellName(point: number): Resumable<string> {
  const name = wait(call(wait(importFrom("unicodedata", "name")), [fromCodePoint(point), null]));
  return typeof name === "string" ? `\\N{${name}}` : escapePoint(point);
}

export function encodingReplacement(
  handler: string,
  encoding: string,
  text: Str,
  start: number,
  end: number,
): Resumable<Str | PyBytes | undefined> {
  const points: number[] = [];
  for (let i = start; i < end; i++) points.push(pointAt(text, i));
  switch (handler) {
    case "ignore":
      return "";
    case "replace":
      return "?".repeat(points.length);
    case "xmlcharrefreplace":
      return points.map((point) => `&#${point};`).join("");
    case "backslashreplace":
      return points.map(escapePoint).join("");
    case "namereplace":
      return wait(mapEach(points, spellName)).join("");
    case "surrogateescape":
      return points.every((point) => point >= 0xdc80 && point <= 0xdcff)
        ? new PyBytes(Uint8Array.from(points))
        : undefined;
    case "surrogatepass":
      return passSurrogates(encoding, points);
    default:
      return undefined;
  }
}

function readSurrogate(encoding: string, data: Uint8Array, at: number): Repair<Str> | undefined {
  const layout = surrogateLayout(encoding);
  if (layout === undefined || at + layout.size > data.length) return undefined;
  const { size, isBigEndian } = layout;
  let point = 0;
  if (size !== 3) {
    for (let i = 0; i < size; i++) point = point * 256 + data[at + (isBigEndian ? i : size - 1 - i)];
  } else if (data[at] === 0xed && (data[at + 1] & 0xc0) === 0x80 && (data[at + 2] & 0xc0) === 0x80) {
    point = 0xd000 | ((data[at + 1] & 0x3f) << 6) | (data[at + 2] & 0x3f);
  }
  return isSurrogate(point) ? { replacement: fromCodePoint(point), position: at + size } : undefined;
}

export function decodingRepair(
  handler: string,
  encoding: string,
  data: Uint8Array,
  start: number,
  end: number,
): Repair<Str> | undefined {
  switch (handler) {
    case "ignore":
      return { replacement: "", position: end };
    case "replace":
      return { replacement: "\ufffd", position: end };
    case "backslashreplace":
      return { replacement: Array.from(data.subarray(start, end), escapePoint).join(""), position: end };
    case "surrogateescape": {
      const points: number[] = [];
      for (let i = start; i < end && i < start + 4 && data[i] >= 0x80; i++) points.push(0xdc00 + data[i]);
      return points.length === 0 ? undefined : { replacement: fromCodePoints(points), position: start + points.length };
    }
    case "surrogatepass":
      return readSurrogate(encoding, data, start);
    default:
      return undefined;
  }
}
