/**
 * Reads an ordinary pattern straight into a tree, many times as fast as `re._parser` and `re._compiler` would. It
 * declines whatever is wrong, earns a warning or is rare, and those two then deal with it.
 */
import { category, type Member, setOf } from "./classes.ts";
import { asciiLower, isAsciiLetter, unicodeLower } from "./characters.ts";
import { type Node, Position, type Sequence } from "./tree.ts";

export const enum Flag {
  IgnoreCase = 2,
  Multiline = 8,
  DotAll = 16,
  Unicode = 32,
  Verbose = 64,
  Ascii = 256,
}
const KNOWN_FLAGS = Flag.IgnoreCase | Flag.Multiline | Flag.DotAll | Flag.Unicode | Flag.Verbose | Flag.Ascii;
const FLAG_LETTERS = " i msux a";
const DEEPEST_GROUP = 40;

const LEADING_FLAGS = /\(\?([imsuxa]+)\)/y;
const GROUP_OPENING = /\?(?:P<([A-Za-z_]\w*)>|P=([A-Za-z_]\w*)\)|(<?[=!]|>)|([imsx]*)(?:-([imsx]+))?:)/y;
const COUNTS = /\{(\d*)(,?)(\d*)\}/y;
const NUMERIC_ESCAPE = /x([\da-fA-F]{2})|u([\da-fA-F]{4})|U(000[\da-fA-F]{5}|0010[\da-fA-F]{4})|(0[0-7]{0,2})/y;
const CONTROL_LETTERS = "abtnvfr";

const DECLINED = {};

function insist(condition: boolean): asserts condition {
  if (!condition) throw DECLINED;
}

function flagsNamed(letters = ""): number {
  let flags = 0;
  for (const letter of letters) flags |= 1 << FLAG_LETTERS.indexOf(letter);
  return flags;
}

/** How many characters it always matches; NaN if that varies or is not known. */
function fixedWidth(sequence: Sequence): number {
  let width = 0;
  for (const node of sequence) {
    if (node.kind === "literal" || node.kind === "set") width++;
    else if (node.kind === "group" || node.kind === "atomic") width += fixedWidth(node.body);
    else if (node.kind === "repeat") width += node.min === node.max ? node.min * fixedWidth(node.body) : NaN;
    else if (node.kind === "choice") width += node.options.map(fixedWidth).reduce((a, b) => (a === b ? a : NaN));
    else if (node.kind !== "position" && node.kind !== "look") return NaN;
  }
  return width;
}

export interface Reading {
  readonly tree: Sequence;
  readonly flags: number;
  /** By group, the whole match first. */
  readonly names: (string | null)[];
}

class Reader {
  private readonly names: (string | null)[] = [null];
  private readonly closedGroups: boolean[] = [];
  private at = 0;
  private depth = 0;
  private lookBehinds = 0;

  constructor(
    private readonly text: string,
    private readonly isText: boolean,
  ) {}

  /** pattern: ("(?" flags ")")* alternatives */
  pattern(flags: number): Reading {
    for (let leading; (leading = this.match(LEADING_FLAGS));) flags |= flagsNamed(leading[1]);
    if (!this.isText || flags & Flag.Ascii) insist(!(flags & Flag.Unicode));
    else flags |= Flag.Unicode;
    const tree = this.alternatives(flags);
    insist(this.at === this.text.length);
    return { tree, flags, names: this.names };
  }

  private match(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.at;
    const found = token.exec(this.text);
    if (found !== null) this.at = token.lastIndex;
    return found;
  }

  /** The character just stepped past, with the rest of it if it is a pair of surrogates. */
  private lastPoint(): number {
    const point = this.text.codePointAt(this.at - 1)!;
    if (point > 0xffff) this.at++;
    return point;
  }

  private takes(character: string): boolean {
    return this.text[this.at] === character && ++this.at > 0;
  }

  /** alternatives: sequence ("|" sequence)* */
  private alternatives(flags: number): Sequence {
    const options = [this.sequence(flags)];
    while (this.takes("|")) options.push(this.sequence(flags));
    return options.length === 1 ? options[0] : [{ kind: "choice", options }];
  }

