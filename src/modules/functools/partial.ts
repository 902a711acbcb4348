/** `partial` and `Placeholder`. */
import { dictType, PyDict } from "../../objects/dict/dict.ts";
import { PyCallable } from "../../objects/model/callable.ts";
import { typeError } from "../../objects/model/errors.ts";
import {
  declareMembers,
  defineType,
  type KeywordNames,
  PyObject,
  type PyType,
  typeOf,
  type Value,
  withType,
} from "../../objects/model/object.ts";
import { newTuple, PyTuple, tupleType } from "../../objects/model/values.ts";
import { PyMethod } from "../../objects/native/descriptors.ts";
import { getAttr } from "../../objects/protocol/attribute.ts";
import { call, callBound, callWithDict, isCallable, keywordDict } from "../../objects/protocol/call.ts";
import { guardRepr, repr, str } from "../../objects/protocol/display.ts";
import { forEachEntry, mapEach } from "../../objects/protocol/each.ts";
import { inherits, lookup } from "../../objects/protocol/lookup.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { declareInstanceDict } from "../../objects/type/instance-dict.ts";

class Placeholder extends PyObject {}
export const placeholderType = defineType("functools._PlaceholderType", Placeholder);
export const placeholder: PyObject = new Placeholder();

declareMembers(placeholderType, (t) => {
  t.doc("The type of Placeholder, which keeps a position open among the arguments of a partial.");
  t.classMethod("__new__(cls, /)", () => placeholder);
  t.method("__repr__(self, /)", () => "Placeholder");
  t.method("__reduce__(self, /)", () => "Placeholder");
});

/** `fixed`, with its placeholders filled from the first `count` of `args` as far as they go, then the rest of those. */
function fillIn(fixed: readonly Value[], args: readonly Value[], count: number): Value[] {
  const all: Value[] = [];
  let used = 0;
  for (let i = 0; i < fixed.length; i++) all.push(fixed[i] === placeholder && used < count ? args[used++] : fixed[i]);
  while (used < args.length) all.push(args[used++]);
  return all;
}

class Partial extends PyCallable {
  readonly bindsSelf = false;
  callee: Value = null;
  args!: PyTuple;
  keywords!: PyDict;
  private openPlaces = 0;

  constructor(callee: Value, args: PyTuple, keywords: PyDict) {
    super();
    this.assign(callee, args, keywords);
  }

  assign(callee: Value, args: PyTuple, keywords: PyDict): void {
    if (args.items.at(-1) === placeholder) throw typeError("trailing Placeholders are not allowed");
    this.callee = callee;
    this.args = args;
    this.keywords = keywords;
    this.openPlaces = args.items.filter((item) => item === placeholder).length;
  }

  get(instance: Value | undefined): Value {
    return instance === undefined ? this : new PyMethod(this, instance);
  }

  invoke(args: readonly Value[], names: KeywordNames): Resumable {
    const type = this.shape.type;
    if (inherits(type, partialType, "__call__")) return this.apply(args, names);
    return callBound(lookup(type, "__call__") as Value, this, args, names);
  }

  override invoke1(a: Value): Resumable {
    const { callee, args } = this;
    const isSimple = args.items.length === 1 && this.keywords.size === 0 && this.shape === partialType.rootShape;
    return isSimple && callee instanceof PyCallable ? callee.invoke2(args.items[0], a) : this.invoke([a], undefined);
  }

  apply(args: readonly Value[], names: KeywordNames): Resumable {
    const count = args.length - (names?.length ?? 0);
    if (count < this.openPlaces) {
      throw typeError(
        `missing positional arguments in 'partial' call; expected at least ${this.openPlaces}, got ${count}`,
      );
    }
    if (this.keywords.size === 0) return call(this.callee, fillIn(this.args.items, args, count), names);
    let keywords = this.keywords;
    if (names !== undefined) (keywords = keywords.copy()).merge(keywordDict(args, names)!);
    return callWithDict(this.callee, fillIn(this.args.items, args.slice(0, count), count), keywords);
  }
}

export const partialType = defineType("functools.partial", Partial, {
  subclassable: true,
  hasDict: true,
  hasWeakref: true,
});

export function newPartial(callee: Value, args: readonly Value[], keywords: PyDict | null): PyObject {
  if (!isCallable(callee)) throw typeError("the first argument must be callable");
  if (args.at(-1) === placeholder) throw typeError("trailing Placeholders are not allowed");
  if (keywords?.values().includes(placeholder)) throw typeError("Placeholder cannot be passed as a keyword argument");
  const isFlattened =
    callee instanceof Partial && callee.dict === undefined && inherits(typeOf(callee), partialType, "__call__");
  if (!isFlattened) return new Partial(callee, newTuple(args), keywords ?? new PyDict());
  const merged = callee.keywords.copy();
  if (keywords !== null) merged.merge(keywords);
  return new Partial(callee.callee, newTuple(fillIn(callee.args.items, args, args.length)), merged);
}

function show(self: Partial): Resumable<string> {
  const { callee, args, keywords } = self;
  const parts = wait(mapEach(args.items, (item) => repr(item)));
  wait(forEachEntry(keywords, (key, value) => parts.push(`${wait(str(key))}=${wait(repr(value))}`)));
  const type = typeOf(self);
  return `${wait(str(wait(getAttr(type, "__module__"))))}.${type.qualname}(${[wait(repr(callee)), ...parts].join(", ")})`;
}

function setState(self: Partial, state: Value): void {
  if (!(state instanceof PyTuple) || state.items.length !== 4) throw typeError("invalid partial state");
  const [callee, args, keywords, attributes] = state.items;
  const isDictOrNone = (value: Value): value is PyDict | null => value === null || value instanceof PyDict;
  if (!isCallable(callee) || !(args instanceof PyTuple) || !isDictOrNone(keywords) || !isDictOrNone(attributes))
    throw typeError("invalid partial state");
  self.assign(
    callee,
    typeOf(args) === tupleType ? args : newTuple(args.items),
    keywords === null ? new PyDict() : typeOf(keywords) === dictType ? keywords : keywords.copy(),
  );
  self.dict = attributes ?? undefined;
}

declareMembers(partialType, (t) => {
  t.doc("A function with some of its arguments already given.");
  t.classMethod("__new__(cls, func, /, *args, **keywords)", (cls: PyType, ...given: Parameters<typeof newPartial>) =>
    withType(newPartial(...given), cls),
  );
  t.method("__call__(self, /, *args, **kwargs)", (self: Partial, args: Value[], keywords: PyDict | null) => {
    if (keywords === null) return self.apply(args, undefined);
    return self.apply([...args, ...keywords.values()], wait(mapEach(keywords.keys(), str)));
  });
  declareInstanceDict(t);
  t.descriptor();
  t.method("__repr__(self, /) -> str", (self: Partial) => guardRepr(self, "...", () => show(self)));
  t.method("__reduce__(self, /)", (self: Partial) => {
    const state = new PyTuple([self.callee, self.args, self.keywords, self.dict ?? null]);
    return new PyTuple([typeOf(self), new PyTuple([self.callee]), state]);
  });
  t.method("__setstate__(self, state, /)", setState);
  t.member("func", (self: Partial) => self.callee);
  t.member("args", (self: Partial) => self.args);
  t.member("keywords", (self: Partial) => self.keywords);
  t.generic();
});
