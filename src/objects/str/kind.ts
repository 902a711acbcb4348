/** str as a StringKind. The engine searches plain strings. */
import { fromCodePoint, pointAt, pointsOf, type Str, strLength, substring } from "../model/text.ts";
import type { StringKind } from "../strings/kind.ts";
import { compareUnits, findLastUnits, findUnits } from "../strings/search.ts";
import { isLineBreak, isSpace } from "./character.ts";
import { concatenate, repeatStr } from "./concatenate.ts";

function find(text: Str, part: Str, start: number, end: number): number {
  if (typeof text !== "string") return findUnits(text.points, pointsOf(part), start, end);
  if (typeof part !== "string") return -1;
  return indexOf(end < text.length ? text.slice(0, end) : text, part, start);
}

/** The engine's search is linear only for a part of up to this length. */
const ENGINE_PART = 250;

export function indexOf(text: string, part: string, start: number): number {
  if (part.length <= ENGINE_PART) return text.indexOf(part, start);
  const head = part.slice(0, ENGINE_PART);
  for (let at = start, compared = 0; (at = text.indexOf(head, at)) >= 0; at++) {
    if (text.startsWith(part, at)) return at;
    compared += part.length;
    if (compared > 8 * text.length) return findUnits(pointsOf(text), pointsOf(part), at, text.length);
  }
  return -1;
}

function findLast(text: Str, part: Str, start: number, end: number): number {
  if (typeof text !== "string") return findLastUnits(text.points, pointsOf(part), start, end);
  if (typeof part !== "string" || end - start < part.length) return -1;
  // The engine's backward search takes quadratic time at worst.
  if (part.length > 256) return findLastUnits(pointsOf(text), pointsOf(part), start, end);
  const found = (start > 0 ? text.slice(start) : text).lastIndexOf(part, end - part.length - start);
  return found < 0 ? -1 : found + start;
}

export const strKind: StringKind<Str> = {
  empty: "",
  length: strLength,
  at: pointAt,
  slice: substring,
  find,
  findLast,
  concatenate,
  repeatUnit: (point, count) => repeatStr(fromCodePoint(point), count),
  isSpace,
  isLineBreak,
};

/** Negative, zero or positive, by code point. */
export function compareStr(a: Str, b: Str): number {
  if (typeof a === "string" && typeof b === "string") return a === b ? 0 : a < b ? -1 : 1;
  if (typeof a !== "string" && typeof b !== "string") return a === b ? 0 : compareUnits(a.points, b.points);
  const shared = Math.min(strLength(a), strLength(b));
  for (let i = 0; i < shared; i++) if (pointAt(a, i) !== pointAt(b, i)) return pointAt(a, i) - pointAt(b, i);
  return strLength(a) - strLength(b);
}