  /** sequence: (atom quantifier?)* */
  private sequence(flags: number): Sequence {
    const nodes: Node[] = [];
    for (let next; (next = this.peek(flags)) !== undefined && next !== "|" && next !== ")";) {
      insist(this.counts() === null);
      const atom = this.atom(flags);
      const counts = this.peek(flags) === undefined ? null : this.counts();
      if (counts === null) {
        for (const node of atom) nodes.push(node);
        continue;
      }
      insist(next === "(" || atom[0].kind !== "position");
      const repeat = { kind: "repeat", min: counts[0], max: counts[1], isLazy: this.takes("?"), body: atom } as const;
      if (repeat.isLazy || !this.takes("+")) nodes.push(repeat);
      else if (atom.length === 1 && (atom[0].kind === "set" || atom[0].kind === "literal"))
        nodes.push({ kind: "atomic", body: [repeat] });
      else throw DECLINED;
    }
    return nodes;
  }

  /** The next character that is not a verbose pattern's white space or comment. */
  private peek(flags: number): string | undefined {
    const { text } = this;
    for (let isComment = false; flags & Flag.Verbose && this.at < text.length; this.at++) {
      const next = text[this.at];
      isComment = next === "#" || (isComment && next !== "\n");
      if (isComment && next === "\\") insist(++this.at < text.length);
      else if (!isComment && next !== " " && (next < "\t" || next > "\r")) break;
    }
    return this.at < text.length ? text[this.at] : undefined;
  }

  /** quantifier: "*" | "+" | "?" | "{" digits? ("," digits?)? "}" */
  private counts(): [min: number, max: number] | null {
    const next = this.text[this.at];
    if (next === "*" || next === "+" || next === "?") {
      this.at++;
      return [next === "+" ? 1 : 0, next === "?" ? 1 : Infinity];
    }
    const found = next === "{" && this.text[this.at + 1] !== "}" ? this.match(COUNTS) : null;
    if (found === null) return null;
    const min = Number(found[1]);
    const max = found[2] === "" ? min : found[3] === "" ? Infinity : Number(found[3]);
    insist(min <= max && found[1].length < 8 && found[3].length < 8);
    return [min, max];
  }

  private atom(flags: number): Sequence {
    const next = this.text[this.at++];
    const isMultiline = (flags & Flag.Multiline) !== 0;
    switch (next) {
      case "(":
        return this.parenthesis(flags);
      case "[":
        return [this.brackets(flags)];
      case "\\":
        return [this.escape(flags)];
      case ".":
        return [category(flags & Flag.DotAll ? "all" : ".", false)];
      case "^":
        return [{ kind: "position", position: isMultiline ? Position.LineStart : Position.Start }];
      case "$":
        return [{ kind: "position", position: isMultiline ? Position.LineEnd : Position.LastLineEnd }];
      default:
        return [this.literal(this.lastPoint(), flags)];
    }
  }

  private literal(point: number, flags: number): Node {
    const mayFold = flags & Flag.IgnoreCase && (point > 127 || isAsciiLetter(point));
    return mayFold ? this.set([[point, point]], false, flags) : { kind: "literal", point };
  }

  private set(members: Member[], isNegated: boolean, flags: number): Node {
    const set = setOf(members, isNegated, (flags & Flag.IgnoreCase) !== 0, (flags & Flag.Unicode) !== 0);
    insist(set !== null);
    return set;
  }

  private parenthesis(flags: number): Sequence {
    if (this.text[this.at] !== "?") return this.group(null, flags);
    const opening = this.match(GROUP_OPENING);
    insist(opening !== null);
    const [, name, referred, sign, added, removed] = opening;
    if (name !== undefined) return this.group(name, flags);
    if (referred !== undefined) return [this.reference(this.names.indexOf(referred), flags)];
    if (sign === ">") return [{ kind: "atomic", body: this.enclosed(flags) }];
    if (sign !== undefined) return [this.look(sign[0] === "<", sign.endsWith("!"), flags)];
    insist((flagsNamed(added) & flagsNamed(removed)) === 0);
    return this.enclosed((flags | flagsNamed(added)) & ~flagsNamed(removed));
  }

  private enclosed(flags: number): Sequence {
    insist(++this.depth < DEEPEST_GROUP);
    const body = this.alternatives(flags);
    insist(this.takes(")"));
    this.depth--;
    return body;
  }

