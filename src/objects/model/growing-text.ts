/**
 * Reading a long string that is being built with `+=`.
 *
 *     while ...: text += piece if text.endswith("\n") else "\n" + piece
 *
 * The engine joins strings without copying, but copies the whole at the next read, so that loop would be quadratic.
 * Here the last few long strings that were read are watched. What is added to one is also kept as a list of parts, each
 * less than half as long as the one before, and short reads come from those: a character is copied log(n) times.
 *
 * Strings can only be told apart by comparing them, which takes no time if they are one object or differ in length.
 * So a watch ends when a twin of the same length turns up, and when either reads or additions have stopped.
 */
import { checkTextSize } from "./state.ts";

/** Copying a shorter string costs no more than all this. */
export const LONG_TEXT = 2048;
const MOST_WITHOUT_THE_OTHER = 500;

class Watch {
  whole = "";
  /** Empty until something has been added. */
  parts: string[] = [];
  reads = 0;
  additions = 0;

  restart(whole: string): void {
    this.whole = whole;
    if (this.parts.length > 0) this.parts = [];
    this.reads = this.additions = 0;
  }

  add(text: string): string {
    const { parts } = this;
    if (parts.length === 0) parts.push(this.whole);
    let last = text;
    while (parts.length > 0 && parts[parts.length - 1].length <= 2 * last.length) last = parts.pop()! + last;
    this.reads = 0;
    return (this.whole = parts.push(last) === 1 ? last : this.whole + text);
  }

  slice(start: number, end: number): string {
    let text = "";
    for (let i = this.parts.length - 1, at = this.whole.length; at > start; i--) {
      at -= this.parts[i].length;
      if (at < end) text = this.parts[i].slice(Math.max(0, start - at), end - at) + text;
    }
    this.additions = 0;
    return text;
  }
}

const watches = [new Watch(), new Watch(), new Watch(), new Watch()];
const turn = { next: 0, willForget: false };

function watchOfLength(length: number): Watch | undefined {
  for (let i = 0; i < watches.length; i++) if (watches[i].whole.length === length) return watches[i];
  return undefined;
}

/** A watch must not keep a huge string alive for long. */
function forgetAll(): void {
  turn.willForget = false;
  for (const watch of watches) watch.restart("");
}

function freeWatch(): Watch {
  if (!turn.willForget) void Promise.resolve().then(forgetAll);
  turn.willForget = true;
  return watchOfLength(0) ?? watches[turn.next++ % watches.length];
}

function addToLong(text: string, addition: string): string {
  checkTextSize(text.length + addition.length);
  const watch = watchOfLength(text.length);
  if (watch === undefined || addition === "") return text + addition;
  if (watch.additions++ < MOST_WITHOUT_THE_OTHER && watch.whole === text) return watch.add(addition);
  watch.restart("");
  return text + addition;
}

/** `text + addition`. */
export function addText(text: string, addition: string): string {
  return text.length < LONG_TEXT ? text + addition : addToLong(text, addition);
}

/** `text.slice(start, end)` for a long text, where `0 <= start <= end <= text.length`. */
export function readLongText(text: string, start: number, end: number): string {
  if (end - start < LONG_TEXT) {
    const watch = watchOfLength(text.length) ?? freeWatch();
    const isGrowing = watch.parts.length > 0 && watch.reads++ < MOST_WITHOUT_THE_OTHER && watch.whole === text;
    if (isGrowing) return watch.slice(start, end);
    watch.restart(text);
  }
  return text.slice(start, end);
}

/** `text[index]`. Only a read near either end is likely to come between additions. */
export function characterAt(text: string, index: number): string {
  const isNearEnd = index === 0 || (index >= text.length - 64 && index < text.length);
  return isNearEnd && text.length >= LONG_TEXT ? readLongText(text, index, index + 1) : text[index];
}
