/** A pattern as a tree, rebuilt from the code that `re._compiler` writes. Both engines start from it. */
import {
  asciiLower,
  asciiUpper,
  type CaseFold,
  CATEGORIES,
  CharacterSet,
  type CharacterTest,
  FIRST_UNICODE_CATEGORY,
  unicodeLower,
  unicodeUpper,
} from "./characters.ts";

export const MAX_REPEAT = 2 ** 32 - 1;

export const enum Position {
  Start,
  LineStart,
  End,
  LineEnd,
  /** The end, or before a newline that ends the text. */
  LastLineEnd,
  Boundary,
  NonBoundary,
  UnicodeBoundary,
  UnicodeNonBoundary,
}

export type Sequence = readonly Node[];
export type Node =
  | { kind: "literal"; point: number }
  | { kind: "set"; set: CharacterSet }
  | { kind: "position"; position: Position }
  | { kind: "group"; index: number; body: Sequence }
  | { kind: "choice"; options: Sequence[] }
  | { kind: "repeat"; min: number; max: number; isLazy: boolean; body: Sequence }
  | { kind: "atomic"; body: Sequence }
  | { kind: "look"; behind: number; isNegated: boolean; body: Sequence }
  | { kind: "reference"; index: number; fold: CaseFold | null }
  | { kind: "condition"; index: number; options: [yes: Sequence, no: Sequence] };

export class InvalidCode {}

// oxfmt-ignore
const enum Code {
  Failure, Success, Any, AnyAll, Assert, AssertNot, At, Branch, Category, Charset, BigCharset, GroupRef,
  GroupRefExists, In, Info, Jump, Literal, Mark, MaxUntil, MinUntil, NotLiteral, Negate, Range, Repeat, RepeatOne,
  Subpattern, MinRepeatOne, AtomicGroup, PossessiveRepeat, PossessiveRepeatOne,
  // Three runs of four, for ASCII, the locale and Unicode: reference, set, literal, not literal.
  FirstIgnoringCase, RangeIgnoringCase = 42,
}

// oxfmt-ignore
const POSITIONS = [
  Position.Start, Position.LineStart, Position.Start, Position.Boundary, Position.NonBoundary, Position.LastLineEnd,
  Position.LineEnd, Position.End, Position.Boundary, Position.NonBoundary, Position.UnicodeBoundary,
  Position.UnicodeNonBoundary,
];

function check(condition: boolean): void {
  if (!condition) throw new InvalidCode();
}

function setNode(test: CharacterTest, isUniformPastLatin1: boolean): Node {
  return { kind: "set", set: new CharacterSet(test, isUniformPastLatin1) };
}

class Decoder {
  private at = 0;
  /** Where the last jump that ended a sequence leads. */
  private jumpTarget = -1;

  constructor(
    private readonly code: readonly number[],
    private readonly groups: number,
  ) {}

  pattern(): Sequence {
    return this.closed(this.code.length, Code.Success);
  }

  private next(): number {
    check(this.at < this.code.length);
    return this.code[this.at++];
  }

  private skip(): number {
    const end = this.at + this.next();
    check(end >= this.at && end <= this.code.length);
    return end;
  }

  private group(): number {
    const index = this.next() + 1;
    check(index <= this.groups);
    return index;
  }

  /** A sequence and then one word, which ends at `end`. */
  private closed(end: number, last: Code): Sequence {
    const body = this.sequence(end - 1);
    check(this.next() === last);
    return body;
  }

  /** Reads up to `end`, or up to the mark that closes a group. */
  private sequence(end: number, closingMark = -1): Node[] {
    const nodes: Node[] = [];
    let jumpTarget = -1;
    while (this.at < end) {
      const op = this.next();
      if (op === Code.Info) this.at = this.skip();
      else if (op === Code.Jump) {
        jumpTarget = this.skip();
        check(this.at === end);
      } else if (op !== Code.Mark) nodes.push(this.node(op));
      else {
        const mark = this.next();
        if (mark === closingMark) return nodes;
        check(mark % 2 === 0 && mark < 2 * this.groups);
        nodes.push({ kind: "group", index: mark / 2 + 1, body: this.sequence(end, mark + 1) });
      }
    }
    check(this.at === end && closingMark < 0);
    this.jumpTarget = jumpTarget;
    return nodes;
  }

  private node(op: number): Node {
    switch (op) {
      case Code.Failure:
        return setNode(() => false, true);
      case Code.Any:
        return setNode((point) => point !== 10, true);
      case Code.AnyAll:
        return setNode(() => true, true);
      case Code.Literal:
        return { kind: "literal", point: this.next() };
      case Code.NotLiteral: {
        const excluded = this.next();
        return setNode((point) => point !== excluded, excluded < 256);
      }
      case Code.In:
        return setNode(...this.characterSet());
      case Code.Category:
        return setNode(...this.member(op));
      case Code.At: {
        const position = POSITIONS[this.next()];
        check(position !== undefined);
        return { kind: "position", position };
      }
      case Code.Branch: {
        const options: Sequence[] = [];
        while (this.code[this.at] !== Code.Failure) options.push(this.sequence(this.skip()));
        this.at++;
        check(options.length > 0);
        return { kind: "choice", options };
      }
      case Code.Assert:
      case Code.AssertNot: {
        const end = this.skip();
        const behind = this.next();
        return { kind: "look", behind, isNegated: op === Code.AssertNot, body: this.closed(end, Code.Success) };
      }
      case Code.AtomicGroup:
        return { kind: "atomic", body: this.closed(this.skip(), Code.Success) };
      case Code.GroupRef:
        return { kind: "reference", index: this.group(), fold: null };
      case Code.GroupRefExists: {
        const index = this.group();
        const yes = this.sequence(this.at - 1 + this.next());
        return { kind: "condition", index, options: [yes, this.jumpTarget < 0 ? [] : this.sequence(this.jumpTarget)] };
      }
      case Code.Repeat:
      case Code.RepeatOne:
      case Code.MinRepeatOne:
      case Code.PossessiveRepeat:
      case Code.PossessiveRepeatOne:
        return this.repeat(op);
      default:
        return this.ignoringCase(op - Code.FirstIgnoringCase);
    }
  }

