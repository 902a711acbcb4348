/** Exception groups, and what `except*` does with them. */
import { PyDict } from "../dict/dict.ts";
import {
  baseExceptionGroupType,
  baseExceptionType,
  defineException,
  exceptionType,
  PyException,
  typeError,
  valueError,
} from "../model/errors.ts";
import { declareMembers, hasType, isSubtype, PyType, typeName, typeOf, type Value } from "../model/object.ts";
import { fromJs, strValue } from "../model/text.ts";
import { newTuple, PyList, PyTuple, tupleType } from "../model/values.ts";
import { wrongArgument } from "../native/converters.ts";
import { findAttr, setAttr } from "../protocol/attribute.ts";
import { call, call1, callMethod, isCallable } from "../protocol/call.ts";
import { isTrue } from "../protocol/compare.ts";
import { repr, str } from "../protocol/display.ts";
import { toArray } from "../protocol/iteration.ts";
import { lookup } from "../protocol/lookup.ts";
import { field, initException } from "./base.ts";
import { type Resumable, wait } from "../protocol/suspension.ts";

export const exceptionGroupType = defineException("ExceptionGroup", baseExceptionGroupType);
exceptionGroupType.bases.push(exceptionType);
exceptionGroupType.mro.splice(2, 0, exceptionType);
exceptionGroupType.hasWeakref = true;

type Matcher = (error: PyException) => Resumable<boolean>;
type Parts = [match: PyException | null, rest: PyException | null];

const isGroup = (value: Value): boolean => hasType(value, baseExceptionGroupType);
const isSequence = (value: Value): boolean =>
  !(value instanceof PyDict) && lookup(typeOf(value), "__getitem__") !== undefined;
const isExceptionType = (value: Value): value is PyType =>
  value instanceof PyType && isSubtype(value, baseExceptionType);

/** `BaseException.__new__(ExceptionGroup)` makes a group that has none. */
function membersOf(group: PyException): readonly PyException[] {
  return ((field(group, "exceptions") as PyTuple | null)?.items ?? []) as PyException[];
}

function newGroup(cls: PyType, args: Value[]): Resumable<PyException> {
  if (args.length !== 2)
    throw typeError(`BaseExceptionGroup.__new__() takes exactly 2 arguments (${args.length} given)`);
  const [message, sequence] = args;
  if (strValue(message) === undefined) throw wrongArgument("BaseExceptionGroup.__new__() argument 1", "str", message);
  if (!isSequence(sequence)) throw typeError("second argument (exceptions) must be a sequence");
  // The repr must not follow later changes to the sequence.
  const shown = sequence instanceof PyList || sequence instanceof PyTuple ? null : fromJs(wait(repr(sequence)));
  const members = wait(toArray(sequence));
  if (members.length === 0) throw valueError("second argument (exceptions) must be a non-empty sequence");
  const stray = members.findIndex((member) => !(member instanceof PyException));
  if (stray >= 0) throw valueError(`Item ${stray} of second argument (exceptions) is not an exception`);
  const areOrdinary = members.every((member) => hasType(member, exceptionType));
  if (!areOrdinary && isSubtype(cls, exceptionType))
    throw typeError(
      `Cannot nest BaseExceptions in ${cls === exceptionGroupType ? "an ExceptionGroup" : `'${cls.name}'`}`,
    );
  const group = new PyException(
    cls === baseExceptionGroupType && areOrdinary ? exceptionGroupType : cls,
    newTuple(args),
  );
  group.fields = { message, exceptions: typeOf(sequence) === tupleType ? sequence : newTuple(members), shown };
  return group;
}

function showGroup(self: PyException): Resumable<string> {
  const members = membersOf(self).slice();
  const wasList = self.args.items.length === 2 && self.args.items[1] instanceof PyList;
  const shown = wait(str(field(self, "shown") ?? (wasList ? new PyList(members) : newTuple(members))));
  return `${typeOf(self).name}(${wait(repr(field(self, "message")))}, ${shown})`;
}

/** A group like `original` that holds only `members`. */
function subset(original: PyException, members: PyException[]): Resumable<PyException | null> {
  if (members.length === 0) return null;
  const derived = wait(callMethod(original, "derive", [new PyList(members)]));
  if (!(derived instanceof PyException && isGroup(derived)))
    throw typeError("derive must return an instance of BaseExceptionGroup");
  derived.traceback = original.traceback ?? derived.traceback;
  derived.context = original.context;
  derived.cause = original.cause;
  derived.suppressContext = true;
  derived.isFresh = false;
  const notes = wait(findAttr(original, "__notes__"));
  if (notes !== undefined && isSequence(notes)) wait(setAttr(derived, "__notes__", new PyList(wait(toArray(notes)))));
  return derived;
}

