/** The members of `re.Pattern` and of its scanner. */
import { mayPassLimit } from "../../objects/lifetime/heap.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import type { Value } from "../../objects/model/object.ts";
import { detachAll, detached } from "../../objects/model/slicing.ts";
import { PyList, PyTuple } from "../../objects/model/values.ts";
import type { TypeBuilder } from "../../objects/native/declare.ts";
import { call, importFrom, call1, isCallable } from "../../objects/protocol/call.ts";
import { Comparison, equals } from "../../objects/protocol/compare.ts";
import { hash } from "../../objects/protocol/hash.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { allGroups, shortRepr } from "./match.ts";
import { Mode } from "./matcher.ts";
import { clamp, Match, MatchIterator, Pattern, Scanner } from "./objects.ts";
import { groupPiece, isText, joinPieces, piece, truncate } from "./subject.ts";
import { templateFor } from "./template.ts";

const FLAG_NAMES = ["IGNORECASE", "LOCALE", "MULTILINE", "DOTALL", "UNICODE", "VERBOSE", "DEBUG", "ASCII"];
const [LOCALE, UNICODE, ASCII] = [4, 32, 256];
const RANGE = "self, /, string, pos: size = 0, endpos: size = sys.maxsize";
/** The default of `endpos` is not a small integer, and would make every position a float. */
const LONGEST = 2 ** 31 - 1;

function finder(mode: Mode): (self: Pattern, subject: Value, pos: number, endpos: number) => Resumable {
  return (self, subject, pos, endpos) => {
    const units = wait(self.unitsOf(subject));
    const start = clamp(pos, units.length);
    const end = endpos > LONGEST ? units.length : clamp(endpos, units.length);
    const hit = wait(self.engine.find(truncate(units, end), start, mode, false, units));
    return hit && new Match(self, subject, start, end, hit);
  };
}

function findAll(self: Pattern, subject: Value, pos: number, endpos: number): Resumable<PyList> {
  const { engine } = self;
  const scanner = new Scanner(self, subject, wait(self.unitsOf(subject)), pos, endpos);
  if (typeof subject === "string" && engine.groups === 0 && pos <= 0 && !mayPassLimit(32 * subject.length)) {
    const text = scanner.units as string;
    const found = engine.withGlobalRegExp(text, (regExp) => text.match(regExp)?.slice() ?? []);
    if (found !== undefined) return new PyList(detachAll(found, subject));
  }
  const empty = wait(piece(subject, 0, 0));
  const items: Value[] = [];
  for (let hit; (hit = wait(scanner.nextHit())) !== null;) {
    const { groups } = engine;
    items.push(
      groups > 1 ? wait(allGroups(subject, hit, groups, empty)) : wait(groupPiece(subject, hit, groups, empty)),
    );
  }
  return new PyList(items);
}

function split(self: Pattern, subject: Value, limit: number): Resumable<PyList> {
  const scanner = new Scanner(self, subject, wait(self.unitsOf(subject)));
  const items: Value[] = [];
  let last = 0;
  for (let count = 0, hit; (limit === 0 || count < limit) && (hit = wait(scanner.nextHit())) !== null; count++) {
    items.push(wait(piece(subject, last, hit.start)));
    for (let i = 1; i <= self.engine.groups; i++) items.push(wait(groupPiece(subject, hit, i, null)));
    last = hit.end;
  }
  items.push(wait(piece(subject, last, scanner.units.length)));
  return new PyList(items);
}

function substitute(self: Pattern, replacement: Value, subject: Value, limit: number, alsoCounts: boolean): Resumable {
  const template =
    typeof replacement !== "string" && isCallable(replacement) ? null : wait(templateFor(self, replacement));
  if (template !== null && limit === 0 && !alsoCounts && typeof subject === "string" && self.isForText) {
    const { forRegExp } = template;
    const result =
      forRegExp === null || mayPassLimit(subject.length * forRegExp.length)
        ? undefined
        : self.engine.withGlobalRegExp(subject, (regExp) => subject.replace(regExp, forRegExp));
    if (result !== undefined) return detached(result, subject);
  }
  const scanner = new Scanner(self, subject, wait(self.unitsOf(subject)));
  const pieces: Value[] = [];
  let last = 0;
  let count = 0;
  for (let hit; (limit === 0 || count < limit) && (hit = wait(scanner.nextHit())) !== null;) {
    if (hit.start > last) pieces.push(wait(piece(subject, last, hit.start)));
    last = hit.end;
    count++;
    const item =
      template === null ? wait(call1(replacement, scanner.matchOf(hit))) : wait(template.expand(subject, hit));
    if (item !== null) pieces.push(item);
  }
  if (last < scanner.units.length) pieces.push(wait(piece(subject, last, scanner.units.length)));
  const result = wait(joinPieces(pieces, isText(subject)));
  return alsoCounts ? new PyTuple([result, count]) : result;
}

