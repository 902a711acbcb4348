import { declareCall } from "../../objects/callables/call-method.ts";
import { PyCallable } from "../../objects/model/callable.ts";
import { attributeError, typeError } from "../../objects/model/errors.ts";
import { declareMembers, defineType, type KeywordNames, type Value } from "../../objects/model/object.ts";
import type { ModuleBuilder } from "../../objects/native/declare.ts";
import { call } from "../../objects/protocol/call.ts";
import { compare } from "../../objects/protocol/compare.ts";
import { isIterable, iterate } from "../../objects/protocol/iteration.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { tick } from "../../objects/protocol/ticks.ts";
import { cachedFunctionType } from "./lru-cache.ts";
import { partialType, placeholder, placeholderType } from "./partial.ts";

/** What `cmp_to_key` returns has no `object`; calling it makes one that has. */
class KeyWrapper extends PyCallable {
  readonly bindsSelf = false;

  constructor(
    readonly comparer: Value,
    public object: Value | undefined,
  ) {
    super();
  }

  get(): Value {
    return this;
  }

  invoke(args: readonly Value[], names: KeywordNames): Value {
    if (args.length > 1) throw typeError(`K() takes at most 1 argument (${args.length} given)`);
    if (args.length === 0 || (names !== undefined && names[0] !== "obj"))
      throw typeError("K() missing required argument 'obj' (pos 1)");
    return new KeyWrapper(this.comparer, args[0]);
  }
}

declareMembers(defineType("functools.KeyWrapper", KeyWrapper), (t) => {
  declareCall(t);
  t.comparisons((self: KeyWrapper, other, comparison) => {
    if (!(other instanceof KeyWrapper)) throw typeError("other argument must be K instance");
    if (self.object === undefined || other.object === undefined) throw attributeError("object");
    return compare(wait(call(self.comparer, [self.object, other.object])), 0, comparison);
  });
  t.member(
    "obj",
    (self: KeyWrapper) => self.object ?? null,
    (self, object) => void (self.object = object),
  );
  t.property("__text_signature__", () => "(obj)");
});

function reduce(callee: Value, iterable: Value, initial: Value | undefined): Resumable {
  if (!isIterable(iterable)) throw typeError("reduce() arg 2 must support iteration");
  let total = initial;
  const iterator = wait(iterate(iterable));
  for (let item; (item = wait(iterator.next())) !== undefined;) {
    wait(tick());
    total = total === undefined ? item : wait(call(callee, [total, item]));
  }
  if (total === undefined) throw typeError("reduce() of empty iterable with no initial value");
  return total;
}

export default function fill(m: ModuleBuilder): void {
  m.doc("The native parts of functools.");
  m.types(partialType, placeholderType, cachedFunctionType);
  m.value("Placeholder", placeholder);
  m.function("reduce(function, iterable, /, initial=?)", reduce, "Fold the items into one, from the left.");
  m.function(
    "cmp_to_key(mycmp)",
    (comparer: Value) => new KeyWrapper(comparer, undefined),
    "A key function that orders as a comparison function does.",
  );
}