function split(error: PyException, matches: Matcher, wantsRest: boolean): Resumable<Parts> {
  if (wait(matches(error))) return [error, null];
  if (!isGroup(error)) return [null, wantsRest ? error : null];
  const matched: PyException[] = [];
  const others: PyException[] = [];
  for (const member of membersOf(error)) {
    const [match, rest] = wait(split(member, matches, wantsRest));
    if (match !== null) matched.push(match);
    if (rest !== null) others.push(rest);
  }
  return [wait(subset(error, matched)), wait(subset(error, others))];
}

function matcherFor(condition: Value): Matcher {
  if (!(condition instanceof PyType) && isCallable(condition)) return (error) => isTrue(wait(call1(condition, error)));
  const types = typeOf(condition) === tupleType ? (condition as PyTuple).items : [condition];
  if (types.every(isExceptionType)) return (error) => types.some((type) => hasType(error, type));
  throw typeError("expected an exception type, a tuple of exception types, or a callable (other than a class)");
}

/** What one `except*` clause takes from `error`, and what it leaves. Either may be None. */
export function matchExceptionGroup(error: Value, classInfo: Value): Resumable<[match: Value, rest: Value]> {
  const types = classInfo instanceof PyTuple ? classInfo.items : [classInfo];
  if (!types.every(isExceptionType))
    throw typeError("catching classes that do not inherit from BaseException is not allowed");
  if (types.some((type) => isSubtype(type, baseExceptionGroupType)))
    throw typeError("catching ExceptionGroups with except* is not allowed. Use except instead.");
  if (types.some((type) => hasType(error, type)))
    return [isGroup(error) ? error : wait(newGroup(baseExceptionGroupType, ["", newTuple([error])])), null];
  if (!isGroup(error)) return [null, error];
  const pair = wait(callMethod(error, "split", [classInfo]));
  if (typeOf(pair) !== tupleType)
    throw typeError(`${typeName(error)}.split must return a tuple, not ${typeName(pair)}`);
  const { items } = pair as PyTuple;
  if (items.length < 2)
    throw typeError(`${typeName(error)}.split must return a 2-tuple, got tuple of size ${items.length}`);
  return [items[0], items[1]];
}

function addLeaves(leaves: Set<PyException>, error: PyException): void {
  if (isGroup(error)) for (const member of membersOf(error)) addLeaves(leaves, member);
  else leaves.add(error);
}

/** What a `try` with `except*` raises in the end, given what its clauses raised or left; None if nothing. */
export function prepareReraiseStar(original: Value, raised: PyList): Resumable {
  if (!(original instanceof PyException && isGroup(original))) return raised.items[0] ?? null;
  const fresh: PyException[] = [];
  const leaves = new Set<PyException>();
  for (const error of raised.items) {
    if (!(error instanceof PyException)) continue;
    // A part that was raised again, or never handled, still has the history of the whole.
    const isPart =
      error.traceback === original.traceback && error.cause === original.cause && error.context === original.context;
    if (isPart) addLeaves(leaves, error);
    else fresh.push(error);
  }
  const [kept] = wait(split(original, (error) => leaves.has(error), false));
  if (kept !== null) fresh.push(kept);
  if (fresh.length <= 1) return fresh[0] ?? null;
  const group = wait(newGroup(baseExceptionGroupType, ["", new PyList(fresh)]));
  group.isFresh = false;
  return group;
}

declareMembers(baseExceptionGroupType, (t) => {
  t.classMethod("__new__(cls, /, *args, **kwargs)", newGroup);
  t.method("__init__(self, /, *args, **kwargs)", initException);
  t.method("__repr__(self, /) -> str", showGroup);
  t.method("__str__(self, /) -> str", (self: PyException) => {
    const count = membersOf(self).length;
    return `${wait(str(field(self, "message")))} (${count} sub-exception${count > 1 ? "s" : ""})`;
  });
  t.generic();
  t.method("derive(self, excs, /)", (self: PyException, members: Value) =>
    call(baseExceptionGroupType, [field(self, "message"), members]),
  );
  t.method("split(self, matcher_value, /)", (self: PyException, condition: Value) =>
    newTuple(wait(split(self, matcherFor(condition), true))),
  );
  t.method(
    "subgroup(self, matcher_value, /)",
    (self: PyException, condition: Value) => wait(split(self, matcherFor(condition), false))[0],
  );
  t.member("message", (self: PyException) => field(self, "message"));
  t.member("exceptions", (self: PyException) => field(self, "exceptions"));
});
