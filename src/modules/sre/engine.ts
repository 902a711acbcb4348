/** Finds matches, with the JavaScript engine's RegExp where that means the same and is sure to end soon, and with our matcher otherwise. */
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { Mode, runMatcher, type Units } from "./matcher.ts";
import { Program } from "./program.ts";
import { Risk } from "./risk.ts";
import { type Translation, translate } from "./translation.ts";
import { minimumWidth, type Sequence } from "./tree.ts";

const PAST_LATIN1 = /[\u0100-\uffff]/;
/** Spelling out Unicode classes pays only once the matcher has been given this many characters. */
const WORK_BEFORE_FULL_TRANSLATION = 20_000;

/** Even a pattern that doubles its work for each character is soon done with fewer than this. */
const ALWAYS_SAFE_LENGTH = 20;

/** A tokenizer asks about a few long texts again and again. The latest come first. */
const longTexts: { text: string; isLatin1: boolean }[] = [];
const MOST_LONG_TEXTS = 4;

function isLatin1(text: string): boolean {
  if (text.length < 256) return !PAST_LATIN1.test(text);
  for (const known of longTexts) {
    if (known.text !== text) continue;
    // An equal string is compared in full, and the same one is not.
    known.text = text;
    return known.isLatin1;
  }
  if (longTexts.unshift({ text, isLatin1: !PAST_LATIN1.test(text) }) > MOST_LONG_TEXTS) longTexts.pop();
  return longTexts[0].isLatin1;
}

/** The RegExps of one translation, made at need. */
class RegExps {
  private readonly byMode: (RegExp | undefined)[] = [undefined, undefined, undefined, undefined, undefined, undefined];

  constructor(readonly translation: Translation) {}

  get(mode: Mode, withIndices: boolean): RegExp {
    return this.byMode[withIndices ? mode + 3 : mode] ?? this.make(mode, withIndices);
  }

  private make(mode: Mode, withIndices: boolean): RegExp {
    const source = this.translation.source + (mode === Mode.Whole ? "$" : "");
    const flags = (mode === Mode.Search ? "g" : "y") + (withIndices ? "d" : "");
    return (this.byMode[withIndices ? mode + 3 : mode] = new RegExp(source, flags));
  }
}

/** One match. A RegExp gives the groups' texts cheaply and their positions dearly, so those are found when asked for. */
export class Hit {
  constructor(
    readonly start: number,
    readonly end: number,
    /** The matcher's registers. */
    private registers: number[] | null,
    readonly texts: RegExpExecArray | null,
    private readonly regExps: RegExps | null,
    private readonly mode: Mode,
  ) {}

  /** What a group matched. Only for a hit that has `texts`. */
  text(group: number): string | undefined {
    return this.texts![this.regExps!.translation.captures[group]];
  }

  /** -1 if the group has not matched. */
  startOf(group: number): number {
    return group === 0 ? this.start : this.bounds()[2 * group + 1] < 0 ? -1 : this.bounds()[2 * group];
  }

  endOf(group: number): number {
    return group === 0 ? this.end : this.bounds()[2 * group + 1];
  }

  /** The group that closed last, or -1. */
  lastGroup(groups: number): number {
    if (this.regExps === null) return this.registers![2 * groups + 2];
    const { closingOrder, captures } = this.regExps.translation;
    for (const group of closingOrder) if (this.texts![captures[group]] !== undefined) return group;
    return -1;
  }

  private bounds(): number[] {
    if (this.registers !== null) return this.registers;
    const regExp = this.regExps!.get(this.mode === Mode.Whole ? Mode.Whole : Mode.Prefix, true);
    regExp.lastIndex = this.start;
    const indices = regExp.exec(this.texts!.input)!.indices!;
    const bounds: number[] = [];
    for (const capture of this.regExps!.translation.captures) {
      const pair = indices[capture];
      bounds.push(pair === undefined ? -1 : pair[0], pair === undefined ? -1 : pair[1]);
    }
    return (this.registers = bounds);
  }
}

