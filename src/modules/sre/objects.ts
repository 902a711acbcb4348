/** How patterns, matches and scanners are represented. */
import type { PyDict } from "../../objects/dict/dict.ts";
import { typeError } from "../../objects/model/errors.ts";
import { defineType, PyObject, type Value } from "../../objects/model/object.ts";
import { PyIterator } from "../../objects/model/values.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { tick } from "../../objects/protocol/ticks.ts";
import type { Engine, Hit } from "./engine.ts";
import { Mode, type Units } from "./matcher.ts";
import { isText, truncate, unitsOf } from "./subject.ts";
import type { Template } from "./template.ts";

export class Pattern extends PyObject {
  /** The replacement that `sub` was last given, parsed. */
  lastTemplate: { source: string; template: Template } | null = null;

  constructor(
    readonly source: Value,
    readonly flags: number,
    /** Empty if the reader made it. */
    readonly code: readonly number[],
    readonly engine: Engine,
    readonly groupIndex: PyDict,
    readonly groupNames: readonly Value[],
    /** Null if it has no source to tell by. */
    readonly isForText: boolean | null,
  ) {
    super();
  }

  unitsOf(subject: Value): Resumable<Units> {
    if (typeof subject === "string" && this.isForText) return subject;
    const units = wait(unitsOf(subject));
    if (this.isForText === null || this.isForText === isText(subject)) return units;
    throw typeError(
      this.isForText
        ? "cannot use a string pattern on a bytes-like object"
        : "cannot use a bytes pattern on a string-like object",
    );
  }
}
export const patternType = defineType("re.Pattern", Pattern, { hasWeakref: true });

export class Match extends PyObject {
  constructor(
    readonly pattern: Pattern,
    readonly subject: Value,
    readonly pos: number,
    readonly endpos: number,
    readonly hit: Hit,
  ) {
    super();
  }
}
export const matchType = defineType("re.Match", Match);

export function clamp(index: number | undefined, length: number): number {
  return index === undefined || index > length ? length : index < 0 ? 0 : index;
}

/** Finds one match after another. */
export class Scanner extends PyObject {
  readonly units: Units;
  private readonly wholeUnits: Units;
  readonly pos: number;
  /** Where the next match may start; -1 once one has failed. */
  private at: number;
  private mustAdvance = false;

  constructor(
    readonly pattern: Pattern,
    readonly subject: Value,
    units: Units,
    pos = 0,
    endpos?: number,
  ) {
    super();
    this.wholeUnits = units;
    this.units = truncate(units, clamp(endpos, units.length));
    this.at = this.pos = clamp(pos, units.length);
  }

  nextHit(mode: Mode = Mode.Search): Resumable<Hit | null> {
    wait(tick());
    const hit =
      this.at < 0 ? null : wait(this.pattern.engine.find(this.units, this.at, mode, this.mustAdvance, this.wholeUnits));
    this.at = hit === null ? -1 : hit.end;
    this.mustAdvance = hit !== null && hit.start === hit.end;
    return hit;
  }

  matchOf(hit: Hit | null): Match | null {
    return hit && new Match(this.pattern, this.subject, this.pos, this.units.length, hit);
  }
}
export const scannerType = defineType("_sre.SRE_Scanner", Scanner);

export class MatchIterator extends PyIterator {
  constructor(private readonly scanner: Scanner) {
    super();
  }

  next(): Resumable<Value | undefined> {
    return this.scanner.matchOf(wait(this.scanner.nextHit())) ?? undefined;
  }
}
export const matchIteratorType = defineType("callable_iterator", MatchIterator);