  private repeat(op: Code): Node {
    const end = this.skip();
    const min = this.next();
    const limit = this.next();
    check(min <= limit);
    const max = limit === MAX_REPEAT ? Infinity : limit;
    const isGeneral = op === Code.Repeat || op === Code.PossessiveRepeat;
    let body: Sequence = this.sequence(isGeneral ? end : end - 1);
    const last = this.next();
    check(op === Code.Repeat ? last === Code.MaxUntil || last === Code.MinUntil : last === Code.Success);
    // Python commits to each round of a possessive repeat, even one that is needed to reach the minimum.
    if (op === Code.PossessiveRepeat) body = [{ kind: "atomic", body }];
    const repeat: Node = { kind: "repeat", min, max, isLazy: op === Code.MinRepeatOne || last === Code.MinUntil, body };
    return op === Code.PossessiveRepeat || op === Code.PossessiveRepeatOne
      ? { kind: "atomic", body: [repeat] }
      : repeat;
  }

  private ignoringCase(variant: number): Node {
    check(variant >= 0 && variant < 12);
    const isLocale = variant >> 2 === 1;
    const isUnicode = variant >> 2 === 2;
    const fold = isUnicode ? unicodeLower : asciiLower;
    if (variant % 4 === 0) return { kind: "reference", index: this.group(), fold };
    if (variant % 4 === 1) {
      const isNegated = this.code[this.at + 1] === Code.Negate;
      const [test, isUniform] = this.characterSet();
      if (!isLocale) return setNode((point) => test(fold(point)), isUniform && !isUnicode);
      // The pattern's own characters are not folded beforehand under a locale.
      const isListed: CharacterTest = (point) => test(point) !== isNegated;
      return setNode((point) => (isListed(asciiLower(point)) || isListed(asciiUpper(point))) !== isNegated, isUniform);
    }
    const wanted = isLocale ? fold(this.next()) : this.next();
    const isPositive = variant % 4 === 2;
    return setNode((point) => (fold(point) === wanted) === isPositive, !isUnicode && wanted < 256);
  }

  private characterSet(): [CharacterTest, isUniformPastLatin1: boolean] {
    const end = this.skip();
    const members: CharacterTest[] = [];
    let isNegated = false;
    let isUniform = true;
    for (let op; (op = this.next()) !== Code.Failure;) {
      if (op === Code.Negate) isNegated = !isNegated;
      else {
        const [test, isMemberUniform] = this.member(op);
        members.push(test);
        isUniform &&= isMemberUniform;
      }
    }
    check(this.at === end);
    const test: CharacterTest = (point) => {
      for (let i = 0; i < members.length; i++) if (members[i](point)) return !isNegated;
      return isNegated;
    };
    return [test, isUniform];
  }

  private member(op: number): [CharacterTest, isUniformPastLatin1: boolean] {
    const { code, at } = this;
    const first = this.next();
    const hasBit = (bitmap: number, bit: number): boolean => ((code[bitmap + (bit >> 5)] >>> (bit & 31)) & 1) === 1;
    switch (op) {
      case Code.Literal:
        return [(point) => point === first, first < 256];
      case Code.Range:
      case Code.RangeIgnoringCase: {
        const last = this.next();
        const isInside: CharacterTest = (point) => point >= first && point <= last;
        if (op === Code.Range) return [isInside, last < 256 || (first <= 256 && last >= 0x10ffff)];
        return [(point) => isInside(point) || isInside(unicodeUpper(point)), false];
      }
      case Code.Category: {
        const test = CATEGORIES[first >> 1];
        check(test !== undefined);
        return [first % 2 === 0 ? test : (point) => !test(point), first < FIRST_UNICODE_CATEGORY];
      }
      case Code.Charset:
        this.at = at + 8;
        return [(point) => point < 256 && hasBit(at, point), true];
      case Code.BigCharset: {
        // 256 bytes say which of `first` bitmaps serves each block of 256 characters.
        this.at = at + 65 + 8 * first;
        const bitmapOf = (block: number): number => (code[at + 1 + (block >> 2)] >>> (8 * (block & 3))) & 255;
        return [(point) => point <= 0xffff && hasBit(at + 65 + 8 * bitmapOf(point >> 8), point & 255), false];
      }
      default:
        throw new InvalidCode();
    }
  }
}

/** Throws InvalidCode if the code is malformed. */
export function decodePattern(code: readonly number[], groups: number): Sequence {
  return new Decoder(code, groups).pattern();
}

/** The fewest characters that it can match. */
export function minimumWidth(sequence: Sequence): number {
  let width = 0;
  for (const node of sequence) {
    if (node.kind === "literal" || node.kind === "set") width++;
    else if (node.kind === "group" || node.kind === "atomic") width += minimumWidth(node.body);
    else if (node.kind === "repeat" && node.min > 0) width += node.min * minimumWidth(node.body);
    else if ("options" in node)
      width += node.options.reduce((least, option) => Math.min(least, minimumWidth(option)), Infinity);
  }
  return width;
}