function patternRepr(self: Pattern): Resumable<string> {
  let { flags } = self;
  if (self.isForText && (flags & (LOCALE | UNICODE | ASCII)) === UNICODE) flags &= ~UNICODE;
  const names = FLAG_NAMES.filter((_, bit) => flags & (2 << bit)).map((name) => `re.${name}`);
  const unknown = flags & ~0x1fe;
  if (unknown !== 0) names.push(`0x${(unknown >>> 0).toString(16)}`);
  return `re.compile(${wait(shortRepr(self.source, 200))}${names.length > 0 ? `, ${names.join("|")}` : ""})`;
}

function isSamePattern(a: Pattern, b: Pattern): Resumable<boolean> {
  if (a.flags !== b.flags || a.isForText !== b.isForText || !wait(equals(a.source, b.source))) return false;
  return a.source !== null || `${a.code}` === `${b.code}`;
}

export function declarePattern(t: TypeBuilder): void {
  t.doc("A compiled regular expression.");
  t.method(`prefixmatch(${RANGE})`, finder(Mode.Prefix), "Match at the start of the string.");
  t.method(`match(${RANGE})`, finder(Mode.Prefix), "Match at the start of the string.");
  t.method(`fullmatch(${RANGE})`, finder(Mode.Whole), "Match the whole string.");
  t.method(`search(${RANGE})`, finder(Mode.Search), "Find the first match in the string.");
  t.method(`findall(${RANGE})`, findAll, "List the matches that do not overlap.");
  const scanner = (self: Pattern, subject: Value, pos: number, endpos: number): Resumable<Scanner> =>
    new Scanner(self, subject, wait(self.unitsOf(subject)), pos, endpos);
  t.method(`scanner(${RANGE})`, scanner);
  t.method(
    `finditer(${RANGE})`,
    (self: Pattern, subject: Value, pos: number, endpos: number) =>
      new MatchIterator(wait(scanner(self, subject, pos, endpos))),
  );
  t.method("split(self, /, string, maxsplit: size = 0)", split, "Split the string at each match.");
  for (const name of ["sub", "subn"]) {
    t.method(
      `${name}(self, /, repl, string, count: size = 0)`,
      (self: Pattern, replacement: Value, subject: Value, limit: number) =>
        substitute(self, replacement, subject, limit, name === "subn"),
    );
  }
  t.method("__copy__(self, /)", (self: Pattern) => self);
  t.method("__deepcopy__(self, memo, /)", (self: Pattern) => self);
  t.method("__repr__(self, /) -> str", patternRepr);
  t.method("__hash__(self, /)", (self: Pattern) => hash(new PyTuple([self.source, self.flags])));
  t.comparisons((self: Pattern, other, comparison) => {
    if (!(other instanceof Pattern) || (comparison !== Comparison.Eq && comparison !== Comparison.Ne)) return undefined;
    return (self === other || wait(isSamePattern(self, other))) === (comparison === Comparison.Eq);
  });
  t.generic();
  t.member("pattern", (self: Pattern) => self.source);
  t.member("flags", (self: Pattern) => self.flags);
  t.member("groups", (self: Pattern) => self.engine.groups);
  t.property("groupindex", ({ groupIndex }: Pattern) =>
    groupIndex.size === 0 ? new PyDict() : call(wait(importFrom("types", "MappingProxyType")), [groupIndex]),
  );
}

export function declareScanner(t: TypeBuilder): void {
  for (const name of ["prefixmatch", "match"]) {
    t.method(`${name}(self, /)`, (self: Scanner) => self.matchOf(wait(self.nextHit(Mode.Prefix))));
  }
  t.method("search(self, /)", (self: Scanner) => self.matchOf(wait(self.nextHit())));
  t.member("pattern", (self: Scanner) => self.pattern);
}
