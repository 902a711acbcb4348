/** `time`, and what `datetime` shares with it. */
import { typeError } from "../../objects/model/errors.ts";
import { type PyType, typeName, typeOf, type Value, withType } from "../../objects/model/object.ts";
import type { TypeBuilder } from "../../objects/native/declare.ts";
import { compareOrdered, Comparison } from "../../objects/protocol/compare.ts";
import { repr } from "../../objects/protocol/display.ts";
import { hash } from "../../objects/protocol/hash.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { type Field, newTime, replaceTime } from "./fields.ts";
import { parseTime } from "./iso.ts";
import { eastOf, offsetOf, zoneNameOf } from "./offsets.ts";
import { reduce } from "./pickling.ts";
import { clockText, declareFormatting, declareStrptime, offsetText } from "./text.ts";
import { asInstanceOf, type Clocked, clockFields, Delta, MICROSECONDS_A_DAY, Time } from "./values.ts";

export const CLOCK_PARAMETERS = "hour=?, minute=?, second=?, microsecond=?, tzinfo=?, *, fold=?";

export const isEquality = (comparison: Comparison): boolean =>
  comparison === Comparison.Eq || comparison === Comparison.Ne;

/** How a naive value compares with an aware one. */
export function compareUnlike(comparison: Comparison, kinds: string): boolean {
  if (isEquality(comparison)) return comparison === Comparison.Ne;
  throw typeError(`can't compare offset-naive and offset-aware ${kinds}`);
}

/** The pieces of a repr: the clock's fields, and the keyword for each of `tzinfo` and `fold`, if it needs one. */
export function reprParts({ clock, tzinfo, fold }: Clocked): Resumable<[fields: string, tzinfo: string, fold: string]> {
  const fields = clockFields(clock);
  const shown = fields.slice(0, fields[3] > 0 ? 4 : fields[2] > 0 ? 3 : 2);
  return [shown.join(", "), tzinfo === null ? "" : `, tzinfo=${wait(repr(tzinfo))}`, fold === 0 ? "" : ", fold=1"];
}

export const isoClock = (self: Clocked, precision: string): Resumable<string> =>
  clockText(self.clock, precision) + offsetText(wait(eastOf(self)));

export function declareClock(t: TypeBuilder): void {
  ["hour", "minute", "second", "microsecond"].forEach((name, i) =>
    t.property(name, (self: Clocked) => clockFields(self.clock)[i]),
  );
  t.property("tzinfo", (self: Clocked) => self.tzinfo);
  t.property("fold", (self: Clocked) => self.fold);
  t.method(
    "utcoffset(self, /)",
    (self: Clocked) => offsetOf(self),
    "How far east of UTC it is, or None if it is naive.",
  );
  t.method("dst(self, /)", (self: Clocked) => offsetOf(self, "dst"), "How much of its offset is daylight saving.");
  t.method("tzname(self, /)", zoneNameOf);
  t.method("__reduce_ex__(self, protocol: int32, /)", reduce);
  t.method("__reduce__(self, /)", (self: Clocked) => reduce(self, 2));
  t.value("resolution", new Delta(0, 0, 1));
  declareStrptime(t);
}

export function declareTime(t: TypeBuilder): void {
  t.doc("A time of day, which may know its zone.");
  t.classMethod(`__new__(cls, ${CLOCK_PARAMETERS})`, (cls: PyType, ...fields: Field[]) =>
    withType(wait(newTime(...fields)), cls),
  );
  t.classMethod("fromisoformat(cls, string: text, /)", (cls: PyType, text: string) =>
    asInstanceOf(cls, wait(parseTime(text))),
  );
  for (const name of ["replace", "__replace__"]) {
    t.method(`${name}(self, /, ${CLOCK_PARAMETERS})`, (self: Time, ...fields: Field[]) =>
      asInstanceOf(typeOf(self), wait(replaceTime(self, ...fields))),
    );
  }
  declareClock(t);
  declareFormatting(t);
  t.method("isoformat(self, /, timespec: text = 'auto')", isoClock, "As HH:MM:SS, with any microseconds and offset.");
  t.method("__repr__(self, /) -> str", (self: Time) => `${typeName(self)}(${wait(reprParts(self)).join("")})`);
  t.comparisons((self: Time, other: Value, comparison) => {
    if (!(other instanceof Time)) return undefined;
    const [own, theirs] = self.tzinfo === other.tzinfo ? [0, 0] : [wait(eastOf(self)), wait(eastOf(other))];
    if ((own === null) !== (theirs === null)) return compareUnlike(comparison, "times");
    return compareOrdered(self.clock - (own ?? 0), other.clock - (theirs ?? 0), comparison);
  });
  t.method("__hash__(self, /)", (self: Time) => hash(self.clock - (wait(eastOf(self)) ?? 0)));
  t.value("min", new Time(0, null, 0));
  t.value("max", new Time(MICROSECONDS_A_DAY - 1, null, 0));
}
