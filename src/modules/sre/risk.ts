/**
 * Whether a RegExp, which nothing can interrupt, is sure to finish soon. Otherwise our own matcher takes the match.
 *
 * A repeat is *ambiguous* if what may follow it can begin as a round of it does, so that a later failure tries each
 * of its lengths. Each such repeat multiplies the work by the longest run of its characters in the text, and any
 * ambiguity inside another repeat doubles it for each character of that one's run:
 *
 *     .*a.*b         up to run³ steps for each place where a search starts
 *     (?:\w+\s?)+$   up to 2 ** run
 */
import type { CharacterSet } from "./characters.ts";
import { minimumWidth, type Node, type Sequence } from "./tree.ts";

/** About 50 ms. A long text is also allowed so many steps a character. */
const MOST_STEPS = 5e7;
const STEPS_A_CHARACTER = 1000;
/** A repeat of more rounds than this counts as endless. */
const MANY = 8;

/** A set of characters: a bit for each of Latin-1, and one for all the others. */
type Mask = bigint;
const OTHERS = 256;
const ANY: Mask = (1n << 257n) - 1n;
const SOME_LETTER = 0x4e00;

const masks = new WeakMap<CharacterSet, Mask>();

function maskOfSet(set: CharacterSet): Mask {
  let mask = masks.get(set);
  if (mask !== undefined) return mask;
  let bits = "";
  for (let point = 255; point >= 0; point--) bits += set.has(point) ? "1" : "0";
  mask = BigInt(`0b${set.has(SOME_LETTER) || !bits.includes("1") ? 1 : 0}${bits}`);
  masks.set(set, mask);
  return mask;
}

const partsOf = (node: Node): readonly Sequence[] =>
  "options" in node ? node.options : "body" in node ? [node.body] : [];

/** The characters that a sequence can take: all of them, or only at its start, with `follow` coming after it. */
function maskOf(sequence: Sequence, follow?: Mask): Mask {
  let mask = 0n;
  for (const node of sequence) {
    if (node.kind === "literal") mask |= 1n << BigInt(Math.min(node.point, OTHERS));
    else if (node.kind === "set") mask |= maskOfSet(node.set);
    else if (node.kind === "reference") mask = ANY;
    else if (node.kind !== "look")
      for (const part of partsOf(node)) mask |= maskOf(part, follow === undefined ? undefined : 0n);
    if (follow !== undefined && minimumWidth([node]) > 0) return mask;
  }
  return mask | (follow ?? 0n);
}

function canFail(node: Node): boolean {
  if (node.kind === "repeat") return node.min > 0 && node.body.some(canFail);
  if (node.kind === "choice") return node.options.every((option) => option.some(canFail));
  return (node.kind !== "group" && node.kind !== "atomic") || node.body.some(canFail);
}

/** What comes after a node. */
interface Sequel {
  readonly follow: Mask;
  readonly canFail: boolean;
  /** The characters of the outermost repeat that the node is in, if a failure after that can come back into it. */
  readonly loop: Mask;
}

export class Risk {
  /** The characters of the repeats that multiply the work, and of those that double it. */
  private readonly multiplying = new Set<Mask>();
  private readonly doubling = new Set<Mask>();
  private hasScan = false;
  private readonly degree: number;
  /** Texts up to this length need no look. */
  private readonly shortLength: number;
  private last = { text: "", isSafe: true };

  constructor(
    tree: Sequence,
    private readonly isSearch: boolean,
    mustReachEnd: boolean,
  ) {
    this.degree = this.sequence(tree, { follow: 0n, canFail: mustReachEnd, loop: 0n }) + Number(this.hasScan);
    const power = this.degree + Number(isSearch);
    this.shortLength =
      this.doubling.size > 0 ? Math.log2(MOST_STEPS) - power : power < 2 ? Infinity : MOST_STEPS ** (1 / power);
  }

  /** `length` is how much of the text is left. */
  allows(text: string, length: number): boolean {
    if (length <= this.shortLength) return true;
    if (this.last.text !== text) this.last.isSafe = this.hasOnlyShortRuns(text);
    this.last.text = text;
    return this.last.isSafe;
  }

  private hasOnlyShortRuns(text: string): boolean {
    const steps = this.isSearch ? Math.max(MOST_STEPS / text.length, STEPS_A_CHARACTER) : MOST_STEPS;
    const longest = steps ** (1 / Math.max(1, this.degree));
    for (const mask of this.multiplying) if (hasRun(text, mask, longest)) return false;
    for (const mask of this.doubling) if (hasRun(text, mask, Math.log2(steps))) return false;
    return true;
  }

  /** How many ambiguous repeats a match may pass. */
  private sequence(nodes: Sequence, sequel: Sequel): number {
    let degree = 0;
    for (const node of nodes.toReversed()) {
      degree += this.node(node, sequel);
      sequel = { ...sequel, follow: maskOf([node], sequel.follow), canFail: sequel.canFail || canFail(node) };
    }
    return degree;
  }

  private node(node: Node, sequel: Sequel): number {
    if (node.kind === "atomic" || node.kind === "look")
      return this.sequence(node.body, { follow: 0n, canFail: false, loop: 0n });
    if (node.kind === "repeat") return this.repeat(node, sequel);
    let seen = 0n;
    let isAmbiguous = false;
    let degree = 0;
    for (const part of partsOf(node)) {
      const first = maskOf(part, sequel.follow);
      isAmbiguous ||= (seen & first) !== 0n;
      seen |= first;
      degree = Math.max(degree, this.sequence(part, sequel));
    }
    if (isAmbiguous && sequel.loop !== 0n) this.doubling.add(sequel.loop);
    return degree;
  }

  private repeat({ min, max, body }: Node & { kind: "repeat" }, sequel: Sequel): number {
    const first = maskOf(body, 0n);
    const isAmbiguous = min < max && sequel.canFail && (first & sequel.follow) !== 0n;
    if (isAmbiguous && sequel.loop !== 0n) this.doubling.add(sequel.loop);
    const follow = max > 1 ? first | sequel.follow : sequel.follow;
    if (max <= MANY) return max * this.sequence(body, { ...sequel, follow });
    const all = maskOf(body);
    if (sequel.canFail) this.multiplying.add(all);
    this.hasScan ||= sequel.canFail;
    const loop = sequel.loop || (sequel.canFail || min > MANY ? all : 0n);
    return Number(isAmbiguous) + this.sequence(body, { follow, canFail: sequel.canFail || min > 1, loop });
  }
}

/** Whether the text may have so many of these characters in a row. It need look only at places half that far apart. */
function hasRun(text: string, mask: Mask, length: number): boolean {
  const bits = mask.toString(2);
  const half = Math.max(1, Math.floor(length / 2));
  const isInside = (at: number): boolean => bits[bits.length - 1 - Math.min(text.charCodeAt(at), OTHERS)] === "1";
  for (let start = 0; start + half <= text.length; start += half) {
    let end = start;
    while (end < start + half && isInside(end)) end++;
    if (end < start + half) continue;
    let before = start;
    while (before > 0 && end - before < length && isInside(before - 1)) before--;
    while (end < text.length && end - before < length && isInside(end)) end++;
    if (end - before >= length) return true;
  }
  return false;
}
