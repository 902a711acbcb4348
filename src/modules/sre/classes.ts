/** The sets of characters that the reader meets: categories, and what stands between brackets. */
import {
  asciiLower,
  asciiUpper,
  type CaseFold,
  CATEGORIES,
  CharacterSet,
  type CharacterTest,
  FIRST_UNICODE_CATEGORY,
  spell,
  unicodeLower,
} from "./characters.ts";
import type { Node } from "./tree.ts";

/** A range of characters, or the letter of a category. */
export type Member = readonly [first: number, last: number] | string;

const DOTLESS_I = 0x131;
const LONG_S = 0x17f;

function categoryTest(letter: string, isUnicode: boolean): CharacterTest {
  if (letter === "all") return () => true;
  if (letter === ".") return (point) => point !== 10;
  const test = CATEGORIES["dsw".indexOf(letter.toLowerCase()) + (isUnicode ? FIRST_UNICODE_CATEGORY / 2 : 0)];
  return letter >= "a" ? test : (point) => !test(point);
}

/** Shared, so that each is spelled out once. */
const categories = new Map<string, Node>();

/** By the letter of its escape; "." and "all" are a dot without and with DOTALL. */
export function category(letter: string, isUnicode: boolean): Node {
  const key = isUnicode ? `u${letter}` : letter;
  if (!categories.has(key))
    categories.set(key, { kind: "set", set: new CharacterSet(categoryTest(letter, isUnicode), !isUnicode) });
  return categories.get(key)!;
}

/** Takes to ASCII every character that has a case there. */
const foldTowardsAscii: CaseFold = (point) =>
  point === DOTLESS_I ? 105 : point === LONG_S ? 115 : unicodeLower(point);

/** Null where the cases of characters past ASCII matter. */
export function setOf(members: Member[], isNegated: boolean, ignoresCase: boolean, isUnicode: boolean): Node | null {
  const bounds: number[] = [];
  const tests: CharacterTest[] = [];
  let highest = 0;
  let spelling = isNegated ? "^" : "";
  for (const member of members) {
    if (typeof member === "string") tests.push(categoryTest(member, isUnicode));
    else {
      const [first, last] = member;
      bounds.push(first, last);
      highest = Math.max(highest, last);
      if (first <= 0xffff)
        spelling += first === last ? spell(first) : `${spell(first)}-${spell(Math.min(last, 0xffff))}`;
    }
  }
  if (ignoresCase && highest > 127) return null;
  const isListed: CharacterTest = (point) => {
    for (let i = 0; i < bounds.length; i += 2) if (point >= bounds[i] && point <= bounds[i + 1]) return true;
    return false;
  };
  const fold = isUnicode ? foldTowardsAscii : asciiLower;
  const test: CharacterTest = (point) => {
    let isMember = ignoresCase ? isListed(fold(point)) || isListed(asciiUpper(fold(point))) : isListed(point);
    for (let i = 0; !isMember && i < tests.length; i++) isMember = tests[i](point);
    return isMember !== isNegated;
  };
  const isPlain = !ignoresCase && tests.length === 0;
  const set = new CharacterSet(test, highest < 256 && (isPlain || !isUnicode));
  if (isPlain) set.spelling = `[${spelling}]`;
  return { kind: "set", set };
}