export class Engine {
  readonly minimumWidth: number;
  private program: Program | null = null;
  /** Undefined until tried, and null if there is no translation. */
  private latin1: RegExps | null | undefined = undefined;
  private full: RegExps | null | undefined = undefined;
  private work = 0;
  private readonly risks: (Risk | undefined)[] = [undefined, undefined, undefined];

  constructor(
    private readonly tree: Sequence,
    readonly groups: number,
  ) {
    this.minimumWidth = minimumWidth(tree);
  }

  /** With `mustAdvance`, an empty match at `from` does not count. `units` may be only the start of `whole`. */
  find(units: Units, from: number, mode: Mode, mustAdvance: boolean, whole: Units): Resumable<Hit | null> {
    if (units.length - from < this.minimumWidth) return null;
    const isSafe = typeof units === "string" && this.isSafe(whole as string, units.length - from, mode);
    const regExps = isSafe ? this.regExpsFor(whole as string) : null;
    if (regExps === null) return this.findWithMatcher(units, from, mode, mustAdvance);
    let regExp: RegExp;
    let texts: RegExpExecArray | null;
    try {
      regExp = regExps.get(mode, false);
      regExp.lastIndex = from;
      texts = regExp.exec(units as string);
    } catch {
      // The pattern or its backtracking is too big for the JavaScript engine.
      this.latin1 = null;
      return this.findWithMatcher(units, from, mode, mustAdvance);
    }
    if (texts === null) return null;
    const end = regExp.lastIndex;
    if (!mustAdvance || end > from) return new Hit(texts.index, end, null, texts, regExps, mode);
    const longer = wait(this.findWithMatcher(units, from, mode === Mode.Search ? Mode.Prefix : mode, true));
    return longer !== null || mode !== Mode.Search ? longer : this.find(units, from + 1, mode, false, whole);
  }

  findWithMatcher(units: Units, from: number, mode: Mode, mustAdvance: boolean): Resumable<Hit | null> {
    this.program ??= new Program(this.tree, this.groups);
    const registers = wait(runMatcher(this.program, units, from, mode, mustAdvance));
    return registers && new Hit(registers[0], registers[1], registers, null, null, mode);
  }

  /**
   * Lets `use` go through the whole text with a global RegExp whose captures are the groups. Undefined if there is
   * none, or if a match can be empty: the two languages step past those differently.
   */
  withGlobalRegExp<T>(text: string, use: (regExp: RegExp) => T): T | undefined {
    const regExps = this.minimumWidth > 0 && this.isSafe(text, text.length, Mode.Search) ? this.regExpsFor(text) : null;
    if (regExps === null || regExps.translation.captures[this.groups] !== this.groups) return undefined;
    try {
      return use(regExps.get(Mode.Search, false));
    } catch {
      return undefined;
    }
  }

  private isSafe(text: string, length: number, mode: Mode): boolean {
    if (length < ALWAYS_SAFE_LENGTH) return true;
    return (this.risks[mode] ??= new Risk(this.tree, mode === Mode.Search, mode === Mode.Whole)).allows(text, length);
  }

  private regExpsFor(text: string): RegExps | null {
    if (this.latin1 === undefined) this.latin1 = this.translate(false);
    const { latin1 } = this;
    if (latin1 === null || !latin1.translation.isLatin1Only || isLatin1(text)) return latin1;
    if (this.full === undefined && (this.work += text.length + 20) > WORK_BEFORE_FULL_TRANSLATION) {
      this.full = this.translate(true);
    }
    return this.full ?? null;
  }

  private translate(servesAllText: boolean): RegExps | null {
    const translation = translate(this.tree, servesAllText);
    return translation && translation.closingOrder.length === this.groups ? new RegExps(translation) : null;
  }
}
