/**
 * Putting texts together. The engine makes `s += x` linear for its own strings. For wide text, a long result is
 * given room to spare, and the first concatenation that starts with it fills that room in place.
 */
import { memoryError } from "../model/errors.ts";
import { addText } from "../model/growing-text.ts";
import { checkTextSize } from "../model/state.ts";
import { fromCodePoints, PyWideStr, type Str, strLength } from "../model/text.ts";
import { noteAllocation } from "../lifetime/heap.ts";

/** The longest string that V8 makes, and so the longest str. */
export const MAX_STR_LENGTH = 2 ** 29 - 24;
const ROOM_THRESHOLD = 64;

export function checkStrLength(length: number): void {
  if (length > MAX_STR_LENGTH) throw memoryError();
  checkTextSize(length);
}

export function concatenate(parts: readonly Str[]): Str {
  let text = "";
  for (let i = 0; i < parts.length; i++) {
    const part = parts[i];
    if (typeof part !== "string") return concatenateWide(parts);
    text = addText(text, part);
  }
  return text;
}

/** `a + b`. */
export function concatenatePair(a: Str, b: Str): Str {
  if (typeof a === "string" && typeof b === "string") return addText(a, b);
  return a === "" ? b : b === "" ? a : concatenateWide([a, b]);
}

function concatenateWide(parts: readonly Str[]): PyWideStr {
  let length = 0;
  for (const part of parts) length += strLength(part);
  checkStrLength(length);
  const first = parts[0];
  let room: Uint32Array;
  let at = 0;
  let next = 0;
  if (typeof first !== "string" && first.room !== null && first.room.length >= length) {
    room = first.room;
    first.room = null;
    at = first.points.length;
    next = 1;
  } else {
    const isAppending = length > ROOM_THRESHOLD && strLength(first) * 2 >= length;
    room = new Uint32Array(isAppending ? length + (length >> 1) : length);
  }
  for (; next < parts.length; next++) {
    const part = parts[next];
    if (typeof part === "string") {
      for (let i = 0; i < part.length; i++) room[at++] = part.charCodeAt(i);
    } else {
      room.set(part.points, at);
      at += part.points.length;
    }
  }
  if (room.length === length) return new PyWideStr(room);
  const result = new PyWideStr(room.subarray(0, length));
  result.room = room;
  return result;
}

/** `text * count`. */
export function repeatStr(text: Str, count: number): Str {
  if (count <= 0 || text === "") return "";
  if (count === 1) return text;
  checkStrLength(strLength(text) * count);
  noteAllocation(strLength(text) * count * (typeof text === "string" ? 1 : 4));
  if (typeof text === "string") return text.repeat(count);
  const points = new Uint32Array(text.points.length * count);
  points.set(text.points);
  for (let done = text.points.length; done < points.length; done *= 2) points.copyWithin(done, 0, done);
  return new PyWideStr(points);
}

const PENDING_LIMIT = 4096;

/** Collects pieces and single code points into a str. */
export class StrBuilder {
  private readonly parts: Str[] = [];
  private pending: number[] = [];

  add(text: Str): void {
    this.flush();
    this.parts.push(text);
  }

  addPoint(point: number): void {
    if (this.pending.push(point) === PENDING_LIMIT) this.flush();
  }

  finish(): Str {
    this.flush();
    return this.parts.length === 1 ? this.parts[0] : concatenate(this.parts);
  }

  private flush(): void {
    if (this.pending.length === 0) return;
    this.parts.push(fromCodePoints(this.pending));
    this.pending = [];
  }
}
