/** Extended grapheme clusters (UAX #29). */
import { declareMembers, defineType, PyObject } from "../../objects/model/object.ts";
import { pointAt, type Str, substring } from "../../objects/model/text.ts";
import { PyIterator } from "../../objects/model/values.ts";
import { propertyOf } from "./properties.ts";

const CONTROLS = ["Control", "CR", "LF"];
const EXTENDERS = ["Extend", "ZWJ", "SpacingMark"];
/** What may follow each part of a Hangul syllable. */
const SYLLABLE_SEQUELS: Record<string, string[] | undefined> = {
  L: ["L", "V", "LV", "LVT"],
  LV: ["V", "T"],
  V: ["V", "T"],
  LVT: ["T"],
  T: ["T"],
};

const breakClass = (text: Str, at: number): string => propertyOf("graphemeBreak", pointAt(text, at));
const conjunctClass = (text: Str, at: number): string => propertyOf("conjunctBreak", pointAt(text, at));
const isPictograph = (text: Str, at: number): boolean => propertyOf("pictographic", pointAt(text, at)) === "Y";

function continuesConjunct(text: Str, start: number, at: number): boolean {
  if (conjunctClass(text, at) !== "Consonant") return false;
  for (let hasLinker = false; --at >= start;) {
    const kind = conjunctClass(text, at);
    if (kind === "Linker") hasLinker = true;
    else if (kind !== "Extend") return hasLinker && kind === "Consonant";
  }
  return false;
}

/** Whether the character at `at` belongs to the cluster that begins at `start`. */
function continuesCluster(text: Str, start: number, at: number): boolean {
  const before = breakClass(text, at - 1);
  const after = breakClass(text, at);
  if (CONTROLS.includes(before) || CONTROLS.includes(after)) return before === "CR" && after === "LF";
  if (EXTENDERS.includes(after) || before === "Prepend" || SYLLABLE_SEQUELS[before]?.includes(after)) return true;
  if (after === "Regional_Indicator") return before === after && (at - 2 < start || breakClass(text, at - 2) !== after);
  if (before !== "ZWJ" || !isPictograph(text, at)) return continuesConjunct(text, start, at);
  let base = at - 2;
  while (base >= start && breakClass(text, base) === "Extend") base--;
  return base >= start && isPictograph(text, base);
}

class Segment extends PyObject {
  constructor(
    readonly text: Str,
    readonly start: number,
    readonly end: number,
  ) {
    super();
  }
}
declareMembers(defineType("unicodedata.Segment", Segment), (t) => {
  t.member("start", (self: Segment) => self.start);
  t.member("end", (self: Segment) => self.end);
  t.method("__str__(self, /)", ({ text, start, end }: Segment) => substring(text, start, end));
  t.method("__repr__(self, /)", ({ start, end }: Segment) => `<Segment ${start}:${end}>`);
});

export class GraphemeIterator extends PyIterator {
  constructor(
    private readonly text: Str,
    private at: number,
    private readonly end: number,
  ) {
    super();
  }

  next(): Segment | undefined {
    const start = this.at;
    if (start >= this.end) return undefined;
    do this.at++;
    while (this.at < this.end && continuesCluster(this.text, start, this.at));
    return new Segment(this.text, start, this.at);
  }
}
declareMembers(defineType("unicodedata.GraphemeBreakIterator", GraphemeIterator), (t) => t.iterator());
