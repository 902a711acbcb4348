/** The members of `re.Match`. */
import { PyDict } from "../../objects/dict/dict.ts";
import { indexError } from "../../objects/model/errors.ts";
import type { Value } from "../../objects/model/object.ts";
import { newTuple, PyTuple } from "../../objects/model/values.ts";
import type { TypeBuilder } from "../../objects/native/declare.ts";
import { repr } from "../../objects/protocol/display.ts";
import { mapEach } from "../../objects/protocol/each.ts";
import { hasIndex, toIndex } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import type { Hit } from "./engine.ts";
import type { Match } from "./objects.ts";
import { groupPiece } from "./subject.ts";
import { templateFor } from "./template.ts";

function groupNumber({ pattern }: Match, key: Value): Resumable<number> {
  const group = hasIndex(key)
    ? wait(toIndex(key))
    : pattern.groupIndex.size > 0
      ? pattern.groupIndex.get(key)
      : undefined;
  if (typeof group !== "number" || group < 0 || group > pattern.engine.groups) throw indexError("no such group");
  return group;
}

function group(self: Match, key: Value, fallback: Value = null): Resumable {
  return groupPiece(self.subject, self.hit, wait(groupNumber(self, key)), fallback);
}

function span(hit: Hit, index: number): PyTuple {
  return new PyTuple([hit.startOf(index), hit.endOf(index)]);
}

export function allGroups(subject: Value, hit: Hit, count: number, fallback: Value): Resumable<PyTuple> {
  const items: Value[] = [];
  for (let i = 1; i <= count; i++) items.push(wait(groupPiece(subject, hit, i, fallback)));
  return newTuple(items);
}

/** The first characters of a repr. */
export function shortRepr(value: Value, length: number): Resumable<string> {
  return [...wait(repr(value)).slice(0, 2 * length)].slice(0, length).join("");
}

export function declareMatch(t: TypeBuilder): void {
  t.doc("The result of a successful search.");
  t.method("group(self, /, *groups)", (self: Match, keys: Value[]) => {
    if (keys.length > 1) return new PyTuple(wait(mapEach(keys, (key) => group(self, key))));
    return group(self, keys.length === 0 ? 0 : keys[0]);
  });
  t.method("__getitem__(self, key, /)", (self: Match, key: Value) => group(self, key));
  t.method("start(self, group=0, /)", (self: Match, key: Value) => self.hit.startOf(wait(groupNumber(self, key))));
  t.method("end(self, group=0, /)", (self: Match, key: Value) => self.hit.endOf(wait(groupNumber(self, key))));
  t.method("span(self, group=0, /)", (self: Match, key: Value) => span(self.hit, wait(groupNumber(self, key))));
  t.method("groups(self, /, default=None)", (self: Match, fallback: Value) =>
    allGroups(self.subject, self.hit, self.pattern.engine.groups, fallback),
  );
  t.method("groupdict(self, /, default=None)", (self: Match, fallback: Value) =>
    PyDict.from(wait(mapEach(self.pattern.groupIndex.keys(), (name) => [name, wait(group(self, name, fallback))]))),
  );
  t.method("expand(self, /, template)", (self: Match, source: Value) =>
    wait(templateFor(self.pattern, source)).expand(self.subject, self.hit),
  );
  t.method("__copy__(self, /)", (self: Match) => self);
  t.method("__deepcopy__(self, memo, /)", (self: Match) => self);
  t.method(
    "__repr__(self, /) -> str",
    (self: Match) =>
      `<re.Match object; span=(${self.hit.start}, ${self.hit.end}), match=${wait(shortRepr(wait(group(self, 0)), 50))}>`,
  );
  t.generic();
  t.member("string", (self: Match) => self.subject);
  t.member("re", (self: Match) => self.pattern);
  t.member("pos", (self: Match) => self.pos);
  t.member("endpos", (self: Match) => self.endpos);
  t.property("lastindex", ({ hit, pattern }: Match) => {
    const last = hit.lastGroup(pattern.engine.groups);
    return last < 0 ? null : last;
  });
  t.property("lastgroup", ({ hit, pattern }: Match) => {
    const last = hit.lastGroup(pattern.engine.groups);
    return last < 0 ? null : (pattern.groupNames[last] ?? null);
  });
  t.property("regs", ({ hit, pattern }: Match) =>
    newTuple(Array.from({ length: pattern.engine.groups + 1 }, (_, i) => span(hit, i))),
  );
}
