/**
 * A tree as the source of a JavaScript RegExp, for text without surrogates. Every character is spelled as a number
 * and every class as ranges, so the two languages can differ only in how they backtrack. They do so in four ways,
 * and a pattern that could meet one of them is not translated:
 *
 *   - JavaScript clears a repeat's groups before each round:      (?:(a)|b)+
 *   - it refuses an optional round that matches nothing:          (a*)*
 *   - a reference to a group that has not matched succeeds:       (a)?\1
 *   - it runs a look-behind from right to left:                   (?<=(.){2})
 */
import { CharacterSet, type CharacterTest, isUnicodeWord, spell } from "./characters.ts";
import { minimumWidth, type Node, Position, type Sequence } from "./tree.ts";

export interface Translation {
  source: string;
  /** Which capture of the RegExp each group is. Atomic groups use captures too. */
  captures: number[];
  /** The groups, the one that closes last first. */
  closingOrder: number[];
  /** The source is right only for Latin-1 text. */
  isLatin1Only: boolean;
}

/** V8 takes any greater count for infinity. */
const LARGEST_COUNT = 2 ** 30;

const UNICODE_WORD = new CharacterSet(isUnicodeWord, false);

/** A class for what passes the test. Characters past `last` are taken to be like the first of them. */
function characterClass(test: CharacterTest, last: number): string {
  let ranges = "";
  const limit = Math.min(last + 1, 0xffff);
  for (let point = 0; point <= limit; point++) {
    if (!test(point)) continue;
    const start = point;
    while (point < limit && test(point + 1)) point++;
    const end = point === limit ? 0xffff : point;
    ranges += start === end ? spell(start) : `${spell(start)}-${spell(end)}`;
  }
  return `[${ranges}]`;
}

/** Where in the pattern a node is. */
interface Context {
  /** Inside a repeat of several rounds. */
  isRepeated: boolean;
  /** A round of such a repeat, or a whole match if it is in a negative assertion, may succeed without it. */
  forbidsGroups: boolean;
  isBehind: boolean;
}

class Translator {
  isFaithful = true;
  isLatin1Only = false;
  readonly captures = [0];
  readonly closingOrder: number[] = [];
  private captureCount = 0;
  /** Groups that must have matched for the matcher to be here. */
  private certain: number[] = [];

  constructor(private readonly servesAllText: boolean) {}

  sequence(sequence: Sequence, context: Context): string {
    let source = "";
    for (const node of sequence) source += this.node(node, context);
    return source;
  }

  /** A sequence that a match may skip. */
  private optional(sequence: Sequence, context: Context): string {
    const { length } = this.certain;
    const source = this.sequence(sequence, { ...context, forbidsGroups: context.forbidsGroups || context.isRepeated });
    this.certain.length = length;
    return source;
  }

  private require(condition: boolean): void {
    this.isFaithful &&= condition;
  }

  private characters(set: CharacterSet): string {
    if (!this.isFaithful) return "";
    if (set.isUniformPastLatin1) return (set.spelling ??= characterClass(set.test, 255));
    if (set.spelling !== undefined || this.servesAllText) return (set.spelling ??= characterClass(set.test, 0xffff));
    this.isLatin1Only = true;
    return (set.latin1Spelling ??= characterClass(set.test, 255));
  }

  private node(node: Node, context: Context): string {
    switch (node.kind) {
      case "literal":
        return node.point > 0xffff ? "[]" : spell(node.point);
      case "set":
        return this.characters(node.set);
      case "position":
        return this.position(node.position);
      case "group": {
        this.require(!context.forbidsGroups && !context.isBehind && this.captures[node.index] === undefined);
        this.captures[node.index] = ++this.captureCount;
        const body = this.sequence(node.body, context);
        this.certain.push(node.index);
        this.closingOrder.unshift(node.index);
        return `(${body})`;
      }
      case "choice":
        return `(?:${node.options.map((option) => this.optional(option, context)).join("|")})`;
      case "repeat":
        return this.repeat(node, context);
      case "atomic": {
        this.require(!context.isBehind);
        const capture = ++this.captureCount;
        return `(?=(${this.sequence(node.body, context)}))(?:\\${capture})`;
      }
      case "look": {
        const isBehind = context.isBehind || node.behind > 0;
        const forbidsGroups = context.forbidsGroups || node.isNegated;
        const body = this.sequence(node.body, { ...context, isBehind, forbidsGroups });
        return `(?${node.behind > 0 ? "<" : ""}${node.isNegated ? "!" : "="}${body})`;
      }
      case "reference":
        this.require(node.fold === null && !context.isBehind && this.certain.includes(node.index));
        return `(?:\\${this.captures[node.index]})`;
      case "condition":
        this.require(false);
        return "";
    }
  }

  private repeat({ min, max, isLazy, body }: Node & { kind: "repeat" }, context: Context): string {
    if (min === 0 && max === 1) {
      const source = this.optional(body, context);
      if (minimumWidth(body) > 0) return `(?:${source})?${isLazy ? "?" : ""}`;
      return isLazy ? `(?:|${source})` : `(?:${source}|)`;
    }
    this.require((min === max || minimumWidth(body) > 0) && (max === Infinity ? min : max) < LARGEST_COUNT);
    const { length } = this.certain;
    const forbidsGroups = context.forbidsGroups || (min === 0 && context.isRepeated);
    const source = this.sequence(body, { ...context, isRepeated: true, forbidsGroups });
    if (min === 0) this.certain.length = length;
    return `(?:${source}){${min},${max === Infinity ? "" : max}}${isLazy ? "?" : ""}`;
  }

  private position(position: Position): string {
    if (position < Position.UnicodeBoundary) {
      return ["^", "(?<![^\\n])", "$", "(?![^\\n])", "(?=\\n?$)", "\\b", "\\B"][position];
    }
    const word = this.characters(UNICODE_WORD);
    const [afterWord, otherwise] = position === Position.UnicodeBoundary ? "!=" : "=!";
    return `(?:(?<=${word})(?${afterWord}${word})|(?<!${word})(?${otherwise}${word}))`;
  }
}

/** Null if a RegExp might not mean the same. Spelling out Unicode classes is slow, so `servesAllText` is optional. */
export function translate(tree: Sequence, servesAllText: boolean): Translation | null {
  const translator = new Translator(servesAllText);
  const source = translator.sequence(tree, { isRepeated: false, forbidsGroups: false, isBehind: false });
  const { captures, closingOrder, isLatin1Only } = translator;
  return translator.isFaithful ? { source, captures, closingOrder, isLatin1Only } : null;
}
