/** Cutting strings up. A negative `limit` is none. */
import { checkItemCount } from "../list/arrays.ts";
import { valueError } from "../model/errors.ts";
import { Side, type StringKind } from "./kind.ts";

function separatorSize<T>(kind: StringKind<T>, separator: T): number {
  const size = kind.length(separator);
  if (size === 0) throw valueError("empty separator");
  return size;
}

function splitAtSpaces<T>(kind: StringKind<T>, text: T, limit: number): T[] {
  const length = kind.length(text);
  const parts: T[] = [];
  for (let at = 0; ; limit--) {
    while (at < length && kind.isSpace(kind.at(text, at))) at++;
    if (at === length) return parts;
    const start = at;
    if (limit === 0) at = length;
    while (at < length && !kind.isSpace(kind.at(text, at))) at++;
    checkItemCount(parts.push(kind.slice(text, start, at)));
  }
}

export function split<T>(kind: StringKind<T>, text: T, separator: T | null, limit: number): T[] {
  if (separator === null) return splitAtSpaces(kind, text, limit);
  const length = kind.length(text);
  const size = separatorSize(kind, separator);
  const parts: T[] = [];
  let start = 0;
  for (let at; limit !== 0 && (at = kind.find(text, separator, start, length)) >= 0; limit--) {
    checkItemCount(parts.push(kind.slice(text, start, at)));
    start = at + size;
  }
  parts.push(kind.slice(text, start, length));
  return parts;
}

function splitAtLastSpaces<T>(kind: StringKind<T>, text: T, limit: number): T[] {
  const parts: T[] = [];
  for (let at = kind.length(text); ; limit--) {
    while (at > 0 && kind.isSpace(kind.at(text, at - 1))) at--;
    if (at === 0) return parts.reverse();
    const end = at;
    if (limit === 0) at = 0;
    while (at > 0 && !kind.isSpace(kind.at(text, at - 1))) at--;
    checkItemCount(parts.push(kind.slice(text, at, end)));
  }
}

export function splitFromRight<T>(kind: StringKind<T>, text: T, separator: T | null, limit: number): T[] {
  if (separator === null) return splitAtLastSpaces(kind, text, limit);
  const size = separatorSize(kind, separator);
  const parts: T[] = [];
  let end = kind.length(text);
  for (let at; limit !== 0 && (at = kind.findLast(text, separator, 0, end)) >= 0; limit--) {
    checkItemCount(parts.push(kind.slice(text, at + size, end)));
    end = at;
  }
  parts.push(kind.slice(text, 0, end));
  return parts.reverse();
}

export function splitLines<T>(kind: StringKind<T>, text: T, keepsEnds: boolean): T[] {
  const length = kind.length(text);
  const lines: T[] = [];
  for (let at = 0; at < length;) {
    const start = at;
    while (at < length && !kind.isLineBreak(kind.at(text, at))) at++;
    const end = at;
    if (at < length) at += kind.at(text, at) === 13 && at + 1 < length && kind.at(text, at + 1) === 10 ? 2 : 1;
    checkItemCount(lines.push(kind.slice(text, start, keepsEnds ? at : end)));
  }
  return lines;
}

export function partition<T>(kind: StringKind<T>, text: T, separator: T, side: Side): T[] {
  const length = kind.length(text);
  const size = separatorSize(kind, separator);
  const at = side === Side.Left ? kind.find(text, separator, 0, length) : kind.findLast(text, separator, 0, length);
  if (at >= 0) return [kind.slice(text, 0, at), separator, kind.slice(text, at + size, length)];
  return side === Side.Left ? [text, kind.empty, kind.empty] : [kind.empty, kind.empty, text];
}

function isStripped<T>(kind: StringKind<T>, unit: number, units: T | null): boolean {
  if (units === null) return kind.isSpace(unit);
  for (let i = kind.length(units); i-- > 0;) if (kind.at(units, i) === unit) return true;
  return false;
}

/** Strips white space if `units` is null. Gives `text` itself if there is nothing to strip. */
export function strip<T>(kind: StringKind<T>, text: T, units: T | null, side: Side): T {
  const length = kind.length(text);
  let start = 0;
  let end = length;
  if (side & Side.Left) while (start < end && isStripped(kind, kind.at(text, start), units)) start++;
  if (side & Side.Right) while (end > start && isStripped(kind, kind.at(text, end - 1), units)) end--;
  return end - start === length ? text : kind.slice(text, start, end);
}
