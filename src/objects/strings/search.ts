/** Finding one string in another. */
import { defineConverter } from "../model/converter-table.ts";
import { clampBound, toBound } from "../slice/indices.ts";
import { Side, type StringKind } from "./kind.ts";

type Units = Uint8Array | Uint32Array;

/** Past this length, a naive search could take quadratic time that shows. */
const LONG_PART = 16;

defineConverter("start", (value) => (value === null ? 0 : toBound(value)));
defineConverter("end", (value) => (value === null ? 0x7fffffff : toBound(value)));

/** A negative `start` counts from the end. One past the end stays there, so that even "" is not found. */
export function searchStart(start: number, length: number): number {
  return start >= 0 ? start : clampBound(start, length);
}

export function unitsMatchAt(text: Units, part: Units, at: number): boolean {
  for (let i = 0; i < part.length; i++) if (text[at + i] !== part[i]) return false;
  return true;
}

/** Knuth-Morris-Pratt over `count` units, from `from` in steps of 1 or -1. Gives the match's last unit in that walk. */
function searchLinearly(text: Units, part: Units, from: number, count: number, step: number): number {
  const borders = new Int32Array(part.length);
  for (let i = 1, border = 0; i < part.length; i++) {
    while (border > 0 && part[i] !== part[border]) border = borders[border - 1];
    borders[i] = part[i] === part[border] ? ++border : border;
  }
  for (let at = from, matched = 0; count-- > 0; at += step) {
    while (matched > 0 && text[at] !== part[matched]) matched = borders[matched - 1];
    if (text[at] === part[matched] && ++matched === part.length) return at;
  }
  return -1;
}

export function findUnits(text: Units, part: Units, start: number, end: number): number {
  const last = end - part.length;
  if (start > last) return -1;
  if (part.length === 0) return start;
  if (part.length > LONG_PART && last - start > LONG_PART) {
    const found = searchLinearly(text, part, start, end - start, 1);
    return found < 0 ? -1 : found + 1 - part.length;
  }
  const first = part[0];
  for (let at = start; at <= last; at++) if (text[at] === first && unitsMatchAt(text, part, at)) return at;
  return -1;
}

export function findLastUnits(text: Units, part: Units, start: number, end: number): number {
  if (part.length > LONG_PART && end - part.length - start > LONG_PART) {
    return searchLinearly(text, part.slice().reverse(), end - 1, end - start, -1);
  }
  for (let at = end - part.length; at >= start; at--) if (unitsMatchAt(text, part, at)) return at;
  return -1;
}

/** `find` and `rfind`, with bounds as Python code gives them. */
export function findWithin<T>(kind: StringKind<T>, text: T, part: T, start: number, end: number, side: Side): number {
  const length = kind.length(text);
  start = searchStart(start, length);
  end = clampBound(end, length);
  if (end - start < kind.length(part)) return -1;
  return side === Side.Left ? kind.find(text, part, start, end) : kind.findLast(text, part, start, end);
}

export function countWithin<T>(kind: StringKind<T>, text: T, part: T, start: number, end: number): number {
  const length = kind.length(text);
  const size = kind.length(part);
  start = searchStart(start, length);
  end = clampBound(end, length);
  if (end - start < size) return 0;
  if (size === 0) return end - start + 1;
  let count = 0;
  for (let at = start; (at = kind.find(text, part, at, end)) >= 0; at += size) count++;
  return count;
}

/** `startswith` and `endswith`. */
export function hasAffix<T>(kind: StringKind<T>, text: T, affix: T, start: number, end: number, side: Side): boolean {
  const length = kind.length(text);
  const size = kind.length(affix);
  start = searchStart(start, length);
  end = clampBound(end, length);
  if (end - start < size) return false;
  const at = side === Side.Left ? start : end - size;
  for (let i = 0; i < size; i++) if (kind.at(text, at + i) !== kind.at(affix, i)) return false;
  return true;
}

export function removeAffix<T>(kind: StringKind<T>, text: T, affix: T, side: Side): T {
  const length = kind.length(text);
  const size = kind.length(affix);
  if (size === 0 || !hasAffix(kind, text, affix, 0, length, side)) return text;
  return side === Side.Left ? kind.slice(text, size, length) : kind.slice(text, 0, length - size);
}

/** A negative `limit` is none. Gives `text` itself if nothing is replaced. */
export function replace<T>(kind: StringKind<T>, text: T, old: T, replacement: T, limit: number): T {
  const length = kind.length(text);
  const size = kind.length(old);
  const parts: T[] = [];
  let copied = 0;
  for (let from = 0; limit !== 0 && from + size <= length; limit--) {
    const at = kind.find(text, old, from, length);
    if (at < 0) break;
    parts.push(kind.slice(text, copied, at), replacement);
    copied = at + size;
    from = size === 0 ? at + 1 : copied;
  }
  if (parts.length === 0) return text;
  parts.push(kind.slice(text, copied, length));
  return kind.concatenate(parts);
}

/** Negative, zero or positive, as `a` comes before, with or after `b`. */
export function compareUnits(a: Units, b: Units): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) if (a[i] !== b[i]) return a[i] - b[i];
  return a.length - b.length;
}
