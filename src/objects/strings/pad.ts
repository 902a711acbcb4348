/** Widening strings. Each function gives `text` itself if it has nothing to add. */
import { overflowError } from "../model/errors.ts";
import { Side, type StringKind } from "./kind.ts";

/** `side` is where the fill goes. */
export function pad<T>(kind: StringKind<T>, text: T, width: number, fill: number, side: Side): T {
  const missing = width - kind.length(text);
  if (missing <= 0) return text;
  const before =
    side === Side.Left ? missing : side === Side.Right ? 0 : Math.floor(missing / 2) + (missing & width & 1);
  return kind.concatenate([kind.repeatUnit(fill, before), text, kind.repeatUnit(fill, missing - before)]);
}

export function padWithZeros<T>(kind: StringKind<T>, text: T, width: number): T {
  const length = kind.length(text);
  if (width <= length) return text;
  const signLength = length > 0 && (kind.at(text, 0) === 0x2b || kind.at(text, 0) === 0x2d) ? 1 : 0;
  const zeros = kind.repeatUnit(0x30, width - length);
  return kind.concatenate([kind.slice(text, 0, signLength), zeros, kind.slice(text, signLength, length)]);
}

export function expandTabs<T>(kind: StringKind<T>, text: T, tabSize: number): T {
  const length = kind.length(text);
  const parts: T[] = [];
  let copied = 0;
  for (let at = 0, column = 0; at < length; at++) {
    const unit = kind.at(text, at);
    if (unit !== 9) {
      column = unit === 10 || unit === 13 ? 0 : column + 1;
      continue;
    }
    const spaces = tabSize > 0 ? tabSize - (column % tabSize) : 0;
    if (column + spaces >= 0x7fffffff) throw overflowError("new string is too long");
    parts.push(kind.slice(text, copied, at), kind.repeatUnit(0x20, spaces));
    column += spaces;
    copied = at + 1;
  }
  if (copied === 0) return text;
  parts.push(kind.slice(text, copied, length));
  return kind.concatenate(parts);
}
