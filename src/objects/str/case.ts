/** Changing and testing the case of text, and the other `is...` methods. */
import { fromCodePoints, pointAt, type Str, strLength } from "../model/text.ts";
import {
  foldOf,
  isAsciiLetter,
  isCased,
  isCaseIgnorable,
  isIdentifierPart,
  isIdentifierStart,
  isLower,
  isTitle,
  isUpper,
  lowerOf,
  titleOf,
  upperOf,
} from "./character.ts";
import { StrBuilder } from "./concatenate.ts";

const CAPITAL_SIGMA = 0x3a3;
const NON_ASCII = /[\x80-\uffff]/;

export function isAscii(text: Str): text is string {
  return typeof text === "string" && !NON_ASCII.test(text);
}

function mapPoints(text: Str, map: (point: number, index: number) => string): Str {
  const output = new StrBuilder();
  for (let i = 0; i < strLength(text); i++)
    for (const char of map(pointAt(text, i), i)) output.addPoint(char.codePointAt(0)!);
  return output.finish();
}

function hasCasedNeighbour(text: Str, index: number, step: number): boolean {
  for (let i = index + step; i >= 0 && i < strLength(text); i += step) {
    if (!isCaseIgnorable(pointAt(text, i))) return isCased(pointAt(text, i));
  }
  return false;
}

/** A sigma has another form at the end of a word. */
function lowerAt(text: Str, index: number): string {
  const point = pointAt(text, index);
  const isFinal = point === CAPITAL_SIGMA && hasCasedNeighbour(text, index, -1) && !hasCasedNeighbour(text, index, 1);
  return isFinal ? "\u03c2" : lowerOf(point);
}

export function lower(text: Str): Str {
  return typeof text === "string" ? text.toLowerCase() : mapPoints(text, (_, i) => lowerAt(text, i));
}

export function upper(text: Str): Str {
  return typeof text === "string" ? text.toUpperCase() : mapPoints(text, upperOf);
}

export function caseFold(text: Str): Str {
  return isAscii(text) ? text.toLowerCase() : mapPoints(text, foldOf);
}

export function capitalize(text: Str): Str {
  if (isAscii(text)) return text.charAt(0).toUpperCase() + text.slice(1).toLowerCase();
  return mapPoints(text, (point, i) => (i === 0 ? titleOf(point) : lowerAt(text, i)));
}

function titleAscii(text: string): string {
  const units: number[] = [];
  for (let i = 0, isInWord = false; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    units.push(!isAsciiLetter(unit) ? unit : isInWord ? unit | 0x20 : unit & ~0x20);
    isInWord = isAsciiLetter(unit);
  }
  return fromCodePoints(units) as string;
}

export function title(text: Str): Str {
  if (isAscii(text)) return titleAscii(text);
  return mapPoints(text, (point, i) => (i > 0 && isCased(pointAt(text, i - 1)) ? lowerAt(text, i) : titleOf(point)));
}

export function swapCase(text: Str): Str {
  return mapPoints(text, (point, i) =>
    isUpper(point) ? lowerAt(text, i) : isLower(point) ? upperOf(point) : String.fromCodePoint(point),
  );
}

/** False for "". */
export function consistsOf(text: Str, isMember: (point: number) => boolean): boolean {
  const length = strLength(text);
  for (let i = 0; i < length; i++) if (!isMember(pointAt(text, i))) return false;
  return length > 0;
}

/** Whether the text has cased characters, and all are of the one case. */
export function hasOnlyCase(text: Str, isOfCase: (point: number) => boolean): boolean {
  let found = false;
  for (let i = 0; i < strLength(text); i++) {
    const point = pointAt(text, i);
    if (isOfCase(point)) found = true;
    else if (isCased(point)) return false;
  }
  return found;
}

export function isTitled(text: Str): boolean {
  let found = false;
  for (let i = 0, isInWord = false; i < strLength(text); i++) {
    const point = pointAt(text, i);
    const startsWord = isUpper(point) || isTitle(point);
    const continuesWord = isLower(point);
    if (isInWord ? startsWord : continuesWord) return false;
    isInWord = startsWord || continuesWord;
    found ||= isInWord;
  }
  return found;
}

export function isIdentifier(text: Str): boolean {
  return consistsOf(text, isIdentifierPart) && isIdentifierStart(pointAt(text, 0));
}
