/** The wrapper that `lru_cache` makes. Results are kept in a dict, with the most recently used last. */
import { declareCall } from "../../objects/callables/call-method.ts";
import { PyDict } from "../../objects/dict/dict.ts";
import { tableHash } from "../../objects/dict/table-hash.ts";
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
} from "../../objects/model/object.ts";
import { fromJs } from "../../objects/model/text.ts";
import { PyTuple } from "../../objects/model/values.ts";
import { PyMethod } from "../../objects/native/descriptors.ts";
import { getAttr } from "../../objects/protocol/attribute.ts";
import { call, isCallable } from "../../objects/protocol/call.ts";
import { hasIndex, toSize } from "../../objects/protocol/number.ts";
import { type Resumable, wait } from "../../objects/protocol/suspension.ts";
import { declareInstanceDict } from "../../objects/type/instance-dict.ts";
import { placeholderType } from "./partial.ts";
import { noteShared } from "../../vm/generators/temporaries.ts";

class CachedFunction extends PyCallable {
  readonly bindsSelf = true;
  readonly results = new PyDict();
  hits = 0;
  misses = 0;

  /** `limit` is -1 if there is none. */
  constructor(
    private readonly callee: Value,
    readonly limit: number,
    private readonly isTyped: boolean,
    readonly infoType: Value,
  ) {
    super();
  }

  get(instance: Value | undefined): Value {
    return instance === undefined ? this : new PyMethod(this, instance);
  }

  invoke(args: readonly Value[], names: KeywordNames): Resumable {
    if (this.limit === 0) {
      this.misses++;
      return call(this.callee, args, names);
    }
    const key = this.keyFor(args, names);
    const hash = tableHash(key, null);
    const { results } = this;
    const position = results.findWithHash(key, hash);
    if (position < 0) return this.compute(args, names, key, hash);
    const result = results.entries[position + 1] as Value;
    this.hits++;
    if (this.limit > 0) results.moveToEnd(position);
    return result;
  }

  private keyFor(args: readonly Value[], names: KeywordNames): Value {
    if (names === undefined && !this.isTyped) {
      const isOwnKey = args.length === 1 && (typeof args[0] === "number" || typeof args[0] === "string");
      return isOwnKey ? args[0] : new PyTuple(args.length === 2 ? [args[0], args[1]] : args.slice());
    }
    const parts = args.slice();
    if (names !== undefined) parts.push(keywordMark, ...names.map(fromJs));
    if (this.isTyped) for (const argument of args) parts.push(typeOf(argument));
    return new PyTuple(parts);
  }

  private compute(args: readonly Value[], names: KeywordNames, key: Value, hash: number): Resumable {
    this.misses++;
    return this.remember(key, hash, wait(call(this.callee, args, names)));
  }

  private remember(key: Value, hash: number, result: Value): Value {
    const { results } = this;
    noteShared(result);
    results.setWithHash(key, hash, result);
    if (this.limit > 0 && results.size > this.limit) results.deleteAt(results.first);
    return result;
  }
}

/** Comes before the names of the keywords in a key. No caller can pass it. */
const keywordMark: PyObject = Object.assign(new PyObject(), { shape: placeholderType.rootShape });

export const cachedFunctionType = defineType("functools._lru_cache_wrapper", CachedFunction, {
  hasDict: true,
  hasWeakref: true,
});

function create(_: PyType, callee: Value, limit: Value, isTyped: boolean, infoType: Value): Resumable<CachedFunction> {
  if (!isCallable(callee)) throw typeError("the first argument must be callable");
  if (limit !== null && !hasIndex(limit)) throw typeError("maxsize should be integer or None");
  return new CachedFunction(callee, limit === null ? -1 : Math.max(0, wait(toSize(limit))), isTyped, infoType);
}

declareMembers(cachedFunctionType, (t) => {
  t.doc("A function that remembers its most recent results.");
  t.classMethod("__new__(cls, user_function, maxsize, typed: bool, cache_info_type)", create);
  declareCall(t);
  declareInstanceDict(t);
  t.descriptor();
  t.method(
    "cache_info(self, /)",
    ({ infoType, hits, misses, limit, results }: CachedFunction) =>
      call(infoType, [hits, misses, limit < 0 ? null : limit, results.size]),
    "The hits, the misses, the greatest size and the present one.",
  );
  t.method(
    "cache_clear(self, /)",
    (self: CachedFunction) => {
      self.results.clear();
      self.hits = self.misses = 0;
    },
    "Forget the results and the counts.",
  );
  t.method("__reduce__(self, /)", (self: Value) => getAttr(self, "__qualname__"));
  t.method("__copy__(self, /)", (self: Value) => self);
  t.method("__deepcopy__(self, memo, /)", (self: Value) => self);
});
