/**
 * Parts of JavaScript strings. The engine's slice points into its source, and so keeps all of that alive:
 *
 *     titles.append(page[11:35])
 *
 * So a part is copied unless it is of its source's class of size. The classes go by powers of four, which also bounds
 * what a slice of a slice holds on to.
 */
import { LONG_TEXT, readLongText } from "./growing-text.ts";
import { current } from "./state.ts";

/** The engine itself copies a shorter part. */
const SHORTEST_SHARED = 13;
/** Keeping a source of less than this is cheaper than copying from it. */
const SMALL_SOURCE = 256;
const MANY_PARTS = 100;

/** Written to so that the optimiser cannot leave out the read that makes a copy. */
const lastRead = { unit: 0 };

/** The same text, holding on to nothing else. The engine lays a sum out afresh when it is first read. */
export function ownCopy(text: string): string {
  if (text.length < SHORTEST_SHARED) return text;
  const sum = text[0] + text.slice(1);
  lastRead.unit = sum.charCodeAt(0);
  return sum;
}

/** `part`, which the engine cut from `source`, made fit to be kept. */
export function detached(part: string, source: string): string {
  if (part.length < SHORTEST_SHARED || source.length < SMALL_SOURCE) return part;
  return Math.clz32(part.length) >> 1 === Math.clz32(source.length) >> 1 ? part : ownCopy(part);
}

/** Copying each line doubles the time to go through a text, so that begins only once the heap has grown. */
export function mayShareManyParts(): boolean {
  return current.interpreter.host.isHeapSmall?.() ?? false;
}

/** `detached` for each, in place. */
export function detachAll(parts: string[], source: string): string[] {
  if (source.length < SMALL_SOURCE || (parts.length >= MANY_PARTS && mayShareManyParts())) return parts;
  for (let i = 0; i < parts.length; i++) parts[i] = detached(parts[i], source);
  return parts;
}

function sliceOfLarge(text: string, start: number, end: number): string {
  const { length } = text;
  const from = start < 0 ? Math.max(0, start + length) : start;
  const to = end < 0 ? end + length : Math.min(end, length);
  if (from >= to) return "";
  return detached(length < LONG_TEXT ? text.slice(from, to) : readLongText(text, from, to), text);
}

/** `text[start:end]`. */
export function sliceText(text: string, start = 0, end: number = text.length): string {
  return text.length < SMALL_SOURCE ? text.slice(start, end) : sliceOfLarge(text, start, end);
}