  private group(name: string | null, flags: number): Sequence {
    insist(name === null || !this.names.includes(name));
    const index = this.names.push(name) - 1;
    const body = this.enclosed(flags);
    this.closedGroups[index] = true;
    return [{ kind: "group", index, body }];
  }

  private look(isBehind: boolean, isNegated: boolean, flags: number): Node {
    this.lookBehinds += Number(isBehind);
    const body = this.enclosed(flags);
    this.lookBehinds -= Number(isBehind);
    const behind = isBehind ? fixedWidth(body) : 0;
    insist(behind < 2 ** 30);
    return { kind: "look", behind, isNegated, body };
  }

  private reference(index: number, flags: number): Node {
    insist(this.closedGroups[index] === true && this.lookBehinds === 0);
    const fold = flags & Flag.Unicode ? unicodeLower : asciiLower;
    return { kind: "reference", index, fold: flags & Flag.IgnoreCase ? fold : null };
  }

  /** What follows a backslash outside brackets. */
  private escape(flags: number): Node {
    const next = this.text[this.at];
    const isUnicode = (flags & Flag.Unicode) !== 0;
    const position = (where: Position): Node => (this.at++, { kind: "position", position: where });
    if (next === "A") return position(Position.Start);
    if (next === "Z" || next === "z") return position(Position.End);
    if (next === "b") return position(isUnicode ? Position.UnicodeBoundary : Position.Boundary);
    if (next === "B") return position(isUnicode ? Position.UnicodeNonBoundary : Position.NonBoundary);
    if (next >= "1" && next <= "9") {
      const after = this.text[++this.at];
      insist(!(after >= "0" && after <= "9"));
      return this.reference(Number(next), flags);
    }
    const escaped = this.escaped();
    return typeof escaped === "number" ? this.literal(escaped, flags) : category(escaped, isUnicode);
  }

  /** What follows a backslash anywhere: a character, or the letter of a category. */
  private escaped(): number | string {
    insist(this.at < this.text.length);
    const next = this.text[this.at];
    if ("xuU0".includes(next)) {
      const found = this.match(NUMERIC_ESCAPE);
      insist(found !== null && (this.isText || (next !== "u" && next !== "U")));
      return found[4] === undefined ? parseInt(found[1] ?? found[2] ?? found[3], 16) : parseInt(found[4], 8);
    }
    this.at++;
    if ("dDsSwW".includes(next)) return next;
    if (CONTROL_LETTERS.includes(next)) return CONTROL_LETTERS.indexOf(next) + 7;
    insist(!isAsciiLetter(next.charCodeAt(0)) && !(next >= "1" && next <= "9"));
    return this.lastPoint();
  }

  /** brackets: "[" "^"? (member ("-" member)?)+ "]" */
  private brackets(flags: number): Node {
    insist(this.text[this.at] !== "[");
    const isNegated = this.takes("^");
    const members: Member[] = [];
    do {
      const first = this.member();
      const isRange = this.text[this.at] === "-" && this.text[this.at + 1] !== "]";
      if (isRange) insist(this.text[++this.at] !== "-");
      const last = isRange ? this.member() : first;
      if (typeof first === "number" && typeof last === "number" && first <= last) members.push([first, last]);
      else if (isRange) throw DECLINED;
      else members.push(first as string);
    } while (!this.takes("]"));
    return this.set(members, isNegated, flags);
  }

  private member(): number | string {
    insist(this.at < this.text.length);
    const next = this.text[this.at++];
    // Doubled, these are reserved for operations on sets.
    insist(next !== this.text[this.at] || !"-&~|".includes(next));
    return next === "\\" ? this.escaped() : this.lastPoint();
  }
}

/** `text` holds no lone surrogates; for a pattern of bytes, it has a character for each. Null declines. */
export function readPattern(text: string, isText: boolean, flags: number): Reading | null {
  try {
    return flags < 0 || flags > KNOWN_FLAGS || flags & ~KNOWN_FLAGS ? null : new Reader(text, isText).pattern(flags);
  } catch (thrown) {
    if (thrown !== DECLINED) throw thrown;
    return null;
  }
}
