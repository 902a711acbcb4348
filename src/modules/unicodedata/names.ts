/** The names of characters. Those of ideographs and Hangul syllables follow from their code points. */
import tables from "taipan:unicode-tables";
import { propertyOf } from "./properties.ts";

const FIRST_SYLLABLE = 0xac00;
const SYLLABLES = 11172;
const SYLLABLE_PREFIX = "HANGUL SYLLABLE ";

const index: { names?: Map<number, string>; points?: Map<string, number>; syllables?: Map<string, number> } = {};

export function codeOf(point: number): string {
  return point.toString(16).toUpperCase().padStart(4, "0");
}

export function isSyllable(point: number): boolean {
  return point >= FIRST_SYLLABLE && point < FIRST_SYLLABLE + SYLLABLES;
}

function syllableName(number: number): string {
  const [leading, middle, trailing] = tables.jamo;
  const rest = Math.floor(number / trailing.length);
  return (
    SYLLABLE_PREFIX +
    leading[Math.floor(rest / middle.length)] +
    middle[rest % middle.length] +
    trailing[number % trailing.length]
  );
}

function unpackNames(): Map<number, string> {
  const names = new Map<number, string>();
  let name = "";
  let point = -1;
  for (const line of tables.names.split("\n")) {
    const jump = line.indexOf("@", 1);
    point = jump < 0 ? point + 1 : parseInt(line.slice(jump + 1), 16);
    name = name.slice(0, line.charCodeAt(0) - 0x20) + line.slice(1, jump < 0 ? line.length : jump);
    names.set(point, name);
  }
  return names;
}

export function nameOf(point: number): string | undefined {
  if (isSyllable(point)) return syllableName(point - FIRST_SYLLABLE);
  const prefix = propertyOf("namePrefix", point);
  return prefix === "" ? (index.names ??= unpackNames()).get(point) : prefix + codeOf(point);
}

/** `name` is in upper case. */
export function pointNamed(name: string): number | undefined {
  if (name.startsWith(SYLLABLE_PREFIX)) {
    index.syllables ??= new Map(Array.from({ length: SYLLABLES }, (_, i) => [syllableName(i), FIRST_SYLLABLE + i]));
    return index.syllables.get(name);
  }
  const numbered = parseInt(/-([0-9A-F]{4,5})$/.exec(name)?.[1] ?? "0", 16);
  if (numbered > 0 && nameOf(numbered) === name) return numbered;
  if (index.points === undefined) {
    const points = (index.points = new Map());
    (index.names ??= unpackNames()).forEach((known, point) => points.set(known, point));
  }
  return index.points.get(name);
}

/** The text of an alias or a named sequence. */
export function textNamed(name: string): string | undefined {
  const isNamed = ([known]: [string, string]): boolean => known === name;
  return (tables.aliases.find(isNamed) ?? tables.sequences.find(isNamed))?.[1];
}
