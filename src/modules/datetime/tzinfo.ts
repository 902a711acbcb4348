/** `tzinfo` and `timezone`. */
import { notImplementedError, typeError, valueError } from "../../objects/model/errors.ts";
import { type PyType, typeName, typeOf, type Value } from "../../objects/model/object.ts";
import { strValue } from "../../objects/model/text.ts";
import { emptyTuple, PyTuple } from "../../objects/model/values.ts";
import { wrongArgument } from "../../objects/native/converters.ts";
import type { TypeBuilder } from "../../objects/native/declare.ts";
import { findAttr } from "../../objects/protocol/attribute.ts";
import { call, callMethod } from "../../objects/protocol/call.ts";
import { compareOrdered } from "../../objects/protocol/compare.ts";
import { repr } from "../../objects/protocol/display.ts";
import { mapEach } from "../../objects/protocol/each.ts";
import { hash } from "../../objects/protocol/hash.ts";
import { barrier, type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { plus } from "./date-time.ts";
import { momentIn, newTimeZone, offsetOf, spanOf } from "./offsets.ts";
import { offsetText } from "./text.ts";
import { isEquality } from "./time.ts";
import { DateTime, Delta, MICROSECONDS_A_DAY, MILLION, newDelta, TimeZone, UTC } from "./values.ts";

/** Right for any zone whose standard offset never changes. */
function fromUtc(self: Value, given: Value): Resumable {
  const moment = momentIn(self, given);
  const offset = wait(offsetOf(moment));
  if (offset === null) throw valueError("fromutc: non-None utcoffset() result required");
  const guess = wait(offsetOf(moment, "dst"));
  if (guess === null) throw valueError("fromutc: non-None dst() result required");
  const standard = wait(plus(moment, newDelta(0, spanOf(offset) - spanOf(guess))));
  if (!(standard instanceof DateTime)) throw typeError("fromutc: argument must be a datetime");
  const saving = wait(offsetOf(standard, "dst"));
  if (saving === null) throw valueError("fromutc: tz.dst() gave inconsistent results; cannot convert");
  return spanOf(saving) === 0 ? standard : plus(standard, saving);
}

export function declareTzinfo(t: TypeBuilder): void {
  t.doc("The base class of time zones.");
  for (const name of ["tzname", "utcoffset", "dst"]) {
    t.method(`${name}(self, dt, /)`, () => {
      throw notImplementedError(`a tzinfo subclass must implement ${name}()`);
    });
  }
  t.method("fromutc(self, dt, /)", fromUtc, "The local time for a datetime whose fields are in UTC.");
  t.method("__reduce__(self, /)", (self: Value) => {
    const getArguments = wait(findAttr(self, "__getinitargs__"));
    const args = getArguments === undefined ? emptyTuple : wait(call(getArguments));
    return new PyTuple([typeOf(self), args, wait(callMethod(self, "__getstate__"))]);
  });
}

const argumentsOf = ({ offset, name }: TimeZone): Value[] => (name === undefined ? [offset] : [offset, name]);

function nameOf({ offset, name }: TimeZone): Value {
  return name ?? `UTC${spanOf(offset) === 0 ? "" : offsetText(spanOf(offset))}`;
}

export function declareTimeZone(t: TypeBuilder): void {
  t.doc("A zone at a fixed offset from UTC.");
  t.classMethod("__new__(cls, offset, name=?)", (_cls: PyType, offset: Value, name?: Value) => {
    if (!(offset instanceof Delta)) throw wrongArgument("timezone() argument 'offset'", "datetime.timedelta", offset);
    if (name !== undefined && strValue(name) === undefined)
      throw wrongArgument("timezone() argument 'name'", "str", name);
    return newTimeZone(offset, name);
  });
  const answers = { tzname: nameOf, utcoffset: (self: TimeZone) => self.offset, dst: () => null };
  for (const [name, answer] of Object.entries(answers)) {
    t.method(`${name}(self, dt, /)`, (self: TimeZone, moment: Value) => {
      if (moment === null || moment instanceof DateTime) return answer(self);
      throw typeError(`${name}(dt) argument must be a datetime instance or None, not ${typeName(moment)}`);
    });
  }
  t.method("fromutc(self, dt, /)", (self: TimeZone, moment: Value) => plus(momentIn(self, moment), self.offset));
  t.method("__getinitargs__(self, /)", (self: TimeZone) => new PyTuple(argumentsOf(self)));
  t.method("__str__(self, /)", nameOf);
  t.method("__repr__(self, /) -> str", (self: TimeZone) =>
    self === UTC ? "datetime.timezone.utc" : `datetime.timezone(${wait(mapEach(argumentsOf(self), repr)).join(", ")})`,
  );
  t.comparisons((self: TimeZone, other, comparison) =>
    other instanceof TimeZone && isEquality(comparison)
      ? compareOrdered(spanOf(self.offset), spanOf(other.offset), comparison)
      : undefined,
  );
  t.method("__hash__(self, /)", (self: TimeZone) => hash(self.offset));
  const widest = MICROSECONDS_A_DAY - 60 * MILLION;
  t.value("utc", UTC);
  t.value(
    "min",
    barrier(() => newTimeZone(newDelta(0, -widest))),
  );
  t.value(
    "max",
    barrier(() => newTimeZone(newDelta(0, widest))),
  );
}
